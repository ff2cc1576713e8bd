//! The cross tools' speed on this host.

use std::fs;

use crate::support::{self, PROGRAMS, Scratch, best_of, output};

const RUNS: usize = 20;
const PASSES: usize = 200;
const MILLI: f64 = 1e3;
/// Milliseconds a run for upstream 1.2's C VM, in the order of [`PROGRAMS`], on another host.
const UPSTREAM_MS: [f64; 6] = [0.85, 0.61, 1.14, 0.35, 0.97, 0.98];

/// Fifteen lines of ordinary code; `@` stands for a number.
const FUNCTION: &str = "// Adds up part of a list.
def work@(list, count)
    word i, sum
    sum = 0
    for i = 0 to count - 1
        if list=>[i] > @ and i & 1
            sum = sum + list=>[i] * 3
        else
            sum--
        fin
    next
    total = total + sum
    return sum
end

";

pub fn report() {
    let scratch = Scratch::new();
    println!("\n{:28}      ms  upstream", "Cross tools");
    let build = |functions: usize, options: &[&str]| {
        let function = |number: usize| {
            FUNCTION
                .replace('@', &number.to_string())
                .replace("def ", "export def ")
        };
        let functions: String = (0..functions).map(function).collect();
        fs::write(
            scratch.path("large.pla"),
            format!("word total\n{functions}done\n"),
        )
        .unwrap();
        best_of(RUNS, || {
            output(scratch.plasmabox(&["build", "large.pla"]).args(options))
        }) * MILLI
    };
    println!(
        "{:28}{:8.2}{:10.2}",
        "build, 3,000 lines",
        build(200, &[]),
        32.0
    );
    for (job, functions) in [
        ("build --native, 300 lines", 20),
        ("build --native, 3,000 lines", 200),
    ] {
        println!("{job:28}{:8.2}", build(functions, &["--native"]));
    }

    let edit = crate::editing::seconds_for_an_edit(&scratch.path("large.pla"));
    println!("{:28}{:8.2}", "lsp, an edit to those", edit * MILLI);

    for (program, upstream) in PROGRAMS.into_iter().zip(UPSTREAM_MS) {
        let repeated =
            format!("\nfor pass = 1 to {PASSES}; mark = heapmark; main; heaprelease(mark); next\n");
        let source = fs::read_to_string(support::source(program))
            .unwrap()
            .replace("\nmain\n", &repeated)
            .replacen("\ndef ", "\nword pass, mark\ndef ", 1);
        fs::write(scratch.path("loop.pla"), source).unwrap();
        let run = || {
            let printed = output(
                scratch
                    .command(env!("CARGO_BIN_EXE_plvm"))
                    .args(["-q", "loop.pla"]),
            );
            assert_eq!(printed, support::expected_output(program).repeat(PASSES));
        };
        println!(
            "{:28}{:8.2}{upstream:10.2}",
            format!("plvm, {program}"),
            best_of(RUNS, run) * MILLI / PASSES as f64
        );
    }
}
