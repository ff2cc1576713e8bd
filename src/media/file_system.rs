//! Which file system a disk has.

use super::{Blocks, dos33, pascal, prodos};

pub enum FileSystem {
    Prodos(prodos::Volume),
    Dos33(dos33::Volume),
    Pascal(pascal::Volume),
}

/// A disk whose files cannot be reached, and what it is instead.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("not a ProDOS, DOS 3.3 or Pascal volume: {0}")]
pub struct Unknown(pub &'static str);

impl FileSystem {
    /// Examines only a header. Any use of the blocks `unreadable` will be an error.
    pub fn open(blocks: Blocks, unreadable: Vec<u32>) -> Result<Self, Unknown> {
        if let Ok(volume) = prodos::Volume::open(blocks.clone()) {
            Ok(Self::Prodos(volume.with_unreadable(unreadable)))
        } else if let Some(volume) = pascal::Volume::open(blocks.clone(), unreadable.clone()) {
            Ok(Self::Pascal(volume))
        } else if let Some(volume) = dos33::Volume::open(blocks.clone(), unreadable.clone()) {
            Ok(Self::Dos33(volume))
        } else {
            Err(describe(&blocks, &unreadable))
        }
    }
}

fn describe(blocks: &Blocks, unreadable: &[u32]) -> Unknown {
    const CPM_DIRECTORY: u32 = 24;
    let starts = |number, magic: &[u8]| blocks.read(number).is_ok_and(|it| it.starts_with(magic));
    // A user number and a name, or a deleted entry, every 32 bytes.
    let is_cpm_entry = |entry: &[u8]| {
        entry[0] == 0xE5 || (entry[0] < 32 && entry[1..12].iter().all(|c| c & 0x7F >= b' '))
    };
    let cpm_directory = blocks.read(CPM_DIRECTORY);
    Unknown(if unreadable.len() > blocks.count() as usize / 2 {
        "it is unformatted, copy-protected, or has 13 sectors to a track"
    } else if blocks.nonzero().next().is_none() {
        "it is blank"
    } else if starts(0, b"ER") && starts(1, b"PM") {
        "it has an Apple partition map"
    } else if starts(2, b"BD") {
        "it is a Macintosh HFS volume"
    } else if starts(2, b"\xD2\xD7") {
        "it is a Macintosh MFS volume"
    } else if cpm_directory.is_ok_and(|block| block[..256].chunks(32).all(is_cpm_entry)) {
        "it is a CP/M disk"
    } else {
        "it has no known directory, as on a disk that boots by a loader of its own"
    })
}
