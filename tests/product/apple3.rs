//! PLASMA on the Apple ///: SOS.INTERP, the console driver and the choice of boot disk.

use std::fmt::Write;

use tempfile::TempDir;

use crate::support::{
    conformance_programs, failure, folder, headless, headless_in, output, plasmabox, plvm, write,
};

fn run(folder: &TempDir, options: &[&str], lines: &[&str]) -> String {
    output(headless_in(folder, options, lines).args(["--machine=apple3", "--max-cycles=500000000"]))
}

fn tool(folder: &TempDir, line: &str) {
    output(plasmabox().current_dir(folder).args(line.split(' ')));
}

#[test]
fn every_memory_size_passes_the_self_test_with_a_whole_bank_free() {
    for size in ["128", "256", "512"] {
        let said = run(&folder(&[]), &["--memory", size], &["+TEST"]);
        assert!(said.contains("CHECKS PASSED\n/WORK/:"), "{said}");
        let free = said
            .lines()
            .find_map(|line| line.strip_suffix(" BYTES FREE"));
        assert!(free.unwrap().parse::<u32>().unwrap() >= 32_000, "{said}");
    }
}

#[test]
fn the_conformance_programs_give_their_output() {
    for (path, expected) in conformance_programs() {
        let said = output(headless(&["--machine=apple3"], &[]).arg(&path));
        assert_eq!(said, expected, "{}", path.display());
    }
}

#[test]
fn more_than_64k_of_bytecode_is_loaded_at_once_and_given_back() {
    const PARTS: usize = 8;
    const STRINGS: usize = 50;
    let folder = folder(&[]);
    let (mut imports, mut calls, mut expected) = (String::new(), String::new(), String::new());
    for part in 0..PARTS {
        // A function's strings lie in its bytecode: 50 of 200 bytes in each module.
        let mut source = format!("export def part{part}(n)#0\nwhen n\n");
        for number in 0..STRINGS {
            let text = format!("{:>200}", part * STRINGS + number);
            writeln!(source, "is {number}\nputs(\"{text}\"); putln\nbreak").unwrap();
        }
        write(&folder, &format!("big{part}.pla"), &(source + "wend\nend"));
        writeln!(imports, "import big{part}\npredef part{part}(n)#0\nend").unwrap();
        writeln!(calls, "part{part}({})", STRINGS - 1).unwrap();
        writeln!(expected, "{:>200}", (part + 1) * STRINGS - 1).unwrap();
        tool(&folder, &format!("build big{part}.pla"));
    }
    write(
        &folder,
        "all.pla",
        &format!("{imports}{calls}puti(heapavail > 30000); putln"),
    );
    tool(&folder, "build all.pla");
    tool(&folder, "disk new work.po --size 800k --name WORK");
    tool(&folder, "disk put work.po ALL#FE1000");
    for part in 0..PARTS {
        tool(&folder, &format!("disk put work.po BIG{part}#FE1000"));
    }
    // Three runs would not fit in 256K together.
    let said = run(&folder, &["--work=work.po"], &["+ALL"; 3]);
    assert_eq!(said.matches(&(expected + "-1\n")).count(), 3, "{said}");
}

#[test]
fn a_module_compiled_here_runs_everywhere() {
    let folder = folder(&[]);
    let said = run(
        &folder,
        &["--work=work.po"],
        &["+PLASM HELLO.PLA", "+/WORK/HELLO"],
    );
    assert!(said.ends_with("Hello, world.\n/WORK/:"), "{said}");
    tool(&folder, "disk get work.po HELLO -o MADE#FE1000");
    assert_eq!(
        output(&mut headless_in(&folder, &["MADE#FE1000"], &[])),
        "Hello, world.\n"
    );
    assert_eq!(
        output(plvm().current_dir(&folder).args(["-q", "MADE"])),
        "Hello, world.\n"
    );
}

