//! Turns a source and the files that it includes into one list of tokens, up to `done`.

use std::path::{Path, PathBuf};

use super::token::{Keyword, Kind, Punct, Token};
use crate::bytecode::opcode::Dialect;
use crate::compiler::limits;
use crate::compiler::report::{Report, Result};
use crate::source::{
    Diagnostic, FileError, FileProvider, MAX_SOURCE_BYTES, SourceId, Sources, Span,
};

#[derive(Default)]
pub struct Tokens {
    /// Ends with `Kind::EndOfFile`.
    pub list: Vec<Token>,
    /// The characters of each string, escapes decoded.
    pub strings: Vec<Vec<u8>>,
    pub includes: Vec<Include>,
    /// An include failed, so declarations may be missing.
    pub incomplete: bool,
}

/// A file that was read in.
#[derive(Clone, Debug)]
pub struct Include {
    /// The quoted name that asked for it.
    pub path: Span,
    pub source: SourceId,
    /// Absent if it is built in.
    pub host_path: Option<PathBuf>,
}

/// With no `files`, an include is left as it stands.
pub fn tokenize(
    main: SourceId,
    dialect: Dialect,
    sources: &mut Sources,
    files: Option<&dyn FileProvider>,
    report: &mut Report,
) -> Tokens {
    let name = sources.name(main);
    let open = vec![
        files
            .and_then(|files| files.host_path(name))
            .unwrap_or_else(|| name.into()),
    ];
    let mut lexer = Lexer {
        dialect,
        sources,
        files,
        report,
        out: Tokens::default(),
        open,
        includes: 0,
        included_bytes: 0,
        done: false,
    };
    lexer.file(main);

    let mut tokens = lexer.out;
    let last = tokens
        .list
        .iter()
        .rfind(|token| token.kind != Kind::Separator && token.span.source == main);
    let end = last.map_or(0, |token| token.span.range().end);
    tokens.list.push(Token {
        kind: Kind::EndOfFile,
        span: Span::new(main, end..end),
    });
    tokens
}

struct Lexer<'a> {
    dialect: Dialect,
    sources: &'a mut Sources,
    files: Option<&'a dyn FileProvider>,
    report: &'a mut Report,
    out: Tokens,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    includes: usize,
    included_bytes: usize,
    done: bool,
}

/// A position in a file's text, which ends with a line end.
struct Cursor<'t> {
    source: SourceId,
    text: &'t str,
    at: usize,
}

