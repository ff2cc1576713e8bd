//! What can go wrong in loading and running a program.

use std::path::PathBuf;

use crate::bytecode::module::ModuleError;

/// Something that a running program did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("evaluation stack overflow: more than its {0} entries are needed")]
    StackOverflow(u8),
    #[error("evaluation stack underflow: more values were taken than were there")]
    StackUnderflow,
    #[error("call stack overflow: calls nest too deeply")]
    CallsTooDeep,
    #[error("frame stack overflow: local variables have run into the heap")]
    FramesOverflow,
    #[error("bad opcode ${0:02X}")]
    BadOpcode(u8),
    #[error("BRK at ${0:04X}")]
    Break(u16),
    #[error("call to ${0:04X}, where an Apple has firmware that the portable VM lacks")]
    NoFirmware(u16),
    #[error("call to CONIO's graphics, which the portable VM lacks")]
    NoGraphics,
    #[error("call to `sysexec`: the portable VM cannot run a system program")]
    NoSystemPrograms,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{fault}, in {place}")]
    Crash { fault: Fault, place: String },
    #[error("cannot find module {name}{}", importer.as_ref().map_or(String::new(), |importer| format!(", which {importer} imports")))]
    NotFound {
        name: String,
        importer: Option<String>,
    },
    #[error("cannot load {place}: {cause}")]
    Damaged { place: String, cause: ModuleError },
    #[error("unresolved name {name}, used in {place}: no module exports it")]
    Unresolved { name: String, place: String },
    #[error("modules import each other in a circle: {0}")]
    ImportCycle(String),
    #[error("imports nest deeper than the limit of {limit}, at module {name}")]
    ImportsTooDeep { name: String, limit: usize },
    #[error("out of memory: module {0} does not fit")]
    OutOfMemory(String),
    #[error("module {name} failed to start: its main routine returned {result}")]
    Refused { name: String, result: i16 },
    #[error("no module exports {0}")]
    NoSuchExport(String),
    #[error("the command line is longer than the limit of {0} characters")]
    LongCommandLine(usize),
    /// A module's file could not be read or compiled.
    #[error(transparent)]
    Library(Box<dyn std::error::Error + Send + Sync>),
    #[error("cannot save {}, which the program left open", .0.display())]
    Save(PathBuf, #[source] std::io::Error),
    #[error("cannot use the console")]
    Console(#[source] std::io::Error),
}
