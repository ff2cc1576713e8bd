//! Sound to a WAV file.

use std::io;

use super::wav::{self, Wav};
use super::write::Staged;
use crate::audio::{CYCLES_PER_SECOND, Clip, Synth};
use crate::machine::Step;

/// Records a mono WAV file in the machine's own time, however fast the host runs it.
pub struct Recorder {
    synth: Synth,
    wav: Wav,
    cycle: u64,
    samples: Vec<[i16; 2]>,
}

impl Recorder {
    /// Starts a recording at `cycle`.
    pub fn new(file: Staged, cycle: u64) -> io::Result<Self> {
        let wav = Wav::new(file)?;
        Ok(Self {
            synth: Synth::new(wav::SAMPLE_RATE),
            wav,
            cycle,
            samples: Vec::new(),
        })
    }

    /// Extends the recording to cycle `until`, with these changes of level.
    pub fn record(&mut self, steps: impl IntoIterator<Item = Step>, until: u64) -> io::Result<()> {
        let clip = Clip::between(self.cycle, until, steps);
        self.cycle = until;
        self.samples.clear();
        self.synth
            .render(&clip, CYCLES_PER_SECOND, &mut self.samples);
        let both = |&[left, right]: &[i16; 2]| left.midpoint(right);
        self.wav
            .append(&Vec::from_iter(self.samples.iter().map(both)))
    }

    /// Completes the file.
    pub fn finish(self) -> io::Result<()> {
        self.wav.finish()
    }
}
