//! Runs of statements, and finding out which block a missing or wrong closing keyword belongs to.

use super::Parser;
use crate::compiler::syntax::ast::Block;
use crate::compiler::syntax::token::{Keyword, Kind};
use crate::source::{Diagnostic, Span};

/// A block whose closing keyword has not been reached.
#[derive(Clone, Copy)]
pub struct Open {
    keyword: Keyword,
    span: Span,
}

/// The keyword that closes a block.
fn closer(opener: Keyword) -> Keyword {
    match opener {
        Keyword::If => Keyword::Fin,
        Keyword::When => Keyword::Wend,
        Keyword::For => Keyword::Next,
        Keyword::While => Keyword::Loop,
        Keyword::Repeat => Keyword::Until,
        _ => Keyword::End,
    }
}

/// The kind of block that a keyword continues or closes.
fn opener(keyword: Keyword) -> Option<Keyword> {
    Some(match keyword {
        Keyword::Elsif | Keyword::Else | Keyword::Fin => Keyword::If,
        Keyword::Is | Keyword::Otherwise | Keyword::Wend => Keyword::When,
        Keyword::Next => Keyword::For,
        Keyword::Loop => Keyword::While,
        Keyword::Until => Keyword::Repeat,
        Keyword::End => Keyword::Def,
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    /// Statements, up to a keyword that continues or ends a block.
    pub(super) fn block(&mut self) -> Block<'a> {
        let mut block = Vec::new();
        loop {
            while self.eat(Kind::Separator) {}
            if self.report.is_full() {
                return block;
            }
            match self.peek().kind {
                Kind::EndOfFile | Kind::Keyword(Keyword::Done) => return block,
                _ if !self.open.is_empty() && self.is_at_definition() => return block,
                Kind::Keyword(keyword) if opener(keyword).is_some() => {
                    if self.belongs_to_open_block(keyword) || self.replaces_closer(keyword) {
                        return block;
                    }
                    self.stray(keyword);
                }
                _ => block.extend(self.statement()),
            }
        }
    }

    fn is_at_definition(&self) -> bool {
        let kind = self.tokens.list[self.at + usize::from(self.is_at(Keyword::Export))].kind;
        matches!(kind, Kind::Keyword(Keyword::Def | Keyword::Asm))
    }

    /// Whether some open block can be continued or closed by this keyword.
    fn belongs_to_open_block(&self, keyword: Keyword) -> bool {
        self.open
            .iter()
            .any(|open| closer(open.keyword) == keyword || Some(open.keyword) == opener(keyword))
    }

    /// Whether the keyword looks like a mistake for the one that closes the innermost block.
    fn replaces_closer(&self, keyword: Keyword) -> bool {
        opener(keyword).map(closer) == Some(keyword)
            && self
                .open
                .last()
                .is_some_and(|open| closer(open.keyword) != Keyword::End)
    }

    fn stray(&mut self, keyword: Keyword) {
        let opener = opener(keyword).unwrap_or(Keyword::Def);
        let error = Diagnostic::error(
            self.peek().span,
            format!("this `{keyword}` has no `{opener}` before it"),
        );
        self.whole_line(|parser| parser.fail::<()>(error));
    }

    /// Takes the keyword that opens a block.
    pub(super) fn open_block(&mut self, keyword: Keyword) {
        let span = self.advance().span;
        if self.open.is_empty() {
            (self.misaligned, self.else_if) = (None, None);
        }
        self.open.push(Open { keyword, span });
    }

    /// Takes the keyword that closes the innermost block, and says whether it was there.
    pub(super) fn close_block(&mut self) -> bool {
        let Some(&open) = self.open.last() else {
            return false;
        };
        let wanted = closer(open.keyword);
        // An `else` after the `else`, or an `is` after the `otherwise`.
        while let Kind::Keyword(keyword) = self.peek().kind
            && keyword != wanted
            && opener(keyword) == Some(open.keyword)
            && !self.report.is_full()
        {
            let last = if open.keyword == Keyword::If {
                Keyword::Else
            } else {
                Keyword::Otherwise
            };
            let error = Diagnostic::error(
                self.peek().span,
                format!("`{keyword}` cannot come after `{last}`"),
            );
            self.whole_line(|parser| {
                parser.fail::<()>(error.with_related(open.span, "in this block"))
            });
            self.block();
        }
        self.open.pop();

        let here = self.peek().span;
        if self.eat(wanted) {
            if self.misaligned.is_none() && self.indentation(here) < self.indentation(open.span) {
                self.misaligned = Some((open.span, here));
            }
            return true;
        }
        if !(self.abandoned && self.is_at(Kind::EndOfFile)) {
            self.unclosed(open, wanted);
        }
        false
    }

    fn unclosed(&mut self, open: Open, wanted: Keyword) {
        let mut error = self
            .expected(&format!("`{wanted}`"))
            .with_related(open.span, format!("this `{}` is not closed", open.keyword));
        if let Some((inner, end)) = self.misaligned.take()
            && inner > open.span
            && self
                .sources
                .slice(inner)
                .eq_ignore_ascii_case(self.sources.slice(open.span))
        {
            error = error
                .with_related(
                    inner,
                    format!("by the indentation, the missing `{wanted}` is this one's"),
                )
                .with_related(end, "this was taken to close it");
        }
        if let Some(span) = self
            .else_if
            .take_if(|span| wanted == Keyword::Fin && *span > open.span)
        {
            error = error.with_related(
                span,
                "this opens a second `if`; to go on with the first, write `elsif`",
            );
        }
        match self.peek().kind {
            Kind::Keyword(keyword)
                if opener(keyword).is_some() && !self.belongs_to_open_block(keyword) =>
            {
                self.whole_line(|parser| parser.fail::<()>(error));
            }
            _ => {
                self.abandoned |= self.is_at(Kind::EndOfFile);
                self.report.add(error);
            }
        }
    }

    /// The width of the blanks before a token that begins its line; otherwise none.
    fn indentation(&self, span: Span) -> Option<usize> {
        let before = &self.sources.text(span.source)[..span.range().start];
        let trimmed = before.trim_end_matches([' ', '\t']);
        let width = |c| if c == b'\t' { 8 } else { 1 };
        (trimmed.is_empty() || trimmed.ends_with('\n'))
            .then(|| before[trimmed.len()..].bytes().map(width).sum())
    }

    /// Closes a block whose closing keyword stands alone.
    pub(super) fn end_block(&mut self) {
        if self.close_block() {
            self.up_to(Self::is_at_block_keyword, |_| Ok(()));
        }
    }

    /// Whether the next token continues or closes a block.
    pub(super) fn is_at_block_keyword(&self) -> bool {
        matches!(self.peek().kind, Kind::Keyword(keyword) if opener(keyword).is_some())
    }
}
