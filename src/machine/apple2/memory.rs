//! RAM, ROM and the switches that decide which of them answers at each address.

use crate::device::ram::Ram;
use crate::device::stored::stored_fields;
use crate::machine::Bank;

// Everything lies in one array, each part on a 4K boundary. The language card's bank 2 and upper
// 8K are in their natural place within MAIN and AUX.
const MAIN: usize = 0x0_0000;
const AUX: usize = 0x1_0000;
const MAIN_BANK1: usize = 0x2_0000;
const AUX_BANK1: usize = 0x2_1000;
const ROM: usize = 0x2_2000;
const CARD_ROMS: usize = 0x2_6000;
const SIZE: usize = 0x2_7000;

const IO_START: usize = 0xC000;
const EXPANSION_ROM: usize = 0xC800;
pub const EXPANSION_ROM_SIZE: usize = BANKED_START - EXPANSION_ROM;
const BANKED_START: usize = 0xD000;
/// The IIe's plain 80-column card has this much RAM, which repeats through the auxiliary space.
const TEXT_CARD_SIZE: usize = 0x400;

/// What is fitted beyond the first 48K.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expansion {
    None,
    LanguageCard,
    /// A IIe with the 1K 80-column card.
    TextCard,
    /// A IIe with the 64K card.
    ExtendedCard,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LanguageCard {
    pub bank1: bool,
    pub read: bool,
    pub write_protected: bool,
}

/// The state after a reset is the default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    pub card: LanguageCard,
    /// One of the two reads that allow writing to the language card has happened.
    pub prewrite: bool,
    pub read_aux: bool,
    pub write_aux: bool,
    pub alt_zero_page: bool,
    /// With 80STORE on, whether PAGE2 gives the text page, and hi-res page 1, to auxiliary memory.
    pub text_in_aux: Option<bool>,
    pub hires_in_aux: Option<bool>,
    pub internal_cx: bool,
    pub slot_c3: bool,
    pub internal_c8: bool,
}

#[derive(Clone, Debug)]
pub struct Memory {
    pub bytes: Ram<SIZE>,
    pub switches: Switches,
    pub expansion: Expansion,
    /// One bit for each slot whose card has a ROM. Slot 0 has no page, so its bit is for $C800.
    card_roms: u8,
}

impl Memory {
    /// The ROM ends at $FFFF and is at most 16K long.
    pub fn new(expansion: Expansion, rom: &[u8]) -> Self {
        let mut bytes = Ram::default();
        bytes[CARD_ROMS - rom.len()..CARD_ROMS].copy_from_slice(rom);
        Self {
            bytes,
            switches: Switches::default(),
            expansion,
            card_roms: 0,
        }
    }

    pub fn install_card_rom(&mut self, slot: u8, rom: &[u8]) {
        self.bytes[CARD_ROMS + (usize::from(slot) << 8)..][..rom.len()].copy_from_slice(rom);
        self.card_roms |= 1 << slot;
    }

    pub fn install_expansion_rom(&mut self, rom: &[u8]) {
        self.bytes[CARD_ROMS + EXPANSION_ROM - IO_START..].copy_from_slice(rom);
        self.card_roms |= 1;
    }

    pub fn power_cycle(&mut self) {
        self.bytes[..ROM].fill(0);
        self.switches = Switches::default();
    }

    pub fn is_iie(&self) -> bool {
        matches!(
            self.expansion,
            Expansion::TextCard | Expansion::ExtendedCard
        )
    }

    pub fn ram(&self) -> &[u8] {
        &self.bytes[..ROM]
    }

    pub fn main(&self) -> &[u8] {
        &self.bytes[MAIN..AUX]
    }

    pub fn aux(&self) -> &[u8] {
        match self.expansion {
            Expansion::ExtendedCard => &self.bytes[AUX..MAIN_BANK1],
            Expansion::TextCard => &self.bytes[AUX..AUX + TEXT_CARD_SIZE],
            _ => &[],
        }
    }

    /// What a read reaches, were RAMRD as given.
    pub fn read_bank(&self, address: u16, read_aux: bool) -> Bank {
        match address {
            ..0xC000 => self.low_bank(address, read_aux),
            0xC000..0xC100 => Bank::Io,
            0xC100..0xD000 if self.is_internal_rom(address) => Bank::Rom,
            0xC100..0xD000 => Bank::Io,
            _ if self.switches.card.read => self.high_bank(address),
            _ => Bank::Rom,
        }
    }

    /// The RAM that a write reaches, were RAMWRT as given.
    pub fn write_bank(&self, address: u16, write_aux: bool) -> Option<Bank> {
        match address {
            ..0xC000 => Some(self.low_bank(address, write_aux)),
            0xC000..0xD000 => None,
            _ if self.switches.card.write_protected || self.expansion == Expansion::None => None,
            _ => Some(self.high_bank(address)),
        }
    }

