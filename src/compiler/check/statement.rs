//! Statements: their targets, value counts and where they may stand.

use super::scope::Usage;
use super::{Checker, counted};
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::{
    self, Arm, BinaryOp, Block, Expr, For, ForKind, Statement, StatementKind,
};
use crate::compiler::report::{Reported, Result};
use crate::compiler::syntax::ast::{self, ExprKind, StatementKind as Syntax};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    /// Nothing, for a declaration.
    pub(super) fn statement(
        &mut self,
        statement: &'a ast::Statement<'a>,
    ) -> Result<Option<Statement>> {
        let span = statement.span;
        let kind = match &statement.kind {
            Syntax::Const(name, value) => {
                self.const_declaration(*name, value, Usage::Unused);
                return Ok(None);
            }
            Syntax::Struc(name, fields) => {
                self.struc(*name, fields);
                return Ok(None);
            }
            Syntax::Variables(_, variables) => {
                self.suppressed.extend(
                    variables
                        .declarators
                        .iter()
                        .filter_map(|declarator| Some(declarator.name?.text)),
                );
                let error = Diagnostic::error(span, "a variable cannot be declared inside a block");
                return self
                    .report
                    .fail(error.with_help("declare it at the top of the function or module"));
            }
            Syntax::Import(..)
            | Syntax::Sysflags(_)
            | Syntax::Predef(_)
            | Syntax::Asm(..)
            | Syntax::Def(..) => {
                return self.report.fail(Diagnostic::error(
                    span,
                    "this belongs outside any function or block",
                ));
            }
            Syntax::Assign { targets, values } => self.assignment(targets, values, span)?,
            Syntax::Adjust(target, amount) => {
                let place = self.place(target)?;
                let value = Expr::binary(
                    BinaryOp::Add,
                    Expr::Load(Box::new(place.clone())),
                    Expr::Const(*amount),
                );
                StatementKind::Assign {
                    targets: vec![Some(place)],
                    values: vec![value],
                }
            }
            Syntax::Evaluate(expr) => {
                if let ExprKind::Binary(BinaryOp::Eq, ..) = expr.kind {
                    let warning = Diagnostic::warning(
                        expr.span,
                        "the result of this comparison is thrown away",
                    );
                    self.report.add(warning.with_help("to assign, use `=`"));
                }
                let value = self.values(expr)?;
                StatementKind::Assign {
                    targets: vec![None; value.count()],
                    values: vec![value],
                }
            }
            Syntax::If { arms, otherwise } => StatementKind::If {
                arms: self.arms(arms),
                otherwise: self.block(otherwise),
            },
            Syntax::When {
                selector,
                arms,
                otherwise,
            } => {
                let selector = self.value(selector);
                let held = usize::from(self.program.dialect == Dialect::V1);
                let (arms, otherwise) = self.breakable(|checker| {
                    checker.holding(held, |checker| {
                        (checker.arms(arms), checker.block(otherwise))
                    })
                });
                StatementKind::When {
                    selector: selector?,
                    arms,
                    otherwise,
                }
            }
            Syntax::While(arm) => StatementKind::While(self.in_loop(|checker| checker.arm(arm))),
            Syntax::Repeat(arm) => StatementKind::Repeat(self.in_loop(|checker| checker.arm(arm))),
            Syntax::For(range, body) => self.for_loop(range.as_deref(), body)?,
            Syntax::Break if self.context.breakable == 0 => {
                return self.report.fail(Diagnostic::error(
                    span,
                    "`break` must be inside a loop or a `when`",
                ));
            }
            Syntax::Continue if self.context.loops == 0 => {
                return self
                    .report
                    .fail(Diagnostic::error(span, "`continue` must be inside a loop"));
            }
            Syntax::Break => StatementKind::Break,
            Syntax::Continue => StatementKind::Continue,
            Syntax::Return(values) => self.return_statement(values, span)?,
        };
        let statement = Statement { span, kind };
        self.warn_of_overflow(&statement, self.context.held);
        self.warn_of_endless_loop(&statement);
        Ok(Some(statement))
    }

    fn block(&mut self, block: &'a ast::Block<'a>) -> Block {
        block
            .iter()
            .filter_map(|statement| self.statement(statement).ok().flatten())
            .collect()
    }

    fn arm(&mut self, arm: &'a ast::Arm<'a>) -> Arm {
        let body = self.block(&arm.body);
        Arm {
            span: arm.test.span,
            test: self.value(&arm.test).unwrap_or(Expr::Const(0)),
            body,
        }
    }

    fn arms(&mut self, arms: &'a [ast::Arm<'a>]) -> Vec<Arm> {
        arms.iter().map(|arm| self.arm(arm)).collect()
    }

    fn breakable<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.context.breakable += 1;
        let result = check(self);
        self.context.breakable -= 1;
        result
    }

    fn in_loop<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.context.loops += 1;
        let result = self.breakable(check);
        self.context.loops -= 1;
        result
    }

    /// Checks the inside of a block that keeps values on the evaluation stack.
    fn holding<T>(&mut self, entries: usize, check: impl FnOnce(&mut Self) -> T) -> T {
        self.context.held += entries;
        let result = check(self);
        self.context.held -= entries;
        result
    }

    fn for_loop(
        &mut self,
        range: Option<&'a ast::Range<'a>>,
        body: &'a ast::Block<'a>,
    ) -> Result<StatementKind> {
        let (kind, held) = match self.program.dialect {
            Dialect::V1 => (ForKind::LimitEachPass, 1),
            Dialect::V2 => (ForKind::LimitOnce, 2),
        };
        let heading = range.map(|range| {
            let (variable, start, limit) = (
                self.variable(range.variable),
                self.value(&range.start),
                self.value(&range.limit),
            );
            let step = range
                .step
                .as_ref()
                .map_or(Ok(Expr::Const(1)), |step| self.value(step));
            Ok(For {
                kind,
                variable: variable?,
                start: start?,
                direction: range.direction,
                limit: limit?,
                step: step?,
                body: Block::new(),
            })
        });
        let body = self.in_loop(|checker| checker.holding(held, |checker| checker.block(body)));
        Ok(StatementKind::For(Box::new(For {
            body,
            ..heading.unwrap_or(Err(Reported))?
        })))
    }

    fn assignment(
        &mut self,
        targets: &'a [ast::Expr<'a>],
        values: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Result<StatementKind> {
        let places = targets.iter().map(|target| match target.kind {
            ExprKind::Drop => Ok(None),
            _ => self.place(target).map(Some),
        });
        let places: Vec<_> = places.collect();
        let values = self.list(values)?;
        let mut targets = places.into_iter().collect::<Result<Vec<_>>>()?;
        let given = ir::count(&values);
        if given != targets.len() {
            let message = format!(
                "this assigns {} to {}",
                counted(given, "value"),
                counted(targets.len(), "target")
            );
            if given < targets.len() {
                let error = Diagnostic::error(span, message);
                return self.report.fail(match values.last() {
                    Some(Expr::Call { target, .. }) if !matches!(**target, Expr::Address(_)) => {
                        error.with_help("a call through a pointer yields one value unless it is followed by a count, as in `f()#2`")
                    }
                    _ => error,
                });
            }
            self.report.add(
                Diagnostic::warning(span, message)
                    .with_help("the last are lost; `drop` as a target says so"),
            );
            targets.resize(given, None);
        }
        Ok(StatementKind::Assign { targets, values })
    }

    fn return_statement(&mut self, list: &'a [ast::Expr<'a>], span: Span) -> Result<StatementKind> {
        let mut values = self.list(list)?;
        let (given, wanted) = (ir::count(&values), usize::from(self.context.results));
        if given > wanted {
            let returned = counted(given, "value");
            return self.report.fail(match self.context.name {
                Some(name) => Diagnostic::error(
                    span,
                    format!(
                        "this returns {returned}, but `{}` has {}",
                        name.text,
                        counted(wanted, "result")
                    ),
                )
                .with_related(name.span, "declared here")
                .with_help(format!(
                    "to return {returned}, end its heading with `#{given}`"
                )),
                None => Diagnostic::error(
                    span,
                    format!("this returns {returned}, but the main routine has 1 result"),
                ),
            });
        }
        values.extend(std::iter::repeat_n(Expr::Const(0), wanted - given));
        Ok(StatementKind::Return(values))
    }
}
