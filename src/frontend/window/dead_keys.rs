//! Dead keys as the ASCII signs that they stand for, since a program's quotes are never accents.

use std::mem;

use minifb::Key;

/// On X11, our compose table sends this and then the sign when a dead key is pressed.
pub const MARKER: char = '\u{AD}';

/// Elsewhere the host has already put the accent on the letter: each sign, with what it makes.
const ACCENTED: [(char, &str); 5] = [
    ('^', "âêîôûÂÊÎÔÛ"),
    ('\'', "áéíóúÁÉÍÓÚýÝçÇ"),
    ('"', "äëïöüÄËÏÖÜÿŸ"),
    ('`', "àèìòùÀÈÌÒÙ"),
    ('~', "ã  õ Ã  Õ     ñÑ"),
];
const PLAIN: &str = "aeiouAEIOUyYcCnN";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Plain,
    /// The next character is a dead key's sign.
    Marked,
    /// That sign has been typed.
    Typed,
    /// A key that some layouts make dead is down, and has given no character yet.
    Suspected,
    /// Another key followed it first, so it was dead.
    Confirmed,
}

#[derive(Default)]
pub struct DeadKeys(State);

impl DeadKeys {
    /// A key other than a modifier has gone down.
    pub fn pressed(&mut self, key: Key) {
        self.0 = match (self.0, key) {
            (State::Typed, Key::Space) => return,
            (State::Suspected, _) => State::Confirmed,
            (_, Key::Apostrophe | Key::Backquote) => State::Suspected,
            _ => State::Plain,
        };
    }

    /// The characters to type for one that the host has sent.
    pub fn translate(&mut self, character: char) -> Vec<char> {
        let state = mem::take(&mut self.0);
        match (state, character) {
            (_, MARKER) => self.0 = State::Marked,
            (State::Marked, sign) => {
                self.0 = State::Typed;
                return vec![sign];
            }
            // Habit ends a dead key with a space.
            (State::Typed, ' ') => {}
            (_, ..='\x7F') => return vec![character],
            _ => {
                return match decompose(character) {
                    // No layout has keys of its own for the circumflexed vowels of `^addr`.
                    Some(pair) if pair[0] == '^' || state == State::Confirmed => pair.to_vec(),
                    _ => vec![character],
                };
            }
        }
        Vec::new()
    }
}

fn decompose(character: char) -> Option<[char; 2]> {
    ACCENTED.into_iter().find_map(|(sign, letters)| {
        let mut pairs = letters.chars().zip(PLAIN.chars());
        let (_, letter) = pairs.find(|&(accented, _)| accented == character)?;
        Some([sign, letter])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(keys: &[Key], text: &str) -> String {
        let mut dead_keys = DeadKeys::default();
        keys.iter().for_each(|&key| dead_keys.pressed(key));
        text.chars().flat_map(|c| dead_keys.translate(c)).collect()
    }

    #[test]
    fn a_marked_sign_is_typed_at_once_and_takes_one_space() {
        let text = "it*'s *\"*\"  x".replace('*', &MARKER.to_string());
        assert_eq!(typed(&[], &text), "it's \"\" x");
    }

    #[test]
    fn an_accent_comes_off_its_letter_only_after_a_dead_key() {
        assert_eq!(typed(&[Key::Apostrophe, Key::A], "ä"), "\"a");
        assert_eq!(typed(&[Key::Backquote, Key::N], "Ñ"), "~N");
        assert_eq!(typed(&[Key::Apostrophe], "ä"), "ä");
    }
}
