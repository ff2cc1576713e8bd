//! How a part of the machine lists its state for a snapshot.
//!
//! Each part names its fields in a [`stored_fields!`] table. Those names are the file format, and
//! nothing is derived from the live types, so their fields can be renamed and reordered freely.
//! See `docs/internals/snapshots.md`.

use std::collections::VecDeque;

pub use ciborium::Value;

/// State that can be written as a CBOR value, and read back over its power-on state.
pub trait Stored {
    fn save(&self) -> Value;

    /// Whatever `value` does not mention stays as it is.
    fn load(&mut self, value: &Value) -> Result<(), Invalid>;

    /// Lets bytes be stored as a byte string, and all else as an array.
    fn save_list(items: &[Self]) -> Value
    where
        Self: Sized,
    {
        Value::Array(items.iter().map(Self::save).collect())
    }

    fn load_list(value: &Value) -> Result<Vec<Self>, Invalid>
    where
        Self: Sized + Default,
    {
        items(value)?.iter().map(loaded).collect()
    }
}

/// Why a value cannot be loaded.
#[derive(Debug)]
pub struct Invalid {
    /// The names of the fields that lead to it, innermost first.
    pub path: Vec<&'static str>,
    pub problem: Problem,
}

#[derive(Debug)]
pub enum Problem {
    Missing,
    WrongType,
    WrongLength,
    OutOfRange,
    /// A choice, such as a model or a card, that a later release may have added.
    UnknownName(String),
}

impl From<Problem> for Invalid {
    fn from(problem: Problem) -> Self {
        Self {
            path: Vec::new(),
            problem,
        }
    }
}

/// Whether a reader that does not know a chunk can do without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Essential,
    Optional,
}

/// What identifies a chunk of a snapshot.
#[derive(Clone, Copy, Debug)]
pub struct ChunkKind<'a> {
    pub tag: &'a str,
    /// Goes up only when a field changes its meaning.
    pub version: u32,
    pub need: Need,
}

impl<'a> ChunkKind<'a> {
    pub const fn essential(tag: &'a str) -> Self {
        Self {
            tag,
            version: 1,
            need: Need::Essential,
        }
    }

    pub const fn optional(tag: &'a str) -> Self {
        Self {
            tag,
            version: 1,
            need: Need::Optional,
        }
    }
}

/// Saves or loads each part that it is shown, so that one list of parts serves for both.
pub trait Visitor {
    fn chunk(&mut self, kind: ChunkKind, part: &mut dyn Stored);

    fn essential(&mut self, tag: &str, part: &mut dyn Stored) {
        self.chunk(ChunkKind::essential(tag), part);
    }

    fn optional(&mut self, tag: &str, part: &mut dyn Stored) {
        self.chunk(ChunkKind::optional(tag), part);
    }
}

impl<F: FnMut(ChunkKind, &mut dyn Stored)> Visitor for F {
    fn chunk(&mut self, kind: ChunkKind, part: &mut dyn Stored) {
        self(kind, part);
    }
}

/// Implements [`Stored`] as a map from names to places, with an optional test of what was loaded.
macro_rules! stored_fields {
    ($type:ty, |$this:ident| { $($name:literal => $place:expr),+ $(,)? } $(valid if $valid:expr)?) => {
        impl $crate::device::stored::Stored for $type {
            fn save(&self) -> $crate::device::stored::Value {
                let $this = self;
                $crate::device::stored::Value::Map(vec![
                    $(($name.into(), $crate::device::stored::Stored::save(&$place))),+
                ])
            }

            fn load(
                &mut self,
                value: &$crate::device::stored::Value,
            ) -> Result<(), $crate::device::stored::Invalid> {
                let $this = self;
                $($crate::device::stored::load_field(value, $name, &mut $place)?;)+
                $($crate::device::stored::in_range($valid)?;)?
                Ok(())
            }
        }
    };
}

/// Implements [`Stored`] for an enum without data, as one name for each variant.
macro_rules! stored_names {
    ($type:ty { $($name:literal => $variant:ident),+ $(,)? }) => {
        impl $crate::device::stored::Stored for $type {
            fn save(&self) -> $crate::device::stored::Value {
                match self {
                    $(Self::$variant => $name.into()),+
                }
            }

            fn load(
                &mut self,
                value: &$crate::device::stored::Value,
            ) -> Result<(), $crate::device::stored::Invalid> {
                use $crate::device::stored::Problem;
                *self = match value.as_text().ok_or(Problem::WrongType)? {
                    $($name => Self::$variant,)+
                    other => return Err(Problem::UnknownName(other.to_owned()).into()),
                };
                Ok(())
            }
        }
    };
}

