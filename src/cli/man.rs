//! `plasmabox man`: manual pages, made from the same definitions as `--help`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Command;

use crate::host::write::{self, Output};
use crate::media::FileKind;

#[derive(clap::Args)]
pub struct Args {
    /// Where to write them, such as ~/.local/share/man/man1
    folder: PathBuf,
}

pub fn run(args: Args, programs: [Command; 3]) -> Result<ExitCode> {
    write::create_folders(&args.folder)
        .with_context(|| format!("cannot make {}", args.folder.display()))?;
    for program in programs {
        let mut program = program.disable_help_subcommand(true);
        // Gives each subcommand its full name.
        program.build();
        write_pages(&program, &args.folder)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn write_pages(command: &Command, folder: &Path) -> Result<()> {
    let source = concat!("Plasmabox ", env!("CARGO_PKG_VERSION"));
    let page = clap_mangen::Man::new(command.clone()).source(source);
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    let path = folder.join(page.get_filename());
    let kind = FileKind::of(&path, &roff);
    Output::new(path, kind).write(&roff)?;
    let mut shown = command.get_subcommands().filter(|sub| !sub.is_hide_set());
    shown.try_for_each(|sub| write_pages(sub, folder))
}
