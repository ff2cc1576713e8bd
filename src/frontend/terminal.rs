//! `--headless` at a terminal: each key goes to the guest as it is pressed.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;

use super::keys;
use super::pace::{self, Pacer};
use crate::console::EditingKey;
use crate::host::{self, HostSession, Speed};
use crate::session::Outcome;

/// How long to wait for a key, between housekeeping calls, while the guest waits too.
const NAP: Duration = Duration::from_millis(20);

/// How many events may wait for the next frame.
const EVENTS_AHEAD: usize = 4096;

/// Raw mode, undone on every way out, a panic included.
struct RawMode;

impl RawMode {
    fn enter() -> io::Result<Self> {
        terminal::enable_raw_mode().map(|()| Self)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        terminal::disable_raw_mode().ok();
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Action {
    Press(u8),
    Edit(EditingKey),
    Reset,
    Quit,
}

/// Runs until the user quits, or the program given has finished.
pub fn run(session: &mut HostSession, speed: Speed) -> io::Result<Outcome> {
    eprintln!("Ctrl-C quits. F12 is Reset.");
    session.keep_backspaces();
    let outcome = RawMode::enter().and_then(|_raw| event_loop(session, speed));
    // The shell's prompt should not follow the guest's on the same line.
    if !matches!(outcome, Ok(Outcome::Finished(_))) {
        writeln!(io::stderr()).ok();
    }
    outcome
}

fn event_loop(session: &mut HostSession, speed: Speed) -> io::Result<Outcome> {
    let mut pacer = Pacer::new();
    let events = read_events();
    loop {
        let mut outcome = if pace::should_fast_forward(session, speed) {
            pacer.fast_forward(session, |session| pace::should_fast_forward(session, speed))
        } else {
            pacer.run(session, pace::steady_multiple(speed))
        };
        if outcome == Outcome::Running && session.is_waiting() && !session.out_of_cycles() {
            // Only this kind of run reports that a program has finished.
            outcome = session.run(crate::video::beam::CYCLES_PER_LINE);
        }
        session.poll_host();
        show(io::stdout(), &session.take_transcript())?;
        for notice in session.take_notices() {
            show(io::stderr(), &format!("{notice}\n"))?;
        }
        let over =
            !matches!(outcome, Outcome::Running | Outcome::Waiting) && !session.is_watching();
        if over || host::interrupted() || session.out_of_cycles() {
            return Ok(outcome);
        }

        let mut patience = if session.is_waiting() {
            NAP
        } else {
            Duration::ZERO
        };
        while let Ok(event) = events.recv_timeout(std::mem::take(&mut patience)) {
            let Event::Key(key) = event? else {
                continue;
            };
            match action(key) {
                Some(Action::Press(code)) => session.press(code),
                Some(Action::Edit(key)) => session.press_editing_key(key),
                Some(Action::Reset) => session.reset(),
                Some(Action::Quit) => return Ok(outcome),
                None => {}
            }
        }
        pacer.wait();
    }
}

/// Reads on a thread, since crossterm never returns once the terminal has been closed.
fn read_events() -> Receiver<io::Result<Event>> {
    let (sender, receiver) = mpsc::sync_channel(EVENTS_AHEAD);
    thread::spawn(move || while sender.send(event::read()).is_ok() {});
    receiver
}

/// A raw terminal needs its own carriage returns.
fn show(mut stream: impl Write + IsTerminal, text: &str) -> io::Result<()> {
    let line_end = if stream.is_terminal() { "\r\n" } else { "\n" };
    stream.write_all(text.replace('\n', line_end).as_bytes())?;
    stream.flush()
}

fn action(key: KeyEvent) -> Option<Action> {
    // Windows reports AltGr as Ctrl with Alt.
    let ctrl = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
    Some(Action::Press(match key.code {
        _ if key.is_release() => return None,
        KeyCode::Char('c') if ctrl => return Some(Action::Quit),
        KeyCode::F(12) => return Some(Action::Reset),
        // A line feed: scripts, and pastes in some terminals, end lines with it.
        KeyCode::Char('j') if ctrl => keys::RETURN,
        // A terminal cannot tell Ctrl with `\ ] ^ _` from Ctrl with these digits.
        KeyCode::Char(digit @ '4'..='7') if ctrl => keys::control(b'\\') + (digit as u8 - b'4'),
        KeyCode::Char(character @ ' '..='~') if ctrl => keys::control(character as u8),
        KeyCode::Char(character @ ' '..='~') => character as u8,
        KeyCode::Enter => keys::RETURN,
        KeyCode::Esc => keys::ESCAPE,
        KeyCode::Tab => keys::TAB,
        KeyCode::Right => keys::RIGHT,
        KeyCode::Up => keys::UP,
        KeyCode::Down => keys::DOWN,
        code => return editing_key(code, ctrl).map(Action::Edit),
    }))
}

fn editing_key(code: KeyCode, ctrl: bool) -> Option<EditingKey> {
    Some(match code {
        KeyCode::Backspace => EditingKey::Backspace,
        KeyCode::Delete => EditingKey::Delete,
        KeyCode::Left => EditingKey::Left,
        KeyCode::Home if ctrl => EditingKey::FileStart,
        KeyCode::End if ctrl => EditingKey::FileEnd,
        KeyCode::Home => EditingKey::Home,
        KeyCode::End => EditingKey::End,
        KeyCode::PageUp => EditingKey::PageUp,
        KeyCode::PageDown => EditingKey::PageDown,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_keys_reach_the_guest_except_ctrl_c() {
        let ctrl = |character| {
            action(KeyEvent::new(
                KeyCode::Char(character),
                KeyModifiers::CONTROL,
            ))
        };
        assert_eq!(ctrl('x'), Some(Action::Press(0x18)));
        assert_eq!(ctrl('5'), Some(Action::Press(0x1D)));
        assert_eq!(ctrl('c'), Some(Action::Quit));
        assert_eq!(action(KeyCode::Char('é').into()), None);
    }
}
