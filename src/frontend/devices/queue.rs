//! Carries samples from the machine to the sound card, whose clocks never quite agree.
//!
//! Dropping or repeating samples would crackle. Instead the pitch is bent, by too little to hear,
//! so as to keep the queue at a steady length.

use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

use crate::audio::{Clip, Synth};

/// Enough to ride out a late frame or two.
const TARGET_SECONDS: f64 = 0.07;
const CAPACITY_IN_TARGETS: usize = 4;
/// The bend when the queue is empty. A real card's clock is out by a hundredth of this.
const MOST_BEND: f64 = 0.01;
/// The length jumps with every frame and every callback, so it is averaged over about a second.
const SMOOTHING: f64 = 0.02;
/// What is left of the last sample after each one that is missing.
const FADE: f32 = 0.995;

/// The machine's end.
pub struct SampleWriter {
    producer: HeapProd<[i16; 2]>,
    synth: Synth,
    samples: Vec<[i16; 2]>,
    target: usize,
    /// The average length, as a fraction of the target.
    fullness: f64,
}

/// The sound card's end.
pub struct SampleReader {
    consumer: HeapCons<[i16; 2]>,
    target: usize,
    /// After running dry it waits for a full queue, which is one gap and not a stutter.
    flowing: bool,
    last: [f32; 2],
}

/// A queue for a card that plays `sample_rate` samples a second.
pub fn queue(sample_rate: u32) -> (SampleWriter, SampleReader) {
    let target = (f64::from(sample_rate) * TARGET_SECONDS) as usize;
    let (producer, consumer) = HeapRb::new(CAPACITY_IN_TARGETS * target.max(1)).split();
    let synth = Synth::new(sample_rate);
    (
        SampleWriter {
            producer,
            synth,
            samples: Vec::new(),
            target,
            fullness: 1.0,
        },
        SampleReader {
            consumer,
            target,
            flowing: false,
            last: [0.0; 2],
        },
    )
}

impl SampleWriter {
    /// Queues the sound of a machine that runs at `cycles_per_second`.
    pub fn push(&mut self, clip: &Clip, cycles_per_second: f64) {
        let fullness = self.producer.occupied_len() as f64 / self.target as f64;
        self.fullness += SMOOTHING * (fullness - self.fullness);
        let bend = 1.0 + MOST_BEND * (self.fullness - 1.0).min(1.0);
        self.samples.clear();
        self.synth
            .render(clip, cycles_per_second * bend, &mut self.samples);
        self.producer.push_slice(&self.samples);
    }
}

impl SampleReader {
    /// The next left and right sample, from -1 to 1. With none to hand it fades out rather than click.
    pub fn next_sample(&mut self) -> [f32; 2] {
        self.flowing |= self.consumer.occupied_len() >= self.target;
        let sample = if self.flowing {
            self.consumer.try_pop()
        } else {
            None
        };
        self.flowing = sample.is_some();
        self.last = match sample {
            Some(sample) => sample.map(|side| f32::from(side) / -f32::from(i16::MIN)),
            None if self.last.iter().all(|side| side.abs() < f32::EPSILON) => [0.0; 2],
            None => self.last.map(|side| side * FADE),
        };
        self.last
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: u32 = 8_000;
    const CALLBACK: usize = 170;

    fn frame() -> Clip {
        Clip {
            cycles: 17_000,
            steps: vec![(0, [0, 8192]), (8_500, [0, 0])],
        }
    }

    #[test]
    fn drifting_clocks_never_empty_or_fill_the_queue() {
        for drift in [0.997, 1.0, 1.003] {
            let (mut writer, mut reader) = queue(RATE);
            let mut due = 0.0;
            for number in 0..60 * 300 {
                writer.push(&frame(), 17_000.0 * 60.0);
                assert!(!writer.producer.is_full(), "overrun at frame {number}");
                due += drift * f64::from(RATE) / 60.0;
                while due >= CALLBACK as f64 {
                    due -= CALLBACK as f64;
                    for _ in 0..CALLBACK {
                        reader.next_sample();
                        assert!(reader.flowing || number < 10, "underrun at frame {number}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_stopped_machine_fades_to_silence() {
        let (mut writer, mut reader) = queue(RATE);
        (0..10).for_each(|_| writer.push(&frame(), 17_000.0 * 60.0));
        let played: Vec<f32> = (0..RATE).map(|_| reader.next_sample()[1]).collect();
        assert!(played.iter().any(|sample| sample.abs() > 0.1));
        assert_eq!(played.last(), Some(&0.0));
    }
}
