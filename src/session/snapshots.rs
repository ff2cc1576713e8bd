//! Saving, restoring and rewinding.

use super::Session;
use super::error::Error;
use super::setup::Setup;
use super::store::{Disks, GuestActivity};
use crate::snapshot::{History, State};

impl Session {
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
        session.restore(state);
        Ok(session)
    }

    /// The contents of a snapshot file.
    pub fn snapshot(&mut self) -> std::io::Result<Vec<u8>> {
        self.sync();
        self.state.encode()
    }

    pub fn load_snapshot(&mut self, state: State) {
        self.history = History::default();
        self.restore(state);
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
