//! Small programs run on whole machines.

use proptest::prelude::*;

use super::*;
use crate::media::{Blocks, Floppy, Medium, seeded};
use crate::video::Monitor;
use crate::video::beam::CYCLES_PER_FRAME;
use crate::video::{FRAME_WIDTH, MARGIN};

const START: u16 = 0x0300;
const APPLE2S: [Model; 4] = [
    Model::Apple2,
    Model::Apple2Plus,
    Model::Apple2e,
    Model::Apple2eEnhanced,
];
const RTS: u8 = 0x60;
const JAM: u8 = 0x02;

/// A machine whose ROM is nothing but RTS, about to run `code`.
fn running(model: Model, code: &[u8]) -> Machine {
    let rom = vec![RTS; if model.is_iie() { 0x4000 } else { 0x3000 }];
    let mut machine = Machine::new(Config::new(model, rom)).unwrap();
    for (address, &byte) in (START..).zip(code) {
        machine.poke(address, byte);
    }
    machine.set_registers(Registers {
        pc: START,
        s: 0xFF,
        ..Registers::default()
    });
    machine
}

#[test]
fn a_wrong_configuration_is_named() {
    let config = Config::new(Model::Apple2, vec![0; 0x3000]);
    let error = |config| Machine::new(config).err().unwrap().to_string();
    assert_eq!(
        error(Config {
            memory_kb: 128,
            ..config.clone()
        }),
        "the Apple II takes 48 or 64 KB of memory, not 128"
    );
    assert!(
        error(Config {
            rom: vec![0; 5],
            ..config.clone()
        })
        .contains("12288 bytes long, not 5")
    );
    assert!(error(config.with_card(8, Card::Clock { rom: vec![0; 256] })).contains("slot 8"));
}

#[test]
fn the_console_is_what_reaches_cout_while_the_rom_is_in() {
    #[rustfmt::skip]
    let mut machine = running(Model::Apple2e, &[
        0xA9, 0xC1,       // lda #'A'
        0x20, 0xED, 0xFD, // jsr COUT
        0x2C, 0x80, 0xC0, // bit $C080
        0x20, 0xED, 0xFD, // jsr COUT
    ]);
    machine.poke(0xFDED, JAM);
    assert_eq!(machine.run(1000), Stop::Jam(0xFDED));
    assert_eq!(
        machine.take_console(),
        [ConsoleByte {
            cycle: 8,
            byte: b'A'
        }]
    );
}

#[test]
fn a_wait_for_a_key_is_a_streak_of_polls() {
    #[rustfmt::skip]
    let mut machine = running(Model::Apple2Plus, &[
        0xAD, 0x00, 0xC0, // lda $C000
        0x10, 0xFB,       // bpl *-3
        JAM,
    ]);
    machine.stop_on_key_poll(Some(3));
    assert_eq!(machine.run(1000), Stop::KeyPoll);
    let polls = KeyPolls {
        count: 3,
        cycle: 17,
        pc: START + 3,
        streak: 3,
        streak_start: 3,
        first: 3,
        blocked: false,
    };
    assert_eq!(machine.key_polls(), polls);
    machine.press_key(b'q');
    assert_eq!(machine.run(1000), Stop::Jam(START + 5));
    assert_eq!(
        (machine.registers().a, machine.key_reads()),
        (b'Q' | 0x80, 1)
    );
}

#[test]
fn breakpoints_stop_before_and_watchpoints_after() {
    #[rustfmt::skip]
    let mut machine = running(Model::Apple2e, &[
        0xE6, 0x10,       // inc $10
        0x4C, 0x00, 0x03, // jmp START
    ]);
    machine.set_breakpoint(START, true);
    for count in 1..3 {
        assert_eq!(
            (machine.run(1000), machine.peek(0x10)),
            (Stop::Breakpoint(START), count)
        );
    }
    machine.set_breakpoint(START, false);
    machine.set_watchpoint(0x10, true);
    assert_eq!(
        machine.run(1000),
        Stop::Watchpoint {
            address: 0x10,
            value: 3
        }
    );
    machine.set_watchpoint(0x10, false);
    assert_eq!(machine.run(1000), Stop::Budget);
}

#[test]
fn an_irq_takes_the_vector() {
    let mut machine = running(Model::Apple2e, &[0x4C, 0x00, 0x03]);
    let handler = machine.peek_word(0xFFFE);
    machine.set_breakpoint(handler, true);
    assert_eq!(machine.run(100), Stop::Budget);
    machine.set_irq(true);
    assert_eq!(machine.run(100), Stop::Breakpoint(handler));
}

#[test]
fn an_eleven_cycle_loop_counts_a_paddle_exactly() {
    for position in [0, 1, 128, 254, 255] {
        #[rustfmt::skip]
        let mut machine = running(Model::Apple2e, &[
            0x2C, 0x70, 0xC0, // bit $C070
            0xA2, 0xFF,       // ldx #$FF
            0x18,             // clc
            0xE8,             // inx
            0x2C, 0x65, 0xC0, // bit $C065
            0xEA,             // nop
            0x30, 0xF9,       // bmi *-5
            JAM,
        ]);
        machine.set_paddle(1, position);
        machine.run(10_000);
        if position == 255 {
            assert!(
                machine.cycles() > 280 * 11,
                "full deflection outlasts a count of 255"
            );
        } else {
            assert_eq!(machine.registers().x, position);
        }
    }
}

