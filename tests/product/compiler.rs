//! `plasmabox build`, `plasmabox dump` and `plasm`.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{conformance_programs, output, plasm, plasmabox, plvm, repository};

const HEADER: &str = "include \"inc/cmdsys.plh\"\nword x, y\n";

pub fn folder(body: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("main.pla"),
        format!("{HEADER}{body}\ndone\n"),
    )
    .unwrap();
    folder
}

fn build(source: &Path) -> Command {
    let mut command = plasmabox();
    command
        .current_dir(source.parent().unwrap())
        .arg("build")
        .arg(source);
    command
}

fn module(source: &Path) -> Vec<u8> {
    let run = build(source).args(["-o", "-"]).assert().success();
    run.get_output().stdout.clone()
}

pub fn messages(command: &mut Command, status: i32) -> String {
    String::from_utf8_lossy(&command.assert().code(status).get_output().stderr).into_owned()
}

/// The body begins on line 3.
pub fn assert_reports(body: &str, status: i32, parts: &[&str]) {
    let folder = folder(body);
    let text = messages(&mut build(&folder.path().join("main.pla")), status);
    for part in parts {
        assert!(text.contains(part), "{part} is not in\n{text}");
    }
    assert_eq!(folder.path().join("MAIN#FE1000").exists(), status == 0);
}

#[test]
fn rejected_programs_fail_on_their_marked_lines() {
    let scratch = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(repository("tests/conformance/reject")).unwrap() {
        let path = entry.unwrap().path();
        let source = fs::read_to_string(&path).unwrap();
        let marked = source
            .lines()
            .position(|line| line.contains("// error here"))
            .unwrap();
        let text = messages(build(&path).arg("-o").arg(scratch.path()), 1);
        let place = text.lines().nth(1).unwrap();
        assert!(place.contains(&format!(".pla:{}:", marked + 1)), "{text}");
    }
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);
}

#[test]
fn errors_come_with_hints_and_several_at_once() {
    for (body, parts) in [
        (
            "ptus(\"a\")\nx = = 1\nif x = 1\nfin",
            &[":3:1", "`puts`?", ":4:5", ":5:6", "use `==`"][..],
        ),
        (
            "def f\n  retrun 1\nend",
            &["retrun 1", "did you mean `return`?"],
        ),
        ("while x\n  braek\nloop", &[":4:3", "did you mean `break`?"]),
        (
            "while x\n  if y\nloop",
            &[":5:1", "this `if` is not closed"],
        ),
        ("puts(\"caf\u{e9}\") // \u{e9}", &[":3:10", "cannot show"]),
        ("const a = 1\nconst a = 2", &[":4:7", "declared twice"]),
        ("int z", &[":3:5", "did you mean `word`?"]),
        ("puts \"a\"", &["`puts(...)`"]),
        ("def f(word a)\nend", &["leave out `word`"]),
        ("def f(a):\nend", &["leave out `:`"]),
        ("/* a */", &["comments begin with `//`"]),
        ("print(x)", &["did you mean `puts`?"]),
        ("import stdlib\nend", &["inc/cmdsys.plh"]),
        ("asm f\n  LDA NOWHERE\nend", &["main.pla:4:7", "`NOWHERE`"]),
    ] {
        assert_reports(body, 1, parts);
    }
}

#[test]
fn warnings_do_not_stop_the_build() {
    assert_reports(
        "def f\n  byte spare\nend",
        0,
        &["`f` is never used", "`spare` is never used"],
    );
    assert_reports("x = 1.5", 0, &[":3:5", "only whole numbers"]);
    assert_reports("when x\nis 'A':\nwend", 0, &[":4:4", "leave out `:`"]);
    let deep = format!("x = {}y{}", "(y - ".repeat(16), ")".repeat(16));
    assert_reports(&deep, 0, &[":3:1", "needs 17 entries"]);
}

#[test]
fn going_past_a_limit_is_a_clear_error() {
    let many = |text: &str| text.repeat(20_000);
    for (body, cause) in [
        (format!("x = {}1", many("(")), "nested deeper"),
        (format!("x = {}y", many("*")), "nested deeper"),
        (format!("x = {}1", many("y ?? 1 :: ")), "nested deeper"),
        (many("if x\n"), "nested deeper"),
        (format!("x = y{}", many(" + y")), "more operators"),
        (format!("x = y[{}1]", many("1, ")), "more operators"),
        (many("x = y\n"), "the module takes"),
        ("byte big[65000]".into(), "limit is 61439"),
        ("include \"MAIN.PLA\"".into(), "include cycle"),
    ] {
        assert_reports(&body, 1, &[cause]);
    }
}

