//! The host's files, clocks, threads and signals. Nothing above this module touches them.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types
)]

pub mod clock;
mod error;
mod files;
mod launch;
pub mod plvm;
mod process;
mod recorder;
mod session;
mod signals;
pub mod sources;
mod speed;
mod store;
mod watch;
mod wav;
pub mod workspace;
pub mod write;

pub use error::Error;
pub use files::{data_dir, is_disk, kind_of, load_image, read_archive, read_rom};
pub use launch::{Launch, load_program, open_image, open_work};
pub use process::install;
pub use session::{HostSession, SYNC_INTERVAL};
pub use signals::{catch_signals, catch_signals_and_breaks, interrupted, take_break};
pub use speed::Speed;
pub use store::Protection;
