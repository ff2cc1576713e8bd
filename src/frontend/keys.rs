//! The codes of the Apple's keys that are not printable.

/// The code of a letter or sign typed with Ctrl.
pub const fn control(key: u8) -> u8 {
    key & 0x1F
}

pub const TAB: u8 = control(b'I');
pub const DOWN: u8 = control(b'J');
pub const UP: u8 = control(b'K');
pub const RETURN: u8 = control(b'M');
pub const RIGHT: u8 = control(b'U');
pub const ESCAPE: u8 = control(b'[');
