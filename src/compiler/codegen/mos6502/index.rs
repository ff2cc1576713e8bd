//! Allocates X and Y: to the cells that gain most from living there, and then to the indexes.

use super::cell::{Cell, Cells};
use super::instruction::{Code, Index, Instruction, Op, Operand, Place, Step};
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::liveness::SparseSet;

/// What a saving counts for outside any loop, where it is the bytes that matter.
const LEAST_WEIGHT: f32 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    X,
    Y,
}

impl Register {
    const BOTH: [Self; 2] = [Self::X, Self::Y];

    fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    fn cell(self) -> Cell {
        [Cell::X, Cell::Y][self as usize]
    }

    fn index(self) -> Index {
        [Index::X, Index::Y(None)][self as usize]
    }

    /// Its own form of an instruction that is given for X.
    fn op(self, op: Op) -> Op {
        match (self, op) {
            (Self::Y, Op::Ldx) => Op::Ldy,
            (Self::Y, Op::Stx) => Op::Sty,
            (Self::Y, Op::Tax) => Op::Tay,
            (Self::Y, Op::Txa) => Op::Tya,
            (Self::Y, Op::Inx) => Op::Iny,
            (Self::Y, Op::Dex) => Op::Dey,
            _ => op,
        }
    }
}

/// An instruction or an exit.
#[derive(Clone, Copy, Default)]
struct Point {
    step: Option<Step>,
    /// Whether X and Y are in use.
    is_busy: [bool; 2],
}

#[derive(Clone, Default)]
struct Candidate {
    /// The cycles that X and Y would each save.
    gains: [f32; 2],
    is_barred: bool,
    points: Vec<u32>,
    register: Option<Register>,
}

fn indexing_cell(step: &Step) -> Option<Cell> {
    match step.operand.index()? {
        Index::Cell(cell) | Index::After(cell) => Some(cell),
        _ => None,
    }
}

fn needs_y(step: &Step) -> bool {
    matches!(step.operand, Operand::Indirect(..) | Operand::Frame(..))
}

pub fn run(code: &mut Code, cfg: &Cfg) {
    let mut candidates = vec![Candidate::default(); code.cells as usize];
    cfg.order.iter().for_each(|&block| {
        weigh(
            code,
            block,
            cfg.frequency[block].max(LEAST_WEIGHT),
            &mut candidates,
        )
    });
    let (mut points, firsts) = find_points(code, cfg, &mut candidates);
    let best = |candidate: &Candidate| candidate.gains[0].max(candidate.gains[1]);
    let mut order: Vec<usize> = (Cell::FIRST_VIRTUAL.index()..candidates.len())
        .filter(|&cell| !candidates[cell].is_barred && best(&candidates[cell]) > 0.0)
        .collect();
    order.sort_by(|&a, &b| best(&candidates[b]).total_cmp(&best(&candidates[a])));
    for cell in order {
        let Candidate {
            gains,
            points: ref range,
            ..
        } = candidates[cell];
        let preferred = if gains[1] > gains[0] {
            Register::Y
        } else {
            Register::X
        };
        let fits = |&register: &Register| {
            gains[register as usize] > 0.0
                && range.iter().all(|&at| {
                    allows(
                        &points[at as usize],
                        Cell(cell as u32),
                        register,
                        &candidates,
                    )
                })
        };
        if let Some(register) = [preferred, preferred.other()].into_iter().find(fits) {
            range
                .iter()
                .for_each(|&at| points[at as usize].is_busy[register as usize] = true);
            candidates[cell].register = Some(register);
        }
    }
    for &block in &cfg.order {
        let old = std::mem::take(&mut code.blocks[block].code);
        code.blocks[block].code = rewrite(old, &points[firsts[block]..], &candidates);
    }
}

