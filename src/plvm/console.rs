//! The keyboard and screen: a terminal, or plain streams.

use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;

use super::Stop;

const RETURN: u8 = b'\r';
const CONTROL_C: u8 = 3;
/// A program that polls this often, printing nothing, after the input has ended is only waiting.
const HOPELESS_POLLS: u32 = 1_000_000;
/// How long the first poll of a pipe gives its writer.
const FIRST_POLL: Duration = Duration::from_millis(200);

enum Keyboard {
    Terminal,
    /// Read by a thread, from first use, so that polling never blocks.
    Unopened(Box<dyn Read + Send>),
    Stream {
        chunks: Receiver<Vec<u8>>,
        patience: Duration,
    },
    Ended,
}

pub struct Console<'a> {
    output: BufWriter<Box<dyn Write + 'a>>,
    /// Whether the output is a terminal, which takes ANSI sequences.
    is_screen: bool,
    /// The sequence that undoes those sent.
    restore: Vec<&'static str>,
    keyboard: Keyboard,
    typed: VecDeque<u8>,
    follows_return: bool,
    has_read_past_end: bool,
    polls_past_end: u32,
    /// The left and top of the text window.
    corner: (u8, u8),
}

impl<'a> Console<'a> {
    pub fn new(input: impl Read + Send + 'static, output: impl Write + 'a) -> Self {
        Self {
            output: BufWriter::new(Box::new(output)),
            is_screen: false,
            restore: Vec::new(),
            keyboard: Keyboard::Unopened(Box::new(input)),
            typed: VecDeque::new(),
            follows_return: false,
            has_read_past_end: false,
            polls_past_end: 0,
            corner: (0, 0),
        }
    }

    /// The process's standard input and output.
    pub fn standard() -> Self {
        let mut console = Self::new(io::stdin(), io::stdout());
        console.is_screen = io::stdout().is_terminal();
        if io::stdin().is_terminal() {
            console.keyboard = Keyboard::Terminal;
        }
        console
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
        self.command("\x1B[J", None)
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
        if self.typed.is_empty() && matches!(self.keyboard, Keyboard::Ended) {
            self.polls_past_end += 1;
            if self.polls_past_end == HOPELESS_POLLS {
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
                key => line.push(key),
            }
        }
    }

    fn fill(&mut self, wait: Wait) -> Result<(), Stop> {
        while self.typed.is_empty() {
            self.output.flush()?;
            let bytes = match std::mem::replace(&mut self.keyboard, Keyboard::Ended) {
                Keyboard::Ended => break,
                Keyboard::Unopened(input) => {
                    self.keyboard = Keyboard::Stream {
                        chunks: read_in_background(input),
                        patience: FIRST_POLL,
                    };
                    continue;
                }
                Keyboard::Stream { chunks, patience } => {
                    let (bytes, patience) = match chunks.recv_timeout(if wait == Wait::No {
                        patience
                    } else {
                        Duration::MAX
                    }) {
                        Ok(bytes) => (bytes, FIRST_POLL),
                        Err(RecvTimeoutError::Timeout) => (Vec::new(), Duration::ZERO),
                        Err(RecvTimeoutError::Disconnected) => break,
                    };
                    self.keyboard = Keyboard::Stream { chunks, patience };
                    bytes
                }
                // The terminal itself echoes and edits a line.
                Keyboard::Terminal if wait == Wait::ForLine => {
                    let mut line = String::new();
                    if io::stdin().read_line(&mut line)? > 0 {
                        self.keyboard = Keyboard::Terminal;
                    }
                    line.into_bytes()
                }
                Keyboard::Terminal => {
                    self.keyboard = Keyboard::Terminal;
                    match terminal_key(wait)? {
                        Some(CONTROL_C) => return Err(Stop::Quit),
                        key => self.typed.extend(key),
                    }
                    Vec::new()
                }
            };
            for byte in bytes {
                // CR, LF and CR LF are each one Return.
                if !(std::mem::replace(&mut self.follows_return, byte == RETURN) && byte == b'\n') {
                    self.typed
                        .push_back(if byte == b'\n' { RETURN } else { byte & 0x7F });
                }
            }
            if wait == Wait::No {
                break;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wait {
    No,
    ForKey,
    ForLine,
}

fn read_in_background(mut input: Box<dyn Read + Send>) -> Receiver<Vec<u8>> {
    let (sender, chunks) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(length @ 1..) = input.read(&mut buffer) {
            if sender.send(buffer[..length].to_vec()).is_err() {
                break;
            }
        }
    });
    chunks
}

/// One key from the terminal, unechoed, with the Apple's code.
fn terminal_key(wait: Wait) -> io::Result<Option<u8>> {
    terminal::enable_raw_mode()?;
    let is_ready = if wait == Wait::No {
        event::poll(Duration::from_millis(1))
    } else {
        Ok(true)
    };
    let event = is_ready.and_then(|is_ready| is_ready.then(event::read).transpose());
    terminal::disable_raw_mode()?;
    let Some(KeyEvent {
        code, modifiers, ..
    }) = event?.as_ref().and_then(Event::as_key_press_event)
    else {
        return Ok(None);
    };
    Ok(match code {
        KeyCode::Char(key) if key.is_ascii() && modifiers.contains(KeyModifiers::CONTROL) => {
            Some(key as u8 & 0x1F)
        }
        KeyCode::Char(key) if key.is_ascii() => Some(key as u8),
        KeyCode::Left => Some(0x08),
        KeyCode::Tab => Some(0x09),
        KeyCode::Down => Some(0x0A),
        KeyCode::Up => Some(0x0B),
        KeyCode::Enter => Some(RETURN),
        KeyCode::Right => Some(0x15),
        KeyCode::Esc => Some(0x1B),
        KeyCode::Backspace | KeyCode::Delete => Some(0x7F),
        _ => None,
    })
}
