//! Keys on their way to the guest, and the cycles that each typed line takes.
//!
//! The keyboard holds one key, so keys queue here until the guest is ready. Readiness is read off
//! its polls of the empty keyboard, which works for any software and any ROM.

use std::collections::VecDeque;
use std::ops::Range;

use super::idle::{IdleDetector, Patience, READING_STREAK, SECOND, Wait};
use super::keymap::{self, EditingKey, Mark};
use crate::device::stored::{Visitor, stored_fields, stored_names};
use crate::machine::{Bank, Machine};

pub const RETURN: u8 = b'\r';

/// A guest that polls without a pause for this many cycles seems to be waiting for a key.
const STREAK_CYCLES: u64 = 50_000;
/// The longest gap within a run of polls.
const POLL_GAP: u64 = 1_000;
/// A game never waits. After this many polls and cycles it gets the next line anyway.
const GAME_POLLS: u32 = 30;
const GAME_CYCLES: u64 = 5 * SECOND;
/// Live keys follow each other this closely when the guest is not polling.
const KEY_INTERVAL: u64 = 50_000;
/// An editing key waits this long for a poll, since the program that will read it may be loading.
const EDITING_KEY_INTERVAL: u64 = 3 * SECOND;
/// A paste that the guest has ignored for this long no longer speeds the machine up.
const FAST_FORWARD_CYCLES: u64 = 5_000_000;
/// A guest that has read a key this often is never going to clear the strobe.
const STALE_READS: u32 = 16;

/// When a key is handed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
enum Pace {
    /// As soon as the one before is taken: a person typed it.
    Live,
    /// When the guest looks for a key.
    #[default]
    Polled,
    /// When the guest has settled down to wait: the start of a line.
    Awaited,
}

#[derive(Clone, Debug, Default)]
struct Key {
    code: u8,
    /// If there is one, it takes the place of `code` when the key is handed over.
    editing: Option<EditingKey>,
    pace: Pace,
    /// The user's line that this key ends.
    ends: Option<String>,
}

/// What one of the user's lines cost, from its last key to the guest's next wait.
#[derive(Clone, Debug, serde::Serialize)]
pub struct LineCycles {
    pub text: String,
    pub cycles: u64,
}

/// A line to type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    text: String,
    keys: Vec<u8>,
}

impl Line {
    /// The text and then Return. What the keyboard lacks is left out.
    pub fn plain(text: &str) -> Self {
        let keys = text.bytes().filter(u8::is_ascii).chain([RETURN]).collect();
        Self {
            text: text.to_owned(),
            keys,
        }
    }

    /// A line with the escapes of `--type`: `\e`, `\xNN`, `\\`, and a closing `\c` for no Return.
    pub fn escaped(text: &str) -> Result<Self, String> {
        let line = |keys| {
            Ok(Self {
                text: text.to_owned(),
                keys,
            })
        };
        let mut keys = Vec::new();
        let mut rest = text.chars();
        while let Some(c) = rest.next() {
            keys.push(match c {
                '\\' => match rest.next() {
                    Some('\\') => b'\\',
                    Some('e') => 0x1B,
                    Some('c') if rest.as_str().is_empty() => return line(keys),
                    Some('x') => {
                        let digits = [rest.next(), rest.next()].map(|digit| digit?.to_digit(16));
                        let [Some(high), Some(low)] = digits else {
                            return Err("\\x needs two hex digits".to_owned());
                        };
                        (high * 16 + low) as u8 & 0x7F
                    }
                    _ => {
                        return Err("the escapes are \\e, \\xNN, \\\\ and a closing \\c".to_owned());
                    }
                },
                '\n' => RETURN,
                c if c.is_ascii() => c as u8,
                c => return Err(format!("the Apple's keyboard has no `{c}`")),
            });
        }
        keys.push(RETURN);
        line(keys)
    }

