//! `plasmabox debug`, with its commands from a pipe.

use tempfile::TempDir;

use crate::support::{self, folder, headless_in, stats};

/// Each family of machines, with bytecode and with native code.
pub const TARGETS: [&[&str]; 7] = [
    &[],
    &["--native"],
    &["--machine=apple2p"],
    &["--machine=apple1"],
    &["--machine=apple1", "--native"],
    &["--machine=apple3"],
    &["--machine=apple3", "--native"],
];

/// It starts at line 2, after the header that [`folder`] adds.
pub const FIB: &str = r#"word table[4] = 10, 20, 30, 40
byte name = "WOZ"
word total
def fib(n)
    word a
    if n < 2
        return n
    fin
    a = fib(n - 1)
    return a + fib(n - 2)
end
def sum(count)#0
    byte i
    for i = 0 to count - 1
        total = total + table[i] * count
    next
end
puts(@name)
sum(4)
puti(fib(3))
puti(total)"#;

/// What the debugger says, what it complains of, and its exit status.
pub fn run_debugger(folder: &TempDir, arguments: &[&str], commands: &str) -> (String, String, i32) {
    let mut command = support::plasmabox();
    command
        .current_dir(folder.path())
        .args(["debug", "--headless"])
        .args(arguments);
    let output = command
        .write_stdin(commands.replace("; ", "\n"))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    (
        text(&output.stdout),
        text(&output.stderr),
        output.status.code().unwrap(),
    )
}

/// The output of commands that must all succeed.
fn debug(files: &[(&str, &str)], options: &[&str], commands: &str) -> String {
    let (said, complaints, status) =
        run_debugger(&folder(files), &[&[files[0].0], options].concat(), commands);
    assert_eq!((&*complaints, status), ("", 0), "{options:?}\n{said}");
    said
}

/// `parts` must come in this order.
#[track_caller]
pub fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        rest.split_once(part)
            .unwrap_or_else(|| panic!("no `{part}` in its place in:\n{text}"))
            .1
    });
}

#[test]
fn breakpoints_steps_and_backtraces_agree_on_every_target() {
    let expected = "\
Breakpoint 1 at fib.pla:7, in fib
WOZ
Breakpoint 1, fib (n=3) at fib.pla:7
7\t    if n < 2
n = 3
fib (n=3) at fib.pla:10
10\t    a = fib(n - 1)
fib (n=2) at fib.pla:7
7\t    if n < 2
#0  fib (n=2) at fib.pla:7
#1  fib (n=3) at fib.pla:10
#2  <main> () at fib.pla:21
#1  fib (n=3) at fib.pla:10
10\t    a = fib(n - 1)
n = 3
#0  fib (n=2) at fib.pla:7
7\t    if n < 2
fib (n=3) at fib.pla:10
10\t    a = fib(n - 1)
fib returned 1
fib (n=3) at fib.pla:11
11\t    return a + fib(n - 2)
a = 1
2
<main> () at fib.pla:22
22\tputi(total)
400
The program exited, returning 0.
";
    for target in TARGETS {
        let commands = "break fib; run; print n; delete 1; next; step; bt; up; p n; down; finish; n; info locals; n; c";
        assert_eq!(
            debug(&[("fib.pla", FIB)], target, commands),
            expected,
            "{target:?}"
        );
    }
}

#[test]
fn watchpoints_and_conditions_stop_at_the_right_round_of_a_loop() {
    for target in TARGETS {
        let said = debug(
            &[("fib.pla", FIB)],
            target,
            "watch total; b fib.pla:16 if i == 2; r; c; d 1; c; p table[i]; watch i; c; d 3; c; run",
        );
        assert_in_order(
            &said,
            &[
                "total, changed at fib.pla:16\nOld value = 0\nNew value = 40\nsum (count=4) at fib.pla:15",
                "New value = 120",
                "Breakpoint 2, sum",
                "table[i] = 30",
                "Old value = 2\nNew value = 3",
                "WOZ\nBreakpoint 2, sum",
            ],
        );
    }
}

