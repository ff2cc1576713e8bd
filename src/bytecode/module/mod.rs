//! Module (REL) files: [`Module::parse`] reads and validates one, [`Module::to_bytes`] writes one.
//!
//! Every address here is a *module address*, by which the file's third byte is at $1000.

mod detect;
mod listing;
mod native;
mod read;
#[cfg(test)]
mod tests;
mod validate;

use std::collections::BTreeSet;

pub use self::detect::stack_layout;
pub use self::listing::Listing;
use super::opcode::{CaseTable, DecodeError, Dialect, Instruction, Opcode};
use super::zero_page::Stack;

use std::path::Path;

use crate::media::FileKind;

/// The module address of the magic number.
pub const BASE: u16 = 0x1000;
/// The first word of every PLASMA module.
pub const MAGIC: u16 = 0x6502;
/// The header's size from the magic number to the dependency list.
pub const HEADER_SIZE: usize = 10;
/// Loaders look for the end of the dependency list in this many bytes of the file.
pub const DEPENDENCY_WINDOW: usize = 128;

/// The bits of the sysflags that hold a dialect's mark.
pub const MARKS: u16 = Dialect::V1.mark() | Dialect::V2.mark();

/// The first byte of each kind of dictionary entry.
pub mod tag {
    pub const DEF: u8 = 0x02;
    pub const INTERNAL: u8 = 0x81;
    pub const EXTERNAL: u8 = 0x91;
    pub const IMPORT: u8 = 0x10;
    pub const EXPORT: u8 = 0x08;
}

/// Whether a file has PLASMA's header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Plasma,
    /// A plain EDASM file: native code and its dictionaries, nothing more.
    Edasm,
}

/// What shows a module's dialect. The file has no field for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Evidence {
    /// Nothing: it makes sense in both, and is read as the caller chose.
    #[default]
    None,
    Code,
    /// [`Dialect::mark`].
    Mark,
}

impl Evidence {
    /// What it adds to the sysflags.
    pub fn flags(self, dialect: Dialect) -> u16 {
        if self == Self::Mark {
            dialect.mark()
        } else {
            0
        }
    }
}

/// What lies in the bytecode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code<'a> {
    Instruction(Instruction<'a>),
    Cases(CaseTable<'a>),
}

/// A relocatable module.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Module {
    pub format: Format,
    pub dialect: Dialect,
    /// How the dialect is known.
    pub evidence: Evidence,
    /// Without the dialect's mark.
    pub sysflags: u16,
    /// The modules to load first, in order.
    pub dependencies: Vec<String>,
    /// Data and native code, from [`Module::data_start`].
    pub data: Vec<u8>,
    /// The functions and then the main routine, from [`Module::bytecode_start`].
    pub bytecode: Vec<u8>,
    /// The address of the main routine.
    pub init: Option<u16>,
    /// The address of each bytecode function.
    pub defs: Vec<u16>,
    pub fixups: Vec<Fixup>,
    pub imports: Vec<Import>,
    pub exports: Vec<Export>,
}

/// A word that the loader must adjust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixup {
    /// The address of the word.
    pub site: u16,
    pub kind: FixupKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixupKind {
    /// The word is an address in this module: of data, or exactly of a function.
    Internal,
    /// The value of the import with this index is added to the word.
    External(u8),
}

/// A name that another module must supply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub name: String,
    pub index: u8,
}

/// A name offered to other modules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    pub name: String,
    pub address: u16,
}

/// Why a file cannot be loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ModuleError {
    #[error("not a PLASMA module: it is {0}{hint}", hint = hint(*.0))]
    OtherKind(FileKind),
    #[error("not a PLASMA module, or damaged: {0}")]
    Malformed(String),
    #[error("its bytecode is damaged: {cause} (at ${address:04X})")]
    Bytecode { address: u16, cause: String },
    #[error(
        "a PLASMA {found} module, not {}: use `--plasma {}`, or compile it again from its source",
        found.other(),
        found.number()
    )]
    Dialect { found: Dialect },
    #[error(
        "its 6502 code was built for the evaluation stack of PLASMA {}, which lies elsewhere in {dialect}: \
         compile it again from its source with `--plasma {}`",
        if *dialect == Dialect::V1 { "2.20" } else { "2.11 and earlier" },
        dialect.number()
    )]
    StackLayout { dialect: Dialect },
}

