//! Induction variables: cheaper exit tests, and strength reduction.

use super::addressing::PAGE;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};
use crate::compiler::codegen::ssa::linear::Linear;
use crate::compiler::codegen::ssa::op::{Comparison, Function, Op};
use crate::compiler::codegen::ssa::ranges::{Ranges, condition_on_entry};
use crate::compiler::ir::BinaryOp;

/// Each takes zero page, and code to start it.
const MOST_REDUCED: usize = 6;

/// A phi to which each pass of its loop adds a constant.
#[derive(Clone, Copy)]
struct Counter {
    phi: Value,
    start: Value,
    next: Value,
    step: i16,
}

/// A loop that has one way in and one way back.
struct SimpleLoop {
    index: usize,
    header: BlockId,
    preheader: BlockId,
    latch: BlockId,
    counters: Vec<Counter>,
}

fn simple_loops(graph: &Graph<Op>, cfg: &Cfg) -> Vec<SimpleLoop> {
    let simple = |index: usize| {
        let header = cfg.loops[index].header;
        let [preheader, latch] = graph.blocks[header].predecessors[..] else {
            return None;
        };
        let counter = |&phi: &Value| {
            let [start, next] = graph[phi].args[..] else {
                return None;
            };
            let (from, step) = graph.as_binary_with_number(next, BinaryOp::Add)?;
            (from == phi).then_some(Counter {
                phi,
                start,
                next,
                step,
            })
        };
        let counters = graph.blocks[header]
            .phis
            .iter()
            .filter_map(counter)
            .collect();
        (preheader == cfg.loops[index].preheader).then_some(SimpleLoop {
            index,
            header,
            preheader,
            latch,
            counters,
        })
    };
    (0..cfg.loops.len()).filter_map(simple).collect()
}

/// A counter that moves by one from within its limit passes it only by reaching the next value,
/// and a test for that can often look at the low byte alone.
pub fn simplify_exit_tests(function: &mut Function) {
    let cfg = function.graph.cfg();
    if cfg.loops.is_empty() {
        return;
    }
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    let homes = graph.homes();
    for around in simple_loops(graph, &cfg) {
        let Some((Comparison::NotLess, above, below)) = condition_on_entry(graph, around.latch)
        else {
            continue;
        };
        let tested = |counter: &Counter| match counter.step {
            1 if counter.next == below => Some((*counter, above, [above, counter.start])),
            -1 if counter.next == above => Some((*counter, below, [counter.start, below])),
            _ => None,
        };
        let Some((counter, limit, [high, low])) = around.counters.iter().find_map(tested) else {
            continue;
        };
        let [highs, lows] = [high, low].map(|value| ranges.at(value, around.preheader));
        let mut dominators =
            std::iter::successors(Some(around.preheader), |&block| Some(cfg.dominator[block]))
                .take(4);
        let starts_within = highs.min >= lows.max
            || dominators.any(|block| {
                condition_on_entry(graph, block) == Some((Comparison::NotLess, high, low))
            });
        let is_sign_test = counter.step == -1
            && graph.as_number(limit) == Some(0)
            && !(0x80..=0xFF).contains(&highs.max);
        let is_invariant =
            (limit.0 as usize) < homes.len() && !cfg.is_in_loop(homes[limit], around.index);
        if !is_invariant || !starts_within || is_sign_test {
            continue;
        }
        // With this limit the counter wraps round, and the loop never ends.
        let endless = if counter.step == 1 {
            i16::MAX
        } else {
            i16::MIN
        };
        let may_be_endless = [highs.max, lows.min][usize::from(counter.step != 1)] == endless;
        if may_be_endless
            && cfg
                .loops
                .iter()
                .any(|inner| inner.parent == Some(around.index))
        {
            continue;
        }

        function.known.insert(counter.phi, ranges.of(counter.phi));
        let (block, mut before) = (graph.blocks[around.latch].predecessors[0], Vec::new());
        let mut sides = [
            counter.next,
            graph.binary_with_number(&mut before, BinaryOp::Add, limit, counter.step),
        ];
        if i32::from(highs.max) - i32::from(lows.min) <= 0xFF && !may_be_endless {
            let mut inside = Vec::new();
            sides[0] = graph.binary_with_number(&mut inside, BinaryOp::And, sides[0], 0xFF);
            sides[1] = graph.binary_with_number(&mut before, BinaryOp::And, sides[1], 0xFF);
            graph.place_before_exit(block, inside[0]);
        }
        before
            .into_iter()
            .for_each(|value| graph.place_before_exit(around.preheader, value));
        if graph.blocks[block].successors[0] != around.latch {
            graph.blocks[block].successors.swap(0, 1);
        }
        graph.set(
            graph.blocks[block].exit(),
            Op::Branch(Comparison::NotEqual),
            &sides,
        );
        if may_be_endless {
            go_on_if_equal(graph, block, limit, endless);
        }
    }
}

