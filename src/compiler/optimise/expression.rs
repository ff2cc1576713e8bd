//! Algebra on expressions.
//!
//! In the result a constant operand is on the right, a constant is added and never subtracted,
//! and a constant added to an address is part of that address wherever the loader allows.

use std::cell::Cell;

use super::analysis::{Effect, effect, is_own_memory, range};
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::BinaryOp::*;
use crate::compiler::ir::{Address, BinaryOp, Expr, Place, Program, UnaryOp, Width};

pub struct Simplifier<'a> {
    pub program: &'a Program,
    pub frame_size: u8,
    /// No call can change this function's locals.
    pub is_frame_private: bool,
    /// The local that the statement before stored, whose value need not leave the stack.
    pub just_stored: Cell<Option<u8>>,
}

fn constant(expr: &Expr) -> Option<i16> {
    match *expr {
        Expr::Const(value) => Some(value),
        _ => None,
    }
}

/// The `k` of a positive `2^k`.
fn exponent(value: i16) -> Option<i16> {
    (value > 0 && value.count_ones() == 1).then(|| value.trailing_zeros() as i16)
}

/// The frame offset, if the expression is a local variable.
fn local(expr: &Expr) -> Option<u8> {
    match expr {
        Expr::Load(place) => frame_offset(place),
        _ => None,
    }
}

pub fn frame_offset(place: &Place) -> Option<u8> {
    match place.address {
        Expr::Frame(offset) => Some(offset),
        _ => None,
    }
}

fn is_leaf(expr: &Expr) -> bool {
    local(expr).is_some() || matches!(expr, Expr::Const(_) | Expr::Address(_) | Expr::Frame(_))
}

fn is_doubled(expr: &Expr) -> bool {
    matches!(expr, Expr::Binary(Shl, _, count) if constant(count) == Some(1))
}

fn is_high_half(expr: &Expr) -> bool {
    matches!(expr, Expr::Binary(Shr, _, count) if constant(count) == Some(8))
}

/// Takes an added constant off an expression.
fn split_offset(expr: Expr) -> (Expr, i16) {
    match expr {
        Expr::Binary(Add, base, offset) => match *offset {
            Expr::Const(offset) => (*base, offset),
            _ => (Expr::Binary(Add, base, offset), 0),
        },
        _ => (expr, 0),
    }
}

/// The constant that an index adds to an address: 1 in `i + 1`, and 2 in `(i + 1) << 1`.
fn index_offset(index: &Expr) -> Option<i16> {
    match index {
        Expr::Binary(Add, _, offset) => constant(offset),
        Expr::Binary(Shl, inner, count) => match &**inner {
            Expr::Binary(Add, _, offset) => Some(Shl.apply(constant(offset)?, constant(count)?)),
            _ => None,
        },
        _ => None,
    }
}

fn without_offset(index: Expr) -> Expr {
    match index {
        Expr::Binary(Shl, inner, count) => Expr::binary(Shl, split_offset(*inner).0, *count),
        _ => split_offset(index).0,
    }
}

