//! What a file is, told from its content first and from its name only where that is silent.

use std::fmt;
use std::path::Path;

use super::Image;
use crate::media::prodos::{FileType, host};
use crate::media::{BLOCK_SIZE, FLOPPY_BLOCKS, nufx};

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Empty,
    /// Text that is named as a program's source.
    Source,
    Text,
    /// What `--stats` writes.
    Statistics,
    /// What `asm --symbols` writes.
    SymbolList,
    Module,
    Snapshot,
    Picture,
    Sound,
    DiskImage,
    Gzip,
    Zip,
    ShrinkIt,
    AppleSingle,
    /// A format that Plasmabox neither reads nor writes, as a message calls it.
    Foreign(&'static str),
    /// Bytes of no known form, such as 6502 code.
    Binary,
}

const SOURCE_EXTENSIONS: [&str; 9] = ["pla", "plh", "s", "a", "asm", "inc", "bas", "c", "h"];
/// Fewer printable bytes than this, without a line end, may as well be code.
const SHORTEST_TEXT: usize = 16;
/// The boot blocks, a volume directory and a bitmap.
const SHORTEST_IMAGE: usize = 7 * BLOCK_SIZE;

const BINARY_II: &[u8] = b"\x0AGL";
const BINARY_II_ARCHIVE: FileKind = FileKind::Foreign("a Binary II archive");

/// An offset, the bytes there, and what they show. The first match counts.
#[rustfmt::skip]
const SIGNATURES: &[(usize, &[u8], FileKind)] = {
    use FileKind::*;
    &[
        (0, b"PLASMABOX STATE\x1A", Snapshot),
        (0, b"\x89PNG\r\n", Picture),
        (8, b"WAVEfmt ", Sound),
        (0, b"WOZ1", DiskImage),
        (0, b"WOZ2", DiskImage),
        (0, b"2IMG", DiskImage),
        (0, b"\x1F\x8B\x08", Gzip),
        (0, b"PK\x03\x04", Zip),
        (0, b"PK\x05\x06", Zip),
        (nufx::STARTS[0], nufx::MAGIC, ShrinkIt),
        (nufx::STARTS[1], nufx::MAGIC, ShrinkIt),
        (nufx::STARTS[2], nufx::MAGIC, ShrinkIt),
        (nufx::STARTS[3], nufx::MAGIC, ShrinkIt),
        (0, b"\x00\x05\x16\x00", AppleSingle),
        (0, b"\x00\x16\x05\x00", AppleSingle),
        (0, b"\x00\x05\x16\x07", Foreign("the AppleDouble header of another file")),
        (0, BINARY_II, BINARY_II_ARCHIVE),
        (4, b"fZink", Foreign("an AppleLink archive")),
        (65, b"dImg", Foreign("a MacBinary file")),
        (0, b"MOOF\xFF", Foreign("a MOOF image of a Macintosh disk")),
        (0, b"A2R2\xFF", Foreign("an Applesauce flux capture")),
        (0, b"A2R3\xFF", Foreign("an Applesauce flux capture")),
        (0, b"HXCPICFE", Foreign("an HFE floppy image")),
        (0, b"MComprHD", Foreign("a MAME CHD image")),
        (0, b"SIT!", Foreign("a StuffIt archive")),
        (0, b"StuffIt (c)", Foreign("a StuffIt archive")),
        (0, b"7z\xBC\xAF\x27\x1C", Foreign("a 7-Zip archive")),
        (0, b"Rar!\x1A\x07", Foreign("a RAR archive")),
        (0, b"\xFD7zXZ\0", Foreign("an xz-compressed file")),
        (4, b"1AY&SY", Foreign("a bzip2-compressed file")),
        (0, b"\x28\xB5\x2F\xFD", Foreign("a Zstandard-compressed file")),
        (257, b"ustar", Foreign("a tar archive")),
        (0, b"\x7FELF", Foreign("a program for this computer, not for an Apple II")),
        (0, b"\xCF\xFA\xED\xFE", Foreign("a macOS program")),
        (0, b"MZ\x90\x00", Foreign("a Windows program")),
        (0, b"\0asm\x01", Foreign("a WebAssembly program")),
        (0, b"Uzna", Foreign("a cc65 object file, which has yet to be linked")),
        (0, b"%PDF-", Foreign("a PDF document")),
        (0, b"\xD0\xCF\x11\xE0", Foreign("an Office document")),
        (0, b"SQLite format 3", Foreign("an SQLite database")),
        (0, b"\xFF\xD8\xFF", Foreign("a JPEG picture")),
        (0, b"GIF87a", Foreign("a GIF picture")),
        (0, b"GIF89a", Foreign("a GIF picture")),
        (8, b"WEBPVP8", Foreign("a WebP picture")),
        (4, b"ftyp", Foreign("an MPEG-4 file")),
        (0, b"ID3\x03", Foreign("an MP3 recording")),
        (0, b"ID3\x04", Foreign("an MP3 recording")),
        (0, b"OggS\0", Foreign("an Ogg recording")),
        (0, b"fLaC\0", Foreign("a FLAC recording")),
        (0, b"version https://git-lfs", Foreign("a Git LFS pointer, not the file that it stands for")),
    ]
};

