//! Sets, lists and deletes breakpoints and watchpoints.

use super::reply::{BreakpointInfo, BreakpointKind, Reply};
use super::request::Location;
use super::source::Resolved;
use super::{Debugger, Error, Result, has_program, source_line};
use crate::session::Session;
use crate::trace::breakpoints::{Breakpoint, Trigger, Watch};
use crate::trace::expression::{self, Expression, Scope};
use crate::trace::map::{Line, Map};

impl Debugger {
    pub(super) fn set_breakpoint(
        &mut self,
        session: &mut Session,
        location: &Location,
        condition: Option<&str>,
        is_temporary: bool,
    ) -> Result {
        let trigger = self.trigger_at(session, location)?;
        let condition = condition
            .map(|text| self.parse(session, text))
            .transpose()?;
        let map = &session.observer().target.map;
        let mut names = condition.iter().flat_map(Expression::names);
        if let Some(name) = names.find(|name| !name.starts_with('$') && !map.has_variable(name)) {
            return Err(Error::NoSuchVariable(name.to_owned()));
        }
        Ok(self.add(session, trigger, condition, is_temporary))
    }

    fn trigger_at(&self, session: &Session, location: &Location) -> Result<Trigger> {
        let scope = self.scope(session);
        match (self.resolve(session, location)?, location) {
            (Some(Resolved::Routine(routine)), _) => Ok(Trigger::Routine(routine)),
            (Some(Resolved::Line(line)), _) => first_code(&scope.target.map, line),
            (None, Location::Name { name: text, .. } | Location::Address(text)) => {
                Ok(Trigger::Address(self.code_address(session, text)?))
            }
            (None, _) if has_program(session) => Err(Error::NoLocation),
            (None, _) => Ok(Trigger::Address(scope.machine.registers().pc)),
        }
    }

    pub(super) fn set_watchpoint(&mut self, session: &mut Session, text: &str) -> Result {
        let (expression, scope) = (self.parse(session, text)?, self.scope(session));
        let trigger = match expression.fixed_address(&scope) {
            Some(address) => Trigger::Write(address),
            None => {
                let value = match expression.evaluate(&scope) {
                    Err(expression::Error::NotLoaded(_) | expression::Error::OptimisedOut) => None,
                    value => Some(value?),
                };
                let is_local = |name: &&str| {
                    let mut locals = scope.locals().into_iter().flatten();
                    locals.any(|local| local.name.eq_ignore_ascii_case(name))
                };
                let frame = scope
                    .frame()
                    .filter(|_| expression.names().iter().any(is_local))
                    .map(|frame| frame.serial);
                Trigger::Change(Watch {
                    expression,
                    frame,
                    module: scope.module,
                    value,
                })
            }
        };
        Ok(self.add(session, trigger, None, false))
    }

    fn add(
        &mut self,
        session: &mut Session,
        trigger: Trigger,
        condition: Option<Expression>,
        is_temporary: bool,
    ) -> Reply {
        self.last_breakpoint += 1;
        let breakpoint = Breakpoint {
            number: self.last_breakpoint,
            trigger,
            condition,
            is_temporary,
            hits: 0,
        };
        let info = self.describe(self.scope(session), &breakpoint);
        session.observer_mut().breakpoints().list.push(breakpoint);
        Reply::BreakpointSet(info)
    }

    pub(super) fn breakpoints(&self, session: &Session) -> Reply {
        let (scope, list) = (self.scope(session), session.observer().breakpoint_list());
        Reply::Breakpoints(
            list.iter()
                .map(|breakpoint| self.describe(scope, breakpoint))
                .collect(),
        )
    }

    fn describe(&self, scope: Scope, breakpoint: &Breakpoint) -> BreakpointInfo {
        let map = &scope.target.map;
        let code = |routine: usize, line: Option<Line>| BreakpointKind::Code {
            function: map.routines[routine].name.clone(),
            line: line.map(|line| source_line(map, line)),
        };
        BreakpointInfo {
            number: breakpoint.number,
            kind: match breakpoint.trigger {
                Trigger::Line { line, routine } => code(routine, Some(line)),
                Trigger::Routine(routine) => {
                    code(routine, map.statements(&map.routines[routine]).next())
                }
                Trigger::Address(address) => {
                    BreakpointKind::Address(self.symbolise(scope, address))
                }
                Trigger::Write(address) => BreakpointKind::Write(address),
                Trigger::Change(ref watch) => BreakpointKind::Change(watch.expression.to_string()),
            },
            condition: breakpoint.condition.as_ref().map(Expression::to_string),
            is_temporary: breakpoint.is_temporary,
            hits: breakpoint.hits,
        }
    }
}

/// The machine may have been replaced since the watchpoints were set.
pub fn arm_watchpoints(session: &mut Session, on: bool) {
    let watched = |breakpoint: &Breakpoint| match breakpoint.trigger {
        Trigger::Write(address) => Some(address),
        _ => None,
    };
    let addresses: Vec<u16> = session
        .observer()
        .breakpoint_list()
        .iter()
        .filter_map(watched)
        .collect();
    for address in addresses {
        session.machine_mut().set_watchpoint(address, on);
    }
}

pub fn delete(session: &mut Session, numbers: &[u32]) -> Result {
    let list = session.observer().breakpoint_list();
    match numbers
        .iter()
        .find(|&&number| list.iter().all(|breakpoint| breakpoint.number != number))
    {
        Some(&number) => Err(Error::NoSuchBreakpoint(number)),
        None => Ok(delete_if(session, |number| numbers.contains(&number))),
    }
}

pub fn delete_if(session: &mut Session, is_chosen: impl Fn(u32) -> bool) -> Reply {
    arm_watchpoints(session, false);
    let list = &mut session.observer_mut().breakpoints().list;
    list.retain(|breakpoint| !is_chosen(breakpoint.number));
    arm_watchpoints(session, true);
    Reply::Done
}

/// The first line with code from `wanted` on. For a `def`, it is the start of each call.
fn first_code(map: &Map, wanted: Line) -> Result<Trigger> {
    let lines = map
        .routines
        .iter()
        .enumerate()
        .flat_map(|(index, routine)| {
            let statements = map
                .statements(routine)
                .map(move |line| (line, false, index));
            statements.chain(routine.line.map(|line| (line, true, index)))
        });
    match lines
        .filter(|(line, ..)| line.file == wanted.file && line.number >= wanted.number)
        .min()
    {
        Some((_, true, routine)) => Ok(Trigger::Routine(routine)),
        Some((line, false, routine)) => Ok(Trigger::Line { line, routine }),
        None => Err(Error::NoCode(source_line(map, wanted))),
    }
}
