//! `make bench`: our figures beside upstream PLASMA's and other emulators'.
//!
//! Name sections to run only those: `cargo bench -- guest tools`. docs/reference/performance.md has the method.

mod emulator;
mod guest;
mod support;
mod tools;

const SECTIONS: [(&str, fn()); 3] = [
    ("guest", guest::report),
    ("emulator", emulator::report),
    ("tools", tools::report),
];

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, report) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|section| section == name) {
            report();
        }
    }
}
