//! NIB images: 6,656 nibbles a track, with no record of the zeros that follow a sync nibble.

use std::io::Read;
use std::ops::Range;

use super::{Error, read_up_to};
use crate::media::gcr::{self, ADDRESS_PROLOGUE, Recorder, SYNC};
use crate::media::prodos::Volume;
use crate::media::{Blocks, Floppy, Track};

const TRACK_LEN: usize = 6656;
const TRACKS: std::ops::RangeInclusive<usize> = 35..=42;
/// The fewest sync nibbles that bring a controller into step.
const SHORTEST_GAP: usize = 5;
/// The most sync nibbles of a gap to give their zeros. A NIB track is too long as it is.
const LONGEST_SYNC: usize = 8;
/// What a controller that is out of step makes of sync nibbles: ones round a pair of zeros.
const SLIPPED_SYNC: [u8; 7] = [0x9F, 0xCF, 0xE7, 0xF3, 0xF9, 0xFC, 0xFE];

/// Whether a whole file is a NIB image. `named` says that its extension claims so.
pub fn is_nib(bytes: &[u8], named: bool) -> bool {
    let has_address = || bytes.windows(3).any(|nibbles| nibbles == ADDRESS_PROLOGUE);
    TRACKS.contains(&(bytes.len() / TRACK_LEN))
        && (named || (bytes.len().is_multiple_of(TRACK_LEN) && has_address()))
        && Volume::open(Blocks::from_bytes(bytes)).is_err()
}

/// The runs of sync nibbles that lead up to a field. Within a field $FF is only data.
fn gaps(nibbles: &[u8]) -> Vec<Range<usize>> {
    let fields = (0..nibbles.len()).filter(|&at| nibbles[at] == ADDRESS_PROLOGUE[0]);
    let run = |end: usize| {
        nibbles[..end]
            .iter()
            .rev()
            .take_while(|&&n| n == SYNC)
            .count()
    };
    fields
        .map(|end| end - run(end)..end)
        .filter(|gap| !gap.is_empty())
        .collect()
}

fn record(nibbles: &[u8]) -> Option<Track> {
    let mut recorder = Recorder::default();
    let mut done = 0;
    for gap in gaps(nibbles) {
        let syncs = gap.len().min(LONGEST_SYNC);
        recorder.nibbles(&nibbles[done..gap.end - syncs]);
        recorder.sync(syncs);
        done = gap.end;
    }
    recorder.nibbles(&nibbles[done..]);
    recorder.finish()
}

/// Undoes the slip that the end of a write causes in the gap after it. Kept as ordinary nibbles,
/// it would eat a little more of the gap with every save.
fn repair_gaps(nibbles: &mut [u8]) {
    for field in 0..nibbles.len() {
        if nibbles[field..].starts_with(&ADDRESS_PROLOGUE[..2]) {
            let before = nibbles[..field].iter_mut().rev();
            before
                .take_while(|nibble| **nibble == SYNC || SLIPPED_SYNC.contains(nibble))
                .for_each(|nibble| *nibble = SYNC);
        }
    }
}

/// One turn of `track` with its gaps stretched or squeezed to the fixed length, if they can be.
fn fit(track: &Track) -> Option<Vec<u8>> {
    // By the second turn the controller is in step. Starting at a gap cuts no field in two.
    let (mut nibbles, ends) = gcr::play(track, 3);
    repair_gaps(&mut nibbles);
    let turn = track.bit_count();
    let second_turn =
        ends.partition_point(|&end| end <= turn)..ends.partition_point(|&end| end <= 2 * turn);
    let gaps_in_turn = gaps(&nibbles)
        .into_iter()
        .filter(|gap| second_turn.contains(&gap.start));
    let start = gaps_in_turn
        .max_by_key(Range::len)
        .map_or(second_turn.start, |gap| gap.start);
    let mut nibbles: Vec<u8> = nibbles[start..]
        .iter()
        .take(second_turn.len())
        .copied()
        .collect();
    if nibbles.is_empty() {
        return Some(vec![0; TRACK_LEN]);
    }
    while nibbles.len() > TRACK_LEN {
        let longest = gaps(&nibbles).into_iter().max_by_key(Range::len);
        nibbles.remove(longest.filter(|gap| gap.len() > SHORTEST_GAP)?.start);
    }
    Some([vec![SYNC; TRACK_LEN - nibbles.len()], nibbles].concat())
}

#[derive(Debug, Clone)]
pub struct Nib {
    bytes: Vec<u8>,
}

impl Nib {
    pub fn new(floppy: &Floppy) -> Self {
        let mut nib = Self {
            bytes: vec![0; TRACKS.start() * TRACK_LEN],
        };
        for number in 0..*TRACKS.start() {
            nib.set_track(number, floppy);
        }
        nib
    }

    pub fn parse(file: &mut dyn Read) -> Result<Self, Error> {
        let bytes = read_up_to(file, (TRACKS.end() * TRACK_LEN) as u64)?;
        if bytes.len() < TRACKS.start() * TRACK_LEN {
            return Err(Error::Damaged("NIB", "it has fewer than 35 tracks"));
        }
        Ok(Self { bytes })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn floppy(&self) -> Floppy {
        Floppy::from_tracks(
            self.bytes
                .chunks_exact(TRACK_LEN)
                .filter_map(record)
                .collect(),
        )
    }

    /// Takes track `number` from `floppy`, and says whether it fitted.
    pub fn set_track(&mut self, number: usize, floppy: &Floppy) -> bool {
        let place = self.bytes.chunks_exact_mut(TRACK_LEN).nth(number);
        let both = place.zip(floppy.track(4 * number).and_then(fit));
        both.map(|(place, nibbles)| place.copy_from_slice(&nibbles))
            .is_some()
    }
}
