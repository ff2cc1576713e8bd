//! Expressions, in their order of evaluation.

use super::Selector;
use super::value::{ByteOperand, Destination, Value};
use crate::bytecode::zero_page;
use crate::compiler::codegen::mos6502::instruction::{Datum, Op, Target};
use crate::compiler::ir::{BinaryOp, Expr, TRUE, UnaryOp};
use crate::compiler::optimise::analysis::{Effect, Range, effect};

pub fn calls(expr: &Expr) -> bool {
    effect(expr) == Effect::Call
}

impl Selector<'_> {
    /// Evaluates an expression of one value, perhaps into the destination where it is `wanted`.
    pub(super) fn value(&mut self, expr: &Expr, wanted: Option<Destination>) -> Value {
        self.scoped(|this| match expr {
            Expr::Const(value) => Value::constant(*value),
            Expr::Address(address) => this.address(Target::Symbol(*address)),
            Expr::String(text) => {
                let text = this.datum(Datum::Text(text.clone()));
                this.address(text)
            }
            Expr::Frame(offset) => this.add(
                Destination::vm(zero_page::IFP).with_range(Range::ANY),
                Value::constant((*offset).into()),
                wanted,
            ),
            Expr::Load(place) => this.load(place, wanted),
            Expr::Unary(UnaryOp::Not, _) => this.truth(expr),
            Expr::Unary(UnaryOp::Negate, operand) => {
                this.binary(BinaryOp::Sub, &Expr::Const(0), operand, wanted)
            }
            Expr::Unary(UnaryOp::Complement, operand) => {
                this.binary(BinaryOp::Xor, operand, &Expr::Const(-1), wanted)
            }
            Expr::Binary(op, ..)
                if op.inverse().is_some()
                    || matches!(op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr) =>
            {
                this.truth(expr)
            }
            Expr::Binary(op, left, right) => this.binary(*op, left, right, wanted),
            Expr::ShortCircuit(..) => unreachable!("2.x is refused"),
            Expr::Choice { test, yes, no } => this.choice(test, yes, no)[0],
            Expr::Call {
                target,
                arguments,
                results,
            } => this.call(target, arguments, *results, wanted)[0],
        })
    }

    /// Evaluates an expression of any number of values.
    pub(super) fn values(&mut self, expr: &Expr) -> Vec<Value> {
        match expr {
            _ if expr.count() == 1 => vec![self.value(expr, None)],
            Expr::Choice { test, yes, no } => self.choice(test, yes, no),
            Expr::Call {
                target,
                arguments,
                results,
            } => self.call(target, arguments, *results, None),
            _ => unreachable!("only a call has other than one value"),
        }
    }

    pub(super) fn list(&mut self, exprs: &[Expr]) -> Vec<Value> {
        let mut values = Vec::new();
        for expr in exprs {
            values
                .iter_mut()
                .for_each(|value| *value = self.preserve_across(*value, expr));
            values.extend(self.values(expr));
        }
        values
    }

    /// A value that will still be the same after `later` is evaluated.
    pub(super) fn preserve_across(&mut self, value: Value, later: &Expr) -> Value {
        if calls(later) {
            self.copy_if(value, Self::may_be_aliased)
        } else {
            value
        }
    }

    pub(super) fn operands(&mut self, left: &Expr, right: &Expr) -> (Value, Value) {
        let left = self.scoped(|this| {
            let left = this.value(left, None);
            this.preserve_across(left, right)
        });
        (left, self.value(right, None))
    }

    pub(super) fn address(&mut self, target: Target) -> Value {
        let word = self.datum(Datum::Address(target));
        Value::new(
            ByteOperand::Memory(word),
            ByteOperand::Memory(word.next()),
            Range::ANY,
        )
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        wanted: Option<Destination>,
    ) -> Value {
        let (x, y) = self.operands(left, right);
        if let (Some(x), Some(y)) = (x.as_constant(), y.as_constant()) {
            return Value::constant(op.apply(x, y));
        }
        // What was computed last is likely still in A, and a constant is best on the right.
        let turn = op.mirrored() == Some(op)
            && (x.as_constant().is_some() || self.held.meets(y.registers()));
        let (x, y) = if turn { (y, x) } else { (x, y) };
        match op {
            BinaryOp::Add => self.add(x, y, wanted),
            BinaryOp::Sub => self.subtract(x, y, wanted),
            BinaryOp::Mul => self.multiply(x, y, wanted),
            BinaryOp::Div | BinaryOp::Mod => self.divide(op, x, y, wanted),
            BinaryOp::Shl | BinaryOp::Shr => self.shift(op, x, y, wanted),
            _ => self.bitwise(op, x, y, wanted),
        }
    }

    /// A test as -1 or 0.
    pub(super) fn truth(&mut self, test: &Expr) -> Value {
        let (holds, done) = (self.new_label(), self.new_label());
        self.test(test, true, holds);
        self.with(Op::Lda, ByteOperand::Const(0));
        self.jump(done);
        self.place(holds);
        self.with(Op::Lda, ByteOperand::Const(TRUE as u8));
        self.place(done);
        let byte = ByteOperand::Cell(self.temporary().low());
        self.with(Op::Sta, byte);
        Value::new(byte, byte, Range::new(TRUE, 0))
    }

    fn choice(&mut self, test: &Expr, yes: &Expr, no: &Expr) -> Vec<Value> {
        let (otherwise, done) = (self.new_label(), self.new_label());
        self.test(test, false, otherwise);
        let destinations: Vec<Destination> =
            (0..yes.count()).map(|_| self.temporary().into()).collect();
        let mut ranges = vec![Range::new(i16::MAX, i16::MIN); destinations.len()];
        for (side, next) in [(yes, otherwise), (no, done)] {
            self.with_temporaries(|this| {
                let values = match destinations[..] {
                    [only] => vec![this.value(side, Some(only))],
                    _ => this.values(side),
                };
                for ((&destination, range), value) in
                    destinations.iter().zip(&mut ranges).zip(values)
                {
                    this.assign(destination, value);
                    *range = Range::new(
                        range.min.min(value.range.min),
                        range.max.max(value.range.max),
                    );
                }
            });
            self.jump(done);
            self.place(next);
        }
        destinations
            .into_iter()
            .zip(ranges)
            .map(|(destination, range)| destination.with_range(range))
            .collect()
    }
}