/// Gives the way out of a loop's last branch a second chance to go round.
fn go_on_if_equal(graph: &mut Graph<Op>, block: BlockId, limit: Value, number: i16) {
    let [latch, exit] = [0, 1].map(|way| graph.blocks[block].successors[way]);
    let (join, after) = (graph.split(latch, 0), graph.split(exit, 0));
    graph.jump(latch, join);
    let number = graph.number(number);
    graph.push(exit, Op::Branch(Comparison::Equal), &[limit, number]);
    let again = graph.branch_off(exit);
    graph.jump(again, join);
    graph.link(exit, after);
}

/// Gives a multiple of a counter, or a pointer made from one, a phi of its own.
/// `clobbers_all` says of a call whether what outlasts it must be saved.
pub fn reduce_strength(function: &mut Function, clobbers_all: impl Fn(&Op) -> bool) {
    let cfg = function.graph.cfg();
    if cfg.loops.is_empty() {
        return;
    }
    let mut ranges = Ranges::new(function, &cfg);
    let mut homes = function.graph.homes();
    for around in simple_loops(&function.graph, &cfg) {
        let graph = &mut function.graph;
        if cfg.loops[around.index]
            .blocks
            .iter()
            .flat_map(|&block| &graph.blocks[block].body)
            .any(|&value| clobbers_all(&graph[value].op))
        {
            continue;
        }
        for (value, linear, counter, factor) in candidates(graph, &cfg, &homes, &ranges, &around)
            .into_iter()
            .take(MOST_REDUCED)
        {
            let (mut first, mut before, mut inside) = (linear, Vec::new(), Vec::new());
            first
                .terms
                .iter_mut()
                .filter(|term| term.0 == counter.phi)
                .for_each(|term| term.0 = counter.start);
            let start = first.build(graph, &mut before);
            let step = graph.binary_with_number(&mut before, BinaryOp::Mul, factor, counter.step);
            let start = match graph[value].op {
                Op::Binary(BinaryOp::Mul) if graph.as_number(factor).is_none() => {
                    graph.binary(&mut before, BinaryOp::Mul, start, factor)
                }
                _ => start,
            };
            let phi = graph.phi(around.header, &[start]);
            let next = graph.binary(&mut inside, BinaryOp::Add, phi, step);
            graph[phi].args.push(next);
            homes.resize(graph.instructions.len(), around.preheader);
            before
                .into_iter()
                .for_each(|value| graph.place_before_exit(around.preheader, value));
            // Before the counter's own step, whose flags the test may use.
            let body = &mut graph.blocks[homes[counter.next]].body;
            let at = body
                .iter()
                .position(|&value| value == counter.next)
                .unwrap_or_default();
            body.insert(at, next);
            (homes[phi], homes[next]) = (around.header, homes[counter.next]);
            // Its range holds only on the passes that compute it.
            if cfg.dominates(homes[value], homes[counter.next]) {
                function.known.insert(phi, ranges.of(value));
                ranges.record(phi, ranges.of(value));
            }
            graph.replace(value, phi);
        }
        for &block in &cfg.loops[around.index].blocks {
            let mut body = std::mem::take(&mut graph.blocks[block].body);
            body.retain(|&value| graph.resolved(value) == value);
            body.iter().for_each(|&value| graph.resolve_operands(value));
            graph.blocks[block].body = body;
        }
    }
    function.graph.apply_replacements();
}

/// Each value that is worth reducing, as a sum, with its counter and that one's factor. For a product
/// with a factor that is not constant, the sum is the other operand.
fn candidates(
    graph: &mut Graph<Op>,
    cfg: &Cfg,
    homes: &[BlockId],
    ranges: &Ranges,
    around: &SimpleLoop,
) -> Vec<(Value, Linear, Counter, Value)> {
    let varies = |value: Value| {
        homes
            .get(value.0 as usize)
            .is_some_and(|&home| cfg.is_in_loop(home, around.index))
    };
    let as_sum = |graph: &Graph<Op>, value: Value| {
        let linear = Linear::of(graph, value, varies);
        let mut varying = linear.terms.iter().filter(|term| varies(term.0));
        let (&(phi, factor), None) = (varying.next()?, varying.next()) else {
            return None;
        };
        let counter = *around.counters.iter().find(|counter| counter.phi == phi)?;
        Some((linear, counter, factor))
    };
    // The operands of instructions that are not themselves such sums, and whether each is a pointer.
    let mut used: Vec<(Value, bool)> = Vec::new();
    for &block in &cfg.loops[around.index].blocks {
        for &user in &graph.blocks[block].body {
            if graph.role(user) == Role::Note
                || (graph.role(user) == Role::Pure && as_sum(graph, user).is_some())
            {
                continue;
            }
            for (index, &arg) in graph[user].args.iter().enumerate() {
                if varies(arg)
                    && matches!(graph[arg].op, Op::Binary(_))
                    && cfg.loop_of[homes[arg.0 as usize]] == Some(around.index)
                {
                    used.push((arg, index == 0 && graph.access(user).is_some()));
                }
            }
        }
    }
    used.sort_unstable_by_key(|&(value, is_pointer)| (value, !is_pointer));
    used.dedup_by_key(|&mut (value, _)| value);

    let mut found = Vec::new();
    for (value, is_pointer) in used {
        let is_steady = cfg.frequency[homes[value.0 as usize]] * 2.5 > cfg.frequency[around.header];
        if let Some((linear, counter, factor)) = as_sum(graph, value).filter(|_| is_steady) {
            let is_short_shift = factor.count_ones() == 1
                && factor <= if ranges.of(value).is_byte() { 8 } else { 2 };
            let is_sum = linear.base.is_some() || linear.terms.len() > 1;
            if (is_pointer && is_sum) || (factor.unsigned_abs() > 1 && !is_short_shift) {
                found.push((value, linear, counter, graph.number(factor)));
            }
        } else if let (Op::Binary(BinaryOp::Mul), &[x, y]) =
            (&graph[value].op, &graph[value].args[..])
        {
            let (varying, steady) = if varies(x) { (x, y) } else { (y, x) };
            if let Some((linear, counter, 1)) = as_sum(graph, varying)
                .filter(|_| !varies(steady) && graph.as_number(steady).is_none())
            {
                found.push((value, linear, counter, steady));
            }
        }
    }
    found
}