impl FileKind {
    /// So much of a file's beginning is enough to tell its kind.
    pub const HEAD_LEN: usize = 512 << 10;

    /// The kind of the file called `name` that begins with `head`.
    pub fn of(name: &Path, head: &[u8]) -> Self {
        let head = &head[..head.len().min(Self::HEAD_LEN)];
        let file_name = name.file_name().unwrap_or_default().to_string_lossy();
        let (stem, attributes) = host::parse_name(&file_name);
        if head.is_empty() {
            Self::Empty
        } else if Image::is_recognisable(head) {
            Self::DiskImage
        } else if let Some(kind) = Self::by_signature(head) {
            kind
        } else if has_module_header(head) {
            Self::Module
        } else if let Some(text) = as_text(head) {
            Self::of_text(stem, attributes.is_text(), &text)
        } else if attributes.file_type == FileType::RELOCATABLE {
            Self::Module
        } else if Image::is_image_name(name) && head.len() >= SHORTEST_IMAGE
            || head.len() == FLOPPY_BLOCKS as usize * BLOCK_SIZE
        {
            Self::DiskImage
        } else {
            Self::Binary
        }
    }

    /// The kind that a magic number shows.
    pub fn by_signature(head: &[u8]) -> Option<Self> {
        let shows = |&&(at, magic, _): &&(usize, &[u8], Self)| {
            head.get(at..).is_some_and(|rest| rest.starts_with(magic))
        };
        // A Binary II header ends with the number of files that follow its own.
        if head.starts_with(BINARY_II) && head.get(127).is_some_and(|&more| more > 0) {
            return Some(BINARY_II_ARCHIVE);
        }
        SIGNATURES.iter().find(shows).map(|&(.., kind)| kind)
    }

    fn of_text(name: &str, is_named_as_text: bool, text: &str) -> Self {
        let extension = name.rsplit_once('.').map_or("", |(_, end)| end);
        let is = |known: &str| extension.eq_ignore_ascii_case(known);
        let start = text.trim_start().get(..14).unwrap_or_default();
        if text.starts_with('{') && text.contains("\"boot_cycles\"") {
            Self::Statistics
        } else if text.ends_with('\n') && text.lines().all(is_symbol_line) {
            Self::SymbolList
        } else if SOURCE_EXTENSIONS.into_iter().any(is) {
            Self::Source
        } else if start.eq_ignore_ascii_case("<!doctype html") {
            Self::Foreign("a web page")
        } else if is_named_as_text || text.len() >= SHORTEST_TEXT || text.contains(['\r', '\n']) {
            Self::Text
        } else {
            Self::Binary
        }
    }

    /// Whether a file looks like an Apple's code, data or text, under a name that claims no kind.
    pub fn is_unnamed_apple_file(name: &Path, head: &[u8]) -> bool {
        let file_name = name.file_name().unwrap_or_default().to_string_lossy();
        let (stem, attributes) = host::parse_name(&file_name);
        let is_apple_file = match Self::of(name, head) {
            Self::Binary | Self::Module => true,
            Self::Text => !head.contains(&b'\n'),
            _ => false,
        };
        is_apple_file && stem == file_name && attributes.file_type == FileType::BINARY
    }

