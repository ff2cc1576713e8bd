//! Range analysis: what each value can be, and what more the branches taken say of it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cfg::{BlockId, Cfg};
use super::graph::{Graph, Value};
use super::op::{Comparison, Function, Op};
use super::range::Range;
use crate::compiler::ir::{BinaryOp, Width};

/// Passes over a loop that take back what widening overshot.
const NARROWING_PASSES: usize = 2;

pub struct Ranges<'a> {
    cfg: &'a Cfg,
    /// Where each value is computed.
    ranges: Vec<Range>,
    /// Narrower ranges that hold in a block and those that it dominates, outer ones first.
    refinements: Vec<SmallVec<[(BlockId, Range); 1]>>,
    /// A number that each value is tested for.
    stops: FxHashMap<Value, i16>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Widening,
    Exact,
}

impl<'a> Ranges<'a> {
    pub fn new(function: &Function, cfg: &'a Cfg) -> Self {
        let graph = &function.graph;
        let initial = graph
            .instructions
            .iter()
            .map(|instruction| match instruction.op {
                Op::Const(number) => Range::only(number),
                Op::Address(_) | Op::String(_) | Op::Frame | Op::Lost => Range::ANY,
                _ => Range::EMPTY,
            });
        let stop = |&block: &BlockId| match &graph[graph.blocks[block].exit()] {
            exit if matches!(exit.op, Op::Branch(comparison) if comparison.is_equality()) => {
                Some((exit.args[0], graph.as_number(exit.args[1])?))
            }
            _ => None,
        };
        let mut this = Self {
            cfg,
            stops: cfg.order.iter().filter_map(stop).collect(),
            ranges: initial.collect(),
            refinements: graph.table(SmallVec::new()),
        };
        for &block in &cfg.order {
            match cfg
                .loops_around(block)
                .last()
                .map(|index| &cfg.loops[index])
            {
                None => _ = this.visit(function, block, Phase::Exact),
                Some(outer) if outer.header == block => {
                    let mut pass = |phase| {
                        outer.blocks.iter().fold(false, |changed, &block| {
                            this.visit(function, block, phase) | changed
                        })
                    };
                    while pass(Phase::Widening) {}
                    _ = (0..NARROWING_PASSES).all(|_| pass(Phase::Exact));
                }
                Some(_) => {}
            }
        }
        this
    }

    /// Where it is computed. Nothing is known of a value newer than the analysis.
    pub fn of(&self, value: Value) -> Range {
        let range = self.ranges.get(value.0 as usize).copied();
        range
            .filter(|range| !range.is_empty())
            .unwrap_or(Range::ANY)
    }

    pub fn at(&self, value: Value, block: BlockId) -> Range {
        let is_known = (value.0 as usize) < self.ranges.len();
        let range = is_known.then(|| self.refined(value, block));
        range
            .filter(|range| !range.is_empty())
            .unwrap_or_else(|| self.of(value))
    }

    pub fn stop(&self, value: Value) -> Option<i16> {
        self.stops.get(&value).copied()
    }

    /// Gives a new value the range of one that it equals.
    pub fn record(&mut self, value: Value, range: Range) {
        let count = self.ranges.len().max(value.0 as usize + 1);
        self.ranges.resize(count, Range::ANY);
        self.refinements.resize(count, SmallVec::new());
        self.ranges[value] = range;
    }

    fn refined(&self, value: Value, block: BlockId) -> Range {
        let mut refinements = self.refinements[value].iter().rev();
        let found = refinements.find(|&&(from, _)| self.cfg.dominates(from, block));
        found.map_or(self.ranges[value], |&(_, range)| range)
    }

    /// Says whether a phi of a loop's header has changed.
    fn visit(&mut self, function: &Function, id: BlockId, phase: Phase) -> bool {
        let (graph, mut has_changed) = (&function.graph, false);
        let block = &graph.blocks[id];
        if let Some((comparison, x, y)) = condition_on_entry(graph, id) {
            self.refine(graph, id, comparison, x, y);
        }
        let limit = |value| function.known.get(&value).copied().unwrap_or(Range::ANY);
        let is_header = self.cfg.loop_headed_by(id).is_some();
        for &phi in &block.phis {
            let incoming = graph[phi].args.iter().zip(&block.predecessors);
            let mut range = incoming.fold(Range::EMPTY, |range, (&arg, &from)| {
                range.union(self.refined(arg, from))
            });
            if is_header && phase == Phase::Widening {
                range = self.ranges[phi].widened(
                    range,
                    self.stop(phi)
                        .or_else(|| self.stop(*graph[phi].args.last()?)),
                );
            }
            range = range.intersection(limit(phi));
            has_changed |= std::mem::replace(&mut self.ranges[phi], range) != range && is_header;
        }
        for &value in &block.body {
            self.ranges[value] = match graph[value].op {
                Op::Load(access) if access.width == Width::Byte => {
                    limit(value).intersection(Range::BYTE)
                }
                Op::Load(_) | Op::Result(_) => limit(value),
                _ => self.evaluate(graph, value, id),
            };
        }
        has_changed
    }

