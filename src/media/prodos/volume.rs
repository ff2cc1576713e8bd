//! A volume's blocks, read and written with their bounds checked.

use std::collections::VecDeque;

use super::entry::{RawEntry, Slot};
use super::{Error, Result};
use crate::media::{BLOCK_SIZE, Block, Blocks};

/// A ProDOS volume. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Volume {
    pub(super) blocks: Blocks,
    pub(super) name: String,
    /// The size that the header gives, which an image may fall short of.
    pub(super) total: u16,
    pub(super) bitmap: u16,
    /// Blocks whose sectors could not be read from a floppy.
    pub(super) unreadable: Vec<u32>,
    /// See [`Volume::share`].
    pub(super) reserve: Option<VecDeque<u16>>,
}

impl Volume {
    /// Makes any use of the blocks `numbers` an error.
    pub fn with_unreadable(mut self, numbers: Vec<u32>) -> Self {
        self.unreadable = numbers;
        self
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size in blocks that the volume's header gives.
    pub fn total_blocks(&self) -> u32 {
        self.total.into()
    }

    pub fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    pub fn into_blocks(self) -> Blocks {
        self.blocks
    }

    /// Puts `code` in blocks 0 and 1.
    pub fn set_boot(&mut self, code: &[u8]) -> Result<()> {
        if code.len() > 2 * BLOCK_SIZE {
            return Err(Error::BootTooLong(code.len()));
        }
        let mut parts = code.chunks(BLOCK_SIZE);
        (0..2).try_for_each(|number| self.write(number, parts.next().unwrap_or_default()))
    }

    /// Blocks that both the volume and its image have.
    pub(super) fn usable_blocks(&self) -> u16 {
        self.blocks.count().min(self.total.into()) as u16
    }

    pub(super) fn read(&self, number: u16) -> Result<&Block> {
        let cause = match self.blocks.read(number.into()) {
            _ if number >= self.total => "is out of range",
            _ if self.unreadable.contains(&number.into()) => "cannot be read",
            Err(_) => "is past the end of the image",
            Ok(block) => return Ok(block),
        };
        Err(Error::Damaged(format!("block {number} {cause}")))
    }

    /// Writes `data`, padded with zeros to a block.
    pub(super) fn write(&mut self, number: u16, data: &[u8]) -> Result<()> {
        let mut block = [0; BLOCK_SIZE];
        block[..data.len()].copy_from_slice(data);
        let written = self.blocks.write(number.into(), &block);
        written.map_err(|error| Error::Damaged(error.to_string()))
    }

    pub(super) fn edit(&mut self, number: u16, change: impl FnOnce(&mut Block)) -> Result<()> {
        let mut block = *self.read(number)?;
        change(&mut block);
        self.write(number, &block)
    }

    pub(super) fn edit_slot(&mut self, slot: Slot, change: impl FnOnce(&mut [u8])) -> Result<()> {
        self.edit(slot.block, |block| change(&mut block[slot.range()]))
    }

    pub(super) fn set_slot(&mut self, slot: Slot, raw: &RawEntry) -> Result<()> {
        self.edit_slot(slot, |bytes| bytes.copy_from_slice(raw))
    }
}
