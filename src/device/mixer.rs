//! Sound as lists of level changes, and their sum in stereo.

/// A listener that never collects must not exhaust memory.
const MOST_STEPS: usize = 1 << 22;

/// The cycle at which the sound changed, and its new levels on the left and right.
pub type Step = (u64, [i16; 2]);

/// What one source has done since it was last asked.
#[derive(Clone, Debug, Default)]
pub struct Track {
    first_level: i16,
    steps: Vec<(u64, i16)>,
}

impl Track {
    pub fn starting_at(level: i16) -> Self {
        Self {
            first_level: level,
            steps: Vec::new(),
        }
    }

    pub fn level(&self) -> i16 {
        self.steps.last().map_or(self.first_level, |step| step.1)
    }

    #[cfg(test)]
    pub fn steps(&self) -> &[(u64, i16)] {
        &self.steps
    }

    pub fn push(&mut self, now: u64, level: i16) {
        if self.steps.len() < MOST_STEPS {
            self.steps.push((now, level));
        }
    }

    /// Hands over the steps so far, and carries on from their last level.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::starting_at(self.level()))
    }
}

/// Where a source is heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pan {
    Left,
    Centre,
    Right,
}

/// The sum of the tracks, in order of time.
pub fn mix(tracks: &[(Pan, Track)]) -> Vec<Step> {
    let add = |sum: &mut [i32; 2], pan: Pan, change: i32| {
        sum[0] += i32::from(pan != Pan::Right) * change;
        sum[1] += i32::from(pan != Pan::Left) * change;
    };
    let mut sum = [0; 2];
    let mut changes = Vec::new();
    for (pan, track) in tracks {
        let mut before = i32::from(track.first_level);
        add(&mut sum, *pan, before);
        for &(cycle, level) in &track.steps {
            changes.push((cycle, *pan, i32::from(level) - before));
            before = level.into();
        }
    }
    changes.sort_by_key(|&(cycle, ..)| cycle);
    let step = |(cycle, pan, change)| {
        add(&mut sum, pan, change);
        let clip = |side: i32| side.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        (cycle, sum.map(clip))
    };
    changes.into_iter().map(step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tracks_add_up_on_their_own_sides() {
        let track = |first_level, steps: &[(u64, i16)]| Track {
            first_level,
            steps: steps.to_vec(),
        };
        let mixed = mix(&[
            (Pan::Centre, track(100, &[(5, 0)])),
            (Pan::Left, track(0, &[(2, 10), (9, 0)])),
            (Pan::Right, track(1, &[])),
        ]);
        assert_eq!(mixed, [(2, [110, 101]), (5, [10, 1]), (9, [0, 1])]);
    }
}
