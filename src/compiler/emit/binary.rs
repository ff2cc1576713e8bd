//! Writes the items as a module, calling the assembler only for `asm` functions.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Argument, Item, Layout, Mark, Reference, opcode_byte};
use crate::asm;
use crate::bytecode::debug::{DebugInfo, FunctionInfo};
use crate::bytecode::module::{self, BASE, Evidence, Export, Fixup, FixupKind, Import, Module};
use crate::bytecode::opcode::Dialect;
use crate::bytecode::zero_page::Stack;
use crate::compiler::ir::{Program, Symbol};
use crate::compiler::limits;
use crate::compiler::object::Library;
use crate::source::{Diagnostic, Diagnostics, FileProvider, Sources, Span};

struct Writer {
    dialect: Dialect,
    start: usize,
    /// Data, then bytecode.
    image: Vec<u8>,
    addresses: FxHashMap<Mark, u16>,
    /// Words to which a mark's address is still to be added, by offset.
    pending: Vec<(usize, Mark)>,
    fixups: Vec<Fixup>,
    lines: Vec<(u16, Span)>,
    functions: Vec<FunctionInfo>,
    /// The evaluation stack that the `asm` functions use.
    stack: Option<Stack>,
}

pub struct Binary {
    pub module: Module,
    pub debug: DebugInfo,
    /// Says that the `asm` functions are for the other dialect's stack.
    pub warning: Option<Diagnostic>,
}

pub fn module(
    layout: &Layout,
    sources: &Sources,
    files: &dyn FileProvider,
) -> Result<Binary, Diagnostics> {
    let program = layout.program;
    let mut writer = Writer {
        dialect: program.dialect,
        start: module::data_start(&program.dependencies).into(),
        image: Vec::new(),
        addresses: FxHashMap::default(),
        pending: Vec::new(),
        fixups: Vec::new(),
        lines: Vec::new(),
        functions: Vec::new(),
        stack: None,
    };
    let is_assembly = |item: &Item| {
        matches!(
            item,
            Item::Assembly(_) | Item::Define(Mark::Symbol(Symbol::Asm(_)))
        )
    };
    for run in layout
        .data
        .chunk_by(|a, b| is_assembly(a) == is_assembly(b))
    {
        if is_assembly(&run[0]) {
            writer.assembly(run, layout, sources, files)?;
        } else {
            run.iter().for_each(|item| writer.item(item));
        }
    }
    let data_size = writer.image.len();
    layout.bytecode.iter().for_each(|item| writer.item(item));

    let size = writer.start - usize::from(BASE) + writer.image.len();
    if size > limits::MODULE_SIZE {
        let message = format!(
            "the module takes {size} bytes, but the limit is {}",
            limits::MODULE_SIZE
        );
        let last = program
            .main
            .as_ref()
            .or(program.functions.last())
            .map(|function| function.end);
        let error = Diagnostic::error(last.unwrap_or_default(), message)
            .with_help("move part of it to a module of its own");
        return Err(Diagnostics::new(sources.clone(), vec![error]));
    }
    let Writer {
        mut image,
        addresses,
        pending,
        fixups,
        functions,
        stack,
        ..
    } = writer;
    let warning = stack.and_then(|stack| stack_warning(program, stack));
    for (offset, mark) in pending {
        let word =
            u16::from_le_bytes([image[offset], image[offset + 1]]).wrapping_add(addresses[&mark]);
        image[offset..offset + 2].copy_from_slice(&word.to_le_bytes());
    }

    let address = |symbol| addresses[&Mark::Symbol(symbol)];
    let imports = layout.imports.iter().enumerate();
    let module = Module {
        dialect: program.dialect,
        // Without the mark, loaders look at the 6502 code themselves.
        evidence: if warning.is_some() {
            Evidence::Code
        } else {
            layout.evidence()
        },
        sysflags: program.sysflags,
        dependencies: program.dependencies.clone(),
        bytecode: image.split_off(data_size),
        data: image,
        init: addresses.get(&Mark::Main).copied(),
        defs: layout.defs.iter().copied().map(address).collect(),
        fixups,
        imports: imports
            .map(|(index, &import)| Import {
                name: program.imports[import].clone(),
                index: index as u8,
            })
            .collect(),
        exports: program
            .exports
            .iter()
            .map(|(name, symbol)| Export {
                name: name.clone(),
                address: address(*symbol),
            })
            .collect(),
        ..Module::default()
    };
    let assembly = program.assembly.iter().enumerate();
    let libraries = Library::ALL.into_iter().filter_map(|library| {
        Some((
            *addresses.get(&Mark::Library(library))?,
            format!("<{}>", library.name()),
        ))
    });
    let assembly = assembly
        .map(|(index, function)| (address(Symbol::Asm(index)), function.name.clone()))
        .chain(libraries)
        .collect();
    let globals = program
        .globals
        .iter()
        .filter(|global| !global.name.is_empty())
        .cloned()
        .collect();
    Ok(Binary {
        module,
        warning,
        debug: DebugInfo {
            sources: sources.clone(),
            functions,
            assembly,
            assembly_spans: program
                .assembly
                .iter()
                .map(|function| function.span)
                .collect(),
            globals,
        },
    })
}

