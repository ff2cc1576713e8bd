//! Loops. Each has one way in and one way back to its header.

use super::expression::Outcomes;
use super::{Builder, Open, Path};
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::graph::Value;
use crate::compiler::codegen::ssa::op::{Comparison, Region};
use crate::compiler::codegen::ssa::usage::Usage;
use crate::compiler::ir::{
    Address, Arm, BinaryOp, Block, Direction, Expr, For, ForKind, Place, Program, Symbol, Width,
};
use crate::source::Span;

/// A limit with more operators than this is not compiled twice.
const LARGEST_COPIED_LIMIT: usize = 4;

struct Header {
    block: BlockId,
    /// Each variable that the loop changes, and its phi.
    phis: Vec<(usize, Value)>,
}

/// How many operators an expression has, if it has no call or choice.
fn size(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) => Some(0),
        Expr::Load(place) => size(&place.address),
        Expr::Unary(_, operand) => Some(size(operand)? + 1),
        Expr::Binary(_, left, right) => Some(size(left)? + size(right)? + 1),
        _ => None,
    }
}

/// Whether evaluating an expression surely reads no byte of a variable.
fn ignores(program: &Program, expr: &Expr, variable: &Place) -> bool {
    let region = |place: &Place| {
        let ends = |first: i32| (first, first + i32::from(place.width.bytes()) - 1);
        match place.address {
            Expr::Frame(offset) => Region::Frame(offset.into(), ends(offset.into()).1),
            Expr::Address(Address {
                symbol: Symbol::Global(index),
                offset,
            }) => {
                let (first, last) =
                    ends(i32::from(program.globals[index].offset) + i32::from(offset));
                Region::Data(first, last)
            }
            _ => Region::Unknown,
        }
    };
    match expr {
        Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) => true,
        Expr::Load(place) => !region(place).may_overlap(region(variable)),
        Expr::Unary(_, operand) => ignores(program, operand, variable),
        Expr::Binary(_, left, right) => {
            ignores(program, left, variable) && ignores(program, right, variable)
        }
        _ => false,
    }
}

