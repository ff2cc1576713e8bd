//! Characters, words and strings.

use super::{Parsed, Parser};
use crate::asm::syntax::{Symbol, Visibility};
use crate::source::{Diagnostic, Span};

/// What is read at the end of a part. Decoded text holds no such byte.
pub const END: u8 = 0;

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn begins_symbol(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'.' | b'@' | 0x80..)
}

impl<'a> Parser<'a> {
    pub(super) fn next_part(&mut self) -> bool {
        let Some((&part, later)) = self.later_parts.split_first() else {
            return false;
        };
        (self.part, self.later_parts) = (part, later);
        self.text = &self.sources.text(part.source)[..part.end as usize];
        self.at = part.start as usize;
        true
    }

    pub(super) fn byte_at(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(END)
    }

    /// Skips blanks and gives the position after them.
    pub(super) fn mark(&mut self) -> usize {
        while matches!(self.byte_at(self.at), b' ' | b'\t' | b'\x0C') {
            self.at += 1;
        }
        self.at
    }

    pub(super) fn peek(&mut self) -> u8 {
        let at = self.mark();
        self.byte_at(at)
    }

    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, byte: u8) -> Parsed<()> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", char::from(byte))))
        }
    }

    pub(super) fn expected(&mut self, what: &str) -> Diagnostic {
        let span = self.next_character();
        let found = match self.text[self.at..].chars().next() {
            _ if self.at_end_of_statement() => "the end of the statement".into(),
            Some(plain) if plain.is_ascii_graphic() => format!("`{plain}`"),
            other => format!("the character U+{:04X}", other.map_or(0, u32::from)),
        };
        Diagnostic::error(span, format!("expected {what}, found {found}"))
    }

    pub(super) fn next_character(&mut self) -> Span {
        let at = self.mark();
        Span::new(self.part.source, at..at + 1)
    }

    pub(super) fn span_from(&self, start: usize) -> Span {
        let mut end = self.at.max(start);
        while end > start && matches!(self.byte_at(end - 1), b' ' | b'\t') {
            end -= 1;
        }
        Span::new(self.part.source, start..end)
    }

    pub(super) fn is_first_column(&self, at: usize) -> bool {
        at == self.part.start as usize || self.byte_at(at - 1) == b'\n'
    }

    pub(super) fn at_end_of_statement(&mut self) -> bool {
        match self.peek() {
            END | b'\n' | b';' | b':' | b'}' => true,
            b'/' => self.byte_at(self.at + 1) == b'/',
            _ => false,
        }
    }

    pub(super) fn end_of_statement(&mut self) -> Parsed<()> {
        if self.at_end_of_statement() {
            Ok(())
        } else {
            Err(self.expected("the end of the statement"))
        }
    }

    pub(super) fn skip_line(&mut self) {
        self.at = self.text[self.at..]
            .find('\n')
            .map_or(self.text.len(), |length| self.at + length);
    }

    /// Passes over the rest of a bad statement, and any block that belongs to it.
    pub(super) fn skip_statement(&mut self) {
        let mut open_blocks = 0;
        loop {
            let at_end = self.at_end_of_statement();
            match self.peek() {
                END => return,
                _ if at_end && open_blocks == 0 => return,
                b';' | b'/' if at_end => self.skip_line(),
                b'"' | b'\'' => drop(self.quoted()),
                byte => {
                    open_blocks += i32::from(byte == b'{') - i32::from(byte == b'}');
                    self.at += self.text[self.at..]
                        .chars()
                        .next()
                        .map_or(1, char::len_utf8);
                }
            }
        }
    }

    pub(super) fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while test(self.byte_at(self.at)) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    fn rest_of_word(&mut self) {
        loop {
            self.take_while(is_word_byte);
            match self.text[self.at..].chars().next() {
                Some(letter) if letter.is_alphabetic() => self.at += letter.len_utf8(),
                _ => return,
            }
        }
    }

    /// The letters and digits that come next, if any.
    pub(super) fn word(&mut self) -> &'a str {
        let start = self.mark();
        self.rest_of_word();
        &self.text[start..self.at]
    }

    /// Reads one of some words, in either letter case, or reads nothing.
    pub(super) fn optional_keyword<T: Clone>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let start = self.at;
        let word = self.word();
        let choice = choices
            .iter()
            .find(|(spelling, _)| spelling.eq_ignore_ascii_case(word));
        if choice.is_none() {
            self.at = start;
        }
        choice.map(|(_, meaning)| meaning.clone())
    }

    pub(super) fn keyword<T: Clone>(&mut self, choices: &[(&str, T)]) -> Parsed<T> {
        self.optional_keyword(choices).ok_or_else(|| {
            let spellings: Vec<_> = choices
                .iter()
                .map(|(spelling, _)| format!("`{spelling}`"))
                .collect();
            let start = self.mark();
            match self.word() {
                "" => self.expected(&spellings.join(" or ")),
                word => Diagnostic::error(
                    self.span_from(start),
                    format!("expected {}, found `{word}`", spellings.join(" or ")),
                ),
            }
        })
    }

    pub(super) fn symbol(&mut self) -> Parsed<Symbol> {
        let start = self.mark();
        let visibility = match self.peek() {
            b'.' => Visibility::Zone,
            b'@' => Visibility::Cheap,
            b'0'..=b'9' => return Err(self.expected("a name")),
            _ => Visibility::Global,
        };
        self.at += usize::from(visibility != Visibility::Global);
        let letters = self.at;
        self.rest_of_word();
        if self.at == letters {
            return Err(self.expected("a name"));
        }
        Ok(self.symbol_from(start, visibility))
    }

    pub(super) fn anonymous_label(&mut self) -> Option<Symbol> {
        let start = self.mark();
        let (sign, visibility) = match self.peek() {
            b'+' => (b'+', Visibility::Forward),
            b'-' => (b'-', Visibility::Backward),
            _ => return None,
        };
        self.take_while(|byte| byte == sign);
        Some(self.symbol_from(start, visibility))
    }

    fn symbol_from(&mut self, start: usize, visibility: Visibility) -> Symbol {
        let name = self.names.intern(&self.text[start..self.at]);
        Symbol {
            name,
            visibility,
            span: Span::new(self.part.source, start..self.at),
        }
    }

    /// The text between the quotation marks that come next, with its escapes worked out.
    pub(super) fn quoted(&mut self) -> Parsed<Vec<u8>> {
        let (open, quote) = (self.next_character(), self.peek());
        self.at += 1;
        let (mut bytes, mut first_error) = (Vec::new(), None);
        loop {
            let (start, byte) = (self.at, self.byte_at(self.at));
            if matches!(byte, END | b'\n') {
                return Err(Diagnostic::error(
                    open,
                    "the quotation is not closed on this line",
                ));
            }
            self.at += 1;
            let character = match byte {
                _ if byte == quote => return first_error.map_or(Ok(bytes), Err),
                b'\\' => self
                    .escape()
                    .ok_or("unknown escape; write `\\\\` for a backslash"),
                0x80.. => Err(
                    "the Apple cannot show this character; use ASCII, or give its code as a number",
                ),
                _ => Ok(byte),
            };
            match character {
                Ok(byte) => bytes.push(byte),
                Err(cause) if first_error.is_none() => {
                    first_error = Some(Diagnostic::error(self.span_from(start), cause))
                }
                Err(_) => {}
            }
        }
    }

    fn escape(&mut self) -> Option<u8> {
        let byte = match self.byte_at(self.at) {
            b'0' => 0,
            b't' => b'\t',
            b'n' => b'\n',
            b'r' => b'\r',
            byte @ (b'\\' | b'"' | b'\'') => byte,
            _ => return None,
        };
        self.at += 1;
        Some(byte)
    }

    /// `"path"` or `<path>`. A backslash here separates folders.
    pub(super) fn file_name(&mut self) -> Parsed<String> {
        let close = match self.peek() {
            b'"' => b'"',
            b'<' => b'>',
            _ => return Err(self.expected("a file name in quotation marks")),
        };
        self.at += 1;
        let path = self.take_while(|byte| ![close, b'\n', END].contains(&byte));
        self.expect(close)?;
        Ok(path.into())
    }
}
