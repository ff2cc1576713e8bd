//! A module as text: header, imports, exports, data and disassembly.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use super::native::NativeCode;
use super::{Code, Evidence, FixupKind, Format, Module};
use crate::asm::{self, Cpu};
use crate::bytecode::opcode::CaseTable;
use crate::bytecode::zero_page::Stack;

const BYTES_PER_LINE: usize = 16;

pub struct Listing<'a> {
    module: &'a Module,
    /// The names of the exports and functions, by address.
    names: BTreeMap<u16, String>,
    fixups: BTreeMap<u16, FixupKind>,
    /// The 6502 instructions among the data.
    native: BTreeSet<u16>,
    data_as_code: bool,
}

fn hex(bytes: &[u8]) -> String {
    let digits: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    digits.join(" ")
}

impl<'a> Listing<'a> {
    pub fn new(module: &'a Module) -> Self {
        let mut names: BTreeMap<_, _> = module
            .defs
            .iter()
            .map(|&def| (def, format!("def_{def:04X}")))
            .collect();
        names.extend(module.init.map(|init| (init, "main".into())));
        names.extend(
            module
                .exports
                .iter()
                .map(|export| (export.address, export.name.clone())),
        );
        let fixups = module
            .fixups
            .iter()
            .map(|fixup| (fixup.site, fixup.kind))
            .collect();
        let native = NativeCode::find(module, &fixups);
        for function in native.functions {
            names
                .entry(function)
                .or_insert_with(|| format!("native_{function:04X}"));
        }
        Self {
            module,
            names,
            fixups,
            native: native.instructions,
            data_as_code: false,
        }
    }

    /// Shows all the data as 6502 instructions, not only what is found to be code.
    pub fn with_data_as_code(self) -> Self {
        Self {
            data_as_code: true,
            ..self
        }
    }

    /// What the word at `site` will refer to, if it has a fixup.
    fn reference(&self, site: u16) -> Option<String> {
        let word = self.module.word_at(site)?;
        let (name, offset) = match *self.fixups.get(&site)? {
            FixupKind::External(index) => (self.module.import(index)?, word),
            FixupKind::Internal => match self.names.get(&word) {
                Some(name) => (name.as_str(), 0),
                None if self.native.contains(&word) => return Some(format!("${word:04X}")),
                None => ("data", word.wrapping_sub(self.module.data_start())),
            },
        };
        Some(if offset == 0 {
            name.into()
        } else {
            format!("{name}{:+}", offset as i16)
        })
    }

    fn line(&self, f: &mut Formatter, address: u16, bytes: &[u8], text: &str) -> fmt::Result {
        if let Some(name) = self.names.get(&address) {
            writeln!(f, "{name}:")?;
        }
        let line = format!("  {address:04X}  {:9} {text}", hex(bytes));
        let is_news = |reference: &String| {
            bytes.len() == 3 && !(reference.starts_with('$') && text.contains(reference))
        };
        match self.reference(address + 1).filter(is_news) {
            Some(reference) => writeln!(f, "{line:34}; {reference}"),
            None => writeln!(f, "{}", line.trim_end()),
        }
    }

    fn header(&self, f: &mut Formatter) -> fmt::Result {
        let module = self.module;
        if module.format == Format::Edasm {
            writeln!(f, "format        plain EDASM REL")?;
        }
        let evidence = match module.evidence {
            Evidence::None => "assumed: the code would do for either",
            Evidence::Code => "by its code",
            Evidence::Mark => "marked",
        };
        writeln!(f, "dialect       {} ({evidence})", module.dialect)?;
        match module.stack_layout() {
            Some(Stack::LONG) => writeln!(f, "6502 code     for the 32-word stack of 2.20")?,
            Some(_) => writeln!(f, "6502 code     for the 16-word stack of 1.x to 2.11")?,
            None => {}
        }
        writeln!(f, "sysflags      ${:04X}", module.sysflags)?;
        let dependencies = module.dependencies.join(" ");
        writeln!(
            f,
            "dependencies  {}",
            if dependencies.is_empty() {
                "none"
            } else {
                &dependencies
            }
        )?;
        writeln!(
            f,
            "data          {} bytes at ${:04X}",
            module.data.len(),
            module.data_start()
        )?;
        writeln!(
            f,
            "bytecode      {} bytes at ${:04X}",
            module.bytecode.len(),
            module.bytecode_start()
        )?;
        writeln!(f, "functions     {}", module.defs.len())?;
        writeln!(
            f,
            "main routine  {}",
            module
                .init
                .map_or("none".into(), |init| format!("${init:04X}"))
        )?;
        writeln!(f, "fixups        {}", module.fixups.len())?;
        if !module.imports.is_empty() {
            writeln!(f, "\nimports")?;
        }
        for import in &module.imports {
            writeln!(f, "  {:4}  {}", import.index, import.name)?;
        }
        if !module.exports.is_empty() {
            writeln!(f, "\nexports")?;
        }
        module
            .exports
            .iter()
            .try_for_each(|export| writeln!(f, "  {:04X}  {}", export.address, export.name))
    }

