use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::*;
use crate::host::load_image;
use crate::host::store::FileStore;
use crate::host::write::TRASH;
use crate::media::prodos::{Attributes, FileType};
use crate::session::Store;

const TEXT: Attributes = Attributes::new(FileType::TEXT, 0).changed();
const MODULE: Attributes = Attributes::new(FileType::RELOCATABLE, 0x1000).changed();

/// A folder `work`, with a neighbour `outside`, and a stand-in for the guest.
struct Fixture {
    scratch: tempfile::TempDir,
    store: FileStore,
    medium: Medium,
}

fn write(path: &Path, bytes: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn open(path: &Path) -> Result<(FileStore, Blocks), crate::host::store::Error> {
    FileStore::open_work(path, Protection::Writable, || unreachable!())
}

/// Every file under `folder` that is not hidden.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    for child in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = child.file_name().into_string().unwrap();
        if name.starts_with('.') || child.file_type().unwrap().is_symlink() {
        } else if child.path().is_dir() {
            found.extend(
                files(&child.path())
                    .into_iter()
                    .map(|(path, text)| (format!("{name}/{path}"), text)),
            );
        } else {
            found.insert(
                name,
                String::from_utf8_lossy(&fs::read(child.path()).unwrap()).into(),
            );
        }
    }
    found
}

fn map(pairs: &[(&str, &str)]) -> BTreeMap<String, String> {
    pairs
        .iter()
        .map(|&(name, text)| (name.into(), text.into()))
        .collect()
}

impl Fixture {
    fn new(contents: &[(&str, &str)]) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        write(&scratch.path().join("outside/secret.txt"), "secret");
        let work = scratch.path().join("work");
        fs::create_dir(&work).unwrap();
        contents
            .iter()
            .for_each(|(name, text)| write(&work.join(name), text));
        let (store, blocks) = open(&work).unwrap();
        Self {
            scratch,
            store,
            medium: Medium::Blocks(blocks),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join("work").join(name)
    }

    fn sync(&mut self) -> String {
        self.store
            .sync(&mut self.medium, GuestActivity::Idle)
            .join("\n")
    }

    fn blocks(&mut self) -> &mut Blocks {
        let Medium::Blocks(blocks) = &mut self.medium else {
            unreachable!()
        };
        blocks
    }

    fn volume(&mut self) -> Volume {
        Volume::open(self.blocks().clone()).unwrap()
    }

    fn guest<T>(&mut self, change: impl FnOnce(&mut Volume) -> T) -> T {
        let mut volume = self.volume();
        let result = change(&mut volume);
        *self.blocks() = volume.into_blocks();
        result
    }

    fn put(&mut self, path: &str, text: &str) {
        self.guest(|volume| volume.put(path, text.as_bytes(), TEXT))
            .unwrap();
    }

    fn patch(&mut self, number: u32, at: usize, bytes: &[u8]) {
        let mut block = *self.blocks().read(number).unwrap();
        block[at..at + bytes.len()].copy_from_slice(bytes);
        self.blocks().write(number, &block).unwrap();
    }

    /// Overwrites a name in the root directory with another of the same length.
    fn rename(&mut self, from: &str, to: &str) {
        let block = self.blocks().read(2).unwrap();
        let at = block
            .windows(from.len())
            .position(|name| name == from.as_bytes());
        self.patch(2, at.unwrap(), to.as_bytes());
    }

    fn on_guest(&mut self) -> BTreeMap<String, String> {
        let volume = self.volume();
        let entries = volume
            .list()
            .unwrap()
            .into_iter()
            .filter(|entry| !entry.is_directory());
        let text = |entry: &_| String::from_utf8_lossy(&volume.contents(entry).unwrap()).into();
        entries
            .map(|entry| (entry.path.clone(), text(&entry)))
            .collect()
    }

    fn on_host(&self) -> BTreeMap<String, String> {
        files(&self.path(""))
    }

    fn assert_outside_is_untouched(&self) {
        let mut all = files(self.scratch.path());
        all.retain(|path, _| !path.starts_with("work/"));
        assert_eq!(all, map(&[("outside/secret.txt", "secret")]));
    }
}

#[test]
fn host_changes_appear_with_their_types_and_line_ends() {
    let mut fixture = Fixture::new(&[
        ("a.pla", "1\r\n"),
        ("lib/m#FE1000", "\n"),
        (".git/config", "x"),
    ]);
    assert_eq!(
        fixture.on_guest(),
        map(&[("A.PLA", "1\r"), ("LIB/M", "\n")])
    );
    assert!(
        fixture
            .volume()
            .find("LIB/M")
            .unwrap()
            .attributes
            .same_type(&MODULE)
    );

    write(&fixture.path("a.pla"), "2\r\n");
    write(&fixture.path("new/notes#040000"), "3\n");
    fs::remove_dir_all(fixture.path("lib")).unwrap();
    assert_eq!(fixture.sync(), "");
    assert_eq!(
        fixture.on_guest(),
        map(&[("A.PLA", "2\r"), ("NEW/NOTES", "3\r")])
    );
    assert!(fixture.volume().find("LIB").is_err());
}

