//! When a headless run types its lines, and when it ends.

use std::fs;

use crate::support::{failure, folder, headless_in, output, stats};

const CONIO: &str = "include \"inc/conio.plh\"\nword i, n\n";
const LIMIT: [&str; 2] = ["--max-cycles", "100000000"];

/// What a program prints, and the cycles of the whole run.
fn run(body: &str, options: &[&str], lines: &[&str]) -> (String, u64) {
    let folder = folder(&[("p.pla", &format!("{CONIO}{body}"))]);
    let options = [&["p.pla", "--stats", "stats.json"], options].concat();
    let printed = output(&mut headless_in(&folder, &options, lines));
    (printed, stats(&folder)["cycles"].as_u64().unwrap())
}

#[test]
fn a_slow_loop_of_polls_is_a_wait() {
    let body = "while 1
          putc('?')
          repeat; for i = 1 to 40; next; until conio:keypressed()
          putc(conio:getkey() + 1)
        loop";
    for machine in ["apple2p", "apple3"] {
        let options = ["--machine", machine, LIMIT[0], LIMIT[1]];
        let (printed, cycles) = run(body, &options, &[r"A\c", r"X\c"]);
        assert_eq!(printed, "?B?Y?", "{machine}");
        assert!(cycles < 4_000_000, "{machine}: {cycles}");
    }
}

#[test]
fn a_blinking_cursor_is_a_wait() {
    let body = "repeat; n++; ^$400 = n & $100 ?? $20 :: $A0; until conio:keypressed()";
    assert!(run(body, &LIMIT, &[]).1 < 4_000_000);
}

const COUNTER: &str = "repeat; n++; if !n; i++; fin; until conio:keypressed()";

#[test]
fn a_program_that_only_counts_has_not_finished() {
    let folder = folder(&[("p.pla", &format!("{CONIO}{COUNTER}"))]);
    let options = ["p.pla", "--max-cycles", "8000000"];
    let said = failure(&mut headless_in(&folder, &options, &[]), 3);
    assert!(said.contains("--max-cycles"), "{said}");
}

#[test]
#[ignore = "slow"]
fn a_program_that_only_counts_is_given_up_in_the_end() {
    let folder = folder(&[("p.pla", &format!("{CONIO}{COUNTER}"))]);
    let said = failure(&mut headless_in(&folder, &["p.pla"], &[]), 3);
    assert!(said.contains("gave up after 30"), "{said}");
}

#[test]
fn a_long_computation_that_polls_gives_its_answer() {
    // The second blinks a mark as it goes.
    for show in ["", "^$400 = i & 1 ?? $20 :: $A0"] {
        let body = format!(
            "word j\nfor i = 1 to 300\nfor j = 1 to 1000; n = n + j; next\n{show}
            if conio:keypressed(); break; fin\nnext\nputi(n)"
        );
        let (printed, cycles) = run(&body, &[], &[]);
        assert_eq!(printed.trim_end(), "7024");
        assert!(cycles > 33_000_000, "{cycles}");
    }
}

#[test]
fn a_run_that_ends_on_a_guess_says_so() {
    // Adds one to the word at $06 until there is a key.
    const TITLE_SCREEN: [u8; 12] = [
        1, 0xE6, 0x06, 0xD0, 0x02, 0xE6, 0x07, 0xAD, 0x00, 0xC0, 0x10, 0xF5,
    ];
    let folder = folder(&[]);
    let mut image = TITLE_SCREEN.to_vec();
    image.resize(800 * 1024, 0);
    fs::write(folder.path().join("disk.po"), image).unwrap();
    for options in [&["disk.po"][..], &["disk.po", "--max-cycles", "8000000"]] {
        let said = failure(&mut headless_in(&folder, options, &[]), 0);
        assert!(said.contains("on a guess"), "{said}");
    }
    for machine in ["apple1", "apple2p", "apple2ee", "apple3"] {
        let mut at_the_prompt = headless_in(&folder, &["--machine", machine], &["V"]);
        assert_eq!(failure(&mut at_the_prompt, 0), "");
    }
}

#[test]
fn a_program_that_glances_at_the_keyboard_runs_to_its_end() {
    for (machine, glance) in [
        ("apple2ee", "^$C000 > 127"),
        ("apple3", "conio:keypressed()"),
    ] {
        let body = format!(
            "for i = 1 to 1000; n = n + 2; if {glance}; break; fin; next\nputi(n)\nputc(getc())"
        );
        let options = ["--machine", machine, LIMIT[0], LIMIT[1]];
        let (printed, _) = run(&body, &options, &[r"K\c"]);
        assert!(
            printed.starts_with("2000") && printed.ends_with('K'),
            "{machine}: {printed}"
        );
    }
}

#[test]
fn an_animation_is_never_a_wait_but_gets_its_keys() {
    let body = "repeat; n++; ^$400 = n / 50; until conio:keypressed()\nputs(\"STOPPED\")";
    let folder = folder(&[("p.pla", &format!("{CONIO}{body}"))]);
    let options = ["p.pla", "--max-cycles", "9000000"];
    failure(&mut headless_in(&folder, &options, &[]), 3);
    assert_eq!(
        output(&mut headless_in(&folder, &options, &[""])),
        "STOPPED"
    );
    assert_eq!(
        output(headless_in(&folder, &options, &[]).write_stdin("\n")),
        "STOPPED"
    );
}

#[test]
fn a_jump_or_branch_to_itself_ends_the_run() {
    const SHOW_X: [u8; 6] = [1, 0xA9, b'X' | 0x80, 0x8D, 0x00, 0x04];
    for ending in [
        &[0x4C, 0x06, 0x08][..],
        &[0x30, 0xFE],
        &[0xF0, 0xFE, 0xD0, 0xFE],
    ] {
        let folder = folder(&[]);
        let mut image = [&SHOW_X, ending].concat();
        image.resize(800 * 1024, 0);
        fs::write(folder.path().join("disk.po"), image).unwrap();
        let ended = headless_in(&folder, &["disk.po", "--screen"], &[])
            .assert()
            .code(3);
        let said = String::from_utf8_lossy(&ended.get_output().stderr);
        assert!(ended.get_output().stdout.starts_with(b"X"));
        assert!(
            said.contains(&format!("${:04X}", 0x804 + ending.len() / 2 * 2)),
            "{said}"
        );
    }
}
