//! One 5.25-inch drive: the stepper, the turning disk and the read amplifier.

use super::WRITE_BIT_TIME;
use crate::device::drive_state::{DriveKind, DriveState};
use crate::device::stored::stored_fields;
use crate::media::{QUARTER_TRACKS, TRACK_BITS, Track};

/// The stepper's four magnets lie half a track apart, so their pattern repeats every two tracks.
const QUARTERS_PER_TURN: i32 = 8;

#[derive(Clone, Debug)]
pub struct Drive {
    pub state: DriveState,
    quarter_track: u8,
    /// The bit under the head.
    position: u32,
    amplifier: Amplifier,
}

/// After three cells with no flux change its gain rises until it reports noise.
#[derive(Clone, Debug, Default)]
struct Amplifier {
    recent: u8,
    noise: u32,
}

impl Amplifier {
    fn amplify(&mut self, bit: bool) -> bool {
        self.recent = (self.recent << 1) | u8::from(bit);
        if self.recent & 0x0F != 0 {
            return bit;
        }
        // A linear congruential generator, of whose bits about three in ten come out as ones.
        self.noise = self
            .noise
            .wrapping_mul(1_664_525)
            .wrapping_add(1_013_904_223);
        self.noise < u32::MAX / 10 * 3
    }
}

impl Default for Drive {
    fn default() -> Self {
        Self {
            state: DriveState::new(DriveKind::Floppy),
            quarter_track: 0,
            position: 0,
            amplifier: Amplifier::default(),
        }
    }
}

impl Drive {
    pub fn is_protected(&self) -> bool {
        self.state.protected || self.state.failing
    }

    /// Eighths of a cycle for each bit read.
    pub(super) fn bit_time(&self) -> u64 {
        self.state
            .floppy()
            .map_or(WRITE_BIT_TIME, |floppy| floppy.bit_time().max(1).into())
    }

    fn track_bits(&self) -> u64 {
        let track = self
            .state
            .floppy()
            .and_then(|floppy| floppy.track(self.quarter_track.into()));
        track.map_or(TRACK_BITS, Track::bit_count) as u64
    }

    /// Moves the head to where the magnets pull it. Two neighbours hold it between them.
    pub(super) fn step(&mut self, magnets: u8) {
        let pull = match magnets {
            0b0001 | 0b1011 => 0,
            0b0011 => 1,
            0b0010 | 0b0111 => 2,
            0b0110 => 3,
            0b0100 | 0b1110 => 4,
            0b1100 => 5,
            0b1000 | 0b1101 => 6,
            0b1001 => 7,
            _ => return,
        };
        let here = i32::from(self.quarter_track);
        let distance = match (pull - here).rem_euclid(QUARTERS_PER_TURN) {
            inward @ 1..=3 => inward,
            outward @ 5.. => outward - QUARTERS_PER_TURN,
            _ => return,
        };
        // Tracks differ in length, and it is the angle that carries over.
        let old_bits = self.track_bits();
        self.quarter_track = (here + distance).clamp(0, QUARTER_TRACKS as i32 - 1) as u8;
        self.position = (u64::from(self.position) * self.track_bits() / old_bits) as u32;
    }

    pub(super) fn skip(&mut self, bits: u64) {
        let position = u64::from(self.position) + bits;
        let length = self.track_bits();
        self.position = if position < length {
            position
        } else {
            position % length
        } as u32;
    }

    /// An empty drive or an unformatted track gives noise.
    pub(super) fn read(&mut self, bits: u64, mut take: impl FnMut(bool)) {
        let track = self
            .state
            .floppy()
            .and_then(|floppy| floppy.track(self.quarter_track.into()));
        let start = self.position as usize;
        for index in start..start + bits as usize {
            take(
                self.amplifier
                    .amplify(track.is_some_and(|track| track.bit(index))),
            );
        }
        self.skip(bits);
    }

    pub(super) fn write(&mut self, bits: u64, mut next: impl FnMut() -> bool) {
        if bits > 0 && !self.is_protected() {
            let (start, quarter_track) = (self.position as usize, self.quarter_track.into());
            if let Some(track) = self
                .state
                .floppy_mut()
                .and_then(|floppy| floppy.track_mut(quarter_track))
            {
                // By the second turn the latch is long empty and there is nothing left to erase.
                let count = bits.min(2 * track.bit_count() as u64) as usize;
                (start..start + count).for_each(|index| track.set_bit(index, next()));
            }
        }
        self.skip(bits);
    }

    #[cfg(test)]
    pub(super) fn quarter_track(&self) -> u8 {
        self.quarter_track
    }
}

stored_fields!(Drive, |drive| {
    "quarter_track" => drive.quarter_track,
    "position" => drive.position,
    "recent_bits" => drive.amplifier.recent,
    "noise" => drive.amplifier.noise,
} valid if usize::from(drive.quarter_track) < QUARTER_TRACKS);