#[test]
fn guest_changes_keep_the_host_name_and_line_ends() {
    let mut fixture = Fixture::new(&[("Dos.txt", "1\r\n"), ("same.txt", "\u{FEFF}x\n")]);
    fixture.guest(|volume| volume.remove("DOS.TXT")).unwrap();
    fixture.sync();
    fixture.put("DOS.TXT", "2\r");
    fixture.put("SAME.TXT", "x\r");
    fixture
        .guest(|volume| volume.put("OUT/M", b"\r", MODULE))
        .unwrap();
    assert_eq!(fixture.sync(), "");
    let expected = [
        ("Dos.txt", "2\r\n"),
        ("same.txt", "\u{FEFF}x\n"),
        ("OUT/M#FE1000", "\r"),
    ];
    assert_eq!(fixture.on_host(), map(&expected));

    fixture.put("OUT/M", "text");
    fixture.sync();
    assert_eq!(files(&fixture.path("OUT")), map(&[("M#040000", "text")]));
}

#[test]
fn a_save_by_way_of_a_temporary_file_keeps_the_name_and_the_other_lines() {
    let mut fixture = Fixture::new(&[("Notes", "\u{FEFF}a\r\nb\nc")]);
    fixture.put("SAVED", "a\rB\rc");
    fixture.sync();
    fixture.guest(|volume| volume.remove("NOTES")).unwrap();
    fixture.sync();
    fixture.rename("SAVED", "NOTES");
    assert_eq!(fixture.sync(), "");
    assert_eq!(fixture.on_host(), map(&[("Notes", "\u{FEFF}a\r\nB\nc")]));
}

#[test]
fn the_user_is_told_where_an_overwritten_edit_has_gone() {
    let mut fixture = Fixture::new(&[("a.txt", "1")]);
    write(&fixture.path("a.txt"), "host");
    fixture.sync();
    fixture.put("A.TXT", "guest");
    assert!(fixture.sync().contains("replaced your edit of a.txt"));
    assert_eq!(files(&fixture.path(TRASH)), map(&[("a.txt", "host")]));
}

#[test]
fn after_a_refused_write_the_hosts_files_stay_and_are_shown_again() {
    let whole = [("A.TXT", "whole"), ("B.TXT", "whole")];
    let mut fixture = Fixture::new(&whole);
    fixture.put("A.TXT", "half");
    fixture.guest(|volume| volume.remove("B.TXT")).unwrap();
    fixture.store.note_refused_write();
    fixture.sync();
    assert_eq!(
        (fixture.on_host(), fixture.on_guest()),
        (map(&whole), map(&whole))
    );
    fixture.put("A.TXT", "new");
    fixture.sync();
    assert_eq!(fixture.on_host()["A.TXT"], "new");
}

#[test]
fn a_rename_moves_the_file_or_folder() {
    let mut fixture = Fixture::new(&[("old.txt", "1"), ("dir/f.txt", "2"), ("dir/.hidden", "3")]);
    fixture.rename("OLD.TXT", "NEW.TXT");
    fixture.rename("DIR", "SUB");
    assert_eq!(fixture.sync(), "");
    assert_eq!(
        fixture.on_host(),
        map(&[("NEW.TXT", "1"), ("SUB/f.txt", "2")])
    );
    assert!(fixture.path("SUB/.hidden").exists() && !fixture.path(TRASH).exists());
}

#[test]
fn every_deleted_or_emptied_version_is_in_the_trash() {
    let mut fixture = Fixture::new(&[("a.txt", "1"), ("dir/a.txt", "2"), ("b.txt", "3")]);
    for path in ["A.TXT", "DIR/A.TXT", "DIR"] {
        fixture.guest(|volume| volume.remove(path)).unwrap();
    }
    fixture.put("B.TXT", "");
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[("b.txt", "")]));
    assert!(!fixture.path("dir").exists());
    assert_eq!(
        files(&fixture.path(TRASH)),
        map(&[("a.txt", "1"), ("2-a.txt", "2"), ("b.txt", "3")])
    );
}

