//! The PLASMA module format, compiler and portable VM.

pub mod module;
pub mod opcode;
