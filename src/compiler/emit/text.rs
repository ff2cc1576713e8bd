//! Writes the items as assembler source, which gives the same bytes as [`super::binary`].

use std::fmt::{Display, Write};

use super::{Argument, Item, Layout, Mark, Reference, opcode_byte};
use crate::bytecode::module::{Evidence, MAGIC, dci, tag};
use crate::compiler::ir::Symbol;
use crate::source::Sources;

/// The assembler to write for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Acme,
    Ca65,
}

/// What the assembled file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    /// A module, to be assembled at 4094.
    Module,
    /// A program for a fixed address. Its author defines `INTERP`, the VM's entry, and any imports.
    StandAlone,
}

const BYTES_PER_LINE: usize = 16;

struct Writer<'a> {
    out: String,
    layout: &'a Layout<'a>,
    sources: &'a Sources,
    syntax: Syntax,
    product: Product,
    /// The import, if any, at each `_F` label.
    fixups: Vec<Option<u8>>,
}

pub fn source(
    layout: &Layout,
    evidence: Evidence,
    sources: &Sources,
    syntax: Syntax,
    product: Product,
) -> String {
    let mut writer = Writer {
        out: String::new(),
        layout,
        sources,
        syntax,
        product,
        fixups: Vec::new(),
    };
    let has_main = layout.program.main.is_some();
    if !layout.program.assembly.is_empty() {
        for (name, value) in layout.predefined() {
            _ = writeln!(writer.out, "{name}\t= {value}");
        }
    }
    match product {
        Product::Module => writer.header(evidence),
        Product::StandAlone => writer.line("JMP\t_INIT", ""),
    }
    layout.data.iter().for_each(|item| writer.item(item));
    writer.label("_SUBSEG", "bytecode");
    for item in &layout.bytecode {
        writer.item(item);
        if product == Product::StandAlone
            && matches!(item, Item::Define(Mark::Symbol(_) | Mark::Main))
        {
            writer.line("JSR\tINTERP", "");
        }
    }
    match product {
        Product::Module => writer.dictionaries(),
        Product::StandAlone if has_main => {}
        Product::StandAlone => {
            writer.label("_INIT", "no main routine");
            writer.line("RTS", "");
        }
    }
    writer.out
}

fn label(mark: Mark) -> String {
    match mark {
        Mark::Symbol(Symbol::Global(index)) => format!("_D{index:03}"),
        Mark::Symbol(Symbol::Import(index)) => format!("_X{index:03}"),
        Mark::Symbol(Symbol::Asm(index)) => format!("_A{index:03}"),
        Mark::Symbol(Symbol::Function(index)) => format!("_C{index:03}"),
        Mark::Branch(index) => format!("_B{index:03}"),
        Mark::Library(library) => format!("_{}", library.name().to_uppercase()),
        Mark::Main => "_INIT".into(),
        Mark::NativeMain => "_MAIN".into(),
    }
}

fn plus(base: impl Display, addend: i16) -> String {
    if addend == 0 {
        base.to_string()
    } else {
        format!("{base}{addend:+}")
    }
}

