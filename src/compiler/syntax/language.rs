//! Finding out which dialect a source is written in.

use super::lex::Tokens;
use super::token::{Keyword, Kind, Punct};
use crate::bytecode::opcode::Dialect;
use crate::source::Sources;

/// The dialect that a source is read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// By an option, a comment or a header.
    Stated(Dialect),
    /// Nothing says, so it is taken for 1.x.
    Assumed,
}

impl Language {
    pub fn dialect(self) -> Dialect {
        match self {
            Self::Stated(dialect) => dialect,
            Self::Assumed => Dialect::V1,
        }
    }
}

/// What a `// plasma 2` line among the opening comments says.
pub fn by_comment(text: &str) -> Option<Dialect> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines
        .map_while(|line| line.strip_prefix("//"))
        .find_map(|comment| {
            let (word, number) = comment.trim().split_once(char::is_whitespace)?;
            number
                .trim()
                .parse()
                .ok()
                .filter(|_| word.eq_ignore_ascii_case("plasma"))
        })
}

/// What the `const _SYSVER_` of the user's own `cmdsys.plh` says.
pub fn by_header(tokens: &Tokens, sources: &Sources) -> Option<Dialect> {
    const FIRST_V2: u16 = 0x0200;
    let is_built_in = |source| {
        tokens
            .includes
            .iter()
            .any(|file| file.source == source && file.host_path.is_none())
    };
    tokens
        .list
        .windows(4)
        .find_map(|statement| match *statement {
            [first, name, equals, value]
                if first.kind == Keyword::Const.into()
                    && sources.slice(name.span) == "_SYSVER_"
                    && equals.kind == Punct::Assign.into() =>
            {
                match value.kind {
                    Kind::Number(FIRST_V2..) => Some(Dialect::V2),
                    // The built-in header follows the dialect, and so says nothing.
                    _ if is_built_in(name.span.source) => None,
                    _ => Some(Dialect::V1),
                }
            }
            _ => None,
        })
}
