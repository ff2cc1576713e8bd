//! The host's files. Paths are relative to the folder, and nothing outside it is read or written.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::host::write::{self, LockedFile, Room, Stamp, Trash, inputs};
use crate::media::prodos::{self, MAX_FILE_LEN};
use crate::media::{Blocks, Image, MAX_BLOCKS};

/// A scan gives up here; each item takes at least a block.
const MAX_ITEMS: u32 = 2 * MAX_BLOCKS;

/// What a directory holds that the guest may see.
pub type Listing = BTreeMap<OsString, Item>;

pub enum Item {
    File { stamp: Stamp, is_read_only: bool },
    Directory(Listing),
    Unreadable(io::Error),
}

/// What a listing needs on a volume.
#[derive(Default)]
pub struct Size {
    pub files: u64,
    pub bytes: u64,
    pub blocks: u64,
}

impl Size {
    pub fn of(listing: &Listing) -> Self {
        let mut size = Self::default();
        size.add(listing);
        size
    }

    fn add(&mut self, listing: &Listing) {
        for item in listing.values() {
            match item {
                // It is left out.
                Item::File { stamp, .. } if stamp.length > MAX_FILE_LEN as u64 => {}
                Item::File { stamp, .. } => {
                    self.files += 1;
                    self.bytes = self.bytes.saturating_add(stamp.length);
                    self.blocks = self.blocks.saturating_add(prodos::blocks_for(stamp.length));
                }
                Item::Directory(inside) => {
                    let own = (inside.len() + 1).div_ceil(prodos::ENTRIES_PER_BLOCK);
                    self.blocks = self.blocks.saturating_add(own as u64);
                    self.add(inside);
                }
                Item::Unreadable(_) => {}
            }
        }
    }
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

#[cfg(windows)]
fn is_marked_hidden(about: &Metadata) -> bool {
    const HIDDEN: u32 = 2;
    std::os::windows::fs::MetadataExt::file_attributes(about) & HIDDEN != 0
}

#[cfg(not(windows))]
fn is_marked_hidden(_: &Metadata) -> bool {
    false
}

pub struct Host {
    /// Free of links.
    root: PathBuf,
}

impl Host {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self {
            root: fs::canonicalize(path)?,
        })
    }

    /// The full path, provided that no directory on the way has become a link.
    fn place(&self, path: &Path) -> io::Result<PathBuf> {
        let full = self.root.join(path);
        match full.parent() {
            Some(parent) if fs::canonicalize(parent)? == parent => Ok(full),
            _ => Err(io::Error::other("a folder has become a link")),
        }
    }

    /// The ordinary, visible file inside the folder that `path` is or links to.
    fn file_at(&self, path: &Path) -> Option<(PathBuf, Metadata)> {
        let real = fs::canonicalize(self.root.join(path)).ok()?;
        let is_visible = !real.strip_prefix(&self.root).ok()?.iter().any(is_hidden);
        let about = fs::symlink_metadata(&real).ok()?;
        (is_visible && about.is_file()).then_some((real, about))
    }

    pub fn scan(&self) -> io::Result<Listing> {
        self.list(Path::new(""), 0, &mut 0)
    }

    fn list(&self, directory: &Path, depth: usize, count: &mut u32) -> io::Result<Listing> {
        let file = |about: &Metadata| Item::File {
            stamp: Stamp::of(about),
            is_read_only: about.permissions().readonly(),
        };
        let mut listing = Listing::new();
        for child in fs::read_dir(self.root.join(directory))? {
            let child = child?;
            let name = child.file_name();
            if is_hidden(&name) {
                continue;
            }
            if *count == MAX_ITEMS {
                break;
            }
            let item = match child.metadata() {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                Err(error) => Item::Unreadable(error),
                Ok(about) if is_marked_hidden(&about) => continue,
                Ok(about) if about.is_file() => file(&about),
                Ok(about) if about.is_dir() && depth < prodos::MAX_DEPTH => {
                    let inside = self.list(&directory.join(&name), depth + 1, count);
                    inside.map_or_else(Item::Unreadable, Item::Directory)
                }
                Ok(_) => match self.file_at(&directory.join(&name)) {
                    Some((_, about)) => file(&about),
                    None => continue,
                },
            };
            *count = MAX_ITEMS.min(*count + 1);
            listing.insert(name, item);
        }
        Ok(listing)
    }

    /// Whether anything at all has this name, visible to the guest or not.
    pub fn exists(&self, path: &Path) -> bool {
        fs::symlink_metadata(self.root.join(path)).is_ok()
    }

    pub fn is_directory(&self, path: &Path) -> bool {
        fs::symlink_metadata(self.root.join(path)).is_ok_and(|about| about.is_dir())
    }

    pub fn is_read_only(&self, path: &Path) -> bool {
        self.file_at(path)
            .is_some_and(|(_, about)| about.permissions().readonly())
    }

    /// A file's bytes, up to the most that any ProDOS text could turn into.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (real, _) = self.file_at(path).ok_or(ErrorKind::NotFound)?;
        let mut bytes = Vec::new();
        fs::File::open(real)?
            .take(2 * MAX_FILE_LEN as u64 + 3)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Whether the run reads this file, or a file in this directory.
    pub fn is_input(&self, path: &Path) -> bool {
        inputs::contains(&self.root.join(path))
    }

    /// Writes a file. If that displaces something, says where in the trash it is.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<Option<PathBuf>> {
        if let Some((real, _)) = self.file_at(path) {
            let kept = Trash::of(&self.root).replace(&real, bytes)?;
            return Ok(kept.map(|kept| self.relative(kept)));
        }
        self.make_directory(path.parent().unwrap_or(Path::new("")))?;
        write::create(&self.place(path)?, bytes).map(|()| None)
    }

    fn relative(&self, path: PathBuf) -> PathBuf {
        path.strip_prefix(&self.root).unwrap_or(&path).to_owned()
    }

    /// Makes whichever directories of `path` are missing.
    pub fn make_directory(&self, path: &Path) -> io::Result<()> {
        let mut so_far = PathBuf::new();
        for name in path {
            so_far.push(name);
            if !self.is_directory(&so_far) {
                write::create_folder(&self.place(&so_far)?)?;
            }
        }
        Ok(())
    }

    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        write::rename(&self.place(from)?, &self.place(to)?)
    }

    pub fn trash(&self, path: &Path) -> io::Result<()> {
        Trash::of(&self.root).remove(&self.place(path)?).map(drop)
    }

    /// Removes a directory unless it holds something that is not hidden.
    pub fn remove_directory(&self, path: &Path) -> io::Result<()> {
        if !self.is_directory(path) {
            return Ok(());
        }
        let place = self.place(path)?;
        let names = fs::read_dir(&place)?.map(|child| Ok(child?.file_name()));
        match names.collect::<io::Result<Vec<_>>>()? {
            names if names.is_empty() => write::remove_folder(&place),
            names if names.iter().all(|name| is_hidden(name)) => self.trash(path),
            _ => Ok(()),
        }
    }

    /// Saves a whole volume as an image in the trash, and says where.
    pub fn keep_volume(&self, blocks: &Blocks) -> io::Result<PathBuf> {
        let path = Trash::of(&self.root).free_place(OsStr::new("damaged.po"))?;
        let image = Image::create(&path, blocks.clone()).map_err(io::Error::other)?;
        LockedFile::create(&path, |file| image.write_to(file))?;
        Ok(self.relative(path))
    }

    /// Finds out whether files can be made here.
    pub fn probe(&self) -> io::Result<()> {
        write::probe(&self.root)
    }

    pub fn room(&self) -> Room {
        Room::in_folder(&self.root)
    }
}
