//! A file that the user has named for a command's result.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::staged::{self, Staged};
use super::trash::Trash;
use super::{folder_of, inputs};
use crate::media::FileKind;

/// Why a file was not written. It is as it was.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("this command reads it; name another file")]
    Input,
    #[error("it is {old}, not {new}; name another file, or replace it with --force")]
    OtherKind { old: FileKind, new: FileKind },
    #[error("it is named for both {0} and {1}")]
    Twice(FileKind, FileKind),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Where to write a file of some kind. It replaces only an empty file or one of that kind.
#[derive(Debug, Clone)]
pub struct Output {
    path: PathBuf,
    kind: FileKind,
    force: bool,
    is_update: bool,
    keeps_old: bool,
    is_any_apple_file: bool,
}

impl Output {
    pub fn new(path: impl Into<PathBuf>, kind: FileKind) -> Self {
        Self {
            path: path.into(),
            kind,
            force: false,
            is_update: false,
            keeps_old: false,
            is_any_apple_file: false,
        }
    }

    /// Whether the user has asked for a file of any kind to be replaced. An input still is not.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// For a command whose job is to carry this very file forward, which it may therefore have read.
    pub fn updating(self) -> Self {
        Self {
            is_update: true,
            ..self
        }
    }

    /// For a kind of file that may be the user's own work: a different old one goes to the trash.
    pub fn keeping_old(self) -> Self {
        Self {
            keeps_old: true,
            ..self
        }
    }

    /// For a command that may make code one time and text the next, as when a script uses one name
    /// for each file of a disk. Such a file may replace another, which goes to the trash.
    pub fn of_any_apple_kind(self) -> Self {
        Self {
            is_any_apple_file: true,
            ..self
        }
    }

    /// Finds out, before the work is done, whether all its results could be written.
    pub fn check_all<'a>(outputs: impl IntoIterator<Item = &'a Self>) -> Result<(), Error> {
        let mut earlier: Vec<(PathBuf, FileKind)> = Vec::new();
        for output in outputs {
            output.begin()?;
            let place = output.place();
            match earlier.iter().find(|(other, _)| *other == place) {
                Some(&(_, kind)) if !staged::is_stream(&output.path) => {
                    return Err(output.error(Cause::Twice(kind, output.kind)));
                }
                _ => earlier.push((place, output.kind)),
            }
        }
        Ok(())
    }

    /// Starts a file that is written bit by bit.
    pub fn begin(&self) -> Result<Staged, Error> {
        let staged = self.stage(None).map(|(staged, _)| staged);
        staged.map_err(|cause| self.error(cause))
    }

    /// Writes the whole file. If the old one is kept, says where.
    pub fn write(&self, bytes: &[u8]) -> Result<Option<PathBuf>, Error> {
        let write = || {
            let (mut staged, keeps_old) = self.stage(Some(bytes))?;
            staged.write_all(bytes)?;
            Ok(staged.commit_after(|old| match keeps_old {
                true => Trash::of(folder_of(old)).keep_unless(old, bytes),
                false => Ok(None),
            })?)
        };
        write().map_err(|cause| self.error(cause))
    }

    /// Also says whether the old file is to be kept.
    fn stage(&self, bytes: Option<&[u8]>) -> Result<(Staged, bool), Cause> {
        let mut keeps_old = self.keeps_old;
        if !staged::is_stream(&self.path) && !self.path.is_dir() {
            let head = head_of(&self.path)?;
            let (old, new) = (FileKind::of(&self.path, &head), self.kind);
            if inputs::contains(&self.path) && !(self.is_update && old == new) {
                return Err(Cause::Input);
            }
            let is_unchanged = bytes == Some(&head) && head.len() < FileKind::HEAD_LEN;
            if !(old == new || old == FileKind::Empty || is_unchanged || self.force) {
                if !(self.is_any_apple_file && FileKind::is_unnamed_apple_file(&self.path, &head)) {
                    return Err(Cause::OtherKind { old, new });
                }
                keeps_old = true;
            }
        }
        Ok((Staged::begin(&self.path)?, keeps_old))
    }

    /// The same for every spelling of the path, whether or not the file exists.
    fn place(&self) -> PathBuf {
        let name = self.path.file_name().unwrap_or_default();
        fs::canonicalize(&self.path)
            .or_else(|_| fs::canonicalize(folder_of(&self.path)).map(|folder| folder.join(name)))
            .unwrap_or_else(|_| self.path.clone())
    }

    fn error(&self, cause: Cause) -> Error {
        let path = self.path.clone();
        Error { path, cause }
    }
}

/// Enough of a file to tell its kind; nothing if there is no file.
fn head_of(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    let limit = FileKind::HEAD_LEN as u64;
    match File::open(path).and_then(|file| file.take(limit).read_to_end(&mut head)) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(head),
    }
}
