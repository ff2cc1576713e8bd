//! Chips and cards.
//!
//! None is ticked. Each is told the time, in cycles of the 1.02 MHz clock, when it is touched.

pub mod ata;
pub mod ay8913;
pub mod block_card;
pub mod clock;
pub mod clock_card;
pub mod disk2;
pub mod drive_state;
pub mod game_port;
pub mod mixer;
pub mod mm58167;
pub mod mockingboard;
pub mod mouse;
pub mod pia;
pub mod ram;
pub mod speaker;
pub mod stored;
mod stored_disk;
pub mod terminal;
pub mod via;

/// Cycles a second: 14.31818 MHz, with 65 cycles to every 912 of its ticks.
pub const CLOCK_HZ: u32 = 1_020_484;

/// The cycle of an event that is not going to happen.
pub const NEVER: u64 = u64::MAX;
