//! Turns truth values into control flow.

use crate::bytecode::debug::ViewKind;
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::graph::{Graph, Operation, Role, Value, Values};
use crate::compiler::codegen::ssa::op::{Comparison, Note, Op};
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::ir::BinaryOp;

/// Whether a value is a comparison, or made of some by `and` and `or`.
pub fn is_truth(graph: &Graph<Op>, value: Value, depth: u32) -> bool {
    match graph[value].op {
        Op::Compare(_) | Op::Const(0 | -1) => true,
        Op::Binary(BinaryOp::And | BinaryOp::Or) if depth < 16 => graph[value]
            .args
            .iter()
            .all(|&arg| is_truth(graph, arg, depth + 1)),
        _ => false,
    }
}

/// Computes with a branch each value that is made of several tests, or that is a masked test.
pub fn branch_for_values(graph: &mut Graph<Op>) {
    let mut is_wanted = graph.table(false);
    for user in graph
        .values()
        .filter(|&user| graph.role(user) != Role::Note && !is_truth(graph, user, 0))
    {
        graph[user]
            .args
            .iter()
            .for_each(|&arg| is_wanted[arg] = true);
    }
    let zero = graph.number(0);
    for block in graph.cfg().order {
        for at in (0..graph.blocks[block].body.len()).rev() {
            let value = graph.blocks[block].body[at];
            let (test, truth) = match graph.as_binary_with_number(value, BinaryOp::And) {
                _ if !is_wanted[value] || !matches!(graph[value].op, Op::Binary(_)) => continue,
                Some((test, mask)) if is_truth(graph, test, 0) => (test, mask),
                _ if is_truth(graph, value, 0) => (
                    graph.make(graph[value].op.clone(), &graph[value].args.clone()),
                    -1,
                ),
                _ => continue,
            };
            let rest = graph.split(block, at);
            graph.blocks[block]
                .body
                .extend((truth == -1 && test.0 as usize >= is_wanted.len()).then_some(test));
            graph.push(block, Op::Branch(Comparison::NotEqual), &[test, zero]);
            for _ in 0..2 {
                let way = graph.branch_off(block);
                graph.jump(way, rest);
            }
            let truth = graph.number(truth);
            let phi = graph.phi(rest, &[truth, zero]);
            graph.replace(value, phi);
        }
    }
    graph.apply_replacements();
}

/// Makes a branch on `a and b`, or `a or b`, test `b` only if it must. Both have been computed
/// by then, but [`sink`] moves what has no effect.
pub fn split(graph: &mut Graph<Op>) {
    let zero = graph.number(0);
    let mut work: Vec<BlockId> = graph.cfg().order;
    while let Some(block) = work.pop() {
        let exit = graph.blocks[block].exit();
        let (&Op::Branch(comparison), &[tested, other]) = (&graph[exit].op, &graph[exit].args[..])
        else {
            continue;
        };
        if !comparison.is_equality() || other != zero || !is_truth(graph, tested, 0) {
            continue;
        }
        let (first, second) = match graph[tested].args[..] {
            [x, y] => (x, y),
            _ => continue,
        };
        let is_inverted = comparison == Comparison::Equal;
        let op = match graph[tested].op {
            Op::Binary(op) => op,
            Op::Compare(inner) => {
                graph.set(
                    exit,
                    Op::Branch(if is_inverted { inner.inverse() } else { inner }),
                    &[first, second],
                );
                work.push(block);
                continue;
            }
            _ => continue,
        };
        // The successor that either test can lead to.
        let way = usize::from((op == BinaryOp::And) != is_inverted);
        let later = graph.split(block, graph.blocks[block].body.len() - 1);
        graph[exit].args[0] = second;
        let shared = graph.blocks[later].successors[way];
        let join = graph.split(shared, 0);
        graph.jump(shared, join);
        graph.push(block, Op::Branch(comparison), &[first, zero]);
        let early = graph.new_block();
        graph.jump(early, join);
        for next in if way == 0 {
            [early, later]
        } else {
            [later, early]
        } {
            graph.link(block, next);
        }
        work.extend([block, later]);
    }
}

