//! Loops. The fast shapes have the test at the bottom, so that a pass takes one branch, not two.

use super::{Lowering, Open, Style};
use crate::bytecode::opcode::Opcode;
use crate::compiler::ir::{Arm, BinaryOp, Block, Direction, Expr, For, ForKind};
use crate::compiler::object::{Label, Location, Op};
use crate::compiler::optimise::analysis;

/// The first value that ends a `for`. The VM can branch on "less than" but not on "at most".
enum Bound<'a> {
    Constant(i16),
    Computed(&'a Expr),
}

impl<'a> Bound<'a> {
    /// There is none if the limit may be the very last number, at which the loop wraps round.
    fn of(heading: &'a For) -> Option<Self> {
        let (onward, last) = match heading.direction {
            Direction::Up => (1, i16::MAX),
            Direction::Down => (-1, i16::MIN),
        };
        let limits = analysis::range(&heading.limit);
        match &heading.limit {
            _ if limits.min == last || limits.max == last => None,
            Expr::Const(limit) => Some(Self::Constant(limit + onward)),
            Expr::Binary(BinaryOp::Add, bound, back) if **back == Expr::Const(-onward) => {
                Some(Self::Computed(bound))
            }
            _ => None,
        }
    }
}

impl<'a> Lowering<'a> {
    fn loop_body(&mut self, body: &'a Block, continue_target: Label, exit: Label, held: usize) {
        let continue_target = Some(continue_target);
        self.inside(
            Open {
                exit,
                continue_target,
                held,
            },
            body,
        );
    }

    pub(super) fn while_loop(&mut self, arm: &'a Arm) {
        let (top, test, exit) = (self.new_label(), self.new_label(), self.new_label());
        if self.style == Style::Fast && !matches!(arm.test, Expr::Const(_)) {
            self.emit_without_line(Op::Branch(Opcode::Brnch, test));
            self.place(top);
            self.loop_body(&arm.body, test, exit, 0);
            self.place(test);
            self.branch(&arm.test, true, top);
        } else {
            self.place(test);
            self.branch(&arm.test, false, exit);
            self.loop_body(&arm.body, test, exit, 0);
            self.emit_without_line(Op::Branch(Opcode::Brnch, test));
        }
        self.place(exit);
    }

    pub(super) fn repeat_loop(&mut self, arm: &'a Arm) {
        let (exit, test, top) = (self.new_label(), self.new_label(), self.here());
        self.loop_body(&arm.body, test, exit, 0);
        self.span = arm.span;
        self.place(test);
        self.branch(&arm.test, false, top);
        self.place(exit);
    }

    pub(super) fn for_loop(&mut self, range: &'a For) {
        match range.kind {
            ForKind::LimitEachPass => self.limit_each_pass(range),
            ForKind::LimitOnce => self.limit_once(range),
        }
    }

    /// The limit and the counter wait on the stack, where 2.x's loop instructions expect them.
    fn limit_once(&mut self, range: &'a For) {
        let (top, continue_target, exit) = (self.new_label(), self.new_label(), self.new_label());
        let (start, limit) = (analysis::range(&range.start), analysis::range(&range.limit));
        let (must_pass, beyond, by_one, by_step) = match range.direction {
            Direction::Up => (
                start.max <= limit.min,
                Opcode::BrgtFor,
                Opcode::Incbrle,
                Opcode::Addbrle,
            ),
            Direction::Down => (
                start.min >= limit.max,
                Opcode::BrltFor,
                Opcode::Decbrge,
                Opcode::Subbrge,
            ),
        };
        self.value(&range.limit);
        self.value(&range.start);
        if !must_pass || self.style == Style::Literal {
            self.emit(Op::Branch(beyond, exit));
        }
        self.place(top);
        self.show_counter(range);
        self.loop_body(&range.body, continue_target, exit, 2);
        self.place(continue_target);
        if range.step == Expr::Const(1) {
            self.emit(Op::Branch(by_one, top));
        } else {
            self.value(&range.step);
            self.emit(Op::Branch(by_step, top));
        }
        self.place(exit);
        self.store(&range.variable);
        self.plain(Opcode::Drop);
    }

    fn limit_each_pass(&mut self, range: &'a For) {
        let exit = self.new_label();
        self.value(&range.start);
        match (self.style, &range.step, Bound::of(range)) {
            (Style::Fast, Expr::Const(_), Some(bound)) => self.test_last(range, bound, exit),
            _ => self.test_first(range, exit),
        }
        self.place(exit);
        self.emit_without_line(Op::Plain(Opcode::Drop));
    }

    fn test_first(&mut self, range: &'a For, exit: Label) {
        let beyond = match range.direction {
            Direction::Up => Opcode::Brgt,
            Direction::Down => Opcode::Brlt,
        };
        let top = self.here();
        self.show_counter(range);
        self.value(&range.limit);
        self.emit(Op::Branch(beyond, exit));
        self.advance(range);
        self.loop_body(&range.body, top, exit, 1);
        self.emit_without_line(Op::Branch(Opcode::Brnch, top));
    }

    /// Steps after the body, which nothing can notice if the step is constant.
    fn test_last(&mut self, range: &'a For, bound: Bound<'a>, exit: Label) {
        let (top, continue_target, test) = (self.new_label(), self.new_label(), self.new_label());
        let (is_short, short_of): (fn(&i16, &i16) -> bool, _) = match range.direction {
            Direction::Up => (i16::lt, Opcode::Brlt),
            Direction::Down => (i16::gt, Opcode::Brgt),
        };
        // A second store to a global would cost a fixup, which is more than the jump.
        match (&range.start, &bound, &range.variable.address) {
            (Expr::Const(start), Bound::Constant(bound), Expr::Frame(_))
                if is_short(start, bound) =>
            {
                self.show_counter(range);
            }
            _ => self.jump(test),
        }
        self.place(top);
        self.loop_body(&range.body, continue_target, exit, 1);
        self.place(continue_target);
        self.advance(range);
        self.place(test);
        self.show_counter(range);
        match bound {
            Bound::Constant(bound) => self.emit(Op::constant(bound)),
            Bound::Computed(bound) => self.value(bound),
        }
        self.emit(Op::Branch(short_of, top));
    }

    fn show_counter(&mut self, range: &For) {
        if let Some(location) = Location::of(&range.variable.address) {
            self.emit(Op::Copy(range.variable.width, location));
        }
    }

    fn advance(&mut self, range: &'a For) {
        let op = match range.direction {
            Direction::Up => BinaryOp::Add,
            Direction::Down => BinaryOp::Sub,
        };
        self.operate(op, &range.step);
    }
}
