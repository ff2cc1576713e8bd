//! `plasmabox disk`: ProDOS volumes in image files.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};

use super::Failure;
use crate::bytecode::opcode::Dialect;
use crate::host::write::{LockedFile, Output, inputs};
use crate::host::{clock, load_image};
use crate::machine::Model;
use crate::media::prodos::{self, MAX_FILE_LEN, Severity, Timestamp, Volume, host};
use crate::media::{self, Blocks, FLOPPY_BLOCKS, FileKind, Image, Protected};
use crate::source::without_file_type;
use crate::system::{self, Purpose, System};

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
    /// Make an empty ProDOS volume
    New {
        #[command(flatten)]
        out: Destination,
        /// 140k, 800k, 32m or any size between [default: what is usual for the container]
        #[arg(long)]
        size: Option<Size>,
        /// The volume's name
        #[arg(long, value_name = "VOLUME", default_value = "BLANK")]
        name: String,
    },
    /// List every file
    Ls { image: PathBuf },
    /// Look for damage
    Check { image: PathBuf },
    /// Copy a file's exact bytes out
    Get {
        image: PathBuf,
        /// The file, from the volume's root
        path: String,
        /// Where to put it; - is standard output [default: NAME#TTAAAA]
        #[arg(short, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Replace a file of another kind
        #[arg(long)]
        force: bool,
    },
    /// Copy files in. NAME#TTAAAA gives type and aux type; .pla, .plh and .txt become ProDOS text
    Put {
        #[command(flatten)]
        target: Target,
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The directory to put them in, made if need be
        #[arg(long, value_name = "PATH")]
        dir: Option<String>,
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

/// An image to be changed.
#[derive(clap::Args)]
struct Target {
    image: PathBuf,
    /// Write even if the image's header marks it as locked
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
            let volume =
                system::system_volume(System { family, dialect }, Purpose::Disk { blocks })?;
            out.write(volume.into_blocks())?;
        }
        Command::New { out, size, name } => {
            let size = size.unwrap_or(Size::usual_for(&out.path));
            let volume = Volume::format(name.trim_matches('/'), size.blocks())?;
            out.write(volume.into_blocks())?;
        }
        Command::Ls { image } => list(&open(&image)?).with_context(named(&image))?,
        Command::Check { image } => return check(&image),
        Command::Get {
            image,
            path,
            output,
            force,
        } => get(&image, &path, output, force)?,
        Command::Put { target, files, dir } => target.change(|volume| {
            let dir = from_root(volume, dir.as_deref().unwrap_or_default());
            put_all(volume, dir, &files)
        })?,
        Command::Rm { target, paths } => target.change(|volume| {
            Ok(paths
                .iter()
                .try_for_each(|path| volume.remove(file_path(volume, path)))?)
        })?,
    }
    Ok(ExitCode::SUCCESS)
}

fn named(path: &Path) -> impl Fn() -> String {
    || path.display().to_string()
}

fn open(image: &Path) -> Result<Volume> {
    load_image(image)
        .and_then(|image| image.volume())
        .with_context(named(image))
}

fn lock(image: &Path) -> Result<LockedFile> {
    ensure!(fs::metadata(image)?.is_file(), "not an ordinary file");
    LockedFile::open(image)?.context("the image is in use by another Plasmabox")
}

