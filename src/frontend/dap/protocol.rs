//! The protocol's envelopes, and the arguments of `initialize` and `launch`.

use std::io;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::frontend::framing;

/// The machine is the only thread.
pub const THREAD: u32 = 1;

/// A request, or whatever came in place of one.
pub struct Message {
    sequence: u64,
    pub command: String,
    /// Or what is wrong with the message.
    arguments: Result<Value, String>,
}

impl Message {
    pub fn parse(body: &[u8]) -> Self {
        let message = match serde_json::from_slice::<Value>(body) {
            Ok(message) => message,
            Err(cause) => return Self::unreadable(format!("this is not JSON: {cause}")),
        };
        let command = message["command"].as_str();
        let arguments = message
            .get("arguments")
            .filter(|arguments| !arguments.is_null());
        Self {
            sequence: message["seq"].as_u64().unwrap_or(0),
            command: command.unwrap_or_default().to_owned(),
            arguments: match command {
                Some(_) => Ok(arguments.cloned().unwrap_or_else(|| json!({}))),
                None => Err("a request needs a command".to_owned()),
            },
        }
    }

    pub fn unreadable(cause: String) -> Self {
        Self {
            sequence: 0,
            command: String::new(),
            arguments: Err(cause),
        }
    }

    pub fn arguments<A: DeserializeOwned>(&self) -> anyhow::Result<A> {
        let arguments = self
            .arguments
            .as_ref()
            .map_err(|cause| anyhow::anyhow!("{cause}"))?;
        A::deserialize(arguments).map_err(|cause| {
            anyhow::anyhow!("the arguments of `{}` are wrong: {cause}", self.command)
        })
    }

    /// The error for a request that nothing has taken.
    pub fn refusal(&self, cause: &str) -> anyhow::Error {
        match &self.arguments {
            Ok(_) => anyhow::anyhow!("`{}` {cause}", self.command),
            Err(fault) => anyhow::anyhow!("{fault}"),
        }
    }
}

#[derive(Default)]
pub struct Connection {
    sent: u64,
}

impl Connection {
    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.sent += 1;
        message["seq"] = self.sent.into();
        framing::send(&mut io::stdout().lock(), &message)
    }

    pub fn respond(&mut self, request: &Message, result: anyhow::Result<Value>) -> io::Result<()> {
        let mut response = json!({
            "type": "response",
            "request_seq": request.sequence,
            "command": request.command,
            "success": result.is_ok(),
        });
        match result {
            Ok(body) => response["body"] = body,
            Err(error) => response["message"] = format!("{error:#}").into(),
        }
        self.send(response)
    }

    pub fn event(&mut self, name: &str, body: Value) -> io::Result<()> {
        self.send(json!({ "type": "event", "event": name, "body": body }))
    }
}

/// How the client counts lines.
#[derive(Clone, Copy, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Counting {
    lines_start_at1: bool,
    columns_start_at1: bool,
}

impl Default for Counting {
    fn default() -> Self {
        Self {
            lines_start_at1: true,
            columns_start_at1: true,
        }
    }
}

impl Counting {
    pub fn ours(self, line: usize) -> usize {
        line.saturating_add(usize::from(!self.lines_start_at1))
    }

    pub fn theirs(self, line: usize) -> usize {
        line.saturating_sub(usize::from(!self.lines_start_at1))
    }

    pub fn first_column(self) -> u8 {
        self.columns_start_at1.into()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LaunchArguments {
    pub program: PathBuf,
    pub machine: Option<String>,
    pub native: Option<NativeChoice>,
    /// A number, or the same as text.
    pub plasma: Option<Value>,
    pub cwd: Option<PathBuf>,
    /// More of `plasmabox run`'s options.
    #[serde(default)]
    pub options: Vec<String>,
    #[serde(default)]
    pub headless: bool,
    #[serde(default)]
    pub stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub enum NativeChoice {
    All(bool),
    Functions(Vec<String>),
}

pub fn capabilities() -> Value {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsFunctionBreakpoints": true,
        "supportsDataBreakpoints": true,
        "supportsEvaluateForHovers": true,
        "supportsSetVariable": true,
        "supportsSetExpression": true,
        "supportsStepBack": true,
        "supportsTerminateRequest": true,
        "supportsExceptionInfoRequest": true,
        "supportsReadMemoryRequest": true,
        "supportsDisassembleRequest": true,
        "supportsSteppingGranularity": true,
        "supportsValueFormattingOptions": true,
    })
}
