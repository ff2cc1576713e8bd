//! The joystick, whichever host device is playing its part.

use std::fmt;

use super::canvas::Area;
use crate::frontend::devices::Stick;

/// What moves the joystick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum JoystickSource {
    /// Centred while none is plugged in.
    #[default]
    Gamepad,
    Mouse,
    Keypad,
}

impl JoystickSource {
    /// The next choice, round and round.
    pub fn next(self) -> Self {
        match self {
            Self::Gamepad => Self::Mouse,
            Self::Mouse => Self::Keypad,
            Self::Keypad => Self::Gamepad,
        }
    }
}

impl fmt::Display for JoystickSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gamepad => "gamepad",
            Self::Mouse => "mouse",
            Self::Keypad => "keypad and arrow keys",
        })
    }
}

/// A worn stick stops short of the rim, so this much already counts as all the way.
const FULL_TRAVEL: f32 = 0.9;

/// An Apple's stick moves in a square, and games look for its corners. A gamepad's gate is round.
pub fn square(Stick { x, y }: Stick) -> [f32; 2] {
    let longer = x.abs().max(y.abs());
    if longer == 0.0 {
        return [0.0; 2];
    }
    let stretch = x.hypot(y) / longer / FULL_TRAVEL;
    [x * stretch, y * stretch]
}

/// Where the pointer is over the picture, from -1 to 1 each way.
pub fn point((x, y): (f32, f32), picture: Area) -> [f32; 2] {
    let along = |at: f32, start: usize, length: usize| (at - start as f32) / length.max(1) as f32;
    [
        along(x, picture.left, picture.width),
        along(y, picture.top, picture.height),
    ]
    .map(|fraction| 2.0 * fraction - 1.0)
}

/// The paddle position for a deflection from -1 to 1.
pub fn paddle(deflection: f32) -> u8 {
    ((deflection.clamp(-1.0, 1.0) + 1.0) * 127.5).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_stick_reaches_the_corners() {
        let paddles = |x, y| square(Stick { x, y }).map(paddle);
        assert_eq!(paddles(0.0, 0.0), [128, 128]);
        assert_eq!(paddles(1.0, 0.0), [255, 128]);
        assert_eq!(paddles(0.68, -0.68), [255, 0]);
        assert_eq!(paddles(-0.45, 0.0), [64, 128]);
    }

    #[test]
    fn the_mouse_spans_the_picture() {
        let picture = Area {
            left: 10,
            top: 20,
            width: 400,
            height: 300,
        };
        assert_eq!(point((0.0, 320.0), picture).map(paddle), [0, 255]);
        assert_eq!(point((210.0, 95.0), picture).map(paddle), [128, 64]);
    }
}
