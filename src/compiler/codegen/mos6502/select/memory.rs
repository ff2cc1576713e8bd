//! Loads and stores.
//!
//! An indexed store first reads its target, which hardware would notice. So a store that is not
//! known to be to RAM goes through `(zp,X)`, which does not.

use std::ops::RangeInclusive;

use super::Selector;
use super::value::{ByteOperand, Destination, Value, ZERO};
use crate::compiler::codegen::mos6502::instruction::{Op, Operand, Target};
use crate::compiler::codegen::mos6502::registers::Register;
use crate::compiler::ir::{Address, BinaryOp, Expr, Place, Symbol, Width};
use crate::compiler::optimise::analysis::Range;

/// Tables that begin here lie in RAM on every machine.
const RAM: RangeInclusive<u16> = 0x0200..=0x7E00;

/// How to reach a place's first byte, once Y is set.
#[derive(Clone, Copy)]
enum Access {
    Direct(Target),
    Indexed(Target),
    /// The next byte is at the next Y.
    Through(Operand),
}

/// The target that an expression names outright.
fn target(address: &Expr) -> Option<Target> {
    match *address {
        Expr::Const(address) => Some(Target::Fixed(address as u16)),
        Expr::Address(address) => Some(Target::Symbol(address)),
        _ => None,
    }
}

/// Whether what is indexed from here is taken for RAM.
fn is_array(base: &Expr) -> bool {
    match *base {
        Expr::Frame(_) | Expr::Address(_) => true,
        Expr::Const(address) => RAM.contains(&(address as u16)),
        _ => false,
    }
}

/// An address as a base and an index.
fn split(address: &Expr) -> Option<(&Expr, &Expr)> {
    match address {
        // An array has no side effects, so it can be moved to the front.
        Expr::Binary(BinaryOp::Add, index, base)
            if matches!(**base, Expr::Frame(_) | Expr::Address(_)) =>
        {
            Some((base, index))
        }
        Expr::Binary(BinaryOp::Add, base, index) => Some((base, index)),
        _ => None,
    }
}

fn is_even(index: &Expr) -> bool {
    match index {
        Expr::Const(constant) => constant % 2 == 0,
        Expr::Binary(BinaryOp::Shl, _, count) => matches!(**count, Expr::Const(1..16)),
        _ => false,
    }
}

