//! Takes the guest's changes to the host. A host file is displaced, into the trash, only while it
//! holds the very bytes that the guest was shown.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::io;
use std::path::Path;

use super::host::Host;
use super::tree::{Digest, File, Former, Kind, Node, Tree};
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

/// When an export takes place.
#[derive(Clone, Copy)]
pub struct Moment {
    pub guest: GuestActivity,
    pub due: Due,
    /// The guest has just failed to write, so it may not have finished what it began.
    pub is_after_refusal: bool,
}

/// Why a host file must stay as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Objection {
    Input,
    Changed,
    ReadOnly,
    Refusal,
}

impl Objection {
    fn text(self) -> &'static str {
        match self {
            Self::Input => "is read by this run",
            Self::Changed => "has changed on both sides",
            Self::ReadOnly => "is read-only on the host",
            Self::Refusal => "stays as it was before the write that failed",
        }
    }
}

/// One directory's entries, by name.
type Entries<'a> = BTreeMap<&'a str, &'a Found>;

pub struct Export<'a> {
    host: &'a Host,
    volume: &'a Volume,
    directories: &'a HashMap<&'a str, Entries<'a>>,
    /// The blocks that have changed since the last export.
    written: &'a BTreeSet<u32>,
    moment: Moment,
    outcome: Outcome,
}

