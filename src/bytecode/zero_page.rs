//! The zero page that a VM shares with native code, as `plvmzp.inc` names it.

pub const ESTKH: u8 = 0xC0;
pub const ESTKL: u8 = 0xD0;
pub const IFP: u8 = 0xE0;
pub const PP: u8 = 0xE2;
pub const JMPTMP: u8 = 0xE6;
pub const TMP: u8 = 0xE7;
