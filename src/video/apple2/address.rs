//! The address that the video counters put on the bus, blanking included.
//!
//! The counters are described in chapters 3 and 5 of Jim Sather's *Understanding the Apple IIe*.

use super::{Generation, HIRES_PAGE_SIZE, Layer, Mode, TEXT_PAGE_SIZE};
use crate::video::beam;

/// The address that the video circuit reads during `cycle`.
pub fn scanner_address(generation: Generation, mode: Mode, cycle: u64) -> u16 {
    let (line, step) = beam::position(cycle);
    // Six bits make 65 steps by holding 0 twice; eight make 262 by repeating the last six.
    let horizontal = step.saturating_sub(1);
    let vertical = if line < 256 { line } else { line - 6 };

    // A four-bit adder packs three rows of 40 bytes into each 128.
    let third = vertical >> 6;
    let group = (0b1101 + (horizontal >> 3) + (third << 2 | third)) & 0x0F;
    let offset = (vertical >> 3 & 7) << 7 | group << 3 | horizontal & 7;

    let base = if mode.layer(vertical) == Layer::HiRes {
        mode.page(HIRES_PAGE_SIZE).start | (vertical & 7) << 10
    } else {
        // The II and II+ stray 4K higher during horizontal blanking.
        let strays = generation == Generation::Original && step < beam::BLANK_CYCLES;
        mode.page(TEXT_PAGE_SIZE).start | usize::from(strays) << 12
    };
    (base | offset) as u16
}
