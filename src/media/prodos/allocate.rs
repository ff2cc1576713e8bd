//! Free space: the bitmap, in which a set bit is a free block, and the host's reserve.
//!
//! A running operating system may keep a block of the bitmap in memory for as long as it likes, so
//! the host cannot allocate from it. On a *shared* volume the host instead has a reserve: blocks
//! that the bitmap shows as used and no file owns. What the host frees goes to the back of the
//! reserve, so a guest with the old file still open goes on reading the old bytes.

use std::collections::VecDeque;

use super::{Error, Result, Volume};
use crate::media::{BLOCK_SIZE, FLOPPY_BLOCKS};

/// Blocks that one block of the bitmap covers.
const PAGE_SPAN: usize = 8 * BLOCK_SIZE;

fn locate(number: u16) -> (u16, usize, u8) {
    let number = usize::from(number);
    (
        (number / PAGE_SPAN) as u16,
        number % PAGE_SPAN / 8,
        0x80 >> (number % 8),
    )
}

/// The block that a floppy fills in `turn`. A track is two runs of four blocks, each run one
/// revolution. Its first block goes by while the head steps to it, so each track's runs start one
/// block later than the last's.
fn skewed(turn: u16) -> u16 {
    let track = turn / 8;
    (turn & !3) | ((turn + track) & 3)
}

impl Volume {
    pub(super) fn bitmap_len(&self) -> u16 {
        usize::from(self.total).div_ceil(PAGE_SPAN) as u16
    }

    /// The blocks that hold the bitmap.
    pub fn bitmap_blocks(&self) -> std::ops::Range<u16> {
        self.bitmap..self.bitmap.saturating_add(self.bitmap_len())
    }

    /// Whether the bitmap shows block `number` as free.
    pub fn is_free(&self, number: u16) -> bool {
        let (page, byte, mask) = locate(number);
        let page = self.read(self.bitmap.saturating_add(page));
        page.is_ok_and(|page| page[byte] & mask != 0)
    }

    /// The free blocks, in the order to fill them.
    fn free(&self) -> impl DoubleEndedIterator<Item = u16> {
        let usable = self.bitmap_blocks().end..self.usable_blocks();
        let is_floppy = u32::from(self.total) == FLOPPY_BLOCKS;
        (0..self.total)
            .map(move |turn| if is_floppy { skewed(turn) } else { turn })
            .filter(move |&number| usable.contains(&number) && self.is_free(number))
    }

    pub fn free_blocks(&self) -> u32 {
        self.free().count() as u32
    }

    pub(super) fn allocate(&mut self, needed: usize) -> Result<Vec<u16>> {
        let numbers: Vec<u16> = match &mut self.reserve {
            Some(reserve) => reserve.drain(..needed.min(reserve.len())).collect(),
            None => {
                let usable = self.free().filter(|&number| self.read(number).is_ok());
                let numbers: Vec<u16> = usable.take(needed).collect();
                self.mark_used(numbers.iter().copied())?;
                numbers
            }
        };
        match numbers.len() {
            free if free < needed => Err(Error::VolumeFull { needed, free }),
            _ => Ok(numbers),
        }
    }

    pub(super) fn release(&mut self, numbers: &[u16]) -> Result<()> {
        match &mut self.reserve {
            Some(reserve) => reserve.extend(numbers),
            None => self.mark_free(numbers.iter().copied())?,
        }
        Ok(())
    }

    pub(super) fn mark_free(&mut self, numbers: impl Iterator<Item = u16>) -> Result<()> {
        self.mark(numbers, |byte, mask| byte | mask)
    }

    pub(super) fn mark_used(&mut self, numbers: impl Iterator<Item = u16>) -> Result<()> {
        self.mark(numbers, |byte, mask| byte & !mask)
    }

    fn mark(&mut self, numbers: impl Iterator<Item = u16>, change: fn(u8, u8) -> u8) -> Result<()> {
        let mut bits = numbers.map(locate).peekable();
        while let Some(&(page, ..)) = bits.peek() {
            self.edit(self.bitmap.saturating_add(page), |block| {
                while let Some((_, byte, mask)) = bits.next_if(|bit| bit.0 == page) {
                    block[byte] = change(block[byte], mask);
                }
            })?;
        }
        Ok(())
    }

    /// From now on, allocates from `reserve` and frees to it, leaving the bitmap alone.
    pub fn share(&mut self, reserve: VecDeque<u16>) {
        self.reserve = Some(reserve);
    }

    /// Undoes [`Volume::share`], giving back what is left of the reserve.
    pub fn unshare(&mut self) -> VecDeque<u16> {
        self.reserve.take().unwrap_or_default()
    }

    /// Blocks in the reserve, if the volume is shared.
    pub fn reserved(&self) -> Option<usize> {
        self.reserve.as_ref().map(VecDeque::len)
    }

    /// Moves the highest `count` free blocks to the front of the reserve, stopping at the first
    /// whose bitmap block `may_change` refuses.
    pub fn reserve_more(&mut self, count: usize, may_change: impl Fn(u16) -> bool) -> Result<()> {
        let allowed = |&number: &u16| may_change(self.bitmap.saturating_add(locate(number).0));
        let numbers: Vec<u16> = self.free().rev().take_while(allowed).take(count).collect();
        self.mark_used(numbers.iter().copied())?;
        let reserve = self.reserve.get_or_insert_default();
        numbers
            .into_iter()
            .for_each(|number| reserve.push_front(number));
        Ok(())
    }

    /// The bitmap block from which the operating system will take its next free block.
    pub fn next_bitmap_block(&self) -> Option<u16> {
        Some(self.bitmap.saturating_add(locate(self.free().next()?).0))
    }
}
