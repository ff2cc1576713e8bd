//! Dead instructions, short patterns, and loads that can be made before a loop.

use super::cell::{Cell, Cells};
use super::contents::{self, LiveAfter, Stage};
use super::instruction::{Code, Condition, Index, Instruction, Op, Operand, Place, Step};
use crate::compiler::codegen::ssa::cfg::Cfg;
use crate::compiler::codegen::ssa::liveness::SparseSet;

/// Each finds less than the one before.
const MOST_ROUNDS: usize = 3;
const LONGEST_PATTERN: usize = 5;

pub fn run(code: &mut Code, cfg: &Cfg, stage: Stage) {
    let mut live = remove_dead(code, cfg);
    for _ in 0..MOST_ROUNDS {
        if !contents::remove_needless(code, cfg, &live, stage) {
            break;
        }
        live = remove_dead(code, cfg);
    }
}

/// Also applies the patterns, and takes from each note the cells that may no longer be written.
fn remove_dead(code: &mut Code, cfg: &Cfg) -> LiveAfter {
    let at_ends = code.liveness(cfg);
    let (mut live, mut live_after) = (
        SparseSet::new(code.cells as usize),
        vec![Vec::new(); code.blocks.len()],
    );
    for &id in &cfg.order {
        let block = &mut code.blocks[id];
        live.reset(&at_ends[id]);
        block.exit.effects().step_back(&mut live);
        let mut processor: Cells = Cells::PROCESSOR
            .iter()
            .filter(|cell| live.contains(cell.0))
            .collect();
        let (mut rest, mut kept, after) = (
            std::mem::take(&mut block.code),
            Vec::new(),
            &mut live_after[id],
        );
        while let Some(last) = rest.last_mut() {
            let effects = last.effects();
            if let Instruction::Note(_, halves) = last {
                let is_sure = |place: &mut Place| !matches!(place, Place::Cell(cell) if !live.contains(cell.0));
                halves.iter_mut().for_each(|places| places.retain(is_sure));
            } else if !effects.is_needed && !effects.all_writes().any(|cell| live.contains(cell.0))
            {
                rest.pop();
                continue;
            } else if rewrite_end(&mut rest, processor) {
                continue;
            }
            after.push(processor);
            effects.step_back(&mut live);
            processor = (processor & !effects.writes | effects.reads) & Cells::PROCESSOR;
            kept.extend(rest.pop());
            // A dead store would hide a pattern that reaches back over it.
            while let [
                ..,
                Instruction::Do(Step {
                    op: Op::Sta,
                    operand: Operand::Cell(cell),
                    ..
                }),
            ] = rest[..]
                && !live.contains(cell.0)
            {
                rest.pop();
            }
        }
        kept.reverse();
        after.reverse();
        block.code = kept;
    }
    live_after
}

/// Improves the last few instructions, if they match a pattern.
fn rewrite_end(code: &mut Vec<Instruction>, live: Cells) -> bool {
    use Op::*;
    let is_possible = |step: &Step| {
        matches!(
            step.op,
            Sta | Inc | Dec | Tax | Tay | Sbc | Inx | Iny | Dex | Dey | Adc | Txa | Tya
        )
    };
    if !code
        .last()
        .and_then(Instruction::step)
        .is_some_and(is_possible)
    {
        return false;
    }
    let mut steps: smallvec::SmallVec<[Step; LONGEST_PATTERN]> = code
        .iter()
        .rev()
        .take(LONGEST_PATTERN)
        .map_while(Instruction::step)
        .copied()
        .collect();
    steps.reverse();
    let Some((length, better)) = pattern(&steps, live) else {
        return false;
    };
    code.truncate(code.len() - length);
    code.extend(better.into_iter().map(Instruction::Do));
    true
}

