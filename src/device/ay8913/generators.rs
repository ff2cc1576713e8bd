//! The counters that turn the registers into sound. They jump from one audible event to the next.

use crate::device::mixer::Track;

pub type Registers = [u8; 14];

const CHANNELS: usize = 3;
const NOISE_PERIOD: usize = 6;
/// A clear bit lets a channel's tone (bits 0 to 2) or the noise (3 to 5) through.
const MIXER: usize = 7;
const FIRST_AMPLITUDE: usize = 8;
const ENVELOPE_PERIOD: usize = 11;
pub const ENVELOPE_SHAPE: usize = 13;

const USE_ENVELOPE: u8 = 0x10;
const LOUDEST: u8 = 15;
const RAMP_STEPS: u64 = 16;

// Bits of the envelope's shape.
const HOLD: u8 = 1;
const ALTERNATE: u8 = 2;
const ATTACK: u8 = 4;
const CONTINUE: u8 = 8;

/// The counters count the clock divided by eight.
const CYCLES_PER_TICK: u64 = 8;

/// The data sheet's converter: 3 dB a step.
const LEVELS: [i16; 16] = [
    0, 39, 55, 78, 110, 156, 221, 313, 442, 625, 884, 1250, 1768, 2500, 3536, 5000,
];

/// Counts up to a period, which may change under it.
#[derive(Clone, Copy, Debug, Default)]
struct Divider(u64);

impl Divider {
    fn ticks_left(self, period: u64) -> u64 {
        period.saturating_sub(self.0).max(1)
    }

    /// Returns how many periods have ended.
    fn advance(&mut self, ticks: u64, period: u64) -> u64 {
        let Some(beyond) = ticks.checked_sub(self.ticks_left(period)) else {
            self.0 += ticks;
            return 0;
        };
        self.0 = beyond % period;
        1 + beyond / period
    }
}

#[derive(Clone, Debug)]
pub struct Generators {
    registers: Registers,
    tick: u64,
    tones: [(Divider, bool); CHANNELS],
    noise: Divider,
    /// A 17-bit shift register, whose lowest bit is the noise.
    noise_bits: u32,
    envelope: Divider,
    envelope_steps: u64,
    output: Track,
}

impl Generators {
    pub fn new(registers: Registers, envelope_started: u64, now: u64) -> Self {
        let mut generators = Self {
            registers,
            tick: now / CYCLES_PER_TICK,
            tones: Default::default(),
            noise: Divider::default(),
            noise_bits: 1,
            envelope: Divider::default(),
            envelope_steps: 0,
            output: Track::default(),
        };
        generators.advance_envelope(now.saturating_sub(envelope_started) / CYCLES_PER_TICK);
        generators.note_level(now);
        generators
    }

    pub fn set(&mut self, register: usize, value: u8, now: u64) {
        self.catch_up(now);
        self.registers[register] = value;
        if register == ENVELOPE_SHAPE {
            (self.envelope, self.envelope_steps) = Default::default();
        }
        self.note_level(now);
    }

    pub fn take(&mut self, now: u64) -> Track {
        self.catch_up(now);
        self.output.take()
    }

    fn catch_up(&mut self, now: u64) {
        let end = now / CYCLES_PER_TICK;
        while self.tick < end {
            let ticks = self.ticks_to_next_event().min(end - self.tick);
            self.advance(ticks);
            self.note_level(self.tick * CYCLES_PER_TICK);
        }
    }

    fn ticks_to_next_event(&self) -> u64 {
        let mut ticks = u64::MAX;
        for (channel, (tone, _)) in self.tones.iter().enumerate() {
            if self.is_on(channel) && self.has_tone(channel) {
                ticks = ticks.min(tone.ticks_left(self.tone_period(channel)));
            }
            if self.amplitude(channel) & USE_ENVELOPE != 0 {
                ticks = ticks.min(self.envelope.ticks_left(self.envelope_period()));
            }
        }
        if self.noise_is_heard() {
            ticks = ticks.min(self.noise.ticks_left(self.noise_period()));
        }
        ticks
    }

    fn advance(&mut self, ticks: u64) {
        self.tick += ticks;
        for channel in 0..CHANNELS {
            let period = self.tone_period(channel);
            let (divider, high) = &mut self.tones[channel];
            *high ^= divider.advance(ticks, period) % 2 == 1;
        }
        if self.noise_is_heard() && self.noise.advance(ticks, self.noise_period()) > 0 {
            let feedback = (self.noise_bits ^ (self.noise_bits >> 3)) & 1;
            self.noise_bits = (self.noise_bits >> 1) | (feedback << 16);
        }
        self.advance_envelope(ticks);
    }

    fn advance_envelope(&mut self, ticks: u64) {
        self.envelope_steps += self.envelope.advance(ticks, self.envelope_period());
    }

    fn note_level(&mut self, now: u64) {
        let level = (0..CHANNELS).map(|channel| self.level(channel)).sum();
        if level != self.output.level() {
            self.output.push(now, level);
        }
    }

    /// With neither tone nor noise a channel stays high, which is how samples are played.
    fn level(&self, channel: usize) -> i16 {
        let tone = self.tones[channel].1 || !self.has_tone(channel);
        let noise = self.noise_bits & 1 != 0 || !self.has_noise(channel);
        let amplitude = match self.amplitude(channel) {
            fixed @ ..USE_ENVELOPE => fixed,
            _ => envelope(self.registers[ENVELOPE_SHAPE], self.envelope_steps),
        };
        i16::from(tone && noise) * LEVELS[usize::from(amplitude)]
    }

    fn amplitude(&self, channel: usize) -> u8 {
        self.registers[FIRST_AMPLITUDE + channel]
    }

    fn is_on(&self, channel: usize) -> bool {
        self.amplitude(channel) != 0
    }

    fn has_tone(&self, channel: usize) -> bool {
        self.registers[MIXER] & (1 << channel) == 0
    }

    fn has_noise(&self, channel: usize) -> bool {
        self.registers[MIXER] & (1 << (CHANNELS + channel)) == 0
    }

    fn noise_is_heard(&self) -> bool {
        (0..CHANNELS).any(|channel| self.is_on(channel) && self.has_noise(channel))
    }

    /// A period of 0 acts as 1.
    fn period_at(&self, low: usize) -> u64 {
        u16::from_le_bytes([self.registers[low], self.registers[low + 1]])
            .max(1)
            .into()
    }

    fn tone_period(&self, channel: usize) -> u64 {
        self.period_at(2 * channel)
    }

    fn noise_period(&self) -> u64 {
        2 * u64::from(self.registers[NOISE_PERIOD].max(1))
    }

    fn envelope_period(&self) -> u64 {
        2 * self.period_at(ENVELOPE_PERIOD)
    }
}

/// The amplitude that an envelope has reached after `steps`.
pub fn envelope(shape: u8, steps: u64) -> u8 {
    let has = |bit| shape & bit != 0;
    let (ramp, step) = (steps / RAMP_STEPS, (steps % RAMP_STEPS) as u8);
    if ramp > 0 && !has(CONTINUE) {
        0
    } else if ramp > 0 && has(HOLD) {
        LOUDEST * u8::from(has(ATTACK) != has(ALTERNATE))
    } else if has(ATTACK) != (has(ALTERNATE) && ramp % 2 == 1) {
        step
    } else {
        LOUDEST - step
    }
}
