//! Lays a program out as a list of items, which [`binary`] writes as a module and [`text`] as assembler source.

pub mod binary;
mod select;
pub mod text;

use super::codegen::mos6502::library_code;
use super::ir::{Address, Function, Program, Symbol};
use super::limits;
use super::object::{Body, Label, Library, NativeCode, NativeTarget};
use crate::bytecode::module::Evidence;
use crate::bytecode::opcode::{Dialect, Opcode};
use crate::source::{Diagnostic, Span};

/// A place in the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mark {
    /// Never an import.
    Symbol(Symbol),
    Main,
    /// The body of the main routine, when that is native code.
    NativeMain,
    Library(Library),
    /// Numbered through the whole module.
    Branch(usize),
}

/// A word that the loader fills in.
#[derive(Clone, Copy, Debug)]
enum Reference {
    Own(Mark, i16),
    /// An index into `Layout::imports`, and what to add.
    Import(u8, i16),
}

#[derive(Clone, Copy, Debug)]
enum Argument<'a> {
    None,
    /// The constant of a `CN`, which is part of the opcode.
    Small(u8),
    Byte(u8),
    Pair(u8, u8),
    Word(u16),
    Text(&'a [u8]),
    Address(Reference),
    Branch(Mark),
}

#[derive(Clone, Copy, Debug)]
enum Item<'a> {
    Define(Mark),
    Bytes(&'a [u8]),
    Address(Reference),
    Instruction(Opcode, Argument<'a>),
    /// The count that begins a case table.
    CaseTable(u8),
    Case(i16, Mark),
    /// As many zeros as put this offset from the mark inside the data.
    PadPast(Mark, i16),
    /// Lines for the assembler.
    Assembly(Span),
    /// What follows comes from this statement.
    Line(Span),
    /// Ends a compiled function that began at this mark.
    End(Mark, &'a Function, Option<&'a NativeCode>),
}

pub struct Layout<'a> {
    program: &'a Program,
    /// Globals, then `asm` functions, then natively compiled ones.
    data: Vec<Item<'a>>,
    bytecode: Vec<Item<'a>>,
    /// The functions in `bytecode`.
    defs: Vec<Symbol>,
    /// The imports that are used, as indexes into the program's.
    imports: Vec<usize>,
    labels: usize,
    /// For each `asm` function, the greatest offset from it that a fixup holds.
    asm_reach: Vec<i16>,
}