fn weigh(code: &Code, block: BlockId, weight: f32, candidates: &mut [Candidate]) {
    let steps: Vec<&Step> = code.steps(block).collect();
    let mut last_index = None;
    for (at, step) in steps.iter().enumerate() {
        let mut gain = |cell: Cell, cycles: [i8; 2]| {
            (0..2).for_each(|register| {
                candidates[cell.index()].gains[register] += weight * f32::from(cycles[register])
            })
        };
        if let Some(cell) = indexing_cell(step) {
            let saved = if last_index == Some(cell) { 0 } else { 3 };
            gain(cell, [if needs_y(step) { -saved } else { saved }, saved]);
        }
        if step.operand.index().is_some() {
            last_index = indexing_cell(step);
        }
        if let Operand::Cell(cell) = step.operand {
            let is = |at: usize, ops: &[Op]| {
                steps
                    .get(at)
                    .is_some_and(|step| ops.contains(&step.op) && step.operand.is_direct())
            };
            // Such a copy is likely to vanish if the cell is left to share a byte of zero page.
            let is_passed = |at: usize, op| {
                steps.get(at).is_some_and(|step| {
                    step.op == op
                        && matches!(step.operand, Operand::Cell(cell) if cell < code.first_own)
                })
            };
            gain(
                cell,
                match step.op {
                    Op::Lda if is_passed(at + 1, Op::Sta) => [-3; 2],
                    Op::Sta if is_passed(at.wrapping_sub(1), Op::Lda) => [-3; 2],
                    Op::Lda if is(at + 1, &[Op::Cmp, Op::Sta]) => [3; 2],
                    Op::Sta if is(at.wrapping_sub(1), &[Op::Lda]) => [3; 2],
                    Op::Lda | Op::Sta => [1; 2],
                    Op::Inc | Op::Dec if step.guard.is_some() => [0; 2],
                    Op::Inc | Op::Dec => [3; 2],
                    Op::Ldx | Op::Stx => [3, -3],
                    _ if step.stores() => [-6; 2],
                    _ => [-3; 2],
                },
            );
        }
        step.operand
            .pointer()
            .into_iter()
            .flatten()
            .for_each(|cell| candidates[cell.index()].is_barred = true);
    }
}

/// Numbers the points, and notes where each promising cell is live. Gives each block's first.
fn find_points(code: &Code, cfg: &Cfg, candidates: &mut [Candidate]) -> (Vec<Point>, Vec<usize>) {
    let (at_ends, mut live) = (code.liveness(cfg), SparseSet::new(code.cells as usize));
    let (mut points, mut firsts) = (Vec::new(), vec![0; code.blocks.len()]);
    for &id in &cfg.order {
        let block = &code.blocks[id];
        firsts[id] = points.len();
        points.resize(points.len() + block.code.len() + 1, Point::default());
        live.reset(&at_ends[id]);
        for at in (0..=block.code.len()).rev() {
            let instruction = block.code.get(at);
            let effects = instruction.map_or_else(|| block.exit.effects(), Instruction::effects);
            let step = instruction.and_then(Instruction::step).copied();
            // A transfer to X or Y sets the flags, where a store does not.
            if let Some(Step {
                op: Op::Sta | Op::Stx,
                operand: Operand::Cell(cell),
                ..
            }) = step
                && live.contains(Cell::SIGN_ZERO.0)
            {
                let earlier = block.code[..at]
                    .iter()
                    .rev()
                    .map(Instruction::effects)
                    .find(|effects| effects.writes != Cells::NONE);
                let shows_a = earlier.is_some_and(|effects| {
                    effects.writes.contains(Cell::A) && effects.writes.contains(Cell::SIGN_ZERO)
                });
                candidates[cell.index()].is_barred |= !shows_a;
            }
            // So does moving Y back.
            if let Some(Index::After(cell)) = step.and_then(|step| step.operand.index()) {
                candidates[cell.index()].is_barred |= live.contains(Cell::SIGN_ZERO.0);
            }
            effects.step_back(&mut live);
            let is_busy = Register::BOTH.map(|register| {
                live.contains(register.cell().0) || effects.writes.contains(register.cell())
            });
            points[firsts[id] + at] = Point { step, is_busy };
            for &cell in live
                .members()
                .iter()
                .chain(effects.result.as_ref().map(|cell| &cell.0))
            {
                let candidate = &mut candidates[cell as usize];
                if !candidate.is_barred && candidate.gains.iter().any(|&gain| gain > 0.0) {
                    candidate.points.push((firsts[id] + at) as u32);
                    candidate.is_barred = matches!(instruction, Some(Instruction::Call(_)));
                }
            }
        }
        if id == BlockId::ENTRY {
            live.members()
                .iter()
                .for_each(|&parameter| candidates[parameter as usize].is_barred = true);
        }
    }
    (points, firsts)
}

