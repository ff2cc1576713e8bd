//! The expansion slots, each with sixteen registers from $C080 + 16 x slot.

use serde::{Deserialize, Serialize};

use super::{Card, ConfigError, DriveId};
use crate::device::bay::Bay;
use crate::device::block_card::BlockCard;
use crate::device::clock::{Calendar, ClockCard};
use crate::device::disk2::Controller;

const CARD_ROM_SIZE: usize = 256;
const DRIVES_PER_CARD: u8 = 2;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
enum Slot {
    #[default]
    Empty,
    Block(Box<BlockCard>),
    Disk2(Controller),
    Clock(ClockCard),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Slots([Slot; 8]);

impl Slots {
    /// Returns the card's ROM, for the board to map.
    pub fn fit(&mut self, slot: u8, card: Card) -> Result<Vec<u8>, ConfigError> {
        let Some(place @ Slot::Empty) = self.0.get_mut(usize::from(slot)).filter(|_| slot != 0)
        else {
            return Err(ConfigError::Slot(slot));
        };
        let (fitted, rom) = match card {
            Card::Block { rom } => (Slot::Block(Box::default()), rom),
            Card::Disk2 { rom } => (Slot::Disk2(Controller::new(DRIVES_PER_CARD.into())), rom),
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

    pub fn drive_ids(&self) -> Vec<DriveId> {
        (0..self.0.len() as u8)
            .flat_map(|slot| (0..DRIVES_PER_CARD).map(move |unit| DriveId::new(slot, unit)))
            .filter(|&drive| self.bay(drive).is_some())
            .collect()
    }

    pub fn bay(&self, drive: DriveId) -> Option<&Bay> {
        let unit = usize::from(drive.unit);
        match self.0.get(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.bays.get(unit),
            Slot::Disk2(card) => card.drives.get(unit).map(|drive| &drive.bay),
            Slot::Empty | Slot::Clock(_) => None,
        }
    }

    pub fn bay_mut(&mut self, drive: DriveId) -> Option<&mut Bay> {
        let unit = usize::from(drive.unit);
        match self.0.get_mut(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.bays.get_mut(unit),
            Slot::Disk2(card) => card.drives.get_mut(unit).map(|drive| &mut drive.bay),
            Slot::Empty | Slot::Clock(_) => None,
        }
    }
}
