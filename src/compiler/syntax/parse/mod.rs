//! Recursive descent from tokens to the syntax tree, with a function for each rule.
//!
//! After an error the parser skips to the end of the statement, so that one run finds them all.

mod block;
mod declaration;
mod expression;
mod statement;

use super::ast::{Module, Name, Statement};
use super::language::Language;
use super::lex::Tokens;
use super::token::{Keyword, Kind, Punct, Token};
use crate::compiler::limits;
use crate::compiler::report::{Report, Reported, Result};
use crate::source::{Diagnostic, Sources, Span, nearest_name};

pub const MISSING_DONE: &str = "the source ends without `done`";
const NEEDS_SEMICOLON: &str = "two statements on one line need a `;` between them";

pub fn module<'a>(
    tokens: &'a Tokens,
    sources: &'a Sources,
    language: Language,
    report: &mut Report,
) -> Module<'a> {
    let mut parser = Parser {
        language,
        tokens,
        sources,
        report,
        at: 0,
        open: Vec::new(),
        misaligned: None,
        else_if: None,
        nesting: 0,
        operators: 0,
        abandoned: tokens.incomplete,
        skipped_names: Vec::new(),
    };
    let body = parser.block();
    let end = parser.peek().span;
    if !parser.eat(Keyword::Done) && !parser.abandoned {
        let is_library = !body.is_empty() && body.iter().all(Statement::is_declaration);
        let report = if is_library {
            Diagnostic::warning
        } else {
            Diagnostic::error
        };
        let rest = &sources.text(end.source)[end.range().end..];
        let line_end = end.range().end + rest.find('\n').unwrap_or(rest.len());
        let line_end = Span::new(end.source, line_end..line_end);
        let missing = report(end, MISSING_DONE);
        parser.report.add(
            missing
                .with_help("put `done` on a line of its own at the end")
                .with_fix(line_end, "\ndone"),
        );
    }
    Module {
        body,
        end,
        skipped_names: parser.skipped_names,
    }
}

