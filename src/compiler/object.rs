//! Object code: a function as a back end leaves it, before it has an address.
//!
//! It is either stack-machine operations with labels, or 6502 code with fixups.

use super::ir::{self, Width};
use crate::bytecode::debug::NativeInfo;
use crate::bytecode::opcode::Opcode;
use crate::source::Span;

/// A place in one function's code. Labels are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub usize);

/// An address that an instruction can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Frame(u8),
    Symbol(ir::Address),
    Absolute(u16),
}

impl Location {
    pub fn of(address: &ir::Expr) -> Option<Self> {
        match *address {
            ir::Expr::Frame(offset) => Some(Self::Frame(offset)),
            ir::Expr::Address(address) => Some(Self::Symbol(address)),
            ir::Expr::Const(value) => Some(Self::Absolute(value as u16)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op<'a> {
    Label(Label),
    /// An operation with no operand.
    Plain(Opcode),
    /// Pushes an address; an absolute one is any constant.
    Push(Location),
    String(&'a [u8]),
    Load(Width, Location),
    Store(Width, Location),
    /// Stores the top and leaves it there; in 2.x, only as much of it as was stored.
    Copy(Width, Location),
    /// An operation on the top and a constant.
    Immediate(Opcode, u8),
    /// Adds a variable to the top.
    Add(Width, Location),
    /// Adds twice a variable to the top.
    Index(Width, Location),
    Branch(Opcode, Label),
    /// Begins the table of a `SEL`, with the number of `Case`s that follow.
    CaseTable(u8),
    Case(i16, Label),
    Call(Location),
    Enter,
    /// Leaves the frame, if there is one, and returns.
    Return,
}

impl Op<'_> {
    pub const fn constant(value: i16) -> Self {
        Self::Push(Location::Absolute(value as u16))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub op: Op<'a>,
    /// The statement or test that it comes from.
    pub span: Span,
}

/// What a back end makes of a function.
pub enum Body<'a> {
    Bytecode(Vec<Step<'a>>),
    Native(NativeCode),
}

impl Body<'_> {
    pub fn calls(&self, library: Library) -> bool {
        let is_in_it = |&(_, target): &(usize, NativeTarget)| matches!(target, NativeTarget::Library(called, _) if called == library);
        matches!(self, Self::Native(code) if code.fixups.iter().any(is_in_it))
    }
}

/// 6502 code, entered at its first byte.
#[derive(Clone, Debug, Default)]
pub struct NativeCode {
    pub bytes: Vec<u8>,
    /// The words that the loader fills in, by offset, in order.
    pub fixups: Vec<(usize, NativeTarget)>,
    /// The offset at which each statement begins, in order.
    pub lines: Vec<(usize, Span)>,
    pub debug: NativeInfo,
}

#[derive(Clone, Copy, Debug)]
pub enum NativeTarget {
    Address(ir::Address),
    /// An offset into the same function.
    Own(usize),
    Library(Library, usize),
}

/// A run-time routine, which a module gets whole or not at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    Multiply,
    Divide,
    Shift,
    Frame,
}

impl Library {
    pub const ALL: [Self; 4] = [Self::Multiply, Self::Divide, Self::Shift, Self::Frame];

    pub fn name(self) -> &'static str {
        match self {
            Self::Multiply => "multiply",
            Self::Divide => "divide",
            Self::Shift => "shift",
            Self::Frame => "frame",
        }
    }
}
