//! The quick way to memory: page tables that remember what `memory.rs` has decided.
//!
//! A table entry is the distance, in units of 4K, from an address to its byte in the memory array.
//! [`SLOW`] lands outside the array, so the bounds check doubles as the test for a page that needs
//! the full decoding: devices, ROM under a write, watchpoints, and the screen while the beam is
//! followed. A slow entry is always correct.

use std::ops::Range;

use super::Apple2;
use crate::cpu::{Bus, Cpu};
use crate::machine::Bank;

const SLOW: u8 = 0xFF;
const UNIT_BITS: u32 = 12;
const LOW_PAGES: usize = 0xC0;

/// Runs of pages that are always switched, and shown, together.
const LOW_REGIONS: [Range<usize>; 8] = [
    0x00..0x02,
    0x02..0x04,
    0x04..0x08,
    0x08..0x0C,
    0x0C..0x20,
    0x20..0x40,
    0x40..0x60,
    0x60..0xC0,
];
const HIGH_REGIONS: [Range<usize>; 2] = [0xD0..0xE0, 0xE0..0x100];

#[derive(Clone)]
pub struct PageTable {
    entries: [u8; 256],
    /// The first 48K with RAMRD or RAMWRT off and on, since PLASMA flips those all the time.
    low_choices: [[u8; LOW_PAGES]; 2],
}

impl Default for PageTable {
    fn default() -> Self {
        Self {
            entries: [SLOW; 256],
            low_choices: [[SLOW; LOW_PAGES]; 2],
        }
    }
}

impl PageTable {
    #[inline(always)]
    fn index(&self, address: u16) -> usize {
        usize::from(address) + (usize::from(self.entries[usize::from(address >> 8)]) << UNIT_BITS)
    }

    #[inline(always)]
    pub fn choose(&mut self, aux: bool) {
        self.entries[..LOW_PAGES].copy_from_slice(&self.low_choices[usize::from(aux)]);
    }
}

#[derive(Clone, Default)]
pub struct PageTables {
    pub reads: PageTable,
    pub writes: PageTable,
    /// False in a machine fresh from a snapshot.
    built: bool,
}

fn first_address(pages: &Range<usize>) -> u16 {
    (pages.start << 8) as u16
}

impl Apple2 {
    /// The entry for a run of pages, which must lie in one piece at a whole number of units.
    fn entry(&self, bank: Option<Bank>, pages: &Range<usize>) -> u8 {
        let distance = |address: usize| {
            self.memory
                .locate(bank?, address as u16)?
                .checked_sub(address)
        };
        match distance(pages.start << 8) {
            Some(first)
                if first % (1 << UNIT_BITS) == 0
                    && distance((pages.end << 8) - 1) == Some(first) =>
            {
                (first >> UNIT_BITS) as u8
            }
            _ => SLOW,
        }
    }

    pub(super) fn map_all(&mut self) {
        self.map_low();
        self.map_card_space();
        self.map_high();
        self.pages.built = true;
    }

    pub(super) fn map_low(&mut self) {
        for pages in LOW_REGIONS {
            let address = first_address(&pages);
            let on_screen = self.scanner.is_tracking() && self.mode.shows(address);
            for aux in [false, true] {
                let read = self.entry(Some(self.memory.read_bank(address, aux)), &pages);
                // Below $C000, reads and writes go by the same rules.
                let write = if on_screen { SLOW } else { read };
                self.pages.reads.low_choices[usize::from(aux)][pages.clone()].fill(read);
                self.pages.writes.low_choices[usize::from(aux)][pages.clone()].fill(write);
            }
        }
        for address in self.common.probes.watchpoints.range(..0xC000) {
            for choice in &mut self.pages.writes.low_choices {
                choice[usize::from(address >> 8)] = SLOW;
            }
        }
        self.pages.reads.choose(self.memory.switches.read_aux);
        self.pages.writes.choose(self.memory.switches.write_aux);
    }

    /// Pages $C3 and $CF hold switches, and stay slow. So do those that a card watches.
    pub(super) fn map_card_space(&mut self) {
        for pages in [
            0xC1..0xC2,
            0xC2..0xC3,
            0xC4..0xC5,
            0xC5..0xC6,
            0xC6..0xC7,
            0xC7..0xC8,
            0xC8..0xCF,
        ] {
            let address = first_address(&pages);
            let bank = self.memory.read_bank(address, false);
            let watched = bank == Bank::Io && self.slots.watches_page(address);
            let entry = self.entry((!watched).then_some(bank), &pages);
            self.pages.reads.entries[pages].fill(entry);
        }
    }

    pub(super) fn map_high(&mut self) {
        for pages in HIGH_REGIONS {
            let address = first_address(&pages);
            let read = self.entry(Some(self.memory.read_bank(address, false)), &pages);
            let write = self.entry(self.memory.write_bank(address, false), &pages);
            self.pages.reads.entries[pages.clone()].fill(read);
            self.pages.writes.entries[pages].fill(write);
        }
        for address in self.common.probes.watchpoints.range(0xD000..) {
            self.pages.writes.entries[usize::from(address >> 8)] = SLOW;
        }
    }

    #[inline(never)]
    pub(super) fn run_fast(&mut self, cpu: &mut Cpu) {
        if !self.pages.built {
            self.map_all();
        }
        let mut bus = FastBus {
            cycles: self.common.cycles,
            board: self,
        };
        cpu.run(&mut bus, |bus, pc| {
            let probes = &bus.board.common.probes;
            bus.cycles >= probes.deadline || probes.is_marked(pc)
        });
        self.common.cycles = bus.cycles;
    }
}

/// The board with its cycle count in a local, where it can stay in a host register.
struct FastBus<'a> {
    board: &'a mut Apple2,
    cycles: u64,
}

impl Bus for FastBus<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, address: u16) -> u8 {
        let value = match self
            .board
            .memory
            .bytes
            .get(self.board.pages.reads.index(address))
        {
            Some(&value) => value,
            None => self.board.read_at(address, self.cycles),
        };
        self.cycles += 1;
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u16, value: u8) {
        match self
            .board
            .memory
            .bytes
            .get_mut(self.board.pages.writes.index(address))
        {
            Some(place) => *place = value,
            None => self.board.write_at(address, value, self.cycles),
        }
        self.cycles += 1;
    }

    #[inline(always)]
    fn can_interrupt(&self) -> bool {
        false
    }
}
