//! BASIC programs, between their listings and the tokens that the machine keeps.
//!
//! A listing tokenises to the bytes that it was made from. A byte that text cannot carry is
//! written as a Unicode control picture (`␍`), or from $80 up as a private-use character.

mod applesoft;
mod integer;

pub use applesoft::{ADDRESS, list, tokenise};
pub use integer::list_integer;

const CONTROL_PICTURES: u32 = 0x2400;
const PRIVATE_USE: u32 = 0xF000;

/// Why a program cannot be converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Decode(#[from] crate::source::DecodeError),
    /// A place in the listing's text, both counted from 1.
    #[error("{line}:{column}: {cause}\n{text}")]
    Line {
        line: usize,
        column: usize,
        cause: &'static str,
        text: String,
    },
    #[error("the program is too large for the Apple's memory")]
    TooLarge,
    #[error("the BASIC program is damaged: it ends in the middle of a line")]
    CutShort,
}

/// A program as text, with LF line ends.
#[derive(Debug, PartialEq, Eq)]
pub struct Listing {
    pub text: String,
    /// The bytes after the last line, where some programs keep machine code.
    pub bytes_after: usize,
}

fn character(byte: u8) -> char {
    let code = match byte {
        0 | b'\n' | b'\r' | 0x1A => CONTROL_PICTURES + u32::from(byte),
        0x80.. => PRIVATE_USE + u32::from(byte),
        _ => byte.into(),
    };
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The reverse of [`character`]. It also undoes what word processors and web pages do to text.
fn byte(character: char) -> Option<u8> {
    match (character, u32::from(character)) {
        (_, code @ (1..0x80 | 0x2401..0x2420 | 0xF080..0xF100)) => Some(code as u8),
        ('\u{201C}' | '\u{201D}', _) => Some(b'"'),
        ('\u{2018}' | '\u{2019}', _) => Some(b'\''),
        ('\u{2013}' | '\u{2014}' | '\u{2212}', _) => Some(b'-'),
        ('\u{A0}', _) => Some(b' '),
        _ => None,
    }
}
