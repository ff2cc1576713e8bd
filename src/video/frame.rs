//! The picture on the monitor.

use std::ops::Range;

use image::ImageEncoder;
use image::codecs::png::PngEncoder;

use super::{Colour, FRAME_WIDTH, HEIGHT, MARGIN, Monitor, Signal, WIDTH};

/// What a line was last painted from.
#[derive(Clone)]
enum Painted {
    Nothing,
    Signal(Signal),
    Colours(Box<[Colour; WIDTH]>),
}

/// 567 by 192 pixels. Keep one and draw into it again: unchanged lines cost only a comparison.
#[derive(Clone)]
pub struct Frame {
    monitor: Monitor,
    pixels: Vec<u32>,
    painted: Vec<Painted>,
    changed: bool,
}

impl Frame {
    /// A black picture.
    pub fn new(monitor: Monitor) -> Self {
        Self {
            monitor,
            pixels: vec![0; FRAME_WIDTH * HEIGHT],
            painted: vec![Painted::Nothing; HEIGHT],
            changed: true,
        }
    }

    /// The monitor that lines are drawn for.
    pub fn monitor(&self) -> Monitor {
        self.monitor
    }

    /// Takes effect as each line is next drawn.
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.monitor = monitor;
        self.painted.fill(Painted::Nothing);
    }

    /// Rows from the top, as `0x00RRGGBB`.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    /// Whether any line has been repainted since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Draws line `y` from on-or-off dots.
    pub fn draw_signal(&mut self, y: usize, signal: &Signal) {
        if !matches!(&self.painted[y], Painted::Signal(old) if old == signal) {
            self.monitor
                .paint_signal(signal, &mut self.pixels[y * FRAME_WIDTH..][..FRAME_WIDTH]);
            self.painted[y] = Painted::Signal(*signal);
            self.changed = true;
        }
    }

    /// Draws line `y` for a machine that gives each dot a colour of its own.
    pub fn draw_colours(&mut self, y: usize, colours: &[Colour; WIDTH]) {
        if !matches!(&self.painted[y], Painted::Colours(old) if **old == *colours) {
            self.monitor
                .paint_colours(colours, &mut self.pixels[y * FRAME_WIDTH..][..FRAME_WIDTH]);
            self.painted[y] = Painted::Colours(Box::new(*colours));
            self.changed = true;
        }
    }

    /// The columns to keep in a picture: the margin only if a dot is lit there.
    pub(super) fn used_columns(&self) -> Range<usize> {
        let in_margin =
            |line: &Painted| matches!(line, Painted::Signal(signal) if signal.lights_margin());
        match self.painted.iter().any(in_margin) {
            true => 0..FRAME_WIDTH,
            false => MARGIN..FRAME_WIDTH,
        }
    }

    /// A PNG file with each line twice, since dots are tall and thin.
    pub fn to_png(&self) -> Vec<u8> {
        let columns = self.used_columns();
        let rgb: Vec<u8> = self
            .pixels
            .chunks(FRAME_WIDTH)
            .map(|line| &line[columns.clone()])
            .flat_map(|line| line.iter().chain(line))
            .flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(1))
            .collect();
        let mut png = Vec::new();
        PngEncoder::new(&mut png)
            .write_image(
                &rgb,
                columns.len() as u32,
                2 * HEIGHT as u32,
                image::ExtendedColorType::Rgb8,
            )
            .expect("the size is right, and writing to memory cannot fail");
        png
    }
}
