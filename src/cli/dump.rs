//! `plasmabox dump`: what is in a module.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::bytecode::module::{Listing, Module, ModuleError};
use crate::host::sources::{HostFolders, read_source};
use crate::source::{FileProvider, is_plasma_source};

#[derive(clap::Args)]
pub struct Args {
    /// The module; its #FE1000 may be left out
    module: PathBuf,
    /// Show all the data as 6502 code, for routines that nothing in the module refers to
    #[arg(long)]
    code: bool,
    #[command(flatten)]
    plasma: super::dialect::DialectArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let file = read_source(&args.module).or_else(|error| {
        HostFolders::new([""])
            .read(&args.module.to_string_lossy())
            .or(Err(error))
    })?;
    let module = Module::parse_preferring(&file.bytes, args.plasma.dialect.unwrap_or_default())
        .with_context(|| match is_plasma_source(&file.name) {
            true => format!("{} needs `plasmabox build` first", file.name),
            false => file.name.clone(),
        })?;
    if args.plasma.dialect == Some(module.dialect.other()) {
        return Err(ModuleError::Dialect {
            found: module.dialect,
        })
        .context(file.name);
    }
    let listing = Listing::new(&module);
    let listing = if args.code {
        listing.with_data_as_code()
    } else {
        listing
    };
    io::stdout()
        .write_all(format!("{}: {} bytes\n{listing}", file.name, file.bytes.len()).as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
