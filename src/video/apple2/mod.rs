//! The Apple II family's video: text, lo-res and hi-res, single and double.
//!
//! The machine lends a [`View`] of its switches and memory. That alone gives the text on the
//! screen and the floating bus. A [`Scanner`] follows the beam over it to make the picture.

mod address;
mod characters;
mod dots;
mod scanner;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use address::scanner_address;
pub use scanner::Scanner;

use super::font::GLYPH_HEIGHT;
use super::{CELLS, HEIGHT, MARGIN, beam};

const TEXT_PAGE_SIZE: usize = 0x400;
const HIRES_PAGE_SIZE: usize = 0x2000;
/// Mixed mode shows text from this line down.
const MIXED_TEXT_LINE: usize = 160;

/// Which video circuit and character set a machine has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    /// The II and II+: 40 columns of capitals.
    Original,
    /// Adds lower case, 80 columns and the double graphics modes.
    IIe,
    /// Adds MouseText.
    Enhanced,
}

/// The soft switches that the video circuit sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub text: bool,
    pub mixed: bool,
    pub page2: bool,
    pub hires: bool,
    /// Makes `page2` choose a memory bank for the CPU instead of a page to show.
    pub store80: bool,
    pub col80: bool,
    pub alt_charset: bool,
    /// Annunciator 3. A IIe shows double graphics while it is off and `col80` is on.
    pub an3: bool,
}

/// What a part of the screen is showing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Text,
    LoRes,
    HiRes,
}

impl Mode {
    /// Whether a write to `address`, in either bank, may change the picture.
    #[inline]
    pub fn shows(self, address: u16) -> bool {
        let address = usize::from(address);
        let hires = self.hires && !self.text;
        (hires && self.page(HIRES_PAGE_SIZE).contains(&address))
            || ((!hires || self.mixed) && self.page(TEXT_PAGE_SIZE).contains(&address))
    }

    /// Page 1 of either kind starts at its own size, and page 2 follows it.
    fn page(self, size: usize) -> Range<usize> {
        let start = if self.page2 && !self.store80 {
            2 * size
        } else {
            size
        };
        start..start + size
    }

    /// Only the low eight bits of the line count are decoded, so blanking lines have a layer too.
    fn layer(self, y: usize) -> Layer {
        if self.text || (self.mixed && y & MIXED_TEXT_LINE == MIXED_TEXT_LINE) {
            Layer::Text
        } else if self.hires {
            Layer::HiRes
        } else {
            Layer::LoRes
        }
    }

    fn line_address(self, y: usize) -> usize {
        if self.layer(y) == Layer::HiRes {
            self.page(HIRES_PAGE_SIZE).start + beam::hires_line_offset(y)
        } else {
            self.page(TEXT_PAGE_SIZE).start + beam::text_row_offset(y / GLYPH_HEIGHT)
        }
    }
}

/// All that the video circuit can see of a machine.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub generation: Generation,
    pub mode: Mode,
    /// RAM from address 0 to at least `$5FFF`.
    pub main: &'a [u8],
    /// The same for the auxiliary bank. The 1K of a plain 80-column card repeats throughout.
    pub aux: &'a [u8],
}

impl View<'_> {
    /// What the CPU reads where no device answers: the byte that the video circuit just fetched.
    pub fn floating_bus(&self, cycle: u64) -> u8 {
        self.main[usize::from(scanner_address(self.generation, self.mode, cycle))]
    }

    /// The text page as 24 lines of ASCII. Rows that hold lo-res graphics are empty.
    pub fn text(&self) -> String {
        let as_text = Mode {
            text: true,
            ..self.mode
        };
        let ascii = |byte| characters::decode(self.generation, self.mode.alt_charset, byte).ascii();
        let mut text = String::new();
        for y in (0..HEIGHT).step_by(GLYPH_HEIGHT) {
            if self.mode.layer(y) != Layer::LoRes {
                let (aux, main) = self.fetch(as_text.line_address(y));
                for (&aux, &main) in aux.iter().zip(main) {
                    if self.has_80_columns() {
                        text.push(ascii(aux));
                    }
                    text.push(ascii(main));
                }
                text.truncate(text.trim_end_matches(' ').len());
            }
            text.push('\n');
        }
        text
    }

    /// The pages of memory that the picture is made from.
    pub fn shown_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for page in [TEXT_PAGE_SIZE, HIRES_PAGE_SIZE].map(|size| self.mode.page(size)) {
            if self.mode.shows(page.start as u16) {
                bytes.extend(&self.main[page.clone()]);
                if self.has_80_columns() {
                    let repeating = self.aux.get(..TEXT_PAGE_SIZE).unwrap_or_default();
                    bytes.extend(self.aux.get(page).unwrap_or(repeating));
                }
            }
        }
        bytes
    }

    /// The column of the frame at which the top line starts.
    pub fn left_edge(&self) -> usize {
        let early = self.has_80_columns() && (self.mode.text || !self.mode.an3);
        if early { 0 } else { MARGIN }
    }

    fn has_80_columns(&self) -> bool {
        self.mode.col80 && self.generation != Generation::Original
    }

    /// A line's bytes from the auxiliary and the main bank.
    fn fetch(&self, address: usize) -> (&[u8], &[u8]) {
        let aux = |address: usize| self.aux.get(address..address + CELLS);
        let aux = aux(address).or_else(|| aux(address % TEXT_PAGE_SIZE));
        (
            aux.unwrap_or(&[0; CELLS]),
            &self.main[address..address + CELLS],
        )
    }
}
