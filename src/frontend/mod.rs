//! Window, audio, gamepad, dialogs and terminal.

pub mod debugger;
mod devices;
mod keys;
mod pace;
mod prompt;
pub mod terminal;
pub mod window;
