use std::collections::BTreeMap;

use proptest::prelude::*;

use super::*;
use crate::media::{Blocks, seeded};

const BINARY: Attributes = Attributes::new(FileType::BINARY, 0x2000);

fn pattern(length: usize, seed: u8) -> Vec<u8> {
    (0..length)
        .map(|at| ((at / 509) as u8 ^ at as u8 ^ seed).max(1))
        .collect()
}

fn patched(volume: &Volume, number: u32, at: usize, bytes: &[u8]) -> Volume {
    let mut blocks = volume.blocks().clone();
    let mut block = *blocks.read(number).unwrap();
    block[at..at + bytes.len()].copy_from_slice(bytes);
    blocks.write(number, &block).unwrap();
    Volume::open(blocks).unwrap()
}

#[test]
fn a_floppys_tracks_are_skewed_and_all_of_it_can_be_filled() {
    let mut volume = Volume::format("TEST", 280).unwrap();
    let blocks = volume.allocate(273).unwrap();
    assert_eq!(blocks[..11], [7, 9, 10, 11, 8, 13, 14, 15, 12, 18, 19]);
    assert_eq!(volume.free_blocks(), 0);
}

fn populated() -> Volume {
    let mut volume = Volume::format("TEST", 280).unwrap();
    volume.put("SAPLING", &pattern(2000, 1), BINARY).unwrap();
    volume.put("DIR/SEEDLING", b"x", BINARY).unwrap();
    volume.put("DIR/TREE", &[0; 200_000], BINARY).unwrap();
    volume
}

#[test]
fn files_round_trip_at_each_limit_of_storage() {
    let mut volume = Volume::format("Test", 65535).unwrap();
    let free = volume.free_blocks();
    for length in [0, 1, 512, 513, 131_072, 131_073, 300_000] {
        let data = pattern(length, 0);
        volume.put("a", &data, BINARY).unwrap();
        assert!(volume.get("/A").unwrap() == data);
        assert_eq!(
            u64::from(free - volume.free_blocks()),
            blocks_for(length as u64)
        );
        assert_eq!(volume.check(), [""; 0]);
    }
    volume.remove("A").unwrap();
    assert_eq!(volume.free_blocks(), free);
}

#[test]
fn zeros_become_holes_but_not_in_the_first_block() {
    let mut volume = Volume::format("TEST", 280).unwrap();
    volume.put("HOLES", &vec![0; MAX_FILE_LEN], BINARY).unwrap();
    let entry = volume.find("HOLES").unwrap();
    assert_eq!(
        (entry.length as usize, entry.blocks_used),
        (MAX_FILE_LEN, 3)
    );
    let too_long = volume.put("MORE", &vec![0; MAX_FILE_LEN + 1], BINARY);
    assert_eq!(too_long, Err(Error::FileTooLong(MAX_FILE_LEN + 1)));
}

#[test]
fn subdirectories_grow_and_the_root_does_not() {
    let mut volume = Volume::format("TEST", 1600).unwrap();
    for number in 0..50 {
        volume.put(&format!("F{number}"), b"", BINARY).unwrap();
        volume.put(&format!("D/E/F{number}"), b"", BINARY).unwrap();
    }
    assert_eq!(volume.put("LAST", b"", BINARY), Err(Error::RootFull));
    assert_eq!(volume.find("D/E").unwrap().length, 4 * 512);
    assert_eq!(volume.remove("D"), Err(Error::NotEmpty("D".into())));
    assert_eq!(volume.check(), [""; 0]);
}

#[test]
fn dates_and_access_are_kept() {
    let mut volume = Volume::format("TEST", 280).unwrap();
    let attributes = BINARY.dated(Timestamp::new(2026, 12, 21, 13, 5)).locked();
    volume.put("A", b"", attributes).unwrap();
    assert_eq!(volume.find("A").unwrap().attributes, attributes);
    assert_eq!(attributes.modified.to_string(), "2026-12-21 13:05");
}

#[test]
fn damage_is_named() {
    let volume = populated();
    let index = volume.find("SAPLING").unwrap().key.into();
    let cases = [
        (patched(&volume, 5, 2, &[3, 0]), "loops back to block 3"),
        (patched(&volume, index, 256, &[0x7F]), "is out of range"),
        (patched(&volume, index, 1, &[6]), "block 6 is used twice"),
        (
            patched(&volume, 6, 1, &[0x80]),
            "block 8 is in use but marked free",
        ),
        (patched(&volume, 2, 0x25, &[9]), "counts 9 files"),
    ];
    for (damaged, cause) in cases {
        let error = damaged
            .scan()
            .require_below(Severity::Inconsistent)
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert_eq!(
        Volume::open(Blocks::new(280)).unwrap_err(),
        Error::NotProdos
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_volume_behaves_like_a_map_even_when_full(
        steps in prop::collection::vec(("(A/|B/C/)?[X-Z]", prop::option::of(0..60_000usize), any::<u8>()), 1..30),
    ) {
        let mut volume = Volume::format("TEST", 280).unwrap();
        let mut model = BTreeMap::new();
        for (path, length, seed) in steps {
            let before = volume.blocks().clone();
            match length.map(|length| pattern(length, seed)) {
                None => prop_assert_eq!(volume.remove(&path).is_ok(), model.remove(&path).is_some()),
                Some(data) => match volume.put(&path, &data, BINARY) {
                    Ok(()) => drop(model.insert(path, data)),
                    Err(Error::VolumeFull { .. }) => prop_assert_eq!(volume.blocks(), &before),
                    Err(error) => prop_assert!(false, "{error}"),
                },
            }
        }
        let files = volume.list().unwrap().into_iter().filter(|entry| !entry.is_directory());
        let files: BTreeMap<_, _> = files.map(|e| (e.path.clone(), volume.contents(&e).unwrap())).collect();
        prop_assert!(files == model);
        prop_assert_eq!(volume.check(), [""; 0]);
    }

    #[test]
    fn no_damage_causes_a_panic(
        damage in prop::collection::vec((2..20u32, 0..130usize, any::<u8>()), 1..40),
    ) {
        let mut blocks = populated().into_blocks();
        for (number, at, byte) in damage {
            let mut block = *blocks.read(number).unwrap();
            block[at] = byte;
            blocks.write(number, &block).unwrap();
        }
        let Ok(mut volume) = Volume::open(blocks) else { return Ok(()) };
        for found in volume.scan().found {
            let read = volume.contents(&found.entry);
            prop_assert!(read.is_err() || read.unwrap().len() == found.entry.length as usize);
            volume.remove(&found.entry.path).ok();
        }
        volume.put("DIR/NEW", &[1; 600], BINARY).ok();
    }
}