struct Parser<'a, 'r> {
    language: Language,
    tokens: &'a Tokens,
    sources: &'a Sources,
    report: &'r mut Report,
    at: usize,
    /// The blocks around this point, outermost first.
    open: Vec<block::Open>,
    /// The opening and closing keywords of the first block here that are indented differently.
    misaligned: Option<(Span, Span)>,
    /// The last `else if` here, which may have been meant as `elsif`.
    else_if: Option<Span>,
    nesting: usize,
    /// Operators so far in this expression, which bound the height of its tree.
    operators: usize,
    /// Part of the source was not read, so reaching its end early needs no message.
    abandoned: bool,
    skipped_names: Vec<&'a str>,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Token {
        self.tokens.list[self.at]
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::EndOfFile);
        token
    }

    fn is_at(&self, kind: impl Into<Kind>) -> bool {
        self.peek().kind == kind.into()
    }

    fn eat(&mut self, kind: impl Into<Kind>) -> bool {
        let found = self.is_at(kind);
        self.at += usize::from(found);
        found
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens.list[self.at.saturating_sub(1)].span)
    }

    fn at_end_of_statement(&self) -> bool {
        matches!(self.peek().kind, Kind::Separator | Kind::EndOfFile)
    }

    /// The next token, in words.
    fn found(&self) -> String {
        match (self.peek().kind, self.sources.slice(self.peek().span)) {
            (Kind::EndOfFile, _) => "the end of the file".into(),
            (Kind::Separator, "\n") => "the end of the line".into(),
            (Kind::String(_), _) => "a string".into(),
            (_, text) => format!("`{text}`"),
        }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        Diagnostic::error(
            self.peek().span,
            format!("expected {wanted}, found {}", self.found()),
        )
    }

    /// Reports an error at the next token, unless the lexer has already done so.
    fn fail<T>(&mut self, error: Diagnostic) -> Result<T> {
        if self.is_at(Kind::Invalid) {
            Err(Reported)
        } else {
            self.report.fail(error)
        }
    }

    fn expect(&mut self, punct: Punct) -> Result<()> {
        if self.eat(punct) {
            Ok(())
        } else {
            self.fail(self.expected(&format!("`{punct}`")))
        }
    }

    /// Takes the bracket that closes the one at `open`.
    fn close_bracket(&mut self, punct: Punct, open: Span) -> Result<()> {
        if self.eat(punct) {
            return Ok(());
        }
        let error = self
            .misplaced_operator()
            .unwrap_or_else(|| self.expected(&format!("`{punct}`")));
        self.fail(error.with_related(open, "opened here"))
    }

    fn name(&mut self) -> Result<Name<'a>> {
        let Token { kind, span } = self.peek();
        match kind {
            Kind::Name => Ok(Name {
                text: self.sources.slice(self.advance().span),
                span,
            }),
            Kind::Keyword(keyword) => {
                self.skipped_names.push(self.sources.slice(span));
                let message = format!(
                    "{} is a reserved word, so it cannot be a name",
                    self.found()
                );
                let error = Diagnostic::error(span, message);
                let is_type = matches!(keyword, Keyword::Byte | Keyword::Word)
                    && self.tokens.list[self.at + 1].kind == Kind::Name;
                self.fail(match is_type {
                    true => error
                        .with_help(format!(
                            "no type is written here: leave out {}",
                            self.found()
                        ))
                        .with_fix(
                            Span {
                                end: self.tokens.list[self.at + 1].span.start,
                                ..span
                            },
                            "",
                        ),
                    false => error,
                })
            }
            _ => self.fail(self.expected("a name")),
        }
    }

    /// One or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Punct::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses, which may be empty.
    fn parenthesised<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let open = self.peek().span;
        self.expect(Punct::OpenParen)?;
        let mut items = Vec::new();
        while !self.is_at(Punct::CloseParen) {
            items.push(item(self)?);
            let comma = self.peek().span;
            if !self.eat(Punct::Comma) {
                break;
            }
            if self.is_at(Punct::CloseParen) {
                self.report
                    .add(Diagnostic::warning(comma, "nothing follows this comma"));
            }
        }
        self.close_bracket(Punct::CloseParen, open)?;
        Ok(items)
    }

    /// Runs a rule that may recurse.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == limits::NESTING {
            let message = format!(
                "this is nested deeper than the limit of {} levels",
                limits::NESTING
            );
            let span = self.peek().span;
            (self.at, self.abandoned) = (self.tokens.list.len() - 1, true);
            return self.report.fail(Diagnostic::error(span, message));
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    /// Runs a rule that must reach the end of the statement, and skips there if it fails.
    fn whole_line<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        self.up_to(|_| false, rule)
    }

    /// Like `whole_line`, for a block's heading, which a statement or keyword may directly follow.
    fn heading<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        self.up_to(Self::is_past_heading, rule)
    }

    fn is_past_heading(&self) -> bool {
        let is_before_punct = || matches!(self.tokens.list[self.at + 1].kind, Kind::Punct(_));
        match self.peek().kind {
            // These are other languages' words, unless they are used as variables or functions.
            Kind::Name if matches!(self.sources.slice(self.peek().span), "then" | "do") => {
                is_before_punct()
            }
            Kind::Name | Kind::Keyword(_) => true,
            Kind::Punct(punct) => matches!(punct, Punct::Caret | Punct::Star | Punct::OpenParen),
            _ => false,
        }
    }

    fn up_to<T>(
        &mut self,
        may_end: fn(&Self) -> bool,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Option<T> {
        let start = self.at;
        self.operators = 0;
        let result = rule(self).and_then(|value| match may_end(self) {
            true => Ok(value),
            false => self.end_of_statement().map(|()| value),
        });
        if result.is_err() {
            while !self.at_end_of_statement() {
                self.at += 1;
            }
            let names = self.tokens.list[start..self.at]
                .iter()
                .filter(|token| token.kind == Kind::Name);
            self.skipped_names
                .extend(names.map(|token| self.sources.slice(token.span)));
        }
        result.ok()
    }

    fn end_of_statement(&mut self) -> Result<()> {
        if let Kind::Punct(punct @ (Punct::CloseParen | Punct::CloseBracket)) = self.peek().kind
            && self.tokens.list[self.at + 1].kind == Kind::Separator
        {
            let span = self.advance().span;
            self.report.add(Diagnostic::warning(
                span,
                format!("this `{punct}` closes nothing"),
            ));
        }
        if self.at_end_of_statement() {
            return Ok(());
        }
        let error = self.misplaced_operator().unwrap_or_else(|| {
            let error = self.expected("the end of the statement");
            if let Some(span) = self.lone_name() {
                return self.explain_lone_name(error, span);
            }
            match (self.peek().kind, self.sources.slice(self.peek().span)) {
                (Kind::Punct(Punct::Colon), _) => error
                    .with_help("leave out `:`")
                    .with_fix(self.peek().span, ""),
                (Kind::Name, "then" | "do") => error
                    .with_help(format!("leave out {}", self.found()))
                    .with_fix(self.peek().span, ""),
                (Kind::Name | Kind::Keyword(_), _) => self.needs_semicolon(error),
                _ => error,
            }
        });
        self.fail(error)
    }

    fn needs_semicolon(&self, error: Diagnostic) -> Diagnostic {
        let next = self.peek().span;
        let before = Span {
            end: next.start,
            ..next
        };
        error.with_help(NEEDS_SEMICOLON).with_fix(before, "; ")
    }

    /// The statement so far, if that is one name.
    fn lone_name(&self) -> Option<Span> {
        let (
            []
            | [
                ..,
                Token {
                    kind: Kind::Separator,
                    ..
                },
            ],
            [name],
        ) = self.tokens.list[..self.at].split_at(self.at.checked_sub(1)?)
        else {
            return None;
        };
        (name.kind == Kind::Name).then_some(name.span)
    }

    /// Adds a guess at what a statement meant that goes on after a name at its start.
    fn explain_lone_name(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let name = self.sources.slice(span);
        let keyword = match name.to_ascii_lowercase().as_str() {
            "int" | "integer" | "short" | "long" | "unsigned" | "let" | "dim" => Some("word"),
            "bool" | "boolean" | "string" => Some("byte"),
            "void" | "fn" | "func" | "function" | "proc" | "procedure" | "sub" => Some("def"),
            "switch" | "select" => Some("when"),
            "case" => Some("is"),
            _ => nearest_name(name, Keyword::SPELLINGS),
        };
        match (keyword, self.peek().kind) {
            (Some(keyword), _) => error
                .with_related(span, format!("did you mean `{keyword}`?"))
                .with_fix(span, keyword),
            (None, Kind::Name | Kind::Number(_) | Kind::String(_)) => error.with_help(format!(
                "a call's arguments go in parentheses: `{name}(...)`"
            )),
            (None, Kind::Keyword(_)) => self.needs_semicolon(error),
            (None, _) => error,
        }
    }

    /// The error for a statement's operator found inside an expression.
    fn misplaced_operator(&self) -> Option<Diagnostic> {
        let Token { kind, span } = self.peek();
        match kind {
            Kind::Punct(Punct::Assign) => Some(
                Diagnostic::error(span, "an assignment cannot be part of an expression")
                    .with_help("to compare, use `==`")
                    .with_fix(span, "=="),
            ),
            Kind::Punct(punct @ (Punct::Increment | Punct::Decrement)) => Some(
                Diagnostic::error(span, format!("`{punct}` cannot be part of an expression"))
                    .with_help(format!("write `name{punct}` as a statement of its own")),
            ),
            _ => None,
        }
    }
}
