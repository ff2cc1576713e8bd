//! Gamepads, through gilrs. The one last touched is the joystick.

use gilrs::{Axis, Button, EventType, GamepadId, Gilrs};

use super::{Pad, Stick};

/// Every gamepad that is or will be plugged in.
pub struct Gamepads {
    gilrs: Gilrs,
    current: Option<GamepadId>,
}

impl Gamepads {
    /// Starts watching, if the host allows it.
    pub fn open() -> Option<Self> {
        Gilrs::new().ok().map(|gilrs| Self {
            gilrs,
            current: None,
        })
    }

    /// Takes in what has happened since the last call.
    pub fn poll(&mut self) -> Pad {
        let mut notice = None;
        while let Some(event) = self.gilrs.next_event() {
            let gamepad = self.gilrs.gamepad(event.id);
            match event.event {
                EventType::Connected => notice = Some(format!("Joystick: {}", gamepad.name())),
                EventType::Disconnected => notice = Some(format!("Unplugged: {}", gamepad.name())),
                _ => self.current = Some(event.id),
            }
        }
        let Some(gamepad) = self.current.and_then(|id| self.gilrs.connected_gamepad(id)) else {
            return Pad {
                notice,
                ..Pad::default()
            };
        };

        let stick = |x, y| Stick {
            x: gamepad.value(x),
            y: -gamepad.value(y),
        };
        let down = |button| gamepad.is_pressed(button);
        let between = |more, less| f32::from(down(more)) - f32::from(down(less));
        let cross = Stick {
            x: between(Button::DPadRight, Button::DPadLeft),
            y: between(Button::DPadDown, Button::DPadUp),
        };
        let left = stick(Axis::LeftStickX, Axis::LeftStickY);
        Pad {
            sticks: [
                if cross == Stick::default() {
                    left
                } else {
                    cross
                },
                stick(Axis::RightStickX, Axis::RightStickY),
            ],
            buttons: [
                down(Button::South) || down(Button::North),
                down(Button::East) || down(Button::West),
            ],
            notice,
        }
    }
}
