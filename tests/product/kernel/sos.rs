//! What only SOS has: booting, devices, extended pointers, segments and the utility calls.

use plasmabox::testing::machine::{Bank, DateTime, Model};
use plasmabox::testing::media::FLOPPY_BLOCKS;
use plasmabox::testing::media::prodos::{Timestamp, Volume};

use super::calls::*;
use super::rig::{Code, FLOPPY_1, FLOPPY_2, Kernel, LIST, PROGRAM, Rig, floppy_of};

const ENVIRONMENT: u16 = 0xFFDF;
const ZERO_PAGE: u16 = 0xFFD0;
const BANK: u16 = 0xFFEF;
/// A pointer in the zero page, which a parameter names by its address.
const POINTER: u16 = 0x0006;
const NO_ROOM: Code = 0xE1;

fn rig() -> Rig {
    Rig::with_work(Model::Apple3, 200)
}

/// A control register, as the processor reads it.
fn register(rig: &mut Rig, address: u16) -> u8 {
    let program = rig.start(&format!("lda {address}\nend"));
    rig.run_to(program.address("end").unwrap());
    rig.machine.registers().a
}

fn point(rig: &mut Rig, x_byte: u8, address: u16) {
    rig.poke(POINTER, list![address]);
    rig.poke(0x1600 + POINTER + 1, &[x_byte]);
}

fn device(rig: &mut Rig, name: &str) -> Result<u8, Code> {
    let name = rig.path(name);
    Ok(rig.call(0x84, list![2u8, name, 0u8])?[3])
}

/// FIND_SEG's base, limit and segment number.
fn find_segment(rig: &mut Rig, mode: u8, pages: u16) -> Result<Vec<u8>, Code> {
    Ok(rig
        .call(0x41, list![6u8, mode, 0x11u8, pages, [0; 5]])?
        .split_off(5))
}

#[test]
fn the_interpreter_starts_in_the_top_bank_of_each_memory_size() {
    for (memory_kb, top_bank) in [(128, 2), (256, 6), (512, 14)] {
        let mut rig = Rig::new(Model::Apple3, memory_kb);
        rig.mount(0, Kernel::Sos.boot_volume());
        rig.boot();
        let registers = rig.machine.registers();
        assert_eq!((registers.s, registers.p & 0x0C), (0xFF, 0));
        assert_eq!(register(&mut rig, ENVIRONMENT), 0x38);
        assert_eq!(register(&mut rig, ZERO_PAGE), 0x1A);
        assert_eq!(register(&mut rig, BANK) & 0x0F, top_bank);
        assert_eq!(rig.prefix(), "/BOOT/");
        let below = top_bank - 1;
        assert_eq!(
            find_segment(&mut rig, 0, 1).unwrap()[..4],
            [below, 0x9F, below, 0x9F]
        );
    }
}

#[test]
fn a_floppy_boots_and_another_is_written() {
    let mut rig = Rig::new(Model::Apple3, 256);
    rig.insert(FLOPPY_1, floppy_of(&Kernel::Sos.boot_volume()));
    rig.insert(
        FLOPPY_2,
        floppy_of(&Volume::format("TWO", FLOPPY_BLOCKS).unwrap()),
    );
    rig.boot();
    for (path, drive) in [(".D2/F", FLOPPY_2), ("F", FLOPPY_1)] {
        rig.save(path, &pattern(0, 5000));
        assert_eq!(rig.load(path).unwrap(), pattern(0, 5000));
        assert_eq!(rig.volume(drive).get("F").unwrap(), pattern(0, 5000));
    }
    let file = rig.open("/TWO/F").unwrap();
    point(&mut rig, 0x81, 0x7E01);
    rig.order(0xCA, list![4u8, file, POINTER, 1024u16, 0u16])
        .unwrap();
    assert_eq!(
        rig.machine.peek_bank(Bank::Numbered(2), 0x2000),
        pattern(0, 512)[511]
    );
    rig.machine.set_protected(FLOPPY_2, true);
    assert_eq!(rig.create("/TWO/G", Kind::File), Err(PROTECTED));
    assert_eq!(rig.open(".D3/F"), Err(NO_VOLUME));
}

#[test]
fn what_cannot_boot_says_why() {
    for missing in ["SOS.KERNEL", "SOS.INTERP"] {
        let mut volume = Kernel::Sos.boot_volume();
        volume.remove(missing).unwrap();
        let mut rig = Rig::new(Model::Apple3, 256);
        rig.mount(0, volume);
        rig.wait_for(missing);
    }
}

