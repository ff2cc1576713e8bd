//! What can go wrong with a session on the host's files.

use std::io;
use std::path::PathBuf;

use super::{store, write};
use crate::{session, system};

/// Why a run cannot start, or cannot do what was asked.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Session(#[from] session::Error),
    #[error(transparent)]
    Program(#[from] system::Error),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error(transparent)]
    Write(#[from] write::Error),
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    BadFile { path: PathBuf, cause: String },
}

impl Error {
    /// The options do not go together.
    pub fn usage(cause: impl Into<String>) -> Self {
        session::Error::Usage(cause.into()).into()
    }

    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Session(error) if error.is_usage())
    }

    pub(super) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io {
            path: path.into(),
            cause,
        }
    }

    pub(super) fn bad_file(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::BadFile {
            path: path.into(),
            cause: cause.to_string(),
        }
    }
}
