//! `plasmabox asm`: the assembler.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::asm::{self, Assembly};
use crate::host::sources::{read_source, user_files};
use crate::host::write::Output;
use crate::media::FileKind;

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
    /// Replace files of another kind
    #[arg(long)]
    force: bool,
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
    let list = symbol_list(&assembly);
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
    let output = |path: &Path, kind| Output::new(path, kind).force(args.force);
    let code = output(&args.output, kind_of_code(&args.output, &bytes)).of_any_apple_kind();
    let symbols = args
        .symbols
        .as_ref()
        .map(|path| output(path, FileKind::SymbolList));
    Output::check_all(symbols.iter().chain([&code]))?;
    code.write(&bytes)?;
    if let Some(symbols) = symbols {
        symbols.write(list.as_bytes())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A source can assemble to anything, but code that happens to be printable is no source.
fn kind_of_code(path: &Path, bytes: &[u8]) -> FileKind {
    match FileKind::of(path, bytes) {
        kind if kind.is_text() => FileKind::of(Path::new(""), bytes),
        FileKind::Empty => FileKind::Binary,
        kind => kind,
    }
}

fn symbol_list(assembly: &Assembly) -> String {
    let line = |(name, &value): (&String, &i64)| match value {
        ..0 => format!("{name} = {value}\n"),
        _ => format!("{name} = ${value:X}\n"),
    };
    assembly.symbols.iter().map(line).collect()
}
