//! ShrinkIt (NuFX) archives, for reading.
//!
//! A master header is followed by a record for each file or disk. A record's header lists its
//! threads, such as its name and its forks, whose bytes follow in that order.

mod lzw;

use std::io::Read;
use std::ops::Range;

use super::listing::{Listed, printable};
use super::prodos::{Access, Attributes, FileType, Timestamp};
use super::{BLOCK_SIZE, MAX_BLOCKS};

pub const MAGIC: &[u8] = b"N\xF5F\xE9l\xE5";
/// Where an archive may start: bare, after a Binary II header, after the program that extracts it,
/// or after both.
pub const STARTS: [usize; 4] = [0, 128, 12_005, 12_133];
const RECORD_MAGIC: &[u8] = b"N\xF5F\xD8";
const MASTER_LEN: usize = 48;
const RECORD_COUNT: usize = 0x08;
const LONGEST: u64 = MAX_BLOCKS as u64 * BLOCK_SIZE as u64;

// Offsets in a record's header.
const HEADER_CRC: usize = 0x04;
const HEADER_LEN: usize = 0x06;
const VERSION: usize = 0x08;
const THREAD_COUNT: usize = 0x0A;
const SEPARATOR: usize = 0x10;
const ACCESS: usize = 0x12;
const FILE_TYPE: usize = 0x16;
/// For a disk, its size in blocks.
const AUX_TYPE: usize = 0x1A;
const MODIFIED: usize = 0x28;
const SHORTEST_HEADER: usize = 0x3A;
/// From this version on, a thread's CRC covers its expanded bytes.
const VERSION_WITH_CRC: usize = 3;

// A thread's class and kind.
const THREAD_LEN: usize = 16;
const DATA_FORK: (usize, usize) = (2, 0);
const DISK: (usize, usize) = (2, 1);
const NAME: (usize, usize) = (3, 0);

