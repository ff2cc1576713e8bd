//! The CPU against SingleStepTests' per-cycle vectors (Thomas Harte et al.), both by cycle and by
//! whole instruction.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use flate2::read::GzDecoder;
use plasmabox::testing::cpu::{Bus, Chip, Cpu, Registers};
use serde::Deserialize;

/// Bits 4 and 5 of the status register are not flags.
const REAL_FLAGS: u8 = 0xCF;

#[derive(Deserialize)]
struct Vector {
    name: String,
    initial: Snapshot,
    r#final: Snapshot,
    cycles: Vec<(u16, u8, Direction)>,
}

#[derive(Deserialize)]
struct Snapshot {
    #[serde(flatten, with = "VectorRegisters")]
    registers: Registers,
    ram: Vec<(u16, u8)>,
}

#[derive(Deserialize)]
#[serde(remote = "Registers")]
struct VectorRegisters {
    pc: u16,
    a: u8,
    x: u8,
    y: u8,
    s: u8,
    p: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Direction {
    Read,
    Write,
}

struct Recorder {
    ram: BTreeMap<u16, u8>,
    cycles: Vec<(u16, u8, Direction)>,
}

impl Bus for Recorder {
    fn read(&mut self, address: u16) -> u8 {
        let value = self.ram.get(&address).copied().unwrap_or(0);
        self.cycles.push((address, value, Direction::Read));
        value
    }

    fn write(&mut self, address: u16, value: u8) {
        self.ram.insert(address, value);
        self.cycles.push((address, value, Direction::Write));
    }
}

fn by_cycle(cpu: &mut Cpu, bus: &mut Recorder) {
    for count in 1.. {
        cpu.tick(bus);
        assert_eq!(bus.cycles.len(), count, "a tick is one bus access");
        if !cpu.mid_instruction() {
            break;
        }
    }
}

fn by_instruction(cpu: &mut Cpu, bus: &mut Recorder) {
    cpu.run(bus, |_, _| true);
}

fn check(chip: Chip, vector: &Vector, drive: fn(&mut Cpu, &mut Recorder)) {
    let name = &vector.name;
    let mut cpu = Cpu::with_registers(chip, vector.initial.registers);
    let mut bus = Recorder {
        ram: vector.initial.ram.iter().copied().collect(),
        cycles: Vec::new(),
    };
    drive(&mut cpu, &mut bus);

    let mut expected = vector.cycles.clone();
    if chip == Chip::Cmos && matches!(expected[..], [(_, 0x69 | 0xE9, _), _, _]) {
        // The address of the extra cycle of decimal `ADC #` and `SBC #` is peculiar to WDC's part.
        expected[2] = expected[1];
    }
    assert_eq!(bus.cycles, expected, "bus cycles of {name}");
    let masked = |registers: Registers| Registers {
        p: registers.p & REAL_FLAGS,
        ..registers
    };
    assert_eq!(
        masked(cpu.registers()),
        masked(vector.r#final.registers),
        "registers of {name}"
    );
    for (address, value) in &vector.r#final.ram {
        assert_eq!(bus.ram.get(address), Some(value), "memory of {name}");
    }
}

/// Returns how many vectors were checked.
fn check_file(chip: Chip, name: &str, applies: fn(u8) -> bool) -> usize {
    let folder = std::env::var_os("PLASMABOX_TEST_DATA").expect("PLASMABOX_TEST_DATA is not set");
    let file = File::open(Path::new(&folder).join("cpu-vectors").join(name)).unwrap();
    let mut checked = 0;
    for line in BufReader::new(GzDecoder::new(file)).lines() {
        let vector: Vector = serde_json::from_str(&line.unwrap()).unwrap();
        if applies(vector.cycles[0].1) {
            check(chip, &vector, by_cycle);
            check(chip, &vector, by_instruction);
            checked += 1;
        }
    }
    checked
}

#[test]
#[ignore = "needs PLASMABOX_TEST_DATA"]
fn nmos_6502() {
    assert_eq!(check_file(Chip::Nmos, "6502.jsonl.gz", |_| true), 23_700);
}

#[test]
#[ignore = "needs PLASMABOX_TEST_DATA"]
fn cmos_65c02() {
    // Columns 7 and F are bit instructions on WDC's part and NOPs on the IIe's.
    assert_eq!(
        check_file(Chip::Cmos, "wdc65c02.jsonl.gz", |opcode| opcode & 7 != 7),
        21_650
    );
}
