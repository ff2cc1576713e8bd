//! The zero page that native code works in, $60 to $9F, and sets of places that hold a value.
//!
//! Neither the monitor, an operating system nor a PLASMA VM uses these bytes. Nothing is kept in
//! them across a call to unknown code, so that code owes us nothing.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::bytecode::debug::{NATIVE_RESULTS, NATIVE_STACK_INDEX};

pub const FIRST_ADDRESS: u8 = NATIVE_RESULTS;
const _: () = assert!(Cell::STACK.address() == NATIVE_STACK_INDEX);
const CELLS: u8 = 64;

/// One byte of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(u8);

impl Cell {
    /// Takes the high byte of a result that is stored in a byte.
    pub const DISCARD: Self = Self(62);
    /// The evaluation stack's index, which other code keeps in X.
    pub const STACK: Self = Self(63);

    pub const fn address(self) -> u8 {
        FIRST_ADDRESS + self.0
    }

    /// The register that it is half of.
    pub fn register(self) -> Register {
        Register(self.0 / 2)
    }
}

/// Two cells that hold a word, and can be a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(u8);

impl Register {
    /// Arguments and results, between native functions of one module.
    pub const ARGUMENTS: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];
    /// The operands and results of the routines in `sysfiles/native`.
    pub const LEFT: Self = Self(28);
    pub const RIGHT: Self = Self(29);
    pub const REST: Self = Self(30);

    /// Those for variables and intermediate values.
    pub fn general() -> impl Iterator<Item = Self> + Clone {
        (Self::ARGUMENTS.len() as u8..Self::LEFT.0).map(Self)
    }

    pub fn low(self) -> Cell {
        Cell(self.0 * 2)
    }

    pub fn high(self) -> Cell {
        Cell(self.0 * 2 + 1)
    }
}

/// A set of cells, processor registers and flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set(u128);

impl Set {
    pub const EMPTY: Self = Self(0);
    pub const ALL_CELLS: Self = Self((1 << CELLS) - 1);
    pub const A: Self = Self(1 << CELLS);
    pub const X: Self = Self(2 << CELLS);
    pub const Y: Self = Self(4 << CELLS);
    pub const CARRY: Self = Self(8 << CELLS);
    /// The N and Z flags.
    pub const SIGN_ZERO: Self = Self(16 << CELLS);
    pub const OVERFLOW: Self = Self(32 << CELLS);
    pub const PROCESSOR: Self = Self(63 << CELLS);

    /// The first so many argument registers.
    pub fn arguments(count: usize) -> Self {
        Register::ARGUMENTS.into_iter().take(count).collect()
    }

    pub fn meets(self, other: impl Into<Self>) -> bool {
        self & other.into() != Self::EMPTY
    }

    /// From the lowest address up.
    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell> {
        (0..CELLS).map(Cell).filter(move |&cell| self.meets(cell))
    }
}

impl From<Cell> for Set {
    fn from(cell: Cell) -> Self {
        Self(1 << cell.0)
    }
}

impl From<Register> for Set {
    fn from(register: Register) -> Self {
        Self::from(register.low()) | register.high()
    }
}

impl<T: Into<Self>> FromIterator<T> for Set {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        members.into_iter().fold(Self::EMPTY, Self::bitor)
    }
}

impl<T: Into<Self>> BitOr<T> for Set {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitOrAssign<T> for Set {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for Set {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<T: Into<Self>> Sub<T> for Set {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        Self(self.0 & !other.into().0)
    }
}
