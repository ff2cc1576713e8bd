//! Warns of statements that cannot fit the evaluation stack, which the 6502 VMs do not check.

use super::Checker;
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::{BinaryOp, Expr, ForKind, Statement, StatementKind};
use crate::source::{Diagnostic, Span};

/// The most entries in use while an expression is evaluated.
fn depth(expr: &Expr) -> usize {
    match expr {
        Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) | Expr::String(_) => 1,
        Expr::Load(place) => depth(&place.address),
        Expr::Unary(_, operand) => depth(operand),
        Expr::Binary(BinaryOp::Add, left, right) => depth(left).max(match &**right {
            Expr::Const(1 | -1) => 0,
            Expr::Binary(BinaryOp::Shl, index, count) if **count == Expr::Const(1) => {
                1 + depth(index)
            }
            _ => 1 + depth(right),
        }),
        Expr::Binary(_, left, right) => depth(left).max(1 + depth(right)),
        Expr::ShortCircuit(_, left, right) => depth(left).max(depth(right)),
        Expr::Choice { test, yes, no } => depth(test).max(depth(yes)).max(depth(no)),
        Expr::Call {
            target,
            arguments,
            results,
        } => {
            let (peak, count) = list_depth(arguments);
            peak.max(count + address_depth(target))
                .max((*results).into())
        }
    }
}

/// A fixed address is an operand of the instruction that uses it.
fn address_depth(address: &Expr) -> usize {
    match address {
        Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) => 0,
        _ => depth(address),
    }
}

/// The most entries in use, and those left.
fn list_depth(list: &[Expr]) -> (usize, usize) {
    list.iter().fold((0, 0), |(peak, count), expr| {
        (peak.max(count + depth(expr)), count + expr.count())
    })
}

impl Checker<'_, '_> {
    pub(super) fn stack_size(&self) -> usize {
        self.program.dialect.stack().entries.into()
    }

    /// Looks at the statement's own expressions, with `held` entries already taken.
    pub(super) fn warn_of_overflow(&mut self, statement: &Statement, held: usize) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Assign { targets, values } => {
                let stores = targets.iter().zip(1..).filter_map(|(target, waiting)| {
                    Some(waiting + address_depth(&target.as_ref()?.address))
                });
                self.need(span, held, stores.fold(list_depth(values).0, usize::max));
            }
            StatementKind::If { arms, .. } => arms
                .iter()
                .for_each(|arm| self.need(arm.span, held, depth(&arm.test))),
            StatementKind::When { selector, arms, .. } => {
                self.need(span, held, depth(selector));
                arms.iter()
                    .for_each(|arm| self.need(arm.span, held + 1, depth(&arm.test)));
            }
            StatementKind::While(arm) | StatementKind::Repeat(arm) => {
                self.need(arm.span, held, depth(&arm.test))
            }
            StatementKind::For(range) if range.kind == ForKind::LimitOnce => {
                let heading = depth(&range.limit).max(1 + depth(&range.start));
                self.need(span, held, heading.max(2 + depth(&range.step)));
            }
            StatementKind::For(range) => {
                self.need(
                    span,
                    held,
                    depth(&range.start)
                        .max(1 + depth(&range.limit))
                        .max(1 + depth(&range.step)),
                );
            }
            // The counters are dropped first.
            StatementKind::Return(values) => self.need(span, 0, list_depth(values).0),
            StatementKind::Break | StatementKind::Continue => {}
        }
    }

    fn need(&mut self, span: Span, held: usize, own: usize) {
        let (total, size) = (held + own, self.stack_size());
        if total > size {
            let warning = Diagnostic::warning(
                span,
                format!("this needs {total} entries of the evaluation stack, which has {size}"),
            );
            self.report
                .add(warning.with_help(match (held, self.program.dialect) {
                    (0, _) => "compute parts of it into variables first".into(),
                    (_, Dialect::V1) => {
                        format!("each open `for` and `when` holds one: {held} here")
                    }
                    (_, Dialect::V2) => format!("each open `for` holds two: {held} here"),
                }));
        }
    }
}
