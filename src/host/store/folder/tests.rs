use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::host::TRASH;
use super::*;
use crate::host::load_image;
use crate::host::store::FileStore;
use crate::media::BLOCK_SIZE;
use crate::media::prodos::{Attributes, FileType};
use crate::session::Store;

const TEXT: Attributes = Attributes::new(FileType::TEXT, 0).changed();
const MODULE: Attributes = Attributes::new(FileType::RELOCATABLE, 0x1000).changed();

/// A folder `work`, with a neighbour `outside`, and a stand-in for the guest.
struct Bench {
    scratch: tempfile::TempDir,
    store: FileStore,
    medium: Medium,
}

fn write(path: &Path, bytes: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn open(path: &Path) -> Result<(FileStore, Blocks), crate::host::store::Error> {
    FileStore::open_work(path, || unreachable!())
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

impl Bench {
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
    let mut bench = Bench::new(&[
        ("a.pla", "1\r\n"),
        ("lib/m#FE1000", "\n"),
        (".git/config", "x"),
    ]);
    assert_eq!(bench.on_guest(), map(&[("A.PLA", "1\r"), ("LIB/M", "\n")]));
    assert!(
        bench
            .volume()
            .find("LIB/M")
            .unwrap()
            .attributes
            .same_type(&MODULE)
    );

    write(&bench.path("a.pla"), "2\r\n");
    write(&bench.path("new/notes#040000"), "3\n");
    fs::remove_dir_all(bench.path("lib")).unwrap();
    assert_eq!(bench.sync(), "");
    assert_eq!(
        bench.on_guest(),
        map(&[("A.PLA", "2\r"), ("NEW/NOTES", "3\r")])
    );
    assert!(bench.volume().find("LIB").is_err());
}

#[test]
fn guest_changes_keep_the_host_name_and_line_ends() {
    let mut bench = Bench::new(&[("Dos.txt", "1\r\n"), ("same.txt", "\u{FEFF}x\n")]);
    bench.guest(|volume| volume.remove("DOS.TXT")).unwrap();
    bench.sync();
    bench.put("DOS.TXT", "2\r");
    bench.put("SAME.TXT", "x\r");
    bench
        .guest(|volume| volume.put("OUT/M", b"\r", MODULE))
        .unwrap();
    assert_eq!(bench.sync(), "");
    let expected = [
        ("Dos.txt", "2\r\n"),
        ("same.txt", "\u{FEFF}x\n"),
        ("OUT/M#FE1000", "\r"),
    ];
    assert_eq!(bench.on_host(), map(&expected));

    bench.put("OUT/M", "text");
    bench.sync();
    assert_eq!(files(&bench.path("OUT")), map(&[("M#040000", "text")]));
}

#[test]
fn a_rename_moves_the_file_or_folder() {
    let mut bench = Bench::new(&[("old.txt", "1"), ("dir/f.txt", "2"), ("dir/.hidden", "3")]);
    bench.rename("OLD.TXT", "NEW.TXT");
    bench.rename("DIR", "SUB");
    assert_eq!(bench.sync(), "");
    assert_eq!(
        bench.on_host(),
        map(&[("NEW.TXT", "1"), ("SUB/f.txt", "2")])
    );
    assert!(bench.path("SUB/.hidden").exists() && !bench.path(TRASH).exists());
}

#[test]
fn every_deleted_or_emptied_version_is_in_the_trash() {
    let mut bench = Bench::new(&[("a.txt", "1"), ("dir/a.txt", "2"), ("b.txt", "3")]);
    for path in ["A.TXT", "DIR/A.TXT", "DIR"] {
        bench.guest(|volume| volume.remove(path)).unwrap();
    }
    bench.put("B.TXT", "");
    bench.sync();
    assert_eq!(bench.on_host(), map(&[("b.txt", "")]));
    assert!(!bench.path("dir").exists());
    assert_eq!(
        files(&bench.path(TRASH)),
        map(&[("a.txt", "1"), ("2-a.txt", "2"), ("b.txt", "3")])
    );
}

#[test]
fn both_sides_of_a_conflict_are_kept() {
    let mut bench = Bench::new(&[("a.pla", "0"), ("b.pla", "0"), ("c.pla", "0")]);
    write(&bench.path("a.pla"), "h");
    bench.put("A.PLA", "g");
    write(&bench.path("b.pla"), "h");
    bench.guest(|volume| volume.remove("B.PLA")).unwrap();
    fs::remove_file(bench.path("c.pla")).unwrap();
    bench.put("C.PLA", "g");
    assert!(
        bench
            .sync()
            .contains("a.pla has changed on both sides; the guest's version is a.guest1.pla")
    );
    let expected = map(&[
        ("a.pla", "h"),
        ("a.guest1.pla", "g"),
        ("b.pla", "h"),
        ("c.pla", "g"),
    ]);
    assert_eq!(bench.on_host(), expected);
    let upper = expected
        .into_iter()
        .map(|(name, text)| (name.to_uppercase(), text));
    assert_eq!(bench.on_guest(), upper.collect());
}

#[test]
fn a_short_name_is_the_same_whatever_else_is_there() {
    let (one, two) = ("a very long name, one.pla", "a very long name, two.pla");
    let alone = Bench::new(&[(two, "2")]).on_guest().pop_first().unwrap().0;
    let mut bench = Bench::new(&[(one, "1"), (two, "2")]);
    assert_eq!(bench.on_guest()[&alone], "2");
    bench.put(&alone, "3");
    bench.sync();
    assert_eq!(bench.on_host(), map(&[(one, "1"), (two, "3")]));
}

#[test]
fn a_file_waits_until_the_guest_has_closed_it() {
    let mut bench = Bench::new(&[("a.txt", "old")]);
    let key = bench.volume().find("A.TXT").unwrap().key;
    bench.patch(key.into(), 0, b"n");
    bench.put("B.TXT", "");
    for _ in 0..2 {
        bench.store.sync(&mut bench.medium, GuestActivity::Busy);
    }
    assert_eq!(bench.on_host(), map(&[("a.txt", "old")]));
    bench.sync();
    assert_eq!(bench.on_host(), map(&[("a.txt", "old"), ("B.TXT", "")]));
    bench.put("A.TXT", "new");
    bench.sync();
    assert_eq!(bench.on_host()["a.txt"], "new");
}

#[test]
fn a_file_that_is_being_made_anew_leaves_the_old_one_on_the_host() {
    let mut bench = Bench::new(&[("a.txt", "old")]);
    bench.put("A.TXT", "");
    let key = bench.volume().find("A.TXT").unwrap().key;
    bench.patch(key.into(), 0, b"new");
    bench.sync();
    assert_eq!(bench.on_host(), map(&[("a.txt", "old")]));
    bench.put("A.TXT", "new");
    bench.sync();
    assert_eq!(bench.on_host(), map(&[("a.txt", "new")]));
}

#[test]
fn a_busy_guest_that_writes_back_a_stale_directory_deletes_nothing() {
    let mut bench = Bench::new(&[]);
    let stale = *bench.blocks().read(2).unwrap();
    write(&bench.path("a.txt"), "1");
    while bench.on_guest().is_empty() {
        bench.store.sync(&mut bench.medium, GuestActivity::Busy);
    }
    bench.blocks().write(2, &stale).unwrap();
    bench.sync();
    assert_eq!(bench.on_host(), map(&[("a.txt", "1")]));
    assert_eq!(bench.on_guest(), map(&[("A.TXT", "1")]));
}

#[test]
fn a_host_file_may_be_bigger_than_the_reserve() {
    let mut bench = Bench::new(&[]);
    let big = vec![7; 2 * RESERVE as usize * BLOCK_SIZE];
    write(&bench.path("big"), &big);
    assert_eq!(bench.sync(), "");
    assert!(bench.volume().get("BIG").unwrap() == big);
}

#[test]
fn a_folder_too_big_is_refused_with_its_size() {
    let mut bench = Bench::new(&[]);
    fs::File::create(bench.path("film"))
        .unwrap()
        .set_len(40 << 20)
        .unwrap();
    let refusal = open(&bench.path("")).err().unwrap().to_string();
    assert!(refusal.contains("40.0 MB (41943040 bytes)"), "{refusal}");
    assert!(bench.sync().contains("film is left out"));
    assert_eq!(bench.sync(), "");
}

#[test]
fn a_damaged_volume_deletes_nothing_and_is_kept() {
    let mut bench = Bench::new(&[("abcd.txt", "1")]);
    bench.put("B.TXT", "2");
    bench.rename("ABCD.TXT", "../X.TXT");
    assert!(bench.sync().contains("damaged"));
    bench.store.sync(&mut bench.medium, GuestActivity::Stopped);
    assert_eq!(bench.on_host(), map(&[("abcd.txt", "1"), ("B.TXT", "2")]));
    let copy = load_image(&bench.path(TRASH).join("damaged.po")).unwrap();
    assert_eq!(&copy.blocks().unwrap(), bench.blocks());
    bench.assert_outside_is_untouched();
}

#[test]
fn a_refused_write_fails_the_disk_until_it_succeeds() {
    let mut bench = Bench::new(&[]);
    let (here, away) = (
        bench.scratch.path().join("work"),
        bench.scratch.path().join("away"),
    );
    fs::rename(&here, &away).unwrap();
    bench.put("A.TXT", "1");
    assert!(bench.sync().contains("cannot be saved"));
    assert_eq!(bench.store.state(), WriteState::Failing);
    fs::rename(&away, &here).unwrap();
    bench.store.sync(&mut bench.medium, GuestActivity::Stopped);
    assert_eq!(bench.store.state(), WriteState::Writable);
    assert_eq!(bench.on_host(), map(&[("A.TXT", "1")]));
}

#[cfg(unix)]
#[test]
fn links_out_of_the_folder_are_not_followed() {
    use std::os::unix::fs::symlink;

    let mut bench = Bench::new(&[("real.txt", "1"), ("dir/secret.txt", "secret")]);
    symlink("../outside/secret.txt", bench.path("OUT.TXT")).unwrap();
    symlink("../outside/absent.txt", bench.path("NONE.TXT")).unwrap();
    symlink("../outside", bench.path("AWAY")).unwrap();
    symlink("real.txt", bench.path("in.txt")).unwrap();
    bench.sync();
    assert_eq!(
        bench.on_guest(),
        map(&[
            ("REAL.TXT", "1"),
            ("IN.TXT", "1"),
            ("DIR/SECRET.TXT", "secret")
        ])
    );

    for path in ["OUT.TXT", "NONE.TXT", "AWAY/SECRET.TXT", "IN.TXT"] {
        bench.put(path, "guest");
    }
    bench.sync();
    assert_eq!(
        bench
            .on_host()
            .values()
            .filter(|text| *text == "guest")
            .count(),
        4
    );

    symlink("../outside", bench.path(TRASH)).unwrap();
    fs::remove_dir_all(bench.path("dir")).unwrap();
    symlink("../outside", bench.path("dir")).unwrap();
    bench.put("DIR/SECRET.TXT", "guest");
    bench.put("DIR/NEW.TXT", "guest");
    bench.guest(|volume| volume.remove("REAL.TXT")).unwrap();
    bench.sync();
    bench.assert_outside_is_untouched();
}

proptest! {
    #![proptest_config(crate::media::seeded(48))]

    #[test]
    fn the_two_sides_agree_after_any_changes(
        steps in prop::collection::vec((0..5, "(D/)?[AB]\\.TXT"), 0..24),
    ) {
        let mut bench = Bench::new(&[]);
        for (number, (action, path)) in steps.iter().enumerate() {
            match action {
                0 => write(&bench.path(path), format!("host {number}")),
                1 => drop(fs::remove_file(bench.path(path))),
                2 => bench.put(path, &format!("guest {number}")),
                3 => drop(bench.guest(|volume| volume.remove(path))),
                _ => drop(bench.sync()),
            }
        }
        bench.sync();
        let upper = bench.on_host().into_iter().map(|(name, text)| (name.to_uppercase(), text));
        prop_assert_eq!(bench.on_guest(), upper.collect());
        prop_assert!(bench.volume().scan().require_below(Severity::Inconsistent).is_ok());
    }

    #[test]
    fn no_scribble_reaches_outside(
        scribbles in prop::collection::vec((0..2usize, 0..160usize, prop::sample::select(b"./\\\0\x01\x02\x12\xD2\xFFA".to_vec())), 1..12),
    ) {
        let mut bench = Bench::new(&[("a.txt", "1"), ("dir/b.txt", "2"), ("dir/sub/c", "3")]);
        let directories = [2, bench.volume().find("DIR").unwrap().key.into()];
        for (directory, at, byte) in scribbles {
            bench.patch(directories[directory], at, &[byte]);
            bench.sync();
        }
        bench.assert_outside_is_untouched();
    }
}
