//! Definitions, references and renaming, across includes and modules.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use lsp_types::{Location, TextEdit, Uri, WorkspaceEdit};
use rustc_hash::FxHashMap;

use super::project::{Analysis, FileKey, Project, View, Workspace};
use crate::compiler::index::{DeclarationId, DeclarationKind, Occurrence, Visibility};
use crate::compiler::token::Keyword;
use crate::compiler::{link_name, module_name};
use crate::source::Span;

/// What is the same for every declaration of one thing, in every module.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Symbol {
    /// By the place of its declaration.
    Declared(FileKey, u32),
    /// By the names that the loader sees.
    Linked {
        module: String,
        name: String,
    },
    Module(String),
}

fn symbol(analysis: &Analysis, id: DeclarationId) -> Symbol {
    use DeclarationKind::{Asm, Def, Module, Predef, Variable};
    let index = &analysis.index;
    let id = index.definition(id);
    let (declaration, name) = (&index[id], link_name(index.name(id)));
    match (declaration.kind, declaration.visibility) {
        (Module, _) => Symbol::Module(name),
        (Def | Asm | Variable(_), Visibility::Exported) => Symbol::Linked {
            module: link_name(&index.module_name()),
            name,
        },
        (Predef | Variable(_), Visibility::Imported(module)) => Symbol::Linked {
            module: link_name(index.name(module)),
            name,
        },
        _ => Symbol::Declared(
            analysis.file(declaration.name.source).clone(),
            declaration.name.start,
        ),
    }
}

/// The names in a module that stand for `wanted`.
fn occurrences(analysis: &Analysis, wanted: &Symbol) -> Vec<Occurrence> {
    let mut verdicts = FxHashMap::default();
    let mut is_wanted = |id| {
        *verdicts
            .entry(id)
            .or_insert_with(|| symbol(analysis, id) == *wanted)
    };
    let all = analysis.index.occurrences().iter().copied();
    all.filter(|occurrence| is_wanted(occurrence.declaration))
        .collect()
}

/// A name in some file.
struct Reference {
    analysis: Rc<Analysis>,
    occurrence: Occurrence,
}

impl Reference {
    fn is_declaration(&self) -> bool {
        self.analysis.index[self.occurrence.declaration].name == self.occurrence.span
    }
}

impl View {
    pub fn occurrence_at(&self, place: Span) -> Option<Occurrence> {
        self.index().occurrence_at(self.source, place.start)
    }

    /// The names in this document that stand for the same thing as one of them.
    pub fn same_as(&self, occurrence: Occurrence) -> Vec<Span> {
        let found = occurrences(
            &self.analysis,
            &symbol(&self.analysis, occurrence.declaration),
        );
        let spans = found.into_iter().map(|other| other.span);
        spans.filter(|span| span.source == self.source).collect()
    }
}

impl<W: Workspace> Project<W> {
    /// The source of a module, by preference one beside the document.
    fn module_named(&self, view: &View, name: &str) -> Option<Analysis> {
        let sources = self.sources_near(&view.path).into_iter();
        let named = sources.filter(|path| link_name(&module_name(&path.to_string_lossy())) == name);
        let nearest = named.min_by_key(|path| path.parent() != view.path.parent());
        self.analyse(&nearest?).ok()
    }

    /// Where another module's source defines an imported name.
    pub fn exporter(&self, view: &View, id: DeclarationId) -> Option<(Analysis, DeclarationId)> {
        let Visibility::Imported(_) = view.index()[id].visibility else {
            return None;
        };
        let wanted = symbol(&view.analysis, id);
        let Symbol::Linked { module, .. } = &wanted else {
            return None;
        };
        let other = self.module_named(view, module)?;
        let (found, _) = other.index.declarations().find(|&(id, declaration)| {
            declaration.visibility == Visibility::Exported && symbol(&other, id) == wanted
        })?;
        Some((other, found))
    }

    /// Where the name or the included file at `place` is defined.
    pub fn definition(&self, view: &View, place: Span) -> Option<Location> {
        let index = view.index();
        let top = |source| Span::new(source, 0..0);
        let is_here = |path: Span| {
            path.source == place.source && (path.start..=path.end).contains(&place.start)
        };
        if let Some(include) = index.includes.iter().find(|include| is_here(include.path)) {
            return self.location(&view.analysis, top(include.source));
        }
        let id = index.definition(view.occurrence_at(place)?.declaration);
        if let Some((other, id)) = self.exporter(view, id) {
            return self.location(&other, other.index[id].name);
        }
        if let Symbol::Module(name) = symbol(&view.analysis, id)
            && let Some(other) = self.module_named(view, &name)
        {
            return self.location(&other, top(other.index.main));
        }
        self.location(&view.analysis, index[id].name)
    }

