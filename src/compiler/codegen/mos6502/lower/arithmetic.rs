//! Arithmetic, a byte at a time.

use super::{Lowering, Word};
use crate::compiler::codegen::mos6502::bytes::{ByteOp, Carry, Memory, Mode};
use crate::compiler::codegen::mos6502::cell::Cell;
use crate::compiler::codegen::mos6502::instruction::{Datum, Op, Target};
use crate::compiler::codegen::mos6502::routines::Routine;
use crate::compiler::codegen::ssa::graph::Value;
use crate::compiler::codegen::ssa::op::Region;
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::ir::BinaryOp;

/// From this count on, it is quicker to move the bytes over and shift back.
const LONG_SHIFT: u8 = 6;

impl Lowering<'_> {
    pub(super) fn binary(&mut self, value: Value, op: BinaryOp, left: Value, right: Value) -> Word {
        let (x, y, ranges) = (
            self.word(left),
            self.word(right),
            [self.range(left), self.range(right)],
        );
        let count = ranges[1]
            .constant()
            .and_then(|count| u8::try_from(count).ok())
            .filter(|&count| count < 16);
        match (op, count) {
            (BinaryOp::And, _) => [0, 1].map(|half| self.logic(Op::And, x[half], y[half])),
            (BinaryOp::Or, _) => [0, 1].map(|half| self.logic(Op::Ora, x[half], y[half])),
            (BinaryOp::Xor, _) => [0, 1].map(|half| self.logic(Op::Eor, x[half], y[half])),
            (BinaryOp::Add, _) => self.add(x, y, ranges),
            (BinaryOp::Sub, _) => self.subtract(x, y),
            (BinaryOp::Shl, Some(count)) => self.shift_left(x, ranges[0], count),
            (BinaryOp::Shr, Some(count)) if ranges[0].is_natural() => {
                self.shift_right_logically(left, count)
            }
            (BinaryOp::Shr, Some(count)) => self.shift_right(x, count),
            (BinaryOp::Shl | BinaryOp::Shr, None) => self.shift_by(op, x, y[0], ranges),
            (BinaryOp::Mul, _) => {
                self.routine(Routine::Multiply, &[x, y].concat(), &[Cell::REST])[0]
            }
            _ => {
                let routine = match ranges[1] {
                    Range {
                        min: 1..,
                        max: ..=255,
                    } if ranges[0].is_natural() => Routine::DivideByByte,
                    Range { min: 0.., .. } if ranges[0].is_natural() => Routine::DivideMagnitudes,
                    _ => Routine::Divide,
                };
                let operands = &[x, y].concat()[..if routine == Routine::DivideByByte {
                    3
                } else {
                    4
                }];
                let results = self.routine(routine, operands, &[Cell::LEFT, Cell::REST]);
                self.results.entry(value).or_insert(results)[0]
            }
        }
    }

    pub(super) fn logic(&mut self, op: Op, x: Value, y: Value) -> Value {
        match (op, self.as_byte(x), self.as_byte(y)) {
            (Op::And, Some(x), Some(y)) => self.byte(x & y),
            (Op::Ora, Some(x), Some(y)) => self.byte(x | y),
            (_, Some(x), Some(y)) => self.byte(x ^ y),
            (_, Some(_), None) => self.logic(op, y, x),
            (Op::And, _, Some(0)) | (Op::Ora, _, Some(0xFF)) => y,
            (Op::And, _, Some(0xFF)) | (_, _, Some(0)) => x,
            (Op::And | Op::Ora, ..) if x == y => x,
            _ => self.emit(ByteOp::Logic(op), &[x, y]),
        }
    }

    fn add(&mut self, x: Word, y: Word, ranges: [Range; 2]) -> Word {
        let most = i32::from(ranges[0].max) + i32::from(ranges[1].max);
        let are_natural = ranges.iter().all(|range| range.is_natural());
        let last = if are_natural {
            ByteOp::ShortAdd
        } else {
            ByteOp::Add
        };
        let constants = |this: &Self, half: usize| (this.as_byte(x[half]), this.as_byte(y[half]));
        let low = match constants(self, 0) {
            (_, Some(0)) => x[0],
            (Some(0), _) => y[0],
            _ if are_natural && most <= 0xFF => {
                return [
                    self.emit(ByteOp::ShortAdd(Carry::Clear), &[x[0], y[0]]),
                    self.byte(0),
                ];
            }
            _ => {
                let low = self.emit(ByteOp::Add(Carry::Clear), &[x[0], y[0]]);
                return [low, self.emit(last(Carry::Operand), &[x[1], y[1], low])];
            }
        };
        let high = match constants(self, 1) {
            (_, Some(0)) => x[1],
            (Some(0), _) => y[1],
            _ => self.emit(last(Carry::Clear), &[x[1], y[1]]),
        };
        [low, high]
    }

    pub(super) fn subtract(&mut self, x: Word, y: Word) -> Word {
        if self.as_byte(y[0]) == Some(0) {
            return [x[0], self.emit(ByteOp::Subtract(Carry::Set), &[x[1], y[1]])];
        }
        let low = self.emit(ByteOp::Subtract(Carry::Set), &[x[0], y[0]]);
        [
            low,
            self.emit(ByteOp::Subtract(Carry::Operand), &[x[1], y[1], low]),
        ]
    }

    /// Rotates some bytes by one bit, each taking the carry of the one before.
    fn rotate(&mut self, op: Op, mut carry: Option<Value>, bytes: &mut [Value]) {
        for byte in bytes {
            *byte = match carry {
                Some(carry) => self.emit(ByteOp::Rotate(op, Carry::Operand), &[*byte, carry]),
                None => self.emit(ByteOp::Rotate(op, Carry::Clear), &[*byte]),
            };
            carry = Some(*byte);
        }
    }

    /// `Rol` shifts left, and `Ror` right.
    fn shift_byte(&mut self, op: Op, byte: Value, count: u8) -> Value {
        let mut bytes = [byte, self.byte(0)];
        match (self.as_byte(byte), op) {
            (Some(byte), Op::Rol) => self.byte(byte << count),
            (Some(byte), _) => self.byte(byte >> count),
            _ if count == 7 => {
                self.rotate(
                    if op == Op::Rol { Op::Ror } else { Op::Rol },
                    None,
                    &mut bytes,
                );
                bytes[1]
            }
            _ => {
                (0..count).for_each(|_| self.rotate(op, None, &mut bytes[..1]));
                bytes[0]
            }
        }
    }

    fn shift_left(&mut self, mut x: Word, range: Range, count: u8) -> Word {
        let zero = self.byte(0);
        if count >= 8 {
            return [zero, self.shift_byte(Op::Rol, x[0], count - 8)];
        }
        if self.as_byte(x[0]) == Some(0) {
            return [zero, self.shift_byte(Op::Rol, x[1], count)];
        }
        // The first few shifts may leave the high byte at zero.
        let spare = if range.is_byte() {
            (range.max as u8).leading_zeros() as u8
        } else {
            0
        }
        .min(count);
        let (mut bytes, first) = ([x[1], x[0], zero], usize::from(range.is_byte()));
        if count >= LONG_SHIFT - u8::from(range.is_byte())
            && spare + 2 * (count - spare) > (8 - count) * (3 - first as u8)
        {
            (count..8).for_each(|_| self.rotate(Op::Ror, None, &mut bytes[first..]));
            return [bytes[2], bytes[1]];
        }
        x[0] = self.shift_byte(Op::Rol, x[0], spare.min(7));
        (spare.min(7)..count).for_each(|_| self.rotate(Op::Rol, None, &mut x));
        x
    }

    pub(super) fn shift_right_logically(&mut self, value: Value, count: u8) -> Word {
        let ([low, high], range, zero) = (self.word(value), self.range(value), self.byte(0));
        if count >= 8 {
            return [self.shift_byte(Op::Ror, high, count - 8), zero];
        }
        let high_bits = if range.is_natural() {
            8 - ((range.max >> 8) as u8).leading_zeros() as u8
        } else {
            8
        };
        if count >= LONG_SHIFT && high_bits > 0 {
            let mut bytes = [low, high, zero];
            (count..8).for_each(|_| self.rotate(Op::Rol, None, &mut bytes));
            return [bytes[1], bytes[2]];
        }
        let (mut bytes, both) = ([high, low], high_bits.min(count));
        (0..both).for_each(|_| self.rotate(Op::Ror, None, &mut bytes));
        [
            self.shift_byte(Op::Ror, bytes[1], count - both),
            if both == high_bits { zero } else { bytes[0] },
        ]
    }

    /// $FF for a negative byte, and otherwise 0.
    fn sign(&mut self, byte: Value) -> Value {
        let (most, zero) = (self.byte(0x7F), self.byte(0));
        let is_natural = self.emit(ByteOp::Compare, &[most, byte]);
        self.emit(ByteOp::Subtract(Carry::Operand), &[zero, zero, is_natural])
    }

    fn shift_right(&mut self, [low, high]: Word, count: u8) -> Word {
        let (mut bytes, top) = ([high, low], self.byte(0x80));
        match count {
            15 => return [self.sign(high); 2],
            7 => {
                bytes.reverse();
                self.rotate(Op::Rol, None, &mut bytes);
                return [bytes[1], self.sign(high)];
            }
            _ => {}
        }
        for _ in 0..count % 8 {
            let sign = self.emit(ByteOp::Compare, &[bytes[0], top]);
            self.rotate(
                Op::Ror,
                Some(sign),
                &mut bytes[..if count < 8 { 2 } else { 1 }],
            );
        }
        if count < 8 {
            [bytes[1], bytes[0]]
        } else {
            [bytes[0], self.sign(high)]
        }
    }

    /// A constant is looked up in a table.
    fn shift_by(&mut self, op: BinaryOp, x: Word, count: Value, ranges: [Range; 2]) -> Word {
        let Some(number) = ranges[0]
            .constant()
            .filter(|_| ranges[1].is_within(Range::new(0, 15)))
        else {
            let routine = if op == BinaryOp::Shl {
                Routine::ShiftLeft
            } else {
                Routine::ShiftRight
            };
            return self.routine(routine, &[x[0], x[1], count], &[Cell::LEFT])[0];
        };
        if let Some(count) = self.as_byte(count) {
            return self.number(op.apply(number, count.into()));
        }
        [0, 1].map(|half| {
            let table =
                (0..=ranges[1].max).map(|count| op.apply(number, count).to_le_bytes()[half]);
            let mode = Mode::Absolute(Target::Datum(self.datum(Datum::Bytes(table.collect())), 0));
            self.emit(
                ByteOp::Load(Memory {
                    mode,
                    offset: 0,
                    region: Region::Ram,
                }),
                &[count],
            )
        })
    }
}