/// Moves what a block's last statement computes for one successor alone into that successor.
/// `is_movable` must refuse all that writes memory.
pub fn sink<O: Operation>(graph: &mut Graph<O>, is_movable: impl Fn(&O) -> bool) {
    let cfg = graph.cfg();
    // The nearest block that dominates each use outside the value's own block.
    let (homes, mut needed) = (graph.homes(), graph.table(None::<BlockId>));
    let mut local_uses = graph.table(0u32);
    let need = |needed: &mut Option<BlockId>, block| {
        *needed = Some(needed.map_or(block, |other| cfg.common_dominator(other, block)))
    };
    for &id in &cfg.order {
        let block = &graph.blocks[id];
        let of_phis = block.phis.iter().flat_map(|&phi| {
            graph[phi]
                .args
                .iter()
                .zip(block.predecessors.iter().copied())
        });
        let of_body = block
            .body
            .iter()
            .flat_map(|&value| graph[value].args.iter().map(move |arg| (arg, id)));
        for (&arg, user) in of_phis.chain(of_body) {
            match homes[arg] == user {
                true => local_uses[arg] += 1,
                false if graph.role(arg) == Role::Constant => {}
                false => need(&mut needed[arg], user),
            }
        }
    }
    for &block in cfg
        .order
        .iter()
        .filter(|&&block| cfg.frequency[block] > 0.0)
    {
        let successors = graph.blocks[block].successors.clone();
        if successors.len() < 2 {
            continue;
        }
        for at in (0..graph.blocks[block].body.len() - 1).rev() {
            let value = graph.blocks[block].body[at];
            if !is_movable(&graph[value].op) {
                break;
            }
            let leads_to = |user| {
                let mut only_ways = successors
                    .iter()
                    .copied()
                    .filter(|&next| graph.blocks[next].predecessors.len() == 1);
                only_ways.find(|&next| cfg.dominates(next, user))
            };
            let is_local = local_uses[value] > 0 || graph.role(value) == Role::Effect;
            let Some(next) = needed[value].filter(|_| !is_local).and_then(leads_to) else {
                continue;
            };
            graph.blocks[block].body.remove(at);
            graph.blocks[next].body.insert(0, value);
            for &arg in &graph[value].args {
                if graph.role(arg) != Role::Constant
                    && graph.blocks[block].values().any(|own| own == arg)
                {
                    local_uses[arg] = local_uses[arg].saturating_sub(1);
                    need(&mut needed[arg], next);
                }
            }
            local_uses[value] = u32::MAX / 2;
        }
    }
}

/// Sends a path that brings a constant to a block which only tests it straight to where it leads.
pub fn thread_jumps(graph: &mut Graph<Op>) {
    let (cfg, uses) = (graph.cfg(), graph.use_counts());
    for &id in &cfg.order {
        let block = &graph.blocks[id];
        let exit = &graph[block.exit()];
        let (&Op::Branch(comparison), &[phi]) = (&exit.op, &block.phis[..]) else {
            continue;
        };
        let is_passable = |&value: &Value| matches!(graph[value].op, Op::Note(Note::View(kind, ..)) if kind != ViewKind::Entry);
        let passed = &block.body[..block.body.len() - 1];
        let is_result_note =
            |&value: &Value| graph.role(value) == Role::Note && graph[value].args[..] == [phi];
        let Some(number) = graph
            .as_number(exit.args[1])
            .filter(|_| exit.args[0] == phi && uses[phi] == 1)
        else {
            continue;
        };
        if cfg.loop_headed_by(id).is_some()
            || !passed
                .iter()
                .all(|value| is_passable(value) || is_result_note(value))
        {
            continue;
        }
        let (passed, successors) = (passed.to_vec(), block.successors.clone());
        let incoming: Vec<_> = block
            .predecessors
            .iter()
            .copied()
            .zip(graph[phi].args.clone())
            .collect();
        if incoming.iter().all(|&(_, arg)| {
            graph.as_number(arg).is_none() && !matches!(graph[arg].op, Op::Compare(_))
        }) {
            continue;
        }
        // Each predecessor gets its own copy of the test, for `simplify` to fold.
        let constant = graph.number(number);
        let joins = [0, 1].map(|way| {
            graph.unlink(id, successors[way]);
            successors[way]
        });
        for (from, arg) in incoming {
            graph.unlink(from, id);
            graph.blocks[from].body.pop();
            for &note in &passed {
                let args: Values = graph[note].args.iter().map(|_| arg).collect();
                graph.push(from, graph[note].op.clone(), &args);
            }
            match graph
                .as_number(arg)
                .and_then(|x| comparison.decide(Range::only(x), Range::only(number)))
            {
                Some(holds) => graph.jump(from, joins[usize::from(!holds)]),
                None => {
                    graph.push(from, Op::Branch(comparison), &[arg, constant]);
                    for join in joins {
                        let edge = graph.branch_off(from);
                        graph.jump(edge, join);
                    }
                }
            }
        }
    }
}
