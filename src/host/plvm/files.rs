//! The host's own files.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Result};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::host::clock;
use crate::host::write::{self, Trash};
use crate::media::prodos::Timestamp;
use crate::plvm::io::{FileSystem, Metadata};

/// An open file is held in memory.
const LARGEST_FILE: u64 = 1 << 30;

pub struct HostFileSystem;

/// The empty path is the working directory.
fn spelled(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}

/// The working directory's, unless the path starts elsewhere.
fn trash_for(path: &Path) -> Trash {
    let elsewhere = path.parent().filter(|_| path.is_absolute());
    Trash::of(elsewhere.unwrap_or(Path::new(".")))
}

impl FileSystem for HostFileSystem {
    fn list(&self, folder: &Path) -> Result<Vec<String>> {
        Ok(fs::read_dir(spelled(folder))?
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .collect())
    }

    fn stat(&self, path: &Path) -> Result<Metadata> {
        spelled(path).metadata().map(|metadata| Metadata {
            is_folder: metadata.is_dir(),
            is_read_only: metadata.permissions().readonly(),
            length: metadata.len(),
            modified: metadata
                .modified()
                .map_or(Timestamp::NONE, clock::timestamp),
        })
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match File::open(path)?
            .take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)? as u64
        {
            ..=LARGEST_FILE => Ok(bytes),
            _ => Err(ErrorKind::OutOfMemory.into()),
        }
    }

    fn write(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        trash_for(path).replace(path, bytes).map(drop)
    }

    fn check_room(&self, path: &Path, length: usize) -> Result<()> {
        write::rehearse(path, length as u64)
    }

    fn create_folder(&mut self, path: &Path) -> Result<()> {
        write::create_folder(path)
    }

    fn remove_file(&mut self, path: &Path) -> Result<()> {
        trash_for(path).remove(path).map(drop)
    }

    fn remove_folder(&mut self, path: &Path) -> Result<()> {
        write::remove_folder(path)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> Result<()> {
        write::rename(from, to)
    }

    fn now(&self) -> Timestamp {
        clock::timestamp(SystemTime::now())
    }
}
