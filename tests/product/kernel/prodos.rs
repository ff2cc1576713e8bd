//! What only ProDOS has: booting, the global page, devices, buffers, interrupts and QUIT.

use plasmabox::testing::machine::{DateTime, Model};
use plasmabox::testing::media::prodos::{Attributes, FileType, Timestamp};

use super::calls::*;
use super::rig::{Kernel, LIST, PROGRAM, Rig};

const MEMORY_MAP: u16 = 0xBF58;
const DATE: u16 = 0xBF90;
const MACHINE_ID: u16 = 0xBF98;
const BAD_BUFFER: u8 = 0x56;
const WORK_UNIT: u8 = 0xF0;

const MODELS: [Model; 4] = [
    Model::Apple2,
    Model::Apple2Plus,
    Model::Apple2e,
    Model::Apple2eEnhanced,
];
/// Code that selects the ROM, bank 2 and bank 1 of the language card.
const CARD_STATES: [&str; 3] = [
    "bit $C082",
    "bit $C083 : bit $C083",
    "bit $C08B : bit $C08B",
];

fn rig() -> Rig {
    Rig::with_work(Model::Apple2eEnhanced, 100)
}

fn run(rig: &mut Rig, source: &str) {
    let program = rig.start(&format!("{source}\nend"));
    rig.run_to(program.address("end").unwrap());
}

#[test]
fn each_machine_boots_and_is_identified() {
    for (model, memory_kb, id) in [
        (Model::Apple2, 64, 0x21),
        (Model::Apple2Plus, 64, 0x61),
        (Model::Apple2e, 128, 0xB3),
        (Model::Apple2eEnhanced, 128, 0xB3),
        (Model::Apple2e, 64, 0xA3),
    ] {
        let mut rig = Rig::new(model, memory_kb);
        rig.mount(0, Kernel::Prodos.boot_volume());
        rig.boot();
        assert!(rig.machine.cycles() < 250_000, "{}", rig.machine.cycles());
        let slots = 0b1101_0000 | u8::from(model.is_iie()) << 3;
        assert_eq!(rig.peek(MACHINE_ID, 2), [id, slots], "{model} {memory_kb}K");
        assert_eq!(rig.string(0x280), "/BOOT/IDLE.SYSTEM");
        assert_eq!(rig.peek(0xBF30, 6), [0x70, 3, 0xE0, 0x60, 0xF1, 0x71]);
    }
}

#[test]
fn what_cannot_boot_says_why() {
    for (memory_kb, missing, message) in [
        (48, None, "PLASMA NEEDS 64K"),
        (64, Some("PRODOS"), "NO PRODOS FILE"),
        (64, Some("IDLE.SYSTEM"), "NO .SYSTEM PROGRAM"),
    ] {
        let mut volume = Kernel::Prodos.boot_volume();
        missing.inspect(|name| volume.remove(name).unwrap());
        let mut rig = Rig::new(Model::Apple2Plus, memory_kb);
        rig.mount(0, volume);
        rig.wait_for(message);
    }
}

#[test]
fn a_call_keeps_the_zero_page_and_the_language_card() {
    for model in MODELS {
        let mut rig = Rig::with_work(model, 100);
        for (n, state) in CARD_STATES.iter().enumerate() {
            run(&mut rig, state);
            rig.poke(0, &pattern(0, 256));
            let bank = rig.machine.bank_at(0xD000);
            rig.save(&format!("F{n}"), b"text");
            assert_eq!(rig.machine.bank_at(0xD000), bank, "{model}: {state}");
            assert_eq!(rig.peek(0, 256), pattern(0, 256));
        }
    }
}

#[test]
fn a_malformed_call_is_refused() {
    let mut rig = rig();
    for number in [0x00, 0x42, 0x83, 0xBF, 0xD4, 0xFF] {
        assert_eq!(rig.order(number, &[0]), Err(0x01));
    }
    assert_eq!(rig.order(0xCC, &[2, 0]), Err(0x04));
    assert_eq!(rig.close(9), Err(BAD_REF));
    assert_eq!(rig.eof(0), Err(BAD_REF));
}

