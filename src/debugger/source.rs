//! Frames, variables and source text.

use super::reply::{Frame, Reply, Variable};
use super::request::{Location, SourceRange, VariableGroup};
use super::{Debugger, Error, Result, source_line};
use crate::bytecode::debug;
use crate::session::Session;
use crate::trace::expression::{self, Scope};
use crate::trace::map::Line;

/// A [`Location`] in the program.
pub enum Resolved {
    Line(Line),
    Routine(usize),
}

/// The call that a scope looks at.
pub fn frame(scope: Scope) -> Option<Frame> {
    let (frame, map) = (scope.frame()?, &scope.target.map);
    Some(Frame {
        number: scope.calls.frames.len() - 1 - scope.depth?,
        function: map.routines[frame.routine].name.clone(),
        module: map.modules[frame.place.module].name.clone(),
        arguments: read_variables(scope, scope.locals()[0]),
        line: frame.line.map(|line| source_line(map, line)),
    })
}

fn read_variables(scope: Scope, variables: &[debug::Variable]) -> Vec<Variable> {
    variables
        .iter()
        .filter(|variable| !variable.name.is_empty())
        .map(|variable| Variable {
            name: variable.name.clone(),
            value: scope.variable(&variable.name),
        })
        .collect()
}

/// A value that is optimised out is an answer, and no fault of the request.
fn answer<T>(
    result: std::result::Result<T, expression::Error>,
) -> Result<std::result::Result<T, expression::Error>> {
    match result {
        Err(error) if error != expression::Error::OptimisedOut => Err(error.into()),
        result => Ok(result),
    }
}

impl Debugger {
    /// The selected call's line, or else the first of the program's last function.
    fn current_line(&self, session: &Session) -> Result<Line> {
        let scope = self.scope(session);
        let map = &scope.target.map;
        let running = scope.frame().and_then(|frame| frame.line);
        running
            .or_else(|| map.routines.iter().rev().find_map(|routine| routine.line))
            .ok_or(Error::NoSource)
    }

    /// `None` if it is neither a line nor a function.
    pub(super) fn resolve(
        &self,
        session: &Session,
        location: &Location,
    ) -> Result<Option<Resolved>> {
        let scope = self.scope(session);
        let map = &scope.target.map;
        let file_named = |name: &String| {
            map.files
                .iter()
                .rposition(|file| file.is_called(name))
                .ok_or_else(|| Error::NoSuchFile(name.clone()))
        };
        Ok(match *location {
            Location::Here => scope
                .frame()
                .and_then(|frame| frame.line)
                .map(Resolved::Line),
            Location::Line { ref file, number } => {
                let file = match file {
                    Some(name) => file_named(name)?,
                    None => self.current_line(session)?.file,
                };
                Some(Resolved::Line(Line { file, number }))
            }
            Location::Name { ref file, ref name } => {
                let file = file.as_ref().map(file_named).transpose()?;
                let in_file = map.routines.iter().position(|routine| {
                    routine.name.eq_ignore_ascii_case(name)
                        && file.is_some()
                        && routine.line.map(|line| line.file) == file
                });
                in_file.or(map.routine_named(name)).map(Resolved::Routine)
            }
            Location::Address(_) => None,
        })
    }

    pub(super) fn backtrace(&self, session: &Session, limit: usize) -> Result {
        let scope = self.scope(session);
        if scope.calls.frames.is_empty() {
            return self.machine_backtrace(scope, limit);
        }
        let depths = (0..scope.calls.frames.len()).rev().take(limit);
        Ok(Reply::Backtrace(
            depths
                .filter_map(|depth| frame(scope.at(Some(depth))))
                .collect(),
        ))
    }

    pub(super) fn select_frame(&mut self, session: &Session, number: usize) -> Result {
        let frames = &session.observer().calls().frames;
        let last = frames.len().checked_sub(1).ok_or(Error::NoFrames)?;
        if number > last {
            return Err(Error::NoSuchFrame { last });
        }
        self.selected = number;
        frame(self.scope(session))
            .map(Reply::Frame)
            .ok_or(Error::NoFrames)
    }

    pub(super) fn evaluate(&self, session: &Session, text: &str) -> Result {
        let expression = self.parse(session, text)?;
        Ok(Reply::Value(Variable {
            name: expression.to_string(),
            value: answer(expression.evaluate(&self.scope(session)))?,
        }))
    }

    pub(super) fn evaluate_string(&self, session: &Session, text: &str) -> Result {
        let (expression, scope) = (self.parse(session, text)?, self.scope(session));
        Ok(Reply::String {
            expression: expression.to_string(),
            bytes: answer(expression.pointer(&scope))?.map(|address| scope.string(address)),
        })
    }

    pub(super) fn variables(&self, session: &Session, group: VariableGroup) -> Result {
        let scope = self.scope(session);
        let [arguments, locals] = scope.locals();
        Ok(Reply::Variables(match group {
            VariableGroup::Globals => {
                let module = &scope.target.map.modules[scope.module.ok_or(Error::NoSource)?];
                read_variables(
                    Scope {
                        depth: None,
                        ..scope
                    },
                    module.globals(),
                )
            }
            _ if scope.frame().is_none() => return Err(Error::NoFrames),
            VariableGroup::Arguments => read_variables(scope, arguments),
            VariableGroup::Locals => read_variables(scope, locals),
        }))
    }

    pub(super) fn source(&self, session: &Session, range: SourceRange) -> Result {
        let (map, current) = (&session.observer().target.map, self.current_line(session)?);
        let line_at = |location: Location| match self.resolve(session, &location)? {
            Some(Resolved::Line(line)) => Ok(line),
            Some(Resolved::Routine(index)) => {
                map.routines[index].line.ok_or(Error::NoLines(location))
            }
            None if location == Location::Here => Ok(current),
            None => Err(Error::NoSuchFunction(location)),
        };
        let (first, last, count) = match range {
            SourceRange::Around { middle, count } => {
                let line = line_at(middle)?;
                (
                    Line {
                        number: line.number.saturating_sub(count / 2),
                        ..line
                    },
                    usize::MAX,
                    count,
                )
            }
            SourceRange::From { first, count } => (first, usize::MAX, count),
            SourceRange::Between(first, last) => {
                (line_at(first)?, line_at(last)?.number, usize::MAX)
            }
        };
        let file = map.files.get(first.file).ok_or(Error::NoSource)?;
        let lines: Vec<_> = (first.number.max(1)..=last)
            .take(count)
            .take_while(|&number| file.line(number).is_some())
            .map(|number| source_line(map, Line { number, ..first }))
            .collect();
        match lines.is_empty() {
            true => Err(Error::EndOfFile(file.name.clone())),
            false => Ok(Reply::Source(lines)),
        }
    }
}
