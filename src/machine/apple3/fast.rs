//! The quick way to memory: page tables that remember what `memory.rs` has decided.
//!
//! A table entry is the distance from an address to its byte in the memory array. [`SLOW`] lands
//! outside the array, so the bounds check doubles as the test for a page that needs the full
//! decoding. A slow entry is always correct.

use std::ops::Range;

use super::Apple3;
use super::memory::{Access, Environment, Memory, Place, XByte};
use super::time::{self, TICK_BITS};
use crate::cpu::{Bus, Cpu};

const SLOW: u32 = 1 << 30;
/// An extended address is mapped in pieces of 8K.
const PIECE_BITS: u32 = 13;

// Runs of pages that are always switched together. Pages $C0 to $C4 and $FF hold devices.
const MOVABLE: [Range<usize>; 2] = [0x00..0x01, 0x01..0x02];
const FIXED: [Range<usize>; 2] = [0x02..0x20, 0xA0..0xC0];
const WINDOW: Range<usize> = 0x20..0xA0;
const HIGH: [Range<usize>; 6] = [
    0xC0..0xC1,
    0xC1..0xC5,
    0xC5..0xC8,
    0xC8..0xD0,
    0xD0..0xF0,
    0xF0..0xFF,
];

#[derive(Clone)]
pub struct PageTables {
    reads: [u32; 256],
    writes: [u32; 256],
    /// By an X-byte's bank and the piece.
    extended: [[u32; 8]; 16],
    /// The length of a processor cycle.
    cycle_ticks: u64,
    /// The environment, zero page and bank that the tables are for.
    built_for: Option<(Environment, u8, u8)>,
}

impl Default for PageTables {
    fn default() -> Self {
        Self {
            reads: [SLOW; 256],
            writes: [SLOW; 256],
            extended: [[SLOW; 8]; 16],
            cycle_ticks: 0,
            built_for: None,
        }
    }
}

fn entry(place: Place, address: u16) -> u32 {
    match place {
        Place::Byte(index) => (index as u32).wrapping_sub(address.into()),
        _ => SLOW,
    }
}

impl PageTables {
    /// Catches up with the control registers.
    pub fn update(&mut self, memory: &Memory) {
        let before = self
            .built_for
            .replace((memory.environment, memory.zero_page, memory.bank));
        if before == self.built_for {
            return;
        }
        if before.is_none() {
            self.map(memory, FIXED);
            self.map_extended(memory);
        }
        if before.is_none_or(|(environment, ..)| environment != memory.environment) {
            self.map(memory, HIGH);
            self.cycle_ticks = time::cycle_ticks(memory.environment).into();
        }
        if before.is_none_or(|(.., bank)| bank != memory.bank) {
            self.map(memory, [WINDOW]);
        }
        self.map(memory, MOVABLE);
    }

    fn map<const N: usize>(&mut self, memory: &Memory, runs: [Range<usize>; N]) {
        for pages in runs {
            let address = (pages.start << 8) as u16;
            // The zero page or the stack can be moved to the page that holds the VIAs.
            let plain = !matches!(
                memory.locate(address | 0xD0, XByte::NONE, Access::Read),
                Place::Via(_)
            );
            for (table, access) in [
                (&mut self.reads, Access::Read),
                (&mut self.writes, Access::Write),
            ] {
                let place = memory.locate(address, XByte::NONE, access);
                table[pages.clone()].fill(if plain { entry(place, address) } else { SLOW });
            }
        }
    }

    fn map_extended(&mut self, memory: &Memory) {
        for (bank, pieces) in (0..).zip(&mut self.extended) {
            for (piece, distance) in (0..8).zip(pieces) {
                let address = piece << PIECE_BITS;
                *distance = entry(memory.extended(address, XByte(bank)), address);
            }
        }
    }

    #[inline(always)]
    fn index(&self, table: &[u32; 256], address: u16, x_byte: XByte) -> usize {
        let distance = if address >= 0x100 && x_byte.extends() {
            self.extended[usize::from(x_byte.0 & XByte::BANK)][usize::from(address >> PIECE_BITS)]
        } else {
            table[usize::from(address >> 8)]
        };
        distance.wrapping_add(address.into()) as usize
    }
}

impl Apple3 {
    /// Runs until the probes' deadline, before which no interrupt may be due.
    #[inline(never)]
    pub(super) fn run_fast(&mut self, cpu: &mut Cpu) {
        self.pages.update(&self.memory);
        let mut bus = FastBus {
            ticks: self.ticks(),
            x_byte: XByte::NONE,
            board: self,
        };
        cpu.run(&mut bus, |bus, pc| {
            let probes = &bus.board.common.probes;
            bus.ticks >> TICK_BITS >= probes.deadline
                || pc == bus.board.sos.returns_to()
                || probes.is_breakpoint(pc)
        });
        let ticks = bus.ticks;
        self.set_ticks(ticks);
    }

    #[cold]
    #[inline(never)]
    fn read_slowly(&mut self, address: u16, x_byte: XByte, ticks: u64) -> (u8, u64) {
        self.set_ticks(ticks);
        self.x_byte = x_byte;
        (self.read(address), self.ticks())
    }

    #[cold]
    #[inline(never)]
    fn write_slowly(&mut self, address: u16, value: u8, x_byte: XByte, ticks: u64) -> u64 {
        self.set_ticks(ticks);
        self.x_byte = x_byte;
        self.write(address, value);
        self.ticks()
    }
}

/// The board with its time and X-byte in locals, where they can stay in host registers.
struct FastBus<'a> {
    board: &'a mut Apple3,
    ticks: u64,
    x_byte: XByte,
}

impl FastBus<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, address: u16, x_byte: XByte) -> u8 {
        let Apple3 { memory, pages, .. } = &*self.board;
        if let Some(&value) = memory.bytes.get(pages.index(&pages.reads, address, x_byte)) {
            self.ticks += pages.cycle_ticks;
            return value;
        }
        let (value, ticks) = self.board.read_slowly(address, x_byte, self.ticks);
        self.ticks = ticks;
        value
    }
}

impl Bus for FastBus<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, address: u16) -> u8 {
        let x_byte = self.x_byte;
        if let Ok(offset) = u8::try_from(address) {
            self.x_byte = self.board.memory.x_byte(offset);
        }
        self.load(address, x_byte)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(&mut self, address: u16) -> u8 {
        self.x_byte = XByte::NONE;
        self.load(address, XByte::NONE)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u16, value: u8) {
        let Apple3 { memory, pages, .. } = &mut *self.board;
        match memory
            .bytes
            .get_mut(pages.index(&pages.writes, address, self.x_byte))
        {
            Some(place) => {
                *place = value;
                self.ticks += pages.cycle_ticks;
            }
            None => {
                self.ticks = self
                    .board
                    .write_slowly(address, value, self.x_byte, self.ticks)
            }
        }
    }

    #[inline(always)]
    fn can_interrupt(&self) -> bool {
        false
    }
}
