//! Catches crashes in a run at full speed.
//!
//! An overflow overwrites canaries, which cost almost nothing to check now and then. When one has
//! changed, the detector replays from its last checkpoint of the machine, with the tracer. Only
//! what the tracer finds is reported, so a program that merely comes close is left alone.

use super::fault::Crash;
use super::target::{Label, STACK_BASE, STACK_PAGE, Target};
use super::tracer::Tracer;
use crate::machine::{Inputs, Machine, Stop};

/// The longest time between checkpoints, in cycles.
const CHECKPOINT_INTERVAL: u64 = 2_000_000;
/// The least cycles between checks of a guest that does nothing but poll the keyboard.
const POLLING_INTERVAL: u64 = 20_000;
/// No frame is this large, so frames cannot pass so many bytes without writing to one.
const RED_ZONE: u16 = 320;
/// After so many false positives from one canary, each further one suppresses it for four times as long.
const TOLERATED_FALSE_POSITIVES: u32 = 2;

#[derive(Clone, Copy)]
enum Canary {
    /// The byte below the evaluation stack has changed.
    Evaluation,
    /// The shell's return address, at the far end of the 6502's stack, has changed.
    Calls,
    /// The frames are, or have been, near the heap.
    Frames,
}

#[derive(Clone, Copy, Default)]
struct Backoff {
    false_positives: u32,
    suppressed_until: u64,
}

/// A copy of the machine, and all its inputs since.
struct Checkpoint {
    machine: Machine,
    target: Target,
    inputs: Vec<(u64, Inputs)>,
    /// The highest end of the heap seen since.
    heap: u16,
    last_checked: u64,
}

#[derive(Default)]
pub struct OverflowDetector {
    checkpoint: Option<Box<Checkpoint>>,
    backoff: [Backoff; 3],
}

impl OverflowDetector {
    /// Like [`Machine::run`]. After a crash, what was printed since is dropped.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        target: &mut Target,
        budget: u64,
    ) -> (Stop, Option<Crash>) {
        if self.checkpoint.is_none() && target.is_live() {
            self.checkpoint = Some(Checkpoint::new(machine, target));
        }
        let Some(checkpoint) = &mut self.checkpoint else {
            let stop = machine.run(budget);
            target.reached(stop, machine);
            return (stop, None);
        };
        let (start, inputs) = (machine.cycles(), machine.inputs());
        if checkpoint
            .inputs
            .last()
            .is_none_or(|(_, last)| *last != inputs)
        {
            checkpoint.inputs.push((start, inputs));
        }
        let due = checkpoint.machine.cycles() + CHECKPOINT_INTERVAL;
        let stop = machine.run(budget.min(due.saturating_sub(start)));
        let (now, label) = (machine.cycles(), target.reached(stop, machine));
        if stop == Stop::KeyPoll && now < checkpoint.last_checked + POLLING_INTERVAL {
            return (stop, None);
        }
        checkpoint.heap = checkpoint.heap.max(target.word(machine, target.vm.heap));
        if label == Some(Label::HeapReleased) {
            return (stop, None);
        }
        checkpoint.last_checked = now;

        let is_certain = matches!(stop, Stop::Jam(_)) || label == Some(Label::Crashed);
        let is_full_check = now >= due || label == Some(Label::MainReturned);
        let mut is_suspect = false;
        for (canary, backoff) in [Canary::Evaluation, Canary::Calls, Canary::Frames]
            .into_iter()
            .zip(&mut self.backoff)
        {
            if now >= backoff.suppressed_until
                && checkpoint.is_tripped(canary, machine, is_full_check)
            {
                backoff.count(now);
                is_suspect = true;
            }
        }
        if !(is_certain || is_suspect || label == Some(Label::BadCall)) {
            self.checkpoint.take_if(|_| now >= due);
            return (stop, None);
        }
        let found = self
            .checkpoint
            .take()
            .and_then(|checkpoint| checkpoint.replay(now));
        let crash = found.map(|(cycle, crash)| {
            machine.forget_console_after(cycle);
            crash
        });
        (stop, crash)
    }
}

impl Backoff {
    fn count(&mut self, now: u64) {
        self.false_positives += 1;
        if self.false_positives > TOLERATED_FALSE_POSITIVES {
            let intervals = 4_u64.saturating_pow(self.false_positives - TOLERATED_FALSE_POSITIVES);
            self.suppressed_until =
                now.saturating_add(CHECKPOINT_INTERVAL.saturating_mul(intervals));
        }
    }
}

impl Checkpoint {
    fn new(machine: &Machine, target: &Target) -> Box<Self> {
        Box::new(Self {
            machine: machine.clone(),
            target: target.clone(),
            inputs: Vec::new(),
            heap: target.word(machine, target.vm.heap),
            last_checked: machine.cycles(),
        })
    }

    fn is_tripped(&self, canary: Canary, machine: &Machine, is_full_check: bool) -> bool {
        let target = &self.target;
        let changed = |start: u16, length: u16| {
            (start..start.saturating_add(length))
                .any(|address| target.byte(machine, address) != target.byte(&self.machine, address))
        };
        match canary {
            Canary::Evaluation => changed(target.vm.stack_high - 1, 1),
            Canary::Calls => changed(STACK_PAGE + u16::from(STACK_BASE) - 1, 2),
            Canary::Frames => {
                let pool = |machine| target.word(machine, target.vm.pool_pointer);
                match pool(machine)
                    .min(pool(&self.machine))
                    .checked_sub(self.heap)
                {
                    None => true,
                    Some(_) if !is_full_check => false,
                    // The loader and many programs use the memory just above the heap.
                    Some(gap) => {
                        gap < 2 * RED_ZONE
                            || (changed(self.heap + gap / 2, RED_ZONE)
                                && changed(self.heap, RED_ZONE))
                    }
                }
            }
        }
    }

    /// The first crash up to cycle `end`, and when it came.
    fn replay(mut self, end: u64) -> Option<(u64, Crash)> {
        let (machine, mut tracer) = (&mut self.machine, Tracer::default());
        machine.follow_beam(false);
        let ends = self
            .inputs
            .iter()
            .skip(1)
            .map(|&(cycle, _)| cycle)
            .chain([end]);
        for (&(_, inputs), end) in self.inputs.iter().zip(ends) {
            machine.set_inputs(inputs);
            while machine.cycles() < end {
                if let (_, Some(crash)) =
                    tracer.run(machine, &mut self.target, end - machine.cycles())
                {
                    return Some((machine.cycles(), crash));
                }
            }
        }
        None
    }
}
