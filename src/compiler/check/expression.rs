//! Expressions: which are places, which are values, and how many values they yield.

use super::constant::{Constant, evaluate};
use super::scope::{Arity, Meaning};
use super::{Checker, counted};
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::{self, BinaryOp, Connective, Expr, Place, Symbol, Width};
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{self, ExprKind, Name};
use crate::source::{Diagnostic, Span};

/// An expression before its surroundings decide what is done with it.
enum Term<'a> {
    Value(Expr),
    Place(Place),
    /// A function's name, which is a call unless its address is asked for.
    Function(Callee<'a>),
}

#[derive(Clone, Copy)]
struct Callee<'a> {
    /// Where it was declared.
    name: Name<'a>,
    symbol: Symbol,
    arity: Arity,
}

fn offset_by(base: Expr, offset: i16) -> Expr {
    if offset == 0 {
        base
    } else {
        Expr::binary(BinaryOp::Add, base, Expr::Const(offset))
    }
}

fn element(base: Expr, width: Width, index: Expr) -> Expr {
    let offset = match width {
        Width::Byte => index,
        Width::Word => Expr::binary(BinaryOp::Shl, index, Expr::Const(1)),
    };
    Expr::binary(BinaryOp::Add, base, offset)
}

impl<'a> Checker<'a, '_> {
    /// An expression that must yield exactly one value.
    pub(super) fn value(&mut self, expr: &'a ast::Expr<'a>) -> Result<Expr> {
        let term = self.term(expr)?;
        self.single(term, expr.span)
    }

    /// An expression that may yield any number of values.
    pub(super) fn values(&mut self, expr: &'a ast::Expr<'a>) -> Result<Expr> {
        let term = self.term(expr)?;
        self.evaluated(term, expr.span)
    }

    /// Checks every item, even after an error in one.
    pub(super) fn list(&mut self, list: &'a [ast::Expr<'a>]) -> Result<Vec<Expr>> {
        let checked: Vec<_> = list.iter().map(|expr| self.values(expr)).collect();
        checked.into_iter().collect()
    }

    /// An expression that is assigned to.
    pub(super) fn place(&mut self, expr: &'a ast::Expr<'a>) -> Result<Place> {
        let error = match (self.term(expr)?, &expr.kind) {
            (Term::Place(place), _) => return Ok(place),
            (_, ExprKind::Name(name)) => return self.variable(*name),
            _ => Diagnostic::error(expr.span, "this cannot be assigned to"),
        };
        self.report
            .fail(error.with_help("to store at an address, put `^` (byte) or `*` (word) before it"))
    }

    /// A name that is assigned to.
    pub(super) fn variable(&mut self, name: Name<'a>) -> Result<Place> {
        let kind = match self.name(name)? {
            Term::Place(place) => return Ok(place),
            Term::Value(_) => "constant",
            Term::Function(_) => "function",
        };
        let declared = self.resolve(name)?.name.span;
        let error = Diagnostic::error(
            name.span,
            format!("cannot assign to `{}`, which is a {kind}", name.text),
        );
        self.report
            .fail(error.with_related(declared, "declared here"))
    }

    fn evaluated(&mut self, term: Term<'a>, span: Span) -> Result<Expr> {
        match term {
            Term::Value(value) => Ok(value),
            Term::Place(place) => Ok(Expr::Load(Box::new(place))),
            Term::Function(callee) => self.direct_call(callee, Vec::new(), span),
        }
    }

    fn single(&mut self, term: Term<'a>, span: Span) -> Result<Expr> {
        let value = self.evaluated(term, span)?;
        let error = match value.count() {
            1 => return Ok(value),
            0 => Diagnostic::error(
                span,
                "a value is needed here, but this call returns nothing",
            ),
            count => Diagnostic::error(
                span,
                format!("one value is needed here, but this call returns {count}"),
            )
            .with_help("assign them first; `drop` discards one, as in `a, drop = f()`"),
        };
        self.report.fail(error)
    }

    fn name(&mut self, name: Name<'a>) -> Result<Term<'a>> {
        let entry = self.resolve(name)?;
        Ok(match entry.meaning {
            Meaning::Constant(value) => Term::Value(Expr::Const(value)),
            Meaning::Global(symbol, width) => Term::Place(Place {
                width,
                address: Expr::Address(symbol.into()),
            }),
            Meaning::Local(offset, width) => Term::Place(Place {
                width,
                address: Expr::Frame(offset),
            }),
            Meaning::Function(symbol, arity) => Term::Function(Callee {
                name: entry.name,
                symbol,
                arity,
            }),
            Meaning::Unknown => Term::Value(Expr::Const(0)),
        })
    }

    fn term(&mut self, expr: &'a ast::Expr<'a>) -> Result<Term<'a>> {
        let span = expr.span;
        let place = |width, address| Ok(Term::Place(Place { width, address }));
        Ok(Term::Value(match &expr.kind {
            ExprKind::Name(name) => return self.name(*name),
            ExprKind::Dereference(width, pointer) => return place(*width, self.value(pointer)?),
            ExprKind::Field {
                base,
                width,
                offset,
            } => {
                let (base, offset) = (self.base(base), self.offset(offset.as_deref()));
                return place(*width, offset_by(base?.address, offset?));
            }
            ExprKind::Arrow {
                base,
                width,
                offset,
            } => {
                let base = self
                    .term(base)
                    .and_then(|term| self.pointer(term, base.span));
                let offset = self.offset(offset.as_deref());
                return place(*width, offset_by(base?, offset?));
            }
            ExprKind::Index(base, indices) => return self.index(base, indices).map(Term::Place),
            ExprKind::Number(value) => Expr::Const(*value as i16),
            ExprKind::Invalid => Expr::Const(0),
            ExprKind::String(text) => self.string(text, span),
            ExprKind::Drop => {
                return self.report.fail(Diagnostic::error(
                    span,
                    "`drop` can only be the target of an assignment",
                ));
            }
            ExprKind::Value(inner) => self.values(inner)?,
            ExprKind::Unary(op, operand) => Expr::unary(*op, self.value(operand)?),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right)?,
            ExprKind::Choice { test, yes, no } => self.choice(test, yes, no)?,
            ExprKind::AddressOf(operand) => self.address_of(operand)?,
            ExprKind::Call {
                callee,
                arguments,
                results,
            } => self.call(callee, arguments, results.as_deref(), span)?,
            ExprKind::Lambda {
                parameters,
                results,
            } => self.lambda(span, parameters, results)?,
        }))
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &'a ast::Expr<'a>,
        right: &'a ast::Expr<'a>,
    ) -> Result<Expr> {
        let (x, y) = (self.value(left), self.value(right));
        let (x, y) = (x?, y?);
        if matches!(op, BinaryOp::Div | BinaryOp::Mod)
            && matches!(evaluate(&y), Some(Constant::Number(0)))
        {
            self.report
                .add(Diagnostic::warning(right.span, "division by zero"));
        }
        let connective = match (self.program.dialect, op) {
            (Dialect::V2, BinaryOp::LogicalAnd) => Connective::And,
            (Dialect::V2, BinaryOp::LogicalOr) => Connective::Or,
            _ => return Ok(Expr::binary(op, x, y)),
        };
        Ok(Expr::ShortCircuit(connective, Box::new(x), Box::new(y)))
    }

    fn choice(
        &mut self,
        test: &'a ast::Expr<'a>,
        yes: &'a ast::Expr<'a>,
        no: &'a ast::Expr<'a>,
    ) -> Result<Expr> {
        let (test, first, second) = (self.value(test), self.values(yes), self.values(no));
        let (test, first, second) = (test?, first?, second?);
        if first.count() != second.count() {
            let error = Diagnostic::error(
                no.span,
                "the two sides of `??` yield different numbers of values",
            );
            let error = error.with_label(counted(second.count(), "value"));
            return self
                .report
                .fail(error.with_related(yes.span, counted(first.count(), "value")));
        }
        Ok(Expr::Choice {
            test: Box::new(test),
            yes: Box::new(first),
            no: Box::new(second),
        })
    }

    fn address_of(&mut self, operand: &'a ast::Expr<'a>) -> Result<Expr> {
        match self.term(operand)? {
            Term::Place(place) => Ok(place.address),
            Term::Function(callee) => Ok(Expr::Address(callee.symbol.into())),
            Term::Value(value) => {
                let error = Diagnostic::error(
                    operand.span,
                    "`@` needs a variable, an element or a function",
                );
                self.report.fail(match value {
                    Expr::String(_) => {
                        error.with_help("a string is already an address: leave out the `@`")
                    }
                    Expr::Const(_) => error.with_help("a constant has no address"),
                    _ => error,
                })
            }
        }
    }

    /// What `.`, `:` and `[]` start from: a place itself, or else the bytes at an address.
    fn base(&mut self, base: &'a ast::Expr<'a>) -> Result<Place> {
        let address = match self.term(base)? {
            Term::Place(place) => return Ok(place),
            Term::Function(callee) => Expr::Address(callee.symbol.into()),
            value => self.single(value, base.span)?,
        };
        Ok(Place {
            width: Width::Byte,
            address,
        })
    }

    fn pointer(&mut self, term: Term<'a>, span: Span) -> Result<Expr> {
        if let Term::Place(Place {
            width: Width::Byte, ..
        }) = term
        {
            let warning = Diagnostic::warning(
                span,
                "this byte is used as a pointer, so it can reach only the zero page",
            );
            self.report.add(warning.with_help(
                "a pointer is a word: declare it with `word`, or reach it with `:` or `=>`",
            ));
        }
        self.single(term, span)
    }

    fn offset(&mut self, offset: Option<&'a ast::Expr<'a>>) -> Result<i16> {
        let Some(offset) = offset else { return Ok(0) };
        match self.term(offset)? {
            Term::Value(Expr::Const(value)) => Ok(value),
            _ => self.report.fail(
                Diagnostic::error(
                    offset.span,
                    "an offset must be a number, a constant or a field",
                )
                .with_help("put anything else in brackets, as in `p->[i]`"),
            ),
        }
    }

    /// Every index but the last selects a pointer to the next array.
    fn index(&mut self, base: &'a ast::Expr<'a>, indices: &'a [ast::Expr<'a>]) -> Result<Place> {
        let base = self.base(base);
        let checked: Vec<_> = indices.iter().map(|index| self.value(index)).collect();
        let Place { width, mut address } = base?;
        for (position, index) in checked.into_iter().enumerate() {
            address = if position + 1 < indices.len() {
                Expr::load(Width::Word, element(address, Width::Word, index?))
            } else {
                element(address, width, index?)
            };
        }
        Ok(Place { width, address })
    }

    fn call(
        &mut self,
        callee: &'a ast::Expr<'a>,
        arguments: &'a [ast::Expr<'a>],
        results: Option<&'a ast::Expr<'a>>,
        span: Span,
    ) -> Result<Expr> {
        let (term, arguments) = (self.term(callee), self.list(arguments));
        let results = results.map(|count| self.result_count(count)).transpose()?;
        match term? {
            Term::Function(mut callee) => {
                callee.arity.results = results.unwrap_or(callee.arity.results);
                self.direct_call(callee, arguments?, span)
            }
            term => {
                let target = Box::new(self.pointer(term, callee.span)?);
                Ok(Expr::Call {
                    target,
                    arguments: arguments?,
                    results: results.unwrap_or(1),
                })
            }
        }
    }

    fn direct_call(&mut self, callee: Callee, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let Callee {
            name,
            symbol,
            arity,
        } = callee;
        let given = ir::count(&arguments);
        if let Some(wanted) = arity
            .parameters
            .map(usize::from)
            .filter(|&wanted| wanted != given)
        {
            let message = format!(
                "`{}` takes {}, but is given {given}",
                name.text,
                counted(wanted, "argument")
            );
            let error = Diagnostic::error(span, message).with_related(name.span, "declared here");
            return self.report.fail(match arguments[..] {
                [] => error.with_help(format!("for its address, write `@{}`", name.text)),
                _ => error,
            });
        }
        Ok(Expr::Call {
            target: Box::new(Expr::Address(symbol.into())),
            arguments,
            results: arity.results,
        })
    }
}
