//! WOZ 1 and WOZ 2 images: a checksum and then chunks, of which TMAP maps head positions to the
//! bit streams in TRKS. Other chunks are written back as they were.

use super::{Error, long};
use crate::media::floppy::STANDARD_BIT_TIME;
use crate::media::{BLOCK_SIZE, Floppy, QUARTER_TRACKS, Track};

pub const MAGIC: &[u8] = b"WOZ";
pub const MAX_LEN: u64 = 16 << 20;
/// Follows the version digit, and shows up a transfer that changed line ends or high bits.
const TRANSFER_CHECK: &[u8] = b"\xFF\n\r\n";
const HEADER_LEN: usize = 12;
const CHUNK_HEADER_LEN: usize = 8;
const NO_TRACK: u8 = 0xFF;

// Offsets in INFO.
const INFO_LEN: usize = 60;
const INFO_VERSION: usize = 0;
const DISK_TYPE: usize = 1;
const WRITE_PROTECTED: usize = 2;
const CLEANED: usize = 4;
const CREATOR: std::ops::Range<usize> = 5..37;
const SIDES: usize = 37;
const BIT_TIME: usize = 39;
const LARGEST_TRACK: usize = 44;
const FIVE_INCH: u8 = 1;

// A WOZ 1 track is a fixed record: its bits, then their count in bytes and in bits, and a splice.
const RECORD_LEN: usize = 6656;
const RECORD_BITS_LEN: usize = 6646;
const NO_SPLICE: u16 = 0xFFFF;

// A WOZ 2 TRKS starts with a table: each track's first block in the file, its blocks and its bits.
const TABLE_ENTRY_LEN: usize = 8;
const FIRST_TRACK_BLOCK: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

#[derive(Debug, Clone)]
pub struct Woz {
    pub floppy: Floppy,
    version: Version,
    info: [u8; INFO_LEN],
    other_chunks: Vec<u8>,
}

fn damaged(cause: &'static str) -> Error {
    Error::Damaged("WOZ", cause)
}

fn word(bytes: &[u8], at: usize) -> usize {
    u16::from_le_bytes([bytes[at], bytes[at + 1]]).into()
}

fn chunk(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body].concat()
}

impl Woz {
    pub fn new(floppy: Floppy) -> Self {
        let mut info = [0; INFO_LEN];
        info[INFO_VERSION] = 2;
        info[DISK_TYPE] = FIVE_INCH;
        info[CLEANED] = 1;
        info[CREATOR].copy_from_slice(format!("{:32}", "Plasmabox").as_bytes());
        info[SIDES] = 1;
        info[BIT_TIME] = floppy.bit_time();
        Self {
            floppy,
            version: Version::Two,
            info,
            other_chunks: Vec::new(),
        }
    }

    pub fn parse(file: &[u8]) -> Result<Self, Error> {
        let (header, mut rest) = file
            .split_at_checked(HEADER_LEN)
            .ok_or(damaged("its header is cut short"))?;
        let version = match header[3] {
            _ if &header[4..8] != TRANSFER_CHECK => {
                return Err(damaged("it was transferred as text"));
            }
            b'1' => Version::One,
            b'2' => Version::Two,
            _ => return Err(Error::Unsupported("WOZ versions after 2")),
        };
        let (mut info, mut map, mut tracks, mut other_chunks) = (None, None, None, Vec::new());
        while rest.len() >= CHUNK_HEADER_LEN {
            let length = (long(rest, 4) as usize).saturating_add(CHUNK_HEADER_LEN);
            let Some((whole, after)) = rest.split_at_checked(length) else {
                break;
            };
            let body = &whole[CHUNK_HEADER_LEN..];
            match &whole[..4] {
                b"INFO" => info = body.first_chunk::<INFO_LEN>(),
                b"TMAP" => map = body.get(..QUARTER_TRACKS),
                b"TRKS" => tracks = Some(body),
                b"FLUX" => return Err(Error::Unsupported("WOZ images with flux tracks")),
                // Hints for writing the original bits to a real disk, which a change makes wrong.
                b"WRIT" => {}
                _ => other_chunks.extend_from_slice(whole),
            }
            rest = after;
        }
        let (Some(&info), Some(map), Some(tracks)) = (info, map, tracks) else {
            return Err(damaged("INFO, TMAP or TRKS is missing or cut short"));
        };
        if ![
            0,
            crc32fast::hash(&file[HEADER_LEN..file.len() - rest.len()]),
            crc32fast::hash(&file[HEADER_LEN..]),
        ]
        .contains(&long(header, 8))
        {
            return Err(damaged("its checksum is wrong"));
        }
        if info[DISK_TYPE] != FIVE_INCH {
            return Err(Error::Unsupported("WOZ images of 3.5-inch disks"));
        }

        let (indexes, _) = renumber(
            map.iter()
                .map(|&index| (index != NO_TRACK).then_some(index.into())),
        );
        let mut found = Vec::new();
        for index in indexes {
            let track = read_track(version, file, tracks, index)
                .ok_or(damaged("a track is out of range"))?;
            found.extend(track.map(|track| (index, track)));
        }
        let position = |&index: &u8| {
            Some(
                found
                    .iter()
                    .position(|track| track.0 == usize::from(index))? as u8,
            )
        };
        let map: Vec<_> = map.iter().map(position).collect();
        let bit_time = match info[BIT_TIME] {
            time @ 1.. if version == Version::Two => time,
            _ => STANDARD_BIT_TIME,
        };
        let floppy = Floppy::from_parts(
            found.into_iter().map(|(_, track)| track).collect(),
            &map,
            bit_time,
        );
        Ok(Self {
            floppy,
            version,
            info,
            other_chunks,
        })
    }

