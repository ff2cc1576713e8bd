//! A host folder shown as a ProDOS volume, live and in both directions.
//!
//! The guest has an ordinary volume in memory. A [`tree`] records which host file each of its
//! entries stands for and how both looked when they last agreed. [`export`] compares the volume
//! with that record, and [`import`] the folder. Only [`host`] touches the host's files.

mod export;
mod host;
mod import;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use self::export::{Export, Moment};
use self::host::Host;
use self::import::Import;
use self::tree::Tree;
use super::pace::{Due, Pace};
use super::{
    Allowance, Backing, Cause, GuestActivity, HOST_OVERHEAD, Protection, WriteState, blocks_in,
};
use crate::media::prodos::{Severity, Volume};
use crate::media::{BLOCK_SIZE, Blocks, MAX_BLOCKS, Medium};

const VOLUME_NAME: &str = "WORK";
/// Room for the guest's files in the volume directory, which it cannot enlarge.
const SPARE_ENTRIES: usize = 200;
/// Blocks set aside at the start for files that the host saves later.
const RESERVE: u32 = 8192;
/// The fewest blocks that writing a file changes besides its own: the directory's and the bitmap's.
const LEADING_BLOCKS: u64 = 2;
/// A folder with more files than this gets a rest between scans.
const MANY_FILES: u64 = 1000;
const REST: Duration = Duration::from_millis(700);
/// How long a busy guest must have left the disk unwritten before the host may change it.
const QUIET: Duration = Duration::from_millis(200);

pub struct Folder {
    host: Host,
    tree: Tree,
    /// The volume when it was last exported.
    known: Blocks,
    reserve: VecDeque<u16>,
    pace: Pace,
    exported_at: Instant,
    /// What the guest was doing when an export last left something for later.
    held_back: Option<(GuestActivity, Due)>,
    is_damaged: bool,
    is_protected: bool,
    /// A write has failed in the guest, so what it has changed of late may be incomplete.
    was_refused: bool,
    next_scan: Instant,
    /// Standing troubles, so that each is told once.
    told: BTreeSet<String>,
    opening_notices: Vec<String>,
}

impl Folder {
    pub fn open(path: &Path, protection: Protection) -> Result<(Self, Blocks), Cause> {
        let host = Host::open(path)?;
        let listing = host.scan()?;
        let entries = listing.len() + SPARE_ENTRIES;
        let mut volume = Volume::format_with_root(VOLUME_NAME, MAX_BLOCKS - 1, entries)?;
        let size = host::Size::of(&listing);
        if size.blocks > volume.free_blocks().into() {
            return Err(Cause::FolderTooBig {
                bytes: size.bytes,
                files: size.files,
            });
        }
        let mut tree = Tree::default();
        let told = Import::run(&host, &mut volume, GuestActivity::Idle, &mut tree, &listing);
        volume.reserve_more(RESERVE.min(volume.free_blocks() / 2) as usize, |_| true)?;
        let is_read_only = protection == Protection::ReadOnly;
        let refusal = (!is_read_only).then(|| host.probe().err()).flatten();
        let refusal =
            refusal.map(|error| format!("write-protected, because it cannot be written: {error}"));
        let folder = Self {
            host,
            tree,
            reserve: volume.unshare(),
            known: volume.blocks().clone(),
            pace: Pace::new(volume.blocks().changes()),
            exported_at: Instant::now(),
            held_back: None,
            is_damaged: false,
            is_protected: is_read_only || refusal.is_some(),
            was_refused: false,
            next_scan: Instant::now(),
            opening_notices: told.iter().cloned().chain(refusal).collect(),
            told,
        };
        Ok((folder, volume.into_blocks()))
    }

