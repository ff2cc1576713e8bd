//! PLASMA 2.x in the cross tools, and telling it from 1.x.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::compiler::{assemble, folder, messages};
use crate::support::{conformance_programs_v2, output, plasm, plasmabox, plvm};

const SYSFLAGS_HIGH: usize = 5;

fn tool(folder: &TempDir, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = match words.next().unwrap() {
        "plasm" => plasm(),
        "plvm" => plvm(),
        _ => plasmabox(),
    };
    command.current_dir(folder).args(words);
    command
}

fn with_source(source: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.pla"), source).unwrap();
    folder
}

/// Builds `main.pla` as `M`, and takes the mark off, as if upstream had.
fn build_unmarked(folder: &TempDir, dialect: u8) {
    output(&mut tool(
        folder,
        &format!("plasmabox build --plasma {dialect} main.pla -o M"),
    ));
    let path = folder.path().join("M");
    let mut bytes = fs::read(&path).unwrap();
    bytes[SYSFLAGS_HIGH] = 0;
    fs::write(path, bytes).unwrap();
}

fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part} is not in\n{text}");
}

#[test]
fn conformance_programs_pass_under_plvm_with_and_without_optimisation() {
    let folder = tempfile::tempdir().unwrap();
    for (source, expected) in conformance_programs_v2() {
        assert_eq!(
            output(tool(&folder, "plvm -q --plasma 2").arg(&source)),
            expected,
            "{source:?}"
        );
        output(tool(&folder, "plasmabox build --plasma 2 --no-optimise -o M").arg(&source));
        let mut plain = tool(&folder, "plvm -q -I");
        assert_eq!(
            output(plain.arg(source.parent().unwrap()).arg("M")),
            expected,
            "{source:?}"
        );
    }
}

fn conforms(machine: &str) {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("plasmabox --headless --plasma 2 --machine {machine}");
    for (source, expected) in conformance_programs_v2() {
        assert_eq!(
            output(tool(&folder, &line).arg(&source)),
            expected,
            "{source:?}"
        );
    }
}

#[test]
fn conformance_programs_pass_with_128k() {
    conforms("apple2ee");
}

#[test]
fn conformance_programs_pass_with_64k() {
    conforms("apple2p");
}

#[test]
fn conformance_programs_pass_on_the_apple_1() {
    conforms("apple1");
}

#[test]
fn conformance_programs_pass_on_the_apple_3() {
    conforms("apple3");
}

#[test]
fn the_dialect_comes_from_the_option_then_the_comment_then_the_header() {
    let body = "include \"inc/cmdsys.plh\"\nputi(5 and 9)\ndone\n";
    let header =
        |version| format!("import cmdsys\nconst _SYSVER_ = {version}\npredef puti(n)#0\nend\n");
    for (option, comment, version, expected) in [
        ("", "", None, "-1"),
        (" --plasma 2", "", None, "9"),
        ("", "// A title\n\n  //  PLASMA 2\n", None, "9"),
        ("", "// plasma 2 is not meant here\n", None, "-1"),
        ("", "const k = 1\n// plasma 2\n", None, "-1"),
        (" --plasma 1", "// plasma 2\n", None, "-1"),
        ("", "", Some("$0220"), "9"),
        ("", "", Some("$0100"), "-1"),
        ("", "// plasma 1\n", Some("$0220"), "-1"),
    ] {
        let folder = with_source(&format!("{comment}{body}"));
        if let Some(version) = version {
            fs::create_dir(folder.path().join("inc")).unwrap();
            fs::write(folder.path().join("inc/cmdsys.plh"), header(version)).unwrap();
        }
        output(&mut tool(
            &folder,
            &format!("plasmabox build main.pla{option}"),
        ));
        assert_eq!(
            output(&mut tool(&folder, "plvm -q MAIN")),
            expected,
            "{option} {comment} {version:?}"
        );
    }
}

#[test]
fn an_error_that_2x_would_not_give_points_to_it() {
    for (body, is_hinted) in [
        ("x = 1 + \\\n2", true),
        ("x = nojitc", true),
        ("x = nothing", false),
    ] {
        let text = messages(&mut tool(&folder(body), "plasmabox build main.pla"), 1);
        assert_eq!(text.contains("--plasma 2"), is_hinted, "{text}");
    }
}

#[test]
fn grouping_that_depends_on_an_unstated_dialect_draws_a_warning() {
    for (test, option, is_warned) in [
        ("x and y or x", "", true),
        ("x or y && x || y", "", true),
        ("x or y and x", "", false),
        ("(x and y) or x", "", false),
        ("x and y or x", " --plasma 1", false),
        ("x and y or x", " --plasma 2", false),
    ] {
        let line = format!("plasmabox build main.pla{option}");
        let text = messages(&mut tool(&folder(&format!("x = {test}")), &line), 0);
        assert_eq!(
            text.contains("`a and (b or c)`"),
            is_warned,
            "{test}{option}: {text}"
        );
    }
}

