//! Tells a guest that waits for a key from one that checks the keyboard as it works.
//!
//! Both read an empty keyboard over and over, at any rate. The difference is in what else happens,
//! so the machine is sampled now and then, at a poll, and compared with how it was.

use std::ops::Range;

use crate::device::stored::stored_fields;
use crate::machine::{ActivitySample, Bank, Machine};

/// Near enough, in cycles.
pub const SECOND: u64 = 1_000_000;

/// Polls in quick succession that tell a read from a glance, such as the ROM's check for Ctrl-S.
pub const READING_STREAK: u32 = 3;

/// The cycles of polling before the first sample, which spares the ROM's check for Ctrl-S one.
const FIRST_SAMPLE_DELAY: u64 = 10_000;
/// The cycles between samples. With the first, that leaves the beam time to draw a whole frame.
const SAMPLE_INTERVAL: u64 = 40_000;
/// A prompt is found out sooner than this, even if its cursor blinks between two samples.
const PROMPT_DETECTION_CYCLES: u64 = 3 * SAMPLE_INTERVAL;
/// Polls further apart than this are not one wait.
const LONGEST_GAP: u64 = 2 * SECOND;
/// A guest that only counts for this long is probably not counting down to anything.
const COUNTING_TIMEOUT: u64 = 30 * SECOND;
/// Counters, temporaries and the stack change no more of memory than this.
const IDLE_BYTES: usize = 96;
/// A cursor changes no more of the screen than this.
const CURSOR_BYTES: usize = 32;
/// Changes between the same two pictures that make a blinking cursor.
const BLINKS: u8 = 4;
const STACK: Range<usize> = 0x100..0x200;

/// What shows that a guest is waiting for a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// Nothing changes, so only a key can end it.
    Certain,
    /// A guess: it blinks a cursor, or counts in a tight loop as title screens do.
    Likely,
    /// A guess: it has only counted until the patience ran out. So would a long computation.
    Doubtful,
}

/// How long a guest may do nothing but count and poll before it is taken to be waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patience {
    pub cycles: u64,
    /// Whether polls in quick succession get only the usual time.
    pub trusts_tight_loops: bool,
}

impl Default for Patience {
    fn default() -> Self {
        Self {
            cycles: COUNTING_TIMEOUT,
            trusts_tight_loops: true,
        }
    }
}

#[derive(Clone, Default)]
pub struct IdleDetector {
    pub patience: Patience,
    /// The first and the latest of the polls since the last key or output.
    polls: Option<(u64, u64)>,
    period: Option<IdlePeriod>,
}

/// A stretch of polling in which the guest has done nothing to speak of.
#[derive(Clone, Default)]
struct IdlePeriod {
    start: u64,
    first: ActivitySample,
    /// The last sample, if there has been one since the first.
    latest: Option<ActivitySample>,
    /// The screen with the cursor in its other state.
    other_screen: Option<Vec<u8>>,
    blinks: u8,
    /// Whether a call that only a key can end has been in progress since the last sample.
    blocked: bool,
    is_wait: bool,
    is_certain: bool,
}

impl IdleDetector {
    /// The guest has just found the keyboard empty.
    pub fn polled(&mut self, machine: &Machine) {
        let polls = machine.key_polls();
        let continuous = self.polls.is_some_and(|(first, latest)| {
            first == polls.first && polls.cycle.saturating_sub(latest) < LONGEST_GAP
        });
        self.polls = Some((polls.first, polls.cycle));
        self.period = match self.period.take().filter(|_| continuous) {
            Some(period) if self.is_quick_to_guess(machine) => {
                Some(period.polled(machine, COUNTING_TIMEOUT))
            }
            Some(period) => Some(period.polled(machine, self.patience.cycles)),
            None if polls.cycle.saturating_sub(polls.first) < FIRST_SAMPLE_DELAY => None,
            None => Some(IdlePeriod::new(
                polls.streak_start,
                machine.sample_activity(),
            )),
        };
    }

    /// When the guest began to wait, if it is waiting.
    pub fn waiting_since(&self, machine: &Machine) -> Option<u64> {
        let period = self.current(machine).filter(|period| period.is_wait)?;
        Some(period.start)
    }

    /// What shows that the guest is waiting, if it is.
    pub fn wait(&self, machine: &Machine) -> Option<Wait> {
        let period = self.current(machine).filter(|period| period.is_wait)?;
        Some(if period.is_certain {
            Wait::Certain
        } else if period.blinks_a_cursor(machine) || self.is_quick_to_guess(machine) {
            Wait::Likely
        } else {
            Wait::Doubtful
        })
    }

    pub fn is_quick_to_guess(&self, machine: &Machine) -> bool {
        self.patience.trusts_tight_loops && polls_tightly(machine)
    }

