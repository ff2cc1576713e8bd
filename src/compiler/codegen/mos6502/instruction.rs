//! 6502 instructions with labels in place of addresses, and what each reads and writes.

use super::registers::{Cell, Register, Set};
use super::routines::Routine;
use crate::bytecode::debug::Location;
use crate::compiler::ir::Address;
use crate::compiler::object::Label;
use crate::source::Span;

/// Each is named by its mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Op {
    Lda, Ldx, Ldy, Sta, Stx,
    Adc, Sbc, And, Ora, Eor, Cmp,
    Asl, Lsr, Rol, Ror, Inc, Dec,
    Clc, Sec, Tax, Tay, Txa, Tya,
    Inx, Dex, Iny, Dey, Pha, Pla,
}

/// A 16-bit address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Fixed(u16),
    Symbol(Address),
    /// So many bytes past a label of this function.
    Own(Label, u8),
    Routine(Routine),
}

impl Target {
    /// The byte after it.
    pub fn next(self) -> Self {
        match self {
            Self::Fixed(address) => Self::Fixed(address.wrapping_add(1)),
            Self::Symbol(address) => Self::Symbol(Address {
                offset: address.offset.wrapping_add(1),
                ..address
            }),
            Self::Own(label, offset) => Self::Own(label, offset + 1),
            Self::Routine(_) => unreachable!("a routine is only ever called"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Nothing, or the accumulator.
    Implied,
    Immediate(u8),
    Cell(Cell),
    Vm(u8),
    /// `zp,X` in the evaluation stack.
    Stack(u8),
    Absolute(Target),
    AbsoluteY(Target),
    IndirectX(Register),
    IndirectY(Register),
    /// `(IFP),Y`
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Zero,
    NotZero,
    Minus,
    Plus,
    Carry,
    NoCarry,
    Overflow,
    NoOverflow,
}

impl Condition {
    pub fn inverse(self) -> Self {
        match self {
            Self::Zero => Self::NotZero,
            Self::NotZero => Self::Zero,
            Self::Minus => Self::Plus,
            Self::Plus => Self::Minus,
            Self::Carry => Self::NoCarry,
            Self::NoCarry => Self::Carry,
            Self::Overflow => Self::NoOverflow,
            Self::NoOverflow => Self::Overflow,
        }
    }

    fn flag(self) -> Set {
        match self {
            Self::Zero | Self::NotZero | Self::Minus | Self::Plus => Set::SIGN_ZERO,
            Self::Carry | Self::NoCarry => Set::CARRY,
            Self::Overflow | Self::NoOverflow => Set::OVERFLOW,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub target: Target,
    pub reads: Set,
    pub results: Set,
    /// The cells that it may change.
    pub clobbers: Set,
    /// A guess at how often it is made.
    pub weight: u32,
    /// Where the caller keeps those that it needs again.
    pub saved: Vec<(Cell, Location)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Do(Op, Operand),
    Label(Label),
    /// What follows comes from this statement.
    Line(Span),
    Branch(Condition, Label),
    Jump(Label),
    /// Jumps through [`Register::LEFT`], and is followed by a labelled table of where to.
    Dispatch(Label, Vec<Label>),
    Call(Box<Call>),
    /// Where the frame is made and given back, if there turns out to be one.
    Enter,
    Leave,
    /// `RTS`, with what the caller will read.
    Return(Set),
}

/// Constant data that follows a function's code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Text(Vec<u8>),
    /// The loader fixes up only whole words, so an address cannot be two immediate operands.
    Address(Target),
}

pub struct Effects {
    pub reads: Set,
    pub writes: Set,
    /// Whether it does more than `writes` says.
    pub is_needed: bool,
}

impl Instruction {
    pub fn effects(&self) -> Effects {
        let needed = |reads, writes| Effects {
            reads,
            writes,
            is_needed: true,
        };
        match self {
            Self::Do(op, operand) => op.effects(*operand),
            Self::Branch(condition, _) => needed(condition.flag(), Set::EMPTY),
            Self::Dispatch(..) => needed(Register::LEFT.into(), Set::EMPTY),
            Self::Call(call) => needed(call.reads, call.results | Set::PROCESSOR),
            Self::Enter | Self::Leave => needed(Set::EMPTY, Set::PROCESSOR - Set::X),
            Self::Return(reads) => needed(*reads, Set::EMPTY),
            Self::Label(_) | Self::Line(_) | Self::Jump(_) => needed(Set::EMPTY, Set::EMPTY),
        }
    }

    /// Where it may go, besides on to the next.
    pub fn destinations(&self) -> &[Label] {
        match self {
            Self::Branch(_, label) | Self::Jump(label) => std::slice::from_ref(label),
            Self::Dispatch(_, labels) => labels,
            _ => &[],
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Dispatch(..) | Self::Return(_))
    }
}

impl Op {
    fn effects(self, operand: Operand) -> Effects {
        use Op::*;
        const A: Set = Set::A;
        const C: Set = Set::CARRY;
        const NZ: Set = Set::SIGN_ZERO;
        let (index, place) = match operand {
            Operand::Implied => (Set::EMPTY, A),
            Operand::Cell(cell) => (Set::EMPTY, cell.into()),
            Operand::Immediate(_) | Operand::Vm(_) | Operand::Absolute(_) => {
                (Set::EMPTY, Set::EMPTY)
            }
            Operand::Stack(_) => (Set::X, Set::EMPTY),
            Operand::AbsoluteY(_) | Operand::Frame => (Set::Y, Set::EMPTY),
            Operand::IndirectX(pointer) => (Set::X | pointer, Set::EMPTY),
            Operand::IndirectY(pointer) => (Set::Y | pointer, Set::EMPTY),
        };
        let (reads, writes) = match self {
            Lda => (place, A | NZ),
            Ldx => (place, Set::X | NZ),
            Ldy => (place, Set::Y | NZ),
            Sta => (A, place),
            Stx => (Set::X, place),
            Adc | Sbc => (place | A | C, A | C | NZ | Set::OVERFLOW),
            And | Ora | Eor => (place | A, A | NZ),
            Cmp => (place | A, C | NZ),
            Asl | Lsr => (place, place | C | NZ),
            Rol | Ror => (place | C, place | C | NZ),
            Inc | Dec => (place, place | NZ),
            Clc | Sec => (Set::EMPTY, C),
            Tax => (A, Set::X | NZ),
            Tay => (A, Set::Y | NZ),
            Txa => (Set::X, A | NZ),
            Tya => (Set::Y, A | NZ),
            Inx | Dex => (Set::X, Set::X | NZ),
            Iny | Dey => (Set::Y, Set::Y | NZ),
            Pha => (A, Set::EMPTY),
            Pla => (Set::EMPTY, A | NZ),
        };
        let stores =
            matches!(self, Sta | Stx | Asl | Lsr | Rol | Ror | Inc | Dec) && place == Set::EMPTY;
        let may_be_hardware = matches!(
            operand,
            Operand::Absolute(Target::Fixed(_)) | Operand::IndirectY(_)
        );
        Effects {
            reads: reads | index,
            writes,
            is_needed: stores || may_be_hardware || matches!(self, Pha | Pla),
        }
    }
}
