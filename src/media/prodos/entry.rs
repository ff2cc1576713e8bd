//! The 39 bytes of a directory entry.

use super::{Access, Attributes, Error, FileType, Result, Timestamp, set_word, triple, word};

pub(super) const ENTRY_LEN: usize = 39;
pub const ENTRIES_PER_BLOCK: usize = 13;
pub(super) const MAX_NAME_LEN: usize = 15;

// Offsets in a file's entry.
const FILE_TYPE: usize = 0x10;
pub(super) const KEY: usize = 0x11;
pub(super) const BLOCKS_USED: usize = 0x13;
pub(super) const EOF: usize = 0x15;
pub(super) const CREATED: usize = 0x18;
pub(super) const ACCESS: usize = 0x1E;
const AUX_TYPE: usize = 0x1F;
const MODIFIED: usize = 0x21;
const HEADER_POINTER: usize = 0x25;

pub(super) type RawEntry = [u8; ENTRY_LEN];

/// Whether ProDOS can hold `name`, once it is in upper case.
pub fn is_valid_name(name: &str) -> bool {
    name.len() <= MAX_NAME_LEN
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'.')
}

/// The high nibble of an entry's first byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Storage(pub u8);

impl Storage {
    pub const DELETED: Self = Self(0x0);
    pub const SEEDLING: Self = Self(0x1);
    pub const SAPLING: Self = Self(0x2);
    pub const TREE: Self = Self(0x3);
    pub const PASCAL_AREA: Self = Self(0x4);
    pub const FORKED: Self = Self(0x5);
    pub const DIRECTORY: Self = Self(0xD);
    pub const DIRECTORY_HEADER: Self = Self(0xE);
    pub const VOLUME_HEADER: Self = Self(0xF);

    pub fn of(raw: &[u8]) -> Self {
        Self(raw[0] >> 4)
    }
}

/// Where an entry is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot {
    pub block: u16,
    pub index: usize,
}

impl Slot {
    /// The header of the directory that starts at block `key`.
    pub fn header(key: u16) -> Self {
        Self {
            block: key,
            index: 0,
        }
    }

    /// Its bytes within the block, which starts with two links.
    pub fn range(self) -> std::ops::Range<usize> {
        let start = 4 + self.index * ENTRY_LEN;
        start..start + ENTRY_LEN
    }
}

/// The blocks of one stream of bytes: a plain file, or one half of a forked file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fork {
    pub storage: Storage,
    pub key: u16,
    pub blocks_used: u16,
    pub length: u32,
}

/// A file or directory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    /// From the root, in upper case.
    pub path: String,
    pub attributes: Attributes,
    /// In bytes; of the data fork if there are two.
    pub length: u32,
    pub blocks_used: u16,
    /// The block that the entry points to.
    pub key: u16,
    pub(super) slot: Slot,
    pub(super) raw: RawEntry,
}

impl Entry {
    pub(super) fn decode(directory: &str, slot: Slot, raw: RawEntry) -> Self {
        let time = |at: usize| Timestamp([raw[at], raw[at + 1], raw[at + 2], raw[at + 3]]);
        Self {
            path: super::join(directory, &decode_name(&raw)),
            attributes: Attributes {
                file_type: FileType(raw[FILE_TYPE]),
                aux_type: word(&raw, AUX_TYPE),
                access: Access(raw[ACCESS]),
                created: time(CREATED),
                modified: time(MODIFIED),
            },
            length: triple(&raw, EOF),
            blocks_used: word(&raw, BLOCKS_USED),
            key: word(&raw, KEY),
            slot,
            raw,
        }
    }

    /// The last part of the path. Characters that no name should have are shown as `?`.
    pub fn name(&self) -> &str {
        super::split(&self.path).1
    }

    pub fn is_directory(&self) -> bool {
        self.storage() == Storage::DIRECTORY
    }

    /// Whether `other` is this entry under another name.
    pub fn is_same_file(&self, other: &Self) -> bool {
        let identity = |entry: &Self| (entry.slot, entry.key, entry.storage());
        identity(self) == identity(other)
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::of(&self.raw)
    }

    pub(super) fn fork(&self) -> Fork {
        Fork {
            storage: self.storage(),
            key: self.key,
            blocks_used: self.blocks_used,
            length: triple(&self.raw, EOF),
        }
    }
}

/// The name in an entry or header.
pub(super) fn decode_name(raw: &[u8]) -> String {
    let letters = &raw[1..=MAX_NAME_LEN];
    let length = match usize::from(raw[0] & 15) {
        // Closing a file whose entry was deleted meanwhile revives it without the name's length.
        0 => letters.iter().take_while(|&&c| c != 0).count().max(1),
        length => length,
    };
    let readable = |&c: &u8| match c {
        b' '..=b'~' if c != b'/' => c.to_ascii_uppercase() as char,
        _ => '?',
    };
    letters[..length].iter().map(readable).collect()
}

/// An entry or header with only its storage type and name filled in.
pub(super) fn named(storage: Storage, name: &str) -> Result<RawEntry> {
    if !is_valid_name(name) {
        return Err(Error::BadName(name.to_owned()));
    }
    let mut raw = [0; ENTRY_LEN];
    raw[0] = storage.0 << 4 | name.len() as u8;
    raw[1..=name.len()].copy_from_slice(name.to_ascii_uppercase().as_bytes());
    Ok(raw)
}

/// The entry for `fork` in the directory that starts at block `directory`.
pub(super) fn encode(
    name: &str,
    fork: Fork,
    attributes: Attributes,
    directory: u16,
) -> Result<RawEntry> {
    let mut raw = named(fork.storage, name)?;
    raw[FILE_TYPE] = attributes.file_type.0;
    set_word(&mut raw, KEY, fork.key);
    set_word(&mut raw, BLOCKS_USED, fork.blocks_used);
    raw[EOF..EOF + 3].copy_from_slice(&fork.length.to_le_bytes()[..3]);
    raw[CREATED..CREATED + 4].copy_from_slice(&attributes.created.0);
    raw[ACCESS] = attributes.access.0;
    set_word(&mut raw, AUX_TYPE, attributes.aux_type);
    raw[MODIFIED..MODIFIED + 4].copy_from_slice(&attributes.modified.0);
    set_word(&mut raw, HEADER_POINTER, directory);
    Ok(raw)
}
