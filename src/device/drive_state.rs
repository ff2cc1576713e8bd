//! The part of any drive that its user handles: the disk, the protection and the light.

use crate::media::{Blocks, Floppy, Medium};

/// What a drive takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveKind {
    /// A volume of 512-byte blocks.
    Block,
    /// A 5.25-inch floppy.
    Floppy,
}

#[derive(Clone, Debug)]
pub struct DriveState {
    pub kind: DriveKind,
    pub disk: Option<Medium>,
    pub protected: bool,
    /// The host cannot keep what is written, so writes must fail.
    pub failing: bool,
    /// The cycle at which the activity light goes out.
    pub lit_until: u64,
    /// The cycle until which data counts as moving. It only paces the host, and is not stored.
    pub busy_until: u64,
}

impl DriveState {
    pub fn new(kind: DriveKind) -> Self {
        Self {
            kind,
            disk: None,
            protected: false,
            failing: false,
            lit_until: 0,
            busy_until: 0,
        }
    }

    pub fn blocks(&self) -> Option<&Blocks> {
        match &self.disk {
            Some(Medium::Blocks(blocks)) => Some(blocks),
            _ => None,
        }
    }

    pub fn blocks_mut(&mut self) -> Option<&mut Blocks> {
        match &mut self.disk {
            Some(Medium::Blocks(blocks)) => Some(blocks),
            _ => None,
        }
    }

    pub fn floppy(&self) -> Option<&Floppy> {
        match &self.disk {
            Some(Medium::Floppy(floppy)) => Some(floppy),
            _ => None,
        }
    }

    pub fn floppy_mut(&mut self) -> Option<&mut Floppy> {
        match &mut self.disk {
            Some(Medium::Floppy(floppy)) => Some(floppy),
            _ => None,
        }
    }
}
