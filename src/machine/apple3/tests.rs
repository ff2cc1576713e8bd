//! The ///'s hardware, driven through its bus, and its ROM.

use proptest::prelude::*;

use super::*;
use crate::cpu::Bus;
use crate::machine::{Boards, Card, Machine, Model, Stop};
use crate::media::{Blocks, Floppy, Medium, seeded};
use crate::system::{self, Firmware};
use crate::video::beam::CYCLES_PER_FRAME;
use crate::video::{Colour, FRAME_WIDTH, MARGIN, Monitor, font};

const ZERO_PAGE: u16 = 0xFFD0;
const ENVIRONMENT: u16 = 0xFFDF;
const BANK: u16 = 0xFFEF;
/// 2 MHz, I/O, screen, true stack.
const USUAL: u8 = 0x64;
const START: u16 = 0xA000;
const JAM: u8 = 0x02;
const ROM_FILL: u8 = 0xEA;

fn with_rom(rom: Vec<u8>, memory_kb: u32) -> Machine {
    let config = Config::new(Model::Apple3, rom).with_card(1, Card::Block { rom: vec![0; 256] });
    Machine::new(Config {
        memory_kb,
        ..config
    })
    .unwrap()
}

fn board(machine: &mut Machine) -> &mut Apple3 {
    match &mut machine.board {
        Boards::Apple3(board) => board,
        _ => unreachable!(),
    }
}

fn write(machine: &mut Machine, writes: &[(u16, u8)]) {
    for &(address, value) in writes {
        board(machine).fetch(START);
        board(machine).write(address, value);
    }
}

fn read(machine: &mut Machine, address: u16) -> u8 {
    board(machine).fetch(address)
}

/// A machine with its control registers driven, in bank 0 and zero page $1A.
fn machine(memory_kb: u32) -> Machine {
    let mut machine = with_rom(vec![ROM_FILL; 0x1000], memory_kb);
    write(
        &mut machine,
        &[
            (ENVIRONMENT, USUAL),
            (ZERO_PAGE, 0x1A),
            (0xFFD2, 0xFF),
            (0xFFD3, 0xFF),
            (0xFFE3, 0x0F),
        ],
    );
    machine
}

fn start(machine: &mut Machine, pc: u16, code: &[u8]) {
    for (address, &byte) in (pc..).zip(code.iter().chain(&[JAM])) {
        machine.poke(address, byte);
    }
    machine.set_registers(Registers {
        pc,
        s: 0xFF,
        ..Registers::default()
    });
}

/// Runs code both ways round the page tables, and returns A.
fn execute(machine: &mut Machine, pc: u16, code: &[u8]) -> u8 {
    start(machine, pc, code);
    let mut slow = machine.clone();
    assert!(matches!(machine.run(100_000), Stop::Jam(_)));
    while slow.step_cycle() == Stop::Budget {}
    assert_eq!(machine.registers(), slow.registers());
    machine.registers().a
}

#[test]
fn each_size_has_its_banks_and_the_rest_are_empty() {
    for (memory_kb, expected) in [
        (128, [8, 9, 10, 0xFF, 0xFF, 0xFF, 0xFF]),
        (256, [8, 9, 10, 11, 12, 13, 14]),
        (512, [0, 1, 2, 3, 4, 5, 6]),
    ] {
        let mut machine = machine(memory_kb);
        for bank in 0..15 {
            write(&mut machine, &[(BANK, bank), (0x9FFF, bank)]);
        }
        let found = [0, 1, 2, 3, 4, 5, 6].map(|bank| {
            write(&mut machine, &[(BANK, bank)]);
            read(&mut machine, 0x9FFF)
        });
        assert_eq!(found, expected, "{memory_kb}K");
    }
}

