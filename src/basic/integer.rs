//! Integer BASIC, for listing only. A line is its length, its number, its bytes and an end token.
//! Bytes below $80 are tokens, and the same word has a token for each use of it.

use super::{Error, Listing, character};

const END_OF_LINE: u8 = 0x01;
const OPENING_QUOTE: u8 = 0x28;
const CLOSING_QUOTE: u8 = 0x29;
const REM: u8 = 0x5D;

#[rustfmt::skip]
const TOKENS: [&str; 128] = [
    "HIMEM:", "", "_", ":", "LOAD", "SAVE", "CON", "RUN",
    "RUN", "DEL", ",", "NEW", "CLR", "AUTO", ",", "MAN",
    "HIMEM:", "LOMEM:", "+", "-", "*", "/", "=", "#",
    ">=", ">", "<=", "<>", "<", "AND", "OR", "MOD",
    "^", "+", "(", ",", "THEN", "THEN", ",", ",",
    "\"", "\"", "(", "!", "!", "(", "PEEK", "RND",
    "SGN", "ABS", "PDL", "RNDX", "(", "+", "-", "NOT",
    "(", "=", "#", "LEN(", "ASC(", "SCRN(", ",", "(",
    "$", "$", "(", ",", ",", ";", ";", ";",
    ",", ",", ",", "TEXT", "GR", "CALL", "DIM", "DIM",
    "TAB", "END", "INPUT", "INPUT", "INPUT", "FOR", "=", "TO",
    "STEP", "NEXT", ",", "RETURN", "GOSUB", "REM", "LET", "GOTO",
    "IF", "PRINT", "PRINT", "PRINT", "POKE", ",", "COLOR=", "PLOT",
    ",", "HLIN", ",", "AT", "VLIN", ",", "AT", "VTAB",
    "=", "=", ")", ")", "LIST", ",", "LIST", "POP",
    "NODSP", "NODSP", "NOTRACE", "DSP", "DSP", "TRACE", "PR#", "IN#",
];

pub fn list_integer(mut program: &[u8]) -> Result<Listing, Error> {
    let mut text = String::new();
    while let [length @ 1..=0xFF, ..] = *program {
        let line = program.split_off(..usize::from(length));
        let Some([_, low, high, line @ ..]) = line else {
            return Err(Error::CutShort);
        };
        let line = list_line(line.strip_suffix(&[END_OF_LINE]).unwrap_or(line));
        text += &format!("{} {line}\n", u16::from_le_bytes([*low, *high]));
    }
    let bytes_after = program.len();
    Ok(Listing { text, bytes_after })
}

fn list_line(mut line: &[u8]) -> String {
    let mut text = String::new();
    let (mut is_literal, mut is_in_name) = (false, false);
    while let Some(&byte) = line.split_off_first() {
        match (byte, line) {
            // A number is its first digit, and then its value.
            (0xB0..=0xB9, [low, high, rest @ ..]) if !is_literal && !is_in_name => {
                text += &u16::from_le_bytes([*low, *high]).to_string();
                line = rest;
                continue;
            }
            (0x80.., _) => text.push(character(byte & 0x7F)),
            _ => {
                let token = TOKENS[usize::from(byte)];
                let is_word = token.starts_with(|c: char| c.is_ascii_alphabetic());
                let has_space = text.is_empty() || text.ends_with(' ');
                text.extend((is_word && !has_space).then_some(' '));
                text += token;
                text.extend((is_word && byte != REM && !line.is_empty()).then_some(' '));
                is_literal =
                    matches!(byte, OPENING_QUOTE | REM) || (is_literal && byte != CLOSING_QUOTE);
            }
        }
        is_in_name = byte >= 0x80;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digit_is_a_number_only_outside_names_and_strings() {
        let program = b"\x11\x0A\0\xC1\xB1\x71\xB3\x2C\x01\x03\x61\x28\xB1\xC2\xC3\x29\x01";
        assert_eq!(
            list_integer(program).unwrap().text,
            "10 A1=300: PRINT \"1BC\"\n"
        );
        assert_eq!(list_integer(&program[..9]), Err(Error::CutShort));
    }
}
