//! Passes requests to the debugger, collects the text of its answers, and remembers where commands
//! with no argument go on from.

use anyhow::{Result, anyhow};

use super::arguments;
use super::print::{self, Style};
use crate::debugger::reply::{Event, Reply};
use crate::debugger::request::{Address, Request, Reverse, SourceRange, Step};
use crate::debugger::{Debugger, Error};
use crate::session::Session;
use crate::trace::map::Line;

const LISTED_LINES: usize = 10;

pub struct Interpreter<'a> {
    pub debugger: &'a mut Debugger,
    /// What an empty line means.
    pub repeat: &'static str,
    pub has_quit: bool,
    /// Where a bare `list` goes on.
    next_line: Option<Line>,
    /// Where a bare `x` goes on, and with what letters.
    next_address: Option<(u16, String)>,
    output: String,
    /// Whether the guest has left a line unfinished.
    is_mid_line: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(debugger: &'a mut Debugger) -> Self {
        Self {
            debugger,
            repeat: "",
            has_quit: false,
            next_line: None,
            next_address: None,
            output: String::new(),
            is_mid_line: false,
        }
    }

    /// What the guest and the debugger have printed since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    pub fn write_rows(&mut self, rows: impl IntoIterator<Item = String>) {
        for row in rows {
            if std::mem::take(&mut self.is_mid_line) {
                self.output.push('\n');
            }
            self.output += &row;
            self.output.push('\n');
        }
    }

    pub fn report(&mut self, event: Event) {
        let rows = match event {
            Event::Output(text) => {
                self.is_mid_line = !text.ends_with('\n');
                self.output += &text;
                return;
            }
            Event::Stopped(stop) => print::stop(&stop),
            Event::Exited(ending) => vec![print::ending(&ending)],
            Event::GuestCrashed(cause) => vec![format!("The guest crashed: {cause}")],
        };
        self.next_line = None;
        self.write_rows(rows);
    }

    pub fn send(&mut self, session: &mut Session, request: Request) -> Result<()> {
        self.send_styled(session, (request, Style::PLAIN)).map(drop)
    }

    pub fn send_styled(
        &mut self,
        session: &mut Session,
        (request, style): (Request, Style),
    ) -> Result<Reply> {
        let advice = match request {
            Request::Source(_) => Some("try `disassemble`"),
            Request::SetBreakpoint { .. } => Some("write an address as $C600"),
            _ => None,
        };
        let reply =
            self.debugger
                .handle(session, request)
                .map_err(|error| match (error, advice) {
                    (error @ Error::NoSource, Some(advice)) => anyhow!("{error}; {advice}"),
                    (error, _) => print::error(error),
                })?;
        self.write_rows(print::reply(&reply, style));
        match &reply {
            Reply::Frame(_) => self.next_line = None,
            Reply::Source(lines) => {
                self.next_line = lines.last().map(|last| Line {
                    number: last.line.number + 1,
                    ..last.line
                });
            }
            _ => {}
        }
        Ok(reply)
    }

    pub fn resume(&mut self, session: &mut Session, step: Step, count: &str) -> Result<()> {
        let count = arguments::count(count)?;
        self.send(session, Request::Resume { step, count })
    }

    pub fn go_back(&mut self, session: &mut Session, how: Reverse) -> Result<()> {
        let event = self.debugger.go_back(session, how).map_err(print::error)?;
        self.report(event);
        Ok(())
    }

    pub fn frame(&mut self, session: &mut Session, text: &str) -> Result<()> {
        let number = match text {
            "" => Some(self.debugger.selected_frame()),
            _ => text.parse().ok(),
        };
        self.select_frame(session, number)
    }

    pub fn move_frame(
        &mut self,
        session: &mut Session,
        count: &str,
        by: fn(usize, usize) -> Option<usize>,
    ) -> Result<()> {
        self.select_frame(
            session,
            by(self.debugger.selected_frame(), arguments::count(count)?),
        )
    }

    fn select_frame(&mut self, session: &mut Session, number: Option<usize>) -> Result<()> {
        // The refusal of a number out of range says which frames there are.
        self.send(session, Request::SelectFrame(number.unwrap_or(usize::MAX)))
    }

    pub fn list(&mut self, session: &mut Session, text: &str) -> Result<()> {
        let count = LISTED_LINES;
        let range = match (text.split_once(','), self.next_line) {
            (Some((first, last)), _) => {
                SourceRange::Between(arguments::location(first), arguments::location(last))
            }
            (None, Some(first)) if text.is_empty() => SourceRange::From { first, count },
            (None, _) => SourceRange::Around {
                middle: arguments::location(text),
                count,
            },
        };
        self.send(session, Request::Source(range))
    }

    pub fn examine(&mut self, session: &mut Session, text: &str) -> Result<()> {
        let (letters, place) = arguments::split_format(text);
        let (start, letters) = match (place.trim(), self.next_address.clone()) {
            ("", Some((next, last))) if letters.is_empty() => (Address::Fixed(next), last),
            ("", Some((next, _))) => (Address::Fixed(next), letters.to_owned()),
            (place, _) => (Address::Expression(place.to_owned()), letters.to_owned()),
        };
        let last = match self.send_styled(session, arguments::examine(start, &letters)?)? {
            Reply::Memory { start, bytes } => Some((start, bytes.len())),
            Reply::Strings(strings) => strings
                .last()
                .map(|(start, bytes)| (*start, 1 + bytes.len())),
            Reply::Disassembly(code) => code.last().map(|last| (last.at.address, last.bytes.len())),
            _ => None,
        };
        self.next_address =
            last.map(|(start, length)| (start.wrapping_add(length as u16), letters));
        Ok(())
    }
}
