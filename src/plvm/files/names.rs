//! From a program's paths to the host's, by the names that a machine gives a host folder's files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::error::{FileError, FileResult};
use crate::media::prodos::{host, is_valid_name};
use crate::plvm::io::FileSystem;

pub const VOLUME: &str = "HOST";
/// What a machine calls the same folder.
const MACHINE_VOLUME: &str = "WORK";
pub const MAX_PATH: usize = 64;

/// A file or folder that a machine would show.
pub struct Named {
    pub prodos_name: String,
    pub host_name: String,
}

/// The entries of a folder, in the order of a machine's directory.
pub fn list(system: &dyn FileSystem, folder: &Path) -> FileResult<Vec<Named>> {
    let mut host_names = system.list(folder)?;
    host_names.retain(|name| !name.starts_with('.'));
    host_names.sort();
    let mut taken = HashSet::new();
    let name = |host_name: String| {
        let stem = host::parse_name(&host_name).0;
        let prodos_name = host::prodos_name(stem, &host_name, |name| taken.contains(name));
        taken.insert(prodos_name.clone());
        Named {
            prodos_name,
            host_name,
        }
    };
    Ok(host_names.into_iter().map(name).collect())
}

/// The entry of a folder that `name` means. One that ProDOS cannot spell has its host name too.
pub fn find(system: &dyn FileSystem, folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = list(system, folder).unwrap_or_default();
    let is_valid = is_valid_name(name);
    let found = entries.iter().find(|entry| match is_valid {
        true => entry.prodos_name.eq_ignore_ascii_case(name),
        false => host::parse_name(&entry.host_name)
            .0
            .eq_ignore_ascii_case(name),
    });
    let exact = folder.join(name);
    if !is_valid && system.stat(&exact).is_ok() {
        return Some(exact);
    }
    found.map(|entry| folder.join(&entry.host_name))
}

/// Where a path leads.
pub struct Place<'p> {
    pub folder: PathBuf,
    /// Empty for the volume itself.
    pub name: &'p str,
}

/// A path, taken apart.
pub struct Parsed<'p> {
    start: Start,
    names: Vec<&'p str>,
    /// Whether a machine would take it.
    pub is_portable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Prefix,
    Volume,
    HostRoot,
}

impl<'p> Parsed<'p> {
    pub fn new(path: &'p str) -> FileResult<Self> {
        let mut names: Vec<_> = path.split('/').filter(|name| !name.is_empty()).collect();
        let first = names.first().ok_or(FileError::BadPath)?;
        let is_volume = [VOLUME, MACHINE_VOLUME]
            .iter()
            .any(|volume| volume.eq_ignore_ascii_case(first));
        let start = match path.starts_with('/') {
            false => Start::Prefix,
            true if is_volume => Start::Volume,
            true => Start::HostRoot,
        };
        let is_well_formed = path.len() <= MAX_PATH
            && !path.contains("//")
            && names.iter().all(|name| is_valid_name(name));
        if start == Start::Volume {
            names.remove(0);
        }
        Ok(Self {
            start,
            names,
            is_portable: is_well_formed,
        })
    }

    /// Whether it starts from the root of the host's own tree, which no machine has.
    pub fn leaves_the_volume(&self) -> bool {
        self.start == Start::HostRoot
    }

    pub fn follow(&self, system: &dyn FileSystem, prefix: &Path) -> FileResult<Place<'p>> {
        let mut folder = match self.start {
            Start::Prefix => prefix.to_owned(),
            Start::Volume => PathBuf::new(),
            Start::HostRoot => PathBuf::from("/"),
        };
        if self.leaves_the_volume() && find(system, &folder, self.names[0]).is_none() {
            return Err(FileError::NoVolume);
        }
        let (&name, folders) = self.names.split_last().unwrap_or((&"", &[]));
        for name in folders {
            folder = find(system, &folder, name)
                .filter(|path| system.stat(path).is_ok_and(|about| about.is_folder))
                .ok_or(FileError::PathNotFound)?;
        }
        Ok(Place { folder, name })
    }
}

/// A folder as a prefix.
pub fn shown(folder: &Path) -> String {
    let names = folder.iter().filter(|&name| name != "." && name != "/");
    let root = match folder.has_root() {
        true => "/".to_owned(),
        false => format!("/{VOLUME}/"),
    };
    names.fold(root, |path, name| format!("{path}{}/", name.display()))
}

/// The last name of a host path.
pub fn host_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}
