//! Rebuilds the crate when a guest source is added or changed: they are embedded in it.

fn main() {
    for embedded in ["sysfiles", "roms", "disks", "assets/font.txt"] {
        println!("cargo::rerun-if-changed={embedded}");
    }
}