#[test]
fn the_prefix_must_be_a_directory_and_can_be_cleared() {
    let mut rig = rig();
    rig.save("F", b"text");
    assert_eq!(rig.set_prefix("F"), Err(0x4B));
    assert_eq!(rig.set_prefix("G"), Err(NO_FILE));
    assert_eq!(rig.prefix(), "/WORK/");
    rig.set_prefix("/").unwrap();
    assert_eq!(rig.prefix(), "");
    assert_eq!(rig.open("F"), Err(BAD_PATH));
}

#[test]
fn on_line_names_each_volume_or_its_error() {
    let mut rig = rig();
    rig.poke(DATA, &[0xFF; 256]);
    rig.order(0xC5, list![2u8, 0u8, DATA]).unwrap();
    assert_eq!(rig.peek(DATA + 64, 192), [0; 192]);
    let expected: [&[u8]; 4] = [
        b"\x74BOOT",
        b"\xF4WORK",
        &[0x60, IO_ERROR],
        &[0xE0, IO_ERROR],
    ];
    for (record, expected) in rig.peek(DATA, 64).chunks(16).zip(expected) {
        assert_eq!(&record[..expected.len()], expected);
    }
    assert_eq!(rig.order(0xC5, list![2u8, 0x20u8, DATA]), Err(NO_DEVICE));
    rig.order(0x81, list![3u8, WORK_UNIT, 0x4000u16, 2u16])
        .unwrap();
    assert_eq!(rig.order(0xC5, list![2u8, WORK_UNIT, DATA]), Err(0x52));
}

#[test]
fn block_calls_see_what_files_hold() {
    let mut rig = rig();
    let file = rig.new_file("F");
    rig.write(file, b"file").unwrap();
    let key = rig.work().find("F").unwrap().key;
    rig.order(0x80, list![3u8, WORK_UNIT, 0x4001u16, key])
        .unwrap();
    assert_eq!(rig.peek(0x4001, 5), b"file\0");
    rig.poke(0x4001, b"disk");
    rig.order(0x81, list![3u8, WORK_UNIT, 0x4001u16, key])
        .unwrap();
    rig.set_mark(file, 0).unwrap();
    assert_eq!(rig.read(file, 9).unwrap(), b"disk");
    assert_eq!(
        rig.order(0x80, list![3u8, WORK_UNIT, DATA, 100u16]),
        Err(IO_ERROR)
    );
    assert_eq!(
        rig.order(0x80, list![3u8, 0x20u8, DATA, 0u16]),
        Err(NO_DEVICE)
    );
}

#[test]
fn our_card_is_read_to_any_address_and_no_further() {
    let mut rig = rig();
    let block = pattern(0, 512);
    rig.save("F", &block);
    let key = rig.work().find("F").unwrap().key;
    for buffer in (0x4000u16..0x4009).chain(0x40F7..0x4100) {
        rig.poke(buffer - 8, &[0xEE; 528]);
        rig.order(0x80, list![3u8, WORK_UNIT, buffer, key]).unwrap();
        let expected = [&[0xEE; 8][..], &block, &[0xEE; 8]].concat();
        assert_eq!(rig.peek(buffer - 8, 528), expected, "{buffer:04X}");
    }
}

