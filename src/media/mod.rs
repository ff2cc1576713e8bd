//! Disk-image containers, GCR and ProDOS volumes as the host sees them.

mod blocks;
mod floppy;

pub use blocks::{BLOCK_SIZE, Block, Blocks, MAX_BLOCKS, OutOfRange};
pub use floppy::{Floppy, QUARTER_TRACKS, TRACK_BITS, Track};
