//! A picture as the screen memory that looks most like it on a colour monitor.
//!
//! A dot's colour depends on its neighbours, so each line is chosen whole: a Viterbi search over the
//! last few dots, in which each path carries its own error to the right. What is left goes to the
//! line below, as in Floyd-Steinberg dithering.

use image::imageops::{self, FilterType};
use image::{ImageFormat, RgbImage};

use super::colour::{NTSC, REACH};
use super::signal::Source;
use super::{HEIGHT, WIDTH};

const PAGE_SIZE: usize = 0x2000;
const BITS_PER_BYTE: usize = 7;
/// The dots before the newest that still affect a pixel.
const HISTORY: usize = 2 * REACH;
/// Those, and whether the byte is delayed.
const STATES: usize = 2 << HISTORY;
/// How much an error in red, green and blue shows.
const WEIGHTS: Rgb = [0.3, 0.55, 0.15];
/// The shares of an error that go to the right, and to the three pixels below. A little is dropped,
/// or a colour that the machine lacks would smear.
const TO_THE_RIGHT: f32 = 0.4;
const BELOW: [f32; 3] = [0.17, 0.28, 0.06];

type Rgb = [f32; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureMode {
    /// 8K, as at $2000.
    HiRes,
    /// 16K: the auxiliary bank's page, then the main one's.
    DoubleHiRes,
}

impl PictureMode {
    fn dots_per_bit(self) -> usize {
        match self {
            Self::HiRes => 2,
            Self::DoubleHiRes => 1,
        }
    }

    fn phase(self, x: usize) -> usize {
        match self {
            Self::HiRes => Source::HiRes.phase(x),
            Self::DoubleHiRes => Source::DoubleHiRes.phase(x),
        }
    }
}

/// Screen memory for a PNG file, which is scaled to fit. With no `mode`, a picture of 560 or 140 by
/// 192 is taken for double hi-res.
pub fn screen_memory(
    png: &[u8],
    mode: Option<PictureMode>,
) -> image::ImageResult<(PictureMode, Vec<u8>)> {
    let mut picture = image::load_from_memory_with_format(png, ImageFormat::Png)?.into_rgba8();
    for pixel in picture.pixels_mut() {
        let alpha = u16::from(pixel.0[3]);
        pixel.0 = pixel.0.map(|level| (u16::from(level) * alpha / 255) as u8);
    }
    let picture = image::DynamicImage::from(picture).into_rgb8();
    let mode = mode.unwrap_or(match picture.dimensions() {
        (560 | 140, 192) => PictureMode::DoubleHiRes,
        _ => PictureMode::HiRes,
    });
    Ok((mode, dither(&fitted(&picture), mode)))
}

/// One pixel for each dot of the screen, with black bars if the shapes differ.
fn fitted(picture: &RgbImage) -> RgbImage {
    let (full_width, full_height) = (WIDTH as u32, HEIGHT as u32);
    let (width, height) = picture.dimensions();
    if matches!((width, height), (140 | 280 | 560, 192) | (560, 384)) {
        return imageops::resize(picture, full_width, full_height, FilterType::Nearest);
    }
    // A dot is half as wide as a line is high.
    let scale = f64::min(
        WIDTH as f64 / 2.0 / f64::from(width),
        HEIGHT as f64 / f64::from(height),
    );
    let size = |length: u32, dots: f64| (f64::from(length) * scale * dots).round().max(1.0) as u32;
    let (width, height) = (size(width, 2.0), size(height, 1.0));
    let scaled = imageops::resize(picture, width, height, FilterType::Triangle);
    let mut screen = RgbImage::new(full_width, full_height);
    let (left, top) = ((full_width - width) / 2, (full_height - height) / 2);
    imageops::replace(&mut screen, &scaled, left.into(), top.into());
    screen
}

fn dither(picture: &RgbImage, mode: PictureMode) -> Vec<u8> {
    let pages = 2 / mode.dots_per_bit();
    let mut memory = vec![0; pages * PAGE_SIZE];
    let mut from_above = vec![[0.0; 3]; WIDTH + 2];
    for (y, row) in picture.rows().enumerate() {
        let wanted = row.zip(&from_above[1..]);
        let wanted: Vec<Rgb> = wanted
            .map(|(pixel, error)| add(pixel.0.map(f32::from), *error, 1.0))
            .collect();
        let line = Line {
            mode,
            wanted: &wanted,
        };
        from_above = vec![[0.0; 3]; WIDTH + 2];
        let start = y % 8 * 0x400 + y / 8 % 8 * 0x80 + y / 64 * 40;
        let mut path = Path::default();
        for (step, choice) in line.best_choices().into_iter().enumerate() {
            path = line.extend(path, step, choice, |x, error| {
                for (below, share) in from_above[x..].iter_mut().zip(BELOW) {
                    *below = add(*below, error, share);
                }
            });
            let byte = step / BITS_PER_BYTE;
            memory[byte % pages * PAGE_SIZE + start + byte / pages] |= u8::from(choice.is_lit)
                << (step % BITS_PER_BYTE)
                | u8::from(choice.is_delayed) << BITS_PER_BYTE;
        }
    }
    memory
}

fn add(colour: Rgb, error: Rgb, share: f32) -> Rgb {
    std::array::from_fn(|channel| colour[channel] + error[channel] * share)
}

/// One bit of screen memory, with the top bit of its byte.
#[derive(Clone, Copy, Default)]
struct Choice {
    is_lit: bool,
    is_delayed: bool,
}

/// A line so far.
#[derive(Clone, Copy, Default)]
struct Path {
    /// The last dots, the newest in the highest bit.
    history: usize,
    is_delayed: bool,
    cost: f32,
    error: Rgb,
}

struct Line<'a> {
    mode: PictureMode,
    wanted: &'a [Rgb],
}

