//! A 5.25-inch disk as the drive head sees it: a loop of bits at each quarter-track position.

use std::fmt;
use std::sync::Arc;

/// Head positions: 40 tracks in quarter steps.
pub const QUARTER_TRACKS: usize = 160;
/// Bits in one revolution of a track that is written for the first time.
pub const TRACK_BITS: usize = 51_200;
/// The usual length of a bit cell, in eighths of a microsecond.
pub const STANDARD_BIT_TIME: u8 = 32;
const MAX_TRACK_BYTES: usize = 0x1_0000;

/// One loop of bits. It is never empty, and its length never changes.
#[derive(Clone, PartialEq, Eq)]
pub struct Track {
    bytes: Vec<u8>,
    bit_count: usize,
}

impl Track {
    /// The first `bit_count` bits of `bytes`, high bit first. `None` if that is no possible track.
    pub fn new(bytes: &[u8], bit_count: usize) -> Option<Self> {
        let bytes = bytes.get(..bit_count.div_ceil(8))?;
        (1..=MAX_TRACK_BYTES).contains(&bytes.len()).then(|| Self {
            bytes: bytes.to_vec(),
            bit_count,
        })
    }

    fn blank(bit_count: usize) -> Self {
        Self {
            bytes: vec![0; bit_count.div_ceil(8)],
            bit_count,
        }
    }

    /// Bits in one revolution.
    pub fn bit_count(&self) -> usize {
        self.bit_count
    }

    /// The bits, packed high bit first.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether cell `index`, counted round the loop, holds a flux change.
    #[inline]
    pub fn bit(&self, index: usize) -> bool {
        let index = self.wrap(index);
        self.bytes[index / 8] & (0x80 >> (index % 8)) != 0
    }

    /// Writes cell `index`, counted round the loop.
    #[inline]
    pub fn set_bit(&mut self, index: usize, bit: bool) {
        let index = self.wrap(index);
        let mask = 0x80 >> (index % 8);
        let byte = &mut self.bytes[index / 8];
        *byte = if bit { *byte | mask } else { *byte & !mask };
    }

    /// Writes `bytes`, high bit first, from cell `start` on.
    pub fn set_bytes(&mut self, start: usize, bytes: impl IntoIterator<Item = u8>) {
        let bits = |byte: u8| (0..8).rev().map(move |bit| byte >> bit & 1 != 0);
        for (at, bit) in (start..).zip(bytes.into_iter().flat_map(bits)) {
            self.set_bit(at, bit);
        }
    }

    #[inline]
    fn wrap(&self, index: usize) -> usize {
        if index < self.bit_count {
            index
        } else {
            index % self.bit_count
        }
    }
}

impl fmt::Debug for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let crc = crc32fast::hash(&self.bytes);
        write!(f, "Track({} bits, {crc:08x})", self.bit_count)
    }
}

/// A whole disk. Clones share the tracks that they have not changed.
#[derive(Debug, Clone)]
pub struct Floppy {
    tracks: Vec<Arc<Track>>,
    /// For each head position, which of `tracks` is under it.
    map: Vec<Option<u8>>,
    bit_time: u8,
    changes: u64,
}

impl Floppy {
    /// A disk that has never been formatted.
    #[cfg(feature = "testing")]
    pub fn blank() -> Self {
        Self::from_parts(Vec::new(), &[], STANDARD_BIT_TIME)
    }

    /// A disk with `tracks` at whole-track positions. The head also reads each a quarter track off.
    pub fn from_tracks(tracks: Vec<Track>) -> Self {
        let map: Vec<_> = (0..QUARTER_TRACKS)
            .map(|quarter| (quarter % 4 != 2).then_some(((quarter + 1) / 4) as u8))
            .collect();
        Self::from_parts(tracks, &map, STANDARD_BIT_TIME)
    }

    /// A disk where `map` gives the index in `tracks` for each head position.
    pub fn from_parts(tracks: Vec<Track>, map: &[Option<u8>], bit_time: u8) -> Self {
        let exists = |index: &u8| usize::from(*index) < tracks.len();
        Self {
            map: (0..QUARTER_TRACKS)
                .map(|quarter| map.get(quarter).copied().flatten().filter(exists))
                .collect(),
            tracks: tracks.into_iter().map(Arc::new).collect(),
            bit_time,
            changes: 0,
        }
    }

    /// Which track is under the head at `quarter`; positions that share a track share a number.
    #[inline]
    pub fn track_index(&self, quarter: usize) -> Option<usize> {
        let index = usize::from((*self.map.get(quarter)?)?);
        (index < self.tracks.len()).then_some(index)
    }

    /// The track under the head at `quarter`, or `None` where nothing was ever recorded.
    #[inline]
    pub fn track(&self, quarter: usize) -> Option<&Track> {
        Some(&self.tracks[self.track_index(quarter)?])
    }

    /// The track at `quarter` for writing, made if there was none. `None` past the last position.
    pub fn track_mut(&mut self, quarter: usize) -> Option<&mut Track> {
        let index = match self.track_index(quarter) {
            Some(index) => index,
            None => self.add_track(quarter)?,
        };
        self.changes = self.changes.wrapping_add(1);
        Some(Arc::make_mut(&mut self.tracks[index]))
    }

    fn add_track(&mut self, quarter: usize) -> Option<usize> {
        let index = u8::try_from(self.tracks.len()).ok()?;
        *self.map.get_mut(quarter)? = Some(index);
        for beside in [quarter.wrapping_sub(1), quarter + 1] {
            if let Some(slot @ None) = self.map.get_mut(beside) {
                *slot = Some(index);
            }
        }
        self.tracks.push(Arc::new(Track::blank(TRACK_BITS)));
        Some(index.into())
    }

    /// The length of a bit cell, in eighths of a microsecond.
    pub fn bit_time(&self) -> u8 {
        self.bit_time.clamp(16, 64)
    }

    /// Goes up with every write.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// The same disk, with its count of writes as a snapshot had it.
    pub fn with_changes(self, changes: u64) -> Self {
        Self { changes, ..self }
    }

    /// Every track, in the order of [`Self::track_index`].
    pub fn all_tracks(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().map(Arc::as_ref)
    }

    /// Whether the head finds the same bits at `quarter` on both disks. Quick between clones.
    pub fn same_at(&self, other: &Self, quarter: usize) -> bool {
        match (self.track(quarter), other.track(quarter)) {
            (Some(ours), Some(theirs)) => std::ptr::eq(ours, theirs) || ours == theirs,
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        }
    }
}

/// Compares contents, not change counters.
impl PartialEq for Floppy {
    fn eq(&self, other: &Self) -> bool {
        (0..QUARTER_TRACKS).all(|quarter| self.same_at(other, quarter))
    }
}

impl Eq for Floppy {}