pub(crate) use {stored_fields, stored_names};

/// Loads `place` from the field `name` of the map `value`, if it has one.
pub fn load_field(
    value: &Value,
    name: &'static str,
    place: &mut (impl Stored + ?Sized),
) -> Result<(), Invalid> {
    let fields = value.as_map().ok_or(Problem::WrongType)?;
    let Some((_, field)) = fields.iter().find(|(key, _)| key.as_text() == Some(name)) else {
        return Ok(());
    };
    place.load(field).map_err(|mut invalid| {
        invalid.path.push(name);
        invalid
    })
}

pub fn in_range(valid: bool) -> Result<(), Invalid> {
    valid.then_some(()).ok_or(Problem::OutOfRange.into())
}

/// The default, with `value` loaded over it.
pub fn loaded<T: Stored + Default>(value: &Value) -> Result<T, Invalid> {
    let mut item = T::default();
    item.load(value)?;
    Ok(item)
}

fn items(value: &Value) -> Result<&[Value], Invalid> {
    Ok(value.as_array().ok_or(Problem::WrongType)?)
}

fn integer<T: TryFrom<i128>>(value: &Value) -> Result<T, Invalid> {
    let number = i128::from(value.as_integer().ok_or(Problem::WrongType)?);
    T::try_from(number).map_err(|_| Problem::OutOfRange.into())
}

macro_rules! stored_integers {
    ($($type:ty),+) => {$(
        impl Stored for $type {
            fn save(&self) -> Value {
                Value::Integer((*self).into())
            }

            fn load(&mut self, value: &Value) -> Result<(), Invalid> {
                integer(value).map(|number| *self = number)
            }
        }
    )+};
}

stored_integers!(u16, i16, u32, u64, usize);

impl Stored for u8 {
    fn save(&self) -> Value {
        (*self).into()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        integer(value).map(|number| *self = number)
    }

    fn save_list(items: &[Self]) -> Value {
        items.into()
    }

    fn load_list(value: &Value) -> Result<Vec<Self>, Invalid> {
        match value {
            Value::Bytes(bytes) => Ok(bytes.clone()),
            _ => items(value)?.iter().map(integer).collect(),
        }
    }
}

impl Stored for bool {
    fn save(&self) -> Value {
        (*self).into()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        *self = value.as_bool().ok_or(Problem::WrongType)?;
        Ok(())
    }
}

impl Stored for String {
    fn save(&self) -> Value {
        self.as_str().into()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        *self = value.as_text().ok_or(Problem::WrongType)?.to_owned();
        Ok(())
    }
}

impl<T: Stored + Default> Stored for Option<T> {
    fn save(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::save)
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        *self = (!value.is_null()).then(|| loaded(value)).transpose()?;
        Ok(())
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn save(&self) -> Value {
        Value::Array(vec![self.0.save(), self.1.save()])
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        let [first, second] = items(value)? else {
            return Err(Problem::WrongLength.into());
        };
        self.0.load(first)?;
        self.1.load(second)
    }
}

/// A list of a fixed length.
impl<T: Stored + Default> Stored for [T] {
    fn save(&self) -> Value {
        T::save_list(self)
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        let mut list = T::load_list(value)?;
        if list.len() != self.len() {
            return Err(Problem::WrongLength.into());
        }
        self.swap_with_slice(&mut list);
        Ok(())
    }
}

impl<T: Stored + Default, const N: usize> Stored for [T; N] {
    fn save(&self) -> Value {
        self[..].save()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        self[..].load(value)
    }
}

impl<T: Stored + Default> Stored for Vec<T> {
    fn save(&self) -> Value {
        T::save_list(self)
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        T::load_list(value).map(|list| *self = list)
    }
}

impl<T: Stored + Default> Stored for VecDeque<T> {
    fn save(&self) -> Value {
        Value::Array(self.iter().map(T::save).collect())
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        T::load_list(value).map(|list| *self = list.into())
    }
}
