//! Applesoft. A line is the address of the next, its number, its bytes and a zero; an address of
//! zero ends the program.

use std::collections::BTreeMap;

use super::{Error, Listing, byte, character};
use crate::source::decode;

/// Where a program usually starts.
pub const ADDRESS: u16 = 0x0801;
const LAST_LINE_NUMBER: u16 = 63_999;
/// The interpreter finds a line's end with an 8-bit index.
const LONGEST_LINE: usize = 251;
const END_OF_RAM: usize = 0xC000;

const FIRST_TOKEN: u8 = 0x80;
const DATA: u8 = 0x83;
const REM: u8 = 0xB2;
const PRINT: u8 = 0xBA;
const AT: u8 = 0xC5;

#[rustfmt::skip]
const KEYWORDS: [&str; 107] = [
    "END", "FOR", "NEXT", "DATA", "INPUT", "DEL", "DIM", "READ",
    "GR", "TEXT", "PR#", "IN#", "CALL", "PLOT", "HLIN", "VLIN",
    "HGR2", "HGR", "HCOLOR=", "HPLOT", "DRAW", "XDRAW", "HTAB", "HOME",
    "ROT=", "SCALE=", "SHLOAD", "TRACE", "NOTRACE", "NORMAL", "INVERSE", "FLASH",
    "COLOR=", "POP", "VTAB", "HIMEM:", "LOMEM:", "ONERR", "RESUME", "RECALL",
    "STORE", "SPEED=", "LET", "GOTO", "RUN", "IF", "RESTORE", "&",
    "GOSUB", "RETURN", "REM", "STOP", "ON", "WAIT", "LOAD", "SAVE",
    "DEF", "POKE", "PRINT", "CONT", "LIST", "CLEAR", "GET", "NEW",
    "TAB(", "TO", "FN", "SPC(", "THEN", "AT", "NOT", "STEP",
    "+", "-", "*", "/", "^", "AND", "OR", ">",
    "=", "<", "SGN", "INT", "ABS", "USR", "FRE", "SCRN(",
    "PDL", "POS", "SQR", "RND", "LOG", "EXP", "COS", "SIN",
    "TAN", "ATN", "PEEK", "LEN", "STR$", "VAL", "ASC", "CHR$",
    "LEFT$", "RIGHT$", "MID$",
];

/// Which part of a line is being read. Only code has tokens, and loses its spaces.
#[derive(Clone, Copy, Default)]
struct Context {
    is_quoted: bool,
    is_data: bool,
    is_remark: bool,
}

impl Context {
    fn is_code(self) -> bool {
        !(self.is_quoted || self.is_data || self.is_remark)
    }

    fn pass(&mut self, byte: u8) {
        match byte {
            b'"' => self.is_quoted = !self.is_quoted,
            b':' if !self.is_quoted => self.is_data = false,
            DATA if self.is_code() => self.is_data = true,
            REM if self.is_code() => self.is_remark = true,
            _ => {}
        }
    }
}

/// The program that typing `listing` would give, to load at `address`. The listing may be in any
/// usual encoding, letter case and line ending, with its lines in any order.
pub fn tokenise(listing: &[u8], address: u16) -> Result<Vec<u8>, Error> {
    let mut lines = BTreeMap::new();
    for (line, text) in (1..).zip(decode(listing)?.lines()) {
        let error = |(at, cause): (usize, &'static str)| Error::Line {
            line,
            column: text[..at].chars().count() + 1,
            cause,
            text: text.to_owned(),
        };
        // A listing that is meant for pasting often has these round it, and comments for the host.
        if text.trim_start().starts_with('#')
            || ["", "NEW", "RUN"]
                .iter()
                .any(|it| text.trim().eq_ignore_ascii_case(it))
        {
            continue;
        }
        match tokenise_line(text).map_err(error)? {
            (number, bytes) if bytes.is_empty() => lines.remove(&number),
            (number, bytes) => lines.insert(number, bytes),
        };
    }
    let mut program = Vec::new();
    for (number, bytes) in lines {
        let next = usize::from(address) + program.len() + 4 + bytes.len() + 1;
        if next + 2 > END_OF_RAM {
            return Err(Error::TooLarge);
        }
        program.extend([next as u16, number].into_iter().flat_map(u16::to_le_bytes));
        program.extend(bytes.into_iter().chain([0]));
    }
    program.extend([0, 0]);
    Ok(program)
}

/// A line's number and bytes, or the offset and cause of a fault.
fn tokenise_line(text: &str) -> Result<(u16, Vec<u8>), (usize, &'static str)> {
    let numbered = text.trim_start();
    let mut rest = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
    let start = text.len() - numbered.len();
    let number = match numbered[..numbered.len() - rest.len()].parse() {
        Ok(number @ ..=LAST_LINE_NUMBER) => number,
        _ if rest.len() == numbered.len() => return Err((start, "the line has no number")),
        _ => return Err((start, "line numbers end at 63999")),
    };
    let (mut bytes, mut context) = (Vec::new(), Context::default());
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let keyword = context.is_code().then(|| keyword(rest)).flatten();
        rest = keyword.map_or(&rest[first.len_utf8()..], |(_, after)| after);
        let byte = match (keyword, byte(first)) {
            (Some((token, _)), _) => token,
            (_, Some(b' ' | b'\t')) if context.is_code() => continue,
            (_, Some(b'?')) if context.is_code() => PRINT,
            (_, Some(byte)) if context.is_code() => byte.to_ascii_uppercase(),
            (_, Some(byte)) => byte,
            (_, None) if context.is_remark => b'?',
            (_, None) => return Err((at, "the Apple has no such character")),
        };
        if bytes.len() == LONGEST_LINE {
            return Err((at, "the line is too long"));
        }
        context.pass(byte);
        bytes.push(byte);
    }
    Ok((number, bytes))
}

