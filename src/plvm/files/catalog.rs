//! A host file or folder as a machine would have it on a volume.

use std::path::Path;

use super::error::{FileError, FileResult};
use super::names::{self, VOLUME};
use crate::media::BLOCK_SIZE;
use crate::media::prodos::{self, Attributes, ENTRIES_PER_BLOCK, FileType, Volume, host};
use crate::plvm::io::FileSystem;

const MAX_BLOCKS: u32 = 0xFFFF;
const ROOT_KEY: u16 = 2;
/// Where a directory's block names the next.
const NEXT_BLOCK: usize = 2;

/// What GET_FILE_INFO tells.
pub struct Info {
    pub attributes: Attributes,
    storage: Storage,
    blocks: u64,
}

#[derive(Clone, Copy)]
enum Storage {
    Seedling = 0x01,
    Sapling = 0x02,
    Tree = 0x03,
    Directory = 0x0D,
    Volume = 0x0F,
}

impl Info {
    pub fn of(system: &dyn FileSystem, path: &Path) -> FileResult<Self> {
        let attributes = attributes(system, path)?;
        let (storage, blocks) = if attributes.file_type == FileType::DIRECTORY {
            let entries = names::list(system, path)?.len() + 1;
            let storage = match is_root(path) {
                true => Storage::Volume,
                false => Storage::Directory,
            };
            (storage, entries.div_ceil(ENTRIES_PER_BLOCK) as u64)
        } else {
            let length = match attributes.is_text() {
                true => contents(system, path)?.len() as u64,
                false => system.stat(path)?.length,
            };
            let storage = match length.div_ceil(BLOCK_SIZE as u64) {
                0..=1 => Storage::Seedling,
                2..=256 => Storage::Sapling,
                _ => Storage::Tree,
            };
            (storage, prodos::blocks_for(length))
        };
        Ok(Self {
            attributes,
            storage,
            blocks,
        })
    }

    /// In the order of the call's parameter list.
    pub fn to_bytes(&self) -> Vec<u8> {
        let attributes = &self.attributes;
        let blocks = u16::try_from(self.blocks).unwrap_or(u16::MAX);
        [
            &[attributes.access.0, attributes.file_type.0][..],
            &attributes.aux_type.to_le_bytes(),
            &[self.storage as u8],
            &blocks.to_le_bytes(),
            &attributes.modified.to_bytes(),
            &attributes.created.to_bytes(),
        ]
        .concat()
    }
}

fn is_root(path: &Path) -> bool {
    path.as_os_str().is_empty()
}

pub fn attributes(system: &dyn FileSystem, path: &Path) -> FileResult<Attributes> {
    let about = system.stat(path)?;
    if about.is_folder {
        return Ok(Attributes::new(FileType::DIRECTORY, 0));
    }
    let attributes = host::parse_name(&names::host_name(path)).1;
    let attributes = attributes.dated(about.modified);
    Ok(match about.is_read_only {
        true => attributes.locked(),
        false => attributes,
    })
}

/// What reading it gives: text has Returns, and a folder is a directory's blocks.
pub fn contents(system: &dyn FileSystem, path: &Path) -> FileResult<Vec<u8>> {
    if system.stat(path)?.is_folder {
        return directory(system, path);
    }
    Ok(to_guest(&names::host_name(path), &system.read(path)?))
}

pub fn to_guest(host_name: &str, bytes: &[u8]) -> Vec<u8> {
    match host::parse_name(host_name).1.is_text() {
        true => host::text_to_prodos(bytes),
        false => bytes.to_vec(),
    }
}

/// The reverse of [`to_guest`], for a file that held `old`.
pub fn to_host(host_name: &str, data: &[u8], old: &[u8]) -> Vec<u8> {
    match host::parse_name(host_name).1.is_text() {
        true => host::text_to_host(data, old),
        false => data.to_vec(),
    }
}

/// Puts a folder's files on a volume of their own, and takes the directory from there.
fn directory(system: &dyn FileSystem, folder: &Path) -> FileResult<Vec<u8>> {
    let entries = names::list(system, folder)?;
    let io_error = |_| FileError::Io;
    let mut volume =
        Volume::format_with_root(VOLUME, MAX_BLOCKS, entries.len()).map_err(io_error)?;
    let (name, key) = if is_root(folder) {
        (String::new(), ROOT_KEY)
    } else {
        let host_name = names::host_name(folder);
        let name = host::prodos_name(&host_name, &host_name, |_| false);
        volume
            .create_dir(&name, prodos::Timestamp::NONE)
            .map_err(io_error)?;
        let key = volume.find(&name).map_err(io_error)?.key;
        (name, key)
    };
    let mut room = u64::from(MAX_BLOCKS);
    for entry in entries {
        let path = prodos::join(&name, &entry.prodos_name);
        // As on a machine, what cannot be read or does not fit is left out.
        let file = folder.join(&entry.host_name);
        let (Ok(about), Ok(attributes)) = (system.stat(&file), attributes(system, &file)) else {
            continue;
        };
        if about.is_folder {
            _ = volume.create_dir(&path, attributes.created);
        } else if let Some(left) = room.checked_sub(prodos::blocks_for(about.length)) {
            let data = match about.length {
                0 => Ok(Vec::new()),
                _ => contents(system, &file),
            };
            if data.is_ok_and(|data| volume.put(&path, &data, attributes).is_ok()) {
                room = left;
            }
        }
    }
    let (mut bytes, mut number) = (Vec::new(), key);
    while number != 0 {
        let block = volume.blocks().read(number.into());
        let block = block.map_err(|_| FileError::Io)?;
        bytes.extend_from_slice(block);
        number = u16::from_le_bytes([block[NEXT_BLOCK], block[NEXT_BLOCK + 1]]);
    }
    Ok(bytes)
}