    /// When the guest began to do nothing but poll, if that was at least `cycles` ago.
    pub fn quiet_for(&self, cycles: u64, machine: &Machine) -> Option<u64> {
        let start = self.current(machine)?.start;
        (machine.cycles().saturating_sub(start) >= cycles).then_some(start)
    }

    fn current(&self, machine: &Machine) -> Option<&IdlePeriod> {
        let (polls, (first, latest)) = (machine.key_polls(), self.polls?);
        let continuous = polls.streak > 0
            && (polls.first, polls.cycle) == (first, latest)
            && machine.cycles().saturating_sub(latest) < LONGEST_GAP;
        self.period.as_ref().filter(|_| continuous)
    }
}

impl IdlePeriod {
    fn new(start: u64, first: ActivitySample) -> Self {
        Self {
            start,
            first,
            latest: None,
            other_screen: None,
            blinks: 0,
            blocked: true,
            is_wait: false,
            is_certain: false,
        }
    }

    /// This period, or a new one if the guest has been at work.
    fn polled(mut self, machine: &Machine, timeout: u64) -> Self {
        let polls = machine.key_polls();
        self.blocked &= polls.blocked;
        let before = self.latest.as_ref().unwrap_or(&self.first);
        let elapsed = machine.cycles().saturating_sub(before.cycle);
        // A loop may poll in several places, so give it time to come round to the same one.
        // A ROM counts in its registers and on the stack only to time its cursor.
        let in_rom = machine.bank_at(polls.pc) == Bank::Rom;
        let same_place = in_rom || machine.registers() == before.registers;
        if elapsed < SAMPLE_INTERVAL
            || !(same_place || self.blocked || elapsed >= 2 * SAMPLE_INTERVAL)
        {
            return self;
        }

        let now = machine.sample_activity();
        let ignored = if in_rom { STACK } else { 0..0 };
        let unchanged = now.ram.get(..ignored.start) == before.ram.get(..ignored.start)
            && now.ram.get(ignored.end..) == before.ram.get(ignored.end..);
        let certain = self.blocked || (same_place && unchanged);
        let (blinked, last_sample) = (now.screen != before.screen, before.cycle);
        if !self.only_idles(&now) && !certain {
            // A prompt may follow the work at once, and then its polls say when it began.
            let recent = polls.streak_start > last_sample;
            return Self::new(
                if recent {
                    polls.streak_start
                } else {
                    now.cycle
                },
                now,
            );
        }
        self.blinks = self.blinks.saturating_add(blinked.into());
        if certain
            && !self.is_wait
            && last_sample.saturating_sub(self.start) > PROMPT_DETECTION_CYCLES
        {
            // What went before was a computation or a countdown.
            let own_streak = polls.streak_start > self.start;
            self.start = if own_streak {
                polls.streak_start.min(last_sample)
            } else {
                last_sample
            };
        }
        self.is_wait |= certain
            || self.blinks_a_cursor(machine)
            || now.cycle.saturating_sub(self.start) >= timeout;
        self.is_certain |= certain;
        (self.latest, self.blocked) = (Some(now), true);
        self
    }

    /// A computation that blinks to show that it is alive polls seldom.
    fn blinks_a_cursor(&self, machine: &Machine) -> bool {
        self.blinks >= BLINKS && polls_tightly(machine)
    }

    /// Whether all that has changed since the first sample is a cursor and a few counters.
    fn only_idles(&mut self, now: &ActivitySample) -> bool {
        let first = &self.first;
        now.sounds == first.sounds
            && differences(&now.ram, &first.ram) <= IDLE_BYTES
            && (now.screen == first.screen
                || (differences(&now.screen, &first.screen) <= CURSOR_BYTES
                    && *self.other_screen.get_or_insert_with(|| now.screen.clone()) == now.screen))
    }
}

fn polls_tightly(machine: &Machine) -> bool {
    machine.key_polls().streak >= READING_STREAK
}

fn differences(one: &[u8], other: &[u8]) -> usize {
    const PAGE: usize = 256;
    let changed = one
        .chunks(PAGE)
        .zip(other.chunks(PAGE))
        .filter(|(one, other)| one != other)
        .flat_map(|(one, other)| one.iter().zip(other))
        .filter(|(one, other)| one != other);
    changed.count() + one.len().abs_diff(other.len())
}

stored_fields!(IdleDetector, |detector| {
    "polls" => detector.polls,
    "period" => detector.period,
});

stored_fields!(IdlePeriod, |period| {
    "start" => period.start,
    "first" => period.first,
    "latest" => period.latest,
    "other_screen" => period.other_screen,
    "blinks" => period.blinks,
    "blocked" => period.blocked,
    "is_wait" => period.is_wait,
    "is_certain" => period.is_certain,
});
