//! An image file that one Plasmabox holds, and replaces whole at each save.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::folder_of;
use super::room::Room;
use super::staged::{file_in, finish};

/// What changes when a file is written or replaced.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub length: u64,
    pub modified: Option<SystemTime>,
    inode: u64,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(metadata),
            #[cfg(not(unix))]
            inode: 0,
        }
    }
}

/// A file that no other Plasmabox may write while this value lives.
#[derive(Debug)]
pub struct LockedFile {
    path: PathBuf,
    /// Holds the lock.
    file: File,
    stamp: Stamp,
}

impl LockedFile {
    /// Locks the file at `path`. `None` if it is in use.
    pub fn open(path: &Path) -> io::Result<Option<Self>> {
        let path = fs::canonicalize(path)?;
        // The holder may put a new file in place between our opening the old one and locking it.
        for _ in 0..3 {
            let file = File::open(&path)?;
            // A file system without locks is no reason to refuse the file.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                break;
            }
            let stamp = Stamp::of(&file.metadata()?);
            if stamp == Stamp::of(&fs::metadata(&path)?) {
                return Ok(Some(Self { path, file, stamp }));
            }
        }
        Ok(None)
    }

    /// Makes a file, complete or not at all, where there is none yet.
    pub fn create(
        path: &Path,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> io::Result<Self> {
        let mut new = file_in(folder_of(path))?;
        new.as_file().try_lock().ok();
        write(new.as_file_mut())?;
        new.as_file().sync_all()?;
        let file = new.persist_noclobber(path)?;
        let stamp = Stamp::of(&file.metadata()?);
        let path = fs::canonicalize(path)?;
        Ok(Self { path, file, stamp })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether some program that ignores the lock has written, replaced or removed the file.
    pub fn was_changed(&self) -> bool {
        match fs::metadata(&self.path) {
            Ok(now) => Stamp::of(&now) != self.stamp,
            Err(error) => error.kind() == ErrorKind::NotFound,
        }
    }

    /// Replaces the contents with what `write` writes.
    pub fn replace(&mut self, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let mut file = self.open_scratch()?;
        file.try_lock().ok();
        let replaced = write(&mut file)
            .and_then(|()| finish(&file, &self.path))
            .and_then(|()| fs::rename(self.scratch(), &self.path));
        if let Err(error) = replaced {
            fs::remove_file(self.scratch()).ok();
            return Err(error);
        }
        self.stamp = Stamp::of(&file.metadata()?);
        self.file = file;
        // Makes the new name outlast a power cut, on hosts where a folder can be opened.
        File::open(folder_of(&self.path))
            .and_then(|folder| folder.sync_all())
            .ok();
        Ok(())
    }

    /// Deletes a file that was ours alone.
    pub fn remove(self) -> io::Result<()> {
        fs::remove_file(&self.path)
    }

    /// How many bytes the contents could grow by and still be saved; `None` if even they could not.
    pub fn room_to_grow(&self) -> Option<u64> {
        let room = Room::in_folder(folder_of(&self.path));
        let about = self.file.metadata().ok();
        #[cfg(unix)]
        let about = about.map(|about| 512 * std::os::unix::fs::MetadataExt::blocks(&about));
        #[cfg(not(unix))]
        let about = about.map(|about| about.len());
        // The new file is written while the old one is still there.
        let spare = room.free.checked_sub(about.unwrap_or(0));
        spare.filter(|_| self.stamp.length <= room.longest_file)
    }

    /// Finds out whether the host would take a write just now.
    pub fn probe(&self) -> io::Result<()> {
        let written = self.open_scratch()?.write_all(&[0xFF; 4096]);
        written.and(fs::remove_file(self.scratch()))
    }

    /// One fixed name, which the lock makes ours, so that crashes do not litter the folder.
    fn scratch(&self) -> PathBuf {
        let mut name = OsString::from(".");
        name.push(self.path.file_name().unwrap_or_default());
        name.push(".saving");
        self.path.with_file_name(name)
    }

    fn open_scratch(&self) -> io::Result<File> {
        fs::remove_file(self.scratch()).ok();
        File::create_new(self.scratch())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_follows_the_file_and_a_failed_write_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("disk.po");
        let mut file = LockedFile::create(&path, |file| file.write_all(b"one")).unwrap();
        file.replace(|file| file.write_all(b"two")).unwrap();
        assert!(LockedFile::open(&path).unwrap().is_none());

        assert!(
            file.replace(|_| Err(ErrorKind::StorageFull.into()))
                .is_err()
        );
        assert_eq!(fs::read(&path).unwrap(), b"two");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

        assert!(!file.was_changed());
        fs::write(&path, b"seven").unwrap();
        assert!(file.was_changed());
    }
}
