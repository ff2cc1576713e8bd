//! Jump threading, and the removal of unreachable code.

use crate::bytecode::opcode::Opcode::{
    self, Breq, BreqPop, Brfls, Brnch, Brne, BrnePop, Brtru, Sel,
};
use crate::compiler::object::{Label, Op, Step};

pub fn thread_jumps(mut steps: Vec<Step>) -> Vec<Step> {
    let targets = LabelTargets::of(&steps);
    thread(&mut steps, &targets);
    simplify_branches(reachable(steps, &targets))
}

/// For each label, the index of the first operation after it.
struct LabelTargets(Vec<usize>);

impl LabelTargets {
    fn of(steps: &[Step]) -> Self {
        let (mut targets, mut next) = (Vec::new(), steps.len());
        for (index, step) in steps.iter().enumerate().rev() {
            match step.op {
                Op::Label(Label(label)) => {
                    targets.resize(targets.len().max(label + 1), 0);
                    targets[label] = next;
                }
                _ => next = index,
            }
        }
        Self(targets)
    }

    fn after(&self, label: Label) -> usize {
        self.0[label.0]
    }
}

/// Sends a branch that lands on a jump to where that leads, and makes a jump to a return a return.
fn thread(steps: &mut [Step], targets: &LabelTargets) {
    // Also ends the search in an empty endless loop.
    const MAX_JUMP_CHAIN: usize = 8;
    for index in 0..steps.len() {
        for _ in 0..MAX_JUMP_CHAIN {
            let (Op::Branch(_, label) | Op::Case(_, label)) = steps[index].op else {
                break;
            };
            let Some(&target) = steps.get(targets.after(label)) else {
                break;
            };
            match (&mut steps[index].op, target.op) {
                (Op::Branch(_, label) | Op::Case(_, label), Op::Branch(Brnch, onward)) => {
                    *label = onward
                }
                (Op::Branch(Brnch, _), Op::Return) => steps[index] = target,
                _ => break,
            }
        }
    }
}

/// Keeps the operations that can run, and the labels that they use.
fn reachable<'a>(mut steps: Vec<Step<'a>>, targets: &LabelTargets) -> Vec<Step<'a>> {
    let (mut is_reached, mut is_used) = (vec![false; steps.len()], vec![false; targets.0.len()]);
    let mut starts = vec![0];
    while let Some(start) = starts.pop() {
        for (step, is_reached) in steps[start..].iter().zip(&mut is_reached[start..]) {
            if std::mem::replace(is_reached, true) {
                break;
            }
            if let Op::Branch(_, label) | Op::Case(_, label) = step.op {
                is_used[label.0] = true;
                starts.push(targets.after(label));
            }
            if matches!(step.op, Op::Return | Op::Branch(Brnch | Sel, _)) {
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
        BreqPop => BrnePop,
        BrnePop => BreqPop,
        _ => return None,
    })
}

/// Removes a jump to the next operation, and turns a branch over a jump into its opposite.
fn simplify_branches(steps: Vec<Step>) -> Vec<Step> {
    let targets = LabelTargets::of(&steps);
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
            if targets.after(target) == following {
                continue;
            }
            if let Some(previous) = kept.last_mut()
                && let Op::Branch(branch, over) = previous.op
                && let Some(opposite) = opposite(branch)
                && targets.after(over) == following
            {
                previous.op = Op::Branch(opposite, target);
                continue;
            }
        }
        kept.push(step);
    }
    kept
}
