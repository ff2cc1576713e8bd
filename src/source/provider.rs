//! Finding the files that a source names.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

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
    /// Reads exactly this host file. The size limit makes an endless one an error.
    pub fn open(path: &Path) -> Result<File, FileError> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let limit = MAX_SOURCE_BYTES as u64 + 1;
        match std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
            Ok(size) if size > MAX_SOURCE_BYTES => Err(FileError::TooLarge(name)),
            Ok(_) => Ok(File {
                name,
                bytes: bytes.into(),
                host_path: path.canonicalize().ok(),
            }),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Err(FileError::NotFound(name)),
            Err(cause) => Err(FileError::Unreadable { name, cause }),
        }
    }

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

    /// Reads a file that the file called `from` names, looking beside that one first.
    fn find(&self, path: &str, from: &str) -> Result<File, FileError> {
        let beside = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
        match self.read(&beside.to_string_lossy()) {
            Err(FileError::NotFound(_)) => self.read(path),
            found => found,
        }
    }
}

/// Host folders, searched in order. The empty path is the working directory.
#[derive(Clone, Debug)]
pub struct HostFolders(Vec<PathBuf>);

impl HostFolders {
    pub fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self(folders.into_iter().map(Into::into).collect())
    }

    /// The file that `path` means: in any letter case, with either slash, and with or without
    /// the `#TTAAAA` ending that holds a ProDOS file type. The exact name wins.
    pub fn locate(&self, path: &str) -> Option<PathBuf> {
        self.0.iter().find_map(|folder| {
            let exact = folder.join(path);
            if exact.is_file() {
                return Some(exact);
            }
            locate_loosely(folder, Path::new(&path.replace('\\', "/")))
        })
    }
}

impl FileProvider for HostFolders {
    fn read(&self, path: &str) -> Result<File, FileError> {
        File::open(
            &self
                .locate(path)
                .ok_or_else(|| FileError::NotFound(path.into()))?,
        )
    }
}

fn locate_loosely(folder: &Path, path: &Path) -> Option<PathBuf> {
    let mut parts = path.components();
    let part = parts.next()?;
    let rest = parts.as_path();
    let Component::Normal(wanted) = part else {
        return locate_loosely(&folder.join(part), rest);
    };
    let wanted = wanted.to_string_lossy();
    let is_last = rest.as_os_str().is_empty();
    if !is_last && let Some(found) = locate_loosely(&folder.join(part), rest) {
        return Some(found);
    }
    let mut names: Vec<String> = std::fs::read_dir(Path::new(".").join(folder))
        .ok()?
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|name| {
            name.eq_ignore_ascii_case(&wanted)
                || without_file_type(name).eq_ignore_ascii_case(&wanted)
        })
        .filter(|name| is_last || *name != wanted)
        .collect();
    names.sort_by_key(|name| (without_file_type(name) != wanted, name.clone()));
    let mut paths = names.into_iter().map(|name| folder.join(name));
    if is_last {
        paths.find(|path| path.is_file())
    } else {
        paths.find_map(|path| locate_loosely(&path, rest))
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
    fn read(&self, path: &str) -> Result<File, FileError> {
        match self.0.read(path) {
            Err(FileError::NotFound(_)) => self.1.read(path),
            found => found,
        }
    }
}

impl<P: FileProvider + ?Sized> FileProvider for &P {
    fn read(&self, path: &str) -> Result<File, FileError> {
        (**self).read(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn host_files_are_found_in_any_case_and_with_a_file_type() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("My Inc")).unwrap();
        std::fs::write(folder.path().join("My Inc/LIB.PLH#040000"), "inner").unwrap();
        std::fs::write(folder.path().join("lib.plh"), "outer").unwrap();
        let files = HostFolders::new([folder.path()]);
        let inner = files.read("my inc\\lib.plh").unwrap();
        assert_eq!(&*inner.bytes, b"inner");
        assert_eq!(
            &*files.find("Lib.plh", &inner.name).unwrap().bytes,
            b"inner"
        );
        assert_eq!(
            &*files.find("../LIB.plh", &inner.name).unwrap().bytes,
            b"outer"
        );
        assert!(matches!(files.read("my inc"), Err(FileError::NotFound(_))));
    }
}
