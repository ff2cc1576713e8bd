//! What each module of a crate declares and names, outside its tests.
//!
//! This works on tokens, so it sees into macro calls and is not misled by comments.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path. A module's own path starts below `crate`.
pub type ItemPath = Vec<String>;

const ITEM_KEYWORDS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

/// One leaf of a `use` tree.
pub struct Import {
    pub path: ItemPath,
    /// `None` for a glob.
    pub name: Option<String>,
}

#[derive(Default)]
pub struct Module {
    pub children: BTreeSet<String>,
    pub items: BTreeSet<String>,
    pub imports: Vec<Import>,
    /// The paths and bare names in its code.
    pub mentions: BTreeSet<ItemPath>,
}

/// Reads a file by its path under `src/`.
pub type Reader<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Every module that `lib.rs` leads to.
pub fn modules(read: Reader) -> BTreeMap<ItemPath, Module> {
    let mut scanner = Scanner {
        read,
        modules: BTreeMap::new(),
    };
    scanner.file(&[]);
    scanner.modules
}

struct Scanner<'a> {
    read: Reader<'a>,
    modules: BTreeMap<ItemPath, Module>,
}

impl Scanner<'_> {
    fn module(&mut self, at: &[String]) -> &mut Module {
        self.modules.entry(at.to_vec()).or_default()
    }

    fn file(&mut self, at: &[String]) {
        let stem = match at {
            [] => "lib".into(),
            _ => at.join("/"),
        };
        let text = (self.read)(&format!("{stem}.rs"))
            .or_else(|| (self.read)(&format!("{stem}/mod.rs")))
            .unwrap_or_else(|| panic!("module {stem} has no file"));
        self.module(at);
        self.code(at, text.parse().unwrap(), true);
    }

    fn code(&mut self, at: &[String], stream: TokenStream, outermost: bool) {
        let tokens: Vec<_> = stream.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match (first, after) {
                (_, [attribute, item @ ..]) if is(first, "#") && is_cfg_test(attribute) => {
                    let ends = |token| is(token, ";") || braced(token).is_some();
                    let end = item.iter().position(ends);
                    end.map_or(&[], |end| &item[end + 1..])
                }
                (_, [TokenTree::Ident(name), body, after @ ..]) if is(first, "mod") => {
                    let child = [at, &[name.to_string()]].concat();
                    self.module(at).children.insert(name.to_string());
                    self.module(&child);
                    match braced(body) {
                        Some(inline) => self.code(&child, inline, true),
                        None => self.file(&child),
                    }
                    after
                }
                // `use<..>` is a bound, not an import.
                (_, [next, ..]) if is(first, "use") && !is(next, "<") => {
                    let end = after.iter().position(|token| is(token, ";")).unwrap();
                    use_tree(&after[..end], Vec::new(), &mut self.module(at).imports);
                    &after[end..]
                }
                (_, [TokenTree::Ident(name), ..])
                    if outermost && ITEM_KEYWORDS.iter().any(|word| is(first, word)) =>
                {
                    self.module(at).items.insert(name.to_string());
                    after
                }
                (TokenTree::Ident(_), _) => {
                    let (path, after) = leading_path(rest);
                    self.module(at).mentions.insert(path);
                    after
                }
                (TokenTree::Group(group), _) => {
                    self.code(at, group.stream(), false);
                    after
                }
                // As in `#[serde(with = "crate::ram")]`.
                (TokenTree::Literal(literal), _) => {
                    let text = literal.to_string();
                    if text.starts_with("\"crate::") || text.starts_with("\"super::") {
                        let path = text.trim_matches('"').split("::").map(str::to_owned);
                        self.module(at).mentions.insert(path.collect());
                    }
                    after
                }
                (TokenTree::Punct(_), _) => after,
            };
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

fn is_cfg_test(token: &TokenTree) -> bool {
    token.to_string().replace(' ', "") == "[cfg(test)]"
}

fn braced(token: &TokenTree) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group.stream()),
        _ => None,
    }
}

/// Splits off `a::b::c`, with any `::` after it.
fn leading_path(mut tokens: &[TokenTree]) -> (ItemPath, &[TokenTree]) {
    let mut path = Vec::new();
    while let [TokenTree::Ident(segment), after @ ..] = tokens {
        path.push(segment.to_string());
        match after {
            [one, two, more @ ..] if is(one, ":") && is(two, ":") => tokens = more,
            _ => return (path, after),
        }
    }
    (path, tokens)
}

fn use_tree(tokens: &[TokenTree], mut path: ItemPath, imports: &mut Vec<Import>) {
    let (segments, rest) = leading_path(tokens);
    if segments != ["self"] || path.is_empty() {
        path.extend(segments);
    }
    let name = match rest {
        [] => path.last().cloned(),
        [star] if is(star, "*") => None,
        [word, alias] if is(word, "as") => Some(alias.to_string()),
        [TokenTree::Group(list)] => {
            let list: Vec<_> = list.stream().into_iter().collect();
            for branch in list.split(|token| is(token, ",")) {
                if !branch.is_empty() {
                    use_tree(branch, path.clone(), imports);
                }
            }
            return;
        }
        // `$crate`, in a macro.
        [mark, after @ ..] if is(mark, "$") => return use_tree(after, path, imports),
        // `::other_crate`.
        _ => return,
    };
    imports.push(Import { path, name });
}
