//! Loops, each with its test at the bottom.

use super::value::{Destination, Value};
use super::{Open, Selector};
use crate::compiler::codegen::mos6502::usage::{LOOP_WEIGHT, Usage, frame_bytes};
use crate::compiler::ir::{Arm, BinaryOp, Block, Direction, Expr, For, Width};
use crate::compiler::object::Label;
use crate::compiler::optimise::analysis::Range;
use crate::source::Span;

/// The values that a `for` loop's counter takes, where those are known.
#[derive(Clone, Copy)]
struct CounterRange {
    /// In the body.
    inside: Range,
    /// At the test, which sees one step more.
    tested: Range,
}

impl CounterRange {
    const UNKNOWN: Self = Self {
        inside: Range::ANY,
        tested: Range::ANY,
    };

    fn new(direction: Direction, start: Range, limit: Range, step: i16) -> Option<Self> {
        let (inside, tested) = match direction {
            _ if step <= 0 => return None,
            Direction::Up => (
                (start.min, limit.max),
                (start.min, limit.max.checked_add(step)?.max(start.max)),
            ),
            Direction::Down => (
                (limit.min, start.max),
                (limit.min.checked_sub(step)?.min(start.min), start.max),
            ),
        };
        (inside.0 <= inside.1).then(|| Self {
            inside: Range::new(inside.0, inside.1),
            tested: Range::new(tested.0, tested.1),
        })
    }
}

impl Selector<'_> {
    /// Lays out a loop: its `body`, then `bottom`, which is given the labels of the top and the exit.
    fn looping(&mut self, body: &Block, bottom: impl FnOnce(&mut Self, Label, Label)) {
        let (top, continue_target, exit) = (self.new_label(), self.new_label(), self.new_label());
        let outer = self.weight;
        self.weight = outer.saturating_mul(LOOP_WEIGHT);
        self.place(top);
        self.open.push(Open {
            exit,
            continue_target: Some(continue_target),
        });
        self.block(body);
        self.open.pop();
        self.place(continue_target);
        bottom(self, top, exit);
        self.place(exit);
        self.weight = outer;
    }

    pub(super) fn while_loop(&mut self, arm: &Arm) {
        let test = self.new_label();
        self.jump(test);
        self.looping(&arm.body, |this, top, _| {
            this.place(test);
            this.line(arm.span);
            this.test(&arm.test, true, top);
        });
    }

    pub(super) fn repeat_loop(&mut self, arm: &Arm) {
        self.looping(&arm.body, |this, top, _| {
            this.line(arm.span);
            this.test(&arm.test, false, top);
        });
    }

    pub(super) fn for_loop(&mut self, range: &For, span: Span) {
        let within = if range.direction == Direction::Up {
            BinaryOp::Le
        } else {
            BinaryOp::Ge
        };
        let Expr::Const(step) = range.step else {
            return self.loop_with_computed_step(range, within, span);
        };
        let start = self.value(&range.start, None);
        let counter_range = CounterRange::new(
            range.direction,
            start.range,
            self.range_of(&range.limit),
            step,
        )
        .unwrap_or(CounterRange::UNKNOWN);
        let fits = |values: Range| range.variable.width == Width::Word || values.is_byte();

        // A variable that only the loop changes can be the counter itself.
        let assigned = Usage::of(&range.body).assigned;
        let is_private =
            |offset| self.allocation.cell(offset).is_some() && !assigned.contains(&offset);
        let is_steady = matches!(range.variable.address, Expr::Frame(_))
            && frame_bytes(&range.variable).all(is_private);
        let itself = self
            .variable(&range.variable)
            .filter(|_| is_steady && fits(counter_range.tested));
        let destination = itself.unwrap_or_else(|| self.register_across_calls().into());
        self.assign(destination, start);

        let test = self.new_label();
        self.jump(test);
        let known = self.counters.len();
        if is_steady && fits(counter_range.inside) {
            self.counters
                .push((range.variable.clone(), counter_range.inside));
        }
        self.looping(&range.body, |this, top, _| {
            this.counters.truncate(known);
            this.line(span);
            let moved = if counter_range.tested.is_byte() {
                Destination::byte(destination.low)
            } else {
                destination
            };
            let step = Value::constant(if range.direction == Direction::Up {
                step
            } else {
                step.wrapping_neg()
            });
            let next = this.add(
                destination.with_range(counter_range.tested),
                step,
                Some(moved),
            );
            this.assign(moved, next);
            this.place(test);
            let counter = destination.with_range(counter_range.tested);
            if itself.is_none() {
                this.store(&range.variable, counter);
            }
            let limit = this.value(&range.limit, None);
            this.compare(within, counter, limit, top);
        });
    }

    /// The step is evaluated between the test and the body.
    fn loop_with_computed_step(&mut self, range: &For, within: BinaryOp, span: Span) {
        let destination = Destination::from(self.register_across_calls());
        let start = self.value(&range.start, Some(destination));
        self.assign(destination, start);
        let counter = destination.with_range(Range::ANY);
        let test = self.new_label();
        self.jump(test);
        self.looping(&range.body, |this, top, exit| {
            this.place(test);
            this.line(span);
            this.store(&range.variable, counter);
            let limit = this.value(&range.limit, None);
            this.compare(within.inverse().unwrap_or(within), counter, limit, exit);
            let step = this.value(&range.step, None);
            let next = match range.direction {
                Direction::Up => this.add(counter, step, Some(destination)),
                Direction::Down => this.subtract(counter, step, Some(destination)),
            };
            this.assign(destination, next);
            this.jump(top);
        });
    }

    /// The range that an expression will have, found by selecting its code and dropping that.
    fn range_of(&mut self, expr: &Expr) -> Range {
        let (length, held) = (self.code.len(), self.held);
        let range = self.value(expr, None).range;
        self.code.truncate(length);
        self.held = held;
        range
    }
}
