//! A document's declarations, as a tree.

use std::collections::BTreeMap;

use lsp_types::{DocumentSymbol, SymbolKind};

use super::describe;
use super::project::View;
use crate::compiler::index::{DeclarationId, DeclarationKind};

pub fn outline(view: &View) -> Vec<DocumentSymbol> {
    let (index, lines) = (view.index(), view.lines());
    let mut children = BTreeMap::<Option<DeclarationId>, Vec<DocumentSymbol>>::new();
    let declarations: Vec<_> = index.declarations().collect();
    // Children follow their parent, so going backwards finds them first.
    for (id, declaration) in declarations.into_iter().rev() {
        let kind = match declaration.kind {
            _ if declaration.name.source != view.source => continue,
            DeclarationKind::Parameter => continue,
            DeclarationKind::Predef if index.definition(id) != id => continue,
            DeclarationKind::Module => SymbolKind::MODULE,
            DeclarationKind::Constant => SymbolKind::CONSTANT,
            DeclarationKind::Structure => SymbolKind::STRUCT,
            DeclarationKind::Field(_) => SymbolKind::FIELD,
            DeclarationKind::Variable(_) if declaration.dimension.is_some() => SymbolKind::ARRAY,
            DeclarationKind::Variable(_) => SymbolKind::VARIABLE,
            DeclarationKind::Predef | DeclarationKind::Def | DeclarationKind::Asm => {
                SymbolKind::FUNCTION
            }
        };
        #[allow(deprecated, reason = "the type has no constructor without that field")]
        let symbol = DocumentSymbol {
            name: index.name(id).to_owned(),
            detail: Some(describe::heading(index, id)),
            kind,
            tags: None,
            deprecated: None,
            range: lines.range(declaration.extent.range()),
            selection_range: lines.range(declaration.name.range()),
            children: children.remove(&Some(id)).map(in_order),
        };
        let parent = declaration
            .parent
            .filter(|&parent| index[parent].name.source == view.source);
        children.entry(parent).or_default().push(symbol);
    }
    children.remove(&None).map(in_order).unwrap_or_default()
}

fn in_order(mut backwards: Vec<DocumentSymbol>) -> Vec<DocumentSymbol> {
    backwards.reverse();
    backwards
}
