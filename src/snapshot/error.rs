//! Why a snapshot cannot be read.

use crate::device::stored::{Invalid, Problem};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("not a Plasmabox snapshot")]
    NotASnapshot,
    #[error("{0}, which needs a newer Plasmabox")]
    Newer(String),
    #[error("the snapshot is damaged: {0}")]
    Damaged(String),
}

impl Error {
    pub fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub fn invalid(chunk: &str, Invalid { mut path, problem }: Invalid) -> Self {
        path.reverse();
        let place = [&[chunk], &path[..]].concat().join(".");
        let fault = match problem {
            Problem::Missing => "is missing",
            Problem::WrongType => "has a value of the wrong type",
            Problem::WrongLength => "has a value of the wrong length",
            Problem::OutOfRange => "has a value out of range",
            Problem::UnknownName(name) => {
                return Self::Newer(format!("a snapshot with {name:.40?} for {place}"));
            }
        };
        Self::Damaged(format!("{place} {fault}"))
    }
}
