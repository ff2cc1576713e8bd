use std::fs;

use super::*;
use crate::host::load_image;
use crate::media::FLOPPY_BLOCKS;
use crate::media::prodos::{Attributes, FileType};

const BINARY: Attributes = Attributes::new(FileType::BINARY, 0);

fn volume(name: &str, blocks: u32, files: &[(&str, &str)]) -> Volume {
    let mut volume = Volume::format(name, blocks).unwrap();
    for (path, text) in files {
        volume.put(path, text.as_bytes(), BINARY).unwrap();
    }
    volume
}

fn fresh() -> Volume {
    volume("WORK", 1600, &[("MINE", "old")])
}

fn change(
    medium: &mut Medium,
    change: impl FnOnce(&mut Volume) -> Result<(), media::prodos::Error>,
) {
    let Medium::Blocks(blocks) = medium else {
        unreachable!()
    };
    let mut volume = Volume::open(blocks.clone()).unwrap();
    change(&mut volume).unwrap();
    *blocks = volume.into_blocks();
}

fn open_work(path: &Path) -> (FileStore, Medium) {
    let (store, blocks) = FileStore::open_work(path, Protection::Writable, fresh).unwrap();
    (store, Medium::Blocks(blocks))
}

fn saved(path: &Path) -> Volume {
    load_image(path).unwrap().volume().unwrap()
}

fn paths(volume: &Volume) -> Vec<String> {
    volume
        .list()
        .unwrap()
        .into_iter()
        .map(|entry| entry.path)
        .collect()
}

#[test]
fn a_busy_guest_is_saved_when_it_pauses_or_has_gone_on_too_long() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/work.po");
    let (mut store, mut medium) = open_work(&path);
    change(&mut medium, |volume| volume.put("A", b"1", BINARY));
    store.sync(&mut medium, GuestActivity::Busy);
    store.sync(&mut medium, GuestActivity::Busy);
    assert_eq!(saved(&path).get("A").unwrap(), b"1");
    while saved(&path).get("B").is_err() {
        change(&mut medium, |volume| volume.put("B", b"2", BINARY));
        store.sync(&mut medium, GuestActivity::Busy);
    }
    assert!(!store.has_unsaved());
}

#[test]
fn a_second_user_is_write_protected_and_told() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work.po");
    let first = open_work(&path);
    let (mut second, mut medium) = open_work(&path);
    assert_eq!(second.state(), WriteState::Protected);
    assert!(
        second.sync(&mut medium, GuestActivity::Idle)[0].contains("in use by another Plasmabox")
    );
    drop(first);
    assert_eq!(open_work(&path).0.state(), WriteState::Writable);
}

#[test]
fn a_refused_save_fails_the_disk_until_one_succeeds() {
    let folder = tempfile::tempdir().unwrap();
    let (here, away) = (folder.path().join("here"), folder.path().join("away"));
    let (mut store, mut medium) = open_work(&here.join("work.po"));
    fs::rename(&here, &away).unwrap();
    change(&mut medium, |volume| volume.put("A", b"1", BINARY));
    assert!(store.sync(&mut medium, GuestActivity::Idle)[0].contains("cannot be saved"));
    assert!(store.state() == WriteState::Failing && store.has_unsaved());
    fs::rename(&away, &here).unwrap();
    store.sync(&mut medium, GuestActivity::Stopped);
    assert!(store.state() == WriteState::Writable && !store.has_unsaved());
    assert_eq!(saved(store.path()).get("A").unwrap(), b"1");
}

#[test]
fn an_image_that_another_program_changed_is_not_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work.po");
    let (mut store, mut medium) = open_work(&path);
    fs::write(&path, "theirs").unwrap();
    change(&mut medium, |volume| volume.put("A", b"1", BINARY));
    assert!(store.sync(&mut medium, GuestActivity::Idle)[0].ends_with("work.conflict1.po"));
    assert_eq!(fs::read(&path).unwrap(), b"theirs");
    assert!(
        saved(&folder.path().join("work.conflict1.po"))
            .get("A")
            .is_ok()
    );
}

