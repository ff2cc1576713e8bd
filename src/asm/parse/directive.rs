//! The statements that begin with `!`.

use std::rc::Rc;

use super::{Parsed, Parser};
use crate::asm::isa::Cpu;
use crate::asm::syntax::{
    Binding, Block, ByteOrder, Condition, Control, Data, Encoding, Expression, Macro, Passing,
    Setting, Severity, StatementKind,
};
use crate::source::Diagnostic;

type Directive = fn(&mut Parser) -> Parsed<StatementKind>;

/// Each directive's spellings, and how to parse what follows it.
const DIRECTIVES: &[(&[&str], Directive)] = &[
    (&["byte", "by", "8", "08"], |p| {
        p.integers(1, ByteOrder::LowFirst)
    }),
    (&["word", "wo", "16", "le16"], |p| {
        p.integers(2, ByteOrder::LowFirst)
    }),
    (&["if"], |p| p.conditional(Test::Value)),
    (&["ifdef"], |p| p.conditional(Test::Defined)),
    (&["ifndef"], |p| p.conditional(Test::Undefined)),
    (&["zone", "zn"], |p| p.zone()),
    (&["text", "tx"], |p| p.text(None, None)),
    (&["error"], |p| p.message(Severity::Error)),
    (&["warn"], |p| p.message(Severity::Warning)),
    (&["serious"], |p| p.message(Severity::Serious)),
    (&["source", "src"], |p| {
        Ok(Control::Source(p.file_name()?).into())
    }),
    (&["macro"], |p| p.macro_definition()),
    (&["set"], |p| p.assignment(Binding::Variable)),
    (&["for"], |p| p.for_loop()),
    (&["do"], |p| p.do_loop()),
    (&["while"], |p| p.while_loop()),
    (&["fill", "fi"], |p| {
        Ok(Data::Fill {
            count: p.expression()?,
            value: p.further_value()?,
        }
        .into())
    }),
    (&["skip"], |p| Ok(Data::Skip(p.expression()?).into())),
    (&["align"], |p| p.align()),
    (&["hex", "h"], |p| p.hex()),
    (&["binary", "bin"], |p| p.binary()),
    (&["initmem"], |p| {
        Ok(Data::InitialMemory(p.expression()?).into())
    }),
    (&["pseudopc"], |p| {
        Ok(StatementKind::Setting(
            Box::new(Setting::PseudoPc(p.expression()?)),
            Some(p.block()?),
        ))
    }),
    (&["xor"], |p| {
        p.expression()
            .and_then(|mask| p.setting(Setting::Xor(mask)))
    }),
    (&["cpu"], |p| {
        p.keyword(&CPUS)
            .and_then(|cpu| p.setting(Setting::Cpu(cpu)))
    }),
    (&["convtab", "ct"], |p| p.conversion_table()),
    (&["address", "addr"], |p| p.address()),
    (&["raw"], |p| p.text(Some(Encoding::Raw), None)),
    (&["pet"], |p| p.text(Some(Encoding::Petscii), None)),
    (&["scr"], |p| p.text(Some(Encoding::ScreenCode), None)),
    (&["scrxor"], |p| p.screen_codes_with_mask()),
    (&["be16"], |p| p.integers(2, ByteOrder::HighFirst)),
    (&["24", "le24"], |p| p.integers(3, ByteOrder::LowFirst)),
    (&["be24"], |p| p.integers(3, ByteOrder::HighFirst)),
    (&["32", "le32"], |p| p.integers(4, ByteOrder::LowFirst)),
    (&["be32"], |p| p.integers(4, ByteOrder::HighFirst)),
    (&["endoffile", "eof"], |_| Ok(Control::EndOfFile.into())),
    (&["to", "symbollist", "sl"], |p| p.output_file()),
];

const CPUS: [(&str, Cpu); 2] = [("6502", Cpu::Nmos6502), ("65c02", Cpu::Cmos65C02)];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Value,
    Defined,
    Undefined,
}

