//! `plasmabox ship`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::dialect::DialectArgs;
use super::disk::{Size, write_image};
use super::native::NativeArgs;
use super::volume::data_file;
use crate::compiler::{self, Native};
use crate::host::{self, load_image};
use crate::machine::Model;
use crate::media::prodos::{Attributes, FileType, Volume};
use crate::media::{FileKind, FileSystem};
use crate::source::is_plasma_source;
use crate::system::ship::{AUTORUN, Shipment, ShippedFile};
use crate::system::{self, Family, Program, System};
use crate::video::dither::{PictureMode, screen_memory};

const HIRES_PAGE: u16 = 0x2000;

#[derive(clap::Args)]
pub struct Args {
    /// The source or module to boot into
    #[arg(value_name = "PROGRAM")]
    program: PathBuf,
    /// Data files, PNG pictures, and any modules that it runs with modexec
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The image; .po, .hdv, .2mg, .do, .dsk, .nib or .woz picks the container
    #[arg(short, value_name = "IMAGE")]
    output: PathBuf,
    /// The model that will boot it
    #[arg(long, value_name = "NAME", default_value = "apple2ee", value_parser = super::machine::model_parser())]
    machine: Model,
    /// 140k, 800k, 32m or any size between [default: what is usual for the container]
    #[arg(long)]
    size: Option<Size>,
    /// What a PNG becomes [default: double if it is 560 or 140 by 192, or else hires]
    #[arg(long, value_name = "MODE")]
    pictures: Option<Pictures>,
    #[command(flatten)]
    native: NativeArgs,
    #[command(flatten)]
    plasma: DialectArgs,
    /// Replace an image that holds other files
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Pictures {
    Hires,
    Double,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut options = compiler::Options {
        native: args.native.choice(),
        dialect: args.plasma.dialect,
        ..compiler::Options::default()
    };
    let program = load(&args.program, &options)?;
    options.dialect = Some(program.dialect);
    if let Native::Only(_) = options.native {
        options.native = Native::None;
    }
    let (mut helpers, mut data) = (Vec::new(), Vec::new());
    for path in &args.files {
        let named = || format!("cannot ship {}", path.display());
        match host::kind_of(path).with_context(named)? {
            FileKind::Picture => data.push(picture(path, &args).with_context(named)?),
            kind if kind == FileKind::Module || is_plasma_source(&path.to_string_lossy()) => {
                helpers.push(load(path, &options)?);
            }
            _ => data.push(data_file(path).with_context(named)?),
        }
    }
    let system = System {
        family: system::family(args.machine),
        dialect: program.dialect,
    };
    let blocks = args.size.unwrap_or(Size::usual_for(&args.output)).blocks();
    let shipment = Shipment {
        program: &program,
        helpers: &helpers,
        data,
    };
    let volume = shipment.volume(system, blocks)?;
    write_image(&args.output, volume.blocks().clone(), || {
        args.force || is_earlier_version(&args.output, &volume)
    })?;
    Ok(ExitCode::SUCCESS)
}

fn load(path: &Path, options: &compiler::Options) -> Result<Program> {
    let program = host::load_program(path, options, &mut Vec::new())?;
    program
        .warnings()
        .for_each(|warning| eprintln!("{warning}"));
    Ok(program)
}

fn picture(path: &Path, args: &Args) -> Result<ShippedFile> {
    ensure!(
        system::family(args.machine) == Family::Apple2,
        "only an Apple II has hi-res pictures"
    );
    let wanted = args.pictures.map(|pictures| match pictures {
        Pictures::Hires => PictureMode::HiRes,
        Pictures::Double => PictureMode::DoubleHiRes,
    });
    let wanted = wanted.or((!args.machine.is_iie()).then_some(PictureMode::HiRes));
    let (mode, bytes) = screen_memory(&data_file(path)?.bytes, wanted)?;
    ensure!(
        mode == PictureMode::HiRes || args.machine.is_iie(),
        "double hi-res needs a IIe"
    );
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(ShippedFile {
        path: super::volume::name_on_prodos(&stem, &stem),
        attributes: Attributes::new(FileType::BINARY, HIRES_PAGE),
        bytes,
    })
}

/// Whether the image is empty, or was shipped from the same program and has no data that `new` lacks.
fn is_earlier_version(path: &Path, new: &Volume) -> bool {
    let Ok(FileSystem::Prodos(old)) = load_image(path).and_then(|image| image.file_system()) else {
        return path.metadata().is_ok_and(|about| about.len() == 0);
    };
    let is_ours = |kind| [FileType::RELOCATABLE, FileType::DIRECTORY].contains(&kind);
    old.name() == new.name()
        && old.find(AUTORUN).is_ok()
        && old.list().is_ok_and(|files| {
            files
                .iter()
                .all(|file| is_ours(file.attributes.file_type) || new.find(&file.path).is_ok())
        })
}
