//! Loose forms that real programs use, and the warnings for those that are probably slips.

use std::fs;

use crate::compiler::{assert_reports, folder, messages};
use crate::support::{plasmabox, plvm};

/// What a program prints in a dialect, and its warnings.
fn run(dialect: &str, body: &str) -> (String, String) {
    let folder = folder(body);
    let mut command = plvm();
    command
        .current_dir(&folder)
        .args(["-q", "--plasma", dialect, "main.pla"]);
    let run = command.assert().success();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    (
        text(&run.get_output().stdout),
        text(&run.get_output().stderr),
    )
}

fn warnings(dialect: &str, body: &str) -> String {
    let folder = folder(&format!("byte _b\n{body}\nx = y"));
    let options = ["build", "--plasma", dialect, "main.pla"];
    messages(plasmabox().current_dir(&folder).args(options), 0)
}

#[test]
fn a_heading_needs_no_semicolon() {
    for (body, expected) in [
        ("if x puti(1); elsif y + 1 puti(2); else puti(3); fin", "2"),
        ("if x else ^@y = 4; fin\nputi(y)", "4"),
        ("if x; else if y; else puti(5); fin fin", "5"),
        ("while x < 3 x++; loop\nwhile y loop\nputi(x)", "3"),
        (
            "for x = 1 to 5 step 2 puti(x); next\nfor y = 0 to 1 next",
            "135",
        ),
        ("repeat x++; until x == 2\nrepeat until 1\nputi(x + y)", "2"),
        (
            "when x\nis 1 puti(y)\nis 0 puti(6)\notherwise puti(7)\nwend",
            "67",
        ),
        (
            "def f(a) word b; b = a; if b return 8; fin end\ndef g end\nputi(f(1) + g + x + y)",
            "8",
        ),
        ("while 1 x++; y++; break loop\nputi(x)", "1"),
    ] {
        for dialect in ["1", "2"] {
            let (printed, warnings) = run(dialect, &format!("{body}\nx = y"));
            assert_eq!(
                (printed.as_str(), warnings.as_str()),
                (expected, ""),
                "{body}"
            );
        }
    }
}

#[test]
fn what_upstream_overlooks_is_accepted_with_a_warning() {
    for (body, expected, warning) in [
        (
            "byte a,\nbyte b\nputi(@b - @a)",
            "2",
            "adds an unnamed variable",
        ),
        (
            "export byte a,\nbyte b\nputi(@b - @a)",
            "2",
            "adds an unnamed variable",
        ),
        ("puth($FFFFFF03); puti(65537)", "FF031", "taken as $FF03"),
        (
            "def f(v)\nword v\nreturn v\nend\nputi(f(7))",
            "7",
            "`v` is declared twice",
        ),
        (
            "const MACHID = $BF98\nputh(MACHID)",
            "BF98",
            "`MACHID` is declared again",
        ),
        (
            "const k = 3\nimport cmdsys\nword k\nend\nputi(k)",
            "3",
            "hides an imported name",
        ),
        ("predef spare\nputi(1)", "1", "never defined"),
        ("puti(2,)", "2", "nothing follows this comma"),
        ("puti(3)]", "3", "closes nothing"),
        ("if 1 x + 1; puti(4); fin", "4", "does nothing"),
    ] {
        for dialect in ["1", "2"] {
            let (printed, warnings) = run(dialect, body);
            assert_eq!(printed, expected, "{body}");
            assert!(
                warnings.contains(warning),
                "{warning} is not in\n{warnings}"
            );
        }
    }
}

#[test]
fn other_slips_are_still_errors() {
    for (body, cause) in [
        ("x = 0xFF", "`$FF`"),
        ("if x then\nfin", "leave out `then`"),
        ("if x then y = 1\nfin", "leave out `then`"),
        ("if x; y = 1 fin", "need a `;`"),
        ("if x\nelse if y\nfin", "write `elsif`"),
        ("def f(a, b)\nword b\nend", "declared twice"),
    ] {
        assert_reports(body, 1, &[cause]);
    }
}

#[test]
fn only_a_module_without_a_main_routine_may_leave_out_done() {
    let folder = tempfile::tempdir().unwrap();
    for (source, status) in [("export def f\nend\n", 0), ("word x\nx = 1\n", 1), ("", 1)] {
        fs::write(folder.path().join("lib.pla"), source).unwrap();
        let text = messages(
            plasmabox().current_dir(&folder).args(["build", "lib.pla"]),
            status,
        );
        assert!(text.contains("without `done`"), "{text}");
    }
}

#[test]
fn asm_code_can_read_the_count_of_functions() {
    let body = "asm count\n !SOURCE \"vmsrc/plvmzp.inc\"\n DEX\n LDA #_DEFCNT\n STA ESTKL,X\n \
                LDA #PLASMA_DIALECT\n STA ESTKH,X\n RTS\nend\ndef _f\nend\nputh(count)";
    assert_eq!(run("1", body).0, "0102");
    assert_eq!(run("2", body).0, "0202");
}

#[test]
fn a_loop_that_cannot_reach_its_end_draws_a_warning() {
    let (both, v1, v2) = (&["1", "2"][..], &["1"][..], &["2"][..]);
    for (dialects, body, expected) in [
        (both, "for x = 32760 to 32767; next", Some("never ends")),
        (both, "for x = y to $7FFF step y; next", Some("never ends")),
        (
            both,
            "for x = y downto -32768; next",
            Some("wraps round at -32768"),
        ),
        (both, "for x = 0 to 32766 step 2; next", Some("never ends")),
        (
            both,
            "for x = 0 to 30000 step 10000; next",
            Some("does not end at its limit"),
        ),
        (both, "for x = 1 to y step 0; next", Some("its step is 0")),
        (both, "for x = 1 to 9 step -1; next", Some("negative step")),
        (both, "while _b <= 255; _b++; loop", Some("always true")),
        (both, "while 0 <= _b; _b--; loop", Some("always true")),
        (both, "while _b <> -1; _b--; loop", Some("always true")),
        (both, "while x <= 32767; x++; loop", Some("always true")),
        (both, "repeat; _b++; until _b == 256", Some("always false")),
        (v2, "for _b = 0 to 256; next", Some("is a byte")),
        (v2, "for _b = y downto -1; next", Some("is a byte")),
        (v1, "for _b = 0 to 256; next", None),
        (
            both,
            "for _b = 0 to 255; next\nfor _b = y downto 0; next",
            None,
        ),
        (both, "for _b = 0 to 256 step 200; next", None),
        (
            both,
            "for x = 0 to 32766; next\nfor x = 1 to 32766 step 2; next",
            None,
        ),
        (both, "for x = y to 30000 step y; next", None),
        (
            both,
            "while _b < 255; _b++; loop\nwhile x <> 256; x++; loop",
            None,
        ),
        (both, "while 1; loop\nrepeat; until FALSE", None),
    ] {
        for dialect in dialects {
            let text = warnings(dialect, body);
            let is_right = expected.map_or(text.is_empty(), |part| text.contains(part));
            assert!(is_right, "{body} in {dialect}.x:\n{text}");
        }
    }
}

#[test]
fn a_module_name_that_no_disk_can_hold_draws_a_warning() {
    assert_reports("import my_lib\nend", 0, &["no Apple can load `MY_LIB`"]);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my_game.pla"), "done").unwrap();
    let text = messages(
        plasmabox()
            .current_dir(&folder)
            .args(["build", "my_game.pla"]),
        0,
    );
    assert!(text.contains("no Apple can load `MY_GAME`"), "{text}");
}
