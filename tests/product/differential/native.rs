//! Native code against plain bytecode, in both dialects and in one process.
//!
//! `PLASMABOX_SEEDS=N` tries N programs of each kind.

use plasmabox::testing::bytecode::Dialect;
use plasmabox::testing::compiler::{Native, Options};

use super::{generate, in_process, kernels};

fn assert_agree(program: fn(u64) -> String, lines: usize, usual_count: u64) {
    let count =
        std::env::var("PLASMABOX_SEEDS").map_or(usual_count, |count| count.parse().unwrap());
    for seed in 0..count {
        let source = program(seed);
        let dialect = Some(if seed % 4 == 3 {
            Dialect::V2
        } else {
            Dialect::V1
        });
        let run = |optimise, native| {
            in_process::run(
                &source,
                &Options {
                    optimise,
                    native,
                    dialect,
                    dump: None,
                },
            )
        };
        let expected = run(false, Native::None);
        assert_eq!(
            expected.as_ref().map(|text| text.lines().count()),
            Ok(lines),
            "seed {seed}:\n{source}"
        );
        let some = Native::AnyOf(["f0", "f2", "f3", "f5"].map(String::from).into());
        let ways = [(true, Native::All), (false, Native::All), (true, some)];
        for (optimise, native) in ways.into_iter().take(if seed % 5 == 0 { 3 } else { 1 }) {
            let way = format!("seed {seed}, {native:?}, optimise: {optimise}");
            assert_eq!(run(optimise, native), expected, "{way}:\n{source}");
        }
    }
}

#[test]
fn expressions_and_control_flow_agree_with_bytecode() {
    assert_agree(generate::program, generate::LINES, 60);
}

#[test]
fn loops_over_arrays_agree_with_bytecode() {
    assert_agree(kernels::program, kernels::LINES, 40);
}
