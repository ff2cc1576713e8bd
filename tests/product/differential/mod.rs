//! Generated programs print the same however they are compiled and wherever they run.
//!
//! `PLASMABOX_SEEDS=N` tries N programs in place of the usual few.

pub mod generate;
mod in_process;
mod kernels;
mod native;

use std::fs;
use std::path::Path;

use assert_cmd::Command;

use crate::support::{output, plasmabox, plvm};

/// Options for `plasmabox build`, and what runs the module.
#[derive(Clone, Copy, Debug)]
struct Way(&'static [&'static str], Runner);

#[derive(Clone, Copy, Debug)]
enum Runner {
    Portable,
    /// Options that choose a machine.
    Machine(&'static [&'static str]),
}

const PLAIN: &[&str] = &["--no-optimise"];
const OPTIMISED: &[&str] = &[];
const NATIVE: &[&str] = &["--native"];
const REFERENCE: Way = Way(PLAIN, Runner::Portable);

impl Way {
    fn run(self, folder: &Path) -> String {
        let Self(options, runner) = self;
        output(
            plasmabox()
                .current_dir(folder)
                .args(["build", "-q", "main.pla"])
                .args(options),
        );
        output(runner.command().current_dir(folder).arg("MAIN#FE1000"))
    }
}

impl Runner {
    fn command(self) -> Command {
        let (mut command, mode, options) = match self {
            Self::Portable => (plvm(), "-q", &[][..]),
            Self::Machine(options) => (plasmabox(), "--headless", options),
        };
        command.arg(mode).args(options);
        command
    }
}

fn assert_agree(ways: &[Way], usual_count: u64) {
    assert_agree_in(1, ways, usual_count);
}

fn assert_agree_in(dialect: u8, ways: &[Way], usual_count: u64) {
    let count =
        std::env::var("PLASMABOX_SEEDS").map_or(usual_count, |count| count.parse().unwrap());
    let mut folder = tempfile::tempdir().unwrap();
    // A failure leaves the program behind.
    folder.disable_cleanup(true);
    let source = folder.path().join("main.pla");
    for seed in 0..count {
        let program = generate::program(seed);
        fs::write(&source, format!("// plasma {dialect}\n{program}")).unwrap();
        let expected = REFERENCE.run(folder.path());
        assert_eq!(expected.lines().count(), generate::LINES);
        for way in ways {
            let place = source.display();
            assert_eq!(
                way.run(folder.path()),
                expected,
                "seed {seed}, {way:?}, {place}"
            );
        }
    }
    folder.disable_cleanup(false);
}

#[test]
fn the_optimiser_changes_no_result() {
    assert_agree(&[Way(OPTIMISED, Runner::Portable)], 100);
}

#[test]
fn native_code_agrees_on_each_machine() {
    let machines: [&[&str]; 3] = [&["--machine", "apple1"], &[], &["--machine", "apple3"]];
    assert_agree(
        &machines.map(|options| Way(NATIVE, Runner::Machine(options))),
        4,
    );
}

#[test]
fn the_6502_vm_agrees_with_plvm() {
    let ways = [
        Way(PLAIN, Runner::Machine(&[])),
        Way(OPTIMISED, Runner::Machine(&[])),
        Way(OPTIMISED, Runner::Machine(&["--machine", "apple2p"])),
    ];
    assert_agree(&ways, 8);
}

#[test]
fn the_optimiser_changes_no_result_in_2x() {
    assert_agree_in(2, &[Way(OPTIMISED, Runner::Portable)], 100);
}

#[test]
fn the_2x_vm_agrees_with_plvm() {
    let ways = [
        Way(PLAIN, Runner::Machine(&[])),
        Way(OPTIMISED, Runner::Machine(&[])),
        Way(OPTIMISED, Runner::Machine(&["--machine", "apple2p"])),
        Way(OPTIMISED, Runner::Machine(&["--machine", "apple1"])),
        Way(OPTIMISED, Runner::Machine(&["--machine", "apple3"])),
    ];
    assert_agree_in(2, &ways, 6);
}
