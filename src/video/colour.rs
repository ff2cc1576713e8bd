//! NTSC decoding: how runs of dots become colours.
//!
//! Four dots make one period of the colour carrier. The sixteen patterns that repeat with that
//! period are the sixteen colours, so the palette comes from the same filter as the fringes.

use std::array;
use std::f32::consts::FRAC_PI_2;
use std::sync::LazyLock;

/// The dots on each side that affect a pixel.
pub(super) const REACH: usize = 3;
const TAPS: usize = 2 * REACH + 1;

// Both filters null the carrier and its double, so a steady pattern gives a flat colour.
const LUMA_FILTER: [f32; TAPS] = [0.0, 1.0, 2.0, 2.0, 2.0, 1.0, 0.0];
const CHROMA_FILTER: [f32; TAPS] = [1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0];

// The monitor's tint and colour knobs. The tint is the angle of phase 0 from the I axis.
const TINT_DEGREES: f32 = 38.0;
const SATURATION: f32 = 1.15;

/// A pixel for each carrier phase and each pattern of the dots around it, leftmost in bit 0.
pub(super) static NTSC: LazyLock<[[u32; 1 << TAPS]; 4]> =
    LazyLock::new(|| array::from_fn(|phase| array::from_fn(|dots| decode(phase, dots))));

static PALETTE: LazyLock<[u32; 16]> = LazyLock::new(|| {
    // With the middle dot at phase 3, the leftmost is at phase 0.
    array::from_fn(|nibble| decode(REACH, nibble << 4 | nibble))
});

fn decode(phase: usize, dots: usize) -> u32 {
    let luma_total: f32 = LUMA_FILTER.iter().sum();
    let chroma_total: f32 = CHROMA_FILTER.iter().sum();
    let (mut y, mut i, mut q) = (0.0, 0.0, 0.0);
    for tap in (0..TAPS).filter(|tap| dots >> tap & 1 == 1) {
        let quarter = (phase + 4 + tap - REACH) % 4;
        let angle = quarter as f32 * FRAC_PI_2 + TINT_DEGREES.to_radians();
        let chroma = SATURATION * CHROMA_FILTER[tap] / chroma_total;
        y += LUMA_FILTER[tap] / luma_total;
        i += chroma * angle.cos();
        q += chroma * angle.sin();
    }
    let level = |value: f32| (value.clamp(0.0, 1.0) * 255.0).round() as u8;
    u32::from_be_bytes([
        0,
        level(y + 0.956 * i + 0.619 * q),
        level(y - 0.272 * i - 0.647 * q),
        level(y - 1.106 * i + 1.703 * q),
    ])
}

/// One of the sixteen lo-res colours. Bit n is the dot at carrier phase n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Colour(u8);

impl Colour {
    pub const BLACK: Self = Self(0);
    pub const WHITE: Self = Self(15);

    /// The colour numbered by the low four bits.
    pub const fn from_nibble(nibble: u8) -> Self {
        Self(nibble & 0x0F)
    }

    /// The colour of four dots, the leftmost of which is in bit 0 and falls at `phase`.
    pub(super) fn from_dots(dots: u32, phase: usize) -> Self {
        let turned = (dots as u8 & 0x0F) << phase;
        Self::from_nibble(turned | turned >> 4)
    }

    /// The pixel, as `0x00RRGGBB`.
    pub fn rgb(self) -> u32 {
        PALETTE[usize::from(self.0)]
    }

    /// The colour as a shade of `phosphor`: the /// sends its number out as a grey level.
    pub(super) fn shade_of(self, phosphor: u32) -> u32 {
        let dim = |channel: u8| (u16::from(channel) * u16::from(self.0) / 15) as u8;
        u32::from_be_bytes(phosphor.to_be_bytes().map(dim))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn channels(nibble: u8) -> [u8; 3] {
        let [_, red, green, blue] = Colour::from_nibble(nibble).rgb().to_be_bytes();
        [red, green, blue]
    }

    #[test]
    fn the_colours_deserve_their_names() {
        assert_eq!(channels(0), [0; 3]);
        assert_eq!(channels(15), [255; 3]);
        for grey in [5, 10] {
            assert!(
                channels(grey)
                    .iter()
                    .all(|level| (127..=128).contains(level))
            );
        }
        assert!(
            matches!(channels(3), [200..=255, ..100, 200..=255]),
            "violet"
        );
        assert!(matches!(channels(6), [..60, 120..190, 220..=255]), "blue");
        assert!(matches!(channels(9), [200..=255, 70..140, ..40]), "orange");
        assert!(matches!(channels(12), [..60, 180..=255, ..60]), "green");
    }
}
