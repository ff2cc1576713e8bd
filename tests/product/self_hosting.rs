//! `+PLASM`, the compiler that runs on the emulated machine.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::differential::generate;
use crate::disks::{disk, get, listing};
use crate::firmware::assert_shows;
use crate::support::{
    conformance_programs, conformance_programs_v2, folder, headless_in, output, plasmabox, plvm,
    repository, stats,
};

const IIE: &[&str] = &[];
const II_PLUS: &[&str] = &["--machine", "apple2p"];
const APPLE_3: &[&str] = &["--machine", "apple3"];

const IIE_V2: &[&str] = &["--plasma", "2"];

const IMAGE: &str = "work.po";
const HEADER: &str = "include \"inc/cmdsys.plh\"\n";

/// A volume to be `/WORK`.
struct Work(TempDir);

impl Work {
    fn new(size: &str) -> Self {
        let work = Self(TempDir::new().unwrap());
        work.disk(&["new", IMAGE, "--size", size, "--name", "WORK"]);
        work
    }

    fn disk(&self, words: &[&str]) {
        output(&mut disk(self.0.path(), words));
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self.disk(&["put", IMAGE, name]);
    }

    fn put_program(&self, name: &str, text: &str) {
        self.put(name, format!("{HEADER}{text}\ndone\n"));
    }

    /// Puts a source, and gives its module's name.
    fn put_source(&self, path: &Path) -> String {
        self.disk(&["put", IMAGE, path.to_str().unwrap()]);
        path.file_stem().unwrap().to_str().unwrap().to_uppercase()
    }

    fn get(&self, path: &str) -> Vec<u8> {
        get(self.0.path(), IMAGE, path)
    }

    /// What each line prints, in upper case as on the older machines.
    fn run(&self, options: &[&str], lines: &[impl AsRef<str>]) -> Vec<String> {
        let lines: Vec<&str> = lines.iter().map(AsRef::as_ref).collect();
        let options = [&["--work", IMAGE, "--stats", "stats.json"], options].concat();
        let printed = output(&mut headless_in(&self.0, &options, &lines)).to_uppercase();
        let prompt = printed.lines().last().unwrap();
        let replies = printed.split(prompt).skip(1).take(lines.len());
        let replies: Vec<_> = replies
            .filter_map(|reply| Some(reply.split_once('\n')?.1.to_owned()))
            .collect();
        assert_eq!(replies.len(), lines.len(), "{printed}");
        replies
    }

    /// What a source prints once PLASM has compiled it.
    fn compile_and_run(&self, options: &[&str], name: &str) -> String {
        let mut replies = self.run(options, &[compile(name), format!("+{name}")]);
        assert_shows(&replies[0], &[" BYTES\n"]);
        replies.remove(1)
    }
}

fn compile(name: &str) -> String {
    format!("+PLASM {name}.PLA")
}

fn assert_conforms(machine: &[&str]) {
    assert_print(machine, &conformance_programs());
    assert_print(&[machine, IIE_V2].concat(), &conformance_programs_v2());
}

fn assert_print(options: &[&str], programs: &[(PathBuf, String)]) {
    // A volume's directory holds 51 files.
    for batch in programs.chunks(20) {
        let work = Work::new("800k");
        let (mut lines, mut checks) = (Vec::new(), Vec::new());
        for (path, expected) in batch {
            let library =
                path.with_file_name(format!("{}lib.pla", path.file_stem().unwrap().display()));
            if library.exists() {
                lines.push(compile(&work.put_source(&library)));
            }
            let name = work.put_source(path);
            lines.extend([compile(&name), format!("+{name}")]);
            checks.push((lines.len() - 1, expected));
        }
        let replies = work.run(options, &lines);
        for (index, expected) in checks {
            assert_eq!(&replies[index], expected, "{}", replies[index - 1]);
        }
    }
}

#[test]
fn conformance_programs_compile_on_the_iie() {
    assert_conforms(IIE);
}

