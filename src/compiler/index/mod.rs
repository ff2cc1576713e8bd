//! What an editor needs to know of a source, whatever errors it has: declarations and their uses.

mod declarations;

use rustc_hash::FxHashMap;

pub use self::declarations::{Declaration, DeclarationKind, Visibility};
use super::check::Resolutions;
use super::syntax::ast::Module;
pub use super::syntax::lex::Include;
use super::syntax::lex::Tokens;
use super::syntax::token::Kind;
use crate::bytecode::opcode::Dialect;
use crate::source::{Diagnostics, SourceId, Sources, Span};

/// An index into [`Index::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclarationId(usize);

/// A name in the text, be it a use or the declaration itself.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub span: Span,
    pub declaration: DeclarationId,
}

/// A source and the files that it includes.
pub struct Index {
    pub dialect: Dialect,
    pub main: SourceId,
    /// The front end's errors and warnings, with the text of every file.
    pub diagnostics: Diagnostics,
    pub includes: Vec<Include>,
    /// In the order of the text, includes and all.
    declarations: Vec<Declaration>,
    /// In the order of their spans.
    occurrences: Vec<Occurrence>,
}

impl std::ops::Index<DeclarationId> for Index {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0]
    }
}

impl Index {
    pub(super) fn new(
        dialect: Dialect,
        module: &Module,
        tokens: &Tokens,
        resolutions: Resolutions,
        diagnostics: Diagnostics,
    ) -> Self {
        let mut declarations = declarations::of(module, diagnostics.sources());
        let declared: FxHashMap<Span, DeclarationId> = (0..)
            .zip(&declarations)
            .map(|(id, declaration)| (declaration.name, DeclarationId(id)))
            .collect();
        for (span, value) in resolutions.constants {
            if let Some(id) = declared.get(&span) {
                declarations[id.0].value = Some(value);
            }
        }
        let mut index = Self {
            dialect,
            main: tokens
                .list
                .last()
                .map(|end| end.span.source)
                .unwrap_or_default(),
            diagnostics,
            includes: tokens.includes.clone(),
            declarations,
            occurrences: Vec::new(),
        };
        index.occurrences = index.find_occurrences(tokens, &declared, resolutions.uses);
        index
    }

    /// The checker's word counts. Where an error kept it from a name, the nearest of that spelling does.
    fn find_occurrences(
        &self,
        tokens: &Tokens,
        declared: &FxHashMap<Span, DeclarationId>,
        uses: Vec<(Span, Span)>,
    ) -> Vec<Occurrence> {
        let uses: FxHashMap<Span, Span> = uses.into_iter().collect();
        let mut by_name = None;
        let mut guess = |span: Span| {
            let by_name = by_name.get_or_insert_with(|| self.by_folded_name());
            let text = self.sources().slice(span);
            let candidates = by_name.get(&text.to_ascii_lowercase())?.iter().copied();
            candidates
                .filter(|&id| self[id].is_visible_at(span))
                .max_by_key(|&id| {
                    (
                        self.name(id) == text,
                        self[id].scope.map(|scope| scope.start),
                    )
                })
        };
        let names = tokens.list.iter().filter(|token| token.kind == Kind::Name);
        let mut occurrences: Vec<_> = names
            .filter_map(|&token| {
                let span = token.span;
                let known = declared.get(uses.get(&span).unwrap_or(&span)).copied();
                let declaration = known.or_else(|| guess(span))?;
                Some(Occurrence { span, declaration })
            })
            .collect();
        occurrences.sort_by_key(|occurrence| occurrence.span);
        occurrences
    }

    fn by_folded_name(&self) -> FxHashMap<String, Vec<DeclarationId>> {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (id, _) in self.declarations() {
            by_name
                .entry(self.name(id).to_ascii_lowercase())
                .or_default()
                .push(id);
        }
        by_name
    }

    pub fn sources(&self) -> &Sources {
        self.diagnostics.sources()
    }

    pub fn name(&self, id: DeclarationId) -> &str {
        self.sources().slice(self[id].name)
    }

    pub fn declarations(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        (0..).map(DeclarationId).zip(&self.declarations)
    }

    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// The name that holds or ends at `offset`.
    pub fn occurrence_at(&self, source: SourceId, offset: u32) -> Option<Occurrence> {
        let before = |other: &Occurrence| (other.span.source, other.span.start) <= (source, offset);
        let last = self.occurrences[..self.occurrences.partition_point(before)].last();
        last.copied()
            .filter(|last| last.span.source == source && offset <= last.span.end)
    }

    /// The `def` or `asm` that a module's own `predef` announces; otherwise the declaration itself.
    pub fn definition(&self, id: DeclarationId) -> DeclarationId {
        if self[id].kind != DeclarationKind::Predef {
            return id;
        }
        let name = self.name(id);
        let is_own = match self[id].visibility {
            Visibility::Imported(module) => {
                self.name(module).eq_ignore_ascii_case(&self.module_name())
            }
            _ => true,
        };
        self.declarations()
            .filter(|(_, other)| matches!(other.kind, DeclarationKind::Def | DeclarationKind::Asm))
            .filter(|&(other, _)| is_own && self.name(other).eq_ignore_ascii_case(name))
            .max_by_key(|&(other, _)| self.name(other) == name)
            .map_or(id, |(other, _)| other)
    }

    /// The name by which others import it.
    pub fn module_name(&self) -> String {
        super::check::module_name(self.sources().name(self.main))
    }
}