    /// The same keys under another name in the statistics.
    pub fn named(self, text: String) -> Self {
        Self { text, ..self }
    }
}

#[derive(Clone, Default)]
pub struct KeyQueue {
    queue: VecDeque<Key>,
    /// How many keys at the head of the queue start the machine up.
    start_up_keys: usize,
    last_press: u64,
    idle_detector: IdleDetector,
    /// The mark of a reader that Reset has interrupted.
    stale_mark: Option<Mark>,
    /// How many polls code in RAM has made since the last key, and when the first was.
    program_polls: Option<(u32, u64)>,
    /// The last line went to a guest that was not waiting, so the next need not be held as long.
    last_line_forced: bool,
    /// The line now running, and the cycle of its last key.
    running: Option<(String, u64)>,
    boot_cycles: Option<u64>,
    lines: Vec<LineCycles>,
    /// The cycles from each line or live key to the next wait; the last may end at `u64::MAX`.
    busy: Vec<Range<u64>>,
}

impl KeyQueue {
    /// Shows `visitor` what a snapshot keeps.
    pub fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.optional("key_queue", self);
        visitor.optional("idle_detector", &mut self.idle_detector);
    }

    /// After loading a snapshot: the line that it caught running is still being timed.
    pub fn resume_timing(&mut self) {
        let running = self.running.iter().map(|&(_, start)| start..u64::MAX);
        self.busy = running.collect();
    }

    /// Queues keys that the machine needs before it reaches the prompt.
    pub fn start_up(&mut self, keys: &str) {
        self.start_up_keys += keys.len();
        self.queue.extend(keys.bytes().map(|code| Key {
            code,
            pace: Pace::Polled,
            ..Key::default()
        }));
    }

    pub fn press(&mut self, code: u8) {
        self.queue.push_back(Key {
            code,
            pace: Pace::Live,
            ..Key::default()
        });
    }

    pub fn press_editing_key(&mut self, key: EditingKey) {
        self.queue.push_back(Key {
            editing: Some(key),
            pace: Pace::Live,
            ..Key::default()
        });
    }

    /// Reset is about to stop whatever is reading keys, and leave its mark in memory.
    pub fn forget_reader(&mut self, machine: &Machine) {
        self.stale_mark = Some(keymap::mark(machine));
    }

    pub fn set_patience(&mut self, patience: Patience) {
        self.idle_detector.patience = patience;
    }

    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\r").replace('\n', "\r");
        self.queue
            .extend(text.chars().filter_map(key_for).map(|code| Key {
                code,
                pace: Pace::Polled,
                ..Key::default()
            }));
    }

    pub fn type_line(&mut self, line: &Line) {
        for (index, &code) in line.keys.iter().enumerate() {
            self.queue.push_back(Key {
                code,
                pace: if index == 0 {
                    Pace::Awaited
                } else {
                    Pace::Polled
                },
                ends: (index + 1 == line.keys.len()).then(|| line.text.clone()),
                editing: None,
            });
        }
    }

    /// Forgets the keys not yet typed.
    pub fn cancel(&mut self) {
        self.queue.clear();
        self.start_up_keys = 0;
    }

    pub fn has_keys(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Forgets the lines not yet typed, but not a person's keys.
    pub fn cancel_scripted(&mut self) {
        self.queue.retain(|key| key.pace == Pace::Live);
    }

    /// Whether a paste or a script is going in. A program that takes no keys is left at its pace.
    pub fn should_fast_forward(&self, machine: &Machine) -> bool {
        let taking = self.running.is_none()
            && machine.cycles().saturating_sub(self.last_press) < FAST_FORWARD_CYCLES;
        self.queue.front().is_some_and(|key| key.pace != Pace::Live)
            && (taking || self.boot_cycles.is_none())
    }

    /// Whether [`KeyQueue::polled`] has anything to do.
    pub fn follows_polls(&self) -> bool {
        self.has_keys() || self.running.is_some() || self.is_busy() || self.boot_cycles.is_none()
    }

    /// Hands over a live key to a guest that is not polling.
    pub fn offer(&mut self, machine: &mut Machine) {
        let live = self.queue.front().is_some_and(|key| key.pace == Pace::Live);
        let interval = match self.queue.front().and_then(|key| key.editing) {
            None | Some(EditingKey::Left) => KEY_INTERVAL,
            Some(_) => EDITING_KEY_INTERVAL,
        };
        let due = machine.cycles().saturating_sub(self.last_press) >= interval;
        if live && due && (!machine.key_pending() || machine.key_reads() >= STALE_READS) {
            self.deliver_key(machine);
        }
    }

    /// The guest has just found the keyboard empty.
    pub fn polled(&mut self, machine: &mut Machine) {
        let polls = machine.key_polls();
        let by_program = machine.bank_at(polls.pc) != Bank::Rom;
        if by_program {
            let (count, _) = self.program_polls.get_or_insert((0, polls.cycle));
            *count = count.saturating_add(1);
        }
        self.idle_detector.polled(machine);
        let waiting_since = self.idle_detector.waiting_since(machine);
        if let Some(start) = waiting_since {
            self.settle(start);
        }
        match self.queue.front().map(|key| key.pace) {
            Some(Pace::Awaited) if waiting_since.is_some() || self.is_overdue(machine) => {
                self.last_line_forced = waiting_since.is_none();
                let quiet_since = self.idle_detector.quiet_for(STREAK_CYCLES / 2, machine);
                self.settle(quiet_since.unwrap_or(machine.cycles()));
                self.deliver_key(machine);
            }
            Some(Pace::Live | Pace::Polled) if by_program || polls.streak >= READING_STREAK => {
                self.deliver_key(machine);
            }
            _ => {}
        }
    }

    /// Whether the guest is known to be waiting for a key.
    pub fn is_awaited(&self, machine: &Machine) -> bool {
        self.idle_detector.waiting_since(machine).is_some()
    }

    /// What shows that the guest is waiting, if it is.
    pub fn wait(&self, machine: &Machine) -> Option<Wait> {
        self.idle_detector.wait(machine)
    }

    /// Whether a program has been polling the keyboard for so long that it gets a line anyway.
    pub fn is_overdue(&self, machine: &Machine) -> bool {
        let timeout = if self.last_line_forced {
            SECOND
        } else {
            GAME_CYCLES
        };
        self.program_polls.is_some_and(|(count, first)| {
            count >= GAME_POLLS
                && (machine.cycles().saturating_sub(first) >= timeout
                    || (self.last_line_forced && seems_to_wait(machine)))
        })
    }

    /// Takes the guest to be waiting if it has only polled for a good while, and says whether so.
    pub fn give_up(&mut self, machine: &Machine) -> bool {
        let start = self.idle_detector.quiet_for(GAME_CYCLES, machine);
        let start = start.filter(|_| self.idle_detector.is_quick_to_guess(machine));
        start.map(|start| self.settle(start)).is_some()
    }

    /// Ends the boot or the running line at `cycle`.
    pub fn settle(&mut self, cycle: u64) {
        if self.start_up_keys == 0 {
            self.boot_cycles.get_or_insert(cycle);
        }
        if let Some(period) = self.busy.last_mut().filter(|period| period.end == u64::MAX) {
            period.end = cycle.max(period.start);
        }
        if let Some((text, start)) = self.running.take() {
            self.lines.push(LineCycles {
                text,
                cycles: cycle.saturating_sub(start),
            });
        }
    }

    fn deliver_key(&mut self, machine: &mut Machine) {
        let Some(key) = self.queue.pop_front() else {
            return;
        };
        let mark = keymap::mark(machine);
        self.stale_mark.take_if(|stale| *stale != mark);
        if let Some(editing) = key.editing {
            let codes = editing.codes(self.stale_mark.is_none().then_some(mark));
            for &code in codes.iter().rev() {
                self.queue.push_front(Key {
                    code,
                    pace: Pace::Live,
                    ..Key::default()
                });
            }
            if !codes.is_empty() {
                self.deliver_key(machine);
            }
            return;
        }
        machine.press_key(key.code);
        self.last_press = machine.cycles();
        self.program_polls = None;
        self.start_up_keys = self.start_up_keys.saturating_sub(1);
        if (key.ends.is_some() || key.pace == Pace::Live) && !self.is_busy() {
            self.busy.push(self.last_press..u64::MAX);
        }
        if let Some(text) = key.ends {
            self.running = Some((text, self.last_press));
        }
    }

    /// The cycles from power-on to the first wait for a key.
    pub fn boot_cycles(&self) -> Option<u64> {
        self.boot_cycles
    }

    fn is_busy(&self) -> bool {
        self.busy
            .last()
            .is_some_and(|period| period.end == u64::MAX)
    }

    pub fn busy(&self) -> &[Range<u64>] {
        &self.busy
    }

    /// The cycle before which [`KeyQueue::busy`] is final; what follows may yet prove to be a wait.
    pub fn certain_until(&self, machine: &Machine) -> u64 {
        let (polls, now) = (machine.key_polls(), machine.cycles());
        let streak = (now.saturating_sub(polls.cycle) < POLL_GAP).then_some(polls.streak_start);
        let undecided_since = self.idle_detector.quiet_for(0, machine).or(streak);
        undecided_since.filter(|_| self.is_busy()).unwrap_or(now)
    }

    pub fn lines(&self) -> &[LineCycles] {
        &self.lines
    }
}