#[test]
fn conformance_programs_compile_on_the_64k_ii_plus() {
    assert_conforms(II_PLUS);
}

#[test]
fn conformance_programs_compile_on_the_apple_3() {
    assert_conforms(APPLE_3);
}

#[test]
fn each_reject_fails_on_its_marked_line_and_writes_nothing() {
    let work = Work::new("800k");
    let files = fs::read_dir(repository("tests/conformance/reject")).unwrap();
    let names: Vec<_> = files
        .map(|file| work.put_source(&file.unwrap().path()))
        .collect();
    assert!(!names.is_empty());
    let lines: Vec<_> = names.iter().map(|name| compile(name)).collect();
    for (name, reply) in names.iter().zip(work.run(IIE, &lines)) {
        let text = String::from_utf8(work.get(&format!("{name}.PLA"))).unwrap();
        let (line, number) = (text.split('\r').zip(1..))
            .find(|(line, _)| line.contains("// error here"))
            .unwrap();
        let place = format!("{name}.PLA:{number}: ERROR: ");
        assert_shows(&reply, &[&place, &line.to_uppercase(), "^\n"]);
    }
    assert_eq!(listing(work.0.path(), IMAGE).len(), names.len());
}

#[test]
fn it_compiles_itself_to_a_fixed_point() {
    for system in [IIE, IIE_V2] {
        let work = Work::new("800k");
        work.put_program("a.pla", "puti(6 * 7); putln");
        let source = "/PLASMA/SRC/PLASM.PLA";
        let lines = [
            "+PLASM /PLASMA/SRC/IO.PLA PLASMIO",
            "+PLASM /PLASMA/SRC/ERRORS.PLA PLASM.ERRORS",
            &format!("+PLASM -O {source} ONE"),
            &format!("+ONE -O {source} TWO"),
            "+TWO A.PLA",
            "+A",
        ];
        let replies = work.run(system, &lines);
        assert_eq!(replies[5], "42\n", "{replies:?}");
        assert!(work.get("ONE") == work.get("TWO"));
    }
}

#[test]
fn generated_programs_mean_what_they_do_to_the_cross_compiler() {
    let work = Work::new("800k");
    for seed in 0..6 {
        let name = format!("G{seed}");
        let source = format!("{name}.pla");
        work.put(&source, generate::program(seed));
        let expected = output(plvm().current_dir(work.0.path()).args(["-q", &source]));
        assert_eq!(work.compile_and_run(IIE, &name), expected.to_uppercase());
        let replies = work.run(
            IIE,
            &[format!("+PLASM -O {source} FAST"), "+FAST".to_owned()],
        );
        assert_eq!(replies[1], expected.to_uppercase());
    }
}

#[test]
fn optimising_keeps_the_meaning_and_saves_time() {
    let work = Work::new("800k");
    work.put_program(
        "a.pla",
        "word i, sum
        for i = -300 to 300
            if not (i & 1); sum = sum + i * 8 - 5; fin
            if i % 3 == 0; sum = sum + i * 16384 + (i == 0) - 255; fin
            if i & 2 ?? i & 4 :: not (i & 8); sum = sum + i * 6 - 256; fin
            if (not (i & 16)) + 1; sum++; fin
        next
        puti(sum); putln",
    );
    let expected = output(plvm().current_dir(work.0.path()).args(["-q", "a.pla"]));
    let replies = work.run(IIE, &["+PLASM A.PLA", "+PLASM -O A.PLA B", "+A", "+B"]);
    assert_eq!(replies[2..], [expected.clone(), expected]);
    let cycles = |line: usize| stats(&work.0)["lines"][line]["cycles"].as_u64().unwrap();
    assert!(cycles(3) * 10 < cycles(2) * 9);
}

