//! The speaker's movements as sound, for the window and for `--wav`.

mod synth;
mod wav;

use std::io;
use std::path::Path;

pub use synth::Synth;
use wav::Wav;

/// Every machine here divides the same 14.318 MHz crystal, 912 ticks to 65 cycles.
const CYCLES_PER_SECOND: f64 = 14_318_180.0 * 65.0 / 912.0;

/// What the speaker did for a while. Times count from the clip's start, so clips can follow each
/// other across a rewind or a change of machine.
#[derive(Clone, Debug, Default)]
pub struct Clip {
    pub cycles: u64,
    /// When the level changed, and to what.
    pub steps: Vec<(u64, i16)>,
}

impl Clip {
    /// The clip from cycle `start` to `end`, out of steps timed by the same clock.
    pub fn between(start: u64, end: u64, steps: impl IntoIterator<Item = (u64, i16)>) -> Self {
        let cycles = end.saturating_sub(start);
        let rebase = |(cycle, level): (u64, i16)| (cycle.saturating_sub(start).min(cycles), level);
        Self {
            cycles,
            steps: steps.into_iter().map(rebase).collect(),
        }
    }
}

/// Records a WAV file in the machine's own time, however fast the host runs it.
pub struct Recorder {
    synth: Synth,
    wav: Wav,
    cycle: u64,
    samples: Vec<i16>,
}

impl Recorder {
    /// Starts a recording at `cycle`.
    pub fn create(path: &Path, cycle: u64) -> io::Result<Self> {
        let wav = Wav::create(path)?;
        Ok(Self {
            synth: Synth::new(wav::SAMPLE_RATE),
            wav,
            cycle,
            samples: Vec::new(),
        })
    }

    /// Extends the recording to cycle `until`, with these changes of level.
    pub fn record(
        &mut self,
        steps: impl IntoIterator<Item = (u64, i16)>,
        until: u64,
    ) -> io::Result<()> {
        let clip = Clip::between(self.cycle, until, steps);
        self.cycle = until;
        self.samples.clear();
        self.synth
            .render(&clip, CYCLES_PER_SECOND, &mut self.samples);
        self.wav.append(&self.samples)
    }

    /// Completes the file.
    pub fn finish(self) -> io::Result<()> {
        self.wav.finish()
    }
}
