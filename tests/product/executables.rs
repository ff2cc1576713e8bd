//! Programs that are not PLASMA's: BASIC listings and 6502 code, as FILE and by `-NAME`.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::firmware::assert_shows;
use crate::support::{failure, folder, headless_in, output};

/// Prints HI and Return, and runs at any address.
const SAY_HI: &[u8] = b"\xA9\xC8\x20\xED\xFD\xA9\xC9\x20\xED\xFD\x20\x8E\xFD";
const RTS: &[u8] = b"\x60";
const JUMP_TO_DOS: &[u8] = b"\x4C\xD0\x03";
/// ProDOS's QUIT, for code at $2000 that starts with [`SAY_HI`].
const QUIT: &[u8] = b"\x20\x00\xBF\x65\x13\x20\x04\0\0\0\0\0\0";
/// Writes to the page of the language card where cc65's programs put code, over the VM.
const SPOIL_VM: &[u8] = b"\xAD\x81\xC0\xAD\x81\xC0\xA2\x00\x8A\x9D\x00\xD4\xE8\xD0\xFA";

fn with_file(name: &str, parts: &[&[u8]]) -> TempDir {
    let folder = folder(&[]);
    fs::write(folder.path().join(name), parts.concat()).unwrap();
    folder
}

fn run(folder: &TempDir, options: &[&str], lines: &[&str]) -> assert_cmd::Command {
    let mut command = headless_in(folder, options, lines);
    command.args(["--max-cycles", "50000000"]);
    command
}

#[test]
fn basic_starts_at_its_prompt() {
    for options in [&[][..], &["--machine=apple2p", "--memory=48"]] {
        let printed = output(run(&folder(&[]), options, &["?6*7"]).arg("--basic"));
        assert_eq!(printed.trim(), "]?6*7\n42\n\n]");
    }
}

#[test]
fn a_listing_runs_in_any_case_and_with_any_line_ends() {
    for (name, end) in [("a.bas", "\n"), ("A.BAS", "\r\n"), ("a.txt", "\r")] {
        let text = ["20 print \"Hi \";n*2", "10 Input n", ""].join(end);
        let folder = folder(&[(name, &text)]);
        let printed = output(&mut run(&folder, &[name], &["21", "LIST"]));
        assert_eq!(printed, "?21\nHi 42\n");
    }
}

#[test]
fn a_basic_error_is_a_failure_unless_it_is_trapped() {
    let folder = folder(&[
        ("a.bas", "10 PRINT 1\n20 PRINT 1/0\n"),
        ("b.bas", "10 ONERR GOTO 30\n20 PRINT 1/0\n30 ? PEEK(222)\n"),
        ("c.bas", "10 PRINT\nPRINT\n"),
        ("d.bas", "10 CALL 53400\n"),
    ]);
    let stopped = "error: the program stopped: ?DIVISION BY ZERO ERROR IN 20\n";
    let ended = run(&folder, &["a.bas"], &[]).assert();
    ended.code(1).stdout("1\n").stderr(stopped);
    assert_eq!(output(&mut run(&folder, &["b.bas"], &[])), "133\n");
    for (file, said) in [("c.bas", "c.bas:2:1: "), ("d.bas", "--rom")] {
        let message = failure(&mut run(&folder, &[file], &[]), 1).to_lowercase();
        assert_shows(&message, &[said]);
    }
}

#[test]
fn a_binary_runs_at_its_address_and_ends_in_any_of_three_ways() {
    for (name, end, model) in [
        ("P#060300", RTS, "apple2ee"),
        ("P#060803", JUMP_TO_DOS, "apple2p"),
        ("P#06BE00", RTS, "apple2"),
        ("P#FF2000", QUIT, "apple2e"),
    ] {
        let folder = with_file(name, &[SAY_HI, end]);
        let printed = output(&mut run(&folder, &[name, "--machine", model], &[]));
        assert_eq!(printed, "HI\n", "{name}");
    }
}

