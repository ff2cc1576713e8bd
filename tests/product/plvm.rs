//! The portable VM.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{conformance_programs, output, plasm, plasmabox, plvm, repository};

const HEADER: &str = "include \"inc/cmdsys.plh\"\n";

/// A folder with these sources in it, each between the header and `done`.
fn folder(sources: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, body) in sources {
        fs::write(
            folder.path().join(format!("{name}.pla")),
            format!("{HEADER}{body}\ndone\n"),
        )
        .unwrap();
    }
    folder
}

fn run_main(folder: &TempDir) -> Command {
    let mut command = plvm();
    command.current_dir(folder).args(["-q", "main.pla"]);
    command
}

fn prints(body: &str) -> String {
    output(&mut run_main(&folder(&[("main", body)])))
}

fn assert_fails(command: &mut Command, status: i32, parts: &[&str]) {
    let message =
        String::from_utf8_lossy(&command.assert().code(status).get_output().stderr).into_owned();
    for part in parts {
        assert!(message.contains(part), "{part} is not in\n{message}");
    }
}

/// The manual's way to a module: `plasm`, then the assembler.
fn translate_and_assemble(source: &Path, flags: &str, folder: &Path) {
    let text = output(plasm().arg(flags).pipe_stdin(source).unwrap());
    fs::write(folder.join("module.a"), text).unwrap();
    let name = source.file_stem().unwrap().to_string_lossy().to_uppercase();
    output(plasmabox().current_dir(folder).args([
        "asm",
        "--setpc",
        "4094",
        "-o",
        &format!("{name}#FE1000"),
        "module.a",
    ]));
}

#[test]
fn the_manuals_three_lines_greet_the_world() {
    let folder = folder(&[]);
    translate_and_assemble(&repository("disks/samples/hello.pla"), "-AM", folder.path());
    assert_eq!(
        output(plvm().current_dir(&folder).arg("hello")),
        "Load module HELLO\nHello, world.\n"
    );
}

#[test]
fn conformance_programs_pass_with_and_without_optimisation() {
    for flags in ["-AM", "-AMO"] {
        let folder = folder(&[]);
        for (source, expected) in conformance_programs() {
            let name = source.file_stem().unwrap().to_string_lossy();
            for source in [&source, &source.with_file_name(format!("{name}lib.pla"))] {
                if source.exists() {
                    translate_and_assemble(source, flags, folder.path());
                }
            }
            assert_eq!(
                output(plvm().current_dir(&folder).args(["-q", &name])),
                expected,
                "{name} {flags}"
            );
        }
    }
}

#[test]
fn native_code_calls_and_is_called() {
    let program = r#"
asm apply(x, function)#1
        !SOURCE "vmsrc/plvmzp.inc"
        LDA ESTKL,X
        STA TMPL
        LDA ESTKH,X
        STA TMPH
        INX
        JSR JMPTMP
        INC ESTKH,X
        RTS
end
asm shout
        LDA #'!'+$80
        JSR $FDED
        INY
        RTS
end
def down(n)
    return n ?? apply(n - 1, @down) :: 7
end
puti(down(100)); putc(' '); puti(apply($FE, @sext)); putc(' ')
puti(call(@shout, 0, 200, 41, 0)=>1)"#;
    assert_eq!(prints(program), "25607 254 !10952");
}

#[test]
fn recursion_may_go_deeper_than_the_6502s_stack() {
    assert_eq!(
        prints(
            "def sum(n)\n word rest\n if not n; return 0; fin\n rest = sum(n - 1)\n return rest + 1\nend\nputi(sum(5000))"
        ),
        "5000"
    );
}

#[test]
fn crashes_name_the_module_and_the_function() {
    for (body, cause) in [
        (
            "def spin(n)\n return n - spin(n)\nend",
            "evaluation stack overflow",
        ),
        ("def spin(n)\n return spin(n)\nend", "call stack overflow"),
        (
            "def spin(n)\n byte big[200]\n return spin(big)\nend",
            "frame stack overflow",
        ),
        (
            "def spin(n)\n ^((@spin)=>3) = $81\n return spin(n)\nend",
            "bad opcode $81",
        ),
        ("def spin(n)\n return (n)()\nend", "BRK at $0000"),
        ("def spin(n)\n return call($F800, n, 0, 0, 0)\nend", "$F800"),
        (
            "asm spin(n)\n- PHA\n CLC\n BCC -\nend",
            "call stack overflow",
        ),
    ] {
        assert_fails(
            &mut run_main(&folder(&[("main", &format!("{body}\nspin(0)"))])),
            3,
            &[cause, "module MAIN, function spin"],
        );
    }
}

