//! The run loop: the machine runs until it polls the keyboard or reaches a watched address.

use super::Session;
use crate::machine::Stop;
use crate::snapshot::State;
use crate::trace::Observer;
use crate::trace::shell::{Ending, ShellWatch, Verdict};

/// The cycles between offers of a key to a guest that is not polling.
const OFFER_CYCLES: u64 = 10_000;
/// The most that a machine runs past its budget to finish an instruction.
const OVERSHOOT: u64 = 8;

/// Why a run came back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The cycles asked for are spent.
    Running,
    /// The guest waits for a key, and none is queued.
    Waiting,
    /// The program given as FILE is over.
    Finished(Ending),
    /// The CPU has jammed, or the program hit a BRK or overflowed a stack: the cause, and then any
    /// backtrace on further lines.
    Crashed(String),
    /// The debugger has the machine stopped.
    Held,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OnWait {
    Return,
    CarryOn,
}

impl Session {
    /// Runs for about `cycles`, or until there is something to report.
    pub fn run(&mut self, cycles: u64) -> Outcome {
        self.advance(cycles, OnWait::Return)
    }

    /// The same, but time goes on while the guest waits for a key.
    pub fn run_for(&mut self, cycles: u64) -> Outcome {
        self.advance(cycles, OnWait::CarryOn)
    }

    fn advance(&mut self, cycles: u64, on_wait: OnWait) -> Outcome {
        let first = self.state.machine.cycles();
        let left = self
            .cycle_limit
            .map_or(u64::MAX, |limit| limit.saturating_sub(self.cycles_run));
        self.state.machine.record_sound(self.keeps_sound);
        self.state.keys.set_patience(self.patience);
        let outcome = self.state.advance(
            &mut self.observer,
            first.saturating_add(cycles),
            first.saturating_add(left),
            on_wait,
        );
        self.cycles_run += self.state.machine.cycles() - first;
        outcome
    }
}

impl State {
    /// Runs until about cycle `goal`, and never past `limit`.
    fn advance(
        &mut self,
        observer: &mut Observer,
        goal: u64,
        limit: u64,
        on_wait: OnWait,
    ) -> Outcome {
        // Breakpoints are not part of a snapshot.
        self.arm_shell_watch();
        loop {
            let now = self.machine.cycles();
            if observer.is_held() {
                return Outcome::Held;
            }
            if let Some(crash) = observer.crash().filter(|crash| crash.is_fatal) {
                return Outcome::Crashed(crash.report.clone());
            }
            if now >= goal.min(limit) {
                return Outcome::Running;
            }
            observer.settle_profile(&self.keys, &self.machine);
            self.keys.offer(&mut self.machine);
            let returning = self.shell.as_ref().is_some_and(ShellWatch::is_returning);
            let follow = on_wait == OnWait::Return || returning || self.keys.follows_polls();
            self.machine.stop_on_key_poll(follow.then_some(1));
            let slice = if self.keys.has_keys() {
                OFFER_CYCLES
            } else {
                u64::MAX
            };
            let stop = match (limit - now)
                .saturating_sub(OVERSHOOT)
                .min(goal - now)
                .min(slice)
            {
                0 => self.machine.step_cycle(),
                budget => observer.run(
                    &mut self.machine,
                    budget,
                    self.shell.as_ref().is_some_and(ShellWatch::runs_module),
                ),
            };
            for printed in self.machine.take_console() {
                self.transcript.push(printed.byte);
            }
            if !observer.has_fatal_crash()
                && let Some(outcome) = self.stopped(stop)
                && (outcome != Outcome::Waiting || on_wait == OnWait::Return)
            {
                return match (outcome, observer.crash()) {
                    (Outcome::Crashed(_), Some(crash)) => Outcome::Crashed(crash.report.clone()),
                    (outcome, _) => outcome,
                };
            }
        }
    }

    fn stopped(&mut self, stop: Stop) -> Option<Outcome> {
        match stop {
            Stop::Budget | Stop::Watchpoint { .. } => None,
            Stop::KeyPoll => self.polled(),
            Stop::Jam(address) => Some(Outcome::Crashed(format!(
                "the CPU jammed at ${address:04X}"
            ))),
            Stop::Breakpoint(address) => {
                let shell = self.shell.as_mut()?;
                shell.reached(address, &self.machine, &mut self.transcript);
                None
            }
        }
    }

    fn polled(&mut self) -> Option<Outcome> {
        if self.shell.as_ref().is_some_and(ShellWatch::is_returning) {
            // Keys meant for the program are not for the shell.
            self.keys.cancel_scripted();
        }
        let booting = self.keys.boot_cycles().is_none();
        self.keys.polled(&mut self.machine);
        if booting {
            self.arm_shell_watch();
        }
        if self.keys.has_keys() || !self.keys.is_awaited(&self.machine) {
            return None;
        }
        Some(
            match self
                .shell
                .as_mut()
                .and_then(|shell| shell.verdict(&mut self.transcript))
            {
                None => Outcome::Waiting,
                Some(Verdict::Ended(ending)) => Outcome::Finished(ending),
                Some(Verdict::Crashed(cause)) => Outcome::Crashed(cause),
            },
        )
    }

    fn arm_shell_watch(&mut self) {
        if let (Some(shell), Some(_)) = (&self.shell, self.keys.boot_cycles()) {
            shell.set_breakpoints(&mut self.machine, true);
        }
    }

    /// The program given as FILE is no longer what runs.
    pub(super) fn forget_program(&mut self) {
        if let Some(shell) = self.shell.take() {
            shell.set_breakpoints(&mut self.machine, false);
        }
        self.transcript.muted = false;
    }
}
