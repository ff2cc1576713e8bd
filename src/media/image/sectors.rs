//! Images that are nothing but sectors, in ProDOS or DOS 3.3 order.

use std::io::{self, Read, Seek, Write};

use super::{Error, read_up_to};
use crate::media::gcr::{
    BLOCKS_PER_TRACK, DEFAULT_VOLUME, FLOPPY_BLOCKS, SECTOR_SIZE, SECTORS_PER_TRACK,
};
use crate::media::prodos::{Severity, Volume};
use crate::media::{BLOCK_SIZE, Blocks, Floppy, MAX_BLOCKS, Medium, dos33, pascal};

const TRACK_LEN: usize = SECTORS_PER_TRACK * SECTOR_SIZE;
pub const FLOPPY_LEN: usize = FLOPPY_BLOCKS as usize * BLOCK_SIZE;
/// The drive reaches 40 tracks. Any more in an image are kept as they are.
const LONGEST_FLOPPY: usize = 45 * TRACK_LEN - 1;
const REACHABLE_BLOCKS: u32 = 40 * BLOCKS_PER_TRACK;
const NB2_LEN: usize = 35 * 6384;
/// The boot blocks, a volume directory and a bitmap.
const SHORTEST_IMAGE: usize = 7 * BLOCK_SIZE;
const THIRTEEN_SECTOR_LEN: usize = 35 * 13 * SECTOR_SIZE;
/// The shortest run of zero blocks that is worth a hole in the file.
const SHORTEST_HOLE: u32 = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Prodos,
    Dos,
}

/// Turns either order into the other: a track's first and last sectors stay, the rest are reversed.
fn reorder(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().next_multiple_of(TRACK_LEN), 0);
    for track in bytes.chunks_mut(TRACK_LEN) {
        track.as_chunks_mut::<SECTOR_SIZE>().0[1..SECTORS_PER_TRACK - 1].reverse();
    }
    bytes
}

/// How much of a known file system appears if `bytes` are taken to be in ProDOS order.
fn plausibility(bytes: &[u8]) -> usize {
    if let Ok(volume) = Volume::open(Blocks::from_bytes(bytes)) {
        return 100 + usize::from(volume.scan().require_below(Severity::Broken).is_ok());
    }
    if bytes
        .get(2 * BLOCK_SIZE..)
        .is_some_and(pascal::is_directory)
    {
        return 50;
    }
    // DOS 3.3's catalog is a chain of sectors on track 17, which the wrong order cuts short.
    let Some(track) = bytes.get(17 * TRACK_LEN..18 * TRACK_LEN).map(reorder) else {
        return 0;
    };
    let next = |&sector: &usize| match track[sector * SECTOR_SIZE + 1..] {
        [17, next @ 1..16, ..] => Some(usize::from(next)),
        _ => None,
    };
    std::iter::successors(Some(0), next)
        .take(SECTORS_PER_TRACK)
        .count()
        - 1
}

/// Whether `head` is the start of a known file system, in either order.
pub fn has_file_system(head: &[u8]) -> bool {
    // DOS 3.3's catalog is the furthest in.
    let head = &head[..head.len().min(18 * TRACK_LEN)];
    head.len() >= SHORTEST_IMAGE && plausibility(head).max(plausibility(&reorder(head))) > 1
}

#[derive(Debug, Clone)]
pub struct Sectors {
    pub blocks: Blocks,
    order: Order,
    /// Bytes in the file, which may stop short of the last block's end.
    length: usize,
    /// The volume number for a floppy's address fields.
    pub volume: u8,
}

impl Sectors {
    pub fn new(blocks: Blocks, order: Order) -> Self {
        Self {
            length: blocks.count() as usize * BLOCK_SIZE,
            blocks,
            order,
            volume: DEFAULT_VOLUME,
        }
    }

