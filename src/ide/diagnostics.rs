//! The compiler's messages for one document, and its hints as quick fixes.

use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, Range, TextEdit,
    Uri, WorkspaceEdit,
};

use super::project::{Project, View, Workspace};
use crate::compiler;
use crate::compiler::index::DeclarationKind;
use crate::source::{Diagnostic, FileProvider, FixPlace, Span, is_plasma_source};

/// The `include` in this document that leads to `span`, or `span` itself if it is here.
fn place_in(view: &View, mut span: Span) -> Option<Span> {
    while span.source != view.source {
        let mut includes = view.index().includes.iter();
        span = includes.find(|include| include.source == span.source)?.path;
    }
    Some(span)
}

/// A header by itself has no `done`, and uses little of what it declares.
fn applies(view: &View, diagnostic: &Diagnostic) -> bool {
    let is_header =
        view.path.extension().is_some() && !is_plasma_source(&view.path.to_string_lossy());
    !is_header || diagnostic.is_error() && diagnostic.message() != compiler::MISSING_DONE
}

pub fn general(message: String) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("plasma".to_owned()),
        message,
        ..lsp_types::Diagnostic::default()
    }
}

impl<W: Workspace> Project<W> {
    pub fn diagnostics(&self, view: &View) -> Vec<lsp_types::Diagnostic> {
        let front_end = &view.index().diagnostics;
        let lines = view.lines();
        let own = front_end.iter().filter(|one| applies(view, one));
        let mut list: Vec<_> = own
            .filter_map(|one| self.convert(view, &lines, one))
            .collect();
        if !front_end.has_errors() {
            list.extend(self.assembly_errors(view));
        }
        list
    }

    /// Only a whole compilation reads `asm` functions.
    fn assembly_errors(&self, view: &View) -> Vec<lsp_types::Diagnostic> {
        let index = view.index();
        if !index
            .declarations()
            .any(|(_, one)| one.kind == DeclarationKind::Asm)
        {
            return Vec::new();
        }
        let options = compiler::Options {
            optimise: false,
            dialect: Some(index.dialect),
            ..compiler::Options::default()
        };
        let (sources, files) = (index.sources(), self.files());
        let (name, text) = (sources.name(index.main), sources.text(index.main));
        let Err(errors) = compiler::compile(name, text.as_bytes(), &files, &options) else {
            return Vec::new();
        };
        let lines = view.lines();
        let convert = |error: &Diagnostic| {
            let place = error
                .span()
                .map(|span| (errors.sources().name(span.source), span));
            let is_here = |name: &str| {
                name == sources.name(view.source)
                    || files.host_path(name).as_ref() == Some(&view.path)
            };
            let range = match place {
                Some((name, span)) if is_here(name) => lines.range(span.range()),
                _ if view.source == index.main => Range::default(),
                _ => return None,
            };
            Some(lsp_types::Diagnostic {
                range,
                ..general(full_message(error))
            })
        };
        errors
            .iter()
            .filter(|one| one.is_error())
            .filter_map(convert)
            .collect()
    }

    fn convert(
        &self,
        view: &View,
        lines: &super::text::Lines,
        diagnostic: &Diagnostic,
    ) -> Option<lsp_types::Diagnostic> {
        let span = diagnostic.span()?;
        let here = place_in(view, span)?;
        let mut message = full_message(diagnostic);
        let mut related = diagnostic.related().to_vec();
        if here != span {
            if !diagnostic.is_error() {
                return None;
            }
            message = format!("in the included file: {message}");
            related.insert(0, (span, "the error is here".to_owned()));
        }
        let related = related.into_iter().filter_map(|(span, message)| {
            let location = self.location(&view.analysis, span)?;
            Some(DiagnosticRelatedInformation { location, message })
        });
        // A line end is shown as the place before it.
        let shown = view
            .index()
            .sources()
            .slice(here)
            .lines()
            .next()
            .unwrap_or_default();
        let start = here.range().start;
        Some(lsp_types::Diagnostic {
            range: lines.range(start..start + shown.len()),
            severity: Some(match diagnostic.is_error() {
                true => DiagnosticSeverity::ERROR,
                false => DiagnosticSeverity::WARNING,
            }),
            related_information: Some(related.collect()),
            ..general(message)
        })
    }

    /// The fixes for the messages on the lines of `range`.
    pub fn quick_fixes(&self, view: &View, uri: &Uri, range: Range) -> Vec<CodeAction> {
        let lines = view.lines();
        let action = |diagnostic: &Diagnostic| {
            let fix = diagnostic.fix().filter(|_| {
                diagnostic
                    .span()
                    .is_some_and(|span| span.source == view.source)
            })?;
            let shown = self.convert(view, &lines, diagnostic)?;
            let replaced = match fix.place {
                FixPlace::Span(span) if span.source == view.source => span.range(),
                FixPlace::Top if view.source == view.index().main => {
                    end_of_opening_comments(view.text())
                }
                _ => return None,
            };
            let edit = TextEdit::new(lines.range(replaced), fix.text.clone());
            (range.start.line..=range.end.line)
                .contains(&shown.range.start.line)
                .then(|| CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![shown]),
                    edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
                    is_preferred: Some(true),
                    ..CodeAction::default()
                })
        };
        let own = view
            .index()
            .diagnostics
            .iter()
            .filter(|one| applies(view, one));
        own.filter_map(action).collect()
    }
}

fn full_message(diagnostic: &Diagnostic) -> String {
    let help = diagnostic
        .help()
        .iter()
        .map(|help| format!("\nhelp: {help}"));
    std::iter::once(diagnostic.message().to_owned())
        .chain(help)
        .collect()
}

fn end_of_opening_comments(text: &str) -> std::ops::Range<usize> {
    let comments = text
        .split_inclusive('\n')
        .take_while(|line| line.trim_start().starts_with("//"));
    let end = comments.map(str::len).sum();
    end..end
}