    fn low_bank(&self, address: u16, aux: bool) -> Bank {
        let aux = match address {
            ..0x0200 => self.switches.alt_zero_page,
            0x0400..0x0800 => self.switches.text_in_aux.unwrap_or(aux),
            0x2000..0x4000 => self.switches.hires_in_aux.unwrap_or(aux),
            _ => aux,
        };
        if aux { Bank::Aux } else { Bank::Main }
    }

    fn high_bank(&self, address: u16) -> Bank {
        match (
            self.switches.alt_zero_page,
            self.switches.card.bank1 && address < 0xE000,
        ) {
            (false, false) => Bank::Main,
            (false, true) => Bank::MainBank1,
            (true, false) => Bank::Aux,
            (true, true) => Bank::AuxBank1,
        }
    }

    fn is_internal_rom(&self, address: u16) -> bool {
        let switches = &self.switches;
        self.is_iie()
            && match address {
                _ if switches.internal_cx => true,
                0xC300..0xC400 => !switches.slot_c3,
                0xC800.. => switches.internal_c8,
                _ => false,
            }
    }

    /// Where in `bytes` a bank keeps an address.
    pub fn locate(&self, bank: Bank, address: u16) -> Option<usize> {
        let address = usize::from(address);
        let banked = (BANKED_START..0xE000).contains(&address);
        match bank {
            Bank::MainBank1 if banked => Some(MAIN_BANK1 + address - BANKED_START),
            Bank::Main | Bank::MainBank1 => Some(MAIN + address),
            Bank::Aux | Bank::AuxBank1 => match self.expansion {
                Expansion::ExtendedCard if banked && bank == Bank::AuxBank1 => {
                    Some(AUX_BANK1 + address - BANKED_START)
                }
                Expansion::ExtendedCard => Some(AUX + address),
                Expansion::TextCard => Some(AUX + address % TEXT_CARD_SIZE),
                _ => None,
            },
            Bank::Rom => address.checked_sub(IO_START).map(|offset| ROM + offset),
            Bank::Io => {
                let slot = match address {
                    0xC100..EXPANSION_ROM => (address >> 8) & 7,
                    EXPANSION_ROM..BANKED_START => 0,
                    _ => return None,
                };
                let in_card = self.card_roms & (1 << slot) != 0;
                in_card.then(|| CARD_ROMS + address - IO_START)
            }
            Bank::Numbered(_) => None,
        }
    }

    pub fn locate_read(&self, address: u16) -> Option<usize> {
        self.locate(self.read_bank(address, self.switches.read_aux), address)
    }

    pub fn locate_write(&self, address: u16) -> Option<usize> {
        self.locate(self.write_bank(address, self.switches.write_aux)?, address)
    }

    /// An access to $C080-$C08F. It takes two reads of an odd address to allow writing.
    pub fn touch_language_card(&mut self, address: u16, is_read: bool) {
        if self.expansion == Expansion::None {
            return;
        }
        let Switches { card, prewrite, .. } = &mut self.switches;
        let odd = address & 1 != 0;
        card.bank1 = address & 8 != 0;
        card.read = matches!(address & 3, 0 | 3);
        card.write_protected = !odd || (card.write_protected && !(is_read && *prewrite));
        *prewrite = odd && is_read;
    }

    /// An access to $C100-$CFFF. The IIe's own $C3 page brings in its $C800 ROM, and $CFFF ends
    /// that. Returns whether anything changed.
    pub fn touch_card_space(&mut self, address: u16) -> bool {
        let before = self.switches.internal_c8;
        match address {
            0xC300..0xC400 if self.is_iie() && !self.switches.slot_c3 => {
                self.switches.internal_c8 = true
            }
            0xCFFF => self.switches.internal_c8 = false,
            _ => {}
        }
        before != self.switches.internal_c8
    }
}

stored_fields!(Memory, |memory| {
    "slots_with_rom" => memory.card_roms,
    "main" => memory.bytes[MAIN..AUX],
    "aux" => memory.bytes[AUX..MAIN_BANK1],
    "main_bank1" => memory.bytes[MAIN_BANK1..AUX_BANK1],
    "aux_bank1" => memory.bytes[AUX_BANK1..ROM],
    "rom" => memory.bytes[ROM..CARD_ROMS],
    "card_roms" => memory.bytes[CARD_ROMS..],
});

stored_fields!(Switches, |switches| {
    "lc_bank1" => switches.card.bank1,
    "lc_read" => switches.card.read,
    "lc_write_protected" => switches.card.write_protected,
    "lc_prewrite" => switches.prewrite,
    "ramrd" => switches.read_aux,
    "ramwrt" => switches.write_aux,
    "altzp" => switches.alt_zero_page,
    "text_in_aux" => switches.text_in_aux,
    "hires_in_aux" => switches.hires_in_aux,
    "intcxrom" => switches.internal_cx,
    "slotc3rom" => switches.slot_c3,
    "intc8rom" => switches.internal_c8,
});
