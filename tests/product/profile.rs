//! `--profile`.

use tempfile::TempDir;

use crate::debugger::{FIB, TARGETS};
use crate::support::{failure, folder, headless_in, stats};

/// The report's heading, its two tables and its advice. The table of functions, the total and
/// `--stats` must agree.
fn profile(folder: &TempDir, options: &[&str], lines: &[&str]) -> Vec<String> {
    let run = |more: &[&str]| {
        let report = failure(
            headless_in(folder, options, lines)
                .args(["p.pla", "--stats=stats.json"])
                .args(more),
            0,
        );
        let lines = stats(folder)["lines"].as_array().unwrap().clone();
        (
            report,
            lines
                .iter()
                .map(|line| line["cycles"].as_u64().unwrap())
                .sum::<u64>(),
        )
    };
    let ((_, plain), (report, total)) = (run(&[]), run(&["--profile"]));
    let parts: Vec<String> = report.trim().split("\n\n").map(str::to_owned).collect();
    assert!(
        parts[0].starts_with(&format!("Profile: {total} cycles")),
        "{report}"
    );
    assert_eq!((total, sum(&parts[1], "")), (plain, plain), "{report}");
    assert_eq!(
        sum(&parts[2], "") + sum(&parts[1], "(loading"),
        total,
        "{report}"
    );
    parts
}

/// The cycles of the rows that hold `text`.
fn sum(table: &str, text: &str) -> u64 {
    let rows = table.lines().skip(1).filter(|row| row.contains(text));
    rows.map(|row| {
        row.split_whitespace()
            .next()
            .unwrap()
            .parse::<u64>()
            .unwrap()
    })
    .sum()
}

#[test]
fn the_total_is_that_of_stats_and_the_advice_can_be_followed() {
    let folder = folder(&[("p.pla", &FIB.replace("fib(3)", "fib(14)"))]);
    for target in TARGETS {
        let parts = profile(&folder, target, &[]);
        assert!(
            parts[1]
                .lines()
                .nth(1)
                .unwrap()
                .contains(" 1219  fib  p.pla:5"),
            "{}",
            parts[1]
        );
        match target.contains(&"--native") {
            true => assert_eq!(parts.len(), 3),
            false => assert!(parts[3].ends_with("--native=fib"), "{}", parts[3]),
        }
    }
    let [before, after] = [&[][..], &["--native=fib"]]
        .map(|options| sum(&profile(&folder, options, &[])[1], " fib "));
    assert!(after * 2 < before);
}

#[test]
fn cycles_are_exact() {
    let folder = folder(&[(
        "p.pla",
        "asm pause#0\n nop\n nop\n rts\nend\npause\npause\npause",
    )]);
    assert_eq!(
        sum(&profile(&folder, &["--native"], &[])[1], " pause "),
        3 * (2 + 2 + 6)
    );
}

#[test]
fn waiting_for_a_key_is_left_out() {
    let folder = folder(&[("p.pla", "puts(gets('>'))\nputs(gets('>'))")]);
    for target in [TARGETS[0], TARGETS[5]] {
        assert!(sum(&profile(&folder, target, &["ONE", "TWO"])[1], " gets ") < 30_000);
    }
}

#[test]
fn inlined_calls_are_counted_and_charged() {
    let folder = folder(&[("p.pla", crate::debugger::INLINED)]);
    let parts = profile(&folder, &["--native"], &[]);
    for row in [
        " 6  current  p.pla:3",
        " 5  scale  p.pla:6",
        " 1  add  p.pla:11",
    ] {
        assert!(parts[1].contains(row), "{}", parts[1]);
    }
    assert!(sum(&parts[1], " scale ") > sum(&parts[1], " add "));
}
