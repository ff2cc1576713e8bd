//! What to start, with its files named by their paths: the command line as data.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::clock::Clock;
use super::error::Error;
use super::files::read_rom;
use super::sources::{HostFolders, read_source, user_files};
use super::store::{self, FileStore, Protection};
use crate::compiler;
use crate::machine::Model;
use crate::media::prodos::Volume;
use crate::media::{FileKind, Medium};
use crate::session::{Boot, Disk, Disks, OpenError, Setup};
use crate::source::File;
use crate::system::slots::CardChoice;
use crate::system::{self, Executable, Program, Search};

/// A machine and what to put in it.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    /// `None` leaves the choice to the ROMs, and then to the default.
    pub model: Option<Model>,
    pub memory_kb: Option<u32>,
    pub cards: Vec<CardChoice>,
    /// A source, module, BASIC program or 6502 program to run at the prompt.
    pub program: Option<PathBuf>,
    /// Start at BASIC's prompt, if there is no program and no disk to boot.
    pub basic: bool,
    pub compiler: compiler::Options,
    /// Run the program again whenever one of its files changes.
    pub watch: bool,
    /// Disk images, the first of which is booted.
    pub boot_disks: Vec<PathBuf>,
    pub other_disks: Vec<PathBuf>,
    /// Of those images.
    pub protection: Protection,
    /// An image or folder for `/WORK`; `None` is a throw-away volume.
    pub work: Option<PathBuf>,
    pub work_protection: Protection,
    /// The user comes back to the prompt when the program has finished.
    pub is_interactive: bool,
    /// Genuine ROM dumps to use in place of ours.
    pub roms: Vec<PathBuf>,
    pub clock: Clock,
}

/// What [`Launch::program`] turned out to hold.
#[derive(Clone)]
pub(super) enum Loaded {
    Plasma(Arc<Program>),
    Executable(Arc<Executable>),
}

/// Reads or compiles a program, with the modules beside it. Each file that is read goes into `files`,
/// even after an error.
pub fn load_program(
    path: &Path,
    options: &compiler::Options,
    files: &mut Vec<PathBuf>,
) -> Result<Program, system::Error> {
    files.push(path.to_owned());
    load_plasma(read_source(path)?, path, options, files)
}

fn load_plasma(
    file: File,
    path: &Path,
    options: &compiler::Options,
    files: &mut Vec<PathBuf>,
) -> Result<Program, system::Error> {
    let search = Search {
        imports: &HostFolders::new([path.parent().unwrap_or(Path::new(""))]),
        includes: &user_files(&[]),
    };
    Program::load(file, search, options, files)
}

impl Launch {
    pub(super) fn load_program(
        &self,
        files: &mut Vec<PathBuf>,
    ) -> Result<Option<Loaded>, system::Error> {
        let Some(path) = &self.program else {
            return Ok(None);
        };
        files.push(path.clone());
        let file = read_source(path)?;
        if let Some(executable) = Executable::load(&file)? {
            return Ok(Some(Loaded::Executable(Arc::new(executable))));
        }
        let may_be_code = FileKind::of(path, &file.bytes) == FileKind::Binary;
        match load_plasma(file, path, &self.compiler, files) {
            Err(system::Error::Module { path, mut cause }) if may_be_code => {
                cause += ". If it is 6502 code, put its address in its name, as in NAME#060803";
                Err(system::Error::Module { path, cause })
            }
            program => Ok(Some(Loaded::Plasma(Arc::new(program?)))),
        }
    }

    pub(super) fn setup(&self, loaded: Option<Loaded>) -> Result<Setup, Error> {
        let (program, executable) = match loaded {
            Some(Loaded::Plasma(program)) => (Some(program), None),
            Some(Loaded::Executable(executable)) => (None, Some(executable)),
            None => (None, None),
        };
        let roms = self
            .roms
            .iter()
            .map(|path| read_rom(path).map_err(Error::io(path)));
        Ok(Setup {
            model: self.model,
            memory_kb: self.memory_kb,
            dialect: self.compiler.dialect.unwrap_or_default(),
            cards: self.cards.clone(),
            program,
            executable,
            modules: Vec::new(),
            boot: if !self.boot_disks.is_empty() {
                Boot::FirstImage
            } else if self.basic && self.program.is_none() {
                Boot::Basic
            } else {
                Boot::System
            },
            roms: roms.collect::<Result<_, _>>()?,
            start: self.clock.now(),
        })
    }
}

impl Disks for Launch {
    fn images(&mut self, model: Model) -> Result<Vec<Disk>, OpenError> {
        let paths = self.boot_disks.iter().chain(&self.other_disks);
        paths
            .map(|path| Ok(open_image(path, self.protection, model)?))
            .collect()
    }

    fn work(&mut self, fresh: &Volume, system: Option<&Volume>) -> Result<Option<Disk>, OpenError> {
        let work = self
            .work
            .as_ref()
            .map(|path| open_work(path, self.work_protection, fresh, system));
        Ok(work.transpose()?)
    }
}

/// An image file, as a disk that this model's drives take.
pub fn open_image(path: &Path, protection: Protection, model: Model) -> Result<Disk, store::Error> {
    let (store, medium) = match model {
        Model::Apple1 => FileStore::open_blocks(path, protection)?,
        _ => FileStore::open_image(path, protection)?,
    };
    Ok(Disk::Stored(medium, Box::new(store)))
}

/// An image file or a folder as `/WORK`: see [`Disks::work`].
pub fn open_work(
    path: &Path,
    protection: Protection,
    fresh: &Volume,
    system: Option<&Volume>,
) -> Result<Disk, store::Error> {
    let (store, blocks) = match system {
        Some(system) => FileStore::open_card(path, protection, system.clone(), || fresh.clone())?,
        None => FileStore::open_work(path, protection, || fresh.clone())?,
    };
    Ok(Disk::Stored(Medium::Blocks(blocks), Box::new(store)))
}