    fn evaluate(&self, graph: &Graph<Op>, value: Value, block: BlockId) -> Range {
        let of_pair = |args: &[Value], combine: &dyn Fn(Range, Range) -> Range| {
            let (x, y) = (
                self.refined(args[0], block),
                self.refined(args[args.len() - 1], block),
            );
            if x.is_empty() || y.is_empty() {
                Range::EMPTY
            } else {
                combine(x, y)
            }
        };
        let args = &graph[value].args;
        match graph[value].op {
            Op::Binary(op) => of_pair(args, &|x, y| Range::binary(op, x, y)),
            Op::Remainder => of_pair(&graph[args[0]].args, &|x, y| {
                Range::binary(BinaryOp::Mod, x, y)
            }),
            Op::LogicalShift(count) => of_pair(args, &|x, _| x.logical_shift(count)),
            Op::Join => of_pair(args, &|_, high| {
                Range::new(high.min & !0xFF, high.max | 0xFF)
            }),
            Op::Compare(_) => Range::TRUTH,
            _ => Range::ANY,
        }
    }

    fn refine(
        &mut self,
        graph: &Graph<Op>,
        block: BlockId,
        comparison: Comparison,
        x: Value,
        y: Value,
    ) {
        let before = self.cfg.dominator[block];
        let (a, b) = (self.refined(x, before), self.refined(y, before));
        for (value, old, allowed) in [
            (x, a, allowed(comparison, a, b)[0]),
            (y, b, allowed(comparison, a, b)[1]),
        ] {
            if graph.as_number(value).is_none() {
                let (range, list) = (old.intersection(allowed), &mut self.refinements[value]);
                match list.iter_mut().rfind(|(from, _)| *from == block) {
                    Some(entry) => entry.1 = range,
                    None => list.push((block, range)),
                }
            }
        }
    }
}

/// The comparison that has just held, if a block is one way out of a branch.
pub fn condition_on_entry(graph: &Graph<Op>, block: BlockId) -> Option<(Comparison, Value, Value)> {
    let [from] = graph.blocks[block].predecessors[..] else {
        return None;
    };
    let exit = &graph[graph.blocks[from].exit()];
    let Op::Branch(comparison) = exit.op else {
        return None;
    };
    let holds = graph.blocks[from].successors[0] == block;
    Some((
        if holds {
            comparison
        } else {
            comparison.inverse()
        },
        exit.args[0],
        exit.args[1],
    ))
}

/// What each side may be where a comparison holds.
fn allowed(comparison: Comparison, x: Range, y: Range) -> [Range; 2] {
    let (from, to) = (
        |min| Range::new(min, i16::MAX),
        |max| Range::new(i16::MIN, max),
    );
    let without = |range: Range, other: Range| match other.constant() {
        Some(end) if end == range.min => end.checked_add(1).map_or(Range::EMPTY, from),
        Some(end) if end == range.max => to(end - 1),
        _ => Range::ANY,
    };
    match comparison {
        _ if x.is_empty() || y.is_empty() => [Range::EMPTY; 2],
        Comparison::Equal => [y, x],
        Comparison::NotEqual => [without(x, y), without(y, x)],
        Comparison::Less => [
            y.max.checked_sub(1).map_or(Range::EMPTY, to),
            x.min.checked_add(1).map_or(Range::EMPTY, from),
        ],
        Comparison::NotLess => [from(y.min), to(x.max)],
        Comparison::Below if y.is_natural() => [Range::new(0, y.max - 1), Range::ANY],
        Comparison::NotBelow if x.is_natural() => [Range::ANY, Range::new(0, x.max)],
        Comparison::Below | Comparison::NotBelow => [Range::ANY; 2],
    }
}
