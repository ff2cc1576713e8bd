//! Random calls, checked against a map from paths to bytes, and the volume checked after each.

use std::collections::BTreeMap;

use plasmabox::testing::machine::{DriveId, Model};
use plasmabox::testing::media::prodos::{Severity, Volume, split};
use plasmabox::testing::media::{FLOPPY_BLOCKS, Medium};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use super::calls::*;
use super::rig::{Code, FLOPPY_1, Rig, floppy_of};
use crate::support::seeded;

const MOST_OPEN: u8 = 8;
/// A volume directory of two blocks, so that it fills.
const ROOT_ENTRIES: usize = 25;
/// One byte can need a master index, an index and a data block, and the index above a seedling.
const MOST_FOR_A_BYTE: usize = 4;

const MAY_READ: u8 = 0x01;
const MAY_WRITE: u8 = 0x02;
const MAY_RENAME: u8 = 0x40;
const MAY_DESTROY: u8 = 0x80;

#[derive(Clone, Debug)]
enum Step {
    Create(String, Kind),
    /// Makes that many files in a directory.
    Crowd(&'static str, usize),
    /// Destroys them.
    Clear(&'static str),
    Destroy(String),
    /// Gives the path a new last name.
    Rename(String, &'static str),
    SetAccess(String, u8),
    Open(String),
    /// Acts on the nth open file; with too high an n, on a reference number that is not open.
    OnFile(usize, Action),
    CloseAll,
}

#[derive(Clone, Debug)]
enum Action {
    Read(usize),
    Write(u8, usize),
    SetMark(usize),
    SetEof(usize),
    /// Lengthens the file to here if need be, and writes.
    WriteAt(usize, u8, usize),
    Newline(Option<u8>),
    Flush,
    Close,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let folder = || select(&["", "", "", "D/", "D/", "D/E/", "A/"]);
    let name = || select(&["A", "B", "C", "LONGEST.NAME.15", "D", "E"]);
    let path = || (folder(), name()).prop_map(|(folder, name)| format!("{folder}{name}"));
    let near = |unit: usize, most: usize| {
        (0..=most, 0..3usize).prop_map(move |(n, off)| (n * unit + off).saturating_sub(1))
    };
    let count = || prop_oneof![0..40usize, 0..1500usize, near(256, 8), near(512, 40)];
    let place = || prop_oneof![Just(0), 0..3000usize, near(512, 6), near(0x1_0000, 6)];
    let action = prop_oneof![
        5 => count().prop_map(Action::Read),
        5 => (any::<u8>(), count()).prop_map(|(seed, count)| Action::Write(seed, count)),
        4 => place().prop_map(Action::SetMark),
        3 => place().prop_map(Action::SetEof),
        3 => (place(), any::<u8>(), count()).prop_map(|(at, seed, n)| Action::WriteAt(at, seed, n)),
        1 => any::<Option<u8>>().prop_map(Action::Newline),
        1 => Just(Action::Flush),
        2 => Just(Action::Close),
    ];
    let step = prop_oneof![
        12 => path().prop_map(|path| Step::Create(path, Kind::File)),
        3 => select(&["D", "D/E"]).prop_map(|path| Step::Create(path.into(), Kind::Directory)),
        1 => (folder(), 10..28usize).prop_map(|(folder, count)| Step::Crowd(folder, count)),
        1 => folder().prop_map(Step::Clear),
        6 => path().prop_map(Step::Destroy),
        3 => (path(), name()).prop_map(|(path, name)| Step::Rename(path, name)),
        2 => (path(), select(&[UNLOCKED, 0x01, 0x01, 0x42, 0x83]))
            .prop_map(|(path, access)| Step::SetAccess(path, access)),
        16 => path().prop_map(Step::Open),
        60 => (0..21usize, action).prop_map(|(nth, action)| Step::OnFile(nth, action)),
        1 => Just(Step::CloseAll),
    ];
    prop::collection::vec(step, 1..250)
}

#[derive(Clone)]
struct Node {
    kind: Kind,
    access: u8,
    bytes: Vec<u8>,
}

#[derive(Clone)]
struct OpenFile {
    path: String,
    access: u8,
    mark: usize,
    line_end: Option<u8>,
}

/// The kernel and the model, side by side.
struct Pair {
    rig: Rig,
    nodes: BTreeMap<String, Node>,
    open: BTreeMap<u8, OpenFile>,
    times_full: usize,
}

fn unless(failure: bool, code: Code) -> Result<(), Code> {
    if failure { Err(code) } else { Ok(()) }
}

impl Pair {
    fn find(&self, path: &str) -> Result<&Node, Code> {
        let (parent, _) = split(path);
        let is_directory = |node: &Node| node.kind == Kind::Directory;
        unless(
            !parent.is_empty() && !self.nodes.get(parent).is_some_and(is_directory),
            NO_DIRECTORY,
        )?;
        self.nodes.get(path).ok_or(NO_FILE)
    }

    fn vacant(&self, path: &str) -> Result<(), Code> {
        match self.find(path) {
            Ok(_) => Err(DUPLICATE),
            Err(code) => unless(code != NO_FILE, code),
        }
    }

    fn idle(&self, path: &str, needed: u8) -> Result<(), Code> {
        unless(self.open.values().any(|file| file.path == path), FILE_OPEN)?;
        unless(self.find(path)?.access & needed == 0, ACCESS)
    }

    fn files_in(&self, directory: &str) -> usize {
        self.nodes
            .keys()
            .filter(|path| split(path).0 == directory)
            .count()
    }

    /// Whether the call found the disk full, which it may only if fewer than `needed` are free.
    fn ran_out(&mut self, result: Result<(), Code>, needed: usize) -> bool {
        let full = result == Err(DISK_FULL);
        if full {
            assert!(self.rig.free_blocks("/WORK") < needed);
            self.times_full += 1;
        }
        full
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Create(path, kind) => self.create(path, *kind),
            Step::Crowd(folder, count) => {
                (0..*count).for_each(|n| self.create(&format!("{folder}F{n}"), Kind::File));
            }
            Step::Clear(folder) => (0..28).for_each(|n| self.destroy(&format!("{folder}F{n}"))),
            Step::Destroy(path) => self.destroy(path),
            Step::Rename(path, name) => self.rename(path, name),
            Step::SetAccess(path, access) => self.set_access(path, *access),
            Step::Open(path) => self.open(path),
            Step::OnFile(nth, action) => match self.open.keys().cycle().take(20).nth(*nth) {
                Some(&file) => self.act(file, action),
                None => {
                    let unused = (1..).find(|file| !self.open.contains_key(file)).unwrap();
                    assert_eq!(self.rig.read(unused, 1), Err(BAD_REF));
                }
            },
            Step::CloseAll => {
                self.rig.close(0).unwrap();
                self.open.clear();
            }
        }
    }

    fn create(&mut self, path: &str, kind: Kind) {
        let root_is_full = !path.contains('/') && self.files_in("") == ROOT_ENTRIES;
        let expected = self.vacant(path).and(unless(root_is_full, ROOT_FULL));
        let result = self.rig.create(path, kind);
        if expected.is_ok() && self.ran_out(result, 2) {
            return;
        }
        assert_eq!(result, expected);
        if expected.is_ok() {
            self.nodes.insert(
                path.into(),
                Node {
                    kind,
                    access: UNLOCKED,
                    bytes: Vec::new(),
                },
            );
        }
    }

    fn destroy(&mut self, path: &str) {
        let expected = self
            .idle(path, MAY_DESTROY)
            .and(unless(self.files_in(path) > 0, ACCESS));
        assert_eq!(self.rig.destroy(path), expected);
        if expected.is_ok() {
            self.nodes.remove(path);
        }
    }

    fn rename(&mut self, old: &str, name: &str) {
        let new = format!("{}{name}", old.strip_suffix(split(old).1).unwrap());
        let vacant = if new == old {
            Ok(())
        } else {
            self.vacant(&new)
        };
        let expected = self.idle(old, MAY_RENAME).and(vacant);
        assert_eq!(self.rig.rename(old, &new), expected);
        if expected.is_ok() {
            let moved = |path: &str| match path.strip_prefix(old) {
                Some(rest) if rest.is_empty() || rest.starts_with('/') => format!("{new}{rest}"),
                _ => path.to_owned(),
            };
            self.nodes = self
                .nodes
                .iter()
                .map(|(path, node)| (moved(path), node.clone()))
                .collect();
            self.open
                .values_mut()
                .for_each(|file| file.path = moved(&file.path));
        }
    }

    fn set_access(&mut self, path: &str, access: u8) {
        let info = self.rig.info(path);
        let before = info
            .as_ref()
            .map(|info| info.access & UNLOCKED)
            .map_err(|&code| code);
        assert_eq!(before, self.find(path).map(|node| node.access));
        if let Ok(info) = info {
            self.rig.set_info(path, access, info.file_type, 0).unwrap();
            self.nodes.get_mut(path).unwrap().access = access;
        }
    }

    fn open(&mut self, path: &str) {
        let expected = self.find(path).and_then(|node| {
            let access = match node.kind {
                Kind::File => node.access,
                Kind::Directory => node.access & MAY_READ,
            };
            let mut others = self.open.values().filter(|file| file.path == path);
            unless(
                others.any(|file| (file.access | access) & MAY_WRITE != 0),
                FILE_OPEN,
            )?;
            let file = (1..=MOST_OPEN).find(|file| !self.open.contains_key(file));
            Ok((file.ok_or(TOO_MANY_OPEN)?, access))
        });
        assert_eq!(self.rig.open(path), expected.map(|(file, _)| file));
        if let Ok((file, access)) = expected {
            self.open.insert(
                file,
                OpenFile {
                    path: path.into(),
                    access,
                    mark: 0,
                    line_end: None,
                },
            );
        }
    }

    fn act(&mut self, file: u8, action: &Action) {
        let mut state = self.open[&file].clone();
        let mut node = self.nodes[&state.path].clone();
        let may = |needed| unless(state.access & needed == 0, ACCESS);
        match *action {
            Action::Close => {
                self.open.remove(&file);
                return self.rig.close(file).unwrap();
            }
            _ if node.kind == Kind::Directory => {
                return assert_eq!(self.rig.write(file, b"no"), Err(ACCESS));
            }
            Action::WriteAt(at, seed, count) => {
                self.act(file, &Action::SetEof(at.max(node.bytes.len())));
                self.act(file, &Action::SetMark(at));
                return self.act(file, &Action::Write(seed, count));
            }
            Action::Read(count) => {
                let rest = &node.bytes[state.mark..];
                let mut got = &rest[..count.min(rest.len())];
                if let Some(at) = got.iter().position(|&byte| Some(byte) == state.line_end) {
                    got = &got[..=at];
                }
                let expected = may(MAY_READ).and(unless(rest.is_empty(), END_OF_FILE));
                assert_eq!(self.rig.read(file, count), expected.map(|()| got.to_vec()));
                state.mark += expected.map_or(0, |()| got.len());
            }
            Action::Write(seed, count) => {
                let mut bytes = pattern(seed, count);
                let result = self.rig.write(file, &bytes);
                if self.ran_out(result, MOST_FOR_A_BYTE) {
                    bytes.truncate(self.rig.mark(file).unwrap() - state.mark);
                } else {
                    assert_eq!(result, may(MAY_WRITE));
                }
                if may(MAY_WRITE).is_ok() {
                    let end = state.mark + bytes.len();
                    node.bytes
                        .splice(state.mark..end.min(node.bytes.len()), bytes);
                    state.mark = end;
                }
            }
            Action::SetMark(mark) => {
                let expected = unless(mark > node.bytes.len(), POSITION);
                assert_eq!(self.rig.set_mark(file, mark), expected);
                state.mark = expected.map_or(state.mark, |()| mark);
            }
            Action::SetEof(length) => {
                assert_eq!(self.rig.set_eof(file, length), may(MAY_WRITE));
                if may(MAY_WRITE).is_ok() {
                    node.bytes.resize(length, 0);
                    state.mark = state.mark.min(length);
                }
            }
            Action::Newline(end) => {
                self.rig.newline(file, end).unwrap();
                state.line_end = end;
            }
            Action::Flush => self.rig.flush(file).unwrap(),
        }
        assert_eq!(self.rig.mark(file), Ok(state.mark));
        assert_eq!(self.rig.eof(file), Ok(node.bytes.len()));
        self.nodes.insert(state.path.clone(), node);
        self.open.insert(file, state);
    }

    /// A power cut now could lose blocks, but must not leave a file using a free one.
    fn check_safe(&self, drive: DriveId) {
        self.rig
            .volume(drive)
            .scan()
            .require_below(Severity::Inconsistent)
            .unwrap();
    }

    fn check_final(&mut self, drive: DriveId) {
        self.rig.close(0).unwrap();
        let volume = self.rig.volume(drive);
        assert_eq!(volume.check(), [""; 0]);
        let entries = volume.list().unwrap();
        assert_eq!(entries.len(), self.nodes.len());
        for entry in entries {
            let node = &self.nodes[&entry.path];
            assert_eq!(entry.attributes.access.0 & UNLOCKED, node.access);
            assert_eq!(entry.is_directory(), node.kind == Kind::Directory);
            if node.kind == Kind::File {
                assert!(
                    volume.contents(&entry).unwrap() == node.bytes,
                    "{} differs",
                    entry.path
                );
            }
        }
    }
}

/// Returns how often the disk was full.
fn random_calls(model: Model, drive: DriveId, cases: u32) -> usize {
    let booted = Rig::booted(model);
    let times_full = std::cell::Cell::new(0);
    let inputs = (steps(), select(&[24, 60, 150, FLOPPY_BLOCKS, 5000]));
    let config = ProptestConfig {
        max_shrink_iters: 600,
        ..seeded(cases)
    };
    let outcome = TestRunner::new(config).run(&inputs, |(steps, blocks)| {
        let empty = |blocks| Volume::format_with_root("WORK", blocks, ROOT_ENTRIES).unwrap();
        let mut rig = booted.clone();
        rig.insert(
            drive,
            match drive {
                FLOPPY_1 => floppy_of(&empty(FLOPPY_BLOCKS)),
                _ => Medium::Blocks(empty(blocks).into_blocks()),
            },
        );
        rig.set_prefix("/WORK").unwrap();
        let mut pair = Pair {
            rig,
            nodes: BTreeMap::new(),
            open: BTreeMap::new(),
            times_full: 0,
        };
        for step in &steps {
            pair.step(step);
            if drive != FLOPPY_1 {
                pair.check_safe(drive);
            }
        }
        pair.check_final(drive);
        times_full.set(times_full.get() + pair.times_full);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    times_full.get()
}

#[test]
fn random_mli_calls_agree_with_the_model() {
    assert!(random_calls(Model::Apple2e, DriveId::new(7, 1), 64) > 0);
}

#[test]
fn random_mli_calls_on_a_floppy_agree_with_the_model() {
    random_calls(Model::Apple2Plus, FLOPPY_1, 2);
}

#[test]
fn random_sos_calls_agree_with_the_model() {
    assert!(random_calls(Model::Apple3, DriveId::new(1, 1), 16) > 0);
}
