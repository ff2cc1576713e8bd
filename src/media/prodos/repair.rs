//! Mends what can be worked out from the files themselves: the bitmap and the counts.

use super::entry::BLOCKS_USED;
use super::{Result, Severity, Volume, set_word};

/// So many blocks in no file are not a slip, but another system's share of the disk.
const MOST_LOST: usize = 64;

impl Volume {
    /// No file's contents change. Nothing is freed while any file is broken, since its blocks
    /// would look lost.
    pub fn repair(&mut self) -> Result<()> {
        let scan = self.scan();
        let (exposed, lost): (Vec<u16>, Vec<u16>) = (0..self.usable_blocks())
            .filter(|&number| self.is_free(number) == scan.is_owned(number))
            .partition(|&number| scan.is_owned(number));
        self.mark_used(exposed.into_iter())?;
        if scan.require_below(Severity::Broken).is_err() {
            return Ok(());
        }
        if lost.len() <= MOST_LOST {
            self.mark_free(lost.into_iter())?;
        }
        self.recount("")?;
        for found in &scan.found {
            let count = found.blocks.as_ref().map_or(0, Vec::len) as u16;
            self.edit_slot(found.entry.slot, |raw| set_word(raw, BLOCKS_USED, count))?;
            if found.entry.is_directory() {
                self.recount(&found.entry.path)?;
            }
        }
        Ok(())
    }
}
