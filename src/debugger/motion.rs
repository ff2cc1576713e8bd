//! Sets the machine going, and says why it stopped.

use anyhow::bail;

use super::{Debugger, Outcome, Phase, count, has_program};
use crate::bytecode::debug::NATIVE_RESULTS;
use crate::session::{self, Session};
use crate::trace::breakpoints::{Event, Goal, Trigger};
use crate::trace::calls::{JSR, JSR_SIZE};
use crate::trace::shell::Ending;

/// How far one go of a command takes the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stride {
    Continue,
    Step,
    Next,
    Finish,
    Bytecode,
    Instruction,
    OverCall,
    Cycle,
}

#[derive(Clone, Copy)]
pub struct Motion {
    stride: Stride,
    /// How many strides are to follow this one.
    more: usize,
    /// The routine that `finish` is leaving.
    leaving: Option<usize>,
}

impl Debugger {
    pub(super) fn show_first_instruction(&mut self, session: &mut Session) {
        // The reset sequence comes first.
        session.observer_mut().traps().goal = Some(Goal::Instruction);
        self.motion = Some(Motion {
            stride: Stride::Instruction,
            more: 0,
            leaving: None,
        });
    }

    pub(super) fn start(&mut self, session: &mut Session, stride: Stride) -> Outcome {
        if self.phase != Phase::Fresh {
            self.restart(session)?;
        }
        self.go(session, stride, "")
    }

    fn restart(&mut self, session: &mut Session) -> Outcome {
        session.start_again()?;
        self.lines.iter().for_each(|line| session.type_line(line));
        self.phase = Phase::Fresh;
        session
            .observer_mut()
            .traps()
            .list
            .retain_mut(|trap| match &mut trap.trigger {
                Trigger::Change(watch) => {
                    watch.value = None;
                    watch.frame.is_none()
                }
                _ => true,
            });
        Ok(())
    }

    pub(super) fn go(&mut self, session: &mut Session, stride: Stride, times: &str) -> Outcome {
        match self.phase {
            Phase::Ended => bail!("the program has ended; `run` starts it again"),
            Phase::Crashed => bail!("the guest has crashed; `run` starts it again"),
            Phase::Fresh | Phase::Started => {}
        }
        let stride = match stride {
            Stride::Step if !has_program(session) => Stride::Instruction,
            Stride::Next if !has_program(session) => Stride::OverCall,
            stride => stride,
        };
        self.resume(session, stride, count(times)? - 1)?;
        self.phase = Phase::Started;
        Ok(())
    }

    fn resume(&mut self, session: &mut Session, stride: Stride, more: usize) -> Outcome {
        let scope = self.scope(session);
        let (machine, frame) = (scope.machine, scope.frame());
        let registers = machine.registers();
        let goal = match (stride, scope.depth) {
            (Stride::Continue, _) => Goal::Nowhere,
            (Stride::Next, Some(depth)) => Goal::Line { depth: depth + 1 },
            (Stride::Step | Stride::Next, _) => Goal::Line { depth: usize::MAX },
            (Stride::Finish, Some(depth)) => Goal::Return(scope.calls.frames[depth].serial),
            (Stride::Finish, None) if self.phase == Phase::Fresh && has_program(session) => {
                bail!("the program is not running")
            }
            (Stride::Finish, None) => Goal::Subroutine { s: registers.s },
            (Stride::Bytecode, _) => Goal::Bytecode,
            (Stride::OverCall, _)
                if machine.at_instruction() && machine.peek(registers.pc) == JSR =>
            {
                Goal::Address {
                    pc: registers.pc.wrapping_add(JSR_SIZE),
                    s: registers.s,
                }
            }
            (Stride::Instruction | Stride::OverCall, _) => Goal::Instruction,
            (Stride::Cycle, _) => Goal::Cycle,
        };
        let leaving = frame
            .filter(|_| stride == Stride::Finish)
            .map(|frame| frame.routine);
        self.motion = Some(Motion {
            stride,
            more,
            leaving,
        });
        self.selected = 0;
        self.arm_watchpoints(session, true);
        session.observer_mut().traps().goal = Some(goal);
        Ok(())
    }