    fn export(
        &mut self,
        blocks: &Blocks,
        guest: GuestActivity,
        due: Due,
        notices: &mut Vec<String>,
    ) -> io::Result<()> {
        let written = blocks.differences(&self.known).collect();
        self.known = blocks.clone();
        self.exported_at = Instant::now();
        let moment = Moment {
            guest,
            due,
            is_after_refusal: self.was_refused,
        };
        let outcome = Export::run(&self.host, blocks, &written, moment, &mut self.tree);
        notices.extend(outcome.notices);
        self.held_back = (outcome.held_back || outcome.damage.is_some()).then_some((guest, due));
        // A volume caught in the middle of a change may look worse than it is.
        if let Some(damage) = outcome.damage.as_ref().filter(|_| due == Due::Settled) {
            if guest == GuestActivity::Stopped {
                let copy = self.host.keep_volume(blocks)?;
                notices.push(format!(
                    "{damage}; a copy of the volume is in {}",
                    copy.display()
                ));
                self.held_back = None;
            } else if !self.is_damaged {
                notices.push(format!(
                    "{damage}; only sound files will be saved, and none deleted"
                ));
            }
            self.is_damaged = true;
        }
        self.is_damaged &= outcome.damage.is_some();
        outcome.failure.map_or(Ok(()), Err)
    }

    fn import(
        &mut self,
        blocks: &mut Blocks,
        guest: GuestActivity,
        notices: &mut Vec<String>,
    ) -> Result<(), Cause> {
        let listing = self.host.scan()?;
        if host::Size::of(&listing).files > MANY_FILES {
            self.next_scan = Instant::now() + REST;
        }
        let mut volume = Volume::open(blocks.clone())?;
        if guest == GuestActivity::Idle {
            self.tree.clear_backup_bits(&mut volume)?;
        }
        if self.tree.agrees_with(&listing) {
            self.told.clear();
        } else {
            let scan = volume.scan();
            scan.require_below(Severity::Broken)?;
            // Closing a file that the host had replaced takes its old blocks back.
            self.reserve
                .retain(|&number| !scan.is_owned(number) && !volume.is_free(number));
            volume.share(std::mem::take(&mut self.reserve));
            let troubles = Import::run(&self.host, &mut volume, guest, &mut self.tree, &listing);
            self.reserve = volume.unshare();
            notices.extend(troubles.difference(&self.told).cloned());
            self.told = troubles;
        }
        *blocks = volume.into_blocks();
        self.known = blocks.clone();
        self.pace = Pace::new(blocks.changes());
        Ok(())
    }
}

impl Backing for Folder {
    fn save(&mut self, medium: &Medium, guest: GuestActivity, notices: &mut Vec<String>) {
        notices.append(&mut self.opening_notices);
        let Medium::Blocks(blocks) = medium else {
            return;
        };
        let due = self.pace.due(blocks.changes(), guest);
        let look_again = !self.pace.has_unsaved()
            && self
                .held_back
                .is_some_and(|then| then != (guest, Due::Settled));
        if let Some(due) = due.or(look_again.then_some(Due::Settled)) {
            let result = self.export(blocks, guest, due, notices);
            self.pace.record(result, notices);
        }
        self.was_refused &= guest == GuestActivity::Busy || self.pace.has_unsaved();
    }

    fn load(&mut self, medium: &mut Medium, guest: GuestActivity, notices: &mut Vec<String>) {
        let is_safe = match guest {
            GuestActivity::Idle => true,
            GuestActivity::Busy => self.exported_at.elapsed() >= QUIET,
            GuestActivity::Stopped => false,
        };
        if let Medium::Blocks(blocks) = medium
            && is_safe
            && !(self.is_damaged || self.pace.has_unsaved() || Instant::now() < self.next_scan)
            && let Err(cause) = self.import(blocks, guest, notices)
        {
            let notice = format!("changes on the host are not shown: {cause}");
            notices.extend(self.told.insert(notice.clone()).then_some(notice));
        }
    }

    fn state(&self) -> WriteState {
        if self.is_protected {
            WriteState::Protected
        } else {
            self.pace.state()
        }
    }

    fn has_unsaved(&self) -> bool {
        self.pace.has_unsaved()
    }

    fn allowance(&self) -> Allowance {
        let room = self.host.room();
        // Room is needed for the data, and not for the blocks that lead to it.
        let longest = room
            .longest_file
            .saturating_add(LEADING_BLOCKS * BLOCK_SIZE as u64);
        Allowance {
            blocks: blocks_in(room.free.saturating_sub(HOST_OVERHEAD).min(longest)),
            is_renewed: !self.has_unsaved() && self.held_back.is_none(),
        }
    }

    fn note_refused_write(&mut self) {
        self.was_refused = true;
    }
}