impl Builder<'_> {
    fn begin_loop(&mut self, body: &Block, counted: Option<&Place>) -> Header {
        let (from, block) = (self.here().block, self.graph.new_block());
        self.graph.jump(from, block);
        self.here().block = block;
        let mut usage = Usage::of(body);
        counted.into_iter().for_each(|place| usage.target(place));
        let mut changed: Vec<usize> = usage
            .assigned
            .iter()
            .filter_map(|&offset| self.owners[usize::from(offset)])
            .collect();
        changed.sort_unstable();
        changed.dedup();
        let mut phis = Vec::new();
        for index in changed {
            let first = self.here().values[index];
            let phi = self.graph.phi(block, &[first]);
            self.here().values[index] = phi;
            self.note_variable(index, phi);
            phis.push((index, phi));
        }
        Header { block, phis }
    }

    /// Gives the paths that break out, and goes on from those that end a pass.
    fn body(&mut self, body: &Block) -> Vec<Path> {
        self.open.push(Open {
            breaks: Vec::new(),
            continues: Some(Vec::new()),
        });
        self.block(body);
        let Open { breaks, continues } = self.open.pop().unwrap_or_default();
        self.join(continues.unwrap_or_default());
        breaks
    }

    fn go_back(&mut self, header: &Header) {
        let Path { block, values } = self.here().clone();
        self.path = None;
        self.graph.jump(block, header.block);
        for &(index, phi) in &header.phis {
            self.graph[phi].args.push(values[index]);
        }
    }

    pub(super) fn while_loop(&mut self, arm: &Arm) {
        let header = self.begin_loop(&arm.body, None);
        self.line(arm.span);
        let Outcomes { yes, mut no } = self.test(&arm.test);
        self.join(yes);
        no.extend(self.body(&arm.body));
        self.go_back(&header);
        self.join(no);
    }

    pub(super) fn repeat_loop(&mut self, arm: &Arm) {
        let header = self.begin_loop(&arm.body, None);
        let mut exits = self.body(&arm.body);
        self.line(arm.span);
        let Outcomes { yes, no } = self.test(&arm.test);
        exits.extend(yes);
        self.join(no);
        self.go_back(&header);
        self.join(exits);
    }

    pub(super) fn for_loop(&mut self, range: &For, span: Span) {
        match range.kind {
            ForKind::LimitOnce => self.limit_once(range, span),
            _ if size(&range.limit).is_some_and(|size| size <= LARGEST_COPIED_LIMIT) => {
                self.limit_each_pass(range, span)
            }
            _ => self.limit_at_top(range, span),
        }
    }

    /// Goes on where the counter is within the limit, and gives the other path.
    fn within(&mut self, range: &For, counter: Value, limit: Value) -> Vec<Path> {
        let Outcomes { yes, no } = match range.direction {
            Direction::Up => self.branch(Comparison::NotLess, limit, counter),
            Direction::Down => self.branch(Comparison::NotLess, counter, limit),
        };
        self.join(yes);
        no
    }

    fn stepped(&mut self, range: &For, counter: Value) -> Value {
        let step = self.value(&range.step);
        match range.direction {
            Direction::Up => self.binary(BinaryOp::Add, counter, step),
            Direction::Down => self.binary(BinaryOp::Sub, counter, step),
        }
    }

    /// Joins paths that each carry the counter, and gives that to the variable.
    fn store_on_leaving(&mut self, range: &For, exits: [(Vec<Path>, Value); 2], others: Vec<Path>) {
        let mut paths = others;
        for (mut some, counter) in exits {
            some.iter_mut().for_each(|path| path.values.push(counter));
            paths.extend(some);
        }
        self.join(paths);
        if let Some(counter) = self.here().values.pop() {
            self.store(&range.variable, counter);
        }
    }

    fn is_value(&self, place: &Place) -> bool {
        matches!(place.address, Expr::Frame(offset) if self.whole_variable(offset.into(), place.width).is_some())
    }

    /// 1.x's loop, with the test before it and again at the bottom.
    fn limit_each_pass(&mut self, range: &For, span: Span) {
        // A store in the body's own block lets its loads see the counter.
        let stores_late = !self.is_value(&range.variable)
            && ignores(self.calls.program, &range.limit, &range.variable);
        let test = |this: &mut Self, counter| {
            if !stores_late {
                this.store(&range.variable, counter);
            }
            let limit = this.value(&range.limit);
            this.within(range, counter, limit)
        };
        let start = self.value(&range.start);
        let skipped = test(self, start);
        let header = self.begin_loop(&range.body, Some(&range.variable));
        let counter = self.graph.phi(header.block, &[start]);
        if stores_late || self.is_value(&range.variable) {
            self.store(&range.variable, counter);
        }
        let early = (!matches!(range.step, Expr::Const(_))).then(|| self.stepped(range, counter));
        let mut exits = self.body(&range.body);
        self.line(span);
        let next = early.unwrap_or_else(|| self.stepped(range, counter));
        let ended = test(self, next);
        self.go_back(&header);
        self.graph[counter].args.push(next);
        match stores_late {
            true => self.store_on_leaving(range, [(skipped, start), (ended, next)], Vec::new()),
            false => exits.extend(skipped.into_iter().chain(ended)),
        }
        self.join(exits);
    }

    /// 1.x's loop, for a limit that is too large to have twice.
    fn limit_at_top(&mut self, range: &For, span: Span) {
        let start = self.value(&range.start);
        let header = self.begin_loop(&range.body, Some(&range.variable));
        let counter = self.graph.phi(header.block, &[start]);
        self.line(span);
        self.store(&range.variable, counter);
        let limit = self.value(&range.limit);
        let mut exits = self.within(range, counter, limit);
        if self.is_value(&range.variable) {
            self.store(&range.variable, counter);
        }
        let early = (!matches!(range.step, Expr::Const(_))).then(|| self.stepped(range, counter));
        exits.extend(self.body(&range.body));
        self.line(span);
        let next = early.unwrap_or_else(|| self.stepped(range, counter));
        self.go_back(&header);
        self.graph[counter].args.push(next);
        self.join(exits);
    }

    /// 2.x's loop.
    fn limit_once(&mut self, range: &For, span: Span) {
        let (limit, start) = (self.value(&range.limit), self.value(&range.start));
        let skipped = self.within(range, start, limit);
        let header = self.begin_loop(&range.body, Some(&range.variable));
        let phi = self.graph.phi(header.block, &[start]);
        let counter = match range.variable.width {
            Width::Byte => self.with_number(BinaryOp::And, phi, 0xFF),
            Width::Word => phi,
        };
        self.store(&range.variable, counter);
        let mut breaks = self.body(&range.body);
        breaks.iter_mut().for_each(|path| path.values.push(counter));
        self.line(span);
        let next = self.stepped(range, counter);
        let ended = self.within(range, next, limit);
        self.go_back(&header);
        self.graph[phi].args.push(next);
        self.store_on_leaving(range, [(skipped, start), (ended, next)], breaks);
    }
}
