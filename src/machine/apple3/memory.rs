//! Where each address leads: banks, the movable zero page and stack, and extended addressing.

use crate::device::ram::Ram;
use crate::device::stored::stored_fields;
use crate::machine::Bank;

pub const ROM_SIZE: usize = 0x1000;
pub const SLOTS: u8 = 4;
const BANK_SIZE: usize = 0x8000;
const MOST_BANKS: usize = 15;
/// Where the chosen bank appears.
const WINDOW: usize = 0x2000;

// One array holds the system bank, the numbered banks, the ROM and a page for each slot.
const BANKS_AT: usize = BANK_SIZE;
const ROM_AT: usize = BANKS_AT + MOST_BANKS * BANK_SIZE;
const CARDS_AT: usize = ROM_AT + ROM_SIZE;
const SIZE: usize = CARDS_AT + (SLOTS as usize + 1) * 0x100;

/// What a read gives when nothing answers.
pub const NOTHING: u8 = 0xFF;

/// The environment register, $FFDF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Environment(pub u8);

impl Environment {
    pub const SLOW: u8 = 0x80;
    pub const IO: u8 = 0x40;
    pub const SCREEN: u8 = 0x20;
    pub const READ_ONLY: u8 = 0x08;
    pub const TRUE_STACK: u8 = 0x04;
    /// Clear selects a second ROM, which is not fitted.
    pub const FIRST_ROM: u8 = 0x02;
    pub const ROM: u8 = 0x01;

    pub fn has(self, bit: u8) -> bool {
        self.0 & bit != 0
    }
}

/// The byte that travels with a zero-page read, and can send the instruction to any bank.
#[derive(Clone, Copy, Debug, Default)]
pub struct XByte(pub u8);

impl XByte {
    pub const NONE: Self = Self(0);
    pub const EXTENDS: u8 = 0x80;
    pub const BANK: u8 = 0x0F;

    #[inline(always)]
    pub fn extends(self) -> bool {
        self.0 & Self::EXTENDS != 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// An index into [`Memory::bytes`].
    Byte(usize),
    /// An address in page $C0.
    Io(u16),
    /// An address from $FFD0 to $FFEF.
    Via(u16),
    Nowhere,
}

#[derive(Clone)]
pub struct Memory {
    pub bytes: Ram<SIZE>,
    /// Not counting the system bank: 3, 7 or 15.
    banks: u8,
    pub environment: Environment,
    pub zero_page: u8,
    pub bank: u8,
}

impl Memory {
    pub fn new(memory_kb: u32, rom: &[u8]) -> Self {
        let mut bytes = Ram::default();
        bytes[ROM_AT..CARDS_AT].copy_from_slice(rom);
        bytes[CARDS_AT..].fill(NOTHING);
        Self {
            bytes,
            banks: (memory_kb / 32 - 1) as u8,
            environment: Environment(0xFF),
            zero_page: 0xFF,
            bank: 0x0F,
        }
    }

    pub fn install_card_rom(&mut self, slot: u8, rom: &[u8]) {
        self.bytes[CARDS_AT + usize::from(slot) * 0x100..][..rom.len()].copy_from_slice(rom);
    }

    pub fn power_cycle(&mut self) {
        self.bytes[..ROM_AT].fill(0);
    }

    pub fn system_bank(&self) -> &[u8] {
        &self.bytes[..BANK_SIZE]
    }

    pub fn bank_0(&self) -> &[u8] {
        &self.bytes[BANKS_AT..][..BANK_SIZE]
    }

    /// What a read of this zero-page address brings with it. Only pages $18 to $1F have X-bytes.
    #[inline(always)]
    pub fn x_byte(&self, address: u8) -> XByte {
        let byte = self.bytes[usize::from(u16::from_le_bytes([address, self.zero_page ^ 0x0C]))];
        XByte(if self.zero_page & 0xF8 == 0x18 {
            byte
        } else {
            0
        })
    }

    pub fn locate(&self, address: u16, x_byte: XByte, access: Access) -> Place {
        let [offset, page] = address.to_le_bytes();
        let page = match page {
            0 => self.zero_page,
            _ if x_byte.extends() => return self.extended(address, x_byte),
            1 if !self.environment.has(Environment::TRUE_STACK) => self.zero_page ^ 1,
            _ => page,
        };
        self.decode(u16::from_le_bytes([offset, page]), access)
    }

