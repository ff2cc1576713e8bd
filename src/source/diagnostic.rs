//! Errors and warnings that point at source text.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Sources, Span};

/// Later messages are mostly consequences of the first ones.
const MAX_SHOWN: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

/// One message, with the places that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

/// Boxed, so that a `Result` with a diagnostic in it stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    message: String,
    span: Option<Span>,
    label: Option<String>,
    related: Vec<(Span, String)>,
    help: Vec<String>,
    fix: Option<Fix>,
}

/// An edit that an editor can offer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub place: FixPlace,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixPlace {
    Span(Span),
    /// Below the main file's opening comments.
    Top,
}

impl Diagnostic {
    fn new(severity: Severity, span: Option<Span>, message: String) -> Self {
        Self(Box::new(Parts {
            severity,
            message,
            span,
            label: None,
            related: vec![],
            help: vec![],
            fix: None,
        }))
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message.into())
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message.into())
    }

    /// An error that has no place in a source.
    pub fn general(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, None, message.into())
    }

    /// Places a general error.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    /// Adds words beside the carets.
    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(label.into());
        self
    }

    /// Points at a second place, such as an earlier definition.
    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.related.push((span, label.into()));
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// Offers to put `text` in place of `span`.
    pub fn with_fix(mut self, span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        let title = match text.trim() {
            "" => "Leave this out".to_owned(),
            new if span.start == span.end => format!("Add `{new}`"),
            new => format!("Change to `{new}`"),
        };
        let place = FixPlace::Span(span);
        self.0.fix = Some(Fix { title, place, text });
        self
    }

    /// Offers to add a line at the top.
    pub fn with_fix_at_top(mut self, line: &str) -> Self {
        self.0.fix = Some(Fix {
            title: format!("Add `{line}` at the top"),
            place: FixPlace::Top,
            text: format!("{line}\n"),
        });
        self
    }

    /// Suggests the candidate nearest to a misspelt name, if one is near.
    pub fn with_nearest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let Some(nearest) = nearest_name(name, candidates) else {
            return self;
        };
        let advised = self.with_help(format!("did you mean `{nearest}`?"));
        match advised.span() {
            Some(span) if span.range().len() == name.len() => advised.with_fix(span, nearest),
            _ => advised,
        }
    }

    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn help(&self) -> &[String] {
        &self.0.help
    }

    pub fn related(&self) -> &[(Span, String)] {
        &self.0.related
    }

    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }

    fn render(&self, sources: &Sources) -> String {
        let Parts {
            severity,
            message,
            span,
            label,
            related,
            help,
            ..
        } = &*self.0;
        let level = match severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let primary = span.map(|span| (span, AnnotationKind::Primary, label.as_deref()));
        let others = related
            .iter()
            .map(|(span, label)| (*span, AnnotationKind::Context, Some(label.as_str())));
        let mut marks: Vec<_> = primary.into_iter().chain(others).collect();
        let mut group = Group::with_title(level.primary_title(message));
        while let Some(&(Span { source, .. }, ..)) = marks.first() {
            let text = sources.text(source);
            let in_this_file = marks.extract_if(.., |mark| mark.0.source == source);
            let annotations = in_this_file
                .map(|(span, kind, label)| kind.span(on_one_line(sources, span)).label(label));
            group = group.element(
                Snippet::source(text)
                    .path(sources.name(source))
                    .annotations(annotations),
            );
        }
        let group = group.elements(help.iter().map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[group])
    }
}

/// Cuts a span at its first line end. The end of the file counts as the end of its last line.
fn on_one_line(sources: &Sources, span: Span) -> std::ops::Range<usize> {
    let text = sources.text(span.source);
    let range = sources.whole_characters(span);
    if range.start == text.len() {
        let end = text.trim_end_matches('\n').len();
        return end..end;
    }
    let length = text[range.clone()].find('\n').unwrap_or(range.len());
    range.start..range.start + length
}

/// The messages of one run together with the text that they point at. `Display` prints them.
#[derive(Clone, Default)]
pub struct Diagnostics {
    sources: Sources,
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn new(sources: Sources, list: Vec<Diagnostic>) -> Self {
        Self { sources, list }
    }

    pub(crate) fn extend(&mut self, more: impl IntoIterator<Item = Diagnostic>) {
        self.list.extend(more);
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(Diagnostic::is_error)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.list.iter()
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

/// For an error with no place.
impl From<Diagnostic> for Diagnostics {
    fn from(mut diagnostic: Diagnostic) -> Self {
        diagnostic.0.span = None;
        diagnostic.0.related.clear();
        Self::new(Sources::new(), vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown: Vec<_> = self.iter().collect();
        if shown.len() > MAX_SHOWN {
            // Warnings must not crowd out the errors.
            shown.sort_by_key(|diagnostic| !diagnostic.is_error());
            shown.truncate(MAX_SHOWN);
        }
        let texts: Vec<_> = shown
            .iter()
            .map(|diagnostic| diagnostic.render(&self.sources))
            .collect();
        f.write_str(&texts.join("\n\n"))?;
        match self.list.len() - shown.len() {
            0 => Ok(()),
            more => write!(f, "\n\nnote: {more} more messages are not shown"),
        }
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}

/// The candidate that `name` is most likely a misspelling of, ignoring letter case.
pub fn nearest_name<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let wanted = name.to_lowercase();
    let limit = if name.len() < 2 {
        0
    } else {
        name.len().div_ceil(3).min(3)
    };
    let similar = candidates
        .into_iter()
        .filter(|&other| other != name && other.len().abs_diff(name.len()) <= limit);
    let scored = similar.map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other));
    scored
        .filter(|&(distance, _)| distance <= limit)
        .min()
        .map(|(_, other)| other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_has_the_place_the_line_and_the_hint() {
        let mut sources = Sources::new();
        let id = sources
            .add("a b.pla", "word x\r\né = ptus(x)".as_bytes())
            .unwrap();
        let error = Diagnostic::error(Span::new(id, 12..16), "unknown name")
            .with_related(Span::new(id, 5..6), "declared here")
            .with_nearest("ptus", ["getc", "puts"]);
        let text = Diagnostics::new(sources, vec![error]).to_string();
        for part in [
            "error: unknown name",
            "a b.pla:2:5",
            "é = ptus(x)",
            "^^^^",
            "declared here",
            "`puts`",
        ] {
            assert!(text.contains(part), "{part} is not in\n{text}");
        }
    }

    #[test]
    fn any_span_names_a_line_of_the_file() {
        let mut sources = Sources::new();
        let id = sources.add("f", "é\n\n\tb".as_bytes()).unwrap();
        for start in 0..10 {
            for end in 0..10 {
                let error = Diagnostic::error(Span::new(id, start..end), "bad");
                let line = [1, 1, 1, 2].get(start).unwrap_or(&3);
                assert!(
                    error.render(&sources).contains(&format!("f:{line}:")),
                    "{start}..{end}"
                );
            }
        }
    }
}
