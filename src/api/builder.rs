//! Choosing what a machine is made of.

#[cfg(not(target_family = "wasm"))]
use std::path::PathBuf;

use super::Error;
use super::card::Card;
use super::disks::{Disk, GivenDisks, ImageSource};
use super::emulator::Emulator;
use super::model::{Dialect, Model};
use super::module::Module;
#[cfg(not(target_family = "wasm"))]
use crate::host;
use crate::session::{Boot, Session, Setup};
use crate::system::roms::RomFile;
use crate::system::slots::CardChoice;

/// Chooses what an [`Emulator`] is made of.
///
/// ```
/// use plasmabox::{Emulator, Model};
///
/// let mut apple = Emulator::builder(Model::Apple2Plus).memory_kb(48).build()?;
/// apple.run(10_000_000);
/// assert!(apple.screen().contains("64K"));
/// # Ok::<(), plasmabox::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    model: Model,
    dialect: Dialect,
    memory_kb: Option<u32>,
    cards: Vec<(u8, Card)>,
    modules: Vec<(String, Vec<u8>)>,
    disks: GivenDisks,
    roms: Vec<RomSource>,
}

#[derive(Clone, Debug)]
enum RomSource {
    Memory(RomFile),
    #[cfg(not(target_family = "wasm"))]
    File(PathBuf),
}

impl RomSource {
    fn read(self) -> Result<RomFile, Error> {
        match self {
            Self::Memory(rom) => Ok(rom),
            #[cfg(not(target_family = "wasm"))]
            Self::File(path) => host::read_rom(&path)
                .map_err(|cause| Error::new(format!("{}: {cause}", path.display()))),
        }
    }
}

impl Emulator {
    /// Starts from the model's usual memory, our ROMs and the PLASMA system.
    pub fn builder(model: Model) -> Builder {
        Builder {
            model,
            dialect: Dialect::default(),
            memory_kb: None,
            cards: Vec::new(),
            modules: Vec::new(),
            disks: GivenDisks::default(),
            roms: Vec::new(),
        }
    }
}

impl Builder {
    /// The amount of RAM, where the model has a choice.
    pub fn memory_kb(mut self, size: u32) -> Self {
        self.memory_kb = Some(size);
        self
    }

    /// The PLASMA system to boot. It runs only the modules of its own dialect.
    ///
    /// ```
    /// use plasmabox::{Dialect, Emulator, Model};
    ///
    /// let mut apple = Emulator::builder(Model::Apple2Plus).dialect(Dialect::V2).build()?;
    /// apple.run(10_000_000);
    /// assert!(apple.screen().contains("PLASMA 2.20"));
    /// # Ok::<(), plasmabox::Error>(())
    /// ```
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// Puts a card in slot 1 to 7 of an Apple II. The usual cards make room for it.
    pub fn card(mut self, slot: u8, card: Card) -> Self {
        self.cards.push((slot, card));
        self
    }

    /// Puts a module on the system volume, for `+NAME` and `import` to find.
    pub fn module(mut self, name: &str, module: &Module) -> Self {
        self.modules
            .push((name.to_owned(), module.bytes().to_vec()));
        self
    }

    /// An image file (created if missing) or a folder for `/WORK`, in place of a throw-away volume.
    #[cfg(not(target_family = "wasm"))]
    pub fn work(mut self, path: impl Into<PathBuf>) -> Self {
        self.disks.work = Some(path.into());
        self
    }

    /// Puts an image file in the next drive. The first is booted in place of PLASMA.
    #[cfg(not(target_family = "wasm"))]
    pub fn boot_disk(mut self, path: impl Into<PathBuf>) -> Self {
        self.disks.boot.push(ImageSource::File(path.into()));
        self
    }

    /// Like [`Builder::boot_disk`], for an image in memory.
    pub fn boot_from(mut self, disk: &Disk) -> Self {
        self.disks
            .boot
            .push(ImageSource::Memory(Box::new(disk.clone())));
        self
    }

    /// Puts an image in a drive after those to boot from. [`Emulator::disk`] gives it back.
    pub fn disk(mut self, disk: &Disk) -> Self {
        self.disks
            .others
            .push(ImageSource::Memory(Box::new(disk.clone())));
        self
    }

    /// A genuine ROM dump to use in place of ours.
    #[cfg(not(target_family = "wasm"))]
    pub fn rom(mut self, path: impl Into<PathBuf>) -> Self {
        self.roms.push(RomSource::File(path.into()));
        self
    }

    /// Like [`Builder::rom`], for a dump in memory. Messages call it `name`.
    pub fn rom_bytes(mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let (name, bytes) = (name.to_owned(), bytes.into());
        self.roms.push(RomSource::Memory(RomFile { name, bytes }));
        self
    }

    /// Builds the machine and switches it on.
    ///
    /// # Errors
    ///
    /// A file cannot be used, or the choices do not suit the model.
    pub fn build(mut self) -> Result<Emulator, Error> {
        #[cfg(not(target_family = "wasm"))]
        host::install();
        let setup = Setup {
            model: Some(self.model.inner()),
            memory_kb: self.memory_kb,
            dialect: self.dialect.inner(),
            cards: (self.cards.into_iter())
                .map(|(slot, card)| CardChoice::new(slot, card.inner()).map_err(Error::new))
                .collect::<Result<_, _>>()?,
            modules: self.modules,
            boot: if self.disks.boot.is_empty() {
                Boot::System
            } else {
                Boot::FirstImage
            },
            roms: self
                .roms
                .into_iter()
                .map(RomSource::read)
                .collect::<Result<_, _>>()?,
            ..Setup::default()
        };
        let session = Session::new(setup, &mut self.disks).map_err(Error::new)?;
        let placed = session
            .image_drives()
            .iter()
            .zip(self.disks.in_drive_order());
        let in_memory = placed
            .filter_map(|(&drive, source)| Some((drive, source.in_memory()?.clone())))
            .collect();
        Ok(Emulator::new(session, in_memory))
    }
}
