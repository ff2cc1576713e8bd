//! Sets the machine going, and says why it stopped.

use super::breakpoints::arm_watchpoints;
use super::memory::processor;
use super::reply::{BreakpointHit, Event, Reply, Returned, Stop, StopReason};
use super::request::Step;
use super::source::frame;
use super::{Debugger, Error, PendingStep, Phase, Result, has_program, source_line};
use crate::session::{Outcome, Session};
use crate::trace::breakpoints::{Hit, RunUntil, Trigger};
use crate::trace::calls::Frame;
use crate::trace::expression::Scope;
use crate::trace::map::Map;
use crate::trace::opcodes::{JSR, JSR_SIZE};

impl Debugger {
    pub(super) fn start(&mut self, session: &mut Session, step: Step) -> Result {
        if self.phase != Phase::NotStarted {
            self.restart(session)?;
        }
        self.resume(session, step, 1)
    }

    fn restart(&mut self, session: &mut Session) -> Result<()> {
        session.start_again()?;
        self.follow_session(session);
        self.lines.iter().for_each(|line| session.type_line(line));
        self.phase = Phase::NotStarted;
        let breakpoints = &mut session.observer_mut().breakpoints().list;
        breakpoints.retain_mut(|breakpoint| match &mut breakpoint.trigger {
            Trigger::Change(watch) => {
                watch.value = None;
                watch.frame.is_none()
            }
            _ => true,
        });
        Ok(())
    }

    pub(super) fn resume(&mut self, session: &mut Session, step: Step, count: usize) -> Result {
        match self.phase {
            Phase::Ended => return Err(Error::Ended),
            Phase::Crashed => return Err(Error::Crashed),
            Phase::NotStarted | Phase::Started => {}
        }
        let step = match step {
            Step::Into if !has_program(session) => Step::Instruction,
            Step::Over if !has_program(session) => Step::OverInstruction,
            step => step,
        };
        self.begin_step(session, step, count.saturating_sub(1))?;
        self.phase = Phase::Started;
        Ok(Reply::Done)
    }

    pub(super) fn begin_step(
        &mut self,
        session: &mut Session,
        step: Step,
        remaining: usize,
    ) -> Result<()> {
        let scope = self.scope(session);
        let (machine, frame) = (scope.machine, scope.frame());
        let registers = machine.registers();
        let run_until = match (step, scope.depth) {
            (Step::Continue, _) => RunUntil::Breakpoint,
            (Step::Over, Some(depth)) => RunUntil::Line { depth: depth + 1 },
            (Step::Into | Step::Over, _) => RunUntil::Line { depth: usize::MAX },
            (Step::Out, Some(depth)) => RunUntil::Return(scope.calls.frames[depth].serial),
            (Step::Out, None) if self.phase == Phase::NotStarted && has_program(session) => {
                return Err(Error::NotRunning);
            }
            (Step::Out, None) => RunUntil::Subroutine { s: registers.s },
            (Step::Bytecode, _) => RunUntil::Bytecode,
            (Step::OverInstruction, _)
                if machine.at_instruction() && machine.peek(registers.pc) == JSR =>
            {
                RunUntil::Address {
                    pc: registers.pc.wrapping_add(JSR_SIZE),
                    s: registers.s,
                }
            }
            (Step::Instruction | Step::OverInstruction, _) => RunUntil::Instruction,
            (Step::Cycle, _) => RunUntil::Cycle,
        };
        let leaving = frame.filter(|_| step == Step::Out).copied();
        self.pending = Some(PendingStep {
            step,
            remaining,
            leaving,
        });
        self.selected = 0;
        self.checkpoints.keep(session);
        arm_watchpoints(session, true);
        session.observer_mut().breakpoints().run_until = Some(run_until);
        Ok(())
    }

    /// Runs a restored program as far as its next instruction, where its frames are known.
    pub(super) fn run_to_program(&mut self, session: &mut Session) {
        self.pending = Some(PendingStep {
            step: Step::Continue,
            remaining: 0,
            leaving: None,
        });
        session.observer_mut().breakpoints().run_until = Some(RunUntil::Program);
    }

    /// What has happened in a run of the session that ended with `outcome`.
    pub fn ran(&mut self, session: &mut Session, outcome: &Outcome) -> Vec<Event> {
        self.follow_session(session);
        let printed = session.take_transcript();
        if self.is_running() {
            self.checkpoints.keep_if_due(session);
        }
        let output = (!printed.is_empty()).then_some(Event::Output(printed));
        output
            .into_iter()
            .chain(self.check_stop(session, outcome))
            .collect()
    }