#[test]
fn a_malformed_call_is_refused() {
    let mut rig = rig();
    assert_eq!(rig.order(0x00, &[0]), Err(0x01));
    assert_eq!(rig.order(0xCC, &[2, 0]), Err(0x04));
    assert_eq!(rig.order(0xC1, list![1u8, 0x1000u16]), Err(0x05));
    point(&mut rig, 0x41, 0x4000);
    assert_eq!(rig.order(0xC1, list![1u8, POINTER]), Err(0x03));
    assert_eq!(rig.order(0xD2, &[1, 4]), Err(0x59));
    rig.save("F", &pattern(0, 600));
    let file = rig.open("F").unwrap();
    assert_eq!(
        rig.order(0xCA, list![4u8, file, 0xB600u16, 600u16, 0u16]),
        Err(0x05)
    );
}

#[test]
fn extended_pointers_carry_data_across_banks() {
    let mut rig = Rig::with_work(Model::Apple3, 300);
    let bytes = pattern(0, 0xC000);
    let file = rig.new_file("F");
    bytes
        .chunks(DATA_SIZE)
        .for_each(|piece| rig.write(file, piece).unwrap());
    for (x_byte, address) in [
        (0x80, 0x0010),
        (0x81, 0x0000),
        (0x81, 0x7123),
        (0x82, 0xFF00),
    ] {
        point(&mut rig, x_byte, address);
        rig.set_mark(file, 0).unwrap();
        rig.order(0xCA, list![4u8, file, POINTER, 0xC000u16, 0u16])
            .unwrap();
        let start = usize::from(x_byte & 0x0F) * 0x8000 + usize::from(address);
        let at = |n: usize| {
            (
                Bank::Numbered((n >> 15) as u8),
                0x2000 + (n & 0x7FFF) as u16,
            )
        };
        let found = (start..start + bytes.len())
            .map(at)
            .map(|(bank, at)| rig.machine.peek_bank(bank, at));
        assert!(found.eq(bytes.iter().copied()), "${x_byte:X}:{address:04X}");
    }
    let copy = rig.new_file("G");
    rig.order(0xCB, list![3u8, copy, POINTER, 0xC000u16])
        .unwrap();
    rig.close(0).unwrap();
    assert!(rig.work().get("G").unwrap() == bytes);
}

#[test]
fn positions_count_from_four_bases() {
    let mut rig = rig();
    let path = rig.path("F");
    rig.poke(RECORD, &[4, 0, 0, 1, 100, 0, 0, 0]);
    rig.order(0xC0, list![3u8, path, RECORD, 8u8]).unwrap();
    let file = rig.open("F").unwrap();
    for (base, offset, mark) in [(0, 7, 7), (2, 3, 10), (3, 4, 6), (1, 1, 99)] {
        rig.order(0xCE, &[3, file, base, offset, 0, 0, 0]).unwrap();
        assert_eq!(rig.mark(file), Ok(mark));
    }
    assert_eq!(rig.order(0xCE, &[3, file, 3, 100, 0, 0, 0]), Err(POSITION));
    assert_eq!(rig.read(file, 9).unwrap(), [0]);
}

#[test]
fn devices_have_names_numbers_volumes_and_blocks() {
    let mut rig = rig();
    assert_eq!(device(&mut rig, ".d1"), Ok(1));
    assert_eq!(device(&mut rig, ".D9"), Err(0x10));
    let work = device(&mut rig, ".PROFILE2").unwrap();
    rig.order(0x85, list![4u8, work, DATA, RECORD, 7u8])
        .unwrap();
    assert_eq!(rig.string(DATA), ".PROFILE2");
    assert_eq!(rig.peek(RECORD, 7), [1, 1, 0xD1, 1, 0, 200, 0]);
    assert_eq!(
        rig.order(0x85, list![4u8, 24u8, DATA, RECORD, 7u8]),
        Err(0x11)
    );

    let info = rig.info(".PROFILE2").unwrap();
    assert_eq!(
        (info.file_type, info.aux_type, info.storage),
        (0, 200, 0x0F)
    );

    let mut volume = |name| {
        let name = rig.path(name);
        let list = rig.call(0xC5, list![4u8, name, DATA, [0; 4]])?;
        Ok((rig.string(DATA), number(&list[5..7]), number(&list[7..])))
    };
    assert_eq!(volume(".PROFILE2"), Ok(("WORK".into(), 200, 193)));
    for (name, error) in [
        (".D1", NO_VOLUME),
        (".PROFILE3", NO_VOLUME),
        (".CONSOLE", 0x58),
    ] {
        assert_eq!(volume(name), Err(error));
    }

    rig.poke(DATA, &pattern(0, 1024));
    rig.order(0x81, list![4u8, work, DATA, 1024u16, 198u16])
        .unwrap();
    rig.order(0x80, list![5u8, work, 0x4000u16, 512u16, 199u16, 0u16])
        .unwrap();
    assert_eq!(rig.peek(0x4000, 512), pattern(0, 1024)[512..]);
    assert_eq!(
        rig.order(0x81, list![4u8, work, DATA, 100u16, 198u16]),
        Err(0x2C)
    );
}

