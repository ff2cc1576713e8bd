//! The host's folders, as the language server sees them.

use std::fs;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

use super::sources::HostFolders;
use super::write::{self, Output};
use crate::ide::{self, Workspace};
use crate::media::FileKind;
use crate::source::{File, FileError, FileProvider, is_plasma_source};

/// A search for sources gives up after so many entries, in case the folder is someone's home.
const MAX_ENTRIES: usize = 20_000;
const BUILD_FOLDERS: [&str; 2] = ["target", "node_modules"];

#[derive(Default)]
pub struct HostWorkspace {
    folders: Vec<PathBuf>,
}

impl FileProvider for HostWorkspace {
    fn read(&self, path: &str) -> Result<File, FileError> {
        let working_directory = PathBuf::new();
        HostFolders::new(self.folders.iter().chain([&working_directory])).read(path)
    }

    fn host_path(&self, name: &str) -> Option<PathBuf> {
        Path::new(name).canonicalize().ok()
    }
}

impl Workspace for HostWorkspace {
    fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
    }

    fn sources(&self, beside: &Path) -> Vec<PathBuf> {
        let is_source = |path: &Path| is_plasma_source(&path.to_string_lossy());
        let within = self
            .folders
            .iter()
            .flat_map(|folder| files_below(folder, MAX_ENTRIES));
        let neighbours = fs::read_dir(beside).into_iter().flatten().flatten();
        within
            .chain(neighbours.map(|entry| entry.path()))
            .filter(|path| is_source(path) && path.is_file())
            .filter_map(|path| path.canonicalize().ok())
            .collect()
    }

    /// Editors open only files, so the header gets a copy in the cache.
    fn show_built_in(&self, name: &Path, text: &str) -> Option<Uri> {
        let cache = directories::ProjectDirs::from("", "", "plasmabox")?;
        let path = cache.cache_dir().join("headers").join(name);
        if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            write::create_folders(path.parent()?).ok()?;
            let copy = Output::new(&path, FileKind::Source).force(true).updating();
            copy.write(text.as_bytes()).ok()?;
        }
        ide::uri_of(&path.to_string_lossy())
    }
}

/// The files in a folder and below it, sorted, but for those in hidden and build folders.
pub fn files_below(folder: &Path, max_entries: usize) -> Vec<PathBuf> {
    let mut pending = std::collections::VecDeque::from([folder.to_owned()]);
    let (mut files, mut budget) = (Vec::new(), max_entries);
    while let Some(folder) = pending.pop_front() {
        for entry in fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .take(budget)
        {
            budget -= 1;
            let name = entry.file_name();
            match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                _ if name.as_encoded_bytes().starts_with(b".") => {}
                true if BUILD_FOLDERS.iter().any(|build| name == *build) => {}
                true => pending.push_back(entry.path()),
                false => files.push(entry.path()),
            }
        }
    }
    files.sort();
    files
}
