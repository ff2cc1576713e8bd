//! The kinds of monitor, and how each shows a line.

use std::fmt;

use super::colour::{Colour, NTSC, REACH};
use super::signal::{Signal, Source};
use super::{CELL_DOTS, CELLS, MARGIN, WIDTH};

const WHITE: u32 = 0xFF_FF_FF;

/// What the machine is plugged into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
pub enum Monitor {
    /// Composite colour, with the fringes that artists drew for
    #[default]
    Ntsc,
    /// Flat colours and sharp text
    Rgb,
    /// Black and white
    White,
    /// Green phosphor
    Green,
    /// Amber phosphor
    Amber,
}

impl Monitor {
    /// The next kind, round and round.
    pub fn next(self) -> Self {
        match self {
            Self::Ntsc => Self::Rgb,
            Self::Rgb => Self::White,
            Self::White => Self::Green,
            Self::Green => Self::Amber,
            Self::Amber => Self::Ntsc,
        }
    }

    fn phosphor(self) -> Option<u32> {
        match self {
            Self::Ntsc | Self::Rgb => None,
            Self::White => Some(WHITE),
            Self::Green => Some(0x33_FF_55),
            Self::Amber => Some(0xFF_B0_20),
        }
    }

    pub(super) fn paint_signal(self, signal: &Signal, line: &mut [u32]) {
        let composite = self == Self::Ntsc && signal.colour_burst;
        line.fill(0);
        for (cell, &source) in signal.sources.iter().enumerate() {
            let pixels = &mut line[source.left_edge() + cell * CELL_DOTS..][..CELL_DOTS];
            match self {
                _ if composite => paint_ntsc(signal, cell, source, pixels),
                Self::Rgb => paint_rgb(signal, cell, pixels),
                _ => paint_dots(signal.dots[cell], self.phosphor().unwrap_or(WHITE), pixels),
            }
        }
        // The fringe of a line that ends early.
        let last = signal.sources[CELLS - 1];
        if composite {
            paint_ntsc(signal, CELLS, last, &mut line[last.left_edge() + WIDTH..]);
        }
    }

    pub(super) fn paint_colours(self, colours: &[Colour; WIDTH], line: &mut [u32]) {
        line[..MARGIN].fill(0);
        for (pixel, colour) in line[MARGIN..].iter_mut().zip(colours) {
            *pixel = match self.phosphor() {
                Some(phosphor) => colour.shade_of(phosphor),
                None => colour.rgb(),
            };
        }
    }
}

impl fmt::Display for Monitor {
    /// The name on the command line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ntsc => "ntsc",
            Self::Rgb => "rgb",
            Self::White => "white",
            Self::Green => "green",
            Self::Amber => "amber",
        })
    }
}

fn paint_dots(dots: u16, ink: u32, pixels: &mut [u32]) {
    for (dot, pixel) in pixels.iter_mut().enumerate() {
        *pixel = if dots & 1 << dot == 0 { 0 } else { ink };
    }
}

fn paint_ntsc(signal: &Signal, cell: usize, source: Source, pixels: &mut [u32]) {
    let table = &*NTSC;
    let dots = signal.around(cell, REACH) as usize;
    let first = source.phase(cell * CELL_DOTS);
    for (dot, pixel) in pixels.iter_mut().enumerate() {
        let patterns = &table[(first + dot) % 4];
        *pixel = patterns[(dots >> dot) % patterns.len()];
    }
}

fn paint_rgb(signal: &Signal, cell: usize, pixels: &mut [u32]) {
    let source = signal.sources[cell];
    let left = cell * CELL_DOTS;
    let dots = signal.around(cell, REACH);
    // The colour of the four dots that start `offset` into `dots`.
    let colour_at = |offset: usize| {
        Colour::from_dots(dots >> offset, source.phase(left + 4 + offset - REACH)).rgb()
    };
    match source {
        Source::Text | Source::DoubleText => paint_dots(signal.dots[cell], WHITE, pixels),
        Source::LoRes | Source::DoubleLoRes => {
            let (first, second) = pixels.split_at_mut(CELL_DOTS / 2);
            first.fill(colour_at(REACH));
            second.fill(colour_at(REACH + CELL_DOTS / 2));
        }
        Source::DoubleHiRes => {
            for (dot, pixel) in pixels.iter_mut().enumerate() {
                *pixel = colour_at(REACH + dot - (left + dot) % 4);
            }
        }
        Source::HiRes | Source::DelayedHiRes => {
            let delay = usize::from(source == Source::DelayedHiRes);
            for (index, pair) in pixels.chunks_mut(2).enumerate() {
                // A pixel's second dot holds its bit, delayed or not.
                let lit = |step: usize| dots >> (REACH - 1 + 2 * (index + step)) & 1 == 1;
                let hue = |x: usize| Colour::from_dots(0b11, (x + delay) % 4);
                let colour = match (lit(0), lit(1), lit(2)) {
                    (false, true, false) => hue(left + 2 * index),
                    (true, false, true) => hue(left + 2 * index + 2),
                    (_, true, _) => Colour::WHITE,
                    (_, false, _) => Colour::BLACK,
                };
                pair.fill(colour.rgb());
            }
        }
    }
}
