//! Text as people save it, in any common encoding and with any line ends.

use std::borrow::Cow;

/// The largest source file that the tools read.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

const CONTROL_Z: char = '\x1A';
const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const APPLE_RETURN: u8 = 0x8D;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MB for a source", MAX_SOURCE_BYTES >> 20)]
    TooLarge,
    #[error("this is a binary file, not source text")]
    Binary,
}

/// Gives the text of a file with LF line ends, one of them at the end of the last line.
///
/// Reads UTF-8, Latin-1, UTF-16 in either byte order and high-bit Apple text.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let text = characters(bytes);
    // Disk tools pad a file's last sector, and DOS editors end it with Ctrl-Z.
    let body = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', CONTROL_Z]);
    if body.contains('\0') {
        return Err(DecodeError::Binary);
    }
    if body.len() == text.len() && body.ends_with('\n') && !body.contains('\r') {
        return Ok(text);
    }
    let mut clean = body.replace("\r\n", "\n").replace('\r', "\n");
    if !clean.ends_with('\n') {
        clean.push('\n');
    }
    Ok(clean.into())
}

/// How a file spells the characters of ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, Latin-1 or a mixture.
    Bytes,
    HighBit,
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl Encoding {
    pub fn of(bytes: &[u8]) -> Self {
        let body = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
        let is_high_bit = || str::from_utf8(body).is_err() && is_apple_text(body);
        utf16_order(bytes).unwrap_or_else(|| {
            if is_high_bit() {
                Self::HighBit
            } else {
                Self::Bytes
            }
        })
    }

    /// The bytes of any byte-order mark that `file` starts with.
    pub fn mark_length(self, file: &[u8]) -> usize {
        let mark = match self {
            Self::Bytes | Self::HighBit => UTF8_MARK,
            Self::Utf16LittleEndian => b"\xFF\xFE",
            Self::Utf16BigEndian => b"\xFE\xFF",
        };
        if file.starts_with(mark) {
            mark.len()
        } else {
            0
        }
    }

    pub fn unit_length(self) -> usize {
        self.unit(b' ').len()
    }

    pub fn unit(self, ascii: u8) -> Vec<u8> {
        match self {
            Self::Bytes => vec![ascii],
            Self::HighBit => vec![ascii | 0x80],
            Self::Utf16LittleEndian => vec![ascii, 0],
            Self::Utf16BigEndian => vec![0, ascii],
        }
    }

    /// The reverse of [`Encoding::unit`].
    pub fn ascii(self, unit: &[u8]) -> Option<u8> {
        match (self, unit) {
            (Self::HighBit, &[byte]) => Some(byte & 0x7F),
            (Self::Bytes, &[byte])
            | (Self::Utf16LittleEndian, &[byte, 0])
            | (Self::Utf16BigEndian, &[0, byte]) => Some(byte).filter(u8::is_ascii),
            _ => None,
        }
    }
}

fn characters(file: &[u8]) -> Cow<'_, str> {
    let encoding = Encoding::of(file);
    let bytes = &file[encoding.mark_length(file)..];
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
        char::decode_utf16(units)
            .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    match encoding {
        Encoding::Utf16LittleEndian => utf16(u16::from_le_bytes),
        Encoding::Utf16BigEndian => utf16(u16::from_be_bytes),
        Encoding::HighBit => bytes.iter().map(|byte| char::from(byte & 0x7F)).collect(),
        Encoding::Bytes => {
            str::from_utf8(bytes).map_or_else(|_| mixed_characters(bytes), Cow::from)
        }
    }
}

fn mixed_characters(bytes: &[u8]) -> Cow<'_, str> {
    // Whatever is not UTF-8 is Latin-1, so a file edited in both still reads.
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| {
            chunk
                .valid()
                .chars()
                .chain(chunk.invalid().iter().map(|&b| char::from(b)))
        })
        .collect()
}

/// Without a byte-order mark, UTF-16 shows as a zero in every other byte.
fn utf16_order(bytes: &[u8]) -> Option<Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let ascii_in = |side: usize| {
        let ascii = pairs().filter(|p| p[1 - side] == 0 && matches!(p[side], 9..=13 | 32..=126));
        ascii.count() * 2 > pairs().count()
    };
    if bytes.starts_with(b"\xFF\xFE") || ascii_in(0) {
        Some(Encoding::Utf16LittleEndian)
    } else if bytes.starts_with(b"\xFE\xFF") || ascii_in(1) {
        Some(Encoding::Utf16BigEndian)
    } else {
        None
    }
}

/// Apple text has high-bit line ends, or next to no plain letters.
fn is_apple_text(bytes: &[u8]) -> bool {
    let count = |test: fn(&u8) -> bool| bytes.iter().filter(|byte| test(byte)).count();
    count(|&b| b == APPLE_RETURN) > count(|&b| b == b'\n' || b == b'\r')
        || count(u8::is_ascii_graphic) * 50 < count(|&b| b >= 0x80)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "puts(\"Hi\")\n\tdone\n";

    #[test]
    fn every_way_of_saving_gives_the_clean_text() {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{FEFF}{CLEAN}");
        let saved: [Vec<u8>; 11] = [
            CLEAN.replace('\n', "\r\n").into(),
            CLEAN.replace('\n', "\r").into(),
            CLEAN
                .replace('\n', "\r")
                .bytes()
                .map(|b| b | 0x80)
                .chain([0; 9])
                .collect(),
            CLEAN.bytes().map(|b| b | 0x80).collect(),
            CLEAN.trim_end().into(),
            format!("{CLEAN}\x1A").into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn latin_1_is_not_taken_for_apple_text() {
        assert_eq!(
            decode(b"// \xE9\xE8\xE0\xFC\xE9\xE8\xE0\xFC\ndone\n").unwrap(),
            "// éèàüéèàü\ndone\n"
        );
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(
            decode(b"\x12\x00\x7E\xDA\x00\x00\x01\x02"),
            Err(DecodeError::Binary)
        );
    }
}
