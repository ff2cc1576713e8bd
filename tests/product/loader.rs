//! Finding, linking, keeping and refusing modules.

use std::fs;

use plasmabox::{Emulator, Model};
use tempfile::TempDir;

use crate::shell::{MODELS, Shell, module};

/// A machine whose `/WORK` holds these module files.
fn with_files(model: Model, files: &[(String, Vec<u8>)]) -> (Shell, TempDir) {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(format!("{name}#FE1000"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    (
        Shell::start(Emulator::builder(model).work(folder.path())),
        folder,
    )
}

fn file(name: &str, text: &str) -> (String, Vec<u8>) {
    (name.to_owned(), module(text).bytes().to_vec())
}

fn word_at(bytes: &[u8], offset: usize) -> usize {
    u16::from_le_bytes([bytes[offset], bytes[offset + 1]]).into()
}

#[test]
fn a_dependency_is_sought_beside_its_importer_first() {
    let main = "import part\nend";
    let files = [
        file("PART", "puts(\"PREFIX\")"),
        file("WITH/PART", "puts(\"BESIDE\")"),
        file("WITH/MAIN", main),
        file("WITHOUT/MAIN", main),
        file("HELLO", "puts(\"MINE\")"),
    ];
    let (mut shell, _folder) = with_files(Model::Apple2eEnhanced, &files);
    assert_eq!(shell.answer("+WITH/MAIN"), "BESIDE");
    assert_eq!(shell.answer("+/WORK/WITHOUT/MAIN"), "PREFIX");
    assert_eq!(shell.answer("+HELLO"), "MINE");
}

#[test]
fn a_failed_load_names_its_cause_and_takes_no_memory() {
    let sources = [
        ("FREE", "puth(heapavail)"),
        ("LONELY", "import absent\nend"),
        ("UNKNOWN", "import free\n predef bar\nend\nbar"),
        ("SULKY", "heapalloc(100); return -3"),
        ("USER", "import sulky\nend\nputs(\"RAN\")"),
        ("HEN", "import egg\nend"),
        ("EGG", "import hen\nend"),
        ("HUGE", "byte much[25000]\nbyte more[20000]\nmuch = more"),
    ];
    for model in MODELS {
        let mut shell = Shell::with(model, &sources);
        let free = shell.answer("+FREE");
        for (line, answer) in [
            ("+LONELY", "FILE NOT FOUND: ABSENT"),
            ("+UNKNOWN", "\nUNDEFINED: BAR"),
            ("+SULKY", "SULKY RETURNED -3"),
            ("+USER", "SULKY RETURNED -3"),
            ("+HEN", "CIRCULAR IMPORT: HEN"),
            ("+HUGE", "OUT OF MEMORY: /PLASMA/SYS/HUGE"),
        ] {
            let printed = shell.answer(line);
            assert!(printed.ends_with(answer), "{model:?} {line}: {printed}");
            assert_eq!(shell.answer("+FREE"), free, "{model:?} {line}");
        }
    }
}

#[test]
fn modexec_nests_and_gives_back_what_is_not_kept() {
    let outer = r#"
        word mark
        def run(name)#0
            puti(cmdsys:modexec(name)); putc(' '); puti(heapmark == mark); putc(' '); puts(name); putln
        end
        mark = heapmark
        run("inner"); run("ABSENT"); run("SULKY"); run("KEEP"); run("USER"); run("USER")
        heaprelease(mark); memset(mark, $0101, 500)
        run("USER")"#;
    let sources = [
        ("OUTER", outer),
        (
            "INNER",
            "heapalloc(99); cmdsys:modexec(\"HELLO\"); return 5",
        ),
        ("SULKY", "return -3"),
        ("KEEP", "export word count\nreturn modkeep"),
        (
            "USER",
            "import keep\n word count\nend\ncount++; puti(count); putc(':')",
        ),
    ];
    for model in MODELS {
        assert_eq!(
            Shell::with(model, &sources).answer("+OUTER").to_uppercase(),
            "HELLO, WORLD.\n0 -1 INNER\n-70 -1 ABSENT\n-3 -1 SULKY\n0 0 KEEP\n1:0 0 USER\n2:0 0 USER\n1:0 -1 USER"
        );
    }
}

#[test]
fn the_heap_avoids_reserved_display_pages_and_survives_a_refusal() {
    let body = "word mark\nputh(heapalloc(4000)); mark = heapmark; puti(heapalloc(60000)); puti(heapmark == mark)";
    let sources = [
        ("ONE", &*format!("sysflags reshgr1\n{body}")),
        ("BOTH", &*format!("sysflags reshgr1 | reshgr2\n{body}")),
        ("NONE", body),
    ];
    let mut shell = Shell::with(Model::Apple2eEnhanced, &sources);
    for (line, page) in [("+ONE", "4"), ("+BOTH", "6"), ("+NONE", "")] {
        let answer = shell.answer(line);
        assert!(
            answer.starts_with(page) && answer.ends_with("0-1"),
            "{line}: {answer}"
        );
        assert_eq!(answer.as_str() < "3", page.is_empty(), "{line}: {answer}");
    }
}

#[test]
fn bytecode_that_overflows_auxiliary_memory_stays_on_the_heap() {
    // Five modules of 12K, each calling the one before and calling back.
    let sources: Vec<_> = (0..5)
        .map(|n| {
            let (import, result) = match n {
                0 => (String::new(), "back()".to_owned()),
                _ => (format!("import m{0}\n predef f{0}(back)\nend", n - 1), format!("f{}(back)", n - 1)),
            };
            let bulk = format!("puts(\"{}\")\n", "X".repeat(120)).repeat(96);
            let text = format!(
                "{import}\nexport def bulk{n}#0\n{bulk}end\nexport def f{n}(back)\n puts(\"{n}\"); return {result} + 1\nend"
            );
            (format!("M{n}"), text)
        })
        .collect();
    let mut sources: Vec<_> = sources
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .collect();
    sources.push((
        "MAIN",
        "import m4\n predef f4(back)\nend\ndef ten\n return 10\nend\nputi(f4(@ten))",
    ));
    assert_eq!(
        Shell::with(Model::Apple2eEnhanced, &sources).answer("+MAIN"),
        "4321015"
    );
}

#[test]
fn a_plain_relocatable_file_links_as_a_library() {
    // INC ESTKL,X and RTS, no fixups, and the export BUMP at $1000.
    let plain = b"\x03\x00\xF6\xD0\x60\x00\xC2\xD5\xCDP\x08\x00\x10\x00".to_vec();
    let files = [
        ("PLAIN".to_owned(), plain),
        file("MAIN", "import plain\n predef bump(n)\nend\nputi(bump(6))"),
    ];
    assert_eq!(with_files(Model::Apple2Plus, &files).0.answer("+MAIN"), "7");
}

#[test]
fn damaged_and_2x_modules_are_refused() {
    let good = module("export def show(n)#0\n puti(n); puts(\"!\")\nend\nshow(1)")
        .bytes()
        .to_vec();
    let code = word_at(&good, 6) - 0x1000 + 2;
    let rld = word_at(&good, 0) + 2;
    let changes = [
        (2, 0x03),              // the magic number
        (1, 0x40),              // the length
        (7, 0x70),              // where bytecode starts
        (8, 0),                 // the number of functions
        (code, 0x82),           // 2.x's ADD
        (code, 0x52),           // its table switch
        (code, 0x59),           // odd
        (rld - 1, 0x2C),        // an operand beyond the end
        (rld + 2, 0x60),        // a function's address
        (rld + 4, 0x55),        // a fixup's kind
        (rld + 6, 0x60),        // its site
        (good.len() - 4, 0x77), // a symbol's kind
    ];
    let changed = changes.into_iter().map(|(offset, byte)| {
        let mut bytes = good.clone();
        bytes[offset] = byte;
        bytes
    });
    // A quick load skips the scan of the bytecode, but must still notice a missing end.
    let mut quick = good.clone();
    quick[5] = 0x80;
    let cut = (0..good.len())
        .step_by(3)
        .chain([good.len() - 1])
        .map(|length| good[..length].to_vec())
        .chain((0..quick.len()).map(|length| quick[..length].to_vec()));
    let mut files: Vec<_> = changed
        .chain(cut)
        .enumerate()
        .map(|(n, bytes)| (format!("BAD/M{n}"), bytes))
        .collect();
    let bad = files.len();
    files.extend([("GOOD".to_owned(), good), ("QUICK".to_owned(), quick)]);
    for model in MODELS {
        let (mut shell, _folder) = with_files(model, &files);
        for (name, _) in &files[..bad] {
            let answer = shell.answer(&format!("+{name}"));
            let refusals = ["DAMAGED", "2.X MODULE? TRY --PLASMA 2", "NOT A MODULE"]
                .map(|why| format!("{why}: {name}"));
            assert!(refusals.contains(&answer), "{model:?} {name}: {answer}");
        }
        assert_eq!(shell.answer("+GOOD"), "1!");
        assert_eq!(shell.answer("+QUICK"), "1!");
    }
}
