//! The two generations of PLASMA.

use std::fmt;
use std::str::FromStr;

use super::zero_page::Stack;

/// A family of PLASMA releases with one language, instruction set and zero page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    #[default]
    V1,
    /// Upstream's 2.20 and later. Its bytecode also runs on 2.0 to 2.11.
    V2,
}

impl Dialect {
    pub const ALL: [Self; 2] = [Self::V1, Self::V2];
    /// The assembler symbol that holds [`Dialect::number`].
    pub const SYMBOL: &str = "PLASMA_DIALECT";

    /// As `--plasma` takes it.
    pub const fn number(self) -> u8 {
        match self {
            Self::V1 => 1,
            Self::V2 => 2,
        }
    }

    pub const fn other(self) -> Self {
        match self {
            Self::V1 => Self::V2,
            Self::V2 => Self::V1,
        }
    }

    /// The subfolder whose files stand in for the built-in ones above it.
    pub const fn folder(self) -> &'static str {
        match self {
            Self::V1 => "v1",
            Self::V2 => "v2",
        }
    }

    /// The bit of the sysflags that our compilers set. Upstream's systems ignore both.
    pub const fn mark(self) -> u16 {
        match self {
            Self::V1 => 0x2000,
            Self::V2 => 0x4000,
        }
    }

    pub const fn stack(self) -> Stack {
        match self {
            Self::V1 => Stack::SHORT,
            Self::V2 => Stack::LONG,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.x", self.number())
    }
}

impl FromStr for Dialect {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "1" => Ok(Self::V1),
            "2" => Ok(Self::V2),
            _ => Err("the dialects are 1 and 2"),
        }
    }
}
