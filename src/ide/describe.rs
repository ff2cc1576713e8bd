//! A declaration in words: its heading, its value and its comment.

use crate::compiler::index::{DeclarationId, DeclarationKind, Index, Visibility};
use crate::compiler::ir::Width;

fn type_name(width: Width) -> &'static str {
    match width {
        Width::Byte => "byte",
        Width::Word => "word",
    }
}

/// The parameters' names. Those of a table's entry are in its comment, as in `word gotoxy // (x, y)`.
pub fn parameters(index: &Index, id: DeclarationId) -> Option<Vec<&str>> {
    let sources = index.sources();
    if let Some(signature) = &index[id].signature {
        let spans = signature.parameters.iter().flatten();
        return Some(spans.map(|&span| sources.slice(span)).collect());
    }
    let (list, _) = trailing_comment(index, id)?
        .strip_prefix('(')?
        .split_once(')')?;
    let names = list
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty());
    Some(names.collect())
}

/// `name(a, b)#1`, for something that can be called.
pub fn call(index: &Index, id: DeclarationId) -> Option<String> {
    let list = parameters(index, id)?.join(", ");
    let results = match &index[id].signature {
        Some(_) => format!("#{}", result_count(index, id)),
        None => String::new(),
    };
    Some(format!("{}({list}){results}", index.name(id)))
}

fn result_count(index: &Index, id: DeclarationId) -> &str {
    let written = index[id]
        .signature
        .as_ref()
        .and_then(|signature| signature.results);
    written.map_or("1", |span| index.sources().slice(span))
}

/// The declaration as one line of source.
pub fn heading(index: &Index, id: DeclarationId) -> String {
    let (declaration, name) = (&index[id], index.name(id));
    let export = if declaration.visibility == Visibility::Exported {
        "export "
    } else {
        ""
    };
    let function = |keyword| format!("{export}{keyword} {}", call(index, id).unwrap_or_default());
    match declaration.kind {
        DeclarationKind::Module => format!("import {name}"),
        DeclarationKind::Constant => match declaration.value {
            Some(value) => format!("const {name} = {value}"),
            None => format!("const {name}"),
        },
        DeclarationKind::Structure => format!("struc {name}"),
        DeclarationKind::Field(width) | DeclarationKind::Variable(width) => {
            let dimension = declaration
                .dimension
                .map(|span| format!("[{}]", index.sources().slice(span)));
            format!(
                "{export}{} {name}{}",
                type_name(width),
                dimension.unwrap_or_default()
            )
        }
        DeclarationKind::Parameter => format!("word {name}"),
        DeclarationKind::Predef => function("predef"),
        DeclarationKind::Def => function("def"),
        DeclarationKind::Asm => function("asm"),
    }
}

/// What the heading does not say.
fn summary(index: &Index, id: DeclarationId) -> Option<String> {
    let declaration = &index[id];
    let parent = declaration.parent.map(|parent| index.name(parent));
    let from = match declaration.visibility {
        Visibility::Imported(module) => {
            format!(" From {}.", index.name(module).to_ascii_uppercase())
        }
        _ => String::new(),
    };
    let own = match declaration.kind {
        DeclarationKind::Module => return None,
        DeclarationKind::Constant => format!("`${:04X}`.", declaration.value?),
        DeclarationKind::Structure => {
            format!("Its size in bytes is {}.", declaration.value? as u16)
        }
        DeclarationKind::Field(_) => {
            format!("At offset {} of `{}`.", declaration.value? as u16, parent?)
        }
        DeclarationKind::Variable(_) if declaration.scope.is_some() => {
            format!("Local to `{}`.", parent?)
        }
        DeclarationKind::Variable(_) => "Global.".to_owned(),
        DeclarationKind::Parameter => format!(
            "Parameter of {}.",
            parent.map_or("a lambda".into(), |name| format!("`{name}`"))
        ),
        DeclarationKind::Predef | DeclarationKind::Def | DeclarationKind::Asm => {
            match result_count(index, id) {
                "0" => "Gives no result.".to_owned(),
                "1" => "Gives 1 result.".to_owned(),
                count => format!("Gives {count} results."),
            }
        }
    };
    Some(own + &from)
}

/// The text before the declaration's line, and that line from the declaration's name on.
fn around(index: &Index, id: DeclarationId) -> (&str, &str) {
    let name = index[id].name;
    let (before, after) = index
        .sources()
        .text(name.source)
        .split_at(name.range().start);
    let above = before.rsplit_once('\n').map_or("", |(above, _)| above);
    (above, after.lines().next().unwrap_or_default())
}

fn trailing_comment(index: &Index, id: DeclarationId) -> Option<&str> {
    let line = around(index, id).1;
    let is_outside_strings = |&at: &usize| line[..at].matches('"').count().is_multiple_of(2);
    let start = line
        .match_indices("//")
        .map(|(at, _)| at)
        .find(is_outside_strings)?;
    Some(line[start..].trim_start_matches('/').trim())
}

/// The comment just above it, and any at the end of its line.
pub fn comment(index: &Index, id: DeclarationId) -> Option<String> {
    if index[id].kind == DeclarationKind::Parameter {
        return None;
    }
    let above = around(index, id).0.rsplit('\n');
    let above = above.map_while(|line| line.trim().strip_prefix("//"));
    let mut lines: Vec<_> = above
        .map(|line| line.trim_start_matches('/').trim())
        .collect();
    lines.reverse();
    lines.extend(trailing_comment(index, id));
    let text = lines.join("\n").trim().to_owned();
    (!text.is_empty()).then_some(text)
}

/// Everything, in Markdown. `fallback` stands in for a missing comment.
pub fn markdown(
    index: &Index,
    id: DeclarationId,
    fallback: impl FnOnce() -> Option<String>,
) -> String {
    let code = format!("```plasma\n{}\n```", heading(index, id));
    let parts = [
        Some(code),
        summary(index, id),
        comment(index, id).or_else(fallback),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
