//! The 2.x instructions.

use std::fmt::Write;
use std::fs;

use plasmabox::{Dialect, Emulator, Model, compile_as};

use super::{MODELS, assert_prints, builder, module, shell};
use crate::shell::Shell;
use crate::support::{conformance_programs_v2, repository};

fn conforms(model: Model) {
    let programs = conformance_programs_v2();
    let libraries = fs::read_dir(repository("tests/conformance/run"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.to_string_lossy().ends_with("lib.pla"));
    let mut builder = builder(model);
    for path in programs
        .iter()
        .map(|(path, _)| path.clone())
        .chain(libraries)
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = compile_as(Dialect::V2, name, fs::read(&path).unwrap()).unwrap();
        builder = builder.module(&name.to_uppercase(), &module);
    }
    let mut shell = Shell::start(builder);
    for (path, expected) in programs {
        let line = format!("+{}", path.file_stem().unwrap().display());
        assert_eq!(shell.answer(&line) + "\n", expected, "{line}");
    }
}

#[test]
fn conformance_programs_pass_with_128k() {
    conforms(Model::Apple2eEnhanced);
    conforms(Model::Apple2e);
}

#[test]
fn conformance_programs_pass_with_64k() {
    conforms(Model::Apple2Plus);
}

#[test]
fn conformance_programs_pass_on_the_apple_3() {
    conforms(Model::Apple3);
}

#[test]
fn conformance_programs_pass_on_the_apple_1() {
    conforms(Model::Apple1);
}

#[test]
fn case_tables_of_every_size_and_spacing_select_the_right_case() {
    let mut source = String::from("word i, wrong\n");
    let mut checks = String::new();
    let tables = [
        (-3, 1, 5),
        (250, 1, 64),
        (0, 1, 200),
        (-512, 256, 9),
        (7, 3, 70),
    ];
    for (name, (first, gap, count)) in tables.into_iter().enumerate() {
        writeln!(source, "def t{name}(x)\nwhen x").unwrap();
        for case in 0..count {
            writeln!(source, "is {}\nreturn {case}", first + case * gap).unwrap();
        }
        source += "wend\nreturn -1\nend\n";
        writeln!(
            checks,
            "for i = -300 to {last} + 300
                if t{name}({first} + i) <> (i >= 0 and i <= {last} and i % {gap} == 0 ?? i / {gap} :: -1); wrong++; fin
            next",
            last = (count - 1) * gap
        )
        .unwrap();
    }
    assert_prints(&MODELS, &format!("{source}{checks}puti(wrong)"), "0");
}

#[test]
fn fused_and_combined_instructions_agree_with_1x() {
    let mut body = String::new();
    for relation in ["<", "<=", ">", ">=", "==", "<>"] {
        for right in ["0", "7", "200", "3000", "-1", "other", "g"] {
            writeln!(body, "if w {relation} {right}; note(1); fin").unwrap();
            writeln!(body, "if not (w + 0 {relation} {right}); note(2); fin").unwrap();
        }
    }
    for index in ["b", "i", "gb", "g"] {
        writeln!(
            body,
            "note(bytes[{index}] + words[{index}] + p->[{index}] + p=>[{index}])"
        )
        .unwrap();
        writeln!(body, "p->[{index}] = w; p=>[{index}] = sum").unwrap();
    }
    let source = format!(
        "byte bytes[300], gb
        word words[300], g, sum, n
        word edges[] = -32768, -32767, -1, 0, 6, 7, 8, 199, 200, 255, 256, 3000, 32767
        def note(x)#0
            sum = sum * 31 + x
        end
        def probe(w, other, p)#0
            byte b
            word i
            b = w; gb = other; i = (w & 255) + 40; g = i - 3
            {body}
            b++; w++; other--; i = w + other
            note(b + w + other + i + p=>200 + (w | 129) + (w & 129) - 130)
        end
        for n = 0 to 299; bytes[n] = n * 7; words[n] = n * 301; next
        for n = 0 to 168; probe(edges[n / 13], edges[n % 13], @words); next
        puti(sum)"
    );
    let expected = Shell::with(Model::Apple1, &[("P", &source)]).answer("+P");
    assert!(expected.parse::<i16>().is_ok(), "{expected}");
    assert_prints(&MODELS, &source, &expected);
}

#[test]
fn bytecode_made_at_run_time_may_jump_and_end_in_6502_code() {
    // JSR to the VM; DUP, JUMPZ to the RET; JUMP to a NATV; RET; NATV, INC ESTKL,X and RTS.
    let source = "
        byte code = $20, 0, 0, $34, $C2, 0, 0, $C4, 0, 0, $5C, $C0, $F6, $C0, $60
        word made
        code:1, code:5, code:8 = *(@divmod + 1), @code + 10, @code + 11
        made = @code
        puti(made(0)); puti(made(6))";
    assert_prints(&MODELS, source, "07");
}

#[test]
fn the_evaluation_stack_holds_32_values() {
    let source =
        "def sum(n)\n if n == 0; return 0; fin\n return n - sum(n - 1)\nend\nputi(sum(29))";
    assert_prints(&MODELS, source, "15");
}

#[test]
fn more_memory_is_free_than_on_upstreams_system() {
    let free = shell(Model::Apple2eEnhanced, &[("P", "puth(heapavail)")]).answer("+P");
    assert!(u16::from_str_radix(&free, 16).unwrap() >= 39_000, "{free}");
}

/// Counts a Mockingboard's timer interrupts in `ticks`.
const TIMER: &str = "
    word ticks, passes, old
    byte params[4]
    // CLD, PHA, LDA $C404, INC ticks, PLA, CLC, and RTS or RTI.
    byte handler = $D8, $48, $AD, $04, $C4, $EE, 0, 0, $68, $18, $60
    def wait#0
        ^$C40B = $40; ^$C404 = 0; ^$C405 = 20; ^$C40E = $C0
        while ticks < 50; passes++; loop
        ^$C40E = $7F
        puti(passes > 500 and passes < 4000)
    end
    handler:6 = @ticks";

#[test]
fn a_loop_without_calls_admits_interrupts() {
    let by_prodos = "params.0 = 2; params:2 = @handler; syscall($40, @params); wait
        params.0 = 1; syscall($41, @params)";
    let by_vector = "handler[10] = $40; old = *$FFFE
        params = ^$C083; params = ^$C083; *$FFFE = @handler; wait
        params = ^$C083; params = ^$C083; *$FFFE = old";
    for dialect in [Dialect::V1, Dialect::V2] {
        for model in [Model::Apple2eEnhanced, Model::Apple2e, Model::Apple2Plus] {
            let builder = Emulator::builder(model)
                .dialect(dialect)
                .module("PRODOS", &module(dialect, &format!("{TIMER}\n{by_prodos}")))
                .module("VECTOR", &module(dialect, &format!("{TIMER}\n{by_vector}")));
            let mut shell = Shell::start(builder);
            for line in ["+VECTOR", "+PRODOS"] {
                assert_eq!(shell.answer(line), "-1", "{dialect:?} {model:?} {line}");
            }
        }
    }
}
