//! Notices when a program's files change, for `--watch`.
//!
//! A program has few files, so polling them is cheap, and it sees every way that editors save.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

type Stamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub struct Watched {
    files: Vec<(PathBuf, Stamp)>,
    /// A change was seen at the last look, and the save may still have been under way.
    unsettled: bool,
}

impl Watched {
    /// Watches these files too. Files that a failed build did not reach stay watched.
    pub fn add(&mut self, paths: Vec<PathBuf>) {
        for path in paths {
            if !self.files.iter().any(|(known, _)| *known == path) {
                let stamp = stamp(&path);
                self.files.push((path, stamp));
            }
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    /// Whether a file has changed, and has stayed the same since the last call.
    pub fn changed(&mut self) -> bool {
        let mut moved = false;
        for (path, known) in &mut self.files {
            let now = stamp(path);
            moved |= now != *known;
            *known = now;
        }
        std::mem::replace(&mut self.unsettled, moved) && !moved
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
