//! The client's lists of breakpoints, which it always replaces whole.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Deserialize;
use serde_json::{Value, json};

use super::protocol::{Counting, Message};
use super::variables::Watched;
use crate::debugger::Debugger;
use crate::debugger::reply::{BreakpointInfo, BreakpointKind, Reply};
use crate::debugger::request::{Location, Request};
use crate::session::Session;

#[derive(Clone, PartialEq, Eq)]
enum List {
    Source(PathBuf),
    Functions,
    Data,
}

/// One of a list, with whichever of the first three fields that kind has.
#[derive(Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Wanted {
    line: Option<usize>,
    name: Option<String>,
    data_id: Option<String>,
    condition: Option<String>,
}

#[derive(Deserialize)]
struct Arguments {
    source: Option<Source>,
    #[serde(default)]
    breakpoints: Vec<Wanted>,
}

#[derive(Deserialize)]
struct Source {
    path: PathBuf,
}

struct Entry {
    id: u32,
    list: List,
    wanted: Wanted,
    /// The debugger's own, or why it has none.
    installed: Result<BreakpointInfo, String>,
}

#[derive(Default)]
pub struct Breakpoints {
    entries: Vec<Entry>,
    last_id: u32,
    /// The program is run without debugging.
    pub are_ignored: bool,
}

impl Breakpoints {
    pub fn id_of(&self, number: u32) -> Option<u32> {
        let has_it = |entry: &&Entry| {
            entry
                .installed
                .as_ref()
                .is_ok_and(|info| info.number == number)
        };
        self.entries.iter().find(has_it).map(|entry| entry.id)
    }

    /// One that is asked for again stays as it is, and a local's keeps its call.
    pub fn replace(
        &mut self,
        message: &Message,
        counting: Counting,
        mut target: Option<(&mut Debugger, &mut Session)>,
    ) -> Result<Value> {
        let Arguments {
            source,
            breakpoints,
        } = message.arguments()?;
        let list = match message.command.as_str() {
            "setFunctionBreakpoints" => List::Functions,
            "setDataBreakpoints" => List::Data,
            _ => List::Source(
                source
                    .ok_or_else(|| anyhow!("breakpoints need a source's path"))?
                    .path,
            ),
        };
        let mut old: Vec<_> = self
            .entries
            .extract_if(.., |entry| entry.list == list)
            .collect();
        let mut shown = Vec::new();
        for wanted in breakpoints {
            let kept = old
                .iter()
                .position(|entry| entry.wanted == wanted && entry.installed.is_ok());
            let entry = kept.map(|index| old.remove(index)).unwrap_or_else(|| {
                self.last_id += 1;
                let mut entry = Entry {
                    id: self.last_id,
                    list: list.clone(),
                    wanted,
                    installed: Err("the program is not being debugged".to_owned()),
                };
                if let Some((debugger, session)) = target.as_mut().filter(|_| !self.are_ignored) {
                    entry.install(counting, debugger, session);
                }
                entry
            });
            shown.push(entry.describe(counting));
            self.entries.push(entry);
        }
        if let Some((debugger, session)) = target {
            for info in old.into_iter().filter_map(|entry| entry.installed.ok()) {
                // A watchpoint may have gone with its function.
                _ = debugger.handle(session, Request::Delete(vec![info.number]));
            }
        }
        Ok(json!({ "breakpoints": shown }))
    }

    /// Sets those that came before the launch, and describes them anew.
    pub fn install(
        &mut self,
        counting: Counting,
        debugger: &mut Debugger,
        session: &mut Session,
    ) -> Vec<Value> {
        let install = |entry: &mut Entry| {
            entry.install(counting, debugger, session);
            entry.describe(counting)
        };
        self.entries
            .iter_mut()
            .filter(|_| !self.are_ignored)
            .map(install)
            .collect()
    }
}

impl Entry {
    fn install(&mut self, counting: Counting, debugger: &mut Debugger, session: &mut Session) {
        self.installed = self
            .set(counting, debugger, session)
            .map_err(|error| error.to_string());
    }

    fn set(
        &self,
        counting: Counting,
        debugger: &mut Debugger,
        session: &mut Session,
    ) -> Result<BreakpointInfo> {
        let Wanted {
            line,
            name,
            data_id,
            condition,
        } = self.wanted.clone();
        let at = |location| Request::SetBreakpoint {
            location,
            condition: condition.filter(|text| !text.trim().is_empty()),
            is_temporary: false,
        };
        let request = match (&self.list, line, name, data_id) {
            (List::Source(path), Some(line), ..) => at(Location::Line {
                file: Some(name_in_program(session, path)),
                number: counting.ours(line),
            }),
            (List::Functions, _, Some(name), _) => at(Location::Name { file: None, name }),
            (List::Data, .., Some(id)) => {
                Request::SetWatchpoint(Watched::from_id(&id).select(debugger, session)?)
            }
            _ => return Err(anyhow!("this breakpoint does not say where")),
        };
        match debugger.handle(session, request)? {
            Reply::BreakpointSet(info) => Ok(info),
            _ => Err(anyhow!("the breakpoint was not set")),
        }
    }

    fn describe(&self, counting: Counting) -> Value {
        let mut shown = json!({ "id": self.id, "verified": self.installed.is_ok() });
        match &self.installed {
            Ok(BreakpointInfo {
                kind:
                    BreakpointKind::Code {
                        line: Some(line), ..
                    },
                ..
            }) => {
                shown["line"] = counting.theirs(line.line.number).into();
            }
            Ok(_) => {}
            Err(cause) => shown["message"] = json!(cause),
        }
        shown
    }
}

/// What the compiler called the file that the editor calls `path`.
fn name_in_program(session: &Session, path: &Path) -> String {
    let real = path.canonicalize().ok();
    let mut names = session
        .observer()
        .target
        .map
        .files
        .iter()
        .map(|file| &file.name);
    let same = names.find(|name| real.is_some() && Path::new(name).canonicalize().ok() == real);
    same.cloned().unwrap_or_else(|| path.display().to_string())
}
