//! Our BASIC. The sessions in `tests/basic` are transcripts, whose lines after a `]` are typed.
//! Each is what Apple's ROM prints too, but for `exact.txt`.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::firmware::{assemble, assert_shows, boot};
use crate::support::{repository, transcript};

const MODELS: [&str; 3] = ["apple2p", "apple2e", "apple2ee"];
const JMP_COLD_START: [u8; 4] = [1, 0x4C, 0x00, 0xE0];
const DISK_SIZE: usize = 800 * 1024;

/// The transcript of typing `lines` at BASIC's prompt.
fn basic(options: &[&str], lines: &[&str]) -> String {
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("basic.po");
    let mut image = JMP_COLD_START.to_vec();
    image.resize(DISK_SIZE, 0);
    fs::write(&disk, image).unwrap();
    let fixed = [disk.to_str().unwrap(), "--max-cycles", "300000000"];
    transcript(&[&fixed, options].concat(), lines)
}

fn assert_session(name: &str, models: &[&str]) {
    let expected = fs::read_to_string(repository(&format!("tests/basic/{name}.txt"))).unwrap();
    let typed = expected.lines().filter_map(|line| line.strip_prefix(']'));
    let typed: Vec<&str> = typed.filter(|line| !line.is_empty()).collect();
    for model in models {
        let printed = basic(&["--machine", model], &typed);
        assert_eq!(printed.trim(), expected.trim(), "{model}");
    }
}

/// The cycles that the last of `lines` takes.
fn cycles(lines: &[&str]) -> u64 {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("stats.json");
    basic(&["--stats", file.to_str().unwrap()], lines);
    let stats: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
    stats["lines"][lines.len() - 1]["cycles"].as_u64().unwrap()
}

#[test]
fn numbers_and_functions() {
    assert_session("numbers", &MODELS);
}

#[test]
fn whole_powers_and_roots_are_exact() {
    assert_session("exact", &["apple2ee"]);
}

#[test]
fn strings_arrays_and_their_layout() {
    assert_session("variables", &MODELS);
}

#[test]
fn loops_subroutines_and_stopping() {
    assert_session("control", &MODELS);
}

#[test]
fn errors_and_onerr() {
    assert_session("errors", &MODELS);
}

#[test]
fn editing_listing_and_print_fields() {
    assert_session("editing", &["apple2ee"]);
}

#[test]
fn graphics_dot_for_dot() {
    assert_session("graphics", &MODELS);
}

#[test]
fn garbage_collection_keeps_every_string_in_tight_memory() {
    assert_session("garbage", &["apple2ee"]);
}

#[test]
fn garbage_collection_takes_linear_time() {
    let collect = |strings: u32| {
        let fill = format!("DIM A$({strings}):FOR I=0 TO {strings}:A$(I)=\"TEXT\"+\"!\":NEXT");
        cycles(&[&fill, "X=FRE(0)"])
    };
    let (few, many) = (collect(500), collect(4000));
    assert!(many < 10 * few, "{few} cycles, and then {many}");
}

#[test]
fn a_delay_loop_keeps_applesofts_pace() {
    let taken = cycles(&["10 FOR I=1 TO 1000:NEXT", "RUN"]);
    assert!((950_000..1_100_000).contains(&taken), "{taken}");
}

#[test]
fn input_and_get() {
    let lines = [
        "10 INPUT A,B$:PRINT A;B$",
        "20 INPUT \"X=\";X:GET K$:PRINT X;K$",
        "30 INPUT Q$",
        "RUN",
        "1",
        "\"a,b\",3",
        "Z",
        "",
        "2.5",
        r",\c",
        r"\x03",
    ];
    let shown = [
        "?1\n??\"a,b\",3\n?EXTRA IGNORED\n1a,b\n",
        "X=Z\n?REENTER\nX=\n?REENTER\nX=2.5\n2.5,\n",
        "BREAK IN 30",
    ];
    assert_shows(&basic(&[], &lines), &shown);
}

#[test]
fn machine_code_uses_the_entry_points() {
    let pokes = (assemble("ampersand").into_iter().zip(0x6000..))
        .map(|(byte, address)| format!("POKE {address},{byte}"));
    let pokes: Vec<String> = pokes.collect();
    let pokes: Vec<String> = pokes.chunks(12).map(|line| line.join(":")).collect();
    let mut lines: Vec<&str> = pokes.iter().map(String::as_str).collect();
    lines.extend([
        "POKE 1014,0:POKE 1015,96",
        "&*1.5,-4,V:&+3,S$:&?\"AB\"+S$:&AT 279,191:TEXT:?V;S$;PEEK(16375)",
        "&X",
    ]);
    for model in MODELS {
        let shown = ["\n***BA\n16336\n-5***64\n", "?SYNTAX ERROR"];
        assert_shows(&basic(&["--machine", model], &lines), &shown);
    }
}

/// BASIC.SYSTEM's way of following a program: a hook that takes TRACE's `#` by its return
/// address, counts it, and runs the statement itself.
#[test]
fn a_hook_can_take_over_the_trace() {
    let lines = [
        "CALL -151",
        "300:86 7 BA BC 3 1 C0 12 D0 7 BC 4 1 C0 D8 F0 5 A6 7 4C F0 FD",
        "316:E6 6 A6 F8 9A 20 B1 0 4C 20 D8",
        "6:0 N E003G",
        "10 POKE 54,0:POKE 55,3:TRACE",
        "20 FOR I=1 TO 3:IF I THEN J=I",
        "30 NEXT:NOTRACE:PR#0:PRINT PEEK(6)",
        "RUN",
    ];
    let screen = basic(&["--screen"], &lines);
    assert_shows(&screen, &["]RUN\n8\n"]);
}

/// BASIC.SYSTEM ends each of its commands with one.
#[test]
fn a_backspace_on_an_empty_line_prompts_again() {
    assert_shows(&basic(&["--screen"], &[r"\x08?7"]), &["]\n]?7\n7\n"]);
}

#[test]
fn a_program_can_run_monitor_commands() {
    let lines = [
        "10 A$=\"300:2A N D9C6G\":FOR I=1 TO LEN(A$):POKE 511+I,ASC(MID$(A$,I))+128:NEXT",
        "20 GOSUB 30:PRINT PEEK(768):END",
        "30 POKE 72,0:CALL -144:RETURN",
        "RUN",
    ];
    assert_shows(&basic(&[], &lines), &["RUN\n42\n"]);
}

#[test]
fn what_is_not_offered_names_the_rom_option() {
    for model in MODELS {
        for statement in [
            "LOAD",
            "SAVE",
            "SHLOAD",
            "STORE A",
            "CALL 55472",
            "CALL -3000",
        ] {
            let printed = boot(
                &JMP_COLD_START,
                DISK_SIZE,
                &["--machine", model],
                &[statement],
            );
            assert_shows(&printed, &["ours lacks", "--rom"]);
        }
    }
}

#[test]
fn the_enhanced_iie_prints_in_eighty_columns_whatever_the_hook() {
    let lines = ["PR#3", "HOME:POKE 54,240:POKE 55,253:PRINT \"WIDE\""];
    assert!(basic(&["--screen"], &lines).starts_with("WIDE\n"));
}
