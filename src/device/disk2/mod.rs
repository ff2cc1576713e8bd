//! The Disk II controller, at the level of the bit stream.
//!
//! Nothing moves between accesses. Each access first works out which bit cells have passed the
//! head since the last one, and shifts them into or out of the data latch.

mod drive;
#[cfg(test)]
mod tests;

pub use drive::Drive;

use super::CLOCK_HZ;
use crate::device::stored::stored_fields;

/// The motor runs on for a second after it is switched off.
const SPIN_DOWN_CYCLES: u64 = CLOCK_HZ as u64;
/// A pull shorter than this does not move the head, as when two magnets are released in turn.
const SETTLE_CYCLES: u64 = 100;
/// The latch falls into step within this many bits, so older ones need not pass through it.
const REMEMBERED_BITS: u64 = 256;
/// Time on the disk is counted in eighths of a cycle, as WOZ files count it.
const EIGHTHS: u64 = 8;
/// The controller writes a bit every four cycles.
const WRITE_BIT_TIME: u64 = 4 * EIGHTHS;

/// The switch that shifts the latch, which every loop that reads or writes goes through.
const SHIFT: u8 = 0xC;
/// So many uses of it, none further apart than `BURST_GAP` cycles, are a transfer and not a glance.
const BURST: u8 = 32;
const BURST_GAP: u64 = 200;
/// A transfer counts as going on for this long after a burst, to cover decoding and a short seek.
const TRANSFER_CYCLES: u64 = 150_000;

/// The data register, as the sequencer fills it while reading.
#[derive(Clone, Copy, Debug, Default)]
struct Latch {
    value: u8,
    /// A finished nibble is on show, and the leading 1 of the next has arrived.
    started: bool,
}

impl Latch {
    /// A finished nibble stays through any zeros and one bit more: time for a polling loop to see it.
    fn shift_in(&mut self, bit: bool) {
        if self.value & 0x80 == 0 {
            self.value = (self.value << 1) | u8::from(bit);
        } else if self.started {
            *self = Self {
                value: 0b10 | u8::from(bit),
                started: false,
            };
        } else {
            self.started = bit;
        }
    }

    fn shift_out(&mut self) -> bool {
        let bit = self.value & 0x80 != 0;
        self.value <<= 1;
        bit
    }
}

#[derive(Clone, Debug)]
pub struct Controller {
    pub drives: Vec<Drive>,
    selected: Option<usize>,
    /// One bit for each of the four stepper magnets.
    magnets: u8,
    /// When the head will have answered the last change of magnets.
    settles_at: Option<u64>,
    motor_stops_at: u64,
    /// Q6: load the latch or sense protection, not shift.
    loading: bool,
    /// Q7.
    writing: bool,
    latch: Latch,
    caught_up_to: u64,
    /// Eighths of a cycle since the last bit cell.
    bit_phase: u8,
    /// The uses of [`SHIFT`] in the present burst, and when the last was.
    burst: (u8, u64),
}

impl Controller {
    pub fn new(drives: usize) -> Self {
        Self {
            drives: vec![Drive::default(); drives],
            selected: Some(0),
            magnets: 0,
            settles_at: None,
            motor_stops_at: 0,
            loading: false,
            writing: false,
            latch: Latch::default(),
            caught_up_to: 0,
            bit_phase: 0,
            burst: (0, 0),
        }
    }

    /// Clears every switch and stops the motor at once.
    pub fn reset(&mut self, now: u64) {
        self.catch_up(now);
        (self.magnets, self.loading, self.writing) = (0, false, false);
        self.motor_stops_at = now;
        self.select(Some(0), now);
    }

    /// Throws one of the sixteen switches. Only an even one puts the latch on the bus.
    pub fn read(&mut self, switch: u8, now: u64) -> Option<u8> {
        self.access_switch(switch, now);
        (switch & 1 == 0).then_some(self.latch.value)
    }

