//! From source text to the syntax tree. No name is looked up here.

pub mod ast;
pub mod language;
pub mod lex;
pub mod parse;
pub mod token;
