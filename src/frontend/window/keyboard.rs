//! Host key events to Apple keys and window commands.
//!
//! Text comes from the host's input method, which knows the layout, AltGr and dead keys. Events
//! are queued as they arrive, never sampled, so speed cannot lose, double or reorder them.

use std::collections::VecDeque;

use minifb::Key;

use super::bindings::{self, Command, With};
use super::dead_keys::DeadKeys;
use super::key_events::{Event, KeyEvents, Listener};
use super::platform::Platform;
use crate::console::EditingKey;
use crate::frontend::keys;

const OPEN_APPLE: &[Key] = &[Key::LeftAlt];
const SOLID_APPLE: &[Key] = &[Key::RightAlt, Key::Menu];
const SHIFT: &[Key] = &[Key::LeftShift, Key::RightShift];
const CTRL: &[Key] = &[Key::LeftCtrl, Key::RightCtrl];
const SUPER: &[Key] = &[Key::LeftSuper, Key::RightSuper];
const LOCKS: &[Key] = &[Key::CapsLock, Key::NumLock, Key::ScrollLock];

const STICK_LEFT: &[Key] = &[Key::NumPad7, Key::NumPad4, Key::NumPad1, Key::Left];
const STICK_RIGHT: &[Key] = &[Key::NumPad9, Key::NumPad6, Key::NumPad3, Key::Right];
const STICK_UP: &[Key] = &[Key::NumPad7, Key::NumPad8, Key::NumPad9, Key::Up];
const STICK_DOWN: &[Key] = &[Key::NumPad1, Key::NumPad2, Key::NumPad3, Key::Down];
const STICK_BUTTONS: [&[Key]; 2] = [&[Key::NumPad0, Key::NumPad5], &[Key::NumPadDot]];

/// What the user meant by a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Ascii(u8),
    Editing(EditingKey),
    /// A character that no Apple keyboard has.
    Foreign(char),
    Command(Command),
}

/// The host's keyboard.
pub struct Keyboard {
    platform: Platform,
    arrivals: KeyEvents,
    queue: VecDeque<Event>,
    /// Each key that is down, with the command that it gave.
    held: Vec<(Key, Option<Command>)>,
    /// The last key has been dealt with, so the character that it makes is not wanted.
    skip_text: bool,
    dead_keys: DeadKeys,
    keypad_is_joystick: bool,
}

impl Keyboard {
    /// A keyboard, and the listener that feeds it.
    pub fn new() -> (Self, Listener) {
        let (arrivals, listener) = KeyEvents::new();
        let keyboard = Self {
            platform: Platform::HOST,
            arrivals,
            queue: VecDeque::new(),
            held: Vec::new(),
            skip_text: false,
            dead_keys: DeadKeys::default(),
            keypad_is_joystick: false,
        };
        (keyboard, listener)
    }

    /// Makes the keypad and arrows move the joystick instead of type.
    pub fn set_keypad_is_joystick(&mut self, on: bool) {
        self.keypad_is_joystick = on;
    }

    /// Forgets held keys. A window that has lost the focus never hears them come up.
    pub fn release_all(&mut self) {
        self.queue.extend(self.arrivals.take());
        self.arrivals.forget();
        let pending = self.queue.iter().filter_map(|event| match event {
            Event::Down(key) => Some(*key),
            _ => None,
        });
        let keys: Vec<_> = self
            .held
            .iter()
            .map(|&(key, _)| key)
            .chain(pending)
            .collect();
        self.queue.extend(keys.into_iter().map(Event::Up));
    }

    /// This frame's input, in order.
    pub fn poll(&mut self) -> Vec<Input> {
        self.queue.extend(self.arrivals.take());
        let mut inputs = Vec::new();
        let mut pressed = Vec::new();
        while let Some(&event) = self.queue.front() {
            // The guest samples buttons, so it must run between their changes and other keys.
            match event {
                Event::Down(key) if self.is_sampled(key) && !inputs.is_empty() => break,
                Event::Up(key) if self.is_sampled(key) && pressed.contains(&key) => break,
                Event::Up(key) if self.is_sampled(key) && !inputs.is_empty() => break,
                Event::Down(key) => {
                    pressed.push(key);
                    inputs.extend(self.press(key));
                }
                Event::Up(key) => {
                    self.held.retain(|&(held, _)| held != key);
                    self.skip_text = false;
                }
                Event::Text(_) if self.skip_text => self.skip_text = false,
                // Ctrl-J is a line feed, but a tool that types a line's end means Return.
                Event::Text('\n') if !self.any(CTRL) => inputs.push(Input::Ascii(keys::RETURN)),
                Event::Text(character) => {
                    let typed = self.dead_keys.translate(character);
                    inputs.extend(typed.into_iter().filter_map(input_for));
                }
            }
            self.queue.pop_front();
        }
        inputs
    }

    /// Whether the key that gave `command` is still down.
    pub fn is_holding(&self, command: Command) -> bool {
        self.held.iter().any(|&(_, given)| given == Some(command))
    }

