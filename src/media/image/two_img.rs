//! The 2IMG header, which says what follows it: sectors in one order or the other, or nibbles.

use std::io::Read;

use super::nib::Nib;
use super::sectors::{Order, Sectors};
use super::{Contents, Error, Image, Protected, long, read_up_to};
use crate::media::BLOCK_SIZE;

pub const MAGIC: &[u8] = b"2IMG";
const CREATOR: &[u8] = b"PLBX";
const HEADER_LEN: usize = 64;

// Offsets in the header.
const HEADER_LEN_AND_VERSION: usize = 0x08;
const FORMAT: usize = 0x0C;
const FLAGS: usize = 0x10;
const BLOCK_COUNT: usize = 0x14;
const DATA_OFFSET: usize = 0x18;
const DATA_LEN: usize = 0x1C;

const DOS_ORDER: u32 = 0;
const PRODOS_ORDER: u32 = 1;
const NIBBLES: u32 = 2;

const LOCKED: u32 = 1 << 31;
/// The low byte of the flags is a volume number.
const HAS_VOLUME: u32 = 1 << 8;

/// Reads `file`, which begins with `head`, to the end of the disk's data.
pub fn parse(head: &[u8], file: &mut dyn Read) -> Result<Image, Error> {
    let damaged = |cause| Error::Damaged("2IMG", cause);
    if head.len() < HEADER_LEN {
        return Err(damaged("its header is cut short"));
    }
    let offset = long(head, DATA_OFFSET);
    if !(HEADER_LEN..head.len()).contains(&(offset as usize)) {
        return Err(damaged("its data offset is out of range"));
    }
    let length = match long(head, DATA_LEN) {
        // Some writers fill in only the number of blocks.
        0 => u64::from(long(head, BLOCK_COUNT)) * BLOCK_SIZE as u64,
        length => length.into(),
    };
    let flags = long(head, FLAGS);
    let mut header = read_up_to(&mut *file, offset.into())?;
    let mut data = file.take(length);
    let contents = match long(head, FORMAT) {
        NIBBLES => Contents::Nib(Nib::parse(&mut data)?),
        format @ (DOS_ORDER | PRODOS_ORDER) => {
            let order = if format == DOS_ORDER {
                Order::Dos
            } else {
                Order::Prodos
            };
            let mut sectors = Sectors::read(&mut data, order)?;
            if flags & HAS_VOLUME != 0 {
                sectors.volume = flags as u8;
            }
            fit_header(
                &mut header,
                length,
                u64::from(sectors.blocks.count()) * BLOCK_SIZE as u64,
            );
            Contents::Sectors(sectors)
        }
        _ => return Err(damaged("its header names no known format")),
    };
    Ok(Image {
        header,
        protected: (flags & LOCKED != 0).then_some(Protected::Locked),
        ..Image::bare(contents)
    })
}

/// Data that ends within a block is written back padded, which moves whatever follows it.
fn fit_header(header: &mut [u8], length: u64, padded: u64) {
    const COMMENT_OFFSET: usize = 0x20;
    const CREATOR_DATA_OFFSET: usize = 0x28;
    let growth = padded.saturating_sub(length) as u32;
    for at in [DATA_LEN, COMMENT_OFFSET, CREATOR_DATA_OFFSET] {
        if long(header, at) != 0 {
            set_long(header, at, long(header, at).wrapping_add(growth));
        }
    }
}

/// The header for `count` blocks in ProDOS order.
pub fn header(count: u32) -> Vec<u8> {
    let mut header = [MAGIC, CREATOR].concat();
    header.resize(HEADER_LEN, 0);
    for (at, value) in [
        (HEADER_LEN_AND_VERSION, HEADER_LEN as u32 | 1 << 16),
        (FORMAT, PRODOS_ORDER),
        (BLOCK_COUNT, count),
        (DATA_OFFSET, HEADER_LEN as u32),
        (DATA_LEN, count * BLOCK_SIZE as u32),
    ] {
        set_long(&mut header, at, value);
    }
    header
}

fn set_long(header: &mut [u8], at: usize, value: u32) {
    header[at..at + 4].copy_from_slice(&value.to_le_bytes());
}
