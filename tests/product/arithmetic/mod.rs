//! INT32, SINCOS, SANE, FPSTR and FPU, against arithmetic done on the host.

mod elementary;
mod integers;
mod interfaces;
mod oracle;
mod rounding;
mod sane;

use std::fs;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{self, folder, headless_in, output, repository};

/// Where a program runs.
#[derive(Clone, Copy, Debug)]
struct System {
    /// `None` is `plvm`.
    machine: Option<&'static str>,
    dialect: &'static str,
}

const PLVM: System = System {
    machine: None,
    dialect: "1",
};
const PLVM_2: System = System {
    machine: None,
    dialect: "2",
};

fn every_system() -> impl Iterator<Item = System> {
    let machines = ["apple1", "apple2p", "apple2ee", "apple3"].map(Some);
    (machines.into_iter().chain([None]))
        .flat_map(|machine| ["1", "2"].map(|dialect| System { machine, dialect }))
}

impl System {
    /// What a program prints. The source gets CMDSYS's header and its `done`.
    fn run(self, source: &str) -> String {
        let folder = folder(&[("t.pla", source)]);
        let program = ["--plasma", self.dialect, "t.pla"];
        match self.machine {
            None => output(support::plvm().current_dir(&folder).arg("-q").args(program)),
            Some(machine) => {
                let options = ["--machine", machine, "--max-cycles", "1000000000"];
                output(headless_in(&folder, &options, &[]).args(program))
            }
        }
    }

    /// Runs `body` with `p` at each record in turn. It prints a line for each, which is returned.
    fn for_each(self, heading: &str, records: &[Vec<u8>], body: &str) -> Vec<String> {
        const BYTES_IN_A_RUN: usize = 16_000;
        let size = records[0].len();
        let mut lines = Vec::new();
        for batch in records.chunks(BYTES_IN_A_RUN / size) {
            let data: String = batch
                .iter()
                .map(|record| {
                    let bytes: Vec<_> = record.iter().map(u8::to_string).collect();
                    format!("byte = {}\n", bytes.join(","))
                })
                .collect();
            let count = batch.len();
            let printed = self.run(&format!(
                "{heading}\nword p, n\nbyte[] records\n{data}\
                 def put_bytes(address, size)#0
                     while size; size--; putb(address->[size]); loop
                     putc(' ')
                 end
                 def each#0\n{body}\nend
                 p = @records
                 for n = 1 to {count}; each; putln; p = p + {size}; next"
            ));
            lines.extend(printed.lines().map(String::from));
        }
        assert_eq!(lines.len(), records.len(), "{self:?}: {:?}", lines.last());
        lines
    }
}

/// The hexadecimal numbers on a line.
fn numbers<const N: usize>(line: &str) -> [u128; N] {
    let numbers: Vec<_> = line
        .split_whitespace()
        .map(|digits| u128::from_str_radix(digits, 16).expect(line))
        .collect();
    numbers.try_into().expect(line)
}

/// The same inputs every time.
struct Random(TestRng);

impl Random {
    fn new() -> Self {
        Self(TestRng::from_seed(
            RngAlgorithm::XorShift,
            b"sixteen bytes...",
        ))
    }

    fn between(&mut self, least: i32, most: i32) -> i32 {
        self.0.random_range(least..=most)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    /// Often with long runs of ones or zeros, which make carries, ties and exact results.
    fn bits(&mut self) -> u64 {
        let any: u64 = self.0.random();
        let run = u64::MAX >> self.between(0, 63);
        let other_run = u64::MAX >> self.between(0, 63);
        self.one_of(&[
            any,
            any,
            any,
            any & !run,
            any | run,
            run,
            !run,
            run ^ other_run,
        ])
    }
}

#[test]
fn the_examples_in_the_reference_print_what_it_says() {
    let page = fs::read_to_string(repository("docs/reference/arithmetic.md")).unwrap();
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert!(!blocks.is_empty());
    for pair in blocks.chunks(2) {
        let source = pair[0]
            .strip_prefix("plasma\ninclude \"inc/cmdsys.plh\"\n")
            .and_then(|rest| rest.strip_suffix("done\n"))
            .expect(pair[0]);
        let expected = pair[1].strip_prefix("text\n").expect(source);
        for system in [PLVM, PLVM_2] {
            assert_eq!(system.run(source), expected, "{system:?}\n{source}");
        }
    }
}