/// A quick guess at whether the guest is waiting for a key, good enough for the host's housekeeping.
pub fn seems_to_wait(machine: &Machine) -> bool {
    let polls = machine.key_polls();
    polls.streak >= READING_STREAK
        && polls.cycle.saturating_sub(polls.streak_start) >= STREAK_CYCLES
        && machine.cycles().saturating_sub(polls.cycle) < POLL_GAP
        && !machine.key_pending()
}

/// The key for a pasted character. Word processors' punctuation becomes the plain kind.
fn key_for(c: char) -> Option<u8> {
    match c {
        '\u{2018}' | '\u{2019}' => Some(b'\''),
        '\u{201C}' | '\u{201D}' => Some(b'"'),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some(b'-'),
        '\u{A0}' => Some(b' '),
        '\u{FEFF}' => None,
        c if c.is_ascii() => Some(c as u8),
        _ => Some(b'?'),
    }
}

stored_fields!(KeyQueue, |keys| {
    "queue" => keys.queue,
    "start_up_keys" => keys.start_up_keys,
    "last_press" => keys.last_press,
    "program_polls" => keys.program_polls,
    "playing" => keys.last_line_forced,
    "running" => keys.running,
    "boot_cycles" => keys.boot_cycles,
    "stale_mark" => keys.stale_mark,
});

stored_fields!(Key, |key| {
    "code" => key.code,
    "editing" => key.editing,
    "pace" => key.pace,
    "ends" => key.ends,
});

stored_names!(Pace {
    "live" => Live,
    "polled" => Polled,
    "awaited" => Awaited,
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_become_keys() {
        for (text, keys) in [
            ("", &b"\r"[..]),
            (r"a\e\x01\\", b"a\x1B\x01\\\r"),
            (r"Y\c", b"Y"),
            (r"\\c", b"\\c\r"),
        ] {
            assert_eq!(Line::escaped(text).unwrap().keys, keys);
        }
    }

    #[test]
    fn bad_escapes_and_foreign_letters_are_refused() {
        for text in [r"\", r"\q", r"\x1", r"\x+1", r"\cx", "é"] {
            assert!(Line::escaped(text).is_err(), "{text}");
        }
    }
}
