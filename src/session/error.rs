//! What can go wrong with a session.

use std::path::PathBuf;

use super::store::OpenError;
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
    Open(#[from] OpenError),
    #[error(transparent)]
    Volume(#[from] media::prodos::Error),
    /// The options do not go together.
    #[error("{0}")]
    Usage(String),
    #[error("the changes to {} could not be saved", .0.display())]
    Unsaved(PathBuf),
}

impl Error {
    /// Whether the call was wrong, and not a file.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Usage(_) | Self::Build(system::Error::Usage(_)))
    }
}