impl Simplifier<'_> {
    pub fn value(&self, expr: Expr) -> Expr {
        match expr {
            Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) | Expr::String(_) => expr,
            Expr::Load(place) => Expr::load(place.width, self.value(place.address)),
            Expr::Unary(op, operand) => self.unary(op, self.value(*operand)),
            Expr::Binary(op, left, right) => self.binary(op, self.value(*left), self.value(*right)),
            Expr::ShortCircuit(connective, left, right) => match self.value(*left) {
                Expr::Const(left) if connective.is_decided_by(left) => Expr::Const(left),
                Expr::Const(_) => self.value(*right),
                left => {
                    Expr::ShortCircuit(connective, Box::new(left), Box::new(self.value(*right)))
                }
            },
            Expr::Choice { test, yes, no } => match self.as_test(self.value(*test)) {
                Expr::Const(0) => self.value(*no),
                Expr::Const(_) => self.value(*yes),
                test => Expr::Choice {
                    test: Box::new(test),
                    yes: Box::new(self.value(*yes)),
                    no: Box::new(self.value(*no)),
                },
            },
            Expr::Call {
                target,
                arguments,
                results,
            } => Expr::Call {
                target: Box::new(self.value(*target)),
                arguments: arguments.into_iter().map(|x| self.value(x)).collect(),
                results,
            },
        }
    }

    /// Simplifies further a simplified expression of which it only matters whether it is zero.
    pub fn as_test(&self, expr: Expr) -> Expr {
        match expr {
            Expr::Unary(UnaryOp::Not, operand) => match *operand {
                Expr::Unary(UnaryOp::Not, inner) => *inner,
                operand => Expr::unary(UnaryOp::Not, operand),
            },
            Expr::Unary(UnaryOp::Negate, operand) => self.as_test(*operand),
            Expr::ShortCircuit(connective, left, right) => {
                match (self.as_test(*left), self.as_test(*right)) {
                    (left, Expr::Const(right)) if !connective.is_decided_by(right) => left,
                    (left, right) => {
                        Expr::ShortCircuit(connective, Box::new(left), Box::new(right))
                    }
                }
            }
            Expr::Binary(op, left, right) => match (op, constant(&right)) {
                (Ne, Some(0)) => self.as_test(*left),
                (Gt, Some(0)) if range(&left).min >= 0 => self.as_test(*left),
                (Mod, Some(divisor)) if exponent(divisor).is_some() => {
                    self.with_constant(And, *left, divisor - 1)
                }
                (LogicalAnd, Some(..=-1 | 1..)) | (LogicalOr, Some(0)) => *left,
                // 2.x has no opcodes for the logical operators.
                _ if self.program.dialect == Dialect::V2 => Expr::Binary(op, left, right),
                (Or, None) => self.binary(LogicalOr, *left, *right),
                (And, None) if range(&left).is_truth() || range(&right).is_truth() => {
                    self.binary(LogicalAnd, *left, *right)
                }
                _ => Expr::Binary(op, left, right),
            },
            _ => expr,
        }
    }

    /// Simplifies further a simplified expression of which only the low byte is stored.
    pub fn as_byte(&self, expr: Expr) -> Expr {
        match self.low_byte(expr) {
            Expr::Binary(And, inner, mask) if constant(&mask) == Some(0xFF) => *inner,
            byte => byte,
        }
    }

    fn unary(&self, op: UnaryOp, operand: Expr) -> Expr {
        let operand = match op {
            UnaryOp::Not => self.as_test(operand),
            _ => operand,
        };
        match (op, operand) {
            (_, Expr::Const(value)) => Expr::Const(op.apply(value)),
            (UnaryOp::Negate | UnaryOp::Complement, Expr::Unary(same, inner)) if same == op => {
                *inner
            }
            (UnaryOp::Not, Expr::Binary(comparison, left, right)) => match comparison.inverse() {
                Some(inverse) => Expr::Binary(inverse, left, right),
                None => Expr::unary(op, Expr::Binary(comparison, left, right)),
            },
            (_, operand) => Expr::unary(op, operand),
        }
    }

    fn binary(&self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let (left, right) = match op {
            LogicalAnd | LogicalOr => (self.as_test(left), self.as_test(right)),
            _ => (left, right),
        };
        match (constant(&left), constant(&right), op.mirrored()) {
            (_, Some(y), _) => self.with_constant(op, left, y),
            (Some(x), _, Some(mirrored)) => self.with_constant(mirrored, right, x),
            (Some(0), _, _) if op == Sub => self.unary(UnaryOp::Negate, right),
            _ if op == Add => self.sum(left, right),
            _ => self.ordered(op, left, right),
        }
    }

    /// Adds two values that are not constants.
    fn sum(&self, left: Expr, right: Expr) -> Expr {
        if let Some(offset) = index_offset(&right) {
            if let Some(base) = self.displaced(&left, offset) {
                return Expr::binary(Add, base, without_offset(right));
            }
            if matches!(left, Expr::Binary(Add, ..)) && index_offset(&left).is_some() {
                let (base, first) = split_offset(left);
                let sum = self.ordered(Add, base, without_offset(right));
                return self.with_constant(Add, sum, first.wrapping_add(offset));
            }
        }
        match right {
            Expr::Unary(UnaryOp::Negate, right) => Expr::binary(Sub, left, *right),
            _ => self.ordered(Add, left, right),
        }
    }

    /// Puts a lone local last, where it waits on no stack and the VM fuses it with the operator.
    fn ordered(&self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let is_better_as_it_is = is_leaf(&right)
            || (op == Add && is_doubled(&right))
            || matches!(op, LogicalAnd | LogicalOr)
            || local(&left).is_none_or(|local| Some(local) == self.just_stored.get());
        let is_allowed = || self.is_frame_private || effect(&right) < Effect::Call;
        match op.mirrored() {
            Some(mirrored) if !is_better_as_it_is && is_allowed() => {
                Expr::binary(mirrored, right, left)
            }
            _ => Expr::binary(op, left, right),
        }
    }

    /// The address `offset` bytes on, if one instruction can still hold it.
    fn displaced(&self, address: &Expr, offset: i16) -> Option<Expr> {
        match *address {
            Expr::Frame(base) => u8::try_from(i32::from(base) + i32::from(offset))
                .ok()
                .filter(|&place| place < self.frame_size)
                .map(Expr::Frame),
            Expr::Address(Address {
                symbol,
                offset: base,
            }) => {
                let offset = base.wrapping_add(offset);
                let address = Expr::Address(Address { symbol, offset });
                self.program.can_offset(symbol, offset).then_some(address)
            }
            _ => None,
        }
    }

    fn with_constant(&self, op: BinaryOp, x: Expr, y: i16) -> Expr {
        if let Some(x) = constant(&x) {
            return Expr::Const(op.apply(x, y));
        }
        let is_natural = || range(&x).min >= 0;
        match (op, y, exponent(y)) {
            (Add | Or | Xor | Shl | Shr, 0, _) | (Mul | Div, 1, _) | (And, -1, _) => x,
            (Mul | And | LogicalAnd, 0, _) | (Or, -1, _) | (LogicalOr, ..=-1 | 1.., _)
                if effect(&x) == Effect::None =>
            {
                Expr::Const(op.apply(0, y))
            }
            (Sub, ..) => self.with_constant(Add, x, y.wrapping_neg()),
            (Mul, -1, _) => self.unary(UnaryOp::Negate, x),
            (Xor, -1, _) => self.unary(UnaryOp::Complement, x),
            (Eq, 0, _) => self.unary(UnaryOp::Not, x),
            (Mul, _, Some(k)) => self.with_constant(Shl, x, k),
            (Div, _, Some(k)) if is_natural() => self.with_constant(Shr, x, k),
            (Mod, _, Some(_)) if is_natural() => self.with_constant(And, x, y - 1),
            (And, 0xFF, _) => self.low_byte(x),
            (And, 1..0xFF, _) if self.program.dialect == Dialect::V2 && is_high_half(&x) => {
                match self.low_byte(x) {
                    Expr::Binary(And, half, _) => Expr::binary(And, *half, Expr::Const(y)),
                    byte => Expr::binary(And, byte, Expr::Const(y)),
                }
            }
            (Add, ..) => self.offset_by(x, y),
            _ => self.merged(op, x, y),
        }
    }

    fn offset_by(&self, x: Expr, offset: i16) -> Expr {
        if let Some(address) = self.displaced(&x, offset) {
            return address;
        }
        match x {
            Expr::Binary(Add, base, index) => match self.displaced(&base, offset) {
                Some(base) => Expr::binary(Add, base, *index),
                None => self.merged(Add, Expr::Binary(Add, base, index), offset),
            },
            _ => Expr::binary(Add, x, Expr::Const(offset)),
        }
    }

    /// Joins `(a op first) op second` into one operation where that is the same.
    fn merged(&self, op: BinaryOp, x: Expr, second: i16) -> Expr {
        let joined = match &x {
            Expr::Binary(inner, _, first) if *inner == op => {
                constant(first).and_then(|first| match (op, first, second) {
                    (Add | Mul | And | Or | Xor, ..) => Some(op.apply(first, second)),
                    (Shl | Shr, 0..16, 0..16) => Some(first + second),
                    _ => None,
                })
            }
            _ => None,
        };
        match (x, joined) {
            (Expr::Binary(_, a, _), Some(joined)) => self.with_constant(op, *a, joined),
            (x, _) => Expr::binary(op, x, Expr::Const(second)),
        }
    }

    /// `x & $FF`, as a byte load if `x` is a variable or its high half.
    fn low_byte(&self, x: Expr) -> Expr {
        let half = |word: &Expr, offset| match word {
            Expr::Load(place) => match &**place {
                Place {
                    width: Width::Word,
                    address,
                } if is_own_memory(address) => self.displaced(address, offset),
                _ => None,
            },
            _ => None,
        };
        let address = match &x {
            _ if range(&x).is_byte() => return x,
            Expr::Binary(Shr, word, count) if constant(count) == Some(8) => half(word, 1),
            word => half(word, 0),
        };
        match address {
            Some(address) => Expr::load(Width::Byte, address),
            None => self.merged(And, x, 0xFF),
        }
    }
}
