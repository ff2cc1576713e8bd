//! Window, audio, gamepad, dialogs and terminal.

pub mod debugger;
mod devices;
pub mod headless;
mod keys;
mod pace;
mod prompt;
pub mod terminal;
pub mod window;