impl<'a> Layout<'a> {
    /// `bodies` has one entry for each function, and then one for the main routine if there is one.
    pub fn new(program: &'a Program, bodies: &'a [Body<'a>]) -> Result<Self, Diagnostic> {
        let mut layout = Self {
            program,
            data: Vec::new(),
            bytecode: Vec::new(),
            defs: Vec::new(),
            imports: Vec::new(),
            labels: 0,
            asm_reach: vec![0; program.assembly.len()],
        };
        layout.globals();
        for (index, function) in program.assembly.iter().enumerate() {
            layout
                .data
                .push(Item::Define(Mark::Symbol(Symbol::Asm(index))));
            layout
                .data
                .extend(function.text.iter().copied().map(Item::Assembly));
        }

        for (index, (function, body)) in program.functions.iter().zip(bodies).enumerate() {
            let symbol = Symbol::Function(index);
            match body {
                Body::Native(code) => layout.native(Mark::Symbol(symbol), function, code),
                Body::Bytecode(steps) => {
                    layout.defs.push(symbol);
                    layout.function(Mark::Symbol(symbol), function, steps);
                }
            }
        }
        match program.main.as_ref().zip(bodies.last()) {
            Some((main, Body::Bytecode(steps))) => layout.function(Mark::Main, main, steps),
            Some((main, Body::Native(code))) => {
                layout.native(Mark::NativeMain, main, code);
                let call = Item::Instruction(
                    Opcode::Call,
                    Argument::Address(Reference::Own(Mark::NativeMain, 0)),
                );
                layout.bytecode.extend([
                    Item::Define(Mark::Main),
                    call,
                    Item::Instruction(Opcode::Ret, Argument::None),
                ]);
            }
            None => {}
        }
        for library in Library::ALL {
            if bodies.iter().any(|body| body.calls(library)) {
                layout.machine_code(Mark::Library(library), library_code(library));
            }
        }

        layout.pad_data();
        if layout.imports.len() > limits::IMPORTS {
            let message = format!(
                "the module uses more imported names than the limit of {}",
                limits::IMPORTS
            );
            return Err(Diagnostic::general(message));
        }
        Ok(layout)
    }

    /// An address at or past the end of the data would be taken for a function.
    fn pad_data(&mut self) {
        let program = self.program;
        match self.asm_reach.iter().max() {
            None if program.globals.last().is_some_and(|last| last.size == 0) => {
                self.data.push(Item::Bytes(&[0]))
            }
            None => {}
            // More than enough, but 1.x modules keep the bytes that they have always had.
            Some(&reach) if program.dialect == Dialect::V1 => {
                self.data.extend((0..=reach).map(|_| Item::Bytes(&[0])))
            }
            Some(_) => {
                for (index, &reach) in self.asm_reach.iter().enumerate() {
                    if reach > 0 || index + 1 == self.asm_reach.len() {
                        self.data
                            .push(Item::PadPast(Mark::Symbol(Symbol::Asm(index)), reach));
                    }
                }
            }
        }
    }

    /// The module is marked unless its code shows the dialect to any loader.
    pub fn evidence(&self) -> Evidence {
        let shows_v1 = |item: &Item| matches!(*item, Item::Instruction(opcode, Argument::Byte(byte)) if opcode.shows_v1(byte.into()));
        match self.bytecode.iter().any(shows_v1) {
            true => Evidence::Code,
            false => Evidence::Mark,
        }
    }

    /// The header's count of bytecode functions, which `asm` code knows as `_DEFCNT`.
    fn function_count(&self) -> usize {
        self.defs.len() + usize::from(self.program.main.is_some())
    }

    /// The symbols that `asm` code may use without defining them.
    fn predefined(&self) -> [(&'static str, i64); 2] {
        [
            ("_DEFCNT", self.function_count() as i64),
            (Dialect::SYMBOL, self.program.dialect.number().into()),
        ]
    }

    fn globals(&mut self) {
        let program = self.program;
        let mut addresses = program.data_addresses.iter().peekable();
        for (index, global) in program.globals.iter().enumerate() {
            self.data
                .push(Item::Define(Mark::Symbol(Symbol::Global(index))));
            let (mut at, end) = (usize::from(global.offset), global.offset + global.size);
            while let Some(&(offset, address)) = addresses.next_if(|(offset, _)| *offset < end) {
                let reference = self.reference(address);
                self.data.extend([
                    Item::Bytes(&program.data[at..offset.into()]),
                    Item::Address(reference),
                ]);
                at = usize::from(offset) + 2;
            }
            self.data.push(Item::Bytes(&program.data[at..end.into()]));
        }
    }

    fn native(&mut self, mark: Mark, function: &'a Function, code: &'a NativeCode) {
        self.machine_code(mark, code);
        self.data.push(Item::End(mark, function, Some(code)));
    }

    fn machine_code(&mut self, mark: Mark, code: &'a NativeCode) {
        let mut inserts: Vec<_> = code
            .lines
            .iter()
            .map(|&(offset, span)| (offset, Item::Line(span)))
            .collect();
        for &(offset, target) in &code.fixups {
            let reference = match target {
                NativeTarget::Address(address) => self.reference(address),
                NativeTarget::Own(offset) => Reference::Own(mark, offset as i16),
                NativeTarget::Library(library, offset) => {
                    Reference::Own(Mark::Library(library), offset as i16)
                }
            };
            inserts.push((offset, Item::Address(reference)));
        }
        inserts.sort_by_key(|&(offset, _)| offset);

        self.data.push(Item::Define(mark));
        let mut at = 0;
        for (offset, item) in inserts {
            self.data
                .extend([Item::Bytes(&code.bytes[at..offset]), item]);
            at = offset
                + if matches!(item, Item::Address(_)) {
                    2
                } else {
                    0
                };
        }
        self.data.push(Item::Bytes(&code.bytes[at..]));
    }

    fn reference(&mut self, Address { symbol, offset }: Address) -> Reference {
        if let Symbol::Asm(index) = symbol {
            self.asm_reach[index] = self.asm_reach[index].max(offset);
        }
        let Symbol::Import(import) = symbol else {
            return Reference::Own(Mark::Symbol(symbol), offset);
        };
        let known = self.imports.iter().position(|&used| used == import);
        let index = known.unwrap_or(self.imports.len());
        // One past the limit is enough to refuse the module.
        if known.is_none() && index <= limits::IMPORTS {
            self.imports.push(import);
        }
        Reference::Import(index as u8, offset)
    }

    fn branch_mark(&self, label: Label) -> Mark {
        Mark::Branch(self.labels + label.0)
    }
}

/// An instruction's first byte.
fn opcode_byte(dialect: Dialect, opcode: Opcode, argument: Argument) -> u8 {
    let byte = dialect
        .byte(opcode)
        .expect("the back end keeps to the dialect's opcodes");
    match argument {
        Argument::Small(value) => byte + 2 * value,
        _ => byte,
    }
}
