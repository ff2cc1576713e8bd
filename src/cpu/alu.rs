//! The flags, and what each operation computes.

use super::Bus;
use super::sequence::Core;

const CARRY: u8 = 0x01;
const ZERO: u8 = 0x02;
const IRQ_MASKED: u8 = 0x04;
const DECIMAL: u8 = 0x08;
const ALWAYS_SET: u8 = 0x20;
const OVERFLOW: u8 = 0x40;
const NEGATIVE: u8 = 0x80;

/// The bits of A that read as ones when it fights over the internal bus. Real chips vary.
const LEAKING_BITS: u8 = 0xEE;

/// The outcome of an addition or subtraction, with `nz` as [`Core`] keeps it.
struct Sum {
    value: u8,
    nz: u16,
    carry: bool,
    overflow: bool,
}

/// N from bit 7 of one byte and Z from another.
#[inline(always)]
fn split_nz(sign: u8, zero: u8) -> u16 {
    (u16::from(sign & NEGATIVE) << 8) | u16::from(zero != 0)
}

#[inline(always)]
fn binary_sum(a: u8, operand: u8, carry: bool) -> Sum {
    let wide = u16::from(a) + u16::from(operand) + u16::from(carry);
    let value = wide as u8;
    let overflow = (a ^ value) & (operand ^ value) & NEGATIVE != 0;
    Sum {
        value,
        nz: value.into(),
        carry: wide > 0xFF,
        overflow,
    }
}

/// The NMOS chip takes Z from the binary sum, and N before the high digit is corrected.
#[cold]
fn decimal_sum(a: u8, operand: u8, carry: bool, cmos: bool) -> Sum {
    let mut low = (a & 0x0F) + (operand & 0x0F) + u8::from(carry);
    if low > 9 {
        low = ((low + 6) & 0x0F) + 0x10;
    }
    let raw = u16::from(a & 0xF0) + u16::from(operand & 0xF0) + u16::from(low);
    let partial = raw as u8;
    let value = if raw >= 0xA0 {
        partial.wrapping_add(0x60)
    } else {
        partial
    };
    Sum {
        value,
        nz: if cmos {
            value.into()
        } else {
            split_nz(partial, binary_sum(a, operand, carry).value)
        },
        carry: raw >= 0xA0,
        overflow: (a ^ partial) & (operand ^ partial) & NEGATIVE != 0,
    }
}

/// The flags are those of the binary difference, except the 65C02's N and Z.
#[cold]
fn decimal_difference(a: u8, operand: u8, carry: bool, cmos: bool) -> Sum {
    let binary = binary_sum(a, !operand, carry);
    let low_borrowed = (a & 0x0F) < (operand & 0x0F) + u8::from(!carry);
    let mut value = binary.value;
    if low_borrowed {
        let corrected = value.wrapping_sub(6);
        value = if cmos {
            corrected
        } else {
            (value & 0xF0) | (corrected & 0x0F)
        };
    }
    if !binary.carry {
        value = value.wrapping_sub(0x60);
    }
    Sum {
        value,
        nz: if cmos { value.into() } else { binary.nz },
        ..binary
    }
}

