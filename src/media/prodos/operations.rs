//! Opening and formatting a volume, and the operations on paths.

use super::directory::{self, BITMAP_POINTER, ROOT_KEY, TOTAL_BLOCKS};
use super::entry::{self, ACCESS, ENTRIES_PER_BLOCK, KEY, Slot, Storage};
use super::{Access, Attributes, Entry, Error, Result, Severity, Timestamp, Volume};
use super::{set_word, split, word};
use crate::media::Blocks;

/// Entries in the usual four-block volume directory.
const STANDARD_ROOT_ENTRIES: usize = 51;

impl Volume {
    /// An empty volume of `blocks` blocks.
    pub fn format(name: &str, blocks: u32) -> Result<Self> {
        Self::format_with_root(name, blocks, STANDARD_ROOT_ENTRIES)
    }

    /// An empty volume whose root directory has room for at least `entries`.
    pub fn format_with_root(name: &str, blocks: u32, entries: usize) -> Result<Self> {
        let total = u16::try_from(blocks).map_err(|_| Error::BadSize(blocks))?;
        let root_blocks = (entries + 1).div_ceil(ENTRIES_PER_BLOCK);
        let mut volume = Self {
            blocks: Blocks::new(blocks),
            name: name.to_ascii_uppercase(),
            total,
            bitmap: ROOT_KEY + root_blocks.min(4096) as u16,
            unreadable: Vec::new(),
            reserve: None,
        };
        let first_free = volume.bitmap + volume.bitmap_len();
        if first_free >= total {
            return Err(Error::BadSize(blocks));
        }
        for number in ROOT_KEY + 1..volume.bitmap {
            volume.link(number - 1, number)?;
        }
        let mut header = directory::header(Storage::VOLUME_HEADER, name, Timestamp::NONE)?;
        set_word(&mut header, BITMAP_POINTER, volume.bitmap);
        set_word(&mut header, TOTAL_BLOCKS, total);
        volume.set_slot(Slot::header(ROOT_KEY), &header)?;
        volume.mark_free(first_free..total)?;
        Ok(volume)
    }

    /// The volume on `blocks`. Only its header is examined.
    pub fn open(blocks: Blocks) -> Result<Self> {
        let key = blocks.read(ROOT_KEY.into()).map_err(|_| Error::NotProdos)?;
        let header = &key[Slot::header(ROOT_KEY).range()];
        if !directory::is_header(header, Storage::VOLUME_HEADER) {
            return Err(Error::NotProdos);
        }
        Ok(Self {
            name: entry::decode_name(header),
            total: word(header, TOTAL_BLOCKS),
            bitmap: word(header, BITMAP_POINTER),
            unreadable: Vec::new(),
            reserve: None,
            blocks,
        })
    }

    /// Every file and directory, each directory before its contents.
    pub fn list(&self) -> Result<Vec<Entry>> {
        let scan = self.scan();
        scan.require_below(Severity::Broken)?;
        Ok(scan.found.into_iter().map(|found| found.entry).collect())
    }

    /// Everything that is wrong with the volume, however slight.
    #[cfg(feature = "testing")]
    pub fn check(&self) -> Vec<String> {
        let problems = self.scan().problems;
        problems.into_iter().map(|problem| problem.text).collect()
    }

    /// The entry for `path`.
    pub fn find(&self, path: &str) -> Result<Entry> {
        let (parent, name) = split(path);
        let found = self.directory_at(parent)?.find(name).cloned();
        found.ok_or_else(|| Error::NotFound(path.to_ascii_uppercase()))
    }

    /// A file's bytes: its data fork, with holes as zeros.
    #[cfg(feature = "testing")]
    pub fn get(&self, path: &str) -> Result<Vec<u8>> {
        self.contents(&self.find(path)?)
    }

    /// Writes a file, making its directories and replacing any file of that name.
    pub fn put(&mut self, path: &str, data: &[u8], attributes: Attributes) -> Result<()> {
        self.transact(|volume| {
            let (parent, name) = split(path);
            volume.create_dir(parent, attributes.created)?;
            let directory = volume.directory_at(parent)?;
            let slot = match directory.find(name) {
                Some(old) if old.is_directory() => {
                    return Err(Error::IsDirectory(old.path.clone()));
                }
                Some(old) => {
                    volume.release(&volume.file_blocks(old)?)?;
                    old.slot
                }
                None => volume.add_slot(&directory)?,
            };
            let fork = volume.write_fork(data)?;
            volume.set_slot(
                slot,
                &entry::encode(name, fork, attributes, directory.key())?,
            )
        })
    }

    /// Makes whichever directories of `path` are missing.
    pub fn create_dir(&mut self, path: &str, time: Timestamp) -> Result<()> {
        self.transact(|volume| {
            let mut directory = volume.directory_at("")?;
            for name in path.split('/').filter(|name| !name.is_empty()) {
                directory = match directory.find(name) {
                    Some(entry) => volume.subdirectory(entry)?,
                    None => volume.add_directory(&directory, name, time)?,
                };
            }
            Ok(())
        })
    }

    /// Deletes a file, locked or not, or an empty directory.
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.transact(|volume| {
            let entry = volume.find(path)?;
            let blocks = if entry.is_directory() {
                let directory = volume.subdirectory(&entry)?;
                if !directory.entries.is_empty() {
                    return Err(Error::NotEmpty(entry.path));
                }
                directory.blocks
            } else {
                volume.file_blocks(&entry)?
            };
            volume.release(&blocks)?;
            volume.edit_slot(entry.slot, |raw| raw[0] = 0)?;
            volume.recount(split(path).0)
        })
    }

    /// Clears the bit by which the operating system says that it has changed a file.
    pub fn mark_backed_up(&mut self, path: &str) -> Result<Entry> {
        self.edit_slot(self.find(path)?.slot, |raw| {
            raw[ACCESS] &= !Access::BACKUP_BIT
        })?;
        self.find(path)
    }

    /// Whether the slot of `entry` still points where it did, as it does even after a deletion.
    pub fn has_trace_of(&self, entry: &Entry) -> bool {
        let block = self.read(entry.slot.block);
        block.is_ok_and(|block| word(&block[entry.slot.range()], KEY) == entry.key)
    }

    /// The names in the directory at `path`.
    pub fn names_in(&self, path: &str) -> Result<Vec<String>> {
        let entries = self.directory_at(path)?.entries;
        Ok(entries.iter().map(|entry| entry.name().into()).collect())
    }

    fn transact(&mut self, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut trial = self.clone();
        change(&mut trial)?;
        *self = trial;
        Ok(())
    }
}
