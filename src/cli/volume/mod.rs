//! The `disk` commands that work on the files of a volume or an archive.

mod change;
mod export;
mod import;
mod read;

use std::path::Path;

pub use change::{Target, lock, repair};
pub use export::{Form, get};
pub use import::{Conversion, data_file, name_on_prodos, put, remove};
pub use read::{check, list};

use crate::media::prodos::Volume;
use crate::source::without_file_type;

pub fn named(path: &Path) -> impl Fn() -> String {
    || path.display().to_string()
}

/// `path` without the volume's name, if it is a full ProDOS path.
fn from_root<'a>(volume: &Volume, path: &'a str) -> &'a str {
    let Some(full) = path.strip_prefix('/') else {
        return path;
    };
    let (first, rest) = full.split_once('/').unwrap_or((full, ""));
    if first.eq_ignore_ascii_case(volume.name()) && volume.find(full).is_err() {
        rest
    } else {
        full
    }
}

/// As [`from_root`], for a file that may be given by the `NAME#TTAAAA` it was put in with.
fn file_path<'a>(volume: &Volume, path: &'a str) -> &'a str {
    match from_root(volume, without_file_type(path)) {
        "" => "/",
        path => path,
    }
}