/// Whether a load and a store are of a byte that one instruction can change.
fn is_in_place(load: &Step, store: &Step) -> bool {
    let can_modify = matches!(
        load.operand,
        Operand::Cell(_) | Operand::Absolute(_) | Operand::Indexed(_, Index::X)
    );
    (load.op, store.op) == (Op::Lda, Op::Sta)
        && load.operand == store.operand
        && can_modify
        && !load.is_volatile
}

/// What two instructions add to the accumulator.
fn added(carry: &Step, sum: &Step) -> Option<i8> {
    match (carry.op, sum.op, sum.operand) {
        (Op::Clc, Op::Adc, Operand::Immediate(byte)) => Some(byte as i8),
        (Op::Sec, Op::Sbc, Operand::Immediate(byte)) => Some((byte as i8).wrapping_neg()),
        _ => None,
    }
}

/// How many of the last steps to replace, and with what.
fn pattern(steps: &[Step], live: Cells) -> Option<(usize, Vec<Step>)> {
    use Op::*;
    let are_dead = |cells: &[Cell]| cells.iter().all(|&cell| !live.contains(cell));
    let is_only_stored = are_dead(&[Cell::A, Cell::CARRY, Cell::OVERFLOW]);
    let by_one = |change: i8, up, down| {
        [(1, up), (-1, down)]
            .into_iter()
            .find(|&(by, _)| by == change)
            .map(|(_, op)| op)
    };
    if let [.., load, carry, sum, store, high] = steps
        && is_in_place(load, store)
        && is_only_stored
        && (carry.op, sum.op) == (Clc, Adc)
        && high.operand != store.operand
    {
        match (added(carry, sum), high.op, high.guard) {
            (Some(1), Inc, Some(Condition::Carry)) => {
                return Some((
                    5,
                    vec![Step::new(Inc, load.operand), high.when(Condition::Zero)],
                ));
            }
            (Some(-1), Dec, Some(Condition::NoCarry)) => {
                return Some((
                    5,
                    vec![
                        *load,
                        high.when(Condition::Zero),
                        Step::new(Dec, load.operand),
                    ],
                ));
            }
            _ => {}
        }
    }
    if let [.., load, carry, sum, store] = steps
        && let Some(change) = added(carry, sum).filter(|_| is_only_stored)
    {
        let (op, times) = match (load.op, store.op) {
            (Txa, Tax) => (by_one(change.signum(), Inx, Dex), 3),
            (Tya, Tay) => (by_one(change.signum(), Iny, Dey), 3),
            _ => (
                by_one(change, Inc, Dec).filter(|_| is_in_place(load, store)),
                1,
            ),
        };
        if let Some(op) = op.filter(|_| change.unsigned_abs() <= times) {
            return Some((
                4,
                vec![Step::new(op, load.operand); change.unsigned_abs().into()],
            ));
        }
    }
    if let [.., load, change, store] = steps
        && is_in_place(load, store)
        && !live.contains(Cell::A)
    {
        let is_all_dead = live & !(Cells::from(Cell::X) | Cell::Y.into()) == Cells::NONE;
        let step = |op| Step::new(op, load.operand);
        match (change.op, change.operand) {
            (Asl | Lsr | Rol | Ror, Operand::Implied) => return Some((3, vec![step(change.op)])),
            (Adc, Operand::Immediate(0)) if is_all_dead => {
                return Some((3, vec![step(Inc).when(Condition::Carry)]));
            }
            (Adc, Operand::Immediate(0xFF)) | (Sbc, Operand::Immediate(0)) if is_all_dead => {
                return Some((3, vec![step(Dec).when(Condition::NoCarry)]));
            }
            _ => {}
        }
    }
    if let [.., carry, sum, moved] = steps
        && let Some(change) = added(carry, sum).filter(|_| is_only_stored)
        && let Some(op) = [
            (Tax, by_one(change, Inx, Dex)),
            (Tay, by_one(change, Iny, Dey)),
        ]
        .into_iter()
        .find(|pair| pair.0 == moved.op)
        .and_then(|pair| pair.1)
    {
        return Some((3, vec![*moved, Step::implied(op)]));
    }
    let [.., first, second] = steps else {
        return None;
    };
    let better = match (first.op, second.op, first.operand) {
        _ if first.guard.is_some() || second.guard.is_some() => return None,
        (Lda, Tax, Operand::Indexed(_, Index::Y(_))) if are_dead(&[Cell::A]) => {
            vec![Step { op: Ldx, ..*first }]
        }
        (Lda, Tay, Operand::Indexed(_, Index::X)) if are_dead(&[Cell::A]) => {
            vec![Step { op: Ldy, ..*first }]
        }
        (Lda, Tax, operand) if operand.is_direct() && are_dead(&[Cell::A]) => {
            vec![Step { op: Ldx, ..*first }]
        }
        (Lda, Tay, operand) if operand.is_direct() && are_dead(&[Cell::A]) => {
            vec![Step { op: Ldy, ..*first }]
        }
        (Sec, Sbc, _) if are_dead(&[Cell::A, Cell::OVERFLOW]) => vec![Step { op: Cmp, ..*second }],
        (Lda, Adc, Operand::Immediate(0))
            if second.operand == first.operand && are_dead(&[Cell::OVERFLOW]) =>
        {
            vec![
                *first,
                Step {
                    clears_carry: true,
                    ..Step::implied(Rol)
                },
            ]
        }
        (Dey, Iny, _) | (Iny, Dey, _) | (Dex, Inx, _) | (Inx, Dex, _)
            if are_dead(&[Cell::SIGN_ZERO]) =>
        {
            Vec::new()
        }
        _ => return None,
    };
    Some((2, better))
}