fn stack_warning(program: &Program, used: Stack) -> Option<Diagnostic> {
    let (dialect, first) = (program.dialect, program.assembly.first()?);
    let own = dialect.stack();
    let message = format!(
        "the `asm` code has the evaluation stack at ${:02X} and ${:02X}, but {dialect} has it at ${:02X} and ${:02X}",
        used.high, used.low, own.high, own.low
    );
    let help = match dialect {
        Dialect::V1 => {
            "that is 2.20's: use `--plasma 2`, or take `ESTKH` and `ESTKL` from the built-in `vmsrc/plvmzp.inc`"
        }
        Dialect::V2 => {
            "it will run only on upstream's 2.0 to 2.11: take `ESTKH` and `ESTKL` from the built-in `vmsrc/plvmzp.inc`"
        }
    };
    (used != own).then(|| Diagnostic::warning(first.span, message).with_help(help))
}

impl Writer {
    fn here(&self) -> u16 {
        (self.start + self.image.len()) as u16
    }

    fn item(&mut self, item: &Item) {
        match *item {
            Item::Define(mark) => _ = self.addresses.insert(mark, self.here()),
            Item::Bytes(bytes) => self.image.extend(bytes),
            Item::Address(reference) => self.address(reference),
            Item::Instruction(opcode, argument) => {
                self.image.push(opcode_byte(self.dialect, opcode, argument));
                self.argument(argument);
            }
            Item::CaseTable(count) => self.image.push(count),
            Item::Case(value, mark) => {
                self.image.extend(value.to_le_bytes());
                self.argument(Argument::Branch(mark));
            }
            Item::PadPast(mark, offset) => {
                let end = usize::from(self.addresses[&mark]) + offset as usize + 1;
                self.image
                    .resize(self.image.len().max(end.saturating_sub(self.start)), 0);
            }
            Item::Assembly(_) => {}
            Item::Line(span) => self.lines.push((self.here(), span)),
            Item::End(mark, function, native) => self.functions.push(FunctionInfo {
                name: function.name.clone(),
                span: function.span,
                code: self.addresses[&mark]..self.here(),
                lines: std::mem::take(&mut self.lines),
                parameters: function.parameters,
                results: function.results,
                variables: function.variables.clone(),
                native: native.map(|code| code.debug.clone()).unwrap_or_default(),
            }),
        }
    }

    fn argument(&mut self, argument: Argument) {
        match argument {
            Argument::None | Argument::Small(_) => {}
            Argument::Byte(byte) => self.image.push(byte),
            Argument::Pair(first, second) => self.image.extend([first, second]),
            Argument::Word(word) => self.image.extend(word.to_le_bytes()),
            Argument::Text(text) => {
                self.image.push(text.len() as u8);
                self.image.extend(text);
            }
            Argument::Address(reference) => self.address(reference),
            Argument::Branch(mark) => {
                self.pending.push((self.image.len(), mark));
                self.image.extend(self.here().wrapping_neg().to_le_bytes());
            }
        }
    }

    fn address(&mut self, reference: Reference) {
        let (kind, addend) = match reference {
            Reference::Import(index, addend) => (FixupKind::External(index), addend),
            Reference::Own(mark, addend) => {
                self.pending.push((self.image.len(), mark));
                (FixupKind::Internal, addend)
            }
        };
        self.fixups.push(Fixup {
            site: self.here(),
            kind,
        });
        self.image.extend(addend.to_le_bytes());
    }

    /// Assembles all the `asm` functions as one program, since they may share labels.
    fn assembly(
        &mut self,
        items: &[Item],
        layout: &Layout,
        sources: &Sources,
        files: &dyn FileProvider,
    ) -> Result<(), Diagnostics> {
        let label = |index| format!("_A{index:03}");
        let marks = || {
            items.iter().filter_map(|item| match *item {
                Item::Define(mark @ Mark::Symbol(Symbol::Asm(index))) => Some((mark, index)),
                _ => None,
            })
        };
        let labels = marks().fold(String::new(), |mut text, (_, index)| {
            _ = writeln!(text, "{}", label(index));
            text
        });
        let mut all = sources.clone();
        let generated = all.add_text("<asm function labels>", &labels);
        let mut at = 0;
        let mut label_lines = labels.split_inclusive('\n').map(|line| {
            at += line.len();
            Span::new(generated, at - line.len()..at)
        });
        let parts: Vec<Span> = items
            .iter()
            .filter_map(|item| {
                if let Item::Assembly(span) = *item {
                    Some(span)
                } else {
                    label_lines.next()
                }
            })
            .collect();

        let origin = self.here();
        let options = asm::Options {
            setpc: Some(origin),
            defines: layout
                .predefined()
                .map(|(name, value)| (name.into(), value))
                .into(),
        };
        let assembly = asm::assemble_parts(all, &parts, files, &options)?;
        let end = usize::from(origin) + assembly.bytes.len();
        let moved = || {
            let span = parts
                .iter()
                .find(|span| span.source != generated)
                .copied()
                .unwrap_or_default();
            let error = Diagnostic::error(
                span,
                "the `asm` functions of a module cannot set their own address",
            );
            Diagnostics::new(
                sources.clone(),
                vec![error.with_help("code for a fixed address goes in `!pseudopc ADDRESS { }`")],
            )
        };
        if assembly.origin != origin && !assembly.bytes.is_empty() {
            return Err(moved());
        }
        for (mark, index) in marks() {
            let inside = |address: &u16| (origin.into()..=end).contains(&usize::from(*address));
            self.addresses.insert(
                mark,
                assembly
                    .address(&label(index))
                    .filter(inside)
                    .ok_or_else(moved)?,
            );
        }
        let is_named = |stack: &Stack| assembly.address("ESTKL") == Some(stack.low.into());
        self.stack = module::stack_layout(&assembly.bytes)
            .or([Stack::SHORT, Stack::LONG].into_iter().find(is_named));
        self.image.extend(assembly.bytes);
        Ok(())
    }
}
