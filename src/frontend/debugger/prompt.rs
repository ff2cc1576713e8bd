//! The debugger's command line. A thread reads it, so that the window stays alive meanwhile.

use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Instant;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Config, Context, Editor};

use super::commands;

const PROMPT: &str = "(plasma) ";

pub enum Answer {
    Line(String),
    NotYet,
    End,
}

pub struct Prompt {
    questions: Sender<()>,
    answers: Receiver<String>,
    is_asking: bool,
    is_terminal: bool,
    /// The terminal's own settings, for leaving in the middle of a line.
    #[cfg(unix)]
    settings: Option<rustix::termios::Termios>,
}

impl Prompt {
    pub fn open() -> Self {
        let ((questions, asked), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        let is_terminal = io::stdin().is_terminal();
        thread::spawn(move || {
            let mut editor = is_terminal.then(editor).flatten();
            while asked.recv().is_ok()
                && let Some(line) = editor.as_mut().map_or_else(read_plain, read_edited)
                && answer.send(line).is_ok()
            {}
        });
        Self {
            questions,
            answers,
            is_asking: false,
            is_terminal,
            #[cfg(unix)]
            settings: rustix::termios::tcgetattr(io::stdin()).ok(),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Prompts, unless that is done already, and waits for the line until `deadline`.
    pub fn ask(&mut self, deadline: Instant) -> Answer {
        if !std::mem::replace(&mut self.is_asking, true) {
            self.questions.send(()).ok();
        }
        let answer = match self
            .answers
            .recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            Err(RecvTimeoutError::Timeout) => return Answer::NotYet,
            Err(RecvTimeoutError::Disconnected) => Answer::End,
            Ok(line) => Answer::Line(line),
        };
        self.is_asking = false;
        answer
    }
}

#[cfg(unix)]
impl Drop for Prompt {
    fn drop(&mut self) {
        if let (true, Some(settings)) = (self.is_asking, &self.settings) {
            rustix::termios::tcsetattr(
                io::stdin(),
                rustix::termios::OptionalActions::Now,
                settings,
            )
            .ok();
            eprintln!();
        }
    }
}

/// Completes the commands' names.
struct Commands;

impl Completer for Commands {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok((
            0,
            commands::names()
                .filter(|name| name.starts_with(&line[..end]))
                .map(str::to_owned)
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Commands {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Commands {}
impl rustyline::validate::Validator for Commands {}
impl rustyline::Helper for Commands {}

fn editor() -> Option<Editor<Commands, DefaultHistory>> {
    let config = Config::builder()
        .auto_add_history(true)
        .bracketed_paste(false)
        .build();
    let mut editor = Editor::with_config(config).ok()?;
    editor.set_helper(Some(Commands));
    Some(editor)
}

fn read_edited(editor: &mut Editor<Commands, DefaultHistory>) -> Option<String> {
    loop {
        match editor.readline(PROMPT) {
            // Ctrl-C drops the line.
            Err(ReadlineError::Interrupted) => {}
            line => return line.ok(),
        }
    }
}

fn read_plain() -> Option<String> {
    let line = io::stdin().lock().split(b'\n').next()?.ok()?;
    Some(String::from_utf8_lossy(&line).into_owned())
}
