//! What the registers and flags are known to hold, and the loads and stores that this makes needless.

use super::cell::{Cell, Cells};
use super::instruction::{Code, Condition, Exit, Index, Instruction, Op, Operand, Place, Step};
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};

const A: Place = Place::Cell(Cell::A);
const X: Place = Place::Cell(Cell::X);
const Y: Place = Place::Cell(Cell::Y);
const REGISTERS: [Place; 3] = [A, X, Y];
/// Among the holders, after the registers.
const FLAGS: usize = 3;

/// A few places that hold the same byte.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Equals([Option<Place>; 4]);

impl Equals {
    fn has(&self, place: Place) -> bool {
        self.0.contains(&Some(place))
    }

    fn iter(self) -> impl Iterator<Item = Place> {
        self.0.into_iter().flatten()
    }

    /// When it is full, the last is forgotten.
    fn add(&mut self, place: Place) {
        if !self.has(place) {
            let free = self.0.iter().position(Option::is_none);
            self.0[free.unwrap_or(self.0.len() - 1)] = Some(place);
        }
    }

    fn retain(&mut self, keeps: impl Fn(Place) -> bool) {
        self.0
            .iter_mut()
            .for_each(|entry| _ = entry.take_if(|place| !keeps(*place)));
    }

    fn constant(self) -> Option<u8> {
        self.iter().find_map(|place| {
            if let Place::Const(byte) = place {
                Some(byte)
            } else {
                None
            }
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Contents {
    /// What A, X and Y equal, and what the sign and zero flags were set by.
    holders: [Equals; 4],
    carry: Option<bool>,
    /// A place that is one less than Y.
    before_y: Option<Place>,
    /// The index register that A was copied from.
    a_from: Option<Place>,
}

fn register(place: Place) -> Option<usize> {
    REGISTERS.iter().position(|&register| register == place)
}

impl Contents {
    pub fn holds(&self, holder: Cell, place: Place) -> bool {
        self.are_equal(Place::Cell(holder), place)
    }

    fn are_equal(&self, a: Place, b: Place) -> bool {
        let has =
            |holder: usize, place| REGISTERS[holder] == place || self.holders[holder].has(place);
        a == b || (0..FLAGS).any(|holder| has(holder, a) && has(holder, b))
    }

    fn flags_show(&self, place: Place) -> bool {
        self.holders[FLAGS]
            .iter()
            .any(|shown| self.are_equal(shown, place))
    }

    fn retain(&mut self, keeps: impl Fn(Place) -> bool + Copy) {
        self.holders
            .iter_mut()
            .for_each(|holder| holder.retain(keeps));
        self.before_y = self.before_y.filter(|&place| keeps(place));
        self.a_from = self.a_from.filter(|&place| keeps(place) && keeps(A));
    }

    fn forget(&mut self, place: Place) {
        self.retain(|other| other != place);
        if let Some(holder) = register(place) {
            self.holders[holder] = Equals::default();
        }
        self.before_y = self.before_y.filter(|_| place != Y);
    }

    fn set_flags(&mut self, place: Option<Place>) {
        self.holders[FLAGS] = Equals([place, None, None, None]);
    }

    fn meet(&mut self, other: &Self) {
        for (holder, theirs) in self.holders.iter_mut().zip(&other.holders) {
            holder.retain(|place| theirs.has(place));
        }
        self.carry = self.carry.filter(|_| self.carry == other.carry);
        self.before_y = self.before_y.filter(|_| self.before_y == other.before_y);
        self.a_from = self.a_from.filter(|_| self.a_from == other.a_from);
    }

    fn copy(&mut self, to: Place, from: Option<Place>) {
        let sharing = [0, 1, 2].map(|holder| {
            from.is_some_and(|from| REGISTERS[holder] == from || self.holders[holder].has(from))
        });
        let mut same = Equals([from, None, None, None]);
        for holder in (0..FLAGS).filter(|&holder| sharing[holder]) {
            same.add(REGISTERS[holder]);
            self.holders[holder]
                .iter()
                .for_each(|place| same.add(place));
        }
        same.retain(|place| place != to);
        let is_shown = from.is_some_and(|from| self.flags_show(from));
        self.forget(to);
        (0..FLAGS)
            .filter(|&holder| sharing[holder])
            .for_each(|holder| self.holders[holder].add(to));
        match register(to) {
            Some(holder) => {
                self.holders[holder] = same;
                self.holders[FLAGS] =
                    Equals([Some(to), from.filter(|&from| from != to), None, None]);
                self.a_from = if to == A {
                    from.filter(|&from| from == X || from == Y)
                } else {
                    self.a_from
                };
            }
            None if is_shown => self.holders[FLAGS].add(to),
            None => {}
        }
    }

    /// Takes a step, unless it changes nothing in `live`, and says whether it did.
    fn take(&mut self, step: &Step, live: Cells) -> bool {
        let index = step.operand.index();
        if matches!(
            index,
            Some(Index::Const(_) | Index::Cell(_) | Index::After(_))
        ) {
            [X, Y]
                .into_iter()
                .for_each(|register| self.forget(register));
            self.set_flags(None);
        }
        let place = step.operand.place().filter(|_| !step.is_volatile);
        match (step.op, step.copy()) {
            (_, Some([Some(to), Some(from)])) if !step.is_volatile && self.are_equal(to, from) => {
                if step.stores() || self.flags_show(to) || !live.contains(Cell::SIGN_ZERO) {
                    return false;
                }
                self.set_flags(Some(to));
            }
            (_, Some([Some(Place::Cell(to)), Some(from)]))
                if !step.stores()
                    && !step.is_volatile
                    && !live.contains(to)
                    && self.flags_show(from) =>
            {
                self.forget(Place::Cell(to));
                return false;
            }
            (_, Some([Some(to), from])) => self.copy(to, from.filter(|_| !step.is_volatile)),
            (Op::Clc | Op::Sec, _) => {
                return self.carry.replace(step.op == Op::Sec) != Some(step.op == Op::Sec);
            }
            (Op::Inx | Op::Dex | Op::Iny | Op::Dey, _) => self.count(step),
            _ => self.compute(step, place),
        }
        if step.stores() && place.is_none() && !matches!(step.operand, Operand::Stack(_)) {
            self.retain(|place| !matches!(place, Place::Data(_) | Place::Frame(_)));
        }
        true
    }

    fn count(&mut self, step: &Step) {
        let holder = if matches!(step.op, Op::Inx | Op::Dex) {
            1
        } else {
            2
        };
        let (old, before) = (self.holders[holder], self.before_y);
        self.forget(REGISTERS[holder]);
        self.set_flags(None);
        if step.guard.is_some() {
            return;
        }
        self.set_flags(Some(REGISTERS[holder]));
        let change = if matches!(step.op, Op::Inx | Op::Iny) {
            1
        } else {
            -1
        };
        match (old.constant(), step.op) {
            (Some(byte), _) => {
                self.holders[holder].add(Place::Const(byte.wrapping_add_signed(change)))
            }
            (None, Op::Iny) => {
                self.before_y = old
                    .iter()
                    .find(|&place| matches!(place, Place::Cell(_)) && register(place).is_none())
            }
            (None, Op::Dey) => self.holders[holder].0[0] = before,
            _ => {}
        }
    }

    fn compute(&mut self, step: &Step, place: Option<Place>) {
        let effects = Instruction::Do(*step).effects();
        let changed = if effects.writes.contains(Cell::A) {
            Some(A)
        } else {
            place.filter(|_| step.stores())
        };
        let was_shown = self.flags_show(A);
        changed.into_iter().for_each(|place| self.forget(place));
        if effects.writes.contains(Cell::SIGN_ZERO) {
            self.set_flags(
                changed.filter(|&place| step.guard.is_none() || (place == A && was_shown)),
            );
        }
        if effects.writes.contains(Cell::CARRY) {
            self.carry = step.clears_carry.then_some(false);
        }
    }

    fn pass(&mut self, instruction: &Instruction, live: Cells) -> bool {
        match instruction {
            Instruction::Do(step) => return self.take(step, live),
            Instruction::Call(_) => *self = Self::default(),
            Instruction::Note(..) => {}
        }
        true
    }

    fn on_edge(mut self, exit: &Exit, way: usize) -> Self {
        match *exit {
            Exit::Branch(condition) => match if way == 0 {
                condition
            } else {
                condition.inverse()
            } {
                condition @ (Condition::Carry | Condition::NoCarry) => {
                    self.carry = Some(condition == Condition::Carry)
                }
                Condition::Zero => {
                    let before = self;
                    (0..FLAGS)
                        .filter(|&holder| before.flags_show(REGISTERS[holder]))
                        .for_each(|holder| self.holders[holder].add(Place::Const(0)));
                }
                _ => {}
            },
            Exit::Dispatch(_) => self = Self::default(),
            _ => {}
        }
        self
    }

    fn known_condition(&self) -> Option<Condition> {
        let shown = (0..FLAGS)
            .filter(|&holder| self.flags_show(REGISTERS[holder]))
            .find_map(|holder| self.holders[holder].constant());
        let by_carry = self.carry.map(|is_set| {
            if is_set {
                Condition::Carry
            } else {
                Condition::NoCarry
            }
        });
        by_carry.or(shown.map(|byte| {
            if byte == 0 {
                Condition::Zero
            } else {
                Condition::NotZero
            }
        }))
    }

    /// An instruction that does the same, and is shorter or leaves the accumulator out of it.
    fn cheaper(&self, step: &Step) -> Option<Step> {
        let source = step.operand.place().filter(|_| !step.is_volatile);
        let has = |holder| source.is_some_and(|source| self.are_equal(holder, source));
        let is_next = |holder: usize, change| {
            self.holders[holder]
                .constant()
                .is_some_and(|byte| source == Some(Place::Const(byte.wrapping_add_signed(change))))
        };
        let through = |x, y| {
            self.a_from
                .filter(|_| step.operand.is_direct())
                .map(|from| Step {
                    op: if from == X { x } else { y },
                    ..*step
                })
        };
        Some(Step::implied(match step.op {
            Op::Lda if has(X) => Op::Txa,
            Op::Lda if has(Y) => Op::Tya,
            Op::Ldx if is_next(1, 1) => Op::Inx,
            Op::Ldx if is_next(1, -1) => Op::Dex,
            Op::Ldy if is_next(2, 1) => Op::Iny,
            Op::Ldy if is_next(2, -1) || (source.is_some() && source == self.before_y) => Op::Dey,
            Op::Ldx if has(A) => Op::Tax,
            Op::Ldy if has(A) => Op::Tay,
            Op::Sta => return through(Op::Stx, Op::Sty),
            Op::Cmp => return through(Op::Cpx, Op::Cpy),
            _ => return None,
        }))
    }
}

/// For each instruction of each block, the registers and flags that are live after it.
pub type LiveAfter = Vec<Vec<Cells>>;

/// What is known at the start and at the end of each block.
pub fn analyse(code: &Code, cfg: &Cfg, live: &LiveAfter) -> [Vec<Option<Contents>>; 2] {
    let (mut at_start, mut at_end) = (
        vec![None::<Contents>; code.blocks.len()],
        vec![None; code.blocks.len()],
    );
    let mut is_stale = vec![true; code.blocks.len()];
    at_start[BlockId::ENTRY] = Some(Contents::default());
    while cfg.order.iter().any(|&block| is_stale[block]) {
        for &id in &cfg.order {
            let (true, Some(mut contents)) = (std::mem::take(&mut is_stale[id]), at_start[id])
            else {
                continue;
            };
            let block = &code.blocks[id];
            block
                .code
                .iter()
                .zip(&live[id])
                .for_each(|(instruction, &live)| _ = contents.pass(instruction, live));
            at_end[id] = Some(contents);
            for (way, &next) in block.successors.iter().enumerate() {
                let mut arriving = contents.on_edge(&block.exit, way);
                // A loop may be waiting for an interrupt handler to change a global.
                if cfg.loop_headed_by(next).is_some() {
                    arriving.retain(|place| !matches!(place, Place::Data(_)));
                }
                let mut met = at_start[next].unwrap_or(arriving);
                met.meet(&arriving);
                is_stale[next] |= at_start[next].replace(met) != Some(met);
            }
        }
    }
    [at_start, at_end]
}

/// Whether X and Y have been allocated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Early,
    Late,
}

/// Says whether anything changed.
pub fn remove_needless(code: &mut Code, cfg: &Cfg, live: &LiveAfter, stage: Stage) -> bool {
    let [at_start, _] = analyse(code, cfg, live);
    let mut has_changed = false;
    for &id in &cfg.order {
        let (block, mut live) = (&mut code.blocks[id], live[id].iter());
        let mut contents = at_start[id].unwrap_or_default();
        block.code.retain_mut(|instruction| {
            let cheaper = instruction
                .step()
                .filter(|_| stage == Stage::Late)
                .and_then(|step| contents.cheaper(step));
            let is_taken = contents.pass(
                instruction,
                live.next().copied().unwrap_or(Cells::PROCESSOR),
            );
            match instruction {
                // The peephole optimiser's patterns look for these.
                Instruction::Do(Step {
                    op: Op::Clc | Op::Sec,
                    ..
                }) if stage == Stage::Early => return true,
                Instruction::Do(step) => *step = cheaper.unwrap_or(*step),
                Instruction::Note(_, halves) => {
                    for places in halves.iter_mut() {
                        let is_new = |register: &Place| {
                            !places.contains(register)
                                && places
                                    .iter()
                                    .any(|&place| contents.are_equal(*register, place))
                        };
                        let registers: smallvec::SmallVec<[Place; 3]> =
                            REGISTERS.into_iter().filter(is_new).collect();
                        places.extend(registers);
                    }
                }
                Instruction::Call(_) => {}
            }
            has_changed |= !is_taken || cheaper.is_some();
            is_taken
        });
        block.holds = contents.known_condition();
    }
    has_changed
}