    /// Reads `file`, which begins with `head`, in the order that makes more sense, or else `likely`.
    pub fn recognise(head: &[u8], likely: Order, file: &mut dyn Read) -> Result<Self, Error> {
        if head.len() > LONGEST_FLOPPY {
            let has_volume = |start: &[u8]| Volume::open(Blocks::from_bytes(start)).is_ok();
            let start = &head[..TRACK_LEN];
            return match (has_volume(start), has_volume(&reorder(start))) {
                (false, false) if head.len() == NB2_LEN => Err(Error::Unsupported("NB2 images")),
                (false, true) => Self::read(file, Order::Dos),
                (true, true) if plausibility(&reorder(head)) > plausibility(head) => {
                    Self::read(file, Order::Dos)
                }
                _ => Self::read(file, Order::Prodos),
            };
        }
        let (as_prodos, as_dos) = (plausibility(head), plausibility(&reorder(head)));
        let is_floppy = head.len().abs_diff(FLOPPY_LEN) < TRACK_LEN;
        if head.len() == THIRTEEN_SECTOR_LEN && as_prodos.max(as_dos) < 50 {
            return Err(Error::Unsupported("13-sector images"));
        }
        let order = match as_prodos.cmp(&as_dos) {
            std::cmp::Ordering::Greater => Order::Prodos,
            std::cmp::Ordering::Less => Order::Dos,
            std::cmp::Ordering::Equal if is_floppy || head.len() >= FLOPPY_LEN => likely,
            std::cmp::Ordering::Equal if as_prodos > 0 || head.len().is_multiple_of(BLOCK_SIZE) => {
                Order::Prodos
            }
            std::cmp::Ordering::Equal => return Err(Error::NotAnImage("its size is no disk's")),
        };
        // A ProDOS volume that really is a little bigger or smaller than a floppy is not one.
        let own_size =
            Volume::open(Blocks::from_bytes(head)).is_ok_and(|v| v.total_blocks() != FLOPPY_BLOCKS);
        if !is_floppy || (own_size && order == Order::Prodos) {
            return Self::read(file, order);
        }
        let mut bytes = read_up_to(file, FLOPPY_LEN as u64)?;
        let length = bytes.len();
        bytes.resize(FLOPPY_LEN, 0);
        Ok(Self {
            length,
            ..Self::read(&mut bytes.as_slice(), order)?
        })
    }

    /// Reads as much of `file` as a disk can hold, without ever having it all in memory.
    pub fn read(file: &mut dyn Read, order: Order) -> Result<Self, Error> {
        const STRIDE: usize = 16 * TRACK_LEN;
        let mut blocks = Blocks::new(MAX_BLOCKS);
        let (mut length, mut count) = (0, 0);
        let mut bytes = Vec::with_capacity(STRIDE);
        while count < MAX_BLOCKS {
            bytes.clear();
            let read = file.take(STRIDE as u64).read_to_end(&mut bytes)?;
            length += read;
            if order == Order::Dos {
                bytes = reorder(&bytes);
            }
            bytes.resize(bytes.len().next_multiple_of(BLOCK_SIZE), 0);
            for block in bytes.as_chunks().0 {
                blocks.write(count, block).map_err(|_| Error::TooLarge)?;
                count += 1;
            }
            if read < STRIDE {
                break;
            }
        }
        if length < SHORTEST_IMAGE {
            return Err(Error::NotAnImage("it is too short"));
        }
        blocks.truncate(count);
        Ok(Self {
            length,
            ..Self::new(blocks, order)
        })
    }

    pub fn medium(&self) -> Medium {
        // A disk that only a Disk II would boot, and that the drive can reach all of.
        let needs_drive = || match Volume::open(self.blocks.clone()) {
            Ok(volume) => self.order == Order::Dos && volume.total_blocks() <= REACHABLE_BLOCKS,
            Err(_) => {
                self.order == Order::Dos
                    || dos33::Volume::open(self.blocks.clone(), Vec::new()).is_some()
            }
        };
        let is_long_floppy = (FLOPPY_LEN..=LONGEST_FLOPPY).contains(&self.length) && needs_drive();
        if self.blocks.count() == FLOPPY_BLOCKS || is_long_floppy {
            Medium::Floppy(Floppy::formatted(&self.blocks, self.volume))
        } else {
            Medium::Blocks(self.blocks.clone())
        }
    }

    /// Writes the sectors. A short image stays short unless its missing end has been written to,
    /// or a header has promised the `whole` of it.
    pub fn write_to(&self, file: &mut (impl Write + Seek), whole: bool) -> io::Result<()> {
        let full_length = self.blocks.count() as usize * BLOCK_SIZE;
        if self.order == Order::Prodos && (whole || self.length == full_length) {
            return self.write_sparsely(file);
        }
        let mut bytes = self.blocks.to_bytes();
        if self.order == Order::Dos {
            bytes = reorder(&bytes);
        }
        if !whole && bytes.iter().skip(self.length).all(|&byte| byte == 0) {
            bytes.truncate(self.length);
        }
        file.write_all(&bytes)
    }

    fn write_sparsely(&self, file: &mut (impl Write + Seek)) -> io::Result<()> {
        const ZEROS: &[u8; BLOCK_SIZE] = &[0; BLOCK_SIZE];
        // The last block is always written, to give the file its length.
        let last = self.blocks.count().saturating_sub(1);
        let others = self.blocks.nonzero().filter(|&(number, _)| number != last);
        let mut next = 0;
        for (number, block) in others.chain([(last, self.blocks.read(last).unwrap_or(ZEROS))]) {
            match number - next {
                gap @ SHORTEST_HOLE.. => file.seek_relative(i64::from(gap) * BLOCK_SIZE as i64)?,
                gap => (0..gap).try_for_each(|_| file.write_all(ZEROS))?,
            }
            file.write_all(block)?;
            next = number + 1;
        }
        Ok(())
    }
}
