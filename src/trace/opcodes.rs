//! The 6502 opcodes that the tracer recognises.

pub const BRK: u8 = 0x00;
pub const JSR: u8 = 0x20;
pub const RTI: u8 = 0x40;
pub const RTS: u8 = 0x60;
pub const STA_ZERO_PAGE_X: u8 = 0x95;
pub const TXS: u8 = 0x9A;
pub const LDA_ZERO_PAGE_X: u8 = 0xB5;

pub const JSR_SIZE: u16 = 3;
