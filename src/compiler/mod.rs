//! The PLASMA compiler: [`compile`] makes a module, [`translate`] makes assembler source.
//!
//! | Stage | Gives |
//! | --- | --- |
//! | `syntax` | tokens, with includes read in, and then the syntax tree |
//! | `check` | the resolved tree of [`ir`]; every error in the program is found by here |
//! | `optimise` | a better tree |
//! | `codegen` | each function as `object` code, for the `stack` machine or the `mos6502` |
//! | `emit` | bytes or text; only this stage knows the opcodes' numbers |
//!
//! No stage imports a later one. `ir` and `object` are the data between them.

mod check;
mod codegen;
mod emit;
pub mod ir;
mod limits;
mod object;
mod optimise;
mod report;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use self::check::Includes;
use self::codegen::mos6502;
pub use self::codegen::mos6502::Native;
use self::codegen::stack::{self, Style};
use self::emit::Layout;
pub use self::emit::text::{Product, Syntax};
use self::ir::Program;
use self::object::Body;
use self::report::Report;
use self::syntax::{lex, parse};
use crate::bytecode::debug::DebugInfo;
use crate::bytecode::module::Module;
use crate::source::{Diagnostic, Diagnostics, FileProvider, Sources};

/// How to compile.
#[derive(Clone, Debug)]
pub struct Options {
    /// Makes the code faster and smaller without changing what it does. On by default.
    pub optimise: bool,
    pub native: Native,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: true,
            native: Native::None,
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
}

/// Assembler source.
#[derive(Debug)]
pub struct Translated {
    pub text: String,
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
    let bodies = back_end(&program, options, &mut warnings)?;
    let (module, debug) =
        emit::binary::module(&Layout::new(&program, &bodies)?, warnings.sources(), files)?;
    Ok(Compiled {
        bytes: module.to_bytes(),
        module,
        warnings,
        debug,
        files: host_files,
    })
}

/// Compiles to source for an assembler, passing `asm` functions through unread.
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
    let bodies = back_end(&program, options, &mut warnings)?;
    let text = emit::text::source(
        &Layout::new(&program, &bodies)?,
        warnings.sources(),
        syntax,
        product,
    );
    Ok(Translated { text, warnings })
}

struct Checked {
    program: Program,
    warnings: Diagnostics,
    host_files: Vec<PathBuf>,
}

fn front_end(
    name: &str,
    bytes: &[u8],
    files: &dyn FileProvider,
    options: &Options,
) -> Result<Checked, Diagnostics> {
    let (mut sources, mut report) = (Sources::new(), Report::default());
    let main = sources.add(name, bytes)?;
    let tokens = lex::tokenize(main, &mut sources, files, &mut report);
    let module = parse::module(&tokens, &sources, &mut report);
    let includes = if tokens.incomplete {
        Includes::Incomplete
    } else {
        Includes::Complete
    };
    let mut program = check::program(&module, includes, &mut report);
    if report.has_errors() {
        return Err(report.finish(&sources));
    }
    if options.optimise {
        optimise::program(&mut program);
    }
    Ok(Checked {
        program,
        warnings: report.finish(&sources),
        host_files: tokens.host_files,
    })
}

fn back_end<'a>(
    program: &'a Program,
    options: &Options,
    warnings: &mut Diagnostics,
) -> Result<Vec<Body<'a>>, Diagnostic> {
    let functions = program.functions.iter().chain(&program.main);
    let bytecode = |function| match options.optimise {
        true => stack::function(function, Style::Fast),
        false => stack::function(function, Style::Literal),
    };
    let bytecode: Vec<_> = functions.map(bytecode).collect();
    // Native code takes longer to make, so a module that cannot fit is left for `emit` to refuse.
    let can_fit = bytecode.iter().map(Vec::len).sum::<usize>() <= 2 * limits::MODULE_SIZE;
    let wanted = if can_fit {
        &options.native
    } else {
        &Native::None
    };
    let native = mos6502::compile(program, wanted)?;
    warnings.extend(mos6502::refusals(program, wanted, &native));
    let body = |(steps, native): (_, Option<_>)| native.map_or(Body::Bytecode(steps), Body::Native);
    Ok(bytecode.into_iter().zip(native).map(body).collect())
}
