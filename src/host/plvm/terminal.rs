//! The process's standard streams, each of which may be a terminal or not.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;

use crate::plvm::io::{Input, Terminal, Wait};

const RETURN: u8 = b'\r';
const CONTROL_C: u8 = 3;
/// How long the first poll of a pipe gives its writer.
const FIRST_POLL: Duration = Duration::from_millis(200);

pub struct StandardStreams {
    keyboard: Keyboard,
}

enum Keyboard {
    Terminal,
    /// Opened at first use, so that a program that reads nothing takes nothing from it.
    Stream(Option<Stream>),
}

impl StandardStreams {
    pub fn new() -> Self {
        let keyboard = if io::stdin().is_terminal() {
            Keyboard::Terminal
        } else {
            Keyboard::Stream(None)
        };
        Self { keyboard }
    }
}

impl Write for StandardStreams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

impl Terminal for StandardStreams {
    fn is_screen(&self) -> bool {
        io::stdout().is_terminal()
    }

    fn input(&mut self, wait: Wait) -> io::Result<Input> {
        Ok(match &mut self.keyboard {
            Keyboard::Stream(stream) => stream.get_or_insert_with(Stream::open).input(wait),
            // The terminal itself echoes and edits a line.
            Keyboard::Terminal if wait == Wait::ForLine => {
                let mut line = String::new();
                match io::stdin().read_line(&mut line)? {
                    0 => Input::Ended,
                    _ => Input::Text(line.into_bytes()),
                }
            }
            Keyboard::Terminal => match terminal_key(wait)? {
                None => Input::Pending,
                Some(CONTROL_C) => Input::Interrupt,
                Some(key) => Input::Key(key),
            },
        })
    }

    fn report(&mut self, line: &str) {
        eprintln!("{line}");
    }
}

/// Standard input, read by a thread so that polling never blocks.
struct Stream {
    chunks: Receiver<Vec<u8>>,
    poll_timeout: Duration,
}

impl Stream {
    fn open() -> Self {
        let (sender, chunks) = mpsc::sync_channel(1);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = io::stdin().read(&mut buffer) {
                if sender.send(buffer[..length].to_vec()).is_err() {
                    break;
                }
            }
        });
        Self {
            chunks,
            poll_timeout: FIRST_POLL,
        }
    }

    fn input(&mut self, wait: Wait) -> Input {
        let timeout = match wait {
            Wait::No => self.poll_timeout,
            Wait::ForKey | Wait::ForLine => Duration::MAX,
        };
        match self.chunks.recv_timeout(timeout) {
            Ok(bytes) => {
                self.poll_timeout = FIRST_POLL;
                Input::Text(bytes)
            }
            Err(RecvTimeoutError::Timeout) => {
                self.poll_timeout = Duration::ZERO;
                Input::Pending
            }
            Err(RecvTimeoutError::Disconnected) => Input::Ended,
        }
    }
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
