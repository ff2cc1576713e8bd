//! The operations on words, and a function made of them.

use std::fmt;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Operation, Role, Value};
use super::range::Range;
use crate::bytecode::debug::{InlinedCall, Scope, ViewKind};
use crate::compiler::ir::{Address, BinaryOp, Width};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(i16),
    Address(Address),
    /// The address of one of the module's string literals.
    String(usize),
    /// The address of the function's frame.
    Frame,
    Lost,
    Phi,
    /// Begins the function. Its results are the parameters.
    Entry,
    Call(Callee, u8),
    /// Follows the entry or call that is its operand.
    Result(u8),
    /// One of `+ - * / << >> & | ^`.
    Binary(BinaryOp),
    /// What is left over from the division that is its operand.
    Remainder,
    /// `>>` by 1 to 15, bringing in zeros.
    LogicalShift(u8),
    /// The low byte of one operand and the high byte of the other.
    Join,
    Compare(Comparison),
    /// Its operands are an address, and an index of which only the low byte counts.
    Load(Access),
    /// The same, and then the value.
    Store(Access),
    Note(Note),
    Jump,
    /// To the first successor if the comparison holds.
    Branch(Comparison),
    /// The operand indexes this list of successors.
    Dispatch(Box<[u8]>),
    Return,
}

impl Operation for Op {
    const PHI: Self = Self::Phi;
    const JUMP: Self = Self::Jump;
    const LOST: Self = Self::Lost;

    fn role(&self) -> Role {
        use Op::*;
        match self {
            Const(_) | Address(_) | String(_) | Frame | Lost => Role::Constant,
            Binary(_) | Remainder | LogicalShift(_) | Join | Compare(_) => Role::Pure,
            Load(access) if access.region.is_volatile() => Role::Effect,
            Phi | Result(_) | Load(_) => Role::Read,
            Note(_) => Role::Note,
            Entry | Call(..) | Store(_) | Jump | Branch(_) | Dispatch(_) | Return => Role::Effect,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A native function of this module, with its arguments in zero page.
    Direct(usize),
    /// By PLASMA's own convention. The last operand is the address.
    Stack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    NotLess,
    /// Unsigned.
    Below,
    NotBelow,
}

impl Comparison {
    pub fn inverse(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::NotLess,
            Self::NotLess => Self::Less,
            Self::Below => Self::NotBelow,
            Self::NotBelow => Self::Below,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The outcome, if it is the same for all values in the ranges.
    pub fn decide(self, x: Range, y: Range) -> Option<bool> {
        match self {
            Self::Equal if x.intersection(y).is_empty() => Some(false),
            Self::Equal => x.constant().and(y.constant()).map(|_| true),
            Self::Less if x.max < y.min => Some(true),
            Self::Less => (x.min >= y.max).then_some(false),
            Self::Below if x.is_natural() && y.max < 0 => Some(true),
            Self::Below if x.max < 0 && y.is_natural() => Some(false),
            Self::Below if x.min.min(y.min) >= 0 || x.max.max(y.max) < 0 => Self::Less.decide(x, y),
            Self::Below => None,
            _ => self.inverse().decide(x, y).map(|holds| !holds),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Access {
    pub width: Width,
    pub region: Region,
    /// Whether nothing outside the module, such as an interrupt handler, can know of the place.
    pub is_private: bool,
}

impl fmt::Debug for Access {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?} in {:?}", self.width, self.region)
    }
}

/// Where an access may fall, from the most exactly known to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// Between these offsets into the module's data.
    Data(i32, i32),
    Frame(i32, i32),
    /// Anywhere in the program's memory.
    Ram,
    /// RAM that others may watch or change, such as the screen. An extra read does no harm.
    Foreign,
    /// It may be hardware.
    Unknown,
}

impl Region {
    /// Whether reads keep their order and count.
    pub fn is_volatile(self) -> bool {
        matches!(self, Self::Foreign | Self::Unknown)
    }

    pub fn may_overlap(self, other: Self) -> bool {
        match (self, other) {
            (Self::Data(a, b), Self::Data(c, d)) | (Self::Frame(a, b), Self::Frame(c, d)) => {
                a <= d && c <= b
            }
            (Self::Data(..), Self::Frame(..)) | (Self::Frame(..), Self::Data(..)) => false,
            _ => true,
        }
    }

    /// The better of two things that are known of one access.
    pub fn refined(self, other: Self) -> Self {
        match (self, other) {
            (Self::Data(a, b), Self::Data(c, d)) => Self::Data(a.max(c), b.min(d)),
            (Self::Data(..) | Self::Frame(..), _)
            | (Self::Ram, Self::Foreign)
            | (_, Self::Unknown) => self,
            _ => other,
        }
    }
}

/// What the debugger is told.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Note {
    /// What follows comes from here.
    View(ViewKind, Scope, Span),
    /// This variable, counted through all the scopes, now has the operand's value.
    Variable(u16),
}

impl fmt::Debug for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::View(kind, scope, span) => {
                write!(f, "{kind:?} at {} in scope {}", span.start, scope.0)
            }
            Self::Variable(index) => write!(f, "variable {index}"),
        }
    }
}

#[derive(Clone, Default)]
pub struct Function {
    pub graph: Graph<Op>,
    /// Ranges that can no longer be worked out from the instructions.
    pub known: FxHashMap<Value, Range>,
    /// The bytes of variables that are in a frame.
    pub frame_size: u8,
    /// Scopes 1 and up.
    pub inlined: Vec<InlinedCall>,
    /// The variables and results of all its scopes. Those in the frame have their offset.
    pub variables: Vec<(Width, Option<u8>)>,
}

impl Graph<Op> {
    pub fn number(&mut self, number: i16) -> Value {
        self.constant(Op::Const(number))
    }

    pub fn as_number(&self, value: Value) -> Option<i16> {
        match self[value].op {
            Op::Const(number) => Some(number),
            _ => None,
        }
    }

    /// The operands of `x OP constant`.
    pub fn as_binary_with_number(&self, value: Value, op: BinaryOp) -> Option<(Value, i16)> {
        match (&self[value].op, &self[value].args[..]) {
            (&Op::Binary(found), &[x, y]) if found == op => Some((x, self.as_number(y)?)),
            _ => None,
        }
    }

    pub fn access(&self, value: Value) -> Option<Access> {
        match self[value].op {
            Op::Load(access) | Op::Store(access) => Some(access),
            _ => None,
        }
    }

    /// Appends `x OP y` to a list of instructions.
    pub fn binary(&mut self, code: &mut Vec<Value>, op: BinaryOp, x: Value, y: Value) -> Value {
        let value = self.make(Op::Binary(op), &[x, y]);
        code.push(value);
        value
    }

    pub fn binary_with_number(
        &mut self,
        code: &mut Vec<Value>,
        op: BinaryOp,
        x: Value,
        number: i16,
    ) -> Value {
        let y = self.number(number);
        self.binary(code, op, x, y)
    }
}