impl Line<'_> {
    /// Adds bit number `step`, and tells `note` the error of each pixel that this settles.
    fn extend(
        &self,
        mut path: Path,
        step: usize,
        choice: Choice,
        mut note: impl FnMut(usize, Rgb),
    ) -> Path {
        let count = self.mode.dots_per_bit();
        for dot in step * count..(step + 1) * count {
            // A delayed bit starts a dot late, while the one before it lingers.
            let lingers = choice.is_delayed && dot.is_multiple_of(count);
            let level = if lingers {
                path.history >> (HISTORY - 1)
            } else {
                choice.is_lit.into()
            };
            let window = path.history | level << HISTORY;
            path.history = window >> 1;
            let Some(x) = dot.checked_sub(REACH).filter(|&x| x < WIDTH) else {
                continue;
            };
            let [_, shown @ ..] = NTSC[self.mode.phase(x)][window].to_be_bytes();
            let wanted =
                add(self.wanted[x], path.error, TO_THE_RIGHT).map(|level| level.clamp(0.0, 255.0));
            path.error = add(wanted, shown.map(f32::from), -1.0);
            path.cost += path
                .error
                .iter()
                .zip(WEIGHTS)
                .map(|(error, weight)| error * error * weight)
                .sum::<f32>();
            note(x, path.error);
        }
        Path {
            is_delayed: choice.is_delayed,
            ..path
        }
    }

    fn best_choices(&self) -> Vec<Choice> {
        let mut paths = [None; STATES];
        paths[0] = Some(Path::default());
        // For each step and state: the state before, and the choice that led from it.
        let mut links = vec![[(0, Choice::default()); STATES]; WIDTH / self.mode.dots_per_bit()];
        for (step, links) in links.iter_mut().enumerate() {
            let may_switch = self.mode == PictureMode::HiRes && step.is_multiple_of(BITS_PER_BYTE);
            let mut next: [Option<Path>; STATES] = [None; STATES];
            for (before, path) in paths.iter().enumerate() {
                let Some(path) = *path else {
                    continue;
                };
                let delays = [false, true]
                    .into_iter()
                    .filter(|&delay| may_switch || delay == path.is_delayed);
                for choice in delays.flat_map(|is_delayed| {
                    [false, true].map(|is_lit| Choice { is_lit, is_delayed })
                }) {
                    let longer = self.extend(path, step, choice, |_, _| {});
                    let state = longer.history | usize::from(longer.is_delayed) << HISTORY;
                    if next[state].is_none_or(|rival| longer.cost < rival.cost) {
                        (next[state], links[state]) = (Some(longer), (before as u8, choice));
                    }
                }
            }
            paths = next;
        }
        // The last pixels are settled by the dark dots beyond the edge.
        let finish = |path, step| self.extend(path, step, Choice::default(), |_, _| {});
        let paths = paths.map(|path| Some((links.len()..links.len() + REACH).fold(path?, finish)));
        let cost = |state: &usize| paths[*state].map_or(f32::INFINITY, |path| path.cost);
        let mut state = (0..STATES)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(0);
        let follow = |links: &[(u8, Choice); STATES]| {
            let (before, choice) = links[state];
            state = before.into();
            choice
        };
        let mut choices: Vec<_> = links.iter().rev().map(follow).collect();
        choices.reverse();
        choices
    }
}
