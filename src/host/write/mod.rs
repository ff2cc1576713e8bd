//! Every change to the host's files. No other module makes one; a layout test sees to that.
//!
//! 1. A file that the run reads is never replaced ([`inputs`]).
//! 2. A file of another kind is replaced only when the user asks ([`Output`]).
//! 3. A write that fails leaves the old file whole ([`Staged`]).
//! 4. Whatever the guest displaces is kept ([`Trash`]).
//!
//! | To write | Use |
//! | --- | --- |
//! | a command's result | [`Output`] |
//! | a file that must be new | [`create`], [`create_folders`] |
//! | an image, again and again | [`LockedFile`] |
//! | for the guest | [`Trash::replace`], [`Trash::remove`], [`rename`], [`create_folder`], [`remove_folder`] |

pub mod inputs;
mod lock;
mod locked;
mod output;
mod room;
mod staged;
mod trash;

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

pub use locked::{LockedFile, Stamp};
pub use output::{Error, Output};
pub use room::Room;
pub use staged::Staged;
#[cfg(test)]
pub use trash::TRASH;
pub use trash::Trash;

/// Makes a file, complete or not at all. Fails with `AlreadyExists` if the name is taken.
pub fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    LockedFile::create(path, |file| file.write_all(bytes)).map(drop)
}

/// Makes one folder. Fails with `AlreadyExists` if the name is taken.
pub fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

/// Makes whichever folders of `path` are missing.
pub fn create_folders(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// Removes a folder if it is empty.
pub fn remove_folder(path: &Path) -> io::Result<()> {
    fs::remove_dir(path)
}

/// Gives a file or folder a name that is free.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    inputs::refuse(from)?;
    if fs::symlink_metadata(to).is_ok() {
        return Err(ErrorKind::AlreadyExists.into());
    }
    fs::rename(from, to)
}

/// Fails as the guest's writing `length` bytes to `path` would, and changes nothing.
pub fn rehearse(path: &Path, length: u64) -> io::Result<()> {
    inputs::refuse(path)?;
    io::copy(&mut io::repeat(0).take(length), &mut Staged::begin(path)?).map(drop)
}

/// Finds out whether files can be made in `folder`.
pub fn probe(folder: &Path) -> io::Result<()> {
    if fs::metadata(folder)?.permissions().readonly() && cfg!(unix) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    staged::file_in(folder).map(drop)
}

/// `.NAME.EXTENSION`, in the folder of the file NAME.
fn hidden_beside(path: &Path, extension: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(format!(".{extension}"));
    path.with_file_name(name)
}

fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
