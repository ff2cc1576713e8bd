//! What the debugger answers, and the events that it reports unasked.

use super::request::Step;
use crate::cpu::Registers;
use crate::trace::Fault;
use crate::trace::expression::{self, Value};
use crate::trace::map::Line;
pub use crate::trace::map::SymbolOffset;
use crate::trace::shell::Ending;

#[derive(Clone, Debug)]
pub enum Reply {
    Done,
    BreakpointSet(BreakpointInfo),
    Breakpoints(Vec<BreakpointInfo>),
    /// Innermost first.
    Backtrace(Vec<Frame>),
    /// With none of the program's functions running: the program counter, and then each `JSR`
    /// that the 6502's stack seems to lead back to.
    MachineBacktrace(Vec<CodeAddress>),
    Frame(Frame),
    Value(Variable),
    String {
        expression: String,
        bytes: Result<Vec<u8>, expression::Error>,
    },
    Variables(Vec<Variable>),
    /// At least one line.
    Source(Vec<SourceLine>),
    Registers(Processor),
    /// From the top.
    EvaluationStack(Vec<u16>),
    Switches(Vec<(&'static str, u8)>),
    /// The rows of the text screen.
    Screen(Vec<String>),
    Memory {
        start: u16,
        bytes: Vec<u8>,
    },
    /// Each with the address of its length.
    Strings(Vec<(u16, Vec<u8>)>),
    Disassembly(Vec<Instruction>),
}

#[derive(Clone, Debug)]
pub enum Event {
    /// What the guest printed.
    Output(String),
    Stopped(Box<Stop>),
    Exited(Ending),
    /// A crash outside the program, with no frames to look at.
    GuestCrashed(String),
}

#[derive(Clone, Debug)]
pub struct Stop {
    pub reason: StopReason,
    /// The innermost of the program's calls.
    pub frame: Option<Frame>,
    pub pc: CodeAddress,
    pub next: Instruction,
    /// Whether `next` belongs to a function that was compiled from source.
    pub is_in_source: bool,
    pub processor: Processor,
}

#[derive(Clone, Debug)]
pub enum StopReason {
    /// The step has ended, or breakpoints have cut it short.
    Step {
        step: Step,
        hits: Vec<BreakpointHit>,
        returned: Option<Returned>,
    },
    Paused,
    WaitingForKey,
    /// In a jump to itself.
    Stuck,
    Crashed(Fault),
}

#[derive(Clone, Debug)]
pub enum BreakpointHit {
    Reached(u32),
    Written {
        number: u32,
        address: u16,
        value: u8,
    },
    Changed {
        number: u32,
        expression: String,
        old: Value,
        new: Value,
        by: Option<SourceLine>,
    },
    /// The watchpoint is deleted, since its function has returned.
    OutOfScope(u32),
}

impl BreakpointHit {
    pub fn number(&self) -> u32 {
        match *self {
            Self::Reached(number)
            | Self::Written { number, .. }
            | Self::Changed { number, .. }
            | Self::OutOfScope(number) => number,
        }
    }
}

/// The results of the function that was stepped out of.
#[derive(Clone, Debug)]
pub struct Returned {
    pub function: String,
    pub results: Vec<i16>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    /// 0 is the innermost.
    pub number: usize,
    pub function: String,
    pub module: String,
    pub arguments: Vec<Variable>,
    pub line: Option<SourceLine>,
}

/// A variable, or an expression and its text.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub value: Result<Value, expression::Error>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceLine {
    pub line: Line,
    pub file_name: String,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct CodeAddress {
    pub address: u16,
    pub symbol: Option<SymbolOffset>,
}

#[derive(Clone, Debug)]
pub struct BreakpointInfo {
    pub number: u32,
    pub kind: BreakpointKind,
    pub condition: Option<String>,
    pub is_temporary: bool,
    pub hits: u64,
}

#[derive(Clone, Debug)]
pub enum BreakpointKind {
    Code {
        function: String,
        line: Option<SourceLine>,
    },
    Address(CodeAddress),
    Write(u16),
    /// The text of the expression.
    Change(String),
}

#[derive(Clone, Copy, Debug)]
pub struct Processor {
    pub registers: Registers,
    pub cycles: u64,
    pub is_mid_instruction: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Bytecode,
    Mos6502,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub set: InstructionSet,
    pub at: CodeAddress,
    pub bytes: Vec<u8>,
    /// In the assembler's syntax.
    pub text: String,
    /// What its operand refers to.
    pub operand: Option<SymbolOffset>,
    /// Its line, where a whole function is disassembled.
    pub line: Option<SourceLine>,
    /// Whether it is the one to run next.
    pub is_next: bool,
}
