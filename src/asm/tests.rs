use proptest::prelude::*;

use super::*;
use crate::source::MemoryFiles;

fn build(source: &str) -> Result<Assembly, Diagnostics> {
    let files = MemoryFiles::default()
        .with("inc/a.inc", "!ifdef A !eof\nA = 7\n!source \"b.inc\"")
        .with("inc/b.inc", "B = A + 1")
        .with("loop.inc", "!source \"loop.inc\"")
        .with("data.bin", [1, 2, 3, 4]);
    assemble(
        "test.s",
        source.as_bytes(),
        &files,
        &Options {
            setpc: Some(0x1000),
            defines: vec![("GIVEN".into(), 9)],
        },
    )
}

/// Sources that ACME reads too, and the bytes that it gives for them.
const PROGRAMS: &[(&str, &str)] = &[
    (
        " lda 5: lda $105,x: lda 5,y: ldx 5,y: lda (5,x): lda (5),y: jmp (5): asl",
        "a505 bd0501 b90500 b605 a105 b105 6c0500 0a",
    ),
    (
        " lda (1+2)*3\n lda (1)+(2),x\n lda #-1\n lda #'a'|128\n lda #\"a\"",
        "a509 b503 a9ff a9e1 a961",
    ),
    (
        "W = $0005\n lda W+1\n lda <W\n lda+2 5\n lda+1 late\nlate = 6",
        "ad0600 a505 ad0500 a506",
    ),
    (
        " lda z\n stx z,y\nz = 5\n lda z\n lda <f\nf",
        "ad0500 9605 ad0500 a50a",
    ),
    (
        "!byte 1<2, !0, -7/2, -7%2, -7>>1, 2^3, -2^2, <$1234+1, >$1234>>1, 6 xor 3, %.#.#",
        "01 ff fd ff fc 08 fc 35 09 05 05",
    ),
    (
        "!byte 1/2.0*2, int(sin(1)*100), len(\"abc\"), [1,2][-1], [3,4]",
        "01 54 03 02 0304",
    ),
    (
        "- bne +\n- bne -\n+ bne ++\n+\n++ bne -",
        "d002 d0fe d000 d0fa",
    ),
    (
        "!zone\n.a nop\n!zone {\n.a bne .a }\n bne .a",
        "ea d0fe d0fb",
    ),
    ("f\n@a bne @a\ng\n@a bne @a", "d0fe d0fe"),
    (
        "!macro m .a {\n.l lda #.a: bne .l }\n!macro m ~.r { !set .r = 3 }\n+m 1\n+m ~v\n+m v",
        "a901d0fc a903d0fc",
    ),
    (
        "!if 0 { ?? } else if 1 { nop } else { brk }\n!ifndef Q { rts }",
        "ea 60",
    ),
    (
        "!for i,3,1 { !byte i }\n!set n=0\n!do { !set n=n+1: !byte n } until n=2\n!while * & 7 { nop }",
        "030201 0102 eaeaea",
    ),
    (
        "!pseudopc $20 {\nl lda l\n!word &l, * }\n!word *",
        "a520 0010 2200 0610",
    ),
    (
        "!xor $80 { !text \"a\\n\", 1 }\n!fill 2, 7\n!align 7, 0\n!be16 $1234\n!hex 0a0b 0c",
        "e18a81 0707 eaeaea 1234 0a0b0c",
    ),
    (
        "!initmem $ff\n nop\n* = $1003\n!scr \"aB\"\n!ct pet { !text \"aB\" }",
        "ea ffff 0142 41c2",
    ),
    (
        "phx\nbra = 1\n!cpu 65c02\nphx\n stz 1: inc: lda (2): jmp (3,x)",
        "da 6401 1a b202 7c0300",
    ),
    (
        "a = b + 1\nb = c + 1\n!byte a // two passes more\nc = 1",
        "03",
    ),
];

fn from_hex(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[test]
fn programs_give_their_bytes() {
    for (source, hex) in PROGRAMS {
        assert_eq!(build(source).unwrap().bytes, from_hex(hex), "{source}");
    }
}

#[test]
fn files_and_definitions_are_found() {
    let assembly =
        build("!src \"inc/a.inc\"\n!src \"INC/A.INC\"\nGO !byte B, GIVEN\n!bin \"data.bin\", 3, 2")
            .unwrap();
    assert_eq!(assembly.bytes, [8, 9, 3, 4, 0]);
    assert_eq!(
        (assembly.origin, assembly.address("GO")),
        (0x1000, Some(0x1000))
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let deep = format!("!byte {}1", "(".repeat(10_000));
    let long = format!("!byte 1{}", "+1".repeat(10_000));
    for (source, expected) in [
        (
            "COUT = 1\n jsr CUOT",
            &["test.s:2:6", "`CUOT` is not defined", "`COUT`"][..],
        ),
        ("  ldaa #1", &["1:3", "unknown instruction `ldaa`", "`LDA`"]),
        (
            " lda #256\n sta #1\n bne *+200",
            &[
                "1:7",
                "8 bits",
                "2:2",
                "addressing mode",
                "3:6",
                "by 71 bytes",
            ],
        ),
        (" phx", &["!cpu 65c02"]),
        (
            "x nop\nx nop",
            &["2:1", "already defined", "first defined here"],
        ),
        ("a = b\nb = a", &["circle"]),
        ("!if later { }\nlater", &["1:5", "`later` has no value yet"]),
        ("!if 1 {\n nop", &["1:7", "never closed"]),
        ("!text \"caf\u{e9}\" ; \u{e9}", &["1:11", "cannot show"]),
        (
            "!macro m { !error \"at \", * }\n+m",
            &["at 4096 ($1000)", "in this macro call"],
        ),
        ("!macro m { +m }\n+m", &["nest deeper"]),
        ("!while 1 { }", &["steps"]),
        ("!set s = \"ab\"\n!while 1 { !set s = s + s }", &["limit"]),
        ("!source \"loop.inc\"", &["loop.inc:1:1", "includes itself"]),
        ("!source \"none.inc\"", &["1:1", "cannot find `none.inc`"]),
        ("!fill $F001", &["past the end of memory"]),
        ("!byte 1/0", &["division by zero"]),
        (&deep, &["nesting is deeper"]),
        (&long, &["operators"]),
    ] {
        let text = build(source).unwrap_err().to_string();
        for part in expected {
            assert!(text.contains(part), "{part} is not in\n{text}");
        }
    }
}

#[test]
fn every_opcode_disassembles_to_what_assembles_to_it() {
    for (cpu, name, documented) in [(Cpu::Nmos6502, "6502", 151), (Cpu::Cmos65C02, "65c02", 178)] {
        let mut known = 0;
        for opcode in 0..=255 {
            let bytes = [opcode, 0x84, 0x00];
            let instruction = disassemble(&bytes, 0x1000, cpu);
            known += usize::from(!instruction.text.starts_with('!'));
            assert_eq!(
                build(&format!("!cpu {name}\n {}", instruction.text))
                    .unwrap()
                    .bytes,
                bytes[..instruction.length]
            );
        }
        assert_eq!(known, documented);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(6502), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_source_assembles_or_says_where_it_is_wrong(
        (source, _) in prop::sample::select(PROGRAMS),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[ -~\né]{0,3}"), 1..4),
    ) {
        let mut pieces: Vec<String> = source.chars().map(String::from).collect();
        for (place, replacement) in edits {
            *place.get_mut(&mut pieces) = replacement;
        }
        if let Err(errors) = build(&pieces.concat()) {
            prop_assert!(errors.to_string().contains("test.s:"));
        }
    }
}
