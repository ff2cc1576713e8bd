//! The shift registers: fetched bytes to dots.

use std::ops::Range;

use super::{Generation, Layer, View, characters};
use crate::video::CELL_DOTS;
use crate::video::font::{GLYPH_HEIGHT, widen};
use crate::video::signal::{Signal, Source};

const HALF: usize = CELL_DOTS / 2;
const CELL_MASK: u16 = (1 << CELL_DOTS) - 1;

/// Fills in `cells` of line `y`. The cells to their left must be there already.
pub fn scan(view: &View, flash: bool, y: usize, cells: Range<usize>, signal: &mut Signal) {
    let mode = view.mode;
    if cells.start == 0 {
        // The burst comes before the line, so the mode at its left edge decides.
        signal.colour_burst = !mode.text;
    }
    let (aux, main) = view.fetch(mode.line_address(y));
    let wide = view.has_80_columns();
    let double = !mode.an3 && view.generation != Generation::Original;
    let row = y % GLYPH_HEIGHT;
    // A lo-res byte is two blocks, the upper one in its low half.
    let nibble = |byte: u8| byte >> (row & 4) & 0x0F;

    match (mode.layer(y), double, wide) {
        (Layer::Text, ..) => {
            let glyphs = &characters::generator(view.generation, mode.alt_charset, flash)[row];
            let glyph = |byte: u8| glyphs[usize::from(byte)];
            if wide {
                fill(signal, cells, Source::DoubleText, |x| {
                    pair(glyph(aux[x]), glyph(main[x]))
                });
            } else {
                fill(signal, cells, Source::Text, |x| widen(glyph(main[x])));
            }
        }
        (Layer::LoRes, false, _) => {
            fill(signal, cells, Source::LoRes, |x| {
                repeat_nibble(nibble(main[x]), x) & CELL_MASK
            });
        }
        (Layer::LoRes, true, true) => fill(signal, cells, Source::DoubleLoRes, |x| {
            pair(
                repeat_nibble(nibble(aux[x]), x) as u8,
                repeat_nibble(nibble(main[x]), x) as u8,
            )
        }),
        (Layer::HiRes, true, true) => {
            fill(signal, cells, Source::DoubleHiRes, |x| {
                pair(aux[x], main[x])
            });
        }
        // With annunciator 3 off in 40 columns, graphics shift at the text rate and never late.
        (Layer::LoRes, true, false) => {
            fill(signal, cells, Source::HiRes, |x| {
                widen(repeat_nibble(nibble(main[x]), x) as u8)
            });
        }
        (Layer::HiRes, true, false) => fill(signal, cells, Source::HiRes, |x| widen(main[x])),
        (Layer::HiRes, false, _) => cells.for_each(|x| scan_hires(signal, x, main[x])),
    }
}

fn fill(signal: &mut Signal, cells: Range<usize>, source: Source, dots: impl Fn(usize) -> u16) {
    signal.sources[cells.clone()].fill(source);
    for cell in cells {
        signal.dots[cell] = dots(cell);
    }
}

/// Seven dots from the auxiliary bank, then seven from the main one.
fn pair(aux: u8, main: u8) -> u16 {
    u16::from(aux & 0x7F) | u16::from(main & 0x7F) << HALF
}

/// A lo-res nibble goes round and round. Odd cells start it half way, to stay in phase.
fn repeat_nibble(nibble: u8, cell: usize) -> u16 {
    (u16::from(nibble) * 0x1111).rotate_right(2 * (cell as u32 % 2))
}

/// Bit 7 delays a byte by one dot, and the previous cell's last dot lingers in the gap.
fn scan_hires(signal: &mut Signal, cell: usize, byte: u8) {
    (signal.sources[cell], signal.dots[cell]) = if byte & 0x80 == 0 {
        (Source::HiRes, widen(byte))
    } else {
        let lingering = cell
            .checked_sub(1)
            .map_or(0, |left| signal.dots[left] >> (CELL_DOTS - 1));
        (
            Source::DelayedHiRes,
            (widen(byte) << 1 | lingering) & CELL_MASK,
        )
    };
}
