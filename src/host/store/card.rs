//! The Apple 1's single volume, which shows the system's files and the user's together.
//!
//! `/WORK` is kept as a volume of its own, out of the guest's sight, and whatever changes on one of
//! the two is copied to the other. A user's file hides a system file of the same name.

use super::pace::{Due, Pace};
use super::{Allowance, Backing, GuestActivity, WriteState};
use crate::media::prodos::merge::{copy, merge, replay};
use crate::media::prodos::{self, Volume};
use crate::media::{Blocks, Medium};

pub struct Card {
    backing: Box<dyn Backing>,
    system: Volume,
    /// Each volume as it was when the two last agreed. `backing` keeps `work`.
    work: Volume,
    card: Volume,
    pace: Pace,
}

impl Card {
    pub fn new(
        system: Volume,
        backing: Box<dyn Backing>,
        work: Blocks,
    ) -> Result<(Self, Blocks), prodos::Error> {
        let work = Volume::open(work)?;
        let blocks = merge(&system, &work)?;
        let (card, pace) = (Volume::open(blocks.clone())?, Pace::new(blocks.changes()));
        Ok((
            Self {
                backing,
                system,
                work,
                card,
                pace,
            },
            blocks,
        ))
    }

    fn card_to_work(&mut self, card: Blocks) -> Result<(), prodos::Error> {
        let (card, mut work) = (Volume::open(card)?, self.work.clone());
        replay(&self.card, &card, &mut work)?;
        (self.card, self.work) = (card, work);
        Ok(())
    }

    /// The card's firmware keeps no file open between calls, so the host may allocate blocks too.
    fn work_to_card(&mut self, work: Blocks) -> Result<(), prodos::Error> {
        let old = std::mem::replace(&mut self.work, Volume::open(work)?);
        replay(&old, &self.work, &mut self.card)?;
        for entry in self.system.list()? {
            if self.card.find(&entry.path).is_err() {
                copy(&self.system, &entry, &mut self.card)?;
            }
        }
        Ok(())
    }
}

impl Backing for Card {
    fn save(&mut self, medium: &Medium, guest: GuestActivity, notices: &mut Vec<String>) {
        if let Medium::Blocks(blocks) = medium
            && let Some(due) = self.pace.due(blocks.changes(), guest)
        {
            match self.card_to_work(blocks.clone()) {
                Err(prodos::Error::Damaged(_)) if due == Due::Overdue => {}
                result => self.pace.record(result, notices),
            }
        }
        // Nobody is ever half-way through writing the hidden volume.
        let guest = if guest == GuestActivity::Busy {
            GuestActivity::Idle
        } else {
            guest
        };
        self.backing
            .save(&Medium::Blocks(self.work.blocks().clone()), guest, notices);
    }

    fn load(&mut self, medium: &mut Medium, guest: GuestActivity, notices: &mut Vec<String>) {
        if guest != GuestActivity::Idle || self.pace.has_unsaved() {
            return;
        }
        let mut work = Medium::Blocks(self.work.blocks().clone());
        self.backing.load(&mut work, guest, notices);
        match work {
            Medium::Blocks(work) if work.changes() != self.work.blocks().changes() => {
                if let Err(error) = self.work_to_card(work) {
                    notices.push(format!("a change cannot be shown on the card: {error}"));
                }
                *medium = Medium::Blocks(self.card.blocks().clone());
                self.pace = Pace::new(medium.changes());
            }
            _ => {}
        }
    }

    fn state(&self) -> WriteState {
        // The card stays writable when `/WORK` is full, so that the user can delete something.
        self.backing.state()
    }

    fn has_unsaved(&self) -> bool {
        self.pace.has_unsaved() || self.backing.has_unsaved()
    }

    fn allowance(&self) -> Allowance {
        let mut allowance = self.backing.allowance();
        allowance.is_renewed &= !self.pace.has_unsaved();
        allowance
    }

    fn note_refused_write(&mut self) {
        self.backing.note_refused_write();
    }
}
