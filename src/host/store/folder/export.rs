//! Takes the guest's changes to the host. A host file is overwritten or trashed only while it
//! holds the very bytes that the guest was shown.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::io;
use std::path::Path;

use super::host::Host;
use super::tree::{Digest, File, Kind, Node, Tree};
use crate::host::store::GuestActivity;
use crate::host::store::pace::Due;
use crate::media::Blocks;
use crate::media::prodos::{self, Entry, Found, Severity, Volume, host};

#[derive(Default)]
pub struct Outcome {
    pub notices: Vec<String>,
    /// Some file is still being written.
    pub held_back: bool,
    /// What is wrong with the volume.
    pub damage: Option<String>,
    /// The first thing that the host refused.
    pub failure: Option<io::Error>,
}

/// One directory's entries, by name.
type Entries<'a> = BTreeMap<&'a str, &'a Found>;

pub struct Export<'a> {
    host: &'a Host,
    volume: &'a Volume,
    directories: &'a HashMap<&'a str, Entries<'a>>,
    /// The blocks that have changed since the last export.
    written: &'a BTreeSet<u32>,
    guest: GuestActivity,
    due: Due,
    outcome: Outcome,
}

impl Export<'_> {
    pub fn run(
        host: &Host,
        blocks: &Blocks,
        written: &BTreeSet<u32>,
        (guest, due): (GuestActivity, Due),
        tree: &mut Tree,
    ) -> Outcome {
        let volume = match Volume::open(blocks.clone()) {
            Ok(volume) => volume,
            Err(error) => {
                return Outcome {
                    damage: Some(error.to_string()),
                    ..Outcome::default()
                };
            }
        };
        let scan = volume.scan();
        let mut damage = scan.require_below(Severity::Broken).err();
        let mut directories: HashMap<&str, Entries> = HashMap::new();
        for found in &scan.found {
            let (parent, name) = prodos::split(&found.entry.path);
            // A valid name has no separator and no leading dot, so it stays in its host directory.
            if !prodos::is_valid_name(name)
                || directories
                    .entry(parent)
                    .or_default()
                    .insert(name, found)
                    .is_some()
            {
                let cause = format!(
                    "/{}: the name is impossible or used twice",
                    found.entry.path
                );
                damage.get_or_insert(prodos::Error::Damaged(cause));
            }
        }
        let outcome = Outcome {
            damage: damage.map(|error| error.to_string()),
            ..Outcome::default()
        };
        let mut export = Export {
            host,
            volume: &volume,
            directories: &directories,
            written,
            guest,
            due,
            outcome,
        };
        export.directory("", Path::new(""), tree);
        export.outcome
    }

    fn directory(&mut self, path: &str, folder: &Path, tree: &mut Tree) {
        let none = Entries::new();
        let entries = self.directories.get(path).unwrap_or(&none);
        let is_there = |name: &str, node: &Node| {
            entries
                .get(name)
                .is_some_and(|found| found.entry.is_directory() == node.entry.is_directory())
        };
        for node in tree.nodes.values_mut() {
            match &mut node.kind {
                Kind::File(file)
                    if file.may_be_undone() && !self.volume.has_trace_of(&node.entry) =>
                {
                    (file.digest, file.stamp) = (None, None);
                }
                _ => {}
            }
        }
        let gone = tree
            .nodes
            .iter()
            .filter(|(name, node)| !is_there(name, node));
        for name in gone.map(|(name, _)| name.clone()).collect::<Vec<_>>() {
            let result = self.leave(&name, folder, tree, entries);
            self.note(result);
        }
        for (&name, found) in entries.iter().filter(|(_, found)| found.blocks.is_some()) {
            let result = if found.entry.is_directory() {
                self.subdirectory(name, &found.entry, folder, tree)
            } else {
                self.file(name, found, folder, tree)
            };
            self.note(result);
        }
    }

    fn note(&mut self, result: io::Result<()>) {
        if let Err(error) = result {
            self.outcome.failure.get_or_insert(error);
        }
    }

    fn is_written(&self, found: &Found) -> bool {
        found
            .blocks
            .iter()
            .flatten()
            .any(|&number| self.written.contains(&number.into()))
    }

    /// Deals with a name that the guest's directory no longer has: a rename, or else a deletion.
    fn leave(
        &mut self,
        name: &str,
        folder: &Path,
        tree: &mut Tree,
        entries: &Entries,
    ) -> io::Result<()> {
        let node = &tree.nodes[name];
        let renamed = entries.values().find(|found| {
            let entry = &found.entry;
            let is_intact =
                !node.is_pending() && !self.is_written(found) && entry.length == node.entry.length;
            entry.is_same_file(&node.entry)
                && !tree.nodes.contains_key(entry.name())
                && (entry.is_directory() || is_intact)
        });
        if let Some(Found { entry, .. }) = renamed {
            let host_name = new_host_name(entry, tree);
            let (from, to) = (folder.join(&node.host_name), folder.join(&host_name));
            if self.host.exists(&from) && !self.host.exists(&to) {
                self.host.rename(&from, &to)?;
                let node = tree
                    .nodes
                    .remove(name)
                    .map(|node| Node { host_name, ..node });
                tree.nodes
                    .extend(node.map(|node| (entry.name().to_owned(), node)));
                return Ok(());
            }
        }
        if self.outcome.damage.is_none() {
            self.delete(folder, node)?;
            if let Some(Node {
                host_name,
                kind: Kind::File(file),
                ..
            }) = tree.nodes.remove(name)
            {
                tree.former
                    .insert(name.to_owned(), (host_name, file.line_end));
            }
        }
        Ok(())
    }

    fn delete(&mut self, folder: &Path, node: &Node) -> io::Result<()> {
        let path = folder.join(&node.host_name);
        match &node.kind {
            Kind::Directory(tree) => {
                tree.nodes
                    .values()
                    .try_for_each(|node| self.delete(&path, node))?;
                self.host.remove_directory(&path)
            }
            Kind::File(file) => match self.host.read(&path) {
                Ok(bytes) if file.digest == Some(Digest::of(&bytes)) => self.host.trash(&path),
                Ok(_) => {
                    let notice = format!(
                        "{} has changed on the host, so it is not deleted",
                        path.display()
                    );
                    self.outcome.notices.push(notice);
                    Ok(())
                }
                Err(_) => Ok(()),
            },
        }
    }

    fn subdirectory(
        &mut self,
        name: &str,
        entry: &Entry,
        folder: &Path,
        tree: &mut Tree,
    ) -> io::Result<()> {
        if !tree.nodes.contains_key(name) {
            let mut host_name = OsString::from(name);
            let is_ours = !tree.nodes.values().any(|node| node.host_name == host_name);
            if !(is_ours && self.host.is_directory(&folder.join(name)))
                && self.host.exists(&folder.join(name))
            {
                host_name = self.guest_copy_name(folder, name);
            }
            self.host.make_directory(&folder.join(&host_name))?;
            let kind = Kind::Directory(Tree::default());
            tree.nodes.insert(
                name.to_owned(),
                Node {
                    host_name,
                    entry: entry.clone(),
                    kind,
                },
            );
        }
        if let Some(Node {
            host_name,
            entry: known,
            kind: Kind::Directory(inside),
        }) = tree.nodes.get_mut(name)
        {
            known.clone_from(entry);
            self.directory(&entry.path, &folder.join(host_name), inside);
        }
        Ok(())
    }

    fn file(
        &mut self,
        name: &str,
        found: &Found,
        folder: &Path,
        tree: &mut Tree,
    ) -> io::Result<()> {
        let entry = &found.entry;
        let is_new = !tree.nodes.contains_key(name);
        if is_new {
            let mut host_name = new_host_name(entry, tree);
            if tree.nodes.values().any(|node| node.host_name == host_name) {
                host_name = self.guest_copy_name(folder, &host_name.to_string_lossy());
            }
            let line_end = tree
                .former
                .remove(name)
                .map(|(_, line_end)| line_end)
                .unwrap_or_default();
            let kind = Kind::File(File {
                line_end,
                ..File::default()
            });
            tree.nodes.insert(
                name.to_owned(),
                Node {
                    host_name,
                    entry: entry.clone(),
                    kind,
                },
            );
        }
        let Some(Node {
            host_name,
            entry: known,
            kind: Kind::File(file),
        }) = tree.nodes.get_mut(name)
        else {
            return Ok(());
        };
        let shape = |entry: &Entry| (entry.key, entry.length, entry.attributes);
        let is_entry_written = shape(entry) != shape(known);
        known.path.clone_from(&entry.path);
        file.is_pending |= is_new
            || self.is_written(found)
            || (entry.key, entry.length) != (known.key, known.length);
        file.is_pending |= !entry.attributes.same_type(&known.attributes);
        if file.is_pending {
            file.is_filling = entry.length == 0 && (file.is_filling || self.has_new_data(entry));
            if !self.is_finished(entry, file, is_new || is_entry_written) {
                self.outcome.held_back = true;
                return Ok(());
            }
            self.retype(entry, folder, host_name)?;
            self.write(entry, &folder.join(host_name), file)?;
            file.is_pending = false;
        }
        known.clone_from(entry);
        Ok(())
    }

    /// Whether something has just been put in the first block of a file that began with zeros.
    fn has_new_data(&self, entry: &Entry) -> bool {
        let key = self.volume.blocks().read(entry.key.into());
        entry.blocks_used == 1
            && self.written.contains(&entry.key.into())
            && key.is_ok_and(|block| block.iter().any(|&byte| byte != 0))
    }

    /// Whether the guest seems to have closed the file. Only closing brings the entry up to date.
    fn is_finished(&self, entry: &Entry, file: &File, is_entry_written: bool) -> bool {
        match self.guest {
            GuestActivity::Stopped => true,
            _ if file.is_filling => false,
            GuestActivity::Busy if entry.length == 0 => false,
            _ => {
                is_entry_written
                    || (entry.attributes.access.needs_backup() && self.due == Due::Settled)
            }
        }
    }

    /// Makes the host's name tell the file's type.
    fn retype(&self, entry: &Entry, folder: &Path, host_name: &mut OsString) -> io::Result<()> {
        let retyped = with_type_of(entry, host_name);
        let (from, to) = (folder.join(&*host_name), folder.join(&retyped));
        if !self.host.exists(&to) {
            if self.host.exists(&from) {
                self.host.rename(&from, &to)?;
            }
            *host_name = retyped;
        }
        Ok(())
    }

    fn write(&mut self, entry: &Entry, path: &Path, file: &mut File) -> io::Result<()> {
        // Such as a Pascal area, which no host file can stand for.
        let Ok(data) = self.volume.contents(entry) else {
            return Ok(());
        };
        let is_text = entry.attributes.is_text();
        let old = self.host.read(path).ok();
        let is_as_shown = old
            .as_ref()
            .is_some_and(|old| file.digest == Some(Digest::of(old)));
        let is_same = |old: &Vec<u8>| {
            if is_text {
                host::text_to_prodos(old) == data
            } else {
                *old == data
            }
        };
        file.stamp = None;
        if let Some(old) = old.filter(is_same) {
            file.digest = Some(Digest::of(&old));
            return Ok(());
        }
        let bytes = if is_text {
            host::text_to_host(&data, file.line_end.0)
        } else {
            data
        };
        if self.host.exists(path) && (!is_as_shown || self.host.is_read_only(path)) {
            let (folder, name) = (
                path.parent().unwrap_or(path),
                path.file_name().unwrap_or_default(),
            );
            let copy = folder.join(
                self.guest_copy_name(folder, &with_type_of(entry, &name.into()).to_string_lossy()),
            );
            self.host.write(&copy, &bytes)?;
            let why = if is_as_shown {
                "is read-only on the host"
            } else {
                "has changed on both sides"
            };
            self.outcome.notices.push(format!(
                "{} {why}; the guest's version is {}",
                path.display(),
                copy.display()
            ));
            file.digest = None;
            return Ok(());
        }
        // Emptying a file is as good as deleting it.
        if bytes.is_empty() && is_as_shown {
            self.host.trash(path)?;
        }
        self.host.write(path, &bytes)?;
        file.digest = Some(Digest::of(&bytes));
        Ok(())
    }

    /// A free name like `game.guest1.pla` for `game.pla`, which still tells the type.
    fn guest_copy_name(&self, folder: &Path, name: &str) -> OsString {
        let stem = host::parse_name(name).0;
        let (base, end) = name.split_at(stem.rfind('.').unwrap_or(stem.len()));
        let mut names = (1..).map(|number| OsString::from(format!("{base}.guest{number}{end}")));
        names
            .find(|name| !self.host.exists(&folder.join(name)))
            .unwrap_or_default()
    }
}

/// The host name for an entry that has none.
fn new_host_name(entry: &Entry, tree: &Tree) -> OsString {
    match tree.former.get(entry.name()) {
        _ if entry.is_directory() => entry.name().into(),
        Some((host_name, _)) => with_type_of(entry, host_name),
        None => host::host_name(entry.name(), &entry.attributes).into(),
    }
}

/// `host_name` if it tells the type of `entry`, and otherwise the like name that does.
fn with_type_of(entry: &Entry, host_name: &OsString) -> OsString {
    match host::parse_name(&host_name.to_string_lossy()) {
        (_, told) if told.same_type(&entry.attributes) => host_name.clone(),
        (stem, _) => host::host_name(stem, &entry.attributes).into(),
    }
}