#[test]
fn both_sides_of_a_conflict_are_kept() {
    let mut fixture = Fixture::new(&[("a.pla", "0"), ("b.pla", "0"), ("c.pla", "0")]);
    write(&fixture.path("a.pla"), "h");
    fixture.put("A.PLA", "g");
    write(&fixture.path("b.pla"), "h");
    fixture.guest(|volume| volume.remove("B.PLA")).unwrap();
    fs::remove_file(fixture.path("c.pla")).unwrap();
    fixture.put("C.PLA", "g");
    assert!(
        fixture
            .sync()
            .contains("a.pla has changed on both sides; the guest's version is a.guest1.pla")
    );
    let expected = map(&[
        ("a.pla", "h"),
        ("a.guest1.pla", "g"),
        ("b.pla", "h"),
        ("c.pla", "g"),
    ]);
    assert_eq!(fixture.on_host(), expected);
    let upper = expected
        .into_iter()
        .map(|(name, text)| (name.to_uppercase(), text));
    assert_eq!(fixture.on_guest(), upper.collect());
}

#[test]
fn a_short_name_is_the_same_whatever_else_is_there() {
    let (one, two) = ("a very long name, one.pla", "a very long name, two.pla");
    let alone = Fixture::new(&[(two, "2")])
        .on_guest()
        .pop_first()
        .unwrap()
        .0;
    let mut fixture = Fixture::new(&[(one, "1"), (two, "2")]);
    assert_eq!(fixture.on_guest()[&alone], "2");
    fixture.put(&alone, "3");
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[(one, "1"), (two, "3")]));
}

#[test]
fn a_file_waits_until_the_guest_has_closed_it() {
    let mut fixture = Fixture::new(&[("a.txt", "old")]);
    let key = fixture.volume().find("A.TXT").unwrap().key;
    fixture.patch(key.into(), 0, b"n");
    fixture.put("B.TXT", "");
    for _ in 0..2 {
        fixture.store.sync(&mut fixture.medium, GuestActivity::Busy);
    }
    assert_eq!(fixture.on_host(), map(&[("a.txt", "old")]));
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[("a.txt", "old"), ("B.TXT", "")]));
    fixture.put("A.TXT", "new");
    fixture.sync();
    assert_eq!(fixture.on_host()["a.txt"], "new");
}

#[test]
fn a_file_that_is_being_made_anew_leaves_the_old_one_on_the_host() {
    let mut fixture = Fixture::new(&[("a.txt", "old")]);
    fixture.put("A.TXT", "");
    let key = fixture.volume().find("A.TXT").unwrap().key;
    fixture.patch(key.into(), 0, b"new");
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[("a.txt", "old")]));
    fixture.put("A.TXT", "new");
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[("a.txt", "new")]));
}

#[test]
fn a_busy_guest_that_writes_back_a_stale_directory_deletes_nothing() {
    let mut fixture = Fixture::new(&[]);
    let stale = *fixture.blocks().read(2).unwrap();
    write(&fixture.path("a.txt"), "1");
    while fixture.on_guest().is_empty() {
        fixture.store.sync(&mut fixture.medium, GuestActivity::Busy);
    }
    fixture.blocks().write(2, &stale).unwrap();
    fixture.sync();
    assert_eq!(fixture.on_host(), map(&[("a.txt", "1")]));
    assert_eq!(fixture.on_guest(), map(&[("A.TXT", "1")]));
}

#[test]
fn a_host_file_may_be_bigger_than_the_reserve() {
    let mut fixture = Fixture::new(&[]);
    let big = vec![7; 2 * RESERVE as usize * BLOCK_SIZE];
    write(&fixture.path("big"), &big);
    assert_eq!(fixture.sync(), "");
    assert!(fixture.volume().get("BIG").unwrap() == big);
}

#[test]
fn a_folder_too_big_is_refused_with_its_size() {
    let mut fixture = Fixture::new(&[]);
    let here = fixture.path("");
    let make = |name: &str, megabytes: u64| {
        let file = fs::File::create(here.join(name)).unwrap();
        file.set_len(megabytes << 20).unwrap();
    };
    make("film", 40);
    assert!(fixture.sync().contains("film is left out"));
    assert_eq!(fixture.sync(), "");
    assert!(open(&here).is_ok());
    for name in ["a", "b", "c", "d"] {
        make(name, 10);
    }
    let refusal = open(&here).err().unwrap().to_string();
    assert!(refusal.contains("40.0 MB (41943040 bytes)"), "{refusal}");
}

