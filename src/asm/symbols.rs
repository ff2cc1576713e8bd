//! The symbol table, which lasts from pass to pass.

use rustc_hash::FxHashMap;

use super::syntax::{Binding, Name, Symbol, Visibility};
use super::value::{Number, Numeric, Value};
use crate::source::Span;

/// A zone, a macro call, or the stretch between two global labels.
///
/// Every pass numbers them in the order in which it meets them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope(u32);

const GLOBAL: Scope = Scope(u32::MAX);

#[derive(Clone, Copy, Debug, Default)]
pub struct Scopes {
    pub zone: Scope,
    pub cheap: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    name: Name,
    scope: Scope,
    /// Which definition of an anonymous label, counted from 1.
    ordinal: u32,
}

/// A symbol's place in the table.
#[derive(Clone, Copy, Debug)]
pub struct Slot(u32);

pub struct Entry {
    pub value: Value,
    pub defined_at: Option<Span>,
    /// What `!pseudopc` added to a label's place in the output.
    pub relocation: i64,
    pass: u32,
}

/// Why a constant could not be defined.
pub enum Conflict {
    Duplicate(Span),
    ChangedBetweenPasses,
}

#[derive(Default)]
pub struct Symbols {
    pub scopes: Scopes,
    slots: FxHashMap<Key, Slot>,
    entries: Vec<Entry>,
    anonymous_counts: FxHashMap<(Name, Scope), u32>,
    last_scope: u32,
    pass: u32,
}

impl Symbols {
    pub fn begin_pass(&mut self) {
        self.pass += 1;
        self.scopes = Scopes::default();
        self.last_scope = 0;
        self.anonymous_counts.clear();
    }

    pub fn new_scope(&mut self) -> Scope {
        self.last_scope += 1;
        Scope(self.last_scope)
    }

    pub fn scope_of(&self, visibility: Visibility) -> Scope {
        match visibility {
            Visibility::Global => GLOBAL,
            Visibility::Cheap => self.scopes.cheap,
            Visibility::Zone | Visibility::Forward | Visibility::Backward => self.scopes.zone,
        }
    }

    fn key(&self, symbol: Symbol) -> Key {
        let scope = self.scope_of(symbol.visibility);
        let passed = || {
            self.anonymous_counts
                .get(&(symbol.name, scope))
                .copied()
                .unwrap_or(0)
        };
        let ordinal = match symbol.visibility {
            Visibility::Forward => passed() + 1,
            Visibility::Backward => passed(),
            _ => 0,
        };
        Key {
            name: symbol.name,
            scope,
            ordinal,
        }
    }

    /// The symbol's slot, which is made if need be.
    pub fn slot(&mut self, symbol: Symbol) -> Slot {
        *self.slots.entry(self.key(symbol)).or_insert_with(|| {
            let value = Value::Number(Number::new(Numeric::Unknown));
            self.entries.push(Entry {
                value,
                defined_at: None,
                relocation: 0,
                pass: 0,
            });
            Slot(self.entries.len() as u32 - 1)
        })
    }

    /// Reads a symbol. One that is read before it has a value stays marked as late.
    pub fn read(&mut self, symbol: Symbol) -> &Entry {
        let slot = self.slot(symbol);
        let entry = &mut self.entries[slot.0 as usize];
        if let Value::Number(number) = &mut entry.value {
            number.late |= number.numeric == Numeric::Unknown;
        }
        entry
    }

    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.slots
            .get(&self.key(symbol))
            .is_some_and(|slot| self.entries[slot.0 as usize].value.is_known())
    }

    /// Makes a macro's reference parameter another name for the caller's symbol.
    pub fn alias(&mut self, parameter: Symbol, slot: Slot) {
        self.slots.insert(self.key(parameter), slot);
    }

    pub fn define(
        &mut self,
        symbol: Symbol,
        mut value: Value,
        binding: Binding,
    ) -> Result<&mut Entry, Conflict> {
        let count = |symbols: &mut Self| {
            *symbols
                .anonymous_counts
                .entry((symbol.name, symbols.scopes.zone))
                .or_default() += 1
        };
        if symbol.visibility == Visibility::Backward {
            count(self);
        }
        let slot = self.slot(symbol);
        if symbol.visibility == Visibility::Forward {
            count(self);
        }
        let entry = &mut self.entries[slot.0 as usize];
        let is_same_pass = std::mem::replace(&mut entry.pass, self.pass) == self.pass;
        if binding == Binding::Constant {
            match entry
                .defined_at
                .filter(|_| entry.value.differs_from(&value))
            {
                Some(earlier) if is_same_pass || earlier != symbol.span => {
                    return Err(Conflict::Duplicate(earlier));
                }
                Some(_) => return Err(Conflict::ChangedBetweenPasses),
                None if entry.value.is_known() && !value.is_known() => return Ok(entry),
                None => {}
            }
        }
        // Instructions that were sized by the old value must keep their size.
        if let (Value::Number(old), Value::Number(new)) = (&entry.value, &mut value) {
            new.width = old.width.or(new.width);
            new.fits_byte &= !old.late || old.fits_byte;
            new.late |= old.late;
        }
        entry.value = value;
        if !is_same_pass {
            entry.defined_at = Some(symbol.span);
        }
        Ok(entry)
    }

    /// The defined symbols that can be seen from here.
    pub fn visible(&self) -> impl Iterator<Item = Name> {
        let in_sight = [GLOBAL, self.scopes.zone, self.scopes.cheap];
        let defined = self
            .slots
            .iter()
            .filter(|(_, slot)| self.entries[slot.0 as usize].defined_at.is_some());
        defined
            .filter(move |(key, _)| key.ordinal == 0 && in_sight.contains(&key.scope))
            .map(|(key, _)| key.name)
    }

    pub fn globals(&self) -> impl Iterator<Item = (Name, &Value)> {
        let globals = self.slots.iter().filter(|(key, _)| key.scope == GLOBAL);
        globals.map(|(key, slot)| (key.name, &self.entries[slot.0 as usize].value))
    }
}
