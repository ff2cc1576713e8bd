//! The operations on bytes. An operation that takes a carry has as its last operand the one that made it.

use super::cell::{Cell, Cells};
use super::instruction::{Condition, Op, Target};
use crate::compiler::codegen::ssa::graph::{Instruction, Operation, Role, Value};
use crate::compiler::codegen::ssa::op::{Note, Region};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ByteOp {
    Const(u8),
    /// A byte of one of the function's constants.
    Datum(u16, u8),
    /// A byte of the VM's zero page.
    Vm(u8),
    Lost,
    Phi,
    Copy,
    Entry(Passing),
    Call(Box<Call>),
    /// Follows the entry or call that is its operand.
    Result(u8),
    /// `AND`, `ORA` or `EOR`.
    Logic(Op),
    Add(Carry),
    /// A sum that is known not to carry.
    ShortAdd(Carry),
    Subtract(Carry),
    /// The end of a subtraction, with the true sign in its top bit.
    SignedSubtract,
    /// Gives only a carry.
    Compare,
    /// `ROL` or `ROR`.
    Rotate(Op, Carry),
    /// Its operands are the pointer's bytes and the index, as far as the mode has those.
    Load(Memory),
    /// The same, after the value.
    Store(Memory),
    Note(Note),
    Jump,
    /// Tests a byte, a carry, or whether two bytes are equal.
    Branch(Condition),
    Dispatch(Box<[u8]>),
    Return(Passing),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Carry {
    Clear,
    Set,
    Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Absolute(Target),
    Pointer,
    /// Through one of the VM's pointers.
    Frame(u8),
    /// A store through a pointer that makes no extra read.
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    pub mode: Mode,
    pub offset: u8,
    pub region: Region,
}

/// Where a list of bytes is handed over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Cells(Box<[Cell]>),
    /// So many words on the evaluation stack.
    Stack(u8),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    /// Without one, the last two operands are the address.
    pub target: Option<Target>,
    pub arguments: Passing,
    pub results: Passing,
    pub clobbers: Cells,
}

impl Operation for ByteOp {
    const PHI: Self = Self::Phi;
    const JUMP: Self = Self::Jump;
    const LOST: Self = Self::Lost;

    fn role(&self) -> Role {
        use ByteOp::*;
        match self {
            Const(_) | Datum(..) | Vm(_) | Lost => Role::Constant,
            Copy | Logic(_) | Add(_) | ShortAdd(_) | Subtract(_) | SignedSubtract | Compare
            | Rotate(..) => Role::Pure,
            Load(memory) if memory.region.is_volatile() => Role::Effect,
            Phi | Result(_) | Load(_) => Role::Read,
            Note(_) => Role::Note,
            Entry(_) | Call(_) | Store(_) | Jump | Branch(_) | Dispatch(_) | Return(_) => {
                Role::Effect
            }
        }
    }
}

impl ByteOp {
    pub fn uses_carry(&self) -> bool {
        use ByteOp::*;
        matches!(
            self,
            Add(_) | ShortAdd(_) | Subtract(_) | SignedSubtract | Compare | Rotate(..)
        )
    }

    pub fn memory(&self) -> Option<Memory> {
        match *self {
            Self::Load(memory) | Self::Store(memory) => Some(memory),
            _ => None,
        }
    }
}

impl Instruction<ByteOp> {
    /// The operands whose bytes it reads.
    pub fn inputs(&self) -> &[Value] {
        use ByteOp::*;
        match self.op {
            Note(_) | Result(_) | Branch(Condition::Carry | Condition::NoCarry) => &[],
            Add(Carry::Operand)
            | ShortAdd(Carry::Operand)
            | Subtract(Carry::Operand)
            | Rotate(_, Carry::Operand)
            | SignedSubtract => &self.args[..self.args.len() - 1],
            _ => &self.args,
        }
    }

    /// Those that can be taken from the accumulator.
    pub fn accumulated(&self) -> &[Value] {
        use ByteOp::*;
        match self.op {
            Logic(_) | Add(_) | ShortAdd(_) | Branch(_) => self.inputs(),
            Copy | Subtract(_) | SignedSubtract | Compare | Rotate(..) | Store(_) | Dispatch(_) => {
                &self.args[..1]
            }
            Call(_) | Return(_) => &self.args[..self.args.len().min(1)],
            _ => &[],
        }
    }

    /// The operands of a load or store that make its address.
    pub fn address(&self) -> &[Value] {
        match self.op {
            ByteOp::Load(_) => &self.args,
            ByteOp::Store(_) => &self.args[1..],
            _ => &[],
        }
    }

    pub fn pointer(&self) -> Option<[Value; 2]> {
        let has_one = matches!(self.op.memory()?.mode, Mode::Pointer | Mode::Exact);
        has_one.then(|| [self.address()[0], self.address()[1]])
    }
}
