//! `plasmabox build`: source to module in one step.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::bytecode::module::unfit_module_name;
use crate::compiler::{self, Options};
use crate::host::sources::{read_source, user_files};
use crate::host::write::Output;
use crate::media::FileKind;
use crate::source::without_file_type;

#[derive(clap::Args)]
pub struct Args {
    /// The PLASMA source
    file: PathBuf,
    /// The file or folder to write to, or - for standard output [default: NAME#FE1000]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace OUT even if it is not a module
    #[arg(long)]
    force: bool,
    /// Look here too for included files
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Translate each statement as it stands
    #[arg(long)]
    no_optimise: bool,
    #[command(flatten)]
    native: super::native::NativeArgs,
    /// List each native function after these passes of the back end, or after all
    #[arg(long, value_name = "PASS,...", num_args = 0..=1, require_equals = true, value_delimiter = ',', requires = "native")]
    #[arg(value_parser = compiler::Dump::PASSES, hide_possible_values = true)]
    dump_passes: Option<Vec<String>>,
    #[command(flatten)]
    plasma: super::dialect::DialectArgs,
    /// Do not print warnings
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let source = read_source(&args.file)?;
    let options = Options {
        optimise: !args.no_optimise,
        native: args.native.choice(),
        dialect: args.plasma.dialect,
        dump: args.dump_passes,
    };
    let compiled = compiler::compile(
        &source.name,
        &source.bytes,
        &user_files(&args.include),
        &options,
    )?;
    eprint!("{}", compiled.dump);
    if !args.quiet && !compiled.warnings.is_empty() {
        eprintln!("{}", compiled.warnings);
    }
    let file_name = module_file_name(&args.file);
    let name = without_file_type(&file_name);
    let is_named_here = args.output.as_ref().is_none_or(|output| output.is_dir());
    if let Some(cause) = unfit_module_name(name).filter(|_| is_named_here && !args.quiet) {
        eprintln!("warning: no Apple can load `{name}`: {cause}");
    }
    let output = match args.output {
        Some(path) if path == Path::new("-") => {
            io::stdout().write_all(&compiled.bytes)?;
            return Ok(ExitCode::SUCCESS);
        }
        Some(folder) if folder.is_dir() => folder.join(file_name),
        Some(path) => path,
        None => file_name.into(),
    };
    Output::new(output, FileKind::Module)
        .force(args.force)
        .write(&compiled.bytes)?;
    Ok(ExitCode::SUCCESS)
}

/// `HELLO#FE1000` for `hello.pla` or `HELLO.PLA#040000`.
fn module_file_name(source: &Path) -> String {
    let name = source.file_name().unwrap_or_default().to_string_lossy();
    let stem = Path::new(without_file_type(&name))
        .file_stem()
        .unwrap_or_default();
    format!("{}#FE1000", stem.to_string_lossy().to_ascii_uppercase())
}
