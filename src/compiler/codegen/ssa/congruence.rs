//! Which offsets into an array a value can be, so that the fields of its elements are told apart.

use super::graph::{Graph, Value};
use super::op::Op;
use crate::compiler::ir::BinaryOp;

/// `offset` plus any multiple of `stride`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Offsets {
    pub offset: i32,
    pub stride: i32,
}

fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Offsets {
    pub const ANY: Self = Self::new(0, 1);

    pub const fn new(offset: i32, stride: i32) -> Self {
        let offset = if stride == 0 {
            offset as i16 as i32
        } else {
            offset.rem_euclid(stride)
        };
        Self { offset, stride }
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new(self.offset + other.offset, gcd(self.stride, other.stride))
    }

    pub fn times(self, factor: i16) -> Self {
        match self
            .stride
            .checked_mul(i32::from(factor).abs())
            .filter(|&stride| stride <= 0x8000)
        {
            Some(stride) => Self::new(self.offset * i32::from(factor), stride),
            None => Self::ANY,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(
            self.offset,
            gcd(gcd(self.stride, other.stride), self.offset - other.offset),
        )
    }

    /// Whether one of these can be `distance` past one of the others.
    pub fn can_be_past(self, other: Self, distance: i32) -> bool {
        let (stride, gap) = (
            gcd(self.stride, other.stride),
            self.offset - other.offset - distance,
        );
        gap == 0 || (stride != 0 && gap % stride == 0)
    }
}

/// The values that an index can have.
pub fn congruence(graph: &Graph<Op>, value: Value, depth: u32) -> Offsets {
    let of = |index: usize| congruence(graph, graph[value].args[index], depth - 1);
    match graph[value].op {
        Op::Const(number) => Offsets::new(number.into(), 0),
        Op::Binary(op) if depth > 0 => match (op, graph.as_number(graph[value].args[1])) {
            (BinaryOp::Add, _) => of(0).plus(of(1)),
            (BinaryOp::Sub, _) => of(0).plus(of(1).times(-1)),
            (BinaryOp::Mul | BinaryOp::Shl, Some(number)) => of(0).times(op.apply(1, number)),
            _ => Offsets::ANY,
        },
        _ => Offsets::ANY,
    }
}

#[cfg(test)]
mod tests {
    use super::Offsets;

    #[test]
    fn fields_of_different_elements_never_meet() {
        let [key, link] = [0, 2].map(|field| Offsets::ANY.times(6).plus(Offsets::new(field, 0)));
        assert!(link.can_be_past(key, 2) && !link.can_be_past(key, 0) && !link.can_be_past(key, 1));
        assert!(key.union(link).can_be_past(key, 4));
    }
}
