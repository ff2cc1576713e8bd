//! WOZ 1 and WOZ 2 images: a checksum and then chunks, of which TMAP maps head positions to the
//! bit streams in TRKS. WOZ 2.1 adds FLUX, a second map, to tracks that are flux timings. Other
//! chunks are written back as they were.

use super::{Error, flux, long};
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
const FLUX_BLOCK: usize = 46;
const LARGEST_FLUX_TRACK: usize = 48;
const FIVE_INCH: u8 = 1;
const THREE_INCH: u8 = 2;
const THREE_INCH_BIT_TIME: u8 = 16;

// A WOZ 1 track is a fixed record: its bits, then their count in bytes and in bits, and a splice.
const RECORD_LEN: usize = 6656;
const RECORD_BITS_LEN: usize = 6646;
const NO_SPLICE: u16 = 0xFFFF;

// A WOZ 2 TRKS starts with a table: each track's first block in the file, its blocks and its bits.
const TRACKS_OFFSET: usize = 256;
const TABLE_ENTRY_LEN: usize = 8;
const FIRST_TRACK_BLOCK: usize = 3;
/// Keeps every track within reach of a 16-bit block number.
const LONGEST_FLUX: usize = 400 * BLOCK_SIZE;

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
    /// Each flux track as bits, and its timings, which are written back while those stay the same.
    flux: Vec<(Track, Vec<u8>)>,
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
            flux: Vec::new(),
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
        let mut flux_map: &[u8] = &[];
        while rest.len() >= CHUNK_HEADER_LEN {
            let length = (long(rest, 4) as usize).saturating_add(CHUNK_HEADER_LEN);
            let Some((whole, after)) = rest.split_at_checked(length) else {
                break;
            };
            let body = &whole[CHUNK_HEADER_LEN..];
            match &whole[..4] {
                // Early writers stop after the fields that they know.
                b"INFO" if body.len() > DISK_TYPE => {
                    info = Some(std::array::from_fn(|at| body.get(at).copied().unwrap_or(0)))
                }
                b"TMAP" => map = body.get(..QUARTER_TRACKS),
                b"TRKS" => tracks = Some(body),
                b"FLUX" if version == Version::Two => flux_map = body,
                // Hints for writing the original bits to a real disk, which a change makes wrong.
                b"WRIT" => {}
                _ => other_chunks.extend_from_slice(whole),
            }
            rest = after;
        }
        let (Some(info), Some(map), Some(tracks)): (Option<[u8; INFO_LEN]>, _, _) =
            (info, map, tracks)
        else {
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
        let bit_time = match (info[DISK_TYPE], info[BIT_TIME]) {
            (FIVE_INCH | THREE_INCH, time @ 8..) if version == Version::Two => time,
            (FIVE_INCH, _) => STANDARD_BIT_TIME,
            (THREE_INCH, _) => THREE_INCH_BIT_TIME,
            _ => return Err(Error::Unsupported("WOZ images of this kind of disk")),
        };

        let flux_at = |quarter| flux_map.get(quarter).filter(|&&index| index != NO_TRACK);
        let map: Vec<u8> = (0..QUARTER_TRACKS)
            .map(|quarter| *flux_at(quarter).unwrap_or(&map[quarter]))
            .collect();
        let (indexes, _) = renumber(
            map.iter()
                .map(|&index| (index != NO_TRACK).then_some(index.into())),
        );
        let (mut found, mut flux) = (Vec::new(), Vec::new());
        let out_of_range = || damaged("a track is out of range");
        for index in indexes {
            let track = if flux_map.contains(&(index as u8)) {
                let (bytes, length) = table_entry(file, tracks, index).ok_or_else(out_of_range)?;
                let timings = bytes
                    .get(..length)
                    .filter(|_| length <= LONGEST_FLUX)
                    .ok_or_else(out_of_range)?;
                let track = flux::to_track(timings, bit_time);
                flux.extend(track.clone().map(|track| (track, timings.to_vec())));
                track
            } else {
                read_track(version, file, tracks, index).ok_or_else(out_of_range)?
            };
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
            flux,
        })
    }

    pub fn sides_if_three_inch(&self) -> Option<usize> {
        // WOZ 1 does not say, so the second side's first track must.
        let is_double_sided = match self.info[SIDES] {
            0 => self.floppy.track(1).is_some(),
            sides => sides > 1,
        };
        (self.info[DISK_TYPE] == THREE_INCH).then_some(1 + usize::from(is_double_sided))
    }

    /// A 3.5-inch disk with these tracks.
    #[cfg(any(test, feature = "testing"))]
    pub fn three_inch(floppy: Floppy) -> Self {
        let mut woz = Self::new(floppy);
        (woz.info[DISK_TYPE], woz.info[SIDES]) = (THREE_INCH, 2);
        woz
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
        let timings = |track: &&Track| {
            let flux = self.flux.iter().find(|(bits, _)| bits == *track);
            flux.map(|(_, timings)| timings.as_slice())
        };
        let timings: Vec<Option<&[u8]>> = tracks.iter().map(timings).collect();
        let is_flux = |index: u8| timings.get(usize::from(index)).is_some_and(Option::is_some);
        let map_of = |flux: bool| -> Vec<u8> {
            let entry = |&index: &u8| {
                if is_flux(index) == flux {
                    index
                } else {
                    NO_TRACK
                }
            };
            map.iter().map(entry).collect()
        };
        let mut info = self.info;
        let (digit, stored) = match self.version {
            Version::One => (b"1", records(&tracks)),
            Version::Two => {
                let streams = tracks.iter().zip(&timings).map(|(track, timings)| {
                    timings.map_or((track.bytes(), track.bit_count()), |it| (it, it.len()))
                });
                let stored = table_and_streams(streams);
                let longest_bits = tracks.iter().map(|track| track.bytes().len()).max();
                let longest_flux = timings.iter().flatten().map(|it| it.len()).max();
                // FLUX must start a block, which it does by following the tracks.
                let flux_start = longest_flux.map(|_| TRACKS_OFFSET + stored.len());
                for (at, bytes) in [
                    (LARGEST_TRACK, longest_bits),
                    (FLUX_BLOCK, flux_start),
                    (LARGEST_FLUX_TRACK, longest_flux),
                ] {
                    let blocks = bytes.unwrap_or(0).div_ceil(BLOCK_SIZE) as u16;
                    info[at..at + 2].copy_from_slice(&blocks.to_le_bytes());
                }
                (b"2", stored)
            }
        };
        let mut body = [
            chunk(b"INFO", &info),
            chunk(b"TMAP", &map_of(false)),
            chunk(b"TRKS", &stored),
        ]
        .concat();
        if timings.iter().any(Option::is_some) {
            body.extend(chunk(b"FLUX", &map_of(true)));
        }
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
        Version::Two => table_entry(file, tracks, index)?,
    };
    match bit_count {
        0 => Some(None),
        _ => Track::new(bytes, bit_count).map(Some),
    }
}

