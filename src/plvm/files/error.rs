//! How a file call fails.

use std::io::{self, ErrorKind};

/// ProDOS's error codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileError {
    BadCall = 0x01,
    Io = 0x27,
    NoDevice = 0x28,
    BadPath = 0x40,
    TooManyOpen = 0x42,
    BadReference = 0x43,
    PathNotFound = 0x44,
    NoVolume = 0x45,
    NotFound = 0x46,
    Duplicate = 0x47,
    VolumeFull = 0x48,
    WrongKind = 0x4B,
    EndOfFile = 0x4C,
    BadPosition = 0x4D,
    Locked = 0x4E,
    FileOpen = 0x50,
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::NotFound,
            ErrorKind::NotADirectory => Self::PathNotFound,
            ErrorKind::AlreadyExists => Self::Duplicate,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Self::VolumeFull
            }
            ErrorKind::PermissionDenied
            | ErrorKind::DirectoryNotEmpty
            | ErrorKind::ReadOnlyFilesystem => Self::Locked,
            ErrorKind::InvalidInput | ErrorKind::InvalidFilename => Self::BadPath,
            _ => Self::Io,
        }
    }
}

pub type FileResult<T = ()> = Result<T, FileError>;