    /// Whether it is a disk image, or an archive that may have one in it.
    pub fn may_hold_disk(self) -> bool {
        matches!(
            self,
            Self::DiskImage | Self::Gzip | Self::Zip | Self::ShrinkIt
        )
    }

    pub fn is_text(self) -> bool {
        use FileKind::*;
        matches!(self, Source | Text | Statistics | SymbolList)
    }
}

/// A length, then the magic number of this PLASMA or of the versions round it.
fn has_module_header(head: &[u8]) -> bool {
    matches!(head, [_, _, 0x02, 0x65, ..] | [_, _, 0x7E | 0x7F, 0xDA, ..])
}

/// `NAME = $1F` or `NAME = -1`, and nothing else.
fn is_symbol_line(line: &str) -> bool {
    line.split_once(" = ").is_some_and(|(name, value)| {
        let digits = value.strip_prefix(['$', '-']).unwrap_or_default();
        !name.contains(char::is_whitespace) && u64::from_str_radix(digits, 16).is_ok()
    })
}

/// The characters of `bytes`, if they are text in one of the usual encodings.
fn as_text(bytes: &[u8]) -> Option<String> {
    let is_plain = |c: char| !c.is_ascii_control() || "\t\n\x0B\x0C\r\x1A\x1B".contains(c);
    let text = match bytes {
        [0xFF, 0xFE, _, 0, ..] | [0xFE, 0xFF, 0, ..] => {
            String::from_utf8_lossy(&host::text_to_prodos(bytes)).into_owned()
        }
        _ if !bytes.iter().any(u8::is_ascii) && bytes.contains(&0x8D) => {
            bytes.iter().map(|byte| char::from(byte & 0x7F)).collect()
        }
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // Latin-1 has a few bytes that are not UTF-8, and code has many.
    let strays = text.matches(char::REPLACEMENT_CHARACTER).count();
    (text.chars().all(is_plain) && strays * 5 <= bytes.len()).then_some(text)
}

/// With its article, to follow "it is".
impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Empty => "an empty file",
            Self::Source => "a source file",
            Self::Text => "a text file",
            Self::Statistics => "a statistics report",
            Self::SymbolList => "a symbol list",
            Self::Module => "a PLASMA module",
            Self::Snapshot => "a Plasmabox snapshot",
            Self::Picture => "a PNG picture",
            Self::Sound => "a WAV recording",
            Self::DiskImage => "a disk image",
            Self::Gzip => "a gzip-compressed file",
            Self::Zip => "a ZIP archive",
            Self::ShrinkIt => "a ShrinkIt archive",
            Self::AppleSingle => "an AppleSingle file",
            Self::Foreign(name) => name,
            Self::Binary => "a binary file",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::FileKind::*;
    use super::*;
    use crate::media::prodos::Volume;

    #[test]
    fn the_content_counts_before_the_name() {
        let volume = Volume::format("A", 280).unwrap().into_blocks().to_bytes();
        let cases: [(&str, &[u8], FileKind); 14] = [
            ("a.pla", b"", Empty),
            ("a.pla", b"done", Source),
            ("A.PLA#040000", b"\xFF\xFEa\0\n\0", Source),
            ("a.png", b"// caf\xE9\n", Text),
            ("notes", b"\xC8\xC9\x8D", Text),
            ("a.json", b"{\"name\": \"mine\"}\n", Text),
            ("a", b"{\n  \"boot_cycles\": 1\n}\n", Statistics),
            ("a.inc", b"start = $800\nless = -1\n", SymbolList),
            ("a.pla", b"\x0B\x00\x02\x65", Module),
            ("a.dsk", b"PK\x03\x04", Zip),
            ("a", &volume, DiskImage),
            ("a.dsk", &[0; 143_360], DiskImage),
            ("a", b"`", Binary),
            ("a", b"\xA9\xC1\x20\xED\xFD\x60", Binary),
        ];
        for (name, bytes, kind) in cases {
            assert_eq!(FileKind::of(Path::new(name), bytes), kind, "{name}");
        }
    }
}
