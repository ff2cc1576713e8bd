//! The 16-sector track format: 6-and-2 group-coded recording.
//!
//! Each sector is an address field (volume, track, sector) and a data field of 343 nibbles, with
//! gaps of ten-bit sync nibbles between them.

use super::{BLOCK_SIZE, Blocks, Floppy, Track};

pub const SECTOR_SIZE: usize = 256;
pub const SECTORS_PER_TRACK: usize = 16;
pub const BLOCKS_PER_TRACK: u32 = 8;
/// Blocks on a 35-track disk.
pub const FLOPPY_BLOCKS: u32 = 280;
/// The volume number that ProDOS and SOS format with.
pub const DEFAULT_VOLUME: u8 = 254;

/// The physical sector that holds each half block of a track.
const PRODOS_SECTORS: [usize; SECTORS_PER_TRACK] =
    [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];

pub(super) const SYNC: u8 = 0xFF;
pub(super) const ADDRESS_PROLOGUE: [u8; 3] = [0xD5, 0xAA, 0x96];
pub(super) const DATA_PROLOGUE: [u8; 3] = [0xD5, 0xAA, 0xAD];
const EPILOGUE: [u8; 3] = [0xDE, 0xAA, 0xEB];

// Gaps in sync nibbles, which make a track just short of 51,200 bits: one turn at 300 rpm.
const TRACK_GAP: usize = 57;
const FIELD_GAP: usize = 6;
const SECTOR_GAP: usize = 20;
/// How many nibbles after its address field a data field may start.
pub(super) const DATA_SEARCH: usize = 48;

/// Nibbles that carry the low two bits of three bytes each.
const LOW_BITS: usize = 86;
const DATA_NIBBLES: usize = LOW_BITS + SECTOR_SIZE + 1;

type Sector = [u8; SECTOR_SIZE];

/// The 64 data nibbles: high bit set, two adjacent ones below it, at most one pair of zeros.
pub(super) const NIBBLES: [u8; 64] = {
    let (mut table, mut count, mut low) = ([0; 64], 0, 0u8);
    while low < 0x80 {
        let zeros = !low & 0x7F;
        if low & low >> 1 != 0 && (zeros & zeros >> 1).count_ones() <= 1 {
            table[count] = 0x80 | low;
            count += 1;
        }
        low += 1;
    }
    assert!(count == 64);
    table
};

fn swap_low_bits(byte: u8) -> u8 {
    (byte & 1) << 1 | byte >> 1 & 1
}

fn encode_data(sector: &[u8]) -> Vec<u8> {
    // The last value stays zero, which makes its nibble the checksum.
    let mut values = [0; DATA_NIBBLES];
    for (at, &byte) in sector.iter().enumerate() {
        values[at % LOW_BITS] |= swap_low_bits(byte) << (at / LOW_BITS * 2);
        values[LOW_BITS + at] = byte >> 2;
    }
    let mut previous = 0;
    let nibble = |value| NIBBLES[usize::from(value ^ std::mem::replace(&mut previous, value))];
    values.into_iter().map(nibble).collect()
}

fn decode_data(nibbles: &[u8]) -> Option<Sector> {
    let mut values = [0; DATA_NIBBLES];
    let mut previous = 0;
    for (value, nibble) in values.iter_mut().zip(nibbles.get(..DATA_NIBBLES)?) {
        previous ^= NIBBLES.binary_search(nibble).ok()? as u8;
        *value = previous;
    }
    let byte = |at| {
        values[LOW_BITS + at] << 2 | swap_low_bits(values[at % LOW_BITS] >> (at / LOW_BITS * 2))
    };
    (previous == 0).then(|| std::array::from_fn(byte))
}

/// Builds a track from nibbles.
#[derive(Default)]
pub(super) struct Recorder {
    bytes: Vec<u8>,
    bit_count: usize,
}

impl Recorder {
    pub fn nibbles(&mut self, nibbles: &[u8]) {
        for &nibble in nibbles {
            let (at, shift) = (self.bit_count / 8, self.bit_count % 8);
            let [high, low] = (u16::from(nibble) << (8 - shift)).to_be_bytes();
            self.bytes.resize(at + 2, 0);
            self.bytes[at] |= high;
            self.bytes[at + 1] = low;
            self.bit_count += 8;
        }
    }

