//! An Apple's keyboard and text screen, on a [`Terminal`].

use std::collections::{HashSet, VecDeque};
use std::io::{self, BufWriter, Write};

use super::Stop;
use super::io::{Input, Terminal, Wait};

const RETURN: u8 = b'\r';
const BACKSPACE: u8 = 0x08;
const CANCEL_LINE: u8 = 0x18;
const DELETE: u8 = 0x7F;
/// A program that polls this often, printing nothing, after the input has ended is only waiting.
const MAX_POLLS_PAST_END: u32 = 1_000_000;

#[derive(Clone, Copy)]
pub enum Extent {
    Line,
    Screen,
}

pub struct Console<'a> {
    output: BufWriter<&'a mut dyn Terminal>,
    /// Whether the output is a terminal, which takes ANSI sequences.
    is_screen: bool,
    /// The sequence that undoes those sent.
    restore: Vec<&'static str>,
    has_input_ended: bool,
    typed: VecDeque<u8>,
    follows_return: bool,
    has_read_past_end: bool,
    polls_past_end: u32,
    /// The left and top of the text window.
    corner: (u8, u8),
    warnings: HashSet<String>,
}

impl<'a> Console<'a> {
    pub fn new(terminal: &'a mut dyn Terminal) -> Self {
        Self {
            is_screen: terminal.is_screen(),
            output: BufWriter::new(terminal),
            restore: Vec::new(),
            has_input_ended: false,
            typed: VecDeque::new(),
            follows_return: false,
            has_read_past_end: false,
            polls_past_end: 0,
            corner: (0, 0),
            warnings: HashSet::new(),
        }
    }

    pub(super) fn terminal(&mut self) -> &mut dyn Terminal {
        *self.output.get_mut()
    }

    /// Tells the user, once, of something that works here and would not on an Apple.
    pub(super) fn warn(&mut self, text: &str) {
        if self.warnings.insert(text.to_owned()) {
            self.terminal().report(&format!("warning: {text}"));
        }
    }

    /// Prints Apple text: the high bit is ignored and Return ends a line.
    pub(super) fn print(&mut self, text: &[u8]) -> io::Result<()> {
        self.polls_past_end = 0;
        for byte in text.iter().map(|byte| byte & 0x7F) {
            self.output
                .write_all(&[if byte == RETURN { b'\n' } else { byte }])?;
        }
        if self.is_screen {
            self.output.flush()
        } else {
            Ok(())
        }
    }

    /// Sends an ANSI sequence, if there is a terminal to obey it.
    fn command(&mut self, sequence: &str, undo: Option<&'static str>) -> io::Result<()> {
        if !self.is_screen {
            return Ok(());
        }
        self.restore
            .extend(undo.filter(|undo| !self.restore.contains(undo)));
        self.print(sequence.as_bytes())
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.move_to(0, 0)?;
        self.erase(Extent::Screen)
    }

    /// Clears from the cursor on.
    pub(super) fn erase(&mut self, to_end_of: Extent) -> io::Result<()> {
        match to_end_of {
            Extent::Line => self.command("\x1B[K", None),
            Extent::Screen => self.command("\x1B[J", None),
        }
    }

    pub(super) fn move_to(&mut self, x: u8, y: u8) -> io::Result<()> {
        let from_one = |corner: u8, offset: u8| u16::from(corner) + u16::from(offset) + 1;
        self.command(
            &format!(
                "\x1B[{};{}H",
                from_one(self.corner.1, y),
                from_one(self.corner.0, x)
            ),
            None,
        )
    }

    /// Moves the corner that positions count from, and puts the cursor there.
    pub(super) fn set_window(&mut self, left: u8, top: u8) -> io::Result<()> {
        self.corner = (left, top);
        self.move_to(0, 0)
    }

    /// Chooses normal, inverse or flashing text by the monitor's mask.
    pub(super) fn set_style(&mut self, mask: u8) -> io::Result<()> {
        let sequence = match mask {
            0x3F => "\x1B[0;7m",
            0x7F => "\x1B[0;5;7m",
            _ => "\x1B[0m",
        };
        self.command(sequence, Some("\x1B[0m"))
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.output.write_all(self.restore.concat().as_bytes())?;
        self.output.flush()
    }

    /// The key that is waiting, without taking it.
    pub(super) fn poll(&mut self) -> Result<Option<u8>, Stop> {
        self.fill(Wait::No)?;
        if self.typed.is_empty() && self.has_input_ended {
            self.polls_past_end += 1;
            if self.polls_past_end == MAX_POLLS_PAST_END {
                return Err(Stop::Quit);
            }
        }
        Ok(self.typed.front().copied())
    }

    /// Waits for a key. The end of the input reads as one Return, and after that ends the program.
    pub(super) fn key(&mut self) -> Result<u8, Stop> {
        self.fill(Wait::ForKey)?;
        match self.typed.pop_front() {
            Some(key) => Ok(key),
            None if std::mem::replace(&mut self.has_read_past_end, true) => Err(Stop::Quit),
            None => Ok(RETURN),
        }
    }

    pub(super) fn line(&mut self) -> Result<Vec<u8>, Stop> {
        self.fill(Wait::ForLine)?;
        let mut line = Vec::new();
        loop {
            match self.key()? {
                RETURN => return Ok(line),
                BACKSPACE | DELETE => _ = line.pop(),
                CANCEL_LINE => line.clear(),
                key => line.push(key),
            }
        }
    }

    fn fill(&mut self, wait: Wait) -> Result<(), Stop> {
        while self.typed.is_empty() {
            self.output.flush()?;
            if self.has_input_ended {
                break;
            }
            match self.terminal().input(wait)? {
                Input::Pending => {}
                Input::Text(text) => self.queue(&text),
                Input::Key(key) => self.typed.push_back(key),
                Input::Interrupt => return Err(Stop::Quit),
                Input::Ended => self.has_input_ended = true,
            }
            if wait == Wait::No {
                break;
            }
        }
        Ok(())
    }

    fn queue(&mut self, text: &[u8]) {
        for &byte in text {
            // CR, LF and CR LF are each one Return.
            if !(std::mem::replace(&mut self.follows_return, byte == RETURN) && byte == b'\n') {
                self.typed
                    .push_back(if byte == b'\n' { RETURN } else { byte & 0x7F });
            }
        }
    }
}
