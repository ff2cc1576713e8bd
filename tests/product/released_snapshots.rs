//! Snapshots that earlier releases wrote load, and run on as they did there.

use crate::support::{failure, folder, headless_in, output, repository, stats};

/// What the run prints from the snapshot on, and its `--stats`.
fn resume(name: &str, lines: &[&str]) -> (String, serde_json::Value) {
    let folder = folder(&[]);
    let printed = output(
        headless_in(&folder, &["--stats", "stats.json"], lines)
            .arg("--load-state")
            .arg(repository(&format!(
                "tests/fixtures/snapshots/{name}.state"
            ))),
    );
    (printed, stats(&folder))
}

#[test]
fn version_1_at_the_prompt_takes_a_command_in_the_same_cycles() {
    for (model, greeting, cycles) in [
        ("apple1", "HELLO, WORLD.\n/PLASMA/:", 442_774),
        ("apple2", "HELLO, WORLD.\n/WORK/:", 66_480),
        ("apple2p", "HELLO, WORLD.\n/WORK/:", 66_480),
        ("apple2e", "Hello, world.\n/WORK/:", 69_414),
        ("apple2ee", "Hello, world.\n/WORK/:", 69_460),
        ("apple3", "Hello, world.\n/WORK/:", 125_436),
    ] {
        let (printed, stats) = resume(&format!("v1/{model}-prompt"), &["+HELLO"]);
        assert_eq!(printed, format!("+HELLO\n{greeting}"), "{model}");
        assert_eq!(stats["lines"][0]["cycles"], cycles, "{model}");
    }
}

#[test]
fn version_1_in_a_program_finishes_it_in_the_same_cycles() {
    let sums: Vec<_> = (1..=30)
        .map(|hundreds| format!("{}\n", (1..=hundreds * 100).sum::<i32>() as i16))
        .collect();
    for (model, lines_left) in [
        ("apple1", 3),
        ("apple2", 7),
        ("apple2p", 7),
        ("apple2e", 7),
        ("apple2ee", 7),
        ("apple3", 7),
    ] {
        let (printed, stats) = resume(&format!("v1/{model}-running"), &[]);
        assert_eq!(printed, sums[30 - lines_left..].concat(), "{model}");
        assert_eq!(stats["cycles"], 700_001, "{model}");
    }
}

#[test]
fn version_1_with_a_floppy_turning_boots_from_it() {
    let (printed, _) = resume("v1/apple2ee-reading-floppy", &["+HELLO"]);
    assert!(printed.contains("+HELLO\nHello, world.\n"), "{printed}");
}

#[test]
fn version_2_runs_on_as_the_version_1_that_it_was_made_from() {
    for (name, lines) in [
        ("apple1-running", &[][..]),
        ("apple3-running", &[]),
        ("apple2ee-reading-floppy", &["+HELLO"]),
    ] {
        let (old, old_stats) = resume(&format!("v1/{name}"), lines);
        let (new, new_stats) = resume(&format!("v2/{name}"), lines);
        assert_eq!(new, old, "{name}");
        let cycles = |stats: serde_json::Value| stats["cycles"].as_u64().unwrap();
        assert_eq!(cycles(new_stats) + 1, cycles(old_stats), "{name}");
    }
}

#[test]
fn version_2_of_a_crash_names_its_line() {
    let file = repository("tests/fixtures/snapshots/v2/apple2p-crashed.state");
    let folder = folder(&[]);
    let said = failure(headless_in(&folder, &["--load-state"], &[]).arg(file), 3);
    assert!(said.contains("descend at deep.pla:"), "{said}");
}
