//! Expressions, for their values and as tests.

use super::{Builder, Path};
use crate::compiler::codegen::ssa::call_graph::self_contained;
use crate::compiler::codegen::ssa::graph::{Value, Values};
use crate::compiler::codegen::ssa::op::{Callee, Comparison, Op};
use crate::compiler::ir::{Address, BinaryOp, Connective, Expr, Symbol, UnaryOp};

/// Where a test has held, and where it has failed.
#[derive(Default)]
pub(super) struct Outcomes {
    pub yes: Vec<Path>,
    pub no: Vec<Path>,
}

impl Builder<'_> {
    pub(super) fn list(&mut self, exprs: &[Expr]) -> Values {
        exprs.iter().flat_map(|expr| self.values(expr)).collect()
    }

    fn values(&mut self, expr: &Expr) -> Values {
        match expr {
            Expr::Call {
                target,
                arguments,
                results,
            } => self.call(target, arguments, *results),
            Expr::Choice { test, yes, no } => {
                let outcomes = self.test(test);
                let mut ends = Vec::new();
                for (paths, side) in [(outcomes.yes, yes), (outcomes.no, no)] {
                    self.join(paths);
                    let values = self.values(side);
                    self.here().values.extend(values);
                    ends.extend(self.path.take());
                }
                self.carried(ends)
            }
            _ => Values::from_slice(&[self.value(expr)]),
        }
    }

    /// Joins paths, and takes the values that they carry.
    fn carried(&mut self, paths: Vec<Path>) -> Values {
        self.join(paths);
        let variables = self.source.variables.len();
        self.here().values.drain(variables..).collect()
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Value {
        match expr {
            Expr::Const(number) => self.graph.number(*number),
            Expr::Address(address) => self.graph.constant(Op::Address(*address)),
            Expr::Frame(offset) => self.frame_address((*offset).into()),
            Expr::String(text) => {
                self.strings.push(text.clone());
                self.graph.constant(Op::String(self.strings.len() - 1))
            }
            Expr::Load(place) => self.load(place),
            Expr::Unary(op, operand) => {
                let (x, zero) = (self.value(operand), self.graph.number(0));
                match op {
                    UnaryOp::Negate => self.binary(BinaryOp::Sub, zero, x),
                    UnaryOp::Complement => self.with_number(BinaryOp::Xor, x, -1),
                    UnaryOp::Not => self.compare(Comparison::Equal, x, zero),
                }
            }
            Expr::Binary(op, left, right) => {
                let (x, y) = (self.value(left), self.value(right));
                self.operator(*op, x, y)
            }
            Expr::ShortCircuit(connective, left, right) => {
                let (x, zero) = (self.value(left), self.graph.number(0));
                let Outcomes { yes, no } = self.branch(Comparison::NotEqual, x, zero);
                let (mut decided, value, rest) = match connective {
                    Connective::And => (no, zero, yes),
                    Connective::Or => (yes, x, no),
                };
                decided.iter_mut().for_each(|path| path.values.push(value));
                self.join(rest);
                let y = self.value(right);
                self.here().values.push(y);
                self.carried(decided)[0]
            }
            Expr::Choice { .. } | Expr::Call { .. } => self.values(expr)[0],
        }
    }

    fn compare(&mut self, comparison: Comparison, x: Value, y: Value) -> Value {
        self.emit(Op::Compare(comparison), &[x, y])
    }

    fn operator(&mut self, op: BinaryOp, x: Value, y: Value) -> Value {
        match op {
            BinaryOp::Eq => self.compare(Comparison::Equal, x, y),
            BinaryOp::Ne => self.compare(Comparison::NotEqual, x, y),
            BinaryOp::Lt => self.compare(Comparison::Less, x, y),
            BinaryOp::Ge => self.compare(Comparison::NotLess, x, y),
            BinaryOp::Gt => self.compare(Comparison::Less, y, x),
            BinaryOp::Le => self.compare(Comparison::NotLess, y, x),
            BinaryOp::LogicalAnd | BinaryOp::LogicalOr => {
                let zero = self.graph.number(0);
                let [x, y] = [x, y].map(|side| self.compare(Comparison::NotEqual, side, zero));
                self.binary(
                    if op == BinaryOp::LogicalAnd {
                        BinaryOp::And
                    } else {
                        BinaryOp::Or
                    },
                    x,
                    y,
                )
            }
            BinaryOp::Mod => {
                let quotient = self.binary(BinaryOp::Div, x, y);
                self.emit(Op::Remainder, &[quotient])
            }
            _ => self.binary(op, x, y),
        }
    }

    fn call(&mut self, target: &Expr, arguments: &[Expr], results: u8) -> Values {
        let mut args = self.list(arguments);
        let mut callee = Callee::Stack;
        if let Expr::Address(Address { symbol, offset: 0 }) = *target {
            if let (&[x, y], 1) = (&args[..], results)
                && let Some(truth) = self.unsigned_comparison(symbol, x, y)
            {
                return Values::from_slice(&[truth]);
            }
            callee = self
                .calls
                .direct(symbol, args.len(), results)
                .map_or(callee, Callee::Direct);
        }
        if callee == Callee::Stack {
            args.push(self.value(target));
        }
        let call = self.emit(Op::Call(callee, results), &args);
        (0..results)
            .map(|index| self.emit(Op::Result(index), &[call]))
            .collect()
    }

    /// CMDSYS's are the language's only way to compare addresses, so they are worth doing in line.
    fn unsigned_comparison(&mut self, symbol: Symbol, x: Value, y: Value) -> Option<Value> {
        Some(match self_contained(self.calls.program, symbol)? {
            "ISULT" => self.compare(Comparison::Below, x, y),
            "ISUGE" => self.compare(Comparison::NotBelow, x, y),
            "ISUGT" => self.compare(Comparison::Below, y, x),
            "ISULE" => self.compare(Comparison::NotBelow, y, x),
            _ => return None,
        })
    }

    pub(super) fn branch(&mut self, comparison: Comparison, x: Value, y: Value) -> Outcomes {
        let mut yes = self.fork(Op::Branch(comparison), &[x, y], 2);
        let no = yes.split_off(1);
        Outcomes { yes, no }
    }

    pub(super) fn test(&mut self, expr: &Expr) -> Outcomes {
        match expr {
            Expr::Unary(UnaryOp::Not, operand) => {
                let Outcomes { yes, no } = self.test(operand);
                Outcomes { yes: no, no: yes }
            }
            Expr::ShortCircuit(connective, left, right) => {
                let mut first = self.test(left);
                self.join(std::mem::take(match connective {
                    Connective::And => &mut first.yes,
                    Connective::Or => &mut first.no,
                }));
                let second = self.test(right);
                first.yes.extend(second.yes);
                first.no.extend(second.no);
                first
            }
            _ => {
                let (x, zero) = (self.value(expr), self.graph.number(0));
                self.branch(Comparison::NotEqual, x, zero)
            }
        }
    }
}
