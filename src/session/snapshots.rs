//! Saving, restoring and rewinding.

use std::path::Path;

use super::Session;
use super::{Error, Setup};
use crate::host::store::GuestActivity;
use crate::snapshot::{History, State};

impl Session {
    /// Carries on from a snapshot, with the disks of `setup`.
    pub fn resume(setup: Setup, snapshot: &Path) -> Result<Self, Error> {
        let state = load(snapshot)?;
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
        self.state
            .encode()
            .and_then(|bytes| crate::media::write_atomically(path, &bytes))
            .map_err(Error::io(path))
    }

    pub fn load_state(&mut self, path: &Path) -> Result<(), Error> {
        let state = load(path)?;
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
        state.keys.cancel();
        state.forget_program();
        self.restore(state);
        true
    }

    fn restore(&mut self, mut state: State) {
        self.sync_as(GuestActivity::Stopped);
        self.mounts.hand_over(
            &mut self.state.machine,
            &mut state.machine,
            &mut self.notices,
        );
        self.replace(state);
    }
}

fn load(path: &Path) -> Result<State, Error> {
    let file = std::fs::File::open(path).map_err(Error::io(path))?;
    State::decode(file).map_err(|cause| Error::bad_file(path, cause))
}
