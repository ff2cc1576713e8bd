//! The expansion slots, each with sixteen registers from $C080 + 16 x slot.

use super::{Card, ConfigError, DriveId};
use crate::device::block_card::BlockCard;
use crate::device::clock::{Calendar, ClockCard};
use crate::device::disk2::Controller;
use crate::device::drive_state::DriveState;
use crate::device::stored::{Invalid, Problem, Stored, Value, Visitor, stored_fields};

const CARD_ROM_SIZE: usize = 256;
const DRIVES_PER_CARD: u8 = 2;

#[derive(Clone, Debug, Default)]
enum Slot {
    #[default]
    Empty,
    Block(Box<BlockCard>),
    Disk2(Controller),
    Clock(ClockCard),
}

#[derive(Clone, Debug, Default)]
pub struct Slots([Slot; 8]);

impl Slots {
    /// Returns the card's ROM, for the board to map.
    pub fn install(&mut self, slot: u8, card: Card) -> Result<Vec<u8>, ConfigError> {
        let Some(place @ Slot::Empty) = self.0.get_mut(usize::from(slot)).filter(|_| slot != 0)
        else {
            return Err(ConfigError::Slot(slot));
        };
        let (fitted, rom) = match card {
            Card::Block { rom } => (Slot::Block(Box::default()), rom),
            Card::Disk2 { rom } => (Slot::disk2(), rom),
            Card::Clock { rom } => (Slot::Clock(ClockCard::default()), rom),
        };
        ConfigError::check_rom(format!("slot {slot}"), &rom, CARD_ROM_SIZE)?;
        *place = fitted;
        Ok(rom)
    }

    fn decode(&mut self, address: u16) -> (&mut Slot, u8) {
        (
            &mut self.0[usize::from(address >> 4) & 7],
            address as u8 & 0x0F,
        )
    }

    /// None if nothing drives the bus.
    pub fn read(&mut self, address: u16, calendar: &Calendar, now: u64) -> Option<u8> {
        match self.decode(address) {
            (Slot::Empty, _) => None,
            (Slot::Block(card), register) => card.read(register),
            (Slot::Disk2(card), register) => card.read(register, now),
            (Slot::Clock(card), register) => card.read(register, calendar, now),
        }
    }

    pub fn write(&mut self, address: u16, value: u8, now: u64) {
        match self.decode(address) {
            (Slot::Block(card), register) => card.write(register, value, now),
            (Slot::Disk2(card), register) => card.write(register, value, now),
            (Slot::Empty | Slot::Clock(_), _) => {}
        }
    }

    pub fn reset(&mut self, now: u64) {
        for slot in &mut self.0 {
            match slot {
                Slot::Block(card) => card.ata.reset(),
                Slot::Disk2(card) => card.reset(now),
                Slot::Empty | Slot::Clock(_) => {}
            }
        }
    }

    /// Shows `visitor` which cards are fitted, and then each of them.
    pub fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("slots", self);
        for (number, slot) in self.0.iter_mut().enumerate() {
            let tag = format!("slot{number}/{}", slot.stored_name());
            match slot {
                Slot::Empty => {}
                Slot::Block(card) => visitor.essential(&tag, &mut **card),
                Slot::Disk2(card) => visitor.essential(&tag, card),
                Slot::Clock(card) => visitor.essential(&tag, card),
            }
        }
    }

    pub fn drive_ids(&self) -> Vec<DriveId> {
        (0..self.0.len() as u8)
            .flat_map(|slot| (0..DRIVES_PER_CARD).map(move |unit| DriveId::new(slot, unit)))
            .filter(|&drive| self.drive_state(drive).is_some())
            .collect()
    }

    pub fn drive_state(&self, drive: DriveId) -> Option<&DriveState> {
        let unit = usize::from(drive.unit);
        match self.0.get(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.drives.get(unit),
            Slot::Disk2(card) => card.drives.get(unit).map(|drive| &drive.state),
            Slot::Empty | Slot::Clock(_) => None,
        }
    }

    pub fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState> {
        let unit = usize::from(drive.unit);
        match self.0.get_mut(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.drives.get_mut(unit),
            Slot::Disk2(card) => card.drives.get_mut(unit).map(|drive| &mut drive.state),
            Slot::Empty | Slot::Clock(_) => None,
        }
    }
}

impl Slot {
    fn disk2() -> Self {
        Self::Disk2(Controller::new(DRIVES_PER_CARD.into()))
    }

    fn stored_name(&self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Block(_) => "block",
            Self::Disk2(_) => "disk2",
            Self::Clock(_) => "clock",
        }
    }
}

stored_fields!(Slots, |slots| {
    "cards" => slots.0,
});

/// Only which card it is. The card's state is a chunk of its own.
impl Stored for Slot {
    fn save(&self) -> Value {
        self.stored_name().into()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        *self = match value.as_text().ok_or(Problem::WrongType)? {
            "empty" => Self::Empty,
            "block" => Self::Block(Box::default()),
            "disk2" => Self::disk2(),
            "clock" => Self::Clock(ClockCard::default()),
            other => return Err(Problem::UnknownName(other.to_owned()).into()),
        };
        Ok(())
    }
}
