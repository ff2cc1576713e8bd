//! The window's sound, through a device that may go away and come back.

use std::time::{Duration, Instant};

use crate::audio::Clip;
use crate::frontend::devices::Audio;

/// How often to look for a device while there is none.
const RETRY: Duration = Duration::from_secs(1);

pub struct Sound {
    audio: Option<Audio>,
    last_try: Instant,
}

impl Sound {
    /// Opens the default device, or says on standard error why not.
    pub fn open() -> Self {
        let audio = Audio::open().inspect_err(|cause| eprintln!("note: no sound: {cause}"));
        Self {
            audio: audio.ok(),
            last_try: Instant::now(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.audio.is_some()
    }

    /// Looks for a device, if it is time to. Says whether that has brought the sound back.
    pub fn reconnect(&mut self) -> bool {
        if self.is_on() || self.last_try.elapsed() < RETRY {
            return false;
        }
        self.audio = Audio::open().ok();
        self.last_try = Instant::now();
        self.is_on()
    }

    /// Queues a clip. Fails once, when the device goes and there is no other.
    pub fn play(&mut self, clip: &Clip, cycles_per_second: f64) -> anyhow::Result<()> {
        let Some(audio) = &mut self.audio else {
            return Ok(());
        };
        audio.play(clip, cycles_per_second).or_else(|cause| {
            // Perhaps headphones were pulled out, and there is another default device now.
            self.audio = None;
            self.reconnect().then_some(()).ok_or(cause)
        })
    }
}
