//! The ACME-compatible assembler.
//!
//! Each file is parsed once into [`syntax`] trees with interned names. The trees are then run in
//! passes until every value is known. As in ACME, the first pass fixes the size of every
//! instruction, so later passes only fill in operands.

mod disassemble;
mod isa;
mod output;
mod parse;
mod pass;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

pub use disassemble::disassemble;
pub use isa::{Cpu, Mnemonic, Mode, decode};

use std::collections::BTreeMap;

use crate::source::{Diagnostics, FileProvider, Sources, Span};

/// What a command line can set.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The address to start at, for a source without `* =`.
    pub setpc: Option<u16>,
    /// Global symbols defined before the first line.
    pub defines: Vec<(String, i64)>,
}

/// An assembled program.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// The address of the first byte.
    pub origin: u16,
    pub bytes: Vec<u8>,
    /// The global symbols that have integer values.
    pub symbols: BTreeMap<String, i64>,
    pub warnings: Diagnostics,
}

impl Assembly {
    /// The value of a global symbol, if it is an address.
    pub fn address(&self, name: &str) -> Option<u16> {
        u16::try_from(*self.symbols.get(name)?).ok()
    }
}

/// Assembles the file called `name`, whose contents as saved are `bytes`.
pub fn assemble(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    options: &Options,
) -> Result<Assembly, Diagnostics> {
    let mut sources = Sources::new();
    let id = sources.add(name, bytes)?;
    let whole = Span::new(id, 0..sources.text(id).len());
    assemble_parts(sources, &[whole], files, options)
}

/// Assembles runs of whole lines from several files as if they were one file.
///
/// The compiler mixes generated text with a program's `asm` blocks in this way, so that messages
/// point into the program.
pub fn assemble_parts(
    sources: Sources,
    parts: &[Span],
    files: &dyn FileProvider,
    options: &Options,
) -> Result<Assembly, Diagnostics> {
    pass::Assembler::new(sources, files).assemble(parts, options)
}