#[test]
fn the_first_disk_boots_and_the_others_are_volumes() {
    let folder = folder(&[]);
    tool(&folder, "disk new floppy.po --size 140k --name SMALL");
    tool(&folder, "disk new hard.po --size 800k --name LARGE");
    let said = run(&folder, &["--disk=floppy.po", "--disk=hard.po"], &["V"]);
    assert!(
        said.contains("/SMALL\n") && said.contains("/LARGE\n") && said.ends_with("/WORK/:"),
        "{said}"
    );
    for size in ["140k", "800k"] {
        tool(
            &folder,
            &format!("disk system {size}.po --machine apple3 --size {size}"),
        );
        let said = run(&folder, &[&format!("{size}.po")], &["+HELLO"]);
        assert!(said.ends_with("Hello, world.\n/PLASMA/:"), "{said}");
    }
}

#[test]
fn a_rom_file_needs_a_floppy_to_boot() {
    let folder = folder(&[]);
    tool(&folder, "rom apple3 -o .");
    let said = failure(&mut headless_in(&folder, &["--rom=apple3.rom"], &[]), 2);
    assert!(said.contains("boots only a floppy"), "{said}");
}

#[test]
fn a_line_can_be_edited_and_the_transcript_follows() {
    let source = "puts(gets('>')); putln\nputi(getc); putln";
    let folder = folder(&[("ask.pla", source)]);
    let keys = [r"wrong\x18Right!!\x08\x7F?", r"\e\c"];
    assert_eq!(run(&folder, &["ask.pla"], &keys), ">Right?\nRight?\n27\n");
    assert!(run(&folder, &["ask.pla", "--screen"], &keys).contains("\n>Right?\nRight?\n27\n"));
}

#[test]
fn a_loop_that_only_looks_for_a_key_is_waiting() {
    let source = "include \"inc/conio.plh\"
        repeat
          while not conio:keypressed(); loop
          putc(conio:getkey() + 1)
        until FALSE";
    let folder = folder(&[("next.pla", source)]);
    assert_eq!(run(&folder, &["next.pla"], &[r"HAL\c"]).trim_end(), "IBM");
}

/// The top of the screen after a program has cleared it and printed `text`, in which a backslash
/// and two hex digits make a control code.
fn screen_after(text: &str) -> String {
    let bytes: Vec<String> = text
        .split('\\')
        .enumerate()
        .flat_map(|(index, piece)| {
            let (code, rest) = piece.split_at(if index == 0 { 0 } else { 2 });
            let code = (!code.is_empty()).then(|| format!("${code}"));
            code.into_iter()
                .chain(rest.bytes().map(|byte| byte.to_string()))
        })
        .collect();
    let source = format!(
        "byte text = {}, {}\nhome\nputs(@text)\ngetc",
        bytes.len(),
        bytes.join(", ")
    );
    let screen = run(
        &folder(&[("codes.pla", &source)]),
        &["codes.pla", "--screen"],
        &[],
    );
    screen.trim_end().replace('\n', "|")
}

#[test]
fn the_console_obeys_its_control_codes() {
    // A viewport of three columns by two rows, one in from the corner.
    const SMALL: &str = r"\1A\01\01\02\1A\02\01\03\0C";
    for (text, expected) in [
        (r"abc\08\08X\0AY\0B\09Z\0CQ".to_owned(), "QXc Z|  Y"),
        (
            r"abcd\1A\02\00\1F\19\01efg\1Eh\18\05i".to_owned(),
            "ab|h    i",
        ),
        (r"ab\0Acd\0Aef\1A\03\01\1D".to_owned(), "ab|  c"),
        (format!("{SMALL}1234567"), "| 456| 7"),
        (format!(r"{SMALL}1234\0C\0BX"), "| X| 123"),
        (format!(r"{SMALL}1234\17\01"), "|  12|  4"),
        (format!(r"{SMALL}1\01\0CA\042"), "A| 12"),
        (format!(r"{SMALL}\15\0112345"), "| 125"),
        (
            format!(r"\10\02\01\1C\18\4F{}", "xy"),
            &format!("{:>80}|y", "x"),
        ),
    ] {
        assert_eq!(screen_after(&text), expected, "{text}");
    }
}
