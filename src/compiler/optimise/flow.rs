//! Jumps: shortest routes, and no code that none leads to.

use crate::bytecode::opcode::Opcode::{self, Breq, Brfls, Brnch, Brne, Brtru};
use crate::compiler::code::{Label, Op, Step};

pub fn straighten(mut steps: Vec<Step>) -> Vec<Step> {
    let places = Places::of(&steps);
    thread(&mut steps, &places);
    remove_detours(reachable(steps, &places))
}

/// For each label, the index of the first operation after it.
struct Places(Vec<usize>);

impl Places {
    fn of(steps: &[Step]) -> Self {
        let (mut places, mut next) = (Vec::new(), steps.len());
        for (index, step) in steps.iter().enumerate().rev() {
            match step.op {
                Op::Label(Label(label)) => {
                    places.resize(places.len().max(label + 1), 0);
                    places[label] = next;
                }
                _ => next = index,
            }
        }
        Self(places)
    }

    fn after(&self, label: Label) -> usize {
        self.0[label.0]
    }
}

/// Sends a branch that lands on a jump to where that leads, and makes a jump to a return a return.
fn thread(steps: &mut [Step], places: &Places) {
    // Also ends the search in an empty endless loop.
    const HOPS: usize = 8;
    for index in 0..steps.len() {
        for _ in 0..HOPS {
            let Op::Branch(opcode, label) = steps[index].op else {
                break;
            };
            let Some(&target) = steps.get(places.after(label)) else {
                break;
            };
            match target.op {
                Op::Branch(Brnch, onward) => steps[index].op = Op::Branch(opcode, onward),
                Op::Return if opcode == Brnch => steps[index] = target,
                _ => break,
            }
        }
    }
}

/// Keeps the operations that can run, and the labels that they use.
fn reachable<'a>(mut steps: Vec<Step<'a>>, places: &Places) -> Vec<Step<'a>> {
    let (mut is_reached, mut is_used) = (vec![false; steps.len()], vec![false; places.0.len()]);
    let mut starts = vec![0];
    while let Some(start) = starts.pop() {
        for (step, is_reached) in steps[start..].iter().zip(&mut is_reached[start..]) {
            if std::mem::replace(is_reached, true) {
                break;
            }
            if let Op::Branch(_, label) = step.op {
                is_used[label.0] = true;
                starts.push(places.after(label));
            }
            if matches!(step.op, Op::Return | Op::Branch(Brnch, _)) {
                break;
            }
        }
    }
    let mut is_reached = is_reached.into_iter();
    steps.retain(|step| match (step.op, is_reached.next()) {
        (Op::Label(label), _) => is_used[label.0],
        (_, is_reached) => is_reached == Some(true),
    });
    steps
}

fn opposite(branch: Opcode) -> Option<Opcode> {
    Some(match branch {
        Brfls => Brtru,
        Brtru => Brfls,
        Breq => Brne,
        Brne => Breq,
        _ => return None,
    })
}

/// Removes a jump to the next operation, and turns a branch over a jump into its opposite.
fn remove_detours(steps: Vec<Step>) -> Vec<Step> {
    let places = Places::of(&steps);
    let mut following = vec![steps.len(); steps.len()];
    for index in (1..steps.len()).rev() {
        following[index - 1] = match steps[index].op {
            Op::Label(_) => following[index],
            _ => index,
        };
    }

    let mut kept: Vec<Step> = Vec::with_capacity(steps.len());
    for (step, following) in steps.into_iter().zip(following) {
        if let Op::Branch(Brnch, target) = step.op {
            if places.after(target) == following {
                continue;
            }
            if let Some(previous) = kept.last_mut()
                && let Op::Branch(branch, over) = previous.op
                && let Some(opposite) = opposite(branch)
                && places.after(over) == following
            {
                previous.op = Op::Branch(opposite, target);
                continue;
            }
        }
        kept.push(step);
    }
    kept
}