/// The file from a WOZ 2 track's start, and the track's length: in bits, or for flux in bytes.
fn table_entry<'a>(file: &'a [u8], table: &[u8], index: usize) -> Option<(&'a [u8], usize)> {
    let mut entries = table.chunks_exact(TABLE_ENTRY_LEN).take(QUARTER_TRACKS);
    let entry = entries.nth(index)?;
    Some((
        file.get(word(entry, 0) * BLOCK_SIZE..)?,
        long(entry, 4) as usize,
    ))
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

/// A stream is a track's bytes, and its length for the table.
fn table_and_streams<'a>(streams: impl Iterator<Item = (&'a [u8], usize)>) -> Vec<u8> {
    let (mut table, mut bits) = (Vec::new(), Vec::new());
    for (bytes, length) in streams {
        table.extend(((FIRST_TRACK_BLOCK + bits.len() / BLOCK_SIZE) as u16).to_le_bytes());
        table.extend((bytes.len().div_ceil(BLOCK_SIZE) as u16).to_le_bytes());
        table.extend((length as u32).to_le_bytes());
        bits.extend(bytes);
        bits.resize(bits.len().next_multiple_of(BLOCK_SIZE), 0);
    }
    table.resize(QUARTER_TRACKS * TABLE_ENTRY_LEN, 0);
    [table, bits].concat()
}
