//! The card that puts two ATA drives in a slot.

use super::ata::{Ata, DATA};
use super::stored::stored_fields;

/// It has the CFFA2's registers: ATA's at 8 to 15, and the data's high byte at 0.
#[derive(Clone, Debug, Default)]
pub struct BlockCard {
    pub ata: Ata,
    high_read: u8,
    high_to_write: u8,
}

impl BlockCard {
    const HIGH_DATA: u8 = 0;
    const ALTERNATE_STATUS: u8 = 6;
    const FIRST_ATA: u8 = 8;

    pub fn read(&mut self, register: u8) -> Option<u8> {
        match register {
            Self::HIGH_DATA => Some(self.high_read),
            Self::ALTERNATE_STATUS => Some(self.ata.status()),
            Self::FIRST_ATA => {
                let [low, high] = self.ata.read(DATA).to_le_bytes();
                self.high_read = high;
                Some(low)
            }
            _ => register
                .checked_sub(Self::FIRST_ATA)
                .map(|register| self.ata.read(register) as u8),
        }
    }

    pub fn write(&mut self, register: u8, value: u8, now: u64) {
        if register == Self::HIGH_DATA {
            self.high_to_write = value;
        } else if let Some(register) = register.checked_sub(Self::FIRST_ATA) {
            self.ata.write(
                register,
                u16::from_le_bytes([value, self.high_to_write]),
                now,
            );
        }
    }
}

stored_fields!(BlockCard, |card| {
    "ata" => card.ata,
    "high_read" => card.high_read,
    "high_to_write" => card.high_to_write,
});