#[test]
fn hello_compiles_within_its_budget_of_cycles() {
    let work = Work::new("32m");
    let hello = fs::read(repository("disks/samples/hello.pla")).unwrap();
    work.put("hello.pla", hello);
    // The second replaces the first one's module.
    work.run(IIE, &[compile("HELLO"), compile("HELLO")]);
    for line in stats(&work.0)["lines"].as_array().unwrap() {
        assert!(line["cycles"].as_u64().unwrap() <= 2_400_000, "{line}");
    }
}

#[test]
fn line_ends_and_high_bits_change_neither_module_nor_line_numbers() {
    // Lines of every length bring each line end to the edge of the buffer.
    let comments: String = (0..150)
        .map(|n| format!("//{}\n", "x".repeat(n % 7)))
        .collect();
    let comments = comments.repeat(8);
    let text = format!("{HEADER}{comments}{HEADER}\tputs(\"OK\\n\")\ndone");
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").bytes().map(|c| c | 0x80).collect(),
        |text| format!("\u{FEFF}{}", text.replace("xxx", "č")).into(),
    ];
    for form in forms {
        let work = Work::new("140k");
        work.put("GOOD.PLA#040000", form(&text));
        work.put("BAD.PLA#040000", form(&text.replace("puts", "putz")));
        let replies = work.run(IIE, &["+PLASM GOOD.PLA", "+GOOD", "+PLASM BAD.PLA"]);
        assert_eq!(replies[1], "OK\n");
        assert_shows(&replies[2], &["BAD.PLA:1203: ERROR: PUTZ"]);
    }
}

#[test]
fn what_takes_more_than_one_pass_or_a_deep_stack_compiles() {
    let work = Work::new("140k");
    let (open, close) = ("(".repeat(40), ")".repeat(40));
    let (sum, long) = (" + one".repeat(150), "x".repeat(255));
    work.put("late.plh", "def PAIR(n)#2\n  return n, -n\nend\n");
    work.put_program(
        "a.pla",
        &format!(
            r#"predef pair, show
            word one = 1
            def early#0
                word a, b
                a, b = pair(3); show(a - b)
                show((&(x) x * 2)((&() 4)()))
            end
            include "late.plh"
            def show(n)#0
                puti(n); putc(' ')
            end
            early; show({open}one{close})
            show(0{sum})
            show(^"{long}"); putln"#
        ),
    );
    for machine in [IIE, II_PLUS] {
        assert_eq!(work.compile_and_run(machine, "A"), "6 8 1 150 255 \n");
    }
}

#[test]
fn a_module_may_replace_a_header_s_constant_or_function() {
    let work = Work::new("140k");
    let text =
        "const TRUE = 7\nbyte a, , b\ndef putb(n)#0\n  puti(n)\nend\nputb(TRUE + @b - @a); putln";
    work.put_program("a.pla", text);
    assert_eq!(work.compile_and_run(IIE, "A"), "9\n");
}

#[test]
fn limits_and_mistakes_are_errors_in_words() {
    let names: String = (0..1500)
        .map(|n| format!("const constant{n} = 0\n"))
        .collect();
    let cases = [
        ("byte big[50000]".to_owned(), "OUT OF MEMORY"),
        (names, "OUT OF MEMORY"),
        ("word big[40000]".into(), "MORE THAN 64K"),
        ("(".repeat(100), "EXPRESSION IS NESTED TOO DEEPLY"),
        ("if 1\n".repeat(100), "BLOCKS ARE NESTED TOO DEEPLY"),
        (
            "include \"cycle.plh\"".into(),
            "INCLUDES ARE NESTED TOO DEEPLY",
        ),
        ("1 + ".repeat(500), "THE LINE IS TOO LONG"),
        (
            format!("puts(\"{}\")", "x".repeat(256)),
            "STRING IS TOO LONG",
        ),
        ("puti(0xFF)".into(), "HEXADECIMAL IS WRITTEN $FF"),
        ("puti(1 ? 2)".into(), "NO MEANING"),
        ("asm f\n  rts\nend".into(), "ASM NEEDS THE CROSS-COMPILER"),
        (
            "word a = @a + 9\nword b".into(),
            "A.PLA:2: ERROR: AN ADDRESS",
        ),
    ];
    for (text, cause) in cases {
        let work = Work::new("140k");
        work.put_program("a.pla", &text);
        work.put("cycle.plh", "include \"cycle.plh\"");
        assert_shows(&work.run(II_PLUS, &[compile("A")])[0], &[cause]);
    }
}

