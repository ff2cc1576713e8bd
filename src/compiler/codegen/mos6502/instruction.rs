//! 6502 code as a graph of blocks, and what each instruction reads and writes.

use smallvec::SmallVec;

use super::cell::{Cell, Cells};
use super::routines::Routine;
use crate::compiler::codegen::ssa::cfg::{BlockId, Blocks, Cfg};
use crate::compiler::codegen::ssa::liveness::{Liveness, SparseSet};
use crate::compiler::codegen::ssa::op::Note;
use crate::compiler::ir::Address;

/// Each is named by its mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Op {
    Lda, Ldx, Ldy, Sta, Stx, Sty,
    Adc, Sbc, And, Ora, Eor, Cmp, Cpx, Cpy,
    Asl, Lsr, Rol, Ror, Inc, Dec,
    Clc, Sec, Tax, Tay, Txa, Tya,
    Inx, Dex, Iny, Dey, Pha, Pla, Nop,
}

impl Op {
    #[rustfmt::skip]
    pub const ALL: [Self; 33] = {
        use Op::*;
        [
            Lda, Ldx, Ldy, Sta, Stx, Sty,
            Adc, Sbc, And, Ora, Eor, Cmp, Cpx, Cpy,
            Asl, Lsr, Rol, Ror, Inc, Dec,
            Clc, Sec, Tax, Tay, Txa, Tya,
            Inx, Dex, Iny, Dey, Pha, Pla, Nop,
        ]
    };
}

/// A 16-bit address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Fixed(u16),
    /// An offset into the module's data, so that one byte has one name.
    Data(u16),
    Symbol(Address),
    /// Where a function is entered with its arguments in zero page.
    Body(usize),
    /// A byte of one of the function's constants.
    Datum(u16, u8),
    Routine(Routine),
}

impl Target {
    pub fn plus(self, bytes: u8) -> Self {
        match self {
            Self::Fixed(address) => Self::Fixed(address.wrapping_add(bytes.into())),
            Self::Data(offset) => Self::Data(offset.wrapping_add(bytes.into())),
            Self::Symbol(address) => Self::Symbol(Address {
                offset: address.offset.wrapping_add(bytes.into()),
                ..address
            }),
            Self::Datum(index, offset) => Self::Datum(index, offset + bytes),
            Self::Body(_) | Self::Routine(_) => unreachable!("code is only ever called"),
        }
    }
}

/// Constant data that follows a function's code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Datum {
    Bytes(Vec<u8>),
    /// The loader fixes up only whole words, so an address cannot be two immediate operands.
    Address(Target),
}

/// Until registers are allocated, an index names its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    Const(u8),
    Cell(Cell),
    /// One more than the cell.
    After(Cell),
    X,
    /// With its value, if that is constant.
    Y(Option<u8>),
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
    Indexed(Target, Index),
    /// `(zp),Y`
    Indirect([Cell; 2], Index),
    /// The same through one of the VM's pointers.
    Frame(u8, Index),
    /// `(zp,X)` with X at zero, which makes no extra read.
    Exact([Cell; 2]),
}

impl Operand {
    pub fn index(&self) -> Option<Index> {
        match *self {
            Self::Indexed(_, index) | Self::Indirect(_, index) | Self::Frame(_, index) => {
                Some(index)
            }
            _ => None,
        }
    }

    pub fn set_index(&mut self, new: Index) {
        if let Self::Indexed(_, index) | Self::Indirect(_, index) | Self::Frame(_, index) = self {
            *index = new;
        }
    }

    pub fn pointer(&self) -> Option<[Cell; 2]> {
        match *self {
            Self::Indirect(pointer, _) | Self::Exact(pointer) => Some(pointer),
            _ => None,
        }
    }

    /// Whether `STX`, `CPY` and their like can take it.
    pub fn is_direct(&self) -> bool {
        matches!(
            self,
            Self::Immediate(_) | Self::Cell(_) | Self::Vm(_) | Self::Absolute(_)
        )
    }

    /// What can be known to hold the same value as a register.
    pub fn place(&self) -> Option<Place> {
        Some(match *self {
            Self::Immediate(byte) => Place::Const(byte),
            Self::Cell(cell) => Place::Cell(cell),
            Self::Absolute(Target::Data(offset)) => Place::Data(offset),
            Self::Absolute(Target::Datum(index, offset)) => Place::Datum(index, offset),
            Self::Frame(_, Index::Const(offset) | Index::Y(Some(offset))) => Place::Frame(offset),
            _ => return None,
        })
    }
}

