//! What makes the machine stop for the debugger.

use super::calls::Calls;
use super::expression::{Expression, Scope, Value};
use super::map::{Kind, Line};
use super::opcodes::{RTI, RTS};
use super::target::Target;
use crate::bytecode::opcode::Opcode;
use crate::machine::{Machine, Stop};

/// Where a resumed machine is meant to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunUntil {
    /// Only a breakpoint or a watchpoint stops it.
    Breakpoint,
    /// The next line of source that is at most so many calls deep.
    Line {
        depth: usize,
    },
    /// The end of the call with this serial number.
    Return(u64),
    /// Any instruction of the program's own, in bytecode or native code.
    Program,
    Bytecode,
    Instruction,
    /// The address after a `JSR`, or wherever else it returns to, with the 6502's stack back at `s`.
    Address {
        pc: u16,
        s: u8,
    },
    /// The RTS or RTI that takes the 6502's stack above `s`.
    Subroutine {
        s: u8,
    },
    Cycle,
}

#[derive(Clone)]
pub enum Trigger {
    /// Any statement on the line; `routine` holds the first.
    Line {
        line: Line,
        routine: usize,
    },
    /// The start of each call, once its arguments are in place.
    Routine(usize),
    /// An instruction of the 6502 or, in the program, of the VM.
    Address(u16),
    Write(u16),
    Change(Watch),
}

#[derive(Clone)]
pub struct Watch {
    pub expression: Expression,
    /// The call whose variables it uses.
    pub frame: Option<u64>,
    pub module: Option<usize>,
    /// `None` until it can be read.
    pub value: Option<Value>,
}

#[derive(Clone)]
pub struct Breakpoint {
    pub number: u32,
    pub trigger: Trigger,
    pub condition: Option<Expression>,
    pub is_temporary: bool,
    pub hits: u64,
}

/// Why the machine stopped.
#[derive(Debug)]
pub enum Hit {
    StepEnded,
    Breakpoint(u32),
    Written {
        number: u32,
        address: u16,
        value: u8,
    },
    Changed {
        number: u32,
        expression: String,
        old: Value,
        new: Value,
        by: Option<Line>,
    },
    OutOfScope(u32),
}

#[derive(Default)]
pub struct Breakpoints {
    pub list: Vec<Breakpoint>,
    /// `None` holds the machine still.
    pub run_until: Option<RunUntil>,
    pub hits: Vec<Hit>,
    /// The line of the program's instruction that ran last.
    last_line: Option<Line>,
    /// Whether the instruction that ran last was a return.
    returned: bool,
}

impl Breakpoints {
    pub(super) fn is_paused(&self) -> bool {
        self.run_until.is_none()
    }

    /// Drops all that refers to the program's lines, routines and variables.
    pub(super) fn forget_program(&mut self) {
        self.list.retain(|breakpoint| {
            matches!(breakpoint.trigger, Trigger::Address(_) | Trigger::Write(_))
        });
        self.hits.clear();
        self.last_line = None;
    }

    pub(super) fn counts_cycles(&self) -> bool {
        self.run_until == Some(RunUntil::Cycle)
    }

    /// Says whether to stop after this step, and notes why.
    pub(super) fn check(
        &mut self,
        stop: Stop,
        calls: &Calls,
        machine: &Machine,
        target: &Target,
    ) -> bool {
        let context = Context {
            stop,
            calls,
            machine,
            target,
            last_line: self.last_line,
        };
        let hits = &mut self.hits;
        self.list.retain_mut(|breakpoint| {
            let Some(hit) = context.triggered(breakpoint) else {
                return true;
            };
            breakpoint.hits += 1;
            let stays = !breakpoint.is_temporary && !matches!(hit, Hit::OutOfScope(_));
            hits.push(hit);
            stays
        });
        if self
            .run_until
            .is_some_and(|run_until| self.has_reached(run_until, calls, machine, target))
        {
            self.hits.push(Hit::StepEnded);
        }
        if let (Some(_), Some(frame)) = (calls.boundary, calls.frames.last()) {
            self.last_line = frame.line;
        }
        if machine.at_instruction() {
            self.returned = matches!(machine.peek(machine.registers().pc), RTS | RTI);
        }
        self.run_until.take_if(|_| !self.hits.is_empty()).is_some()
    }

