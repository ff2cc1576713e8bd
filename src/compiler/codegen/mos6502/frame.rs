//! Keeps values safe across calls, and makes a frame only for a function that needs one.

use super::flow;
use super::instruction::{Instruction, Op, Operand};
use super::registers::{Cell, Set};
use crate::bytecode::debug::Location;
use crate::bytecode::zero_page;

/// What a call may put on the 6502's stack beside its return address. With this, native code
/// recurses as deep as upstream's bytecode does.
const MOST_PUSHED: usize = 4;
/// A frame pushes the old frame pointer.
const PUSHED_BY_FRAME: usize = 2;

/// The cells that each call must save, and how often it is made.
pub fn saves(code: &[Instruction], variables: Set) -> Vec<(Set, u32)> {
    let calls = code.iter().zip(flow::liveness(code, variables));
    calls
        .filter_map(|(instruction, live)| match instruction {
            Instruction::Call(call) => Some(((live & call.clobbers) - call.results, call.weight)),
            _ => None,
        })
        .collect()
}

/// Whether the 6502's stack has room for what every call saves.
pub fn can_push_all(saves: &[(Set, u32)]) -> bool {
    saves
        .iter()
        .all(|(cells, _)| cells.cells().count() <= MOST_PUSHED)
}

/// What a function needs of a frame, apart from what its calls save.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameNeed {
    Nothing,
    /// So many bytes of variables.
    Variables(u8),
    /// The same, and calls save only on the 6502's stack, which a long jump restores.
    Everything(u8),
}

/// Puts in the saves and the frame. `None` if the frame would be too large.
pub fn complete(
    code: Vec<Instruction>,
    variables: Set,
    need: FrameNeed,
) -> Option<Vec<Instruction>> {
    let saves = saves(&code, variables);
    let (variable_bytes, pushable) = match need {
        FrameNeed::Nothing if can_push_all(&saves) => (0, MOST_PUSHED),
        FrameNeed::Nothing => (0, MOST_PUSHED - PUSHED_BY_FRAME),
        FrameNeed::Variables(size) => (size, MOST_PUSHED - PUSHED_BY_FRAME),
        FrameNeed::Everything(size) => (size, usize::MAX),
    };
    let is_pushed = |cells: Set| cells.cells().count() <= pushable;
    let slots = saves
        .iter()
        .filter(|(cells, _)| !is_pushed(*cells))
        .map(|(cells, _)| cells.cells().count());
    let size = u8::try_from(usize::from(variable_bytes) + slots.max().unwrap_or(0)).ok()?;

    let mut saves = saves.into_iter();
    let mut out = Vec::with_capacity(code.len());
    for instruction in code {
        match instruction {
            Instruction::Enter | Instruction::Leave if size == 0 => {}
            Instruction::Enter => out.extend(enter(size)),
            Instruction::Leave => out.extend(leave(size)),
            Instruction::Call(mut call) => {
                let (cells, _) = saves.next()?;
                let location = |index| {
                    if is_pushed(cells) {
                        Location::Stack(index)
                    } else {
                        Location::Frame(variable_bytes + index)
                    }
                };
                let saved: Vec<_> = cells
                    .cells()
                    .zip(0..=u8::MAX)
                    .map(|(cell, index)| (cell, location(index)))
                    .collect();
                call.saved.clone_from(&saved);
                out.extend(
                    saved
                        .iter()
                        .rev()
                        .flat_map(|&(cell, location)| save(cell, location)),
                );
                out.push(Instruction::Call(call));
                out.extend(
                    saved
                        .iter()
                        .flat_map(|&(cell, location)| restore(cell, location)),
                );
            }
            other => out.push(other),
        }
    }
    Some(out)
}

fn listing(steps: &[(Op, Operand)]) -> Vec<Instruction> {
    steps
        .iter()
        .map(|&(op, operand)| Instruction::Do(op, operand))
        .collect()
}

fn save(cell: Cell, location: Location) -> Vec<Instruction> {
    let load = (Op::Lda, Operand::Cell(cell));
    match location {
        Location::Frame(offset) => listing(&[
            load,
            (Op::Ldy, Operand::Immediate(offset)),
            (Op::Sta, Operand::Frame),
        ]),
        _ => listing(&[load, (Op::Pha, Operand::Implied)]),
    }
}

fn restore(cell: Cell, location: Location) -> Vec<Instruction> {
    let store = (Op::Sta, Operand::Cell(cell));
    match location {
        Location::Frame(offset) => listing(&[
            (Op::Ldy, Operand::Immediate(offset)),
            (Op::Lda, Operand::Frame),
            store,
        ]),
        _ => listing(&[(Op::Pla, Operand::Implied), store]),
    }
}

/// The frame goes below the caller's string pool, as a bytecode frame does.
#[rustfmt::skip]
fn enter(size: u8) -> Vec<Instruction> {
    use Op::*;
    use Operand::{Immediate, Implied, Vm};
    listing(&[
        (Lda, Vm(zero_page::IFP + 1)), (Pha, Implied), (Lda, Vm(zero_page::IFP)), (Pha, Implied),
        (Sec, Implied),
        (Lda, Vm(zero_page::PP)), (Sbc, Immediate(size)), (Sta, Vm(zero_page::PP)), (Sta, Vm(zero_page::IFP)),
        (Lda, Vm(zero_page::PP + 1)), (Sbc, Immediate(0)), (Sta, Vm(zero_page::PP + 1)), (Sta, Vm(zero_page::IFP + 1)),
    ])
}

#[rustfmt::skip]
fn leave(size: u8) -> Vec<Instruction> {
    use Op::*;
    use Operand::{Immediate, Implied, Vm};
    listing(&[
        (Clc, Implied),
        (Lda, Vm(zero_page::IFP)), (Adc, Immediate(size)), (Sta, Vm(zero_page::PP)),
        (Lda, Vm(zero_page::IFP + 1)), (Adc, Immediate(0)), (Sta, Vm(zero_page::PP + 1)),
        (Pla, Implied), (Sta, Vm(zero_page::IFP)), (Pla, Implied), (Sta, Vm(zero_page::IFP + 1)),
    ])
}
