//! The values of expressions, and the notation for them that all front ends share.

use super::{Operand, Scope};
use crate::bytecode::debug::Width;

/// Longer arrays are cut short.
const MAX_ELEMENTS: u16 = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(u16, Width),
    /// The result of `@`.
    Address(u16),
    Array {
        width: Width,
        length: u16,
        /// The first of them, if there are very many.
        elements: Vec<u16>,
        /// What it holds, if it looks like a string.
        text: Option<Vec<u8>>,
    },
}

/// How to print a number; without one it is signed decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Signed,
    Unsigned,
    Hex,
    Binary,
    Character,
}

impl Value {
    pub fn format(&self, format: Option<Format>) -> String {
        match self {
            Self::Number(value, width) => format_number(*value, *width, format),
            Self::Address(address) => {
                format_number(*address, Width::Word, format.or(Some(Format::Hex)))
            }
            Self::Array {
                width,
                length,
                elements,
                text,
            } => {
                let rest = if usize::from(*length) > elements.len() {
                    ", ..."
                } else {
                    ""
                };
                let elements: Vec<_> = elements
                    .iter()
                    .map(|&element| format_number(element, *width, format))
                    .collect();
                let list = format!("{{{}{rest}}}", elements.join(", "));
                match (text, format) {
                    (Some(text), None) => format!("{} {list}", format_string(text)),
                    _ => list,
                }
            }
        }
    }
}

impl Scope<'_> {
    pub(super) fn read(&self, operand: Operand) -> Value {
        let object = match operand {
            Operand::Value(value) => return Value::Number(value, Width::Word),
            Operand::Object(object) => object,
        };
        let element = |index| self.load(Operand::Object(object.element(index)));
        let (width, length) = (object.width, object.size / object.width.bytes());
        if !object.is_array() {
            return Value::Number(element(0), width);
        }
        let text = self.string(object.address);
        let is_text = width == Width::Byte
            && (1..usize::from(length)).contains(&text.len())
            && text
                .iter()
                .all(|byte| matches!(byte, b' '..=b'~' | b'\r' | b'\n'));
        Value::Array {
            width,
            length,
            elements: (0..length.min(MAX_ELEMENTS)).map(element).collect(),
            text: is_text.then_some(text),
        }
    }

    /// The string at an address, which starts with its length.
    pub fn string(&self, address: u16) -> Vec<u8> {
        let byte = |offset: u8| {
            self.target
                .byte(self.machine, address.wrapping_add(offset.into()))
        };
        (1..=byte(0)).map(byte).collect()
    }
}

pub fn format_string(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}

pub fn format_number(value: u16, width: Width, format: Option<Format>) -> String {
    let bytes = usize::from(width.bytes());
    match format {
        Some(Format::Unsigned) => value.to_string(),
        Some(Format::Hex) => format!("${value:00$X}", 2 * bytes),
        Some(Format::Binary) => format!("{value:00$b}", 8 * bytes),
        Some(Format::Character) => format!("{value} '{}'", (value as u8 & 0x7F).escape_ascii()),
        Some(Format::Signed) | None => value.cast_signed().to_string(),
    }
}
