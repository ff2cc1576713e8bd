//! What makes the machine stop for the debugger.

use super::calls::{Calls, RTS};
use super::expression::{Expression, Scope};
use super::map::{Kind, Line};
use super::target::Target;
use crate::bytecode::opcode::Opcode;
use crate::machine::{Machine, Stop};

/// Where a resumed machine is meant to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Nowhere,
    /// The next line of source that is at most so many calls deep.
    Line {
        depth: usize,
    },
    /// The end of the call with this serial number.
    Return(u64),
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

pub enum Trigger {
    Line(Line),
    /// The start of each call, once its arguments are in place.
    Routine(usize),
    /// An instruction of the 6502 or, in the program, of the VM.
    Address(u16),
    Write(u16),
    Change(Watch),
}

pub struct Watch {
    pub expression: Expression,
    /// The call whose variables it uses.
    pub frame: Option<u64>,
    pub module: Option<usize>,
    /// As printed; `None` until it can be read.
    pub value: Option<String>,
}

pub struct Trap {
    pub number: u32,
    pub trigger: Trigger,
    /// What the user is shown of it.
    pub description: String,
    pub condition: Option<Expression>,
    pub is_temporary: bool,
    pub hits: u64,
}

/// Why the machine stopped.
#[derive(Debug)]
pub enum Event {
    Arrived,
    Breakpoint(u32),
    Written {
        number: u32,
        address: u16,
        value: u8,
    },
    Changed {
        number: u32,
        text: String,
        old: String,
        new: String,
        by: Option<Line>,
    },
    OutOfScope(u32),
}

#[derive(Default)]
pub struct Breakpoints {
    pub list: Vec<Trap>,
    /// `None` holds the machine still.
    pub goal: Option<Goal>,
    pub events: Vec<Event>,
    /// The line of the program's instruction that ran last.
    last_line: Option<Line>,
    /// Whether the instruction that ran last was a return.
    returned: bool,
}

impl Breakpoints {
    pub(super) fn holds(&self) -> bool {
        self.goal.is_none()
    }

    pub(super) fn counts_cycles(&self) -> bool {
        self.goal == Some(Goal::Cycle)
    }

    /// Says whether to stop after this step, and notes why.
    pub(super) fn check(
        &mut self,
        stop: Stop,
        calls: &Calls,
        machine: &Machine,
        guest: &Target,
    ) -> bool {
        let moment = Moment {
            stop,
            calls,
            machine,
            guest,
            last_line: self.last_line,
        };
        let events = &mut self.events;
        self.list.retain_mut(|trap| {
            let Some(event) = moment.springs(trap) else {
                return true;
            };
            trap.hits += 1;
            let stays = !trap.is_temporary && !matches!(event, Event::OutOfScope(_));
            events.push(event);
            stays
        });
        if self
            .goal
            .is_some_and(|goal| self.has_reached(goal, calls, machine, guest))
        {
            self.events.push(Event::Arrived);
        }
        if let (Some(_), Some(frame)) = (calls.arrival, calls.frames.last()) {
            self.last_line = guest.map.site(frame.place).line;
        }
        if machine.at_instruction() {
            const RTI: u8 = 0x40;
            self.returned = matches!(machine.peek(machine.registers().pc), RTS | RTI);
        }
        self.goal.take_if(|_| !self.events.is_empty()).is_some()
    }

    fn has_reached(&self, goal: Goal, calls: &Calls, machine: &Machine, guest: &Target) -> bool {
        let registers = machine.registers();
        match goal {
            Goal::Nowhere => false,
            Goal::Line { depth } => {
                calls.arrival.is_some_and(|arrival| arrival.starts_line)
                    && calls.frames.len() <= depth
            }
            Goal::Return(serial) => calls.arrival.is_some() && calls.depth_of(serial).is_none(),
            Goal::Bytecode => {
                calls.dispatches && (calls.arrival.is_some() || guest.map.modules.is_empty())
            }
            Goal::Instruction => !machine.mid_instruction(),
            Goal::Address { pc, s } => (registers.pc == pc || self.returned) && registers.s >= s,
            Goal::Subroutine { s } => self.returned && registers.s > s,
            Goal::Cycle => true,
        }
    }
}

struct Moment<'a> {
    stop: Stop,
    calls: &'a Calls,
    machine: &'a Machine,
    guest: &'a Target,
    last_line: Option<Line>,
}

impl Moment<'_> {
    fn springs(&self, trap: &mut Trap) -> Option<Event> {
        let Self {
            calls,
            machine,
            guest,
            ..
        } = *self;
        let here = calls.arrival.zip(calls.frames.last());
        let number = trap.number;
        let is_hit = match trap.trigger {
            Trigger::Line(line) => here.is_some_and(|(arrival, frame)| {
                arrival.starts_line && guest.map.site(frame.place).line == Some(line)
            }),
            Trigger::Routine(routine) => {
                here.is_some_and(|(arrival, frame)| arrival.begins && frame.routine == routine)
            }
            Trigger::Address(address) => {
                (machine.registers().pc == address && machine.at_instruction())
                    || here.is_some_and(|(_, frame)| guest.address_of(frame.place) == Some(address))
            }
            Trigger::Write(watched) => {
                return match self.stop {
                    Stop::Watchpoint { address, value } if address == watched => {
                        Some(Event::Written {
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
        let holds = |condition: &Expression| {
            condition.value(&Scope::innermost(machine, guest, calls)) != Ok(0)
        };
        (is_hit && trap.condition.as_ref().is_none_or(holds)).then_some(Event::Breakpoint(number))
    }

    /// A value is compared between statements, so that half-written words are never seen.
    fn changed(&self, number: u32, watch: &mut Watch) -> Option<Event> {
        let Self {
            calls,
            machine,
            guest,
            ..
        } = *self;
        let (arrival, frame) = calls.arrival.zip(calls.frames.last())?;
        let opcode = *guest.map.modules[frame.place.module]
            .bytes_from(frame.place.address)
            .first()?;
        let returns = match guest.map.routines[frame.routine].kind {
            Kind::Bytecode => opcode == Opcode::Ret as u8 || opcode == Opcode::Leave as u8,
            // By now its own variables are gone.
            _ => opcode == RTS && watch.frame != Some(frame.serial),
        };
        if !arrival.starts_statement && !returns {
            return None;
        }
        let depth = match watch.frame.map(|serial| calls.depth_of(serial)) {
            Some(None) => return Some(Event::OutOfScope(number)),
            depth => depth.flatten(),
        };
        let scope = Scope {
            machine,
            guest,
            calls,
            depth,
            module: watch.module,
        };
        let new = watch.expression.show(&scope, None).ok()?;
        let old = watch.value.replace(new.clone()).filter(|old| *old != new)?;
        Some(Event::Changed {
            number,
            text: watch.expression.to_string(),
            old,
            new,
            by: self.last_line,
        })
    }
}
