//! The ROM images.

use super::Error;

/// One ROM of a machine or a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    Apple1,
    Apple2,
    Apple2Plus,
    Apple2e,
    Apple2eEnhanced,
    /// The parts of a II's monitor that its own ROM has no room for.
    Apple2Tools,
    Apple3,
    BlockCard,
    Cffa1,
    ClockCard,
    Disk2,
    MouseCard,
}

impl Firmware {
    /// The source that builds it.
    pub fn source(self) -> &'static str {
        match self {
            Self::Apple1 => "roms/apple1/monitor.s",
            Self::Apple2 => "roms/apple2/apple2.s",
            Self::Apple2Plus => "roms/apple2/apple2p.s",
            Self::Apple2e => "roms/apple2/apple2e.s",
            Self::Apple2eEnhanced => "roms/apple2/apple2ee.s",
            Self::Apple2Tools => "roms/apple2/tools.s",
            Self::Apple3 => "roms/apple3/apple3.s",
            Self::BlockCard => "roms/block/block.s",
            Self::Cffa1 => "roms/cffa1/cffa1.s",
            Self::ClockCard => "roms/clock/clock.s",
            Self::Disk2 => "roms/disk2/disk2.s",
            Self::MouseCard => "roms/mouse/mouse.s",
        }
    }

    /// The name of its image as a host file: the source's, with `.rom`.
    pub fn file_name(self) -> String {
        let name = self.source().rsplit('/').next().unwrap_or_default();
        format!("{}.rom", name.trim_end_matches(".s"))
    }

    /// Builds the image.
    pub fn image(self) -> Result<Vec<u8>, Error> {
        Ok(super::assemble(self.source())?.bytes.clone())
    }
}
