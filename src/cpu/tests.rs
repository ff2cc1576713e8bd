//! What the public vectors leave out: interrupts, reset, jams and a few NOPs.

use super::*;

const START: u16 = 0x0200;
const IRQ_HANDLER: u16 = 0x4000;
const NMI_HANDLER: u16 = 0x5000;
const NEVER: usize = usize::MAX;
const NOP: u8 = 0xEA;

/// RAM full of NOPs, whose interrupt lines fall once so many cycles have passed.
struct Fixture {
    memory: Vec<u8>,
    cycles: usize,
    irq_from: usize,
    nmi_from: usize,
}

impl Bus for Fixture {
    fn read(&mut self, address: u16) -> u8 {
        self.cycles += 1;
        self.memory[usize::from(address)]
    }

    fn write(&mut self, address: u16, value: u8) {
        self.cycles += 1;
        self.memory[usize::from(address)] = value;
    }

    fn lines(&self) -> Lines {
        Lines {
            irq: self.cycles >= self.irq_from,
            nmi: self.cycles >= self.nmi_from,
        }
    }
}

fn start(chip: Chip, p: u8, code: &[u8], irq_from: usize, nmi_from: usize) -> (Cpu, Fixture) {
    let mut memory = vec![NOP; 0x10000];
    memory[START.into()..][..code.len()].copy_from_slice(code);
    memory[0xFFFA..].copy_from_slice(
        [NMI_HANDLER, START, IRQ_HANDLER]
            .map(u16::to_le_bytes)
            .as_flattened(),
    );
    let registers = Registers {
        pc: START,
        s: 0xFF,
        p,
        ..Registers::default()
    };
    (
        Cpu::with_registers(chip, registers),
        Fixture {
            memory,
            cycles: 0,
            irq_from,
            nmi_from,
        },
    )
}

/// Ticks until a handler is reached: which, the program bytes run before it, and the cycles taken.
fn interrupted((mut cpu, mut bus): (Cpu, Fixture)) -> (u16, u8, usize) {
    while cpu.registers().pc < IRQ_HANDLER {
        cpu.tick(&mut bus);
    }
    (cpu.registers().pc, bus.memory[0x01FE], bus.cycles)
}

#[test]
fn an_irq_must_arrive_before_the_last_cycle() {
    assert_eq!(
        interrupted(start(Chip::Nmos, 0, &[], 1, NEVER)),
        (IRQ_HANDLER, 1, 9)
    );
    assert_eq!(
        interrupted(start(Chip::Nmos, 0, &[], 2, NEVER)),
        (IRQ_HANDLER, 2, 11)
    );
}

#[test]
fn cli_and_sei_act_one_instruction_late() {
    assert_eq!(interrupted(start(Chip::Nmos, 0x04, &[0x58], 0, NEVER)).1, 2);
    assert_eq!(interrupted(start(Chip::Nmos, 0x00, &[0x78], 0, NEVER)).1, 1);
}

#[test]
fn a_branch_within_its_page_delays_an_irq() {
    assert_eq!(interrupted(start(Chip::Nmos, 0, &[0xD0, 0], 1, NEVER)).1, 2);
    assert_eq!(interrupted(start(Chip::Nmos, 0, &[0xD0, 0], 2, NEVER)).1, 3);
}

#[test]
fn an_nmi_takes_over_a_brk_on_the_nmos_chip_only() {
    assert_eq!(
        interrupted(start(Chip::Nmos, 0, &[0], NEVER, 4)),
        (NMI_HANDLER, 2, 7)
    );
    assert_eq!(
        interrupted(start(Chip::Nmos, 0, &[0], NEVER, 5)).0,
        IRQ_HANDLER
    );
    assert_eq!(
        interrupted(start(Chip::Cmos, 0, &[0], NEVER, 4)).0,
        IRQ_HANDLER
    );
}

#[test]
fn a_held_nmi_interrupts_once_despite_the_mask() {
    let (mut cpu, mut bus) = start(Chip::Nmos, 0x04, &[], NEVER, 0);
    for _ in 0..12 {
        cpu.step(&mut bus);
    }
    assert_eq!(
        (cpu.registers().pc, cpu.registers().s),
        (NMI_HANDLER + 10, 0xFC)
    );
}

#[test]
fn reset_revives_a_jam_in_seven_cycles_and_writes_nothing() {
    let (mut cpu, mut bus) = start(Chip::Nmos, 0, &[0x02], 0, NEVER);
    cpu.step(&mut bus);
    cpu.step(&mut bus);
    assert!(cpu.is_jammed());
    let (before, cycles) = (bus.memory.clone(), bus.cycles);
    cpu.reset();
    cpu.step(&mut bus);
    assert!(cpu.at_instruction() && bus.memory == before);
    assert_eq!(
        (cpu.registers().pc, cpu.registers().s, bus.cycles - cycles),
        (START, 0xFC, 7)
    );
}

#[test]
fn nops_without_vectors_have_their_length_and_time() {
    let nmos = [0x0C, 0x1C, 0xFC].map(|opcode| (Chip::Nmos, opcode, 3, 4));
    let cmos = [0x07, 0xCB, 0xDB, 0xFF].map(|opcode| (Chip::Cmos, opcode, 1, 1));
    for (chip, opcode, length, cycles) in [&nmos[..], &cmos, &[(Chip::Cmos, 0x5C, 3, 8)]].concat() {
        let (mut cpu, mut bus) = start(chip, 0, &[opcode], NEVER, NEVER);
        cpu.step(&mut bus);
        assert_eq!(
            (cpu.registers().pc - START, bus.cycles),
            (length, cycles),
            "{opcode:02X}"
        );
    }
}
