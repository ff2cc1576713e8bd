//! `plasmabox asm`: the assembler.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::asm::{self, Assembly};
use crate::host::sources::{read_source, user_files};

#[derive(clap::Args)]
pub struct Args {
    /// The source, in ACME's syntax
    file: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "OUT", alias = "outfile")]
    output: PathBuf,
    /// The address to start at: 4094, $FFE or 0xFFE
    #[arg(long, value_name = "N", value_parser = address)]
    setpc: Option<u16>,
    /// Define a global symbol
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    defines: Vec<(String, i64)>,
    /// Look here too for the files that the source names
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// What to put before the code
    #[arg(short, long, value_enum, default_value_t = Format::Plain)]
    format: Format,
    /// Write the global symbols to a file that `!source` can read
    #[arg(short = 'l', long, value_name = "FILE", alias = "symbollist")]
    symbols: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Nothing
    Plain,
    /// The load address
    Cbm,
    /// The load address and the length, as in a DOS 3.3 binary file
    Apple,
}

fn number(text: &str) -> Result<i64, String> {
    let prefixed = [("$", 16), ("0x", 16), ("%", 2), ("&", 8)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((text, 10));
    i64::from_str_radix(digits, radix).map_err(|_| format!("`{text}` is not a number"))
}

fn address(text: &str) -> Result<u16, String> {
    number(text)?
        .try_into()
        .map_err(|_| "an address runs from 0 to $FFFF".into())
}

fn definition(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.into(), number(value)?))
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let source = read_source(&args.file)?;
    for written in std::iter::once(&args.output).chain(&args.symbols) {
        let is_source = written
            .canonicalize()
            .is_ok_and(|path| path == source.identity());
        anyhow::ensure!(
            !is_source,
            "{} is the source; name another file to write",
            written.display()
        );
    }
    let options = asm::Options {
        setpc: args.setpc,
        defines: args.defines,
    };
    let assembly = asm::assemble(
        &source.name,
        &source.bytes,
        &user_files(&args.include),
        &options,
    )?;
    if !assembly.warnings.is_empty() {
        eprintln!("{}", assembly.warnings);
    }
    let write = |path: &PathBuf, bytes: &[u8]| {
        std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
    };
    if let Some(path) = &args.symbols {
        write(path, symbol_list(&assembly).as_bytes())?;
    }
    let header = match args.format {
        Format::Plain => vec![],
        Format::Cbm => vec![assembly.origin],
        Format::Apple => vec![assembly.origin, assembly.bytes.len() as u16],
    };
    let bytes: Vec<u8> = header
        .into_iter()
        .flat_map(u16::to_le_bytes)
        .chain(assembly.bytes)
        .collect();
    write(&args.output, &bytes)?;
    Ok(ExitCode::SUCCESS)
}

fn symbol_list(assembly: &Assembly) -> String {
    let line = |(name, &value): (&String, &i64)| match value {
        ..0 => format!("{name} = {value}\n"),
        _ => format!("{name} = ${value:X}\n"),
    };
    assembly.symbols.iter().map(line).collect()
}
