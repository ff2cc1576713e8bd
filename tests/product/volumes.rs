//! The `disk` commands on DOS 3.3 and Pascal volumes and ShrinkIt archives, and with BASIC programs.

use std::fs;

use crate::disks::{disk, get, listing};
use crate::fuzz::targets::samples::pascal_volume;
use crate::fuzz::targets::shrinkit::{Method, archive};
use crate::support::{failure, folder, output};

fn sizes(files: &[(&str, usize)]) -> Vec<(String, usize)> {
    files
        .iter()
        .map(|&(name, size)| (name.into(), size))
        .collect()
}

#[test]
fn files_go_in_and_out_of_dos_volumes_in_every_container() {
    let folder = folder(&[("notes.txt", "a\r\nb\n"), ("my game#060803", "code")]);
    let here = folder.path();
    for image in ["a.dsk", "a.po", "a.2mg", "a.nib", "a.woz"] {
        output(&mut disk(here, &["new", image, "--dos33"]));
        output(&mut disk(
            here,
            &["put", image, "notes.txt", "my game#060803"],
        ));
        assert_eq!(get(here, image, "notes.txt"), b"\xE1\x8D\xE2\x8D");
        let text = output(&mut disk(
            here,
            &["get", image, "NOTES.TXT", "--text", "-o", "-"],
        ));
        assert_eq!(text.lines().collect::<Vec<_>>(), ["a", "b"]);
        output(&mut disk(here, &["get", image, "My Game"]));
        assert_eq!(fs::read(here.join("MY GAME#060803")).unwrap(), b"code");
        let raw = output(&mut disk(
            here,
            &["get", image, "MY GAME", "--raw", "-o", "-"],
        ));
        assert!(raw.len() == 256 && raw.starts_with("\x03\x08\x04\0code"));
        output(&mut disk(here, &["rm", image, "my game"]));
        assert_eq!(listing(here, image), sizes(&[("NOTES.TXT", 4)]));
        assert!(output(&mut disk(here, &["check", image])).contains("is sound"));
        assert!(failure(&mut disk(here, &["new", image]), 1).contains("--force"));
    }
}

#[test]
fn a_damaged_dos_volume_is_an_error_and_is_not_written() {
    let folder = folder(&[]);
    let (here, image) = (folder.path(), folder.path().join("a.do"));
    output(&mut disk(here, &["new", "a.do", "--dos33"]));
    for name in ["A", "B", "C", "D", "E", "F", "G", "H"] {
        fs::write(here.join(name), name).unwrap();
        output(&mut disk(here, &["put", "a.do", name]));
    }
    let mut bytes = fs::read(&image).unwrap();
    bytes[17 * 4096 + 15 * 256 + 2] = 15;
    fs::write(&image, &bytes).unwrap();
    for words in [
        "ls a.do",
        "check a.do",
        "check --repair a.do",
        "get a.do H",
        "put a.do H",
        "rm a.do A",
    ] {
        let words: Vec<_> = words.split(' ').collect();
        let said = failure(&mut disk(here, &words), 1);
        assert!(said.contains("loops back to track 17, sector 15"), "{said}");
    }
    assert_eq!(get(here, "a.do", "A"), b"A");
    assert!(fs::read(&image).unwrap() == bytes);
}

#[test]
fn a_basic_program_goes_in_as_tokens_and_comes_out_as_a_listing() {
    let files = [
        ("hello.bas", "20 end\r\n10 ?\"Hi\"\r\n"),
        ("bad.bas", "10 A\nB\n"),
    ];
    let folder = folder(&files);
    let here = folder.path();
    for new in [&["new", "a.po"][..], &["new", "a.dsk", "--dos33"]] {
        let image = new[1];
        output(&mut disk(here, new));
        output(&mut disk(here, &["put", image, "hello.bas", "--basic"]));
        let tokens = b"\x0B\x08\x0A\0\xBA\"Hi\"\0\x11\x08\x14\0\x80\0\0\0";
        assert_eq!(get(here, image, "HELLO"), tokens);
        let text = output(&mut disk(
            here,
            &["get", image, "HELLO", "--text", "-o", "-"],
        ));
        assert_eq!(
            text.lines().collect::<Vec<_>>(),
            ["10 PRINT \"Hi\"", "20 END"]
        );
        let said = failure(&mut disk(here, &["put", image, "bad.bas", "--basic"]), 1);
        assert!(
            said.contains("bad.bas:2:1: the line has no number"),
            "{said}"
        );
    }
}

#[test]
fn a_pascal_volume_is_read() {
    let folder = folder(&[]);
    let here = folder.path();
    let text = [&[0; 1024][..], b"BEGIN\r\x10\x22X\r", &[0; 1014]].concat();
    let mut volume = pascal_volume(&[("A.DATA", &[1; 600]), ("B.TEXT", &text)]);
    fs::write(here.join("a.dsk"), &volume).unwrap();
    assert_eq!(
        listing(here, "a.dsk"),
        sizes(&[("A.DATA", 600), ("B.TEXT", 2048)])
    );
    assert!(output(&mut disk(here, &["ls", "a.dsk"])).contains("1984-01-24"));
    assert_eq!(get(here, "a.dsk", "a.data"), [1; 600]);
    let text = output(&mut disk(
        here,
        &["get", "a.dsk", "B.TEXT", "--text", "-o", "-"],
    ));
    assert_eq!(text.lines().collect::<Vec<_>>(), ["BEGIN", "  X"]);
    assert!(failure(&mut disk(here, &["rm", "a.dsk", "A.DATA"]), 1).contains("only be read"));
    volume[1024 + 26 + 3] = 0x7F;
    fs::write(here.join("a.dsk"), &volume).unwrap();
    assert!(failure(&mut disk(here, &["ls", "a.dsk"]), 1).contains("damaged: A.DATA"));
}

#[test]
fn a_shrinkit_archive_is_read() {
    let folder = folder(&[]);
    let (here, text) = (folder.path(), "to be or not to be, ".repeat(300));
    let mut bytes = archive(&[
        ("..", b"x", Method::Stored),
        ("DIR:A", text.as_bytes(), Method::Lzw2),
    ]);
    fs::write(here.join("a.shk"), &bytes).unwrap();
    assert_eq!(listing(here, "a.shk"), sizes(&[("..", 1), ("DIR/A", 6000)]));
    assert_eq!(get(here, "a.shk", "dir/a"), text.as_bytes());
    output(&mut disk(here, &["get", "a.shk", ".."]));
    assert!(here.join("_..#062000").exists());

    let middle = bytes.len() - 100;
    bytes[middle] ^= 1;
    for length in [bytes.len(), middle] {
        fs::write(here.join("a.shk"), &bytes[..length]).unwrap();
        for words in [&["get", "a.shk", "DIR/A"][..], &["check", "a.shk"]] {
            assert!(failure(&mut disk(here, words), 1).contains("archive is damaged"));
        }
    }
}
