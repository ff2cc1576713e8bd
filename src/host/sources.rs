//! Sources and modules in the host's folders.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::write::inputs;
use crate::source::builtin::Headers;
use crate::source::{Chain, File, FileError, FileProvider, MAX_SOURCE_BYTES, without_file_type};

/// Reads exactly this host file. The size limit makes an endless one an error.
pub fn read_source(path: &Path) -> Result<File, FileError> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    let limit = MAX_SOURCE_BYTES as u64 + 1;
    match inputs::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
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
    fn host_path(&self, name: &str) -> Option<PathBuf> {
        Path::new(name).canonicalize().ok()
    }

    fn read(&self, path: &str) -> Result<File, FileError> {
        read_source(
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

/// What a user's sources may include: the working directory, `folders`, then the headers.
pub fn user_files(folders: &[PathBuf]) -> Chain<HostFolders, Headers> {
    let working_directory = std::iter::once(PathBuf::new());
    Chain(
        HostFolders::new(working_directory.chain(folders.iter().cloned())),
        Headers,
    )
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