/// What the user may have meant to do with a file.
fn hint(kind: FileKind) -> &'static str {
    match kind {
        FileKind::Text => "; the name of a source ends in .pla",
        FileKind::Snapshot => "; --load-state starts from one",
        _ => "",
    }
}

/// The address of the first data byte of a module with these dependencies.
pub fn data_start(dependencies: &[String]) -> u16 {
    let list: usize = dependencies.iter().map(String::len).sum();
    BASE.wrapping_add((HEADER_SIZE + list + 1) as u16)
}

/// Why a module of this name cannot be on a disk, if it cannot.
pub fn unfit_module_name(name: &str) -> Option<&'static str> {
    const MAX_LENGTH: usize = 15;
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '.';
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_allowed) {
        Some("a ProDOS file name is a letter, and then letters, digits and periods")
    } else {
        (name.len() > MAX_LENGTH).then_some("a ProDOS file name has at most 15 characters")
    }
}

/// A name as the dictionaries hold it: bit 7 is set on every character but the last.
pub fn dci(name: &str) -> impl Iterator<Item = u8> + '_ {
    let last = name.len().wrapping_sub(1);
    name.bytes()
        .enumerate()
        .map(move |(i, c)| if i == last { c } else { c | 0x80 })
}

impl Module {
    /// Reads a module file of either dialect, refusing one that is damaged. One that makes sense in
    /// both is taken for 1.x.
    pub fn parse(file: &[u8]) -> Result<Self, ModuleError> {
        Self::parse_preferring(file, Dialect::V1)
    }

    /// Like [`Module::parse`], with the dialect to assume if the file does not show one.
    pub fn parse_preferring(file: &[u8], dialect: Dialect) -> Result<Self, ModuleError> {
        detect::dialect(Self::parse_container(file)?, dialect)
    }

    /// Reads a module file that is to run on a system of this dialect, refusing one that cannot.
    pub fn parse_for(file: &[u8], dialect: Dialect) -> Result<Self, ModuleError> {
        let module = Self::parse_preferring(file, dialect)?;
        if module.dialect != dialect {
            return Err(ModuleError::Dialect {
                found: module.dialect,
            });
        }
        match module.stack_layout() {
            Some(stack) if stack != dialect.stack() => Err(ModuleError::StackLayout { dialect }),
            _ => Ok(module),
        }
    }

    /// The dialect that a module file shows, if it is sound and shows one.
    pub fn detect(file: &[u8]) -> Option<Dialect> {
        let module = Self::parse(file).ok()?;
        (module.evidence != Evidence::None).then_some(module.dialect)
    }

    /// The evaluation stack that its 6502 code seems to use, where that is in doubt. It is not in a
    /// module that is known to be 1.x, nor in one that our compilers have marked.
    pub fn stack_layout(&self) -> Option<Stack> {
        match (self.evidence, self.dialect) {
            (Evidence::Mark, _) | (Evidence::Code, Dialect::V1) => None,
            _ => stack_layout(&self.data),
        }
    }

    /// Reads the header and dictionaries without looking at the bytecode.
    pub fn parse_container(file: &[u8]) -> Result<Self, ModuleError> {
        // A file without our header may yet be EDASM's, so it is tried before it is named.
        read::module(file).map_err(|error| match FileKind::of(Path::new(""), file) {
            FileKind::Module => error,
            kind => ModuleError::OtherKind(kind),
        })
    }

    /// The address of the first data byte, which is also the value of the module's name.
    pub fn data_start(&self) -> u16 {
        match self.format {
            Format::Plasma => data_start(&self.dependencies),
            Format::Edasm => BASE,
        }
    }

    pub fn bytecode_start(&self) -> u16 {
        self.data_start().wrapping_add(self.data.len() as u16)
    }

