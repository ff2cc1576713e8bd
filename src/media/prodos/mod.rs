//! ProDOS volumes, which SOS and the CFFA1 share.
//!
//! A [`Volume`] wraps [`Blocks`](super::Blocks). Paths start at the volume's root, are separated
//! by `/` and may be in any letter case. A change that fails leaves the volume as it was.

mod allocate;
mod attributes;
mod deferred;
mod directory;
mod entry;
mod file;
pub mod host;
pub mod merge;
mod operations;
mod repair;
mod scan;
#[cfg(test)]
mod tests;
mod text;
mod volume;

pub use attributes::{Access, Attributes, FileType, Timestamp};
pub use entry::{ENTRIES_PER_BLOCK, Entry, is_valid_name};
pub use file::{MAX_FILE_LEN, blocks_for};
pub use scan::{Found, MAX_DEPTH, Problem, Severity};
pub use volume::Volume;

/// Why a volume could not be read or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("not a ProDOS volume")]
    NotProdos,
    #[error("the volume is damaged: {0}")]
    Damaged(String),
    #[error("`{0}` is not a ProDOS name: a letter, then up to 14 letters, digits or dots")]
    BadName(String),
    #[error("a volume cannot have {0} blocks")]
    BadSize(u32),
    #[error("boot code of {0} bytes does not fit in the two boot blocks")]
    BootTooLong(usize),
    #[error("{0} not found")]
    NotFound(String),
    #[error("{0} is a directory")]
    IsDirectory(String),
    #[error("{0} is not a directory")]
    NotDirectory(String),
    #[error("directory {0} is not empty")]
    NotEmpty(String),
    #[error("{0} has a storage type that is not a ProDOS file's")]
    Foreign(String),
    #[error("{0} bytes is more than a ProDOS file can hold (16,777,215)")]
    FileTooLong(usize),
    #[error("the volume is full: {needed} blocks are needed and {free} are free")]
    VolumeFull { needed: usize, free: usize },
    #[error("the volume directory is full; use a subdirectory")]
    RootFull,
}

type Result<T> = std::result::Result<T, Error>;

fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

fn set_word(bytes: &mut [u8], at: usize, value: u16) {
    bytes[at..at + 2].copy_from_slice(&value.to_le_bytes());
}

fn triple(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], 0])
}

/// The path of `name` in `directory`, which is empty for the root.
pub fn join(directory: &str, name: &str) -> String {
    if directory.is_empty() {
        name.to_owned()
    } else {
        format!("{directory}/{name}")
    }
}

/// A path's directory and last name.
pub fn split(path: &str) -> (&str, &str) {
    let path = path.trim_matches('/');
    path.rsplit_once('/').unwrap_or(("", path))
}