impl Writer<'_> {
    fn end_line(&mut self, comment: &str) {
        if !comment.is_empty() {
            self.out.push_str("\t\t; ");
            self.out.push_str(comment);
        }
        self.out.push('\n');
    }

    fn line(&mut self, text: impl Display, comment: &str) {
        _ = write!(self.out, "\t{text}");
        self.end_line(comment);
    }

    fn label(&mut self, name: &str, comment: &str) {
        self.out.push_str(name);
        if self.syntax == Syntax::Ca65 {
            self.out.push(':');
        }
        self.end_line(comment);
    }

    fn directive(&mut self, name: &str, operand: impl Display, comment: &str) {
        let sigil = if self.syntax == Syntax::Acme {
            '!'
        } else {
            '.'
        };
        self.line(format_args!("{sigil}{name}\t{operand}"), comment);
    }

    fn word(&mut self, value: impl Display, comment: &str) {
        self.directive("WORD", value, comment);
    }

    fn bytes(&mut self, bytes: &[u8], mut comment: &str) {
        let zeros = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
        let filled = if zeros >= BYTES_PER_LINE { zeros } else { 0 };
        for row in bytes[..bytes.len() - filled].chunks(BYTES_PER_LINE) {
            let list: Vec<String> = row.iter().map(|byte| format!("${byte:02X}")).collect();
            self.directive("BYTE", list.join(","), std::mem::take(&mut comment));
        }
        if filled > 0 {
            self.zeros(filled, comment);
        }
    }

    fn zeros(&mut self, count: impl Display, comment: &str) {
        let name = match self.syntax {
            Syntax::Acme => "FILL",
            Syntax::Ca65 => "RES",
        };
        self.directive(name, format_args!("{count},0"), comment);
    }

    fn header(&mut self, evidence: Evidence) {
        let program = self.layout.program;
        let sysflags = program.sysflags | evidence.flags(program.dialect);
        self.word("_SEGEND-_SEGBEGIN", "length");
        self.label("_SEGBEGIN", "");
        self.word(format_args!("${MAGIC:04X}"), "magic");
        self.word(format_args!("${:04X}", sysflags), "sysflags");
        self.word("_SUBSEG", "start of the bytecode");
        self.word(self.layout.function_count(), "functions");
        self.word(
            if program.main.is_some() { "_INIT" } else { "0" },
            "main routine",
        );
        for name in &program.dependencies {
            self.bytes(&dci(name).collect::<Vec<_>>(), name);
        }
        self.bytes(&[0], "end of the dependencies");
    }

    fn item(&mut self, item: &Item) {
        let program = self.layout.program;
        match *item {
            Item::Define(mark) => {
                let name = match mark {
                    Mark::Symbol(Symbol::Global(index)) => &program.globals[index].name,
                    Mark::Symbol(Symbol::Asm(index)) => &program.assembly[index].name,
                    Mark::Symbol(Symbol::Function(index)) => &program.functions[index].name,
                    _ => "",
                };
                self.label(&label(mark), name);
            }
            Item::Bytes(bytes) => self.bytes(bytes, ""),
            Item::Address(reference) => self.address(reference),
            Item::Instruction(opcode, argument) => {
                let mut bytes = vec![opcode_byte(program.dialect, opcode, argument)];
                match argument {
                    Argument::Byte(byte) => bytes.push(byte),
                    Argument::Pair(first, second) => bytes.extend([first, second]),
                    Argument::Word(word) => bytes.extend(word.to_le_bytes()),
                    Argument::Text(text) => bytes.extend([text.len() as u8].iter().chain(text)),
                    Argument::None
                    | Argument::Small(_)
                    | Argument::Address(_)
                    | Argument::Branch(_) => {}
                }
                self.bytes(&bytes, opcode.name());
                match argument {
                    Argument::Address(reference) => self.address(reference),
                    Argument::Branch(mark) => self.branch(mark),
                    _ => {}
                }
            }
            Item::CaseTable(count) => self.bytes(&[count], "case table"),
            Item::Case(value, mark) => {
                self.word(format_args!("${value:04X}"), "");
                self.branch(mark);
            }
            Item::PadPast(..) if self.product == Product::StandAlone => {}
            Item::PadPast(mark, offset) => {
                let short = format!("({}-*)", plus(label(mark), offset + 1));
                self.zeros(
                    format_args!("({short}>0)*{short}"),
                    "keeps addresses inside the data",
                );
            }
            Item::Assembly(span) => self.out.push_str(self.sources.slice(span)),
            Item::Line(span) => {
                let text = self.sources.slice(span).lines().next().unwrap_or("");
                _ = writeln!(self.out, "; {}: {text}", self.sources.position(span).line);
            }
            Item::End(..) => {}
        }
    }

    fn branch(&mut self, mark: Mark) {
        self.word(format_args!("({}-*)&$FFFF", label(mark)), "");
    }

    fn address(&mut self, reference: Reference) {
        let (import, value, name) = match reference {
            Reference::Own(mark, addend) => (None, plus(label(mark), addend), ""),
            Reference::Import(index, addend) => {
                let name =
                    self.layout.program.imports[self.layout.imports[usize::from(index)]].as_str();
                match self.product {
                    Product::Module => (Some(index), (addend as u16).to_string(), name),
                    Product::StandAlone => (None, plus(name, addend), ""),
                }
            }
        };
        if self.product == Product::Module {
            self.label(&format!("_F{:03}", self.fixups.len()), "");
            self.fixups.push(import);
        }
        self.word(value, name);
    }

    fn dictionaries(&mut self) {
        let Layout {
            program,
            defs,
            imports,
            ..
        } = self.layout;
        self.label("_SEGEND", "");
        for &def in defs {
            self.bytes(&[tag::DEF], "function");
            self.word(label(Mark::Symbol(def)), "");
            self.bytes(&[0], "");
        }
        for (number, import) in std::mem::take(&mut self.fixups).into_iter().enumerate() {
            self.bytes(&[import.map_or(tag::INTERNAL, |_| tag::EXTERNAL)], "fixup");
            self.word(format_args!("_F{number:03}-_SEGBEGIN"), "");
            self.bytes(&[import.unwrap_or(0)], "");
        }
        self.bytes(&[0], "end of the relocation dictionary");
        for (index, &import) in imports.iter().enumerate() {
            let name = &program.imports[import];
            self.bytes(
                &dci(name).chain([tag::IMPORT]).collect::<Vec<_>>(),
                &format!("import {name}"),
            );
            self.word(index, "");
        }
        for (name, symbol) in &program.exports {
            self.bytes(
                &dci(name).chain([tag::EXPORT]).collect::<Vec<_>>(),
                &format!("export {name}"),
            );
            self.word(label(Mark::Symbol(*symbol)), "");
        }
        self.bytes(&[0], "end of the symbol dictionary");
    }
}
