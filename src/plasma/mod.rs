//! The PLASMA module format, compiler and portable VM.

pub mod arithmetic;
pub mod compiler;
pub mod module;
pub mod opcode;
pub mod vm;
mod zero_page;
