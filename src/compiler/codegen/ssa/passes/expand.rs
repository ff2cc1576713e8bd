//! Multiplication and division by constants, as shifts and sums where that is quicker than a routine.

use crate::compiler::codegen::ssa::graph::{Graph, Value};
use crate::compiler::codegen::ssa::op::{Function, Op};
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::codegen::ssa::ranges::Ranges;
use crate::compiler::ir::BinaryOp::{self, *};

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
        terms.push((power as u8, if is_run { Sub } else { Add }));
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
        (terms(multiplier).len() <= MOST_TERMS && (0..=most).rev().all(is_exact))
            .then_some((multiplier as i16, shift))
    })
}

pub fn run(function: &mut Function) {
    let is_costly = |value| matches!(function.graph[value].op, Op::Binary(Mul | Div));
    if !function.graph.values().any(is_costly) {
        return;
    }
    let cfg = function.graph.cfg();
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    for &block in &cfg.order {
        let mut code = Vec::new();
        for value in std::mem::take(&mut graph.blocks[block].body) {
            let by_number = |value, op| graph.as_binary_with_number(value, op);
            let expanded = if let Some((x, factor)) = by_number(value, Mul) {
                product(graph, &mut code, x, factor)
            } else if let Some((x, divisor)) = by_number(value, Div) {
                quotient(graph, &mut code, x, ranges.at(x, block), divisor)
            } else if graph[value].op == Op::Remainder {
                let division = graph[value].args[0];
                let expanded =
                    by_number(division, Div).filter(|_| graph.resolved(division) != division);
                expanded.map(|(x, divisor)| {
                    remainder(
                        graph,
                        &mut code,
                        (x, ranges.at(x, block)),
                        divisor,
                        division,
                    )
                })
            } else {
                None
            };
            match expanded {
                Some(same) => graph.replace(value, same),
                None => code.push(value),
            }
        }
        graph.blocks[block].body = code;
    }
    graph.apply_replacements();
}

/// Horner's rule, from the highest term down.
fn product(graph: &mut Graph<Op>, code: &mut Vec<Value>, x: Value, factor: i16) -> Option<Value> {
    let terms = Some(terms(factor.unsigned_abs())).filter(|terms| terms.len() <= MOST_TERMS)?;
    let (mut sum, mut power) = (x, terms.first()?.0);
    for &(next, op) in &terms[1..] {
        let shifted = graph.binary_with_number(code, Shl, sum, (power - next).into());
        (sum, power) = (graph.binary(code, op, shifted, x), next);
    }
    let (size, zero) = (
        graph.binary_with_number(code, Shl, sum, power.into()),
        graph.number(0),
    );
    Some(if factor < 0 {
        graph.binary(code, Sub, zero, size)
    } else {
        size
    })
}

fn quotient(
    graph: &mut Graph<Op>,
    code: &mut Vec<Value>,
    x: Value,
    range: Range,
    divisor: i16,
) -> Option<Value> {
    let (scaled, shift) = match divisor {
        _ if let Some(number) = graph.as_number(x) => {
            return Some(graph.number(Div.apply(number, divisor)));
        }
        ..=0 => return None,
        _ if divisor.count_ones() > 1 => {
            let (multiplier, shift) = range.is_byte().then(|| reciprocal(divisor, range.max))??;
            let scaled = product(graph, code, x, multiplier)?;
            code.push(graph.make(Op::LogicalShift(shift), &[scaled]));
            return code.last().copied();
        }
        _ if range.is_natural() => (x, divisor.trailing_zeros() as u8),
        // A shift rounds down, so a negative dividend is first raised.
        _ => {
            let sign = graph.binary_with_number(code, Shr, x, 15);
            let bias = graph.binary_with_number(code, And, sign, divisor - 1);
            (
                graph.binary(code, Add, x, bias),
                divisor.trailing_zeros() as u8,
            )
        }
    };
    Some(graph.binary_with_number(code, Shr, scaled, shift.into()))
}

fn remainder(
    graph: &mut Graph<Op>,
    code: &mut Vec<Value>,
    (x, range): (Value, Range),
    divisor: i16,
    quotient: Value,
) -> Value {
    if divisor > 0 && divisor.count_ones() == 1 && range.is_natural() {
        return graph.binary_with_number(code, And, x, divisor - 1);
    }
    let whole = product(graph, code, quotient, divisor)
        .unwrap_or_else(|| graph.binary_with_number(code, Mul, quotient, divisor));
    let rest = graph.binary(code, Sub, x, whole);
    if range.is_byte() {
        graph.binary_with_number(code, And, rest, 0xFF)
    } else {
        rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_terms_of_every_factor_add_up_to_it() {
        for number in 1..=0x8000 {
            let sum = terms(number).into_iter().fold(0, |sum, (power, op)| {
                op.apply(sum, Shl.apply(1, power.into()))
            });
            assert_eq!(sum, number as i16);
        }
        assert_eq!(terms(31), [(5, Add), (0, Sub)]);
    }
}
