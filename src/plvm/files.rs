//! ProDOS's file calls, on a [`FileSystem`].
//!
//! Names match in any letter case, and `NAME#TTAAAA` holds a file's type and auxiliary type. The
//! working directory is the volume `/HOST`.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::io::{Access, FileHandle, FileSystem};
use crate::source::without_file_type;

const VOLUME: &str = "/HOST/";
const MAX_PREFIX: usize = 64;
const MAX_OPEN: usize = 8;
const TEXT: u8 = 0x04;
const DIRECTORY: u8 = 0x0F;

/// ProDOS's error codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileError {
    BadCall = 0x01,
    Io = 0x27,
    BadPath = 0x40,
    TooManyOpen = 0x42,
    BadReference = 0x43,
    PathNotFound = 0x44,
    NotFound = 0x46,
    Duplicate = 0x47,
    VolumeFull = 0x48,
    WrongKind = 0x4B,
    EndOfFile = 0x4C,
    BadPosition = 0x4D,
    Locked = 0x4E,
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::NotFound,
            ErrorKind::NotADirectory => Self::PathNotFound,
            ErrorKind::AlreadyExists => Self::Duplicate,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::VolumeFull,
            ErrorKind::PermissionDenied
            | ErrorKind::DirectoryNotEmpty
            | ErrorKind::ReadOnlyFilesystem => Self::Locked,
            ErrorKind::InvalidInput | ErrorKind::InvalidFilename => Self::BadPath,
            _ => Self::Io,
        }
    }
}

pub type FileResult<T = ()> = Result<T, FileError>;

/// What ends a read early: a byte that equals `character` under `mask`.
#[derive(Clone, Copy, Default)]
pub struct Newline {
    pub mask: u8,
    pub character: u8,
}

struct OpenFile {
    file: Box<dyn FileHandle>,
    is_writable: bool,
    newline: Newline,
}

pub struct Files<'a> {
    system: &'a mut dyn FileSystem,
    /// From the working directory, unless it is absolute.
    prefix: PathBuf,
    open: [Option<OpenFile>; MAX_OPEN],
}

/// A text file keeps its plain name.
fn typed_name(name: &str, kind: u8, aux: u16) -> String {
    if (kind, aux) == (TEXT, 0) {
        name.into()
    } else {
        format!("{name}#{kind:02X}{aux:04X}")
    }
}

impl<'a> Files<'a> {
    pub fn new(system: &'a mut dyn FileSystem) -> Self {
        Self {
            system,
            prefix: PathBuf::new(),
            open: Default::default(),
        }
    }

    /// The entry of a folder that `name` means.
    fn entry(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let exact = folder.join(name);
        if self.system.has_entry(&exact) {
            return Some(exact);
        }
        let names = self.system.list(folder).ok()?.into_iter();
        names
            .filter(|other| without_file_type(other).eq_ignore_ascii_case(name))
            .min()
            .map(|name| folder.join(name))
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.system
            .stat(path)
            .is_ok_and(|metadata| metadata.is_folder)
    }

