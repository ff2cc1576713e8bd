//! The public API. It wraps the inner types, so that those stay free to change.

mod builder;
mod card;
mod disks;
mod emulator;
mod model;
mod module;

pub use builder::Builder;
pub use card::Card;
pub use disks::Disk;
pub use emulator::{Emulator, Status};
pub use model::{Dialect, Model};
pub use module::{Module, compile, compile_as};

/// Why something failed. It displays as the message that the command line would print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}