impl From<Data> for StatementKind {
    fn from(data: Data) -> Self {
        Self::Data(Box::new(data))
    }
}

impl From<Control> for StatementKind {
    fn from(control: Control) -> Self {
        Self::Control(Box::new(control))
    }
}

impl Parser<'_> {
    pub(super) fn directive(&mut self) -> Parsed<StatementKind> {
        let start = self.mark();
        self.expect(b'!')?;
        let word = self.word();
        match DIRECTIVES
            .iter()
            .find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
        {
            Some((_, parse)) => parse(self),
            None => Err(Diagnostic::error(
                self.span_from(start),
                format!("unknown directive `!{word}`"),
            )
            .with_nearest(
                word,
                DIRECTIVES
                    .iter()
                    .flat_map(|(names, _)| names.iter().copied()),
            )),
        }
    }

    fn further_value(&mut self) -> Parsed<Option<Expression>> {
        self.eat(b',').then(|| self.expression()).transpose()
    }

    fn integers(&mut self, size: usize, order: ByteOrder) -> Parsed<StatementKind> {
        Ok(Data::Integers {
            size,
            order,
            values: self.list_of(Self::expression)?,
        }
        .into())
    }

    fn text(
        &mut self,
        encoding: Option<Encoding>,
        xor: Option<Expression>,
    ) -> Parsed<StatementKind> {
        Ok(Data::Text {
            encoding,
            xor,
            values: self.list_of(Self::expression)?,
        }
        .into())
    }

    fn screen_codes_with_mask(&mut self) -> Parsed<StatementKind> {
        let mask = self.expression()?;
        self.expect(b',')?;
        self.text(Some(Encoding::ScreenCode), Some(mask))
    }

    fn hex(&mut self) -> Parsed<StatementKind> {
        let mut bytes = Vec::new();
        while !self.at_end_of_statement() {
            let digit = |offset| char::from(self.byte_at(self.at + offset)).to_digit(16);
            let (high, low) = digit(0)
                .zip(digit(1))
                .ok_or_else(|| self.expected("a pair of hex digits"))?;
            bytes.push((high << 4 | low) as u8);
            self.at += 2;
        }
        Ok(Data::Hex(bytes).into())
    }

    fn align(&mut self) -> Parsed<StatementKind> {
        let mask = self.expression()?;
        self.expect(b',')?;
        Ok(Data::Align {
            mask,
            remainder: self.expression()?,
            value: self.further_value()?,
        }
        .into())
    }

    fn binary(&mut self) -> Parsed<StatementKind> {
        let path = self.file_name()?;
        let mut argument = || {
            (self.eat(b',') && self.peek() != b',' && !self.at_end_of_statement())
                .then(|| self.expression())
                .transpose()
        };
        Ok(Data::Binary {
            path,
            size: argument()?,
            skip: argument()?,
        }
        .into())
    }

    fn output_file(&mut self) -> Parsed<StatementKind> {
        let start = self.mark();
        self.file_name()?;
        if self.eat(b',') {
            self.word();
        }
        let warning = Diagnostic::warning(
            self.span_from(start),
            "a source cannot choose files to write, so this is ignored",
        );
        Ok(StatementKind::Report(
            warning.with_help("use the options -o, --format and --symbols"),
        ))
    }

    fn message(&mut self, severity: Severity) -> Parsed<StatementKind> {
        Ok(Control::Message(severity, self.list_of(Self::expression)?).into())
    }

    fn assignment(&mut self, binding: Binding) -> Parsed<StatementKind> {
        let (symbol, width) = (self.symbol()?, self.width_suffix());
        self.expect(b'=')?;
        Ok(StatementKind::Assign {
            symbol,
            width,
            value: self.expression()?,
            binding,
        })
    }

    fn setting(&mut self, setting: Setting) -> Parsed<StatementKind> {
        let block = (self.peek() == b'{').then(|| self.block()).transpose()?;
        Ok(StatementKind::Setting(Box::new(setting), block))
    }

    fn zone(&mut self) -> Parsed<StatementKind> {
        let _title = self.word();
        self.setting(Setting::Zone)
    }

    fn address(&mut self) -> Parsed<StatementKind> {
        let block = if self.peek() == b'{' {
            self.block()?
        } else {
            self.single_statement()?
        };
        Ok(StatementKind::Setting(
            Box::new(Setting::Address),
            Some(block),
        ))
    }

    fn single_statement(&mut self) -> Parsed<Block> {
        let mut block = Block::new();
        self.nested(|parser| parser.statement(&mut block))?;
        Ok(block)
    }

    fn conversion_table(&mut self) -> Parsed<StatementKind> {
        let setting = match self.peek() {
            b'"' | b'<' => Setting::EncodingFile(self.file_name()?),
            _ => Setting::Encoding(self.keyword(&[
                ("raw", Encoding::Raw),
                ("pet", Encoding::Petscii),
                ("scr", Encoding::ScreenCode),
            ])?),
        };
        self.setting(setting)
    }

    fn conditional(&mut self, mut test: Test) -> Parsed<StatementKind> {
        let mut branches = Vec::new();
        let otherwise = loop {
            let condition = match test {
                Test::Value => Condition::True(self.expression()?),
                Test::Defined => Condition::Defined(self.symbol()?),
                Test::Undefined => Condition::Undefined(self.symbol()?),
            };
            if test != Test::Value && self.peek() != b'{' {
                branches.push((condition, self.single_statement()?));
                break Block::new();
            }
            branches.push((condition, self.block()?));
            if self.optional_keyword(&[("else", ())]).is_none() {
                break Block::new();
            }
            match self.optional_keyword(&[
                ("if", Test::Value),
                ("ifdef", Test::Defined),
                ("ifndef", Test::Undefined),
            ]) {
                Some(next) => test = next,
                None => break self.block()?,
            }
        };
        Ok(Control::If {
            branches,
            otherwise,
        }
        .into())
    }

    fn for_loop(&mut self) -> Parsed<StatementKind> {
        let symbol = self.symbol()?;
        if self.optional_keyword(&[("in", ())]).is_some() {
            return Ok(Control::Each {
                symbol,
                items: self.expression()?,
                body: self.block()?,
            }
            .into());
        }
        self.expect(b',')?;
        let (first, last) = match (self.expression()?, self.further_value()?) {
            (first, Some(last)) => (Some(first), last),
            (count, None) => (None, count),
        };
        Ok(Control::Count {
            symbol,
            first,
            last,
            body: self.block()?,
        }
        .into())
    }

    fn do_loop(&mut self) -> Parsed<StatementKind> {
        Ok(Control::Loop {
            before: self.loop_condition()?,
            body: self.block()?,
            after: self.loop_condition()?,
        }
        .into())
    }

    fn loop_condition(&mut self) -> Parsed<Option<Condition>> {
        type Sense = fn(Expression) -> Condition;
        let senses: [(_, Sense); 2] = [("while", Condition::True), ("until", Condition::False)];
        self.optional_keyword(&senses)
            .map(|sense| self.expression().map(sense))
            .transpose()
    }

    fn while_loop(&mut self) -> Parsed<StatementKind> {
        let before = (self.peek() != b'{')
            .then(|| self.expression().map(Condition::True))
            .transpose()?;
        Ok(Control::Loop {
            before,
            body: self.block()?,
            after: None,
        }
        .into())
    }

    fn macro_definition(&mut self) -> Parsed<StatementKind> {
        let name = self.symbol()?;
        let parameter = |parser: &mut Self| {
            let passing = if parser.eat(b'~') {
                Passing::ByReference
            } else {
                Passing::ByValue
            };
            Ok((passing, parser.symbol()?))
        };
        let parameters = if self.peek() == b'{' {
            Vec::new()
        } else {
            self.list_of(parameter)?
        };
        Ok(Control::Define(Rc::new(Macro {
            name,
            parameters,
            body: self.block()?,
        }))
        .into())
    }
}