    /// The folder that a path leads to, and its last name.
    fn split<'p>(&self, path: &'p str) -> FileResult<(PathBuf, &'p str)> {
        let (mut folder, rest) = match path.get(..VOLUME.len()) {
            Some(volume) if volume.eq_ignore_ascii_case(VOLUME) => {
                (PathBuf::new(), &path[VOLUME.len()..])
            }
            _ if path.eq_ignore_ascii_case(VOLUME.trim_end_matches('/')) => (PathBuf::new(), ""),
            _ if path.starts_with('/') => (PathBuf::from("/"), path),
            _ if path.is_empty() => return Err(FileError::BadPath),
            _ => (self.prefix.clone(), path),
        };
        let mut names = rest.split('/').filter(|name| !name.is_empty());
        let last = names.next_back().unwrap_or(".");
        for name in names {
            folder = self.entry(&folder, name).ok_or(FileError::PathNotFound)?;
        }
        Ok((folder, last))
    }

    fn existing(&self, path: &str) -> FileResult<PathBuf> {
        let (folder, name) = self.split(path)?;
        self.entry(&folder, name).ok_or(FileError::NotFound)
    }

    fn vacant<'p>(&self, path: &'p str) -> FileResult<(PathBuf, &'p str)> {
        let (folder, name) = self.split(path)?;
        if self.entry(&folder, name).is_some() {
            Err(FileError::Duplicate)
        } else {
            Ok((folder, name))
        }
    }

    fn shown(prefix: &Path) -> String {
        let names = prefix.iter().filter(|&name| name != "." && name != "/");
        let root = if prefix.is_absolute() { "/" } else { VOLUME };
        names.fold(root.into(), |path, name| {
            format!("{path}{}/", name.to_string_lossy())
        })
    }

    pub fn prefix(&self) -> String {
        Self::shown(&self.prefix)
    }

    pub fn set_prefix(&mut self, path: &str) -> FileResult {
        let folder = if path.is_empty() {
            PathBuf::from(".")
        } else {
            self.existing(path)?
        };
        if !self.is_folder(&folder) {
            return Err(FileError::WrongKind);
        }
        if Self::shown(&folder).len() > MAX_PREFIX {
            return Err(FileError::BadPath);
        }
        self.prefix = folder;
        Ok(())
    }

    pub fn create(&mut self, path: &str, kind: u8, aux: u16) -> FileResult {
        let (folder, name) = self.vacant(path)?;
        if kind == DIRECTORY {
            return Ok(self.system.create_folder(&folder.join(name))?);
        }
        Ok(self
            .system
            .create_file(&folder.join(typed_name(name, kind, aux)))?)
    }

    pub fn destroy(&mut self, path: &str) -> FileResult {
        let path = self.existing(path)?;
        Ok(match self.system.stat(&path) {
            Ok(metadata) if metadata.is_read_only => return Err(FileError::Locked),
            Ok(metadata) if metadata.is_folder => self.system.remove_folder(&path),
            _ => self.system.remove_file(&path),
        }?)
    }

    pub fn rename(&mut self, from: &str, to: &str) -> FileResult {
        let (from, (folder, name)) = (self.existing(from)?, self.vacant(to)?);
        let old = from.to_string_lossy();
        let file_type = &old[without_file_type(&old).len()..];
        Ok(self
            .system
            .rename(&from, &folder.join(format!("{name}{file_type}")))?)
    }

    /// Access, type, auxiliary type, storage type, blocks used and two dates, as ProDOS gives them.
    pub fn info(&self, path: &str) -> FileResult<[u8; 15]> {
        let path = self.existing(path)?;
        let (metadata, name) = (self.system.stat(&path)?, path.to_string_lossy());
        let suffix = name
            .get(without_file_type(&name).len() + 1..)
            .and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, kind, aux_high, aux_low] = suffix.map_or([0, TEXT, 0, 0], u32::to_be_bytes);
        let data_blocks = metadata.length.div_ceil(512).max(1);
        let (kind, storage, blocks) = match data_blocks {
            _ if metadata.is_folder => (DIRECTORY, 0x0D, 1),
            1 => (kind, 1, 1),
            2..=256 => (kind, 2, data_blocks + 1),
            _ => (kind, 3, data_blocks + data_blocks.div_ceil(256) + 1),
        };
        let access = if metadata.is_read_only { 0x01 } else { 0xC3 };
        let [blocks_low, blocks_high] = u16::try_from(blocks).unwrap_or(u16::MAX).to_le_bytes();
        let mut info = [0; 15];
        info[..7].copy_from_slice(&[
            access,
            kind,
            aux_low,
            aux_high,
            storage,
            blocks_low,
            blocks_high,
        ]);
        Ok(info)
    }

    /// Gives the file's reference number.
    pub fn open(&mut self, path: &str) -> FileResult<u8> {
        let path = self.existing(path)?;
        if self.is_folder(&path) {
            return Err(FileError::WrongKind);
        }
        let slot = self
            .open
            .iter()
            .position(Option::is_none)
            .ok_or(FileError::TooManyOpen)?;
        let is_unlocked = !self.system.stat(&path)?.is_read_only;
        let writable = self
            .system
            .open(&path, Access::ReadWrite)
            .ok()
            .filter(|_| is_unlocked);
        let is_writable = writable.is_some();
        let file = writable.map_or_else(|| self.system.open(&path, Access::Read), Ok)?;
        self.open[slot] = Some(OpenFile {
            file,
            is_writable,
            newline: Newline::default(),
        });
        Ok(slot as u8 + 1)
    }

    fn file(&mut self, reference: u8) -> FileResult<&mut OpenFile> {
        let slot = self.open.get_mut(usize::from(reference).wrapping_sub(1));
        slot.and_then(Option::as_mut).ok_or(FileError::BadReference)
    }

    fn writable(&mut self, reference: u8) -> FileResult<&mut dyn FileHandle> {
        let open = self.file(reference)?;
        if open.is_writable {
            Ok(&mut *open.file)
        } else {
            Err(FileError::Locked)
        }
    }

    /// Reference 0 closes every file.
    pub fn close(&mut self, reference: u8) -> FileResult {
        if reference == 0 {
            self.close_all_but(&[]);
        } else {
            self.file(reference)?;
            self.open[usize::from(reference) - 1] = None;
        }
        Ok(())
    }

    pub fn references(&self) -> Vec<u8> {
        (1..)
            .zip(&self.open)
            .filter(|(_, open)| open.is_some())
            .map(|(reference, _)| reference)
            .collect()
    }

    pub fn close_all_but(&mut self, kept: &[u8]) {
        for (reference, open) in (1..).zip(&mut self.open) {
            open.take_if(|_| !kept.contains(&reference));
        }
    }

    pub fn set_newline(&mut self, reference: u8, newline: Newline) -> FileResult {
        self.file(reference).map(|open| open.newline = newline)
    }

    /// When a read is to stop at Return, the host's LF and CR LF read as one Return too.
    pub fn read(&mut self, reference: u8, limit: usize) -> FileResult<Vec<u8>> {
        let OpenFile {
            file,
            newline: Newline { mask, character },
            ..
        } = self.file(reference)?;
        let mut bytes = Vec::new();
        // One byte more, for an LF after a CR.
        let fetched = file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        if fetched == 0 && limit > 0 {
            return Err(FileError::EndOfFile);
        }
        let mut used = fetched.min(limit);
        let is_end = |byte: u8| {
            *mask != 0 && (byte & *mask == *character || byte == b'\n' && *character == b'\r')
        };
        match bytes[..used].iter().position(|&byte| is_end(byte)) {
            Some(end) => {
                used = end
                    + if bytes[end..].starts_with(b"\r\n") {
                        2
                    } else {
                        1
                    };
                bytes.truncate(end + 1);
                if bytes[end] == b'\n' && *character == b'\r' {
                    bytes[end] = b'\r';
                }
            }
            None => bytes.truncate(used),
        }
        file.seek_relative(used as i64 - fetched as i64)?;
        Ok(bytes)
    }

    pub fn write(&mut self, reference: u8, bytes: &[u8]) -> FileResult {
        Ok(self.writable(reference)?.write_all(bytes)?)
    }

    pub fn length(&mut self, reference: u8) -> FileResult<u64> {
        Ok(self.file(reference)?.file.length()?)
    }

    pub fn set_length(&mut self, reference: u8, length: u64) -> FileResult {
        self.writable(reference)?.set_length(length)?;
        let position = self.position(reference)?;
        self.set_position(reference, position.min(length))
    }

    pub fn position(&mut self, reference: u8) -> FileResult<u64> {
        Ok(self.file(reference)?.file.stream_position()?)
    }

    pub fn set_position(&mut self, reference: u8, position: u64) -> FileResult {
        if position > self.length(reference)? {
            return Err(FileError::BadPosition);
        }
        Ok(self
            .file(reference)?
            .file
            .seek(SeekFrom::Start(position))
            .map(drop)?)
    }
}
