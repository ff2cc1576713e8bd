//! A run from a snapshot is followed with that snapshot's own symbols and source text.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::debugger::{TARGETS, assert_in_order, run_debugger};
use crate::support::{failure, folder, headless_in, output, repository, stats};

const LIMIT: &str = "--max-cycles=100000000";
const LOAD: &str = "--load-state=s.state";
/// It starts at line 2.
const OVERFLOWS: &str = "word i, total
def down(n)#0
    down(n + 1)
    puti(n)
end
def delay(rounds)#0
    for i = 1 to rounds; total = total + i; next
end
delay(30000)
down(0)";

/// A snapshot from the middle of `delay`, with the source gone.
fn saved_before_the_overflow(target: &[&str]) -> TempDir {
    let folder = folder(&[("p.pla", OVERFLOWS)]);
    let run = |options: &[&str]| {
        failure(
            headless_in(&folder, target, &[]).arg("p.pla").args(options),
            3,
        )
    };
    run(&["--profile", "--stats=stats.json", LIMIT]);
    let limit = format!(
        "--max-cycles={}",
        stats(&folder)["cycles"].as_u64().unwrap() - 300_000
    );
    assert!(run(&[&limit, "--save-state=s.state"]).contains("--max-cycles"));
    fs::remove_file(folder.path().join("p.pla")).unwrap();
    folder
}

#[test]
fn a_restored_program_has_a_backtrace_a_profile_and_its_source() {
    for target in TARGETS {
        let folder = saved_before_the_overflow(target);
        let report = [
            "call stack overflow",
            "down at p.pla:4, ",
            "down(n + 1)",
            "<main> at p.pla:11",
        ];
        let said = failure(
            &mut headless_in(&folder, &[LOAD, LIMIT, "--save-state=crashed.state"], &[]),
            3,
        );
        assert_in_order(&format!("{target:?} {said}"), &report);
        let again = failure(
            &mut headless_in(&folder, &["--load-state=crashed.state", LIMIT], &[]),
            3,
        );
        assert_eq!(again, said);

        let profile = failure(
            &mut headless_in(&folder, &[LOAD, LIMIT, "--profile"], &[]),
            3,
        );
        assert_in_order(
            &profile,
            &[
                "Profile: 300",
                " cycles in total",
                "delay  p.pla:7",
                "down  p.pla:3",
            ],
        );

        let (said, complaints, status) = run_debugger(
            &folder,
            &[LOAD],
            "bt; break down; continue; print i > 29999; run",
        );
        assert_eq!((&*complaints, status), ("", 0), "{target:?} {said}");
        let hit = "Breakpoint 1, down (n=0) at p.pla:4\n4\t    down(n + 1)";
        assert_in_order(
            &said,
            &[
                "#0  delay (",
                "at p.pla:8",
                "#1  <main> () at p.pla:10",
                hit,
                "i > 29999 = -1",
                hit,
            ],
        );
    }
}

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_tree(&entry.path(), &to.join(entry.file_name())),
            false => _ = fs::copy(entry.path(), to.join(entry.file_name())).unwrap(),
        }
    }
}

#[test]
fn symbols_come_from_the_file() {
    let folder = folder(&[("p.pla", OVERFLOWS)]);
    let sources = folder.path().join("sources");
    for part in ["roms", "sysfiles", "disks"] {
        copy_tree(&repository(part), &sources.join(part));
    }
    let shell = sources.join("sysfiles/plasma/shell/shell.s");
    let text = fs::read_to_string(&shell).unwrap();
    fs::write(
        &shell,
        text.replace("\nwatch_crash\n", "\nonly_there !fill 7\nwatch_crash\n"),
    )
    .unwrap();
    failure(
        headless_in(
            &folder,
            &["p.pla", "--max-cycles=2000000", "--save-state=s.state"],
            &[],
        )
        .env("PLASMABOX_SOURCES", &sources),
        3,
    );

    let address = |arguments: &[&str], name: &str| -> u16 {
        let (said, complaints, _) = run_debugger(&folder, arguments, &format!("print/u {name}"));
        assert_eq!(complaints, "");
        said.trim().rsplit(' ').next().unwrap().parse().unwrap()
    };
    let today = address(&["p.pla"], "watch_crash");
    assert_eq!(address(&[LOAD], "only_there"), today);
    assert_eq!(address(&[LOAD], "watch_crash"), today + 7);
    let said = failure(&mut headless_in(&folder, &[LOAD, LIMIT], &[]), 3);
    assert_in_order(&said, &["call stack overflow", "down at p.pla:4, "]);
}

fn version_1(name: &str) -> String {
    let path = repository(&format!("tests/fixtures/snapshots/v1/{name}.state"));
    format!("--load-state={}", path.display())
}

#[test]
fn version_1_reports_an_overflow_even_once_saved_again() {
    let (folder, load) = (folder(&[]), version_1("apple2ee-before-overflow"));
    failure(
        &mut headless_in(
            &folder,
            &[&load, "--max-cycles=1000", "--save-state=s.state"],
            &[],
        ),
        3,
    );
    for load in [&load, LOAD] {
        let said = failure(&mut headless_in(&folder, &[load, LIMIT], &[]), 3);
        assert!(
            said.contains("the guest crashed: call stack overflow"),
            "{said}"
        );
    }
}

#[test]
fn version_1_has_only_the_documented_symbols() {
    let folder = folder(&[]);
    let (said, complaints, _) = run_debugger(
        &folder,
        &[&version_1("apple2ee-prompt")],
        "print/x COUT; print watch_crash",
    );
    assert!(said.contains("COUT = $FDED"), "{said}");
    assert_eq!(complaints, "error: no variable `watch_crash` here\n");
}

#[test]
fn a_snapshot_of_the_prompt_has_nothing_to_profile() {
    let folder = folder(&[]);
    output(&mut headless_in(&folder, &["--save-state=s.state"], &["C"]));
    let said = failure(&mut headless_in(&folder, &[LOAD, "--profile"], &[]), 2);
    assert!(said.contains("this snapshot records none"), "{said}");
}
