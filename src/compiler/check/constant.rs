//! Constants, structures and the expressions that must be known while compiling.

use super::Checker;
use super::scope::{Meaning, Usage};
use crate::compiler::ir::{Address, BinaryOp, Expr};
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{self, Name, Variables};
use crate::source::Diagnostic;

#[derive(Clone, Copy)]
pub enum Constant {
    Number(i16),
    Address(Address),
}

pub fn evaluate(expr: &Expr) -> Option<Constant> {
    use Constant::Number;
    Some(match expr {
        Expr::Const(value) => Number(*value),
        Expr::Address(address) => Constant::Address(*address),
        Expr::Unary(op, operand) => match evaluate(operand)? {
            Number(value) => Number(op.apply(value)),
            Constant::Address(_) => return None,
        },
        Expr::Binary(op, left, right) => match (op, evaluate(left)?, evaluate(right)?) {
            (_, Number(x), Number(y)) => Number(op.apply(x, y)),
            (BinaryOp::Add | BinaryOp::Sub, Constant::Address(base), Number(n))
            | (BinaryOp::Add, Number(n), Constant::Address(base)) => Constant::Address(Address {
                offset: op.apply(base.offset, n),
                ..base
            }),
            _ => return None,
        },
        Expr::ShortCircuit(connective, left, right) => match evaluate(left)? {
            Number(left) if connective.is_decided_by(left) => Number(left),
            Number(_) => evaluate(right)?,
            Constant::Address(_) => return None,
        },
        Expr::Choice { test, yes, no } => match evaluate(test)? {
            Number(0) => evaluate(no)?,
            Number(_) => evaluate(yes)?,
            Constant::Address(_) => return None,
        },
        _ => return None,
    })
}

impl<'a> Checker<'a, '_> {
    /// A number or an address.
    pub(super) fn constant(&mut self, expr: &'a ast::Expr<'a>) -> Result<Constant> {
        let globals = self.program.globals.len();
        let value = self.value(expr)?;
        // A long string has become a global, but is no more a constant than a short one.
        if let Some(constant) = evaluate(&value).filter(|_| self.program.globals.len() == globals) {
            return Ok(constant);
        }
        let error = Diagnostic::error(expr.span, "this must be a constant");
        self.report.fail(match expr.kind {
            ast::ExprKind::Name(name) => error
                .with_help(format!(
                    "`{0}` is not one; its address is `@{0}`",
                    name.text
                ))
                .with_fix(name.span, format!("@{}", name.text)),
            _ => error
                .with_help("only numbers, characters and `const` names are known while compiling"),
        })
    }

    pub(super) fn number(&mut self, expr: &'a ast::Expr<'a>) -> Result<i16> {
        match self.constant(expr)? {
            Constant::Number(value) => Ok(value),
            Constant::Address(_) => self.report.fail(
                Diagnostic::error(expr.span, "this must be a constant number")
                    .with_help("an address is not known until the module is loaded"),
            ),
        }
    }

    pub(super) fn const_declaration(
        &mut self,
        name: Name<'a>,
        value: &'a ast::Expr<'a>,
        usage: Usage,
    ) {
        let meaning = self
            .number(value)
            .map_or(Meaning::Unknown, Meaning::Constant);
        self.declare_constant(name, meaning, usage);
    }

    fn declare_constant(&mut self, name: Name<'a>, meaning: Meaning, usage: Usage) {
        if let Meaning::Constant(value) = meaning {
            self.resolutions.constants.push((name.span, value));
        }
        // Nobody uses all of a header.
        let usage = if name.span.source == self.main_source {
            usage
        } else {
            Usage::Used
        };
        if self.context.name.is_none() {
            return self.declare_global(name, meaning, usage);
        }
        self.declare_local(name, meaning, usage);
        self.declare_fallback(name, meaning);
    }

    pub(super) fn struc(&mut self, name: Name<'a>, fields: &'a [Variables<'a>]) {
        let mut offset: u16 = 0;
        for variables in fields {
            for field in &variables.declarators {
                self.refuse_values(field, "a field");
                if let Some(name) = field.name {
                    self.declare_constant(name, Meaning::Constant(offset as i16), Usage::Used);
                }
                match offset.checked_add(self.reserved(variables, field).unwrap_or(0)) {
                    Some(end) => offset = end,
                    None => self.report.add(Diagnostic::error(
                        field.span,
                        "this makes the structure larger than 65535 bytes",
                    )),
                }
            }
        }
        self.declare_constant(name, Meaning::Constant(offset as i16), Usage::Used);
    }
}
