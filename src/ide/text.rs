//! Places as the protocol names them: lines and UTF-16 columns, and URIs.

use std::str::FromStr;

use lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// A text and where its lines start. They may end with LF, CR LF or CR.
pub struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&(at, &byte): &(usize, &u8)| {
            byte == b'\n' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let after_ends = bytes
            .iter()
            .enumerate()
            .filter(ends_line)
            .map(|(at, _)| at + 1);
        let starts = std::iter::once(0).chain(after_ends).collect();
        Self { text, starts }
    }

    /// A line's offset and its text, without the line end.
    pub fn line(&self, number: usize) -> Option<(usize, &'t str)> {
        let start = *self.starts.get(number)?;
        let end = self
            .starts
            .get(number + 1)
            .map_or(self.text.len(), |&next| next);
        Some((start, self.text[start..end].trim_end_matches(['\r', '\n'])))
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let start = self.starts[line];
        let before = self.text[start..]
            .char_indices()
            .take_while(|(at, _)| start + at < offset);
        let units: usize = before.map(|(_, c)| c.len_utf16()).sum();
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, range: std::ops::Range<usize>) -> Range {
        Range::new(self.position(range.start), self.position(range.end))
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some((start, line)) = self.line(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let reached = line.char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > position.character as usize
        });
        start + reached.map_or(line.len(), |(at, _)| at)
    }
}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b':')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The path of a `file:` URI. Any other stands for itself.
pub fn path_of(uri: &Uri) -> String {
    let Some(rest) = uri.as_str().strip_prefix("file://") else {
        return uri.as_str().to_owned();
    };
    let path =
        percent_decode_str(rest.strip_prefix("localhost").unwrap_or(rest)).decode_utf8_lossy();
    match path.as_bytes() {
        [b'/', drive, b':', ..] if drive.is_ascii_alphabetic() => path[1..].to_owned(),
        [b'/', ..] => path.into_owned(),
        _ => format!("//{path}"),
    }
}

pub fn uri_of(path: &str) -> Option<Uri> {
    let path = match path.as_bytes() {
        [b'/', ..] => path.to_owned(),
        _ => format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/")),
    };
    Uri::from_str(&format!("file://{}", utf8_percent_encode(&path, ESCAPED))).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units_on_any_line_end() {
        let text = "é😀x\r\nb\rc\n";
        let lines = Lines::new(text);
        for (offset, line, column) in [
            (0, 0, 0),
            (2, 0, 1),
            (6, 0, 3),
            (9, 1, 0),
            (11, 2, 0),
            (13, 3, 0),
        ] {
            assert_eq!(lines.position(offset), Position::new(line, column));
            assert_eq!(lines.offset(Position::new(line, column)), offset);
        }
        assert_eq!(lines.offset(Position::new(0, 2)), 2);
        assert_eq!(lines.offset(Position::new(0, 99)), 7);
        assert_eq!(lines.offset(Position::new(99, 0)), text.len());
    }

    #[test]
    fn paths_and_uris_convert_both_ways() {
        for (uri, path) in [
            ("file:///a%20b/%C3%A9%23.pla", "/a b/é#.pla"),
            ("file:///c:/x/y.pla", "c:/x/y.pla"),
        ] {
            assert_eq!(path_of(&Uri::from_str(uri).unwrap()), path);
            assert_eq!(uri_of(path).unwrap().as_str(), uri);
        }
        assert_eq!(
            uri_of(r"\\?\c:\x\y.pla").unwrap().as_str(),
            "file:///c:/x/y.pla"
        );
    }
}
