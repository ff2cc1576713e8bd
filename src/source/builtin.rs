//! The guest's sources, embedded in the executable.
//!
//! The host may put a checkout of this repository in their place, so that guest code can be
//! changed without a rebuild.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use include_dir::{Dir, include_dir};

use super::provider::normalise;
use super::{Chain, File, FileError, FileProvider};

static FOLDERS: [(&str, Dir); 3] = [
    ("sysfiles", include_dir!("$CARGO_MANIFEST_DIR/sysfiles")),
    ("roms", include_dir!("$CARGO_MANIFEST_DIR/roms")),
    ("disks", include_dir!("$CARGO_MANIFEST_DIR/disks")),
];
const FONT: (&str, &[u8]) = ("assets/font.txt", include_bytes!("../../assets/font.txt"));

static REPLACEMENT: OnceLock<Box<dyn FileProvider + Send>> = OnceLock::new();

/// Reads the guest's sources from `checkout` for the rest of the process. The first call counts.
pub fn replace_repository(checkout: impl FileProvider + Send + 'static) {
    REPLACEMENT.get_or_init(|| Box::new(checkout));
}

pub fn is_replaced() -> bool {
    REPLACEMENT.get().is_some()
}

/// The guest's sources by their paths in the repository, such as `roms/block/block.s`.
#[derive(Clone, Copy, Debug)]
pub struct Repository;

impl Repository {
    /// The paths of the embedded files directly in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let folder = folder.trim_end_matches('/');
        let files = embedded_folder(folder).into_iter().flat_map(Dir::files);
        let names = files.filter_map(|file| file.path().file_name()?.to_str());
        let mut listed: Vec<_> = names
            .filter(|name| !name.starts_with('.'))
            .map(|name| format!("{folder}/{name}"))
            .collect();
        listed.sort();
        listed
    }
}

impl FileProvider for Repository {
    fn read(&self, path: &str) -> Result<File, FileError> {
        let name = normalise(path);
        match REPLACEMENT.get() {
            Some(checkout) => checkout.read(&name).map(|file| File { name, ..file }),
            None => match embedded_file(&name) {
                Some(bytes) => Ok(File {
                    name,
                    bytes: bytes.into(),
                    host_path: None,
                }),
                None => Err(FileError::NotFound(path.into())),
            },
        }
    }

    fn read_version(&self, path: &str, folder: &str) -> Result<File, FileError> {
        let path = normalise(path);
        let Some((parent, name)) = path.rsplit_once('/') else {
            return self.read(&path);
        };
        // What is beside a dialect's file includes the shared files above it.
        let parent = parent.strip_suffix(&format!("/{folder}")).unwrap_or(parent);
        match self.read(&format!("{parent}/{folder}/{name}")) {
            Err(FileError::NotFound(_)) => self.read(&format!("{parent}/{name}")),
            found => found,
        }
    }
}

fn embedded_folder(path: &str) -> Option<&'static Dir<'static>> {
    let mut parts = path.split('/');
    let top = parts.next()?;
    let (_, root) = FOLDERS.iter().find(|(name, _)| *name == top)?;
    parts.try_fold(root, |folder, part| {
        folder.dirs().find(|inner| is_named(inner.path(), part))
    })
}

fn embedded_file(path: &str) -> Option<&'static [u8]> {
    if path == FONT.0 {
        return Some(FONT.1);
    }
    let (folder, name) = path.rsplit_once('/')?;
    Some(
        embedded_folder(folder)?
            .files()
            .find(|file| is_named(file.path(), name))?
            .contents(),
    )
}

fn is_named(path: &std::path::Path, name: &str) -> bool {
    path.file_name()
        .is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// What any program may include: `inc/*.plh` and `vmsrc/plvmzp.inc`.
#[derive(Clone, Copy, Debug)]
pub struct Headers;

impl Headers {
    /// The paths of the headers of the dialect with this folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let folders = ["sysfiles/inc".to_owned(), format!("sysfiles/inc/{folder}")];
        let paths = folders.iter().flat_map(|folder| Repository.list(folder));
        let names: BTreeSet<_> = paths
            .filter_map(|path| Some(format!("inc/{}", path.rsplit_once('/')?.1)))
            .collect();
        names.into_iter().collect()
    }
}

impl FileProvider for Headers {
    fn read(&self, path: &str) -> Result<File, FileError> {
        self.read_version(path, "v1")
    }

    fn read_version(&self, path: &str, folder: &str) -> Result<File, FileError> {
        let name = normalise(path).to_ascii_lowercase();
        let in_repository = match name.split_once('/') {
            Some(("inc", header)) => format!("sysfiles/inc/{header}"),
            Some(("vmsrc", "plvmzp.inc")) => "sysfiles/plasma/vm/plvmzp.inc".into(),
            _ => return Err(FileError::NotFound(path.into())),
        };
        match Repository.read_version(&in_repository, folder) {
            Err(FileError::NotFound(_)) => Err(FileError::NotFound(path.into())),
            found => found.map(|file| File { name, ..file }),
        }
    }
}

/// What the guest's own sources may include.
pub fn guest_files() -> Chain<Repository, Headers> {
    Chain(Repository, Headers)
}
