//! The prompt on the Apple II and the Apple 1: start-up, commands, Reset and crashes.

use std::fs;

use plasmabox::{Builder, Emulator, Model, Module, Status, compile};

use crate::support::{folder, headless_in, output, plasmabox, stats, transcript};

const PATIENCE: u64 = 300_000_000;

/// The ways in which bytecode is stored: in auxiliary memory, on the heap, and unfused.
pub const MODELS: [Model; 3] = [Model::Apple2eEnhanced, Model::Apple2Plus, Model::Apple1];

/// Compiles `text` with CMDSYS's header and a `done`.
pub fn module(text: &str) -> Module {
    let source = format!("include \"inc/cmdsys.plh\"\n{text}\ndone\n");
    compile("test.pla", &source).unwrap_or_else(|error| panic!("{error}"))
}

/// A machine at the prompt.
pub struct Shell(Emulator);

impl Shell {
    pub fn start(builder: Builder) -> Self {
        let mut apple = builder.build().unwrap();
        assert_eq!(apple.run(PATIENCE), Status::Waiting);
        apple.take_output();
        Self(apple)
    }

    /// With these sources compiled into the library directory.
    pub fn with(model: Model, sources: &[(&str, &str)]) -> Self {
        let add =
            |builder: Builder, (name, text): &(&str, &str)| builder.module(name, &module(text));
        Self::start(sources.iter().fold(Emulator::builder(model), add))
    }

    /// What `line` prints, and the prompt that follows.
    fn exchange(&mut self, line: &str) -> (String, String) {
        self.0.type_line(line);
        let status = self.0.run(PATIENCE);
        let printed = self.0.take_output();
        assert_eq!(status, Status::Waiting, "{line}: {printed}");
        let (_echo, printed) = printed.split_once('\n').unwrap();
        let (answer, prompt) = printed.rsplit_once('\n').unwrap_or(("", printed));
        (answer.to_owned(), prompt.to_owned())
    }

    /// What `line` prints, without the last line end.
    pub fn answer(&mut self, line: &str) -> String {
        self.exchange(line).0
    }
}

#[test]
fn hello_and_test_run_on_every_model() {
    for (machine, memory, greeting) in [
        ("apple2", "64", "HELLO, WORLD."),
        ("apple2p", "64", "HELLO, WORLD."),
        ("apple2e", "64", "Hello, world."),
        ("apple2e", "128", "Hello, world."),
        ("apple2ee", "64", "Hello, world."),
        ("apple2ee", "128", "Hello, world."),
    ] {
        let printed = transcript(
            &["--machine", machine, "--memory", memory],
            &["+HELLO", "+TEST"],
        );
        assert!(printed.contains("TYPE ? FOR HELP"), "{printed}");
        assert!(
            printed.contains(&format!("/WORK/:+HELLO\n{greeting}\n")),
            "{printed}"
        );
        assert!(printed.ends_with("CHECKS PASSED\n/WORK/:"), "{printed}");
    }
    let printed = transcript(&["--machine", "apple1"], &["+HELLO", "+TEST"]);
    assert!(
        printed.contains("\nHELLO, WORLD.\n") && printed.contains("CHECKS PASSED"),
        "{printed}"
    );
}

#[test]
fn a_48k_machine_says_what_it_lacks() {
    let printed = transcript(&["--machine", "apple2p", "--memory", "48", "--screen"], &[]);
    assert!(printed.contains("64K"), "{printed}");
}

#[test]
fn a_program_has_the_promised_memory() {
    let source = "puth(heapmark); putc(' '); puth(heapavail)";
    for model in MODELS {
        let answer = Shell::with(model, &[("FREE", source)]).answer("+FREE");
        let [mark, free] =
            [&answer[..4], &answer[5..]].map(|hex| u16::from_str_radix(hex, 16).unwrap());
        if model == Model::Apple1 {
            assert!(free >= 24_000, "{answer}");
        } else {
            assert!(mark < 0x2000 && free >= 40_000, "{answer}");
        }
    }
}

#[test]
fn the_prompt_comes_within_its_budget() {
    let folder = folder(&[]);
    output(plasmabox().current_dir(&folder).args([
        "disk",
        "system",
        "floppy.po",
        "--size",
        "140k",
    ]));
    for (disks, budget) in [(&[][..], 600_000), (&["floppy.po"], 8_000_000)] {
        output(headless_in(&folder, disks, &["+HELLO"]).args(["--stats", "stats.json"]));
        let cycles = stats(&folder)["boot_cycles"].as_u64().unwrap();
        assert!(cycles <= budget, "{disks:?}: {cycles}");
    }
}

