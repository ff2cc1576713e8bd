//! Disk images, given as files or as bytes.

use std::fmt;
use std::io::Cursor;
use std::path::Path;
#[cfg(not(target_family = "wasm"))]
use std::path::PathBuf;

use super::Error;
#[cfg(not(target_family = "wasm"))]
use crate::host::{self, Protection};
use crate::machine::Model;
use crate::media::prodos::Volume;
use crate::media::{Image, Medium};
use crate::session::{self, Disks, OpenError};

/// A disk image in memory. Cloning is cheap.
///
/// ```
/// use plasmabox::{Disk, Emulator, Model};
///
/// let blank = Disk::from_bytes("blank.dsk", &[0; 143_360])?;
/// let mut apple = Emulator::builder(Model::Apple2Plus).disk(&blank).build()?;
/// apple.run(10_000_000);
/// assert_eq!(apple.disk("blank.dsk").unwrap().to_bytes(), [0; 143_360]);
/// # Ok::<(), plasmabox::Error>(())
/// ```
#[derive(Clone)]
pub struct Disk {
    name: String,
    image: Image,
}

impl Disk {
    /// Takes the contents of an image file. Its `name` tells the sector order, where they do not.
    ///
    /// # Errors
    ///
    /// They are damaged, or not a disk image.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        match Image::parse(bytes, Path::new(name)) {
            Ok(image) => Ok(Self {
                name: name.to_owned(),
                image,
            }),
            Err(cause) => Err(Error::new(format!("{name}: {cause}"))),
        }
    }

    /// The contents of its file, in the format that it came in but never compressed. A floppy whose
    /// tracks no longer fit that format becomes a WOZ image.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        self.image
            .write_to(&mut file)
            .expect("memory takes any write");
        file.into_inner()
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn for_drive(&self, model: Model) -> Result<session::Disk, OpenError> {
        let medium = match model {
            Model::Apple1 => match self.image.blocks() {
                Ok(blocks) => Medium::Blocks(blocks),
                Err(cause) => return Err(format!("{}: {cause}", self.name).into()),
            },
            _ => self.image.medium(),
        };
        let protected = self.image.protected().is_some();
        Ok(session::Disk::InMemory { medium, protected })
    }

    /// This disk, once its drive holds `medium`.
    pub(super) fn holding(&self, medium: &Medium) -> Self {
        Self {
            name: self.name.clone(),
            image: self.image.holding(medium),
        }
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Disk")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

#[derive(Clone, Debug)]
pub(super) enum ImageSource {
    Memory(Box<Disk>),
    #[cfg(not(target_family = "wasm"))]
    File(PathBuf),
}

impl ImageSource {
    pub fn in_memory(&self) -> Option<&Disk> {
        match self {
            Self::Memory(disk) => Some(disk),
            #[cfg(not(target_family = "wasm"))]
            Self::File(_) => None,
        }
    }
}

/// The disks that a builder was given.
#[derive(Clone, Debug, Default)]
pub(super) struct GivenDisks {
    /// The first of these is booted.
    pub boot: Vec<ImageSource>,
    pub others: Vec<ImageSource>,
    #[cfg(not(target_family = "wasm"))]
    pub work: Option<PathBuf>,
}

impl GivenDisks {
    pub fn in_drive_order(&self) -> impl Iterator<Item = &ImageSource> {
        self.boot.iter().chain(&self.others)
    }
}

impl Disks for GivenDisks {
    fn images(&mut self, model: Model) -> Result<Vec<session::Disk>, OpenError> {
        let open = |source: &ImageSource| match source {
            ImageSource::Memory(disk) => disk.for_drive(model),
            #[cfg(not(target_family = "wasm"))]
            ImageSource::File(path) => Ok(host::open_image(path, Protection::Writable, model)?),
        };
        self.in_drive_order().map(open).collect()
    }

    fn work(
        &mut self,
        fresh: &Volume,
        system: Option<&Volume>,
    ) -> Result<Option<session::Disk>, OpenError> {
        #[cfg(not(target_family = "wasm"))]
        if let Some(path) = &self.work {
            return Ok(Some(host::open_work(
                path,
                Protection::Writable,
                fresh,
                system,
            )?));
        }
        session::NoDisks.work(fresh, system)
    }
}