    /// The address just past the bytecode.
    pub fn end(&self) -> u16 {
        self.bytecode_start()
            .wrapping_add(self.bytecode.len() as u16)
    }

    /// The name of the import that fixups know by `index`.
    pub fn import(&self, index: u8) -> Option<&str> {
        self.imports
            .iter()
            .find(|import| import.index == index)
            .map(|import| import.name.as_str())
    }

    /// The word at `address`, before fixups.
    pub fn word_at(&self, address: u16) -> Option<u16> {
        let bytes = match address.checked_sub(self.bytecode_start()) {
            Some(offset) => self.bytecode.get(offset.into()..)?,
            None => self
                .data
                .get(address.checked_sub(self.data_start())?.into()..)?,
        };
        bytes.first_chunk().copied().map(u16::from_le_bytes)
    }

    /// The bytecode in order, ending at the first bytes that make no sense.
    pub fn code(&self) -> impl Iterator<Item = Result<Code<'_>, (u16, DecodeError)>> {
        let (start, mut offset) = (self.bytecode_start(), 0);
        // Only its `SEL`, which comes first, tells a table from instructions.
        let mut tables = BTreeSet::new();
        std::iter::from_fn(move || {
            let code = self.bytecode.get(offset..)?;
            let address = start.wrapping_add(offset as u16);
            let decoded = match tables.first() {
                Some(&table) if table == address => {
                    tables.pop_first();
                    CaseTable::decode(code, address).map(Code::Cases)
                }
                Some(&table) if table < address || code.is_empty() => Err(DecodeError::CaseTable),
                _ if code.is_empty() => return None,
                _ => Instruction::decode(self.dialect, code, address).map(Code::Instruction),
            };
            offset += match decoded {
                Ok(Code::Instruction(instruction)) => {
                    if instruction.opcode == Opcode::Sel {
                        tables.extend(instruction.branch_target());
                    }
                    instruction.size()
                }
                Ok(Code::Cases(table)) => table.size(),
                Err(_) => code.len() + 1,
            };
            Some(decoded.map_err(|error| (address, error)))
        })
    }

    /// [`Module::code`] without the case tables.
    pub fn instructions(
        &self,
    ) -> impl Iterator<Item = Result<Instruction<'_>, (u16, DecodeError)>> {
        self.code().filter_map(|code| match code {
            Ok(Code::Instruction(instruction)) => Some(Ok(instruction)),
            Ok(Code::Cases(_)) => None,
            Err(error) => Some(Err(error)),
        })
    }

    /// The module as a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = self.end().wrapping_sub(BASE).to_le_bytes().to_vec();
        if self.format == Format::Plasma {
            let count = self.defs.len() as u16 + u16::from(self.init.is_some());
            let header = [
                MAGIC,
                self.sysflags | self.evidence.flags(self.dialect),
                self.bytecode_start(),
                count,
                self.init.unwrap_or(0),
            ];
            file.extend(header.into_iter().flat_map(u16::to_le_bytes));
            file.extend(self.dependencies.iter().flat_map(|name| dci(name)));
            file.push(0);
        }
        file.extend(&self.data);
        file.extend(&self.bytecode);

        for def in &self.defs {
            let [low, high] = def.to_le_bytes();
            file.extend([tag::DEF, low, high, 0]);
        }
        for fixup in &self.fixups {
            let [low, high] = fixup.site.wrapping_sub(BASE).to_le_bytes();
            file.extend(match fixup.kind {
                FixupKind::Internal => [tag::INTERNAL, low, high, 0],
                FixupKind::External(index) => [tag::EXTERNAL, low, high, index],
            });
        }
        file.push(0);

        for import in &self.imports {
            file.extend(dci(&import.name).chain([tag::IMPORT, import.index, 0]));
        }
        for export in &self.exports {
            file.extend(
                dci(&export.name)
                    .chain([tag::EXPORT])
                    .chain(export.address.to_le_bytes()),
            );
        }
        file.push(0);
        file
    }
}