impl Selector<'_> {
    /// Where a place is, if it is a local or a global.
    pub(super) fn variable(&self, place: &Place) -> Option<Destination> {
        let [low, high] = match place.address {
            Expr::Frame(offset) => [offset, offset.wrapping_add(1)].map(|offset| {
                self.allocation
                    .cell(offset)
                    .map_or(ByteOperand::Frame(offset), ByteOperand::Cell)
            }),
            Expr::Address(Address {
                symbol: Symbol::Global(index),
                offset,
            }) => {
                // Counted from the first global, so that one byte has one name.
                let offset =
                    offset.wrapping_add_unsigned(self.linkage.program.globals[index].offset);
                let first = Target::Symbol(Address {
                    symbol: Symbol::Global(0),
                    offset,
                });
                [first, first.next()].map(ByteOperand::Memory)
            }
            _ => return None,
        };
        Some(if place.width == Width::Byte {
            Destination::byte(low)
        } else {
            Destination { low, high }
        })
    }

    pub(super) fn load(&mut self, place: &Place, wanted: Option<Destination>) -> Value {
        let range = if place.width == Width::Byte {
            Range::BYTE
        } else {
            Range::ANY
        };
        if let Some(destination) = self.variable(place) {
            let counter = self.counters.iter().rfind(|(counter, _)| counter == place);
            return destination.with_range(counter.map_or(range, |&(_, range)| range));
        }
        let access = self.access(place);
        let destination =
            self.destination(wanted.filter(|destination| destination.is_direct()), &[]);
        self.first_byte(Op::Lda, access);
        if place.width == Width::Byte {
            self.with(Op::Sta, destination.low);
            return destination.with_range(range);
        }
        // Storing the low byte too soon could change the pointer, or the high byte itself.
        let can_store = match (destination.low, access) {
            (ByteOperand::Cell(cell), Access::Through(Operand::IndirectY(pointer))) => {
                cell.register() != pointer
            }
            (byte, _) => matches!(byte, ByteOperand::Cell(_)),
        };
        if can_store {
            self.with(Op::Sta, destination.low);
        } else {
            self.implied(Op::Tax);
        }
        self.second_byte(Op::Lda, access);
        self.with(Op::Sta, destination.high);
        if !can_store {
            self.with(Op::Stx, destination.low);
        }
        destination.with_range(range)
    }

    pub(super) fn store(&mut self, place: &Place, value: Value) {
        if let Some(destination) = self.variable(place) {
            return self.assign(destination, value);
        }
        let value = match place.width {
            Width::Byte => Value::byte(value.low),
            // The first byte stored could be the second of the value.
            Width::Word => self.copy_if(value, |this, byte| {
                byte == value.high && this.may_be_aliased(byte)
            }),
        };
        let value = self.preserve_across(value, &place.address);
        if target(&place.address).is_none()
            && !split(&place.address).is_some_and(|(base, _)| is_array(base))
        {
            return self.store_exactly(place, value);
        }
        let value = self.copy_if(value, |_, byte| byte.is_frame());
        let access = self.access(place);
        self.with(Op::Lda, value.low);
        self.first_byte(Op::Sta, access);
        if place.width == Width::Word {
            self.with(Op::Lda, value.high);
            self.second_byte(Op::Sta, access);
        }
    }

    fn store_exactly(&mut self, place: &Place, value: Value) {
        let address = self.value(&place.address, None);
        let pointer = self.pointer(address);
        self.with(Op::Ldx, ZERO);
        self.with(Op::Lda, value.low);
        self.emit(Op::Sta, Operand::IndirectX(pointer));
        if place.width == Width::Word {
            let is_ours = self.held.meets(pointer) && !value.registers().meets(pointer);
            let next = self.add(
                Destination::from(pointer).with_range(Range::ANY),
                Value::constant(1),
                is_ours.then(|| pointer.into()),
            );
            let pointer = self.pointer(next);
            self.with(Op::Lda, value.high);
            self.emit(Op::Sta, Operand::IndirectX(pointer));
        }
    }

    /// A register that holds the value.
    fn pointer(&mut self, value: Value) -> Register {
        value.register().unwrap_or_else(|| {
            let register = self.temporary();
            self.assign(register.into(), value);
            register
        })
    }

    /// Works out an address, and sets Y if the access needs it.
    fn access(&mut self, place: &Place) -> Access {
        if let Some(target) = target(&place.address) {
            return Access::Direct(target);
        }
        let (base, index) = match split(&place.address) {
            Some((&Expr::Frame(offset), index)) => return self.frame_element(offset, index),
            Some((base, index)) if is_array(base) || !matches!(base, Expr::Const(_)) => {
                (base, index)
            }
            // An index that crosses a page reads the wrong page first, which here could be hardware.
            _ => (&place.address, &Expr::Const(0)),
        };
        let (count, size) = match index {
            Expr::Binary(BinaryOp::Shl, count, shift) if **shift == Expr::Const(1) => {
                (&**count, Width::Word)
            }
            _ => (index, Width::Byte),
        };
        let shift = u8::from(size == Width::Word);
        let (start, count) = match target(base).filter(|_| is_array(base)) {
            Some(table) => {
                let count = self.value(count, None);
                if count.is_natural() && count.range.max <= 0xFF >> shift {
                    let offset = self.shift_left(count, shift, None);
                    self.load_y(offset.low);
                    return Access::Indexed(table);
                }
                (self.value(base, None), count)
            }
            None => self.operands(base, count),
        };
        let takes_y = [start.low, start.high, count.high]
            .into_iter()
            .any(ByteOperand::is_frame);
        if size == Width::Word && count.range.max > 0x7F && !takes_y {
            return self.word_element(start, count);
        }
        let offset = self.shift_left(count, shift, None);
        // Y takes the index's low byte, unless the second byte could make it wrap.
        let y_is_safe = place.width == Width::Byte
            || is_even(index)
            || (offset.is_natural() && offset.range.max < 255);
        let (added, y) = if y_is_safe {
            (Value::new(ZERO, offset.high, Range::ANY), offset.low)
        } else {
            (offset, ZERO)
        };
        let pointer = if added.as_constant() == Some(0) {
            self.pointer(start)
        } else {
            let register = self.temporary();
            let sum = self.add(start, added, Some(register.into()));
            self.assign(register.into(), sum);
            register
        };
        self.load_y(y);
        Access::Through(Operand::IndirectY(pointer))
    }

    /// Doubles the count straight into Y and the pointer's page.
    fn word_element(&mut self, start: Value, count: Value) -> Access {
        let pointer = self.temporary();
        self.with(Op::Lda, count.low);
        self.implied(Op::Asl);
        self.implied(Op::Tay);
        self.with(Op::Lda, count.high);
        if count.high != ZERO {
            self.implied(Op::Rol);
            self.implied(Op::Clc);
        }
        self.with(Op::Adc, start.high);
        self.with(Op::Sta, ByteOperand::Cell(pointer.high()));
        self.move_byte(ByteOperand::Cell(pointer.low()), start.low);
        Access::Through(Operand::IndirectY(pointer))
    }

    /// A frame is under 256 bytes, so the index's low byte is enough for anything in it.
    fn frame_element(&mut self, offset: u8, index: &Expr) -> Access {
        let index = self.value(index, None);
        let sum = Destination::byte(ByteOperand::Cell(self.temporary().low()));
        let y = self.add(index, Value::constant(offset.into()), Some(sum));
        self.load_y(y.low);
        Access::Through(Operand::Frame)
    }

    fn first_byte(&mut self, op: Op, access: Access) {
        let operand = match access {
            Access::Direct(target) => Operand::Absolute(target),
            Access::Indexed(target) => Operand::AbsoluteY(target),
            Access::Through(operand) => operand,
        };
        self.emit(op, operand);
    }

    fn second_byte(&mut self, op: Op, access: Access) {
        let next = match access {
            Access::Direct(target) => Access::Direct(target.next()),
            Access::Indexed(target) => Access::Indexed(target.next()),
            Access::Through(_) => {
                self.implied(Op::Iny);
                access
            }
        };
        self.first_byte(op, next);
    }
}
