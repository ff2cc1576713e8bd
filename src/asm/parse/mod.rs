//! Text to statements.
//!
//! What a character means depends on where it stands (`%` begins a binary number or takes a
//! remainder, `+` is a label, a macro call or a sum), so there is no separate lexer.

mod directive;
mod expression;
mod scan;

use super::isa::{Cpu, Mnemonic, Mode};
use super::syntax::{
    Argument, Binding, Block, Control, Expression, Form, Instruction, Names, Statement,
    StatementKind, Symbol, Visibility,
};
use super::value::Width;
use crate::source::{Diagnostic, Sources, Span};

/// How deep blocks, and parentheses, may nest in one file.
const MAX_NESTING: usize = 100;

type Parsed<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    sources: &'a Sources,
    names: &'a mut Names,
    /// The part being read, and the file's text up to the end of it.
    part: Span,
    text: &'a str,
    later_parts: &'a [Span],
    at: usize,
    nesting: usize,
    /// Operators so far in this expression.
    operators: usize,
}

/// Parses the parts as one file. Errors become statements, to be reported if they are reached.
pub fn parse(sources: &Sources, parts: &[Span], names: &mut Names) -> Block {
    let mut parser = Parser {
        sources,
        names,
        part: Span::default(),
        text: "",
        later_parts: parts,
        at: 0,
        nesting: 0,
        operators: 0,
    };
    let mut block = Block::new();
    while parser.statements(&mut block) {
        block.push(report(Diagnostic::error(
            parser.next_character(),
            "this `}` closes no block",
        )));
        parser.at += 1;
    }
    block
}

fn report(diagnostic: Diagnostic) -> Statement {
    Statement {
        span: diagnostic.span().unwrap_or_default(),
        kind: StatementKind::Report(diagnostic),
    }
}

