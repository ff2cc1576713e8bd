//! The emulator.

fn main() {}
