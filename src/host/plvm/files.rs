//! The host's own files.

use std::fs::{self, File, OpenOptions};
use std::io::Result;
use std::path::Path;

use crate::plvm::io::{Access, FileHandle, FileSystem, Metadata};

pub struct HostFileSystem;

impl FileSystem for HostFileSystem {
    fn has_entry(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn list(&self, folder: &Path) -> Result<Vec<String>> {
        Ok(fs::read_dir(Path::new(".").join(folder))?
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .collect())
    }

    fn stat(&self, path: &Path) -> Result<Metadata> {
        path.metadata().map(|metadata| Metadata {
            is_folder: metadata.is_dir(),
            is_read_only: metadata.permissions().readonly(),
            length: metadata.len(),
        })
    }

    fn create_file(&mut self, path: &Path) -> Result<()> {
        File::create_new(path).map(drop)
    }

    fn create_folder(&mut self, path: &Path) -> Result<()> {
        fs::create_dir(path)
    }

    fn remove_file(&mut self, path: &Path) -> Result<()> {
        fs::remove_file(path)
    }

    fn remove_folder(&mut self, path: &Path) -> Result<()> {
        fs::remove_dir(path)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> Result<()> {
        fs::rename(from, to)
    }

    fn open(&mut self, path: &Path, access: Access) -> Result<Box<dyn FileHandle>> {
        let file = OpenOptions::new()
            .read(true)
            .write(access == Access::ReadWrite)
            .open(path)?;
        Ok(Box::new(file))
    }
}

impl FileHandle for File {
    fn length(&self) -> Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn set_length(&mut self, length: u64) -> Result<()> {
        self.set_len(length)
    }
}
