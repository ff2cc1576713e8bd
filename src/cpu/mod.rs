//! The 6502 and 65C02, which know only a bus.
