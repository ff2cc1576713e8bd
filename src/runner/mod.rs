//! Drives a machine: typing, transcript, saving disks, snapshots.
//!
//! Describe what to start in a [`Setup`], make a [`Session`] of it, and call [`Session::run`] and
//! [`Session::tend`] in a loop. The runner only watches the guest; it never does its work.

mod bays;
pub mod debugger;
pub mod headless;
mod power_on;
mod reload;
mod roms;
mod session;
mod setup;
mod shell;
mod signals;
mod snapshot;
pub mod sound;
pub mod store;
mod trace;
mod transcript;
mod typist;
mod vigil;
mod wiring;

use std::io;
use std::path::PathBuf;

pub use session::{Outcome, Session};
pub use setup::{Clock, Setup, Speed, data_dir};
pub use shell::Ending;
pub use signals::{catch_signals, catch_signals_and_breaks, interrupted, take_break};
pub use typist::Line;
pub use wiring::{family, firmware};
#[cfg(any(fuzzing, test))]
pub use {power_on::power_on, snapshot::State};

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
    fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io {
            path: path.into(),
            cause,
        }
    }

    fn bad_file(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::BadFile {
            path: path.into(),
            cause: cause.to_string(),
        }
    }
}
