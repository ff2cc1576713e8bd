//! Comparisons, each in the cheapest form that its ranges allow.

use super::{Lowering, Word};
use crate::compiler::codegen::mos6502::bytes::{ByteOp, Carry};
use crate::compiler::codegen::mos6502::instruction::{Condition, Op};
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::graph::Value;
use crate::compiler::codegen::ssa::op::Comparison;
use crate::compiler::codegen::ssa::range::Range;

/// Where to go if a test holds, and where if it fails.
type Ways = [BlockId; 2];

fn swapped([yes, no]: Ways) -> Ways {
    [no, yes]
}

impl Lowering<'_> {
    pub(super) fn truth(&mut self, comparison: Comparison, x: Value, y: Value) -> Word {
        let (ways, join) = (
            [(); 2].map(|()| self.graph.new_block()),
            self.graph.new_block(),
        );
        self.branch(comparison, x, y, ways);
        ways.into_iter().for_each(|way| self.graph.jump(way, join));
        self.block = join;
        let values = [0xFF, 0].map(|byte| self.byte(byte));
        [self.graph.phi(join, &values); 2]
    }

    pub(super) fn branch(&mut self, comparison: Comparison, left: Value, right: Value, ways: Ways) {
        let (x, y, ranges) = (
            self.word(left),
            self.word(right),
            [self.range(left), self.range(right)],
        );
        // The blocks are laid out in the order of the source, whichever way the test is made.
        let first = ways[0];
        match comparison {
            Comparison::Equal => self.equal(x, y, ranges, ways, first),
            Comparison::NotEqual => self.equal(x, y, ranges, swapped(ways), first),
            Comparison::Less => self.less(x, y, ranges, ways, first),
            Comparison::NotLess => self.less(x, y, ranges, swapped(ways), first),
            Comparison::Below => self.below(x, y, ways, first),
            Comparison::NotBelow => self.below(x, y, swapped(ways), first),
        }
    }

    fn test(&mut self, condition: Condition, args: &[Value], ways: Ways, first: BlockId) {
        let (condition, ways) = if ways[1] == first {
            (condition.inverse(), swapped(ways))
        } else {
            (condition, ways)
        };
        self.emit(ByteOp::Branch(condition), args);
        ways.into_iter()
            .for_each(|way| self.graph.link(self.block, way));
    }

    fn equal(&mut self, x: Word, y: Word, [a, b]: [Range; 2], ways: Ways, first: BlockId) {
        let is_near = i32::from(a.max) - i32::from(b.min) <= 0xFF
            && i32::from(b.max) - i32::from(a.min) <= 0xFF;
        let is_same = |half: usize| {
            x[half] == y[half]
                || (half == 1 && is_near)
                || (half == 1 && x[0] == x[1] && y[0] == y[1])
        };
        if is_same(0) || is_same(1) {
            let half = usize::from(!is_same(1));
            return self.equal_bytes(x[half], y[half], ways, first);
        }
        if y.iter().all(|&byte| self.as_byte(byte) == Some(0)) {
            let either = self.logic(Op::Ora, x[0], x[1]);
            return self.test(Condition::Zero, &[either], ways, first);
        }
        let second = self.graph.new_block();
        self.equal_bytes(x[0], y[0], [second, ways[1]], second);
        self.block = second;
        self.equal_bytes(x[1], y[1], ways, first);
    }

    fn equal_bytes(&mut self, x: Value, y: Value, ways: Ways, first: BlockId) {
        match (self.as_byte(x), self.as_byte(y), &self.graph[x]) {
            (Some(_), None, _) => self.equal_bytes(y, x, ways, first),
            (_, Some(0), masked)
                if masked.op == ByteOp::Logic(Op::And)
                    && self.as_byte(masked.args[1]) == Some(0x80) =>
            {
                self.test(Condition::Plus, &[masked.args[0]], ways, first);
            }
            (_, Some(0), _) => self.test(Condition::Zero, &[x], ways, first),
            _ => self.test(Condition::Zero, &[x, y], ways, first),
        }
    }

    fn less(&mut self, x: Word, y: Word, [a, b]: [Range; 2], ways: Ways, first: BlockId) {
        if let Some(next) = a
            .constant()
            .and_then(|number| number.checked_add(1))
            .filter(|_| b.constant().is_none())
        {
            let constant = self.number(next);
            return self.less(y, constant, [b, Range::only(next)], swapped(ways), first);
        }
        let (least, most) = (
            i32::from(a.min) - i32::from(b.max),
            i32::from(a.max) - i32::from(b.min),
        );
        let is_near = least >= -0x80 && most < 0x80;
        if b.constant() == Some(0) {
            return self.test(Condition::Minus, &[x[usize::from(!is_near)]], ways, first);
        }
        let are_alike = a.min.min(b.min) >= 0 || a.max.max(b.max) < 0;
        if are_alike && (x[1] == y[1] || !is_near) {
            return self.below(x, y, ways, first);
        }
        if is_near {
            let difference = self.emit(ByteOp::Subtract(Carry::Set), &[x[0], y[0]]);
            return self.test(Condition::Minus, &[difference], ways, first);
        }
        let may_overflow = least < i16::MIN.into() || most > i16::MAX.into();
        if may_overflow && self.as_byte(y[1]).is_some() {
            let top = self.byte(0x80);
            return self.below_with(x, y, ways, first, |this, high| {
                this.logic(Op::Eor, high, top)
            });
        }
        let low = self.emit(ByteOp::Compare, &[x[0], y[0]]);
        let op = if may_overflow {
            ByteOp::SignedSubtract
        } else {
            ByteOp::Subtract(Carry::Operand)
        };
        let difference = self.emit(op, &[x[1], y[1], low]);
        self.test(Condition::Minus, &[difference], ways, first);
    }

    fn below(&mut self, x: Word, y: Word, ways: Ways, first: BlockId) {
        self.below_with(x, y, ways, first, |_, high| high);
    }

    /// `adjust` changes each high byte first.
    fn below_with(
        &mut self,
        x: Word,
        y: Word,
        ways: Ways,
        first: BlockId,
        adjust: impl Fn(&mut Self, Value) -> Value,
    ) {
        let low = (self.as_byte(y[0]) != Some(0) || x[1] == y[1])
            .then(|| self.emit(ByteOp::Compare, &[x[0], y[0]]));
        let carry = match (low, [x[1], y[1]].map(|high| adjust(self, high))) {
            (Some(low), _) if x[1] == y[1] => low,
            (Some(low), [x, y]) => self.emit(ByteOp::Subtract(Carry::Operand), &[x, y, low]),
            (None, highs) => self.emit(ByteOp::Compare, &highs),
        };
        self.test(Condition::NoCarry, &[carry], ways, first);
    }
}
