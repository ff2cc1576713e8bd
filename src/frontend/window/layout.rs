//! Puts together what the window shows: the picture, the status line, messages and the help.

use super::bindings;
use super::canvas::{Area, Canvas};
use super::scale;

/// Gives the picture exactly three rows a line.
pub const INITIAL_SIZE: (usize, usize) = (800, 632);

const MARGIN: usize = 16;
const STATUS_HEIGHT: usize = 24;
const LINE_GAP: usize = 4;
/// The lettering grows by one step for each of these that fits the window.
const SIZE_PER_SCALE: (usize, usize) = (640, 500);

const PANEL: u32 = 0x20_22_28;
const DIM: u32 = 0xB4_B8_C0;
const BRIGHT: u32 = 0xFF_FF_FF;
const ACCENT: u32 = 0xFF_D0_60;

/// A drive's lamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lamp {
    Empty,
    Idle,
    Busy,
}

impl Lamp {
    fn colour(self) -> u32 {
        match self {
            Self::Empty => 0x3C_3E_46,
            Self::Idle => 0x3C_8C_50,
            Self::Busy => 0xFF_40_30,
        }
    }
}

/// Everything but the picture. The window is redrawn only when one of the two changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overlay {
    pub size: (usize, usize),
    /// The machine and its speed.
    pub summary: String,
    /// A label for each card, with its drives' lamps.
    pub drives: Vec<(String, Vec<Lamp>)>,
    pub message: String,
    pub help: bool,
}

impl Overlay {
    /// The largest 4:3 area above the status line.
    pub fn picture_area(&self) -> Area {
        let (across, down) = (self.size.0, self.status_area().top);
        let room = |length: usize| length.saturating_sub(2 * MARGIN);
        let height = room(down).min(room(across) * 3 / 4);
        let width = height * 4 / 3;
        Area {
            left: (across - width) / 2,
            top: (down - height) / 2,
            width,
            height,
        }
    }

    /// Draws the whole window.
    pub fn draw(&self, picture: &[u32], canvas: &mut Canvas) {
        canvas.clear(self.size);
        scale::stretch(picture, canvas, self.picture_area());
        let message_fitted = self.draw_status(canvas);
        if !message_fitted {
            self.draw_long_message(canvas);
        }
        if self.help {
            self.draw_help(canvas);
        }
    }

    fn scale(&self) -> usize {
        (self.size.0 / SIZE_PER_SCALE.0)
            .min(self.size.1 / SIZE_PER_SCALE.1)
            .max(1)
    }

    /// The room that a character takes, with the gap between lines.
    fn cell(&self) -> (usize, usize) {
        (
            Canvas::CHARACTER.0 * self.scale(),
            (Canvas::CHARACTER.1 + LINE_GAP) * self.scale(),
        )
    }

    fn status_area(&self) -> Area {
        let height = STATUS_HEIGHT * self.scale();
        Area {
            left: 0,
            top: self.size.1.saturating_sub(height),
            width: self.size.0,
            height,
        }
    }

    /// Returns whether there was room for the message.
    fn draw_status(&self, canvas: &mut Canvas) -> bool {
        let (area, scale, column) = (self.status_area(), self.scale(), self.cell().0);
        let top = area.top + (LINE_GAP + 1) * scale;
        canvas.fill(area, PANEL);
        canvas.text((column, top), scale, DIM, &self.summary);

        let mut left = (self.summary.len() + 3) * column;
        for (label, lamps) in &self.drives {
            canvas.text((left, top), scale, DIM, label);
            left += label.len() * column + column / 2;
            for lamp in lamps {
                let bulb = Area {
                    left,
                    top: top + 3 * scale,
                    width: column,
                    height: 8 * scale,
                };
                canvas.fill(bulb, lamp.colour());
                left += column + column / 2;
            }
            left += column;
        }

        let start_of = |text: &str| {
            let start = area.width.checked_sub((text.chars().count() + 1) * column);
            start.filter(|&start| start >= left && !text.is_empty() && !text.contains('\n'))
        };
        if let Some(start) = start_of(&self.message) {
            canvas.text((start, top), scale, ACCENT, &self.message);
            return true;
        }
        let hint = "F1 help";
        if let Some(start) = start_of(hint) {
            canvas.text((start, top), scale, DIM, hint);
        }
        self.message.is_empty()
    }

