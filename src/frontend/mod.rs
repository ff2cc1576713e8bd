//! Window, audio, gamepad, dialogs and terminal.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types
)]

pub mod debugger;
mod devices;
pub mod headless;
mod keys;
mod pace;
pub mod terminal;
pub mod window;
