//! `--save-state` and `--load-state`.

use std::fs;

use crate::support::{self, failure, folder, headless_in, output, stats};

const COUNT: &str = "word i, sum\nfor i = 1 to 3000\n  sum = sum + i\n  if i % 100 == 0; puti(sum); putln; fin\nnext";

#[test]
fn a_restored_run_goes_on_cycle_for_cycle() {
    let folder = folder(&[("count.pla", COUNT)]);
    for machine in ["apple1", "apple2p", "apple2ee", "apple3"] {
        let run = |options: &[&str], status| {
            let done = headless_in(&folder, options, &[])
                .args(["--stats", "stats.json"])
                .assert()
                .code(status);
            (
                done.get_output().stdout.clone(),
                stats(&folder)["cycles"].as_u64().unwrap(),
            )
        };
        let (whole, cycles) = run(
            &["count.pla", "--machine", machine, "--save-state", "whole"],
            0,
        );
        // Far enough from the end to be in the program, and most likely in mid-instruction.
        let stop = (cycles - 700_001).to_string();
        let (first, before) = run(
            &[
                "count.pla",
                "--machine",
                machine,
                "--max-cycles",
                &stop,
                "--save-state",
                "middle",
            ],
            3,
        );
        let (second, after) = run(&["--load-state", "middle", "--save-state", "resumed"], 0);
        assert!(!first.is_empty() && !second.is_empty(), "{machine}");
        assert_eq!(
            ([first, second].concat(), before + after),
            (whole, cycles),
            "{machine}"
        );
        let [whole, resumed] =
            ["whole", "resumed"].map(|name| fs::read(folder.path().join(name)).unwrap());
        assert!(whole == resumed, "{machine}: the final states differ");
    }
}

#[test]
fn restoring_leaves_a_disk_that_has_changed_alone() {
    let folder = folder(&[("later.txt", "written after the snapshot")]);
    output(&mut headless_in(
        &folder,
        &["--work", "work.po", "--save-state", "early"],
        &["C"],
    ));
    output(support::plasmabox().current_dir(folder.path()).args([
        "disk",
        "put",
        "work.po",
        "later.txt",
    ]));
    let image = || fs::read(folder.path().join("work.po")).unwrap();
    let before = image();

    let mut resumed = headless_in(
        &folder,
        &["--work", "work.po", "--load-state", "early"],
        &["+PLASM HELLO.PLA"],
    );
    assert!(failure(&mut resumed, 0).contains("work.po has changed"));
    assert!(image() == before);
}

#[test]
fn a_restored_guest_writes_to_a_disk_that_has_not_changed() {
    let folder = folder(&[]);
    output(&mut headless_in(
        &folder,
        &["--work", "work.po", "--save-state", "early"],
        &["C"],
    ));
    output(&mut headless_in(
        &folder,
        &["--work", "work.po", "--load-state", "early"],
        &["+PLASM HELLO.PLA MINE"],
    ));
    assert!(
        output(&mut headless_in(
            &folder,
            &["--work", "work.po"],
            &["+MINE"]
        ))
        .contains("Hello, world.")
    );
}

#[test]
fn a_damaged_or_newer_snapshot_is_refused() {
    let folder = folder(&[]);
    output(&mut headless_in(&folder, &["--save-state", "good"], &["C"]));
    let good = fs::read(folder.path().join("good")).unwrap();
    let changed = |at: usize| {
        let mut bytes = good.clone();
        bytes[at] ^= 0x40;
        bytes
    };
    for (bytes, cause) in [
        (good[..good.len() / 2].to_vec(), "damaged"),
        (changed(good.len() / 2), "damaged"),
        (changed(16), "newer"),
    ] {
        fs::write(folder.path().join("bad"), bytes).unwrap();
        let said = failure(&mut headless_in(&folder, &["--load-state", "bad"], &[]), 1);
        assert!(said.contains(cause), "{said}");
    }
}