    /// Takes note of a stretch of running.
    pub fn ran(&mut self, session: &mut Session, outcome: &session::Outcome) {
        let printed = session.take_transcript();
        self.mid_line = printed
            .chars()
            .next_back()
            .map_or(self.mid_line, |last| last != '\n');
        self.output += &printed;
        let Some(motion) = self.motion else { return };
        let events = std::mem::take(&mut session.observer_mut().traps().events);

        if let Some(crash) = session.observer().crash() {
            self.end(
                session,
                Phase::Crashed,
                format!("The program crashed: {}", crash.cause),
            );
            return self.show_stop(session, "", false);
        }
        match outcome {
            session::Outcome::Crashed(cause) => self.end(
                session,
                Phase::Crashed,
                format!("The guest crashed: {cause}"),
            ),
            session::Outcome::Finished(Ending::Returned(result)) => self.end(
                session,
                Phase::Ended,
                format!("The program exited, returning {result}."),
            ),
            session::Outcome::Finished(Ending::Refused(said)) => self.end(
                session,
                Phase::Ended,
                format!("The program did not start: {said}"),
            ),
            _ if !events.is_empty() => self.stopped(session, motion, events),
            session::Outcome::Waiting => self.interrupt(
                session,
                "The guest waits for a key; `type LINE` queues some.",
            ),
            _ if session.machine().is_stuck() => {
                self.interrupt(session, "The guest is stuck in a jump to itself.");
            }
            _ => {}
        }
    }

    /// Stops the machine wherever it is.
    pub fn interrupt(&mut self, session: &mut Session, reason: &str) {
        if self.is_running() {
            self.halt(session);
            self.say(reason);
            self.show_stop(session, "", false);
        }
    }

    fn halt(&mut self, session: &mut Session) {
        (self.motion, self.listed) = (None, None);
        session.observer_mut().traps().goal = None;
    }

    fn end(&mut self, session: &mut Session, phase: Phase, message: String) {
        self.halt(session);
        self.phase = phase;
        self.say(message);
    }

    fn stopped(&mut self, session: &mut Session, motion: Motion, events: Vec<Event>) {
        let is_planned =
            motion.stride == Stride::Continue || matches!(events[..], [Event::Arrived]);
        if motion.more > 0
            && is_planned
            && self.resume(session, motion.stride, motion.more - 1).is_ok()
        {
            return;
        }
        self.halt(session);
        let mut heading = String::new();
        let mut is_low_level = matches!(
            motion.stride,
            Stride::Instruction | Stride::OverCall | Stride::Cycle | Stride::Bytecode
        );
        let mut has_arrived = false;
        for event in events {
            match event {
                Event::Arrived => has_arrived = true,
                Event::Breakpoint(number) if heading.is_empty() => {
                    heading = format!("Breakpoint {number}, ")
                }
                Event::Breakpoint(_) => {}
                Event::Written {
                    number,
                    address,
                    value,
                } => {
                    self.say(format_args!(
                        "Watchpoint {number}: ${value:02X} was written to ${address:04X}"
                    ));
                    is_low_level = true;
                }
                Event::Changed {
                    number,
                    text,
                    old,
                    new,
                    by,
                } => {
                    let map = &session.observer().guest.map;
                    let by = by
                        .map(|line| format!(", changed at {}", map.position(line)))
                        .unwrap_or_default();
                    self.say(format_args!(
                        "Watchpoint {number}: {text}{by}\nOld value = {old}\nNew value = {new}"
                    ));
                }
                Event::OutOfScope(number) => self.say(format_args!(
                    "Watchpoint {number} is deleted: its function has returned."
                )),
            }
        }
        self.show_stop(session, &heading, is_low_level);
        match (motion.stride, motion.leaving) {
            (Stride::Cycle, _) => self.show_registers(session),
            (_, Some(routine)) if has_arrived => self.show_results(session, routine),
            _ => {}
        }
    }

    /// The function, its line and, below the level of the source, the next instruction.
    fn show_stop(&mut self, session: &Session, heading: &str, is_low_level: bool) {
        let scope = self.scope(session);
        let has_source = scope
            .frame()
            .is_some_and(|frame| scope.guest.map.routines[frame.routine].info.is_some());
        if scope.frame().is_some() {
            self.show_frame(scope, heading);
        } else if !heading.is_empty() {
            self.say(format_args!(
                "{heading}{}",
                self.describe(scope, scope.machine.registers().pc)
            ));
        }
        if is_low_level || !has_source || scope.calls.arrival.is_none() {
            self.show_next_instruction(scope);
        }
    }

    fn show_results(&mut self, session: &Session, routine: usize) {
        let scope = self.scope(session);
        let map = &scope.guest.map;
        let callee = &map.routines[routine];
        let Some(info) = callee.info.as_ref().filter(|info| info.results > 0) else {
            return;
        };
        let result = |index: u8| match info.uses_registers {
            true => scope
                .guest
                .word(scope.machine, (NATIVE_RESULTS + 2 * index).into()),
            false => scope.guest.stack_entry(
                scope.machine,
                scope
                    .machine
                    .registers()
                    .x
                    .wrapping_add(info.results - 1 - index),
            ),
        };
        let results: Vec<_> = (0..info.results)
            .map(|index| result(index).cast_signed().to_string())
            .collect();
        self.say(format_args!(
            "{} returned {}",
            callee.name,
            results.join(", ")
        ));
    }
}
