//! What a debugger or profiler needs to know about a module. Addresses are module addresses.

use std::ops::Range;

use crate::source::{Sources, Span};

/// The first byte of native code's zero page.
pub const NATIVE_FIRST: u8 = 0x60;
/// Where native code keeps the evaluation stack's index.
pub const NATIVE_STACK_INDEX: u8 = 0x9D;

#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// The text that the spans point into.
    pub sources: Sources,
    /// In address order; the main routine is called `<main>`. One that is only ever inlined has no code.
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
    /// Empty for bytecode.
    pub native: NativeInfo,
}

/// What more must be known of a native function. Offsets count from its first byte.
#[derive(Clone, Debug, Default)]
pub struct NativeInfo {
    /// In order.
    pub views: Vec<View>,
    /// Scopes 1 and up.
    pub inlined: Vec<InlinedCall>,
    /// In order.
    pub locations: Vec<LocationChange>,
    /// Where a native caller finds them. Empty if they go on the evaluation stack.
    pub results: Vec<Location>,
    /// Whether other callers get them on the evaluation stack all the same.
    pub has_adapter: bool,
}

impl NativeInfo {
    /// Where a variable is at a view of an instruction.
    pub fn location(&self, variable: u16, offset: u16, view: u16) -> Option<Location> {
        let mut so_far = self
            .locations
            .iter()
            .rev()
            .skip_while(|change| (change.offset, change.view) > (offset, view));
        so_far.find(|change| change.variable == variable)?.location
    }

    /// Which views are those of the instruction at an offset.
    pub fn views_at(&self, offset: u16) -> Range<usize> {
        let first = self.views.partition_point(|view| view.offset < offset);
        first
            ..first
                + self.views[first..]
                    .iter()
                    .take_while(|view| view.offset == offset)
                    .count()
    }
}

/// A function's own code, or one of the calls that were inlined in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Scope(pub u16);

impl Scope {
    pub const OWN: Self = Self(0);

    pub fn call(self, inlined: &[InlinedCall]) -> Option<&InlinedCall> {
        inlined.get(usize::from(self.0.checked_sub(1)?))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct InlinedCall {
    /// An index into [`DebugInfo::functions`].
    pub function: usize,
    /// It comes before the call's own scope.
    pub caller: Scope,
    /// The statement that makes the call.
    pub span: Span,
    /// Its variables, and then its results, are numbered from this.
    pub first_variable: u16,
}

/// A place in the source that is reached just before an instruction. There can be several, since
/// a statement may have no code, or begin with an inlined call.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub offset: u16,
    pub kind: ViewKind,
    pub scope: Scope,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ViewKind {
    Statement,
    /// The first statement of an inlined call.
    Entry,
    /// More of a statement that has begun.
    Resume,
}

/// Where a variable is from here on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocationChange {
    pub offset: u16,
    /// An instruction's views count from 1. At 0, a call that returns to it is under way.
    pub view: u16,
    pub variable: u16,
    /// `None` if its value is nowhere.
    pub location: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    ZeroPage(u8),
    /// So far past the frame pointer.
    Frame(u8),
    /// So far past the pool pointer.
    Pool(u8),
    /// On the 6502's stack, so far above the return address of the call under way.
    Stack(u8),
    /// The low byte and the high, which have no one address.
    Bytes([BytePlace; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BytePlace {
    Constant(u8),
    /// The low (0) or high (1) byte of the address of this offset in the module's data.
    OfAddress(u16, u8),
    A,
    X,
    Y,
    ZeroPage(u8),
    Frame(u8),
    Pool(u8),
    /// At this offset in the function.
    Code(u16),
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
