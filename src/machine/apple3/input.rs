//! The keyboard and the joystick ports.

use crate::device::game_port::GamePort;
use crate::device::stored::stored_fields;

const STROBE: u8 = 0x80;

// The flags at $C008.
const ANY_KEY: u8 = 0x01;
const SHIFT: u8 = 0x02;
const CONTROL: u8 = 0x04;
const ALPHA_LOCK: u8 = 0x08;
const OPEN_APPLE: u8 = 0x10;
const SOLID_APPLE: u8 = 0x20;
const PRESENT: u8 = 0x40;
/// A key that software should not look up in its layout.
const SPECIAL: u8 = 0x80;
const ACTIVE_LOW: u8 = CONTROL | ALPHA_LOCK | OPEN_APPLE | SOLID_APPLE;

const SHIFTED_SYMBOLS: &[u8] = b"~!@#$%^&*()_+{}|:\"<>?";
/// The four arrows, Tab, Escape, Space and Delete.
const SPECIAL_KEYS: &[u8] = b"\x08\x15\x0A\x0B\t\x1B \x7F";

/// It sends only capitals. Software makes small letters from the flags.
#[derive(Clone, Default)]
pub struct Keyboard {
    /// With the strobe in bit 7.
    code: u8,
    /// The flags of the keys that it took to type that code.
    modifiers: u8,
}

impl Keyboard {
    pub fn press(&mut self, ascii: u8) {
        self.code = ascii.to_ascii_uppercase() | STROBE;
        self.modifiers = match ascii {
            _ if SPECIAL_KEYS.contains(&ascii) => SPECIAL,
            b'\r' => 0,
            0x00 | 0x1E | 0x1F => CONTROL | SHIFT,
            ..b' ' => CONTROL,
            _ if ascii.is_ascii_uppercase() || SHIFTED_SYMBOLS.contains(&ascii) => SHIFT,
            _ => 0,
        };
    }

    pub fn code(&self) -> u8 {
        self.code
    }

    pub fn is_pending(&self) -> bool {
        self.code & STROBE != 0
    }

    pub fn clear_strobe(&mut self) {
        self.code &= !STROBE;
    }

    pub fn flags(&self, held: bool, port: &GamePort) -> u8 {
        let flag = |on: bool, flag: u8| if on { flag } else { 0 };
        let down = flag(held || self.is_pending(), ANY_KEY)
            | flag(port.buttons[0], OPEN_APPLE)
            | flag(port.buttons[1], SOLID_APPLE);
        (self.modifiers | down | PRESENT) ^ ACTIVE_LOW
    }
}

const GROUND_CYCLES: u64 = 30;
const LEAST_CYCLES: u64 = 360;
const CYCLES_PER_STEP: u64 = 8;

/// One converter serves all four axes: a capacitor is charged from one, and timed as it runs down.
#[derive(Clone, Default)]
pub struct JoystickAdc {
    channel: u8,
    ends_at: u64,
}

impl JoystickAdc {
    /// Throws one of the switches at $C058-$C05F.
    pub fn access_switch(&mut self, switch: u8, port: &GamePort, now: u64) {
        let on = switch & 1 != 0;
        let bit = match switch & 6 {
            0 => 1,
            2 => 4,
            6 => 2,
            _ if on => return self.start(port, now),
            _ => return self.ends_at = u64::MAX,
        };
        self.channel = if on {
            self.channel | bit
        } else {
            self.channel & !bit
        };
    }

    /// Channels 1 and 2 are port B, which SOS counts as the first joystick; 3 and 4 are port A.
    fn start(&mut self, port: &GamePort, now: u64) {
        let cycles = match self.channel.checked_sub(1) {
            None => GROUND_CYCLES,
            Some(axis) => {
                let position = *port.paddles.get(usize::from(axis)).unwrap_or(&u8::MAX);
                LEAST_CYCLES + CYCLES_PER_STEP * u64::from(position)
            }
        };
        self.ends_at = self.ends_at.min(now + cycles);
    }

    pub fn is_running(&self, now: u64) -> bool {
        now < self.ends_at
    }
}

stored_fields!(Keyboard, |keyboard| {
    "code" => keyboard.code,
    "modifiers" => keyboard.modifiers,
});

stored_fields!(JoystickAdc, |adc| {
    "channel" => adc.channel,
    "ends_at" => adc.ends_at,
});
