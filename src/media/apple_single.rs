//! AppleSingle, which wraps a file with its type. It is what cc65 writes by default.

use super::prodos::{Attributes, FileType};

const MAGIC: u32 = 0x0005_1600;
const ENTRY_COUNT: usize = 24;
const FIRST_ENTRY: usize = 26;
const ENTRY_LEN: usize = 12;

// What an entry holds.
const DATA_FORK: usize = 1;
const RESOURCE_FORK: usize = 2;
const NAME: usize = 3;
const OLD_FILE_INFO: usize = 7;
const FINDER_INFO: usize = 9;
const PRODOS_INFO: usize = 11;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the AppleSingle file is damaged: it is cut short")]
pub struct CutShort;

/// What a wrapper holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct AppleSingle<'a> {
    pub data: &'a [u8],
    pub resources: &'a [u8],
    pub name: Option<&'a [u8]>,
    /// The ProDOS type and aux type.
    pub attributes: Option<Attributes>,
}

impl<'a> AppleSingle<'a> {
    pub fn parse(file: &'a [u8]) -> Result<Self, CutShort> {
        let part = |at: usize, length: usize| {
            let rest = file.get(at..);
            rest.and_then(|rest| rest.get(..length)).ok_or(CutShort)
        };
        // One of Apple's own tools wrote the header the wrong way round.
        let is_reversed = file.starts_with(&MAGIC.to_le_bytes());
        let number = |at, length| {
            let (digits, add) = (part(at, length)?.iter(), |sum, &it| {
                sum << 8 | usize::from(it)
            });
            Ok(match is_reversed {
                true => digits.rfold(0, add),
                false => digits.fold(0, add),
            })
        };
        let typed = |kind, high, low| {
            Some(Attributes::new(
                FileType(kind),
                u16::from_be_bytes([high, low]),
            ))
        };
        let is_from_prodos = part(8, 6)? == b"ProDOS";
        let mut found = Self::default();
        for entry in (FIRST_ENTRY..)
            .step_by(ENTRY_LEN)
            .take(number(ENTRY_COUNT, 2)?)
        {
            let bytes = part(number(entry + 4, 4)?, number(entry + 8, 4)?)?;
            match (number(entry, 4)?, bytes) {
                (DATA_FORK, _) => found.data = bytes,
                (RESOURCE_FORK, _) => found.resources = bytes,
                (NAME, _) => found.name = Some(bytes),
                (PRODOS_INFO, &[_, _, _, kind, _, _, high, low, ..]) => {
                    found.attributes = typed(kind, high, low);
                }
                (OLD_FILE_INFO, &[.., kind, _, _, high, low]) if is_from_prodos => {
                    found.attributes = typed(kind, high, low);
                }
                (FINDER_INFO, &[b'p', kind, high, low, b'p', b'd', b'o', b's', ..]) => {
                    found.attributes = found.attributes.or(typed(kind, high, low));
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