    /// Whether a key that types something is down.
    pub fn is_typing(&self) -> bool {
        let types = |key| !is_modifier(key) && !self.is_sampled(key);
        self.held
            .iter()
            .any(|&(key, command)| command.is_none() && types(key))
    }

    /// Open Apple and Solid Apple, which are also the joystick's buttons.
    pub fn buttons(&self) -> [bool; 2] {
        let on_keypad = |keys| self.keypad_is_joystick && self.any(keys);
        [
            self.any(OPEN_APPLE) || on_keypad(STICK_BUTTONS[0]),
            (self.any(SOLID_APPLE) && !self.is_alt_gr()) || on_keypad(STICK_BUTTONS[1]),
        ]
    }

    /// Where the keypad points: -1, 0 or 1 to the right and down.
    pub fn direction(&self) -> [f32; 2] {
        [(STICK_RIGHT, STICK_LEFT), (STICK_DOWN, STICK_UP)]
            .map(|(more, less)| f32::from(self.any(more)) - f32::from(self.any(less)))
    }

    fn any(&self, keys: &[Key]) -> bool {
        self.held.iter().any(|(key, _)| keys.contains(key))
    }

    /// Windows reports AltGr as two keys.
    fn is_alt_gr(&self) -> bool {
        self.platform == Platform::Windows
            && self.any(&[Key::LeftCtrl])
            && self.any(&[Key::RightAlt])
    }

    fn moves_joystick(&self, key: Key) -> bool {
        let mut groups = [STICK_LEFT, STICK_RIGHT, STICK_UP, STICK_DOWN]
            .into_iter()
            .chain(STICK_BUTTONS);
        self.keypad_is_joystick && groups.any(|keys| keys.contains(&key))
    }

    fn is_sampled(&self, key: Key) -> bool {
        OPEN_APPLE.contains(&key) || SOLID_APPLE.contains(&key) || self.moves_joystick(key)
    }

    fn modifiers(&self) -> With {
        match (self.any(CTRL) && !self.is_alt_gr(), self.any(SHIFT)) {
            (true, true) => With::CtrlShift,
            (true, false) => With::Ctrl,
            (false, true) => With::Shift,
            (false, false) if self.any(SUPER) => With::Super,
            (false, false) => With::Nothing,
        }
    }

    fn press(&mut self, key: Key) -> Option<Input> {
        let with = self.modifiers();
        // minifb keeps Alt+F4 from Windows, which would close the window.
        let closes = self.platform == Platform::Windows && key == Key::F4 && self.any(OPEN_APPLE);
        let command = closes
            .then_some(Command::Quit)
            .or(bindings::command(with, key));
        let repeats = self.any(&[key]);
        if !repeats {
            self.held.push((key, command));
        }
        if !is_modifier(key) {
            self.dead_keys.pressed(key);
        }
        self.skip_text = command.is_some() || self.moves_joystick(key);
        if self.skip_text {
            return command.filter(|_| !repeats).map(Input::Command);
        }
        let ctrl = matches!(with, With::Ctrl | With::CtrlShift);
        if let Some(editing) = editing_key(key, ctrl) {
            // Some hosts send a character for these as well.
            self.skip_text = matches!(key, Key::Backspace | Key::Delete);
            return Some(Input::Editing(editing));
        }
        code_without_text(self.platform, key, ctrl).map(Input::Ascii)
    }
}

fn is_modifier(key: Key) -> bool {
    [SHIFT, CTRL, SUPER, LOCKS]
        .iter()
        .any(|keys| keys.contains(&key))
}

fn editing_key(key: Key, ctrl: bool) -> Option<EditingKey> {
    Some(match key {
        Key::Backspace => EditingKey::Backspace,
        Key::Delete => EditingKey::Delete,
        Key::Left => EditingKey::Left,
        Key::Home if ctrl => EditingKey::FileStart,
        Key::End if ctrl => EditingKey::FileEnd,
        Key::Home => EditingKey::Home,
        Key::End => EditingKey::End,
        Key::PageUp => EditingKey::PageUp,
        Key::PageDown => EditingKey::PageDown,
        _ => return None,
    })
}

/// The code of a key for which the host sends no character.
fn code_without_text(platform: Platform, key: Key, ctrl: bool) -> Option<u8> {
    match key {
        Key::Right => Some(keys::RIGHT),
        Key::Up => Some(keys::UP),
        Key::Down => Some(keys::DOWN),
        Key::Key2 if ctrl => Some(keys::control(b'@')),
        // Elsewhere, Return, Escape and the Ctrl letters arrive as characters like any other.
        _ if platform != Platform::Mac => None,
        Key::Enter | Key::NumPadEnter => Some(keys::RETURN),
        Key::Escape => Some(keys::ESCAPE),
        Key::Tab => Some(keys::TAB),
        _ if ctrl && (Key::A..=Key::Z).contains(&key) => Some(key as u8 - Key::A as u8 + 1),
        _ => None,
    }
}

