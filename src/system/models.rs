//! Which system and which ROMs each model runs.

use super::firmware::Firmware;
use super::volume::Family;
use crate::machine::Model;

pub fn family(model: Model) -> Family {
    match model {
        Model::Apple1 => Family::Apple1,
        Model::Apple3 => Family::Apple3,
        Model::Apple2 | Model::Apple2Plus | Model::Apple2e | Model::Apple2eEnhanced => {
            Family::Apple2
        }
    }
}

/// A model's ROMs; the motherboard's is first.
pub fn firmware(model: Model) -> &'static [Firmware] {
    use Firmware::{Apple2Tools, BlockCard, ClockCard, Disk2, MouseCard};
    match model {
        Model::Apple1 => &[Firmware::Apple1, Firmware::Cffa1],
        Model::Apple2 => &[
            Firmware::Apple2,
            BlockCard,
            Disk2,
            ClockCard,
            MouseCard,
            Apple2Tools,
        ],
        Model::Apple2Plus => &[
            Firmware::Apple2Plus,
            BlockCard,
            Disk2,
            ClockCard,
            MouseCard,
            Apple2Tools,
        ],
        Model::Apple2e => &[Firmware::Apple2e, BlockCard, Disk2, ClockCard, MouseCard],
        Model::Apple2eEnhanced => &[
            Firmware::Apple2eEnhanced,
            BlockCard,
            Disk2,
            ClockCard,
            MouseCard,
        ],
        Model::Apple3 => &[Firmware::Apple3, BlockCard],
    }
}