impl Export<'_> {
    pub fn run(
        host: &Host,
        blocks: &Blocks,
        written: &BTreeSet<u32>,
        moment: Moment,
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
            moment,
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
            // A new file that takes the name of one just gone is its next version, saved safely.
            let is_next_version = matches!(&node.kind, Kind::File(file) if file.is_guests)
                && tree.former.contains_key(entry.name());
            entry.is_same_file(&node.entry)
                && !tree.nodes.contains_key(entry.name())
                && (entry.is_directory() || (is_intact && !is_next_version))
        });
        let from = folder.join(&node.host_name);
        let former = self.host.read(&from).ok().map(|bytes| Former {
            host_name: node.host_name.clone(),
            bytes,
        });
        let renamed = renamed.map(|found| (&found.entry, new_host_name(&found.entry, tree)));
        match renamed {
            Some((entry, host_name))
                if self.host.exists(&from)
                    && !self.host.is_input(&from)
                    && !self.host.exists(&folder.join(&host_name)) =>
            {
                self.host.rename(&from, &folder.join(&host_name))?;
                let node = tree.nodes.remove(name);
                let node = node.map(|node| (entry.name().to_owned(), Node { host_name, ..node }));
                tree.nodes.extend(node);
            }
            _ if self.outcome.damage.is_some() => return Ok(()),
            // The guest may be about to write the file anew, and may yet fail to.
            _ if self.moment.due == Due::Overdue && !entries.contains_key(name) => {
                self.outcome.held_back = true;
                return Ok(());
            }
            _ => {
                self.delete(folder, node)?;
                tree.nodes.remove(name);
            }
        }
        tree.former
            .extend(former.map(|former| (name.to_owned(), former)));
        Ok(())
    }

    /// Why the guest may not displace the host's file at `path`, which it knows as `file`.
    fn objection(&self, path: &Path, file: &File, bytes: Option<&[u8]>) -> Option<Objection> {
        if self.host.is_input(path) {
            Some(Objection::Input)
        } else if bytes.is_none_or(|bytes| file.digest != Some(Digest::of(bytes))) {
            Some(Objection::Changed)
        } else {
            self.moment.is_after_refusal.then_some(Objection::Refusal)
        }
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
            Kind::File(file) => {
                let Ok(bytes) = self.host.read(&path) else {
                    return Ok(());
                };
                let why = match self.objection(&path, file, Some(&bytes)) {
                    None => return self.host.trash(&path),
                    Some(Objection::Changed) => "has changed on the host",
                    Some(objection) => objection.text(),
                };
                let notice = format!("{} {why}, so it is not deleted", path.display());
                self.outcome.notices.push(notice);
                Ok(())
            }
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
            let mut host_name = OsString::from(host::escape(name));
            let is_ours = !tree.nodes.values().any(|node| node.host_name == host_name);
            if !(is_ours && self.host.is_directory(&folder.join(&host_name)))
                && self.host.exists(&folder.join(&host_name))
            {
                host_name = self.guest_copy_name(folder, &host_name.to_string_lossy());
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
            let kind = Kind::File(File {
                is_guests: true,
                former_bytes: tree.former.remove(name).map(|former| former.bytes),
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
        let is_only_retyped = !file.is_pending && !entry.attributes.same_type(&known.attributes);
        file.is_pending |= is_only_retyped;
        if file.is_pending {
            file.is_filling = entry.length == 0 && (file.is_filling || self.has_new_data(entry));
            if !self.is_finished(entry, file, is_new || is_entry_written) {
                self.outcome.held_back = true;
                return Ok(());
            }
            if self.write(entry, &folder.join(&*host_name), file)?
                && (is_only_retyped || !is_edited_as_text(entry, host_name))
            {
                self.retype(entry, folder, host_name)?;
            }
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
        match self.moment.guest {
            GuestActivity::Stopped => true,
            _ if file.is_filling => false,
            GuestActivity::Busy if entry.length == 0 => false,
            _ => {
                is_entry_written
                    || (entry.attributes.access.needs_backup() && self.moment.due == Due::Settled)
            }
        }
    }

    /// Makes the host's name tell the file's type.
    fn retype(&self, entry: &Entry, folder: &Path, host_name: &mut OsString) -> io::Result<()> {
        let retyped = with_type_of(entry, host_name);
        let (from, to) = (folder.join(&*host_name), folder.join(&retyped));
        if !self.host.exists(&to) && !self.host.is_input(&from) {
            if self.host.exists(&from) {
                self.host.rename(&from, &to)?;
            }
            *host_name = retyped;
        }
        Ok(())
    }

    /// Saves a file, and says whether `path` now holds it.
    fn write(&mut self, entry: &Entry, path: &Path, file: &mut File) -> io::Result<bool> {
        // Such as a Pascal area, which no host file can stand for.
        let Ok(data) = self.volume.contents(entry) else {
            return Ok(false);
        };
        let old = self.host.read(path).ok();
        let model = old.as_ref().or(file.former_bytes.as_ref());
        let bytes = match entry.attributes.is_text() {
            true => host::text_to_host(&data, model.map_or(&[], Vec::as_slice)),
            false => data,
        };
        file.stamp = None;
        if old.as_ref() != Some(&bytes) {
            let objection = self.objection(path, file, old.as_deref());
            let objection =
                objection.or(self.host.is_read_only(path).then_some(Objection::ReadOnly));
            if let Some(objection) = objection.filter(|_| self.host.exists(path)) {
                self.write_beside(entry, path, &bytes, objection)?;
                file.digest = None;
                return Ok(false);
            }
            let kept = self.host.write(path, &bytes)?;
            if let Some(kept) = kept.filter(|_| std::mem::take(&mut file.is_hosts_edit)) {
                self.outcome.notices.push(format!(
                    "the guest has replaced your edit of {}, which is now {}",
                    path.display(),
                    kept.display()
                ));
            }
        }
        (file.digest, file.former_bytes) = (Some(Digest::of(&bytes)), None);
        Ok(true)
    }

    /// Saves the guest's version of a file whose name the host's must keep.
    fn write_beside(
        &mut self,
        entry: &Entry,
        path: &Path,
        bytes: &[u8],
        objection: Objection,
    ) -> io::Result<()> {
        let mut notice = format!("{} {}", path.display(), objection.text());
        if objection != Objection::Refusal {
            let folder = path.parent().unwrap_or(path);
            let name = with_type_of(entry, &path.file_name().unwrap_or_default().into());
            let copy = folder.join(self.guest_copy_name(folder, &name.to_string_lossy()));
            self.host.write(&copy, bytes)?;
            notice += &format!("; the guest's version is {}", copy.display());
        }
        self.outcome.notices.push(notice);
        Ok(())
    }

    /// A free name like `game.guest1.pla` for `game.pla`, which still tells the type.
    fn guest_copy_name(&self, folder: &Path, name: &str) -> OsString {
        let stem = host::parse_name(name).0;
        let name = host::unescape(name);
        let (base, end) = name.split_at(stem.rfind('.').unwrap_or(stem.len()));
        let names = (1..).map(|number| host::escape(&format!("{base}.guest{number}{end}")));
        let mut names = names.map(OsString::from);
        names
            .find(|name| !self.host.exists(&folder.join(name)))
            .unwrap_or_default()
    }
}

/// The host name for an entry that has none.
fn new_host_name(entry: &Entry, tree: &Tree) -> OsString {
    match tree.former.get(entry.name()) {
        _ if entry.is_directory() => host::escape(entry.name()).into(),
        Some(Former { host_name, .. }) if is_edited_as_text(entry, host_name) => host_name.clone(),
        Some(Former { host_name, .. }) => with_type_of(entry, host_name),
        None => host::host_name(entry.name(), &entry.attributes).into(),
    }
}

/// Whether a file such as `Makefile`, whose name tells no type, has been saved as text.
fn is_edited_as_text(entry: &Entry, host_name: &OsString) -> bool {
    let name = host_name.to_string_lossy();
    entry.attributes.is_text() && host::parse_name(&name).0 == host::unescape(&name)
}

/// `host_name` if it tells the type of `entry`, and otherwise the like name that does.
fn with_type_of(entry: &Entry, host_name: &OsString) -> OsString {
    match host::parse_name(&host_name.to_string_lossy()) {
        (_, told) if told.same_type(&entry.attributes) => host_name.clone(),
        (stem, _) => host::host_name(stem, &entry.attributes).into(),
    }
}
