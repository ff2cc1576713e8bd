//! Builds ROM images and volumes from the guest's sources in `roms/`, `sysfiles/` and `disks/`.
//!
//! Everything is built when it is first asked for, so there is no cache to go stale.

mod executable;
mod firmware;
mod manifest;
mod models;
mod program;
pub mod roms;
pub mod ship;
pub mod slots;
mod volume;
pub mod wiring;
pub mod workers;

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::asm::{self, Assembly};
use crate::bytecode::opcode::Dialect;
use crate::media::prodos;
use crate::source::{Diagnostics, File, FileError, FileProvider, builtin};

pub use executable::Executable;
pub use firmware::Firmware;
pub use models::{family, firmware};
pub use program::{Program, Search};
pub use volume::{
    Family, System, SystemVolume, new_work_volume, put_module, system_disk, system_module,
};

/// The source of the Apple ///'s kernel.
pub const SOS_SOURCE: &str = "sysfiles/kernel/sos/sos.s";
/// The source of the Apple II's VM, which is apart from its shell.
pub const APPLE2_VM_SOURCE: &str = "sysfiles/plasma/port/apple2/plasma_system.s";

/// The source of a boot block that starts the ROM's BASIC.
pub const BASIC_BOOT_SOURCE: &str = "sysfiles/plasma/launch/basic_boot.s";

/// Why something could not be built.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Source(#[from] Diagnostics),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{path} is not a valid manifest: {cause}")]
    Manifest { path: String, cause: String },
    #[error("cannot put {path} on the volume: {cause}")]
    Put { path: String, cause: prodos::Error },
    #[error(transparent)]
    Volume(#[from] prodos::Error),
    #[error("{path}: {cause}")]
    Module { path: String, cause: String },
    #[error("modules import each other in a circle: {0}")]
    ImportCycle(String),
    #[error("{path}: no label `{name}`")]
    NoLabel { path: String, name: String },
    #[error("{name}: {cause}")]
    Rom { name: String, cause: String },
    /// Why a 6502 or BASIC program cannot be read.
    #[error("{0}")]
    Executable(String),
    /// Why a program's disk cannot be made.
    #[error("{0}")]
    Ship(String),
    /// The machine has no room for what it was given.
    #[error("{0}")]
    Usage(String),
}

impl Error {
    pub fn no_label(path: &str, name: &str) -> Self {
        Self::NoLabel {
            path: path.to_owned(),
            name: name.to_owned(),
        }
    }
}

/// Assembles the guest source at `path`, which starts from the repository's root.
pub fn assemble(path: &str) -> Result<Arc<Assembly>, Error> {
    assemble_for(path, Dialect::default())
}

/// Like [`assemble`], for a source that depends on the dialect.
pub fn assemble_for(path: &str, dialect: Dialect) -> Result<Arc<Assembly>, Error> {
    type Built = HashMap<(String, Dialect), Arc<Assembly>>;
    // The tracer asks again for the symbols of what a volume already holds.
    static BUILT: LazyLock<Mutex<Built>> = LazyLock::new(Mutex::default);
    let built = || BUILT.lock().unwrap_or_else(PoisonError::into_inner);

    let key = (path.to_owned(), dialect);
    if let Some(assembly) = built().get(&key) {
        return Ok(Arc::clone(assembly));
    }
    let file = read(path)?;
    let options = asm::Options {
        defines: vec![(Dialect::SYMBOL.to_owned(), dialect.number().into())],
        ..asm::Options::default()
    };
    let assembly = Arc::new(asm::assemble(
        &file.name,
        &file.bytes,
        &builtin::guest_files(),
        &options,
    )?);
    built().insert(key, Arc::clone(&assembly));
    Ok(assembly)
}

fn read(path: &str) -> Result<File, Error> {
    Ok(builtin::Repository.read(path)?)
}

/// Like [`read`], but a dialect's own version of the file comes first.
fn read_for(path: &str, dialect: Dialect) -> Result<File, Error> {
    Ok(builtin::Repository.read_version(path, dialect.folder())?)
}
