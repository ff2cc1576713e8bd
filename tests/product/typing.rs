//! Editing a line at the prompt, and the bytes that ED gives back.

use std::fs;

use crate::support::{self, folder, headless_in, output};
use crate::work::{II_PLUS, IIE, III, MACHINES, Work};

/// The commands that the screen shows after the lines were typed.
fn commands(machine: &str, lines: &[&str]) -> Vec<String> {
    let screen = support::transcript(&["--machine", machine, "--screen"], lines).to_uppercase();
    let typed = screen.lines().filter_map(|row| row.split_once("/:"));
    typed.map(|(_, line)| line.trim_end().into()).collect()
}

#[test]
fn the_prompt_rubs_out_and_ignores_keys_with_no_meaning() {
    let typed = r"\x08+HX\x08E\x0A\x09\x07\x00\x15\x1CLLOYZ\x7F\x08";
    for machine in MACHINES {
        let shown = commands(machine, &[typed, r"wrong\x18V", r"AB\x08\c"]);
        assert_eq!(shown, ["+HELLO", "V", "A"], "{machine}");
    }
    for machine in [IIE, II_PLUS, III, "apple1"] {
        let printed = support::transcript(&["--machine", machine], &[typed]).to_uppercase();
        assert!(printed.contains("HELLO, WORLD."), "{machine}: {printed}");
    }
}

#[test]
fn up_recalls_the_last_command() {
    for machine in [IIE, II_PLUS, III, "apple1"] {
        let shown = commands(machine, &[r"\x0B+HELLO", r"\x0B", r"\x0B X\c"]);
        assert_eq!(shown, ["+HELLO", "+HELLO", "+HELLO X"], "{machine}");
    }
    // PLASM leaves its complaint where the shell left the command.
    for machine in MACHINES {
        let shown = commands(machine, &["+PLASM NO", "", r"AB\x0B\c"]);
        assert_eq!(shown, ["+PLASM NO", "", "+PLASM NO"], "{machine}");
    }
}

#[test]
fn a_line_is_edited_anywhere_even_across_rows() {
    let tail = "X".repeat(100);
    let typed = format!(r"ELO {tail}\x01+H\x15L\x02\x04\x06\x02L\x05!");
    for machine in [IIE, III] {
        let printed = support::transcript(&["--machine", machine], &[&typed, r"\x0B"]);
        let whole = format!(":+HELLO {tail}!\nHello, world.");
        assert_eq!(printed.matches(&whole).count(), 2, "{printed}");
    }
}

#[test]
fn line_editing_takes_no_memory_from_programs() {
    for (machine, released) in [
        ("apple1", 25_507),
        (II_PLUS, 40_308),
        (IIE, 40_308),
        (III, 32_512),
    ] {
        let printed = support::transcript(&["--machine", machine], &[""]);
        let free = printed
            .lines()
            .find_map(|row| row.strip_suffix(" BYTES FREE"));
        let free: u32 = free.unwrap().parse().unwrap();
        assert!(free >= released, "{machine}: {free}");
    }
}

/// Edits the file of that ProDOS type, and gives its bytes afterwards. The type must be kept.
fn edited(machine: &str, kind: &str, before: &[u8], typed: &str) -> Vec<u8> {
    let folder = folder(&[]);
    let name = format!("T#{kind}");
    fs::write(folder.path().join(&name), before).unwrap();
    let tool = |words: &str| {
        let mut command = support::plasmabox();
        output(command.args(words.split(' ')).current_dir(&folder))
    };
    tool("disk new w.po --name WORK");
    tool(&format!("disk put w.po {name}"));
    let described = || {
        let listing = tool("disk ls w.po");
        let row = listing.lines().find(|row| row.starts_with("T ")).unwrap();
        let words = row.split_whitespace().take(3);
        words.map(str::to_owned).collect::<Vec<_>>()
    };
    let type_before = described();
    let options = ["--machine", machine, "--work", "w.po"];
    let lines = ["+ED T", &format!(r"{typed}\eW"), "Q"];
    output(&mut headless_in(&folder, &options, &lines));
    assert_eq!(described(), type_before);
    tool("disk get w.po T -o after");
    fs::read(folder.path().join("after")).unwrap()
}

const TEXT: &str = "040000";
const BINARY: &str = "061234";

#[test]
fn ed_keeps_every_byte_that_was_not_edited() {
    let every: Vec<u8> = (0..=255).cycle().take(768).collect();
    let long = format!("{}\r\tend \r", "x".repeat(5000));
    let cases: [(&str, &[u8]); 8] = [
        (TEXT, "// café — menu\r日本語\r".as_bytes()),
        (TEXT, b"no line end"),
        (TEXT, b"a\r\r\x0C\x1B\x7F\xE9\r\r"),
        (TEXT, long.as_bytes()),
        (TEXT, &every),
        (BINARY, &every),
        (BINARY, b"\xEF\xBB\xBFa\r\nb\nc\rd"),
        (BINARY, b"all:\n\tcc\n"),
    ];
    for (index, (kind, bytes)) in cases.into_iter().enumerate() {
        let machine = MACHINES[index % MACHINES.len()];
        let line_end = if bytes.contains(&b'\n') { "\n" } else { "\r" };
        let after = [b"1", line_end.as_bytes(), bytes].concat();
        assert_eq!(edited(machine, kind, bytes, r"1\x0D"), after, "{index}");
    }
    assert_eq!(edited(IIE, TEXT, b"", ""), b"");
}

#[test]
fn ed_edits_apple_text_as_apple_text() {
    let after = edited(IIE, TEXT, b"\xC1 \x8D\xC2\x8D", r"\eF b\x0D1");
    assert_eq!(after, b"\xC1 \x8D\xB1\xC2\x8D");
}

#[test]
fn ed_never_splits_a_utf_8_character() {
    for (typed, after) in [
        (r"\x15\x15-", "aé-—b\rc\r"),
        (r"\x15\x04", "a—b\rc\r"),
        (r"\x1C\x05\x08\x7F", "aéb\rc\r"),
        (r"\x02\x15e", "ae—b\rc\r"),
        (r"\x0A\x15\x15\x0B-", "a-é—b\rc\r"),
    ] {
        let saved = edited(IIE, TEXT, "aé—b\rc\r".as_bytes(), typed);
        assert_eq!(String::from_utf8(saved).unwrap(), after);
    }
}

#[test]
fn ed_goes_to_the_ends_of_a_line_and_deletes_across_them() {
    for machine in MACHINES {
        let typed = r"\x1C\x051\x1C\x04\x1C\x04\x1C\x012";
        assert_eq!(edited(machine, TEXT, b"AB\rCD\r", typed), b"2AB1D\r");
    }
}

#[test]
fn wc_counts_past_a_word() {
    let work = Work::new(IIE);
    work.put("BIG", "a b\r".repeat(35_002));
    let counts = "35002 lines, 70004 words, 140008 characters";
    work.expect(&["+WC BIG"], &[counts]);
}