#[test]
fn the_speaker_clicks_on_the_cycle() {
    let mut machine = running(Model::Apple2e, &[0x2C, 0x30, 0xC0, 0x2C, 0x30, 0xC0, JAM]);
    machine.record_sound(true);
    machine.run(100);
    assert_eq!(machine.take_sound(), [(3, [8192; 2]), (7, [0; 2])]);
}

#[test]
fn a_mode_change_in_mid_line_shows_where_it_happened() {
    // Graphics for six cycles in every thirteen: five stripes to a line.
    #[rustfmt::skip]
    let mut machine = running(Model::Apple2e, &[
        0x2C, 0x50, 0xC0, // bit $C050
        0xEA,             // nop
        0x2C, 0x51, 0xC0, // bit $C051
        0x4C, 0x00, 0x03, // jmp START
    ]);
    // A space as text, and lit in the lower half of its cell as lo-res.
    (0x400..0x800).for_each(|address| machine.poke(address, 0xA0));
    machine.follow_beam(true);
    machine.run(3 * CYCLES_PER_FRAME);
    let mut frame = Frame::new(Monitor::White);
    machine.render(&mut frame);
    let line = &frame.pixels()[5 * FRAME_WIDTH..][MARGIN..FRAME_WIDTH];
    let lit: Vec<bool> = line
        .chunks(14)
        .map(|cell| cell.iter().any(|&dot| dot != 0))
        .collect();
    assert_eq!(lit[..13].iter().filter(|&&lit| lit).count(), 6);
    assert_eq!(lit[..13], lit[13..26]);
}

/// Random bytes, thick with accesses to the soft switches and cards.
fn hostile_code() -> impl Strategy<Value = Vec<u8>> {
    let opcode = prop::sample::select(vec![0xAD, 0x8D, 0xEE, 0x9D]);
    let switch = (opcode, any::<u8>()).prop_map(|(opcode, low)| [opcode, low, 0xC0]);
    let timer = (prop::sample::select(vec![0xAD, 0x8D, 0xEE]), any::<u8>());
    let timer = timer.prop_map(|(opcode, low)| [opcode, low, 0xC5]);
    prop::collection::vec(prop_oneof![switch, timer, any::<[u8; 3]>()], 400)
        .prop_map(|code| code.concat())
}

fn full_of(code: &[u8], model: Model, small: bool) -> Machine {
    let filled = |size| code.iter().copied().cycle().take(size).collect::<Vec<u8>>();
    let config = Config::new(model, filled(if model.is_iie() { 0x4000 } else { 0x3000 }))
        .with_card(4, Card::Clock { rom: filled(256) })
        .with_card(2, Card::Mouse { rom: filled(0x900) })
        .with_card(5, Card::Mockingboard)
        .with_card(6, Card::Disk2 { rom: filled(256) })
        .with_card(7, Card::Block { rom: filled(256) });
    let memory_kb = model.memory_sizes()[usize::from(!small)];
    let mut machine = Machine::new(Config {
        memory_kb,
        ..config
    })
    .unwrap();
    machine
        .insert(DriveId::new(6, 0), Medium::Floppy(Floppy::blank()), false)
        .unwrap();
    machine
        .insert(DriveId::new(7, 0), Medium::Blocks(Blocks::new(16)), false)
        .unwrap();
    for (address, byte) in (0..).zip(filled(0xC000)) {
        machine.poke(address, byte);
    }
    machine
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Stepping by cycle uses no page table, so this also checks those against the full decoding.
    #[test]
    fn random_code_runs_alike_by_cycle_by_instruction_and_through_a_snapshot(
        code in hostile_code(),
        model in prop::sample::select(&APPLE2S[..]),
        small: bool,
        entries: [u16; 32],
    ) {
        let mut fast = full_of(&code, model, small);
        let mut slow = fast.clone();
        fast.follow_beam(true);
        fast.record_sound(true);
        for (round, pc) in entries.into_iter().enumerate() {
            for machine in [&mut fast, &mut slow] {
                machine.set_registers(Registers { pc, p: 0, ..machine.registers() });
                machine.set_pointer(Pointer::new(usize::from(pc % 600), round, pc % 2 == 0));
            }
            fast.run(1000);
            slow.step_cycle();
            if round % 16 == 8 {
                slow = slow.reloaded();
                fast = fast.reloaded();
            }
            while slow.cycles() < fast.cycles() {
                slow.step_cycle();
            }
            prop_assert_eq!(fast.registers(), slow.registers());
        }
        fast.render(&mut Frame::new(Monitor::Ntsc));
        prop_assert_eq!(fast.text_screen().len(), 24);
        prop_assert!(fast.saved() == slow.saved());
    }
}
