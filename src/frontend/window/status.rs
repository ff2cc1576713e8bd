//! What the status line says.

use std::time::{Duration, Instant};

use super::layout::Lamp;
use crate::machine::Machine;

const MESSAGE_TIME: Duration = Duration::from_secs(5);
const METER_INTERVAL: Duration = Duration::from_millis(500);

/// The latest thing that the user was told.
#[derive(Default)]
pub struct Message {
    text: String,
    /// A notice goes by itself. A problem stays until the user does something.
    expires: Option<Instant>,
}

impl Message {
    /// Shows `text` for a few seconds, unless that would hide a problem.
    pub fn notice(&mut self, text: impl Into<String>) {
        if self.text.is_empty() || self.expires.is_some() {
            *self = Self {
                text: text.into(),
                expires: Some(Instant::now() + MESSAGE_TIME),
            };
        }
    }

    /// Shows `text` until it is dismissed, and on standard error for good.
    pub fn problem(&mut self, text: String) {
        if text != self.text {
            eprintln!("{text}");
        }
        *self = Self {
            text,
            expires: None,
        };
    }

    /// Takes a problem off the screen.
    pub fn dismiss(&mut self) {
        if self.expires.is_none() {
            self.text.clear();
        }
    }

    /// What to show now.
    pub fn text(&self) -> &str {
        if self.expires.is_some_and(|time| time < Instant::now()) {
            ""
        } else {
            &self.text
        }
    }
}

/// Measures how many times faster than the real machine this one is running.
pub struct Meter {
    since: Instant,
    cycles: u64,
    multiple: f64,
}

impl Meter {
    /// Starts measuring from a count of cycles.
    pub fn new(cycles: u64) -> Self {
        Self {
            since: Instant::now(),
            cycles,
            multiple: 1.0,
        }
    }

    /// The multiple over the last whole interval.
    pub fn read(&mut self, cycles: u64, clock_hz: u32) -> f64 {
        let elapsed = self.since.elapsed();
        if elapsed >= METER_INTERVAL {
            let rate = (cycles - self.cycles) as f64 / elapsed.as_secs_f64();
            *self = Self {
                multiple: rate / f64::from(clock_hz),
                ..Self::new(cycles)
            };
        }
        self.multiple
    }
}

/// A label for each drive card, and a lamp for each of its drives.
pub fn lamps(machine: &Machine) -> Vec<(String, Vec<Lamp>)> {
    let mut drives = machine.drives();
    drives.sort_by_key(|drive| (drive.id.slot, drive.id.unit));
    let cards = drives.chunk_by(|one, other| one.id.slot == other.id.slot);
    cards
        .map(|card| {
            let lamps = card.iter().map(|drive| match (drive.active, drive.loaded) {
                (true, _) => Lamp::Busy,
                (false, true) => Lamp::Idle,
                (false, false) => Lamp::Empty,
            });
            (format!("S{}", card[0].id.slot), lamps.collect())
        })
        .collect()
}