    pub fn write(&mut self, switch: u8, value: u8, now: u64) {
        self.access_switch(switch, now);
        if self.loading && self.writing {
            self.latch = Latch {
                value,
                started: false,
            };
        }
    }

    /// Connects the controller to a drive, or to none, which holds the latch still.
    pub fn select(&mut self, drive: Option<usize>, now: u64) {
        self.catch_up(now);
        self.selected = drive;
        for (index, drive) in self.drives.iter_mut().enumerate() {
            drive.state.lit_until = if self.selected == Some(index) {
                self.motor_stops_at
            } else {
                0
            };
        }
    }

    fn access_switch(&mut self, switch: u8, now: u64) {
        self.catch_up(now);
        if switch == SHIFT {
            self.note_shift(now);
        }
        let on = switch & 1 != 0;
        match switch >> 1 {
            magnet @ 0..=3 => {
                if (self.magnets & (1 << magnet) != 0) != on {
                    self.magnets ^= 1 << magnet;
                    self.settles_at = Some(now + SETTLE_CYCLES);
                }
            }
            4 => {
                self.motor_stops_at = if on {
                    u64::MAX
                } else {
                    self.motor_stops_at.min(now + SPIN_DOWN_CYCLES)
                };
                self.select(self.selected, now);
            }
            5 => self.select(Some(on.into()), now),
            6 => self.loading = on,
            _ => self.writing = on,
        }
        if self.loading && !self.writing {
            // The protection switch is shifted in until it fills the latch.
            let drive = self.selected.and_then(|index| self.drives.get(index));
            let protected = drive.is_some_and(Drive::is_protected);
            self.latch = Latch {
                value: if protected { 0xFF } else { 0 },
                started: false,
            };
        }
    }

    fn note_shift(&mut self, now: u64) {
        let (count, last) = self.burst;
        let continues = now.saturating_sub(last) <= BURST_GAP;
        let count = if continues { count + 1 } else { 0 };
        self.burst = (count % BURST, now);
        if count == BURST
            && let Some(drive) = self.selected.and_then(|index| self.drives.get_mut(index))
        {
            drive.state.busy_until = now + TRANSFER_CYCLES;
        }
    }

    fn catch_up(&mut self, now: u64) {
        let spun = now
            .min(self.motor_stops_at)
            .saturating_sub(self.caught_up_to);
        self.caught_up_to = now;
        let drive = self.selected.and_then(|index| self.drives.get_mut(index));
        let Some(drive) = drive.filter(|_| spun > 0) else {
            return;
        };
        if self.settles_at.take_if(|time| *time <= now).is_some() {
            drive.step(self.magnets);
        }

        let bit_time = if self.writing {
            WRITE_BIT_TIME
        } else {
            drive.bit_time()
        };
        let elapsed = spun
            .saturating_mul(EIGHTHS)
            .saturating_add(self.bit_phase.into());
        let bits = elapsed / bit_time;
        self.bit_phase = (elapsed % bit_time) as u8;
        if self.writing {
            drive.write(bits, || self.latch.shift_out());
        } else if self.loading {
            drive.skip(bits);
        } else {
            drive.skip(bits.saturating_sub(REMEMBERED_BITS));
            drive.read(bits.min(REMEMBERED_BITS), |bit| self.latch.shift_in(bit));
        }
    }
}

stored_fields!(Controller, |card| {
    "drives" => card.drives[..],
    "selected" => card.selected,
    "magnets" => card.magnets,
    "settles_at" => card.settles_at,
    "motor_stops_at" => card.motor_stops_at,
    "q6" => card.loading,
    "q7" => card.writing,
    "latch" => card.latch.value,
    "latch_started" => card.latch.started,
    "caught_up_to" => card.caught_up_to,
    "bit_phase" => card.bit_phase,
} valid if card.selected.is_none_or(|drive| drive < card.drives.len()));
