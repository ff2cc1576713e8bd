//! `plasmabox rom`: our ROM images as files.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::host::write::{self, Output};
use crate::machine::Model;
use crate::media::FileKind;
use crate::system;

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_parser = super::machine::model_parser())]
    machine: Model,
    /// The folder to write them in
    #[arg(short, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// Replace files that are not ROM images
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    write::create_folders(&args.output)
        .with_context(|| format!("cannot create {}", args.output.display()))?;
    for rom in system::firmware(args.machine) {
        let path = args.output.join(rom.file_name());
        let image = rom.image()?;
        let output = Output::new(&path, FileKind::of(&path, &image)).force(args.force);
        // The file there may be a dump of a genuine ROM.
        super::write_keeping_old(output, &image)?;
        println!("{}", path.display());
    }
    Ok(ExitCode::SUCCESS)
}
