//! Images and archives as people download them, and files that are neither.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use plasmabox::testing::media::prodos::Volume;
use plasmabox::testing::media::{Image, nufx};
use proptest::prelude::*;

use crate::disks::{disk, get, listing};
use crate::fuzz::targets::samples::{apple_single, disk_copy, with_flux_track, zip};
use crate::fuzz::targets::shrinkit::{Method, archive};
use crate::support::{failure, folder, headless_in, output, seeded};

/// The bytes of a bootable disk.
fn system(here: &Path, name: &str, size: &str) -> Vec<u8> {
    output(&mut disk(here, &["system", name, "--size", size]));
    fs::read(here.join(name)).unwrap()
}

fn in_dos_order(blocks: &[u8]) -> Vec<u8> {
    let mut sectors = blocks.to_vec();
    for track in sectors.chunks_mut(4096) {
        track.as_chunks_mut::<256>().0[1..15].reverse();
    }
    sectors
}

fn three_inch_woz(blocks: &[u8]) -> Vec<u8> {
    let (mut image, mut file) = (Image::of_three_inch_disk(), Cursor::new(Vec::new()));
    image.set_blocks(
        &Image::parse(blocks, Path::new("a.po"))
            .unwrap()
            .blocks()
            .unwrap(),
    );
    image.write_to(&mut file).unwrap();
    file.into_inner()
}

/// The tracks stay where they are, since a chunk of padding takes up the slack.
fn with_short_info(woz: &[u8]) -> Vec<u8> {
    let info = [b"INFO\x25\0\0\0", &woz[20..57], b"PAD \x0F\0\0\0", &[0; 15]].concat();
    [&woz[..8], &[0; 4], &info, &woz[80..]].concat()
}

#[test]
fn each_format_boots_whatever_its_name_and_takes_a_write() {
    let folder = folder(&[]);
    let here = folder.path();
    let (dsk, woz) = (system(here, "a.dsk", "140k"), system(here, "a.woz", "140k"));
    let (nib, large) = (system(here, "a.nib", "140k"), system(here, "a.po", "800k"));
    for (format, bytes) in [
        ("41 tracks", [&dsk[..], &[7; 6 * 4096]].concat()),
        (
            "41 tracks of nibbles",
            [&nib[..], &[0xFF; 6 * 6656]].concat(),
        ),
        ("flux", with_flux_track(&woz)),
        ("short INFO", with_short_info(&woz)),
        ("3.5-inch", three_inch_woz(&large)),
        ("DiskCopy", disk_copy(&large)),
        ("800K in DOS order", in_dos_order(&large)),
    ] {
        fs::write(here.join("download"), &bytes).unwrap();
        let lines = ["+HELLO", "+DEL HELLO.PLA"];
        let printed = output(&mut headless_in(&folder, &["download"], &lines));
        assert!(printed.contains("Hello, world"), "{format}: {printed}");
        let files = listing(here, "download");
        assert!(
            files.len() > 5 && files.iter().all(|it| it.0 != "HELLO.PLA"),
            "{format}"
        );
        let after = fs::read(here.join("download")).unwrap();
        match format {
            "DiskCopy" => assert!(after == disk_copy(&after[84..][..large.len()])),
            "41 tracks" => assert!(after.ends_with(&[7; 6 * 4096])),
            _ => {}
        }
    }
}

#[test]
fn a_flux_track_that_is_not_written_stays_flux() {
    let folder = folder(&[]);
    let woz = with_flux_track(&system(folder.path(), "a.woz", "140k"));
    let image = Image::parse(&woz[..], Path::new("a.woz")).unwrap();
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file).unwrap();
    let file = file.into_inner();
    let flux_block = usize::from(u16::from_le_bytes([file[66], file[67]]));
    assert_eq!(file[flux_block * 512..], woz[woz.len() - 168..]);
    assert!(
        Image::parse(&file[..], Path::new("a.woz"))
            .unwrap()
            .medium()
            == image.medium()
    );
}

#[test]
fn an_archived_image_boots_write_protected() {
    let folder = folder(&[]);
    let here = folder.path();
    let (dsk, po) = (system(here, "a.dsk", "140k"), system(here, "a.po", "140k"));
    let sdk = archive(&[("/DISK", &po, Method::Lzw1)]);
    let mac = [
        ("README", &b"hi"[..]),
        ("__MACOSX/._a.dsk", b"x"),
        ("game/a.dsk", &dsk),
    ];
    for bytes in [zip(&mac), zip(&[("disk", &sdk)]), sdk.clone()] {
        fs::write(here.join("download"), bytes).unwrap();
        let lines = ["+HELLO", "+DEL HELLO.PLA"];
        let printed = output(&mut headless_in(&folder, &["download"], &lines));
        assert!(printed.contains("Hello, world") && printed.contains("write-protected"));
        assert_eq!(listing(here, "download"), listing(here, "a.po"));
        assert!(failure(&mut disk(here, &["rm", "download", "HELLO.PLA"]), 1).contains("read"));
    }
}