#[test]
fn expressions_follow_the_language() {
    let cases = [
        ("table", "{10, 20, 30, 40}"),
        ("name", "\"WOZ\" {3, 87, 79, 90}"),
        ("table[1 + 2] - 41", "-1"),
        ("table:2", "20"),
        ("name.[2]", "79"),
        ("(@table)=>[2]", "30"),
        ("^(@name + 1) == 'W'", "-1"),
        ("1 | 2 ^ 7 & 1 << 2", "7"),
        ("1 <> 2 && 3 < 2", "0"),
    ];
    let commands: Vec<_> = cases
        .iter()
        .map(|(text, _)| format!("p {text}\n"))
        .collect();
    let said = debug(
        &[("fib.pla", FIB)],
        &[],
        &format!(
            "start; {}p/x table[3]; p/s @name; x/2dw table",
            commands.concat()
        ),
    );
    for (text, value) in cases {
        assert_in_order(&said, &[&format!("\n{text} = {value}\n")]);
    }
    assert_in_order(&said, &["table[3] = $0028\n@name = \"WOZ\"\n", ": 10 20\n"]);
}

#[test]
fn it_follows_calls_into_other_modules_and_includes() {
    let files = [
        (
            "top.pla",
            "import lib\n predef apply(f, x)#1\nend\ninclude \"twice.plh\"\napply(@twice, 21)",
        ),
        ("twice.plh", "def twice(x)\n return x + x\nend\n"),
        (
            "lib.pla",
            "word calls\nexport def apply(f, x)#1\n calls++\n return f(x) - 1\nend",
        ),
    ];
    for target in [TARGETS[0], TARGETS[1], TARGETS[5], &["--native=apply"]] {
        let said = debug(&files, target, "b twice.plh:2; r; bt; p calls; fin; fin");
        assert_in_order(
            &said,
            &[
                "#0  twice (x=21) at twice.plh:2\n#1  apply (",
                "lib.pla:5\n#2  <main> () at top.pla:6\ncalls = 1",
                "twice returned 42",
                "apply returned 41",
            ],
        );
    }
}

#[test]
fn below_the_source_are_bytecode_instructions_and_cycles() {
    let said = debug(
        &[("fib.pla", FIB)],
        &[],
        "b 10; r; disas; stepb; d; b 8; c; d; fin; stack; b COUT; c; x/i $pc; regs; cycle; stepi; switches; list 5,6",
    );
    assert_in_order(
        &said,
        &[
            "ENTER  4,1",
            "10\t",
            "=> $",
            "CALL   fib",
            " 0: $0001",
            "=> $FDED COUT ",
            "JMP ($0036)",
            "PC=$FDED A=$B2",
            "in mid-instruction",
            "=> $FDF0 COUT1",
            "RAMRD       0",
            "5\tdef fib(n)\n6\t    word a\n",
        ],
    );
    let cycles: Vec<u64> = said
        .split("cycle ")
        .skip(1)
        .map(|rest| rest.split([',', '\n']).next().unwrap().parse().unwrap())
        .collect();
    assert_eq!(cycles, [cycles[0], cycles[0] + 1]);
}

#[test]
fn debugging_changes_no_cycle_of_the_guest() {
    let folder = folder(&[("fib.pla", FIB)]);
    for target in TARGETS {
        let arguments = [&["fib.pla"], target].concat();
        headless_in(&folder, &arguments, &[])
            .arg("--stats=stats.json")
            .assert()
            .success();
        let (said, ..) = run_debugger(
            &folder,
            &arguments,
            "watch total; watch $E0; r; d 2; cycle 5; si 9; d; step 7; c; regs",
        );
        assert_in_order(
            &said,
            &["exited", &format!("cycle {}\n", stats(&folder)["cycles"])],
        );
    }
}

#[test]
fn a_program_that_waits_for_a_key_gives_the_prompt_back() {
    let program = "word line\nline = gets('>')\nputs(line)";
    let said = debug(
        &[("ask.pla", program)],
        &[],
        "b 4; r; bt; type HI; c; p/s line",
    );
    assert_in_order(
        &said,
        &[
            "waits for a key",
            "#0  <main> () at ask.pla:3",
            "Breakpoint 1,",
            "line = \"HI\"",
        ],
    );
}