#[test]
fn commands_move_about_and_list() {
    let mut shell = Shell::with(Model::Apple2eEnhanced, &[]);
    assert_eq!(shell.answer("v"), "/PLASMA\n/WORK");
    assert_eq!(shell.answer("C").trim(), "HELLO.PLA");
    assert!(shell.answer("?").contains("P PATH"));
    for (line, prompt) in [
        ("p /plasma", "/PLASMA/:"),
        ("P SYS", "/PLASMA/SYS/:"),
        ("/", "/PLASMA/:"),
        ("/", "/PLASMA/:"),
        ("", "/PLASMA/:"),
        ("/PLASMA/INC", "/PLASMA/INC/:"),
    ] {
        assert_eq!(
            shell.exchange(line),
            (String::new(), prompt.to_owned()),
            "{line}"
        );
    }
    assert!(shell.answer("+TEST").ends_with("PASSED"));
    assert!(
        shell
            .answer("C /PLASMA")
            .starts_with("PRODOS-             PLASMA.SYSTEM-\nCMD                 SYS/\n")
    );
    let libraries = shell.answer("C/PLASMA/SYS/");
    assert!(
        libraries.starts_with("HELLO+") && libraries.contains("PLASM+"),
        "{libraries}"
    );
}

#[test]
fn errors_are_words() {
    let mut shell = Shell::with(Model::Apple2eEnhanced, &[]);
    let long = format!("+{}", "X".repeat(200));
    for (line, answer) in [
        ("+foo", "FILE NOT FOUND: FOO"),
        ("+HELLO.PLA", "NOT A MODULE: HELLO.PLA"),
        ("+9", "BAD NAME: 9"),
        (&long, "BAD NAME: XXX"),
        ("+", "UNKNOWN COMMAND: +"),
        ("cat", "UNKNOWN COMMAND: CAT\n+NAME RUNS A PROGRAM"),
        ("C NOWHERE", "FILE NOT FOUND: NOWHERE"),
        ("C HELLO.PLA", "NOT A DIRECTORY: HELLO.PLA"),
        ("P HELLO.PLA", "NOT A DIRECTORY: HELLO.PLA"),
        ("P /NOWHERE", "VOLUME NOT FOUND: /NOWHERE"),
        ("-HELLO.PLA", "NOT A BIN, SYS OR BAS FILE: HELLO.PLA"),
    ] {
        let (printed, prompt) = shell.exchange(line);
        assert!(
            printed.starts_with(answer) && prompt == "/WORK/:",
            "{line}: {printed}"
        );
    }
}

#[test]
fn a_module_gets_its_line_without_stray_spaces() {
    let echo = (
        "ECHO",
        "puts(cmdsys:cmdline); putc('/'); puts(cmdsys:syspath)",
    );
    let mut shell = Shell::with(Model::Apple2eEnhanced, &[echo]);
    assert_eq!(
        shell.answer("  + echo One  two"),
        "+echo One  two//PLASMA/SYS/"
    );
    let mut shell = Shell::with(Model::Apple1, &[echo]);
    assert_eq!(shell.answer("+ECHO AX_B"), "+ECHO AB//PLASMA/SYS/");
}

#[test]
fn autorun_holds_the_first_command() {
    let folder = folder(&[("AUTORUN#040000", "+hello\r+TEST\r")]);
    let printed = output(&mut headless_in(&folder, &["--work", "."], &[]));
    assert!(
        printed.ends_with("APPLE II\nHello, world.\n/WORK/:"),
        "{printed}"
    );
}

#[test]
fn a_system_program_gets_its_argument_and_quits_to_the_prompt() {
    let folder = folder(&[(
        "echo.s",
        "* = $2000\n jmp start\n !byte $EE, $EE, 65\nword !fill 65, 0\n\
         start ldx #0\n- lda word+1,x\n ora #$80\n jsr $FDED\n inx\n cpx word\n bcc -\n\
         jsr $FD8E\n jsr $BF00\n !byte $65\n !word quit\nquit !byte 4, 0, 0, 0, 0, 0, 0\n",
    )]);
    fs::create_dir(folder.path().join("work")).unwrap();
    output(
        plasmabox()
            .current_dir(&folder)
            .args(["asm", "echo.s", "-o", "work/ECHO#FF2000"]),
    );
    let printed = output(&mut headless_in(
        &folder,
        &["--work", "work"],
        &["-ECHO WORD", "+HELLO", "Q"],
    ));
    assert!(
        printed.contains("\nWORD\n/WORK/:+HELLO\nHello, world.\n"),
        "{printed}"
    );
    assert_eq!(printed.matches("BYTES FREE").count(), 2, "{printed}");
}