    fn cases(&self, f: &mut Formatter, table: CaseTable) -> fmt::Result {
        let count = table.cases().count() as u8;
        self.line(f, table.address, &[count], "case table")?;
        table.cases().try_for_each(|case| {
            let value = match self.reference(case.address) {
                Some(reference) => format!("@{reference}"),
                None => (case.value as i16).to_string(),
            };
            let text = format!("is     {value}: ${:04X}", case.target);
            self.line(f, case.address, &case.value.to_le_bytes(), &text)
        })
    }

    fn data(&self, f: &mut Formatter) -> fmt::Result {
        let (mut rest, mut address) = (&self.module.data[..], self.module.data_start());
        while !rest.is_empty() {
            let next_name = self.names.range(address + 1..).next().map(|(&at, _)| at);
            let next_fixup = self.fixups.range(address + 1..).next().map(|(&at, _)| at);
            let next_code = self.native.range(address + 1..).next().copied();
            let until = |stop: Option<u16>| {
                stop.map_or(rest.len(), |at| rest.len().min((at - address).into()))
            };
            let (length, text) = if let Some(reference) = self.reference(address) {
                (rest.len().min(2), format!("@{reference}"))
            } else if self.data_as_code || self.native.contains(&address) {
                let instruction =
                    asm::disassemble(&rest[..until(next_name)], address, Cpu::Cmos65C02);
                (instruction.length.clamp(1, rest.len()), instruction.text)
            } else {
                let row = &rest[..until(next_name)
                    .min(until(next_fixup))
                    .min(until(next_code))];
                match row.iter().take_while(|&&byte| byte == 0).count() {
                    zeros if zeros > BYTES_PER_LINE => {
                        self.line(f, address, &[], &format!("{zeros} zeros"))?;
                        (rest, address) = (&rest[zeros..], address + zeros as u16);
                        continue;
                    }
                    _ => characters(row),
                }
            };
            self.line(f, address, &rest[..length], &text)?;
            (rest, address) = (&rest[length..], address + length as u16);
        }
        Ok(())
    }
}

/// How many bytes go on a line of data, and those as text, lined up in a column.
fn characters(bytes: &[u8]) -> (usize, String) {
    let row = &bytes[..bytes.len().min(BYTES_PER_LINE)];
    let shown = |&byte: &u8| {
        if (b' '..=b'~').contains(&byte) {
            char::from(byte)
        } else {
            '.'
        }
    };
    let padding = 3 * BYTES_PER_LINE - hex(row).len().max(9);
    (
        row.len(),
        " ".repeat(padding) + &row.iter().map(shown).collect::<String>(),
    )
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.header(f)?;
        if !self.module.data.is_empty() {
            writeln!(f, "\ndata and native code")?;
            self.data(f)?;
        }
        if !self.module.bytecode.is_empty() {
            writeln!(f, "\nbytecode")?;
        }
        self.module
            .code()
            .flatten()
            .try_for_each(|code| match code {
                Code::Instruction(instruction) => {
                    let bytes = [instruction.byte]
                        .into_iter()
                        .chain(instruction.operand.iter().copied());
                    let bytes: Vec<u8> = bytes.take(3).collect();
                    self.line(f, instruction.address, &bytes, &instruction.to_string())
                }
                Code::Cases(table) => self.cases(f, table),
            })
    }
}
