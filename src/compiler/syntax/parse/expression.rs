//! Expressions, by precedence climbing.

use super::Parser;
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::{BinaryOp, UnaryOp, Width};
use crate::compiler::limits;
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{Expr, ExprKind};
use crate::compiler::syntax::language::Language;
use crate::compiler::syntax::token::{Keyword, Kind, Punct};
use crate::source::{Diagnostic, Span};

/// How tightly `and` binds in 1.x. Only `or` is looser.
const AND: u8 = 2;

/// The operator that a token is between two operands, and how tightly it binds.
fn binary_operator(kind: Kind) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        Kind::Punct(Punct::Star) => (BinaryOp::Mul, 10),
        Kind::Punct(Punct::Slash) => (BinaryOp::Div, 10),
        Kind::Punct(Punct::Percent) => (BinaryOp::Mod, 10),
        Kind::Punct(Punct::Plus) => (BinaryOp::Add, 9),
        Kind::Punct(Punct::Minus) => (BinaryOp::Sub, 9),
        Kind::Punct(Punct::ShiftLeft) => (BinaryOp::Shl, 8),
        Kind::Punct(Punct::ShiftRight) => (BinaryOp::Shr, 8),
        Kind::Punct(Punct::Ampersand) => (BinaryOp::And, 7),
        Kind::Punct(Punct::Caret) => (BinaryOp::Xor, 6),
        Kind::Punct(Punct::Bar) => (BinaryOp::Or, 5),
        Kind::Punct(Punct::Less) => (BinaryOp::Lt, 4),
        Kind::Punct(Punct::LessEqual) => (BinaryOp::Le, 4),
        Kind::Punct(Punct::Greater) => (BinaryOp::Gt, 4),
        Kind::Punct(Punct::GreaterEqual) => (BinaryOp::Ge, 4),
        Kind::Punct(Punct::Equal) => (BinaryOp::Eq, 3),
        Kind::Punct(Punct::NotEqual) => (BinaryOp::Ne, 3),
        Kind::Punct(Punct::AndAnd) | Kind::Keyword(Keyword::And) => (BinaryOp::LogicalAnd, AND),
        Kind::Punct(Punct::BarBar) | Kind::Keyword(Keyword::Or) => (BinaryOp::LogicalOr, 1),
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    /// A node that began at `start` and has just ended.
    fn node(&mut self, start: Span, kind: ExprKind<'a>) -> Result<Expr<'a>> {
        let span = self.since(start);
        self.operators += 1;
        if self.operators > limits::OPERATORS {
            let message = format!(
                "this statement has more operators than the limit of {}",
                limits::OPERATORS
            );
            return self
                .report
                .fail(Diagnostic::error(self.peek().span, message));
        }
        Ok(Expr { span, kind })
    }

    pub(super) fn expression(&mut self) -> Result<Expr<'a>> {
        let test = match self.language.dialect() {
            Dialect::V1 => self.binary(0)?,
            Dialect::V2 => self.short_circuits()?,
        };
        if !self.eat(Punct::Then) {
            return Ok(test);
        }
        let yes = Box::new(self.nested(Self::expression)?);
        self.expect(Punct::Else)?;
        let no = Box::new(self.nested(Self::expression)?);
        self.node(
            test.span,
            ExprKind::Choice {
                test: Box::new(test),
                yes,
                no,
            },
        )
    }

    /// In 2.x `and` and `or` are one level, and group to the right.
    fn short_circuits(&mut self) -> Result<Expr<'a>> {
        let mut before = Vec::new();
        let mut last = self.binary(AND)?;
        while let Some((op, _)) = binary_operator(self.peek().kind) {
            self.advance();
            before.push((last, op));
            last = self.binary(AND)?;
        }
        before.into_iter().try_rfold(last, |right, (left, op)| {
            self.node(
                left.span,
                ExprKind::Binary(op, Box::new(left), Box::new(right)),
            )
        })
    }

    /// Warns of an `or` after an `and`, in a source that may have been written for 2.x.
    fn warn_of_grouping(&mut self, left: &Expr, or: Span) {
        let is_and = |expr: &Expr| matches!(expr.kind, ExprKind::Binary(BinaryOp::LogicalAnd, ..));
        let follows_and = match &left.kind {
            ExprKind::Binary(BinaryOp::LogicalOr, _, last) => is_and(last),
            _ => is_and(left),
        };
        if follows_and && self.language == Language::Assumed {
            let warning = Diagnostic::warning(
                or,
                "`a and b or c` is read as 1.x's `(a and b) or c`, but 2.x means `a and (b or c)`",
            );
            self.report.add(warning.with_help(
                "add parentheses, or state the dialect: `--plasma 1` or `--plasma 2`, \
                 or a line such as `// plasma 2` at the top",
            ));
        }
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Result<Expr<'a>> {
        let mut left = self.nested(Self::prefix)?;
        while let Some((op, level)) = binary_operator(self.peek().kind)
            && level > floor
        {
            let span = self.advance().span;
            if self.is_at(Punct::Assign) {
                let punct = self.sources.slice(span);
                let error = Diagnostic::error(
                    self.since(span).to(self.peek().span),
                    format!("there is no `{punct}=` operator"),
                );
                return self.fail(match op.inverse() {
                    Some(_) => error,
                    None => self.with_long_form(error, &left, span),
                });
            }
            if op == BinaryOp::LogicalOr {
                self.warn_of_grouping(&left, span);
            }
            let right = self.binary(level)?;
            left = self.node(
                left.span,
                ExprKind::Binary(op, Box::new(left), Box::new(right)),
            )?;
        }
        Ok(left)
    }

    /// Advises on `x += y`. It is rewritten only where no operator in `y` could bind otherwise.
    fn with_long_form(&self, error: Diagnostic, target: &Expr, operator: Span) -> Diagnostic {
        let (punct, target) = (
            self.sources.slice(operator),
            self.sources.slice(target.span),
        );
        let error = error.with_help(format!("write `x = x {punct} y`"));
        match self.tokens.list.get(self.at + 2).map(|after| after.kind) {
            Some(Kind::Separator) => {
                error.with_fix(operator.to(self.peek().span), format!("= {target} {punct}"))
            }
            _ => error,
        }
    }

    fn prefix(&mut self) -> Result<Expr<'a>> {
        let wrap: fn(Box<Expr<'a>>) -> ExprKind<'a> = match self.peek().kind {
            Kind::Punct(Punct::Minus) => |x| ExprKind::Unary(UnaryOp::Negate, x),
            Kind::Punct(Punct::Tilde) => |x| ExprKind::Unary(UnaryOp::Complement, x),
            Kind::Punct(Punct::Bang) | Kind::Keyword(Keyword::Not) => {
                |x| ExprKind::Unary(UnaryOp::Not, x)
            }
            Kind::Punct(Punct::Plus) => ExprKind::Value,
            Kind::Punct(Punct::At) => ExprKind::AddressOf,
            Kind::Punct(Punct::Caret) => |x| ExprKind::Dereference(Width::Byte, x),
            Kind::Punct(Punct::Star) => |x| ExprKind::Dereference(Width::Word, x),
            Kind::Punct(Punct::Ampersand) => return self.lambda(),
            _ => return self.postfix(),
        };
        let start = self.advance().span;
        let operand = self.nested(Self::prefix)?;
        self.node(start, wrap(Box::new(operand)))
    }

    fn postfix(&mut self) -> Result<Expr<'a>> {
        let mut expr = self.primary()?;
        loop {
            let (start, open) = (expr.span, self.peek().span);
            let kind = match self.peek().kind {
                Kind::Punct(Punct::OpenParen) => ExprKind::Call {
                    callee: Box::new(expr),
                    arguments: self.parenthesised(Self::expression)?,
                    results: self.result_count()?.map(Box::new),
                },
                Kind::Punct(Punct::OpenBracket) => {
                    self.advance();
                    let indices = self.list(Self::expression)?;
                    self.close_bracket(Punct::CloseBracket, open)?;
                    self.operators += indices.len() - 1;
                    ExprKind::Index(Box::new(expr), indices)
                }
                Kind::Punct(
                    punct @ (Punct::Dot | Punct::Colon | Punct::ByteArrow | Punct::WordArrow),
                ) => {
                    self.advance();
                    let width = if matches!(punct, Punct::Dot | Punct::ByteArrow) {
                        Width::Byte
                    } else {
                        Width::Word
                    };
                    let (base, offset) = (Box::new(expr), self.number_or_name().map(Box::new));
                    self.warn_of_stray_read(&base, punct, offset.as_deref());
                    match punct {
                        Punct::Dot | Punct::Colon => ExprKind::Field {
                            base,
                            width,
                            offset,
                        },
                        _ => ExprKind::Arrow {
                            base,
                            width,
                            offset,
                        },
                    }
                }
                _ => return Ok(expr),
            };
            expr = self.node(start, kind)?;
        }
    }

    /// `1.5` and the `1:` of `is 1:` read memory, which their authors are unlikely to have meant.
    fn warn_of_stray_read(&mut self, base: &Expr, punct: Punct, offset: Option<&Expr>) {
        let is_address = self.sources.slice(base.span).starts_with('$');
        let help = match (&base.kind, punct, offset.map(|offset| &offset.kind)) {
            _ if is_address => return,
            (ExprKind::Number(_), Punct::Dot, Some(ExprKind::Number(_))) => {
                "PLASMA has only whole numbers"
            }
            (ExprKind::Number(_), Punct::Colon, None) if self.at_end_of_statement() => {
                "for the number itself, leave out `:`"
            }
            _ => return,
        };
        let warning = Diagnostic::warning(self.since(base.span), "this reads memory");
        self.report.add(warning.with_help(help));
    }

    pub(super) fn starts_statement(&self) -> bool {
        self.tokens.list[..self.at]
            .last()
            .is_none_or(|token| token.kind == Kind::Separator)
    }

    fn number_or_name(&mut self) -> Option<Expr<'a>> {
        let span = self.peek().span;
        let kind = match self.peek().kind {
            Kind::Name => ExprKind::Name(self.name().ok()?),
            Kind::Number(value) => {
                self.advance();
                ExprKind::Number(value)
            }
            _ => return None,
        };
        Some(Expr { span, kind })
    }

    /// `#n`, if it is there.
    pub(super) fn result_count(&mut self) -> Result<Option<Expr<'a>>> {
        if !self.eat(Punct::Hash) {
            return Ok(None);
        }
        match self.number_or_name() {
            None => self.fail(self.expected("the number of results")),
            count => Ok(count),
        }
    }

    fn primary(&mut self) -> Result<Expr<'a>> {
        if let Some(expr) = self.number_or_name() {
            return Ok(expr);
        }
        let span = self.peek().span;
        let kind = match self.peek().kind {
            Kind::String(index) => ExprKind::String(&self.tokens.strings[index as usize]),
            Kind::Keyword(Keyword::Drop) => ExprKind::Drop,
            Kind::Punct(Punct::OpenParen) => {
                self.advance();
                let inner = self.expression()?;
                self.close_bracket(Punct::CloseParen, span)?;
                return self.node(span, ExprKind::Value(Box::new(inner)));
            }
            Kind::Punct(Punct::Increment | Punct::Decrement) => {
                return self.fail(
                    self.expected("a value")
                        .with_help("`++` and `--` go after a variable, as a statement"),
                );
            }
            Kind::Punct(Punct::Hash | Punct::Slash) if self.starts_statement() => {
                return self.fail(
                    self.expected("a value")
                        .with_help("comments begin with `//`")
                        .with_fix(span, "//"),
                );
            }
            _ => return self.fail(self.expected("a value")),
        };
        self.advance();
        Ok(Expr { span, kind })
    }

    fn lambda(&mut self) -> Result<Expr<'a>> {
        let start = self.advance().span;
        if !self.is_at(Punct::OpenParen) {
            let error = self.expected("the `(` of a lambda's parameters");
            return self.fail(
                error
                    .with_help("for an address, use `@`")
                    .with_fix(start, "@"),
            );
        }
        let parameters = self.parenthesised(Self::name)?;
        let results = if self.is_at_result_list() {
            self.parenthesised(Self::expression)?
        } else {
            vec![self.expression()?]
        };
        self.node(
            start,
            ExprKind::Lambda {
                parameters,
                results,
            },
        )
    }

    /// Whether a `(` begins a list of other than one value, rather than an expression.
    fn is_at_result_list(&self) -> bool {
        if !self.is_at(Punct::OpenParen) {
            return false;
        }
        let mut depth = 0;
        for (index, token) in self.tokens.list[self.at + 1..].iter().enumerate() {
            match token.kind {
                Kind::Punct(Punct::OpenParen | Punct::OpenBracket) => depth += 1,
                Kind::Punct(Punct::CloseParen | Punct::CloseBracket) if depth == 0 => {
                    return index == 0;
                }
                Kind::Punct(Punct::CloseParen | Punct::CloseBracket) => depth -= 1,
                Kind::Punct(Punct::Comma) if depth == 0 => return true,
                Kind::Separator => break,
                _ => {}
            }
        }
        false
    }
}
