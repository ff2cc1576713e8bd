//! The files that this process has read.
//!
//! The host's readers note each file as they open it, so a writer need not be told of a run's
//! includes, imports, ROMs and images, and cannot forget one.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Free of links.
static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn inputs() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opens a file for reading, and protects it from now on.
pub fn open(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    inputs().extend(fs::canonicalize(path));
    Ok(file)
}

/// Ends the protection of a file that the run has finished with.
pub fn release(path: &Path) {
    if let Ok(real) = fs::canonicalize(path) {
        inputs().remove(&real);
    }
}

/// Whether `path` is an input, leads to one, or is a folder that holds one.
pub fn contains(path: &Path) -> bool {
    fs::canonicalize(path).is_ok_and(|real| inputs().iter().any(|input| input.starts_with(&real)))
}

pub(super) fn refuse(path: &Path) -> io::Result<()> {
    match contains(path) {
        true => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "this run reads it",
        )),
        false => Ok(()),
    }
}
