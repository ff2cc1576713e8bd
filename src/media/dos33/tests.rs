use std::collections::BTreeMap;

use proptest::prelude::*;

use super::file::File;
use super::*;
use crate::media::prodos::{Attributes, FileType, Severity};

const BINARY: Attributes = Attributes::new(FileType::BINARY, 0x0803);

fn files(volume: &Volume) -> BTreeMap<String, Vec<u8>> {
    let read = |file: File| (file.file.path.clone(), volume.contents(&file).unwrap());
    volume.scan().files.into_iter().map(read).collect()
}

/// The volume, opened again with one byte changed.
fn patched(volume: &Volume, place: Place, at: usize, value: u8) -> Volume {
    let (number, offset) = place.in_blocks();
    let mut blocks = volume.blocks().clone();
    let mut block = *blocks.read(number).unwrap();
    block[offset + at] = value;
    blocks.write(number, &block).unwrap();
    Volume::open(blocks, Vec::new()).unwrap()
}

#[test]
fn a_binary_file_is_laid_out_as_dos_would() {
    let mut volume = Volume::format().unwrap();
    assert_eq!(volume.free_sectors(), 528);
    volume.put("a b", b"xyz", BINARY).unwrap();
    let catalog = volume.read(Place::new(17, 15)).unwrap();
    assert_eq!(catalog[0x0B..0x12], [18, 15, 4, 0xC1, 0xA0, 0xC2, 0xA0]);
    assert_eq!(
        volume.read(Place::new(18, 15)).unwrap()[12..15],
        [18, 14, 0]
    );
    assert_eq!(
        volume.read(Place::new(18, 14)).unwrap()[..7],
        *b"\x03\x08\x03\0xyz"
    );
    assert_eq!(volume.contents[FREE_MAP + 4 * 18..][..2], [0x3F, 0xFF]);
}

#[test]
fn text_ends_at_a_zero_unless_it_has_records() {
    let mut volume = Volume::format().unwrap();
    let records = [&[0xC1][..], &[0; 300], &[0xC2]].concat();
    for (name, data) in [("PLAIN", &b"\xC1\x8D"[..]), ("RECORDS", &records)] {
        volume
            .put(name, data, Attributes::new(FileType::TEXT, 0))
            .unwrap();
    }
    let files = files(&volume);
    assert_eq!((files["PLAIN"].len(), files["RECORDS"].len()), (2, 512));
}

#[test]
fn the_catalog_holds_105_files() {
    let mut volume = Volume::format().unwrap();
    for number in 0..105 {
        volume.put(&format!("F{number}"), b"", BINARY).unwrap();
    }
    assert_eq!(volume.put("MORE", b"", BINARY), Err(Error::CatalogFull));
}

#[test]
fn damage_is_named_and_a_wrong_map_is_repaired() {
    let mut volume = Volume::format().unwrap();
    volume.put("A", b"xyz", BINARY).unwrap();
    let (list, data) = (Place::new(18, 15), Place::new(18, 14));
    let looped = patched(&patched(&volume, list, 1, 18), list, 2, 15);
    let mut exposed = patched(&volume, CONTENTS, FREE_MAP + 4 * 18, 0xFF);
    for (damaged, text) in [
        (&looped, "A: its sectors loop back to track 18, sector 15"),
        (
            &patched(&volume, list, 12, 99),
            "A: track 99, sector 14 is out of range",
        ),
        (
            &patched(&volume, data, 3, 1),
            "A is 7 bytes shorter than it says",
        ),
        (
            &exposed,
            "track 18, sector 14 and 1 more are in use but marked free",
        ),
    ] {
        let problem = &damaged.scan().problems[0];
        assert_eq!(problem.text, text);
        assert!(problem.severity > Severity::Cosmetic);
    }
    exposed.repair().unwrap();
    assert_eq!(exposed.blocks(), volume.blocks());
}

proptest! {
    #![proptest_config(crate::media::seeded(48))]

    #[test]
    fn a_volume_holds_what_was_put_and_not_removed(
        steps in prop::collection::vec(
            ("[A-D]", prop::option::weighted(0.8, prop_oneof![0..600usize, 31_220..31_240usize, 0..65_536usize])),
            0..16,
        ),
    ) {
        let (mut volume, mut model) = (Volume::format().unwrap(), BTreeMap::new());
        for (step, (name, length)) in steps.into_iter().enumerate() {
            let data = length.map(|length| (0..length).map(|at| (at / 3 + step) as u8).collect::<Vec<_>>());
            match data {
                Some(data) if volume.put(&name, &data, BINARY).is_ok() => drop(model.insert(name, data)),
                Some(data) => prop_assert!(volume.free_sectors() < data.len() / 256 + 5),
                None => prop_assert_eq!(volume.remove(&name).is_ok(), model.remove(&name).is_some()),
            }
        }
        let scan = volume.scan();
        let used: u32 = scan.files.iter().map(|file| file.file.units).sum();
        prop_assert!(scan.problems.is_empty() && files(&volume) == model);
        prop_assert_eq!(used as usize + volume.free_sectors(), 528);
    }
}
