//! The file-system core at its limits, and when disks misbehave.

use plasmabox::testing::machine::Model;
use plasmabox::testing::media::prodos::{Attributes, FileType, MAX_FILE_LEN, Volume};
use proptest::prelude::*;

use super::calls::*;
use super::rig::Rig;
use crate::support::seeded;

fn rig(blocks: u32) -> Rig {
    Rig::with_work(Model::Apple2eEnhanced, blocks)
}

#[test]
fn a_file_grows_from_seedling_to_tree_and_back() {
    let mut rig = rig(1000);
    let free = rig.free_blocks("/WORK");
    let file = rig.new_file("F");
    let bytes = pattern(0, 0x2_0001);
    let shape = |rig: &mut Rig| {
        rig.flush(file).unwrap();
        let info = rig.info("F").unwrap();
        assert_eq!(rig.free_blocks("/WORK"), free - info.blocks);
        (info.storage, info.blocks)
    };
    let stages = [
        (0, (1, 1)),
        (512, (1, 1)),
        (513, (2, 3)),
        (0x2_0000, (2, 257)),
        (0x2_0001, (3, 260)),
    ];
    for (length, expected) in stages {
        for piece in bytes[rig.mark(file).unwrap()..length].chunks(DATA_SIZE) {
            rig.write(file, piece).unwrap();
        }
        assert_eq!(shape(&mut rig), expected);
    }
    for (length, expected) in stages.into_iter().rev() {
        rig.set_eof(file, length).unwrap();
        assert_eq!(shape(&mut rig), expected);
        assert!(rig.work().get("F").unwrap() == bytes[..length]);
    }
}

#[test]
fn the_longest_file_can_be_sparse() {
    let mut rig = rig(100);
    let file = rig.new_file("F");
    rig.set_eof(file, MAX_FILE_LEN).unwrap();
    rig.set_mark(file, MAX_FILE_LEN - 3).unwrap();
    assert_eq!(rig.write(file, b"four"), Err(POSITION));
    rig.write(file, b"end").unwrap();
    rig.set_mark(file, MAX_FILE_LEN - 2003).unwrap();
    assert_eq!(
        rig.read(file, 3000).unwrap(),
        [&[0; 2000][..], b"end"].concat()
    );
    rig.close(file).unwrap();
    assert_eq!(rig.work().find("F").unwrap().blocks_used, 5);
    rig.destroy("F").unwrap();
    rig.work();
}

#[test]
fn the_last_block_of_a_32_mb_volume_is_used() {
    let mut rig = rig(100);
    let mut volume = Volume::format("WORK", 0xFFFF).unwrap();
    let binary = Attributes::new(FileType::BINARY, 0);
    volume.put("A", &vec![1; MAX_FILE_LEN], binary).unwrap();
    volume.put("B", &vec![1; 32_475 * 512], binary).unwrap();
    rig.mount(1, volume);
    let free = rig.free_blocks("/WORK");
    assert_eq!(free, 13);
    let file = rig.new_file("C");
    assert_eq!(rig.write(file, &pattern(0, DATA_SIZE)), Err(DISK_FULL));
    rig.close(file).unwrap();
    assert_eq!(rig.free_blocks("/WORK"), 0);
    assert_eq!(rig.work().get("C").unwrap(), pattern(0, 12 * 512));
}

#[test]
fn a_subdirectory_grows_and_reads_as_its_blocks() {
    let mut rig = rig(200);
    rig.create("D", Kind::Directory).unwrap();
    for n in 0..30 {
        rig.create(&format!("D/F{n}"), Kind::File).unwrap();
    }
    let bytes = rig.load("D").unwrap();
    assert_eq!((bytes.len(), rig.info("D").unwrap().blocks), (3 * 512, 3));
    assert_eq!(&bytes[2 * 512 + 4..][..4], b"\x13F25");
    assert_eq!(rig.load("/WORK").unwrap().len(), 4 * 512);
    rig.work();
}

#[test]
fn paths_follow_the_naming_rules() {
    let mut rig = rig(100);
    for bad in [
        "",
        "1A",
        "A B",
        "A//B",
        "A-",
        "/",
        "A.NAME.OF.16.LTR",
        "A/.B",
        "A{",
    ] {
        assert_eq!(rig.create(bad, Kind::File), Err(BAD_PATH), "{bad}");
    }
    assert_eq!(rig.create("/NONE/A", Kind::File), Err(NO_VOLUME));
    assert_eq!(rig.create("/WORK", Kind::File), Err(BAD_PATH));
    rig.create("/work/dir.1/", Kind::Directory).unwrap();
    rig.set_prefix("Dir.1").unwrap();
    assert_eq!(rig.prefix(), "/WORK/DIR.1/");
    rig.save("z9", b"text");
    assert_eq!(rig.rename("Z9", "/WORK/Z9"), Err(BAD_PATH));
    assert_eq!(rig.work().get("DIR.1/Z9").unwrap(), b"text");
}

#[test]
fn a_volume_can_be_renamed_but_not_destroyed() {
    let mut rig = rig(100);
    let file = rig.new_file("F");
    assert_eq!(rig.rename("/WORK", "/PLAY"), Err(FILE_OPEN));
    rig.close(file).unwrap();
    assert_eq!(rig.destroy("/WORK"), Err(BAD_PATH));
    assert_eq!(rig.rename("/WORK", "/BOOT"), Err(DUPLICATE));
    rig.rename("/WORK", "/PLAY").unwrap();
    assert_eq!(rig.work().name(), "PLAY");
    assert_eq!(rig.info("/WORK/F"), Err(NO_VOLUME));
    rig.destroy("/PLAY/F").unwrap();
}