#[test]
fn a_module_may_define_what_a_header_declares() {
    let folder = folder(
        "const TRUE = 1\nbyte a, , b\ndef putb(n)#0\n  puti(n)\nend\nputb(TRUE + @b - @a + 7)",
    );
    assert_eq!(
        output(plvm().current_dir(&folder).args(["-q", "main.pla"])),
        "10"
    );
}

#[test]
fn code_can_be_patched_by_offset() {
    let folder = folder(
        "asm get#1\n  !SOURCE \"vmsrc/plvmzp.inc\"\n  DEX\n  LDA #0\n  STA ESTKL,X\n  STA ESTKH,X\n  RTS\nend
asm last\nend\nget.2 = 1; puti(get); puti(@last + 3 - @last)",
    );
    assert_eq!(
        output(plvm().current_dir(&folder).args(["-q", "main.pla"])),
        "2573"
    );
}

#[test]
fn a_source_gives_the_same_module_however_it_was_saved() {
    let clean = "include \"my lib.plh\"\nasm f\n  RTS ; back\nend\n  f; g(\"Hi\") // greet\ndone\n";
    let library = "import Other\n  predef g(s)\nend\n";
    let ways: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| {
            text.replace('\n', "\r")
                .bytes()
                .map(|byte| byte | 0x80)
                .collect()
        },
        |text| format!("\u{FEFF}{}", text.trim_end()).into(),
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.replace("  ", "\t").replace("Other", "OTHER").into(),
        |text| {
            text.replace("greet", "gr\u{fc}\u{df} \u{1F34E}")
                .replace("back", "\u{2190}")
                .into()
        },
        |text| {
            text.bytes()
                .map(|byte| if byte == b'k' { 0xE9 } else { byte })
                .collect()
        },
    ];
    let folder = tempfile::Builder::new()
        .prefix("my sources")
        .tempdir()
        .unwrap();
    let source = folder.path().join("MAIN.PLA#040000");
    let modules = ways.map(|save| {
        fs::write(&source, save(clean)).unwrap();
        fs::write(folder.path().join("MY LIB.PLH#040000"), save(library)).unwrap();
        module(&source)
    });
    assert!(modules.iter().all(|module| *module == modules[0]));
    output(&mut build(&source));
    assert_eq!(
        fs::read(folder.path().join("MAIN#FE1000")).unwrap(),
        modules[0]
    );
}

pub fn assemble(folder: &Path, text: &str, origin: &str) -> Vec<u8> {
    fs::write(folder.join("out.a"), text).unwrap();
    output(
        plasmabox()
            .current_dir(folder)
            .args(["asm", "out.a", "-o", "out", "--setpc", origin]),
    );
    fs::read(folder.join("out")).unwrap()
}

#[test]
fn build_gives_the_same_bytes_as_plasm_and_the_assembler() {
    let folder = tempfile::tempdir().unwrap();
    for (source, _) in conformance_programs() {
        let text = output(plasm().args(["-A", "-MON", "-W"]).arg(&source));
        assert!(
            assemble(folder.path(), &text, "4094") == module(&source),
            "{source:?}"
        );
    }
}

#[test]
fn stand_alone_output_starts_with_a_jump_and_enters_the_vm_in_each_function() {
    let source = "byte n\nasm equates\nINTERP = $03D0\nend\ndef f#0\n  n = 7\nend\nf\ndone\n";
    let text = output(plasm().arg("-A").write_stdin(source));
    let program = assemble(tempfile::tempdir().unwrap().path(), &text, "$2000");
    let expected = [
        &[0x4C, 0x0E, 0x20][..],
        &[0, 0],
        &[0x20, 0xD0, 0x03, 0x2A, 7, 0x78, 0x03, 0x20, 0x5C],
        &[0x20, 0xD0, 0x03, 0x54, 0x05, 0x20, 0x00, 0x5C],
    ];
    assert_eq!(program, expected.concat());
}