#[test]
fn whatever_cannot_be_run_is_called_what_it_is() {
    let folder = folder(&[]);
    output(&mut headless_in(&folder, &["--save-state", "state"], &[]));
    let state = fs::read(folder.path().join("state")).unwrap();
    let cases: [(&str, &[u8], &str); 9] = [
        ("a", b"", "an empty file"),
        ("notes.txt", b"hello\n", "a text file"),
        ("a", &state, "snapshot; --load-state"),
        ("a", b"\x7FELF\x02\x01", "a program for this computer"),
        ("a.dsk", b"7z\xBC\xAF\x27\x1C\0", "a 7-Zip archive"),
        ("a.dsk", b"<!DOCTYPE html>\n", "a web page"),
        (
            "a.zip",
            &zip(&[("a.txt", b"hi")]),
            "a ZIP archive with no disk image",
        ),
        (
            "a.zip",
            &zip(&[("a.dsk", b""), ("b.dsk", b"")]),
            "several disk images in it (a.dsk, b.dsk)",
        ),
        ("a.zip", b"PK\x03\x04\0\0", "the ZIP archive cannot be read"),
    ];
    for (name, bytes, called) in cases {
        fs::write(folder.path().join(name), bytes).unwrap();
        let said = failure(&mut headless_in(&folder, &[name], &[]), 1);
        assert!(said.contains(called) && !said.contains("damaged"), "{said}");
    }
}

#[test]
fn put_unwraps_apple_single() {
    let folder = folder(&[]);
    let (here, wrapped) = (folder.path(), apple_single(b"\xA9\x01\x60"));
    output(&mut disk(here, &["new", "a.po"]));
    for name in ["prog", "kept#E00001"] {
        fs::write(here.join(name), &wrapped).unwrap();
        output(&mut disk(here, &["put", "a.po", name]));
    }
    output(&mut disk(here, &["get", "a.po", "PROG"]));
    assert_eq!(fs::read(here.join("PROG#060803")).unwrap(), b"\xA9\x01\x60");
    assert_eq!(get(here, "a.po", "KEPT"), wrapped);
    fs::write(here.join("prog"), &wrapped[..59]).unwrap();
    assert!(failure(&mut disk(here, &["put", "a.po", "prog"]), 1).contains("cut short"));
}

#[test]
fn a_wrong_bitmap_or_count_is_repaired() {
    let folder = folder(&[("data", "x")]);
    let (here, image) = (folder.path(), folder.path().join("a.po"));
    output(&mut disk(here, &["new", "a.po"]));
    output(&mut disk(here, &["put", "a.po", "data"]));
    let sound = fs::read(&image).unwrap();
    let mut bytes = sound.clone();
    // The file's block is free, block 80 is lost, and the directory counts 9 files.
    (bytes[6 * 512], bytes[6 * 512 + 10], bytes[2 * 512 + 0x25]) = (0x01, 0x7F, 9);
    fs::write(&image, bytes).unwrap();
    for words in [&["check", "a.po"][..], &["put", "a.po", "data"]] {
        assert!(failure(&mut disk(here, words), 1).contains("disk check --repair"));
    }
    let said = failure(&mut disk(here, &["check", "--repair", "a.po"]), 0);
    assert_eq!(said.matches("repaired: ").count(), 3, "{said}");
    assert!(fs::read(&image).unwrap() == sound);
}

/// Noise, runs and repeats, in turns long enough to fill the table and to defeat each packer.
fn mixed_data() -> impl Strategy<Value = Vec<u8>> {
    let stretch = (any::<u32>(), 0..9u32, 0..12_000u32).prop_map(|(seed, bits, length)| {
        let noise = |at: u32| {
            (at ^ seed)
                .wrapping_mul(0x9E37_79B9)
                .rotate_left(13)
                .wrapping_mul(0x85EB_CA6B)
        };
        (0..length)
            .map(|at| 0xDB ^ (noise(at) >> 24 >> bits) as u8)
            .collect::<Vec<_>>()
    });
    prop::collection::vec(stretch, 0..5).prop_map(|stretches| stretches.concat())
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_shrinkit_file_comes_out_as_it_went_in(data in mixed_data()) {
        let members = [Method::Stored, Method::Lzw1, Method::Lzw2].map(|it| ("A", &data[..], it));
        let archive = nufx::Archive::parse(archive(&members)).unwrap();
        for record in archive.records() {
            prop_assert!(archive.contents(record).unwrap() == data);
        }
    }
}

#[test]
#[ignore = "needs nulib2"]
fn what_nulib2_packs_comes_out_the_same() {
    let folder = folder(&[]);
    let here = folder.path();
    let nulib2 = |words: &[&str]| {
        output(
            assert_cmd::Command::new("nulib2")
                .current_dir(here)
                .args(words),
        );
    };
    let blocks = system(here, "a.po", "800k");
    fs::copy(here.join("a.po"), here.join("DATA")).unwrap();
    nulib2(&["-a", "a.shk", "DATA"]);
    assert!(get(here, "a.shk", "DATA") == blocks);
    nulib2(&["-ak", "a.sdk", "a.po"]);
    let image = Image::parse(
        fs::File::open(here.join("a.sdk")).unwrap(),
        Path::new("a.sdk"),
    );
    let volume: Volume = image.unwrap().volume().unwrap();
    assert!(volume.blocks().to_bytes() == blocks);
}
