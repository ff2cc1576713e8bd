//! Follows a program through the guest, without changing a byte or a cycle of it.
//!
//! | Part | Job |
//! | --- | --- |
//! | `map` | what the compiler said about each address of the program |
//! | `guest` | where the loader put it, and the VM's state |
//! | `calls` | the chain of calls, kept up an instruction at a time |
//! | `fault` | recognises overflows and crashes as they happen |
//! | `guard` | finds them in a run that is not traced, by replaying its last stretch |
//! | `profile` | charges cycles to functions and lines |
//! | `traps`, `expression` | the debugger's breakpoints, watchpoints and steps |

pub mod breakpoints;
pub mod calls;
pub mod expression;
mod fault;
pub mod map;
mod overflow;
mod profile;
pub mod shell;
pub mod target;

use self::breakpoints::Breakpoints;
use self::calls::{Calls, Step};
pub use self::fault::Crash;
use self::fault::Faults;
use self::overflow::OverflowDetector;
use self::profile::Profile;
use self::target::Target;
use crate::console::KeyQueue;
use crate::machine::{Machine, Stop};

/// Looks at every instruction.
#[derive(Default)]
struct Tracer {
    calls: Calls,
    faults: Faults,
    profile: Option<Profile>,
    traps: Option<Breakpoints>,
}

impl Tracer {
    /// Like [`Machine::run`], but it also ends at a crash or a trap.
    fn run(
        &mut self,
        machine: &mut Machine,
        guest: &mut Target,
        budget: u64,
    ) -> (Stop, Option<Crash>) {
        let end = machine.cycles().saturating_add(budget);
        loop {
            let before = Step::next(machine);
            let stop = match &self.traps {
                Some(traps) if traps.counts_cycles() => machine.step_cycle(),
                _ => machine.step_instruction(),
            };
            if let Some(profile) = &mut self.profile {
                profile.note(machine.cycles(), &self.calls);
            }
            let label = guest.reached(stop, machine);
            if guest.is_live() && self.faults.has_wrapped(before, machine) {
                self.calls.lose_sight();
            } else {
                self.calls.follow(before, machine, guest);
            }
            let crash = self
                .faults
                .check(before, stop, label, &self.calls, machine, guest)
                .map(|fault| {
                    self.calls.recover(before, machine, guest);
                    Crash::new(fault, label, &self.calls, &guest.map)
                });
            let trapped = self
                .traps
                .as_mut()
                .is_some_and(|traps| traps.check(stop, &self.calls, machine, guest));
            if stop != Stop::Budget || crash.is_some() || trapped || machine.cycles() >= end {
                return (stop, crash);
            }
        }
    }
}

/// Runs the machine for a session, and watches as closely as the user asked.
pub struct Observer {
    pub guest: Target,
    /// With neither a profile nor traps it is idle, and the guard stands in.
    tracer: Tracer,
    guard: OverflowDetector,
    crash: Option<Crash>,
}

impl Observer {
    pub fn new(guest: Target) -> Self {
        Self {
            guest,
            tracer: Tracer::default(),
            guard: OverflowDetector::default(),
            crash: None,
        }
    }

    /// Runs like [`Machine::run`]. The guest's labels mean something only while `program_runs`.
    pub(super) fn run(&mut self, machine: &mut Machine, budget: u64, program_runs: bool) -> Stop {
        self.guest.follow(machine, program_runs);
        let at_large = self.tracer.traps.is_some() && self.guest.map.modules.is_empty();
        let (stop, crash) = if !program_runs && !at_large {
            (machine.run(budget), None)
        } else if self.tracer.profile.is_some() || self.tracer.traps.is_some() {
            self.tracer.run(machine, &mut self.guest, budget)
        } else {
            self.guard.run(machine, &mut self.guest, budget)
        };
        if crash.is_some() {
            self.crash = crash;
            self.tracer
                .traps
                .iter_mut()
                .for_each(|traps| traps.goal = None);
        }
        stop
    }

    /// The machine was reset or replaced, so whatever was learnt from it is void.
    pub(super) fn forget(&mut self) {
        self.guest.forget();
        self.guard = OverflowDetector::default();
        self.crash = None;
        (self.tracer.calls, self.tracer.faults) = Default::default();
    }

    /// Starts over with another build of the program, or on another model.
    pub(super) fn restart(&mut self, guest: Target) {
        self.guest = guest;
        self.forget();
        if self.tracer.profile.is_some() {
            self.start_profile();
        }
    }

    pub fn crash(&self) -> Option<&Crash> {
        self.crash.as_ref()
    }

    /// Whether a crash has left the guest unable to go on.
    pub fn has_fatal_crash(&self) -> bool {
        self.crash.as_ref().is_some_and(|crash| crash.is_fatal)
    }

    pub fn calls(&self) -> &Calls {
        &self.tracer.calls
    }

    /// Whether the debugger has the machine stopped.
    pub fn is_held(&self) -> bool {
        self.tracer.traps.as_ref().is_some_and(Breakpoints::holds)
    }

    /// The debugger's traps. From the first call on, every instruction is traced.
    pub fn traps(&mut self) -> &mut Breakpoints {
        self.tracer.traps.get_or_insert_default()
    }

    pub(super) fn start_profile(&mut self) {
        self.tracer.profile = Some(Profile::default());
    }

    /// Lets the profile count the cycles that can no longer turn out to be a wait for a key.
    pub(super) fn settle_profile(&mut self, keys: &KeyQueue, machine: &Machine) {
        if let Some(profile) = &mut self.tracer.profile {
            profile.settle(keys.busy(), keys.certain_until(machine));
        }
    }

    pub(super) fn profile_report(&mut self, keys: &KeyQueue, now: u64) -> Option<String> {
        let profile = self.tracer.profile.as_mut()?;
        profile.settle(keys.busy(), now);
        Some(profile.report(&self.guest.map, keys.busy(), now))
    }
}
