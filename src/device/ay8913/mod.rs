//! The AY-3-8913 sound generator: three square waves, a noise source and an envelope.
//!
//! A program can read back only the registers. So they are all that is saved, and the generators
//! run only while somebody listens.

mod generators;
#[cfg(test)]
mod tests;

use super::mixer::Track;
use super::stored::stored_fields;
use generators::{ENVELOPE_SHAPE, Generators, Registers};

/// The bits that each register has.
const WIDTHS: Registers = [
    0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0x3F, 0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F,
];

#[derive(Clone, Debug, Default)]
pub struct Ay8913 {
    registers: Registers,
    /// None after an address over 15, which is another chip's.
    selected: Option<u8>,
    /// Lets a listener who comes later find the envelope where it is.
    envelope_started: u64,
    changes: u64,
    generators: Option<Box<Generators>>,
}

impl Ay8913 {
    pub fn reset(&mut self, now: u64) {
        for register in 0..self.registers.len() {
            self.set(register, 0, now);
        }
        self.selected = None;
    }

    pub fn select(&mut self, address: u8) {
        self.selected = (address < 16).then_some(address);
    }

    /// This chip lacks the two ports, whose registers leave their address on the bus.
    pub fn read(&self) -> Option<u8> {
        let address = self.selected?;
        Some(*self.registers.get(usize::from(address)).unwrap_or(&address))
    }

    pub fn write(&mut self, value: u8, now: u64) {
        if let Some(register @ ..=ENVELOPE_SHAPE) = self.selected.map(usize::from) {
            self.set(register, value, now);
        }
    }

    fn set(&mut self, register: usize, value: u8, now: u64) {
        let value = value & WIDTHS[register];
        if self.registers[register] != value {
            self.changes = self.changes.wrapping_add(1);
        }
        self.registers[register] = value;
        if register == ENVELOPE_SHAPE {
            self.envelope_started = now;
        }
        if let Some(generators) = &mut self.generators {
            generators.set(register, value, now);
        }
    }

    /// How often a register has been given a new value.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn record(&mut self, on: bool, now: u64) {
        if on != self.generators.is_some() {
            let start = || Generators::new(self.registers, self.envelope_started, now);
            self.generators = on.then(|| Box::new(start()));
        }
    }

    /// The output since the last call.
    pub fn take_sound(&mut self, now: u64) -> Track {
        let generators = self.generators.as_mut();
        generators.map_or_else(Track::default, |generators| generators.take(now))
    }
}

stored_fields!(Ay8913, |chip| {
    "registers" => chip.registers,
    "selected" => chip.selected,
    "envelope_started" => chip.envelope_started,
    "changes" => chip.changes,
});
