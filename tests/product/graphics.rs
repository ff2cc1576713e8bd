//! The graphics libraries, and the game that uses them.
//!
//! The programs in `tests/graphics` make seeded calls and print checksums of the screen. But for
//! `edges`, they print the same on upstream 2.21's libraries.

use std::fs;

use crate::support::{failure, folder, headless, headless_in, output, plvm, repository};
use crate::work::{II_PLUS, IIE, III, Work};

const PATIENCE: &str = "200000000";

fn expected(program: &str) -> String {
    fs::read_to_string(repository(&format!("tests/graphics/{program}.out"))).unwrap()
}

fn check(program: &str, machines: &[&str]) {
    for machine in machines {
        for dialect in ["1", "2"] {
            let options = ["--machine", machine, "--plasma", dialect];
            let mut command = headless(&options, &[]);
            command.args(["--max-cycles", PATIENCE]);
            command.arg(repository(&format!("tests/graphics/{program}.pla")));
            assert_eq!(output(&mut command), expected(program), "{options:?}");
        }
    }
}

#[test]
fn lines_have_upstreams_points_everywhere() {
    check("points", &[IIE, III, "apple1"]);
    let source = repository("tests/graphics/points.pla");
    assert_eq!(output(plvm().arg("-q").arg(source)), expected("points"));
}

#[test]
fn hi_res_shapes_blocks_and_tiles_are_upstreams() {
    check("hgr", &[II_PLUS]);
}

#[test]
fn sprites_are_upstreams() {
    check("sprites", &[IIE, II_PLUS]);
}

#[test]
fn both_low_resolutions_are_upstreams() {
    check("lores", &["apple2e"]);
}

#[test]
fn double_hi_res_is_upstreams() {
    check("double", &[IIE]);
}

#[test]
fn what_is_off_the_screen_or_makes_no_sense_harms_nothing() {
    check("edges", &[IIE]);
}

#[test]
fn a_library_says_what_it_lacks() {
    for (library, machine, needs) in [
        ("hgrlib", III, "AN APPLE II"),
        ("hgrtile", "apple1", "AN APPLE II"),
        ("grlib", III, "AN APPLE II"),
        ("joybuzz", III, "AN APPLE II"),
        ("dgrlib", II_PLUS, "A 128K IIE"),
        ("dhgrlib", II_PLUS, "A 128K IIE"),
        ("hgrlib", IIE, "SYSFLAGS RESHGR1"),
        ("dhgrlib", IIE, "SYSFLAGS RESHGR1 | RESXHGR1"),
    ] {
        let source = format!("include \"inc/{library}.plh\"\nputs(\"ran\")");
        let folder = folder(&[("p.pla", &source)]);
        let mut command = headless_in(&folder, &["p.pla", "--machine", machine], &[]);
        let run = command.assert().code(1);
        let said = String::from_utf8_lossy(&run.get_output().stdout).to_uppercase();
        let message = format!("{} NEEDS {needs}", library.to_uppercase());
        assert!(said.contains(&message) && !said.contains("RAN"), "{said}");
    }
}

#[test]
fn a_page_that_is_not_reserved_is_not_drawn_on() {
    let source = r#"include "inc/hgrlib.plh"
        sysflags reshgr1
        hgrMode(hgrPage1); hgrColor(3); hgrClear; hgrMode(hgrOff)
        putb(^$3000); putln"#;
    Work::new(IIE)
        .module("P", source)
        .expect(&["+P"], &["7F\n"]);
}

#[test]
fn eighty_columns_step_aside_for_page_2_and_come_back() {
    let source = r#"include "inc/conio.plh"
        include "inc/hgrlib.plh"
        sysflags reshgr1 | reshgr2
        byte store80
        conio:textmode(80)
        hgrMode(hgrPage2); store80 = ^$C018; hgrMode(hgrOff)
        putb(store80 & $80); putb(^$C01F & $80); putln"#;
    Work::new(IIE)
        .module("P", source)
        .expect(&["+P"], &["0080\n"]);
}

#[test]
fn waiting_for_blanking_ends_in_it_or_at_once() {
    let source = r#"include "inc/vblank.plh"
        word count
        waitVBL; count = waitVBL; putb(^$C019 & $80); puti(count > 900); putln"#;
    Work::new(IIE)
        .module("V", source)
        .expect(&["+V"], &["00-1\n"]);
    let source = "include \"inc/vblank.plh\"\nputi(waitVBL); putln";
    Work::new(II_PLUS)
        .module("V", source)
        .expect(&["+V"], &["+V\n0\n"]);
}

#[test]
fn a_seed_gives_upstreams_numbers_in_2_x() {
    let source = r#"include "inc/conio.plh"
        *$4E = $1234; puth(conio:rnd()); *$4E = $C001; puth(conio:rnd()); putln"#;
    let folder = folder(&[("p.pla", source)]);
    let mut command = headless_in(&folder, &["p.pla", "--plasma", "2"], &[]);
    assert_eq!(output(&mut command), "24C300BE\n");
}

#[test]
fn the_references_examples_print_what_it_says() {
    let page = fs::read_to_string(repository("docs/reference/graphics.md")).unwrap();
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert!(blocks.len() >= 10);
    let folder = folder(&[]);
    for pair in blocks.chunks(2) {
        let source = pair[0].strip_prefix("plasma\n").unwrap();
        fs::write(folder.path().join("example.pla"), source).unwrap();
        for dialect in ["1", "2"] {
            let options = ["example.pla", "--plasma", dialect, "--max-cycles", PATIENCE];
            let printed = pair[1].strip_prefix("text\n").unwrap().to_owned();
            let run = headless_in(&folder, &options, &[]).assert();
            run.success().stderr("").stdout(printed);
        }
    }
}

#[test]
fn orchard_compiles_on_the_machine_and_scores() {
    let mut lines = vec!["+PLASM /PLASMA/SAMPLES/ORCHARD.PLA GAME", "+GAME"];
    lines.extend([r".\c"; 8]);
    lines.push(r"Q\c");
    let transcript = Work::new(II_PLUS).transcript(&lines);
    let (_, score) = transcript.split_once("APPLES: ").expect(&transcript);
    assert!(!score.starts_with('0'), "{transcript}");
}

#[test]
fn orchard_plays_its_tune_on_the_mockingboard() {
    let folder = folder(&[]);
    let loud_samples = |card: &str| {
        let options = ["--card", card, "--wav", "tune.wav", "--max-cycles=9000000"];
        failure(&mut headless_in(&folder, &options, &["+ORCHARD"]), 3);
        let sound = fs::read(folder.path().join("tune.wav")).unwrap();
        let last_second = sound.rchunks_exact(2).take(44_100);
        let levels = last_second.map(|bytes| i16::from_le_bytes([bytes[0], bytes[1]]));
        levels.filter(|level| level.unsigned_abs() > 100).count()
    };
    assert!(loud_samples("5=mockingboard") > 20_000);
    assert!(loud_samples("4=empty") < 2_000);
}
