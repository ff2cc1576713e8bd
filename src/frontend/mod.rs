//! Window, audio, gamepad, dialogs and terminal.