    fn decode(&self, address: u16, access: Access) -> Place {
        let has = |bit| self.environment.has(bit);
        let reading = access == Access::Read;
        match address {
            0x2000..0xA000 => self.in_bank(self.window_bank(), usize::from(address) - WINDOW),
            0xFFD0..0xFFF0 => Place::Via(address),
            0xC000..0xC100 if has(Environment::IO) => Place::Io(address),
            0xC100..0xC500 if has(Environment::IO) && reading => {
                Place::Byte(CARDS_AT + usize::from(address - 0xC000))
            }
            0xC100..0xC500 | 0xC800..0xD000 if has(Environment::IO) => Place::Nowhere,
            0xF000..0xFFC0 | 0xFFF0.. if has(Environment::ROM) && reading => {
                match has(Environment::FIRST_ROM) {
                    true => Self::in_rom(address),
                    false => Place::Nowhere,
                }
            }
            0xC000.. if has(Environment::READ_ONLY) && !reading => Place::Nowhere,
            _ => Self::in_system_bank(address),
        }
    }

    /// Plain RAM: a pair of banks or, for the highest number, the usual map with bank 0.
    pub fn extended(&self, address: u16, x_byte: XByte) -> Place {
        let (bank, offset) = (x_byte.0 & self.bank_mask(), usize::from(address));
        match address {
            _ if bank != self.bank_mask() => {
                self.in_bank(bank + u8::from(offset >= BANK_SIZE), offset % BANK_SIZE)
            }
            0x2000..0xA000 => self.in_bank(0, offset - WINDOW),
            _ => Self::in_system_bank(address),
        }
    }

    /// Apple's own memory boards decode three bits of a bank's number.
    fn bank_mask(&self) -> u8 {
        if self.banks > 7 { 0x0F } else { 0x07 }
    }

    /// The highest number would be the system bank, and gives another instead.
    fn window_bank(&self) -> u8 {
        match self.bank & self.bank_mask() {
            7 if self.banks == 7 => 2,
            bank if bank == self.bank_mask() => 0,
            bank => bank,
        }
    }

    fn in_bank(&self, bank: u8, offset: usize) -> Place {
        match bank < self.banks && usize::from(bank) < MOST_BANKS {
            true => Place::Byte(BANKS_AT + usize::from(bank) * BANK_SIZE + offset),
            false => Place::Nowhere,
        }
    }

    fn in_system_bank(address: u16) -> Place {
        Place::Byte(usize::from(address) % BANK_SIZE)
    }

    fn in_rom(address: u16) -> Place {
        Place::Byte(ROM_AT + usize::from(address) % ROM_SIZE)
    }

    pub fn bank_at(&self, address: u16) -> Bank {
        match self.locate(address, XByte::NONE, Access::Read) {
            Place::Byte(..BANKS_AT) => Bank::Main,
            Place::Byte(index @ ..ROM_AT) => Bank::Numbered(((index - BANKS_AT) / BANK_SIZE) as u8),
            Place::Byte(..CARDS_AT) => Bank::Rom,
            _ => Bank::Io,
        }
    }

    /// Reads without side effects. Whatever is not memory gives 0.
    pub fn peek(&self, address: u16, x_byte: XByte) -> u8 {
        self.byte_at(self.locate(address, x_byte, Access::Read))
    }

    pub fn peek_bank(&self, bank: Bank, address: u16) -> u8 {
        self.byte_at(self.place_in_bank(bank, address))
    }

    pub fn place_in_bank(&self, bank: Bank, address: u16) -> Place {
        match (bank, address) {
            (Bank::Numbered(bank), 0x2000..0xA000) => {
                self.in_bank(bank, usize::from(address) - WINDOW)
            }
            (Bank::Main, ..0x2000 | 0xA000..) => Self::in_system_bank(address),
            (Bank::Rom, 0xF000..) => Self::in_rom(address),
            _ => Place::Nowhere,
        }
    }

    fn byte_at(&self, place: Place) -> u8 {
        match place {
            Place::Byte(index) => self.bytes[index],
            _ => 0,
        }
    }
}

stored_fields!(Memory, |memory| {
    "environment" => memory.environment.0,
    "zero_page" => memory.zero_page,
    "bank" => memory.bank,
    "system_bank" => memory.bytes[..BANKS_AT],
    "banks" => memory.bytes[BANKS_AT..ROM_AT],
    "rom" => memory.bytes[ROM_AT..CARDS_AT],
    "card_roms" => memory.bytes[CARDS_AT..],
});
