//! A block of memory whose size is known to the compiler.

use std::fmt;
use std::ops::{Deref, DerefMut};

#[derive(Clone, PartialEq, Eq)]
pub struct Ram<const SIZE: usize>(Box<[u8; SIZE]>);

impl<const SIZE: usize> Ram<SIZE> {
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Self> {
        bytes.try_into().ok().map(Self)
    }
}

impl<const SIZE: usize> Default for Ram<SIZE> {
    fn default() -> Self {
        Self::from_bytes(vec![0; SIZE]).expect("the vector has the right size")
    }
}

impl<const SIZE: usize> Deref for Ram<SIZE> {
    type Target = [u8; SIZE];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const SIZE: usize> DerefMut for Ram<SIZE> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<const SIZE: usize> fmt::Debug for Ram<SIZE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ram<{SIZE}>")
    }
}
