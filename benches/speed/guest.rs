//! Emulated cycles on the 128K enhanced IIe. They repeat exactly.

use std::fs;

use crate::support::{self, PROGRAMS, Scratch, geometric_mean, grouped, output};

/// Upstream PLASMA's figures for a program, net of `empty`.
struct Upstream {
    /// Version 1.2.
    cycles: u64,
    bytes: u64,
    /// Version 2.1 at the better of its JIT's default and eager settings.
    jit_cycles: u64,
}

/// In the order of [`PROGRAMS`].
const UPSTREAM: [Upstream; 6] = [
    Upstream {
        cycles: 22_464_987,
        bytes: 305,
        jit_cycles: 6_900_019,
    },
    Upstream {
        cycles: 16_766_317,
        bytes: 148,
        jit_cycles: 9_354_029,
    },
    Upstream {
        cycles: 25_580_028,
        bytes: 682,
        jit_cycles: 11_360_165,
    },
    Upstream {
        cycles: 15_656_701,
        bytes: 375,
        jit_cycles: 13_327_050,
    },
    Upstream {
        cycles: 25_309_795,
        bytes: 1064,
        jit_cycles: 9_595_555,
    },
    Upstream {
        cycles: 23_092_564,
        bytes: 909,
        jit_cycles: 18_871_552,
    },
];

/// Upstream 2.1 with its JIT off: cycles in the same order, and what `heapavail` gives.
const UPSTREAM_V2: [u64; 6] = [
    18_621_774, 15_727_258, 23_921_637, 14_343_538, 20_564_667, 18_871_007,
];
const UPSTREAM_V2_FREE: u64 = 36_438;

pub fn report() {
    let scratch = Scratch::new();
    programs(&scratch, "Bytecode", &[]);
    programs(&scratch, "Native code", &["--native"]);
    programs_v2(&scratch);
    commands(&scratch);
}

/// A program's cycles, and its module's bytes.
fn measure(scratch: &Scratch, program: &str, options: &[&str]) -> (u64, u64) {
    let module = scratch.build(program, options);
    let (printed, stats) = scratch.emulate(&[&module]);
    assert_eq!(printed, support::expected_output(program), "{program}");
    (
        stats.last_line(),
        fs::metadata(scratch.path(&module)).unwrap().len(),
    )
}

fn programs_v2(scratch: &Scratch) {
    let cycles = |program| measure(scratch, program, &["--plasma", "2"]).0;
    let empty = cycles("empty");
    println!("\n2.x bytecode      cycles  2.1, JIT off  ratio");
    let mut ratios = Vec::new();
    for (program, upstream) in PROGRAMS.into_iter().zip(UPSTREAM_V2) {
        let ours = cycles(program) - empty;
        let ratio = ours as f64 / upstream as f64;
        println!(
            "{program:12}{:>12}{:>14}{ratio:7.3}",
            grouped(ours),
            grouped(upstream)
        );
        ratios.push(ratio);
    }
    println!("{:38}{:7.3}", "geometric mean", geometric_mean(&ratios));
    let source = "// plasma 2\ninclude \"inc/cmdsys.plh\"\nputh(heapavail)\ndone\n";
    fs::write(scratch.path("free.pla"), source).unwrap();
    let free = u64::from_str_radix(scratch.emulate(&["free.pla"]).0.trim(), 16).unwrap();
    println!(
        "{:12}{:>12}{:>14}",
        "bytes free",
        grouped(free),
        grouped(UPSTREAM_V2_FREE)
    );
}

fn programs(scratch: &Scratch, title: &str, options: &[&str]) {
    let measure = |program| measure(scratch, program, options);
    let (empty, _) = measure("empty");
    println!("\n{title:12}      cycles  upstream 1.2  ratio     2.1's JIT  bytes  upstream");
    let mut ratios = Vec::new();
    for (program, upstream) in PROGRAMS.into_iter().zip(UPSTREAM) {
        let (whole, bytes) = measure(program);
        let ratio = (whole - empty) as f64 / upstream.cycles as f64;
        let [ours, theirs, jit] =
            [whole - empty, upstream.cycles, upstream.jit_cycles].map(grouped);
        println!(
            "{program:12}{ours:>12}{theirs:>14}{ratio:7.3}{jit:>14}{bytes:7}{:10}",
            upstream.bytes
        );
        ratios.push(ratio);
    }
    let mean = geometric_mean(&ratios);
    println!(
        "{:38}{mean:7.3}  ({:.2} times as fast)",
        "geometric mean",
        1.0 / mean
    );
}

fn commands(scratch: &Scratch) {
    output(&mut scratch.plasmabox(&["disk", "system", "floppy.po", "--size", "140k"]));
    scratch.emulate(&["--work", "work.po"]);
    output(
        scratch
            .plasmabox(&["disk", "put", "work.po"])
            .arg(support::source("interp")),
    );
    let compile = |name: &str, prints: &str| {
        let (_, stats) =
            scratch.emulate(&["--work", "work.po", "--type", &format!("+PLASM {name}.PLA")]);
        let (printed, _) = scratch.emulate(&["--work", "work.po", "--type", &format!("+{name}")]);
        assert!(printed.contains(prints), "{printed}");
        stats.last_line()
    };
    println!(
        "\n{:28}      cycles  upstream 1.2",
        "Start-up and compiling"
    );
    for (job, ours, upstream) in [
        (
            "boot from the block device",
            scratch.emulate(&[]).1.boot_cycles,
            912_143,
        ),
        (
            "boot from a floppy",
            scratch.emulate(&["floppy.po"]).1.boot_cycles,
            10_015_236,
        ),
        (
            "+PLASM HELLO.PLA",
            compile("HELLO", "Hello, world."),
            11_645_484,
        ),
        (
            "+PLASM INTERP.PLA",
            compile("INTERP", &support::expected_output("interp")),
            41_293_774,
        ),
    ] {
        println!("{job:28}{:>12}{:>14}", grouped(ours), grouped(upstream));
    }
}
