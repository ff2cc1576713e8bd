//! What a machine is built from.

use std::fmt;
use std::str::FromStr;

use crate::device::CLOCK_HZ;
use crate::device::clock::DateTime;

/// A model of computer. Its short name is the one that MAME uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Model {
    /// The Apple 1, with a CFFA1 card.
    Apple1,
    /// The original Apple II.
    Apple2,
    /// The Apple II Plus.
    Apple2Plus,
    /// The Apple IIe, with an NMOS 6502.
    Apple2e,
    /// The enhanced Apple IIe, with a 65C02 and MouseText.
    #[default]
    Apple2eEnhanced,
    /// The Apple ///.
    Apple3,
}

impl Model {
    /// Every model.
    pub const ALL: [Self; 6] = [
        Self::Apple1,
        Self::Apple2,
        Self::Apple2Plus,
        Self::Apple2e,
        Self::Apple2eEnhanced,
        Self::Apple3,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Apple1 => "apple1",
            Self::Apple2 => "apple2",
            Self::Apple2Plus => "apple2p",
            Self::Apple2e => "apple2e",
            Self::Apple2eEnhanced => "apple2ee",
            Self::Apple3 => "apple3",
        }
    }

    /// The name on the case.
    pub fn title(self) -> &'static str {
        match self {
            Self::Apple1 => "Apple 1",
            Self::Apple2 => "Apple II",
            Self::Apple2Plus => "Apple II Plus",
            Self::Apple2e => "Apple IIe",
            Self::Apple2eEnhanced => "Enhanced Apple IIe",
            Self::Apple3 => "Apple ///",
        }
    }

    /// Whether it is a IIe, enhanced or not.
    pub fn is_iie(self) -> bool {
        matches!(self, Self::Apple2e | Self::Apple2eEnhanced)
    }

    /// Whether it can type and show lower case.
    pub fn has_lower_case(self) -> bool {
        self.is_iie() || self == Self::Apple3
    }

    /// The amounts of RAM that it can have, in KB.
    pub fn memory_sizes(self) -> &'static [u32] {
        match self {
            Self::Apple1 => &[32],
            Self::Apple2 | Self::Apple2Plus => &[48, 64],
            Self::Apple2e | Self::Apple2eEnhanced => &[64, 128],
            Self::Apple3 => &[128, 256, 512],
        }
    }

    /// The usual amount of RAM, in KB.
    pub fn default_memory(self) -> u32 {
        match self {
            Self::Apple1 => 32,
            Self::Apple2 | Self::Apple2Plus => 64,
            Self::Apple2e | Self::Apple2eEnhanced => 128,
            Self::Apple3 => 256,
        }
    }

    /// The length of the motherboard's ROM.
    pub(super) fn rom_size(self) -> usize {
        match self {
            Self::Apple1 => 0x100,
            Self::Apple2 | Self::Apple2Plus => 0x3000,
            Self::Apple2e | Self::Apple2eEnhanced => 0x4000,
            Self::Apple3 => 0x1000,
        }
    }

    /// Cycles in a second of the real machine.
    pub fn clock_hz(self) -> u32 {
        CLOCK_HZ
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = ConfigError;

    fn from_str(name: &str) -> Result<Self, ConfigError> {
        let found = Self::ALL
            .into_iter()
            .find(|model| model.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| ConfigError::UnknownModel(name.into()))
    }
}

/// A slot card, with its 256 bytes of firmware.
#[derive(Clone, Debug)]
pub enum Card {
    /// Two ATA drives.
    Block {
        rom: Vec<u8>,
    },
    /// Two 5.25-inch drives.
    Disk2 {
        rom: Vec<u8>,
    },
    Clock {
        rom: Vec<u8>,
    },
    /// It has no firmware.
    Mockingboard,
    /// The 2K for the $C800 space follow its page.
    Mouse {
        rom: Vec<u8>,
    },
}

#[derive(Clone, Debug)]
pub struct Config {
    pub model: Model,
    pub memory_kb: u32,
    /// The motherboard's ROM, which ends at $FFFF.
    pub rom: Vec<u8>,
    /// An Apple II's 2K ROM at $C800, which answers while no card in a slot has that space.
    pub expansion_rom: Option<Vec<u8>>,
    /// Cards by slot number.
    pub cards: Vec<(u8, Card)>,
    /// The date at power-on.
    pub start: DateTime,
}

impl Config {
    /// The usual memory, no cards and a fixed date.
    pub fn new(model: Model, rom: Vec<u8>) -> Self {
        Self {
            model,
            memory_kb: model.default_memory(),
            rom,
            expansion_rom: None,
            cards: Vec::new(),
            start: DateTime::default(),
        }
    }

    pub fn with_card(mut self, slot: u8, card: Card) -> Self {
        self.cards.push((slot, card));
        self
    }
}

/// Why a machine cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConfigError {
    /// No model has that name.
    #[error("there is no machine '{0}'; choose {names}", names = alternatives(&Model::ALL))]
    UnknownModel(String),
    /// The model cannot have that many KB.
    #[error("the {} takes {} KB of memory, not {}", .0.title(), alternatives(.0.memory_sizes()), .1)]
    Memory(Model, u32),
    /// A ROM image does not fill its socket.
    #[error("the ROM for {socket} must be {expected} bytes long, not {found}")]
    RomSize {
        /// Where the ROM goes.
        socket: String,
        /// The size of the socket.
        expected: usize,
        /// The size of the image.
        found: usize,
    },
    /// The slot does not exist or is taken.
    #[error("slot {0} does not exist or already holds a card")]
    Slot(u8),
}

impl ConfigError {
    pub(super) fn check_rom(socket: String, rom: &[u8], expected: usize) -> Result<(), Self> {
        match rom.len() {
            found if found == expected => Ok(()),
            found => Err(Self::RomSize {
                socket,
                expected,
                found,
            }),
        }
    }
}

fn alternatives(choices: &[impl ToString]) -> String {
    let words: Vec<String> = choices.iter().map(ToString::to_string).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
