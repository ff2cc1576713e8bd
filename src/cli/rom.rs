//! `plasmabox rom`: our ROM images as files.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::machine::Model;
use crate::system;

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_parser = super::machine::model_parser())]
    machine: Model,
    /// The folder to write them in
    #[arg(short, value_name = "DIR", default_value = ".")]
    output: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    fs::create_dir_all(&args.output)
        .with_context(|| format!("cannot create {}", args.output.display()))?;
    for rom in system::firmware(args.machine) {
        let path = args.output.join(rom.file_name());
        fs::write(&path, rom.image()?)
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}", path.display());
    }
    Ok(ExitCode::SUCCESS)
}
