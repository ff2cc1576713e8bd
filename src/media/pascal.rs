//! Apple Pascal volumes, for reading: one directory in blocks 2 to 5, and each file in one run of blocks.

use super::listing::{Listed, printable};
use super::prodos::{Attributes, FileType, Timestamp};
use super::{BLOCK_SIZE, Blocks};

const DIRECTORY: std::ops::Range<u32> = 2..6;
const ENTRY_LEN: usize = 26;
const MOST_FILES: usize = 77;
/// A text file is pages of this size, of which the first belongs to the editor.
const PAGE_LEN: usize = 1024;
/// Starts a line's indent: the next byte is 32 more than the number of spaces.
const INDENT: u8 = 0x10;

// Offsets in an entry. The first entry describes the volume.
const FIRST_BLOCK: usize = 0;
const END_BLOCK: usize = 2;
const KIND: usize = 4;
const NAME: usize = 6;
const TOTAL_BLOCKS: usize = 14;
const FILE_COUNT: usize = 16;
const BYTES_IN_LAST_BLOCK: usize = 22;
const DATE: usize = 24;

/// The ProDOS type for each kind of file: untyped, bad blocks, code, text, info, data, graf, foto.
const TYPES: [u8; 8] = [0x00, 0x01, 0x02, 0x03, 0xF3, 0x05, 0xF4, 0x08];

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the volume is damaged: {0}")]
pub struct Damaged(String);

pub struct Volume {
    blocks: Blocks,
    unreadable: Vec<u32>,
    header: [u8; ENTRY_LEN],
}

pub struct File {
    pub file: Listed,
    first_block: u32,
}

fn word(entry: &[u8], at: usize) -> u32 {
    u16::from_le_bytes([entry[at], entry[at + 1]]).into()
}

/// The name in an entry, whose field has room for `longest`.
fn name(entry: &[u8], longest: usize) -> String {
    printable(&entry[NAME + 1..][..usize::from(entry[NAME]).min(longest)])
}

/// Whether `bytes` begin as a directory does.
pub(super) fn is_directory(bytes: &[u8]) -> bool {
    matches!(bytes, [0, 0, 6, 0, 0, 0, 1..=7, ..])
}

impl Volume {
    pub(super) fn open(blocks: Blocks, unreadable: Vec<u32>) -> Option<Self> {
        let header = *blocks.read(DIRECTORY.start).ok()?.first_chunk()?;
        is_directory(&header).then_some(Self {
            blocks,
            unreadable,
            header,
        })
    }

    pub fn name(&self) -> String {
        name(&self.header, 7)
    }

    pub fn total_blocks(&self) -> u32 {
        word(&self.header, TOTAL_BLOCKS)
    }

    pub fn free_blocks(&self, files: &[File]) -> u32 {
        let used: u32 = files.iter().map(|file| file.file.units).sum();
        self.total_blocks().saturating_sub(DIRECTORY.end + used)
    }

    pub fn files(&self) -> Result<Vec<File>, Damaged> {
        let count = word(&self.header, FILE_COUNT) as usize;
        if count > MOST_FILES {
            return Err(Damaged(format!("the directory counts {count} files")));
        }
        let directory = self.read(DIRECTORY)?;
        let mut taken = DIRECTORY.end;
        let file = |entry: &[u8]| {
            let (path, first_block) = (name(entry, 15), word(entry, FIRST_BLOCK));
            let (end, last_len) = (word(entry, END_BLOCK), word(entry, BYTES_IN_LAST_BLOCK));
            if !(taken..=end).contains(&first_block) || end > self.total_blocks() {
                let cause = format!("{path} cannot lie in blocks {first_block} to {end}");
                return Err(Damaged(cause));
            }
            taken = end;
            let (units, date) = (end - first_block, word(entry, DATE));
            let unused = (BLOCK_SIZE as u32).saturating_sub(last_len);
            let file_type = TYPES.get(usize::from(entry[KIND] & 15)).unwrap_or(&0);
            let date = match (date >> 9, date & 15, date >> 4 & 31) {
                (_, 0, _) => Timestamp::NONE,
                (year, month, day) => Timestamp::new(year as u16, month as u8, day as u8, 0, 0),
            };
            let file = Listed {
                path,
                attributes: Attributes::new(FileType(*file_type), 0).dated(date),
                length: (units * BLOCK_SIZE as u32).saturating_sub(unused),
                units,
            };
            Ok(File { file, first_block })
        };
        let entries = directory.chunks_exact(ENTRY_LEN).skip(1).take(count);
        entries.map(file).collect()
    }

    pub fn contents(&self, file: &File) -> Result<Vec<u8>, Damaged> {
        let mut bytes = self.read(file.first_block..file.first_block + file.file.units)?;
        bytes.truncate(file.file.length as usize);
        Ok(bytes)
    }

    fn read(&self, numbers: std::ops::Range<u32>) -> Result<Vec<u8>, Damaged> {
        let mut bytes = Vec::new();
        for number in numbers {
            if self.unreadable.contains(&number) {
                return Err(Damaged(format!("block {number} cannot be read")));
            }
            let block = self.blocks.read(number);
            bytes.extend(block.map_err(|cause| Damaged(cause.to_string()))?);
        }
        Ok(bytes)
    }
}

/// A Pascal text file as plain ProDOS text.
pub fn plain_text(file: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut bytes = file.iter().skip(PAGE_LEN).copied();
    while let Some(byte) = bytes.next() {
        match byte {
            0 => {}
            INDENT => {
                let spaces = bytes.next().unwrap_or(0).saturating_sub(32);
                text.resize(text.len() + usize::from(spaces), b' ');
            }
            _ => text.push(byte),
        }
    }
    text
}