impl<B: Bus> Core<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn negative(&self) -> bool {
        self.nz & 0x8080 != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zero(&self) -> bool {
        self.nz & 0x00FF == 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn flags(&self) -> u8 {
        ALWAYS_SET
            | (u8::from(self.carry) * CARRY)
            | (u8::from(self.zero()) * ZERO)
            | (u8::from(self.irq_masked) * IRQ_MASKED)
            | (u8::from(self.decimal) * DECIMAL)
            | (u8::from(self.overflow) * OVERFLOW)
            | (u8::from(self.negative()) * NEGATIVE)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_flags(&mut self, flags: u8) {
        self.carry = flags & CARRY != 0;
        self.irq_masked = flags & IRQ_MASKED != 0;
        self.decimal = flags & DECIMAL != 0;
        self.overflow = flags & OVERFLOW != 0;
        self.nz = split_nz(flags, !flags & ZERO);
    }

    /// Sets N and Z from a value on its way to a register or to memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn result(&mut self, value: u8) -> u8 {
        self.nz = value.into();
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accumulate(&mut self, sum: Sum) {
        (self.a, self.nz, self.carry, self.overflow) = (sum.value, sum.nz, sum.carry, sum.overflow);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn adc(&mut self, value: u8) {
        self.accumulate(if self.decimal {
            decimal_sum(self.a, value, self.carry, self.cmos)
        } else {
            binary_sum(self.a, value, self.carry)
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sbc(&mut self, value: u8) {
        self.accumulate(if self.decimal {
            decimal_difference(self.a, value, self.carry, self.cmos)
        } else {
            binary_sum(self.a, !value, self.carry)
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compare(&mut self, register: u8, value: u8) -> u8 {
        self.carry = register >= value;
        self.result(register.wrapping_sub(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lda(&mut self, value: u8) {
        self.a = self.result(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ldx(&mut self, value: u8) {
        self.x = self.result(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ldy(&mut self, value: u8) {
        self.y = self.result(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ora(&mut self, value: u8) {
        self.lda(self.a | value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn and(&mut self, value: u8) {
        self.lda(self.a & value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eor(&mut self, value: u8) {
        self.lda(self.a ^ value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cmp(&mut self, value: u8) {
        self.compare(self.a, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cpx(&mut self, value: u8) {
        self.compare(self.x, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cpy(&mut self, value: u8) {
        self.compare(self.y, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bit(&mut self, value: u8) {
        self.nz = split_nz(value, self.a & value);
        self.overflow = value & OVERFLOW != 0;
    }

    /// Sets Z alone, for the 65C02's `BIT #`, TSB and TRB.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn test_bits(&mut self, value: u8) {
        self.nz = split_nz(self.flags(), self.a & value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tsb(&mut self, value: u8) -> u8 {
        self.test_bits(value);
        value | self.a
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trb(&mut self, value: u8) -> u8 {
        self.test_bits(value);
        value & !self.a
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn asl(&mut self, value: u8) -> u8 {
        self.carry = value & 0x80 != 0;
        self.result(value << 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lsr(&mut self, value: u8) -> u8 {
        self.carry = value & 0x01 != 0;
        self.result(value >> 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rol(&mut self, value: u8) -> u8 {
        let carry = u8::from(self.carry);
        let shifted = self.asl(value);
        self.result(shifted | carry)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ror(&mut self, value: u8) -> u8 {
        let carry = u8::from(self.carry);
        let shifted = self.lsr(value);
        self.result(shifted | (carry << 7))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inc(&mut self, value: u8) -> u8 {
        self.result(value.wrapping_add(1))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn dec(&mut self, value: u8) -> u8 {
        self.result(value.wrapping_sub(1))
    }

    /// Undocumented: LDA and LDX at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lax(&mut self, value: u8) {
        self.lda(value);
        self.x = value;
    }

    /// Undocumented: AND, then N copied to C.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn anc(&mut self, value: u8) {
        self.and(value);
        self.carry = self.negative();
    }

    /// Undocumented: AND, then LSR.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn alr(&mut self, value: u8) {
        self.a = self.lsr(self.a & value);
    }

    /// Undocumented: AND, then ROR through the adder, decimal correction and all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn arr(&mut self, value: u8) {
        let masked = self.a & value;
        self.a = self.ror(masked);
        self.overflow = (masked ^ self.a) & OVERFLOW != 0;
        self.carry = masked & 0x80 != 0;
        if self.decimal {
            if masked & 0x0F >= 0x05 {
                self.a = (self.a & 0xF0) | (self.a.wrapping_add(6) & 0x0F);
            }
            self.carry = masked >= 0x50;
            if self.carry {
                self.a = self.a.wrapping_add(0x60);
            }
        }
    }

    /// Undocumented: X = (A AND X) - operand, with the flags of a comparison.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sbx(&mut self, value: u8) {
        self.x = self.compare(self.a & self.x, value);
    }

    /// Undocumented: A, X and S all get S AND the operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn las(&mut self, value: u8) {
        self.s &= value;
        self.lax(self.s);
    }

    /// Undocumented: TXA and AND at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ane(&mut self, value: u8) {
        self.lda((self.a | LEAKING_BITS) & self.x & value);
    }

    /// Undocumented: `LDA #` and TAX at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lxa(&mut self, value: u8) {
        self.lax((self.a | LEAKING_BITS) & value);
    }
}