#[test]
fn the_environment_switches_rom_io_protection_and_the_stack() {
    let mut machine = machine(256);
    write(
        &mut machine,
        &[
            (ENVIRONMENT, 0x03),
            (0xF000, 1),
            (0xFFC0, 2),
            (0xC000, 3),
            (0x0180, 4),
            (0x0080, 5),
        ],
    );
    assert_eq!(
        [0xF000, 0xFFC0, 0xC000, 0x1B80, 0x1A80].map(|address| read(&mut machine, address)),
        [ROM_FILL, 2, 3, 4, 5]
    );
    write(
        &mut machine,
        &[(ENVIRONMENT, 0x4C), (0xF000, 9), (0xC500, 9)],
    );
    assert_eq!(
        [0xF000, 0xC500, 0xC000, 0x0180].map(|address| read(&mut machine, address)),
        [1, 0, 0, 0]
    );
}

#[test]
fn an_x_byte_sends_an_indirect_access_to_its_pair_of_banks() {
    for (x_byte, pointer, bank, address) in [
        (0x82, 0x1234_u16, Bank::Numbered(2), 0x3234),
        (0x82, 0x9234, Bank::Numbered(3), 0x3234),
        (0x8F, 0x2001, Bank::Numbered(0), 0x2001),
        (0x8F, 0xFFDF, Bank::Main, 0xFFDF),
        (0x82, 0x0034, Bank::Main, 0x1A34),
        (0x02, 0x3000, Bank::Numbered(5), 0x3000),
    ] {
        let mut machine = machine(256);
        let [low, high] = pointer.to_le_bytes();
        write(
            &mut machine,
            &[(BANK, 5), (0x06, low), (0x07, high), (0x1607, x_byte)],
        );
        // lda #$5A : sta (6),y
        execute(&mut machine, START, &[0xA9, 0x5A, 0x91, 0x06]);
        assert_eq!(
            machine.peek_bank(bank, address),
            0x5A,
            "{x_byte:02X}:{pointer:04X}"
        );
    }
}

#[test]
fn code_in_the_zero_page_extends_its_absolute_addresses() {
    let mut machine = machine(256);
    write(
        &mut machine,
        &[(BANK, 4), (0x2100, 0x77), (BANK, 0), (0x16F3, 0x83)],
    );
    // lda $8100,y
    assert_eq!(execute(&mut machine, 0xF1, &[0xB9, 0x00, 0x81]), 0x77);
}

#[test]
fn the_fast_clock_loses_time_to_the_screen() {
    let cycles = [0xE4, 0x64, 0x44].map(|environment| {
        let mut machine = machine(256);
        write(&mut machine, &[(ENVIRONMENT, environment)]);
        let before = machine.cycles();
        execute(&mut machine, START, &[0xEA; 3200]);
        (machine.cycles() - before) / 100
    });
    assert_eq!(cycles, [64, 47, 36]);
}

#[test]
fn a_timer_interrupts_on_time_and_the_bank_register_shows_the_line() {
    let mut machine = machine(256);
    write(
        &mut machine,
        &[
            (0xFFFE, 0x00),
            (0xFFFF, 0xB0),
            (0xB000, JAM),
            (0xFFDE, 0xC0),
            (0xFFD4, 0xE8),
            (0xFFD5, 0x03),
        ],
    );
    let before = machine.cycles();
    // jmp START
    execute(&mut machine, START, &[0x4C, 0x00, 0xA0]);
    assert!((1005..1015).contains(&(machine.cycles() - before)));
    assert_eq!(read(&mut machine, BANK), 0x70);
    read(&mut machine, 0xFFD4);
    assert_eq!(read(&mut machine, BANK), 0xF0);
}

#[test]
fn a_key_is_a_capital_with_flags_and_an_interrupt() {
    let mut machine = machine(256);
    for (key, expected) in [
        (b'a', [0xC1, 0x7D]),
        (b'A', [0xC1, 0x7F]),
        (1, [0x81, 0x79]),
        (8, [0x88, 0xFD]),
    ] {
        write(&mut machine, &[(0xFFED, 0x7F)]);
        machine.press_key(key);
        assert_eq!(
            [0xC000, 0xC008].map(|address| read(&mut machine, address)),
            expected
        );
        assert_eq!(read(&mut machine, 0xFFED) & 1, 1);
    }
}

