//! What a session asks of whatever keeps its disks.

use std::path::Path;

use crate::machine::Model;
use crate::media::Medium;
use crate::media::prodos::Volume;

/// Why a disk could not be opened.
pub type OpenError = Box<dyn std::error::Error + Send + Sync>;

/// How the drive is to answer a write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WriteState {
    Writable,
    Protected,
    /// The host refused the last save, so writes are I/O errors until one succeeds.
    Failing,
}

/// What the guest is doing at the time of a sync.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GuestActivity {
    /// Waiting for a key, and so not in the middle of a disk operation.
    Idle,
    Busy,
    /// About to lose the disk: this is the last chance to save.
    Stopped,
}

/// What the guest may write before the host would refuse to save it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Allowance {
    /// Blocks, counted from the last time that everything was saved. `None` is all of them.
    pub blocks: Option<u32>,
    /// Everything is saved now.
    pub is_renewed: bool,
}

/// Keeps one disk outside the machine. The guest only ever writes to the [`Medium`] in memory.
pub trait Store {
    /// Saves what the guest has written and brings in what the host has. Returns notices.
    fn sync(&mut self, medium: &mut Medium, guest: GuestActivity) -> Vec<String>;
    fn state(&self) -> WriteState;
    /// Whether the last sync left anything of the guest's unsaved.
    fn has_unsaved(&self) -> bool;
    /// How many more blocks the host has room for.
    fn allowance(&self) -> Allowance;
    /// Tells the store, before a sync, that the guest has run past its allowance.
    fn note_refused_write(&mut self);
    fn path(&self) -> &Path;
}

/// A disk, ready for a drive.
pub enum Disk {
    Stored(Medium, Box<dyn Store>),
    /// It lasts as long as the machine.
    InMemory {
        medium: Medium,
        protected: bool,
    },
}

impl Disk {
    pub fn medium(&self) -> &Medium {
        match self {
            Self::Stored(medium, _) | Self::InMemory { medium, .. } => medium,
        }
    }
}

/// Opens the disks of a machine that is being switched on.
pub trait Disks {
    /// The user's images, in the order of the drives.
    fn images(&mut self, model: Model) -> Result<Vec<Disk>, OpenError>;

    /// `/WORK`, made from `fresh` if it is new; `None` for a throw-away one. Given a `system`
    /// volume, the disk shows the files of both.
    fn work(&mut self, fresh: &Volume, system: Option<&Volume>) -> Result<Option<Disk>, OpenError>;
}

/// No disks but our own.
pub struct NoDisks;

impl Disks for NoDisks {
    fn images(&mut self, _: Model) -> Result<Vec<Disk>, OpenError> {
        Ok(Vec::new())
    }

    fn work(&mut self, _: &Volume, _: Option<&Volume>) -> Result<Option<Disk>, OpenError> {
        Ok(None)
    }
}
