//! The record of how the volume and the folder looked when they last agreed.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::time::{Duration, Instant};

use super::host::{Item, Listing};
use crate::host::write::Stamp;
use crate::media::prodos::{self, Entry, Volume};

/// Longer than a guest takes between reading a directory block and writing it back.
const RACE: Duration = Duration::from_secs(2);

/// One directory. The keys are ProDOS names.
#[derive(Default)]
pub struct Tree {
    pub nodes: BTreeMap<String, Node>,
    /// Files that the guest has deleted or renamed, since editors save by doing so and creating.
    pub former: BTreeMap<String, Former>,
}

/// The host file that a name last stood for.
pub struct Former {
    pub host_name: OsString,
    pub bytes: Vec<u8>,
}

pub struct Node {
    pub host_name: OsString,
    pub entry: Entry,
    pub kind: Kind,
}

pub enum Kind {
    File(File),
    Directory(Tree),
}

#[derive(Default)]
pub struct File {
    /// Spares reading the host file again while it stays the same.
    pub stamp: Option<Stamp>,
    /// Of the host file's bytes. `None` matches nothing, so that the host's version is kept.
    pub digest: Option<Digest>,
    /// What the host file held before the guest deleted it to make it anew, until it is written.
    pub former_bytes: Option<Vec<u8>>,
    /// The host changed it during the run, so the guest may have been editing an older version.
    pub is_hosts_edit: bool,
    /// The guest made it during this run.
    pub is_guests: bool,
    /// The guest has changed it, and the host does not have that yet.
    pub is_pending: bool,
    /// Data has gone into it, yet its entry says that it is empty: it is still open.
    pub is_filling: bool,
    /// When it was put on the volume behind the back of a busy guest.
    pub slipped_in: Option<Instant>,
}

impl File {
    /// Whether the guest may have written back a directory block that it read before the import.
    pub fn may_be_undone(&self) -> bool {
        self.slipped_in.is_some_and(|time| time.elapsed() < RACE)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Digest(usize, u32);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self(bytes.len(), crc32fast::hash(bytes))
    }
}

impl Tree {
    /// Whether the host's side is surely as recorded.
    pub fn agrees_with(&self, listing: &Listing) -> bool {
        let agrees = |node: &Node| match (&node.kind, listing.get(&node.host_name)) {
            (_, Some(Item::Unreadable(_))) => true,
            (Kind::File(file), Some(Item::File { stamp, .. })) => file.stamp == Some(*stamp),
            (Kind::Directory(tree), Some(Item::Directory(inside))) => tree.agrees_with(inside),
            _ => false,
        };
        self.nodes.len() == listing.len() && self.nodes.values().all(agrees)
    }

    /// Closing a written file sets its backup bit, so with the bit clear that moment can be seen.
    pub fn clear_backup_bits(&mut self, volume: &mut Volume) -> Result<(), prodos::Error> {
        for node in self.nodes.values_mut() {
            match &mut node.kind {
                Kind::Directory(tree) => tree.clear_backup_bits(volume)?,
                Kind::File(file)
                    if !file.is_pending && node.entry.attributes.access.needs_backup() =>
                {
                    node.entry = volume.mark_backed_up(&node.entry.path)?;
                }
                Kind::File(_) => {}
            }
        }
        Ok(())
    }
}

impl Node {
    /// Whether anything here waits to be exported.
    pub fn is_pending(&self) -> bool {
        match &self.kind {
            Kind::File(file) => file.is_pending,
            Kind::Directory(tree) => tree.nodes.values().any(Self::is_pending),
        }
    }
}
