//! Genuine ROM dumps, recognised by size and content.

use super::Error;
use super::models::firmware;
use crate::machine::Model;
use crate::system::Firmware;

const K: usize = 1024;
const CFFA1_SIZE: usize = 8160;
/// Where $AFDC, the CFFA1's signature, is in its ROM.
const CFFA1_ID: usize = 0x1FDC;

/// A dump as the user gave it.
#[derive(Clone, Debug)]
pub struct RomFile {
    /// What messages call it.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl RomFile {
    /// No larger file is a ROM.
    pub const LARGEST: usize = 32 * K;
}

/// The ROMs for a machine: the user's where given, otherwise ours.
#[derive(Default)]
pub struct Roms {
    dumps: Vec<Dump>,
}

struct Dump {
    name: String,
    replaces: Firmware,
    /// Replaces the top of that ROM, or all of it.
    bytes: Vec<u8>,
}

impl Roms {
    pub fn new(files: &[RomFile]) -> Result<Self, Error> {
        let mut dumps = Vec::new();
        for RomFile { name, bytes } in files {
            let (replaces, bytes) = recognise(bytes).ok_or_else(|| {
                let known = "not a ROM that Plasmabox knows. It takes an Apple II or II+ ROM (12K, or the 2K monitor), \
                    a IIe's (16K), an Apple ///'s (4K), a CFFA1's (8K), and the Disk II and Apple 1 ROMs (256 bytes)";
                Error::Rom { name: name.clone(), cause: known.to_owned() }
            })?;
            dumps.push(Dump {
                name: name.clone(),
                replaces,
                bytes: bytes.to_vec(),
            });
        }
        Ok(Self { dumps })
    }

    /// The model that the dumps were taken from, if they tell.
    pub fn model(&self) -> Option<Model> {
        let mut telling = self
            .dumps
            .iter()
            .filter(|dump| dump.replaces != Firmware::Disk2);
        let dump = telling.next()?;
        Model::ALL
            .into_iter()
            .find(|model| firmware(*model).contains(&dump.replaces))
    }

    /// Refuses a dump that has no socket in this model.
    pub fn check(&self, model: Model) -> Result<(), Error> {
        match self.dumps.iter().find(|dump| !dump.fits(model)) {
            None => Ok(()),
            Some(dump) => Err(Error::Rom {
                name: dump.name.clone(),
                cause: format!("this ROM does not fit --machine {model}"),
            }),
        }
    }

    /// Whether the user gave this ROM.
    pub fn has(&self, rom: Firmware) -> bool {
        self.dumps
            .iter()
            .any(|dump| same_socket(dump.replaces, rom))
    }

    pub fn image(&self, rom: Firmware) -> Result<Vec<u8>, Error> {
        let mut image = rom.image()?;
        for dump in self
            .dumps
            .iter()
            .filter(|dump| same_socket(dump.replaces, rom))
        {
            image.truncate(image.len().saturating_sub(dump.bytes.len()));
            image.extend(&dump.bytes);
        }
        Ok(image)
    }
}

impl Dump {
    fn fits(&self, model: Model) -> bool {
        // The enhanced ROM has 65C02 instructions.
        let needs_65c02 =
            self.replaces == Firmware::Apple2eEnhanced && model != Model::Apple2eEnhanced;
        !needs_65c02
            && firmware(model)
                .iter()
                .any(|rom| same_socket(self.replaces, *rom))
    }
}

fn same_socket(a: Firmware, b: Firmware) -> bool {
    use Firmware::{Apple2, Apple2Plus, Apple2e, Apple2eEnhanced};
    a == b
        || matches!(
            (a, b),
            (Apple2 | Apple2Plus, Apple2 | Apple2Plus)
                | (Apple2e | Apple2eEnhanced, Apple2e | Apple2eEnhanced)
        )
}

/// Which ROM a file is, and the part of it that the CPU sees.
fn recognise(file: &[u8]) -> Option<(Firmware, &[u8])> {
    let top = |size: usize| &file[file.len() - size..];
    // The byte at an address, in a ROM that ends at $FFFF.
    let at = |address: usize| top(0x1_0000 - address)[0];
    Some(match file.len() {
        256 if [file[1], file[3], file[5], file[255]] == [0x20, 0x00, 0x03, 0x00] => {
            (Firmware::Disk2, file)
        }
        256 if at(0xFFFD) == 0xFF => (Firmware::Apple1, file),
        0x1000 if [at(0xFFFE), at(0xFFFF)] == [0xCD, 0xFF] => (Firmware::Apple3, file),
        CFFA1_SIZE | 0x2000 if file[CFFA1_ID..].starts_with(&[0xCF, 0xFA]) => {
            (Firmware::Cffa1, &file[..CFFA1_SIZE])
        }
        // Emulators' dumps often have padding below the ROM.
        0x0800 | 0x3000 | 0x4000 | 0x5000 | 0x8000 => match (at(0xFBB3), at(0xFBC0)) {
            (0x38, _) => (Firmware::Apple2, top(file.len().min(12 * K))),
            (0xEA, _) => (Firmware::Apple2Plus, top(file.len().min(12 * K))),
            (0x06, 0xEA) if file.len() >= 16 * K => (Firmware::Apple2e, top(16 * K)),
            (0x06, 0xE0) if file.len() >= 16 * K => (Firmware::Apple2eEnhanced, top(16 * K)),
            _ => return None,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_our_own_roms_is_recognised() {
        let replaceable = |rom: &&Firmware| {
            !matches!(
                rom,
                Firmware::BlockCard
                    | Firmware::ClockCard
                    | Firmware::MouseCard
                    | Firmware::Apple2Tools
            )
        };
        for rom in Model::ALL
            .into_iter()
            .flat_map(firmware)
            .filter(replaceable)
        {
            let image = rom.image().unwrap();
            assert_eq!(recognise(&image), Some((*rom, &image[..])), "{rom:?}");
        }
    }

    #[test]
    fn blank_files_are_not_roms() {
        for size in [0, 1, 256, 2 * K, 4 * K, 8 * K, 12 * K, 16 * K, 33 * K] {
            assert_eq!(recognise(&vec![0; size]), None);
        }
    }
}
