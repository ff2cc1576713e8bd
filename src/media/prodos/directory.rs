//! Directories: doubly linked blocks of 13 entries, of which the very first is a header.

use std::collections::HashSet;

use super::entry::{self, ACCESS, BLOCKS_USED, CREATED, ENTRIES_PER_BLOCK, ENTRY_LEN, EOF};
use super::entry::{Fork, RawEntry, Slot, Storage};
use super::{Access, Attributes, Entry, Error, FileType, Result, Timestamp, Volume};
use super::{set_word, word};
use crate::media::BLOCK_SIZE;

pub(super) const ROOT_KEY: u16 = 2;

// Offsets in a directory block.
const PREVIOUS: usize = 0;
const NEXT: usize = 2;

// Offsets in a header.
const SIGNATURE: usize = 0x10;
const GEOMETRY: usize = 0x1F;
const FILE_COUNT: usize = 0x21;
pub(super) const BITMAP_POINTER: usize = 0x23;
pub(super) const TOTAL_BLOCKS: usize = 0x25;
const PARENT_BLOCK: usize = 0x23;
const PARENT_ENTRY: usize = 0x25;

/// ProDOS refuses a subdirectory unless this byte has five bits set.
const SUBDIRECTORY_SIGNATURE: u8 = 0x75;

pub(super) fn header(storage: Storage, name: &str, time: Timestamp) -> Result<RawEntry> {
    let mut raw = entry::named(storage, name)?;
    raw[CREATED..CREATED + 4].copy_from_slice(&time.0);
    raw[ACCESS] = Access::UNLOCKED.0;
    raw[GEOMETRY] = ENTRY_LEN as u8;
    raw[GEOMETRY + 1] = ENTRIES_PER_BLOCK as u8;
    Ok(raw)
}

pub(super) fn is_header(raw: &[u8], storage: Storage) -> bool {
    Storage::of(raw) == storage && usize::from(raw[GEOMETRY]) == ENTRY_LEN
}

/// A directory as it was when read.
pub(super) struct Directory {
    pub path: String,
    /// Never empty.
    pub blocks: Vec<u16>,
    pub entries: Vec<Entry>,
    /// How many entries the header says there are.
    pub file_count: u16,
    /// Its entry in its parent; the root has none.
    slot: Option<Slot>,
    free_slot: Option<Slot>,
}

impl Directory {
    pub fn key(&self) -> u16 {
        self.blocks[0]
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        let mut entries = self.entries.iter();
        entries.find(|entry| entry.name().eq_ignore_ascii_case(name))
    }
}

impl Volume {
    pub(super) fn directory_at(&self, path: &str) -> Result<Directory> {
        let mut directory = self.read_directory(None, &mut HashSet::new())?;
        for name in path.split('/').filter(|name| !name.is_empty()) {
            let missing =
                || Error::NotFound(super::join(&directory.path, name).to_ascii_uppercase());
            directory = self.subdirectory(directory.find(name).ok_or_else(missing)?)?;
        }
        Ok(directory)
    }

    pub(super) fn subdirectory(&self, entry: &Entry) -> Result<Directory> {
        if !entry.is_directory() {
            return Err(Error::NotDirectory(entry.path.clone()));
        }
        self.read_directory(Some(entry), &mut HashSet::new())
    }