    /// Stops the machine wherever it is, if it is running.
    pub fn pause(&mut self, session: &mut Session) -> Option<Event> {
        self.is_running()
            .then(|| self.stop(session, StopReason::Paused))
    }

    fn check_stop(&mut self, session: &mut Session, outcome: &Outcome) -> Option<Event> {
        let pending = self.pending?;
        let hits = std::mem::take(&mut session.observer_mut().breakpoints().hits);
        if let Some(fault) = session.observer().crash().map(|crash| crash.cause) {
            self.phase = Phase::Crashed;
            return Some(self.stop(session, StopReason::Crashed(fault)));
        }
        let (phase, event) = match outcome {
            Outcome::Crashed(cause) => (Phase::Crashed, Event::GuestCrashed(cause.clone())),
            Outcome::Finished(ending) => (Phase::Ended, Event::Exited(ending.clone())),
            _ if !hits.is_empty() => return self.end_step(session, pending, hits),
            Outcome::Waiting => return Some(self.stop(session, StopReason::WaitingForKey)),
            _ if session.machine().is_stuck() => {
                return Some(self.stop(session, StopReason::Stuck));
            }
            _ => return None,
        };
        self.halt(session);
        self.phase = phase;
        Some(event)
    }

    fn halt(&mut self, session: &mut Session) {
        self.pending = None;
        session.observer_mut().breakpoints().run_until = None;
    }

    fn end_step(
        &mut self,
        session: &mut Session,
        pending: PendingStep,
        hits: Vec<Hit>,
    ) -> Option<Event> {
        let PendingStep {
            step,
            remaining,
            leaving,
        } = pending;
        let is_planned = step == Step::Continue || matches!(hits[..], [Hit::StepEnded]);
        if remaining > 0 && is_planned && self.begin_step(session, step, remaining - 1).is_ok() {
            return None;
        }
        let scope = self.scope(session);
        let returned = leaving
            .filter(|_| hits.iter().any(|hit| matches!(hit, Hit::StepEnded)))
            .and_then(|frame| returned(scope, &frame));
        let hits = hits
            .into_iter()
            .filter_map(|hit| breakpoint_hit(&scope.target.map, hit))
            .collect();
        Some(self.stop(
            session,
            StopReason::Step {
                step,
                hits,
                returned,
            },
        ))
    }

    pub(super) fn stop(&mut self, session: &mut Session, reason: StopReason) -> Event {
        self.halt(session);
        if matches!(reason, StopReason::WaitingForKey | StopReason::Crashed(_)) {
            session.recover_calls();
        }
        let scope = self.scope(session);
        let has_source = scope
            .frame()
            .is_some_and(|frame| scope.target.map.routines[frame.routine].info.is_some());
        Event::Stopped(Box::new(Stop {
            reason,
            frame: frame(scope),
            pc: self.symbolise(scope, scope.machine.registers().pc),
            next: self.next_instruction(scope),
            is_in_source: has_source && scope.calls.boundary.is_some(),
            processor: processor(scope.machine),
        }))
    }
}

fn breakpoint_hit(map: &Map, hit: Hit) -> Option<BreakpointHit> {
    Some(match hit {
        Hit::StepEnded => return None,
        Hit::Breakpoint(number) => BreakpointHit::Reached(number),
        Hit::Written {
            number,
            address,
            value,
        } => BreakpointHit::Written {
            number,
            address,
            value,
        },
        Hit::Changed {
            number,
            expression,
            old,
            new,
            by,
        } => {
            let by = by.map(|line| source_line(map, line));
            BreakpointHit::Changed {
                number,
                expression,
                old,
                new,
                by,
            }
        }
        Hit::OutOfScope(number) => BreakpointHit::OutOfScope(number),
    })
}

/// The results of a call that has just returned, unless they were optimised out.
fn returned(scope: Scope, ended: &Frame) -> Option<Returned> {
    let callee = &scope.target.map.routines[ended.routine];
    let info = callee.info.as_ref().filter(|info| info.results > 0)?;
    let result = |index| Some(scope.result(ended, index)?.cast_signed());
    Some(Returned {
        function: callee.name.clone(),
        results: (0..info.results).map(result).collect::<Option<_>>()?,
    })
}
