//! Deleting and overwriting files so that the old version is kept.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::inputs;
use super::locked::LockedFile;
use super::staged::Staged;

/// The trash's name. Being hidden, it is on no volume.
pub const TRASH: &str = ".plasmabox-trash";

/// A folder of displaced files, which is made when it is first needed and never emptied.
pub struct Trash(PathBuf);

impl Trash {
    /// The trash in `folder`.
    pub fn of(folder: &Path) -> Self {
        Self(folder.join(TRASH))
    }

    /// Gives `path` the contents `bytes`. If it had others, says where they now are.
    pub fn replace(&self, path: &Path, bytes: &[u8]) -> io::Result<Option<PathBuf>> {
        inputs::refuse(path)?;
        let mut staged = Staged::begin(path)?;
        staged.write_all(bytes)?;
        staged.commit_after(|old| self.keep_unless(old, bytes))
    }

    /// Moves a file or folder here, and says where.
    pub fn remove(&self, path: &Path) -> io::Result<PathBuf> {
        inputs::refuse(path)?;
        let place = self.free_place(path.file_name().unwrap_or_default())?;
        match fs::rename(path, &place) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices => {
                copy(path, &place).and_then(|()| fs::remove_file(path))
            }
            moved => moved,
        }?;
        Ok(place)
    }

    /// Keeps a copy of the file at `path`, unless it is empty or holds `bytes`.
    pub(super) fn keep_unless(&self, path: &Path, bytes: &[u8]) -> io::Result<Option<PathBuf>> {
        let length = fs::metadata(path)?.len();
        if length == 0 || (length == bytes.len() as u64 && fs::read(path)? == bytes) {
            return Ok(None);
        }
        let place = self.free_place(path.file_name().unwrap_or_default())?;
        // A link takes no room, and the file never leaves its own name.
        fs::hard_link(path, &place).or_else(|_| copy(path, &place))?;
        Ok(Some(place))
    }

    /// A path here that is not taken: `name`, or else that after a number.
    pub fn free_place(&self, name: &OsStr) -> io::Result<PathBuf> {
        // A link in the trash's place is not followed.
        if !fs::symlink_metadata(&self.0).is_ok_and(|about| about.is_dir()) {
            fs::create_dir(&self.0)?;
        }
        let numbered = |number: u64| self.0.join(format!("{number}-{}", name.display()));
        std::iter::once(self.0.join(name))
            .chain((2..).map(numbered))
            .find(|path| fs::symlink_metadata(path).is_err())
            .ok_or(ErrorKind::AlreadyExists.into())
    }
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    LockedFile::create(to, |file| io::copy(&mut File::open(from)?, file).map(drop)).map(drop)
}
