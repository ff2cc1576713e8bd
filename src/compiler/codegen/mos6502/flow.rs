//! Data-flow analysis (what holds before and after each instruction) and jump threading.

use super::instruction::Instruction;
use super::registers::Set;
use crate::compiler::object::Label;

/// One more than the highest label.
fn label_count(code: &[Instruction]) -> usize {
    let placed = code.iter().filter_map(|instruction| match instruction {
        Instruction::Label(label) => Some(label.0 + 1),
        _ => None,
    });
    placed.max().unwrap_or(0)
}

/// Whether a branch was taken on the way out of an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Taken,
    FallThrough,
}

/// What holds before each instruction on every path to it; `None` if there is no path.
pub fn forward<S: Copy + PartialEq>(
    code: &[Instruction],
    entry: S,
    step: impl Fn(S, &Instruction, Edge) -> S,
    meet: impl Fn(S, S) -> S,
) -> Vec<Option<S>> {
    let mut at_label: Vec<Option<S>> = vec![None; label_count(code)];
    loop {
        let mut settled = true;
        let mut arrive = |label: Label, state: Option<S>| {
            let known = &mut at_label[label.0];
            let met = known
                .zip(state)
                .map(|(a, b)| meet(a, b))
                .or(*known)
                .or(state);
            settled &= std::mem::replace(known, met) == met;
            met
        };
        let mut state = Some(entry);
        let mut before = Vec::with_capacity(code.len());
        for instruction in code {
            if let Instruction::Label(label) = instruction {
                state = arrive(*label, state);
            }
            before.push(state);
            for &label in instruction.destinations() {
                arrive(
                    label,
                    state.map(|state| step(state, instruction, Edge::Taken)),
                );
            }
            state = state
                .filter(|_| instruction.falls_through())
                .map(|state| step(state, instruction, Edge::FallThrough));
        }
        if settled {
            return before;
        }
    }
}

/// Whether an instruction is live, given what is live after it. Stores to `variables` always are,
/// so that a debugger shows true values.
pub fn is_live(instruction: &Instruction, live: Set, variables: Set) -> bool {
    let effects = instruction.effects();
    effects.is_needed || effects.writes.meets(live | variables)
}

/// What will be read, after each instruction, by a live instruction.
pub fn liveness(code: &[Instruction], variables: Set) -> Vec<Set> {
    let mut at_label = vec![Set::EMPTY; label_count(code)];
    let mut after = vec![Set::EMPTY; code.len()];
    loop {
        let mut settled = true;
        let mut live = Set::EMPTY;
        for (instruction, after) in code.iter().zip(&mut after).rev() {
            let elsewhere: Set = instruction
                .destinations()
                .iter()
                .map(|label| at_label[label.0])
                .collect();
            live = if instruction.falls_through() {
                live | elsewhere
            } else {
                elsewhere
            };
            *after = live;
            if let Instruction::Label(label) = instruction {
                settled &= std::mem::replace(&mut at_label[label.0], live) == live;
            } else if is_live(instruction, live, variables) {
                let effects = instruction.effects();
                live = (live - effects.writes) | effects.reads;
            }
        }
        if settled {
            return after;
        }
    }
}

/// Removes jumps to jumps, jumps to the next instruction, and code that nothing reaches.
pub fn thread_jumps(mut code: Vec<Instruction>) -> Vec<Instruction> {
    let mut jump_at = vec![None; label_count(&code)];
    let mut next = None;
    for instruction in code.iter().rev() {
        match instruction {
            Instruction::Label(label) => jump_at[label.0] = next.clone(),
            Instruction::Jump(_) | Instruction::Return(_) => next = Some(instruction.clone()),
            _ => next = None,
        }
    }
    for instruction in &mut code {
        match instruction {
            Instruction::Jump(label) => {
                *instruction = jump_at[label.0]
                    .clone()
                    .unwrap_or(Instruction::Jump(*label))
            }
            Instruction::Branch(_, label) => {
                if let Some(Instruction::Jump(beyond)) = jump_at[label.0] {
                    *label = beyond;
                }
            }
            _ => {}
        }
    }

    let reached = forward(&code, (), |(), _, _| (), |(), ()| ());
    let mut reversed: Vec<Instruction> = Vec::with_capacity(code.len());
    for (instruction, reached) in code.into_iter().zip(reached).rev() {
        match (&instruction, &reversed[..]) {
            _ if reached.is_none() => {}
            (Instruction::Branch(_, label) | Instruction::Jump(label), rest)
                if comes_next(*label, rest) => {}
            (&Instruction::Branch(condition, over), [rest @ .., Instruction::Jump(far)])
                if comes_next(over, rest) =>
            {
                let turned = Instruction::Branch(condition.inverse(), *far);
                reversed.pop();
                reversed.push(turned);
            }
            _ => reversed.push(instruction),
        }
    }
    reversed.reverse();
    reversed
}

fn comes_next(label: Label, reversed: &[Instruction]) -> bool {
    let mut labels = reversed
        .iter()
        .rev()
        .take_while(|next| matches!(next, Instruction::Label(_)));
    labels.any(|next| *next == Instruction::Label(label))
}