#[test]
fn the_memory_map_guards_buffers_and_system_pages() {
    let mut rig = rig();
    let clear = rig.peek(MEMORY_MAP, 24);
    rig.save("F", &pattern(0, 600));
    let (file, path) = (rig.open("F").unwrap(), rig.path("/WORK"));
    assert_eq!(rig.machine.peek(MEMORY_MAP + BUFFERS / 0x800), 0xF0);
    for buffer in [
        BUFFERS + 0x300,
        0x4001,
        0x0100,
        0x0200,
        0x0400,
        0x0700,
        0xBC00,
        0xD000,
    ] {
        assert_eq!(
            rig.order(0xC8, list![3u8, path, buffer, 0u8]),
            Err(BAD_BUFFER)
        );
    }
    for buffer in [BUFFERS - 599, 0xBE00, 0x0000] {
        assert_eq!(
            rig.order(0xCA, list![4u8, file, buffer, 600u16, 0u16]),
            Err(BAD_BUFFER)
        );
    }
    for buffer in [BUFFERS - 511, 0xBE00, 0x0100, 0xC000, 0xFF00] {
        for call in [0x80, 0x81] {
            let refused = rig.order(call, list![3u8, WORK_UNIT, buffer, 2u16]);
            assert_eq!(refused, Err(BAD_BUFFER), "{call:02X} {buffer:04X}");
        }
    }
    for buffer in [BUFFERS - 512, 0xBD00, 0x0400] {
        rig.order(0x80, list![3u8, WORK_UNIT, buffer, 2u16])
            .unwrap();
    }
    for buffer in [BUFFERS, 0xBF00, 0x0100] {
        assert_eq!(rig.order(0xC5, list![2u8, 0u8, buffer]), Err(BAD_BUFFER));
        assert_eq!(rig.order(0xC7, list![1u8, buffer]), Err(BAD_BUFFER));
    }
    for buffer in [0xBD00u16, 0x0400] {
        assert_eq!(rig.order(0xD2, list![2u8, file, buffer]), Err(BAD_BUFFER));
    }
    rig.order(0xD2, list![2u8, file, 0x4000u16]).unwrap();
    assert_eq!(rig.call(0xD3, &[2, file, 9, 9]).unwrap()[2..], [0x00, 0x40]);
    rig.order(0xCA, list![4u8, file, BUFFERS, 0xFFFFu16, 0u16])
        .unwrap();
    rig.close(file).unwrap();
    assert_eq!(rig.peek(MEMORY_MAP, 24), clear);
}

#[test]
fn a_line_ends_at_a_masked_byte_and_the_end_reads_nothing() {
    let mut rig = rig();
    rig.save("F", b"one\x8Dtwo\rend");
    let file = rig.open("F").unwrap();
    rig.order(0xC9, &[3, file, 0x7F, 0x0D]).unwrap();
    for line in [&b"one\x8D"[..], b"two\r", b"end"] {
        assert_eq!(rig.read(file, 99).unwrap(), line);
    }
    assert_eq!(
        rig.order(0xCA, list![4u8, file, DATA, 1u16, 99u16]),
        Err(END_OF_FILE)
    );
    assert_eq!(rig.machine.peek_word(LIST + 6), 0);
}

#[test]
fn files_are_dated_by_the_clock() {
    let mut rig = rig();
    let time = DateTime {
        year: 2031,
        month: 12,
        day: 29,
        hour: 23,
        minute: 58,
        second: 0,
    };
    rig.machine.set_time(time);
    rig.order(0x82, &[]).unwrap();
    assert_eq!(
        rig.peek(DATE, 4),
        *list![31u16 << 9 | 12 << 5 | 29, 58u8, 23u8]
    );
    let file = rig.new_file("F");
    rig.machine.set_time(DateTime { month: 7, ..time });
    rig.write(file, b"later").unwrap();
    rig.close(file).unwrap();
    let attributes = rig.work().find("F").unwrap().attributes;
    assert_eq!(attributes.created, Timestamp::new(2031, 12, 29, 23, 58));
    assert_eq!(attributes.modified, Timestamp::new(2031, 7, 29, 23, 58));
}

#[test]
fn quit_asks_for_a_system_program_and_starts_it() {
    let mut rig = rig();
    rig.save("DATA", b"text");
    let mut volume = rig.work();
    volume
        .put(
            "NEXT",
            &pattern(0, 0x9F00),
            Attributes::new(FileType::SYSTEM, 0),
        )
        .unwrap();
    rig.mount(1, volume);
    rig.open("DATA").unwrap();
    rig.start_call(0x65, &[4, 0, 0, 0, 0, 0, 0]);
    rig.wait_for("TYPE THE PATH");
    rig.type_keys("NONE\r");
    rig.wait_for("ERROR $46");
    rig.type_keys("DATA\r");
    rig.wait_for("NOT A SYSTEM PROGRAM");
    rig.type_keys("next\r");
    rig.run_to(PROGRAM);
    assert!(rig.peek(PROGRAM, 0x9F00) == pattern(0, 0x9F00));
    assert_eq!(rig.eof(1), Err(BAD_REF));
}

