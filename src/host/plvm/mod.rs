//! The portable VM's terminal and files, on the real host.

mod files;
mod terminal;

pub use files::HostFileSystem;
pub use terminal::StandardStreams;
