//! What a debugger or profiler needs to know about a module. Addresses are module addresses.

use std::ops::Range;

use crate::source::{Sources, Span};

/// Where native code keeps its first argument or result.
pub const NATIVE_RESULTS: u8 = 0x60;
/// Where native code keeps the evaluation stack's index.
pub const NATIVE_STACK_INDEX: u8 = 0x9F;

#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// The text that the spans point into.
    pub sources: Sources,
    /// In address order; the main routine is called `<main>`.
    pub functions: Vec<FunctionInfo>,
    /// Where each `asm` function and each routine of native code starts, in address order.
    pub assembly: Vec<(u16, String)>,
    /// Where the `asm` functions among those, which come first, are defined.
    pub assembly_spans: Vec<Span>,
    /// Their offsets count from the module's first data byte.
    pub globals: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct FunctionInfo {
    pub name: String,
    pub span: Span,
    /// Native code if it lies below the module's bytecode start.
    pub code: Range<u16>,
    /// The first address of each run of code from one statement, in address order.
    pub lines: Vec<(u16, Span)>,
    /// How many of the variables are parameters.
    pub parameters: u8,
    pub results: u8,
    /// In bytecode, their offsets count from the frame pointer.
    pub variables: Vec<Variable>,
    /// In native code, where they are instead; in address order.
    pub location_list: Vec<LocationListEntry>,
    /// Whether it leaves its results in the words from [`NATIVE_RESULTS`] on.
    pub uses_registers: bool,
}

/// Where a native function's variables are, from a statement or a call's return address onward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocationListEntry {
    /// From the function's first byte.
    pub offset: u16,
    /// For each variable. One that is not needed again may have been given up to a callee.
    pub locations: Vec<Option<Location>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    ZeroPage(u8),
    /// So far past the frame pointer.
    Frame(u8),
    /// On the 6502's stack, so far above the return address of the call under way.
    Stack(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    Word,
}

impl Width {
    pub fn bytes(self) -> u16 {
        match self {
            Self::Byte => 1,
            Self::Word => 2,
        }
    }
}

/// A global, a parameter or a local.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// Empty for unnamed data.
    pub name: String,
    pub span: Span,
    /// The declared type, which is also the type of its elements.
    pub width: Width,
    /// From the start of the frame, or of the module's data.
    pub offset: u16,
    /// The bytes reserved; more than the width for an array.
    pub size: u16,
}
