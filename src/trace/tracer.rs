//! Runs the machine an instruction at a time.

use super::breakpoints::Breakpoints;
use super::calls::{Calls, Step};
use super::fault::{Crash, FaultDetector};
use super::profile::Profile;
use super::target::Target;
use crate::machine::{Machine, Stop};

/// Looks at every instruction.
#[derive(Default)]
pub struct Tracer {
    pub calls: Calls,
    pub faults: FaultDetector,
    pub profile: Option<Profile>,
    pub breakpoints: Option<Breakpoints>,
}

impl Tracer {
    /// Like [`Machine::run`], but it also ends at a crash or a breakpoint.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        target: &mut Target,
        budget: u64,
    ) -> (Stop, Option<Crash>) {
        let end = machine.cycles().saturating_add(budget);
        loop {
            while self.calls.next_view(&target.map) {
                if self.observe(Stop::Budget, machine, target) {
                    return (Stop::Budget, None);
                }
            }
            let before = Step::next(machine);
            let stop = match &self.breakpoints {
                Some(breakpoints) if breakpoints.counts_cycles() => machine.step_cycle(),
                _ => machine.step_instruction(),
            };
            if let Some(profile) = &mut self.profile {
                profile.note(machine.cycles(), &self.calls);
            }
            let label = target.reached(stop, machine);
            if target.is_live() && self.faults.has_wrapped(before, machine) {
                self.calls.suspend();
            } else {
                self.calls.follow(before, machine, target);
            }
            let crash = self
                .faults
                .check(before, stop, label, &self.calls, machine, target)
                .map(|fault| {
                    self.calls.recover(before, machine, target);
                    Crash::new(fault, label, &self.calls, &target.map)
                });
            let is_hit = self.observe(stop, machine, target);
            if stop != Stop::Budget || crash.is_some() || is_hit || machine.cycles() >= end {
                return (stop, crash);
            }
        }
    }

    /// Says whether to stop at the place that has been reached.
    #[inline]
    fn observe(&mut self, stop: Stop, machine: &Machine, target: &Target) -> bool {
        if let Some(profile) = &mut self.profile {
            profile.count(&self.calls);
        }
        let breakpoints = self.breakpoints.as_mut();
        breakpoints.is_some_and(|breakpoints| breakpoints.check(stop, &self.calls, machine, target))
    }
}
