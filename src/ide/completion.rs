//! The names that may come next.

use std::collections::HashSet;

use lsp_types::{CompletionItem, CompletionItemKind, Documentation};

use super::describe;
use super::project::View;
use crate::compiler::index::{DeclarationId, DeclarationKind, Index, Visibility};
use crate::compiler::ir::Width;
use crate::compiler::token::{Keyword, Kind, Punct, Token};
use crate::source::Span;
use crate::source::builtin::Headers;

/// The order in which items are offered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Likely,
    Ordinary,
    Unlikely,
}

fn offset_width(kind: Kind) -> Option<Width> {
    match kind {
        Kind::Punct(Punct::Dot | Punct::ByteArrow) => Some(Width::Byte),
        Kind::Punct(Punct::Colon | Punct::WordArrow) => Some(Width::Word),
        _ => None,
    }
}

pub fn complete(view: &View, place: Span) -> Vec<CompletionItem> {
    let mut tokens = view.statement_before(place);
    let gap_start = tokens.last().map_or(0, |last| last.span.range().end);
    let gap = &view.text()[gap_start..place.range().start];
    if gap
        .rsplit('\n')
        .next()
        .is_some_and(|line| line.contains("//"))
        || is_in_assembly(view, place)
    {
        return Vec::new();
    }
    // The editor itself filters by the word that is being typed.
    tokens.pop_if(|last| gap.is_empty() && matches!(last.kind, Kind::Name | Kind::Keyword(_)));
    let kinds: Vec<_> = tokens.iter().map(|token| token.kind).collect();
    match kinds[..] {
        [Kind::Keyword(Keyword::Include), Kind::Invalid] => headers(view, tokens[1].span),
        [.., Kind::Invalid] => Vec::new(),
        [.., Kind::Number(_) | Kind::String(_)] if gap.is_empty() => Vec::new(),
        [.., _, last] if let Some(width) = offset_width(last) => {
            fields(view, tokens[tokens.len() - 2], width)
        }
        _ => names(view.index(), place),
    }
}

fn is_in_assembly(view: &View, place: Span) -> bool {
    let mut declarations = view.index().declarations();
    declarations.any(|(_, function)| {
        function.kind == DeclarationKind::Asm
            && function.extent.source == place.source
            && (function.name.end..function.extent.end).contains(&place.start)
    })
}

/// The built-in headers, in place of what follows an include's opening quote.
fn headers(view: &View, typed: Span) -> Vec<CompletionItem> {
    let range = view
        .lines()
        .range(typed.range().start + 1..typed.range().end);
    let item = |path: String| CompletionItem {
        kind: Some(CompletionItemKind::FILE),
        text_edit: Some(lsp_types::TextEdit::new(range, path.clone()).into()),
        label: path,
        ..CompletionItem::default()
    };
    Headers
        .list(view.index().dialect.folder())
        .into_iter()
        .map(item)
        .collect()
}

fn names(index: &Index, place: Span) -> Vec<CompletionItem> {
    let visible = index
        .declarations()
        .filter(|(_, declaration)| declaration.is_visible_at(place));
    let ranked = visible.map(|(id, declaration)| match declaration.kind {
        _ if declaration.scope.is_some() => (Rank::Likely, id),
        DeclarationKind::Field(_) => (Rank::Unlikely, id),
        _ => (Rank::Ordinary, index.definition(id)),
    });
    let keyword = |word: &&str| CompletionItem {
        label: (*word).to_owned(),
        kind: Some(CompletionItemKind::KEYWORD),
        sort_text: Some(format!("{}{word}", Rank::Ordinary as u8)),
        ..CompletionItem::default()
    };
    let mut items = items(index, ranked.collect());
    items.extend(Keyword::ALL_SPELLINGS.iter().map(keyword));
    items
}

/// After a module's name, the entries of its table. After anything else, every field, with those
/// first whose structure has been used with the same name.
fn fields(view: &View, base: Token, width: Width) -> Vec<CompletionItem> {
    let index = view.index();
    let base = view
        .occurrence_at(base.span)
        .filter(|_| base.kind == Kind::Name)
        .map(|base| base.declaration);
    let table = base.and_then(|base| table_of(index, base));
    let used = base
        .map(|base| structures_used_with(index, base))
        .unwrap_or_default();
    let ranked = index.declarations().filter_map(|(id, field)| {
        let DeclarationKind::Field(own_width) = field.kind else {
            return None;
        };
        let is_related = match table {
            Some(_) if field.parent != table => return None,
            Some(_) => true,
            None => field.parent.is_some_and(|parent| used.contains(&parent)),
        };
        Some(match (own_width == width, is_related) {
            (true, true) => (Rank::Likely, id),
            (true, false) | (false, true) if field.visibility == Visibility::Private => {
                (Rank::Ordinary, id)
            }
            _ => (Rank::Unlikely, id),
        })
    });
    items(index, ranked.collect())
}

/// The structure that lays a module's table out: `t_NAME`, or else the first in its `import`.
fn table_of(index: &Index, module: DeclarationId) -> Option<DeclarationId> {
    let name = format!("t_{}", index.name(module));
    let is_import = |id| {
        index[id].kind == DeclarationKind::Module
            && index.name(id).eq_ignore_ascii_case(index.name(module))
    };
    let structures = index.declarations().filter(|(_, structure)| {
        structure.kind == DeclarationKind::Structure && structure.parent.is_some_and(is_import)
    });
    structures
        .map(|(id, _)| id)
        .min_by_key(|&id| !index.name(id).eq_ignore_ascii_case(&name))
}

fn structures_used_with(index: &Index, base: DeclarationId) -> HashSet<DeclarationId> {
    let pairs = index.occurrences().windows(2);
    pairs
        .filter_map(|pair| {
            let [first, second] = [pair[0], pair[1]];
            let between = Span {
                start: first.span.end,
                end: second.span.start,
                ..first.span
            };
            let field = &index[second.declaration];
            let is_access = first.declaration == base
                && matches!(field.kind, DeclarationKind::Field(_))
                && matches!(
                    index.sources().slice(between).trim(),
                    "." | ":" | "->" | "=>"
                );
            field.parent.filter(|_| is_access)
        })
        .collect()
}

/// One item for each name.
fn items(index: &Index, mut ranked: Vec<(Rank, DeclarationId)>) -> Vec<CompletionItem> {
    let mut seen = HashSet::new();
    ranked.sort();
    ranked.retain(|&(_, id)| seen.insert(index.name(id)));
    let item = |(rank, id): (Rank, DeclarationId)| CompletionItem {
        label: index.name(id).to_owned(),
        kind: Some(match index[id].kind {
            DeclarationKind::Module => CompletionItemKind::MODULE,
            DeclarationKind::Constant => CompletionItemKind::CONSTANT,
            DeclarationKind::Structure => CompletionItemKind::STRUCT,
            DeclarationKind::Field(_) => CompletionItemKind::FIELD,
            DeclarationKind::Variable(_) | DeclarationKind::Parameter => {
                CompletionItemKind::VARIABLE
            }
            DeclarationKind::Predef | DeclarationKind::Def | DeclarationKind::Asm => {
                CompletionItemKind::FUNCTION
            }
        }),
        detail: Some(describe::heading(index, id)),
        documentation: describe::comment(index, id).map(Documentation::String),
        sort_text: Some(format!("{}{}", rank as u8, index.name(id))),
        ..CompletionItem::default()
    };
    ranked.into_iter().map(item).collect()
}