#[test]
fn a_failure_leaves_the_older_module_whole() {
    for machine in [IIE, APPLE_3] {
        let work = Work::new("140k");
        work.put_program("old.pla", "puts(\"OLD\\n\")");
        work.put_program("bad.pla", "putz");
        work.put_program("big.pla", "byte big[9000]");
        work.put("filler", vec![1; 260 * 512]);
        let lines = [
            "+PLASM OLD.PLA",
            "+PLASM OLD.PLA",
            "+PLASM BAD.PLA OLD",
            "+PLASM BIG.PLA OLD",
            "+PLASM BIG.PLA",
            "+PLASM OLD.PLA /PLASMA/NEW",
            "+PLASM OLD.PLA BAD.PLA",
            "+PLASM NONE.PLA",
            "+PLASM -X OLD.PLA",
            "+OLD",
        ];
        let causes = [
            " BYTES",
            " BYTES",
            "NOT DECLARED",
            "OLD: DISK FULL",
            "BIG: DISK FULL",
            "WRITE-PROTECTED",
            "NOT A MODULE",
            "NONE.PLA: FILE NOT FOUND",
            "USE +PLASM",
            "OLD\n",
        ];
        for (reply, cause) in work.run(machine, &lines).iter().zip(causes) {
            assert_shows(reply, &[cause]);
        }
        assert_eq!(listing(work.0.path(), IMAGE).len(), 5);
        work.disk(&["check", IMAGE]);
    }
}

#[test]
fn warnings_appear_only_on_request() {
    let work = Work::new("140k");
    work.put_program("a.pla", "word q\nq = divmod(7, 2)");
    let replies = work.run(IIE, &["+PLASM -O A.PLA", "+plasm -w -o a.pla"]);
    assert!(!replies[0].contains("WARNING"));
    assert_shows(&replies[1], &["A.PLA:3: WARNING: ", " BYTES"]);
}

#[test]
fn a_caller_learns_where_the_error_is() {
    let work = Work::new("140k");
    work.put("inner.plh", "\nconst a = b\n");
    work.put_program("bad.pla", "include \"inner.plh\"");
    work.put_program(
        "a.pla",
        r#"include "inc/plasm.plh"
        word report
        report = strcpy(cmdsys:cmdline, "+PLASM BAD.PLA")
        puti(cmdsys:modexec("PLASM")); putc('/'); puts(report + report_file); putc('/')
        puti(report=>report_line); putc('/'); puti(report->report_column); putc('/')
        puti(report->report_included <> 0); putc('/'); puts(report + report_cause); putln"#,
    );
    let printed = work.compile_and_run(IIE, "A");
    assert_shows(&printed, &["-1/INNER.PLH/2/10/-1/B IS NOT DECLARED\n"]);
}

#[test]
fn a_module_given_as_the_source_is_named_as_one() {
    let work = Work::new("140k");
    work.put_program("a.pla", "putln");
    let replies = work.run(II_PLUS, &["+PLASM A.PLA", "+PLASM A"]);
    assert!(
        replies[1].contains("A: A MODULE, NOT A SOURCE"),
        "{replies:?}"
    );
}

