//! The debugger's replies as the page shows them.

use serde_json::{Value, json};

use super::{Result, error};
use crate::debugger::Debugger;
use crate::debugger::reply::{BreakpointKind, Frame, Reply, Variable};
use crate::debugger::request::{Location, Request, Step, VariableGroup};
use crate::session::Session;

const MOST_FRAMES: usize = 64;

pub fn step(name: &str) -> Result<Step> {
    match name {
        "continue" => Ok(Step::Continue),
        "into" => Ok(Step::Into),
        "over" => Ok(Step::Over),
        "out" => Ok(Step::Out),
        _ => Err(error(format!("there is no step `{name}`"))),
    }
}

/// Gives the line that the breakpoint went to.
pub fn set_breakpoint(
    debugger: &mut Debugger,
    session: &mut Session,
    file: String,
    number: usize,
) -> Option<usize> {
    let request = Request::SetBreakpoint {
        location: Location::Line {
            file: Some(file),
            number,
        },
        condition: None,
        is_temporary: false,
    };
    match debugger.handle(session, request) {
        Ok(Reply::BreakpointSet(info)) => match info.kind {
            BreakpointKind::Code { line, .. } => Some(line?.line.number),
            _ => None,
        },
        _ => None,
    }
}

/// The calls, and the variables that one of them sees.
pub fn inspect(debugger: &mut Debugger, session: &mut Session, selected: usize) -> Value {
    let mut ask = |request| debugger.handle(session, request).ok();
    let frames = match ask(Request::Backtrace { limit: MOST_FRAMES }) {
        Some(Reply::Backtrace(frames)) => frames.iter().map(frame).collect(),
        _ => Vec::new(),
    };
    ask(Request::SelectFrame(selected));
    let mut group = |group| match ask(Request::Variables(group)) {
        Some(Reply::Variables(variables)) => variables.iter().map(variable).collect(),
        _ => Vec::new(),
    };
    json!({
        "frames": frames,
        "arguments": group(VariableGroup::Arguments),
        "locals": group(VariableGroup::Locals),
        "globals": group(VariableGroup::Globals),
    })
}

pub fn evaluate(debugger: &mut Debugger, session: &mut Session, text: String) -> Result<Value> {
    match debugger.handle(session, Request::Evaluate(text))? {
        Reply::Value(value) => Ok(variable(&value)),
        _ => Err(error("that has no value")),
    }
}

fn frame(frame: &Frame) -> Value {
    let place = frame.line.as_ref();
    json!({
        "name": frame.function,
        "place": place.map(|at| json!({ "file": at.file_name, "line": at.line.number })),
    })
}

fn variable(Variable { name, value }: &Variable) -> Value {
    let value = match value {
        Ok(value) => value.format(None),
        Err(cause) => cause.to_string(),
    };
    json!({ "name": name, "value": value })
}
