//! The host's editing keys, as the Apple keys that mean the same to whatever is reading.
//!
//! An Apple has no Home or End, and one key for Left and Backspace. Our prompt and ED name
//! themselves in memory while they read; all other software gets the Apple's own keys.

use crate::device::stored::stored_names;
use crate::machine::{Bank, Machine, Model};

/// The foot of the stack, where a reader leaves its [`Mark`].
const ADDRESS: u16 = 0x0100;
/// The same place in the stack that SOS gives a program.
const SOS_ADDRESS: u16 = 0x1B00;
const PROMPT: u8 = 0xD0;
const ED: u8 = 0xC5;

/// `KM`, the reader, and a count that changes each time that it is written.
pub type Mark = [u8; 4];

/// A key of the host's whose codes depend on the reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EditingKey {
    #[default]
    Backspace,
    Delete,
    Left,
    Home,
    End,
    PageUp,
    PageDown,
    FileStart,
    FileEnd,
}

impl EditingKey {
    /// The Apple keys to send for it, which may be none.
    pub(super) fn codes(self, mark: Option<Mark>) -> &'static [u8] {
        let reader = match mark {
            Some([b'K', b'M', reader, _]) => Some(reader),
            _ => None,
        };
        match (reader, self) {
            (Some(PROMPT), Self::Left) => b"\x02",
            (Some(PROMPT), Self::Delete) => b"\x04",
            (Some(PROMPT), Self::Home | Self::FileStart) => b"\x01",
            (Some(PROMPT), Self::End | Self::FileEnd) => b"\x05",
            (Some(ED), Self::Backspace) => b"\x7F",
            (Some(ED), Self::Delete) => b"\x1C\x04",
            (Some(ED), Self::Home) => b"\x1C\x01",
            (Some(ED), Self::End) => b"\x1C\x05",
            (Some(ED), Self::PageUp) => b"\x17",
            (Some(ED), Self::PageDown) => b"\x1A",
            (Some(ED), Self::FileStart) => b"\x11",
            (Some(ED), Self::FileEnd) => b"\x05",
            (_, Self::Backspace | Self::Left) => b"\x08",
            (_, Self::Delete) => b"\x7F",
            _ => b"",
        }
    }
}

/// What is in the place of the mark.
pub fn mark(machine: &Machine) -> Mark {
    [0, 1, 2, 3].map(|offset| match machine.model() {
        Model::Apple3 => machine.peek_bank(Bank::Main, SOS_ADDRESS + offset),
        _ => machine.peek(ADDRESS + offset),
    })
}

stored_names!(EditingKey {
    "backspace" => Backspace,
    "delete" => Delete,
    "left" => Left,
    "home" => Home,
    "end" => End,
    "page_up" => PageUp,
    "page_down" => PageDown,
    "file_start" => FileStart,
    "file_end" => FileEnd,
});
