//! `plasm`: the compiler as a filter that writes assembler source, with upstream's flags.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use clap::{CommandFactory, Parser};

use crate::bytecode::opcode::Dialect;
use crate::compiler::{self, Options, Product, Syntax};
use crate::host::sources::{read_source, user_files};
use crate::host::write::Output;
use crate::media::FileKind;
use crate::source::{File, FileProvider, MAX_SOURCE_BYTES, Versioned, decode};

const ZERO_PAGE_HEADER: &str = "vmsrc/plvmzp.inc";

/// What upstream's 2.x makefile calls the compiler.
const UPSTREAM_V2_NAME: &str = "xplasm";

const EXAMPLE: &str = "\
Example:
  plasm -AM < hello.pla > hello.a
  acme --setpc 4094 -o HELLO#FE1000 hello.a
  plvm HELLO

`plasmabox build hello.pla` does the first two in one step.";

/// Compiles PLASMA to assembler source on standard output; with --plasma 2, from FILE.pla to FILE.a
#[derive(Parser)]
#[command(name = "plasm", version, after_help = EXAMPLE, args_override_self = true)]
pub(super) struct Args {
    /// The source [default: standard input]
    file: Option<PathBuf>,
    /// Write for ACME, not ca65
    #[arg(short = 'A')]
    acme: bool,
    /// Make a module, not a stand-alone program
    #[arg(short = 'M')]
    module: bool,
    /// Optimise
    #[arg(short = 'O')]
    optimise: bool,
    /// Accepted for upstream's makefiles; the optimiser needs no restraint
    #[arg(short = 'N')]
    no_combine: bool,
    /// Write to standard output, even with --plasma 2
    #[arg(short = 'S')]
    standard_output: bool,
    /// Print warnings
    #[arg(short = 'W')]
    warnings: bool,
    #[command(flatten)]
    native: super::native::NativeArgs,
    #[command(flatten)]
    plasma: super::dialect::DialectArgs,
    /// Look here too for included files
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
}

/// Runs `plasm` with the process's arguments.
pub fn main() -> ExitCode {
    let mut args = Args::parse();
    let program = std::env::args_os()
        .next()
        .map(PathBuf::from)
        .unwrap_or_default();
    if program
        .file_stem()
        .is_some_and(|name| name == UPSTREAM_V2_NAME)
    {
        args.plasma.dialect.get_or_insert(Dialect::V2);
    }
    super::report(run(args))
}

fn run(args: Args) -> anyhow::Result<ExitCode> {
    // Upstream's 2.x command line, which only the option selects: no source changes where output goes.
    let is_v2_call = args.plasma.dialect == Some(Dialect::V2);
    let source = match &args.file {
        Some(path) => read_source(path)?,
        None if is_v2_call && io::stdin().is_terminal() => return usage(),
        None => standard_input().context("cannot read standard input")?,
    };
    if is_v2_call && args.file.is_none() && source.bytes.is_empty() {
        return usage();
    }
    let files = user_files(&args.include);
    let translated = compiler::translate(
        &source.name,
        &source.bytes,
        &files,
        &Options {
            optimise: args.optimise,
            native: args.native.choice(),
            dialect: args.plasma.dialect,
            dump: None,
        },
        if args.acme {
            Syntax::Acme
        } else {
            Syntax::Ca65
        },
        if args.module {
            Product::Module
        } else {
            Product::StandAlone
        },
    )?;
    if args.warnings && !translated.warnings.is_empty() {
        eprintln!("{}", translated.warnings);
    }
    let files = Versioned {
        files,
        folder: translated.dialect.folder(),
    };
    let text = with_zero_page_header(&translated.text, &files)?;
    match args.file.filter(|_| is_v2_call && !args.standard_output) {
        Some(source) => {
            _ = Output::new(source.with_extension("a"), FileKind::Source).write(text.as_bytes())?
        }
        None => io::stdout().write_all(text.as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}

fn usage() -> anyhow::Result<ExitCode> {
    Args::command().print_help()?;
    Ok(ExitCode::SUCCESS)
}

/// `text` with the built-in header written out, since another assembler has no copy of it.
fn with_zero_page_header(text: &str, files: &dyn FileProvider) -> anyhow::Result<String> {
    if Path::new(ZERO_PAGE_HEADER).exists() {
        return Ok(text.into());
    }
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if includes_zero_page_header(line) {
            let header = files.read(ZERO_PAGE_HEADER)?;
            let header = decode(&header.bytes).with_context(|| header.name.clone())?;
            out.extend([";", line, &header, "\n"]);
        } else {
            out.push_str(line);
        }
    }
    Ok(out)
}

fn includes_zero_page_header(line: &str) -> bool {
    let mut parts = line.splitn(3, '"').map(str::trim);
    let (Some(directive), Some(path), Some(rest)) = (parts.next(), parts.next(), parts.next())
    else {
        return false;
    };
    ["!source", "!src"]
        .iter()
        .any(|name| name.eq_ignore_ascii_case(directive))
        && path.eq_ignore_ascii_case(ZERO_PAGE_HEADER)
        && (rest.is_empty() || rest.starts_with(';'))
}

fn standard_input() -> io::Result<File> {
    if io::stdin().is_terminal() {
        eprintln!("Reading the source from the keyboard; `plasm --help` shows the usual way.");
    }
    // One byte past the limit is enough to have it refused.
    let mut bytes = Vec::new();
    io::stdin()
        .take(MAX_SOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(File {
        name: "<stdin>".into(),
        bytes: bytes.into(),
        host_path: None,
    })
}