/// Programs in the forms that upstream lets pass: what each prints, and PLASM's warning.
const LOOSE_FORMS: &[(&str, &str, Option<&str>)] = &[
    (
        "word n
        def sign(a) word b
            if a < 0 return -1; elsif a return 1; else return 0; fin end
        if n putc('a'); else putc('b'); fin
        repeat n++; until n == 3
        repeat until n
        while n < 5 n++; loop
        for n = 1 to 9 if n == 3 break fin next
        when n is 3 puti(sign(-n)); break otherwise putc('?'); wend",
        "B-1",
        None,
    ),
    ("import cmdsys end\nstruc s word a\nend\nputi(s)", "2", None),
    ("byte a,\nbyte b\nputi(@b - @a)", "2", Some("THIS COMMA")),
    (
        "def f(a,)\nreturn a\nend\nputi(f(4,))",
        "4",
        Some("THIS COMMA"),
    ),
    ("puth($FFFFFF00 | 65539)", "FF03", Some("LOW 16 BITS")),
    ("const MACHID = 5\nputi(MACHID)", "5", Some("MACHID HIDES")),
    (
        "const SEXT2 = 6\nimport cmdsys\nword SEXT2\nend\nputi(SEXT2)",
        "6",
        Some("SEXT2 HIDES"),
    ),
    (
        "def f(v)\nword v\nreturn v\nend\nputi(f(7))",
        "7",
        Some("MEANS THE FIRST"),
    ),
    ("predef unused\nputi(8)", "8", Some("NEVER DEFINED")),
    ("puti(9)]", "9", Some("CLOSES NOTHING")),
    ("export byte = 1\nputi(1)", "1", Some("NOT EXPORTED")),
    (
        "word i\nfor i = 32766 to 32767\nif i < 0 break fin\nnext\nputi(i)",
        "-32768",
        Some("WRAPS ROUND"),
    ),
    (
        "word i\nfor i = 2 downto 1 step -1\nbreak\nnext\nputi(i)",
        "2",
        Some("THE STEP IS POSITIVE"),
    ),
];

#[test]
fn loose_forms_mean_and_warn_as_they_do_to_the_cross_compiler() {
    for system in [IIE, IIE_V2] {
        for (text, expected, warning) in LOOSE_FORMS {
            let work = Work::new("140k");
            work.put_program("a.pla", &format!("{text}\nputln"));
            let replies = work.run(system, &["+PLASM -W A.PLA", "+A"]);
            assert_eq!(replies[1], format!("{expected}\n"), "{}", replies[0]);
            assert_eq!(replies[0].contains("WARNING"), warning.is_some(), "{text}");
            assert_shows(&replies[0], warning.as_slice());

            let mut cross = plvm();
            cross.current_dir(work.0.path()).args(system);
            assert_eq!(
                output(cross.args(["-q", "a.pla"])).to_uppercase(),
                replies[1]
            );
        }
    }
}

#[test]
fn only_a_library_may_end_without_done() {
    let work = Work::new("140k");
    work.put("lib.pla", "export def answer\n  return 42\nend\n");
    work.put("empty.pla", "// nothing\n");
    work.put_program(
        "a.pla",
        "import lib\npredef answer\nend\nputi(answer); putln",
    );
    let lines = [
        "+PLASM -W LIB.PLA",
        "+PLASM EMPTY.PLA",
        "+PLASM A.PLA",
        "+A",
    ];
    let replies = work.run(IIE, &lines);
    assert_shows(&replies[0], &["WITHOUT DONE", " BYTES"]);
    assert_shows(&replies[1], &["EXPECTED DONE"]);
    assert_eq!(replies[3], "42\n");
}

#[test]
fn a_source_for_the_other_dialect_is_refused() {
    let work = Work::new("140k");
    work.put("one.pla", "// Mine.\n\n// plasma 1\ndone\n");
    work.put("two.pla", "// PLASMA 2\ndone\n");
    for (system, own) in [(IIE, 0), (IIE_V2, 1)] {
        let replies = work.run(system, &["+PLASM ONE.PLA", "+PLASM TWO.PLA"]);
        assert_shows(&replies[own], &[" BYTES"]);
        assert_shows(&replies[1 - own], &["THE OTHER DIALECT"]);
    }
}

