//! The PLASMA compiler: [`compile`] makes a module, [`translate`] makes assembler source.
//!
//! | Stage | Gives |
//! | --- | --- |
//! | `syntax` | tokens, with includes read in, and then the syntax tree |
//! | `check` | the resolved tree of [`ir`]; every error in the program is found by here |
//! | `index` | for editors: the declarations and their uses, errors or not |
//! | `optimise` | a better tree |
//! | `codegen` | each function as `object` code, for the `stack` machine or, by way of `ssa`, the `mos6502` |
//! | `emit` | bytes or text; only this stage knows the opcodes' numbers |
//!
//! No stage imports a later one. `ir` and `object` are the data between them. `front_end` runs
//! the first two, in the dialect that it finds the source to be in.

mod check;
mod codegen;
mod emit;
mod front_end;
pub mod index;
pub mod ir;
pub mod limits;
mod object;
mod optimise;
mod report;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use self::check::{link_name, module_name};
use self::codegen::mos6502;
pub use self::codegen::mos6502::Native;
pub use self::codegen::ssa::dump::Dump;
use self::codegen::stack::{self, Style};
use self::emit::Layout;
use self::emit::binary::Binary;
pub use self::emit::text::{Product, Syntax};
use self::front_end::{Checked, Source};
use self::index::Index;
use self::ir::Program;
use self::object::Body;
use self::report::Report;
pub use self::syntax::parse::MISSING_DONE;
pub use self::syntax::token;
use crate::bytecode::debug::DebugInfo;
use crate::bytecode::module::Module;
use crate::bytecode::opcode::Dialect;
use crate::source::{Diagnostic, Diagnostics, FileProvider, Sources, Versioned};

/// How to compile.
#[derive(Clone, Debug)]
pub struct Options {
    /// Makes the code faster and smaller without changing what it does. On by default.
    pub optimise: bool,
    pub native: Native,
    /// The passes of the native back end after which to list each function; all of them if it is empty.
    pub dump: Option<Vec<String>>,
    /// If absent, the one that the source shows, or else 1.x.
    pub dialect: Option<Dialect>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: true,
            native: Native::None,
            dump: None,
            dialect: None,
        }
    }
}

/// A module, and what was learnt in making it.
#[derive(Debug)]
pub struct Compiled {
    /// The module file.
    pub bytes: Vec<u8>,
    pub module: Module,
    pub warnings: Diagnostics,
    pub debug: DebugInfo,
    /// The host files that were included.
    pub files: Vec<PathBuf>,
    /// What [`Options::dump`] asked for.
    pub dump: String,
}

/// Assembler source.
#[derive(Debug)]
pub struct Translated {
    pub text: String,
    pub dialect: Dialect,
    pub warnings: Diagnostics,
}

/// Compiles the source `bytes`, which messages call `name`, to a module.
pub fn compile(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    options: &Options,
) -> Result<Compiled, Diagnostics> {
    let Checked {
        program,
        mut warnings,
        host_files,
    } = front_end(name, bytes, files, options)?;
    let mut dump = Dump::new(options.dump.clone());
    let bodies = back_end(&program, options, &mut warnings, &mut dump)?;
    let files = Versioned {
        files,
        folder: program.dialect.folder(),
    };
    let Binary {
        module,
        debug,
        warning,
    } = emit::binary::module(&Layout::new(&program, &bodies)?, warnings.sources(), &files)?;
    warnings.extend(warning);
    Ok(Compiled {
        bytes: module.to_bytes(),
        module,
        warnings,
        debug,
        files: host_files,
        dump: dump.into_text(),
    })
}

/// Compiles to source for an assembler, passing `asm` functions through as they are.
pub fn translate(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    options: &Options,
    syntax: Syntax,
    product: Product,
) -> Result<Translated, Diagnostics> {
    let Checked {
        program,
        mut warnings,
        ..
    } = front_end(name, bytes, files, options)?;
    let bodies = back_end(&program, options, &mut warnings, &mut Dump::default())?;
    let layout = Layout::new(&program, &bodies)?;
    let mut evidence = layout.evidence();
    // A trial shows which stack the `asm` functions use. They may be for another assembler, so errors do not count.
    let files = Versioned {
        files,
        folder: program.dialect.folder(),
    };
    if !program.assembly.is_empty()
        && let Ok(trial) = emit::binary::module(&layout, warnings.sources(), &files)
    {
        evidence = trial.module.evidence;
        warnings.extend(trial.warning);
    }
    let text = emit::text::source(&layout, evidence, warnings.sources(), syntax, product);
    Ok(Translated {
        text,
        dialect: program.dialect,
        warnings,
    })
}

fn front_end(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    options: &Options,
) -> Result<Checked, Diagnostics> {
    let mut checked = Source { name, bytes, files }.check(options.dialect)?;
    if options.optimise {
        optimise::program(&mut checked.program);
    }
    Ok(checked)
}

/// The dialect that a source states, by a `// plasma 2` line or by the `cmdsys.plh` that it includes.
pub fn dialect_of(name: &str, bytes: &[u8], files: &dyn FileProvider) -> Option<Dialect> {
    Source { name, bytes, files }.stated_dialect()
}

/// Reads a source as far as it makes sense, for an editor.
pub fn index(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    dialect: Option<Dialect>,
) -> Result<Index, Diagnostic> {
    Source { name, bytes, files }.index(dialect)
}

/// The tokens of one text up to its `done`, in either dialect, and the errors among them.
pub fn tokens(text: &str) -> (Vec<token::Token>, Vec<Diagnostic>) {
    let (mut sources, mut report) = (Sources::new(), Report::default());
    let source = sources.add_text("", text);
    let mut tokens =
        syntax::lex::tokenize(source, Dialect::V2, &mut sources, None, &mut report).list;
    tokens.pop_if(|last| last.kind == token::Kind::EndOfFile);
    let messages = report.finish(&sources);
    (
        tokens,
        messages
            .iter()
            .filter(|one| one.is_error())
            .cloned()
            .collect(),
    )
}

fn back_end<'a>(
    program: &'a Program,
    options: &Options,
    warnings: &mut Diagnostics,
    dump: &mut Dump,
) -> Result<Vec<Body<'a>>, Diagnostic> {
    let functions = program.functions.iter().chain(&program.main);
    let bytecode = |function| match options.optimise {
        true => stack::function(function, program.dialect, Style::Fast),
        false => stack::function(function, program.dialect, Style::Literal),
    };
    let bytecode: Vec<_> = functions.map(bytecode).collect();
    // Native code takes longer to make, so a module that cannot fit is left for `emit` to refuse.
    let can_fit = bytecode.iter().map(Vec::len).sum::<usize>() <= 2 * limits::MODULE_SIZE;
    let wanted = if can_fit {
        &options.native
    } else {
        &Native::None
    };
    let native = mos6502::compile(program, wanted, options.optimise, dump)?;
    warnings.extend(mos6502::refusals(program, wanted, &native));
    let body = |(steps, native): (_, Option<_>)| native.map_or(Body::Bytecode(steps), Body::Native);
    Ok(bytecode.into_iter().zip(native).map(body).collect())
}
