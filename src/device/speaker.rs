//! The speaker, whose movements are kept only while somebody listens.

use super::mixer::Track;
use super::stored::stored_fields;

/// The level of the cone pushed out; at rest it is 0.
const LOUD: i16 = 8192;
/// The cone goes no further.
const LOUDEST: i16 = 12_000;

#[derive(Clone, Debug, Default)]
pub struct Speaker {
    level: i16,
    moves: u64,
    track: Option<Track>,
}

impl Speaker {
    pub fn toggle(&mut self, now: u64) {
        self.set_level(now, if self.level == 0 { LOUD } else { 0 });
    }

    pub fn set_level(&mut self, now: u64, level: i16) {
        (self.level, self.moves) = (level, self.moves.wrapping_add(1));
        if let Some(track) = &mut self.track {
            track.push(now, level.min(LOUDEST));
        }
    }

    /// How often the level has been set.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    pub fn record(&mut self, on: bool) {
        if on != self.track.is_some() {
            self.track = on.then(|| Track::starting_at(self.level.min(LOUDEST)));
        }
    }

    pub fn take(&mut self) -> Track {
        self.track.as_mut().map(Track::take).unwrap_or_default()
    }
}

stored_fields!(Speaker, |speaker| {
    "level" => speaker.level,
    "moves" => speaker.moves,
});
