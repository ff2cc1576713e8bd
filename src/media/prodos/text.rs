//! Takes the guest's text back to the host file that it came from, so that every line which was
//! not edited keeps its bytes: its encoding and its own line end.

use imara_diff::{Algorithm, Diff, InternedInput};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, Latin-1 or whatever else has ASCII's line ends. The guest has the bytes as they are.
    Bytes,
    /// Every byte has bit 7 set, as Apple's editors write text.
    HighBit,
    Utf16Le,
    Utf16Be,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineEnd {
    Cr,
    Lf,
    CrLf,
}

struct Line<'a> {
    /// Encoded, and without the end.
    bytes: &'a [u8],
    /// Only the last line may have none.
    end: Option<LineEnd>,
}

impl LineEnd {
    const HOST: Self = if cfg!(windows) { Self::CrLf } else { Self::Lf };

    fn bytes(self) -> &'static [u8] {
        match self {
            Self::Cr => b"\r",
            Self::Lf => b"\n",
            Self::CrLf => b"\r\n",
        }
    }
}

impl Encoding {
    /// The encoding of a host file, and the length of its byte-order mark.
    fn of(file: &[u8]) -> (Self, usize) {
        match file {
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [0xEF, 0xBB, 0xBF, ..] => (Self::Bytes, 3),
            _ if is_high_bit(file) => (Self::HighBit, 0),
            _ => (Self::Bytes, 0),
        }
    }

    /// As the guest has it, but for high bits.
    fn decode(self, bytes: &[u8]) -> Vec<u8> {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
            String::from_utf16_lossy(&units).into_bytes()
        };
        match self {
            Self::Bytes => bytes.to_vec(),
            Self::HighBit => bytes.iter().map(|byte| byte & 0x7F).collect(),
            Self::Utf16Le => utf16(u16::from_le_bytes),
            Self::Utf16Be => utf16(u16::from_be_bytes),
        }
    }

    fn encode(self, text: &[u8]) -> Vec<u8> {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            let text = String::from_utf8_lossy(text);
            text.encode_utf16().flat_map(bytes).collect()
        };
        match self {
            Self::Bytes => text.to_vec(),
            Self::HighBit => text.iter().map(|byte| byte | 0x80).collect(),
            Self::Utf16Le => utf16(u16::to_le_bytes),
            Self::Utf16Be => utf16(u16::to_be_bytes),
        }
    }

    fn lines(self, text: &[u8]) -> Vec<Line<'_>> {
        let ends = [LineEnd::CrLf, LineEnd::Cr, LineEnd::Lf];
        let ends = ends.map(|end| (end, self.encode(end.bytes())));
        let unit_len = self.encode(b" ").len();
        let (mut lines, mut start, mut at) = (Vec::new(), 0, 0);
        while at < text.len() {
            match ends.iter().find(|(_, end)| text[at..].starts_with(end)) {
                Some((end, encoded)) => {
                    let (bytes, end) = (&text[start..at], Some(*end));
                    lines.push(Line { bytes, end });
                    at += encoded.len();
                    start = at;
                }
                None => at += unit_len,
            }
        }
        let bytes = &text[start..];
        lines.extend((!bytes.is_empty()).then_some(Line { bytes, end: None }));
        lines
    }
}

fn is_high_bit(bytes: &[u8]) -> bool {
    !bytes.iter().any(u8::is_ascii) && std::str::from_utf8(bytes).is_err()
}

/// Host text with CR line ends and without a byte-order mark. Bytes that are not text are kept.
pub fn text_to_prodos(file: &[u8]) -> Vec<u8> {
    let text = match Encoding::of(file) {
        (Encoding::HighBit, _) => return file.to_vec(),
        (encoding, mark) => encoding.decode(&file[mark..]),
    };
    if text.contains(&0) {
        return text;
    }
    let mut converted = Vec::with_capacity(text.len());
    for line in Encoding::Bytes.lines(&text) {
        converted.extend(line.bytes);
        converted.extend(line.end.map(|_| b'\r'));
    }
    converted
}

