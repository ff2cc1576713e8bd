//! ED, and the tutorial.

use std::fs;

use proptest::prelude::*;

use crate::support::{self, repository};
use crate::work::{II_PLUS, IIE, MACHINES, Work};

const STATUS_ROW: usize = 23;

/// Turns `^X` into the escape for Ctrl-X, and leaves out the closing Return.
fn keys(text: &str) -> String {
    let mut parts = text.split('^');
    let first = parts.next().unwrap().to_owned();
    let controls = parts.map(|part| format!(r"\x{:02X}{}", part.as_bytes()[0] & 0x1F, &part[1..]));
    first + &controls.collect::<String>() + r"\c"
}

fn edited(work: &Work, before: &str, typed: &str) -> String {
    work.put("T", before);
    work.transcript(&["+ED T", &keys(typed), r"\eW", "Q"]);
    work.get("T")
}

#[test]
fn each_key_edits_as_described() {
    let cases = [
        ("^J^U^U^M", "AB\rCD\r\rEF\r"),
        ("^U^M^J^D", "A\rB\rD\rEF\r"),
        (r"^J\x7F-", "AB-CD\rEF\r"),
        ("^X^X^J^V^V", "EF\rAB\rCD\rAB\rCD\r"),
        ("^J^O1^J^F2", "AB\r1\rCD\r2\rEF\r"),
        ("^T^S^A^U^I1", "A 1BCD\rEF\r"),
        ("^B123^M4", "123\r4\rCD\rEF\r"),
        ("123^D^R^E4^Q5", "5AB\rCD\rEF\r4\r"),
        ("^S1^Z2^W^H3", "AB      13\rCD\rEF\r         2\r"),
        ("^N^P^G^LQ^LQ", "[\\_qQAB\rCD\rEF\r"),
        ("^[F f^M1^[G 2^M2^]3^[F b^M4", "A4B\r2CD\rE13F\r"),
        ("^[A T^M^M1", "AB\rCD\rEF\r1AB\rCD\rEF\r"),
    ];
    for (index, (typed, after)) in cases.into_iter().enumerate() {
        let work = Work::new(MACHINES[index % MACHINES.len()]);
        assert_eq!(edited(&work, "AB\nCD\r\nEF\r", typed), after, "{typed}");
    }
}

/// What the keys of the property test do to lines of text.
fn model(typed: &[&str]) -> String {
    let (mut lines, mut row, mut column) = (vec![String::new()], 0_usize, 0_usize);
    for &key in typed {
        let length = lines[row].len();
        match key {
            "^K" => row = row.saturating_sub(1),
            "^J" => row = (row + 1).min(lines.len() - 1),
            "^H" => column = column.saturating_sub(1),
            "^U" => column += 1,
            "^D" if column < length => drop(lines[row].remove(column)),
            "^T" if row + 1 < lines.len() => {
                let next = lines.remove(row + 1);
                lines[row] += &next;
            }
            "^D" | "^T" => {}
            "^M" => {
                let tail = lines[row].split_off(column.min(length));
                (row, column) = (row + 1, 0);
                lines.insert(row, tail);
            }
            text => {
                lines[row] = format!("{:column$}", lines[row]);
                lines[row].insert_str(column, text);
                column += text.len();
            }
        }
    }
    lines.pop_if(|last| last.is_empty());
    lines.into_iter().map(|line| line + "\r").collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3,
        max_shrink_iters: 20,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_keys_edit_like_the_model(
        typed in prop::collection::vec(
            prop::sample::select(&["^K", "^J", "^H", "^U", "^D", "^T", "^M", "A", "BC", "DEFG"][..]),
            200,
        )
    ) {
        prop_assert_eq!(edited(&Work::new(IIE), "", &typed.concat()), model(&typed));
    }
}

#[test]
fn the_screen_follows_the_cursor_in_both_widths() {
    let mut lines: Vec<_> = (1..=900).map(|n| format!("LINE {n}\r")).collect();
    lines[799] = format!("{}NEEDLE\r", ".".repeat(300));
    for machine in MACHINES {
        let work = Work::new(machine);
        let screen = work.put("T", lines.concat()).screen(&["+ED T", r"\e500"]);
        assert_eq!([&screen[0], &screen[22]], ["LINE 489", "LINE 511"]);
        assert!(screen[STATUS_ROW].starts_with("T  500:1"), "{screen:?}");
        assert_eq!(
            screen[STATUS_ROW].len(),
            if machine == II_PLUS { 40 } else { 80 }
        );
        let screen = work.screen(&["+ED T", r"\eS", r"\eF needle"]);
        assert_eq!(screen[11], format!("{}NEEDLE", ".".repeat(20)));
        assert!(work.screen(&["+ED", r"\e?"])[2].contains("COMPILE AND RUN"));
    }
}

