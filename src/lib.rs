//! An Apple 1, II, IIe and /// emulator with the PLASMA language preinstalled.

mod asm;
#[doc(hidden)]
pub mod cli;
mod cpu;
mod device;
mod frontend;
mod machine;
mod media;
mod plasma;
mod runner;
mod source;
mod system;
mod video;
