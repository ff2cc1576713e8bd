//! Multiplication and division: shifts and sums where an operand is constant, else a routine.

use super::Selector;
use super::value::{Destination, Value};
use crate::compiler::codegen::mos6502::instruction::{Call, Condition, Instruction, Op, Target};
use crate::compiler::codegen::mos6502::registers::{Register, Set};
use crate::compiler::codegen::mos6502::routines::Routine;
use crate::compiler::ir::BinaryOp;
use crate::compiler::optimise::analysis::{Range, binary_range};

/// More sums than this are no faster than the routine.
const MOST_TERMS: usize = 4;

/// A number as the fewest powers of two, highest first, each added or subtracted.
fn terms(number: u16) -> Vec<(u8, BinaryOp)> {
    let (mut rest, mut terms) = (u32::from(number), Vec::new());
    while rest != 0 {
        let power = rest.trailing_zeros();
        // A run of ones is a higher power less this one. Two at the very top are cheaper as they are.
        let is_run = (rest >> power) & 3 == 3 && rest >> power != 3;
        rest = if is_run {
            rest + (1 << power)
        } else {
            rest - (1 << power)
        };
        terms.push((
            power as u8,
            if is_run { BinaryOp::Sub } else { BinaryOp::Add },
        ));
    }
    terms.reverse();
    terms
}

/// A multiplier and a shift that divide every number up to `most` exactly.
fn reciprocal(divisor: i16, most: i16) -> Option<(i16, u8)> {
    (0..15).find_map(|shift| {
        let multiplier = (1u16 << shift).div_ceil(divisor.unsigned_abs());
        let is_exact = |x: i16| {
            x.checked_mul(multiplier as i16)
                .is_some_and(|product| product >> shift == x / divisor)
        };
        (terms(multiplier).len() <= MOST_TERMS && (0..=most).all(is_exact))
            .then_some((multiplier as i16, shift))
    })
}

impl Selector<'_> {
    pub(super) fn multiply(&mut self, x: Value, y: Value, wanted: Option<Destination>) -> Value {
        let range = binary_range(BinaryOp::Mul, x.range, y.range);
        let product = match y
            .as_constant()
            .map(|factor| (factor, terms(factor.unsigned_abs())))
        {
            Some((0, _)) => Value::constant(0),
            Some((1.., terms)) if terms.len() <= MOST_TERMS => {
                self.sum_of_shifts(x, &terms, wanted)
            }
            Some((_, terms)) if terms.len() < MOST_TERMS => {
                let size = self.sum_of_shifts(x, &terms, None);
                self.subtract(Value::constant(0), size, wanted)
            }
            _ => self.routine(Routine::Multiply, x, y, Register::REST, wanted),
        };
        product.within(range)
    }

    /// Horner's rule, from the highest term down.
    fn sum_of_shifts(
        &mut self,
        x: Value,
        terms: &[(u8, BinaryOp)],
        wanted: Option<Destination>,
    ) -> Value {
        let (mut sum, mut power) = (x, terms[0].0);
        let work = Some(self.temporary().into());
        for (index, &(next, op)) in terms.iter().enumerate().skip(1) {
            let shifted = self.shift_left(sum, power - next, work);
            let destination = if next == 0 && index + 1 == terms.len() {
                wanted.or(work)
            } else {
                work
            };
            sum = if op == BinaryOp::Add {
                self.add(shifted, x, destination)
            } else {
                self.subtract(shifted, x, destination)
            };
            power = next;
        }
        self.shift_left(sum, power, wanted.or(work))
    }

    /// `/` or `%`.
    pub(super) fn divide(
        &mut self,
        op: BinaryOp,
        x: Value,
        y: Value,
        wanted: Option<Destination>,
    ) -> Value {
        let is_quotient = op == BinaryOp::Div;
        let range = binary_range(op, x.range, y.range);
        if let Some(divisor @ 1..) = y.as_constant() {
            if divisor.count_ones() == 1 && x.is_natural() && !is_quotient {
                return self.bitwise(BinaryOp::And, x, Value::constant(divisor - 1), wanted);
            }
            match self.reduced_quotient(x, divisor, wanted.filter(|_| is_quotient)) {
                Some(quotient) if is_quotient => return quotient,
                Some(quotient) => {
                    let whole = self.multiply(quotient, y, None);
                    return self.subtract(x, whole, wanted).within(range);
                }
                None => {}
            }
        }
        let routine = match y.range {
            Range {
                min: 1..,
                max: ..=255,
            } if x.is_natural() => Routine::DivideByByte,
            Range { min: 0.., .. } if x.is_natural() => Routine::DivideMagnitudes,
            _ => Routine::Divide,
        };
        let result = if is_quotient {
            Register::LEFT
        } else {
            Register::REST
        };
        self.routine(routine, x, y, result, wanted).within(range)
    }

    /// The quotient without the routine, where that is quicker.
    fn reduced_quotient(
        &mut self,
        x: Value,
        divisor: i16,
        wanted: Option<Destination>,
    ) -> Option<Value> {
        let (scaled, shift) = if divisor.count_ones() == 1 {
            (self.toward_zero(x, divisor), divisor.trailing_zeros() as u8)
        } else {
            let (multiplier, shift) = x
                .range
                .is_byte()
                .then(|| reciprocal(divisor, x.range.max))??;
            (self.multiply(x, Value::constant(multiplier), None), shift)
        };
        Some(self.shift_right(scaled, shift, wanted))
    }

    /// A shift rounds down, so a negative dividend is first raised.
    fn toward_zero(&mut self, x: Value, divisor: i16) -> Value {
        if x.is_natural() {
            return x;
        }
        let destination = Destination::from(self.temporary());
        let copy = self.copy(destination, x).within(Range::ANY);
        self.with(Op::Lda, destination.high);
        self.unless(Condition::Plus, |this| {
            let raised = this.add(copy, Value::constant(divisor - 1), Some(destination));
            this.assign(destination, raised);
        });
        destination.with_range(Range::ANY)
    }

    fn routine(
        &mut self,
        routine: Routine,
        x: Value,
        y: Value,
        result: Register,
        wanted: Option<Destination>,
    ) -> Value {
        self.assign(Register::LEFT.into(), x);
        self.assign(Register::RIGHT.into(), y);
        let reads = Set::from(Register::LEFT) | Register::RIGHT;
        let clobbers = reads | Register::REST;
        let call = Call {
            target: Target::Routine(routine),
            reads,
            results: clobbers,
            clobbers,
            weight: self.weight,
            saved: Vec::new(),
        };
        self.code.push(Instruction::Call(Box::new(call)));
        let destination = self.destination(wanted, &[]);
        self.copy(
            destination,
            Destination::from(result).with_range(Range::ANY),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_terms_of_every_factor_add_up_to_it() {
        for number in 1..=0x8000 {
            let sum = terms(number).into_iter().fold(0, |sum, (power, op)| {
                op.apply(sum, BinaryOp::Shl.apply(1, power.into()))
            });
            assert_eq!(sum, number as i16);
        }
        assert_eq!(terms(31), [(5, BinaryOp::Add), (0, BinaryOp::Sub)]);
    }
}
