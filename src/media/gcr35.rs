//! The track format of 400K and 800K 3.5-inch disks.
//!
//! Outer tracks hold more sectors. A sector is 12 tag bytes and a block, scrambled by three
//! running sums, which follow it as its checksum. The drive is not emulated: these disks go in a
//! block device, and their [`Floppy`] only keeps the bits, at position 2 x cylinder + side.

use std::ops::Range;

use super::gcr::{ADDRESS_PROLOGUE, DATA_PROLOGUE, DATA_SEARCH, NIBBLES, play};
use super::{BLOCK_SIZE, Blocks, Floppy};

const CYLINDERS: usize = 80;
const TAG_LEN: usize = 12;
const SECTOR_LEN: usize = TAG_LEN + BLOCK_SIZE;
/// Three bytes take four nibbles, and the last two take three. Then comes the checksum.
const DATA_NIBBLES: usize = 699;
const FIELD_NIBBLES: usize = DATA_NIBBLES + 4;

/// Each track's position, and the blocks on it.
fn tracks(sides: usize) -> impl Iterator<Item = (usize, Range<u32>)> {
    let mut next = 0;
    (0..2 * CYLINDERS)
        .filter(move |position| position % 2 < sides)
        .map(move |position| {
            let first = next;
            next += 12 - position as u32 / 32;
            (position, first..next)
        })
}

/// The three sums. Each byte is masked by the sum before its own, and then added to its own.
#[derive(Default)]
struct Sums {
    sums: [u8; 3],
    turn: usize,
    carry: bool,
}

impl Sums {
    fn mask(&mut self) -> u8 {
        if self.turn == 0 {
            self.sums[2] = self.sums[2].rotate_left(1);
            self.carry = self.sums[2] & 1 != 0;
        }
        self.sums[(self.turn + 2) % 3]
    }

    fn add(&mut self, byte: u8) {
        let sum = u16::from(self.sums[self.turn]) + u16::from(byte) + u16::from(self.carry);
        (self.sums[self.turn], self.carry) = (sum as u8, sum > 0xFF);
        self.turn = (self.turn + 1) % 3;
    }
}

fn values(nibbles: &[u8]) -> Option<Vec<u8>> {
    let value = |nibble| NIBBLES.binary_search(nibble).ok().map(|it| it as u8);
    nibbles.iter().map(value).collect()
}

/// In each group, the first value has the top two bits of the bytes that follow.
fn unpack(values: &[u8]) -> impl Iterator<Item = u8> {
    values.chunks(4).flat_map(|group| {
        (1..group.len()).map(|place| group[place] | (group[0] << (2 * place)) & 0xC0)
    })
}

fn pack(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.chunks(3).flat_map(|group| {
        let tops = (1..)
            .zip(group)
            .map(|(place, byte)| (byte & 0xC0) >> (2 * place));
        std::iter::once(tops.sum()).chain(group.iter().map(|byte| byte & 0x3F))
    })
}

fn decode(nibbles: &[u8]) -> Option<Vec<u8>> {
    let values = values(nibbles.get(..FIELD_NIBBLES)?)?;
    let (data, checksum) = values.split_at(DATA_NIBBLES);
    let mut sums = Sums::default();
    let unmask = |masked: u8| {
        let byte = masked ^ sums.mask();
        sums.add(byte);
        byte
    };
    let sector = unpack(data).map(unmask).collect();
    unpack(checksum).eq(sums.sums).then_some(sector)
}

fn encode(sector: &[u8]) -> Vec<u8> {
    let mut sums = Sums::default();
    let mask = |&byte: &u8| {
        let masked = byte ^ sums.mask();
        sums.add(byte);
        masked
    };
    let masked: Vec<u8> = sector.iter().map(mask).collect();
    let values = pack(&masked).chain(pack(&sums.sums));
    values.map(|value| NIBBLES[usize::from(value)]).collect()
}

/// A sector that was read without error.
struct Field {
    number: u32,
    sector: Vec<u8>,
    /// The bit at which its data starts.
    start: usize,
}

