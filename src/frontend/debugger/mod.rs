//! The debugger's command line on standard input and output, with or without the window.

mod arguments;
mod commands;
mod interpreter;
mod print;
mod prompt;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use self::interpreter::Interpreter;
use self::prompt::{Answer, Prompt};
use super::window;
use crate::debugger::Debugger;
use crate::frontend::headless;
use crate::host::{self, HostSession, Speed};
use crate::session::{Outcome, SLICE};
use crate::video::Monitor;

/// How long to wait for a command between polls of the host, when there is no window to keep up.
const POLL_TIMEOUT: Duration = Duration::from_millis(20);
/// The part of each of the window's frames that may go to waiting for commands.
const FRAME_SHARE: Duration = Duration::from_millis(2);

/// Executes commands until `quit`, the end of the input or the cycle limit.
pub fn run(
    debugger: &mut Debugger,
    session: &mut HostSession,
    speed: Speed,
    window: Option<Monitor>,
) -> anyhow::Result<()> {
    let mut repl = Repl {
        interpreter: Interpreter::new(debugger),
        prompt: Prompt::open(),
    };
    if let Some(monitor) = window {
        return window::run(session, speed, monitor, &mut |session, outcome| {
            repl.poll(session, outcome, FRAME_SHARE)
        });
    }
    loop {
        let outcome = headless::run_slice(session, speed, SLICE);
        session.poll_host();
        for notice in session.take_notices() {
            eprintln!("{notice}");
        }
        if repl.poll(session, &outcome, POLL_TIMEOUT)?.is_break()
            || host::interrupted()
            || session.out_of_cycles()
        {
            return Ok(());
        }
    }
}

struct Repl<'a> {
    interpreter: Interpreter<'a>,
    prompt: Prompt,
}

impl Repl<'_> {
    /// Reports on a run of the session, then executes the commands that come within `timeout`.
    fn poll(
        &mut self,
        session: &mut HostSession,
        outcome: &Outcome,
        timeout: Duration,
    ) -> anyhow::Result<ControlFlow<()>> {
        let deadline = Instant::now() + timeout;
        for event in self.interpreter.debugger.ran(session, outcome) {
            self.interpreter.report(event);
        }
        if host::take_break() {
            if !self.prompt.is_terminal() && !self.interpreter.debugger.is_running() {
                return Ok(ControlFlow::Break(()));
            }
            if let Some(event) = self.interpreter.debugger.pause(session) {
                self.interpreter.report(event);
            }
        }
        loop {
            let mut out = io::stdout();
            out.write_all(self.interpreter.take_output().as_bytes())?;
            out.flush()?;
            if self.interpreter.has_quit {
                return Ok(ControlFlow::Break(()));
            }
            if self.interpreter.debugger.is_running() || Instant::now() > deadline {
                return Ok(ControlFlow::Continue(()));
            }
            let line = match self.prompt.ask(deadline) {
                Answer::NotYet => return Ok(ControlFlow::Continue(())),
                Answer::End => return Ok(ControlFlow::Break(())),
                Answer::Line(line) if line.trim().is_empty() && self.prompt.is_terminal() => {
                    self.interpreter.repeat.to_owned()
                }
                Answer::Line(line) => line,
            };
            if let Err(error) = self.interpreter.execute(session, &line) {
                eprintln!("error: {error:#}");
            }
        }
    }
}
