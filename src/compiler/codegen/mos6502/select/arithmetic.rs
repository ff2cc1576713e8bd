//! Sums, masks and shifts.

use super::Selector;
use super::value::{ByteOperand, Destination, Value, ZERO};
use crate::compiler::codegen::mos6502::instruction::{Condition, Op};
use crate::compiler::ir::BinaryOp;
use crate::compiler::optimise::analysis::{Range, binary_range};

const SIGN_BIT: ByteOperand = ByteOperand::Const(0x80);
const ONES: ByteOperand = ByteOperand::Const(0xFF);

impl Selector<'_> {
    /// `to = x op y`, for one byte.
    fn combine(&mut self, to: ByteOperand, x: ByteOperand, op: Op, y: ByteOperand) {
        self.with(Op::Lda, x);
        self.with(op, y);
        self.with(Op::Sta, to);
    }

    pub(super) fn add(&mut self, x: Value, y: Value, wanted: Option<Destination>) -> Value {
        if y.as_constant() == Some(0) {
            return x;
        }
        let range = binary_range(BinaryOp::Add, x.range, y.range);
        let destination = self.destination(wanted, &[x, y]);
        let in_place = destination.is_direct()
            && destination.low == x.low
            && (destination.is_byte() || destination.high == x.high);
        match y.as_constant() {
            Some(1) if in_place => {
                self.with(Op::Inc, destination.low);
                self.unless(Condition::NotZero, |this| {
                    this.with(Op::Inc, destination.high)
                });
            }
            Some(-1) if in_place => {
                self.with(Op::Lda, destination.low);
                self.unless(Condition::NotZero, |this| {
                    this.with(Op::Dec, destination.high)
                });
                self.with(Op::Dec, destination.low);
            }
            _ if y.low == ZERO => {
                self.implied(Op::Clc);
                self.combine(destination.high, x.high, Op::Adc, y.high);
                return Value::new(x.low, destination.high, range);
            }
            _ => {
                self.implied(Op::Clc);
                self.combine(destination.low, x.low, Op::Adc, y.low);
                if in_place && y.high == ZERO {
                    self.unless(Condition::NoCarry, |this| {
                        this.with(Op::Inc, destination.high)
                    });
                } else if !range.is_byte() {
                    self.combine(destination.high, x.high, Op::Adc, y.high);
                }
            }
        }
        destination.with_range(range)
    }

    pub(super) fn subtract(&mut self, x: Value, y: Value, wanted: Option<Destination>) -> Value {
        if let Some(constant) = y.as_constant() {
            return self.add(x, Value::constant(constant.wrapping_neg()), wanted);
        }
        let range = binary_range(BinaryOp::Sub, x.range, y.range);
        let destination = self.destination(wanted, &[x, y]);
        self.implied(Op::Sec);
        self.combine(destination.low, x.low, Op::Sbc, y.low);
        if !range.is_byte() {
            self.combine(destination.high, x.high, Op::Sbc, y.high);
        }
        destination.with_range(range)
    }

    /// `&`, `|` or `^`.
    pub(super) fn bitwise(
        &mut self,
        op: BinaryOp,
        x: Value,
        y: Value,
        wanted: Option<Destination>,
    ) -> Value {
        let (instruction, neutral, absorbing) = match op {
            BinaryOp::And => (Op::And, ONES, Some(ZERO)),
            BinaryOp::Or => (Op::Ora, ZERO, Some(ONES)),
            _ => (Op::Eor, ZERO, None),
        };
        let destination = self.destination(wanted, &[x, y]);
        let [low, high] = [
            (destination.low, x.low, y.low),
            (destination.high, x.high, y.high),
        ]
        .map(|(to, x, y)| {
            if y == neutral || Some(x) == absorbing {
                x
            } else if x == neutral || Some(y) == absorbing {
                y
            } else {
                self.combine(to, x, instruction, y);
                to
            }
        });
        Value::new(low, high, binary_range(op, x.range, y.range))
    }

    /// `<<` or `>>`. Only the count's low byte matters.
    pub(super) fn shift(
        &mut self,
        op: BinaryOp,
        x: Value,
        count: Value,
        wanted: Option<Destination>,
    ) -> Value {
        match (op, count.low) {
            (BinaryOp::Shl, ByteOperand::Const(count)) => self.shift_left(x, count, wanted),
            (_, ByteOperand::Const(count)) => self.shift_right(x, count, wanted),
            _ => self.shift_in_loop(op, x, count.low),
        }
    }

    pub(super) fn shift_left(&mut self, x: Value, count: u8, wanted: Option<Destination>) -> Value {
        let range = binary_range(BinaryOp::Shl, x.range, Value::constant(count.into()).range);
        match count {
            0 => return x,
            8 => return Value::new(ZERO, x.low, range),
            16.. => return Value::constant(0),
            _ => {}
        }
        let destination =
            self.destination(wanted.filter(|destination| destination.is_direct()), &[x]);
        self.with(Op::Lda, x.low);
        if count > 8 {
            (8..count).for_each(|_| self.implied(Op::Asl));
            self.with(Op::Sta, destination.high);
            return Value::new(ZERO, destination.high, range);
        }
        if range.is_byte() || destination.is_byte() {
            (0..count).for_each(|_| self.implied(Op::Asl));
            self.with(Op::Sta, destination.low);
            return destination.with_range(range);
        }
        self.implied(Op::Asl);
        self.with(Op::Sta, destination.low);
        self.with(Op::Lda, x.high);
        self.implied(Op::Rol);
        for _ in 1..count {
            self.with(Op::Asl, destination.low);
            self.implied(Op::Rol);
        }
        self.with(Op::Sta, destination.high);
        destination.with_range(range)
    }

    pub(super) fn shift_right(
        &mut self,
        x: Value,
        count: u8,
        wanted: Option<Destination>,
    ) -> Value {
        let count = count.min(15);
        let range = Range::new(x.range.min >> count, x.range.max >> count);
        match count {
            0 => return x,
            8 if x.is_natural() => return Value::new(x.high, ZERO, range),
            _ => {}
        }
        let destination =
            self.destination(wanted.filter(|destination| destination.is_direct()), &[x]);
        if count >= 8 {
            self.with(Op::Lda, x.high);
            (8..count).for_each(|_| self.halve_a(x));
            self.with(Op::Sta, destination.low);
            if !x.is_natural() {
                self.with(Op::Ora, ByteOperand::Const(0x7F));
                self.unless(Condition::Minus, |this| this.with(Op::Lda, ZERO));
                self.with(Op::Sta, destination.high);
            }
        } else if x.high == ZERO {
            self.with(Op::Lda, x.low);
            (0..count).for_each(|_| self.implied(Op::Lsr));
            self.with(Op::Sta, destination.low);
        } else {
            self.move_byte(destination.low, x.low);
            self.with(Op::Lda, x.high);
            for _ in 0..count {
                self.halve_a(x);
                self.with(Op::Ror, destination.low);
            }
            self.with(Op::Sta, destination.high);
        }
        destination.with_range(range)
    }

    /// Shifts right the high byte of `x`, which is in A, keeping its sign.
    fn halve_a(&mut self, x: Value) {
        if x.is_natural() {
            self.implied(Op::Lsr);
        } else {
            self.with(Op::Cmp, SIGN_BIT);
            self.implied(Op::Ror);
        }
    }

    fn shift_in_loop(&mut self, op: BinaryOp, x: Value, count: ByteOperand) -> Value {
        let destination = Destination::from(self.temporary());
        self.assign(destination, x);
        self.load_y(count);
        self.unless(Condition::Zero, |this| {
            let continue_target = this.new_label();
            this.with(Op::Lda, destination.high);
            this.place(continue_target);
            if op == BinaryOp::Shl {
                this.with(Op::Asl, destination.low);
                this.implied(Op::Rol);
            } else {
                this.halve_a(x);
                this.with(Op::Ror, destination.low);
            }
            this.implied(Op::Dey);
            this.branch(Condition::NotZero, continue_target);
            this.with(Op::Sta, destination.high);
        });
        destination.with_range(binary_range(op, x.range, Range::ANY))
    }
}
