//! Lines and sprites beside upstream's, in emulated cycles on the enhanced IIe.

use crate::support::{Scratch, grouped, source};

/// How often `drawing.pla` draws for each letter.
const TIMES: u64 = 200;

/// Each of its letters, what that draws, and the cycles that one takes on upstream 2.21.
const UPSTREAM: [(&str, &str, u64); 7] = [
    ("L", "line, by dots", 68_506),
    ("S", "steep line, by spans", 59_470),
    ("H", "wide line, by spans", 57_442),
    ("T", "short line, by spans", 6_507),
    ("D", "sprite, drawn and erased", 15_671),
    ("X", "sprite, by XOR", 6_862),
    ("A", "sprite, by the list", 32_125),
];

pub fn report() {
    let scratch = Scratch::new();
    let source = source("drawing");
    let program = source.to_str().unwrap();
    println!("\n{:26}    cycles  upstream  ratio", "Graphics");
    for (letter, drawing, upstream) in UPSTREAM {
        let (_, stats) = scratch.emulate(&[program, "--plasma", "2", "--type", letter]);
        let cycles = stats.last_line() / TIMES;
        let ratio = cycles as f64 / upstream as f64;
        let [ours, theirs] = [cycles, upstream].map(grouped);
        println!("{drawing:26}{ours:>10}{theirs:>10}{ratio:7.2}");
    }
}
