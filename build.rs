//! Rebuilds the crate when a guest source is added or changed: they are embedded in it.

use std::env;

/// What Linux and macOS give the main thread. The compiler recurses, and Windows gives only 1 MB.
const STACK_BYTES: u32 = 8 << 20;

fn main() {
    for embedded in ["sysfiles", "roms", "disks", "assets/font.txt"] {
        println!("cargo::rerun-if-changed={embedded}");
    }
    let target = env::var("TARGET").unwrap_or_default();
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}");
    } else if target.contains("windows") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}");
    }
}
