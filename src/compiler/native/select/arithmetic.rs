//! Sums, masks and shifts.

use super::Selector;
use super::value::{Lane, Room, Value, ZERO};
use crate::compiler::ir::BinaryOp;
use crate::compiler::native::instruction::{Condition, Op};
use crate::compiler::optimise::facts::{Range, binary_range};

const SIGN_BIT: Lane = Lane::Const(0x80);
const ONES: Lane = Lane::Const(0xFF);

impl Selector<'_> {
    /// `to = x op y`, for one byte.
    fn combine(&mut self, to: Lane, x: Lane, op: Op, y: Lane) {
        self.with(Op::Lda, x);
        self.with(op, y);
        self.with(Op::Sta, to);
    }

    pub(super) fn add(&mut self, x: Value, y: Value, wanted: Option<Room>) -> Value {
        if y.as_constant() == Some(0) {
            return x;
        }
        let range = binary_range(BinaryOp::Add, x.range, y.range);
        let room = self.room(wanted, &[x, y]);
        let in_place =
            room.is_direct() && room.low == x.low && (room.is_byte() || room.high == x.high);
        match y.as_constant() {
            Some(1) if in_place => {
                self.with(Op::Inc, room.low);
                self.unless(Condition::NotZero, |this| this.with(Op::Inc, room.high));
            }
            Some(-1) if in_place => {
                self.with(Op::Lda, room.low);
                self.unless(Condition::NotZero, |this| this.with(Op::Dec, room.high));
                self.with(Op::Dec, room.low);
            }
            _ if y.low == ZERO => {
                self.implied(Op::Clc);
                self.combine(room.high, x.high, Op::Adc, y.high);
                return Value::new(x.low, room.high, range);
            }
            _ => {
                self.implied(Op::Clc);
                self.combine(room.low, x.low, Op::Adc, y.low);
                if in_place && y.high == ZERO {
                    self.unless(Condition::NoCarry, |this| this.with(Op::Inc, room.high));
                } else if !range.is_byte() {
                    self.combine(room.high, x.high, Op::Adc, y.high);
                }
            }
        }
        room.holding(range)
    }

    pub(super) fn subtract(&mut self, x: Value, y: Value, wanted: Option<Room>) -> Value {
        if let Some(constant) = y.as_constant() {
            return self.add(x, Value::constant(constant.wrapping_neg()), wanted);
        }
        let range = binary_range(BinaryOp::Sub, x.range, y.range);
        let room = self.room(wanted, &[x, y]);
        self.implied(Op::Sec);
        self.combine(room.low, x.low, Op::Sbc, y.low);
        if !range.is_byte() {
            self.combine(room.high, x.high, Op::Sbc, y.high);
        }
        room.holding(range)
    }

    /// `&`, `|` or `^`.
    pub(super) fn bitwise(
        &mut self,
        op: BinaryOp,
        x: Value,
        y: Value,
        wanted: Option<Room>,
    ) -> Value {
        let (instruction, neutral, absorbing) = match op {
            BinaryOp::And => (Op::And, ONES, Some(ZERO)),
            BinaryOp::Or => (Op::Ora, ZERO, Some(ONES)),
            _ => (Op::Eor, ZERO, None),
        };
        let room = self.room(wanted, &[x, y]);
        let [low, high] =
            [(room.low, x.low, y.low), (room.high, x.high, y.high)].map(|(to, x, y)| {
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
        wanted: Option<Room>,
    ) -> Value {
        match (op, count.low) {
            (BinaryOp::Shl, Lane::Const(count)) => self.shift_left(x, count, wanted),
            (_, Lane::Const(count)) => self.shift_right(x, count, wanted),
            _ => self.shift_in_loop(op, x, count.low),
        }
    }

    pub(super) fn shift_left(&mut self, x: Value, count: u8, wanted: Option<Room>) -> Value {
        let range = binary_range(BinaryOp::Shl, x.range, Value::constant(count.into()).range);
        match count {
            0 => return x,
            8 => return Value::new(ZERO, x.low, range),
            16.. => return Value::constant(0),
            _ => {}
        }
        let room = self.room(wanted.filter(|room| room.is_direct()), &[x]);
        self.with(Op::Lda, x.low);
        if count > 8 {
            (8..count).for_each(|_| self.implied(Op::Asl));
            self.with(Op::Sta, room.high);
            return Value::new(ZERO, room.high, range);
        }
        if range.is_byte() || room.is_byte() {
            (0..count).for_each(|_| self.implied(Op::Asl));
            self.with(Op::Sta, room.low);
            return room.holding(range);
        }
        self.implied(Op::Asl);
        self.with(Op::Sta, room.low);
        self.with(Op::Lda, x.high);
        self.implied(Op::Rol);
        for _ in 1..count {
            self.with(Op::Asl, room.low);
            self.implied(Op::Rol);
        }
        self.with(Op::Sta, room.high);
        room.holding(range)
    }

    pub(super) fn shift_right(&mut self, x: Value, count: u8, wanted: Option<Room>) -> Value {
        let count = count.min(15);
        let range = Range::new(x.range.min >> count, x.range.max >> count);
        match count {
            0 => return x,
            8 if x.is_natural() => return Value::new(x.high, ZERO, range),
            _ => {}
        }
        let room = self.room(wanted.filter(|room| room.is_direct()), &[x]);
        if count >= 8 {
            self.with(Op::Lda, x.high);
            (8..count).for_each(|_| self.halve_a(x));
            self.with(Op::Sta, room.low);
            if !x.is_natural() {
                self.with(Op::Ora, Lane::Const(0x7F));
                self.unless(Condition::Minus, |this| this.with(Op::Lda, ZERO));
                self.with(Op::Sta, room.high);
            }
        } else if x.high == ZERO {
            self.with(Op::Lda, x.low);
            (0..count).for_each(|_| self.implied(Op::Lsr));
            self.with(Op::Sta, room.low);
        } else {
            self.move_byte(room.low, x.low);
            self.with(Op::Lda, x.high);
            for _ in 0..count {
                self.halve_a(x);
                self.with(Op::Ror, room.low);
            }
            self.with(Op::Sta, room.high);
        }
        room.holding(range)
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

    fn shift_in_loop(&mut self, op: BinaryOp, x: Value, count: Lane) -> Value {
        let room = Room::from(self.temporary());
        self.assign(room, x);
        self.load_y(count);
        self.unless(Condition::Zero, |this| {
            let again = this.new_label();
            this.with(Op::Lda, room.high);
            this.place(again);
            if op == BinaryOp::Shl {
                this.with(Op::Asl, room.low);
                this.implied(Op::Rol);
            } else {
                this.halve_a(x);
                this.with(Op::Ror, room.low);
            }
            this.implied(Op::Dey);
            this.branch(Condition::NotZero, again);
            this.with(Op::Sta, room.high);
        });
        room.holding(binary_range(op, x.range, Range::ANY))
    }
}
