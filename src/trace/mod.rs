//! Follows a program through the guest, without changing a byte or a cycle of it.
//!
//! | Part | Job |
//! | --- | --- |
//! | `map` | what the compiler said about each address of the program |
//! | `target` | where the loader put it, and the VM's state |
//! | `symbols` | the names of addresses in the ROMs and the system |
//! | `calls` | the chain of calls, kept up an instruction at a time |
//! | `fault` | recognises overflows and crashes as they happen |
//! | `tracer` | runs an instruction at a time, for all of these |
//! | `overflow` | finds crashes in a run that is not traced, by replaying from a checkpoint |
//! | `profile` | charges cycles to functions and lines |
//! | `breakpoints`, `expression` | the debugger's breakpoints, watchpoints and steps |

pub mod breakpoints;
pub mod calls;
pub mod expression;
mod fault;
pub mod launcher;
pub mod map;
pub mod opcodes;
mod overflow;
mod profile;
pub mod shell;
pub mod symbols;
pub mod target;
mod tracer;

use std::sync::Arc;

use self::breakpoints::{Breakpoint, Breakpoints};
use self::calls::{Calls, Step};
pub use self::fault::{Crash, Fault};
use self::overflow::OverflowDetector;
use self::profile::Profile;
use self::symbols::Symbols;
use self::target::Target;
use self::tracer::Tracer;
use crate::console::KeyQueue;
use crate::machine::{Machine, Stop};

/// What a snapshot holds so that its run can be followed.
#[derive(Clone)]
pub struct TraceState {
    pub target: Target,
    /// `None` if nothing is known of its system and ROMs.
    pub symbols: Option<Arc<Symbols>>,
    pub crash: Option<Crash>,
}

/// Runs the machine for a session, and watches as closely as the user asked.
pub struct Observer {
    pub target: Target,
    /// With neither a profile nor breakpoints it is idle, and the overflow detector runs instead.
    tracer: Tracer,
    overflow: OverflowDetector,
    crash: Option<Crash>,
}

impl Observer {
    pub fn new(target: Target) -> Self {
        Self {
            target,
            tracer: Tracer::default(),
            overflow: OverflowDetector::default(),
            crash: None,
        }
    }

    /// Runs like [`Machine::run`]. The guest's labels mean something only while `program_runs`.
    pub(super) fn run(&mut self, machine: &mut Machine, budget: u64, program_runs: bool) -> Stop {
        self.target.follow(machine, program_runs);
        let debugs_a_disk = self.tracer.breakpoints.is_some() && self.target.map.modules.is_empty();
        let (stop, crash) = if !program_runs && !debugs_a_disk {
            (machine.run(budget), None)
        } else if self.tracer.profile.is_some() || self.tracer.breakpoints.is_some() {
            self.tracer.run(machine, &mut self.target, budget)
        } else {
            self.overflow.run(machine, &mut self.target, budget)
        };
        if crash.is_some() {
            self.crash = crash;
            self.tracer
                .breakpoints
                .iter_mut()
                .for_each(|breakpoints| breakpoints.run_until = None);
        }
        stop
    }

    /// The machine was reset or replaced, so whatever was learnt from it is void.
    pub(super) fn forget(&mut self) {
        self.target.forget();
        self.overflow = OverflowDetector::default();
        self.crash = None;
        (self.tracer.calls, self.tracer.faults) = Default::default();
    }

    /// Starts over on a machine that was replaced at cycle `now`.
    pub(super) fn restart(&mut self, target: Target, crash: Option<Crash>, now: u64) {
        if let Some(breakpoints) = &mut self.tracer.breakpoints
            && !self.target.map.is_same_program(&target.map)
        {
            breakpoints.forget_program();
        }
        self.forget();
        (self.target, self.crash) = (target, crash);
        if self.tracer.profile.is_some() {
            self.start_profile(now);
        }
    }

    /// Reads the calls off the stack, if none of the program has been traced yet.
    pub fn recover_calls(&mut self, machine: &Machine) {
        self.tracer
            .calls
            .recover(Step::next(machine), machine, &self.target);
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

    /// For a machine that is back where it was when these were its calls.
    pub(super) fn set_calls(&mut self, calls: Calls) {
        self.tracer.calls = calls;
    }

    /// Whether the debugger has the machine stopped.
    pub fn is_held(&self) -> bool {
        self.tracer
            .breakpoints
            .as_ref()
            .is_some_and(Breakpoints::is_paused)
    }

    /// The debugger's breakpoints. From the first call on, every instruction is traced.
    pub fn breakpoints(&mut self) -> &mut Breakpoints {
        self.tracer.breakpoints.get_or_insert_default()
    }

    pub fn breakpoint_list(&self) -> &[Breakpoint] {
        self.tracer
            .breakpoints
            .as_ref()
            .map_or(&[], |breakpoints| &breakpoints.list)
    }

    pub(super) fn start_profile(&mut self, now: u64) {
        self.tracer.profile = Some(Profile::new(now));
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
        Some(profile.report(&self.target.map, keys.busy(), now))
    }
}
