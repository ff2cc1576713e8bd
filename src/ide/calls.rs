//! Signature help: the call that the cursor is in.

use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation,
};

use super::describe;
use super::project::View;
use crate::compiler;
use crate::compiler::token::{Kind, Punct, Token};
use crate::source::Span;

impl View {
    /// The tokens of the statement so far, which may have begun on an earlier line.
    pub fn statement_before(&self, place: Span) -> Vec<Token> {
        let before = &self.text()[..place.range().start];
        let mut start = before.rfind('\n').map_or(0, |end| end + 1);
        while let Some(above) = before[..start]
            .strip_suffix('\n')
            .filter(|above| above.trim_end_matches([' ', '\t']).ends_with('\\'))
        {
            start = above.rfind('\n').map_or(0, |end| end + 1);
        }
        let (mut tokens, _) = compiler::tokens(&before[start..]);
        let separator = tokens
            .iter()
            .rposition(|token| token.kind == Kind::Separator);
        tokens.drain(..separator.map_or(0, |last| last + 1));
        for Token { span, .. } in &mut tokens {
            *span = Span::new(
                self.source,
                start + span.range().start..start + span.range().end,
            );
        }
        tokens
    }
}

pub fn signature_help(view: &View, place: Span) -> Option<SignatureHelp> {
    let index = view.index();
    // For each open bracket: what it calls, and how many commas it has.
    let mut open = Vec::new();
    let mut previous = None::<Token>;
    for token in view.statement_before(place) {
        match token.kind {
            Kind::Punct(punct @ (Punct::OpenParen | Punct::OpenBracket)) => {
                let name =
                    previous.filter(|name| name.kind == Kind::Name && punct == Punct::OpenParen);
                open.push((name.and_then(|name| view.occurrence_at(name.span)), 0));
            }
            Kind::Punct(Punct::CloseParen | Punct::CloseBracket) => drop(open.pop()),
            Kind::Punct(Punct::Comma) => open
                .last_mut()
                .into_iter()
                .for_each(|(_, commas)| *commas += 1),
            _ => {}
        }
        previous = Some(token);
    }
    let (callee, commas) = open
        .into_iter()
        .rev()
        .find_map(|(callee, commas)| Some((callee?, commas)))?;
    let id = index.definition(callee.declaration);
    let mut start = index.name(id).len() as u32 + 1;
    let parameter = |name: &str| {
        let end = start + name.encode_utf16().count() as u32;
        let label = ParameterLabel::LabelOffsets([start, end]);
        start = end + ", ".len() as u32;
        ParameterInformation {
            label,
            documentation: None,
        }
    };
    let signature = SignatureInformation {
        label: describe::call(index, id)?,
        documentation: describe::comment(index, id).map(Documentation::String),
        parameters: Some(
            describe::parameters(index, id)?
                .into_iter()
                .map(parameter)
                .collect(),
        ),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(commas),
    })
}
