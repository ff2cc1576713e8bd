//! The kernel's Disk II driver.

use plasmabox::testing::machine::Model;
use plasmabox::testing::media::prodos::Volume;
use plasmabox::testing::media::{FLOPPY_BLOCKS, Floppy, Medium};

use super::calls::*;
use super::rig::{Code, FLOPPY_1, FLOPPY_2, Rig, floppy_of};

const SECOND: u64 = 1_020_484;

fn empty(name: &str) -> Medium {
    floppy_of(&Volume::format(name, FLOPPY_BLOCKS).unwrap())
}

fn read_block(rig: &mut Rig, block: u16) -> Result<(), Code> {
    rig.order(0x80, list![3u8, 0x60u8, DATA, block])
}

#[test]
fn a_floppy_boots_and_both_drives_read_and_write() {
    let mut rig = Rig::new(Model::Apple2e, 128);
    rig.insert(FLOPPY_1, floppy_of(&rig.kernel.boot_volume()));
    rig.insert(FLOPPY_2, empty("TWO"));
    rig.boot();
    assert!(rig.machine.cycles() < 3_500_000, "{}", rig.machine.cycles());
    assert_eq!(rig.prefix(), "/BOOT/");
    let bytes: Vec<u8> = (0..=255).chain(pattern(0, 9000)).collect();
    for (path, drive) in [("/TWO/F", FLOPPY_2), ("/BOOT/F", FLOPPY_1)] {
        rig.save(path, &bytes);
        assert_eq!(rig.load(path).unwrap(), bytes);
        assert_eq!(rig.volume(drive).get("F").unwrap(), bytes);
    }
    rig.idle(2 * SECOND);
    assert!(rig.machine.drives().iter().all(|drive| !drive.active));
}

#[test]
fn a_blank_disk_or_none_is_an_io_error_within_seconds() {
    let mut rig = Rig::booted(Model::Apple2eEnhanced);
    for disk in [None, Some(Floppy::blank())] {
        if let Some(blank) = disk {
            rig.insert(FLOPPY_1, Medium::Floppy(blank));
        }
        let start = rig.machine.cycles();
        assert_eq!(read_block(&mut rig, 2), Err(IO_ERROR));
        assert_eq!(
            rig.order(0x81, list![3u8, 0x60u8, DATA, 100u16]),
            Err(IO_ERROR)
        );
        assert!(rig.machine.cycles() - start < 5 * SECOND);
    }
    rig.insert(FLOPPY_1, empty("ONE"));
    assert_eq!(read_block(&mut rig, 279), Ok(()));
    assert_eq!(read_block(&mut rig, 280), Err(IO_ERROR));
}

#[test]
fn a_protected_floppy_is_not_written() {
    let mut rig = Rig::booted(Model::Apple2);
    rig.machine.insert(FLOPPY_1, empty("ONE"), true).unwrap();
    assert_eq!(rig.create("/ONE/F", Kind::File), Err(PROTECTED));
    assert!(rig.machine.disk(FLOPPY_1) == Some(&empty("ONE")));
}

#[test]
fn a_write_waits_for_its_own_disk_to_come_back() {
    let mut rig = Rig::booted(Model::Apple2e);
    rig.insert(FLOPPY_1, empty("ONE"));
    let file = rig.new_file("/ONE/F");
    rig.write(file, b"kept").unwrap();
    rig.idle(2 * SECOND);
    let one = rig.machine.eject(FLOPPY_1).unwrap();
    rig.insert(FLOPPY_1, empty("TWO"));
    assert_eq!(rig.close(file), Err(SWITCHED));
    assert!(rig.machine.disk(FLOPPY_1) == Some(&empty("TWO")));
    rig.idle(2 * SECOND);
    rig.insert(FLOPPY_1, one);
    rig.close(file).unwrap();
    assert_eq!(rig.volume(FLOPPY_1).get("F").unwrap(), b"kept");
}