#[test]
#[ignore = "needs cc65"]
fn ca65_output_links_to_the_same_module() {
    let folder = tempfile::tempdir().unwrap();
    let tool = |line: &str| {
        let mut words = line.split(' ');
        output(
            Command::new(words.next().unwrap())
                .current_dir(&folder)
                .args(words),
        )
    };
    for (source, _) in conformance_programs() {
        fs::write(
            folder.path().join("out.s"),
            output(plasm().arg("-MO").arg(&source)),
        )
        .unwrap();
        tool("ca65 out.s");
        tool("ld65 -t none -S 4094 -o out out.o");
        assert!(
            fs::read(folder.path().join("out")).unwrap() == module(&source),
            "{source:?}"
        );
    }
}

#[test]
fn dump_lists_a_module_and_refuses_anything_else() {
    let folder = folder("export def twice(n)\n  return n + n\nend\nputs(\"Hi\")");
    output(&mut build(&folder.path().join("main.pla")));
    let dump = |name| {
        let mut command = plasmabox();
        command.current_dir(&folder).args(["dump", name]);
        command
    };
    let listing = output(&mut dump("MAIN#FE1000"));
    for part in ["CMDSYS", "TWICE", "ENTER  2,1", "\"Hi\"", "; PUTS"] {
        assert!(listing.contains(part), "{part} is not in\n{listing}");
    }
    assert!(messages(&mut dump("main.pla"), 1).contains("main.pla needs `plasmabox build`"));
}

#[test]
fn dump_tells_native_functions_from_data() {
    let folder = folder(
        "export byte title = \"HELLO, PLASMA\"\nexport byte rts = $60\n\
         def show(n)#0\n  puti(n)\nend\n\
         export def twice(n)\n  show(n)\n  return n + n\nend\nputs(\"A line of text\")",
    );
    output(build(&folder.path().join("main.pla")).arg("--native"));
    let listing = output(plasmabox().current_dir(&folder).args(["dump", "MAIN"]));
    let line_after = |label| listing.split(label).nth(1).unwrap().lines().next().unwrap();
    assert!(
        line_after("TITLE:\n").ends_with(".HELLO, PLASMA"),
        "{listing}"
    );
    assert!(line_after("RTS:\n").ends_with('`'), "{listing}");
    assert!(line_after("TWICE:\n").contains("LDA $"), "{listing}");
    for part in [
        "\nnative_",
        "; native_",
        "; PUTI",
        "; PUTS",
        ".A line of text",
    ] {
        assert!(listing.contains(part), "{part} is not in\n{listing}");
    }
}

#[test]
fn plasm_writes_out_the_zero_page_header_unless_the_assembler_can_find_one() {
    let folder = folder("asm f\n  !SOURCE \"vmsrc/plvmzp.inc\" ; names\n  LDA ESTKL,X\n  RTS\nend");
    let translate = || output(plasm().current_dir(&folder).args(["-AM", "main.pla"]));
    let text = translate();
    assert!(
        text.contains(";  !SOURCE") && text.contains("\nESTKL "),
        "{text}"
    );

    fs::create_dir(folder.path().join("vmsrc")).unwrap();
    fs::write(folder.path().join("vmsrc/plvmzp.inc"), "ESTKL = 1\n").unwrap();
    assert!(translate().contains("\n  !SOURCE"));
}

/// Each `plasma` block of the reference is a program, and the `text` block after it is its output.
#[test]
fn the_language_references_examples_print_what_it_says() {
    let page = fs::read_to_string(repository("docs/reference/language.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut blocks = page.split("```").skip(1).step_by(2);
    let mut examples = 0;
    while let Some(block) = blocks.next() {
        let source = block.strip_prefix("plasma\n").expect(block);
        if let Some(name) = source
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("// File: "))
        {
            fs::write(folder.path().join(name), source).unwrap();
            continue;
        }
        let expected = blocks.next().unwrap().strip_prefix("text\n").expect(source);
        fs::write(folder.path().join("example.pla"), source).unwrap();
        let mut command = plvm();
        command.current_dir(&folder).args(["-q", "example.pla"]);
        command
            .assert()
            .success()
            .stderr("")
            .stdout(expected.to_owned());
        examples += 1;
    }
    assert!(examples > 0);
}