    /// Reads the directory of `entry`, or the root. Meeting a block already in `seen` is a loop.
    pub(super) fn read_directory(
        &self,
        entry: Option<&Entry>,
        seen: &mut HashSet<u16>,
    ) -> Result<Directory> {
        let (key, storage) = match entry {
            Some(entry) => (entry.key, Storage::DIRECTORY_HEADER),
            None => (ROOT_KEY, Storage::VOLUME_HEADER),
        };
        let looping = |number| Error::Damaged(format!("a directory loops back to block {number}"));
        if seen.contains(&key) {
            return Err(looping(key));
        }
        let header = &self.read(key)?[Slot::header(key).range()];
        if key < ROOT_KEY || !is_header(header, storage) {
            return Err(Error::Damaged(format!(
                "block {key} is not the start of a directory"
            )));
        }
        let mut directory = Directory {
            path: entry.map(|entry| entry.path.clone()).unwrap_or_default(),
            blocks: Vec::new(),
            entries: Vec::new(),
            file_count: word(header, FILE_COUNT),
            slot: entry.map(|entry| entry.slot),
            free_slot: None,
        };
        let mut number = key;
        while number != 0 {
            if !seen.insert(number) {
                return Err(looping(number));
            }
            let block = self.read(number)?;
            for index in usize::from(number == key)..ENTRIES_PER_BLOCK {
                let slot = Slot {
                    block: number,
                    index,
                };
                let mut raw = [0; ENTRY_LEN];
                raw.copy_from_slice(&block[slot.range()]);
                if Storage::of(&raw) == Storage::DELETED {
                    directory.free_slot.get_or_insert(slot);
                    continue;
                }
                let mut entry = Entry::decode(&directory.path, slot, raw);
                if let Ok(forks) = self.forks(&entry) {
                    entry.length = forks[0].length;
                }
                directory.entries.push(entry);
            }
            directory.blocks.push(number);
            number = word(block, NEXT);
        }
        Ok(directory)
    }

    /// Finds room for one more entry and counts it. The caller fills it in.
    pub(super) fn add_slot(&mut self, directory: &Directory) -> Result<Slot> {
        self.set_file_count(directory, directory.entries.len() + 1)?;
        if let Some(slot) = directory.free_slot {
            return Ok(slot);
        }
        // Other tools expect a root of fixed size, but they never see a shared volume.
        if directory.slot.is_none() && self.reserve.is_none() {
            return Err(Error::RootFull);
        }
        let block = self.allocate(1)?[0];
        self.write(block, &[])?;
        self.link(directory.blocks[directory.blocks.len() - 1], block)?;
        if let Some(slot) = directory.slot {
            let count = directory.blocks.len() + 1;
            self.edit_slot(slot, |raw| {
                set_word(raw, BLOCKS_USED, count as u16);
                raw[EOF..EOF + 3].copy_from_slice(&(count * BLOCK_SIZE).to_le_bytes()[..3]);
            })?;
        }
        Ok(Slot { block, index: 0 })
    }

    pub(super) fn add_directory(
        &mut self,
        parent: &Directory,
        name: &str,
        time: Timestamp,
    ) -> Result<Directory> {
        let mut header = header(Storage::DIRECTORY_HEADER, name, time)?;
        let slot = self.add_slot(parent)?;
        header[SIGNATURE] = SUBDIRECTORY_SIGNATURE;
        set_word(&mut header, PARENT_BLOCK, slot.block);
        header[PARENT_ENTRY] = slot.index as u8 + 1;
        header[PARENT_ENTRY + 1] = ENTRY_LEN as u8;
        let key = self.allocate(1)?[0];
        self.write(key, &[])?;
        self.set_slot(Slot::header(key), &header)?;

        let fork = Fork {
            storage: Storage::DIRECTORY,
            key,
            blocks_used: 1,
            length: BLOCK_SIZE as u32,
        };
        let attributes = Attributes::new(FileType::DIRECTORY, 0).dated(time);
        let raw = entry::encode(name, fork, attributes, parent.key())?;
        self.set_slot(slot, &raw)?;
        self.subdirectory(&Entry::decode(&parent.path, slot, raw))
    }

    pub(super) fn link(&mut self, first: u16, second: u16) -> Result<()> {
        self.edit(first, |block| set_word(block, NEXT, second))?;
        self.edit(second, |block| set_word(block, PREVIOUS, first))
    }

    /// Makes the header of the directory at `path` count the entries that it has.
    pub fn recount(&mut self, path: &str) -> Result<()> {
        let directory = self.directory_at(path)?;
        self.set_file_count(&directory, directory.entries.len())
    }

    fn set_file_count(&mut self, directory: &Directory, count: usize) -> Result<()> {
        let header = Slot::header(directory.key());
        self.edit_slot(header, |raw| set_word(raw, FILE_COUNT, count as u16))
    }
}