#[test]
fn load_errors_name_the_cause() {
    let main = (
        "main",
        "import lib\n predef wanted\nend\ndef user\n return wanted\nend\nputi(user)",
    );
    for (library, parts) in [
        (
            ("other", ""),
            &["cannot find module LIB, which MAIN imports"][..],
        ),
        (
            ("lib", ""),
            &["unresolved name WANTED", "module MAIN, function user"],
        ),
        (("lib", "return -5"), &["LIB", "returned -5"]),
        (("lib", "import main\nend"), &["MAIN -> LIB -> MAIN"]),
        (("lib", "puti(nothing)"), &["lib.pla:2:6"]),
        (
            ("lib", "byte huge[50000]\nputi(huge)"),
            &["out of memory", "LIB"],
        ),
    ] {
        assert_fails(&mut run_main(&folder(&[main, library])), 1, parts);
    }
    assert_fails(
        &mut run_main(&folder(&[("main", "return -2")])),
        1,
        &["MAIN returned -2"],
    );
    assert_fails(plvm().arg("NOSUCH"), 1, &["NOSUCH"]);
}

#[test]
fn modexec_unloads_a_module_unless_it_asks_to_stay() {
    let main = "word mark\nmark = heapmark
puti(cmdsys:modexec(\"child\")); puti(heapmark == mark)
puti(cmdsys:modexec(\"stays\")); puti(heapmark == mark)
puti(cmdsys:modexec(\"none\"))";
    let folder = folder(&[
        ("main", main),
        ("child", "putc('C'); heapalloc(99); return 5"),
        ("stays", "putc('S'); return modkeep"),
    ]);
    assert_eq!(output(&mut run_main(&folder)), "C0-1S00-70");
}

#[test]
fn arguments_and_input_reach_the_program() {
    let main = "import args\n predef argFirst#1, argNext(s)#1\nend\nword arg
arg = argFirst
while ^arg; puts(arg); putc('|'); arg = argNext(arg); loop
puti(getc)
while TRUE; puts(gets('>' | $80)); putln; loop";
    let folder = folder(&[("main", main)]);
    assert_eq!(
        output(
            run_main(&folder)
                .args(["-q", "Two"])
                .write_stdin("Aone\r\ntwo")
        ),
        "+MAIN|-q|Two|65>one\n>two\n>"
    );
}

#[test]
fn fileio_works_on_host_files() {
    let main = r#"import fileio
    struc t_fileio
        word getpfx, setpfx, getfileinfo, geteof, iobufalloc, open, close
        word read, write, create, destroy, newline
    end
    byte perr
end
byte ref, line[64], info[15]
word from, into
fileio:create("Sub", $0F, 0); fileio:setpfx("SUB"); puts(fileio:getpfx(@line))
fileio:create("OUT", 6, $2000); putb(fileio:create("out", 4, 0))
from = fileio:open("/HOST/IN.TXT"); into = fileio:open("OUT")
fileio:newline(from, $7F, $0D)
repeat
    line = fileio:read(from, @line + 1, 63)
    ref = perr
    fileio:write(into, @line + 1, line)
    putc(' '); puti(line)
until not line
putc(' '); putb(ref); putc(' '); puti(fileio:geteof(into)); fileio:close(0)
fileio:getfileinfo("OUT", @info); putc(' '); puth(info:2)
putc(' '); puti(fileio:open("NONE")); putb(perr)
putb(fileio:destroy("/HOST/in.txt"))"#;
    let folder = folder(&[("main", main)]);
    fs::write(folder.path().join("in.txt"), "one\ntwo\r\nthree\rend").unwrap();
    assert_eq!(
        output(&mut run_main(&folder)),
        "/HOST/Sub/47 4 4 6 3 0 4C 17 2000 04600"
    );
    assert_eq!(
        fs::read(folder.path().join("Sub/OUT#062000")).unwrap(),
        b"one\rtwo\rthree\rend"
    );
    assert!(!folder.path().join("in.txt").exists());
}

#[test]
fn conio_polls_without_taking_the_key() {
    let main = "import conio\nend\nconst keypressed = 0\nconst getkey = 2\nconst clear = 6
conio:clear()
while not conio:keypressed(); loop
putc(conio:getkey()); puti(conio:keypressed())
while not conio:keypressed(); loop";
    assert_eq!(
        output(run_main(&folder(&[("main", main)])).write_stdin("k")),
        "k0"
    );
}

#[test]
fn longjmp_unwinds_any_depth() {
    let program = "import longjmp\n predef except(env), throw(env, value)\nend\nbyte env[$140]
def dive(n)#0
    if n == 300; throw(@env, n); fin
    dive(n + 1)
end
def catch(mine)
    word i, thrown
    for i = 1 to 2
        thrown = except(@env)
        if not thrown; dive(0); fin
        puti(thrown + i + mine)
    next
end
catch(10)";
    assert_eq!(prints(program), "311312");
}

/// What a 2.x program prints. It declares what it needs of CMDSYS.
fn prints_in_2(body: &str) -> String {
    let folder = folder(&[]);
    let header = "// plasma 2\nimport cmdsys\n predef puti(i)#0, putc(c)#0, puth(w)#0\nend\n";
    fs::write(
        folder.path().join("main.pla"),
        format!("{header}{body}\ndone\n"),
    )
    .unwrap();
    output(&mut run_main(&folder))
}

#[test]
fn a_2x_program_has_its_own_logic_loops_and_cases() {
    let body = "byte b\nword i, limit
def name(n)
    when n
        is -1; return 'm'
        is 2; return 't'
        is 300; return 'h'
        is 7; return 's'
    wend
    return '?'
end
puti(5 and 9); puti(0 or 7); puti(0 and 5 or 9)
limit = 3
for i = 1 to limit; limit = 9; puti(i); next
for i = 10 downto 1 step 4; puti(i); next
for b = 2 downto 0; puti(b); next
putc(name(-1)); putc(name(300)); putc(name(7)); putc(name(8))";
    assert_eq!(prints_in_2(body), "9701231062210mhs?");
}

#[test]
fn a_2x_program_may_make_code_as_it_runs() {
    // Each begins with JSR $03D0. The first is CN 0, JUMPZ, BRK...; the second CN 7, NATV, INC ESTKL,X, RTS.
    let body = "byte jumps = $20, $D0, $03, $00, $C2, 0, 0, $01
byte lands = $06, $5C
byte native = $20, $D0, $03, $0E, $C0, $F6, $C0, $60
*(@jumps + 5) = @lands
puti((@jumps)()); puti((@native)())";
    assert_eq!(prints_in_2(body), "38");
}

#[test]
fn the_2x_table_opens_files_and_looks_names_up() {
    let body = "byte text[4], name = $D0, $D5, $D4, $49
word file
puth(cmdsys:0); putc(' ')
file = cmdsys:8(\"MAIN.PLA\"); puti(cmdsys:12(file, @text, 4)); putc(text.3); puti(cmdsys:10(file))
putc(' '); puti(cmdsys:8(\"NONE\")); puth(cmdsys.16); puti(cmdsys:21(@name) == @puti)";
    assert_eq!(prints_in_2(body), "0220 4p0 00046-1");
}

#[test]
fn a_module_runs_in_the_dialect_that_it_shows_and_not_in_the_other() {
    let folder = folder(&[("both", "puti(5 and 9)")]);
    for (dialect, other, printed) in [("1", "2", "-1"), ("2", "1", "9")] {
        let build = ["build", "both.pla", "--plasma", dialect];
        output(plasmabox().current_dir(&folder).args(build));
        assert_eq!(
            output(plvm().current_dir(&folder).args(["-q", "BOTH"])),
            printed
        );
        assert_fails(
            plvm()
                .current_dir(&folder)
                .args(["--plasma", other, "BOTH"]),
            1,
            &[&format!("--plasma {dialect}")],
        );
    }
}

#[test]
fn a_2x_module_keeps_long_names_whole_for_upstreams_loader() {
    let folder = folder(&[
        ("lib", "export def spriteUnDrawXorList\n return 7\nend"),
        (
            "main",
            "import lib\n predef spriteUnDrawXorList\nend\nputi(spriteUnDrawXorList)",
        ),
    ]);
    let run = |words: &[&str]| output(plasmabox().current_dir(&folder).args(words));
    for (source, module) in [("lib.pla", "LIB#FE1000"), ("main.pla", "MAIN#FE1000")] {
        run(&["build", "--plasma=2", source]);
        assert!(run(&["dump", module]).contains("SPRITEUNDRAWXORLIST"));
    }
    assert_eq!(run(&["--headless", "MAIN#FE1000"]), "7");
    assert_eq!(
        output(plvm().current_dir(&folder).args(["-q", "MAIN"])),
        "7"
    );
}
