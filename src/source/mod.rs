//! Source files and diagnostics, shared by the assembler and the compiler.
//!
//! A [`FileProvider`] finds a file's bytes, [`Sources`] decodes and keeps the text, a [`Span`]
//! points into it, and [`Diagnostics`] prints messages about spans in the manner of rustc.

pub mod builtin;
mod decode;
mod diagnostic;
mod provider;

pub use decode::{DecodeError, Encoding, MAX_SOURCE_BYTES, decode};
pub use diagnostic::{Diagnostic, Diagnostics, FixPlace, nearest_name};
#[cfg(test)]
pub use provider::MemoryFiles;
pub use provider::{
    Chain, File, FileError, FileProvider, Versioned, is_plasma_source, without_file_type,
};

use std::ops::Range;

/// A file's place in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(u32);

/// A run of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        Self {
            source,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The span that covers both, or `self` if `other` is in another file.
    pub fn to(self, other: Span) -> Span {
        if self.source != other.source {
            return self;
        }
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            ..self
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
struct Source {
    name: String,
    text: std::sync::Arc<str>,
    /// Worked out on first use: most files never get a message.
    line_starts: std::sync::OnceLock<Vec<u32>>,
}

/// The decoded text of every file in one compilation. Cloning shares the text.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
}

impl Sources {
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes a file as it was saved and keeps its text.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<SourceId, Diagnostic> {
        let text =
            decode(bytes).map_err(|cause| Diagnostic::general(format!("{name}: {cause}")))?;
        Ok(self.add_text(name, &text))
    }

    /// Keeps text that already has LF line ends.
    pub fn add_text(&mut self, name: &str, text: &str) -> SourceId {
        let source = Source {
            name: name.into(),
            text: text.into(),
            line_starts: Default::default(),
        };
        self.files.push(source);
        SourceId(self.files.len() as u32 - 1)
    }

    fn source(&self, id: SourceId) -> &Source {
        &self.files[id.0 as usize]
    }

    pub fn name(&self, id: SourceId) -> &str {
        &self.source(id).name
    }

    pub fn text(&self, id: SourceId) -> &str {
        &self.source(id).text
    }

    /// A file's text, in a form that can be held while more files are added.
    pub fn shared_text(&self, id: SourceId) -> std::sync::Arc<str> {
        self.source(id).text.clone()
    }

    /// The text under a span, widened to whole characters.
    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.source)[self.whole_characters(span)]
    }

    /// Where a span begins.
    pub fn position(&self, span: Span) -> Position {
        let source = self.source(span.source);
        let starts = source.line_starts.get_or_init(|| {
            let after_line_ends = source.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_line_ends).collect()
        });
        let at = self.whole_characters(span).start;
        let line = starts.partition_point(|&start| start as usize <= at);
        let column = source.text[starts[line - 1] as usize..at].chars().count() + 1;
        Position { line, column }
    }

    fn whole_characters(&self, span: Span) -> Range<usize> {
        let text = self.text(span.source);
        let mut start = text.len().min(span.start as usize);
        let mut end = (span.end as usize).clamp(start, text.len());
        while !text.is_char_boundary(start) {
            start -= 1;
        }
        while !text.is_char_boundary(end) {
            end += 1;
        }
        start..end
    }
}
