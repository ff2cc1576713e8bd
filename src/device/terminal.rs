//! The Apple 1's terminal: 40 by 24 characters that the processor can add to but not read.
//!
//! The screen lives in shift registers that go round once a frame, so a character has to wait
//! until the cursor's place comes by.

use super::ram::Ram;
use super::stored::stored_fields;
use crate::video::beam::CYCLES_PER_FRAME;

pub const COLUMNS: usize = 40;
pub const ROWS: usize = 24;
const RETURN: u8 = b'\r';

/// The characters on show, as ASCII.
#[derive(Clone, Debug)]
pub struct Screen {
    cells: Ram<{ COLUMNS * ROWS }>,
    cursor: usize,
}

impl Default for Screen {
    fn default() -> Self {
        let mut cells = Ram::default();
        cells.fill(b' ');
        Self { cells, cursor: 0 }
    }
}

impl Screen {
    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.chunks(COLUMNS)
    }

    /// The cursor's row and column.
    pub fn cursor(&self) -> (usize, usize) {
        (self.cursor / COLUMNS, self.cursor % COLUMNS)
    }

    fn put(&mut self, character: u8) {
        let at = self.cursor.min(self.cells.len() - 1);
        self.cursor = if character == RETURN {
            (at + 1).next_multiple_of(COLUMNS)
        } else {
            self.cells[at] = character;
            at + 1
        };
        if self.cursor == self.cells.len() {
            self.cursor -= COLUMNS;
            self.cells.rotate_left(COLUMNS);
            self.cells[self.cursor..].fill(b' ');
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Terminal {
    screen: Screen,
    /// The last character sent, which another replaces if it comes before `ready_at`.
    latest: Option<u8>,
    ready_at: u64,
}

impl Terminal {
    pub fn is_busy(&self, now: u64) -> bool {
        now < self.ready_at
    }

    /// Offers a seven-bit code, and returns what the terminal makes of it: lower case shows as
    /// upper, and Return is the only control character.
    pub fn send(&mut self, code: u8, now: u64) -> Option<u8> {
        if !self.is_busy(now) {
            self.screen = self.screen();
            self.ready_at = (now + 1).next_multiple_of(CYCLES_PER_FRAME);
        }
        self.latest = match code {
            RETURN | b' '..=b'_' => Some(code),
            b'`'..=0x7F => Some(code - 0x20),
            _ => None,
        };
        self.latest
    }

    /// The screen once the last character has gone in.
    pub fn screen(&self) -> Screen {
        let mut screen = self.screen.clone();
        if let Some(character) = self.latest {
            screen.put(character);
        }
        screen
    }

    /// The Clear Screen key.
    pub fn clear(&mut self) {
        (self.screen, self.latest) = (Screen::default(), None);
    }
}

stored_fields!(Terminal, |terminal| {
    "cells" => terminal.screen.cells[..],
    "cursor" => terminal.screen.cursor,
    "latest" => terminal.latest,
    "ready_at" => terminal.ready_at,
} valid if terminal.screen.cursor < COLUMNS * ROWS);

#[cfg(test)]
mod tests {
    use super::*;

    fn show(text: &str) -> Vec<String> {
        let mut terminal = Terminal::default();
        for (frame, code) in (0..).zip(text.bytes()) {
            terminal.send(code, frame * CYCLES_PER_FRAME);
        }
        let text = |row| String::from_utf8_lossy(row).trim_end().to_owned();
        terminal.screen().rows().map(text).collect()
    }

    #[test]
    fn lower_case_folds_and_control_characters_vanish() {
        assert_eq!(show("a\x08{\n\r\r\x7F")[..3], ["A[", "", "_"]);
    }

    #[test]
    fn a_full_row_wraps_and_the_last_row_scrolls() {
        let rows = show(&format!("A{}{}C", "\r".repeat(23), "B".repeat(40)));
        assert_eq!((&*rows[0], rows[22].len(), &*rows[23]), ("", 40, "C"));
    }

    #[test]
    fn it_is_busy_until_the_next_frame_and_keeps_only_the_last_character() {
        let mut terminal = Terminal::default();
        terminal.send(b'A', 100);
        terminal.send(b'B', 200);
        assert!(terminal.is_busy(CYCLES_PER_FRAME - 1));
        assert!(!terminal.is_busy(CYCLES_PER_FRAME));
        assert_eq!(terminal.screen().cells[..2], *b"B ");
    }
}