#[test]
fn a_disk_image_is_debugged_by_the_instruction() {
    let mut image = vec![0; 143_360];
    // One sector: JSR $0807, JMP *, and then LDA #$C1, STA $0400, RTS.
    image[..13].copy_from_slice(&[
        1, 0x20, 0x07, 0x08, 0x4C, 0x04, 0x08, 0xA9, 0xC1, 0x8D, 0x00, 0x04, 0x60,
    ]);
    let folder = folder(&[]);
    std::fs::write(folder.path().join("boot.dsk"), image).unwrap();
    let (said, complaints, _) = run_debugger(
        &folder,
        &["boot.dsk"],
        "b *0x801; run; nexti; run; step; bt; watch $400; c; finish; x/4 $800",
    );
    assert_eq!(complaints, "");
    assert_in_order(
        &said,
        &[
            "=> $FA62",
            "Breakpoint 1, $0801",
            "JSR $0807",
            "=> $0804",
            "Breakpoint 1,",
            "=> $0807",
            "#1  $0801",
            "$C1 was written to $0400",
            "RTS",
            "=> $0804",
            "$0800: 01 20 07 08",
        ],
    );
}

#[test]
fn mistakes_are_named_and_the_session_goes_on() {
    let mistakes = [
        ("brake 3", "unknown command"),
        ("st", "could be start, step"),
        ("b fob", "did you mean `fib`"),
        ("b 99", "no code at or after fib.pla:99"),
        ("b other.pla:1", "other.pla"),
        ("b 7 if m", "no variable `m`"),
        ("p total", "not in memory yet"),
        ("finish", "not running"),
        ("start; p totl", "did you mean `total`"),
        ("p 1 +", "expected a name or a number"),
        ("p 1/0", "division by zero"),
        ("p/q 1", "not a format"),
        ("x/0 1", "not a count"),
        ("delete 7", "no breakpoint"),
        ("up", "from 0 to 0"),
        ("list 18446744073709551615", "no more lines"),
        ("c; c", "has ended"),
    ];
    let commands = mistakes.map(|(command, _)| command).join("\n");
    let (_, complaints, status) =
        run_debugger(&folder(&[("fib.pla", FIB)]), &["fib.pla"], &commands);
    assert_in_order(&complaints, &mistakes.map(|(_, cause)| cause));
    assert_eq!((complaints.lines().count(), status), (mistakes.len(), 0));
}

/// As native code, every function here is inlined.
pub const INLINED: &str = "word total, seed = 5
def current
    return seed
end
def scale(x, by)
    word wide
    wide = x * by
    return wide + current
end
def add(n)#0
    byte i
    for i = 1 to n
        total = total + scale(i, seed)
    next
end
add(seed)
puti(total + current)";

#[test]
fn inlined_calls_have_breakpoints_frames_and_variables() {
    let commands = "b scale; r; c; bt; n; p wide; s; bt; fin; fin; p i; d 1; b 14 if i == 4; c; s; d 2; b current; c; c; c; bt; c";
    let [bytecode, native] =
        [&[][..], &["--native"]].map(|target| debug(&[("in.pla", INLINED)], target, commands));
    for said in [bytecode, native] {
        assert_in_order(
            &said,
            &[
                "Breakpoint 1, scale (x=1, by=5) at in.pla:8",
                "#0  scale (x=2, by=5) at in.pla:8\n#1  add (n=5) at in.pla:14\n#2  <main> () at in.pla:17",
                "wide = 10",
                "#0  current () at in.pla:4\n#1  scale (x=2, ",
                "current returned 5",
                "scale returned 15",
                "i = 2",
                "Breakpoint 2, add (n=5) at in.pla:14",
                "scale (x=4, by=5) at in.pla:8",
                "#0  current () at in.pla:4\n#1  <main> () at in.pla:18",
                "105",
            ],
        );
    }
}
