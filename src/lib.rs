//! An Apple 1, II, IIe and /// emulator with the PLASMA language preinstalled.
//!
//! The library does what an embedder needs: [`compile`] a source, build an [`Emulator`], type at
//! it, run it, and take its text, picture, sound, disks and snapshots. All but the calls that name
//! a path also work in WebAssembly.
//!
//! ```
//! use plasmabox::{Emulator, Model, Status, compile};
//!
//! let source = "include \"inc/cmdsys.plh\"\nputi(6 * 7); putln\ndone";
//! let module = compile("answer.pla", source)?;
//!
//! let mut apple = Emulator::builder(Model::Apple2eEnhanced).module("ANSWER", &module).build()?;
//! apple.type_line("+ANSWER");
//! assert_eq!(apple.run(10_000_000), Status::Waiting);
//! assert!(apple.screen().lines().any(|row| row == "42"));
//! # Ok::<(), plasmabox::Error>(())
//! ```

// `testing` exports internals, which are not held to the standard of the public API.
#![cfg_attr(feature = "testing", allow(missing_docs))]
#![cfg_attr(
    not(test),
    deny(
        clippy::disallowed_macros,
        clippy::disallowed_methods,
        clippy::disallowed_types
    )
)]
// Much of the core is reached only from the front ends.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

mod api;
mod asm;
mod audio;
mod basic;
mod bytecode;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;
mod compiler;
mod console;
mod cpu;
mod debugger;
mod device;
#[cfg(not(target_family = "wasm"))]
mod frontend;
#[cfg(not(target_family = "wasm"))]
mod host;
mod ide;
mod machine;
mod media;
#[cfg(all(target_family = "wasm", feature = "playground"))]
mod playground;
mod plvm;
mod session;
mod snapshot;
mod source;
mod system;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod trace;
mod video;

pub use api::{
    Builder, Card, Dialect, Disk, Emulator, Error, Model, Module, Status, compile, compile_as,
};
