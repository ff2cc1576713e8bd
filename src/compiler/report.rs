//! The messages of one compilation.

use super::limits;
use crate::source::{Diagnostic, Diagnostics, Sources};

/// Proof that an error has been reported, so that the caller need only recover.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Result<T> = std::result::Result<T, Reported>;

#[derive(Default)]
pub struct Report {
    list: Vec<Diagnostic>,
    errors: usize,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if !self.is_full() {
            self.errors += usize::from(diagnostic.is_error());
            self.list.push(diagnostic);
        }
    }

    /// Reports an error and abandons the construct at hand.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Result<T> {
        self.add(error);
        Err(Reported)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether so much is wrong that reading on is pointless.
    pub fn is_full(&self) -> bool {
        self.errors >= limits::ERRORS
    }

    /// The messages in source order. Warnings wait until there are no errors.
    pub fn finish(mut self, sources: &Sources) -> Diagnostics {
        if self.has_errors() {
            self.list.retain(Diagnostic::is_error);
        }
        self.list.sort_by_key(Diagnostic::span);
        self.list.dedup_by_key(|diagnostic| diagnostic.span());
        Diagnostics::new(sources.clone(), self.list)
    }
}