impl Destination {
    fn write(&self, blocks: Blocks) -> Result<()> {
        let path = &self.path;
        let write = || {
            let image = Image::create(path, blocks)?;
            if path.exists() {
                let mut old = lock(path)?;
                ensure!(
                    self.force || can_be_made_again(path),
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
}

/// Whether a file is empty, or a volume with nothing on it but what `disk system` puts there.
fn can_be_made_again(path: &Path) -> bool {
    let Ok((old, entries)) = open(path).and_then(|old| Ok((old.clone(), old.list()?))) else {
        return fs::metadata(path).is_ok_and(|about| about.len() == 0);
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
    let system = |system| {
        system::system_volume(
            system,
            Purpose::Disk {
                blocks: Size::LARGEST,
            },
        )
    };
    files.is_empty() || System::all().flat_map(system).any(has_them_all)
}

/// `path` without the volume's name, if it is a full ProDOS path.
fn from_root<'a>(volume: &Volume, path: &'a str) -> &'a str {
    let Some(full) = path.strip_prefix('/') else {
        return path;
    };
    let (first, rest) = full.split_once('/').unwrap_or((full, ""));
    if first.eq_ignore_ascii_case(volume.name()) && volume.find(full).is_err() {
        rest
    } else {
        full
    }
}

/// As [`from_root`], for a file that may be given by the `NAME#TTAAAA` it was put in with.
fn file_path<'a>(volume: &Volume, path: &'a str) -> &'a str {
    match from_root(volume, without_file_type(path)) {
        "" => "/",
        path => path,
    }
}

impl Target {
    /// Applies `change` to the volume and saves it, or leaves the file as it was.
    fn change(&self, change: impl FnOnce(&mut Volume) -> Result<()>) -> Result<()> {
        let apply = || {
            let mut file = lock(&self.image)?;
            let mut image = load_image(&self.image)?;
            match image.protected() {
                Some(Protected::Locked) if self.force => {}
                Some(cause @ Protected::Locked) => bail!("{cause}; --force writes to it anyway"),
                Some(cause) => bail!(cause),
                None => {}
            }
            let mut volume = image.volume()?;
            volume.scan().require_below(Severity::Inconsistent)?;
            change(&mut volume)?;
            image.set_blocks(volume.blocks());
            ensure!(
                image.unstorable_track().is_none(),
                "a track cannot be written back in this format"
            );
            Ok(file.replace(|file| image.write_to(file))?)
        };
        apply().with_context(named(&self.image))
    }
}

fn list(volume: &Volume) -> Result<()> {
    let scan = volume.scan();
    let width = scan
        .found
        .iter()
        .map(|found| found.entry.path.len() + 1)
        .max()
        .unwrap_or(0)
        .max(16);
    let mut out = io::stdout().lock();
    let name = format!("/{}", volume.name());
    writeln!(out, "{name:width$} Type   Aux   Length Blocks  Modified")?;
    for prodos::Found { entry, .. } in &scan.found {
        let path = format!(
            "{}{}",
            entry.path,
            if entry.is_directory() { "/" } else { "" }
        );
        let prodos::Attributes {
            file_type,
            aux_type,
            access,
            modified,
            ..
        } = entry.attributes;
        let (length, blocks) = (entry.length, entry.blocks_used);
        let lock = if access.is_locked() { '*' } else { ' ' };
        writeln!(
            out,
            "{path:width$} {file_type}{lock} ${aux_type:04X} {length:8} {blocks:6}  {modified}"
        )?;
    }
    writeln!(
        out,
        "{} of {} blocks free",
        volume.free_blocks(),
        volume.total_blocks()
    )?;
    Ok(scan.require_below(Severity::Broken)?)
}

fn check(image: &Path) -> Result<ExitCode> {
    let volume = open(image)?;
    let scan = volume.scan();
    for problem in &scan.problems {
        let level = if problem.severity == Severity::Cosmetic {
            "warning"
        } else {
            "error"
        };
        eprintln!("{level}: {}: {}", image.display(), problem.text);
    }
    if scan.require_below(Severity::Inconsistent).is_err() {
        return Ok(Failure::Error.into());
    }
    let (name, count) = (volume.name(), scan.found.len());
    writeln!(
        io::stdout(),
        "/{name} is sound. Files and directories: {count}"
    )?;
    Ok(ExitCode::SUCCESS)
}

fn get(image: &Path, path: &str, output: Option<PathBuf>, force: bool) -> Result<()> {
    let volume = open(image)?;
    let entry = volume
        .find(file_path(&volume, path))
        .with_context(named(image))?;
    let bytes = volume.contents(&entry).with_context(named(image))?;
    let output = match output {
        Some(output) if output == Path::new("-") => return Ok(io::stdout().write_all(&bytes)?),
        Some(output) if !output.is_dir() => output,
        folder => {
            ensure!(
                prodos::is_valid_name(entry.name()),
                "{} is no name for a file; use -o",
                entry.name()
            );
            folder
                .unwrap_or_default()
                .join(host::host_name(entry.name(), &entry.attributes))
        }
    };
    let kind = FileKind::of(&output, &bytes);
    super::write_keeping_old(Output::new(output, kind).force(force), &bytes)
}

fn put_all(volume: &mut Volume, dir: &str, files: &[PathBuf]) -> Result<()> {
    let mut names = Vec::new();
    for file in files {
        let name =
            put(volume, dir, file).with_context(|| format!("cannot put {}", file.display()))?;
        ensure!(
            !names.contains(&name),
            "two of the files would both be {name}"
        );
        names.push(name);
    }
    Ok(())
}

/// Copies one file in, and gives its ProDOS name.
fn put(volume: &mut Volume, dir: &str, file: &Path) -> Result<String> {
    let source = inputs::open(file)?;
    let modified = source
        .metadata()?
        .modified()
        .map_or(Timestamp::NONE, clock::timestamp);
    let mut bytes = Vec::new();
    source
        .take(MAX_FILE_LEN as u64 + 1)
        .read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() <= MAX_FILE_LEN,
        "a ProDOS file holds at most 16,777,215 bytes"
    );

    let host_name = file.file_name().unwrap_or_default().to_string_lossy();
    let host::HostFile {
        name,
        attributes,
        data,
    } = host::import(&host_name, &bytes);
    volume.put(&prodos::join(dir, &name), &data, attributes.dated(modified))?;
    if !name.eq_ignore_ascii_case(host::parse_name(&host_name).0) {
        eprintln!("note: ProDOS cannot hold the name {host_name}, so the file is {name}");
    }
    Ok(name)
}