#[test]
fn apple_single_brings_its_own_address() {
    let header: [&[u8]; 6] = [
        b"\x00\x05\x16\x00\x00\x02\x00\x00",
        &[0; 16],
        b"\0\x02\0\0\0\x0B\0\0\0\x32\0\0\0\x08",
        b"\0\0\0\x01\0\0\0\x3A\0\0\0\x06",
        b"\0\xC3\0\x06\0\0\x43\x21",
        // Prints its own first byte.
        b"\xAD\x21\x43\x4C\xDA\xFD",
    ];
    let folder = with_file("prog", &header);
    assert_eq!(output(&mut run(&folder, &["prog"], &[])), "AD");
    let folder = with_file("prog", &header[..4]);
    assert_shows(
        &failure(&mut run(&folder, &["prog"], &[]), 1),
        &["cut short"],
    );
}

#[test]
fn what_cannot_run_is_explained() {
    for (name, option, status, said) in [
        ("P#060803", "--machine=apple3", 2, "needs an Apple II"),
        ("P#060803", "--basic", 2, "leave it out"),
        ("P#060400", "--machine=apple2e", 1, "DOES NOT FIT"),
        ("P#06BEFF", "--machine=apple2e", 1, "DOES NOT FIT"),
        ("P#FA0000", "--machine=apple2e", 1, "Integer BASIC"),
        ("P", "--machine=apple2e", 1, "NAME#060803"),
        ("P#062000", "--machine=apple2e", 3, "crashed"),
    ] {
        let folder = with_file(name, &[SAY_HI, &[0, 0]]);
        let message = failure(&mut run(&folder, &[name, option], &[]), status);
        assert_shows(&message, &[said]);
    }
    let folder = folder(&[("a.bas", "10 END")]);
    for (options, said) in [
        (&["a.bas", "--machine=apple2"][..], "needs BASIC"),
        (&["--basic", "--machine=apple2"], "needs BASIC"),
        (&["--basic", "--machine=apple1"], "needs an Apple II"),
        (&["a.bas", "--machine=apple2p", "--memory=48"], "needs 64K"),
    ] {
        assert_shows(&failure(&mut run(&folder, options, &[]), 2), &[said]);
    }
}

#[test]
fn the_shell_runs_a_binary_and_comes_back_with_its_output_on_the_screen() {
    let folder = with_file("P#060803", &[SPOIL_VM, SAY_HI, RTS]);
    for dialect in ["--plasma=1", "--plasma=2"] {
        let options = ["--work=.", "--screen", dialect];
        let screen = output(&mut run(&folder, &options, &["-p", "+HELLO"]));
        assert_shows(&screen, &["\nHI\n/WORK/:+HELLO\nHello, world.\n"]);
    }
}

#[test]
fn the_transcript_leaves_out_what_a_hook_keeps_from_the_screen() {
    // As DOS 3.3 does, it goes straight to the screen's routine. It keeps each I.
    let hook = b"\xA9\x19\x85\x36\xA9\x03\x85\x37\x20\x8E\xFD";
    let filter = b"\xC9\xC9\xF0\xFB\x4C\xF0\xFD";
    let folder = with_file("P#060300", &[hook, SAY_HI, RTS, filter]);
    assert_eq!(output(&mut run(&folder, &["P#060300"], &[])), "\nH\n");
}

#[test]
#[ignore = "needs cc65"]
fn a_c_program_reads_keys_and_keeps_files_on_work() {
    let source = r#"#include <stdio.h>
        int main(void) {
            char line[40];
            FILE *file = fopen("NOTE", "w");
            fputs(fgets(line, sizeof line, stdin), file);
            fclose(file);
            file = fopen("/WORK/NOTE", "r");
            printf("read %d\n", (int)fread(line, 1, sizeof line, file));
            return 0;
        }"#;
    let folder = folder(&[("note.c", source)]);
    for layout in ["apple2enh.cfg", "apple2enh-system.cfg"] {
        let mut compiler = Command::new("cl65");
        compiler.args(["-t", "apple2enh", "-C", layout, "note.c"]);
        assert!(compiler.current_dir(&folder).status().unwrap().success());
        let printed = output(&mut run(&folder, &["note"], &["four"]));
        assert_eq!(printed, "four\nread 5\n");
    }
}