    /// The two zeros after each sync nibble let the controller fall into step.
    pub fn sync(&mut self, count: usize) {
        for _ in 0..count {
            self.nibbles(&[SYNC]);
            self.bit_count += 2;
        }
    }

    pub fn finish(mut self) -> Option<Track> {
        self.bytes.push(0);
        Track::new(&self.bytes, self.bit_count)
    }
}

/// The nibbles that a controller reads in `turns` of a track, and the bit at which each ends.
pub(super) fn play(track: &Track, turns: usize) -> (Vec<u8>, Vec<usize>) {
    let (mut nibbles, mut ends, mut latch) = (Vec::new(), Vec::new(), 0u8);
    for at in 0..turns * track.bit_count() {
        latch = latch << 1 | u8::from(track.bit(at));
        if latch & 0x80 != 0 {
            nibbles.push(std::mem::take(&mut latch));
            ends.push(at + 1);
        }
    }
    (nibbles, ends)
}

/// A sector that was read without error.
#[derive(Clone, Copy)]
struct Field {
    data: Sector,
    /// The bit just after the data prologue.
    start: usize,
}

/// The readable sectors of track `number`, by physical sector.
fn read_track(floppy: &Floppy, number: usize) -> [Option<Field>; SECTORS_PER_TRACK] {
    let mut fields = [None; SECTORS_PER_TRACK];
    let Some(track) = floppy.track(4 * number) else {
        return fields;
    };
    let (nibbles, ends) = play(track, 2);
    for (at, address) in nibbles.windows(11).enumerate() {
        if address[..3] != ADDRESS_PROLOGUE {
            continue;
        }
        let [volume, track, sector, checksum] =
            [3, 5, 7, 9].map(|n| (address[n] << 1 | 1) & address[n + 1]);
        if volume ^ track ^ sector != checksum || usize::from(track) != number {
            continue;
        }
        let Some(field @ None) = fields.get_mut(usize::from(sector)) else {
            continue;
        };
        let after = at + address.len();
        let mut gap = nibbles[after..]
            .windows(3)
            .take(DATA_SEARCH)
            .take_while(|&n| n != ADDRESS_PROLOGUE);
        *field = gap.position(|n| n == DATA_PROLOGUE).and_then(|gap| {
            let first = after + gap + DATA_PROLOGUE.len();
            let data = decode_data(&nibbles[first..])?;
            Some(Field {
                data,
                start: ends[first - 1],
            })
        });
    }
    fields
}

/// For each half block of track `number`: its block, its bytes in that, and its physical sector.
fn halves(number: usize) -> impl Iterator<Item = (u32, std::ops::Range<usize>, usize)> {
    PRODOS_SECTORS
        .into_iter()
        .enumerate()
        .map(move |(half, sector)| {
            let start = half % 2 * SECTOR_SIZE;
            let block = number as u32 * BLOCKS_PER_TRACK + half as u32 / 2;
            (block, start..start + SECTOR_SIZE, sector)
        })
}

fn format_track(blocks: &Blocks, number: usize, volume: u8) -> Option<Track> {
    let mut halves: Vec<_> = halves(number).collect();
    halves.sort_by_key(|&(.., sector)| sector);
    let mut recorder = Recorder::default();
    recorder.sync(TRACK_GAP);
    for (block, range, sector) in halves {
        let (track, sector) = (number as u8, sector as u8);
        recorder.nibbles(&ADDRESS_PROLOGUE);
        for value in [volume, track, sector, volume ^ track ^ sector] {
            recorder.nibbles(&[value >> 1 | 0xAA, value | 0xAA]);
        }
        recorder.nibbles(&EPILOGUE);
        recorder.sync(FIELD_GAP);
        recorder.nibbles(&DATA_PROLOGUE);
        recorder.nibbles(&encode_data(
            &blocks.read(block).unwrap_or(&[0; BLOCK_SIZE])[range],
        ));
        recorder.nibbles(&EPILOGUE);
        recorder.sync(SECTOR_GAP);
    }
    recorder.finish()
}

