//! What each name means, and the rule for names that differ only in case.

use rustc_hash::FxHashMap;

use crate::compiler::ir::{Symbol, Width};
use crate::compiler::syntax::ast::Name;
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Constant(i16),
    Global(Symbol, Width),
    Local(u8, Width),
    Function(Symbol, Arity),
    /// Its declaration had an error.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    /// Absent after a `predef` with no list, which leaves calls unchecked.
    pub parameters: Option<u8>,
    pub results: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Unused,
    /// Used, or not worth a warning if it is not.
    Used,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    pub name: Name<'a>,
    pub meaning: Meaning,
    pub usage: Usage,
}

#[derive(Default)]
pub struct Table<'a> {
    entries: Vec<Entry<'a>>,
    exact: FxHashMap<&'a str, usize>,
    folded: FxHashMap<String, Vec<usize>>,
}

impl<'a> Table<'a> {
    /// Adds a name, or gives it a new meaning.
    pub fn insert(&mut self, name: Name<'a>, meaning: Meaning, usage: Usage) {
        let entry = Entry {
            name,
            meaning,
            usage,
        };
        match self.get(name.text) {
            Some(old) => *old = entry,
            None => {
                self.exact.insert(name.text, self.entries.len());
                self.folded
                    .entry(name.text.to_ascii_lowercase())
                    .or_default()
                    .push(self.entries.len());
                self.entries.push(entry);
            }
        }
    }

    pub fn get(&mut self, name: &str) -> Option<&mut Entry<'a>> {
        Some(&mut self.entries[*self.exact.get(name)?])
    }

    pub fn entries(&self) -> &[Entry<'a>] {
        &self.entries
    }

    /// Marks a name as used.
    fn take(&mut self, name: &str) -> Option<Entry<'a>> {
        let entry = self.get(name)?;
        entry.usage = Usage::Used;
        Some(*entry)
    }

    /// The names that equal this one if case is ignored.
    fn case_variants(&self, name: &str) -> impl Iterator<Item = Name<'a>> {
        let indices = self.folded.get(&name.to_ascii_lowercase());
        indices
            .into_iter()
            .flatten()
            .map(|&index| self.entries[index].name)
    }
}

#[derive(Default)]
pub struct Scope<'a> {
    pub locals: Table<'a>,
    pub globals: Table<'a>,
    /// In a lambda, the locals of the function around it.
    pub enclosing_locals: Table<'a>,
    /// Names that give way to any other: see `Checker::declare_fallback`.
    pub fallbacks: Table<'a>,
}

pub enum Lookup<'a> {
    Found(Entry<'a>),
    /// A global spelled exactly so, although this local differs only in case.
    CaseMismatch(Entry<'a>, Name<'a>),
    Ambiguous(Name<'a>, Name<'a>),
    Missing,
}

impl<'a> Scope<'a> {
    /// The exact spelling wins; failing that, the only visible name that matches ignoring case.
    pub fn look_up(&mut self, name: &str) -> Lookup<'a> {
        if let Some(entry) = self.locals.take(name) {
            return Lookup::Found(entry);
        }
        if let Some(entry) = self.globals.take(name) {
            let is_variable = |local: &Name| {
                let index = self.locals.exact[local.text];
                matches!(self.locals.entries[index].meaning, Meaning::Local(..))
            };
            return match self.locals.case_variants(name).find(is_variable) {
                Some(local) => Lookup::CaseMismatch(entry, local),
                None => Lookup::Found(entry),
            };
        }
        let unhidden = self
            .globals
            .case_variants(name)
            .filter(|global| !self.locals.exact.contains_key(global.text));
        let case_variants: Vec<Name> = self
            .locals
            .case_variants(name)
            .chain(unhidden)
            .take(2)
            .collect();
        let found = match case_variants[..] {
            [first, second] => return Lookup::Ambiguous(first, second),
            [only] => self
                .locals
                .take(only.text)
                .or_else(|| self.globals.take(only.text)),
            _ => self.fallbacks.take(name).or_else(|| {
                let first = self.fallbacks.case_variants(name).next()?;
                self.fallbacks.take(first.text)
            }),
        };
        found.map_or(Lookup::Missing, Lookup::Found)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        [&self.locals, &self.globals, &self.fallbacks]
            .into_iter()
            .flat_map(Table::entries)
            .map(|entry| entry.name.text)
    }
}

pub fn declared_twice(name: Name, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
        .with_related(first, "first declared here")
}

impl Entry<'_> {
    pub fn unused_warning(&self) -> Option<Diagnostic> {
        let Name { text, span } = self.name;
        let kind = match self.meaning {
            Meaning::Constant(_) => "constant",
            Meaning::Function(..) => "function",
            _ => "variable",
        };
        (self.usage == Usage::Unused && !text.starts_with('_')).then(|| {
            Diagnostic::warning(span, format!("the {kind} `{text}` is never used"))
                .with_help(format!(
                    "remove it, or call it `_{text}` if that is intended"
                ))
                .with_fix(span, format!("_{text}"))
        })
    }
}
