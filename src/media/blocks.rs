//! The contents of a block device.

use std::fmt;
use std::sync::Arc;

/// Bytes in a block.
pub const BLOCK_SIZE: usize = 512;
/// The most blocks that a 16-bit block number reaches.
pub const MAX_BLOCKS: u32 = 0x1_0000;
const GROUP_LEN: usize = 256;

/// One block.
pub type Block = [u8; BLOCK_SIZE];
type Group = [Option<Arc<Block>>; GROUP_LEN];

static ZEROS: Block = [0; BLOCK_SIZE];

/// A block number past the end of the device.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("block {0} is past the end of the disk")]
pub struct OutOfRange(pub u32);

/// An array of blocks. Blocks of zeros take no memory, and clones share what they have not changed.
#[derive(Clone)]
pub struct Blocks {
    groups: Vec<Option<Arc<Group>>>,
    count: u32,
    changes: u64,
    /// Takes the place of `groups` until the first write.
    source: Option<Arc<dyn BlockSource>>,
}

/// Contents that are worked out when they are first read.
pub trait BlockSource: Send + Sync {
    /// Blocks among which block `number` is final.
    fn part_with(&self, number: u32) -> &Blocks;
    fn whole(&self) -> &Blocks;
}

impl Blocks {
    /// `count` blocks of zeros; at most [`MAX_BLOCKS`].
    pub fn new(count: u32) -> Self {
        let count = count.min(MAX_BLOCKS);
        Self {
            groups: vec![None; (count as usize).div_ceil(GROUP_LEN)],
            count,
            changes: 0,
            source: None,
        }
    }

    /// `count` blocks that `source` gives on demand.
    pub fn on_demand(count: u32, source: impl BlockSource + 'static) -> Self {
        Self {
            source: Some(Arc::new(source)),
            ..Self::new(count)
        }
    }

    fn groups(&self) -> &[Option<Arc<Group>>] {
        match &self.source {
            Some(source) => source.whole().groups(),
            None => &self.groups,
        }
    }

    fn groups_mut(&mut self) -> &mut Vec<Option<Arc<Group>>> {
        if let Some(source) = self.source.take() {
            self.groups = source.whole().groups().to_vec();
        }
        &mut self.groups
    }

    /// The blocks in `bytes`, the last one padded with zeros.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let count = bytes.len().div_ceil(BLOCK_SIZE).min(MAX_BLOCKS as usize);
        let mut blocks = Self::new(count as u32);
        for (number, data) in (0..blocks.count).zip(bytes.chunks(BLOCK_SIZE)) {
            let mut block = ZEROS;
            block[..data.len()].copy_from_slice(data);
            blocks.store(number, &block);
        }
        blocks
    }

    /// Every block, in order.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.count as usize * BLOCK_SIZE];
        for (number, block) in self.nonzero() {
            bytes[number as usize * BLOCK_SIZE..][..BLOCK_SIZE].copy_from_slice(block);
        }
        bytes
    }

    /// How many blocks there are.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Drops the blocks from `count` on.
    pub(super) fn truncate(&mut self, count: u32) {
        self.groups_mut()
            .truncate((count as usize).div_ceil(GROUP_LEN));
        for number in count..count.next_multiple_of(GROUP_LEN as u32).min(self.count) {
            self.store(number, &ZEROS);
        }
        self.count = self.count.min(count);
    }

    /// How many writes there have been, whether or not they altered anything.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// The same disk, with its count of writes as a snapshot had it.
    pub fn with_changes(self, changes: u64) -> Self {
        Self { changes, ..self }
    }

    /// Block `number`.
    pub fn read(&self, number: u32) -> Result<&Block, OutOfRange> {
        if number >= self.count {
            return Err(OutOfRange(number));
        }
        if let Some(source) = &self.source {
            return source.part_with(number).read(number);
        }
        let group = self.groups[number as usize / GROUP_LEN].as_ref();
        let block = group.and_then(|group| group[number as usize % GROUP_LEN].as_deref());
        Ok(block.unwrap_or(&ZEROS))
    }

    /// Replaces block `number`.
    pub fn write(&mut self, number: u32, block: &Block) -> Result<(), OutOfRange> {
        if self.read(number)? != block {
            self.store(number, block);
        }
        self.changes = self.changes.wrapping_add(1);
        Ok(())
    }

    fn store(&mut self, number: u32, block: &Block) {
        let group = &mut self.groups_mut()[number as usize / GROUP_LEN];
        let block = (*block != ZEROS).then(|| Arc::new(*block));
        if block.is_some() || group.is_some() {
            let group = group.get_or_insert_with(|| Arc::new([const { None }; GROUP_LEN]));
            Arc::make_mut(group)[number as usize % GROUP_LEN] = block;
        }
    }

    /// The blocks that hold something, in order.
    pub fn nonzero(&self) -> impl Iterator<Item = (u32, &Block)> {
        (0..)
            .step_by(GROUP_LEN)
            .zip(self.groups())
            .filter_map(|(first, group)| Some((first..).zip(group.as_ref()?.iter())))
            .flatten()
            .filter_map(|(number, block)| Some((number, block.as_deref()?)))
    }

    /// The numbers of the blocks that are not the same in `other`. Quick between clones.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        let address = |blocks: &Self, number: u32| {
            let group = blocks.groups().get(number as usize / GROUP_LEN)?;
            group.as_ref().map(Arc::as_ptr)
        };
        (0..self.count)
            .step_by(GROUP_LEN)
            .filter(move |&first| address(self, first) != address(other, first))
            .flat_map(|first| first..self.count.min(first + GROUP_LEN as u32))
            .filter(|&number| match (self.read(number), other.read(number)) {
                (Ok(ours), Ok(theirs)) => !std::ptr::eq(ours, theirs) && ours != theirs,
                _ => true,
            })
    }

    /// A checksum of the contents.
    pub fn fingerprint(&self) -> u32 {
        let mut crc = crc32fast::Hasher::new_with_initial(self.count);
        for (number, block) in self.nonzero() {
            crc.update(&number.to_le_bytes());
            crc.update(block);
        }
        crc.finalize()
    }
}

/// Compares contents, not change counters.
impl PartialEq for Blocks {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count && self.differences(other).next().is_none()
    }
}

impl Eq for Blocks {}

impl fmt::Debug for Blocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Blocks({}, {:08x})", self.count, self.fingerprint())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_is_independent_and_differs_where_written() {
        let mut blocks = Blocks::new(65535);
        blocks.write(7, &[1; BLOCK_SIZE]).unwrap();
        let before = blocks.clone();
        blocks.write(7, &ZEROS).unwrap();
        blocks.write(65534, &[2; BLOCK_SIZE]).unwrap();
        assert_eq!(before.read(7), Ok(&[1; BLOCK_SIZE]));
        assert_eq!(blocks.differences(&before).collect::<Vec<_>>(), [7, 65534]);
        assert_eq!(blocks.nonzero().count(), 1);
        assert_eq!(blocks.write(65535, &ZEROS), Err(OutOfRange(65535)));
    }
}
