//! Window, audio, gamepad, dialogs and terminal.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types
)]

pub mod dap;
pub mod debugger;
mod devices;
mod framing;
pub mod headless;
mod keys;
pub mod lsp;
mod pace;
pub mod terminal;
pub mod window;