fn allows(point: &Point, cell: Cell, register: Register, candidates: &[Candidate]) -> bool {
    let Some(step) = &point.step else {
        return !point.is_busy[register as usize];
    };
    if step.operand == Operand::Cell(cell)
        && register == Register::X
        && matches!(step.op, Op::Ldx | Op::Stx)
    {
        return true;
    }
    let index = indexing_cell(step);
    let leaves_room = match step.operand.index() {
        None => true,
        Some(_) if needs_y(step) => register == Register::X || index == Some(cell),
        Some(_) => {
            index.is_some_and(|index| index == cell || candidates[index.index()].register.is_some())
                || !point.is_busy[register.other() as usize]
        }
    };
    leaves_room && !point.is_busy[register as usize]
}

fn rewrite(old: Vec<Instruction>, points: &[Point], candidates: &[Candidate]) -> Vec<Instruction> {
    let home = |cell: Cell| candidates[cell.index()].register;
    let is_y_wanted = old.iter().filter_map(Instruction::step).any(needs_y);
    // What each register was last loaded with, and which was loaded last.
    let (mut loaded, mut latest) = ([None; 2], Register::Y);
    let mut code = Vec::with_capacity(old.len());
    for (mut instruction, point) in old.into_iter().zip(points) {
        let Instruction::Do(mut step) = instruction else {
            if let Instruction::Note(_, halves) = &mut instruction {
                for place in halves.iter_mut().flatten() {
                    if let Place::Cell(cell) = place {
                        *cell = home(*cell).map_or(*cell, Register::cell);
                    }
                }
            }
            code.push(instruction);
            continue;
        };
        let mut emit = |step| code.push(Instruction::Do(step));
        let with = |register: Register, op, cell| Step::new(register.op(op), Operand::Cell(cell));
        let mut then = None;
        match (step.operand, step.operand.index()) {
            (Operand::Cell(cell), _) if let Some(register) = home(cell) => {
                let own = |op| Step {
                    op: register.op(op),
                    operand: Operand::Implied,
                    ..step
                };
                match step.op {
                    Op::Ldx | Op::Stx if register == Register::X => continue,
                    Op::Lda => step = own(Op::Txa),
                    Op::Sta => step = own(Op::Tax),
                    Op::Inc => step = own(Op::Inx),
                    Op::Dec => step = own(Op::Dex),
                    _ => {
                        emit(with(register, Op::Stx, cell));
                        then = step.stores().then(|| with(register, Op::Ldx, cell));
                    }
                }
            }
            (_, Some(Index::Const(offset))) => {
                emit(Step::new(Op::Ldy, Operand::Immediate(offset)));
                step.operand.set_index(Index::Y(Some(offset)));
                loaded[Register::Y as usize] = None;
            }
            (_, Some(index @ (Index::Cell(cell) | Index::After(cell)))) => {
                let is_free = |register: &Register| !point.is_busy[*register as usize];
                let remembered = Register::BOTH
                    .into_iter()
                    .find(|&register| loaded[register as usize] == Some(cell));
                let wishes = remembered
                    .into_iter()
                    .chain((!is_y_wanted).then_some(latest.other()))
                    .chain(Register::BOTH);
                let register = match home(cell) {
                    _ if needs_y(&step) => Register::Y,
                    Some(register) => register,
                    None => wishes
                        .into_iter()
                        .find(is_free)
                        .expect("allocation leaves a register for each index"),
                };
                if home(cell) != Some(register) {
                    home(cell)
                        .into_iter()
                        .for_each(|other| emit(with(other, Op::Stx, cell)));
                    emit(with(register, Op::Ldx, cell));
                    (loaded[register as usize], latest) = (Some(cell), register);
                }
                if index == Index::After(cell) {
                    emit(Step::implied(Op::Iny));
                    then = (home(cell) == Some(Register::Y)).then_some(Step::implied(Op::Dey));
                }
                step.operand.set_index(register.index());
            }
            _ => {}
        }
        [step].into_iter().chain(then).for_each(emit);
    }
    code
}
