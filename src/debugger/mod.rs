//! The debugger. While the machine is stopped, a front end gives it a [`Request`] and gets a
//! [`Reply`]. Otherwise the front end runs the session, and [`Debugger::ran`] gives the events.

mod assign;
mod breakpoints;
mod disassemble;
mod error;
mod execution;
mod memory;
pub mod reply;
pub mod request;
mod reverse;
mod source;

use std::sync::Arc;

pub use self::error::Error;
use self::reply::{CodeAddress, Reply, SourceLine};
use self::request::{Address, Request, Step};
use self::reverse::Checkpoints;
use crate::console::Line as TypedLine;
use crate::session::Session;
use crate::source::nearest_name;
use crate::trace::expression::{self, Expression, Scope};
use crate::trace::map::{Line, Map};
use crate::trace::symbols::Symbols;

type Result<T = Reply> = std::result::Result<T, Error>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    NotStarted,
    Started,
    Ended,
    /// The machine is as the crash left it.
    Crashed,
}

#[derive(Clone, Copy)]
struct PendingStep {
    step: Step,
    /// How many more are to follow this one.
    remaining: usize,
    /// The routine that is being stepped out of.
    leaving: Option<crate::trace::calls::Frame>,
}

pub struct Debugger {
    symbols: Arc<Symbols>,
    /// The session's, when the symbols were taken.
    generation: u32,
    /// The `--type` lines, for each new run.
    lines: Vec<TypedLine>,
    phase: Phase,
    /// `None` while the machine is stopped.
    pending: Option<PendingStep>,
    /// 0 is the innermost frame.
    selected: usize,
    last_breakpoint: u32,
    checkpoints: Checkpoints,
}

impl Debugger {
    /// Takes charge of a session that has not run yet.
    pub fn new(session: &mut Session, lines: Vec<TypedLine>) -> Result<Self> {
        session.observer_mut().breakpoints();
        let mut debugger = Self {
            symbols: session.symbols()?,
            generation: session.generation(),
            lines,
            phase: Phase::NotStarted,
            pending: None,
            selected: 0,
            last_breakpoint: 0,
            checkpoints: Checkpoints::default(),
        };
        if !has_program(session) {
            // The reset sequence comes before the first instruction.
            debugger.begin_step(session, Step::Instruction, 0)?;
        } else if session.program_runs() {
            debugger.run_to_program(session);
        }
        Ok(debugger)
    }

    pub fn is_running(&self) -> bool {
        self.pending.is_some()
    }

    pub fn has_crashed(&self) -> bool {
        self.phase == Phase::Crashed
    }

    pub fn selected_frame(&self) -> usize {
        self.selected
    }

    pub fn handle(&mut self, session: &mut Session, request: Request) -> Result {
        self.follow_session(session);
        match request {
            Request::Start(step) => self.start(session, step),
            Request::Resume { step, count } => self.resume(session, step, count),
            Request::SetBreakpoint {
                location,
                condition,
                is_temporary,
            } => self.set_breakpoint(session, &location, condition.as_deref(), is_temporary),
            Request::SetWatchpoint(expression) => self.set_watchpoint(session, &expression),
            Request::Delete(numbers) => breakpoints::delete(session, &numbers),
            Request::DeleteAll => Ok(breakpoints::delete_if(session, |_| true)),
            Request::Breakpoints => Ok(self.breakpoints(session)),
            Request::Backtrace { limit } => self.backtrace(session, limit),
            Request::SelectFrame(number) => self.select_frame(session, number),
            Request::Evaluate(expression) => self.evaluate(session, &expression),
            Request::EvaluateString(expression) => self.evaluate_string(session, &expression),
            Request::Assign { target, value } => self.assign(session, &target, &value),
            Request::Variables(group) => self.variables(session, group),
            Request::Source(range) => self.source(session, range),
            Request::Registers => Ok(Reply::Registers(memory::processor(session.machine()))),
            Request::EvaluationStack => memory::evaluation_stack(self.scope(session)),
            Request::Switches => Ok(Reply::Switches(session.machine().switches())),
            Request::Screen => Ok(Reply::Screen(session.machine().text_screen())),
            Request::ReadMemory { start, length } => self.read_memory(session, &start, length),
            Request::ReadStrings { start, count } => self.read_strings(session, &start, count),
            Request::Disassemble(range) => self.disassemble(session, range).map(Reply::Disassembly),
            Request::Type(line) => {
                session.type_line(&line);
                Ok(Reply::Done)
            }
        }
    }

    /// Catches up if the machine has been replaced, as by a snapshot or by rewinding.
    fn follow_session(&mut self, session: &Session) {
        if std::mem::replace(&mut self.generation, session.generation()) != self.generation {
            // No names are better than another system's.
            self.symbols = session.symbols().unwrap_or_default();
            (self.phase, self.selected) = (Phase::Started, 0);
            self.checkpoints = Checkpoints::default();
            if let Some(pending) = &mut self.pending {
                pending.leaving = None;
            }
        }
    }

    fn scope<'a>(&self, session: &'a Session) -> Scope<'a> {
        let observer = session.observer();
        let depth = observer.calls().frames.len().checked_sub(self.selected + 1);
        Scope::innermost(session.machine(), &observer.target, observer.calls()).at(depth)
    }

    /// A name is a variable if the program has one so called, then a function, then a label.
    fn parse(&self, session: &Session, text: &str) -> Result<Expression> {
        let target = &session.observer().target;
        let symbol = |name: &str| match target.map.routine_named(name) {
            _ if target.map.has_variable(name) => None,
            Some(index) => target.address_of(target.map.routines[index].start()),
            None => self.symbols.address(name),
        };
        Expression::parse(text, session.observer().target.dialect(), symbol).map_err(Error::Syntax)
    }

    fn address(&self, session: &Session, address: &Address) -> Result<u16> {
        match address {
            Address::Fixed(address) => Ok(*address),
            Address::Expression(text) => {
                Ok(self.parse(session, text)?.pointer(&self.scope(session))?)
            }
        }
    }

    /// The address of some code, where an unknown name was meant for a function's.
    fn code_address(&self, session: &Session, text: &str) -> Result<u16> {
        let scope = self.scope(session);
        let map = &scope.target.map;
        self.parse(session, text)?
            .pointer(&scope)
            .map_err(|error| match error {
                expression::Error::Unknown { name, .. } if map.routine_named(&name).is_some() => {
                    expression::Error::NotLoaded(name).into()
                }
                expression::Error::Unknown { name, .. } => {
                    let functions = map.routines.iter().map(|routine| routine.name.as_str());
                    let nearest = nearest_name(&name, functions).map(str::to_owned);
                    Error::NoSuchLabel { name, nearest }
                }
                error => error.into(),
            })
    }

    /// An address, with the function, variable or label that it is in.
    fn symbolise(&self, scope: Scope, address: u16) -> CodeAddress {
        let symbol = match scope.target.native_place(scope.machine, address) {
            Some(place) => scope.target.map.label(place),
            None => self
                .symbols
                .label(scope.target.bank(scope.machine, address), address),
        };
        CodeAddress { address, symbol }
    }
}

/// False for a disk image, which is debugged at the level of the 6502.
fn has_program(session: &Session) -> bool {
    !session.observer().target.map.modules.is_empty()
}

fn source_line(map: &Map, line: Line) -> SourceLine {
    SourceLine {
        line,
        file_name: map.files[line.file].name.clone(),
        text: map.text(line).to_owned(),
    }
}
