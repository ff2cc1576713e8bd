//! Leaves SSA form: gives each value a virtual register, shared where that saves a copy.

use smallvec::SmallVec;

use super::bytes::ByteOp;
use super::cell::{Cell, Cells};
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};
use crate::compiler::codegen::ssa::liveness::{Liveness, SparseSet};

/// Sharing with an operand lets a shift or an increment work in place, which saves less than a copy.
const IN_PLACE_SHARE: f32 = 0.4;

/// A call that may change all of zero page, and the values that outlast it.
pub struct Crossing {
    pub call: Value,
    pub block: BlockId,
    pub values: Vec<Value>,
}

pub struct Assignment {
    pub cells: Vec<Cell>,
    /// Whether each value's cell is half of a pointer.
    pub is_pointer: Vec<bool>,
    /// Every cell's number is below this.
    pub count: u32,
    /// In the order of the blocks.
    pub crossings: Vec<Crossing>,
}

struct Classes {
    parents: Vec<Value>,
    neighbours: Vec<SmallVec<[Value; 6]>>,
    /// For a half of a pointer: which, and the other.
    partners: Vec<Option<(usize, Value)>>,
}

/// `shares_pointers` is false to keep each pointer's cells to itself. Cells begin at `first`.
pub fn run(graph: &mut Graph<ByteOp>, cfg: &Cfg, first: Cell, shares_pointers: bool) -> Assignment {
    let webs = isolate_phis(graph, cfg);
    let mut classes = Classes {
        parents: (0..graph.instructions.len() as u32).map(Value).collect(),
        neighbours: graph.table(SmallVec::new()),
        partners: graph.table(None),
    };
    let (mut wishes, mut is_involved) = (Vec::new(), graph.table(false));
    for &block in &cfg.order {
        for &value in &graph.blocks[block].body {
            if let Some([low, high]) = graph[value].pointer() {
                (classes.partners[low], classes.partners[high]) = (Some((0, high)), Some((1, low)));
                (is_involved[low], is_involved[high]) = (true, true);
            }
            if let Some((source, share)) = wish(graph, value) {
                wishes.push((cfg.frequency[block] * share, value, source));
                (is_involved[value], is_involved[source]) = (true, true);
            }
        }
    }
    for &(phi, copy) in &webs {
        (is_involved[phi], is_involved[copy]) = (true, true);
    }
    let crossings = find_interference(graph, cfg, &is_involved, &mut classes);
    webs.into_iter()
        .for_each(|(phi, copy)| classes.merge(phi, copy));
    wishes.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, value, source) in wishes {
        classes.try_merge(value, source, shares_pointers);
    }

    let (mut cells, mut count) = (graph.table(None), first.0);
    for value in graph.values() {
        let root = classes.find(value);
        cells[value] = Some(*cells[root].get_or_insert_with(|| {
            count += 1;
            Cell(count - 1)
        }));
    }
    Assignment {
        cells: cells
            .into_iter()
            .map(|cell| cell.unwrap_or(first))
            .collect(),
        is_pointer: (0..graph.instructions.len() as u32)
            .map(|value| classes.partners[classes.find(Value(value))].is_some())
            .collect(),
        count,
        crossings,
    }
}

/// Puts copies on all sides of each phi, so that it and its operands can always share a cell.
fn isolate_phis(graph: &mut Graph<ByteOp>, cfg: &Cfg) -> Vec<(Value, Value)> {
    let mut webs = Vec::new();
    for &block in &cfg.order {
        let old = std::mem::take(&mut graph.blocks[block].phis);
        for &value in &old {
            let phi = graph.phi(block, &[]);
            for (from, arg) in graph.blocks[block]
                .predecessors
                .clone()
                .into_iter()
                .zip(graph[value].args.clone())
            {
                let copy = graph.make(ByteOp::Copy, &[arg]);
                graph.place_before_exit(from, copy);
                graph[phi].args.push(copy);
                webs.push((phi, copy));
            }
            graph.set(value, ByteOp::Copy, &[phi]);
        }
        graph.blocks[block].body.splice(0..0, old);
    }
    webs
}

fn wish(graph: &Graph<ByteOp>, value: Value) -> Option<(Value, f32)> {
    let instruction = &graph[value];
    let is_step = || matches!(graph[instruction.args[1]].op, ByteOp::Const(0 | 1 | 0xFF));
    let share = match instruction.op {
        ByteOp::Copy => 1.0,
        ByteOp::Rotate(..) => IN_PLACE_SHARE,
        ByteOp::Add(_) | ByteOp::ShortAdd(_) | ByteOp::Subtract(_) if is_step() => IN_PLACE_SHARE,
        _ => return None,
    };
    (graph.role(instruction.args[0]) != Role::Constant).then_some((instruction.args[0], share))
}

