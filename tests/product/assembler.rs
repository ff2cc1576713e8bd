//! `plasmabox asm`, and its agreement with ACME.

use std::fs;
use std::path::Path;

use assert_cmd::Command;

use crate::support::{files_under, output, plasm, plasmabox, repository};

/// Both assemblers run in `folder`.
fn assert_same_as_acme(source: &Path, options: &[&str], folder: &Path) {
    let scratch = tempfile::tempdir().unwrap();
    let (ours, theirs) = (scratch.path().join("ours"), scratch.path().join("theirs"));
    output(
        plasmabox()
            .current_dir(folder)
            .arg("asm")
            .args(options)
            .arg("-o")
            .args([&ours, source]),
    );
    output(
        Command::new("acme")
            .current_dir(folder)
            .args(options)
            .arg("-o")
            .args([&theirs, source]),
    );
    assert!(
        fs::read(ours).unwrap() == fs::read(theirs).unwrap(),
        "{} differs",
        source.display()
    );
}

#[test]
fn options_set_the_origin_the_symbols_and_the_format() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("a b.s"),
        "!source \"vmsrc/plvmzp.inc\"\r\nGO lda ESTKL+N,x",
    )
    .unwrap();
    output(plasmabox().current_dir(&folder).args([
        "asm", "a b.s", "-o", "out", "--setpc", "$300", "-DN=1", "-f", "apple", "-l", "list",
    ]));
    assert_eq!(
        fs::read(folder.path().join("out")).unwrap(),
        [0, 3, 2, 0, 0xB5, 0xD1]
    );
    assert!(
        fs::read_to_string(folder.path().join("list"))
            .unwrap()
            .contains("GO = $300\n")
    );
}

#[test]
fn a_failed_assembly_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.s"), "* = 0\n jmp nowhere\n").unwrap();
    let run = plasmabox()
        .current_dir(&folder)
        .args(["asm", "bad.s", "-o", "out"])
        .assert()
        .code(1);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("bad.s:2:6"));
    assert!(!folder.path().join("out").exists());
}

#[test]
#[ignore = "needs acme"]
fn every_guest_program_assembles_as_with_acme() {
    // The programs are the files that no other includes.
    let files = |extension| {
        ["roms", "sysfiles"]
            .iter()
            .flat_map(move |folder| files_under(&repository(folder), extension))
    };
    let sources: Vec<_> = files("s").collect();
    let all_text: String = ["s", "inc", "pla"]
        .into_iter()
        .flat_map(files)
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let is_included = |path: &Path| {
        all_text.contains(&format!(
            "\"{}\"",
            path.strip_prefix(repository("")).unwrap().display()
        ))
    };
    let programs: Vec<_> = sources.iter().filter(|path| !is_included(path)).collect();
    assert!(!programs.is_empty());
    for program in programs {
        // The compiler supplies these to its routines.
        let supplied = [
            "--setpc",
            "4096",
            "-DLEFT=152",
            "-DRIGHT=154",
            "-DREST=156",
            "-DIFP=224",
            "-DPP=226",
        ];
        let is_routine = program.starts_with(repository("sysfiles/native"));
        assert_same_as_acme(
            program,
            if is_routine { &supplied } else { &[] },
            &repository(""),
        );
    }
}

#[test]
#[ignore = "needs acme"]
fn every_sample_assembles_as_with_acme() {
    let folder = tempfile::tempdir().unwrap();
    let samples = ["disks", "benches", "tests/conformance/run"]
        .iter()
        .flat_map(|folder| files_under(&repository(folder), "pla"));
    for sample in samples.chain([repository("sysfiles/lib/longjmp.pla")]) {
        let copy = folder.path().join(sample.file_name().unwrap());
        let source = copy.with_extension("a");
        let home = sample.parent().unwrap();
        if home.ends_with("v2") {
            // 2.x takes a file, and writes beside it.
            fs::copy(&sample, &copy).unwrap();
            output(plasm().args(["--plasma", "2", "-AMO"]).arg(&copy));
        } else {
            let mut plasm = plasm();
            plasm.current_dir(home).arg("-AMO");
            let text = output(plasm.pipe_stdin(&sample).unwrap());
            fs::write(&source, text).unwrap();
        }
        assert_same_as_acme(&source, &["--setpc", "4094"], folder.path());
    }
}