fn input_for(character: char) -> Option<Input> {
    match character {
        // Ctrl-@ was seen as a key. A Mac sends its function keys as private characters.
        '\0' | '\u{F700}'..='\u{F8FF}' => None,
        _ if character.is_ascii() => Some(Input::Ascii(character as u8)),
        _ => Some(Input::Foreign(character)),
    }
}

#[cfg(test)]
mod tests {
    use minifb::InputCallback;

    use super::Event::{Down, Text, Up};
    use super::*;

    fn after(events: &[Event]) -> Keyboard {
        on(Platform::X11, events)
    }

    fn on(platform: Platform, events: &[Event]) -> Keyboard {
        let (mut keyboard, _) = Keyboard::new();
        keyboard.platform = platform;
        keyboard.queue.extend(events);
        keyboard
    }

    fn ascii(text: &[u8]) -> Vec<Input> {
        text.iter().copied().map(Input::Ascii).collect()
    }

    #[test]
    fn a_burst_keeps_its_order_and_its_repeats() {
        let (mut keyboard, mut listener) = Keyboard::new();
        for _ in 0..1000 {
            listener.set_key_state(Key::A, true);
            listener.add_char('a'.into());
            listener.set_key_state(Key::Right, true);
        }
        assert_eq!(keyboard.poll(), ascii(&b"a\x15".repeat(1000)));
    }

    #[test]
    fn the_layout_decides_the_character() {
        let mut keyboard = after(&[Down(Key::Q), Text('@'), Up(Key::Q), Text('â'), Text('ß')]);
        assert_eq!(
            keyboard.poll(),
            [ascii(b"@^a"), vec![Input::Foreign('ß')]].concat()
        );
    }

    #[test]
    fn a_command_fires_once_and_types_nothing() {
        let (v, ctrl_v) = (Down(Key::V), Text('\x16'));
        let mut keyboard = after(&[
            Down(Key::LeftCtrl),
            Down(Key::LeftShift),
            v,
            ctrl_v,
            v,
            ctrl_v,
        ]);
        assert_eq!(keyboard.poll(), [Input::Command(Command::Paste)]);
        assert!(keyboard.is_holding(Command::Paste) && !keyboard.is_typing());
    }

    #[test]
    fn an_apple_key_covers_exactly_the_keys_typed_under_it() {
        let mut keyboard = after(&[
            Text('a'),
            Down(Key::LeftAlt),
            Text('b'),
            Up(Key::LeftAlt),
            Text('c'),
        ]);
        for (text, open_apple) in [(b"a", false), (b"b", true), (b"c", false)] {
            assert_eq!(keyboard.poll(), ascii(text));
            assert_eq!(keyboard.buttons(), [open_apple, false]);
        }
    }

    #[test]
    fn alt_gr_on_windows_is_neither_ctrl_nor_an_apple_key() {
        let (ctrl, two) = (Down(Key::LeftCtrl), Down(Key::Key2));
        let mut keyboard = on(
            Platform::Windows,
            &[ctrl, Down(Key::RightAlt), two, Text('@')],
        );
        assert_eq!(keyboard.poll(), ascii(b"@"));
        assert_eq!(keyboard.buttons(), [false; 2]);
        assert_eq!(on(Platform::Windows, &[ctrl, two]).poll(), ascii(b"\0"));
    }

    #[test]
    fn a_mac_gets_its_control_characters_from_the_keys() {
        let keys = [Down(Key::Enter), Down(Key::LeftCtrl), Down(Key::C)];
        assert_eq!(on(Platform::Mac, &keys).poll(), ascii(b"\r\x03"));
        assert_eq!(on(Platform::Windows, &keys).poll(), []);
    }

    #[test]
    fn each_system_quits_by_its_own_key() {
        let quit = [Input::Command(Command::Quit)];
        let command_q = [Down(Key::LeftSuper), Down(Key::Q), Text('q')];
        assert_eq!(on(Platform::Mac, &command_q).poll(), quit);
        let alt_f4 = [Down(Key::LeftAlt), Down(Key::F4)];
        assert_eq!(on(Platform::Windows, &alt_f4).poll(), quit);
    }

    #[test]
    fn losing_the_focus_lets_go() {
        let mut keyboard = after(&[Down(Key::LeftAlt)]);
        keyboard.poll();
        keyboard.release_all();
        keyboard.poll();
        assert_eq!(keyboard.buttons(), [false; 2]);
    }

    #[test]
    fn the_keypad_steers_instead_of_typing() {
        let mut keyboard = after(&[Down(Key::NumPad9), Text('9'), Down(Key::NumPad0), Text('0')]);
        keyboard.set_keypad_is_joystick(true);
        assert_eq!(keyboard.poll(), []);
        assert_eq!(
            (keyboard.direction(), keyboard.buttons()),
            ([1.0, -1.0], [true, false])
        );
    }
}
