//! The Apple 1: its monitor, the CFFA1's firmware, and the way to the PLASMA prompt.

use std::fs;

use tempfile::TempDir;

use crate::firmware::{assemble, assert_shows};
use crate::support::{headless, output, plasmabox};

/// A card that holds no PLASMA, so the machine stays at the monitor's prompt.
struct Card(TempDir);

impl Card {
    fn new(size: &str) -> Self {
        let card = Self(TempDir::new().unwrap());
        card.disk(&["new", "card.po", "--size", size, "--name", "CARD"]);
        card
    }

    fn disk(&self, arguments: &[&str]) -> String {
        output(plasmabox().current_dir(&self.0).arg("disk").args(arguments))
    }

    fn put(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self.disk(&["put", "card.po", name]);
    }

    fn run(&self, options: &[&str], lines: &[&str]) -> String {
        let options = [
            &["--machine=apple1", "--max-cycles=30000000", "card.po"],
            options,
        ]
        .concat();
        output(headless(&options, lines).current_dir(&self.0))
    }
}

#[test]
fn the_monitor_examines_stores_and_runs() {
    let lines = [
        "2FE: A9 C5 20 DC",
        ":FF 4C 1F FF",
        "2FE.301",
        ".303",
        "2FF 301",
        "2FER",
    ];
    let shown = [
        "\\\n",
        "02FE: A9 C5\n0300: 20 DC\n",
        ".303\n FF 4C\n",
        "02FF: C5\n0301: DC\n",
        "02FE: A9C5\n",
    ];
    assert_shows(&Card::new("140k").run(&[], &lines), &shown);
}

#[test]
fn the_monitor_takes_back_characters_and_refuses_bad_lines() {
    let lines = ["FFF1_D", r"12\e\c", "X", &"0".repeat(128)];
    let shown = ["FFFD: FF\n", "12\\\n", "X\n\\\n", "0\\\n"];
    assert_shows(&Card::new("140k").run(&[], &lines), &shown);
}

#[test]
fn the_api_and_the_prodos_calls() {
    let card = Card::new("800k");
    card.put("TEST#060300", &assemble("cffa1"));
    assert_shows(
        &card.run(&[], &["9000R", "LTEST", "", "Q300R"]),
        &["PASSED"],
    );
    card.disk(&["check", "card.po"]);
}

#[test]
fn what_the_menu_writes_is_in_the_image() {
    let card = Card::new("140k");
    let lines = [
        "300: 48 49",
        "9000R",
        "NDIR",
        "PDIR",
        "W300",
        "2",
        "OLD",
        "ROLD",
        "NEW",
        r"C\c",
    ];
    assert_shows(&card.run(&[], &lines), &["NEW             06 0300 000002"]);
    assert_eq!(card.disk(&["get", "card.po", "DIR/NEW", "-o", "-"]), "HI");

    let refused = card.run(&["--read-only"], &["9000R", "DDIR/NEW", "LOLD"]);
    assert_shows(&refused, &["2B PROTECTED", "46 NO SUCH FILE"]);
}

#[test]
fn the_menu_formats_the_card_only_when_told_twice() {
    for size in ["140k", "32m"] {
        let card = Card::new(size);
        card.put("KEPT#060300", b"1");
        card.run(&[], &["9000R", "!FRESH", r"N\c"]);
        assert_shows(&card.disk(&["ls", "card.po"]), &["CARD", "KEPT"]);
        card.run(&[], &["9000R", "!FRESH", r"Y\c", "NDIR"]);
        let listing = card.disk(&["ls", "card.po"]);
        assert_shows(&listing, &["FRESH", "DIR"]);
        assert!(!listing.contains("KEPT"));
        card.disk(&["check", "card.po"]);
    }
}

#[test]
fn the_start_up_keys_run_the_a1plasma_on_any_card() {
    let card = Card::new("140k");
    // lda #$42, jsr PRBYTE, jmp GETLINE
    card.put(
        "A1PLASMA#060280",
        &[0xA9, 0x42, 0x20, 0xDC, 0xFF, 0x4C, 0x1F, 0xFF],
    );
    assert_shows(&card.run(&[], &[]), &["0280: A942"]);
}

#[test]
fn what_plasma_saves_on_the_card_is_in_work_at_the_next_start() {
    let folder = TempDir::new().unwrap();
    let options = ["--machine=apple1", "--work=work.po"];
    let run = |lines| output(headless(&options, lines).current_dir(&folder));
    assert_shows(
        &run(&["+HELLO", "+COPY HELLO.PLA KEPT"]),
        &["HELLO, WORLD."],
    );
    assert_shows(&run(&["+CAT"]), &["HELLO.PLA", "KEPT"]);
}
