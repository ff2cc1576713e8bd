//! Catches crashes in a run at full speed.
//!
//! An overflow leaves marks in memory, which cost almost nothing to look for now and then. On
//! finding one, the guard replays the last stretch on a copy of the machine, with the tracer. Only
//! what the tracer finds is reported, so a program that merely comes close is left alone.

use super::Tracer;
use super::fault::Crash;
use super::target::{Label, STACK_BASE, STACK_PAGE, Target};
use crate::machine::{Inputs, Machine, Stop};

/// The longest stretch between copies of the machine, in cycles.
const STRETCH: u64 = 2_000_000;
/// The least cycles between looks at a guest that does nothing but poll the keyboard.
const POLLING_INTERVAL: u64 = 20_000;
/// No frame is this large, so frames cannot pass so many bytes without writing to one.
const BAND: u16 = 320;
/// After so many false alarms from one sign, each further one silences it for four times as long.
const FREE_ALARMS: u32 = 2;

#[derive(Clone, Copy)]
enum Sign {
    /// The byte below the evaluation stack has changed.
    Evaluation,
    /// The shell's return address, at the far end of the 6502's stack, has changed.
    Calls,
    /// The frames are, or have been, near the heap.
    Frames,
}

#[derive(Clone, Copy, Default)]
struct Alarms {
    false_ones: u32,
    silent_until: u64,
}

/// The start of the stretch, and all that has come into the machine since.
struct Checkpoint {
    machine: Machine,
    guest: Target,
    inputs: Vec<(u64, Inputs)>,
    /// The highest end of the heap seen in the stretch.
    heap: u16,
    looked: u64,
}

#[derive(Default)]
pub struct OverflowDetector {
    checkpoint: Option<Box<Checkpoint>>,
    alarms: [Alarms; 3],
}

impl OverflowDetector {
    /// Like [`Machine::run`]. After a crash, what was printed since is dropped.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        guest: &mut Target,
        budget: u64,
    ) -> (Stop, Option<Crash>) {
        if self.checkpoint.is_none() && guest.is_live() {
            self.checkpoint = Some(Checkpoint::new(machine, guest));
        }
        let Some(checkpoint) = &mut self.checkpoint else {
            let stop = machine.run(budget);
            guest.reached(stop, machine);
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
        let due = checkpoint.machine.cycles() + STRETCH;
        let stop = machine.run(budget.min(due.saturating_sub(start)));
        let (now, label) = (machine.cycles(), guest.reached(stop, machine));
        if stop == Stop::KeyPoll && now < checkpoint.looked + POLLING_INTERVAL {
            return (stop, None);
        }
        checkpoint.heap = checkpoint.heap.max(guest.word(machine, guest.vm.heap));
        if label == Some(Label::HeapReleased) {
            return (stop, None);
        }
        checkpoint.looked = now;

        let is_certain = matches!(stop, Stop::Jam(_)) || label == Some(Label::Crashed);
        let is_thorough = now >= due || label == Some(Label::MainReturned);
        let mut is_suspect = false;
        for (sign, alarms) in [Sign::Evaluation, Sign::Calls, Sign::Frames]
            .into_iter()
            .zip(&mut self.alarms)
        {
            if now >= alarms.silent_until && checkpoint.shows(sign, machine, is_thorough) {
                alarms.count(now);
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

impl Alarms {
    fn count(&mut self, now: u64) {
        self.false_ones += 1;
        if self.false_ones > FREE_ALARMS {
            let stretches = 4_u64.saturating_pow(self.false_ones - FREE_ALARMS);
            self.silent_until = now.saturating_add(STRETCH.saturating_mul(stretches));
        }
    }
}

impl Checkpoint {
    fn new(machine: &Machine, guest: &Target) -> Box<Self> {
        Box::new(Self {
            machine: machine.clone(),
            guest: guest.clone(),
            inputs: Vec::new(),
            heap: guest.word(machine, guest.vm.heap),
            looked: machine.cycles(),
        })
    }

    fn shows(&self, sign: Sign, machine: &Machine, is_thorough: bool) -> bool {
        let guest = &self.guest;
        let changed = |start: u16, length: u16| {
            (start..start.saturating_add(length))
                .any(|address| guest.byte(machine, address) != guest.byte(&self.machine, address))
        };
        match sign {
            Sign::Evaluation => changed(guest.vm.stack_high - 1, 1),
            Sign::Calls => changed(STACK_PAGE + u16::from(STACK_BASE) - 1, 2),
            Sign::Frames => {
                let pool = |machine| guest.word(machine, guest.vm.pool_pointer);
                match pool(machine)
                    .min(pool(&self.machine))
                    .checked_sub(self.heap)
                {
                    None => true,
                    Some(_) if !is_thorough => false,
                    // The loader and many programs use the memory just above the heap.
                    Some(gap) => {
                        gap < 2 * BAND
                            || (changed(self.heap + gap / 2, BAND) && changed(self.heap, BAND))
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
                    tracer.run(machine, &mut self.guest, end - machine.cycles())
                {
                    return Some((machine.cycles(), crash));
                }
            }
        }
        None
    }
}
