//! The public API. It wraps the inner types, so that those stay free to change.

mod emulator;
mod module;

pub use emulator::{Builder, Emulator, Model, Status};
pub use module::{Module, compile};

/// Why something failed. It displays as the message that the command line would print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}
