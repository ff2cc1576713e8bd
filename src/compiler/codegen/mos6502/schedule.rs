//! Orders each statement's operations so that one's result is in the accumulator for the next, and
//! a load comes just before its only user, which can then read memory itself.

use super::bytes::{ByteOp, Mode};
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};

/// Each is a bit of a mask.
const MOST_AT_ONCE: usize = 64;

pub fn run(graph: &mut Graph<ByteOp>) {
    let uses = graph.use_counts();
    for block in graph.block_ids() {
        let body = std::mem::take(&mut graph.blocks[block].body);
        let mut order = Vec::with_capacity(body.len());
        for run in body
            .split_inclusive(|&value| is_barrier(graph, value))
            .flat_map(|run| run.chunks(MOST_AT_ONCE))
        {
            match run.len() {
                ..=2 => order.extend(run),
                _ => schedule(graph, &uses, run, &mut order),
            }
        }
        graph.blocks[block].body = order;
    }
}

fn is_barrier(graph: &Graph<ByteOp>, value: Value) -> bool {
    let op = &graph[value].op;
    graph.role(value) != Role::Pure && op.memory().is_none()
}

fn must_precede(graph: &Graph<ByteOp>, earlier: Value, later: Value) -> bool {
    let (first, second) = (&graph[earlier], &graph[later]);
    if second.args.contains(&earlier) || (first.op.uses_carry() && second.op.uses_carry()) {
        return true;
    }
    let (Some(a), Some(b)) = (first.op.memory(), second.op.memory()) else {
        return false;
    };
    if a.region.is_volatile() && b.region.is_volatile() {
        return true;
    }
    let are_loads = matches!((&first.op, &second.op), (ByteOp::Load(_), ByteOp::Load(_)));
    let is_beside = a.mode == b.mode
        && a.mode != Mode::Exact
        && first.address() == second.address()
        && a.offset != b.offset;
    !are_loads && !is_beside && a.region.may_overlap(b.region)
}

fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

fn schedule(graph: &Graph<ByteOp>, uses: &[u32], run: &[Value], order: &mut Vec<Value>) {
    // What must come before each, and the loads that are for it alone.
    let (mut before, mut own_loads, mut deferred) = ([0u64; MOST_AT_ONCE], [0u64; MOST_AT_ONCE], 0);
    for (index, &value) in run.iter().enumerate() {
        for (other, &earlier) in run[..index].iter().enumerate() {
            before[index] |=
                u64::from(is_barrier(graph, value) || must_precede(graph, earlier, value)) << other;
            let is_own = matches!(graph[earlier].op, ByteOp::Load(_))
                && uses[earlier.0 as usize] == 1
                && graph[value].inputs().contains(&earlier);
            own_loads[index] |= u64::from(is_own) << other;
        }
        deferred |= own_loads[index];
    }
    let mut left = u64::MAX >> (MOST_AT_ONCE - run.len());
    let mut held = order.last().copied();
    while left != 0 {
        let is_ready = |&index: &usize| {
            let together = (own_loads[index] & left) | 1 << index;
            bits(together).all(|member| before[member] & left & !together == 0)
        };
        let ready = || bits(left & !deferred).filter(is_ready);
        // An operation that needs two loads has no use for the accumulator.
        let takes_held = |&index: &usize| {
            held.is_some_and(|held| graph[run[index]].accumulated().contains(&held))
        };
        let keeps_held = |&index: &usize| {
            matches!(
                graph[run[index]].op,
                ByteOp::Store(_) | ByteOp::Copy | ByteOp::Compare
            )
        };
        let chosen = ready()
            .filter(takes_held)
            .find(keeps_held)
            .or_else(|| ready().find(takes_held))
            .or_else(|| ready().next());
        let index = chosen.unwrap_or(left.trailing_zeros() as usize);
        let mut loads: smallvec::SmallVec<[usize; 2]> = bits(own_loads[index] & left).collect();
        if let [first, second] = loads[..]
            && graph[run[index]].args[0] == run[second]
            && before[second] >> first & 1 == 0
        {
            loads.reverse();
        }
        for member in loads.into_iter().chain([index]) {
            order.push(run[member]);
            left &= !(1 << member);
        }
        held = Some(if keeps_held(&index) {
            graph[run[index]].args[0]
        } else {
            run[index]
        });
    }
}
