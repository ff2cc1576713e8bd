//! A build without sound or gamepads.

use super::Pad;
use crate::audio::Clip;

/// Cannot be opened.
pub enum Audio {}

impl Audio {
    pub fn open() -> anyhow::Result<Self> {
        anyhow::bail!("built without `--features devices`")
    }

    pub fn play(&mut self, _clip: &Clip, _cycles_per_second: f64) -> anyhow::Result<()> {
        match *self {}
    }
}

/// Cannot be opened.
pub enum Gamepads {}

impl Gamepads {
    pub fn open() -> Option<Self> {
        None
    }

    pub fn poll(&mut self) -> Pad {
        match *self {}
    }
}
