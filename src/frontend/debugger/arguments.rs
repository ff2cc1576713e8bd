//! Reads what follows a command's name.

use anyhow::{Context, Result, bail};

use super::print::{BYTES_IN_A_ROW, Style};
use crate::bytecode::debug::Width;
use crate::debugger::request::{Address, CodeRange, Location, Request};
use crate::trace::expression::Format;

const LISTED_INSTRUCTIONS: usize = 12;
const MAX_UNITS: usize = 0x1_0000;

/// A command's count, which is 1 unless given.
pub fn assignment(text: &str) -> Result<Request> {
    let text = ["variable ", "var "]
        .iter()
        .find_map(|word| text.strip_prefix(word))
        .unwrap_or(text);
    // Not the `=` of `p=>2` or of a comparison.
    let is_assignment = |&at: &usize| {
        !text[..at].ends_with(['=', '<', '>', '!']) && !text[at + 1..].starts_with(['=', '>'])
    };
    let at = text
        .match_indices('=')
        .map(|(at, _)| at)
        .find(is_assignment);
    let at = at.ok_or_else(|| anyhow::anyhow!("say what to set, and to what: `set n = 3`"))?;
    Ok(Request::Assign {
        target: text[..at].to_owned(),
        value: text[at + 1..].to_owned(),
    })
}

pub fn count(text: &str) -> Result<usize> {
    match text {
        "" => Ok(1),
        _ => text
            .parse()
            .ok()
            .filter(|&count| count > 0)
            .with_context(|| format!("`{text}` is not a count")),
    }
}

/// `FILE:LINE`, `LINE`, a function or an address, which as in gdb may follow a `*`.
pub fn location(text: &str) -> Location {
    let text = text.trim();
    let (file, what) = text
        .rsplit_once(':')
        .map_or((None, text), |(file, what)| (Some(file.to_owned()), what));
    match what.parse() {
        _ if text.is_empty() => Location::Here,
        _ if text.starts_with('*') => Location::Address(code_address(text)),
        Ok(number) => Location::Line { file, number },
        Err(_) => Location::Name {
            file,
            name: what.to_owned(),
        },
    }
}

fn code_address(text: &str) -> String {
    text.trim_start_matches('*').to_owned()
}

/// `[WHERE] [if EXPR]`.
pub fn breakpoint(text: &str, is_temporary: bool) -> Request {
    let text = format!(" {text}");
    let (place, condition) = match text.split_once(" if ") {
        Some((place, condition)) => (place, Some(condition.to_owned())),
        None => (&*text, None),
    };
    Request::SetBreakpoint {
        location: location(place),
        condition,
        is_temporary,
    }
}

pub fn delete(text: &str) -> Result<Request> {
    if text.is_empty() {
        return Ok(Request::DeleteAll);
    }
    let number = |word: &str| {
        word.parse()
            .ok()
            .with_context(|| format!("there is no breakpoint or watchpoint {word}"))
    };
    Ok(Request::Delete(
        text.split_whitespace().map(number).collect::<Result<_>>()?,
    ))
}

pub fn backtrace(text: &str) -> Result<Request> {
    let limit = if text.is_empty() {
        usize::MAX
    } else {
        count(text)?
    };
    Ok(Request::Backtrace { limit })
}

/// A function, or `FROM[,TO]`.
pub fn disassemble(text: &str) -> Request {
    Request::Disassemble(match text.split_once(',') {
        Some(("", end)) => CodeRange::Between("$pc".to_owned(), code_address(end)),
        Some((start, end)) => CodeRange::Between(code_address(start), code_address(end)),
        None => CodeRange::Function {
            name: (!text.is_empty()).then(|| code_address(text)),
            count: LISTED_INSTRUCTIONS,
        },
    })
}

/// Splits `/LETTERS REST`.
pub fn split_format(text: &str) -> (&str, &str) {
    match text.strip_prefix('/') {
        Some(text) => text.split_at(
            text.find(|c: char| !c.is_alphanumeric())
                .unwrap_or(text.len()),
        ),
        None => ("", text),
    }
}

enum Notation {
    Number(Option<Format>),
    String,
}

/// The last of the letters counts.
fn notation(mut letters: impl Iterator<Item = char>) -> Result<Notation> {
    letters.try_fold(Notation::Number(None), |_, letter| {
        Ok(Notation::Number(Some(match letter {
            'd' => Format::Signed,
            'u' => Format::Unsigned,
            'x' => Format::Hex,
            't' => Format::Binary,
            'c' => Format::Character,
            's' => return Ok(Notation::String),
            _ => bail!("`{letter}` is not a format; they are x, d, u, t, c and s"),
        })))
    })
}

/// `[/FORMAT] EXPR`.
pub fn print(text: &str) -> Result<(Request, Style)> {
    let (letters, expression) = split_format(text);
    Ok(match notation(letters.chars())? {
        Notation::Number(format) => (
            Request::Evaluate(expression.to_owned()),
            Style {
                format,
                ..Style::PLAIN
            },
        ),
        Notation::String => (Request::EvaluateString(expression.to_owned()), Style::PLAIN),
    })
}

/// The letters of `x/NFU`.
pub fn examine(start: Address, letters: &str) -> Result<(Request, Style)> {
    let (digits, kinds) = letters.split_at(
        letters
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(letters.len()),
    );
    let count = match letters {
        "" => BYTES_IN_A_ROW,
        _ => count(digits)?.min(MAX_UNITS),
    };
    let width = if kinds.contains(['w', 'h']) {
        Width::Word
    } else {
        Width::Byte
    };
    Ok(
        match notation(kinds.chars().filter(|letter| !"bwhi".contains(*letter)))? {
            _ if kinds.contains('i') => (
                Request::Disassemble(CodeRange::From { start, count }),
                Style::PLAIN,
            ),
            Notation::String => (Request::ReadStrings { start, count }, Style::PLAIN),
            Notation::Number(format) => {
                let length = count * usize::from(width.bytes());
                (
                    Request::ReadMemory { start, length },
                    Style { format, width },
                )
            }
        },
    )
}
