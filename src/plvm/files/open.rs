//! An open file, which is held in memory so that the host's is only ever replaced whole.

use std::path::PathBuf;

use super::catalog::to_host;
use super::error::{FileError, FileResult};
use super::names::host_name;
use crate::plvm::io::FileSystem;

/// What ends a read early: a byte that equals `character` under `mask`.
#[derive(Clone, Copy, Default)]
pub struct Newline {
    pub mask: u8,
    pub character: u8,
}

pub struct OpenFile {
    pub path: PathBuf,
    pub is_writable: bool,
    pub newline: Newline,
    /// Saved, and free to be closed unasked.
    pub is_released: bool,
    data: Vec<u8>,
    mark: usize,
    is_changed: bool,
    /// The host had room for this many bytes when it was last asked.
    known_room: usize,
}

impl OpenFile {
    pub fn new(path: PathBuf, data: Vec<u8>, is_writable: bool) -> Self {
        Self {
            path,
            is_writable,
            newline: Newline::default(),
            is_released: false,
            data,
            mark: 0,
            is_changed: false,
            known_room: 0,
        }
    }

    pub fn read(&mut self, limit: usize) -> FileResult<&[u8]> {
        let rest = &self.data[self.mark..];
        if rest.is_empty() {
            return Err(FileError::EndOfFile);
        }
        let Newline { mask, character } = self.newline;
        let bytes = &rest[..limit.min(rest.len())];
        let is_end = |byte: &u8| mask != 0 && byte & mask == character;
        let used = bytes
            .iter()
            .position(is_end)
            .map_or(bytes.len(), |end| end + 1);
        self.mark += used;
        Ok(&bytes[..used])
    }

    pub fn write(&mut self, system: &dyn FileSystem, bytes: &[u8]) -> FileResult {
        let end = self.mark + bytes.len();
        self.resize(system, end.max(self.data.len()))?;
        self.data[self.mark..end].copy_from_slice(bytes);
        self.mark = end;
        Ok(())
    }

    pub fn length(&self) -> usize {
        self.data.len()
    }

    /// A full disk is reported here, by the call that would overfill it.
    pub fn resize(&mut self, system: &dyn FileSystem, length: usize) -> FileResult {
        if !self.is_writable {
            return Err(FileError::Locked);
        }
        if length > self.known_room {
            // Asking for double keeps many small writes cheap.
            self.known_room = match system.check_room(&self.path, 2 * length) {
                Ok(()) => 2 * length,
                Err(_) => system.check_room(&self.path, length).map(|()| length)?,
            };
        }
        self.data.resize(length, 0);
        self.mark = self.mark.min(length);
        (self.is_changed, self.is_released) = (true, false);
        Ok(())
    }

    pub fn mark(&self) -> usize {
        self.mark
    }

    pub fn set_mark(&mut self, mark: usize) -> FileResult {
        if mark > self.data.len() {
            return Err(FileError::BadPosition);
        }
        self.mark = mark;
        Ok(())
    }

    pub fn flush(&mut self, system: &mut dyn FileSystem) -> std::io::Result<()> {
        if self.is_changed {
            let old = system.read(&self.path).unwrap_or_default();
            system.write(
                &self.path,
                &to_host(&host_name(&self.path), &self.data, &old),
            )?;
            self.is_changed = false;
        }
        Ok(())
    }
}
