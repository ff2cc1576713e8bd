//! An image file that one Plasmabox holds, and replaces whole at each save.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::lock::Lock;
use super::room::Room;
use super::staged::{file_in, finish};
use super::{folder_of, hidden_beside};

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
    lock: Lock,
    /// The file as we last found or left it.
    about: Metadata,
}

impl LockedFile {
    /// Locks the file at `path`. `None` if it is in use.
    pub fn open(path: &Path) -> io::Result<Option<Self>> {
        let path = fs::canonicalize(path)?;
        // The holder may put a new file in place between our opening the old one and locking it.
        for _ in 0..3 {
            let file = File::open(&path)?;
            let Some(lock) = Lock::take(&path, &file)? else {
                break;
            };
            let about = file.metadata()?;
            if Stamp::of(&about) == Stamp::of(&fs::metadata(&path)?) {
                return Ok(Some(Self { path, lock, about }));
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
        let lock = Lock::take(path, new.as_file())?.unwrap_or(Lock::NONE);
        write(new.as_file_mut())?;
        new.as_file().sync_all()?;
        let about = close(new.persist_noclobber(path)?, path)?;
        let path = fs::canonicalize(path)?;
        Ok(Self { path, lock, about })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether some program that ignores the lock has written, replaced or removed the file.
    pub fn was_changed(&self) -> bool {
        match fs::metadata(&self.path) {
            Ok(now) => Stamp::of(&now) != Stamp::of(&self.about),
            Err(error) => error.kind() == ErrorKind::NotFound,
        }
    }

    /// Replaces the contents with what `write` writes.
    pub fn replace(&mut self, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let mut file = self.open_scratch()?;
        let replaced = Lock::take(&self.path, &file).and_then(|lock| {
            write(&mut file)?;
            finish(&file, &self.path)?;
            fs::rename(self.scratch(), &self.path)?;
            Ok(lock)
        });
        match replaced {
            Ok(Some(lock)) => self.lock = lock,
            // Where it is the name that is locked, we hold that already.
            Ok(None) => {}
            Err(error) => {
                fs::remove_file(self.scratch()).ok();
                return Err(error);
            }
        }
        self.about = close(file, &self.path)?;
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
        #[cfg(unix)]
        let occupied = 512 * std::os::unix::fs::MetadataExt::blocks(&self.about);
        #[cfg(not(unix))]
        let occupied = self.about.len();
        // The new file is written while the old one is still there.
        let spare = room.free.checked_sub(occupied);
        spare.filter(|_| self.about.len() <= room.longest_file)
    }

    /// Finds out whether the host would take a write just now.
    pub fn probe(&self) -> io::Result<()> {
        let written = self.open_scratch()?.write_all(&[0xFF; 4096]);
        written.and(fs::remove_file(self.scratch()))
    }

    /// One fixed name, which the lock makes ours, so that crashes do not litter the folder.
    fn scratch(&self) -> PathBuf {
        hidden_beside(&self.path, "saving")
    }

    fn open_scratch(&self) -> io::Result<File> {
        fs::remove_file(self.scratch()).ok();
        File::create_new(self.scratch())
    }
}

/// Describes a file that has just been written, and is now at `path`.
fn close(file: File, path: &Path) -> io::Result<Metadata> {
    if cfg!(windows) {
        // Its time is not final until it is closed.
        drop(file);
        return fs::metadata(path);
    }
    file.metadata()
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

        assert!(!file.was_changed());
        fs::write(&path, b"seven").unwrap();
        assert!(file.was_changed());

        drop(file);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(LockedFile::open(&path).unwrap().is_some());
    }
}
