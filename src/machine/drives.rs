//! Putting disks in a machine's drives and taking them out.

use std::fmt;

use super::Machine;
use crate::device::drive_state::{DriveKind, Quota};
use crate::media::Medium;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DriveId {
    pub slot: u8,
    /// Counted from 0.
    pub unit: u8,
}

impl DriveId {
    pub const fn new(slot: u8, unit: u8) -> Self {
        Self { slot, unit }
    }
}

impl fmt::Display for DriveId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "S{},D{}", self.slot, u16::from(self.unit) + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DriveStatus {
    pub id: DriveId,
    pub kind: DriveKind,
    pub loaded: bool,
    pub protected: bool,
    /// The activity light.
    pub active: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DriveError {
    #[error("this machine has no drive {0}")]
    NoSuchDrive(DriveId),
    #[error("drive {0} takes only 140K floppies")]
    NeedsFloppy(DriveId),
    #[error("drive {0} does not take floppies")]
    NeedsBlocks(DriveId),
}

impl Machine {
    pub fn drives(&self) -> Vec<DriveStatus> {
        let status = |id| {
            self.board().drive_state(id).map(|state| DriveStatus {
                id,
                kind: state.kind,
                loaded: state.disk.is_some(),
                protected: state.protected,
                active: self.cycles() < state.lit_until,
            })
        };
        self.board()
            .drive_ids()
            .into_iter()
            .filter_map(status)
            .collect()
    }

    /// Whether a disk is really being read or written. A floppy's light shows only that it spins.
    pub fn is_moving_data(&self) -> bool {
        let ids = self.board().drive_ids().into_iter();
        ids.filter_map(|id| self.board().drive_state(id))
            .any(|state| {
                let until = match state.kind {
                    DriveKind::Block => state.lit_until,
                    DriveKind::Floppy => state.lit_until.min(state.busy_until),
                };
                state.disk.is_some() && self.cycles() < until
            })
    }

    /// Replaces whatever the drive held.
    pub fn insert(
        &mut self,
        drive: DriveId,
        disk: Medium,
        protected: bool,
    ) -> Result<(), DriveError> {
        let state = self
            .board_mut()
            .drive_state_mut(drive)
            .ok_or(DriveError::NoSuchDrive(drive))?;
        match (state.kind, &disk) {
            (DriveKind::Floppy, Medium::Blocks(_)) => Err(DriveError::NeedsFloppy(drive)),
            (DriveKind::Block, Medium::Floppy(_)) => Err(DriveError::NeedsBlocks(drive)),
            _ => {
                (state.protected, state.failing) = (protected, false);
                state.quota = Quota::default();
                if state.disk.replace(disk).is_some() {
                    self.board_mut().disk_removed(drive);
                }
                Ok(())
            }
        }
    }

    pub fn eject(&mut self, drive: DriveId) -> Option<Medium> {
        let state = self.board_mut().drive_state_mut(drive)?;
        (state.protected, state.failing) = (false, false);
        let disk = state.disk.take()?;
        self.board_mut().disk_removed(drive);
        Some(disk)
    }

    pub fn set_protected(&mut self, drive: DriveId, protected: bool) {
        if let Some(state) = self.board_mut().drive_state_mut(drive) {
            state.protected = protected;
        }
    }

    /// Makes the guest's writes fail, for when the host cannot keep them.
    pub fn set_failing(&mut self, drive: DriveId, failing: bool) {
        if let Some(state) = self.board_mut().drive_state_mut(drive) {
            state.failing = failing;
        }
    }

    pub fn quota_mut(&mut self, drive: DriveId) -> Option<&mut Quota> {
        Some(&mut self.board_mut().drive_state_mut(drive)?.quota)
    }

    pub fn disk(&self, drive: DriveId) -> Option<&Medium> {
        self.board().drive_state(drive)?.disk.as_ref()
    }

    pub fn disk_mut(&mut self, drive: DriveId) -> Option<&mut Medium> {
        self.board_mut().drive_state_mut(drive)?.disk.as_mut()
    }

    #[cfg(feature = "testing")]
    pub fn blocks(&self, drive: DriveId) -> Option<&crate::media::Blocks> {
        self.board().drive_state(drive)?.blocks()
    }

    #[cfg(feature = "testing")]
    pub fn blocks_mut(&mut self, drive: DriveId) -> Option<&mut crate::media::Blocks> {
        self.board_mut().drive_state_mut(drive)?.blocks_mut()
    }
}