#[test]
fn the_console_is_a_file_until_it_is_closed() {
    let mut rig = rig();
    let console = rig.open(".console").unwrap();
    assert!(console >= 0x80);
    rig.write(console, b"Name? ").unwrap();
    rig.newline(console, Some(b'\r')).unwrap();
    rig.idle(0);
    rig.type_keys("Ada\r");
    assert_eq!(rig.read(console, 80).unwrap(), b"Ada\r");
    assert!(rig.screen().contains("Name? Ada"));
    rig.close(0).unwrap();
    assert_eq!(rig.write(console, b"?"), Err(BAD_REF));
}

#[test]
fn segments_are_found_from_the_top_down() {
    let mut rig = rig();
    assert_eq!(
        find_segment(&mut rig, 0, 0x60).unwrap(),
        [5, 0x40, 5, 0x9F, 2]
    );
    assert_eq!(
        find_segment(&mut rig, 0, 0x30).unwrap(),
        [4, 0x70, 4, 0x9F, 3]
    );
    assert_eq!(
        find_segment(&mut rig, 1, 0x60).unwrap(),
        [3, 0x90, 4, 0x6F, 4]
    );
    assert_eq!(find_segment(&mut rig, 2, 0x200), Err(NO_ROOM));
    assert_eq!(rig.machine.peek_word(LIST + 3), 0x1F0);

    assert_eq!(
        rig.order(0x40, &[4, 3, 0x80, 3, 0x90, 0x12, 0]),
        Err(NO_ROOM)
    );
    assert_eq!(rig.order(0x40, &[4, 7, 0x20, 7, 0x20, 0x12, 0]), Err(0xE0));
    assert_eq!(
        rig.call(0x40, &[4, 0, 0x20, 0, 0x9F, 0x12, 0]).unwrap()[6],
        5
    );
    assert_eq!(rig.call(0x44, &[2, 4, 0x6F, 0]).unwrap()[3], 4);

    assert_eq!(rig.order(0x42, &[3, 2, 1, 0x21, 0]), Err(NO_ROOM));
    assert_eq!(rig.machine.peek_word(LIST + 3), 0x20);
    rig.order(0x42, &[3, 2, 1, 0x20, 0]).unwrap();
    let info = rig.call(0x43, list![5u8, 2u8, [0; 7]]).unwrap();
    assert_eq!(info[2..], [5, 0x20, 5, 0x9F, 0x80, 0, 0x11]);

    rig.order(0x45, &[1, 2]).unwrap();
    assert_eq!(rig.order(0x45, &[1, 2]), Err(0xE3));
    rig.order(0x45, &[1, 0]).unwrap();
    assert_eq!(
        find_segment(&mut rig, 2, 0x300).unwrap(),
        [0, 0x20, 5, 0x9F, 2]
    );
}

#[test]
fn the_clock_is_read_and_set_and_dates_files() {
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
    rig.order(0x63, list![1u8, DATA]).unwrap();
    assert_eq!(rig.peek(DATA, 15), b"203112292235800");
    rig.poke(DATA, b"198307042091530000");
    rig.order(0x62, list![1u8, DATA]).unwrap();
    rig.create("F", Kind::File).unwrap();
    assert_eq!(
        rig.work().find("F").unwrap().attributes.created,
        Timestamp::new(1983, 7, 4, 9, 15)
    );
}

#[test]
fn the_joystick_gives_its_position() {
    let mut rig = rig();
    for (x, y) in [(0, 255), (100, 200)] {
        rig.machine.set_paddle(0, x);
        rig.machine.set_paddle(1, y);
        let state = rig.call(0x64, &[2, 3, 9, 9, 9, 9]).unwrap();
        assert_eq!(state[2..4], [0, 0]);
        assert!(
            state[4].abs_diff(x) < 3 && state[5].abs_diff(y) < 3,
            "{state:?}"
        );
    }
    rig.machine.set_button(0, true);
    assert_eq!(
        rig.call(0x64, &[2, 0, 9, 9, 9, 9]).unwrap()[2..],
        [0xFF, 0, 9, 9]
    );
}

#[test]
fn terminate_closes_files_and_starts_the_interpreter_again() {
    let mut rig = rig();
    let file = rig.new_file("F");
    rig.write(file, b"kept").unwrap();
    rig.start_call(0x65, &[0]);
    rig.run_to(PROGRAM);
    assert_eq!(rig.work().get("F").unwrap(), b"kept");
    assert_eq!(rig.prefix(), "/BOOT/");
}