impl<'t> Cursor<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn peek(&self) -> char {
        self.rest().chars().next().unwrap_or('\n')
    }

    /// Takes one character, but never the line end.
    fn take(&mut self) -> char {
        let c = self.peek();
        self.at += if c == '\n' { 0 } else { c.len_utf8() };
        c
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_blanks_and_comment(&mut self) {
        self.take_while(|c| c != '\n' && (c.is_whitespace() || c == '\u{FEFF}'));
        if self.rest().starts_with("//") {
            self.take_while(|c| c != '\n');
        }
    }

    fn skip_line(&mut self) {
        self.take_while(|c| c != '\n');
        self.at = self.text.len().min(self.at + 1);
    }

    fn since(&self, start: usize) -> Span {
        Span::new(self.source, start..self.at)
    }
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl Lexer<'_> {
    fn file(&mut self, source: SourceId) {
        let text = self.sources.shared_text(source);
        let mut cursor = Cursor {
            source,
            text: &text,
            at: 0,
        };
        let mut statement_start = self.out.list.len();
        while !self.done && !self.report.is_full() {
            cursor.skip_blanks_and_comment();
            if cursor.rest().is_empty() {
                break;
            }
            if self.dialect == Dialect::V2 && cursor.peek() == '\\' {
                cursor.skip_line();
                continue;
            }
            let start = cursor.at;
            let kind = self.token(&mut cursor).unwrap_or(Kind::Invalid);
            self.out.list.push(Token {
                kind,
                span: cursor.since(start),
            });
            if kind != Kind::Separator {
                continue;
            }
            match self.out.list[statement_start..] {
                [
                    Token {
                        kind: Kind::Keyword(Keyword::Include),
                        ..
                    },
                    Token {
                        kind: Kind::String(_),
                        span,
                    },
                    _,
                ] => {
                    if let Some(files) = self.files {
                        self.out.list.truncate(statement_start);
                        self.out.incomplete |= self.include(span, files).is_err();
                    }
                }
                [
                    Token {
                        kind: Kind::Keyword(Keyword::Include),
                        ..
                    },
                    ..,
                ] => self.out.incomplete = true,
                [
                    Token {
                        kind: Kind::Keyword(Keyword::Asm),
                        ..
                    },
                    ..,
                ]
                | [
                    Token {
                        kind: Kind::Keyword(Keyword::Export),
                        ..
                    },
                    Token {
                        kind: Kind::Keyword(Keyword::Asm),
                        ..
                    },
                    ..,
                ] => {
                    cursor.at = start;
                    cursor.skip_line();
                    self.assembly(&mut cursor);
                }
                _ => {}
            }
            statement_start = self.out.list.len();
        }
    }

    fn token(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        match cursor.peek() {
            '\n' | ';' => {
                cursor.at += 1;
                Ok(Kind::Separator)
            }
            '0'..='9' | '$' => self.number(cursor),
            '\'' => self.character(cursor),
            '"' => self.string(cursor),
            c if is_name_character(c) => {
                let keyword = Keyword::from_word(cursor.take_while(is_name_character));
                let begins_statement = self
                    .out
                    .list
                    .last()
                    .is_none_or(|last| last.kind == Kind::Separator);
                self.done = begins_statement && keyword == Some(Keyword::Done);
                Ok(keyword.map_or(Kind::Name, Kind::Keyword))
            }
            c => {
                if let Some((punct, length)) = Punct::starting(cursor.rest()) {
                    cursor.at += length;
                    return Ok(punct.into());
                }
                cursor.take();
                let error = stray_character(c, cursor.since(start));
                cursor.take_while(|c| c != '\n');
                self.report.fail(error)
            }
        }
    }

    fn number(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        let radix = if cursor.peek() == '$' { 16 } else { 10 };
        cursor.at += usize::from(radix == 16);
        let digits = cursor.take_while(is_name_character);
        let span = cursor.since(start);
        let text = &cursor.text[span.range()];
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            let error = Diagnostic::error(span, format!("`{text}` is not a number"));
            return self
                .report
                .fail(match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
                    Some(hex) => error
                        .with_help(format!("hexadecimal numbers begin with `$`: `${hex}`"))
                        .with_fix(span, format!("${hex}")),
                    None => error,
                });
        }
        let value = u16::from_str_radix(digits, radix).unwrap_or_else(|_| {
            let digits = digits.chars().filter_map(|c| c.to_digit(radix));
            let low = digits.fold(0, |value, digit| (value * radix + digit) & 0xFFFF);
            let message = format!("`{text}` does not fit in 16 bits, so it is taken as ${low:04X}");
            self.report.add(Diagnostic::warning(span, message));
            low as u16
        });
        Ok(Kind::Number(value))
    }

    fn character(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        cursor.take();
        let value = self.quoted_character(cursor);
        if cursor.peek() == '\'' {
            cursor.take();
            return Ok(Kind::Number(value?.into()));
        }
        cursor.take_while(|c| c != '\'' && c != '\n');
        cursor.take();
        value?;
        self.report.fail(
            Diagnostic::error(
                cursor.since(start),
                "a character constant is one character between `'` marks",
            )
            .with_help("a string goes between `\"` marks"),
        )
    }

    fn string(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        cursor.take();
        // A file name is for the host, so it may hold anything.
        let is_path = self
            .out
            .list
            .last()
            .is_some_and(|last| last.kind == Keyword::Include.into());
        if is_path {
            cursor.take_while(|c| c != '"' && c != '\n');
        }
        let mut bytes = Vec::new();
        while !matches!(cursor.peek(), '"' | '\n') {
            bytes.extend(self.quoted_character(cursor));
        }
        let closed = cursor.take() == '"';
        let span = cursor.since(start);
        if !closed {
            return self.report.fail(
                Diagnostic::error(span, "this string has no closing `\"`")
                    .with_help("a string must end on its own line"),
            );
        }
        if bytes.len() > limits::STRING {
            let message = format!(
                "this string has {} characters, but the limit is {}",
                bytes.len(),
                limits::STRING
            );
            return self.report.fail(Diagnostic::error(span, message));
        }
        self.out.strings.push(bytes);
        Ok(Kind::String(self.out.strings.len() as u32 - 1))
    }

    fn quoted_character(&mut self, cursor: &mut Cursor) -> Result<u8> {
        let start = cursor.at;
        match cursor.take() {
            '\\' => self.escape(cursor, start),
            c @ (' '..='~' | '\t' | '\n') => Ok(c as u8),
            c => self.report.fail(
                Diagnostic::error(
                    cursor.since(start),
                    format!("the Apple cannot show the character {}", describe(c)),
                )
                .with_help(
                    "use printable ASCII, or `\\$` and two hexadecimal digits for any other code",
                ),
            ),
        }
    }

    fn escape(&mut self, cursor: &mut Cursor, start: usize) -> Result<u8> {
        let value = match cursor.take() {
            // Return is what ends a line on the Apple.
            'n' => Some(0x0D),
            'r' => Some(0x0A),
            't' => Some(b'\t'),
            '0' => Some(0),
            c @ ('\\' | '\'' | '"') => Some(c as u8),
            '$' => {
                let digits = cursor
                    .rest()
                    .get(..2)
                    .filter(|two| two.bytes().all(|c| c.is_ascii_hexdigit()));
                cursor.at += digits.map_or(0, str::len);
                digits.and_then(|two| u8::from_str_radix(two, 16).ok())
            }
            _ => None,
        };
        match value {
            Some(value) => Ok(value),
            None => self.report.fail(
                Diagnostic::error(cursor.since(start), "unknown escape").with_help(
                    r#"the escapes are \n \r \t \0 \\ \' \" and \$ with two hexadecimal digits"#,
                ),
            ),
        }
    }

    /// Takes the lines of an `asm` function, up to the one that begins with `end`.
    fn assembly(&mut self, cursor: &mut Cursor) {
        for line in cursor.rest().split_inclusive('\n') {
            let content = line.trim_start();
            let first_word = content
                .split(|c| !is_name_character(c))
                .next()
                .unwrap_or("");
            if Keyword::from_word(first_word) == Some(Keyword::End) {
                return;
            }
            let start = cursor.at;
            cursor.at += line.len();
            match self.out.list.last_mut() {
                _ if content.starts_with("//") => {}
                Some(Token {
                    kind: Kind::Assembly,
                    span,
                }) if span.range().end == start => {
                    *span = span.to(cursor.since(start));
                }
                _ => self.out.list.push(Token {
                    kind: Kind::Assembly,
                    span: cursor.since(start),
                }),
            }
        }
    }

    fn include(&mut self, span: Span, files: &dyn FileProvider) -> Result<()> {
        let path = self.sources.slice(span).trim_matches('"');
        let file = files.find(path, self.sources.name(span.source)).or_else(|cause| {
            let error = Diagnostic::error(span, cause.to_string());
            self.report.fail(match cause {
                FileError::NotFound(_) => error.with_help(
                    "an include is looked for beside this file, in the working directory and `-I` folders, \
                     and among the built-in headers",
                ),
                _ => error,
            })
        })?;
        self.includes += 1;
        self.included_bytes += file.bytes.len();
        if let Some(cause) = self.reason_to_refuse(file.identity(), &file.name) {
            self.done = true;
            return self.report.fail(Diagnostic::error(span, cause));
        }
        let source = self
            .sources
            .add(&file.name, &file.bytes)
            .or_else(|error| self.report.fail(error.at(span)))?;
        self.open.push(file.identity().into());
        self.out.includes.push(Include {
            path: span,
            source,
            host_path: file.host_path,
        });
        self.file(source);
        self.open.pop();
        Ok(())
    }

    fn reason_to_refuse(&self, identity: &Path, name: &str) -> Option<String> {
        Some(if self.open.iter().any(|open| open == identity) {
            format!("include cycle: `{name}` includes itself")
        } else if self.open.len() > limits::INCLUDE_DEPTH {
            format!(
                "includes are nested deeper than the limit of {}",
                limits::INCLUDE_DEPTH
            )
        } else if self.includes > limits::INCLUDES {
            format!(
                "there are more includes than the limit of {}",
                limits::INCLUDES
            )
        } else if self.included_bytes > MAX_SOURCE_BYTES {
            format!(
                "the included files exceed the limit of {} MB",
                MAX_SOURCE_BYTES >> 20
            )
        } else {
            return None;
        })
    }
}

fn describe(c: char) -> String {
    let code = u32::from(c);
    if c.is_control() {
        format!("U+{code:04X}")
    } else {
        format!("`{c}` (U+{code:04X})")
    }
}

fn stray_character(c: char, span: Span) -> Diagnostic {
    let error = Diagnostic::error(
        span,
        format!("the character {} has no meaning here", describe(c)),
    );
    match c {
        '?' => error.with_help("a choice is written `test ?? yes :: no`"),
        '{' | '}' => error.with_help(
            "blocks end with a keyword: `end`, `fin`, `next`, `loop`, `until` or `wend`",
        ),
        '“' | '”' | '‘' | '’' => error.with_help("use straight quotes"),
        _ => error,
    }
}