/// Where a counter's low byte indexes a pointer and its high byte is added to that, changes the
/// pointer only when the low byte wraps.
pub fn step_by_pages(function: &mut Function) {
    let cfg = function.graph.cfg();
    if cfg.loops.is_empty() {
        return;
    }
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    let mut homes = graph.homes();
    let mut plans = Vec::new();
    for around in simple_loops(graph, &cfg) {
        for &counter in around
            .counters
            .iter()
            .filter(|counter| counter.step.unsigned_abs() == 1)
        {
            let is_page = |value: Value| {
                graph.as_binary_with_number(value, BinaryOp::And) == Some((counter.phi, PAGE))
            };
            let paged = |&value: &Value| match (&graph[value].op, &graph[value].args[..]) {
                (Op::Binary(BinaryOp::Add), &[start, page] | &[page, start])
                    if is_page(page) && !cfg.is_in_loop(homes[start], around.index) =>
                {
                    Some((value, start))
                }
                _ => None,
            };
            let values = cfg.loops[around.index]
                .blocks
                .iter()
                .flat_map(|&block| &graph.blocks[block].body);
            let pointers: Vec<_> = values.filter_map(paged).take(MOST_REDUCED).collect();
            if !pointers.is_empty() {
                plans.push((around.header, counter, pointers));
            }
        }
    }
    for (header, counter, pointers) in plans {
        function.known.insert(counter.phi, ranges.of(counter.phi));
        let (block, preheader) = (homes[counter.next], graph.blocks[header].predecessors[0]);
        let at = graph.blocks[block]
            .body
            .iter()
            .position(|&value| value == counter.next)
            .unwrap_or_default();
        let rest = graph.split(block, at);
        graph.blocks[rest].body.iter().for_each(|&value| {
            if (value.0 as usize) < homes.len() {
                homes[value] = rest
            }
        });

        let (mut before, mut stepping, mut wrapping) = (Vec::new(), Vec::new(), Vec::new());
        let moved =
            graph.binary_with_number(&mut stepping, BinaryOp::Add, counter.phi, counter.step);
        let low = graph.binary_with_number(&mut stepping, BinaryOp::And, moved, 0xFF);
        let wrapped = graph.number(if counter.step == 1 { 0 } else { 0xFF });
        graph.blocks[block].body.extend(stepping);
        graph.push(block, Op::Branch(Comparison::Equal), &[low, wrapped]);
        let (wraps, stays) = (graph.branch_off(block), graph.branch_off(block));
        let mut by_page = |graph: &mut Graph<Op>, value| {
            let moved =
                graph.binary_with_number(&mut wrapping, BinaryOp::Add, value, counter.step << 8);
            graph.phi(rest, &[moved, value])
        };
        let high = by_page(graph, counter.phi);
        graph.set(counter.next, Op::Join, &[low, high]);
        let first_page = graph.binary_with_number(&mut before, BinaryOp::And, counter.start, PAGE);
        for (pointer, start) in pointers {
            let first = graph.binary(&mut before, BinaryOp::Add, start, first_page);
            let phi = graph.phi(header, &[first]);
            let next = by_page(graph, phi);
            graph[phi].args.push(next);
            graph.replace(pointer, phi);
        }
        graph.blocks[wraps].body = wrapping;
        graph.jump(wraps, rest);
        graph.jump(stays, rest);
        before
            .into_iter()
            .for_each(|value| graph.place_before_exit(preheader, value));
    }
    graph.apply_replacements();
}
