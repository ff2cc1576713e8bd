//! DiskCopy 4.2: a big-endian header, the blocks, and then tag bytes that only a Lisa uses.

use std::io::Read;

use super::sectors::{Order, Sectors};
use super::{Contents, Error, Image, read_up_to};
use crate::media::{BLOCK_SIZE, Blocks, MAX_BLOCKS};

const HEADER_LEN: usize = 84;
const LONGEST_NAME: u8 = 63;
const TAG_LEN: usize = 12;

// Offsets in the header.
const DATA_LEN: usize = 0x40;
const TAGS_LEN: usize = 0x44;
const CHECKSUM: usize = 0x48;
const MAGIC: usize = 0x52;

fn long(bytes: &[u8], at: usize) -> usize {
    u32::from_be_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]) as usize
}

/// The magic number is weak, so the lengths must make sense too.
pub fn is_header(head: &[u8]) -> bool {
    head.get(MAGIC..HEADER_LEN) == Some(&[1, 0])
        && head[0] <= LONGEST_NAME
        && (280..=MAX_BLOCKS as usize).contains(&(long(head, DATA_LEN) / BLOCK_SIZE))
        && long(head, DATA_LEN).is_multiple_of(BLOCK_SIZE)
        && long(head, TAGS_LEN).is_multiple_of(TAG_LEN)
}

/// Reads `file` to the end of the disk's data.
pub fn parse(file: &mut dyn Read) -> Result<Image, Error> {
    let header = read_up_to(&mut *file, HEADER_LEN as u64)?;
    let mut data = file.take(long(&header, DATA_LEN) as u64);
    let sectors = Sectors::read(&mut data, Order::Prodos)?;
    if data.limit() > 0 {
        return Err(Error::Damaged("DiskCopy", "it is cut short"));
    }
    Ok(Image {
        header,
        ..Image::bare(Contents::Sectors(sectors))
    })
}

/// `header` for a disk that now holds `blocks`.
pub fn header_for(header: &[u8], blocks: &Blocks) -> Vec<u8> {
    let add = |sum: u32, word: &[u8; 2]| {
        sum.wrapping_add(u16::from_be_bytes(*word).into())
            .rotate_right(1)
    };
    let sum = blocks.to_bytes().as_chunks().0.iter().fold(0, add);
    let mut header = header.to_vec();
    header[CHECKSUM..CHECKSUM + 4].copy_from_slice(&sum.to_be_bytes());
    header
}
