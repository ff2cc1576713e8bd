//! The part of any drive that its user handles: the disk, the protection and the light.

use std::collections::BTreeSet;

use crate::media::{Blocks, Floppy, Medium};

/// What a drive takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveKind {
    /// A volume of 512-byte blocks.
    Block,
    /// A 5.25-inch floppy.
    Floppy,
}

/// Rations a block drive's writes while the host is short of room for them. No snapshot stores it.
#[derive(Clone, Debug, Default)]
pub struct Quota {
    /// How many different blocks may be written; `None` is any number.
    pub limit: Option<u32>,
    pub written: BTreeSet<u32>,
    /// A write has been turned away.
    pub was_exceeded: bool,
}

impl Quota {
    /// Whether `block` may be written. Writing one again takes no more room.
    pub fn admit(&mut self, block: u32) -> bool {
        let Some(limit) = self.limit else {
            return true;
        };
        if self.written.len() < limit as usize {
            self.written.insert(block);
        }
        let is_admitted = self.written.contains(&block);
        self.was_exceeded |= !is_admitted;
        is_admitted
    }
}

#[derive(Clone, Debug)]
pub struct DriveState {
    pub kind: DriveKind,
    pub disk: Option<Medium>,
    pub protected: bool,
    /// The host cannot keep what is written, so writes must fail.
    pub failing: bool,
    pub quota: Quota,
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
            quota: Quota::default(),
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
