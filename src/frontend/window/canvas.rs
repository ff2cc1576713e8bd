//! The window's pixels, and the few things that are drawn on them.

use crate::video::font::{self, GLYPH_HEIGHT, GLYPH_WIDTH};

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

/// `0x00RRGGBB` pixels. Whatever falls outside is clipped.
#[derive(Default)]
pub struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<u32>,
}

impl Canvas {
    /// The size of a character at scale 1. As on an 80-column screen, dots are twice as tall as wide.
    pub const CHARACTER: (usize, usize) = (GLYPH_WIDTH, 2 * GLYPH_HEIGHT);

    /// Makes the canvas black and of a new size.
    pub fn clear(&mut self, (width, height): (usize, usize)) {
        (self.width, self.height) = (width, height);
        self.pixels.clear();
        self.pixels.resize(width * height, 0);
    }

    /// Rows from the top.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    /// The part of each row that lies in `area`.
    pub fn rows(&mut self, area: Area) -> impl Iterator<Item = &mut [u32]> {
        let columns = area.left.min(self.width)..(area.left + area.width).min(self.width);
        let rows = self
            .pixels
            .chunks_mut(self.width.max(1))
            .skip(area.top)
            .take(area.height);
        rows.map(move |row| &mut row[columns.clone()])
    }

    /// Paints a rectangle.
    pub fn fill(&mut self, area: Area, colour: u32) {
        self.rows(area).for_each(|row| row.fill(colour));
    }

    /// Writes a line in the machine's own font.
    pub fn text(&mut self, (left, top): (usize, usize), scale: usize, colour: u32, text: &str) {
        for (index, character) in text.chars().enumerate() {
            let code = if matches!(character, ' '..='~') {
                character as u8
            } else {
                b'?'
            };
            for (y, dots) in font::glyph(code).into_iter().enumerate() {
                for x in (0..GLYPH_WIDTH).filter(|x| dots >> x & 1 == 1) {
                    let left = left + (index * GLYPH_WIDTH + x) * scale;
                    let top = top + 2 * y * scale;
                    self.fill(
                        Area {
                            left,
                            top,
                            width: scale,
                            height: 2 * scale,
                        },
                        colour,
                    );
                }
            }
        }
    }
}
