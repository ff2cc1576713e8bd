//! The debugger's commands. A front end feeds it lines while the machine is stopped, runs the
//! session otherwise, and prints what it says.

mod commands;
mod memory;
mod motion;
mod points;
mod source;
mod symbols;

use std::fmt::Display;

pub use self::commands::names as command_names;
use self::motion::Motion;
use self::symbols::Symbols;
use crate::console::Line;
use crate::session::{Error, Session};
use crate::trace::expression::{Expression, Scope};
use crate::trace::map::Line as SourceLine;

/// What is wrong with a command.
type Outcome<T = ()> = anyhow::Result<T>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Fresh,
    Started,
    Ended,
    /// The machine is as the crash left it.
    Crashed,
}

pub struct Debugger {
    symbols: Symbols,
    /// The `--type` lines, for each new run.
    lines: Vec<Line>,
    phase: Phase,
    /// What the machine is running for, if it is.
    motion: Option<Motion>,
    /// The call that `print` and `list` look at; 0 is the innermost.
    selected: usize,
    /// Where a bare `list` goes on.
    listed: Option<SourceLine>,
    /// Where a bare `x` goes on, and in what format.
    examined: Option<(u16, String)>,
    last_trap: u32,
    /// What an empty line means.
    repeat: String,
    output: String,
    /// Whether the guest has left a line unfinished.
    mid_line: bool,
    has_quit: bool,
}

impl Debugger {
    /// Takes charge of a session that has not run yet.
    pub fn new(session: &mut Session, lines: Vec<Line>) -> Result<Self, Error> {
        session.observer_mut().traps();
        let mut debugger = Self {
            symbols: Symbols::new(session)?,
            lines,
            phase: Phase::Fresh,
            motion: None,
            selected: 0,
            listed: None,
            examined: None,
            last_trap: 0,
            repeat: String::new(),
            output: String::new(),
            mid_line: false,
            has_quit: false,
        };
        if !has_program(session) {
            debugger.show_first_instruction(session);
        }
        Ok(debugger)
    }

    pub fn is_running(&self) -> bool {
        self.motion.is_some()
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn has_crashed(&self) -> bool {
        self.phase == Phase::Crashed
    }

    /// The command that a person means by an empty line.
    pub fn repeated(&self) -> String {
        self.repeat.clone()
    }

    /// What the guest and the debugger have said since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    fn say(&mut self, text: impl Display) {
        let start = if std::mem::take(&mut self.mid_line) {
            "\n"
        } else {
            ""
        };
        self.output += &format!("{start}{text}\n");
    }

    fn scope<'a>(&self, session: &'a Session) -> Scope<'a> {
        let observer = session.observer();
        let depth = observer.calls().frames.len().checked_sub(self.selected + 1);
        Scope::innermost(session.machine(), &observer.guest, observer.calls()).at(depth)
    }

    /// A name is a variable if the program has one so called, then a function, then a label.
    fn parse(&self, session: &Session, text: &str) -> Outcome<Expression> {
        let guest = &session.observer().guest;
        let symbol = |name: &str| match guest.map.routine_named(name) {
            _ if guest.map.has_variable(name) => None,
            Some(index) => guest.address_of(guest.map.routines[index].start()),
            None => self.symbols.address(name),
        };
        Expression::parse(text, symbol).map_err(anyhow::Error::msg)
    }
}

/// False for a disk image, which is debugged at the level of the 6502.
fn has_program(session: &Session) -> bool {
    !session.observer().guest.map.modules.is_empty()
}

/// A command's count, which is 1 unless given.
fn count(text: &str) -> Outcome<usize> {
    match text {
        "" => Ok(1),
        _ => text
            .parse()
            .ok()
            .filter(|&count| count > 0)
            .ok_or_else(|| anyhow::anyhow!("`{text}` is not a count")),
    }
}
