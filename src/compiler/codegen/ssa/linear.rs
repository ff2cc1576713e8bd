//! A value as a constant plus multiples of other values, all wrapping.

use smallvec::SmallVec;

use super::graph::{Graph, Value};
use super::op::Op;
use super::range::Range;
use crate::compiler::ir::{Address, BinaryOp, Symbol};

/// Looking through more operators finds little, and would make long sums cost their square.
const MOST_OPERATORS: u32 = 12;

/// A value and its factor.
pub type Term = (Value, i16);
pub type Terms = SmallVec<[Term; 3]>;

/// What an address is counted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Symbol(Symbol),
    Frame,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub base: Option<Base>,
    /// In the order of their values.
    pub terms: Terms,
    pub constant: i16,
}

impl Linear {
    /// Looks inside only the values that `opens` allows.
    pub fn of(graph: &Graph<Op>, value: Value, opens: impl Fn(Value) -> bool) -> Self {
        let (mut linear, mut budget) = (Self::default(), MOST_OPERATORS);
        let mut work: SmallVec<[Term; 8]> = SmallVec::from_slice(&[(value, 1)]);
        while let Some((value, factor)) = work.pop() {
            let args = &graph[value].args;
            match graph[value].op {
                Op::Const(number) => linear.add(number.wrapping_mul(factor)),
                Op::Address(address) if factor == 1 && linear.base.is_none() => {
                    linear.base = Some(Base::Symbol(address.symbol));
                    linear.add(address.offset);
                }
                Op::Frame if factor == 1 && linear.base.is_none() => {
                    linear.base = Some(Base::Frame)
                }
                Op::Binary(op) if budget > 0 && opens(value) => {
                    budget -= 1;
                    match (op, graph.as_number(args[1])) {
                        (BinaryOp::Add, _) => work.extend([(args[1], factor), (args[0], factor)]),
                        (BinaryOp::Sub, _) => {
                            work.extend([(args[1], factor.wrapping_neg()), (args[0], factor)])
                        }
                        (BinaryOp::Mul | BinaryOp::Shl, Some(number)) => {
                            work.push((args[0], op.apply(factor, number)))
                        }
                        _ => linear.add_term(value, factor),
                    }
                }
                _ => linear.add_term(value, factor),
            }
        }
        linear.terms.retain(|(_, factor)| *factor != 0);
        linear.terms.sort_unstable();
        linear
    }

    pub fn add(&mut self, number: i16) {
        self.constant = self.constant.wrapping_add(number);
    }

    pub fn add_term(&mut self, value: Value, factor: i16) {
        match self.terms.iter_mut().find(|(known, _)| *known == value) {
            Some((_, sum)) => *sum = sum.wrapping_add(factor),
            None => self.terms.push((value, factor)),
        }
    }

    /// Appends the instructions that compute it, adding the terms in their order.
    pub fn build(&self, graph: &mut Graph<Op>, code: &mut Vec<Value>) -> Value {
        let (start, constant) = match self.base {
            Some(Base::Symbol(symbol)) => {
                let address = graph.constant(Op::Address(Address::from(symbol)));
                (
                    Some(graph.binary_with_number(code, BinaryOp::Add, address, self.constant)),
                    0,
                )
            }
            Some(Base::Frame) => (Some(graph.constant(Op::Frame)), self.constant),
            None => (None, self.constant),
        };
        let sum = self.terms.iter().fold(start, |sum, &(value, factor)| {
            let (op, size) = if factor < 0 {
                (BinaryOp::Sub, factor.wrapping_neg())
            } else {
                (BinaryOp::Add, factor)
            };
            let term = if size == 1 {
                value
            } else {
                graph.binary_with_number(code, BinaryOp::Mul, value, size)
            };
            Some(match sum {
                None if op == BinaryOp::Add => term,
                _ => {
                    let sum = sum.unwrap_or_else(|| graph.number(0));
                    graph.binary(code, op, sum, term)
                }
            })
        });
        match sum {
            Some(sum) if constant == 0 => sum,
            Some(sum) => graph.binary_with_number(code, BinaryOp::Add, sum, constant),
            None => graph.number(constant),
        }
    }
}

/// The least and greatest sum of some terms, without wrapping.
pub fn bounds(terms: &[Term], range: impl Fn(Value) -> Range) -> (i64, i64) {
    terms.iter().fold((0, 0), |(min, max), &(value, factor)| {
        let range = range(value);
        let [a, b] = [range.min, range.max].map(|end| i64::from(end) * i64::from(factor));
        (min + a.min(b), max + a.max(b))
    })
}
