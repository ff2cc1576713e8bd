//! The Apple 1's single volume, which shows the system's files and the user's together.
//!
//! `/WORK` is kept as a volume of its own, out of the guest's sight, and whatever changes on one of
//! the two is copied to the other. A user's file hides a system file of the same name.

use super::pace::{Due, Pace};
use super::{Backing, Guest, WriteState};
use crate::media::prodos::{self, Entry, Severity, Volume};
use crate::media::{Blocks, MAX_BLOCKS, Medium};

/// Room in the card's directory for files to come.
const SPARE_ENTRIES: usize = 51;

/// A volume with the files of both `system` and `work`.
pub fn merge(system: &Volume, work: &Volume) -> Result<Blocks, prodos::Error> {
    let (system_files, work_files) = (system.list()?, work.list()?);
    let in_root = system_files
        .iter()
        .chain(&work_files)
        .filter(|entry| !entry.path.contains('/'));
    let mut card = Volume::format_with_root(
        system.name(),
        MAX_BLOCKS - 1,
        in_root.count() + SPARE_ENTRIES,
    )?;
    for (volume, entries) in [(system, system_files), (work, work_files)] {
        entries
            .iter()
            .try_for_each(|entry| copy(volume, entry, &mut card))?;
    }
    Ok(card.into_blocks())
}

/// Copies a file, or makes a directory. A clash between a file and a directory leaves what is there.
fn copy(from: &Volume, entry: &Entry, to: &mut Volume) -> Result<(), prodos::Error> {
    let copied = if entry.is_directory() {
        to.create_dir(&entry.path, entry.attributes.created)
    } else {
        from.contents(entry)
            .and_then(|data| to.put(&entry.path, &data, entry.attributes))
    };
    use prodos::Error::{BadName, Foreign, IsDirectory, NotDirectory};
    match copied {
        Err(IsDirectory(_) | NotDirectory(_) | BadName(_) | Foreign(_)) => Ok(()),
        other => other,
    }
}

/// Does to `target` what turned `old` into `new`.
fn replay(old: &Volume, new: &Volume, target: &mut Volume) -> Result<(), prodos::Error> {
    let mut gone = old.list()?;
    let survey = new.survey();
    survey.require_below(Severity::Broken)?;
    let written: Vec<u32> = new.blocks().differences(old.blocks()).collect();
    let mut changed = Vec::new();
    for found in &survey.found {
        let entry = &found.entry;
        let is_same =
            |old: &Entry| old.path == entry.path && old.is_directory() == entry.is_directory();
        let before = gone.iter().position(is_same).map(|at| gone.remove(at));
        let is_written = found
            .blocks
            .iter()
            .flatten()
            .any(|&number| written.binary_search(&number.into()).is_ok());
        if before.is_none_or(|before| !entry.is_directory() && (before != *entry || is_written)) {
            changed.push(entry);
        }
    }
    for entry in gone.iter().rev() {
        match target.remove(&entry.path) {
            Err(prodos::Error::NotFound(_) | prodos::Error::NotEmpty(_)) => {}
            other => other?,
        }
    }
    changed
        .into_iter()
        .try_for_each(|entry| copy(new, entry, target))
}

pub struct Card {
    backing: Box<dyn Backing>,
    /// The disk that `backing` keeps.
    work: Medium,
    /// Each volume as it was when the two last agreed.
    known_work: Volume,
    known_card: Volume,
    pace: Pace,
}

impl Card {
    pub fn new(
        system: Volume,
        backing: Box<dyn Backing>,
        work: Blocks,
    ) -> Result<(Self, Blocks), prodos::Error> {
        let known_work = Volume::open(work.clone())?;
        let blocks = merge(&system, &known_work)?;
        let card = Self {
            backing,
            work: Medium::Blocks(work),
            known_work,
            known_card: Volume::open(blocks.clone())?,
            pace: Pace::new(blocks.changes()),
        };
        Ok((card, blocks))
    }

    fn save(&mut self, blocks: &Blocks) -> Result<(), prodos::Error> {
        let Medium::Blocks(work_blocks) = &mut self.work else {
            return Ok(());
        };
        let (card, mut work) = (
            Volume::open(blocks.clone())?,
            Volume::open(work_blocks.clone())?,
        );
        let was_current = work.blocks() == self.known_work.blocks();
        replay(&self.known_card, &card, &mut work)?;
        *work_blocks = work.blocks().clone();
        self.known_card = card;
        if was_current {
            self.known_work = work;
        }
        Ok(())
    }

    /// The card's firmware remembers nothing between calls, so the host may allocate blocks too.
    fn load(&mut self, blocks: &mut Blocks) -> Result<(), prodos::Error> {
        let work = match &self.work {
            Medium::Blocks(work) if work != self.known_work.blocks() => Volume::open(work.clone())?,
            _ => return Ok(()),
        };
        let old = std::mem::replace(&mut self.known_work, work);
        let mut card = self.known_card.clone();
        replay(&old, &self.known_work, &mut card)?;
        *blocks = card.blocks().clone();
        self.pace = Pace::new(blocks.changes());
        self.known_card = card;
        Ok(())
    }
}

impl Backing for Card {
    fn sync(&mut self, medium: &mut Medium, guest: Guest, notices: &mut Vec<String>) {
        let Medium::Blocks(blocks) = medium else {
            return;
        };
        if let Some(due) = self.pace.due(blocks.changes(), guest) {
            match self.save(blocks) {
                Err(prodos::Error::Damaged(_)) if due == Due::Overdue => {}
                result => self.pace.record(result, notices),
            }
        }
        // Nobody is ever half-way through writing the hidden volume.
        let hidden = if guest == Guest::Stopped {
            guest
        } else {
            Guest::Idle
        };
        self.backing.sync(&mut self.work, hidden, notices);
        if guest == Guest::Idle
            && !self.pace.has_unsaved()
            && let Err(error) = self.load(blocks)
        {
            notices.push(format!("a change cannot be shown on the card: {error}"));
        }
    }

    fn state(&self) -> WriteState {
        // The card stays writable when `/WORK` is full, so that the user can delete something.
        self.backing.state()
    }

    fn has_unsaved(&self) -> bool {
        self.pace.has_unsaved() || self.backing.has_unsaved()
    }
}
