//! Values as pairs of bytes, each wherever it happens to be.
//!
//! A constant, a variable, half of one, or a shift by eight is so named without any code.

use crate::compiler::codegen::mos6502::instruction::Target;
use crate::compiler::codegen::mos6502::registers::{Cell, Register, Set};
use crate::compiler::optimise::analysis::Range;

/// A byte that can be read at any time without side effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOperand {
    Const(u8),
    Cell(Cell),
    Vm(u8),
    /// One of the module's globals, or the function's constants.
    Memory(Target),
    /// Reaching it takes Y.
    Frame(u8),
}

pub const ZERO: ByteOperand = ByteOperand::Const(0);

impl ByteOperand {
    pub fn is_frame(self) -> bool {
        matches!(self, Self::Frame(_))
    }
}

/// Where a word can be put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Destination {
    pub low: ByteOperand,
    pub high: ByteOperand,
}

impl Destination {
    pub fn byte(low: ByteOperand) -> Self {
        Self {
            low,
            high: ByteOperand::Cell(Cell::DISCARD),
        }
    }

    pub fn vm(address: u8) -> Self {
        Self {
            low: ByteOperand::Vm(address),
            high: ByteOperand::Vm(address + 1),
        }
    }

    pub fn is_byte(self) -> bool {
        self == Self::byte(self.low)
    }

    /// Whether `INC` and the shifts can work on it.
    pub fn is_direct(self) -> bool {
        !self.low.is_frame() && !self.high.is_frame()
    }

    /// Whether writing one byte of it would overwrite the other byte of `value`.
    pub fn overlaps_other_byte(self, value: Value) -> bool {
        self.low == value.high || self.high == value.low
    }

    pub fn with_range(self, range: Range) -> Value {
        Value::new(self.low, self.high, range)
    }
}

impl From<Register> for Destination {
    fn from(register: Register) -> Self {
        Self {
            low: ByteOperand::Cell(register.low()),
            high: ByteOperand::Cell(register.high()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub low: ByteOperand,
    pub high: ByteOperand,
    pub range: Range,
}

impl Value {
    /// Lets the range and the bytes each narrow the other.
    pub fn new(low: ByteOperand, high: ByteOperand, range: Range) -> Self {
        match (low, high) {
            (ByteOperand::Const(low), ByteOperand::Const(high)) => {
                Self::constant(i16::from_le_bytes([low, high]))
            }
            _ if range.min == range.max => Self::constant(range.min),
            _ if range.is_byte() => Self {
                low,
                high: ZERO,
                range,
            },
            (_, ZERO) => Self {
                low,
                high,
                range: Range::BYTE,
            },
            _ => Self { low, high, range },
        }
    }

    pub fn constant(value: i16) -> Self {
        let [low, high] = value.to_le_bytes().map(ByteOperand::Const);
        Self {
            low,
            high,
            range: Range::new(value, value),
        }
    }

    pub fn byte(low: ByteOperand) -> Self {
        Self::new(low, ZERO, Range::BYTE)
    }

    pub fn as_constant(self) -> Option<i16> {
        (self.range.min == self.range.max).then_some(self.range.min)
    }

    pub fn within(self, range: Range) -> Self {
        Self::new(self.low, self.high, range)
    }

    pub fn is_natural(self) -> bool {
        self.range.min >= 0
    }

    /// The register that it fills.
    pub fn register(self) -> Option<Register> {
        let ByteOperand::Cell(cell) = self.low else {
            return None;
        };
        let register = cell.register();
        (Destination::from(register)
            == Destination {
                low: self.low,
                high: self.high,
            })
        .then_some(register)
    }

    /// The registers that it has a part in.
    pub fn registers(self) -> Set {
        let register = |byte| {
            if let ByteOperand::Cell(cell) = byte {
                Some(cell.register())
            } else {
                None
            }
        };
        [self.low, self.high]
            .into_iter()
            .filter_map(register)
            .collect()
    }
}
