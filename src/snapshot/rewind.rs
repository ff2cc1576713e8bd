//! The history that rewinding steps back through.

use std::collections::VecDeque;

use crate::machine::Machine;

const CHECKPOINTS_A_SECOND: u64 = 5;
const MOST_CHECKPOINTS: usize = 60 * CHECKPOINTS_A_SECOND as usize;

/// The last minute of the machine's time. Disks are shared until written, so a checkpoint costs
/// little more than the machine's RAM.
#[derive(Default)]
pub struct History {
    checkpoints: VecDeque<Machine>,
}

impl History {
    pub fn remember(&mut self, machine: &Machine) {
        let interval = u64::from(machine.model().clock_hz()) / CHECKPOINTS_A_SECOND;
        if self
            .checkpoints
            .back()
            .is_none_or(|last| machine.cycles().abs_diff(last.cycles()) >= interval)
        {
            if self.checkpoints.len() == MOST_CHECKPOINTS {
                self.checkpoints.pop_front();
            }
            self.checkpoints.push_back(machine.clone());
        }
    }

    pub fn step_back(&mut self) -> Option<Machine> {
        self.checkpoints.pop_back()
    }
}
