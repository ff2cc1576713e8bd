//! Brings the host's changes onto the volume. Whatever the guest is still writing is left alone.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::time::{Duration, Instant};

use super::host::{Host, Item, Listing};
use super::tree::{Digest, File, Kind, Node, Tree};
use crate::host::clock;
use crate::host::store::{Cause, GuestActivity};
use crate::host::write::Stamp;
use crate::media::prodos::{self, Attributes, Entry, Timestamp, Volume, host};

/// The coarsest clock of a host file system. A file younger than this can change under its stamp.
const CLOCK_TICK: Duration = Duration::from_secs(2);
/// Blocks that the directories round a new file may take.
const DIRECTORY_BLOCKS: usize = 2;

/// One directory, on each side.
#[derive(Clone, Copy)]
struct Place<'a> {
    guest: &'a str,
    host: &'a Path,
}

pub struct Import<'a> {
    host: &'a Host,
    volume: &'a mut Volume,
    guest: GuestActivity,
    troubles: BTreeSet<String>,
}

impl<'a> Import<'a> {
    /// Returns a notice for each file that is left out.
    pub fn run(
        host: &'a Host,
        volume: &'a mut Volume,
        guest: GuestActivity,
        tree: &mut Tree,
        listing: &Listing,
    ) -> BTreeSet<String> {
        let mut import = Self {
            host,
            volume,
            guest,
            troubles: BTreeSet::new(),
        };
        import.directory(
            Place {
                guest: "",
                host: Path::new(""),
            },
            tree,
            listing,
        );
        import.troubles
    }

    fn directory(&mut self, place: Place, tree: &mut Tree, listing: &Listing) {
        tree.nodes.retain(|name, node| {
            let path = prodos::join(place.guest, name);
            let result = self.update(
                &path,
                &place.host.join(&node.host_name),
                node,
                listing.get(&node.host_name),
            );
            self.report(place, &node.host_name, result).unwrap_or(true)
        });
        let shown: HashSet<OsString> = tree
            .nodes
            .values()
            .map(|node| node.host_name.clone())
            .collect();
        // The guest may have files that the tree has not heard of yet.
        let mut taken: HashSet<String> = self
            .volume
            .names_in(place.guest)
            .unwrap_or_default()
            .into_iter()
            .collect();
        for (host_name, item) in listing.iter().filter(|(name, _)| !shown.contains(*name)) {
            let text = host_name.to_string_lossy();
            let stem = if let Item::File { .. } = item {
                host::parse_name(&text).0
            } else {
                host::unescape(&text)
            };
            let name = host::prodos_name(stem, &text, |name| taken.contains(name));
            let result = self.add(
                &prodos::join(place.guest, &name),
                &place.host.join(host_name),
                item,
            );
            if let Some((entry, kind)) = self.report(place, host_name, result) {
                taken.insert(name.clone());
                tree.nodes.insert(
                    name,
                    Node {
                        host_name: host_name.clone(),
                        entry,
                        kind,
                    },
                );
            }
        }
    }

    fn report<T>(&mut self, place: Place, name: &OsStr, result: Result<T, Cause>) -> Option<T> {
        let trouble = |cause| format!("{} is left out: {cause}", place.host.join(name).display());
        result
            .map_err(|cause| self.troubles.insert(trouble(cause)))
            .ok()
    }

