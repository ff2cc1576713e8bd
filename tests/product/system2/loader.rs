//! Refusals, the cmdsys table, and what a module may keep.

use std::fs;

use plasmabox::{Dialect, Emulator, Model};
use tempfile::TempDir;

use super::{MODELS, assert_prints, module, shell};
use crate::shell::Shell;

const MARK_OFFSET: usize = 5;

fn marked(dialect: Dialect, text: &str) -> Vec<u8> {
    module(dialect, text).bytes().to_vec()
}

/// As upstream's compiler would leave it.
fn unmarked(dialect: Dialect, text: &str) -> Vec<u8> {
    let mut bytes = marked(dialect, text);
    bytes[MARK_OFFSET] = 0;
    bytes
}

/// A module whose 6502 code clears the top of a stack with these two halves.
fn with_stack(dialect: Dialect, low: u8, high: u8) -> Vec<u8> {
    unmarked(
        dialect,
        &format!(
            "byte[700] before\nbyte code = $A9, 0, $95, {low}, $95, {high}, $60\nputs(\"RAN\")"
        ),
    )
}

fn assert_answers(dialect: Dialect, modules: &[(Vec<u8>, &str)]) {
    for model in MODELS {
        let folder = TempDir::new().unwrap();
        for (number, (bytes, _)) in modules.iter().enumerate() {
            fs::write(folder.path().join(format!("M{number}#FE1000")), bytes).unwrap();
        }
        let mut shell = Shell::start(
            Emulator::builder(model)
                .dialect(dialect)
                .work(folder.path()),
        );
        for (number, (_, expected)) in modules.iter().enumerate() {
            let answer = shell.answer(&format!("+M{number}"));
            assert!(
                answer.starts_with(expected),
                "{model:?} M{number}: {answer}"
            );
        }
    }
}

const SUM: &str = "word n = 8400\nputi(n / 7)";

#[test]
fn the_1x_loader_refuses_2x_modules() {
    let refusal = "2.X MODULE? TRY --PLASMA 2: M";
    assert_answers(
        Dialect::V1,
        &[
            (marked(Dialect::V2, "puts(\"RAN\")"), refusal),
            (unmarked(Dialect::V2, SUM), refusal),
            (with_stack(Dialect::V1, 0xC0, 0xA0), refusal),
            (with_stack(Dialect::V1, 0xD0, 0xC0), "RAN"),
            (unmarked(Dialect::V1, SUM), "1200"),
        ],
    );
}

#[test]
fn the_2x_loader_refuses_1x_modules_and_the_short_stack() {
    let refusal = "1.X MODULE? TRY --PLASMA 1: M";
    assert_answers(
        Dialect::V2,
        &[
            (marked(Dialect::V1, "puts(\"RAN\")"), refusal),
            (unmarked(Dialect::V1, SUM), refusal),
            (unmarked(Dialect::V1, "puti(-1)"), refusal),
            (
                with_stack(Dialect::V2, 0xD0, 0xC0),
                "ASM FOR 1.X OR 2.1, REBUILD IT: M",
            ),
            (with_stack(Dialect::V2, 0xC0, 0xA0), "RAN"),
            (unmarked(Dialect::V2, SUM), "1200"),
        ],
    );
}

#[test]
fn a_damaged_case_table_is_refused() {
    const SEL: u8 = 0x52;
    let cases: String = (1..9)
        .map(|case| format!("is {case}\nputi({case}); break\n"))
        .collect();
    let good = marked(Dialect::V2, &format!("word n = 2\nwhen n\n{cases}wend"));
    let code = usize::from(u16::from_le_bytes([good[6], good[7]])) - 0x1000 + 2;
    let offset = code + good[code..].iter().position(|&byte| byte == SEL).unwrap() + 1;
    let table = offset + usize::from(good[offset]);
    let changes = [
        (offset, 0),
        (offset, 3),
        (offset + 1, 0x40),
        (offset + 1, 0xFF),
        (table, 0),
        (table, 200),
    ];
    let mut modules = Vec::from(changes.map(|(at, byte)| {
        let mut bytes = good.clone();
        bytes[at] = byte;
        (bytes, "DAMAGED: M")
    }));
    modules.push((good, "2"));
    assert_answers(Dialect::V2, &modules);
}

#[test]
fn the_cmdsys_table_reads_and_writes_files_and_finds_symbols() {
    let source = r#"
        include "inc/fileio.plh"
        byte ref, text[8]
        byte known = $D0, $D5, $D4, 'I'
        byte unknown = $D0, 'Q'
        puth(cmdsys:sysver)
        fileio:create("F", 4, 0)
        ref = cmdsys:sysopen("F")
        puti(cmdsys:syswrite(ref, "ABC", 4)); puti(cmdsys:sysclose(ref))
        ref = cmdsys:sysopen("F")
        puti(cmdsys:sysread(ref, @text, 8)); puts(@text); cmdsys:sysclose(ref)
        puti(cmdsys:sysopen("ABSENT")); putb(cmdsys.syserr)
        puti(cmdsys:lookupsym(@known) == @puti); puti(cmdsys:lookupsym(@unknown))"#;
    assert_prints(&MODELS, source, "0220404ABC046-10");
}

#[test]
fn sysexec_starts_a_system_program() {
    let source = "cmdsys:sysexec(\"/PLASMA/PLASMA.SYSTEM\")";
    let answer = shell(Model::Apple2Plus, &[("P", source)]).answer("+P");
    assert!(answer.contains("PLASMA 2.20 FOR THE APPLE II"), "{answer}");
}

#[test]
fn sysflags_stay_only_if_a_module_asks() {
    let sources = [
        ("SHOW", "puth(cmdsys:_sysflags_)"),
        ("KEPT", "sysflags reshgr2\nreturn modkeep"),
        ("FLAGS", "sysflags reshgr1 | resxshr\nreturn modflagkeep"),
    ];
    for (model, before, after) in [
        (Model::Apple2eEnhanced, "0800", "0A10"),
        (Model::Apple2Plus, "0000", "0210"),
    ] {
        let mut shell = shell(model, &sources);
        shell.answer("+KEPT");
        assert_eq!(shell.answer("+SHOW"), before);
        shell.answer("+FLAGS");
        assert_eq!(shell.answer("+SHOW"), after);
    }
}
