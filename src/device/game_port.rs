//! Three buttons, and four paddles read through the one-shot timers of a 558.

use super::stored::stored_fields;

/// The monitor's counting loop takes this many cycles a count.
const CYCLES_PER_COUNT: u64 = 11;
/// Puts the end of a pulse midway between two of that loop's readings.
const SHORTEST_PULSE: u64 = 5;
/// A real paddle at its stop outlasts a count of 255, and games with slower loops rely on it.
const FULL_DEFLECTION_COUNT: u64 = 300;
const CENTRE: u8 = 128;

#[derive(Clone, Debug)]
pub struct GamePort {
    pub buttons: [bool; 3],
    pub paddles: [u8; 4],
    pulse_ends: [u64; 4],
}

impl Default for GamePort {
    fn default() -> Self {
        Self {
            buttons: [false; 3],
            paddles: [CENTRE; 4],
            pulse_ends: [0; 4],
        }
    }
}

impl GamePort {
    /// Starts the timers, except those still running from last time.
    pub fn trigger(&mut self, now: u64) {
        for (end, position) in self.pulse_ends.iter_mut().zip(self.paddles) {
            if *end <= now {
                let count = if position == u8::MAX {
                    FULL_DEFLECTION_COUNT
                } else {
                    position.into()
                };
                *end = now + SHORTEST_PULSE + count * CYCLES_PER_COUNT;
            }
        }
    }

    pub fn is_timing(&self, paddle: usize, now: u64) -> bool {
        now < self.pulse_ends[paddle]
    }
}

stored_fields!(GamePort, |port| {
    "buttons" => port.buttons,
    "paddles" => port.paddles,
    "pulse_ends" => port.pulse_ends,
});
