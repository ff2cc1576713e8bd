//! Follows each variable through the finished code, for the debugger.

use super::cell::{Cell, Cells};
use super::instruction::{Code, Instruction, Operand, Place, Target};
use super::routines::Routine;
use crate::bytecode::debug::{Scope, ViewKind};
use crate::bytecode::zero_page;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::op::{Function, Note};
use crate::source::Span;

/// A variable, which of its bytes, and a place that holds that.
type Fact = (u16, u8, Place);

#[derive(Clone, Default)]
pub struct State {
    facts: Vec<Fact>,
    /// The variables whose places may have changed since this was last cleared.
    pub changed: Vec<u16>,
    /// Where the code comes from.
    pub source: (Scope, Span),
}

pub struct Tracker<'a> {
    pub function: &'a Function,
    /// Whether a call can change what is spilled.
    pub is_reentrant: bool,
}

impl State {
    /// The most lasting place of a variable's byte.
    pub fn place(&self, variable: u16, half: u8) -> Option<Place> {
        self.facts
            .iter()
            .filter(|fact| (fact.0, fact.1) == (variable, half))
            .map(|fact| fact.2)
            .min()
    }

    pub fn variables(&self) -> impl Iterator<Item = u16> {
        self.facts.iter().map(|fact| fact.0)
    }

    fn forget(&mut self, is_lost: impl Fn(&Fact) -> bool) {
        self.facts.retain(|fact| {
            let is_lost = is_lost(fact);
            self.changed.extend(is_lost.then_some(fact.0));
            !is_lost
        });
    }

    fn add(&mut self, fact: Fact) {
        self.facts.push(fact);
        self.changed.push(fact.0);
    }
}

impl Tracker<'_> {
    /// What is known at the start of each block.
    pub fn analyse(&self, code: &Code, cfg: &Cfg, start: Span) -> Vec<State> {
        let (mut states, mut is_stale) = (
            vec![None::<State>; code.blocks.len()],
            vec![true; code.blocks.len()],
        );
        states[BlockId::ENTRY] = Some(State {
            source: (Scope::OWN, start),
            ..State::default()
        });
        while cfg.order.iter().any(|&block| is_stale[block]) {
            for &id in &cfg.order {
                let Some(mut state) = std::mem::take(&mut is_stale[id])
                    .then(|| states[id].clone())
                    .flatten()
                else {
                    continue;
                };
                code.blocks[id]
                    .code
                    .iter()
                    .for_each(|instruction| self.pass(&mut state, instruction));
                let overwritten = code.blocks[id].exit.effects().writes;
                state.forget(
                    |fact| matches!(fact.2, Place::Cell(cell) if overwritten.contains(cell)),
                );
                state.changed = Vec::new();
                for &next in &code.blocks[id].successors {
                    let known = states[next].get_or_insert_with(|| state.clone());
                    let count = known.facts.len();
                    known.facts.retain(|fact| state.facts.contains(fact));
                    is_stale[next] |= known.facts.len() != count;
                }
            }
        }
        states.into_iter().map(Option::unwrap_or_default).collect()
    }

    pub fn pass(&self, state: &mut State, instruction: &Instruction) {
        match instruction {
            Instruction::Note(Note::Variable(variable), halves) => {
                state.forget(|fact| fact.0 == *variable);
                if self.function.variables[usize::from(*variable)].1.is_none() {
                    (0..).zip(halves.iter()).for_each(|(half, places)| {
                        places
                            .iter()
                            .for_each(|&place| state.add((*variable, half, place)))
                    });
                }
            }
            &Instruction::Note(Note::View(kind, scope, span), _) => {
                // The results of an inlined call are still wanted where its caller resumes.
                if kind != ViewKind::Resume && !self.function.inlined.is_empty() {
                    state.forget(|fact| !self.is_visible(fact.0, scope));
                }
                state.source = (scope, span);
            }
            Instruction::Call(call) => {
                let moves_frame = matches!(
                    call.target,
                    Target::Routine(Routine::Enter | Routine::Leave)
                );
                let reenters = self.is_reentrant && call.clobbers == Cells::VARIABLES;
                state.forget(|fact| match fact.2 {
                    Place::Cell(cell) if cell.is_virtual() => reenters,
                    Place::Cell(cell) => (call.clobbers | Cells::PROCESSOR).contains(cell),
                    Place::Frame(_) => moves_frame,
                    _ => false,
                });
            }
            Instruction::Do(step) => match step.copy() {
                _ if step.stores() && step.operand == Operand::Vm(zero_page::PP) => {
                    state.forget(|fact| matches!(fact.2, Place::Frame(_)))
                }
                // A variable that is a value is never in a global, nor among the frame's arrays.
                Some([Some(to), _])
                    if matches!(to, Place::Data(_))
                        || matches!(to, Place::Frame(offset) if offset < self.function.frame_size) =>
                    {}
                Some([Some(to), from]) => {
                    state.forget(|fact| fact.2 == to && Some(to) != from);
                    for index in 0..state.facts.len() {
                        let (variable, half, place) = state.facts[index];
                        if Some(place) == from && !state.facts.contains(&(variable, half, to)) {
                            state.add((variable, half, to));
                        }
                    }
                }
                _ => {
                    let effects = instruction.effects();
                    let is_written =
                        |cell: Cell| effects.writes.contains(cell) || effects.result == Some(cell);
                    state.forget(|fact| matches!(fact.2, Place::Cell(cell) if is_written(cell)));
                }
            },
        }
    }

    /// Whether a variable is that of a scope or of one around it.
    fn is_visible(&self, variable: u16, scope: Scope) -> bool {
        let inlined = &self.function.inlined;
        let owner = Scope(inlined.partition_point(|call| call.first_variable <= variable) as u16);
        std::iter::successors(Some(scope), |scope| Some(scope.call(inlined)?.caller))
            .any(|around| around == owner)
    }
}