/// Also takes from each note the values that are no longer live there.
fn find_interference(
    graph: &mut Graph<ByteOp>,
    cfg: &Cfg,
    is_involved: &[bool],
    classes: &mut Classes,
) -> Vec<Crossing> {
    let lost = graph.constant(ByteOp::Lost);
    let is_variable = |graph: &Graph<ByteOp>, value: Value| graph.role(value) != Role::Constant;
    let mut at_ends = Liveness::at_ends(cfg, graph.instructions.len(), |block, liveness| {
        let block = &graph.blocks[block];
        block.phis.iter().for_each(|phi| liveness.write(phi.0));
        for &value in &block.body {
            graph[value]
                .inputs()
                .iter()
                .filter(|&&arg| is_variable(graph, arg))
                .for_each(|arg| liveness.read(arg.0));
            liveness.write(value.0);
        }
    });
    // Copies of one value never interfere.
    let mut originals = classes.parents.clone();
    for &block in &cfg.order {
        for &phi in &graph.blocks[block].phis {
            graph[phi]
                .args
                .iter()
                .zip(&graph.blocks[block].predecessors)
                .for_each(|(copy, &from)| at_ends[from].push(copy.0));
        }
        for &value in graph.blocks[block]
            .body
            .iter()
            .filter(|&&value| graph[value].op == ByteOp::Copy)
        {
            originals[value] = originals[graph[value].args[0]];
        }
    }

    let (mut live, mut crossings) = (SparseSet::new(graph.instructions.len()), Vec::new());
    for &block in cfg.order.iter().rev() {
        live.reset(&at_ends[block]);
        let values: Vec<Value> = graph.blocks[block].values().collect();
        for &value in values.iter().rev() {
            live.remove(value.0);
            match &graph[value].op {
                ByteOp::Note(_) => {
                    let is_gone = |arg: Value| is_variable(graph, arg) && !live.contains(arg.0);
                    let copy = |arg: Value| {
                        live.members()
                            .iter()
                            .map(|&other| Value(other))
                            .find(|&other| originals[other] == originals[arg])
                    };
                    graph[value].args = graph[value]
                        .args
                        .iter()
                        .map(|&arg| {
                            if is_gone(arg) {
                                copy(arg).unwrap_or(lost)
                            } else {
                                arg
                            }
                        })
                        .collect();
                }
                ByteOp::Call(call) if call.clobbers == Cells::VARIABLES => {
                    let mut values: Vec<_> = live.members().iter().copied().map(Value).collect();
                    values.sort_unstable();
                    crossings.push(Crossing {
                        call: value,
                        block,
                        values,
                    });
                }
                _ if is_involved[value.0 as usize] => {
                    for other in live.members().iter().copied().map(Value) {
                        if is_involved[other.0 as usize] && originals[other] != originals[value] {
                            classes.neighbours[value].push(other);
                            classes.neighbours[other].push(value);
                        }
                    }
                }
                _ => {}
            }
            graph[value]
                .inputs()
                .iter()
                .filter(|&&arg| is_variable(graph, arg))
                .for_each(|arg| live.insert(arg.0));
        }
    }
    crossings.reverse();
    crossings
}

impl Classes {
    fn find(&self, mut value: Value) -> Value {
        while self.parents[value] != value {
            value = self.parents[value];
        }
        value
    }

    /// The roots, with the one that has fewer neighbours first.
    fn roots(&self, a: Value, b: Value) -> (Value, Value) {
        let (a, b) = (self.find(a), self.find(b));
        if self.neighbours[a].len() <= self.neighbours[b].len() {
            (a, b)
        } else {
            (b, a)
        }
    }

    fn interfere(&self, a: Value, b: Value) -> bool {
        let (small, large) = self.roots(a, b);
        small != large
            && self.neighbours[small]
                .iter()
                .any(|&other| self.find(other) == large)
    }

    fn merge(&mut self, a: Value, b: Value) {
        let (small, large) = self.roots(a, b);
        if small != large {
            let moved = std::mem::take(&mut self.neighbours[small]);
            self.neighbours[large].extend(moved);
            self.parents[small] = large;
            self.partners[large] = self.partners[large].or(self.partners[small]);
        }
    }

    /// Halves of two pointers merge only if the other halves do.
    fn try_merge(&mut self, a: Value, b: Value, shares_pointers: bool) {
        let (a, b) = (self.find(a), self.find(b));
        if a == b || self.interfere(a, b) {
            return;
        }
        match (self.partners[a], self.partners[b]) {
            (Some((half, first)), Some((other_half, second)))
                if shares_pointers && half == other_half && !self.interfere(first, second) =>
            {
                self.merge(first, second);
            }
            (Some(_), None) | (None, Some(_)) if shares_pointers => {}
            (None, None) => {}
            _ => return,
        }
        self.merge(a, b);
    }
}
