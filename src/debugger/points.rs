//! Sets, lists and deletes breakpoints and watchpoints.

use anyhow::{Context, anyhow, bail};

use super::{Debugger, Outcome};
use crate::session::Session;
use crate::source::nearest_name;
use crate::trace::breakpoints::{Trap, Trigger, Watch};
use crate::trace::expression::{self, Expression};
use crate::trace::map::{Line, Map};

/// A place in the source, as the user names it.
pub enum Location {
    Line(Line),
    Routine(usize),
}

impl Debugger {
    /// Reads `FILE:LINE`, `LINE` or a function's name; `None` if it is none of them.
    pub(super) fn locate(&self, session: &Session, text: &str) -> Outcome<Option<Location>> {
        let map = &session.observer().guest.map;
        let (file, what) = text
            .rsplit_once(':')
            .map_or((None, text), |(file, what)| (Some(file), what));
        let named = |name| {
            map.files
                .iter()
                .rposition(|file| file.is_called(name))
                .with_context(|| format!("the program has no code from a file `{name}`"))
        };
        let file = file.map(named).transpose()?;
        let Ok(number) = what.parse() else {
            let in_file = |&index: &usize| {
                let routine = &map.routines[index];
                routine.name.eq_ignore_ascii_case(what)
                    && file.is_some()
                    && routine.line.map(|line| line.file) == file
            };
            return Ok((0..map.routines.len())
                .find(in_file)
                .or(map.routine_named(what))
                .map(Location::Routine));
        };
        let file = file.or(self.current_line(session).map(|line| line.file));
        let file = file.context("there is no source here; write an address as $C600")?;
        Ok(Some(Location::Line(Line { file, number })))
    }

    pub(super) fn add_breakpoint(
        &mut self,
        session: &mut Session,
        text: &str,
        is_temporary: bool,
    ) -> Outcome {
        let text = format!(" {text}");
        let (place, condition) = text
            .split_once(" if ")
            .map_or((&*text, None), |(place, condition)| {
                (place, Some(condition))
            });
        let (trigger, mut description) = self.breakpoint_at(session, place.trim())?;
        let condition = condition
            .map(|text| self.parse(session, text))
            .transpose()?;
        if let Some(condition) = &condition {
            let map = &session.observer().guest.map;
            if let Some(name) = condition
                .names()
                .iter()
                .find(|name| !name.starts_with('$') && !map.has_variable(name))
            {
                bail!("the program has no variable `{name}`");
            }
            description += &format!(" if {condition}");
        }
        self.add(session, trigger, description, condition, is_temporary);
        Ok(())
    }

    fn breakpoint_at(&self, session: &Session, text: &str) -> Outcome<(Trigger, String)> {
        let scope = self.scope(session);
        let map = &scope.guest.map;
        let location = match text {
            "" => scope
                .frame()
                .and_then(|frame| map.site(frame.place).line)
                .map(Location::Line),
            _ if text.starts_with('*') => None,
            _ => self.locate(session, text)?,
        };
        let routine = match location {
            Some(Location::Routine(routine)) => routine,
            Some(Location::Line(line)) => match first_code(map, line)? {
                (routine, None) => routine,
                (routine, Some(line)) => {
                    return Ok((
                        Trigger::Line(line),
                        format!(
                            "at {}, in {}",
                            map.position(line),
                            map.routines[routine].name
                        ),
                    ));
                }
            },
            None if text.is_empty() && super::has_program(session) => {
                bail!("say where: a function, a line or an address")
            }
            None => {
                let address = self.address(session, if text.is_empty() { "$pc" } else { text })?;
                return Ok((
                    Trigger::Address(address),
                    format!("at {}", self.describe(scope, address)),
                ));
            }
        };
        let (name, first) = (
            &map.routines[routine].name,
            map.statements(&map.routines[routine]).next(),
        );
        let at = first
            .map(|line| format!("at {}, ", map.position(line)))
            .unwrap_or_default();
        Ok((Trigger::Routine(routine), format!("{at}in {name}")))
    }

    /// The address of some code. As in gdb, a `*` may come first.
    pub(super) fn address(&self, session: &Session, text: &str) -> Outcome<u16> {
        let scope = self.scope(session);
        self.parse(session, text.trim_start_matches('*'))?
            .pointer(&scope)
            .map_err(|error| match error {
                expression::Error::Unknown(name, _)
                    if scope.guest.map.routine_named(&name).is_some() =>
                {
                    expression::Error::NotLoaded(name).into()
                }
                expression::Error::Unknown(name, _) => {
                    let functions = scope
                        .guest
                        .map
                        .routines
                        .iter()
                        .map(|routine| routine.name.as_str());
                    let hint = nearest_name(&name, functions)
                        .map(|nearest| format!("; did you mean `{nearest}`?"));
                    anyhow!("no function or label `{name}`{}", hint.unwrap_or_default())
                }
                error => error.into(),
            })
    }

