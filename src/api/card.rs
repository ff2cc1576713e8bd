//! The cards that can be chosen.

use crate::system::slots::Accessory;

/// What to put in a slot of an Apple II.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Card {
    /// Six voices, in stereo.
    Mockingboard,
    /// An Apple mouse, for [`Emulator::set_mouse`](super::Emulator::set_mouse).
    Mouse,
    /// A clock that works as a ThunderClock.
    Clock,
    /// Nothing.
    Empty,
}

impl Card {
    pub(super) fn inner(self) -> Option<Accessory> {
        match self {
            Self::Mockingboard => Some(Accessory::Mockingboard),
            Self::Mouse => Some(Accessory::Mouse),
            Self::Clock => Some(Accessory::Clock),
            Self::Empty => None,
        }
    }
}
