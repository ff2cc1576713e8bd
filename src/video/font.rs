//! The font, read from the text art in `assets/font.txt`.

use std::sync::LazyLock;

/// Dots across a glyph.
pub const GLYPH_WIDTH: usize = 7;
/// Rows in a glyph.
pub const GLYPH_HEIGHT: usize = 8;

/// Rows from the top. Bit 0 is the leftmost dot.
pub type Glyph = [u8; GLYPH_HEIGHT];

const ART: &str = include_str!("../../assets/font.txt");
const GLYPHS_PER_SHEET: usize = 8;

static FONT: LazyLock<[Glyph; 128]> = LazyLock::new(|| {
    let mut font = [Glyph::default(); 128];
    for (index, line) in art_lines().enumerate() {
        let (sheet, row) = (index / GLYPH_HEIGHT, index % GLYPH_HEIGHT);
        for (glyph, dots) in font[sheet * GLYPHS_PER_SHEET..]
            .iter_mut()
            .zip(line.split(' '))
        {
            glyph[row] = dots
                .bytes()
                .rev()
                .fold(0, |bits, dot| bits << 1 | u8::from(dot == b'#'));
        }
    }
    font
});

fn art_lines() -> impl Iterator<Item = &'static str> {
    ART.lines().filter(|line| line.starts_with(['.', '#']))
}

/// The glyph for an ASCII code. `$00-$1F` are MouseText, and bit 7 is ignored.
pub fn glyph(code: u8) -> Glyph {
    FONT[usize::from(code & 0x7F)]
}

/// Doubles each of the low seven bits, as the 40-column dot clock does.
pub fn widen(row: u8) -> u16 {
    let mut dots = u16::from(row & 0x7F);
    dots = (dots | dots << 4) & 0x0F0F;
    dots = (dots | dots << 2) & 0x3333;
    dots = (dots | dots << 1) & 0x5555;
    dots | dots << 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn the_art_is_a_full_grid() {
        assert_eq!(art_lines().count(), 128 / GLYPHS_PER_SHEET * GLYPH_HEIGHT);
        for line in art_lines() {
            let widths: Vec<_> = line.split(' ').map(str::len).collect();
            assert_eq!(widths, [GLYPH_WIDTH; GLYPHS_PER_SHEET], "{line}");
        }
    }

    #[test]
    fn no_two_glyphs_look_alike() {
        assert_eq!((0..128).map(glyph).collect::<HashSet<_>>().len(), 128);
    }

    #[test]
    fn bit_0_is_on_the_left() {
        assert_eq!(glyph(b'L')[0], 0b000_0010);
        assert_eq!(widen(0b1100_0101), 0b11_00_00_00_11_00_11);
    }
}
