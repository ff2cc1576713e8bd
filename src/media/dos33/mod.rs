//! DOS 3.3 volumes.
//!
//! Track 17, sector 0 is the table of contents: it has the map of free sectors, and points to the
//! catalog, a chain of sectors. A catalog entry points to a chain of lists of the file's sectors.
//! A change that fails leaves the volume as it was.

mod change;
mod file;
mod scan;
#[cfg(test)]
mod tests;

use std::fmt;

pub use file::file_name;

use super::Blocks;
use super::gcr::{BLOCKS_PER_TRACK, SECTOR_SIZE, SECTORS_PER_TRACK};

const CONTENTS: Place = Place::new(17, 0);
/// As many as the map of free sectors has room for.
const MOST_TRACKS: u8 = 50;

// Offsets in the table of contents.
const DOS_VERSION: usize = 0x03;
const VOLUME_NUMBER: usize = 0x06;
const PAIRS_PER_LIST: usize = 0x27;
const LAST_TRACK_USED: usize = 0x30;
const TRACK_COUNT: usize = 0x34;
const SECTOR_COUNT: usize = 0x35;
const FREE_MAP: usize = 0x38;

/// In that table, a catalog sector or a list: the place of the chain's next sector.
const LINK: usize = 0x01;

// A catalog sector.
const FIRST_ENTRY: usize = 0x0B;
const ENTRY_LEN: usize = 35;
const ENTRY_TYPE: usize = 0x02;
const ENTRY_NAME: std::ops::Range<usize> = 0x03..0x21;
const ENTRY_SECTORS: usize = 0x21;
/// In place of an entry's track.
const DELETED: u8 = 0xFF;

// A list of sectors.
const FIRST_POSITION: usize = 0x05;
const FIRST_PAIR: usize = 0x0C;
const PAIRS: usize = 122;

type Sector = [u8; SECTOR_SIZE];
type Result<T> = std::result::Result<T, Error>;

/// Why a volume could not be read or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the volume is damaged: {0}")]
    Damaged(String),
    #[error("`{0}` is not a DOS 3.3 name: up to 30 ASCII characters, without a comma")]
    BadName(String),
    #[error("{0} not found")]
    NotFound(String),
    #[error("{0} bytes is more than a DOS 3.3 program or binary file can hold (65,535)")]
    FileTooLong(usize),
    #[error("the volume is full: {needed} sectors are needed and {free} are free")]
    VolumeFull { needed: usize, free: usize },
    #[error("the catalog is full")]
    CatalogFull,
}

/// Where a sector is. Track 0 holds no file, so it ends a chain or marks a hole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    track: u8,
    sector: u8,
}

impl Place {
    const fn new(track: u8, sector: u8) -> Self {
        Self { track, sector }
    }

    fn at(bytes: &[u8], at: usize) -> Option<Self> {
        (bytes[at] != 0).then_some(Self::new(bytes[at], bytes[at + 1]))
    }

    fn bytes(self) -> [u8; 2] {
        [self.track, self.sector]
    }

    /// Its block and its offset there. ProDOS has all but a track's first and last in reverse.
    fn in_blocks(self) -> (u32, usize) {
        let half = match self.sector {
            1..=14 => 15 - self.sector,
            end => end,
        };
        let block = u32::from(self.track) * BLOCKS_PER_TRACK + u32::from(half / 2);
        (block, usize::from(half % 2) * SECTOR_SIZE)
    }

    /// Its byte in the table of contents, and its bit there, which is set if it is free.
    fn in_free_map(self) -> (usize, u8) {
        let byte = FREE_MAP + 4 * usize::from(self.track) + usize::from(self.sector < 8);
        (byte, 1 << (self.sector % 8))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "track {}, sector {}", self.track, self.sector)
    }
}

/// A DOS 3.3 volume. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Volume {
    blocks: Blocks,
    /// Blocks whose sectors could not be read from a floppy.
    unreadable: Vec<u32>,
    contents: Box<Sector>,
    tracks: u8,
}

impl Volume {
    /// The volume on `blocks`, if they have a table of contents.
    pub(super) fn open(blocks: Blocks, unreadable: Vec<u32>) -> Option<Self> {
        let mut volume = Self {
            tracks: (blocks.count() / BLOCKS_PER_TRACK).min(MOST_TRACKS.into()) as u8,
            blocks,
            unreadable,
            contents: Box::new([0; SECTOR_SIZE]),
        };
        let contents = volume.read(CONTENTS).ok()?;
        let sectors = usize::from(contents[SECTOR_COUNT]);
        // DOS itself ignores most of the geometry, so some disks have it wrong.
        let has_geometry = sectors == SECTORS_PER_TRACK
            || (usize::from(contents[PAIRS_PER_LIST]) == PAIRS && !matches!(sectors, 13 | 32));
        let has_size = contents[SECTOR_COUNT + 1..FREE_MAP] == [0, 1];
        let has_catalog = Place::at(&contents, LINK).is_some_and(|it| volume.read(it).is_ok());
        if contents[TRACK_COUNT] > CONTENTS.track {
            volume.tracks = volume.tracks.min(contents[TRACK_COUNT]);
        }
        *volume.contents = contents;
        (has_geometry && (has_size || has_catalog)).then_some(volume)
    }

    pub fn number(&self) -> u8 {
        self.contents[VOLUME_NUMBER]
    }

    pub fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    pub fn total_sectors(&self) -> usize {
        usize::from(self.tracks) * SECTORS_PER_TRACK
    }

    pub fn free_sectors(&self) -> usize {
        self.free().count()
    }

    /// In the order in which they are taken: outwards from the catalog, to keep seeks short.
    fn free(&self) -> impl Iterator<Item = Place> {
        let tracks = (CONTENTS.track + 1..self.tracks).chain((1..CONTENTS.track).rev());
        let sectors = |track| {
            (0..SECTORS_PER_TRACK as u8)
                .rev()
                .map(move |it| Place::new(track, it))
        };
        tracks
            .flat_map(sectors)
            .filter(|&place| self.is_free(place))
    }

    fn is_free(&self, place: Place) -> bool {
        let (byte, bit) = place.in_free_map();
        self.contents[byte] & bit != 0
    }

    fn read(&self, place: Place) -> Result<Sector> {
        let (number, offset) = place.in_blocks();
        let cause = match self.blocks.read(number) {
            Ok(block)
                if place.track < self.tracks && usize::from(place.sector) < SECTORS_PER_TRACK =>
            {
                if !self.unreadable.contains(&number) {
                    return Ok(std::array::from_fn(|at| block[offset + at]));
                }
                "cannot be read"
            }
            _ => "is out of range",
        };
        Err(Error::Damaged(format!("{place} {cause}")))
    }
}
