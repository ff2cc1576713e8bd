//! The back ends, each of which turns a function of the IR into object code.

pub mod mos6502;
pub mod ssa;
pub mod stack;
