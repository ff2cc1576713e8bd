//! The Apple ///'s video: three text modes drawn with a loadable font, and four graphics modes.

use std::array;

use super::font::{GLYPH_HEIGHT, GLYPH_WIDTH, widen};
use super::{CELL_DOTS, CELLS, Colour, Frame, HEIGHT, Signal, WIDTH, beam};

const TEXT_PAGES: [usize; 2] = [0x400, 0x800];
const GRAPHICS_PLANE: usize = 0x2000;
/// The eight bytes at the end of each 128 of a text page are not shown.
const FIRST_HOLE: usize = 0x78;
const HOLE_SPACING: usize = 0x80;
/// Clear in a text byte for inverse; set in a glyph's row to make inverse flash.
const HIGH_BIT: u8 = 0x80;

/// The soft switches that the video circuit sees.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    /// VM0.
    pub colour: bool,
    /// VM1: two bytes a cell.
    pub double: bool,
    pub page2: bool,
    /// VM3.
    pub graphics: bool,
    /// Whether the lines of each row of eight are turned round by [`View::scroll`].
    pub fine_scroll: bool,
}

/// The character generator, which the processor can neither read nor write.
#[derive(Clone, Debug)]
pub struct Font(pub Box<[u8; 128 * GLYPH_HEIGHT]>);

impl Default for Font {
    fn default() -> Self {
        Self(Box::new([0; 128 * GLYPH_HEIGHT]))
    }
}

impl Font {
    /// Takes 64 rows of dots from the holes of text page 1, and their codes from those of page 2.
    pub fn load(&mut self, system: &[u8]) {
        for hole in 0..8 {
            for byte in 0..8 {
                let [dots, code] =
                    TEXT_PAGES.map(|page| system[page + FIRST_HOLE + hole * HOLE_SPACING + byte]);
                self.0[Self::index(code, hole % 4 * 2 + byte / 4)] = dots;
            }
        }
    }

    fn index(code: u8, row: usize) -> usize {
        usize::from(code & !HIGH_BIT) * GLYPH_HEIGHT + row
    }
}

/// All that the video circuit can see of a machine.
pub struct View<'a> {
    pub mode: Mode,
    pub screen_on: bool,
    pub scroll: u8,
    pub font: &'a Font,
    /// The system bank, from address 0. It holds the text.
    pub system: &'a [u8],
    /// Bank 0, which holds the graphics.
    pub bank_0: &'a [u8],
}

impl View<'_> {
    /// The text page as 24 lines of ASCII, whatever the font makes of it.
    pub fn text(&self) -> Vec<String> {
        let ascii = |byte: u8| match byte & !HIGH_BIT {
            code @ b' '..=b'~' => char::from(code),
            _ => ' ',
        };
        let line = |row| {
            let mut line = String::new();
            for [first, second] in self.text_cells(row) {
                line.push(ascii(first));
                line.extend(self.mode.double.then(|| ascii(second)));
            }
            line.trim_end().to_owned()
        };
        (0..HEIGHT / GLYPH_HEIGHT).map(line).collect()
    }

    /// The memory that the picture is made from.
    pub fn shown_bytes(&self) -> Vec<u8> {
        if self.mode.graphics {
            return self.bank_0.to_vec();
        }
        let cells = (0..HEIGHT / GLYPH_HEIGHT).flat_map(|row| self.text_cells(row));
        cells.flatten().collect()
    }

    /// Draws the whole picture as it is at `cycle`.
    pub fn draw(&self, cycle: u64, frame: &mut Frame) {
        let Mode {
            colour,
            double,
            graphics,
            ..
        } = self.mode;
        for y in 0..HEIGHT {
            let cells = self.line(y, beam::flash(cycle));
            if !self.screen_on {
                frame.draw_signal(y, &Signal::BLANK);
            } else if double && colour && graphics {
                frame.draw_colours(y, &packed_colours(cells.map(side_by_side)));
            } else if double {
                frame.draw_signal(y, &Signal::monochrome(cells.map(side_by_side)));
            } else if colour {
                frame.draw_colours(y, &ink_and_paper(cells));
            } else {
                frame.draw_signal(y, &Signal::monochrome(cells.map(|[dots, _]| widen(dots))));
            }
        }
    }

    /// For each cell, seven dots and then either seven more or their colours.
    fn line(&self, y: usize, flash: bool) -> [[u8; 2]; CELLS] {
        let scroll = if self.mode.fine_scroll {
            self.scroll.into()
        } else {
            0
        };
        let (row, glyph_row) = (y / GLYPH_HEIGHT, (y + scroll) % GLYPH_HEIGHT);
        if self.mode.graphics {
            return self.graphics_cells(row * GLYPH_HEIGHT + glyph_row);
        }
        let dots = |byte: u8| {
            let dots = self.font.0[Font::index(byte, glyph_row)];
            let inverse = byte & HIGH_BIT == 0 && (flash || dots & HIGH_BIT == 0);
            if inverse { !dots } else { dots }
        };
        self.text_cells(row).map(|[first, second]| {
            [
                dots(first),
                if self.mode.double {
                    dots(second)
                } else {
                    second
                },
            ]
        })
    }

    fn text_cells(&self, row: usize) -> [[u8; 2]; CELLS] {
        let mut pages = TEXT_PAGES;
        pages.rotate_left(self.mode.page2.into());
        array::from_fn(|cell| {
            pages.map(|page| self.system[page + beam::text_row_offset(row) + cell])
        })
    }

    fn graphics_cells(&self, y: usize) -> [[u8; 2]; CELLS] {
        let planes = 1 + usize::from(self.mode.colour || self.mode.double);
        let start =
            usize::from(self.mode.page2) * planes * GRAPHICS_PLANE + beam::hires_line_offset(y);
        array::from_fn(|cell| [0, GRAPHICS_PLANE].map(|plane| self.bank_0[start + plane + cell]))
    }
}

fn side_by_side(bytes: [u8; 2]) -> u16 {
    let [left, right] = bytes.map(|dots| u16::from(dots & !HIGH_BIT));
    left | (right << GLYPH_WIDTH)
}

fn ink_and_paper(cells: [[u8; 2]; CELLS]) -> [Colour; WIDTH] {
    array::from_fn(|x| {
        let [dots, colours] = cells[x / CELL_DOTS];
        let lit = (dots >> (x % CELL_DOTS / 2)) & 1 != 0;
        Colour::from_nibble(if lit { colours >> 4 } else { colours })
    })
}

/// Every four dots are the number of a colour, low bit first, so two cells hold seven pixels.
fn packed_colours(cells: [u16; CELLS]) -> [Colour; WIDTH] {
    array::from_fn(|x| {
        let (left, dot) = (x / (2 * CELL_DOTS) * 2, x % (2 * CELL_DOTS));
        let dots = u32::from(cells[left]) | (u32::from(cells[left + 1]) << CELL_DOTS);
        Colour::from_nibble((dots >> (dot & !3)) as u8)
    })
}
