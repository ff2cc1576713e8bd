use std::fmt::Write;

use super::Native;
use crate::bytecode::module::BASE;
use crate::compiler::{Compiled, Options, compile};
use crate::cpu::{Bus, Chip, Cpu, Registers};
use crate::source::MemoryFiles;

fn native(source: &str) -> Compiled {
    let options = Options {
        dialect: None,
        native: Native::All,
        ..Options::default()
    };
    compile(
        "test.pla",
        source.as_bytes(),
        &MemoryFiles::default(),
        &options,
    )
    .unwrap()
}

/// Memory that notes every access to the I/O page, the processor's idle ones included.
struct Watched {
    memory: Vec<u8>,
    log: String,
}

impl Watched {
    fn note(&mut self, kind: char, address: u16) {
        if let [low, 0xC0] = address.to_le_bytes() {
            write!(self.log, " {kind}{low:02X}").unwrap();
        }
    }
}

impl Bus for Watched {
    fn read(&mut self, address: u16) -> u8 {
        self.note('r', address);
        self.memory[usize::from(address)]
    }

    fn write(&mut self, address: u16, value: u8) {
        self.note('w', address);
        self.memory[usize::from(address)] = value;
    }

    fn can_interrupt(&self) -> bool {
        false
    }
}

/// What the hardware sees of a statement, with `p` at $C030 and `n` at 2.
fn accesses(statement: &str) -> String {
    const STOP: u16 = 1;
    let compiled = native(&format!(
        "export def touch(p, index)#0\nbyte n\nn = index\n{statement}\nend\ndone"
    ));
    let mut bus = Watched {
        memory: vec![0; 0x1_0000],
        log: String::new(),
    };
    // A module runs unrelocated at the address that it was compiled for.
    let image = &compiled.bytes[2..];
    bus.memory[BASE.into()..][..image.len()].copy_from_slice(image);
    bus.memory[0xCE..0xD0].copy_from_slice(&[0, 0xC0]);
    bus.memory[0xDE..0xE4].copy_from_slice(&[2, 0x30, 0, 0x80, 0, 0x80]);
    let (pc, x, s) = (compiled.debug.functions[0].code.start, 14, 0xFD);
    let mut cpu = Cpu::with_registers(
        Chip::Nmos,
        Registers {
            pc,
            x,
            s,
            ..Cpu::new(Chip::Nmos).registers()
        },
    );
    cpu.run(&mut bus, |_, pc| pc == STOP);
    bus.log.trim().to_owned()
}

#[test]
fn hardware_sees_each_access_once_and_in_order() {
    for (statement, expected) in [
        ("^p = 0", "w30"),
        ("p->[n] = 1", "w32"),
        ("p=>[n] = 1", "w34 w35"),
        ("*$C010 = 0", "w10 w11"),
        ("^($C080 + n) = 0", "w82"),
        ("^p", "r30"),
        ("n = *p", "r30 r31"),
        ("n = p=>[n] >> 8", "r34 r35"),
        ("n = ^p & 0", "r30"),
        ("if n == 0 and ^p; n++; fin", "r30"),
        ("^p++", "r30 w30"),
        ("^$C030++", "r30 w30"),
        ("n = ^$C001 + (^$C002 - ^$C001) * 3", "r01 r02 r01"),
        ("^p, p->1 = p->2, p->3", "r32 r33 w31 w30"),
        (
            "for n = 1 to ^p + 2; ^$C000 = n; next",
            "r30 w00 r30 w00 r30",
        ),
    ] {
        assert_eq!(accesses(statement), expected, "{statement}");
    }
}

#[test]
fn a_routine_is_copied_in_only_where_it_is_needed() {
    let routines = |expression: &str| {
        let compiled = native(&format!(
            "export def f(x, y)\nreturn {expression}\nend\ndone"
        ));
        compiled
            .debug
            .assembly
            .into_iter()
            .map(|(_, name)| name)
            .collect::<String>()
    };
    assert_eq!(routines("x * 10 + x / 8 + y % 4 + (x & 127) / 10"), "");
    assert_eq!(routines("x * y"), "<multiply>");
    assert_eq!(routines("x % y"), "<divide>");
}

/// The finished instructions of the only function with code, without the notes.
fn instructions(source: &str) -> String {
    let options = Options {
        native: Native::All,
        dump: Some(vec!["layout".into()]),
        ..Options::default()
    };
    let dump = compile(
        "test.pla",
        source.as_bytes(),
        &MemoryFiles::default(),
        &options,
    )
    .unwrap()
    .dump;
    let lines: Vec<_> = dump
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with(';'))
        .collect();
    lines.join("; ")
}

#[test]
fn a_short_loop_counts_in_an_index_register() {
    let code = instructions(
        "byte a[40], b[40]\nexport def f#0\nword i\nfor i = 0 to 39; a[i] = b[i] ^ 1; next\nend\ndone",
    );
    assert!(
        code.contains("lda Data(40),x; eor #$01; sta Data(0),x; inx; cpx #$28"),
        "{code}"
    );
}

#[test]
fn words_go_through_the_accumulator_a_byte_at_a_time() {
    let code = instructions("word a, b, c\nexport def f#0\na = (a + b) ^ c\nb++\nend\ndone");
    let expected = "lda Data(0); clc; adc Data(2); eor Data(4); sta Data(0); lda Data(1); adc Data(3); eor Data(5); sta Data(1); \
        inc Data(2); inc Data(3) if Zero";
    assert!(code.contains(expected), "{code}");
}

#[test]
fn a_recursive_function_makes_its_frame_only_to_call() {
    let code = instructions(
        "def f(n)\nif n < 2; return n; fin\nreturn f(n - 1) + f(n - 2)\nend\nf(9)\ndone",
    );
    assert!(
        code.find("Return") < code.find("sta $E2") && !code.contains("pha"),
        "{code}"
    );
}
