//! `plvm`: the portable VM.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use clap::Parser;

use super::Failure;
use super::dialect::DialectArgs;
use crate::bytecode::module::Module;
use crate::bytecode::opcode::Dialect;
use crate::compiler;
use crate::host::plvm::{HostFileSystem, StandardStreams};
use crate::host::sources::{HostFolders, read_source, user_files};
use crate::plvm;
use crate::plvm::io::{Found, Io, Library, ModuleFile};
use crate::source::{is_plasma_source, without_file_type};
use crate::system;

/// Runs a PLASMA module or source on this computer, without an emulated Apple
#[derive(Parser)]
#[command(name = "plvm", version)]
pub(super) struct Args {
    /// Leave out the `Load module` lines
    #[arg(short, long)]
    quiet: bool,
    /// Print each bytecode instruction, and the stack, on standard error
    #[arg(short = 's', long)]
    trace: bool,
    /// Look here too for modules and included files
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    #[command(flatten)]
    plasma: DialectArgs,
    /// Call this exported function after the main routine
    #[arg(long, value_name = "FUNCTION")]
    call: Option<String>,
    /// A module (HELLO finds HELLO#FE1000) or a .pla source, then the program's own arguments
    #[arg(required = true, trailing_var_arg = true, value_names = ["PROGRAM", "ARGS"], num_args = 1..)]
    command_line: Vec<String>,
}

/// Runs `plvm` with the process's arguments.
pub fn main() -> ExitCode {
    super::report(run(Args::parse()))
}

fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    let program = args.command_line.remove(0);
    let path = locate(
        &HostFolders::new([PathBuf::new()].iter().chain(&args.include)),
        &program,
        Kind::Module,
    )
    .with_context(|| format!("cannot find the module or source `{program}`"))?;
    let file_name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_uppercase();
    let name = without_file_type(&file_name)
        .trim_end_matches(".PLA")
        .replace(' ', ".");

    let beside = path.parent().unwrap_or(Path::new("")).to_owned();
    let stated = match args.plasma.dialect {
        None => shown_dialect(&path, &args.include)?,
        given => given,
    };
    let mut modules = HostModules {
        dialect: stated,
        folders: HostFolders::new([beside, PathBuf::new()].iter().chain(&args.include)),
        include: &args.include,
        preferred: Kind::of(&path),
        program: Some(path),
    };
    let options = plvm::Options {
        dialect: stated.unwrap_or_default(),
        arguments: args.command_line,
        quiet: args.quiet,
        trace: args.trace,
        call: args.call,
    };
    let io = Io {
        library: &mut modules,
        terminal: &mut StandardStreams::new(),
        files: &mut HostFileSystem,
    };
    match plvm::run(&name, io, &options) {
        Ok(0..) => Ok(ExitCode::SUCCESS),
        Ok(result) => anyhow::bail!("{name} returned {result}"),
        Err(plvm::Error::Console(cause)) => Err(cause).context("cannot use the console"),
        Err(crash @ plvm::Error::Crash { .. }) => {
            eprintln!("error: {crash}");
            Ok(Failure::Guest.into())
        }
        Err(error) => Err(error.into()),
    }
}

fn shown_dialect(path: &Path, include: &[PathBuf]) -> anyhow::Result<Option<Dialect>> {
    let file = read_source(path)?;
    Ok(match Kind::of(path) {
        Kind::Module => Module::detect(&file.bytes),
        Kind::Source => compiler::dialect_of(&file.name, &file.bytes, &user_files(include)),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Module,
    Source,
}

impl Kind {
    fn of(path: &Path) -> Self {
        if is_plasma_source(&path.to_string_lossy()) {
            Self::Source
        } else {
            Self::Module
        }
    }
}

fn locate(folders: &HostFolders, name: &str, preferred: Kind) -> Option<PathBuf> {
    // The typed name comes before the bare one, which may well be a host program.
    let mut candidates = [format!("{name}#FE1000"), name.into(), format!("{name}.pla")];
    if preferred == Kind::Source {
        candidates.rotate_right(1);
    }
    candidates
        .iter()
        .find_map(|candidate| folders.locate(candidate))
}

/// Modules in host folders, read or compiled as the VM asks for them.
struct HostModules<'a> {
    /// The program's, if that was stated or shown.
    dialect: Option<Dialect>,
    /// The first module asked for.
    program: Option<PathBuf>,
    folders: HostFolders,
    include: &'a [PathBuf],
    /// Where both exist, imports are of the same kind as the program.
    preferred: Kind,
}

impl Library for HostModules<'_> {
    fn find_system(&mut self, name: &str) -> Found {
        Ok(
            system::system_module(name, self.dialect.unwrap_or_default())?.map(|bytes| {
                ModuleFile {
                    bytes,
                    functions: Vec::new(),
                }
            }),
        )
    }

    fn find(&mut self, name: &str) -> Found {
        let Some(path) = self
            .program
            .take()
            .or_else(|| locate(&self.folders, name, self.preferred))
        else {
            return Ok(None);
        };
        let file = read_source(&path)?;
        if Kind::of(&path) == Kind::Module {
            return Ok(Some(ModuleFile {
                bytes: file.bytes.into(),
                functions: Vec::new(),
            }));
        }
        let compiled = compiler::compile(
            &file.name,
            &file.bytes,
            &user_files(self.include),
            &compiler::Options {
                dialect: self.dialect,
                ..compiler::Options::default()
            },
        )?;
        if !compiled.warnings.is_empty() {
            eprintln!("{}", compiled.warnings);
        }
        let functions = compiled
            .debug
            .functions
            .into_iter()
            .map(|function| (function.code.start, function.name));
        Ok(Some(ModuleFile {
            bytes: compiled.bytes,
            functions: functions.chain(compiled.debug.assembly).collect(),
        }))
    }
}
