//! A file's blocks: one (a seedling), an index of 256 (a sapling), or an index of indexes (a tree).
//! A pointer of zero is a hole, which reads as zeros.

use super::entry::{Fork, Storage};
use super::{Entry, Error, Result, Volume, triple, word};
use crate::media::{BLOCK_SIZE, Block};

/// The longest file, in bytes.
pub const MAX_FILE_LEN: usize = 0xFF_FFFF;
const POINTERS: usize = 256;
/// Where a forked file's key block describes its data fork and its resource fork.
const FORK_OFFSETS: [usize; 2] = [0, 256];

/// The blocks that a file of `length` bytes takes if it has no holes.
pub fn blocks_for(length: u64) -> u64 {
    match length.div_ceil(BLOCK_SIZE as u64) {
        0 | 1 => 1,
        data @ 2..=256 => data + 1,
        data => data + data.div_ceil(POINTERS as u64) + 1,
    }
}

/// The positions and block numbers in an index, which keeps low and high bytes in separate halves.
fn pointers(index: &Block) -> impl Iterator<Item = (usize, u16)> {
    (0..POINTERS)
        .map(|at| (at, u16::from_le_bytes([index[at], index[at + POINTERS]])))
        .filter(|&(_, number)| number != 0)
}

#[derive(Default)]
struct Layout {
    indexes: Vec<u16>,
    /// Position in the file, in blocks, and block number.
    data: Vec<(usize, u16)>,
}

impl Volume {
    /// The bytes of the file that `entry` describes.
    pub fn contents(&self, entry: &Entry) -> Result<Vec<u8>> {
        let fork = self.forks(entry)?[0];
        let mut bytes = vec![0; fork.length as usize];
        for (position, number) in self.layout(fork)?.data {
            if let Some(part) = bytes.chunks_mut(BLOCK_SIZE).nth(position) {
                part.copy_from_slice(&self.read(number)?[..part.len()]);
            }
        }
        Ok(bytes)
    }

    /// A file's forks, the data fork first.
    pub(super) fn forks(&self, entry: &Entry) -> Result<Vec<Fork>> {
        match entry.storage() {
            Storage::SEEDLING | Storage::SAPLING | Storage::TREE => Ok(vec![entry.fork()]),
            Storage::FORKED => {
                let key = self.read(entry.key)?;
                let fork = |at: usize| Fork {
                    storage: Storage(key[at]),
                    key: word(key, at + 1),
                    blocks_used: word(key, at + 3),
                    length: triple(key, at + 5),
                };
                Ok(FORK_OFFSETS.map(fork).to_vec())
            }
            Storage::DIRECTORY => Err(Error::IsDirectory(entry.path.clone())),
            _ => Err(Error::Foreign(entry.path.clone())),
        }
    }

    /// Every block that a file occupies.
    pub(super) fn file_blocks(&self, entry: &Entry) -> Result<Vec<u16>> {
        let mut blocks = Vec::new();
        match entry.storage() {
            Storage::PASCAL_AREA => {
                blocks.extend((entry.key..=u16::MAX).take(entry.blocks_used.into()))
            }
            storage => {
                blocks.extend((storage == Storage::FORKED).then_some(entry.key));
                for fork in self.forks(entry)? {
                    let layout = self.layout(fork)?;
                    blocks.extend(layout.indexes);
                    blocks.extend(layout.data.iter().map(|&(_, number)| number));
                }
            }
        }
        blocks
            .iter()
            .try_for_each(|&number| self.read(number).map(drop))?;
        Ok(blocks)
    }

    fn layout(&self, fork: Fork) -> Result<Layout> {
        let mut layout = Layout::default();
        match fork.storage {
            _ if fork.key == 0 => return Err(Error::Damaged("a file has no key block".into())),
            Storage::SEEDLING => layout.data.push((0, fork.key)),
            Storage::SAPLING => self.add_index(&mut layout, 0, fork.key)?,
            Storage::TREE => {
                layout.indexes.push(fork.key);
                for (at, index) in pointers(self.read(fork.key)?) {
                    self.add_index(&mut layout, at * POINTERS, index)?;
                }
            }
            Storage(other) => {
                return Err(Error::Damaged(format!("a fork has storage type {other}")));
            }
        }
        Ok(layout)
    }

    fn add_index(&self, layout: &mut Layout, first: usize, index: u16) -> Result<()> {
        layout.indexes.push(index);
        let data = pointers(self.read(index)?).map(|(at, number)| (first + at, number));
        layout.data.extend(data);
        Ok(())
    }

    /// Stores `data` in new blocks. Blocks of zeros become holes, but for the first: ProDOS
    /// assumes that it exists.
    pub(super) fn write_fork(&mut self, data: &[u8]) -> Result<Fork> {
        if data.len() > MAX_FILE_LEN {
            return Err(Error::FileTooLong(data.len()));
        }
        let mut parts: Vec<(usize, &[u8])> = data.chunks(BLOCK_SIZE).enumerate().collect();
        parts.retain(|&(at, part)| at == 0 || part.iter().any(|&byte| byte != 0));
        if parts.is_empty() {
            parts.push((0, &[]));
        }
        let groups: Vec<_> = parts
            .chunk_by(|a, b| a.0 / POINTERS == b.0 / POINTERS)
            .collect();
        let (storage, index_count) = match data.len().div_ceil(BLOCK_SIZE) {
            0 | 1 => (Storage::SEEDLING, 0),
            2..=POINTERS => (Storage::SAPLING, 1),
            _ => (Storage::TREE, 1 + groups.len()),
        };
        let numbers = self.allocate(index_count + parts.len())?;
        let (indexes, data_blocks) = numbers.split_at(index_count);
        for (&(_, part), &number) in parts.iter().zip(data_blocks) {
            self.write(number, part)?;
        }

        let mut lower = indexes;
        if storage == Storage::TREE {
            lower = &indexes[1..];
            let positions = groups.iter().map(|group| group[0].0 / POINTERS);
            self.write_index(indexes[0], positions.zip(lower))?;
        }
        let mut data_blocks = data_blocks.iter();
        for (group, &index) in groups.iter().zip(lower) {
            let positions = group.iter().map(|&(at, _)| at % POINTERS);
            self.write_index(index, positions.zip(&mut data_blocks))?;
        }
        Ok(Fork {
            storage,
            key: numbers[0],
            blocks_used: numbers.len() as u16,
            length: data.len() as u32,
        })
    }

    fn write_index<'a>(
        &mut self,
        index: u16,
        pointers: impl Iterator<Item = (usize, &'a u16)>,
    ) -> Result<()> {
        let mut block = [0; BLOCK_SIZE];
        for (at, number) in pointers {
            [block[at], block[at + POINTERS]] = number.to_le_bytes();
        }
        self.write(index, &block)
    }
}
