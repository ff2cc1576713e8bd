//! The `disk` commands.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use sha2::{Digest, Sha256};

use crate::support::{failure, folder, output, plasmabox};

/// `plasmabox disk` with `words`, in `folder`.
pub fn disk(folder: &Path, words: &[&str]) -> Command {
    let mut command = plasmabox();
    command.current_dir(folder).arg("disk").args(words);
    command
}

/// The bytes of a file on an image.
pub fn get(folder: &Path, image: &str, path: &str) -> Vec<u8> {
    let mut command = disk(folder, &["get", image, path, "-o", "-"]);
    command.assert().success().get_output().stdout.clone()
}

/// The path and length of each file that `disk ls` shows.
pub fn listing(folder: &Path, image: &str) -> Vec<(String, usize)> {
    let text = output(&mut disk(folder, &["ls", image]));
    let rows = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    rows.filter(|row| row[2].starts_with('$') && !row[0].ends_with('/'))
        .map(|row| (row[0].to_owned(), row[3].parse().unwrap()))
        .collect()
}

#[test]
fn files_go_in_and_out_of_every_container() {
    let folder = folder(&[("notes.txt", "one\r\ntwo\n"), ("lib#FE1000", "\n")]);
    let here = folder.path();
    for image in ["a.po", "a.hdv", "a.2mg", "a.do", "a.dsk", "a.nib", "a.woz"] {
        output(&mut disk(here, &["new", image]));
        output(&mut disk(
            here,
            &["put", image, "notes.txt", "lib#FE1000", "--dir", "sub"],
        ));
        assert_eq!(get(here, image, "/BLANK/SUB/NOTES.TXT"), b"one\rtwo\r");
        output(&mut disk(here, &["rm", image, "sub/notes.txt"]));
        assert_eq!(listing(here, image), [("SUB/LIB".to_owned(), 1)]);
        assert!(output(&mut disk(here, &["check", image])).contains("is sound"));
    }
}

#[test]
fn a_failed_change_leaves_the_image_alone() {
    let folder = folder(&[("small", "x"), ("big", &"x".repeat(150_000))]);
    let here = folder.path();
    output(&mut disk(here, &["new", "a.dsk"]));
    let before = fs::read(here.join("a.dsk")).unwrap();
    assert!(
        failure(&mut disk(here, &["put", "a.dsk", "small", "big"]), 1).contains("volume is full")
    );
    assert!(failure(&mut disk(here, &["rm", "a.dsk", "absent"]), 1).contains("ABSENT not found"));
    assert!(fs::read(here.join("a.dsk")).unwrap() == before);
}

#[test]
fn a_new_volume_replaces_an_image_but_no_other_file() {
    let folder = folder(&[("notes.txt", "mine"), ("LIB#FE1000", "x")]);
    let here = folder.path();
    for command in ["new", "system"] {
        assert!(failure(&mut disk(here, &[command, "notes.txt"]), 1).contains("must end in"));
    }
    assert_eq!(fs::read(here.join("notes.txt")).unwrap(), b"mine");
    for _ in 0..2 {
        output(&mut disk(here, &["new", "a.po", "--force"]));
        assert_eq!(listing(here, "a.po"), []);
        output(&mut disk(here, &["put", "a.po", "LIB#FE1000"]));
    }
    assert_eq!(get(here, "a.po", "LIB#FE1000"), b"x");
}

#[test]
fn a_looping_directory_is_an_error() {
    let folder = folder(&[]);
    let (here, image) = (folder.path(), folder.path().join("a.po"));
    output(&mut disk(here, &["new", "a.po"]));
    let mut bytes = fs::read(&image).unwrap();
    bytes[3 * 512 + 2] = 2;
    fs::write(&image, bytes).unwrap();
    for command in ["ls", "check"] {
        assert!(failure(&mut disk(here, &[command, "a.po"]), 1).contains("loops back to block 2"));
    }
}

#[test]
#[ignore = "needs PLASMABOX_TEST_DATA"]
fn every_public_sample_matches_its_listing() {
    let data = std::env::var_os("PLASMABOX_TEST_DATA").expect("PLASMABOX_TEST_DATA is not set");
    let samples = PathBuf::from(data).join("disk-samples");
    let names = fs::read_dir(&samples)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let images: Vec<_> = names.filter(|name| name.ends_with(".gz")).collect();
    assert!(!images.is_empty());
    for image in images {
        let line = |(path, length): (String, usize)| {
            let digest = Sha256::digest(get(&samples, &image, &path));
            let hex: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
            format!("{path}\t{length}\t{hex}")
        };
        let mut lines: Vec<_> = listing(&samples, &image).into_iter().map(line).collect();
        lines.sort();
        let expected = fs::read_to_string(samples.join(&image).with_extension("files")).unwrap();
        assert_eq!(lines, expected.lines().collect::<Vec<_>>(), "{image}");
    }
}

#[test]
fn a_new_image_replaces_only_what_can_be_made_again() {
    let folder = folder(&[("mine.txt", "mine"), ("text.po", "not an image")]);
    let disk = |arguments: &[&str], status| {
        let mut command = crate::support::plasmabox();
        failure(
            command
                .current_dir(folder.path())
                .arg("disk")
                .args(arguments),
            status,
        )
    };
    disk(&["new", "a.po"], 0);
    disk(&["system", "a.po", "--machine", "apple3"], 0);
    disk(&["system", "a.po", "--size", "140k"], 0);
    disk(&["put", "a.po", "mine.txt"], 0);
    for arguments in [["new", "a.po"], ["system", "a.po"], ["new", "text.po"]] {
        assert!(disk(&arguments, 1).contains("--force"));
    }
    disk(&["get", "a.po", "MINE.TXT"], 0);
    disk(&["new", "a.po", "--force"], 0);
    disk(&["get", "a.po", "MINE.TXT"], 1);
}
