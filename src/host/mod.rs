//! The host's files, clocks and signals.

pub mod mounts;
pub mod plvm;
pub mod recorder;
mod signals;
pub mod store;
pub mod watch;
mod wav;

pub use signals::{catch_signals, catch_signals_and_breaks, interrupted, take_break};
