//! Sound as a list of level changes, kept only while somebody listens.

use super::stored::stored_fields;

/// The level of the cone pushed out; at rest it is 0.
const LOUD: i16 = 8192;
/// A listener that never collects must not exhaust memory.
const MOST_STEPS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
pub struct Speaker {
    level: i16,
    moves: u64,
    steps: Option<Vec<(u64, i16)>>,
}

impl Speaker {
    pub fn toggle(&mut self, now: u64) {
        self.set_level(now, if self.level == 0 { LOUD } else { 0 });
    }

    pub fn set_level(&mut self, now: u64, level: i16) {
        (self.level, self.moves) = (level, self.moves.wrapping_add(1));
        if let Some(steps) = self.steps.as_mut().filter(|steps| steps.len() < MOST_STEPS) {
            steps.push((now, level));
        }
    }

    /// How often the level has been set.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    pub fn record(&mut self, on: bool) {
        self.steps = on.then(|| self.take());
    }

    pub fn take(&mut self) -> Vec<(u64, i16)> {
        self.steps.as_mut().map(std::mem::take).unwrap_or_default()
    }
}

stored_fields!(Speaker, |speaker| {
    "level" => speaker.level,
    "moves" => speaker.moves,
});
