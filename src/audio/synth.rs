//! Steps in level to stereo samples.

use blip_buf::BlipBuf;

use super::Clip;

/// Samples made at a time; `BlipBuf` can count up to 4,000.
const BATCH: u32 = 1024;
/// Leaves room for the ringing of a step from silence to the loudest.
const LOUDEST: i32 = 28_000;

/// Makes each step a band-limited one, so that fast square waves do not alias. A high-pass filter
/// lets the level sink back to zero, as a real cone does.
pub struct Synth {
    sides: [Side; 2],
    sample_rate: f64,
}

struct Side {
    buffer: BlipBuf,
    level: i32,
    samples: Vec<i16>,
}

impl Synth {
    /// A silent synthesiser.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            sides: [(); 2].map(|()| Side {
                buffer: BlipBuf::new(2 * BATCH),
                level: 0,
                samples: Vec::new(),
            }),
            sample_rate: sample_rate.into(),
        }
    }

    /// Appends the clip's left and right samples, for a machine faster than the sample rate.
    pub fn render(&mut self, clip: &Clip, cycles_per_second: f64, samples: &mut Vec<[i16; 2]>) {
        for (index, side) in self.sides.iter_mut().enumerate() {
            let steps = (clip.steps.iter()).map(|&(cycle, levels)| (cycle, levels[index]));
            (side.buffer.set_rates(cycles_per_second, self.sample_rate))
                .and_then(|()| side.render(clip.cycles, steps))
                .expect("a batch fits the buffer");
        }
        let [left, right] = self.sides.each_mut().map(|side| side.samples.drain(..));
        samples.extend(left.zip(right).map(<[i16; 2]>::from));
    }
}

impl Side {
    fn render(
        &mut self,
        cycles: u64,
        steps: impl Iterator<Item = (u64, i16)>,
    ) -> Result<(), &'static str> {
        let mut steps = steps.peekable();
        let mut start = 0;
        while start < cycles {
            let end = cycles.min(start + u64::from(self.buffer.clocks_needed(BATCH)?));
            while let Some((cycle, level)) = steps.next_if(|&(cycle, _)| cycle <= end) {
                let level = i32::from(level).clamp(0, LOUDEST);
                self.buffer
                    .add_delta(cycle.saturating_sub(start) as u32, level - self.level)?;
                self.level = level;
            }
            self.buffer.end_frame((end - start) as u32)?;
            let done = self.samples.len();
            self.samples
                .resize(done + self.buffer.samples_avail() as usize, 0);
            self.buffer.read_samples(&mut self.samples[done..], false);
            start = end;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLOCK: u64 = 1_000_000;

    fn render(clip: &Clip) -> Vec<i16> {
        let mut samples = Vec::new();
        Synth::new(44_100).render(clip, CLOCK as f64, &mut samples);
        assert!(samples.iter().all(|&[_, right]| right == 0));
        samples.into_iter().map(|[left, _]| left).collect()
    }

    /// One second of a square wave.
    fn square(half_period: u64) -> Vec<i16> {
        let steps = (0..CLOCK / half_period).map(|n| (n * half_period, [(n % 2) as i16 * 8192, 0]));
        render(&Clip {
            cycles: CLOCK,
            steps: steps.collect(),
        })
    }

    #[test]
    fn a_tone_keeps_its_pitch_and_has_no_dc() {
        let samples = square(1000);
        assert!(samples.len().abs_diff(44_100) <= 1);
        let settled = &samples[22_050..];
        let rises = settled
            .windows(2)
            .filter(|pair| pair[0] < 0 && pair[1] >= 0)
            .count();
        assert!(rises.abs_diff(250) <= 1, "{rises}");
        let mean = settled.iter().map(|&sample| f64::from(sample)).sum::<f64>() / 22_050.0;
        assert!(mean.abs() < 5.0, "{mean}");
    }

    #[test]
    fn a_tone_too_high_to_sample_does_not_alias() {
        let loudest = square(11)[22_050..].iter().map(|sample| sample.abs()).max();
        assert!(loudest < Some(80), "{loudest:?}");
    }

    #[test]
    fn a_speaker_left_pushed_out_falls_silent() {
        let samples = render(&Clip {
            cycles: CLOCK,
            steps: vec![(0, [8192, 0])],
        });
        assert!(samples[..100].iter().any(|&sample| sample > 7000));
        assert!(samples[11_025..].iter().all(|&sample| sample == 0));
    }
}
