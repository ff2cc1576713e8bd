//! The internals that `tests/` and `fuzz/` use. None of this is public API.

pub mod asm {
    pub use crate::asm::{Assembly, Options, assemble};
}

pub mod basic {
    pub use crate::basic::{ADDRESS, list, list_integer, tokenise};
}

pub mod bytecode {
    pub use crate::bytecode::{guest_includes, module, opcode::Dialect};
}

pub mod compiler {
    pub use crate::compiler::{Native, Options, Product, Syntax, compile, dialect_of, translate};
}

pub mod cpu {
    pub use crate::cpu::{Bus, Chip, Cpu, Registers};
}

pub mod machine {
    pub use crate::machine::{
        Bank, Card, Config, DateTime, DriveId, DriveKind, Machine, Model, Stop,
    };
}

pub mod media {
    pub use crate::media::{
        Blocks, FLOPPY_BLOCKS, FileKind, FileSystem, Floppy, Image, Medium, apple_single, dos33,
        nufx, pascal, prodos,
    };
}

pub mod plvm {
    pub use crate::plvm::{Options, io, run};
}

pub mod session {
    pub use crate::session::{NoDisks, Setup, power_on};
}

pub mod snapshot {
    pub use crate::snapshot::State;
}

pub mod source {
    pub use crate::source::{FileProvider, builtin};
}

pub mod system {
    pub use crate::system::{Firmware, assemble, system_module};
}

pub mod video {
    pub use crate::video::{Frame, Monitor};
}
