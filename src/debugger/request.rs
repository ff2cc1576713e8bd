//! What a front end may ask of the debugger. Expressions are text in PLASMA's syntax.

use std::fmt;

use crate::console::Line as TypedLine;
use crate::trace::map::Line;

/// Names are looked up from the selected frame, which is the innermost after each stop.
#[derive(Clone, Debug)]
pub enum Request {
    /// Starts from the beginning. The stop comes later, as an event.
    Start(Step),
    /// Goes on for `count` steps, and reports only the last stop.
    Resume {
        step: Step,
        count: usize,
    },
    SetBreakpoint {
        location: Location,
        condition: Option<String>,
        is_temporary: bool,
    },
    /// Stops when a value changes, or a fixed address is written.
    SetWatchpoint(String),
    /// Removes the breakpoints and watchpoints with these numbers.
    Delete(Vec<u32>),
    DeleteAll,
    Breakpoints,
    Backtrace {
        limit: usize,
    },
    /// Frames count from 0, the innermost.
    SelectFrame(usize),
    Evaluate(String),
    /// The string that an expression points to.
    EvaluateString(String),
    /// Gives a variable, an element, a byte or word of memory, or a register a value.
    Assign {
        target: String,
        value: String,
    },
    Variables(VariableGroup),
    Source(SourceRange),
    Registers,
    EvaluationStack,
    Switches,
    Screen,
    ReadMemory {
        start: Address,
        length: usize,
    },
    /// Strings that follow one another, each after its length.
    ReadStrings {
        start: Address,
        count: usize,
    },
    Disassemble(CodeRange),
    /// Types a line when the guest next waits for a key.
    Type(TypedLine),
}

/// How far the machine runs, unless a breakpoint comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Continue,
    /// To the next line, into calls.
    Into,
    /// To the next line, over calls.
    Over,
    /// Until the selected function returns.
    Out,
    Bytecode,
    Instruction,
    /// One 6502 instruction, or a whole subroutine.
    OverInstruction,
    Cycle,
}

/// How far the machine goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reverse {
    /// To the last breakpoint or watchpoint.
    Continue,
    /// To the line before, into calls.
    Into,
    /// To the line before, over calls.
    Over,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// The selected frame's line, or the program counter if there is no program.
    Here,
    /// Without a file, it is in the current one.
    Line { file: Option<String>, number: usize },
    /// A function, or else an expression for an address.
    Name { file: Option<String>, name: String },
    /// An expression for an address.
    Address(String),
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Self::Line {
            file: Some(file), ..
        }
        | Self::Name {
            file: Some(file), ..
        } = self
        {
            write!(f, "{file}:")?;
        }
        match self {
            Self::Here => Ok(()),
            Self::Line { number, .. } => write!(f, "{number}"),
            Self::Name { name, .. } => f.write_str(name),
            Self::Address(expression) => write!(f, "*{expression}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Address {
    Fixed(u16),
    /// Its value, or for an array its address.
    Expression(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableGroup {
    Arguments,
    Locals,
    Globals,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SourceRange {
    Around { middle: Location, count: usize },
    From { first: Line, count: usize },
    Between(Location, Location),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CodeRange {
    /// The function so named, or else the selected one. Failing that, `count` 6502 instructions
    /// from the name's value, or else from the program counter.
    Function { name: Option<String>, count: usize },
    /// So many 6502 instructions.
    From { start: Address, count: usize },
    /// 6502 instructions from the value of one expression up to that of another.
    Between(String, String),
}
