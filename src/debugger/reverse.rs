//! Going backwards: the machine returns to a checkpoint, and runs on to just short of where it was.

use std::collections::VecDeque;

use super::reply::{Event, StopReason};
use super::request::{Reverse, Step};
use super::{Debugger, Error, Phase, Result};
use crate::session::{Moment, Outcome, Session};
use crate::trace::breakpoints::{RunUntil, Trigger};

/// The least cycles between the checkpoints of a running machine.
const INTERVAL: u64 = 100_000;
const MOST_CHECKPOINTS: usize = 300;

#[derive(Default)]
pub struct Checkpoints(VecDeque<Moment>);

impl Checkpoints {
    /// Keeps this moment, in place of any from then on.
    pub fn keep(&mut self, session: &Session) {
        let now = session.machine().cycles();
        self.0.retain(|moment| moment.cycles() < now);
        if self.0.len() == MOST_CHECKPOINTS {
            self.0.pop_front();
        }
        self.0.push_back(session.moment());
    }

    pub fn keep_if_due(&mut self, session: &Session) {
        let now = session.machine().cycles();
        if self
            .0
            .back()
            .is_none_or(|last| now >= last.cycles() + INTERVAL)
        {
            self.keep(session);
        }
    }
}

impl Debugger {
    /// Goes back to the last line or breakpoint before this point. If the checkpoints hold none, it
    /// goes to the earliest line that they do hold.
    pub fn go_back(&mut self, session: &mut Session, how: Reverse) -> Result<Event> {
        self.follow_session(session);
        if self.is_running() {
            return Err(Error::Running);
        }
        let depth = match (how, session.observer().calls().frames.len()) {
            (Reverse::Over, depth @ 1..) => depth,
            _ => usize::MAX,
        };
        let (here, phase) = (session.moment(), self.phase);
        let line = RunUntil::Line { depth };
        let found = match how {
            Reverse::Continue => {
                self.search(session, here.cycles(), RunUntil::Breakpoint)
                    || self.first_line(session, here.cycles())
            }
            Reverse::Over | Reverse::Into => self.search(session, here.cycles(), line),
        };
        if !found {
            return_to(session, &here);
        }
        session.take_transcript();
        self.generation = session.generation();
        (self.phase, self.selected) = (if found { Phase::Started } else { phase }, 0);
        if !found {
            return Err(Error::NoHistory);
        }
        let reason = StopReason::Step {
            step: Step::Over,
            hits: Vec::new(),
            returned: None,
        };
        Ok(self.stop(session, reason))
    }

    /// Leaves the machine at the last stop of this kind before cycle `end`, if there is one.
    fn search(&self, session: &mut Session, mut end: u64, until: RunUntil) -> bool {
        for moment in self
            .checkpoints
            .0
            .iter()
            .rev()
            .skip_while(move |moment| moment.cycles() >= end)
        {
            let stops = replay(session, moment, end, until, usize::MAX);
            if stops > 0 {
                replay(session, moment, end, until, stops);
                return true;
            }
            // A stop at the checkpoint itself is found from the one before it.
            end = moment.cycles() + 1;
        }
        false
    }

    fn first_line(&self, session: &mut Session, end: u64) -> bool {
        let line = RunUntil::Line { depth: usize::MAX };
        let first = self.checkpoints.0.front();
        first.is_some_and(|moment| replay(session, moment, end, line, 1) == 1)
    }
}

fn return_to(session: &mut Session, moment: &Moment) {
    session.return_to(moment);
    let breakpoints = session.observer_mut().breakpoints();
    breakpoints.run_until = None;
    for breakpoint in &mut breakpoints.list {
        if let Trigger::Change(watch) = &mut breakpoint.trigger {
            watch.value = None;
        }
    }
}

/// Runs from `moment` to its stop number `wanted`, or to cycle `end`. Gives the stops before `end`.
fn replay(
    session: &mut Session,
    moment: &Moment,
    end: u64,
    until: RunUntil,
    wanted: usize,
) -> usize {
    return_to(session, moment);
    // The user's breakpoints must not count these hits, nor be used up by them.
    let list = &mut session.observer_mut().breakpoints().list;
    let kept = list.clone();
    list.retain(|breakpoint| until == RunUntil::Breakpoint && !breakpoint.is_temporary);
    let mut stops = 0;
    while stops < wanted {
        session.observer_mut().breakpoints().run_until = Some(until);
        let outcome = session.run_for(end.saturating_sub(session.machine().cycles()));
        let is_hit = !std::mem::take(&mut session.observer_mut().breakpoints().hits).is_empty();
        if outcome != Outcome::Held || !is_hit || session.machine().cycles() >= end {
            break;
        }
        stops += 1;
    }
    session.observer_mut().breakpoints().list = kept;
    stops
}