fn read_track(floppy: &Floppy, position: usize) -> Vec<Field> {
    let Some(track) = floppy.track(position) else {
        return Vec::new();
    };
    let (nibbles, ends) = play(track, 2);
    let field = |at: usize| {
        let address = nibbles[at..].strip_prefix(&ADDRESS_PROLOGUE)?;
        let [cylinder, number, side, format, checksum] = values(address.get(..5)?)?[..] else {
            return None;
        };
        let found = 2 * usize::from(cylinder | (side & 1) << 6) + usize::from(side >> 5);
        if cylinder ^ number ^ side ^ format != checksum || found != position {
            return None;
        }
        let mut gap = nibbles[at..].windows(3).take(DATA_SEARCH);
        // The sector's number is given again.
        let first = at + gap.position(|it| it == DATA_PROLOGUE)? + DATA_PROLOGUE.len() + 1;
        Some(Field {
            number: number.into(),
            sector: decode(nibbles.get(first..)?)?,
            start: ends[first - 1],
        })
    };
    (0..nibbles.len()).filter_map(field).collect()
}

/// The disk's blocks, and the numbers of those that could not be read.
pub fn read(floppy: &Floppy, sides: usize) -> (Blocks, Vec<u32>) {
    let (mut bytes, mut missed) = (Vec::new(), Vec::new());
    for (position, numbers) in tracks(sides) {
        let fields = read_track(floppy, position);
        for (sector, number) in (0..).zip(numbers) {
            match fields.iter().find(|field| field.number == sector) {
                Some(field) => bytes.extend(&field.sector[TAG_LEN..SECTOR_LEN]),
                None => {
                    bytes.extend([0; BLOCK_SIZE]);
                    missed.push(number);
                }
            }
        }
    }
    (Blocks::from_bytes(&bytes), missed)
}

/// Rewrites the data fields of the blocks that differ between `old` and `new`, keeping their tags.
pub fn write(floppy: &mut Floppy, sides: usize, old: &Blocks, new: &Blocks) {
    let changed: Vec<u32> = new.differences(old).collect();
    for (position, numbers) in tracks(sides) {
        if !changed.iter().any(|number| numbers.contains(number)) {
            continue;
        }
        for field in read_track(floppy, position) {
            let number = numbers.start + field.number;
            if numbers.contains(&number)
                && changed.contains(&number)
                && let (Ok(block), Some(track)) = (new.read(number), floppy.track_mut(position))
            {
                let nibbles = encode(&[&field.sector[..TAG_LEN], block].concat());
                track.set_bytes(field.start, nibbles);
            }
        }
    }
}

/// A freshly formatted, double-sided disk of zeros.
#[cfg(any(test, feature = "testing"))]
pub fn format() -> Floppy {
    const DOUBLE_SIDED_2_TO_1: u8 = 0x22;
    let format_track = |(position, numbers): (usize, Range<u32>)| {
        let (cylinder, side) = (position as u8 / 2, position as u8 % 2);
        let mut recorder = super::gcr::Recorder::default();
        for number in 0..numbers.len() as u8 {
            let address = [
                cylinder & 0x3F,
                number,
                side << 5 | cylinder >> 6,
                DOUBLE_SIDED_2_TO_1,
            ];
            let checksum = address.iter().fold(0, |sum, value| sum ^ value);
            recorder.sync(36);
            recorder.nibbles(&ADDRESS_PROLOGUE);
            for value in address.into_iter().chain([checksum]) {
                recorder.nibbles(&[NIBBLES[usize::from(value)]]);
            }
            recorder.sync(6);
            recorder.nibbles(&DATA_PROLOGUE);
            recorder.nibbles(&[NIBBLES[usize::from(number)]]);
            recorder.nibbles(&encode(&[0; SECTOR_LEN]));
        }
        recorder.finish()
    };
    let map: Vec<_> = (0..2 * CYLINDERS as u8).map(Some).collect();
    Floppy::from_parts(tracks(2).filter_map(format_track).collect(), &map, 16)
}
