//! Where the beam is, and how display memory is interleaved. The II and the /// share both.
//!
//! Cycle 0 starts the horizontal blanking of the top visible line.

use super::{CELLS, HEIGHT};

/// 25 cycles of horizontal blanking, then 40 visible cells.
pub const CYCLES_PER_LINE: u64 = 65;
/// 192 visible lines, then 70 of vertical blanking.
pub const CYCLES_PER_FRAME: u64 = CYCLES_PER_LINE * 262;
/// The cycles at the start of each line that show nothing.
pub const BLANK_CYCLES: usize = CYCLES_PER_LINE as usize - CELLS;

const FRAMES_PER_FLASH: u64 = 16;

/// The line (0-261) and the cycle within it (0-64).
pub fn position(cycle: u64) -> (usize, usize) {
    let within = cycle % CYCLES_PER_FRAME;
    (
        (within / CYCLES_PER_LINE) as usize,
        (within % CYCLES_PER_LINE) as usize,
    )
}

/// Whether the beam is between the last visible line and the first.
pub fn in_vertical_blank(cycle: u64) -> bool {
    position(cycle).0 >= HEIGHT
}

/// The first cycle after this one that starts a vertical blanking.
pub fn next_vertical_blank(cycle: u64) -> u64 {
    let blank_cycles = CYCLES_PER_FRAME - HEIGHT as u64 * CYCLES_PER_LINE;
    (cycle + blank_cycles + 1).next_multiple_of(CYCLES_PER_FRAME) - blank_cycles
}

/// Whether flashing characters are inverse. They blink about twice a second.
pub fn flash(cycle: u64) -> bool {
    cycle / (CYCLES_PER_FRAME * FRAMES_PER_FLASH) % 2 == 1
}

/// Where text row 0-23 starts within its page.
pub fn text_row_offset(row: usize) -> usize {
    row % 8 * 0x80 + row / 8 * CELLS
}

/// Where hi-res line 0-191 starts within its page.
pub fn hires_line_offset(y: usize) -> usize {
    y % 8 * 0x400 + text_row_offset(y / 8)
}
