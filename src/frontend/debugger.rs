//! The debugger's conversation on standard input and output, with or without the window.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::prompt::{Answer, Prompt};
use super::window;
use crate::debugger::Debugger;
use crate::frontend::headless;
use crate::host::{self, HostSession, Speed};
use crate::session::{Outcome, SLICE};
use crate::video::Monitor;

/// How long to wait for a command between chores, when there is no window to keep up.
const NAP: Duration = Duration::from_millis(20);
/// The part of each of the window's frames that may go to waiting for commands.
const FRAME_SHARE: Duration = Duration::from_millis(2);

/// Obeys commands until `quit`, the end of the input or the cycle limit.
pub fn run(
    debugger: &mut Debugger,
    session: &mut HostSession,
    speed: Speed,
    window: Option<Monitor>,
) -> anyhow::Result<()> {
    let mut conversation = Conversation {
        debugger,
        prompt: Prompt::open(),
    };
    if let Some(monitor) = window {
        return window::run(session, speed, monitor, &mut |session, outcome| {
            conversation.attend(session, outcome, FRAME_SHARE)
        });
    }
    loop {
        let outcome = headless::run_slice(session, speed, SLICE);
        session.poll_host();
        for notice in session.take_notices() {
            eprintln!("{notice}");
        }
        if conversation.attend(session, &outcome, NAP)?.is_break()
            || host::interrupted()
            || session.out_of_cycles()
        {
            return Ok(());
        }
    }
}

struct Conversation<'a> {
    debugger: &'a mut Debugger,
    prompt: Prompt,
}

impl Conversation<'_> {
    /// Reports on a stretch of running, then obeys the commands that come within `patience`.
    fn attend(
        &mut self,
        session: &mut HostSession,
        outcome: &Outcome,
        patience: Duration,
    ) -> anyhow::Result<ControlFlow<()>> {
        let deadline = Instant::now() + patience;
        self.debugger.ran(session, outcome);
        if host::take_break() {
            if !self.prompt.is_terminal() && !self.debugger.is_running() {
                return Ok(ControlFlow::Break(()));
            }
            self.debugger.interrupt(session, "Interrupted.");
        }
        loop {
            let mut out = io::stdout();
            out.write_all(self.debugger.take_output().as_bytes())?;
            out.flush()?;
            if self.debugger.has_quit() {
                return Ok(ControlFlow::Break(()));
            }
            if self.debugger.is_running() || Instant::now() > deadline {
                return Ok(ControlFlow::Continue(()));
            }
            let line = match self.prompt.ask(deadline) {
                Answer::NotYet => return Ok(ControlFlow::Continue(())),
                Answer::End => return Ok(ControlFlow::Break(())),
                Answer::Line(line) if line.trim().is_empty() && self.prompt.is_terminal() => {
                    self.debugger.repeated()
                }
                Answer::Line(line) => line,
            };
            if let Err(error) = self.debugger.obey(session, &line) {
                eprintln!("error: {error:#}");
            }
        }
    }
}
