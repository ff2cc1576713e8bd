//! Imports, structures, variables and functions.

use super::Parser;
use crate::compiler::ir::Width;
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{
    Declarator, Def, Dimension, Linkage, Signature, StatementKind, Variables,
};
use crate::compiler::syntax::token::{Keyword, Kind, Punct};
use crate::source::Diagnostic;

impl<'a> Parser<'a, '_> {
    pub(super) fn import(&mut self) -> Option<StatementKind<'a>> {
        self.open_block(Keyword::Import);
        let name = self.heading(Self::name);
        let body = self.block();
        self.end_block();
        Some(StatementKind::Import(name?, body))
    }

    pub(super) fn struc(&mut self) -> Option<StatementKind<'a>> {
        self.open_block(Keyword::Struc);
        let name = self.heading(Self::name);
        let mut fields = Vec::new();
        for statement in self.block() {
            match statement.kind {
                StatementKind::Variables(Linkage::Private, variables) => fields.push(variables),
                _ => self.report.add(Diagnostic::error(
                    statement.span,
                    "a `struc` holds only `byte` and `word` fields",
                )),
            }
        }
        self.end_block();
        Some(StatementKind::Struc(name?, fields))
    }

    /// What may follow `export`.
    pub(super) fn exportable(&mut self, linkage: Linkage) -> Option<StatementKind<'a>> {
        match self.peek().kind {
            Kind::Keyword(Keyword::Def) => self.def(linkage),
            Kind::Keyword(Keyword::Asm) => self.asm(linkage),
            _ => Some(StatementKind::Variables(
                linkage,
                self.whole_line(Self::variables)?,
            )),
        }
    }

    fn def(&mut self, linkage: Linkage) -> Option<StatementKind<'a>> {
        self.open_block(Keyword::Def);
        let signature = self.heading(Self::signature);
        let body = self.block();
        let end = self.peek().span;
        self.end_block();
        Some(StatementKind::Def(
            linkage,
            Box::new(Def {
                signature: signature?,
                body,
                end,
            }),
        ))
    }

    fn asm(&mut self, linkage: Linkage) -> Option<StatementKind<'a>> {
        self.open_block(Keyword::Asm);
        let signature = self.whole_line(Self::signature);
        self.eat(Kind::Separator);
        let mut text = Vec::new();
        while self.is_at(Kind::Assembly) {
            text.push(self.advance().span);
        }
        self.end_block();
        Some(StatementKind::Asm(linkage, signature?, text))
    }

    pub(super) fn signature(&mut self) -> Result<Signature<'a>> {
        let name = self.name()?;
        let parameters = self
            .is_at(Punct::OpenParen)
            .then(|| self.parenthesised(Self::name))
            .transpose()?;
        Ok(Signature {
            name,
            parameters,
            results: self.result_count()?,
        })
    }

    fn variables(&mut self) -> Result<Variables<'a>> {
        let width = match self.peek().kind {
            Kind::Keyword(Keyword::Byte) => Width::Byte,
            Kind::Keyword(Keyword::Word) => Width::Word,
            _ => return self.fail(self.expected("`def`, `asm`, `byte` or `word` after `export`")),
        };
        self.advance();
        let dimension = self.dimension()?;
        let unnamed = self.at_end_of_statement() || self.is_at(Punct::Assign);
        let declarators = if unnamed {
            let span = self.tokens.list[self.at - 1].span;
            vec![Declarator {
                span,
                name: None,
                dimension: Dimension::Absent,
                values: Vec::new(),
            }]
        } else {
            self.list(Self::declarator)?
        };
        let mut variables = Variables {
            width,
            dimension,
            declarators,
        };
        if let Some(last) = variables.declarators.last_mut()
            && self.eat(Punct::Assign)
        {
            last.values = self.list(|parser| {
                parser.operators = 0;
                parser.expression()
            })?;
            if self.is_at(Punct::Assign) {
                let error = Diagnostic::error(
                    self.peek().span,
                    "a list of values runs to the end of the statement",
                );
                return self.fail(
                    error.with_help("give each initialised variable a statement of its own"),
                );
            }
        }
        Ok(variables)
    }

    fn declarator(&mut self) -> Result<Declarator<'a>> {
        let start = self.peek().span;
        if self.at_end_of_statement() {
            let comma = self.tokens.list[self.at - 1].span;
            let warning = Diagnostic::warning(comma, "this comma adds an unnamed variable");
            self.report
                .add(warning.with_help("a declaration does not go on to the next line"));
        }
        // Nothing between two commas is an unnamed variable too.
        let name = (!self.is_at(Punct::Comma) && !self.at_end_of_statement())
            .then(|| self.name())
            .transpose()?;
        let dimension = self.dimension()?;
        Ok(Declarator {
            span: name.map_or(start, |_| self.since(start)),
            name,
            dimension,
            values: Vec::new(),
        })
    }

    fn dimension(&mut self) -> Result<Dimension<'a>> {
        let open = self.peek().span;
        if !self.eat(Punct::OpenBracket) {
            return Ok(Dimension::Absent);
        }
        let dimension = if self.is_at(Punct::CloseBracket) {
            Dimension::Empty
        } else {
            Dimension::Count(self.expression()?)
        };
        self.close_bracket(Punct::CloseBracket, open)?;
        Ok(dimension)
    }
}
