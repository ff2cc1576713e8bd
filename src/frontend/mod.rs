//! Window, audio, gamepad, dialogs and terminal.

mod devices;
mod keys;
mod pace;
pub mod terminal;
pub mod window;
