//! The bytes that native code works in.
//!
//! Neither the monitor, an operating system nor a PLASMA VM uses zero page $60 to $9D. Nothing is
//! kept there across a call to unknown code, so that code owes us nothing.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use crate::bytecode::debug::{NATIVE_FIRST, NATIVE_STACK_INDEX};

const _: () = assert!(NATIVE_FIRST as u32 + Cell::STACK.0 == NATIVE_STACK_INDEX as u32);

/// A byte of zero page, a register, a flag, or a virtual register that has no place yet. One of
/// those that gets no zero page lies after the function's code.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(pub u32);

impl Cell {
    /// The operands and results of the routines in `sysfiles/native`.
    pub const LEFT: [Self; 2] = [Self(55), Self(56)];
    pub const RIGHT: [Self; 2] = [Self(57), Self(58)];
    pub const REST: [Self; 2] = [Self(59), Self(60)];
    /// The evaluation stack's index, which other code keeps in X. Those before it are for variables.
    pub const STACK: Self = Self(61);
    pub const A: Self = Self(64);
    pub const X: Self = Self(65);
    pub const Y: Self = Self(66);
    pub const REGISTERS: [Self; 3] = [Self::A, Self::X, Self::Y];
    pub const CARRY: Self = Self(67);
    /// The N and Z flags.
    pub const SIGN_ZERO: Self = Self(68);
    pub const OVERFLOW: Self = Self(69);
    pub const FIRST_VIRTUAL: Self = Self(70);

    pub fn address(self) -> Option<u8> {
        (self <= Self::STACK).then(|| NATIVE_FIRST + self.0 as u8)
    }

    pub fn is_virtual(self) -> bool {
        self >= Self::FIRST_VIRTUAL
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (
            self.address(),
            ["A", "X", "Y", "C", "NZ", "V"].get(self.0.wrapping_sub(Self::A.0) as usize),
        ) {
            (Some(address), _) => write!(f, "${address:02X}"),
            (_, Some(name)) => f.write_str(name),
            _ => write!(f, "r{}", self.0 - Self::FIRST_VIRTUAL.0),
        }
    }
}

/// A set of cells that are not virtual.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cells(u128);

impl Cells {
    pub const NONE: Self = Self(0);
    /// The zero page that is for variables.
    pub const VARIABLES: Self = Self((1 << Cell::STACK.0) - 1);
    pub const PROCESSOR: Self = Self(63 << Cell::A.0);

    pub fn contains(self, cell: Cell) -> bool {
        self & cell.into() != Self::NONE
    }

    /// Those whose next cell is in the set too.
    pub fn pairs_with(self, highs: Self) -> Self {
        Self(self.0 & highs.0 >> 1)
    }

    pub fn iter(mut self) -> impl Iterator<Item = Cell> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Cell(self.0.trailing_zeros()));
            self.0 &= self.0.wrapping_sub(1);
            lowest
        })
    }
}

impl From<Cell> for Cells {
    fn from(cell: Cell) -> Self {
        Self(if cell.is_virtual() { 0 } else { 1 << cell.0 })
    }
}

impl FromIterator<Cell> for Cells {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        cells
            .into_iter()
            .fold(Self::NONE, |set, cell| set | cell.into())
    }
}

impl BitOr for Cells {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Cells {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Cells {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}