impl Parser<'_> {
    /// Parses up to a `}`, giving true, or to the end of the text.
    fn statements(&mut self, block: &mut Block) -> bool {
        loop {
            match self.peek() {
                b'}' => return true,
                b'\n' | b':' => self.at += 1,
                scan::END if !self.next_part() => return false,
                scan::END => {}
                _ if self.at_end_of_statement() => self.skip_line(),
                _ => {
                    if let Err(error) = self.statement(block).and_then(|()| self.end_of_statement())
                    {
                        block.push(report(error));
                        self.skip_statement();
                    }
                }
            }
        }
    }

    fn block(&mut self) -> Parsed<Block> {
        let open = self.next_character();
        self.expect(b'{')?;
        let mut block = Block::new();
        if self.nested(|parser| Ok(parser.statements(&mut block)))? {
            self.at += 1;
            return Ok(block);
        }
        // An error inside is the likelier cause.
        let inner = block
            .into_iter()
            .find_map(|statement| match statement.kind {
                StatementKind::Report(error) if error.is_error() => Some(error),
                _ => None,
            });
        Err(inner.unwrap_or_else(|| {
            Diagnostic::error(open, "this block is never closed").with_help("add a `}`")
        }))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(Diagnostic::error(
                self.next_character(),
                format!("nesting is deeper than the limit of {MAX_NESTING}"),
            ));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// An optional label, then an optional command.
    fn statement(&mut self, block: &mut Block) -> Parsed<()> {
        let start = self.mark();
        if let Some(kind) = self.command()? {
            block.push(Statement {
                kind,
                span: self.span_from(start),
            });
            return Ok(());
        }
        let symbol = match self.anonymous_label() {
            Some(symbol) => symbol,
            None => self
                .symbol()
                .map_err(|_| self.expected("an instruction, a directive or a label"))?,
        };
        let is_named = !matches!(
            symbol.visibility,
            Visibility::Forward | Visibility::Backward
        );
        let width = if is_named { self.width_suffix() } else { None };
        if is_named && self.eat(b'=') {
            let kind = StatementKind::Assign {
                symbol,
                width,
                value: self.expression()?,
                binding: Binding::Constant,
            };
            block.push(Statement {
                kind,
                span: self.span_from(start),
            });
            return Ok(());
        }
        block.push(Statement {
            kind: StatementKind::Label { symbol, width },
            span: symbol.span,
        });
        let may_be_typo = symbol.visibility == Visibility::Global && !self.is_first_column(start);
        if self.at_end_of_statement() {
            if may_be_typo && self.peek() != b':' && self.peek() != b'}' {
                let message = format!(
                    "`{}` is taken for a label, though it is indented",
                    self.names.text(symbol.name)
                );
                block.push(report(self.with_nearest_mnemonic(
                    Diagnostic::warning(symbol.span, message),
                    symbol.span,
                )));
            }
            return Ok(());
        }
        let start = self.mark();
        match self.command()? {
            Some(kind) => block.push(Statement {
                kind,
                span: self.span_from(start),
            }),
            None => return Err(self.unknown_instruction(symbol, may_be_typo)),
        }
        Ok(())
    }

    fn unknown_instruction(&mut self, label: Symbol, is_indented: bool) -> Diagnostic {
        let start = self.mark();
        let span = match self.word() {
            _ if is_indented => label.span,
            "" if label.visibility == Visibility::Global => label.span,
            "" => return self.expected("an instruction or a directive"),
            _ => self.span_from(start),
        };
        let error = Diagnostic::error(
            span,
            format!("unknown instruction `{}`", self.sources.slice(span)),
        );
        self.with_nearest_mnemonic(error, span)
    }

    fn with_nearest_mnemonic(&self, diagnostic: Diagnostic, word: Span) -> Diagnostic {
        diagnostic.with_nearest(
            self.sources.slice(word),
            Mnemonic::all().map(|mnemonic| mnemonic.name),
        )
    }

    /// Anything but a label or an assignment. Reads nothing if there is none.
    fn command(&mut self) -> Parsed<Option<StatementKind>> {
        let start = self.mark();
        match self.peek() {
            b'!' => return self.directive().map(Some),
            b'*' => return self.origin().map(Some),
            b'+' if scan::begins_symbol(self.byte_at(start + 1)) => {
                return self.macro_call().map(Some);
            }
            _ => {}
        }
        if let Some(mnemonic) = Mnemonic::named(self.word()) {
            // To a 6502 the mnemonics of the 65C02 are ordinary names.
            let may_be_name = !mnemonic.exists_on(Cpu::Nmos6502)
                && (self.is_first_column(start) || self.peek() == b'=');
            let is_implied = mnemonic.opcode(Mode::Implied, Cpu::Cmos65C02).is_some();
            if may_be_name && is_implied && self.at_end_of_statement() {
                self.at = start;
                return Ok(Some(StatementKind::InstructionOrLabel(
                    mnemonic,
                    self.symbol()?,
                )));
            }
            if !(may_be_name && self.cannot_be_operand()) {
                let instruction = Instruction {
                    mnemonic,
                    width: self.width_suffix(),
                    operand: self.operand()?,
                };
                return Ok(Some(StatementKind::Instruction(instruction)));
            }
        }
        self.at = start;
        Ok(None)
    }

    fn cannot_be_operand(&mut self) -> bool {
        let start = self.mark();
        let cannot = self.at_end_of_statement()
            || matches!(self.peek(), b'=' | b'!')
            || Mnemonic::named(self.word()).is_some();
        self.at = start;
        cannot
    }

    /// `+1`, `+2` or `+3` straight after a name.
    fn width_suffix(&mut self) -> Option<Width> {
        let width = match (self.byte_at(self.at), self.byte_at(self.at + 1)) {
            (b'+', b'1') => Width::Byte,
            (b'+', b'2') => Width::Word,
            (b'+', b'3') => Width::Long,
            _ => return None,
        };
        self.at += 2;
        Some(width)
    }

    fn operand(&mut self) -> Parsed<Option<(Form, Expression)>> {
        if self.at_end_of_statement() {
            return Ok(None);
        }
        if self.eat(b'#') {
            return Ok(Some((Form::Immediate, self.expression()?)));
        }
        if let Some(indirect) = self.indirect_operand()? {
            return Ok(Some(indirect));
        }
        let address = self.expression()?;
        let form = if self.eat(b',') {
            self.keyword(&[("x", Form::DirectX), ("y", Form::DirectY)])?
        } else {
            Form::Direct
        };
        Ok(Some((form, address)))
    }

    /// Parentheses mean indirection only if they hold the whole address, unlike in `(1+2)*3`.
    fn indirect_operand(&mut self) -> Parsed<Option<(Form, Expression)>> {
        let start = self.mark();
        if !self.eat(b'(') {
            return Ok(None);
        }
        let address = self.expression()?;
        if self.eat(b',') {
            let form = self.keyword(&[("x", Form::IndirectX)])?;
            self.expect(b')')?;
            return Ok(Some((form, address)));
        }
        self.expect(b')')?;
        if self.eat(b',') {
            return Ok(Some((self.keyword(&[("y", Form::IndirectY)])?, address)));
        }
        if self.at_end_of_statement() {
            return Ok(Some((Form::Indirect, address)));
        }
        self.at = start;
        Ok(None)
    }

    fn origin(&mut self) -> Parsed<StatementKind> {
        self.expect(b'*')?;
        self.expect(b'=')?;
        let (address, mut may_overlap) = (self.expression()?, false);
        while self.eat(b',') {
            may_overlap = self.keyword(&[("overlay", true), ("invisible", true)])?;
        }
        Ok(StatementKind::Origin {
            address,
            may_overlap,
        })
    }

    fn macro_call(&mut self) -> Parsed<StatementKind> {
        self.expect(b'+')?;
        let name = self.symbol()?;
        let argument = |parser: &mut Self| {
            if parser.eat(b'~') {
                parser.symbol().map(Argument::Reference)
            } else {
                parser.expression().map(Argument::Value)
            }
        };
        let arguments = if self.at_end_of_statement() {
            Vec::new()
        } else {
            self.list_of(argument)?
        };
        Ok(StatementKind::Control(Box::new(Control::Call {
            name,
            arguments,
        })))
    }

    /// One or more, with commas between.
    fn list_of<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(b',') {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
