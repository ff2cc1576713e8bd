//! The Mockingboard: two 6522s in the slot's page, each driving an AY-3-8913.
//!
//! A 6522's port A is its sound chip's data bus, and the low bits of port B are its control lines.

use super::ay8913::Ay8913;
use super::mixer::{Pan, Track};
use super::stored::stored_fields;
use super::via::Via;

const PULLED_UP: u8 = 0xFF;

// Bits of port B.
const BC1: u8 = 1;
const BDIR: u8 = 2;
const NOT_RESET: u8 = 4;

/// What the control lines tell the sound chip to do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Function {
    Reset,
    Inactive,
    Read,
    Write(u8),
    Select(u8),
}

#[derive(Clone, Debug, Default)]
struct Side {
    via: Via,
    chip: Ay8913,
}

impl Side {
    fn function(&self) -> Function {
        let (data, control) = (self.via.a.pins(PULLED_UP), self.via.b.pins(PULLED_UP));
        match [NOT_RESET, BDIR, BC1].map(|line| control & line != 0) {
            [false, ..] => Function::Reset,
            [_, false, false] => Function::Inactive,
            [_, false, true] => Function::Read,
            [_, true, false] => Function::Write(data),
            [_, true, true] => Function::Select(data),
        }
    }

    fn read(&mut self, register: u8, now: u64) -> u8 {
        let reading = self.function() == Function::Read;
        let data = self.chip.read().filter(|_| reading).unwrap_or(PULLED_UP);
        self.via.read(register, [data, PULLED_UP], now)
    }

    fn write(&mut self, register: u8, value: u8, now: u64) {
        let before = self.function();
        self.via.write(register, value, now);
        match self.function() {
            same if same == before => {}
            Function::Reset => self.chip.reset(now),
            Function::Write(data) => self.chip.write(data, now),
            Function::Select(address) => self.chip.select(address),
            Function::Inactive | Function::Read => {}
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mockingboard {
    /// Left, then right.
    sides: [Side; 2],
}

impl Mockingboard {
    /// Bit 7 of the offset in the page picks the side, and the low four bits the register.
    fn decode(&mut self, offset: u8) -> (&mut Side, u8) {
        (&mut self.sides[usize::from(offset >> 7)], offset & 0x0F)
    }

    pub fn read(&mut self, offset: u8, now: u64) -> u8 {
        let (side, register) = self.decode(offset);
        side.read(register, now)
    }

    pub fn write(&mut self, offset: u8, value: u8, now: u64) {
        let (side, register) = self.decode(offset);
        side.write(register, value, now);
    }

    pub fn reset(&mut self, now: u64) {
        for side in &mut self.sides {
            side.via.reset();
            side.chip.reset(now);
        }
    }

    /// The cycle from which it pulls the IRQ line, if it is left alone.
    pub fn irq_at(&self) -> u64 {
        let [left, right] = self.sides.each_ref().map(|side| match side.via.irq() {
            true => 0,
            false => side.via.next_interrupt(),
        });
        left.min(right)
    }

    /// How often the sound has been changed.
    pub fn changes(&self) -> u64 {
        let [left, right] = &self.sides;
        left.chip.changes().wrapping_add(right.chip.changes())
    }

    pub fn record(&mut self, on: bool, now: u64) {
        for side in &mut self.sides {
            side.chip.record(on, now);
        }
    }

    pub fn take_sound(&mut self, now: u64) -> [(Pan, Track); 2] {
        let [left, right] = self.sides.each_mut().map(|side| side.chip.take_sound(now));
        [(Pan::Left, left), (Pan::Right, right)]
    }
}

stored_fields!(Mockingboard, |card| {
    "sides" => card.sides,
});

stored_fields!(Side, |side| {
    "via" => side.via,
    "ay" => side.chip,
});
