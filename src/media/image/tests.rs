use std::io::Cursor;

use proptest::prelude::*;

use super::*;
use crate::media::prodos::{Attributes, FileType};
use crate::media::seeded;

const NAMES: [&str; 6] = ["a.po", "a.do", "a.2mg", "a.nib", "a.woz", "A.DSK"];

fn volume_with(data: &[u8]) -> Blocks {
    let mut volume = Volume::format("TEST", FLOPPY_BLOCKS).unwrap();
    volume
        .put("DATA", data, Attributes::new(FileType::BINARY, 0))
        .unwrap();
    volume.into_blocks()
}

fn bytes_of(image: &Image) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file).unwrap();
    file.into_inner()
}

fn file(name: &str, blocks: &Blocks) -> Vec<u8> {
    bytes_of(&Image::create(Path::new(name), blocks.clone()).unwrap())
}

fn parse(bytes: &[u8], name: &str) -> Image {
    Image::parse(bytes, Path::new(name)).unwrap()
}

fn floppy_of(image: &Image) -> Floppy {
    match image.medium() {
        Medium::Floppy(floppy) => floppy,
        Medium::Blocks(_) => panic!("not a floppy"),
    }
}

#[test]
fn every_format_is_recognised_whatever_its_name_and_written_back_as_itself() {
    let (old, new) = (volume_with(b"old"), volume_with(&[0xA5; 9000]));
    for name in NAMES {
        for misnomer in ["b.po", "b.do"] {
            let mut image = parse(&file(name, &old), misnomer);
            assert_eq!(image.blocks().unwrap(), old, "{name}");
            image.set_blocks(&new);
            assert!(
                bytes_of(&image) == file(name, &new) || name == "a.nib",
                "{name}"
            );
            assert_eq!(
                parse(&bytes_of(&image), name).blocks().unwrap(),
                new,
                "{name}"
            );
        }
    }
}

#[test]
fn a_dos_catalog_shows_the_order() {
    let mut bytes = vec![0; 143_360];
    for (sector, next) in (0..16).zip([15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]) {
        bytes[17 * 4096 + sector * 256 + 1..][..2].copy_from_slice(&[17, next]);
    }
    let blocks = parse(&bytes, "dos.dsk").blocks().unwrap();
    assert_eq!(parse(&bytes, "dos.po").blocks().unwrap(), blocks);
    assert_eq!(
        parse(&blocks.to_bytes(), "dos.dsk").blocks().unwrap(),
        blocks
    );
}

#[test]
fn odd_sizes_open_and_keep_their_bytes() {
    let large = Volume::format("TEST", 1600).unwrap().into_blocks();
    for (name, blocks) in [
        ("a.po", volume_with(b"x")),
        ("a.do", volume_with(b"x")),
        ("a.po", large),
    ] {
        for difference in [-1536, -165, -1, 3, 128, 1024] {
            let mut bytes = file(name, &blocks);
            bytes.resize(bytes.len().saturating_add_signed(difference), 0x1A);
            let image = parse(&bytes, name);
            image.volume().unwrap().list().unwrap();
            assert_eq!(
                matches!(image.medium(), Medium::Floppy(_)),
                blocks.count() == FLOPPY_BLOCKS
            );
            assert!(bytes_of(&image) == bytes, "{name} {difference}");
        }
    }
}

#[test]
fn a_2img_header_is_believed_and_kept() {
    let blocks = volume_with(b"x");
    let mut bytes = [
        &file("a.2mg", &blocks)[..64],
        &file("a.do", &blocks),
        b"comment",
    ]
    .concat();
    bytes[0x0C] = 0;
    bytes[0x10..0x14].copy_from_slice(&[200, 1, 0, 0x80]);
    let image = parse(&bytes, "a.po");
    assert_eq!(image.protected(), Some(Protected::Locked));
    assert_eq!(floppy_of(&image), Floppy::formatted(&blocks, 200));
    assert!(bytes_of(&image) == bytes);
}

#[test]
fn an_erased_or_extra_track_fits_only_some_formats() {
    for (name, quarter, unstorable_track) in [
        ("a.dsk", 8, Some(2)),
        ("a.nib", 8, None),
        ("a.nib", 140, Some(35)),
        ("a.po", 10, Some(2)),
        ("a.woz", 10, None),
    ] {
        let mut image = parse(&file(name, &volume_with(b"x")), name);
        let before = floppy_of(&image);
        let mut floppy = before.clone();
        let track = floppy.track_mut(quarter).unwrap();
        (0..track.bit_count()).for_each(|at| track.set_bit(at, at % 10 < 8));
        image.set_floppy(&floppy, &before);
        assert_eq!(image.unstorable_track(), unstorable_track, "{name}");
        if name == "a.woz" {
            assert_eq!(floppy_of(&parse(&bytes_of(&image), name)), floppy);
        }
    }
}

#[test]
fn a_bad_sector_fails_only_the_file_that_is_on_it() {
    let mut floppy = Floppy::from_blocks(&volume_with(&[1; 9000]));
    let track = floppy.track_mut(8).unwrap();
    (2000..2100).for_each(|at| track.set_bit(at, false));
    let volume = Image::of_floppy(floppy).volume().unwrap();
    assert_eq!(volume.find("DATA").unwrap().length, 9000);
    assert!(
        volume
            .get("DATA")
            .unwrap_err()
            .to_string()
            .contains("block 16 cannot be read")
    );
}

#[test]
fn an_endless_file_is_refused() {
    assert!(matches!(
        Image::parse(io::repeat(0), Path::new("a.hdv")),
        Err(Error::TooLarge)
    ));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_damaged_container_causes_a_panic(
        name in prop::sample::select(&NAMES[..]),
        damage in prop::collection::vec((prop_oneof![0..64usize, 0..1600usize], any::<u8>()), 0..12),
        length in prop::option::weighted(0.3, 0..240_000usize),
    ) {
        let mut bytes = file(name, &volume_with(b"x"));
        if name == "a.woz" {
            bytes[8..12].fill(0);
        }
        for (at, byte) in damage {
            bytes[at] = byte;
        }
        bytes.truncate(length.unwrap_or(usize::MAX));
        if let Ok(image) = Image::parse(bytes.as_slice(), Path::new(name)) {
            let again = parse(&bytes_of(&image), name);
            prop_assert_eq!(again.medium(), image.medium());
            image.volume().map(|volume| volume.check()).ok();
        }
    }
}
