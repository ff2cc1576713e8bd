//! Saving, restoring and rewinding.

use super::error::Error;
use super::setup::Setup;
use super::store::{Disks, GuestActivity};
use super::{Session, SymbolSource};
use crate::snapshot::{self, Checkpoint, History, State};
use crate::trace::calls::Calls;
use crate::trace::shell::ShellWatch;
use crate::trace::target::Target;
use crate::trace::{Crash, TraceState};

/// A run at one cycle, with all that the debugger knew of it.
pub struct Moment {
    state: State,
    target: Target,
    calls: Calls,
    crash: Option<Crash>,
}

impl Moment {
    pub fn cycles(&self) -> u64 {
        self.state.machine.cycles()
    }
}

impl Session {
    pub fn moment(&self) -> Moment {
        Moment {
            state: self.state.clone(),
            target: self.observer.target.clone(),
            calls: self.observer.calls().clone(),
            crash: self.observer.crash().cloned(),
        }
    }

    pub fn return_to(&mut self, moment: &Moment) {
        self.restore(
            moment.state.clone(),
            moment.target.clone(),
            moment.crash.clone(),
        );
        self.observer.set_calls(moment.calls.clone());
    }

    /// Carries on from a snapshot, with these disks.
    pub fn resume(setup: Setup, disks: &mut dyn Disks, state: State) -> Result<Self, Error> {
        let (model, memory_kb) = (Some(state.machine.model()), Some(state.machine.memory_kb()));
        let mut session = Self::new(
            Setup {
                model,
                memory_kb,
                ..setup
            },
            disks,
        )?;
        session.resumed_from = Some(state.clone());
        session.load_snapshot(state);
        Ok(session)
    }

    /// The contents of a snapshot file.
    pub fn snapshot(&mut self) -> std::io::Result<Vec<u8>> {
        self.sync();
        let symbols = match self.symbols {
            SymbolSource::Unknown => None,
            _ => Some(self.symbols().map_err(std::io::Error::other)?),
        };
        let trace = Some(TraceState {
            target: self.observer.target.clone(),
            symbols,
            crash: self.observer.crash().cloned(),
        });
        State {
            trace,
            ..self.state.clone()
        }
        .encode()
    }

    pub fn load_snapshot(&mut self, mut state: State) {
        self.history = History::default();
        let TraceState {
            target,
            symbols,
            crash,
        } = state
            .trace
            .take()
            .unwrap_or_else(|| snapshot::unrecorded_trace(&state.machine));
        self.symbols = symbols.map_or(SymbolSource::Unknown, SymbolSource::Snapshot);
        self.restore(state, target, crash);
    }

    /// Keeps this moment for [`Session::rewind`], if one is due.
    pub fn remember(&mut self) {
        if !self.observer.has_fatal_crash() {
            let State { machine, shell, .. } = &self.state;
            self.history
                .remember(machine, shell.as_ref(), &self.observer.target);
        }
    }

    /// Steps back a fifth of a second, unless the history is used up.
    pub fn rewind(&mut self) -> bool {
        let Some(Checkpoint {
            machine,
            shell,
            target,
        }) = self.history.step_back()
        else {
            return false;
        };
        let mut state = State {
            machine,
            shell,
            ..self.state.clone()
        };
        state.keys.cancel();
        state.transcript.muted = false;
        // A program that had yet to begin has lost its command, with the keys.
        if !state.shell.as_ref().is_some_and(ShellWatch::is_running) {
            state.forget_program();
        }
        self.restore(state, target, None);
        true
    }

    fn restore(&mut self, mut state: State, target: Target, crash: Option<Crash>) {
        self.sync_as(GuestActivity::Stopped);
        self.mounts.hand_over(
            &mut self.state.machine,
            &mut state.machine,
            &mut self.notices,
        );
        self.replace(state, target, crash);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::session::{NoDisks, Outcome};
    use crate::source::{FileProvider, MemoryFiles};
    use crate::system::{Program, Search};

    const SOURCE: &str = "word i\ndef down(n)\n return down(n + 1) + 1\nend\nfor i = 1 to 20000; next\ndown(0)\ndone\n";

    /// A session in the loop that comes before the overflow.
    fn in_the_program() -> Session {
        let files = MemoryFiles::default().with("p.pla", SOURCE);
        let search = Search {
            imports: &files,
            includes: &files,
        };
        let file = files.read("p.pla").unwrap();
        let program = Program::load(file, search, &Default::default(), &mut Vec::new()).unwrap();
        let setup = Setup {
            program: Some(Arc::new(program)),
            ..Setup::default()
        };
        let mut session = Session::new(setup, &mut NoDisks).unwrap();
        while !session.observer().target.is_live() {
            assert_eq!(session.run(10_000), Outcome::Running);
        }
        session
    }

    fn crash_report(session: &mut Session) -> String {
        match session.run(50_000_000) {
            Outcome::Crashed(report) if report.contains("down at p.pla:3") => report,
            outcome => panic!("{outcome:?}"),
        }
    }

    #[test]
    fn a_rewound_program_crashes_with_the_same_backtrace() {
        let mut session = in_the_program();
        session.remember();
        let report = crash_report(&mut session);
        session.remember();
        assert!(session.rewind() && !session.is_held());
        assert_eq!(crash_report(&mut session), report);
    }

    #[test]
    fn a_snapshot_brings_its_program_into_another_session() {
        let mut first = in_the_program();
        let state = State::decode(&first.snapshot().unwrap()[..]).unwrap();
        let mut second = Session::new(Setup::default(), &mut NoDisks).unwrap();
        second.load_snapshot(state);
        assert_eq!(crash_report(&mut second), crash_report(&mut first));
    }
}
