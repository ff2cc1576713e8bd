//! The peephole optimiser: removes what the processor already has, and what nothing will read.
//!
//! Selection works a byte at a time through the zero page. This is what leaves values in A, X and
//! Y, and drops the high bytes that are not wanted.

use super::flow::{self, Edge};
use super::instruction::{Condition, Instruction, Op, Operand};
use super::registers::Set;

pub fn optimise(mut code: Vec<Instruction>, variables: Set) -> Vec<Instruction> {
    // Each removal can allow another, but seldom after this many rounds.
    const ROUNDS: usize = 3;
    for _ in 0..ROUNDS {
        code = eliminate_dead_code(
            eliminate_redundant(flow::thread_jumps(code), variables),
            variables,
        );
    }
    flow::thread_jumps(code)
}

fn eliminate_dead_code(code: Vec<Instruction>, variables: Set) -> Vec<Instruction> {
    let live = flow::liveness(&code, variables);
    let kept = code
        .into_iter()
        .zip(live)
        .filter(|(instruction, live)| flow::is_live(instruction, *live, variables));
    kept.map(|(instruction, _)| instruction).collect()
}

fn eliminate_redundant(code: Vec<Instruction>, variables: Set) -> Vec<Instruction> {
    let known = flow::forward(&code, CpuState::default(), CpuState::after, CpuState::meet);
    let live = flow::liveness(&code, variables);
    let cheaper = |((instruction, known), live): ((Instruction, Option<CpuState>), Set)| match (
        instruction,
        known,
    ) {
        (Instruction::Do(op, operand), Some(known)) => known.cheaper(op, operand, live),
        (other, _) => Some(other),
    };
    code.into_iter()
        .zip(known)
        .zip(live)
        .filter_map(cheaper)
        .collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CpuRegister {
    A,
    X,
    Y,
}

impl CpuRegister {
    const ALL: [(Self, Set); 3] = [(Self::A, Set::A), (Self::X, Set::X), (Self::Y, Set::Y)];

    fn loaded_by(op: Op) -> Option<Self> {
        match op {
            Op::Lda => Some(Self::A),
            Op::Ldx => Some(Self::X),
            Op::Ldy => Some(Self::Y),
            _ => None,
        }
    }

    fn stored_by(op: Op) -> Option<Self> {
        match op {
            Op::Sta => Some(Self::A),
            Op::Stx => Some(Self::X),
            _ => None,
        }
    }
}

/// Each transfer, from and to.
const TRANSFERS: [(Op, CpuRegister, CpuRegister); 4] = [
    (Op::Tax, CpuRegister::A, CpuRegister::X),
    (Op::Tay, CpuRegister::A, CpuRegister::Y),
    (Op::Txa, CpuRegister::X, CpuRegister::A),
    (Op::Tya, CpuRegister::Y, CpuRegister::A),
];

/// What a processor register is known to equal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Content {
    constant: Option<u8>,
    cells: Set,
}

impl Content {
    fn of(operand: Operand) -> Self {
        match operand {
            Operand::Immediate(byte) => Self {
                constant: Some(byte),
                ..Self::default()
            },
            Operand::Cell(cell) => Self {
                cells: cell.into(),
                ..Self::default()
            },
            _ => Self::default(),
        }
    }

    fn equals(self, other: Self) -> bool {
        self.cells.meets(other.cells)
            || (self.constant.is_some() && self.constant == other.constant)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct CpuState {
    contents: [Content; 3],
    carry: Option<bool>,
    /// The register that N and Z describe.
    flags: Option<CpuRegister>,
}

fn agreed<T: PartialEq>(a: Option<T>, b: Option<T>) -> Option<T> {
    if a == b { a } else { None }
}

impl CpuState {
    fn content(&self, register: CpuRegister) -> Content {
        self.contents[register as usize]
    }

    fn meet(self, other: Self) -> Self {
        let contents = std::array::from_fn(|index| {
            let (a, b) = (self.contents[index], other.contents[index]);
            Content {
                constant: agreed(a.constant, b.constant),
                cells: a.cells & b.cells,
            }
        });
        Self {
            contents,
            carry: agreed(self.carry, other.carry),
            flags: agreed(self.flags, other.flags),
        }
    }

    fn after(self, instruction: &Instruction, edge: Edge) -> Self {
        match *instruction {
            Instruction::Do(op, operand) => {
                self.after_op(op, operand, instruction.effects().writes)
            }
            Instruction::Branch(Condition::Carry, _) => Self {
                carry: Some(edge == Edge::Taken),
                ..self
            },
            Instruction::Branch(Condition::NoCarry, _) => Self {
                carry: Some(edge == Edge::FallThrough),
                ..self
            },
            Instruction::Call(_) | Instruction::Enter | Instruction::Leave => Self::default(),
            _ => self,
        }
    }

    fn after_op(mut self, op: Op, operand: Operand, writes: Set) -> Self {
        let before = self;
        if let Some(register) = CpuRegister::loaded_by(op)
            && before.content(register).equals(Content::of(operand))
        {
            // It may be removed, so nothing can count on the flags that it sets.
            return Self {
                flags: agreed(self.flags, Some(register)),
                ..self
            };
        }
        if writes.meets(Set::SIGN_ZERO) {
            self.flags = None;
        }
        if writes.meets(Set::CARRY) {
            self.carry = matches!(op, Op::Clc | Op::Sec).then_some(op == Op::Sec);
        }
        for ((register, set), content) in CpuRegister::ALL.into_iter().zip(&mut self.contents) {
            content.cells = content.cells - writes;
            if writes.meets(set) {
                *content = before.result(op, operand);
                self.flags = Some(register);
            } else if CpuRegister::stored_by(op) == Some(register) {
                content.cells |= writes;
            }
        }
        self
    }

    /// What is known of the register that an instruction writes.
    fn result(&self, op: Op, operand: Operand) -> Content {
        match TRANSFERS.into_iter().find(|&(transfer, ..)| transfer == op) {
            Some((_, from, _)) => self.content(from),
            None if CpuRegister::loaded_by(op).is_some() => Content::of(operand),
            None if op == Op::Iny => Content {
                constant: self
                    .content(CpuRegister::Y)
                    .constant
                    .map(|y| y.wrapping_add(1)),
                ..Content::default()
            },
            None => Content::default(),
        }
    }

    /// A cheaper instruction with the same effect, or `None` if it has none.
    fn cheaper(&self, op: Op, operand: Operand, live: Set) -> Option<Instruction> {
        let is_in = |register| self.content(register).equals(Content::of(operand));
        if let Some(register) = CpuRegister::loaded_by(op) {
            if is_in(register) && (self.flags == Some(register) || !live.meets(Set::SIGN_ZERO)) {
                return None;
            }
            if let Some((transfer, ..)) = TRANSFERS
                .into_iter()
                .find(|&(_, from, to)| to == register && is_in(from))
            {
                return Some(Instruction::Do(transfer, Operand::Implied));
            }
        }
        let is_stored = CpuRegister::stored_by(op).is_some_and(is_in);
        let is_carry = matches!(
            (op, self.carry),
            (Op::Clc, Some(false)) | (Op::Sec, Some(true))
        );
        (!is_stored && !is_carry).then_some(Instruction::Do(op, operand))
    }
}
