//! A file: its type, its sectors, and the header that gives its length.

use std::collections::BTreeSet;

use super::{ENTRY_NAME, ENTRY_SECTORS, ENTRY_TYPE, Error, FIRST_PAIR, LINK, PAIRS, Place};
use super::{Result, Volume};
use crate::media::gcr::SECTOR_SIZE;
use crate::media::listing::{Listed, printable};
use crate::media::prodos::{Attributes, FileType};

const LOCKED: u8 = 0x80;
const APPLESOFT_ADDRESS: u16 = 0x0801;
/// The ProDOS type for each bit of DOS's: I, A, B, S, R, and the second A and B. Text has no bit.
const TYPES: [FileType; 7] = [
    FileType::INTEGER_BASIC,
    FileType::APPLESOFT,
    FileType::BINARY,
    FileType(0xF2),
    FileType::RELOCATABLE,
    FileType(0xF3),
    FileType(0xF4),
];

/// A catalog entry in use.
#[derive(Debug, Clone)]
pub struct File {
    pub file: Listed,
    /// The catalog's sector, and the entry's offset in it.
    pub(super) slot: (Place, usize),
    pub(super) first_list: Place,
}

/// The sectors of a file.
#[derive(Default)]
pub(super) struct Layout {
    pub lists: Vec<Place>,
    /// `None` is a hole. There is none at the end.
    pub data: Vec<Option<Place>>,
}

impl Layout {
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.lists.iter().chain(self.data.iter().flatten()).copied()
    }
}

/// The name that DOS would give a host file, if it can hold it.
pub fn file_name(name: &str) -> Result<String> {
    let upper = name.trim().to_ascii_uppercase();
    let is_allowed = |c: u8| matches!(c, b' '..=b'~') && c != b',';
    match (1..=ENTRY_NAME.len()).contains(&upper.len()) && upper.bytes().all(is_allowed) {
        true => Ok(upper),
        false => Err(Error::BadName(name.to_owned())),
    }
}

/// DOS's type for a file, and its bytes with the header that the type needs.
pub(super) fn encode(data: &[u8], attributes: &Attributes) -> Result<(u8, Vec<u8>)> {
    let length = || u16::try_from(data.len()).map_err(|_| Error::FileTooLong(data.len()));
    let file_type = match attributes.file_type {
        known if known == FileType::TEXT || TYPES.contains(&known) => known,
        _ => FileType::BINARY,
    };
    let header = match file_type {
        FileType::BINARY => vec![attributes.aux_type, length()?],
        FileType::APPLESOFT | FileType::INTEGER_BASIC => vec![length()?],
        _ => vec![],
    };
    let bit = TYPES.iter().position(|&known| known == file_type);
    let lock = if attributes.access.is_locked() {
        LOCKED
    } else {
        0
    };
    let header = header.into_iter().flat_map(u16::to_le_bytes);
    let bytes = header.chain(data.iter().copied()).collect();
    Ok((bit.map_or(0, |bit| 1 << bit) | lock, bytes))
}

/// Which of a file's sectors' bytes are its contents, and its aux type.
fn extent(file_type: FileType, bytes: &[u8]) -> (std::ops::Range<usize>, u16) {
    let word = |at: usize| match bytes.get(at..) {
        Some(&[low, high, ..]) => u16::from_le_bytes([low, high]),
        _ => 0,
    };
    let counted = |at: usize| at + 2..at + 2 + usize::from(word(at));
    match file_type {
        _ if bytes.is_empty() => (0..0, 0),
        FileType::BINARY => (counted(2), word(0)),
        FileType::APPLESOFT => (counted(0), APPLESOFT_ADDRESS),
        FileType::INTEGER_BASIC => (counted(0), 0),
        FileType::TEXT => {
            // Text ends at a zero, unless later sectors show that it is a random-access file.
            let end = bytes.iter().position(|&byte| byte == 0);
            let is_last = |end: &usize| {
                let later = &bytes[(end + 1).next_multiple_of(SECTOR_SIZE)..];
                later.iter().all(|&byte| byte == 0)
            };
            (0..end.filter(is_last).unwrap_or(bytes.len()), 0)
        }
        _ => (0..bytes.len(), 0),
    }
}

impl Volume {
    /// The file that a catalog entry describes. If it is broken, its length is 0.
    pub(super) fn file(&self, entry: &[u8], slot: (Place, usize)) -> File {
        // The screen shows codes below $20 as inverse letters.
        let as_shown = |&code: &u8| if code < 0x20 { code | 0x40 } else { code };
        let name: Vec<u8> = entry[ENTRY_NAME].iter().map(as_shown).collect();
        let first_list = Place::new(entry[0], entry[1]);
        let highest_bit = (entry[ENTRY_TYPE] & !LOCKED).checked_ilog2();
        let file_type = highest_bit.map_or(FileType::TEXT, |bit| TYPES[bit as usize]);
        let (range, aux_type) = extent(file_type, &self.sectors(first_list).unwrap_or_default());
        let attributes = Attributes::new(file_type, aux_type);
        let file = Listed {
            path: printable(&name).trim_end().to_owned(),
            attributes: match entry[ENTRY_TYPE] & LOCKED {
                0 => attributes,
                _ => attributes.locked(),
            },
            length: range.len() as u32,
            units: u16::from_le_bytes([entry[ENTRY_SECTORS], entry[ENTRY_SECTORS + 1]]).into(),
        };
        File {
            file,
            slot,
            first_list,
        }
    }

    /// A file's bytes, without the address and length that DOS puts before some.
    pub fn contents(&self, file: &File) -> Result<Vec<u8>> {
        let bytes = self.raw_contents(file)?;
        let range = extent(file.file.attributes.file_type, &bytes).0;
        let missing = range.end.saturating_sub(bytes.len());
        let short = || format!("{} is {missing} bytes shorter than it says", file.file.path);
        Ok(bytes
            .get(range)
            .ok_or_else(|| Error::Damaged(short()))?
            .to_vec())
    }

    /// Every sector of a file, with holes as zeros.
    pub fn raw_contents(&self, file: &File) -> Result<Vec<u8>> {
        self.sectors(file.first_list)
    }

    fn sectors(&self, first_list: Place) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for place in self.layout(first_list)?.data {
            bytes.extend(place.map_or(Ok([0; SECTOR_SIZE]), |place| self.read(place))?);
        }
        Ok(bytes)
    }

    pub(super) fn layout(&self, first_list: Place) -> Result<Layout> {
        let (mut layout, mut seen) = (Layout::default(), BTreeSet::new());
        let mut claim = |place: Place| match seen.insert(place) {
            true => self.read(place),
            false => Err(Error::Damaged(format!("its sectors loop back to {place}"))),
        };
        let mut next = Some(first_list);
        while let Some(place) = next {
            let list = claim(place)?;
            layout.lists.push(place);
            for place in (0..PAIRS).map(|pair| Place::at(&list, FIRST_PAIR + 2 * pair)) {
                place.map(&mut claim).transpose()?;
                layout.data.push(place);
            }
            next = Place::at(&list, LINK);
        }
        while layout.data.pop_if(|place| place.is_none()).is_some() {}
        Ok(layout)
    }
}
