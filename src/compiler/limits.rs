//! What the compiler refuses to go beyond. `docs/reference/tools.md` lists these.

/// Files included inside one another.
pub const INCLUDE_DEPTH: usize = 32;
/// `include` statements in one compilation.
pub const INCLUDES: usize = 4096;
/// Blocks and parentheses inside one another.
pub const NESTING: usize = 200;
/// Operators in one expression.
pub const OPERATORS: usize = 1000;
/// Errors after which nothing more is reported.
pub const ERRORS: usize = 100;
/// Characters in a name that the loader sees.
pub const LINK_NAME: usize = 16;
/// The characters of such a name that a 2.x module keeps.
pub const STORED_NAME_V2: usize = 32;
/// Imports that one module can use, since a fixup names one with a byte.
pub const IMPORTS: usize = 256;
/// Bytes of header, data and code: module addresses run from $1000 to $FFFF.
pub const MODULE_SIZE: usize = 0xEFFF;
/// Bytes of parameters and locals.
pub const FRAME_SIZE: usize = 255;
/// Characters in a string.
pub const STRING: usize = 255;
/// Characters in a string that lies in the bytecode; a longer one crashes upstream's VMs.
pub const INLINE_STRING: usize = 240;
