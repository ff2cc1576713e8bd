//! `plasmabox disk`: its command line, and the making of images.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};

use super::Failure;
use super::volume::{self, Conversion, Form, Target, lock, named};
use crate::bytecode::opcode::Dialect;
use crate::host::load_image;
use crate::host::write::LockedFile;
use crate::machine::Model;
use crate::media::prodos::Volume;
use crate::media::{self, Blocks, FLOPPY_BLOCKS, FileSystem, Image, dos33};
use crate::system::{self, System};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Make a bootable, writable, self-contained PLASMA disk
    System {
        #[command(flatten)]
        out: Destination,
        /// The model that will boot it
        #[arg(long, value_name = "NAME", default_value = "apple2ee", value_parser = super::machine::model_parser())]
        machine: Model,
        /// The PLASMA dialect
        #[arg(long = "plasma", value_name = "1|2", default_value = "1")]
        dialect: Dialect,
        /// 140k, 800k, 32m or any size between [default: what is usual for the container]
        #[arg(long)]
        size: Option<Size>,
    },
    /// Make an empty volume
    New {
        #[command(flatten)]
        out: Destination,
        /// 140k, 800k, 32m or any size between [default: what is usual for the container]
        #[arg(long)]
        size: Option<Size>,
        /// The volume's name
        #[arg(long, value_name = "VOLUME", default_value = "BLANK")]
        name: String,
        /// Make a 140K DOS 3.3 data disk, not a ProDOS one
        #[arg(long, conflicts_with_all = ["size", "name"])]
        dos33: bool,
    },
    /// List every file of a ProDOS, DOS 3.3 or Pascal volume, or of a ShrinkIt archive
    Ls { image: PathBuf },
    /// Look for damage
    Check {
        #[command(flatten)]
        target: Target,
        /// Mend the map of free space, and the counts of files and blocks
        #[arg(long)]
        repair: bool,
    },
    /// Copy a file's exact bytes out
    Get {
        image: PathBuf,
        /// The file, from the volume's root
        path: String,
        /// Where to put it; - is standard output [default: NAME#TTAAAA]
        #[arg(short, value_name = "OUT")]
        output: Option<PathBuf>,
        #[command(flatten)]
        form: Form,
        /// Replace a file of another kind
        #[arg(long)]
        force: bool,
    },
    /// Copy files in. NAME#TTAAAA gives type and aux type; .pla, .plh and .txt become text; AppleSingle is unwrapped
    Put {
        #[command(flatten)]
        target: Target,
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The directory to put them in, made if need be
        #[arg(long, value_name = "PATH")]
        dir: Option<String>,
        #[command(flatten)]
        conversion: Conversion,
    },
    /// Delete files or empty directories
    Rm {
        #[command(flatten)]
        target: Target,
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<String>,
    },
}

/// An image to be made.
#[derive(clap::Args)]
struct Destination {
    /// The image; .po, .hdv, .2mg, .do, .dsk, .nib or .woz picks the container
    #[arg(value_name = "OUT")]
    path: PathBuf,
    /// Replace an image that holds files of yours
    #[arg(long)]
    force: bool,
}

/// The size of a volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(u32);

impl Size {
    const LARGEST: u32 = 0xFFFF;

    pub fn blocks(self) -> u32 {
        self.0
    }

    /// What an image with the extension of `path` usually holds.
    pub fn usual_for(path: &Path) -> Self {
        Self(match path.extension() {
            _ if Image::is_floppy_name(path) => FLOPPY_BLOCKS,
            Some(extension) if extension.eq_ignore_ascii_case("hdv") => Self::LARGEST,
            _ => 1600,
        })
    }
}

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_lowercase();
        let text = text.trim_end_matches('b');
        let scaled = |unit, blocks| {
            text.strip_suffix(unit)?
                .parse::<u32>()
                .ok()?
                .checked_mul(blocks)
        };
        match scaled('k', 2).or(scaled('m', 2048)) {
            Some(blocks @ FLOPPY_BLOCKS..=media::MAX_BLOCKS) => Ok(Self(blocks.min(Self::LARGEST))),
            _ => Err("give a size from 140k to 32m"),
        }
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    match args.command {
        Command::System {
            out,
            machine,
            dialect,
            size,
        } => {
            let blocks = size.unwrap_or(Size::usual_for(&out.path)).blocks();
            let family = system::family(machine);
            let volume = system::system_disk(System { family, dialect }, blocks)?;
            out.write(volume.into_blocks())?;
        }
        Command::New {
            out, dos33: true, ..
        } => out.write(dos33::Volume::format()?.blocks().clone())?,
        Command::New {
            out, size, name, ..
        } => {
            let size = size.unwrap_or(Size::usual_for(&out.path));
            let volume = Volume::format(name.trim_matches('/'), size.blocks())?;
            out.write(volume.into_blocks())?;
        }
        Command::Ls { image } => volume::list(&image)?,
        Command::Check { target, repair } => {
            if repair {
                volume::repair(&target)?;
            }
            if !volume::check(&target.image)? {
                return Ok(Failure::Error.into());
            }
        }
        Command::Get {
            image,
            path,
            output,
            form,
            force,
        } => volume::get(&image, &path, form, output, force)?,
        Command::Put {
            target,
            files,
            dir,
            conversion,
        } => volume::put(
            &target,
            &files,
            dir.as_deref().unwrap_or_default(),
            conversion,
        )?,
        Command::Rm { target, paths } => volume::remove(&target, &paths)?,
    }
    Ok(ExitCode::SUCCESS)
}

impl Destination {
    fn write(&self, blocks: Blocks) -> Result<()> {
        write_image(&self.path, blocks, || {
            self.force || can_be_made_again(&self.path)
        })
    }
}

/// Makes an image in the container that its name asks for. `may_replace` judges any old one.
pub fn write_image(path: &Path, blocks: Blocks, may_replace: impl FnOnce() -> bool) -> Result<()> {
    let write = || {
        let image = Image::create(path, blocks)?;
        if path.exists() {
            let mut old = lock(path)?;
            ensure!(
                may_replace(),
                "it holds files that would be lost; --force replaces it"
            );
            old.replace(|file| image.write_to(file))?;
        } else {
            LockedFile::create(path, |file| image.write_to(file))?;
        }
        anyhow::Ok(())
    };
    write().with_context(named(path))
}

/// Whether a file is empty, or a volume with nothing on it but what `disk system` puts there.
fn can_be_made_again(path: &Path) -> bool {
    let old = match load_image(path).and_then(|image| image.file_system()) {
        Ok(FileSystem::Prodos(old)) => old,
        Ok(FileSystem::Dos33(old)) => {
            return dos33::Volume::format().is_ok_and(|new| new.blocks() == old.blocks());
        }
        _ => return fs::metadata(path).is_ok_and(|about| about.len() == 0),
    };
    let Ok(entries) = old.list() else {
        return false;
    };
    let files: Vec<_> = entries
        .iter()
        .filter(|entry| !entry.is_directory())
        .collect();
    let has_them_all = |system: Volume| {
        files.iter().all(|file| {
            old.contents(file).is_ok_and(|bytes| {
                system
                    .find(&file.path)
                    .and_then(|entry| system.contents(&entry))
                    .is_ok_and(|ours| ours == bytes)
            })
        })
    };
    let system = |system| system::system_disk(system, Size::LARGEST);
    files.is_empty() || System::all().flat_map(system).any(has_them_all)
}
