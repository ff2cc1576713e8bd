use std::io;
use std::path::PathBuf;

use crate::host::store;
use crate::machine::{ConfigError, DriveError};
use crate::{media, system};

/// Why a session cannot start, or cannot do what was asked.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Build(#[from] system::Error),
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Drive(#[from] DriveError),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error(transparent)]
    Volume(#[from] media::prodos::Error),
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    BadFile { path: PathBuf, cause: String },
    /// The options do not go together.
    #[error("{0}")]
    Usage(String),
    #[error("the changes to {} could not be saved", .0.display())]
    Unsaved(PathBuf),
}

impl Error {
    pub fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io {
            path: path.into(),
            cause,
        }
    }

    pub fn bad_file(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::BadFile {
            path: path.into(),
            cause: cause.to_string(),
        }
    }
}