#[test]
fn nothing_is_lost_without_asking() {
    for machine in MACHINES {
        let work = Work::new(machine);
        work.put("T", "OLD\r").put("OTHER", "OTHER\r");
        let no = r"N\c";
        let screen = work.screen(&[
            "+ED T",
            "NEW",
            r"\eQ",
            no,
            "N",
            no,
            "R OTHER",
            no,
            "W OTHER",
            no,
            "W /PLASMA/T",
        ]);
        assert_eq!(screen[..2], ["NEW", "OLD"], "{machine}");
        assert_eq!(screen[22], "ERROR: DISK IS WRITE-PROTECTED");
        work.expect(
            &["+ED T", "NEW", r"\eQ", r"Y\c", "+MORE T", "+MORE OTHER"],
            &["T\nOLD\n", "OTHER\nOTHER\n"],
        );
    }
}

#[test]
fn a_full_disk_or_a_huge_file_harms_nothing() {
    let work = Work::sized(II_PLUS, "140k");
    let old = "OLD\r".repeat(2_000);
    work.put("HUGE", [b'.'; 512 * 248]).put("T", &old);
    assert_eq!(
        work.screen(&["+ED T", "NEW", r"\eW"])[22],
        "ERROR: DISK FULL"
    );
    assert_eq!(work.get("T"), old);
    assert_eq!(work.paths(), ["HUGE", "T"]);
    work.expect(&["+ED HUGE"], &["HUGE: not enough memory"]);
}

#[test]
fn one_key_compiles_runs_and_comes_back_to_the_error() {
    let source = "include \"inc/cmdsys.plh\"\r\rputi(6 * X7)\rdone\r";
    for machine in MACHINES {
        let work = Work::new(machine);
        let screen = work
            .put("T.PLA", source)
            .screen(&["+ED T.PLA", &keys("^Y")]);
        assert!(screen[STATUS_ROW].contains("DECLARED"), "{screen:?}");
        work.expect(
            &[
                "+ED T.PLA",
                &keys("^Y"),
                &keys("^D^Y"),
                r" \c",
                &keys("1^Y"),
                r" \c",
                r"\eQ",
                "+T",
            ],
            &["42\nPress a key", "102\nPress a key", "+T\n102"],
        );
    }
}

#[test]
fn the_editor_outlives_a_program_that_draws_on_both_pages() {
    let source = "include \"inc/hires.plh\"\rhgrmode(0); hgrflip; hgrfill(0, 0, 280, 192)\rdone\r";
    for machine in [IIE, II_PLUS] {
        let work = Work::new(machine);
        let screen = work
            .put("T.PLA", source)
            .screen(&["+ED T.PLA", &keys("^Y"), r" \c"]);
        assert!(screen[STATUS_ROW].starts_with("T.PLA  1:1"), "{screen:?}");
    }
}

/// Types the tutorial's commands, programs and `<kbd>` keys, and looks for what it says they print.
#[test]
fn the_tutorial_on_the_machine_works_as_written() {
    let tutorial = fs::read_to_string(repository("docs/guide/on-the-machine.md")).unwrap();
    let (mut typed, mut shown) = (Vec::new(), Vec::new());
    for (index, part) in tutorial.split("```").enumerate() {
        if index % 2 == 0 {
            let names = part.split("<kbd>").skip(1);
            typed.extend(
                names.map(|rest| match rest.split_once("</kbd>").unwrap().0 {
                    "Esc" => keys("^["),
                    "Return" => keys("^M"),
                    "Right" => keys("^U"),
                    "Space" => keys(" "),
                    name => keys(&name.replace("Ctrl-", "^")),
                }),
            );
            continue;
        }
        let (kind, block) = part.split_once('\n').unwrap();
        for line in block.lines() {
            match line.strip_prefix("/WORK/:") {
                Some(command) => typed.push(command.into()),
                None if kind == "plasma" => typed.push(line.replace('\\', r"\\")),
                None => shown.push(line),
            }
        }
    }
    let typed: Vec<_> = typed.iter().map(String::as_str).collect();
    for machine in MACHINES {
        let transcript = support::transcript(&["--machine", machine], &typed).to_uppercase();
        let mut rest = transcript.as_str();
        for line in &shown {
            let found = rest.split_once(&line.to_uppercase());
            rest = found
                .unwrap_or_else(|| panic!("no {line:?} in\n{transcript}"))
                .1;
        }
    }
}