#[test]
fn four_interrupt_handlers_can_be_allocated() {
    let mut rig = rig();
    let allocate = |rig: &mut Rig| rig.call(0x40, list![2u8, 0u8, DATA]).map(|list| list[1]);
    let numbers = [(); 5].map(|()| allocate(&mut rig));
    assert_eq!(numbers, [Ok(1), Ok(2), Ok(3), Ok(4), Err(0x25)]);
    rig.order(0x41, &[1, 3]).unwrap();
    assert_eq!(allocate(&mut rig), Ok(3));
    assert_eq!(rig.order(0x41, &[1, 5]), Err(0x53));
}

/// Two handlers that count their calls; the first declines, the second claims.
fn install_handlers(rig: &mut Rig) -> u16 {
    for (handler, count, answer) in [(0x0300u16, 0x20, 0x38), (0x0310, 0x21, 0x18)] {
        // inc count; lda #0; tax; tay; sta $FA; sec or clc; rts
        rig.poke(
            handler,
            &[
                0xEE, count, 0x03, 0xA9, 0, 0xAA, 0xA8, 0x85, 0xFA, answer, 0x60,
            ],
        );
        rig.order(0x40, list![2u8, 0u8, handler]).unwrap();
    }
    rig.poke(0x0320, &[0, 0]);
    0x0310
}

fn interrupt(rig: &mut Rig, handler: u16) {
    rig.machine.set_irq(true);
    rig.run_to(handler);
    rig.machine.set_irq(false);
}

#[test]
fn an_interrupt_reaches_the_handlers_and_disturbs_nothing() {
    for (model, state) in MODELS
        .into_iter()
        .flat_map(|model| CARD_STATES.map(|state| (model, state)))
    {
        let mut rig = Rig::booted(model);
        let handler = install_handlers(&mut rig);
        let source =
            format!("{state}\n lda #1 : sta $FA : ldx #2 : ldy #3 : sed : cli\nwait jmp wait");
        let wait = rig.start(&source).address("wait").unwrap();
        rig.run_to(wait);
        let seen = |rig: &Rig| {
            (
                rig.machine.registers(),
                rig.machine.bank_at(0xD000),
                rig.peek(0xFA, 6),
            )
        };
        let before = seen(&rig);
        interrupt(&mut rig, handler);
        rig.run_to(wait);
        assert_eq!(seen(&rig), before, "{model}: {state}");
        assert_eq!(rig.peek(0x0320, 2), [1, 1]);
    }
}

#[test]
fn interrupts_during_a_call_leave_its_result_intact() {
    for model in MODELS {
        let mut rig = Rig::with_work(model, 100);
        let handler = install_handlers(&mut rig);
        let file = rig.new_file("F");
        run(&mut rig, "cli");
        rig.poke(DATA, &pattern(0, 5000));
        rig.start_call(0xCB, list![4u8, file, DATA, 5000u16, 0u16]);
        for _ in 0..100 {
            rig.machine.run(499);
            interrupt(&mut rig, handler);
        }
        rig.run_to(PROGRAM + 6);
        rig.close(file).unwrap();
        assert_eq!(rig.work().get("F").unwrap(), pattern(0, 5000));
    }
}

#[test]
fn a_handler_is_entered_with_carry_clear() {
    let mut rig = rig();
    rig.poke(0x0300, &[0x08, 0x68, 0x8D, 0x20, 0x03, 0x18, 0x60]); // php; pla; sta $0320; clc; rts
    rig.poke(0x0320, &[0xFF]);
    rig.order(0x40, list![2u8, 0u8, 0x0300u16]).unwrap();
    rig.start("sec : cli : jmp *");
    interrupt(&mut rig, 0x0306);
    assert_eq!(rig.peek(0x0320, 1)[0] & 1, 0);
}

#[test]
fn an_interrupt_that_nothing_claims_is_fatal() {
    let mut rig = rig();
    rig.start("cli : jmp *");
    rig.machine.set_irq(true);
    rig.wait_for("SYSTEM ERROR 1");
}
