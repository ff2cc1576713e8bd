//! Statements and control structures.

use super::Parser;
use crate::compiler::ir::Direction;
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{
    Arm, Block, Expr, ExprKind, Linkage, Range, Statement, StatementKind,
};
use crate::compiler::syntax::token::{Keyword, Kind, Punct};
use crate::source::Diagnostic;

fn may_be_call(expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Unary(..))
}

impl<'a> Parser<'a, '_> {
    /// A statement or declaration; nothing if it could not be parsed.
    pub(super) fn statement(&mut self) -> Option<Statement<'a>> {
        let line = self.tokens.list[self.at..]
            .iter()
            .take_while(|token| token.kind != Kind::Separator);
        let span = self.peek().span.to(line.last()?.span);
        let follows_heading = !self.starts_statement();
        let kind = self.nested(|parser| Ok(parser.statement_kind())).ok()??;
        if follows_heading && matches!(&kind, StatementKind::Evaluate(expr) if !may_be_call(expr)) {
            let warning =
                Diagnostic::warning(span, "this is a statement of its own, which does nothing");
            self.report
                .add(warning.with_help("is an operator missing before it?"));
        }
        Some(Statement { span, kind })
    }

    fn statement_kind(&mut self) -> Option<StatementKind<'a>> {
        match self.peek().kind {
            Kind::Keyword(Keyword::If) => Some(self.if_statement()),
            Kind::Keyword(Keyword::When) => Some(self.when_statement()),
            Kind::Keyword(Keyword::While) => Some(self.while_statement()),
            Kind::Keyword(Keyword::Repeat) => Some(self.repeat_statement()),
            Kind::Keyword(Keyword::For) => Some(self.for_statement()),
            Kind::Keyword(Keyword::Import) => self.import(),
            Kind::Keyword(Keyword::Struc) => self.struc(),
            Kind::Keyword(Keyword::Export) => {
                self.advance();
                self.exportable(Linkage::Exported)
            }
            Kind::Keyword(Keyword::Def | Keyword::Asm | Keyword::Byte | Keyword::Word) => {
                self.exportable(Linkage::Private)
            }
            Kind::Keyword(Keyword::Break | Keyword::Continue) => {
                self.up_to(Self::is_at_block_keyword, Self::simple_statement)
            }
            _ => self.whole_line(Self::simple_statement),
        }
    }

    fn simple_statement(&mut self) -> Result<StatementKind<'a>> {
        Ok(if self.eat(Keyword::Const) {
            let name = self.name()?;
            self.expect(Punct::Assign)?;
            StatementKind::Const(name, self.expression()?)
        } else if self.eat(Keyword::Predef) {
            StatementKind::Predef(self.list(Self::signature)?)
        } else if self.eat(Keyword::Sysflags) {
            StatementKind::Sysflags(self.expression()?)
        } else if self.eat(Keyword::Include) {
            // The lexer has replaced every well-formed one.
            let wanted = if self.eat_string() {
                "the end of the statement"
            } else {
                "a file name in quotes"
            };
            return self.fail(self.expected(wanted));
        } else if self.eat(Keyword::Break) {
            StatementKind::Break
        } else if self.eat(Keyword::Continue) {
            StatementKind::Continue
        } else if self.eat(Keyword::Return) {
            StatementKind::Return(if self.at_end_of_statement() {
                Vec::new()
            } else {
                self.list(Self::expression)?
            })
        } else {
            self.assignment_or_expression()?
        })
    }

    fn eat_string(&mut self) -> bool {
        let found = matches!(self.peek().kind, Kind::String(_));
        self.at += usize::from(found);
        found
    }

    fn assignment_or_expression(&mut self) -> Result<StatementKind<'a>> {
        let first = self.expression()?;
        if self.eat(Punct::Increment) {
            return Ok(StatementKind::Adjust(first, 1));
        }
        if self.eat(Punct::Decrement) {
            return Ok(StatementKind::Adjust(first, -1));
        }
        if !self.is_at(Punct::Comma) && !self.is_at(Punct::Assign) {
            return Ok(StatementKind::Evaluate(first));
        }
        let mut targets = vec![first];
        if self.eat(Punct::Comma) {
            targets.extend(self.list(Self::expression)?);
        }
        self.expect(Punct::Assign)?;
        Ok(StatementKind::Assign {
            targets,
            values: self.list(Self::expression)?,
        })
    }

    /// The expression that ends a block's heading, or the block itself.
    fn test(&mut self, may_end: fn(&Self) -> bool) -> Expr<'a> {
        let span = self.peek().span;
        self.up_to(may_end, Self::expression).unwrap_or(Expr {
            span,
            kind: ExprKind::Invalid,
        })
    }

    fn arm(&mut self) -> Arm<'a> {
        Arm {
            test: self.test(Self::is_past_heading),
            body: self.block(),
        }
    }

    /// The block after `else` or `otherwise`, if that keyword is next.
    fn last_arm(&mut self, keyword: Keyword) -> Block<'a> {
        let span = self.peek().span;
        if !self.eat(keyword) {
            return Vec::new();
        }
        if keyword == Keyword::Else && self.is_at(Keyword::If) {
            self.else_if = Some(span.to(self.peek().span));
        }
        self.heading(|_| Ok(()));
        self.block()
    }

    fn if_statement(&mut self) -> StatementKind<'a> {
        self.open_block(Keyword::If);
        let mut arms = vec![self.arm()];
        while self.eat(Keyword::Elsif) {
            arms.push(self.arm());
        }
        let otherwise = self.last_arm(Keyword::Else);
        self.end_block();
        StatementKind::If { arms, otherwise }
    }

    fn when_statement(&mut self) -> StatementKind<'a> {
        self.open_block(Keyword::When);
        let Arm {
            test: selector,
            body,
        } = self.arm();
        if let Some(first) = body.first() {
            self.report.add(Diagnostic::error(
                first.span,
                "expected `is`, `otherwise` or `wend` after `when`",
            ));
        }
        let mut arms = Vec::new();
        while self.eat(Keyword::Is) {
            arms.push(self.arm());
        }
        let otherwise = self.last_arm(Keyword::Otherwise);
        self.end_block();
        StatementKind::When {
            selector,
            arms,
            otherwise,
        }
    }

    fn while_statement(&mut self) -> StatementKind<'a> {
        self.open_block(Keyword::While);
        let arm = self.arm();
        self.end_block();
        StatementKind::While(arm)
    }

    fn repeat_statement(&mut self) -> StatementKind<'a> {
        self.open_block(Keyword::Repeat);
        self.heading(|_| Ok(()));
        let body = self.block();
        let test = if self.close_block() {
            self.test(|_| false)
        } else {
            Expr {
                span: self.peek().span,
                kind: ExprKind::Invalid,
            }
        };
        StatementKind::Repeat(Arm { test, body })
    }

    fn for_statement(&mut self) -> StatementKind<'a> {
        self.open_block(Keyword::For);
        let range = self.heading(Self::range);
        let body = self.block();
        self.end_block();
        StatementKind::For(range.map(Box::new), body)
    }

    fn range(&mut self) -> Result<Range<'a>> {
        let variable = self.name()?;
        self.expect(Punct::Assign)?;
        let start = self.expression()?;
        let direction = if self.eat(Keyword::To) {
            Direction::Up
        } else if self.eat(Keyword::Downto) {
            Direction::Down
        } else {
            return self.fail(self.expected("`to` or `downto`"));
        };
        let limit = self.expression()?;
        let step = self
            .eat(Keyword::Step)
            .then(|| self.expression())
            .transpose()?;
        Ok(Range {
            variable,
            start,
            direction,
            limit,
            step,
        })
    }
}
