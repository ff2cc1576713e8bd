//! One scan line as it leaves the machine.

use super::{CELL_DOTS, CELLS, MARGIN};

/// The circuit that made a cell's dots. A composite monitor sees only the dots, but an RGB card
/// also watches the mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Text,
    DoubleText,
    LoRes,
    HiRes,
    /// Hi-res with bit 7 set, half a pixel late.
    DelayedHiRes,
    DoubleLoRes,
    DoubleHiRes,
}

impl Source {
    /// Where in the frame its first cell starts.
    pub(super) fn left_edge(self) -> usize {
        match self {
            Self::DoubleText | Self::DoubleLoRes | Self::DoubleHiRes => 0,
            _ => MARGIN,
        }
    }

    /// Which quarter of the colour carrier its dot `x` falls in.
    pub(super) fn phase(self, x: usize) -> usize {
        (self.left_edge() + x + 1) % 4
    }
}

/// A line of 560 dots, each on or off. Colour is only how a monitor reads their rhythm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    /// Fourteen dots a cell, with bit 0 on the left.
    pub(super) dots: [u16; CELLS],
    pub(super) sources: [Source; CELLS],
    /// Without a burst, a colour monitor shows black and white.
    pub(super) colour_burst: bool,
}

impl Signal {
    /// A black line.
    pub const BLANK: Self = Self::monochrome([0; CELLS]);

    /// A line without colour: fourteen dots a cell, with bit 0 on the left.
    pub const fn monochrome(dots: [u16; CELLS]) -> Self {
        Self {
            dots,
            sources: [Source::Text; CELLS],
            colour_burst: false,
        }
    }

    /// Whether it lights a dot to the left of where the 40-column modes start.
    pub(super) fn lights_margin(&self) -> bool {
        self.sources[0].left_edge() == 0 && self.dots[0] & ((1 << MARGIN) - 1) != 0
    }

    /// A cell's dots with `margin` (at most 8) of its neighbours' on each side.
    pub(super) fn around(&self, cell: usize, margin: usize) -> u32 {
        let dots = |cell: usize| self.dots.get(cell).map_or(0, |&dots| u32::from(dots));
        dots(cell.wrapping_sub(1)) >> (CELL_DOTS - margin)
            | dots(cell) << margin
            | dots(cell + 1) << (CELL_DOTS + margin)
    }
}
