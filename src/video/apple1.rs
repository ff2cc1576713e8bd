//! The picture of the Apple 1's terminal.

use super::font::{GLYPH_HEIGHT, glyph, widen};
use super::{CELLS, Frame, Signal, beam};

const CURSOR: u8 = b'@';

/// Draws rows of ASCII, with a blinking `@` at the cursor's row and column.
pub fn draw<'a>(
    rows: impl Iterator<Item = &'a [u8]>,
    cursor: (usize, usize),
    cycle: u64,
    frame: &mut Frame,
) {
    for (row, text) in rows.enumerate() {
        let glyphs: [_; CELLS] = std::array::from_fn(|column| {
            let blinks = (row, column) == cursor && !beam::flash(cycle);
            glyph(if blinks { CURSOR } else { text[column] })
        });
        for line in 0..GLYPH_HEIGHT {
            let dots = glyphs.map(|glyph| widen(glyph[line]));
            frame.draw_signal(row * GLYPH_HEIGHT + line, &Signal::monochrome(dots));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::video::Monitor;

    #[test]
    fn the_cursor_blinks() {
        let is_lit = |frames: u64| {
            let mut frame = Frame::new(Monitor::White);
            let rows = std::iter::repeat_n(&[b' '; CELLS][..], 24);
            draw(rows, (23, 39), frames * beam::CYCLES_PER_FRAME, &mut frame);
            frame.pixels().iter().any(|&pixel| pixel != 0)
        };
        assert_eq!([0, 20, 40].map(is_lit), [true, false, true]);
    }
}
