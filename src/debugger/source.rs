//! Shows calls, variables and source text.

use anyhow::{Context, bail};

use super::points::Location;
use super::{Debugger, Outcome, count};
use crate::session::Session;
use crate::trace::expression::{Error, Format, Scope};
use crate::trace::map::Line;

const LISTED_LINES: usize = 10;
const NO_CALLS: &str = "no function of a program is running";

/// The format that a letter after `/` stands for.
pub fn format(letter: char) -> Outcome<Format> {
    Ok(match letter {
        'd' => Format::Signed,
        'u' => Format::Unsigned,
        'x' => Format::Hex,
        't' => Format::Binary,
        'c' => Format::Character,
        's' => Format::String,
        _ => bail!("`{letter}` is not a format; they are x, d, u, t, c and s"),
    })
}

/// Splits `/LETTERS REST`.
pub fn split_format(text: &str) -> (&str, &str) {
    match text.strip_prefix('/') {
        Some(text) => text.split_at(
            text.find(|c: char| !c.is_alphanumeric())
                .unwrap_or(text.len()),
        ),
        None => ("", text),
    }
}

/// `name (argument=1) at FILE:LINE`.
fn call(scope: Scope) -> Option<String> {
    let (frame, map) = (scope.frame()?, &scope.guest.map);
    let argument = |name: &String| format!("{name}={}", scope.show_name(name));
    let arguments: Vec<_> = scope.locals()[0]
        .iter()
        .map(|variable| argument(&variable.name))
        .collect();
    Some(format!(
        "{} ({}){}",
        map.routines[frame.routine].name,
        arguments.join(", "),
        map.location_list(frame.place)
    ))
}

impl Debugger {
    /// The selected call's line, or else the first of the program's last function.
    pub(super) fn current_line(&self, session: &Session) -> Option<Line> {
        let scope = self.scope(session);
        let map = &scope.guest.map;
        let running = scope.frame().and_then(|frame| map.site(frame.place).line);
        running.or_else(|| map.routines.iter().rev().find_map(|routine| routine.line))
    }

    pub(super) fn show_frame(&mut self, scope: Scope, heading: &str) {
        let Some((frame, call)) = scope.frame().zip(call(scope)) else {
            return;
        };
        self.say(format_args!("{heading}{call}"));
        if let Some(line) = scope.guest.map.site(frame.place).line {
            self.say(format_args!(
                "{}\t{}",
                line.number,
                scope.guest.map.text(line)
            ));
        }
    }

    pub(super) fn backtrace(&mut self, session: &mut Session, text: &str) -> Outcome {
        let most = if text.is_empty() {
            usize::MAX
        } else {
            count(text)?
        };
        let scope = self.scope(session);
        if scope.calls.frames.is_empty() {
            return self.subroutines(scope, most);
        }
        let calls = (0..scope.calls.frames.len())
            .rev()
            .filter_map(|depth| call(scope.at(Some(depth))));
        for (number, call) in calls.enumerate().take(most) {
            self.say(format_args!("#{number:<2} {call}"));
        }
        Ok(())
    }

    pub(super) fn frame(&mut self, session: &mut Session, text: &str) -> Outcome {
        let number = if text.is_empty() {
            Some(self.selected)
        } else {
            text.parse().ok()
        };
        self.select(session, number)
    }

    pub(super) fn climb(
        &mut self,
        session: &mut Session,
        text: &str,
        by: fn(usize, usize) -> Option<usize>,
    ) -> Outcome {
        self.select(session, by(self.selected, count(text)?))
    }

    fn select(&mut self, session: &Session, number: Option<usize>) -> Outcome {
        let last = session
            .observer()
            .calls()
            .frames
            .len()
            .checked_sub(1)
            .context(NO_CALLS)?;
        self.selected = number
            .filter(|&number| number <= last)
            .with_context(|| format!("the frames go from 0 to {last}"))?;
        self.listed = None;
        self.show_frame(self.scope(session), &format!("#{:<2} ", self.selected));
        Ok(())
    }

    pub(super) fn print(&mut self, session: &mut Session, text: &str) -> Outcome {
        let (letters, text) = split_format(text);
        let format = letters
            .chars()
            .map(format)
            .collect::<Outcome<Vec<_>>>()?
            .pop();
        let expression = self.parse(session, text)?;
        let value = match expression.show(&self.scope(session), format) {
            Err(error @ Error::OptimisedOut) => error.to_string(),
            shown => shown?,
        };
        self.say(format_args!("{expression} = {value}"));
        Ok(())
    }

    /// Shows one of the groups of [`Scope::locals`].
    pub(super) fn variables(&mut self, session: &mut Session, group: usize) -> Outcome {
        let scope = self.scope(session);
        scope.frame().context(NO_CALLS)?;
        self.show_variables(
            scope,
            scope.locals()[group].iter().map(|variable| &variable.name),
        );
        Ok(())
    }

    pub(super) fn globals(&mut self, session: &mut Session, _: &str) -> Outcome {
        let scope = Scope {
            depth: None,
            ..self.scope(session)
        };
        let module = &scope.guest.map.modules[scope.module.context("there is no source here")?];
        self.show_variables(scope, module.globals.iter().map(|variable| &variable.name));
        Ok(())
    }

    fn show_variables<'a>(&mut self, scope: Scope, names: impl Iterator<Item = &'a String>) {
        let rows: Vec<_> = names
            .filter(|name| !name.is_empty())
            .map(|name| format!("{name} = {}", scope.show_name(name)))
            .collect();
        self.say(if rows.is_empty() {
            "None.".to_owned()
        } else {
            rows.join("\n")
        });
    }

    pub(super) fn list(&mut self, session: &mut Session, text: &str) -> Outcome {
        let map = &session.observer().guest.map;
        let current = self
            .current_line(session)
            .context("there is no source here; try `disassemble`")?;
        let line_at = |text: &str| match self.locate(session, text.trim())? {
            Some(Location::Line(line)) => Ok(line),
            Some(Location::Routine(index)) => map.routines[index]
                .line
                .with_context(|| format!("`{text}` has no lines; try `disassemble`")),
            None => bail!("no function `{text}`"),
        };
        let around = |line: Line| Line {
            number: line.number.saturating_sub(LISTED_LINES / 2).max(1),
            ..line
        };
        let (first, last) = match text.split_once(',') {
            Some((first, last)) => (line_at(first)?, Some(line_at(last)?.number)),
            None if text.is_empty() => (self.listed.unwrap_or(around(current)), None),
            None => (around(line_at(text)?), None),
        };
        let last = last.unwrap_or(first.number.saturating_add(LISTED_LINES - 1));
        let file = &map.files[first.file];
        let rows: Vec<_> = (first.number.max(1)..=last)
            .map_while(|number| Some(format!("{number}\t{}", file.line(number)?)))
            .collect();
        if rows.is_empty() {
            bail!("{} has no more lines", file.name);
        }
        self.listed = Some(Line {
            number: first.number + rows.len(),
            ..first
        });
        self.say(rows.join("\n"));
        Ok(())
    }
}