#[test]
fn a_2x_library_may_include_its_own_header() {
    let work = Work::new("140k");
    let header = "import lib\nconst SIX = 6\nbyte seven\npredef times(a)#1, absent\nend\n";
    work.put("lib.plh", header);
    let include = "include \"lib.plh\"";
    let library = "export byte seven = 7\nexport def times(a)#1\nreturn a * SIX\nend";
    work.put_program("lib.pla", &format!("{include}\n{library}"));
    work.put_program("a.pla", &format!("{include}\nputi(times(seven)); putln"));
    let replies = work.run(IIE_V2, &["+PLASM LIB.PLA", "+PLASM A.PLA", "+A"]);
    assert_eq!(replies[2], "42\n", "{replies:?}");
}

#[test]
fn joined_lines_keep_their_numbers_across_the_buffer_s_edge() {
    let sums = "n = n + \\ ignored \"\n  '\\\\' - \\\n  91 // \\\n".repeat(120);
    for line_end in ["\n", "\r\n"] {
        let work = Work::new("140k");
        for (name, last) in [("a.pla", "n"), ("bad.pla", "m")] {
            let text = format!("{HEADER}word n\n{sums}puti(\\\n {last}); putln\ndone \\");
            work.put(&format!("{name}#040000"), text.replace('\n', line_end));
        }
        let replies = work.run(IIE_V2, &["+PLASM A.PLA", "+A", "+PLASM BAD.PLA"]);
        assert_eq!(replies[1], "120\n", "{}", replies[0]);
        assert_shows(
            &replies[2],
            &["BAD.PLA:364: ERROR: M IS", "\n M); PUTLN\n ^\n"],
        );
    }
}

#[test]
fn a_2x_module_is_marked_and_uses_the_new_opcodes() {
    let work = Work::new("140k");
    let text = "word i, n
        for i = 1 to 9
            when i & 3
                is 1; n = n + i
                is 2; n = n and n - 5
            wend
        next";
    work.put_program("a.pla", text);
    work.run(IIE_V2, &[compile("A")]);
    fs::write(work.0.path().join("a"), work.get("A")).unwrap();
    let dump = output(plasmabox().current_dir(work.0.path()).args(["dump", "a"]));
    let parts = [
        "2.x (marked)",
        "ANDI",
        "SEL",
        "ADDAW",
        "BRAND",
        "SUBI",
        "INCBRLE",
    ];
    for part in parts {
        assert_shows(&dump, &[part]);
    }
}

#[test]
fn there_is_the_room_that_the_guide_promises() {
    for (machine, rooms) in [
        (II_PLUS, [16_500, 15_500]),
        (IIE, [30_500, 29_500]),
        (APPLE_3, [22_500, 21_500]),
    ] {
        for (dialect, room) in ["1", "2"].into_iter().zip(rooms) {
            let work = Work::new("140k");
            work.put_program("a.pla", &format!("byte big[{room}]"));
            let replies = work.run(&[machine, &["--plasma", dialect]].concat(), &[compile("A")]);
            assert_shows(&replies[0], &[" BYTES"]);
        }
    }
}

/// The fixture is what the first release's PLASM made of its own source. It imports PLASMSCAN.
#[test]
fn a_plasm_that_was_stored_by_the_first_release_still_compiles() {
    let folder = folder(&[("hi.pla", "puti(6 * 7)")]);
    let stored = repository("tests/fixtures/PLASM#FE1000");
    fs::copy(stored, folder.path().join("OLD#FE1000")).unwrap();
    let lines = ["+OLD HI.PLA", "+HI"];
    let mut command = headless_in(&folder, &["--work=."], &lines);
    let printed = output(&mut command);
    assert!(printed.contains("+HI\n42"), "{printed}");
}
