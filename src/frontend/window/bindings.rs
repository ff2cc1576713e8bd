//! The keys that belong to the window and not to the Apple. The help is made from the same table.

use minifb::Key;

/// Something the user asks of the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Help,
    Open,
    Insert(usize),
    Eject(usize),
    SwapDisks,
    SaveState,
    LoadState,
    /// Lasts while its key is held.
    Rewind,
    /// Lasts while its key is held.
    FastForward,
    LockFastForward,
    FastDisk,
    NextMonitor,
    NextJoystick,
    Pause,
    Screenshot,
    NextMachine,
    Reset,
    PowerCycle,
    ClearScreen,
    Paste,
    Copy,
    Quit,
}

/// The modifiers that go with a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum With {
    Nothing,
    Shift,
    Ctrl,
    CtrlShift,
    /// The Command key of a Mac.
    Super,
}

const BINDINGS: &[(With, Key, Command, &str)] = &[
    (
        With::Nothing,
        Key::F1,
        Command::Help,
        "show or hide this help",
    ),
    (
        With::Nothing,
        Key::F2,
        Command::Open,
        "open a program or boot a disk",
    ),
    (
        With::Nothing,
        Key::F3,
        Command::Insert(0),
        "insert a floppy in drive 1",
    ),
    (With::Shift, Key::F3, Command::Eject(0), "eject drive 1"),
    (
        With::Nothing,
        Key::F4,
        Command::Insert(1),
        "insert a floppy in drive 2",
    ),
    (With::Shift, Key::F4, Command::Eject(1), "eject drive 2"),
    (
        With::Nothing,
        Key::F5,
        Command::SaveState,
        "save a snapshot",
    ),
    (
        With::Shift,
        Key::F5,
        Command::LoadState,
        "restore the snapshot",
    ),
    (
        With::Nothing,
        Key::F6,
        Command::SwapDisks,
        "swap the two floppies",
    ),
    (With::Nothing, Key::F7, Command::Rewind, "rewind while held"),
    (
        With::Nothing,
        Key::F8,
        Command::FastForward,
        "fast-forward while held",
    ),
    (
        With::Shift,
        Key::F8,
        Command::LockFastForward,
        "fast-forward on or off",
    ),
    (
        With::Ctrl,
        Key::F8,
        Command::FastDisk,
        "fast disks on or off",
    ),
    (With::Nothing, Key::F9, Command::NextMonitor, "next monitor"),
    (
        With::Shift,
        Key::F9,
        Command::NextJoystick,
        "joystick: gamepad, mouse or keypad",
    ),
    (With::Nothing, Key::F10, Command::Pause, "pause or go on"),
    (
        With::Shift,
        Key::F10,
        Command::ClearScreen,
        "the Apple 1's Clear Screen key",
    ),
    (
        With::Nothing,
        Key::F11,
        Command::Screenshot,
        "save a screenshot",
    ),
    (With::Shift, Key::F11, Command::NextMachine, "next machine"),
    (With::Nothing, Key::F12, Command::Reset, "Ctrl-Reset"),
    (
        With::Shift,
        Key::F12,
        Command::PowerCycle,
        "power off and on",
    ),
    (With::CtrlShift, Key::V, Command::Paste, "paste"),
    (
        With::CtrlShift,
        Key::C,
        Command::Copy,
        "copy the screen's text",
    ),
];

/// Other habits for the same commands.
const ALIASES: &[(With, Key, Command)] = &[
    (With::Nothing, Key::Pause, Command::Pause),
    (With::Ctrl, Key::F12, Command::Reset),
    (With::Shift, Key::Insert, Command::Paste),
    (With::Ctrl, Key::Insert, Command::Copy),
    (With::Super, Key::V, Command::Paste),
    (With::Super, Key::C, Command::Copy),
    (With::Super, Key::Q, Command::Quit),
];

/// What a key does, if it is one of the window's.
pub fn command(with: With, key: Key) -> Option<Command> {
    let main = BINDINGS
        .iter()
        .map(|&(with, key, command, _)| (with, key, command));
    let mut all = main.chain(ALIASES.iter().copied());
    all.find(|binding| (binding.0, binding.1) == (with, key))
        .map(|binding| binding.2)
}

fn name(with: With, key: Key) -> String {
    let prefix = match with {
        With::Nothing => "",
        With::Shift => "Shift+",
        With::Ctrl => "Ctrl+",
        With::CtrlShift => "Ctrl+Shift+",
        With::Super => "Command+",
    };
    format!("{prefix}{key:?}")
}

/// Key names beside what they do.
pub fn help() -> Vec<(String, &'static str)> {
    let apple_keys = [
        ("Left Alt", "Open Apple"),
        ("Right Alt, Menu", "Solid Apple"),
    ];
    BINDINGS
        .iter()
        .map(|&(with, key, _, effect)| (name(with, key), effect))
        .chain(apple_keys.map(|(key, effect)| (key.to_owned(), effect)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_binding_is_reachable_and_in_the_manual() {
        let manual = include_str!("../../../docs/guide/window.md");
        let main = BINDINGS
            .iter()
            .map(|&(with, key, command, _)| (with, key, command));
        for (with, key, wanted) in main.chain(ALIASES.iter().copied()) {
            assert_eq!(command(with, key), Some(wanted));
            assert!(
                manual.contains(&format!("`{}`", name(with, key))),
                "{}",
                name(with, key)
            );
        }
    }
}