#[test]
fn the_ramp_runs_for_as_long_as_the_chosen_axis_says() {
    let mut machine = machine(256);
    machine.set_paddle(1, 100);
    write(&mut machine, &[(0xC05F, 0), (0xC05C, 0), (0xC05D, 0)]);
    let before = machine.cycles();
    // bit $C066 : bmi START
    execute(&mut machine, START, &[0x2C, 0x66, 0xC0, 0x30, 0xFB]);
    assert!((1160..1170).contains(&(machine.cycles() - before)));
}

#[test]
fn the_beeper_sounds_by_itself_over_the_dac() {
    let mut machine = machine(256);
    machine.record_sound(true);
    write(&mut machine, &[(0xFFE2, 0x3F), (0xFFE0, 1), (0xC040, 0)]);
    start(&mut machine, START, &[0x4C, 0x00, 0xA0]);
    machine.run(200_000);
    let steps = machine.take_sound();
    assert_eq!(steps.len(), 201);
    assert_eq!([0, 1, 200].map(|step| steps[step].1[0]), [128, 4224, 128]);
    assert!((101_000..103_000).contains(&steps[200].0));
}

#[test]
fn a_changed_floppy_is_silent_until_phase_1_is_pulsed() {
    let flows = |machine: &mut Machine| {
        let first = read(machine, 0xC0EC);
        (0..200).any(|_| read(machine, 0xC0EC) != first)
    };
    let mut machine = machine(256);
    let insert = |machine: &mut Machine| {
        machine
            .insert(DriveId::new(6, 2), Medium::Floppy(Floppy::blank()), false)
            .unwrap()
    };
    insert(&mut machine);
    write(&mut machine, &[(0xC0E9, 0)]);
    assert!(!flows(&mut machine), "the built-in drive is empty");
    write(&mut machine, &[(0xC0EB, 0), (0xC0D3, 0)]);
    assert!(flows(&mut machine));
    insert(&mut machine);
    assert!(!flows(&mut machine));
    write(&mut machine, &[(0xC0E3, 0), (0xC0E2, 0)]);
    assert!(flows(&mut machine));
}

/// The colour numbers of the first 14 dots of line `y`.
fn dots(machine: &mut Machine, y: usize) -> String {
    let mut frame = Frame::new(Monitor::Rgb);
    machine.render(&mut frame);
    let number = |&pixel| {
        (0..16)
            .find(|&number| Colour::from_nibble(number).rgb() == pixel)
            .unwrap()
    };
    frame.pixels()[y * FRAME_WIDTH + MARGIN..][..14]
        .iter()
        .map(|pixel| format!("{:X}", number(pixel)))
        .collect()
}

#[test]
fn each_video_mode_reads_its_own_pages() {
    let mut machine = machine(256);
    // Row 0 of glyph $41, loaded in the next blanking; then that glyph, and an inverse blank.
    write(
        &mut machine,
        &[
            (0x047B, 0b11),
            (0x087B, 0x41),
            (0xC0DB, 0),
            (0x0400, 0xC1),
            (0x0800, 0x19),
        ],
    );
    write(
        &mut machine,
        &[
            (0x2000, 0x01),
            (0x4000, 0x63),
            (0x6000, 0x02),
            (0x8000, 0x49),
            (BANK, 1),
        ],
    );
    start(&mut machine, START, &[0x4C, 0x00, 0xA0]);
    machine.run(CYCLES_PER_FRAME);
    // The bits of each switch setting are VM0, VM1, page 2 and VM3, lowest first.
    for (switches, expected) in [
        (0b0000, "FFFF0000000000"),
        (0b0001, "11119999999999"),
        (0b0010, "FF00000FFFFFFF"),
        (0b0100, "FFFFFFFFFFFFFF"),
        (0b0110, "FFFFFFFFF00000"),
        (0b1000, "FF000000000000"),
        (0b1100, "FFFF000000FFFF"),
        (0b1001, "66333333333333"),
        (0b1010, "F000000FF000FF"),
        (0b1110, "0F00000F00F00F"),
        (0b1011, "11118888111133"),
    ] {
        let throws = [0, 1, 2, 3].map(|bit| (0xC050 + 2 * bit + ((switches >> bit) & 1), 0));
        write(&mut machine, &throws);
        assert_eq!(dots(&mut machine, 0), expected, "{switches:04b}");
    }
    write(&mut machine, &[(0xC0D9, 0), (0xC0E1, 0)]);
    assert_eq!(dots(&mut machine, 7), "11118888111133");
    write(&mut machine, &[(ENVIRONMENT, 0x44)]);
    assert_eq!(dots(&mut machine, 7), "00000000000000");
}

