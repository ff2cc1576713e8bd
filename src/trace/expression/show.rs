//! Values as text.

use super::{Object, Scope, Term};
use crate::bytecode::debug::Width;

/// Longer arrays are cut short.
const MOST_ELEMENTS: u16 = 200;

/// How to print a number; without one it is signed decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Signed,
    Unsigned,
    Hex,
    Binary,
    Character,
    /// The string at that address, which starts with its length.
    String,
}

impl Scope<'_> {
    pub(super) fn show(&self, object: Object, format: Option<Format>) -> String {
        let element = |index| {
            show_number(
                self.load(Term::Object(object.element(index))),
                object.width,
                format,
            )
        };
        if !object.is_array() {
            return element(0);
        }
        let count = object.size / object.width.bytes();
        let elements: Vec<_> = (0..count.min(MOST_ELEMENTS)).map(element).collect();
        let list = format!(
            "{{{}{}}}",
            elements.join(", "),
            if count > MOST_ELEMENTS { ", ..." } else { "" }
        );
        let text = self.string_bytes(object.address);
        let is_text = (1..usize::from(count)).contains(&text.len())
            && text
                .iter()
                .all(|byte| matches!(byte, b' '..=b'~' | b'\r' | b'\n'));
        match object.width == Width::Byte && format.is_none() && is_text {
            true => format!("{} {list}", self.string(object.address)),
            false => list,
        }
    }

    fn string_bytes(&self, address: u16) -> Vec<u8> {
        let byte = |offset: u8| {
            self.guest
                .byte(self.machine, address.wrapping_add(offset.into()))
        };
        (1..=byte(0)).map(byte).collect()
    }

    pub fn string(&self, address: u16) -> String {
        format!("\"{}\"", self.string_bytes(address).escape_ascii())
    }
}

pub fn show_number(value: u16, width: Width, format: Option<Format>) -> String {
    let bytes = usize::from(width.bytes());
    match format {
        Some(Format::Unsigned) => value.to_string(),
        Some(Format::Hex) => format!("${value:00$X}", 2 * bytes),
        Some(Format::Binary) => format!("{value:00$b}", 8 * bytes),
        Some(Format::Character) => format!("{value} '{}'", (value as u8 & 0x7F).escape_ascii()),
        _ => value.cast_signed().to_string(),
    }
}