/// Where a byte can be found. The processor's registers are cells too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Const(u8),
    Datum(u16, u8),
    Frame(u8),
    Cell(Cell),
    Data(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    pub fn flag(self) -> Cell {
        match self {
            Self::Zero | Self::NotZero | Self::Minus | Self::Plus => Cell::SIGN_ZERO,
            Self::Carry | Self::NoCarry => Cell::CARRY,
            Self::Overflow | Self::NoOverflow => Cell::OVERFLOW,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub op: Op,
    pub operand: Operand,
    /// A branch skips it unless this holds.
    pub guard: Option<Condition>,
    /// Whether its ranges show that it leaves the carry clear.
    pub clears_carry: bool,
    /// Whether it is a read that must be made.
    pub is_volatile: bool,
}

impl Step {
    pub fn new(op: Op, operand: Operand) -> Self {
        Self {
            op,
            operand,
            guard: None,
            clears_carry: false,
            is_volatile: false,
        }
    }

    pub fn implied(op: Op) -> Self {
        Self::new(op, Operand::Implied)
    }

    pub fn when(self, condition: Condition) -> Self {
        Self {
            guard: Some(condition),
            ..self
        }
    }

    /// Whether it writes its operand.
    pub fn stores(&self) -> bool {
        use Op::*;
        matches!(self.op, Sta | Stx | Sty | Asl | Lsr | Rol | Ror | Inc | Dec)
            && self.operand != Operand::Implied
    }

    /// Where it puts a byte and where it takes it from, if it only copies. Memory is `None` unless it is a [`Place`].
    pub fn copy(&self) -> Option<[Option<Place>; 2]> {
        let (memory, [a, x, y]) = (
            self.operand.place(),
            Cell::REGISTERS.map(|cell| Some(Place::Cell(cell))),
        );
        Some(match self.op {
            Op::Lda => [a, memory],
            Op::Ldx => [x, memory],
            Op::Ldy => [y, memory],
            Op::Sta => [memory, a],
            Op::Stx => [memory, x],
            Op::Sty => [memory, y],
            Op::Tax => [x, a],
            Op::Tay => [y, a],
            Op::Txa => [a, x],
            Op::Tya => [a, y],
            _ => return None,
        })
    }

    fn effects(&self) -> Effects {
        use Op::*;
        let [a, x, y] = Cell::REGISTERS.map(Cells::from);
        let [c, nz, v] = [Cell::CARRY, Cell::SIGN_ZERO, Cell::OVERFLOW].map(Cells::from);
        let none = Cells::NONE;
        let own = if self.operand == Operand::Implied {
            a
        } else {
            none
        };
        let (mut reads, mut writes) = match self.op {
            Lda | Pla => (none, a | nz),
            Ldx => (none, x | nz),
            Ldy => (none, y | nz),
            Sta | Pha => (a, none),
            Stx => (x, none),
            Sty => (y, none),
            Adc | Sbc => (a | c, a | c | nz | v),
            And | Ora | Eor => (a, a | nz),
            Cmp => (a, c | nz),
            Cpx => (x, c | nz),
            Cpy => (y, c | nz),
            Asl | Lsr => (own, own | c | nz),
            Rol | Ror => (own | c, own | c | nz),
            Inc | Dec => (none, nz),
            Clc | Sec => (none, c),
            Tax => (a, x | nz),
            Tay => (a, y | nz),
            Txa => (x, a | nz),
            Tya => (y, a | nz),
            Inx | Dex => (x, x | nz),
            Iny | Dey => (y, y | nz),
            Nop => (none, none),
        };
        if let Some(condition) = self.guard {
            reads = reads | condition.flag().into() | if self.op == Eor { nz } else { none };
        }
        let mut effects = Effects {
            operands: [None; 3],
            ..Effects::default()
        };
        match self.operand {
            Operand::Cell(cell) => {
                effects.operands[0] = (!matches!(self.op, Sta | Stx | Sty)).then_some(cell);
                effects.result = self.stores().then_some(cell);
            }
            Operand::Stack(_) => reads = reads | x,
            Operand::Exact([low, high]) => {
                (effects.operands, reads) = ([Some(low), Some(high), None], reads | x)
            }
            Operand::Indirect([low, high], _) => effects.operands = [Some(low), Some(high), None],
            _ => {}
        }
        match self.operand.index() {
            Some(Index::X) => reads = reads | x,
            Some(Index::Y(_)) => reads = reads | y,
            // It is still to be loaded.
            Some(Index::Cell(cell) | Index::After(cell)) => {
                (effects.operands[2], writes) = (Some(cell), writes | nz)
            }
            Some(Index::Const(_)) => writes = writes | nz,
            None => {}
        }
        let is_needed = self.is_volatile
            || matches!(self.op, Pha | Pla | Nop)
            || (self.stores() && effects.result.is_none());
        Effects {
            reads,
            writes,
            is_needed,
            ..effects
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub target: Target,
    pub reads: Cells,
    pub results: Cells,
    /// The zero page that it may change.
    pub clobbers: Cells,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Do(Step),
    Call(Box<Call>),
    /// A variable's low and high bytes are each in all of some places.
    Note(Note, Box<[SmallVec<[Place; 2]>; 2]>),
}

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub reads: Cells,
    pub writes: Cells,
    /// The cells that its operand reads and writes, which need not be in zero page yet.
    pub operands: [Option<Cell>; 3],
    pub result: Option<Cell>,
    /// Whether it does more than write cells.
    pub is_needed: bool,
}

impl Effects {
    pub fn all_reads(self) -> impl Iterator<Item = Cell> {
        self.reads.iter().chain(self.operands.into_iter().flatten())
    }

    pub fn all_writes(self) -> impl Iterator<Item = Cell> {
        self.writes.iter().chain(self.result)
    }

    /// Turns what is live after the instruction into what is live before it.
    pub fn step_back(self, live: &mut SparseSet) {
        self.all_writes().for_each(|cell| live.remove(cell.0));
        self.all_reads().for_each(|cell| live.insert(cell.0));
    }
}

impl Instruction {
    pub fn effects(&self) -> Effects {
        let needed = Effects {
            is_needed: true,
            ..Effects::default()
        };
        match self {
            Self::Do(step) => step.effects(),
            Self::Call(call) => Effects {
                reads: call.reads,
                writes: call.results | Cells::PROCESSOR,
                ..needed
            },
            Self::Note(..) => needed,
        }
    }

    pub fn step(&self) -> Option<&Step> {
        match self {
            Self::Do(step) => Some(step),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    #[default]
    Jump,
    /// To the first successor if the condition holds.
    Branch(Condition),
    /// A indexes this list of successors.
    Dispatch(Box<[u8]>),
    /// With what the caller will read.
    Return(Cells),
}

impl Exit {
    pub fn effects(&self) -> Effects {
        let (reads, writes) = match *self {
            Self::Jump => (Cells::NONE, Cells::NONE),
            Self::Branch(condition) => (condition.flag().into(), Cells::NONE),
            Self::Dispatch(_) => (Cell::A.into(), Cells::PROCESSOR & !Cells::from(Cell::Y)),
            Self::Return(reads) => (reads, Cells::NONE),
        };
        Effects {
            reads,
            writes,
            is_needed: true,
            ..Effects::default()
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub code: Vec<Instruction>,
    pub exit: Exit,
    pub successors: Blocks,
    /// A condition that is known to hold at the exit.
    pub holds: Option<Condition>,
}

pub struct Code {
    pub blocks: Vec<Block>,
    pub data: Vec<Datum>,
    /// Every cell's number is below this.
    pub cells: u32,
    /// The virtual cells before this are where the parameters arrive.
    pub first_own: Cell,
}

impl Code {
    pub fn cfg(&self) -> Cfg {
        Cfg::new(self.blocks.len(), |block| &self.blocks[block].successors)
    }

    /// The cells that are live when each block's exit has been taken.
    pub fn liveness(&self, cfg: &Cfg) -> Vec<Vec<u32>> {
        Liveness::at_ends(cfg, self.cells as usize, |block, liveness| {
            let block = &self.blocks[block];
            for effects in block
                .code
                .iter()
                .map(Instruction::effects)
                .chain([block.exit.effects()])
            {
                effects.all_reads().for_each(|cell| liveness.read(cell.0));
                effects.all_writes().for_each(|cell| liveness.write(cell.0));
            }
        })
    }

    pub fn steps(&self, block: BlockId) -> impl Iterator<Item = &Step> {
        self.blocks[block].code.iter().filter_map(Instruction::step)
    }
}