#[test]
fn the_guest_font_is_the_one_in_assets() {
    let rom = system::assemble(Firmware::Apple3.source()).unwrap();
    let start = usize::from(rom.address("font").unwrap() & 0x0FFF);
    let glyphs: Vec<u8> = (b' '..0x80).flat_map(font::glyph).collect();
    assert_eq!(rom.bytes[start..][..glyphs.len()], glyphs);
}

#[test]
fn the_rom_says_when_nothing_boots_and_tries_again_after_a_key() {
    let mut machine = with_rom(Firmware::Apple3.image().unwrap(), 256);
    machine.run(400_000);
    let said: Vec<u8> = machine
        .take_console()
        .iter()
        .map(|printed| printed.byte)
        .collect();
    assert!(said.starts_with(b"There is no disk to start up.\r"));
    let mut disk = Blocks::new(16);
    disk.write(0, &[JAM; 512]).unwrap();
    machine
        .insert(DriveId::new(1, 0), Medium::Blocks(disk), true)
        .unwrap();
    machine.press_key(b' ');
    assert_eq!(machine.run(100_000), Stop::Jam(0xA000));
    assert_eq!(machine.registers().p & 1, 0, "the carry is clear");
    assert_eq!(
        machine.switches()[..3],
        [("ENVIRONMENT", 0x77), ("ZEROPAGE", 3), ("BANK", 0)]
    );
}

/// Random bytes, thick with accesses to the devices and the control registers.
fn busy_code() -> impl Strategy<Value = Vec<u8>> {
    let opcode = || prop::sample::select(vec![0xAD, 0x8D, 0xEE, 0x9D]);
    let switch = (opcode(), any::<u8>()).prop_map(|(opcode, low)| [opcode, low, 0xC0]);
    let via = (opcode(), 0xD0..0xF0_u8).prop_map(|(opcode, low)| [opcode, low, 0xFF]);
    prop::collection::vec(prop_oneof![switch, via, any::<[u8; 3]>()], 400)
        .prop_map(|code| code.concat())
}

proptest! {
    #![proptest_config(seeded(32))]

    /// Stepping by cycle uses no page table and no schedule of events.
    #[test]
    fn random_code_runs_alike_by_cycle_by_instruction_and_through_a_snapshot(
        code in busy_code(),
        memory_kb in prop::sample::select(Model::Apple3.memory_sizes()),
        entries: [u16; 32],
    ) {
        let mut fast = machine(memory_kb);
        fast.insert(DriveId::new(6, 0), Medium::Floppy(Floppy::blank()), false).unwrap();
        for (byte, value) in board(&mut fast).memory.bytes.iter_mut().zip(code.iter().cycle()) {
            *byte = *value;
        }
        let mut slow = fast.clone();
        for (round, pc) in entries.into_iter().enumerate() {
            for machine in [&mut fast, &mut slow] {
                write(machine, &[(ZERO_PAGE, 0x1A)]);
                machine.set_registers(Registers { pc, ..machine.registers() });
            }
            fast.run(1000);
            if round == 16 {
                fast = fast.reloaded();
            }
            while board(&mut slow).ticks() < board(&mut fast).ticks() {
                slow.step_cycle();
            }
            prop_assert_eq!(fast.registers(), slow.registers());
        }
        fast.render(&mut Frame::new(Monitor::Ntsc));
        prop_assert!(board(&mut fast).memory.bytes == board(&mut slow).memory.bytes);
    }
}
