//! Opening a volume or an archive, and `disk ls` and `disk check`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::change::Writable;
use super::named;
use crate::host::{self, load_image};
use crate::media::listing::Listed;
use crate::media::nufx::Archive;
use crate::media::prodos::{Found, Problem, Severity};
use crate::media::{FileKind, FileSystem};

/// Whatever holds files.
pub enum Container {
    Volume(FileSystem),
    Archive(Archive),
}

impl Container {
    /// An archive of just one disk stands for that disk, if its files can be read.
    pub fn open(path: &Path) -> Result<Self> {
        let volume = || Ok(Self::Volume(load_image(path)?.file_system()?));
        if host::kind_of(path) != Some(FileKind::ShrinkIt) {
            return volume();
        }
        let archive = Archive::parse(host::read_archive(path)?)?;
        match archive.records() {
            [only] if only.is_disk => volume().or(Ok(Self::Archive(archive))),
            _ => Ok(Self::Archive(archive)),
        }
    }
}

/// What `ls` and `check` say of a container.
struct Survey {
    name: String,
    /// The heading for [`Listed::units`].
    unit: &'static str,
    files: Vec<Listed>,
    summary: String,
    problems: Vec<Problem>,
}

impl Survey {
    fn of(container: &Container) -> Result<Self> {
        Ok(match container {
            Container::Volume(FileSystem::Prodos(volume)) => {
                let scan = volume.scan();
                let listed = |Found { entry, .. }: Found| Listed {
                    path: format!(
                        "{}{}",
                        entry.path,
                        if entry.is_directory() { "/" } else { "" }
                    ),
                    attributes: entry.attributes,
                    length: entry.length,
                    units: entry.blocks_used.into(),
                };
                let (free, total) = (volume.free_blocks(), volume.total_blocks());
                Self {
                    name: format!("/{}", volume.name()),
                    unit: "Blocks",
                    files: scan.found.into_iter().map(listed).collect(),
                    summary: format!("{free} of {total} blocks free"),
                    problems: scan.problems,
                }
            }
            Container::Volume(FileSystem::Dos33(volume)) => {
                let scan = volume.scan();
                let (free, total) = (volume.free_sectors(), volume.total_sectors());
                Self {
                    name: format!("DOS 3.3 volume {}", volume.number()),
                    unit: "Sectors",
                    files: scan.files.into_iter().map(|file| file.file).collect(),
                    summary: format!("{free} of {total} sectors free"),
                    problems: scan.problems,
                }
            }
            Container::Volume(FileSystem::Pascal(volume)) => {
                let files = volume.files()?;
                let (free, total) = (volume.free_blocks(&files), volume.total_blocks());
                Self {
                    name: format!("Pascal volume {}:", volume.name()),
                    unit: "Blocks",
                    files: files.into_iter().map(|file| file.file).collect(),
                    summary: format!("{free} of {total} blocks free"),
                    problems: Vec::new(),
                }
            }
            Container::Archive(archive) => Self {
                name: "ShrinkIt archive".into(),
                unit: "Blocks",
                files: archive.records().iter().map(|it| it.file.clone()).collect(),
                summary: format!("{} in the archive", archive.records().len()),
                problems: Vec::new(),
            },
        })
    }
}

fn survey(path: &Path) -> Result<(Container, Survey)> {
    let open = || {
        let container = Container::open(path)?;
        Survey::of(&container).map(|survey| (container, survey))
    };
    open().with_context(named(path))
}

pub fn list(path: &Path) -> Result<()> {
    let Survey {
        name,
        unit,
        files,
        summary,
        problems,
    } = survey(path)?.1;
    let widths = files.iter().map(|file| file.path.len() + 1);
    let width = widths.fold(name.len().max(16), usize::max);
    let mut out = io::stdout().lock();
    writeln!(out, "{name:width$} Type   Aux   Length {unit}  Modified")?;
    for file in files {
        let (about, unit_width) = (file.attributes, unit.len());
        let lock = if about.access.is_locked() { '*' } else { ' ' };
        writeln!(
            out,
            "{:width$} {}{lock} ${:04X} {:8} {:unit_width$}  {}",
            file.path, about.file_type, about.aux_type, file.length, file.units, about.modified
        )?;
    }
    writeln!(out, "{summary}")?;
    match problems.iter().find(|it| it.severity == Severity::Broken) {
        Some(broken) => bail!("{}: the volume is damaged: {}", path.display(), broken.text),
        None => Ok(()),
    }
}

/// Reports every problem, and says whether all are harmless.
pub fn check(path: &Path) -> Result<bool> {
    let (container, survey) = survey(path)?;
    let mut is_sound = true;
    for problem in &survey.problems {
        let is_harmless = problem.severity == Severity::Cosmetic;
        let level = if is_harmless { "warning" } else { "error" };
        eprintln!("{level}: {}: {}", path.display(), problem.text);
        is_sound &= is_harmless;
    }
    let writable = match container {
        Container::Volume(FileSystem::Prodos(volume)) => Some(Writable::Prodos(volume)),
        Container::Volume(FileSystem::Dos33(volume)) => Some(Writable::Dos33(volume)),
        // These show damage only as their files are read.
        Container::Volume(FileSystem::Pascal(volume)) => {
            for file in volume.files()? {
                volume.contents(&file).with_context(named(path))?;
            }
            None
        }
        Container::Archive(archive) => {
            for record in archive.records() {
                let place = || format!("{}: {}", path.display(), record.file.path);
                archive.contents(record).with_context(place)?;
            }
            None
        }
    };
    if is_sound {
        let (name, count) = (survey.name, survey.files.len());
        writeln!(
            io::stdout(),
            "{name} is sound. Files and directories: {count}"
        )?;
    } else if writable.is_some_and(|volume| volume.is_repairable()) {
        eprintln!("note: `plasmabox disk check --repair` mends that");
    }
    Ok(is_sound)
}