    /// Follows what became of a file or directory, and says whether it is still there.
    fn update(
        &mut self,
        path: &str,
        host: &Path,
        node: &mut Node,
        item: Option<&Item>,
    ) -> Result<bool, Cause> {
        match (&mut node.kind, item) {
            (_, Some(Item::Unreadable(_))) => {}
            (Kind::File(file), _) if file.is_pending => {}
            (
                Kind::File(file),
                Some(&Item::File {
                    stamp,
                    is_read_only,
                }),
            ) => {
                if file.stamp != Some(stamp) {
                    let bytes = self.read(host, stamp)?;
                    if file.digest != Some(Digest::of(&bytes)) {
                        let was_shown = file.digest.is_some();
                        (node.entry, *file) = self.put(path, host, &bytes, stamp, is_read_only)?;
                        file.is_hosts_edit = was_shown;
                    }
                    file.stamp = trusted(stamp);
                }
            }
            (Kind::Directory(tree), Some(Item::Directory(listing))) => {
                self.directory(Place { guest: path, host }, tree, listing);
            }
            (kind, _) => {
                if let Kind::Directory(tree) = kind {
                    self.directory(Place { guest: path, host }, tree, &Listing::new());
                }
                return match self.volume.remove(path) {
                    Ok(()) | Err(prodos::Error::NotFound(_)) => Ok(false),
                    Err(prodos::Error::NotEmpty(_)) => Ok(true),
                    Err(error) => Err(error.into()),
                };
            }
        }
        Ok(true)
    }

    fn add(&mut self, path: &str, host: &Path, item: &Item) -> Result<(Entry, Kind), Cause> {
        match item {
            Item::Unreadable(error) => Err(std::io::Error::from(error.kind()).into()),
            &Item::File {
                stamp,
                is_read_only,
            } => {
                let (entry, file) =
                    self.put(path, host, &self.read(host, stamp)?, stamp, is_read_only)?;
                Ok((entry, Kind::File(file)))
            }
            Item::Directory(listing) => {
                self.make_room(0)?;
                self.volume.create_dir(path, Timestamp::NONE)?;
                let mut tree = Tree::default();
                self.directory(Place { guest: path, host }, &mut tree, listing);
                Ok((self.volume.find(path)?, Kind::Directory(tree)))
            }
        }
    }

    fn read(&self, host: &Path, stamp: Stamp) -> Result<Vec<u8>, Cause> {
        if stamp.length > prodos::MAX_FILE_LEN as u64 {
            return Err(prodos::Error::FileTooLong(stamp.length as usize).into());
        }
        Ok(self.host.read(host)?)
    }

    fn put(
        &mut self,
        path: &str,
        host: &Path,
        bytes: &[u8],
        stamp: Stamp,
        is_read_only: bool,
    ) -> Result<(Entry, File), Cause> {
        let attributes =
            host::parse_name(&host.file_name().unwrap_or_default().to_string_lossy()).1;
        let attributes = attributes.dated(stamp.modified.map_or(Timestamp::NONE, clock::timestamp));
        let attributes = if is_read_only {
            Attributes::locked(attributes)
        } else {
            attributes
        };
        let text = attributes.is_text().then(|| host::text_to_prodos(bytes));
        let data = text.as_deref().unwrap_or(bytes);
        self.make_room(prodos::blocks_for(data.len() as u64) as usize)?;
        self.volume.put(path, data, attributes)?;
        let file = File {
            stamp: trusted(stamp),
            digest: Some(Digest::of(bytes)),
            slipped_in: (self.guest == GuestActivity::Busy).then(Instant::now),
            ..File::default()
        };
        Ok((self.volume.find(path)?, file))
    }

    /// Tops up the reserve, keeping off the bitmap block that the guest may have in memory.
    fn make_room(&mut self, blocks: usize) -> Result<(), prodos::Error> {
        match self.volume.reserved() {
            Some(reserved) if reserved < blocks + DIRECTORY_BLOCKS => {
                let in_use = self.volume.next_bitmap_block();
                self.volume
                    .reserve_more(blocks + DIRECTORY_BLOCKS - reserved, |block| {
                        Some(block) != in_use
                    })
            }
            _ => Ok(()),
        }
    }
}

fn trusted(stamp: Stamp) -> Option<Stamp> {
    let age = stamp
        .modified?
        .elapsed()
        .unwrap_or_else(|ahead| ahead.duration());
    (age >= CLOCK_TICK).then_some(stamp)
}