#[test]
fn cmd_loads_although_a_clock_driver_writes_the_time_in_page_2() {
    // Apple's ProDOS has such a driver. This puts one before every call to ours, and quits.
    let folder = folder(&[(
        "clock.s",
        "* = $2000\n ldx #31\n- lda driver,x\n sta $300,x\n dex\n bpl -\n\
         lda $BF01\n sta onward+1\n lda $BF02\n sta onward+2\n\
         lda #0\n sta $BF01\n lda #3\n sta $BF02\n\
         jsr $BF00\n !byte $65\n !word quit\nquit !byte 4, 0, 0, 0, 0, 0, 0\n\
         driver !pseudopc $300 {\n stx $31F\n ldx #$11\n lda #0\n- sta $200,x\n dex\n bpl -\n\
         ldx $31F\nonward jmp $FFFF\n}\n",
    )]);
    fs::create_dir(folder.path().join("work")).unwrap();
    let assemble = ["asm", "clock.s", "-o", "work/CLOCK#FF2000"];
    output(plasmabox().current_dir(&folder).args(assemble));
    let lines = ["-CLOCK", "V"];
    let printed = output(&mut headless_in(&folder, &["--work", "work"], &lines));
    assert!(printed.contains(":V\n/PLASMA\n/WORK\n"), "{printed}");
}

#[test]
fn reset_and_brk_lead_back_to_the_prompt_and_keep_resident_modules() {
    for model in MODELS {
        let mut shell = Shell::with(
            model,
            &[
                ("KEEP", "export word kept = 42\nreturn modkeep"),
                (
                    "SHOW",
                    "import keep\n word kept\nend\nkept++; puti(kept); putc(' '); puth(heapavail)",
                ),
                ("SPIN", "heapalloc(5000); while 1; loop"),
                (
                    "BRK",
                    "byte code = 0, 0\nheapalloc(5000); puth(@code); (@code)()#0",
                ),
            ],
        );
        shell.answer("+KEEP");
        let free = shell.answer("+SHOW").replace("43 ", "");

        let crash = shell.answer("+BRK");
        assert_eq!(crash, format!("{0}\nCRASHED: BRK AT ${0}", &crash[..4]));
        assert_eq!(shell.answer("+SHOW"), format!("44 {free}"));

        shell.0.type_line("+SPIN");
        assert_ne!(shell.0.run(2_000_000), Status::Waiting);
        shell.0.reset();
        if model == Model::Apple1 {
            shell.0.type_line("280R");
        }
        assert_eq!(shell.0.run(PATIENCE), Status::Waiting);
        assert!(shell.0.take_output().ends_with("/:"));
        assert_eq!(shell.answer("+SHOW"), format!("45 {free}"));
    }
}

#[test]
fn the_apple_1_loads_modules_without_our_cffa1_calls() {
    // Our firmware, less its signature, offers what the card's own does.
    let folder = folder(&[(
        "big.pla",
        "byte gap[1500]\nbyte last = 7\nputi(gap[700] + last); putln",
    )]);
    output(
        plasmabox()
            .current_dir(&folder)
            .args(["rom", "apple1", "-o", "."]),
    );
    let path = folder.path().join("cffa1.rom");
    let mut rom = fs::read(&path).unwrap();
    rom[0xAFD0 - 0x9000] = 0;
    fs::write(path, rom).unwrap();
    let options = ["--machine", "apple1", "--rom", "cffa1.rom"];
    let printed = output(&mut headless_in(
        &folder,
        &options,
        &["+TEST", "C SYS", "+TES"],
    ));
    for wanted in [
        "\n:+TEST\nALL ",
        "TESTLIB+",
        "PLASM+",
        "FILE NOT FOUND: TES\n",
    ] {
        assert!(printed.contains(wanted), "{printed}");
    }
    assert_eq!(
        output(headless_in(&folder, &options, &[]).arg("big.pla")),
        "7\n"
    );
}