/// ProDOS text, plain or with every high bit set, as the next version of the host file that holds
/// `old`. For a new file `old` is empty, and the text becomes ASCII with the host's line ends.
pub fn text_to_host(text: &[u8], old: &[u8]) -> Vec<u8> {
    if text_to_prodos(old) == text {
        return old.to_vec();
    }
    let (mut encoding, mark) = Encoding::of(old);
    // A few Latin-1 letters alone look like Apple's text, but have no Return among them.
    let is_apple = |bytes: &[u8]| bytes.contains(&0x8D) || old.is_empty();
    if encoding == Encoding::HighBit && !is_apple(old) {
        encoding = Encoding::Bytes;
    }
    let text = match encoding == Encoding::HighBit || (is_high_bit(text) && is_apple(text)) {
        true => Encoding::HighBit.decode(text),
        false => text.to_vec(),
    };
    let mut file = old[..mark].to_vec();
    if text.contains(&0) {
        file.extend(encoding.encode(&text));
        return file;
    }

    let (before, after) = (encoding.lines(&old[mark..]), Encoding::Bytes.lines(&text));
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(|line| encoding.decode(line.bytes)));
    input.update_after(after.iter().map(|line| line.bytes.to_vec()));
    let diff = Diff::compute(Algorithm::Myers, &input);

    let mut old_lines = (0..).zip(&before).peekable();
    let mut end = before.first().and_then(|line| line.end);
    let mut last_end = None;
    for (number, line) in (0..).zip(&after) {
        let start = file.len();
        // An edited line ends as it did, and a new one like the line above.
        let model = if diff.is_added(number) {
            file.extend(encoding.encode(line.bytes));
            old_lines.next_if(|&(number, _)| diff.is_removed(number))
        } else {
            let same = old_lines.find(|&(number, _)| !diff.is_removed(number));
            file.extend(same.iter().flat_map(|(_, line)| line.bytes));
            same
        };
        end = model.and_then(|(_, line)| line.end).or(end);
        last_end = line.end.map(|_| match end.unwrap_or(LineEnd::HOST) {
            // After a lone CR, an empty line's LF would make one end of the two.
            LineEnd::Lf if last_end == Some(LineEnd::Cr) && file.len() == start => LineEnd::Cr,
            end => end,
        });
        file.extend(encoding.encode(last_end.map_or(b"", LineEnd::bytes)));
    }
    file
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn an_edit_changes_only_its_own_line() {
        let cases: [(&[u8], &[u8], &[u8]); 8] = [
            (b"a\r\nb\nc\rd", b"a\rB\rc\rd", b"a\r\nB\nc\rd"),
            (
                b"a\r\n\n\r\nz\n",
                b"A\r\r\rnew\rZ\r",
                b"A\r\n\n\r\nnew\nZ\n",
            ),
            (b"a\r", b"a\rb\r", b"a\rb\r"),
            (
                b"\xEF\xBB\xBF\xC3\xA9\n",
                b"b\r\xC3\xA9\r",
                b"\xEF\xBB\xBFb\n\xC3\xA9\n",
            ),
            (
                b"\xFF\xFE\x00\xD8\n\0",
                b"\xEF\xBF\xBD\rb",
                b"\xFF\xFE\x00\xD8\n\0b\0",
            ),
            (
                b"\xFE\xFF\0a\0\r\0\n",
                b"\xC3\xA9\r",
                b"\xFE\xFF\0\xE9\0\r\0\n",
            ),
            (b"\xC1\x8D", b"\xC1\x8DB\r", b"\xC1\x8D\xC2\x8D"),
            (b"a\n", b"\0\r", b"\0\r"),
        ];
        for (old, guest, new) in cases {
            assert_eq!(text_to_host(guest, old), new, "{old:?}");
        }
    }

    #[test]
    fn a_new_file_gets_the_hosts_line_ends() {
        let expected = [b"A", LineEnd::HOST.bytes()].concat();
        assert_eq!(text_to_host(b"A\r", b""), expected);
        assert_eq!(text_to_host(b"\xC1\x8D", b""), expected);
    }

    proptest! {
        #![proptest_config(crate::media::seeded(256))]

        #[test]
        fn the_host_file_always_reads_back_as_the_guests_text(
            old in "\u{FEFF}?[abé\t\r\n]{0,24}",
            text in "[abé\t\r]{0,24}",
        ) {
            let file = text_to_host(text.as_bytes(), old.as_bytes());
            prop_assert_eq!(text_to_prodos(&file), text.as_bytes());
        }

        #[test]
        fn the_other_lines_keep_their_bytes(
            ends in prop::collection::vec("\r|\n|\r\n", 1..20),
            edited in any::<prop::sample::Index>(),
        ) {
            let old: String = (0..).zip(&ends).map(|(n, end)| format!("<{n}>{end}")).collect();
            let edit = |text: &str| text.replace(&format!("<{}>", edited.index(ends.len())), "new");
            let text = String::from_utf8(text_to_prodos(old.as_bytes())).unwrap();
            let file = text_to_host(edit(&text).as_bytes(), old.as_bytes());
            prop_assert_eq!(file, edit(&old).into_bytes());
        }
    }
}
