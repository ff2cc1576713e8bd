//! Native code against oscar64, on the programs of `benches/versus-c`.

use std::fs;
use std::path::Path;

use plasmabox::testing::compiler::{Native, Options, compile};
use plasmabox::testing::source::builtin::guest_files;

use crate::support::{Scratch, geometric_mean, grouped};

/// The cycles and code bytes of each C program, less those of `empty`. They were recorded from
/// oscar64 at commit 9408778, with `-O2 -ep`.
const RECORDED: [(&str, u64, u64); 12] = [
    ("crc", 2_206_573, 413),
    ("life", 1_722_147, 347),
    ("blit", 1_391_773, 378),
    ("particles", 1_925_482, 500),
    ("tree", 3_753_030, 653),
    ("quick", 1_457_686, 756),
    ("matrix", 2_259_228, 889),
    ("queens", 1_162_201, 274),
    ("lines", 2_243_115, 852),
    ("words", 1_205_566, 411),
    ("maze", 2_251_980, 540),
    ("bignum", 5_453_140, 834),
];

/// The cycles of loading and running a program, and the bytes that follow its globals.
fn measure(scratch: &Scratch, program: &str) -> (u64, u64) {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/versus-c/{program}.pla"));
    let options = Options {
        native: Native::All,
        ..Options::default()
    };
    let compiled = compile(program, &fs::read(&path).unwrap(), &guest_files(), &options).unwrap();
    fs::write(scratch.path("MAIN#FE1000"), &compiled.bytes).unwrap();
    let (printed, stats) = scratch.emulate(&["MAIN#FE1000"]);
    assert_eq!(
        printed,
        fs::read_to_string(path.with_extension("out")).unwrap(),
        "{program}"
    );
    (
        stats.last_line(),
        (compiled.module.end() - compiled.debug.functions[0].code.start).into(),
    )
}

pub fn report() {
    let scratch = Scratch::new();
    let empty = measure(&scratch, "empty");
    println!("\nNative code, measured now, and oscar64 -O2, as recorded");
    println!(
        "{:12}{:>12}{:>12}{:>7}{:>7}{:>9}{:>7}",
        "", "cycles", "oscar64", "ratio", "bytes", "oscar64", "ratio"
    );
    let (mut speeds, mut sizes) = (Vec::new(), Vec::new());
    for (program, their_cycles, their_bytes) in RECORDED {
        let whole = measure(&scratch, program);
        let (cycles, bytes) = (whole.0 - empty.0, whole.1 - empty.1);
        let (speed, size) = (
            cycles as f64 / their_cycles as f64,
            bytes as f64 / their_bytes as f64,
        );
        let [ours, theirs] = [cycles, their_cycles].map(grouped);
        println!("{program:12}{ours:>12}{theirs:>12}{speed:7.2}{bytes:7}{their_bytes:9}{size:7.2}");
        speeds.push(speed);
        sizes.push(size);
    }
    println!(
        "{:36}{:7.2}{:23.2}",
        "geometric mean",
        geometric_mean(&speeds),
        geometric_mean(&sizes)
    );
}