/// The first keyword in the table that starts `text`, even with spaces in it, and what follows.
fn keyword(text: &str) -> Option<(u8, &str)> {
    fn after(text: &str, letter: u8) -> Option<&str> {
        let text = text.trim_start_matches([' ', '\t', '\u{A0}']);
        text.strip_prefix(|c| byte(c).is_some_and(|c| c.eq_ignore_ascii_case(&letter)))
    }
    (FIRST_TOKEN..).zip(KEYWORDS).find_map(|(token, keyword)| {
        let rest = keyword.bytes().try_fold(text, after)?;
        // These are ATN and A TO.
        (token != AT || !rest.starts_with(['N', 'n', 'O', 'o'])).then_some((token, rest))
    })
}

/// The listing of `program`. The addresses in it are not used, so it may have been saved from anywhere.
pub fn list(mut program: &[u8]) -> Result<Listing, Error> {
    let mut text = String::new();
    while let [_, 1..=0xFF, rest @ ..] = program {
        let (number, rest) = rest.split_first_chunk().ok_or(Error::CutShort)?;
        let end = rest.iter().position(|&byte| byte == 0);
        let (line, rest) = rest.split_at(end.ok_or(Error::CutShort)?);
        text += &format!("{} {}\n", u16::from_le_bytes(*number), list_line(line));
        program = &rest[1..];
    }
    let bytes_after = program.len().saturating_sub(2);
    Ok(Listing { text, bytes_after })
}

fn list_line(line: &[u8]) -> String {
    let (mut text, mut context, mut wants_space) = (String::new(), Context::default(), false);
    for &byte in line {
        let keyword = byte.checked_sub(FIRST_TOKEN).filter(|_| context.is_code());
        let keyword = keyword.and_then(|index| KEYWORDS.get(usize::from(index)));
        if wants_space || (keyword.is_some() && !text.is_empty()) {
            text.push(' ');
        }
        match keyword {
            Some(keyword) => text += keyword,
            // Such a byte was not typed, and would not survive being typed.
            None if context.is_code() && byte == b'\t' => text.push('\u{2409}'),
            None => text.push(character(byte)),
        }
        context.pass(byte);
        // A space after REM or DATA would become part of it.
        wants_space = keyword.is_some() && context.is_code();
    }
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn retyped(text: &str) -> String {
        list(&tokenise(text.as_bytes(), ADDRESS).unwrap())
            .unwrap()
            .text
    }

    #[test]
    fn a_program_has_its_links_numbers_and_tokens() {
        let expected = b"\x0B\x08\x0A\0\xBA\"Hi\"\0\x13\x08\x14\0\xAB10\0\0\0";
        for text in [
            "10 PRINT \"Hi\"\n20 GOTO 10\n",
            "# Hi\r\nnew\r\n20 go to 10\r\n\r\n 10?“Hi”\r\nrun",
        ] {
            assert_eq!(tokenise(text.as_bytes(), ADDRESS).unwrap(), expected);
        }
    }

    #[test]
    fn keywords_are_found_as_the_machine_finds_them() {
        for (typed, listed) in [
            ("1 IF A THEN 2", "1 IF AT HEN2"),
            ("1 FOR I=A TO B", "1 FOR I = A TO B"),
            ("1 X=ATN(1):HLIN 0,1 AT N", "1 X = ATN (1): HLIN 0,1 AT N"),
            (
                "1 data a, \"to:\" :rem For é:?",
                "1 DATA a, \"to:\" : REM For ?:?",
            ),
            ("1 A\n2 B\n1\n2 C", "2 C"),
        ] {
            assert_eq!(retyped(typed), format!("{listed}\n"));
        }
    }

    #[test]
    fn a_bad_line_is_placed() {
        for (text, message) in [
            ("1 A\nPRINT", "2:1: the line has no number"),
            (" 64000 A", "1:2: line numbers end at 63999"),
            ("1 ?\"é\"", "1:5: the Apple has no such character"),
        ] {
            let error = tokenise(text.as_bytes(), ADDRESS).unwrap_err();
            assert!(error.to_string().starts_with(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(crate::media::seeded(512))]

        #[test]
        fn a_listing_tokenises_to_the_program_that_it_came_from(
            line in "(A|T|N|O|TO|REM|DATA|HGR|2|X|[ \":?=␍\u{4}\u{F0FF}]){0,16}",
        ) {
            let program = tokenise(format!("1 {line}").as_bytes(), ADDRESS).unwrap();
            let listed = list(&program).unwrap().text;
            prop_assert_eq!(tokenise(listed.as_bytes(), ADDRESS).unwrap(), program, "{}", listed);
        }
    }
}
