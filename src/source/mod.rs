//! Source files and diagnostics, shared by the assembler and the compiler.