#[test]
fn a_floppy_is_written_back_in_each_format() {
    let folder = tempfile::tempdir().unwrap();
    let written = volume("DISK", FLOPPY_BLOCKS, &[("A", "1")]).into_blocks();
    for name in ["a.dsk", "a.do", "a.po", "a.2mg", "a.nib", "a.woz"] {
        let path = folder.path().join(name);
        image::create(&path, volume("DISK", FLOPPY_BLOCKS, &[]).into_blocks()).unwrap();
        let before = fs::read(&path).unwrap();
        let (mut store, mut medium) = FileStore::open_image(&path, Protection::Writable).unwrap();
        let Medium::Floppy(floppy) = &mut medium else {
            unreachable!()
        };
        floppy.write_track_from(0, &written);
        assert_eq!(store.sync(&mut medium, GuestActivity::Idle), [""; 0]);
        let after = fs::read(&path).unwrap();
        assert_eq!(
            (after.len(), &after[..4]),
            (before.len(), &before[..4]),
            "{name}"
        );
        assert_eq!(saved(&path).get("A").unwrap(), b"1", "{name}");
    }
}

#[test]
fn a_track_that_does_not_fit_is_saved_in_a_woz_beside_the_image() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dsk");
    image::create(&path, volume("DISK", FLOPPY_BLOCKS, &[]).into_blocks()).unwrap();
    let (mut store, mut medium) = FileStore::open_image(&path, Protection::Writable).unwrap();
    let Medium::Floppy(floppy) = &mut medium else {
        unreachable!()
    };
    let before = floppy.clone();
    (0..9000).for_each(|bit| floppy.track_mut(4 * 9).unwrap().set_bit(bit, true));
    assert!(floppy.has_lost_sectors(&before));
    assert!(store.sync(&mut medium, GuestActivity::Idle)[0].contains("track 9 no longer fits"));
    assert_eq!(
        load_image(&folder.path().join("a.rescue1.woz"))
            .unwrap()
            .medium(),
        medium
    );
}

#[test]
fn the_card_saves_the_users_files_and_never_the_systems() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work.po");
    let system = || {
        volume(
            "PLASMA",
            1600,
            &[("SYS/LIB", "1"), ("HELLO", "2"), ("TEST", "3")],
        )
    };
    let (mut store, blocks) =
        FileStore::open_card(&path, Protection::Writable, system(), fresh).unwrap();
    let mut medium = Medium::Blocks(blocks);
    change(&mut medium, |card| {
        card.remove("MINE")?;
        card.remove("TEST")?;
        card.put("HELLO", b"mine", BINARY)
    });
    assert_eq!(store.sync(&mut medium, GuestActivity::Idle), [""; 0]);
    assert_eq!(paths(&saved(&path)), ["HELLO"]);

    let again =
        Volume::open(media::prodos::merge::merge(&system(), &saved(&path)).unwrap()).unwrap();
    assert_eq!(paths(&again), ["SYS", "SYS/LIB", "HELLO", "TEST"]);
    assert_eq!(again.get("HELLO").unwrap(), b"mine");
}

#[test]
fn the_card_shows_a_folder_live() {
    let folder = tempfile::tempdir().unwrap();
    let system = volume("PLASMA", 1600, &[("HELLO", "system")]);
    let (mut store, blocks) =
        FileStore::open_card(folder.path(), Protection::Writable, system, fresh).unwrap();
    let mut medium = Medium::Blocks(blocks);
    fs::write(folder.path().join("hello"), "host").unwrap();
    store.sync(&mut medium, GuestActivity::Idle);
    for text in ["card", "CARD"] {
        change(&mut medium, |card| {
            assert_ne!(card.get("HELLO")?, b"system");
            card.put("HELLO", text.as_bytes(), BINARY)
        });
        store.sync(&mut medium, GuestActivity::Idle);
        assert_eq!(
            fs::read(folder.path().join("hello")).unwrap(),
            text.as_bytes()
        );
    }
    fs::remove_file(folder.path().join("hello")).unwrap();
    store.sync(&mut medium, GuestActivity::Idle);
    change(&mut medium, |card| {
        card.get("HELLO").map(|bytes| assert_eq!(bytes, b"system"))
    });
}
