//! A WOZ 2.1 flux track: the time from each flux change to the next, in eighths of a microsecond.

use crate::media::Track;

/// This much, and the time runs on into the next byte.
const CONTINUED: u8 = 255;
/// Many turns of any disk.
const MOST_CELLS: usize = 1 << 19;

/// The bits that a drive with cells `bit_time` long would read. It starts afresh at each change.
pub fn to_track(timings: &[u8], bit_time: u8) -> Option<Track> {
    let cell = usize::from(bit_time);
    let (mut bytes, mut cells, mut time) = (Vec::new(), 0, 0);
    for &part in timings {
        time += usize::from(part);
        // A change within half a cell of the last is the same one to the drive.
        if part != CONTINUED && time >= cell / 2 {
            cells += (std::mem::take(&mut time) + cell / 2) / cell;
            if cells > MOST_CELLS {
                return None;
            }
            bytes.resize(cells.div_ceil(8), 0);
            bytes[(cells - 1) / 8] |= 0x80 >> ((cells - 1) % 8);
        }
    }
    Track::new(&bytes, cells)
}