#[test]
fn modules_are_told_apart_by_their_mark_or_else_their_code() {
    for (body, dialect, marked, unmarked) in [
        ("x = x < y or y", 1, "1.x (marked)", "1.x (by its code)"),
        ("x = y * y", 2, "2.x (marked)", "2.x (by its code)"),
        ("x = 7", 1, "1.x (by its code)", "1.x (by its code)"),
        ("x = 7", 2, "2.x (marked)", "2.x (by its code)"),
        ("putln", 1, "1.x (marked)", "1.x (assumed"),
        ("putln", 2, "2.x (marked)", "1.x (assumed"),
    ] {
        let folder = folder(body);
        output(&mut tool(
            &folder,
            &format!("plasmabox build --plasma {dialect} main.pla"),
        ));
        assert_has(&output(&mut tool(&folder, "plasmabox dump MAIN")), marked);
        for command in ["plasmabox dump", "plvm"] {
            let line = format!("{command} --plasma {} MAIN", 3 - dialect);
            assert_has(
                &messages(&mut tool(&folder, &line), 1),
                &format!("use `--plasma {dialect}`"),
            );
        }
        build_unmarked(&folder, dialect);
        assert_has(&output(&mut tool(&folder, "plasmabox dump M")), unmarked);
    }
}

#[test]
fn asm_for_the_other_stack_is_warned_of_and_refused() {
    let folder = folder("asm one\n DEX\n LDA #1\n STA $D0,X\n STA $C0,X\n RTS\nend\nx = one + y");
    assert_eq!(
        messages(&mut tool(&folder, "plasmabox build --plasma 1 main.pla"), 0),
        ""
    );
    let warning = messages(&mut tool(&folder, "plasmabox build --plasma 2 main.pla"), 0);
    assert_has(&warning, "but 2.x has it at $A0 and $C0");
    assert_has(
        &output(&mut tool(&folder, "plasmabox dump MAIN")),
        "16-word stack",
    );
    assert_has(
        &messages(&mut tool(&folder, "plvm MAIN"), 1),
        "2.11 and earlier",
    );
}

#[test]
fn the_new_opcodes_are_used_and_listed() {
    let folder = folder(
        "byte c\ndef f(a, b)\nbyte d\n\
         for a = b to 9; x = -1; next\nfor d = b downto 0; if b; return a == b and b or a; fin; next\n\
         for c = 0 to 9 step 2; next\nfor a = 9 downto 0 step 2; next\n\
         when a; is 1; is 300; a = (a + 20 | 40) & 99; wend\n\
         if a == b; a = b * b - 20; elsif a <> x; a = 3; fin\n\
         return a * a + b + d + x + c + a=>[b] + a=>[d] + a=>[x] + a=>[c]\nend\nf(x, y)",
    );
    output(&mut tool(&folder, "plasmabox build --plasma 2 main.pla"));
    let listing = output(&mut tool(&folder, "plasmabox dump MAIN"));
    let names = "CN MINUS1 BREQ BRNE DROP2 ADDI SUBI ANDI ORI SEL BRGT BRLT INCBRLE ADDBRLE DECBRGE SUBBRGE \
                 BRAND BROR ADDLB ADDLW ADDAB ADDAW IDXLB IDXLW IDXAB IDXAW 300:";
    for name in names.split(' ') {
        assert!(
            listing.split_whitespace().any(|word| word == name),
            "{name} is not in\n{listing}"
        );
    }
}

fn assert_text_gives_the_same_module(source: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let text = output(tool(&folder, "plasm --plasma 2 -AMOS").arg(source));
    output(tool(&folder, "plasmabox build --plasma 2 -o M").arg(source));
    let built = fs::read(folder.path().join("M")).unwrap();
    assert!(
        assemble(folder.path(), &text, "4094") == built,
        "{source:?}"
    );
}

#[test]
fn build_gives_the_same_bytes_as_plasm_and_the_assembler() {
    for (source, _) in conformance_programs_v2() {
        assert_text_gives_the_same_module(&source);
    }
}

#[test]
fn the_data_is_padded_to_hold_every_patched_address() {
    let folder = folder(
        "asm near\n RTS\nend\nasm last\nend\nnear.40 = 7; puti(near.40); puti(@last - @near)",
    );
    assert_eq!(
        output(&mut tool(&folder, "plvm -q --plasma 2 main.pla")),
        "71"
    );
    assert_text_gives_the_same_module(&folder.path().join("main.pla"));
}

#[test]
fn plasm_takes_upstreams_2x_command_line_only_when_asked() {
    let folder = with_source("// plasma 2\ndone\n");
    let text = output(&mut tool(&folder, "plasm -AMOW main.pla"));
    assert_eq!(
        output(&mut tool(&folder, "plasm --plasma 2 -AMOWS main.pla")),
        text
    );
    assert!(!folder.path().join("main.a").exists());
    // The second run replaces the first one's file.
    for _ in 0..2 {
        assert_eq!(
            output(&mut tool(&folder, "plasm --plasma 2 -AMOW main.pla")),
            ""
        );
        assert_eq!(
            fs::read_to_string(folder.path().join("main.a")).unwrap(),
            text
        );
    }
    assert_has(&output(&mut tool(&folder, "plasm --plasma 2")), "Usage");

    fs::write(folder.path().join("own.a"), "done\n").unwrap();
    messages(&mut tool(&folder, "plasm --plasma 2 -AM own.a"), 1);
    assert_eq!(
        fs::read_to_string(folder.path().join("own.a")).unwrap(),
        "done\n"
    );
}
