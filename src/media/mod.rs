//! Disk images, GCR, file systems and archives as the host sees them.

pub mod apple_single;
mod blocks;
pub mod dos33;
mod file_system;
mod floppy;
mod gcr;
mod gcr35;
mod image;
pub mod listing;
pub mod nufx;
pub mod pascal;
pub mod prodos;

pub use blocks::{BLOCK_SIZE, Block, BlockSource, Blocks, MAX_BLOCKS};
pub use file_system::FileSystem;
pub use floppy::{Floppy, QUARTER_TRACKS, TRACK_BITS, Track};
pub use gcr::FLOPPY_BLOCKS;
pub use image::{Error, FileKind, Image, Protected};

/// What goes in a drive.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Medium {
    Blocks(Blocks),
    Floppy(Floppy),
}

impl Medium {
    /// Goes up with every write.
    pub fn changes(&self) -> u64 {
        match self {
            Self::Blocks(blocks) => blocks.changes(),
            Self::Floppy(floppy) => floppy.changes(),
        }
    }
}

/// Settings for a property test that tries the same `cases` every time.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Default::default()
    }
}
