//! Tests that go straight to a branch.

use super::Selector;
use super::value::{ByteOperand, Value, ZERO};
use crate::compiler::codegen::mos6502::instruction::{Condition, Op};
use crate::compiler::ir::{BinaryOp, Expr, UnaryOp};
use crate::compiler::object::Label;
use crate::compiler::optimise::analysis::{Effect, effect};

const SIGN_BIT: u8 = 0x80;

impl Selector<'_> {
    /// Goes to `label` if the test's truth is `sense`.
    pub(super) fn test(&mut self, test: &Expr, sense: bool, label: Label) {
        self.with_temporaries(|this| match test {
            Expr::Unary(UnaryOp::Not, operand) => this.test(operand, !sense, label),
            Expr::Binary(BinaryOp::LogicalAnd, left, right) => {
                this.either(left, right, false, sense, label)
            }
            Expr::Binary(BinaryOp::LogicalOr, left, right) => {
                this.either(left, right, true, sense, label)
            }
            _ => {
                let (op, (x, y)) = match test {
                    Expr::Binary(op, left, right) if op.inverse().is_some() => {
                        (*op, this.operands(left, right))
                    }
                    _ => (BinaryOp::Ne, (this.value(test, None), Value::constant(0))),
                };
                this.compare(op.inverse().filter(|_| !sense).unwrap_or(op), x, y, label);
            }
        });
    }

    /// `and` or `or`: the result is `deciding` if either side is.
    fn either(&mut self, left: &Expr, right: &Expr, deciding: bool, sense: bool, label: Label) {
        let onward = self.new_label();
        let (decided, undecided) = if sense == deciding {
            (label, onward)
        } else {
            (onward, label)
        };
        if effect(right) == Effect::None {
            self.test(left, deciding, decided);
            self.test(right, deciding, decided);
        } else {
            // Both sides are always evaluated, and here that shows.
            let first = self.truth(left);
            self.test(right, deciding, decided);
            self.compare(
                if deciding { BinaryOp::Ne } else { BinaryOp::Eq },
                first,
                Value::constant(0),
                decided,
            );
        }
        self.jump(undecided);
        self.place(onward);
    }

    /// Goes to `label` if `x op y`.
    pub(super) fn compare(&mut self, op: BinaryOp, x: Value, y: Value, label: Label) {
        use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
        match (op, y.as_constant()) {
            (_, None) if x.as_constant().is_some() => {
                self.compare(op.mirrored().unwrap_or(op), y, x, label)
            }
            (Eq | Ne, _) => self.equality(x, y, op == Eq, label),
            (Gt | Le, Some(constant)) if constant < i16::MAX => {
                self.order(x, Value::constant(constant + 1), op == Le, label)
            }
            (Gt | Le, _) => self.order(y, x, op == Gt, label),
            (Lt | Ge, _) => self.order(x, y, op == Lt, label),
            _ => unreachable!("{op:?} is no comparison"),
        }
    }

    fn equality(&mut self, x: Value, y: Value, sense: bool, label: Label) {
        let onward = self.new_label();
        let (equal, unequal) = if sense {
            (label, onward)
        } else {
            (onward, label)
        };
        if x.range.max < y.range.min || y.range.max < x.range.min {
            self.jump(unequal);
        } else if y.as_constant() == Some(0) && x.low != ZERO && x.high != ZERO {
            self.with(Op::Lda, x.high);
            self.with(Op::Ora, x.low);
            self.branch(Condition::NotZero, unequal);
        } else {
            for (x, y) in [(x.low, y.low), (x.high, y.high)]
                .into_iter()
                .filter(|(x, y)| x != y)
            {
                self.with(Op::Lda, x);
                if y != ZERO {
                    self.with(Op::Cmp, y);
                }
                self.branch(Condition::NotZero, unequal);
            }
        }
        self.jump(equal);
        self.place(onward);
    }

    /// Goes to `label` if the truth of `x < y` is `sense`.
    fn order(&mut self, x: Value, y: Value, sense: bool, label: Label) {
        if x.range.max < y.range.min || x.range.min >= y.range.max {
            if (x.range.max < y.range.min) == sense {
                self.jump(label);
            }
            return;
        }
        let less = self.less(x, y);
        self.branch(if sense { less } else { less.inverse() }, label);
    }

    /// Compares, and gives the condition that then means `x < y`.
    fn less(&mut self, x: Value, y: Value) -> Condition {
        if y.as_constant() == Some(0) {
            self.with(Op::Lda, x.high);
            return Condition::Minus;
        }
        if y.low == ZERO {
            self.implied(Op::Sec);
        } else {
            self.with(Op::Lda, x.low);
            self.with(Op::Cmp, y.low);
        }
        if x.high == ZERO && y.high == ZERO {
            return Condition::NoCarry;
        }
        self.with(Op::Lda, x.high);
        let never_overflows = x
            .range
            .min
            .checked_sub(y.range.max)
            .and(x.range.max.checked_sub(y.range.min))
            .is_some();
        match y.high {
            _ if never_overflows => self.with(Op::Sbc, y.high),
            // With both signs flipped, the unsigned order is the signed one.
            ByteOperand::Const(high) => {
                self.with(Op::Eor, ByteOperand::Const(SIGN_BIT));
                self.with(Op::Sbc, ByteOperand::Const(high ^ SIGN_BIT));
                return Condition::NoCarry;
            }
            _ => {
                self.with(Op::Sbc, y.high);
                self.unless(Condition::NoOverflow, |this| {
                    this.with(Op::Eor, ByteOperand::Const(SIGN_BIT))
                });
            }
        }
        Condition::Minus
    }
}
