//! What the bytes of a text page mean.

use std::array;
use std::sync::OnceLock;

use super::Generation;
use crate::video::font::{self, GLYPH_HEIGHT};

/// The nearest ASCII to each MouseText symbol.
const MOUSETEXT_AS_ASCII: &[u8; 32] = b"@@^Xvv<=<.v^-<#<>v^-L>##[]|*=+:|";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Normal,
    Inverse,
    Flashing,
}

/// A glyph of the font and the way it is shown.
#[derive(Clone, Copy)]
pub struct Character {
    code: u8,
    style: Style,
}

impl Character {
    /// The nearest printable ASCII.
    pub fn ascii(self) -> char {
        char::from(match self.code {
            0x00..0x20 => MOUSETEXT_AS_ASCII[usize::from(self.code)],
            // The chequerboard is the IIe's cursor, which is not part of the text.
            0x7F => b' ',
            code => code,
        })
    }
}

/// The character that a byte of the text page shows.
pub fn decode(generation: Generation, alt_charset: bool, byte: u8) -> Character {
    // Six bits choose among the capitals and then the punctuation.
    let capital = ((byte & 0x3F) ^ 0x20) + 0x20;
    let has_lower_case = generation != Generation::Original;
    let (code, style) = match byte {
        0x00..0x40 => (capital, Style::Inverse),
        0x40..0x80 if !(alt_charset && has_lower_case) => (capital, Style::Flashing),
        0x40..0x60 if generation == Generation::Enhanced => (byte & 0x1F, Style::Normal),
        0x40..0x80 => (byte, Style::Inverse),
        0xE0.. if has_lower_case => (byte & 0x7F, Style::Normal),
        0x80.. => (capital, Style::Normal),
    };
    Character { code, style }
}

/// The seven dots of every byte, for each row of a character.
pub type Generator = [[u8; 256]; GLYPH_HEIGHT];

/// The character generator in one state of its inputs, built on first use.
pub fn generator(generation: Generation, alt_charset: bool, flash: bool) -> &'static Generator {
    static GENERATORS: [[[OnceLock<Generator>; 2]; 2]; 3] =
        [const { [const { [const { OnceLock::new() }; 2] }; 2] }; 3];
    let dots = |row: usize, byte: usize| {
        let Character { code, style } = decode(generation, alt_charset, byte as u8);
        let inverse = style == Style::Inverse || (style == Style::Flashing && flash);
        font::glyph(code)[row] ^ if inverse { 0x7F } else { 0 }
    };
    GENERATORS[generation as usize][usize::from(alt_charset)][usize::from(flash)]
        .get_or_init(|| array::from_fn(|row| array::from_fn(|byte| dots(row, byte))))
}