#[test]
fn a_damaged_volume_deletes_nothing_and_is_kept() {
    let mut fixture = Fixture::new(&[("abcd.txt", "1")]);
    fixture.put("B.TXT", "2");
    fixture.rename("ABCD.TXT", "../X.TXT");
    assert!(fixture.sync().contains("damaged"));
    fixture
        .store
        .sync(&mut fixture.medium, GuestActivity::Stopped);
    assert_eq!(fixture.on_host(), map(&[("abcd.txt", "1"), ("B.TXT", "2")]));
    let copy = load_image(&fixture.path(TRASH).join("damaged.po")).unwrap();
    assert_eq!(&copy.blocks().unwrap(), fixture.blocks());
    fixture.assert_outside_is_untouched();
}

#[test]
fn a_refused_write_fails_the_disk_until_it_succeeds() {
    let mut fixture = Fixture::new(&[]);
    let (here, away) = (
        fixture.scratch.path().join("work"),
        fixture.scratch.path().join("away"),
    );
    fs::rename(&here, &away).unwrap();
    fixture.put("A.TXT", "1");
    assert!(fixture.sync().contains("cannot be saved"));
    assert_eq!(fixture.store.state(), WriteState::Failing);
    fs::rename(&away, &here).unwrap();
    fixture
        .store
        .sync(&mut fixture.medium, GuestActivity::Stopped);
    assert_eq!(fixture.store.state(), WriteState::Writable);
    assert_eq!(fixture.on_host(), map(&[("A.TXT", "1")]));
}

#[cfg(unix)]
#[test]
fn links_out_of_the_folder_are_not_followed() {
    use std::os::unix::fs::symlink;

    let mut fixture = Fixture::new(&[("real.txt", "1"), ("dir/secret.txt", "secret")]);
    symlink("../outside/secret.txt", fixture.path("OUT.TXT")).unwrap();
    symlink("../outside/absent.txt", fixture.path("NONE.TXT")).unwrap();
    symlink("../outside", fixture.path("AWAY")).unwrap();
    symlink("real.txt", fixture.path("in.txt")).unwrap();
    fixture.sync();
    assert_eq!(
        fixture.on_guest(),
        map(&[
            ("REAL.TXT", "1"),
            ("IN.TXT", "1"),
            ("DIR/SECRET.TXT", "secret")
        ])
    );

    for path in ["OUT.TXT", "NONE.TXT", "AWAY/SECRET.TXT", "IN.TXT"] {
        fixture.put(path, "guest");
    }
    fixture.sync();
    assert_eq!(
        fixture
            .on_host()
            .values()
            .filter(|text| *text == "guest")
            .count(),
        4
    );

    fs::remove_dir_all(fixture.path(TRASH)).unwrap();
    symlink("../outside", fixture.path(TRASH)).unwrap();
    fs::remove_dir_all(fixture.path("dir")).unwrap();
    symlink("../outside", fixture.path("dir")).unwrap();
    fixture.put("DIR/SECRET.TXT", "guest");
    fixture.put("DIR/NEW.TXT", "guest");
    fixture.guest(|volume| volume.remove("REAL.TXT")).unwrap();
    fixture.sync();
    fixture.assert_outside_is_untouched();
}

proptest! {
    #![proptest_config(crate::media::seeded(48))]

    #[test]
    fn the_two_sides_agree_after_any_changes(
        steps in prop::collection::vec((0..5, "(D/)?[AB]\\.TXT"), 0..24),
    ) {
        let mut fixture = Fixture::new(&[]);
        for (number, (action, path)) in steps.iter().enumerate() {
            match action {
                0 => write(&fixture.path(path), format!("host {number}")),
                1 => drop(fs::remove_file(fixture.path(path))),
                2 => fixture.put(path, &format!("guest {number}")),
                3 => drop(fixture.guest(|volume| volume.remove(path))),
                _ => drop(fixture.sync()),
            }
        }
        fixture.sync();
        let upper = fixture.on_host().into_iter().map(|(name, text)| (name.to_uppercase(), text));
        prop_assert_eq!(fixture.on_guest(), upper.collect());
        prop_assert!(fixture.volume().scan().require_below(Severity::Inconsistent).is_ok());
    }

    #[test]
    fn no_scribble_reaches_outside(
        scribbles in prop::collection::vec((0..2usize, 0..160usize, prop::sample::select(b"./\\\0\x01\x02\x12\xD2\xFFA".to_vec())), 1..12),
    ) {
        let mut fixture = Fixture::new(&[("a.txt", "1"), ("dir/b.txt", "2"), ("dir/sub/c", "3")]);
        let directories = [2, fixture.volume().find("DIR").unwrap().key.into()];
        for (directory, at, byte) in scribbles {
            fixture.patch(directories[directory], at, &[byte]);
            fixture.sync();
        }
        fixture.assert_outside_is_untouched();
    }
}
