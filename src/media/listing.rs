//! What every file system and archive can say about a file.

use super::prodos::Attributes;

/// A file, with its type put in ProDOS's terms.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Listed {
    /// With `/` between directories.
    pub path: String,
    pub attributes: Attributes,
    /// In bytes.
    pub length: u32,
    /// The room that it takes, in its file system's blocks or sectors.
    pub units: u32,
}

/// The one of `files` that `path` names: exactly, or else in any letter case.
pub fn find<'a, T>(files: &'a [T], path: &str, listed: fn(&T) -> &Listed) -> Option<&'a T> {
    let exact = files.iter().find(|file| listed(file).path == path);
    exact.or_else(|| {
        let mut files = files.iter();
        files.find(|file| listed(file).path.eq_ignore_ascii_case(path))
    })
}

/// A name for the terminal: without high bits, and with Control-A as `^A`.
pub(super) fn printable(name: &[u8]) -> String {
    let mut text = String::new();
    for byte in name.iter().map(|byte| byte & 0x7F) {
        match byte {
            b' '..=b'~' => text.push(byte.into()),
            _ => text.extend(['^', (byte ^ 0x40).into()]),
        }
    }
    text
}
