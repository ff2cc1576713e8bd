//! Saving, restoring and rewinding.

use std::path::Path;

use super::Session;
use crate::runner::snapshot::{History, State};
use crate::runner::store::Guest;
use crate::runner::{Error, Setup};

impl Session {
    /// Carries on from a snapshot, with the disks of `setup`.
    pub fn resume(setup: Setup, snapshot: &Path) -> Result<Self, Error> {
        let state = State::load(snapshot)?;
        let (model, memory_kb) = (Some(state.machine.model()), Some(state.machine.memory_kb()));
        let mut session = Self::new(Setup {
            model,
            memory_kb,
            ..setup
        })?;
        session.restore(state);
        Ok(session)
    }

    pub fn save_state(&mut self, path: &Path) -> Result<(), Error> {
        self.sync();
        self.state.save(path)
    }

    pub fn load_state(&mut self, path: &Path) -> Result<(), Error> {
        let state = State::load(path)?;
        self.history = History::default();
        self.restore(state);
        Ok(())
    }

    /// Keeps this moment for [`Session::rewind`], if one is due.
    pub fn remember(&mut self) {
        self.history.remember(&self.state.machine);
    }

    /// Steps back a fifth of a second, unless the history is used up.
    pub fn rewind(&mut self) -> bool {
        let Some(machine) = self.history.step_back() else {
            return false;
        };
        let mut state = State {
            machine,
            ..self.state.clone()
        };
        state.typist.cancel();
        state.forget_program();
        self.restore(state);
        true
    }

    fn restore(&mut self, mut state: State) {
        self.sync_as(Guest::Stopped);
        self.bays.hand_over(
            &mut self.state.machine,
            &mut state.machine,
            &mut self.notices,
        );
        self.replace(state);
    }
}
