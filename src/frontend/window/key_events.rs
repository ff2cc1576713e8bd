//! Each system's key events, made alike: Alt goes down and up, and leaves a letter a letter.

use std::sync::mpsc::{self, Receiver, Sender};

use minifb::{InputCallback, Key};

use super::platform;

const ALT: [Key; 2] = [Key::LeftAlt, Key::RightAlt];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Repeats while the key is held.
    Down(Key),
    Up(Key),
    /// Follows the `Down` that made it, if that key has a name.
    Text(char),
}

#[derive(Clone, Copy)]
enum Report {
    Event(Event),
    /// Windows: the state of the Alt keys, for which there are no events.
    AltKeys([bool; 2]),
    /// macOS: a key has gone down that types this character when Option is not held.
    Typing(Key, char),
}

/// The end of the queue that the window writes to.
pub struct Listener(Sender<Report>);

impl Listener {
    fn send(&self, report: Report) {
        let alt_keys = platform::alt_keys().map(Report::AltKeys);
        for report in alt_keys.into_iter().chain([report]) {
            self.0.send(report).ok();
        }
    }
}

impl InputCallback for Listener {
    fn add_char(&mut self, code: u32) {
        if let Some(character) = char::from_u32(code) {
            self.send(Report::Event(Event::Text(character)));
        }
    }

    fn set_key_state(&mut self, key: Key, down: bool) {
        self.send(match (down, platform::key_without_option()) {
            (true, Some(plain)) => Report::Typing(key, plain),
            (true, None) => Report::Event(Event::Down(key)),
            (false, _) => Report::Event(Event::Up(key)),
        });
    }
}

/// The end of the queue that the keyboard reads.
pub struct KeyEvents {
    arrivals: Receiver<Report>,
    /// The keys that the host says are down.
    down: Vec<Key>,
}

impl KeyEvents {
    pub fn new() -> (Self, Listener) {
        let (sender, arrivals) = mpsc::channel();
        let down = Vec::new();
        (Self { arrivals, down }, Listener(sender))
    }

    /// What has happened since the last call.
    pub fn take(&mut self) -> Vec<Event> {
        let mut reports: Vec<_> = self.arrivals.try_iter().collect();
        reports.extend(platform::alt_keys().map(Report::AltKeys));
        self.translate(&reports)
    }

    /// The focus has gone. Alt keys that are polled stay as they are, so as not to go down again.
    pub fn forget(&mut self) {
        let is_polled = platform::alt_keys().is_some();
        self.down.retain(|key| is_polled && ALT.contains(key));
    }

    fn translate(&mut self, mut reports: &[Report]) -> Vec<Event> {
        let mut events = Vec::new();
        while let Some(&report) = reports.split_off_first() {
            match report {
                Report::Event(event) => events.push(self.note(event)),
                Report::AltKeys(state) => {
                    for (key, is_down) in ALT.into_iter().zip(state) {
                        match (self.down.contains(&key), is_down) {
                            (false, true) => events.push(self.note(Event::Down(key))),
                            (true, false) => events.push(self.note(Event::Up(key))),
                            _ => {}
                        }
                    }
                }
                Report::Typing(key, plain) if self.is_option_chord(plain) => {
                    let composed = match reports.first() {
                        Some(&Report::Event(Event::Text(composed))) => Some(composed),
                        _ => None,
                    };
                    reports = &reports[usize::from(composed.is_some())..];
                    events.extend(self.under_option(key, plain, composed));
                }
                Report::Typing(key, _) => events.push(self.note(Event::Down(key))),
            }
        }
        events
    }

    fn note(&mut self, event: Event) -> Event {
        match event {
            Event::Down(key) if !self.down.contains(&key) => self.down.push(key),
            Event::Up(key) => self.down.retain(|&down| down != key),
            _ => {}
        }
        event
    }

    fn is_option_chord(&self, plain: char) -> bool {
        let any = |keys: [Key; 2]| keys.iter().any(|key| self.down.contains(key));
        any(ALT) && !any([Key::LeftCtrl, Key::RightCtrl]) && matches!(plain, ' '..='~')
    }

    /// Option is an Apple key, except where the layout needs it for a sign, as German does for `@`.
    fn under_option(&self, key: Key, plain: char, composed: Option<char>) -> Vec<Event> {
        let sign = composed.filter(|&sign| sign.is_ascii() && sign != plain);
        let options = ALT.into_iter().filter(|key| self.down.contains(key));
        options
            .map(sign.map_or(Event::Down as fn(Key) -> Event, |_| Event::Up))
            .chain([Event::Down(key), Event::Text(sign.unwrap_or(plain))])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Event::{Down, Text, Up};
    use super::Report::{AltKeys, Event as Said, Typing};
    use super::*;

    fn after_holding(keys: &[Key], reports: &[Report]) -> Vec<Event> {
        let (mut events, _) = KeyEvents::new();
        events.down.extend(keys);
        events.translate(reports)
    }

    #[test]
    fn polled_alt_keys_give_one_event_for_each_change() {
        let (left, right) = (AltKeys([true, false]), AltKeys([false, true]));
        assert_eq!(
            after_holding(&[], &[left, Said(Text('a')), left, right]),
            [
                Down(Key::LeftAlt),
                Text('a'),
                Up(Key::LeftAlt),
                Down(Key::RightAlt)
            ]
        );
    }

    #[test]
    fn option_leaves_a_letter_plain_even_on_a_dead_key() {
        let reports = [Typing(Key::Q, 'a'), Said(Text('æ')), Typing(Key::E, 'e')];
        let option = Down(Key::LeftAlt);
        assert_eq!(
            after_holding(&[Key::LeftAlt], &reports),
            [
                [option, Down(Key::Q), Text('a')],
                [option, Down(Key::E), Text('e')]
            ]
            .concat()
        );
    }

    #[test]
    fn a_sign_that_needs_option_is_typed_without_an_apple_key() {
        assert_eq!(
            after_holding(&[Key::RightAlt], &[Typing(Key::L, 'l'), Said(Text('@'))]),
            [Up(Key::RightAlt), Down(Key::L), Text('@')]
        );
    }

    #[test]
    fn other_keys_on_a_mac_pass_unchanged() {
        let a = Typing(Key::A, 'a');
        assert_eq!(
            after_holding(&[], &[a, Said(Text('â'))]),
            [Down(Key::A), Text('â')]
        );
        assert_eq!(
            after_holding(&[Key::LeftAlt, Key::LeftCtrl], &[a]),
            [Down(Key::A)]
        );
        assert_eq!(
            after_holding(&[Key::LeftAlt], &[Typing(Key::Enter, '\r')]),
            [Down(Key::Enter)]
        );
    }
}
