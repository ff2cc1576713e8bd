//! Module (REL) files: [`Module::parse`] reads and validates one, [`Module::to_bytes`] writes one.
//!
//! Every address here is a *module address*, by which the file's third byte is at $1000.

mod listing;
mod native;
mod read;
#[cfg(test)]
mod tests;
mod validate;

pub use self::listing::Listing;
use super::opcode::{DecodeError, Instruction};

/// The module address of the magic number.
pub const BASE: u16 = 0x1000;
/// The first word of every PLASMA module.
pub const MAGIC: u16 = 0x6502;
/// The header's size from the magic number to the dependency list.
pub const HEADER_SIZE: usize = 10;
/// Loaders look for the end of the dependency list in this many bytes of the file.
pub const DEPENDENCY_WINDOW: usize = 128;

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

/// A relocatable module.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Module {
    pub format: Format,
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
    #[error("not a PLASMA module, or damaged: {0}")]
    Malformed(String),
    #[error("a PLASMA 2.x module, or damaged: {cause} (at ${address:04X})")]
    Bytecode { address: u16, cause: String },
}

/// The address of the first data byte of a module with these dependencies.
pub fn data_start(dependencies: &[String]) -> u16 {
    let list: usize = dependencies.iter().map(String::len).sum();
    BASE.wrapping_add((HEADER_SIZE + list + 1) as u16)
}

/// A name as the dictionaries hold it: bit 7 is set on every character but the last.
pub fn dci(name: &str) -> impl Iterator<Item = u8> + '_ {
    let last = name.len().wrapping_sub(1);
    name.bytes()
        .enumerate()
        .map(move |(i, c)| if i == last { c } else { c | 0x80 })
}

impl Module {
    /// Reads a module file, refusing one that is damaged or holds PLASMA 2.x bytecode.
    pub fn parse(file: &[u8]) -> Result<Self, ModuleError> {
        let module = Self::parse_container(file)?;
        validate::bytecode(&module)?;
        Ok(module)
    }

    /// Reads the header and dictionaries without looking at the bytecode.
    pub fn parse_container(file: &[u8]) -> Result<Self, ModuleError> {
        read::module(file)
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

    /// The bytecode in order, ending at the first bytes that are no instruction.
    pub fn instructions(
        &self,
    ) -> impl Iterator<Item = Result<Instruction<'_>, (u16, DecodeError)>> {
        let (start, mut offset) = (self.bytecode_start(), 0);
        std::iter::from_fn(move || {
            let code = self
                .bytecode
                .get(offset..)
                .filter(|code| !code.is_empty())?;
            let address = start.wrapping_add(offset as u16);
            let decoded = Instruction::decode(code, address);
            offset += decoded.map_or(code.len(), |instruction| instruction.size());
            Some(decoded.map_err(|error| (address, error)))
        })
    }

    /// The module as a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = self.end().wrapping_sub(BASE).to_le_bytes().to_vec();
        if self.format == Format::Plasma {
            let count = self.defs.len() as u16 + u16::from(self.init.is_some());
            let header = [
                MAGIC,
                self.sysflags,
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