/// Loads a register before a loop that would load it with what it already holds on each later pass.
pub fn preload(code: &mut Code, cfg: &Cfg) {
    if cfg.loops.is_empty() {
        return;
    }
    let live = remove_dead(code, cfg);
    let ([_, at_end], at_ends) = (contents::analyse(code, cfg, &live), code.liveness(cfg));
    for around in cfg
        .loops
        .iter()
        .filter(|around| cfg.predecessors[around.header].len() == 2)
    {
        let is_free = |cell: Cell| !at_ends[around.preheader].contains(&cell.0);
        if code.blocks[around.preheader].successors.len() > 1 || !is_free(Cell::SIGN_ZERO) {
            continue;
        }
        for (register, op) in [(Cell::X, Op::Ldx), (Cell::Y, Op::Ldy), (Cell::A, Op::Lda)] {
            let instructions = || {
                around
                    .blocks
                    .iter()
                    .flat_map(|&block| &code.blocks[block].code)
            };
            let mut writes = instructions()
                .filter(|instruction| instruction.effects().writes.contains(register));
            let Some(&load) = writes
                .next()
                .and_then(Instruction::step)
                .filter(|step| step.op == op && is_free(register))
            else {
                continue;
            };
            let source = match load.operand {
                Operand::Immediate(byte) => Place::Const(byte),
                Operand::Cell(cell) if !is_free(cell) => Place::Cell(cell),
                _ => continue,
            };
            let changes = |instruction: &Instruction| {
                instruction.effects().result.map(Place::Cell) == Some(source)
            };
            let is_first = !instructions()
                .take_while(|instruction| instruction.step() != Some(&load))
                .any(changes);
            let is_only =
                writes.all(|write| write.step() == Some(&load)) && !instructions().any(changes);
            let mut latches = cfg.predecessors[around.header]
                .iter()
                .filter(|&&from| from != around.preheader);
            if is_only
                || (is_first
                    && latches.all(|&latch| {
                        at_end[latch].is_some_and(|contents| contents.holds(register, source))
                    }))
            {
                code.blocks[around.preheader]
                    .code
                    .push(Instruction::Do(load));
            }
        }
    }
}