    fn has_reached(
        &self,
        run_until: RunUntil,
        calls: &Calls,
        machine: &Machine,
        target: &Target,
    ) -> bool {
        let registers = machine.registers();
        match run_until {
            RunUntil::Breakpoint => false,
            RunUntil::Line { depth } => {
                calls.boundary.is_some_and(|boundary| boundary.starts_line)
                    && calls.frames.len() <= depth
            }
            RunUntil::Return(serial) => {
                calls.boundary.is_some() && calls.depth_of(serial).is_none()
            }
            RunUntil::Program => calls.boundary.is_some(),
            RunUntil::Bytecode => {
                calls.dispatches && (calls.boundary.is_some() || target.map.modules.is_empty())
            }
            RunUntil::Instruction => !machine.mid_instruction(),
            RunUntil::Address { pc, s } => {
                (registers.pc == pc || self.returned) && registers.s >= s
            }
            RunUntil::Subroutine { s } => self.returned && registers.s > s,
            RunUntil::Cycle => true,
        }
    }
}

struct Context<'a> {
    stop: Stop,
    calls: &'a Calls,
    machine: &'a Machine,
    target: &'a Target,
    last_line: Option<Line>,
}

impl Context<'_> {
    fn triggered(&self, breakpoint: &mut Breakpoint) -> Option<Hit> {
        let Self {
            calls,
            machine,
            target,
            ..
        } = *self;
        let here = calls.boundary.zip(calls.frames.last());
        let number = breakpoint.number;
        let is_hit = match breakpoint.trigger {
            Trigger::Line { line, .. } => here
                .is_some_and(|(boundary, frame)| boundary.starts_line && frame.line == Some(line)),
            Trigger::Routine(routine) => {
                here.is_some_and(|(boundary, frame)| boundary.begins && frame.routine == routine)
            }
            Trigger::Address(address) => {
                (machine.registers().pc == address && machine.at_instruction())
                    || here
                        .is_some_and(|(_, frame)| target.address_of(frame.place) == Some(address))
            }
            Trigger::Write(watched) => {
                return match self.stop {
                    Stop::Watchpoint { address, value } if address == watched => {
                        Some(Hit::Written {
                            number,
                            address,
                            value,
                        })
                    }
                    _ => None,
                };
            }
            Trigger::Change(ref mut watch) => return self.changed(number, watch),
        };
        let is_true = |condition: &Expression| {
            condition.value(&Scope::innermost(machine, target, calls)) != Ok(0)
        };
        (is_hit && breakpoint.condition.as_ref().is_none_or(is_true))
            .then_some(Hit::Breakpoint(number))
    }

    /// A value is compared between statements, so that half-written words are never seen.
    fn changed(&self, number: u32, watch: &mut Watch) -> Option<Hit> {
        let Self {
            calls,
            machine,
            target,
            ..
        } = *self;
        let (boundary, frame) = calls.boundary.zip(calls.frames.last())?;
        let opcode = *target.map.modules[frame.place.module]
            .bytes_from(frame.place.address)
            .first()?;
        let returns = match target.map.routines[frame.host].kind {
            Kind::Bytecode => {
                matches!(Opcode::from_byte(opcode), Some(Opcode::Ret | Opcode::Leave))
            }
            // By now its own variables are gone.
            _ => opcode == RTS && watch.frame != Some(frame.serial),
        };
        if !boundary.starts_statement && !returns {
            return None;
        }
        let depth = match watch.frame.map(|serial| calls.depth_of(serial)) {
            Some(None) => return Some(Hit::OutOfScope(number)),
            depth => depth.flatten(),
        };
        let scope = Scope {
            machine,
            target,
            calls,
            depth,
            module: watch.module,
        };
        let new = watch.expression.evaluate(&scope).ok()?;
        let old = watch.value.replace(new.clone()).filter(|old| *old != new)?;
        Some(Hit::Changed {
            number,
            expression: watch.expression.to_string(),
            old,
            new,
            by: self.last_line,
        })
    }
}
