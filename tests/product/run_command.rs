//! The options of `plasmabox run`, its output and its exit statuses.

use std::fs;

use crate::support::{self, failure, folder, headless_in, output, stats};

#[test]
fn a_program_prints_alone_with_its_imports_and_leaves_nothing() {
    let folder = folder(&[
        (
            "my game.pla",
            "import helper\n  predef twice(n)\nend\nputi(twice(21)); putln",
        ),
        ("Helper.pla", "export def twice(n)\n  return n * 2\nend"),
    ]);
    assert_eq!(
        output(&mut headless_in(&folder, &["my game.pla"], &[])),
        "42\n"
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_program_reads_typed_lines_or_standard_input() {
    let folder = folder(&[("ask.pla", "puti(^gets('?' | $80)); putln")]);
    assert_eq!(
        output(&mut headless_in(&folder, &["ask.pla"], &["abc"])),
        "?abc\n3\n"
    );
    assert_eq!(
        output(headless_in(&folder, &["ask.pla"], &[]).write_stdin("abcde\r\n")),
        "?abcde\n5\n"
    );
}

#[test]
fn the_shell_reads_standard_input() {
    let printed = output(support::headless(&[], &[]).write_stdin("+HELLO\n+ hello"));
    assert_eq!(printed.matches("Hello, world.\n").count(), 2, "{printed}");
}

#[test]
fn each_failure_has_its_status_and_its_cause() {
    let folder = folder(&[
        ("negative.pla", "return -2"),
        ("wrong.pla", "nonesuch(1)"),
        ("lonely.pla", "import absent\n  predef f\nend\nf"),
        ("forever.pla", "while 1; loop"),
        ("brk.pla", "byte code = 0, 0\ncall(@code, 0, 0, 0, 4)"),
        ("jam.pla", "byte code = 2\ncall(@code, 0, 0, 0, 4)"),
        ("junk.rom", "junk"),
        ("junk.po", "junk"),
    ]);
    for (options, status, cause) in [
        (&["negative.pla"][..], 1, "returned -2"),
        (&["wrong.pla"], 1, "wrong.pla:2:1"),
        (&["lonely.pla"], 1, "ABSENT"),
        (&["missing.pla"], 1, "missing.pla"),
        (&["junk.po"], 1, "junk.po"),
        (&["--rom", "junk.rom"], 1, "not a ROM"),
        (&["--load-state", "junk.rom"], 1, "not a Plasmabox snapshot"),
        (
            &["negative.pla", "--machine", "apple2", "--memory", "48"],
            1,
            "64K",
        ),
        (&["--memory", "96"], 2, "64 or 128"),
        (&["--machine", "lisa"], 2, "apple2ee"),
        (&["--speed", "0"], 2, "max"),
        (&["--screenshot", "last.jpg"], 2, "PNG"),
        (&["negative.pla", "wrong.pla"], 2, "one program"),
        (
            &["forever.pla", "--max-cycles", "3000000"],
            3,
            "--max-cycles",
        ),
        (&["brk.pla"], 3, "BRK"),
        (&["jam.pla", "--machine", "apple2e"], 3, "jam"),
    ] {
        let said = failure(&mut headless_in(&folder, options, &[]), status);
        assert!(said.contains(cause), "{options:?}: {said}");
    }
}

#[test]
fn stats_count_each_line_and_repeat_exactly() {
    let folder = folder(&[]);
    let run = || {
        output(&mut headless_in(
            &folder,
            &["--stats", "stats.json"],
            &["+HELLO", "+TEST"],
        ));
        let mut stats = stats(&folder);
        assert!(stats["seconds"].take().as_f64().unwrap() > 0.0);
        stats
    };
    let stats = run();
    assert_eq!(stats, run());
    assert_eq!(
        [&stats["lines"][0]["text"], &stats["lines"][1]["text"]],
        ["+HELLO", "+TEST"]
    );
    let [all, boot, hello, test] = [
        &stats["cycles"],
        &stats["boot_cycles"],
        &stats["lines"][0]["cycles"],
        &stats["lines"][1]["cycles"],
    ]
    .map(|cycles| cycles.as_u64().unwrap());
    assert!(0 < hello && hello < test && boot + hello + test < all);
}

#[test]
fn max_cycles_is_exact_and_the_results_are_still_written() {
    let folder = folder(&[("forever.pla", "puts(\"BUSY\")\nwhile 1; loop")]);
    let options = [
        "forever.pla",
        "--max-cycles",
        "2000001",
        "--screen",
        "--screenshot",
        "last.png",
        "--stats",
        "stats.json",
    ];
    let stopped = headless_in(&folder, &options, &[]).assert().code(3);
    assert!(String::from_utf8_lossy(&stopped.get_output().stdout).contains("\nBUSY\n"));
    assert_eq!(stats(&folder)["cycles"], 2_000_001);
    let picture = image::open(folder.path().join("last.png"))
        .unwrap()
        .into_rgb8();
    assert!(picture.pixels().any(|pixel| pixel.0 != [0; 3]));
}

#[test]
fn a_system_disk_boots_from_each_kind_of_drive() {
    let folder = folder(&[]);
    for (name, size) in [
        ("floppy.dsk", "140k"),
        ("floppy.woz", "140k"),
        ("middle.2mg", "800k"),
        ("large.hdv", "32m"),
    ] {
        output(
            support::plasmabox()
                .current_dir(folder.path())
                .args(["disk", "system", name, "--size", size]),
        );
        let printed = output(&mut headless_in(&folder, &[name], &["+HELLO"]));
        assert!(printed.contains("Hello, world."), "{name}: {printed}");
    }
}

#[test]
fn our_roms_are_written_out_and_taken_back() {
    let folder = folder(&[]);
    output(
        support::plasmabox()
            .current_dir(folder.path())
            .args(["rom", "apple2p", "-o", "roms"]),
    );
    let options = ["--rom", "roms/apple2p.rom", "--rom", "roms/disk2.rom"];
    assert!(output(&mut headless_in(&folder, &options, &["+HELLO"])).contains("HELLO, WORLD."));
    let said = failure(
        &mut headless_in(
            &folder,
            &["--rom", "roms/apple2p.rom", "--machine", "apple2e"],
            &[],
        ),
        1,
    );
    assert!(said.contains("does not fit"), "{said}");
}

#[test]
fn a_misspelt_command_is_not_taken_for_a_file() {
    let said = failure(support::plasmabox().args(["bulid", "hello.pla"]), 2);
    assert!(said.contains("did you mean 'build'"), "{said}");
}

#[test]
fn every_program_and_command_has_a_manual_page() {
    let folder = folder(&[]);
    let pages = folder.path().join("man1");
    // The second run replaces the first one's pages.
    for _ in 0..2 {
        output(support::plasmabox().arg("man").arg(&pages));
    }
    for (page, text) in [
        ("plasmabox.1", r"\-\-headless"),
        ("plasmabox-disk-put.1", "plasmabox disk put"),
        ("plasm.1", "ACME"),
        ("plvm.1", r"\-\-quiet"),
    ] {
        let roff = fs::read_to_string(pages.join(page)).unwrap();
        assert!(roff.contains(text), "{page}: {roff}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    assert!(output(support::plasmabox().arg("--help")).contains("Examples:"));
    let script = output(support::plasmabox().args(["completions", "bash"]));
    assert!(script.contains("--headless") && script.contains("apple2ee"));
}
