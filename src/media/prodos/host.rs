//! How a ProDOS file is kept as a host file: its type in the name, its text with host line ends.

use super::entry::MAX_NAME_LEN;
pub use super::text::{text_to_host, text_to_prodos};
use super::{Attributes, FileType, is_valid_name};

const TEXT_EXTENSIONS: [&str; 7] = ["pla", "plh", "txt", "md", "s", "asm", "inc"];
const SYSTEM_ADDRESS: u16 = 0x2000;
/// Windows takes some names for devices, so there a `_` goes before them.
const ESCAPES_DEVICES: bool = cfg!(windows);

/// Whether Windows takes `name` for a device, as it does `CON` and `aux.pla`.
fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or(name).to_ascii_uppercase();
    matches!(
        base.trim_end().as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

fn escape_device(name: &str, escapes: bool) -> String {
    let prefix = if escapes && is_device(name) { "_" } else { "" };
    format!("{prefix}{name}")
}

fn unescape_device(name: &str, escapes: bool) -> &str {
    let device = name.strip_prefix('_').filter(|rest| is_device(rest));
    device.filter(|_| escapes).unwrap_or(name)
}

/// `name` in a form that this host can give to a file.
pub fn escape(name: &str) -> String {
    escape_device(name, ESCAPES_DEVICES)
}

/// Undoes [`escape`].
pub fn unescape(name: &str) -> &str {
    unescape_device(name, ESCAPES_DEVICES)
}

/// Whether a file's name says that it is text in the host's form. Any other holds exact bytes.
pub fn is_host_text(host_name: &str) -> bool {
    let (stem, attributes) = parse_name(host_name);
    attributes.is_text() && implied_by(stem).is_text()
}

/// Splits off any `#TTAAAA`, and gives the type that it or else the extension stands for.
pub fn parse_name(host_name: &str) -> (&str, Attributes) {
    let host_name = unescape(host_name);
    let suffixed = host_name.rsplit_once('#').and_then(|(stem, suffix)| {
        let is_type = suffix.len() == 6 && suffix.bytes().all(|c| c.is_ascii_hexdigit());
        let value = u32::from_str_radix(suffix, 16).ok().filter(|_| is_type)?;
        Some((
            stem,
            Attributes::new(FileType((value >> 16) as u8), value as u16),
        ))
    });
    suffixed.unwrap_or_else(|| (host_name, implied_by(host_name)))
}

fn implied_by(name: &str) -> Attributes {
    let extension = name
        .rsplit_once('.')
        .map(|(_, end)| end.to_ascii_lowercase());
    match extension.as_deref() {
        Some("system") => Attributes::new(FileType::SYSTEM, SYSTEM_ADDRESS),
        Some(end) if TEXT_EXTENSIONS.contains(&end) => Attributes::new(FileType::TEXT, 0),
        _ => Attributes::new(FileType::BINARY, 0),
    }
}

/// The host name for a file: `stem`, with `#TTAAAA` unless it is text and named as such.
pub fn host_name(stem: &str, attributes: &Attributes) -> String {
    let name = match attributes.is_text() && implied_by(stem).is_text() {
        true => stem.to_owned(),
        false => format!(
            "{stem}#{:02X}{:04X}",
            attributes.file_type.0, attributes.aux_type
        ),
    };
    escape(&name)
}

/// `stem` in upper case if ProDOS can hold that and it is not `taken`. Otherwise its beginning and
/// extension round three characters that depend on `host_name` alone, so they are the same each run.
pub fn prodos_name(stem: &str, host_name: &str, taken: impl Fn(&str) -> bool) -> String {
    let plain = stem.to_ascii_uppercase();
    if is_valid_name(&plain) && !taken(&plain) {
        return plain;
    }
    let (base, extension) = match plain.rsplit_once('.') {
        Some((base, end)) if end.len() <= 6 && is_valid_name(end) => (base, format!(".{end}")),
        _ => (plain.as_str(), String::new()),
    };
    let words = base.split(|c: char| !c.is_ascii_alphanumeric());
    let mut base = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(".");
    if !base.starts_with(|c: char| c.is_ascii_alphabetic()) {
        base.insert(0, 'X');
    }
    base.truncate(MAX_NAME_LEN - ".TAG".len() - extension.len());
    let base = base.trim_end_matches('.');

    const TAGS: u32 = 36 * 36 * 36;
    let first = crc32fast::hash(host_name.as_bytes()) % TAGS;
    let candidate = |tag: u32| {
        let digits = [tag / (36 * 36), tag / 36, tag].map(|d| char::from_digit(d % 36, 36));
        let tag: String = digits.into_iter().flatten().collect();
        format!("{base}.{}{extension}", tag.to_ascii_uppercase())
    };
    let mut candidates = (first..first + TAGS).map(candidate);
    candidates
        .find(|name| !taken(name))
        .unwrap_or_else(|| candidate(first))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_suffix_or_the_extension_gives_the_type() {
        let (stem, module) = parse_name("hello#fe1000");
        assert_eq!(host_name(stem, &module), "hello#FE1000");
        assert_eq!(host_name("Game.pla", &parse_name("Game.pla").1), "Game.pla");
        assert!(is_host_text("Game.pla") && !is_host_text("game#040000"));
    }

    #[test]
    fn only_the_names_of_windows_devices_are_escaped_and_they_come_back() {
        for name in ["CON", "aux.pla", "COM1.A.TXT", "NUL.X#060000"] {
            let escaped = escape_device(name, true);
            assert_eq!(escaped, format!("_{name}"));
            assert_eq!(unescape_device(&escaped, true), name);
            assert_eq!(escape_device(name, false), name);
            assert_eq!(unescape_device(&escaped, false), escaped);
        }
        for name in ["CONIO.PLA", "CON#FE1000", "COM10", "A.CON", "_X"] {
            assert_eq!(escape_device(name, true), name);
            assert_eq!(unescape_device(name, true), name);
        }
    }

    proptest! {
        #![proptest_config(crate::media::seeded(256))]

        #[test]
        fn any_host_name_gets_a_valid_name_and_a_second_choice(name in "[a-zé0-9 ._#-]{0,30}") {
            let first = prodos_name(parse_name(&name).0, &name, |_| false);
            let second = prodos_name(parse_name(&name).0, &name, |taken| taken == first);
            prop_assert!(is_valid_name(&first) && is_valid_name(&second));
            prop_assert_ne!(first, second);
        }
    }
}