#[test]
fn eight_files_can_be_open_and_closing_all_respects_the_level() {
    let mut rig = rig(100);
    for n in 1..=8 {
        rig.set_level(1 + n / 5);
        assert_eq!(rig.new_file(&format!("F{n}")), n);
    }
    assert_eq!(rig.open("/WORK"), Err(TOO_MANY_OPEN));
    for round in 0..3 {
        (1..=8).for_each(|file| {
            rig.write(file, &pattern(file, 900)[300 * round..][..300])
                .unwrap()
        });
    }
    rig.close(0).unwrap();
    assert_eq!((rig.eof(4), rig.eof(5)), (Ok(900), Err(BAD_REF)));
    rig.set_level(1);
    rig.flush(0).unwrap();
    for n in 1..=8 {
        assert_eq!(rig.work().get(&format!("F{n}")).unwrap(), pattern(n, 900));
    }
}

#[test]
fn a_protected_disk_refuses_each_change_at_once() {
    let mut rig = rig(100);
    rig.save("F", b"old");
    rig.machine.set_protected(rig.kernel.card(1), true);
    assert_eq!(rig.create("G", Kind::File), Err(PROTECTED));
    assert_eq!(rig.destroy("F"), Err(PROTECTED));
    assert_eq!(rig.rename("F", "G"), Err(PROTECTED));
    let file = rig.open("F").unwrap();
    assert_eq!(rig.write(file, b"new"), Err(PROTECTED));
    assert_eq!(rig.set_eof(file, 0), Err(PROTECTED));
    assert_eq!(rig.read(file, 9).unwrap(), b"old");
    rig.close(file).unwrap();
    rig.machine.set_protected(rig.kernel.card(1), false);
    rig.save("G", b"new");
    assert_eq!(rig.work().get("F").unwrap(), b"old");
}

#[test]
fn a_failed_write_is_reported_again_by_close_and_harms_nothing() {
    let mut rig = rig(100);
    let file = rig.new_file("F");
    rig.write(file, &pattern(0, 600)).unwrap();
    rig.machine.set_failing(rig.kernel.card(1), true);
    assert_eq!(rig.write(file, &pattern(0, 2000)), Err(IO_ERROR));
    assert_eq!(rig.close(file), Err(IO_ERROR));
    rig.machine.set_failing(rig.kernel.card(1), false);
    rig.save("G", &pattern(1, 2000));
    assert_eq!(rig.work().get("G").unwrap(), pattern(1, 2000));
}

#[test]
fn a_change_made_by_the_host_is_seen_by_the_next_call() {
    let mut rig = rig(100);
    rig.save("F", b"guest");
    let mut volume = rig.work();
    volume
        .put("G", b"host", Attributes::new(FileType::TEXT, 0))
        .unwrap();
    rig.mount(1, volume);
    assert_eq!(rig.load("G").unwrap(), b"host");
    rig.save("H", b"guest");
    assert_eq!(rig.work().get("G").unwrap(), b"host");
}

#[test]
fn a_directory_chain_that_loops_is_an_error() {
    let mut rig = rig(100);
    let blocks = rig.machine.blocks_mut(rig.kernel.card(1)).unwrap();
    let mut root = *blocks.read(2).unwrap();
    root[2] = 2;
    blocks.write(2, &root).unwrap();
    assert_eq!(rig.open("/WORK"), Err(0x51));
}

#[test]
fn every_call_on_a_damaged_volume_returns_and_spares_the_boot_block() {
    let mut sound = rig(120);
    sound.create("D", Kind::Directory).unwrap();
    sound.save("D/SEED", b"text");
    sound.save("SAPLING", &pattern(0, 1500));
    let file = sound.new_file("TREE");
    sound.set_eof(file, 0x3_0000).unwrap();
    sound.set_mark(file, 0x2_0000).unwrap();
    sound.write(file, b"far").unwrap();
    sound.close(file).unwrap();

    let block = prop_oneof![Just(2), 6..19u32];
    let place = prop_oneof![0..8usize, 0..160usize, 256..260usize];
    let value = prop_oneof![0..20u8, any::<u8>()];
    proptest!(seeded(40), |(damage in prop::collection::vec((block, place, value), 1..12))| {
        let mut rig = sound.clone();
        let drive = rig.kernel.card(1);
        let blocks = rig.machine.blocks_mut(drive).unwrap();
        for (number, at, value) in damage {
            let mut block = *blocks.read(number).unwrap();
            block[at] = value;
            blocks.write(number, &block).unwrap();
        }
        prop_assume!(rig.info("/WORK") != Err(NO_VOLUME));
        // Any result will do; a call that does not come back fails the test.
        let _ = (rig.load("/WORK"), rig.create("D/NEW", Kind::File));
        for path in ["SAPLING", "TREE", "D/SEED", "D/NEW", "D"] {
            let _ = rig.open(path);
            let _ = (rig.read(1, 700), rig.write(1, &pattern(0, 1200)), rig.set_eof(1, 600));
            let _ = (rig.close(0), rig.destroy(path));
        }
        prop_assert_eq!(rig.machine.blocks(drive).unwrap().read(0).unwrap(), &[0; 512]);
    });
}
