//! The generated volumes: `/PLASMA` and a new `/WORK`.

use std::sync::Arc;

use super::manifest::{Entry, MODULE_AUX_TYPE, Manifest};
use super::{Error, workers};
use crate::asm::Assembly;
use crate::bytecode::opcode::Dialect;
use crate::media::FLOPPY_BLOCKS;
use crate::media::prodos::{Attributes, FileType, Volume};
use crate::source::builtin;

/// Room for the system and a program beside it.
const SYSTEM_BLOCKS: u32 = 4096;
/// 8 MB: one block of bitmap for each 2 MB, and an image that is quick to copy.
const WORK_BLOCKS: u32 = 16384;

/// The types of a module's file.
pub const MODULE: Attributes = Attributes::new(FileType::RELOCATABLE, MODULE_AUX_TYPE);

/// Machines that boot the same system volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Apple1,
    Apple2,
    Apple3,
}

/// One of the PLASMA systems that a machine can boot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct System {
    pub family: Family,
    pub dialect: Dialect,
}

impl System {
    pub fn all() -> impl Iterator<Item = Self> {
        Dialect::ALL
            .into_iter()
            .flat_map(|dialect| Family::ALL.map(|family| Self { family, dialect }))
    }

    /// Assembles one of its sources.
    pub fn assemble(self, path: &str) -> Result<Arc<Assembly>, Error> {
        super::assemble_for(path, self.dialect)
    }
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Apple2, Self::Apple3, Self::Apple1];

    fn manifest(self) -> &'static str {
        match self {
            Self::Apple1 => "apple1.toml",
            Self::Apple2 => "apple2.toml",
            Self::Apple3 => "apple3.toml",
        }
    }

    /// The source of the loader and shell, whose `watch_` labels the host follows.
    pub fn shell_source(self) -> &'static str {
        match self {
            Self::Apple1 => "sysfiles/plasma/port/apple1/main.s",
            Self::Apple2 => "sysfiles/plasma/port/apple2/main.s",
            Self::Apple3 => "sysfiles/plasma/port/apple3/main.s",
        }
    }
}

fn manifest(system: System, blocks: u32) -> Result<Manifest, Error> {
    let mut manifest = Manifest::load(system.family.manifest())?;
    manifest
        .files
        .retain(|entry| entry.is_for(system.dialect) && (entry.floppy || blocks > FLOPPY_BLOCKS));
    Ok(manifest)
}

/// Builds a self-contained, bootable `/PLASMA`, with a new `/WORK`'s files in its root.
pub fn system_disk(system: System, blocks: u32) -> Result<Volume, Error> {
    let mut manifest = manifest(system, blocks)?;
    manifest.files.extend(Manifest::load("work.toml")?.files);
    build("PLASMA", blocks, &manifest, system.dialect)
}

/// Builds a volume that boots to the prompt, and has nothing more on it.
pub(super) fn boot_volume(system: System, name: &str, blocks: u32) -> Result<Volume, Error> {
    let mut manifest = manifest(system, blocks)?;
    manifest.files.retain(|entry| !entry.path.contains('/'));
    build(name, blocks, &manifest, system.dialect)
}

/// The emulator's own `/PLASMA`, before its modules are compiled.
pub struct SystemVolume {
    /// More files may be put on it, also in place of the system's.
    pub volume: Volume,
    modules: Vec<Entry>,
    dialect: Dialect,
}

impl SystemVolume {
    pub fn new(system: System) -> Result<Self, Error> {
        let manifest = manifest(system, SYSTEM_BLOCKS)?;
        let volume = fill("PLASMA", SYSTEM_BLOCKS, &manifest, |entry| {
            match entry.is_module() {
                true => Ok((Vec::new(), MODULE)),
                false => entry.build(system.dialect),
            }
        })?;
        let mut modules = manifest.files;
        modules.retain(Entry::is_module);
        Ok(Self {
            volume,
            modules,
            dialect: system.dialect,
        })
    }

    /// Each module is compiled when the guest first reads its part of the directory.
    pub fn finish(self) -> Result<Volume, Error> {
        let Self {
            volume,
            modules,
            dialect,
        } = self;
        let paths = modules.iter().map(|entry| entry.path.clone()).collect();
        // Someone who is changing the sources must hear of an error, and now is the only chance.
        let mut checked = Vec::new();
        if builtin::is_replaced() {
            let built = workers::map(&modules, |entry| entry.build(dialect));
            checked = built.into_iter().collect::<Result<_, _>>()?;
        }
        let make = move |batch: &[usize]| {
            workers::map(batch, |&index| {
                checked
                    .get(index)
                    .cloned()
                    .or_else(|| modules[index].build(dialect).ok())
            })
        };
        Ok(volume.with_deferred(paths, make)?)
    }
}

/// Builds the module that an Apple II finds in `SYS` under `name`, if there is one.
pub fn system_module(name: &str, dialect: Dialect) -> Result<Option<Vec<u8>>, Error> {
    let path = format!("SYS/{name}");
    let files = Manifest::load(Family::Apple2.manifest())?.files;
    let entry = files
        .iter()
        .find(|entry| entry.path == path && entry.is_for(dialect));
    entry.map(|entry| Ok(entry.build(dialect)?.0)).transpose()
}

/// Builds the `/WORK` that a new user starts with.
pub fn new_work_volume() -> Result<Volume, Error> {
    build(
        "WORK",
        WORK_BLOCKS,
        &Manifest::load("work.toml")?,
        Dialect::default(),
    )
}

/// Adds a module to a volume, in place of any file at `path`.
pub fn put_module(volume: &mut Volume, path: &str, bytes: &[u8]) -> Result<(), Error> {
    put(volume, path, bytes, MODULE)
}

pub(super) fn put(
    volume: &mut Volume,
    path: &str,
    bytes: &[u8],
    attributes: Attributes,
) -> Result<(), Error> {
    volume
        .put(path, bytes, attributes)
        .map_err(|cause| Error::Put {
            path: path.to_owned(),
            cause,
        })
}

fn build(name: &str, blocks: u32, manifest: &Manifest, dialect: Dialect) -> Result<Volume, Error> {
    fill(name, blocks, manifest, |entry| entry.build(dialect))
}

fn fill(
    name: &str,
    blocks: u32,
    manifest: &Manifest,
    contents: impl Fn(&Entry) -> Result<(Vec<u8>, Attributes), Error> + Sync,
) -> Result<Volume, Error> {
    let mut volume = Volume::format(name, blocks)?;
    if let Some(source) = &manifest.boot {
        volume.set_boot(&super::assemble(source)?.bytes)?;
    }
    for (entry, built) in manifest
        .files
        .iter()
        .zip(workers::map(&manifest.files, contents))
    {
        let (bytes, attributes) = built?;
        put(&mut volume, &entry.path, &bytes, attributes)?;
    }
    Ok(volume)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_emulators_volume_has_every_file_of_a_system_disk() {
        for system in System::all() {
            let deferred = SystemVolume::new(system).unwrap().finish().unwrap();
            let disk = system_disk(system, SYSTEM_BLOCKS).unwrap();
            assert_eq!(deferred.check(), [""; 0]);
            for entry in manifest(system, SYSTEM_BLOCKS).unwrap().files {
                let path = &entry.path;
                assert!(deferred.get(path) == disk.get(path), "{system:?} {path}");
            }
        }
    }
}
