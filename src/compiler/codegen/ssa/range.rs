//! The least and greatest that a signed word can be.

use std::fmt;

use crate::compiler::ir::BinaryOp;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Range {
    pub min: i16,
    pub max: i16,
}

impl fmt::Debug for Range {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}..={}", self.min, self.max)
    }
}

impl Range {
    pub const ANY: Self = Self::new(i16::MIN, i16::MAX);
    pub const BYTE: Self = Self::new(0, 0xFF);
    pub const TRUTH: Self = Self::new(-1, 0);
    /// Of a value that is never computed.
    pub const EMPTY: Self = Self::new(i16::MAX, i16::MIN);

    pub const fn new(min: i16, max: i16) -> Self {
        Self { min, max }
    }

    pub const fn only(value: i16) -> Self {
        Self::new(value, value)
    }

    /// Anything, if either end does not fit.
    pub fn checked(min: i32, max: i32) -> Self {
        match (i16::try_from(min), i16::try_from(max)) {
            (Ok(min), Ok(max)) => Self::new(min, max),
            _ => Self::ANY,
        }
    }

    pub fn ends(self) -> (i32, i32) {
        (self.min.into(), self.max.into())
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn is_within(self, outer: Self) -> bool {
        self.min >= outer.min && self.max <= outer.max
    }

    pub fn is_byte(self) -> bool {
        self.is_within(Self::BYTE)
    }

    pub fn is_natural(self) -> bool {
        self.min >= 0
    }

    pub fn constant(self) -> Option<i16> {
        (self.min == self.max).then_some(self.min)
    }

    /// The high byte, if it is always the same.
    pub fn high_byte(self) -> Option<u8> {
        (self.min >> 8 == self.max >> 8).then_some((self.min >> 8) as u8)
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn intersection(self, other: Self) -> Self {
        let common = Self::new(self.min.max(other.min), self.max.min(other.max));
        if common.is_empty() {
            Self::EMPTY
        } else {
            common
        }
    }

    /// Moves each end that `next` is beyond to one of a few stops, so that a loop's analysis ends.
    /// `tested` is a number that the value is compared with, and so a likely end.
    pub fn widened(self, next: Self, tested: Option<i16>) -> Self {
        const STOPS: [i16; 7] = [-0x7FFF, -0x4000, -1, 0, 0xFF, 0x3FFF, 0x7FFE];
        let near = tested
            .into_iter()
            .flat_map(|number| [number.saturating_sub(1), number, number.saturating_add(1)]);
        let (stops, mut wide) = (STOPS.into_iter().chain(near), self.union(next));
        if !self.is_empty() && next.min < self.min {
            wide.min = stops
                .clone()
                .filter(|&stop| stop <= next.min)
                .max()
                .unwrap_or(i16::MIN);
        }
        if !self.is_empty() && next.max > self.max {
            wide.max = stops
                .filter(|&stop| stop >= next.max)
                .min()
                .unwrap_or(i16::MAX);
        }
        wide
    }

    /// The least `2^n - 1` whose bits hold every bit that differs from the sign.
    pub fn mask(self) -> i16 {
        let most = self.max.max(!self.min).max(0);
        u16::MAX.unbounded_shr(most.leading_zeros()) as i16
    }

    /// Of a right shift that brings in zeros.
    pub fn logical_shift(self, count: u8) -> Self {
        match self.is_natural() {
            true => Self::new(self.min >> count, self.max >> count),
            false => Self::new(0, (u16::MAX >> count) as i16),
        }
    }

    /// Of an arithmetic or bitwise operator.
    pub fn binary(op: BinaryOp, x: Self, y: Self) -> Self {
        use BinaryOp::*;
        let ((a, b), (c, d)) = (x.ends(), y.ends());
        let corners = |apply: fn(i32, i32) -> i32| {
            let all = [apply(a, c), apply(a, d), apply(b, c), apply(b, d)];
            Self::checked(
                all.into_iter().fold(i32::MAX, i32::min),
                all.into_iter().fold(i32::MIN, i32::max),
            )
        };
        let (is_count, mask) = (y.is_within(Self::new(0, 15)), x.mask() | y.mask());
        match op {
            Add => Self::checked(a + c, b + d),
            Sub => Self::checked(a - d, b - c),
            Mul => corners(|x, y| x * y),
            Shl if is_count => corners(|x, y| x << y),
            Shr if is_count => corners(|x, y| x >> y),
            Shr => x.union(Self::only(0)),
            Div if c > 0 || d < 0 => corners(|x, y| x / y),
            Div if a >= 0 && c >= 0 => Self::new(0, x.mask()),
            Mod if c > 0 => Self::checked(a.min(0).max(1 - d), b.max(0).min(d - 1)),
            Mod => x.union(Self::only(0)),
            And if a >= 0 && c >= 0 => Self::new(0, x.max.min(y.max)),
            And if a >= 0 => Self::new(0, x.max),
            And if c >= 0 => Self::new(0, y.max),
            Or if a >= 0 && c >= 0 => Self::checked(a.max(c), i32::from(mask).min(b + d)),
            Xor if a >= 0 && c >= 0 => Self::checked(0, i32::from(mask).min(b + d)),
            And | Or | Xor => Self::new(!mask, mask),
            _ => Self::ANY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_lies_in_its_range() {
        use BinaryOp::*;
        let ends = [i16::MIN, -300, -2, -1, 0, 1, 3, 15, 16, 255, 256, i16::MAX];
        let ranges =
            || (0..ends.len()).flat_map(|first| (first..ends.len()).map(move |last| first..=last));
        for op in [Add, Sub, Mul, Div, Mod, Shl, Shr, And, Or, Xor] {
            for (xs, ys) in ranges().flat_map(|xs| ranges().map(move |ys| (xs.clone(), ys))) {
                let (xs, ys) = (&ends[xs], &ends[ys]);
                let [x, y] = [xs, ys].map(|values| Range::new(values[0], values[values.len() - 1]));
                let range = Range::binary(op, x, y);
                for (&a, &b) in xs.iter().flat_map(|a| ys.iter().map(move |b| (a, b))) {
                    assert!(
                        Range::only(op.apply(a, b)).is_within(range),
                        "{a} {op:?} {b} in {range:?}"
                    );
                }
            }
        }
    }
}