/// Why an archive, or a file in it, cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the ShrinkIt archive is damaged: {0}")]
    Damaged(&'static str),
    #[error("{0} is packed with {1}, which is not supported")]
    Unsupported(String, &'static str),
}

const CUT_SHORT: Error = Error::Damaged("it is cut short");
const BAD_CRC: Error = Error::Damaged("a checksum is wrong");

pub struct Archive {
    bytes: Vec<u8>,
    records: Vec<Record>,
}

/// A file or a disk.
pub struct Record {
    /// Its units are the blocks that it takes packed.
    pub file: Listed,
    pub is_disk: bool,
    /// The data fork or the disk. An empty file may have none.
    data: Option<Thread>,
}

struct Thread {
    format: usize,
    crc: Option<u16>,
    packed: Range<usize>,
}

/// A little-endian number of `N` bytes.
fn number<const N: usize>(bytes: &[u8], at: usize) -> Result<usize, Error> {
    let field = part(bytes, at, N)?.iter();
    Ok(field.rfold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

fn part(bytes: &[u8], at: usize, length: usize) -> Result<&[u8], Error> {
    let rest = bytes.get(at..);
    rest.and_then(|rest| rest.get(..length)).ok_or(CUT_SHORT)
}

/// CRC-16 with the CCITT polynomial.
fn crc(seed: u16, bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ if crc & 0x8000 != 0 { 0x1021 } else { 0 };
    let add = |crc: u16, &byte: &u8| (0..8).fold(crc ^ u16::from(byte) << 8, shift);
    bytes.iter().fold(seed, add)
}

impl Archive {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, Error> {
        let is_start = |&at: &usize| part(&bytes, at, MAGIC.len()) == Ok(MAGIC);
        let start = STARTS.into_iter().find(is_start);
        let start = start.ok_or(Error::Damaged("it has no header"))?;
        let mut at = start + MASTER_LEN;
        let records = (0..number::<4>(&bytes, start + RECORD_COUNT)?)
            .map(|_| Record::parse(&bytes, &mut at))
            .collect::<Result<_, _>>()?;
        Ok(Self { bytes, records })
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// A file's data fork, or a disk's blocks.
    pub fn contents(&self, record: &Record) -> Result<Vec<u8>, Error> {
        let length = record.file.length as usize;
        let Some(thread) = record.data.as_ref().filter(|_| length > 0) else {
            return Ok(Vec::new());
        };
        let packed = &self.bytes[thread.packed.clone()];
        let unsupported = |method| Err(Error::Unsupported(record.file.path.clone(), method));
        let bytes = match thread.format {
            0 => part(packed, 0, length)?.to_vec(),
            1 => return unsupported("Huffman squeezing"),
            2 => lzw::expand(packed, length, lzw::Version::One)?,
            3 => lzw::expand(packed, length, lzw::Version::Two)?,
            4 | 5 => return unsupported("Unix compress"),
            6 => {
                let mut bytes = vec![0; length];
                let inflated = flate2::read::ZlibDecoder::new(packed).read_exact(&mut bytes);
                inflated.map_err(|_| Error::Damaged("a file cannot be inflated"))?;
                bytes
            }
            7 => return unsupported("bzip2"),
            _ => return unsupported("an unknown method"),
        };
        match thread.crc {
            Some(expected) if crc(0xFFFF, &bytes) != expected => Err(BAD_CRC),
            _ => Ok(bytes),
        }
    }
}

impl Record {
    /// Reads the record at `at`, and moves that past it.
    fn parse(bytes: &[u8], at: &mut usize) -> Result<Self, Error> {
        let header = bytes.get(*at..).unwrap_or_default();
        let header_len = number::<2>(header, HEADER_LEN)?;
        if !header.starts_with(RECORD_MAGIC) || header_len < SHORTEST_HEADER {
            return Err(Error::Damaged("a file's header is missing"));
        }
        // Early archives have the name here, and later ones in a thread.
        let mut name = part(header, header_len, number::<2>(header, header_len - 2)?)?;
        let threads_len = number::<4>(header, THREAD_COUNT)?.saturating_mul(THREAD_LEN);
        let threads = part(header, header_len + name.len(), threads_len)?;
        let header = &header[..header_len + name.len() + threads_len];
        if usize::from(crc(0, &header[HEADER_LEN..])) != number::<2>(header, HEADER_CRC)? {
            return Err(BAD_CRC);
        }
        *at += header.len();

        let aux_type = number::<4>(header, AUX_TYPE)?;
        let has_crc = number::<2>(header, VERSION)? >= VERSION_WITH_CRC;
        let (mut data, mut length, mut is_disk) = (None, 0, false);
        for thread in threads.chunks(THREAD_LEN) {
            let [class, format, kind, crc] = [0, 2, 4, 6].map(|at| number::<2>(thread, at));
            let packed = part(bytes, *at, number::<4>(thread, 12)?)?;
            let expanded_len = number::<4>(thread, 8)?;
            match (class?, kind?) {
                NAME => name = part(packed, 0, expanded_len)?,
                role @ (DATA_FORK | DISK) if data.is_none() => {
                    is_disk = role == DISK;
                    // The length of a disk's thread is often left as zero.
                    length = match is_disk {
                        true => aux_type as u64 * BLOCK_SIZE as u64,
                        false => expanded_len as u64,
                    };
                    data = Some(Thread {
                        format: format?,
                        crc: has_crc.then_some(crc? as u16),
                        packed: *at..*at + packed.len(),
                    });
                }
                _ => {}
            }
            *at += packed.len();
        }
        if length > LONGEST {
            return Err(Error::Damaged("a file claims to be over 32 MB"));
        }
        // A name is either all high-bit ASCII, or in the Mac's character set.
        let is_high_bit = !name.iter().any(u8::is_ascii);
        let plain = |&byte: &u8| match byte {
            _ if byte & 0x7F == header[SEPARATOR] & 0x7F && (is_high_bit || byte.is_ascii()) => {
                b'/'
            }
            _ if is_high_bit || byte.is_ascii() => byte,
            _ => b'_',
        };
        let name: Vec<u8> = name.iter().map(plain).collect();
        let packed_len = data.as_ref().map_or(0, |thread| thread.packed.len());
        let file = Listed {
            path: printable(&name),
            attributes: Attributes {
                access: Access(header[ACCESS]),
                ..Attributes::new(FileType(header[FILE_TYPE]), aux_type as u16)
                    .dated(timestamp(&header[MODIFIED..]))
            },
            length: length as u32,
            units: packed_len.div_ceil(BLOCK_SIZE) as u32,
        };
        Ok(Self {
            file,
            is_disk,
            data,
        })
    }
}

/// The day and the month count from 0.
fn timestamp(bytes: &[u8]) -> Timestamp {
    match *bytes {
        [_, 0, 0, 0, 0, 0, ..] => Timestamp::NONE,
        [_, minute, hour, year, day @ 0..31, month @ 0..12, ..] => {
            Timestamp::new(year.into(), month + 1, day + 1, hour, minute)
        }
        _ => Timestamp::NONE,
    }
}