    /// Each place once, though several modules include its file.
    fn find_references(&self, view: &View, id: DeclarationId) -> Vec<Reference> {
        let wanted = symbol(&view.analysis, id);
        let index = view.index();
        let is_own = index[id].scope.is_some()
            || matches!(&wanted, Symbol::Declared(file, _) if *file == *view.analysis.file(index.main))
                && crate::source::is_plasma_source(index.sources().name(index.main));
        let others = if is_own {
            Vec::new()
        } else {
            self.sources_near(&view.path)
        };
        let others = others
            .iter()
            .filter_map(|path| self.analyse(path).ok().map(Rc::new));
        let mut found = BTreeMap::new();
        for analysis in std::iter::once(Rc::clone(&view.analysis)).chain(others) {
            for occurrence in occurrences(&analysis, &wanted) {
                let place = (
                    analysis.file(occurrence.span.source).clone(),
                    occurrence.span.start,
                );
                let analysis = Rc::clone(&analysis);
                found.entry(place).or_insert(Reference {
                    analysis,
                    occurrence,
                });
            }
        }
        found.into_values().collect()
    }

    pub fn references(
        &self,
        view: &View,
        id: DeclarationId,
        with_declarations: bool,
    ) -> Vec<Location> {
        let found = self.find_references(view, id).into_iter();
        found
            .filter(|reference| with_declarations || !reference.is_declaration())
            .filter_map(|reference| self.location(&reference.analysis, reference.occurrence.span))
            .collect()
    }

    /// Why a name cannot be changed here, if it cannot.
    pub fn check_renamable(&self, view: &View, id: DeclarationId) -> Result<(), String> {
        let index = view.index();
        let id = index.definition(id);
        let name = index.name(id);
        if let FileKey::BuiltIn(_) = view.analysis.file(index[id].name.source) {
            return Err(format!("`{name}` is declared in a built-in header"));
        }
        match symbol(&view.analysis, id) {
            Symbol::Module(_) => Err(format!(
                "`{name}` is a module, whose name is that of its file"
            )),
            Symbol::Linked { module, .. }
                if index[id].visibility != Visibility::Exported
                    && self.exporter(view, id).is_none() =>
            {
                Err(format!(
                    "`{name}` belongs to {module}, whose source is not here"
                ))
            }
            _ => Ok(()),
        }
    }

    #[allow(
        clippy::mutable_key_type,
        reason = "the protocol's own map; no key is changed"
    )]
    pub fn rename(
        &self,
        view: &View,
        id: DeclarationId,
        new_name: &str,
    ) -> Result<WorkspaceEdit, String> {
        self.check_renamable(view, id)?;
        check_spelling(new_name)?;
        let wanted = symbol(&view.analysis, id);
        let mut changes = HashMap::<Uri, Vec<TextEdit>>::new();
        for reference in self.find_references(view, id) {
            check_free(&reference, &wanted, new_name)?;
            if let Some(Location { uri, range }) =
                self.location(&reference.analysis, reference.occurrence.span)
            {
                changes
                    .entry(uri)
                    .or_default()
                    .push(TextEdit::new(range, new_name.to_owned()));
            }
        }
        Ok(WorkspaceEdit::new(changes))
    }
}

fn check_spelling(name: &str) -> Result<(), String> {
    let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_name {
        Err(format!(
            "`{name}` is not a name: a letter or `_`, then letters, digits and `_`"
        ))
    } else if Keyword::from_word(name).is_some() {
        Err(format!("`{name}` is a reserved word"))
    } else {
        Ok(())
    }
}

/// Refuses a name that already means something else where the reference is.
fn check_free(reference: &Reference, wanted: &Symbol, new_name: &str) -> Result<(), String> {
    let (analysis, span) = (&reference.analysis, reference.occurrence.span);
    let index = &analysis.index;
    let mut declarations = index.declarations();
    let is_taken = declarations.any(|(id, declaration)| {
        index.name(id).eq_ignore_ascii_case(new_name)
            && declaration.is_visible_at(span)
            && symbol(analysis, id) != *wanted
    });
    if is_taken {
        let file = index.sources().name(span.source);
        let line = index.sources().position(span).line;
        return Err(format!(
            "`{new_name}` already means something else at {file}:{line}"
        ));
    }
    Ok(())
}
