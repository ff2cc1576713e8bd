//! The history that rewinding steps back through.

use std::collections::VecDeque;

use crate::machine::Machine;
use crate::trace::shell::ShellWatch;
use crate::trace::target::Target;

const CHECKPOINTS_A_SECOND: u64 = 5;
const MOST_CHECKPOINTS: usize = 60 * CHECKPOINTS_A_SECOND as usize;

pub struct Checkpoint {
    pub machine: Machine,
    pub shell: Option<ShellWatch>,
    pub target: Target,
}

/// The last minute of the machine's time. Disks are shared until written, so a checkpoint costs
/// little more than the machine's RAM.
#[derive(Default)]
pub struct History {
    checkpoints: VecDeque<Checkpoint>,
}

impl History {
    pub fn remember(&mut self, machine: &Machine, shell: Option<&ShellWatch>, target: &Target) {
        let interval = u64::from(machine.model().clock_hz()) / CHECKPOINTS_A_SECOND;
        if self
            .checkpoints
            .back()
            .is_none_or(|last| machine.cycles().abs_diff(last.machine.cycles()) >= interval)
        {
            if self.checkpoints.len() == MOST_CHECKPOINTS {
                self.checkpoints.pop_front();
            }
            self.checkpoints.push_back(Checkpoint {
                machine: machine.clone(),
                shell: shell.cloned(),
                target: target.clone(),
            });
        }
    }

    pub fn step_back(&mut self) -> Option<Checkpoint> {
        self.checkpoints.pop_back()
    }
}