    pub(super) fn add_watchpoint(&mut self, session: &mut Session, text: &str) -> Outcome {
        let (expression, scope) = (self.parse(session, text)?, self.scope(session));
        let (trigger, description) = match expression.fixed_address(&scope) {
            Some(address) => (
                Trigger::Write(address),
                format!("on writes to ${address:04X}"),
            ),
            None => {
                let value = match expression.show(&scope, None) {
                    Err(expression::Error::NotLoaded(_) | expression::Error::OptimisedOut) => None,
                    shown => Some(shown?),
                };
                let is_local = |name: &&str| {
                    scope
                        .locals()
                        .into_iter()
                        .flatten()
                        .any(|local| local.name.eq_ignore_ascii_case(name))
                };
                let frame = scope
                    .frame()
                    .filter(|_| expression.names().iter().any(is_local))
                    .map(|frame| frame.serial);
                let description = format!("on {expression}");
                (
                    Trigger::Change(Watch {
                        expression,
                        frame,
                        module: scope.module,
                        value,
                    }),
                    description,
                )
            }
        };
        self.add(session, trigger, description, None, false);
        Ok(())
    }

    fn add(
        &mut self,
        session: &mut Session,
        trigger: Trigger,
        place: String,
        condition: Option<Expression>,
        is_temporary: bool,
    ) {
        self.last_trap += 1;
        let kind = match trigger {
            Trigger::Write(_) | Trigger::Change(_) => "Watchpoint",
            _ if is_temporary => "Temporary breakpoint",
            _ => "Breakpoint",
        };
        let (number, description) = (self.last_trap, format!("{kind} {} {place}", self.last_trap));
        self.say(&description);
        session.observer_mut().traps().list.push(Trap {
            number,
            trigger,
            description,
            condition,
            is_temporary,
            hits: 0,
        });
    }

    /// The machine may have been replaced since the watchpoints were set.
    pub(super) fn arm_watchpoints(&self, session: &mut Session, on: bool) {
        let watched = |trap: &Trap| {
            if let Trigger::Write(address) = trap.trigger {
                Some(address)
            } else {
                None
            }
        };
        let addresses: Vec<u16> = session
            .observer_mut()
            .traps()
            .list
            .iter()
            .filter_map(watched)
            .collect();
        for address in addresses {
            session.machine_mut().set_watchpoint(address, on);
        }
    }

    pub(super) fn delete(&mut self, session: &mut Session, text: &str) -> Outcome {
        let traps = &session.observer_mut().traps().list;
        let known = |word: &str| {
            let number = word
                .parse()
                .ok()
                .filter(|&number| traps.iter().any(|trap| trap.number == number));
            number.with_context(|| format!("there is no breakpoint or watchpoint {word}"))
        };
        let numbers = text
            .split_whitespace()
            .map(known)
            .collect::<Outcome<Vec<u32>>>()?;
        self.arm_watchpoints(session, false);
        session
            .observer_mut()
            .traps()
            .list
            .retain(|trap| !numbers.is_empty() && !numbers.contains(&trap.number));
        Ok(())
    }

    pub(super) fn list_traps(&mut self, session: &mut Session, _: &str) -> Outcome {
        let traps = &session.observer_mut().traps().list;
        if traps.is_empty() {
            self.say("No breakpoints or watchpoints.");
        }
        for trap in traps {
            match trap.hits {
                0 => self.say(&trap.description),
                1 => self.say(format_args!("{}; hit once", trap.description)),
                hits => self.say(format_args!("{}; hit {hits} times", trap.description)),
            }
        }
        Ok(())
    }
}

/// The first line with code from `wanted` on, and its routine. For a `def`, it is the routine alone.
fn first_code(map: &Map, wanted: Line) -> Outcome<(usize, Option<Line>)> {
    let routines = map.routines.iter().enumerate();
    let lines = routines.flat_map(|(index, routine)| {
        let statements = map
            .statements(routine)
            .map(move |line| (line, false, index));
        statements.chain(routine.line.map(|line| (line, true, index)))
    });
    match lines
        .filter(|(line, ..)| line.file == wanted.file && line.number >= wanted.number)
        .min()
    {
        Some((line, is_definition, routine)) => Ok((routine, (!is_definition).then_some(line))),
        None => bail!("there is no code at or after {}", map.position(wanted)),
    }
}
