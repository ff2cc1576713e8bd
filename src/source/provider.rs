//! Finding the files that a source names.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};

use super::MAX_SOURCE_BYTES;

/// A file that was found.
#[derive(Clone, Debug)]
pub struct File {
    /// The path to show in messages, and to look beside.
    pub name: String,
    pub bytes: Cow<'static, [u8]>,
    /// The canonical path, for a file on the host.
    pub host_path: Option<PathBuf>,
}

impl File {
    /// A key that is the same however the file was reached, for noticing cycles.
    pub fn identity(&self) -> &Path {
        self.host_path.as_deref().unwrap_or(Path::new(&self.name))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot find `{0}`")]
    NotFound(String),
    #[error("`{0}` is larger than the limit of {limit} MB", limit = MAX_SOURCE_BYTES >> 20)]
    TooLarge(String),
    #[error("cannot read `{name}`: {cause}")]
    Unreadable { name: String, cause: io::Error },
}

/// A place where included files and imported modules are looked for.
pub trait FileProvider: Sync {
    /// Reads the file at `path`, which may be in another letter case than the file's name.
    fn read(&self, path: &str) -> Result<File, FileError>;

    /// Like `read`, but a built-in `DIR/NAME` gives way to `DIR/FOLDER/NAME`.
    fn read_version(&self, path: &str, _folder: &str) -> Result<File, FileError> {
        self.read(path)
    }

    /// The [`File::host_path`] of the file that messages call `name`, without reading it.
    fn host_path(&self, _name: &str) -> Option<PathBuf> {
        None
    }

    /// Reads a file that the file called `from` names, looking beside that one first.
    fn find(&self, path: &str, from: &str) -> Result<File, FileError> {
        let beside = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
        match self.read(&beside.to_string_lossy()) {
            Err(FileError::NotFound(_)) => self.read(path),
            found => found,
        }
    }
}

/// `NAME` for `NAME#TTAAAA`.
pub fn without_file_type(name: &str) -> &str {
    match name.rsplit_once('#') {
        Some((stem, kind)) if kind.len() == 6 && kind.bytes().all(|b| b.is_ascii_hexdigit()) => {
            stem
        }
        _ => name,
    }
}

/// Whether a file's name says that it is PLASMA source.
pub fn is_plasma_source(name: &str) -> bool {
    without_file_type(name)
        .to_ascii_lowercase()
        .ends_with(".pla")
}

/// A relative path with forward slashes and without `.` or `..` parts.
pub(super) fn normalise(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// Files held in memory.
#[cfg(test)]
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(Vec<(String, Vec<u8>)>);

#[cfg(test)]
impl MemoryFiles {
    pub fn with(mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.push((name.into(), bytes.into()));
        self
    }
}

#[cfg(test)]
impl FileProvider for MemoryFiles {
    fn read(&self, path: &str) -> Result<File, FileError> {
        let wanted = normalise(path);
        let found = self
            .0
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&wanted));
        let (name, bytes) = found.ok_or_else(|| FileError::NotFound(path.into()))?;
        Ok(File {
            name: name.clone(),
            bytes: bytes.clone().into(),
            host_path: None,
        })
    }
}

/// One provider, then another for the files that the first lacks.
#[derive(Clone, Debug)]
pub struct Chain<A, B>(pub A, pub B);

impl<A: FileProvider, B: FileProvider> FileProvider for Chain<A, B> {
    fn host_path(&self, name: &str) -> Option<PathBuf> {
        self.0.host_path(name).or_else(|| self.1.host_path(name))
    }

    fn read(&self, path: &str) -> Result<File, FileError> {
        match self.0.read(path) {
            Err(FileError::NotFound(_)) => self.1.read(path),
            found => found,
        }
    }

    fn read_version(&self, path: &str, folder: &str) -> Result<File, FileError> {
        match self.0.read_version(path, folder) {
            Err(FileError::NotFound(_)) => self.1.read_version(path, folder),
            found => found,
        }
    }
}

impl<P: FileProvider + ?Sized> FileProvider for &P {
    fn host_path(&self, name: &str) -> Option<PathBuf> {
        (**self).host_path(name)
    }

    fn read(&self, path: &str) -> Result<File, FileError> {
        (**self).read(path)
    }

    fn read_version(&self, path: &str, folder: &str) -> Result<File, FileError> {
        (**self).read_version(path, folder)
    }
}

/// A provider whose built-in files are those of one dialect: see [`FileProvider::read_version`].
#[derive(Clone, Copy, Debug)]
pub struct Versioned<P> {
    pub files: P,
    pub folder: &'static str,
}

impl<P: FileProvider> FileProvider for Versioned<P> {
    fn host_path(&self, name: &str) -> Option<PathBuf> {
        self.files.host_path(name)
    }

    fn read(&self, path: &str) -> Result<File, FileError> {
        self.files.read_version(path, self.folder)
    }

    fn read_version(&self, path: &str, folder: &str) -> Result<File, FileError> {
        self.files.read_version(path, folder)
    }
}
