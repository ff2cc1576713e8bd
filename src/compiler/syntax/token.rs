//! The keywords and punctuators of the language.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// A number or a character.
    Number(u16),
    /// An index into the lexer's strings.
    String(u32),
    Keyword(Keyword),
    Punct(Punct),
    /// Whole lines of an `asm` function.
    Assembly,
    /// A line end or a `;`.
    Separator,
    /// Text about which an error has already been reported.
    Invalid,
    EndOfFile,
}

impl From<Keyword> for Kind {
    fn from(keyword: Keyword) -> Self {
        Self::Keyword(keyword)
    }
}

impl From<Punct> for Kind {
    fn from(punct: Punct) -> Self {
        Self::Punct(punct)
    }
}

impl Keyword {
    /// The words that begin or end a statement, and so may be meant by a misspelling there.
    pub const SPELLINGS: [&str; 21] = [
        "break",
        "byte",
        "const",
        "continue",
        "def",
        "done",
        "else",
        "elsif",
        "end",
        "export",
        "import",
        "include",
        "loop",
        "next",
        "otherwise",
        "predef",
        "repeat",
        "return",
        "until",
        "while",
        "word",
    ];
}

/// Defines an enum from its spellings, the first of which is the one shown in messages.
macro_rules! spelled {
    ($name:ident { $($variant:ident = $text:literal $(| $other:literal)*,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant,)* }

        impl $name {
            #[allow(dead_code, reason = "only the keywords are listed")]
            pub const ALL_SPELLINGS: &[&str] = &[$($text, $($other,)*)*];

            fn from_spelling(text: &str) -> Option<Self> {
                match text {
                    $($text $(| $other)* => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $text,)* })
            }
        }
    };
}

spelled!(Keyword {
    And = "and",
    Asm = "asm",
    Break = "break",
    Byte = "byte" | "char" | "res",
    Const = "const",
    Continue = "continue",
    Def = "def",
    Done = "done",
    Downto = "downto",
    Drop = "drop",
    Else = "else",
    Elsif = "elsif",
    End = "end",
    Export = "export",
    Fin = "fin",
    For = "for",
    If = "if",
    Import = "import",
    Include = "include",
    Is = "is",
    Loop = "loop",
    Next = "next",
    Not = "not",
    Or = "or",
    Otherwise = "otherwise",
    Predef = "predef",
    Repeat = "repeat",
    Return = "return",
    Step = "step",
    Struc = "struc",
    Sysflags = "sysflags",
    To = "to",
    Until = "until",
    Wend = "wend",
    When = "when",
    While = "while",
    Word = "word" | "var",
});

spelled!(Punct {
    Ampersand = "&",
    AndAnd = "&&",
    Assign = "=",
    At = "@",
    Bang = "!",
    Bar = "|",
    BarBar = "||",
    ByteArrow = "->",
    Caret = "^",
    CloseBracket = "]",
    CloseParen = ")",
    Colon = ":",
    Comma = ",",
    Decrement = "--",
    Dot = ".",
    Else = "::",
    Equal = "==",
    Greater = ">",
    GreaterEqual = ">=",
    Hash = "#",
    Increment = "++",
    Less = "<",
    LessEqual = "<=",
    Minus = "-",
    NotEqual = "<>" | "!=",
    OpenBracket = "[",
    OpenParen = "(",
    Percent = "%",
    Plus = "+",
    ShiftLeft = "<<",
    ShiftRight = ">>",
    Slash = "/",
    Star = "*",
    Then = "??",
    Tilde = "~",
    WordArrow = "=>",
});

impl Keyword {
    /// Reserved words match in any case.
    pub fn from_word(word: &str) -> Option<Self> {
        let mut buffer = [0; "otherwise".len()];
        let lower = buffer.get_mut(..word.len())?;
        lower.copy_from_slice(word.as_bytes());
        lower.make_ascii_lowercase();
        Self::from_spelling(str::from_utf8(lower).ok()?)
    }
}

impl Punct {
    /// The longest punctuator at the start of `text`, and its length.
    pub fn starting(text: &str) -> Option<(Self, usize)> {
        [2, 1]
            .into_iter()
            .find_map(|length| Some((Self::from_spelling(text.get(..length)?)?, length)))
    }
}