    /// A panel above the status line, for a compile error and the like.
    fn draw_long_message(&self, canvas: &mut Canvas) {
        let (column, row) = self.cell();
        let bottom = self.status_area().top;
        let mut lines = wrap(
            &self.message,
            (self.size.0 / column).saturating_sub(2).max(1),
        );
        lines.truncate(bottom / row * 2 / 3);
        let height = lines.len() * row + row / 2;
        let top = bottom.saturating_sub(height);
        canvas.fill(
            Area {
                left: 0,
                top,
                width: self.size.0,
                height,
            },
            PANEL,
        );
        for (index, line) in lines.iter().enumerate() {
            canvas.text(
                (column, top + row / 2 + index * row),
                self.scale(),
                ACCENT,
                line,
            );
        }
    }

    fn draw_help(&self, canvas: &mut Canvas) {
        let entries = bindings::help();
        let key_columns = entries.iter().map(|(key, _)| key.len()).max().unwrap_or(0) + 2;
        let effect_columns = entries
            .iter()
            .map(|(_, effect)| effect.len())
            .max()
            .unwrap_or(0);
        let (column, row) = self.cell();
        let room = self.status_area().top;
        // Lines close up in a low window.
        let row = row
            .min(room / (entries.len() + 2))
            .max(Canvas::CHARACTER.1 * self.scale());
        let (width, height) = (
            (key_columns + effect_columns + 6) * column,
            (entries.len() + 2) * row,
        );
        let (left, top) = (
            self.size.0.saturating_sub(width) / 2,
            room.saturating_sub(height) / 2,
        );
        canvas.fill(
            Area {
                left,
                top,
                width,
                height,
            },
            PANEL,
        );
        for (index, (key, effect)) in entries.iter().enumerate() {
            let top = top + (index + 1) * row;
            canvas.text((left + 3 * column, top), self.scale(), ACCENT, key);
            canvas.text(
                (left + (3 + key_columns) * column, top),
                self.scale(),
                BRIGHT,
                effect,
            );
        }
    }
}

/// Breaks lines at a space where it can, and anywhere where it must.
fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for mut line in text.lines() {
        while let Some((limit, _)) = line.char_indices().nth(columns) {
            let end = line[..limit].rfind(' ').map_or(limit, |space| space + 1);
            lines.push(line[..end].to_owned());
            line = &line[end..];
        }
        lines.push(line.to_owned());
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::video::{FRAME_WIDTH, HEIGHT};

    #[test]
    fn the_picture_is_centred_and_four_by_three() {
        let area = |size| {
            Overlay {
                size,
                ..Overlay::default()
            }
            .picture_area()
        };
        assert_eq!(
            area(INITIAL_SIZE),
            Area {
                left: 16,
                top: 16,
                width: 768,
                height: 3 * HEIGHT
            }
        );
        assert_eq!(
            area((2000, 632)),
            Area {
                left: 616,
                ..area(INITIAL_SIZE)
            }
        );
    }

    #[test]
    fn any_size_can_be_drawn() {
        let picture = vec![BRIGHT; FRAME_WIDTH * HEIGHT];
        let mut canvas = Canvas::default();
        for size in [
            (0, 0),
            (1, 1),
            (1, 900),
            (900, 1),
            (37, 61),
            (333, 222),
            (1921, 1081),
        ] {
            let overlay = Overlay {
                size,
                summary: "Apple IIe  1x".to_owned(),
                drives: vec![("S6".to_owned(), vec![Lamp::Busy, Lamp::Empty])],
                message: "é long message\n".repeat(100),
                help: true,
            };
            overlay.draw(&picture, &mut canvas);
            assert_eq!(canvas.pixels().len(), size.0 * size.1);
        }
    }

    #[test]
    fn long_lines_wrap() {
        assert_eq!(
            wrap("no room here\nabcdefghij", 8),
            ["no room ", "here", "abcdefgh", "ij"]
        );
    }
}