    pub fn is_locked(&self) -> bool {
        self.info[WRITE_PROTECTED] != 0
    }

    pub fn can_hold(&self, floppy: &Floppy, quarter: usize) -> bool {
        let is_short = |track: &Track| track.bytes().len() <= RECORD_BITS_LEN;
        self.version == Version::Two || floppy.track(quarter).is_none_or(is_short)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (_, map) =
            renumber((0..QUARTER_TRACKS).map(|quarter| self.floppy.track_index(quarter)));
        let quarters =
            (0..NO_TRACK).map_while(|number| map.iter().position(|&index| index == number));
        let tracks: Vec<&Track> = quarters
            .filter_map(|quarter| self.floppy.track(quarter))
            .collect();
        let mut info = self.info;
        let (digit, tracks) = match self.version {
            Version::One => (b"1", records(&tracks)),
            Version::Two => {
                let largest = tracks.iter().map(|track| blocks(track)).max().unwrap_or(0) as u16;
                info[LARGEST_TRACK..LARGEST_TRACK + 2].copy_from_slice(&largest.to_le_bytes());
                (b"2", table_and_bits(&tracks))
            }
        };
        let mut body = [
            chunk(b"INFO", &info),
            chunk(b"TMAP", &map),
            chunk(b"TRKS", &tracks),
        ]
        .concat();
        body.extend(&self.other_chunks);
        [
            MAGIC,
            digit,
            TRANSFER_CHECK,
            &crc32fast::hash(&body).to_le_bytes(),
            &body,
        ]
        .concat()
    }
}

/// The distinct track numbers in `map`, and `map` with each replaced by its position among them.
fn renumber(map: impl Iterator<Item = Option<usize>>) -> (Vec<usize>, Vec<u8>) {
    let mut distinct = Vec::new();
    let mut position = |index| {
        let known = distinct.iter().position(|&known| known == index);
        known.unwrap_or_else(|| {
            distinct.push(index);
            distinct.len() - 1
        }) as u8
    };
    let map = map
        .map(|index| index.map_or(NO_TRACK, &mut position))
        .collect();
    (distinct, map)
}

/// `None` if the track is out of range, `Some(None)` if it is empty.
fn read_track(version: Version, file: &[u8], tracks: &[u8], index: usize) -> Option<Option<Track>> {
    let (bytes, bit_count) = match version {
        Version::One => {
            let record = tracks.chunks_exact(RECORD_LEN).nth(index)?;
            (
                &record[..RECORD_BITS_LEN],
                word(record, RECORD_BITS_LEN + 2),
            )
        }
        Version::Two => {
            let entry = tracks
                .chunks_exact(TABLE_ENTRY_LEN)
                .take(QUARTER_TRACKS)
                .nth(index)?;
            (
                file.get(word(entry, 0) * BLOCK_SIZE..)?,
                long(entry, 4) as usize,
            )
        }
    };
    match bit_count {
        0 => Some(None),
        _ => Track::new(bytes, bit_count).map(Some),
    }
}

fn blocks(track: &Track) -> usize {
    track.bytes().len().div_ceil(BLOCK_SIZE)
}

fn records(tracks: &[&Track]) -> Vec<u8> {
    let record = |track: &&Track| {
        let mut record = track.bytes().to_vec();
        record.resize(RECORD_BITS_LEN, 0);
        let words = [
            track.bytes().len() as u16,
            track.bit_count() as u16,
            NO_SPLICE,
            0,
            0,
        ];
        record.extend(words.into_iter().flat_map(u16::to_le_bytes));
        record
    };
    tracks.iter().flat_map(record).collect()
}

fn table_and_bits(tracks: &[&Track]) -> Vec<u8> {
    let (mut table, mut bits) = (Vec::new(), Vec::new());
    for track in tracks {
        table.extend(((FIRST_TRACK_BLOCK + bits.len() / BLOCK_SIZE) as u16).to_le_bytes());
        table.extend((blocks(track) as u16).to_le_bytes());
        table.extend((track.bit_count() as u32).to_le_bytes());
        bits.extend(track.bytes());
        bits.resize(bits.len().next_multiple_of(BLOCK_SIZE), 0);
    }
    table.resize(QUARTER_TRACKS * TABLE_ENTRY_LEN, 0);
    [table, bits].concat()
}
