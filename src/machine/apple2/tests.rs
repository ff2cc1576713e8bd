//! The soft switches, tried from the bus.

use super::*;
use crate::machine::Card;
use crate::video::beam::{CYCLES_PER_FRAME, CYCLES_PER_LINE};

const ROM_BYTE: u8 = 0xEE;
const CARD_BYTE: u8 = 0xCA;

fn board(model: Model, memory_kb: u32) -> Apple2 {
    let rom = vec![ROM_BYTE; if model.is_iie() { 0x4000 } else { 0x3000 }];
    let config = Config::new(model, rom).with_card(
        4,
        Card::Clock {
            rom: vec![CARD_BYTE; 256],
        },
    );
    Apple2::new(Config {
        memory_kb,
        ..config
    })
    .unwrap()
}

impl Apple2 {
    fn reads(&mut self, addresses: &[u16]) -> Vec<u8> {
        addresses
            .iter()
            .map(|&address| self.read(address))
            .collect()
    }

    fn writes(&mut self, addresses: &[u16], value: u8) {
        addresses
            .iter()
            .for_each(|&address| self.write(address, value));
    }
}

#[test]
fn the_language_card_has_two_banks_and_needs_two_reads_to_write() {
    let mut board = board(Model::Apple2Plus, 64);
    board.reads(&[0xC083]);
    board.writes(&[0xD000, 0xE000], 2);
    board.reads(&[0xC08B]);
    board.write(0xD000, 1);
    assert_eq!(board.reads(&[0xD000, 0xE000]), [1, 2]);

    board.reads(&[0xC080, 0xC083]);
    board.write(0xC083, 0);
    board.read(0xC083);
    board.write(0xD000, 9);
    assert_eq!(
        board.read(0xD000),
        2,
        "a write between the two reads spoils the count"
    );
    board.read(0xC082);
    assert_eq!(board.read(0xD000), ROM_BYTE);
}

#[test]
fn a_48k_machine_has_only_rom_above_its_slots() {
    let mut board = board(Model::Apple2, 48);
    board.reads(&[0xC083, 0xC083]);
    board.write(0xD000, 1);
    assert_eq!(board.read(0xD000), ROM_BYTE);
}

#[test]
fn each_switch_gives_its_own_range_to_auxiliary_memory() {
    let probes = [0x01FF, 0x0200, 0x0400, 0x0800, 0x2000, 0xBFFF, 0xE000];
    let cases: [(&[u16], [u8; 7]); 5] = [
        (&[0xC005], [0, 1, 1, 1, 1, 1, 0]),
        (&[0xC009], [1, 0, 0, 0, 0, 0, 1]),
        (&[0xC001, 0xC055], [0, 0, 1, 0, 0, 0, 0]),
        (&[0xC001, 0xC055, 0xC057], [0, 0, 1, 0, 1, 0, 0]),
        (&[0xC001, 0xC005, 0xC057], [0, 1, 0, 1, 0, 1, 0]),
    ];
    for (switches, expected) in cases {
        let mut board = board(Model::Apple2e, 128);
        board.writes(switches, 0);
        board.writes(&probes, 1);
        assert_eq!(
            probes.map(|address| board.peek_bank(Bank::Aux, address)),
            expected,
            "{switches:X?}"
        );
    }
}

#[test]
fn the_text_card_repeats_every_1k() {
    let mut board = board(Model::Apple2e, 64);
    board.writes(&[0xC003, 0xC005, 0x0C00], 7);
    assert_eq!(board.reads(&[0x0400, 0x0800]), [7, 7]);
}

#[test]
fn the_iie_swaps_its_own_rom_for_the_cards() {
    let mut board = board(Model::Apple2eEnhanced, 128);
    assert_eq!(
        board.reads(&[0xC400, 0xC800, 0xC300, 0xC800]),
        [CARD_BYTE, 0, ROM_BYTE, ROM_BYTE]
    );
    board.read(0xCFFF);
    assert_eq!(board.read(0xC800), 0);
    board.write(0xC007, 0);
    assert_eq!(board.reads(&[0xC400, 0xC015]), [ROM_BYTE, 0x80]);
    board.reset();
    assert_eq!(board.read(0xC400), CARD_BYTE);
}

#[test]
fn vertical_blanking_lasts_70_lines() {
    let mut board = board(Model::Apple2e, 128);
    let blank = (0..CYCLES_PER_FRAME)
        .filter(|_| board.read(0xC019) & 0x80 == 0)
        .count();
    assert_eq!(blank as u64, 70 * CYCLES_PER_LINE);
}

#[test]
fn the_floating_bus_carries_the_screen() {
    let mut board = board(Model::Apple2e, 128);
    board.write(0x0480 + 5, 0xAB);
    board.common.cycles = CYCLES_PER_FRAME + 8 * CYCLES_PER_LINE + 25 + 4;
    assert_eq!(board.reads(&[0xC050; 3]), [0, 0xAB, 0]);
}

#[test]
fn the_keyboard_keeps_its_code_when_the_strobe_is_cleared() {
    let mut board = board(Model::Apple2e, 128);
    board.press_key(b'a');
    board.common.key_held = true;
    assert_eq!(board.reads(&[0xC000, 0xC010, 0xC000]), [0xE1, 0xE1, 0x61]);
}
