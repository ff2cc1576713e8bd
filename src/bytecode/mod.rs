//! What compilers, virtual machines and debuggers share: opcodes, module files and the ABI.

pub mod arithmetic;
pub mod debug;
mod dialect;
#[cfg(feature = "testing")]
pub mod guest_includes;
pub mod module;
pub mod opcode;
pub mod zero_page;
