//! The debug information of native code, as the `program` chunk stores it.

use serde::{Deserialize, Serialize};

use crate::bytecode::debug::{
    BytePlace, InlinedCall, Location, LocationChange, NATIVE_FIRST, NativeInfo, Scope, View,
    ViewKind,
};
use crate::source::Span;

/// An index into `files`, and the offsets of the start and the end.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct StoredSpan(pub usize, pub u32, pub u32);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredNativeInfo {
    /// Offset, kind and scope.
    views: Vec<(u16, StoredViewKind, u16, StoredSpan)>,
    /// Function, caller's scope and first variable.
    inlined: Vec<(usize, u16, u16, StoredSpan)>,
    /// Offset, view and variable.
    locations: Vec<(u16, u16, u16, Option<StoredLocation>)>,
    results: Vec<StoredLocation>,
    has_adapter: bool,
}

/// Declares the stored twin of an enum whose variants hold only numbers.
macro_rules! stored {
    ($stored:ident for $live:ident { $($variant:ident $(($($field:ident: $type:ty),+))?),+ }) => {
        #[derive(Clone, Copy, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum $stored {
            $($variant $(($($type),+))?),+
        }

        impl From<$live> for $stored {
            fn from(live: $live) -> Self {
                match live {
                    $($live::$variant $(($($field),+))? => Self::$variant $(($($field),+))?),+
                }
            }
        }

        impl From<$stored> for $live {
            fn from(stored: $stored) -> Self {
                match stored {
                    $($stored::$variant $(($($field),+))? => Self::$variant $(($($field),+))?),+
                }
            }
        }
    };
}

stored!(StoredViewKind for ViewKind { Statement, Entry, Resume });
stored!(StoredBytePlace for BytePlace {
    Constant(byte: u8), OfAddress(offset: u16, half: u8), A, X, Y,
    ZeroPage(address: u8), Frame(offset: u8), Pool(offset: u8), Code(offset: u16)
});

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredLocation {
    ZeroPage(u8),
    Frame(u8),
    Pool(u8),
    Stack(u8),
    Bytes([StoredBytePlace; 2]),
}

impl From<Location> for StoredLocation {
    fn from(location: Location) -> Self {
        match location {
            Location::ZeroPage(address) => Self::ZeroPage(address),
            Location::Frame(offset) => Self::Frame(offset),
            Location::Pool(offset) => Self::Pool(offset),
            Location::Stack(offset) => Self::Stack(offset),
            Location::Bytes(places) => Self::Bytes(places.map(Into::into)),
        }
    }
}

impl From<StoredLocation> for Location {
    fn from(location: StoredLocation) -> Self {
        match location {
            StoredLocation::ZeroPage(address) => Self::ZeroPage(address),
            StoredLocation::Frame(offset) => Self::Frame(offset),
            StoredLocation::Pool(offset) => Self::Pool(offset),
            StoredLocation::Stack(offset) => Self::Stack(offset),
            StoredLocation::Bytes(places) => Self::Bytes(places.map(Into::into)),
        }
    }
}

impl StoredNativeInfo {
    pub fn new(info: &NativeInfo, mut span: impl FnMut(Span) -> StoredSpan) -> Self {
        let change = |change: &LocationChange| {
            (
                change.offset,
                change.view,
                change.variable,
                change.location.map(Into::into),
            )
        };
        Self {
            views: info
                .views
                .iter()
                .map(|view| (view.offset, view.kind.into(), view.scope.0, span(view.span)))
                .collect(),
            inlined: info
                .inlined
                .iter()
                .map(|call| {
                    (
                        call.function,
                        call.caller.0,
                        call.first_variable,
                        span(call.span),
                    )
                })
                .collect(),
            locations: info.locations.iter().map(change).collect(),
            results: info
                .results
                .iter()
                .map(|&location| location.into())
                .collect(),
            has_adapter: info.has_adapter,
        }
    }

    /// Whether each inlined call is of one of so many functions, and in an earlier scope.
    pub fn calls_only(&self, functions: usize) -> bool {
        self.inlined
            .iter()
            .enumerate()
            .all(|(index, &(function, caller, ..))| {
                function < functions && usize::from(caller) <= index
            })
    }

    pub fn restored(self, span: impl Fn(StoredSpan) -> Option<Span>) -> Option<NativeInfo> {
        let view = |(offset, kind, scope, at): (_, StoredViewKind, _, _)| {
            Some(View {
                offset,
                kind: kind.into(),
                scope: Scope(scope),
                span: span(at)?,
            })
        };
        let call = |(function, caller, first_variable, at)| {
            Some(InlinedCall {
                function,
                caller: Scope(caller),
                first_variable,
                span: span(at)?,
            })
        };
        let change = |(offset, view, variable, location): (_, _, _, Option<StoredLocation>)| {
            LocationChange {
                offset,
                view,
                variable,
                location: location.map(Into::into),
            }
        };
        Some(NativeInfo {
            views: self.views.into_iter().map(view).collect::<Option<_>>()?,
            inlined: self.inlined.into_iter().map(call).collect::<Option<_>>()?,
            locations: self.locations.into_iter().map(change).collect(),
            results: self.results.into_iter().map(Into::into).collect(),
            has_adapter: self.has_adapter,
        })
    }
}

/// Takes in an older file's list, which has every variable at each offset, and its count of results in zero page.
pub fn add_older(
    info: &mut NativeInfo,
    list: Vec<(u16, Vec<Option<StoredLocation>>)>,
    results: u8,
) {
    for (offset, locations) in list {
        let change = |(location, variable): (Option<StoredLocation>, _)| LocationChange {
            offset,
            view: 0,
            variable,
            location: location.map(Into::into),
        };
        info.locations
            .extend(locations.into_iter().zip(0..=u16::MAX).map(change));
    }
    info.results.extend(
        (NATIVE_FIRST..=u8::MAX)
            .step_by(2)
            .take(results.into())
            .map(Location::ZeroPage),
    );
}

/// The list that [`add_older`] took in.
pub fn older_list(info: &NativeInfo) -> Vec<(u16, Vec<Option<StoredLocation>>)> {
    let entries = info.locations.chunk_by(|_, next| next.variable != 0);
    let location = |change: &LocationChange| change.location.map(Into::into);
    entries
        .map(|entry| (entry[0].offset, entry.iter().map(location).collect()))
        .collect()
}
