//! The zero page that a VM shares with native code, as `plvmzp.inc` names it.

/// Where the evaluation stack is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack {
    /// `ESTKH`
    pub high: u8,
    /// `ESTKL`
    pub low: u8,
    pub entries: u8,
}

impl Stack {
    /// That of 1.x, and of upstream's 2.0 to 2.11.
    pub const SHORT: Self = Self {
        high: ESTKH,
        low: ESTKL,
        entries: 16,
    };
    /// That of 2.20 and later.
    pub const LONG: Self = Self {
        high: 0xA0,
        low: 0xC0,
        entries: 32,
    };
}

pub const ESTKH: u8 = 0xC0;
pub const ESTKL: u8 = 0xD0;
pub const IFP: u8 = 0xE0;
pub const PP: u8 = 0xE2;
pub const JMPTMP: u8 = 0xE6;
pub const TMP: u8 = 0xE7;
