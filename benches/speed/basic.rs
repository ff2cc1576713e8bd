//! Our BASIC's pace beside Applesoft's, in emulated cycles on the enhanced IIe.

use std::fs;
use std::path::Path;

use crate::support::{Scratch, grouped};

/// Each program in `benches/basic`, with the cycles that `RUN` takes on Apple's ROM and the last
/// line that it prints there.
const APPLESOFT: [(&str, u64, &str); 8] = [
    ("delay", 5_003_118, "5001"),
    ("sieve", 25_454_007, "168"),
    ("calls", 10_382_383, "24019"),
    ("maths", 18_730_879, "794"),
    ("strings", 11_141_721, "10200999 REBMUN"),
    ("graphics", 6_551_955, "79"),
    ("printing", 9_067_777, "ITEM 200     28.5714286"),
    ("garbage", 87_052_115, "1"),
];

pub fn report() {
    const JMP_COLD_START: [u8; 4] = [1, 0x4C, 0x00, 0xE0];
    let scratch = Scratch::new();
    let mut disk = JMP_COLD_START.to_vec();
    disk.resize(800 * 1024, 0);
    fs::write(scratch.path("basic.po"), disk).unwrap();

    println!("\n{:12}      cycles     Applesoft  ratio", "BASIC");
    for (program, genuine, last_line) in APPLESOFT {
        let source = format!("benches/basic/{program}.bas");
        let listing = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(source));
        let listing = listing.unwrap();
        let typed = listing.lines().chain(["RUN"]);
        let mut arguments = vec!["basic.po"];
        arguments.extend(typed.flat_map(|line| ["--type", line]));
        let (printed, stats) = scratch.emulate(&arguments);
        assert!(printed.contains(&format!("\n{last_line}\n")), "{printed}");
        let ratio = stats.last_line() as f64 / genuine as f64;
        let [ours, theirs] = [stats.last_line(), genuine].map(grouped);
        println!("{program:12}{ours:>12}{theirs:>14}{ratio:7.3}");
    }
}
