//! Why a request was refused. A front end adds advice in terms of its own commands.

use super::reply::SourceLine;
use super::request::Location;
use crate::session;
use crate::trace::expression;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the program has ended")]
    Ended,
    #[error("the guest has crashed")]
    Crashed,
    #[error("the program is not running")]
    NotRunning,
    #[error("the program is running")]
    Running,
    #[error("the history has no earlier line")]
    NoHistory,
    #[error("`{0}` is not a byte or word in memory, so it cannot be set")]
    NotAssignable(String),
    #[error("no function of a program is running")]
    NoFrames,
    #[error("the frames go from 0 to {last}")]
    NoSuchFrame { last: usize },
    #[error("no bytecode is running")]
    NoBytecode,
    #[error("there is no source here")]
    NoSource,
    #[error("the program has no code from a file `{0}`")]
    NoSuchFile(String),
    #[error("no function `{0}`")]
    NoSuchFunction(Location),
    #[error("no function or label `{name}`")]
    NoSuchLabel {
        name: String,
        nearest: Option<String>,
    },
    #[error("the program has no variable `{0}`")]
    NoSuchVariable(String),
    #[error("there is no breakpoint or watchpoint {0}")]
    NoSuchBreakpoint(u32),
    #[error("`{0}` has no lines")]
    NoLines(Location),
    #[error("{0} has no more lines")]
    EndOfFile(String),
    #[error("there is no code at or after {}:{}", .0.file_name, .0.line.number)]
    NoCode(SourceLine),
    #[error("say where: a function, a line or an address")]
    NoLocation,
    #[error("the end must come after the start")]
    EmptyRange,
    #[error("that code is not in memory yet")]
    CodeNotLoaded,
    #[error("the bytecode is damaged")]
    DamagedBytecode,
    #[error("{0}")]
    Syntax(String),
    #[error(transparent)]
    Expression(#[from] expression::Error),
    #[error(transparent)]
    Session(#[from] session::Error),
}
