//! Semantic tokens: enough to colour a source in an editor that has no grammar for it.

use std::ops::Range;

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend,
};

use super::project::View;
use crate::compiler;
use crate::compiler::index::DeclarationKind;
use crate::compiler::token::Kind;

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Number,
    String,
    Comment,
    Module,
    Structure,
    Field,
    Variable,
    Parameter,
    Function,
}

const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: vec![
            SemanticTokenType::KEYWORD,
            SemanticTokenType::NUMBER,
            SemanticTokenType::STRING,
            SemanticTokenType::COMMENT,
            SemanticTokenType::NAMESPACE,
            SemanticTokenType::STRUCT,
            SemanticTokenType::PROPERTY,
            SemanticTokenType::VARIABLE,
            SemanticTokenType::PARAMETER,
            SemanticTokenType::FUNCTION,
        ],
        token_modifiers: vec![
            SemanticTokenModifier::DECLARATION,
            SemanticTokenModifier::READONLY,
        ],
    }
}

pub fn semantic_tokens(view: &View) -> Vec<SemanticToken> {
    let (text, lines) = (view.text(), view.lines());
    let mut encoded = Vec::new();
    let mut previous = Position::default();
    let mut add = |range: Range<usize>, class: Class, modifiers: u32| {
        let start = lines.position(range.start);
        let column_before = if start.line == previous.line {
            previous.character
        } else {
            0
        };
        encoded.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - column_before,
            length: text[range].encode_utf16().count() as u32,
            token_type: class as u32,
            token_modifiers_bitset: modifiers,
        });
        previous = start;
    };
    let mut gap_start = 0;
    for token in compiler::tokens(text).0 {
        let range = token.span.range();
        for line in text[gap_start..range.start.max(gap_start)].split_inclusive('\n') {
            if let Some(at) = line.find("//") {
                add(
                    gap_start + at..gap_start + line.trim_end().len(),
                    Class::Comment,
                    0,
                );
            }
            gap_start += line.len();
        }
        gap_start = range.end;
        match token.kind {
            Kind::Keyword(_) => add(range, Class::Keyword, 0),
            Kind::Number(_) if !text[range.clone()].starts_with('\'') => {
                add(range, Class::Number, 0)
            }
            Kind::Number(_) | Kind::String(_) => add(range, Class::String, 0),
            Kind::Name => {
                if let Some((class, modifiers)) = classify(view, token.span.start) {
                    add(range, class, modifiers);
                }
            }
            _ => {}
        }
    }
    encoded
}

fn classify(view: &View, offset: u32) -> Option<(Class, u32)> {
    let occurrence = view.index().occurrence_at(view.source, offset)?;
    let declaration = &view.index()[occurrence.declaration];
    let declares = if declaration.name == occurrence.span {
        DECLARATION
    } else {
        0
    };
    let class = match declaration.kind {
        DeclarationKind::Constant => return Some((Class::Variable, declares | READ_ONLY)),
        DeclarationKind::Module => Class::Module,
        DeclarationKind::Structure => Class::Structure,
        DeclarationKind::Field(_) => Class::Field,
        DeclarationKind::Variable(_) => Class::Variable,
        DeclarationKind::Parameter => Class::Parameter,
        DeclarationKind::Predef | DeclarationKind::Def | DeclarationKind::Asm => Class::Function,
    };
    Some((class, declares))
}