impl Floppy {
    /// Whether some sector that could be read `before` no longer can.
    pub fn has_lost_sectors(&self, before: &Self) -> bool {
        let tracks = super::QUARTER_TRACKS / 4;
        let mut scratch = Blocks::new(tracks as u32 * BLOCKS_PER_TRACK);
        let mut changed = (0..tracks).filter(|track| !self.same_at(before, 4 * track));
        changed.any(|track| {
            let were_missed = before.read_track_into(track, &mut scratch);
            let missed = self.read_track_into(track, &mut scratch);
            missed.iter().any(|block| !were_missed.contains(block))
        })
    }

    /// A freshly formatted disk that holds `blocks`.
    pub fn from_blocks(blocks: &Blocks) -> Self {
        Self::formatted(blocks, DEFAULT_VOLUME)
    }

    /// The same, with `volume` in its address fields.
    pub(super) fn formatted(blocks: &Blocks, volume: u8) -> Self {
        let tracks = blocks.count().div_ceil(BLOCKS_PER_TRACK).clamp(35, 40) as usize;
        Self::from_tracks(
            (0..tracks)
                .filter_map(|number| format_track(blocks, number, volume))
                .collect(),
        )
    }

    /// Copies the readable sectors of track `number` into `blocks`, and gives the blocks of which
    /// some part could not be read or has no place there.
    pub fn read_track_into(&self, number: usize, blocks: &mut Blocks) -> Vec<u32> {
        let fields = read_track(self, number);
        let mut missed = Vec::new();
        for (block, range, sector) in halves(number) {
            let copied = fields[sector].and_then(|field| {
                let mut bytes = *blocks.read(block).ok()?;
                bytes[range].copy_from_slice(&field.data);
                blocks.write(block, &bytes).ok()
            });
            missed.extend(copied.is_none().then_some(block));
        }
        missed.dedup();
        missed
    }

    /// Rewrites the data fields of track `number` that differ from `blocks`, as a drive would.
    /// Sectors that cannot be read are left alone.
    pub fn write_track_from(&mut self, number: usize, blocks: &Blocks) {
        let fields = read_track(self, number);
        for (block, range, sector) in halves(number) {
            if let (Some(field), Ok(bytes)) = (fields[sector], blocks.read(block))
                && field.data != bytes[range.clone()]
                && let Some(track) = self.track_mut(4 * number)
            {
                let nibbles = encode_data(&bytes[range]).into_iter().chain(EPILOGUE);
                track.set_bytes(field.start, nibbles);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_track_is_one_turn_long_and_uses_the_standard_nibbles() {
        assert_eq!((NIBBLES[0], NIBBLES[1], NIBBLES[63]), (0x96, 0x97, 0xFF));
        let floppy = Floppy::from_blocks(&Blocks::new(FLOPPY_BLOCKS));
        let track = floppy.track(4 * 17).unwrap();
        assert_eq!(track.bit_count(), 51_194);
        let address = [
            0xD5, 0xAA, 0x96, 0xFF, 0xFE, 0xAA, 0xBB, 0xAA, 0xAA, 0xFF, 0xEF,
        ];
        assert_eq!(play(track, 1).0[TRACK_GAP..][..11], address);
        assert!(floppy.track(4 * 17 + 2).is_none() && floppy.track(4 * 35).is_none());
    }

    proptest! {
        #![proptest_config(crate::media::seeded(16))]

        #[test]
        fn sectors_survive_wherever_the_track_starts(
            bytes in prop::collection::vec(any::<u8>(), 4096),
            turn in 0..51_194usize,
        ) {
            let original = format_track(&Blocks::new(8), 0, DEFAULT_VOLUME).unwrap();
            let mut turned = original.clone();
            (0..original.bit_count()).for_each(|at| turned.set_bit(at + turn, original.bit(at)));
            let mut floppy = Floppy::from_tracks(vec![turned]);
            floppy.write_track_from(0, &Blocks::from_bytes(&bytes));
            let mut read = Blocks::new(8);
            prop_assert!(floppy.read_track_into(0, &mut read).is_empty());
            prop_assert_eq!(read.to_bytes(), bytes);
        }
    }
}
