//! The three sources that share the speaker: the Apple II's toggle, a beeper and a 6-bit DAC.

use crate::device::CLOCK_HZ;
use crate::device::speaker::Speaker;
use crate::device::stored::stored_fields;

const TOGGLE_LEVEL: i16 = 8192;
const BEEP_LEVEL: i16 = 4096;
const DAC_STEP: i16 = 128;
const DAC_BITS: u8 = 0x3F;
/// The beep is a tenth of a second at 1 kHz.
const BEEP_EDGES: u8 = 200;
const BEEP_HALF_PERIOD: u64 = CLOCK_HZ as u64 / 2000;

#[derive(Clone, Default)]
pub struct Sound {
    toggled: bool,
    dac: u8,
    /// The beeper is high while this is odd.
    beep_edges_left: u8,
    next_beep_edge: u64,
}

impl Sound {
    pub fn toggle(&mut self, now: u64, speaker: &mut Speaker) {
        self.toggled = !self.toggled;
        self.mix(now, speaker);
    }

    pub fn set_dac(&mut self, pins: u8, now: u64, speaker: &mut Speaker) {
        if self.dac != pins & DAC_BITS {
            self.dac = pins & DAC_BITS;
            self.mix(now, speaker);
        }
    }

    pub fn beep(&mut self, now: u64) {
        if self.beep_edges_left == 0 {
            (self.beep_edges_left, self.next_beep_edge) = (BEEP_EDGES, now);
        }
    }

    pub fn next_change(&self) -> u64 {
        match self.beep_edges_left {
            0 => u64::MAX,
            _ => self.next_beep_edge,
        }
    }

    pub fn catch_up(&mut self, now: u64, speaker: &mut Speaker) {
        if now >= self.next_change() {
            self.beep_edges_left -= 1;
            self.next_beep_edge = now + BEEP_HALF_PERIOD;
            self.mix(now, speaker);
        }
    }

    fn mix(&self, now: u64, speaker: &mut Speaker) {
        let level = i16::from(self.toggled) * TOGGLE_LEVEL
            + i16::from(self.beep_edges_left % 2) * BEEP_LEVEL
            + i16::from(self.dac & DAC_BITS) * DAC_STEP;
        speaker.set_level(now, level);
    }
}

stored_fields!(Sound, |sound| {
    "toggled" => sound.toggled,
    "dac" => sound.dac,
    "beep_edges_left" => sound.beep_edges_left,
    "next_beep_edge" => sound.next_beep_edge,
});
