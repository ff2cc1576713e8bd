//! The host's loudspeaker and gamepads.
//!
//! On Linux they need the `devices` feature. Without it they are simply never found.

#[cfg(all(target_os = "linux", not(feature = "devices")))]
mod absent;
#[cfg(any(feature = "devices", not(target_os = "linux")))]
mod audio;
#[cfg(any(feature = "devices", not(target_os = "linux")))]
mod gamepad;
#[cfg(any(feature = "devices", not(target_os = "linux"), test))]
mod queue;

#[cfg(all(target_os = "linux", not(feature = "devices")))]
pub use absent::{Audio, Gamepads};
#[cfg(any(feature = "devices", not(target_os = "linux")))]
pub use {audio::Audio, gamepad::Gamepads};

/// A stick's deflection, from -1 to 1 to the right and down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stick {
    pub x: f32,
    pub y: f32,
}

/// What the gamepad is doing.
#[derive(Clone, Debug, Default)]
pub struct Pad {
    /// The left stick or the direction pad, then the right stick.
    pub sticks: [Stick; 2],
    pub buttons: [bool; 2],
    /// Says that one was just plugged in or pulled out.
    pub notice: Option<String>,
}
