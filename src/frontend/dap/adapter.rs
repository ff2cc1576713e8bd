//! The conversation: launching, running and stopping.

use std::io;
use std::sync::mpsc::Receiver;

use anyhow::{Result, anyhow};
use serde::Deserialize;
use serde_json::{Value, json};

use super::breakpoints::Breakpoints;
use super::protocol::{self, Connection, Counting, LaunchArguments, Message, THREAD};
use super::variables::Variables;
use super::{Launched, code};
use crate::console::Line;
use crate::debugger::reply::{BreakpointHit, Event, InstructionSet, Stop, StopReason};
use crate::debugger::request::{Request, Reverse, Step};
use crate::debugger::{self, Debugger};
use crate::host::HostSession;
use crate::session::{Outcome, Session};
use crate::trace::shell::Ending;

/// The statuses of `plasmabox` itself.
const EXIT_ERROR: u8 = 1;
const EXIT_CRASH: u8 = 3;

/// What a client may say before `launch` as well as after it.
#[derive(Default)]
struct Setup {
    counting: Counting,
    breakpoints: Breakpoints,
    is_configured: bool,
}

impl Setup {
    /// `None` if the request is of another kind.
    fn handle(
        &mut self,
        message: &Message,
        target: Option<(&mut Debugger, &mut Session)>,
    ) -> Option<Result<Value>> {
        Some(match message.command.as_str() {
            "initialize" => message.arguments().map(|counting| {
                self.counting = counting;
                protocol::capabilities()
            }),
            "setBreakpoints" | "setFunctionBreakpoints" | "setDataBreakpoints" => {
                self.breakpoints.replace(message, self.counting, target)
            }
            "setExceptionBreakpoints" => Ok(json!({})),
            "configurationDone" => {
                self.is_configured = true;
                Ok(json!({}))
            }
            "threads" => Ok(json!({ "threads": [{ "id": THREAD, "name": "6502" }] })),
            _ => return None,
        })
    }
}

pub struct Adapter<'c> {
    connection: &'c mut Connection,
    setup: Setup,
    debugger: Debugger,
    variables: Variables,
    /// The first step, until it is taken.
    first_step: Option<Step>,
    is_entering: bool,
    stop: Option<Box<Stop>>,
    is_terminated: bool,
    pub is_disconnected: bool,
}

/// Answers requests until a launch succeeds, or the client leaves.
pub fn await_launch<'c>(
    inbox: &Receiver<Message>,
    connection: &'c mut Connection,
    start: &dyn Fn(&LaunchArguments) -> Result<Launched>,
) -> io::Result<Option<(Launched, Adapter<'c>)>> {
    let mut setup = Setup::default();
    let (request, arguments, mut launched, debugger) = loop {
        let Ok(message) = inbox.recv() else {
            return Ok(None);
        };
        let result = match (setup.handle(&message, None), message.command.as_str()) {
            (Some(result), _) => result,
            (None, "disconnect" | "terminate") => {
                return connection.respond(&message, Ok(json!({}))).map(|()| None);
            }
            (None, "launch") => match launch(&message, start) {
                Ok((arguments, launched, debugger)) => {
                    break (message, arguments, launched, debugger);
                }
                Err(error) => {
                    connection.event(
                        "output",
                        json!({ "category": "stderr", "output": format!("{error:#}\n") }),
                    )?;
                    Err(error)
                }
            },
            (None, _) => Err(message.refusal("must come after `launch`")),
        };
        let is_initialised = message.command == "initialize" && result.is_ok();
        connection.respond(&message, result)?;
        if is_initialised {
            connection.event("initialized", json!({}))?;
        }
    };
    connection.respond(&request, Ok(json!({})))?;
    let is_entering = arguments.stop_on_entry && !arguments.no_debug;
    setup.breakpoints.are_ignored = arguments.no_debug;
    let mut adapter = Adapter {
        connection,
        setup,
        debugger,
        variables: Variables::default(),
        first_step: Some(if is_entering {
            Step::Into
        } else {
            Step::Continue
        }),
        is_entering,
        stop: None,
        is_terminated: false,
        is_disconnected: false,
    };
    let counting = adapter.setup.counting;
    for breakpoint in
        adapter
            .setup
            .breakpoints
            .install(counting, &mut adapter.debugger, &mut launched.session)
    {
        adapter.connection.event(
            "breakpoint",
            json!({ "reason": "changed", "breakpoint": breakpoint }),
        )?;
    }
    adapter.start_if_ready(&mut launched.session)?;
    Ok(Some((launched, adapter)))
}

fn launch(
    message: &Message,
    start: &dyn Fn(&LaunchArguments) -> Result<Launched>,
) -> Result<(LaunchArguments, Launched, Debugger)> {
    let arguments: LaunchArguments = message.arguments()?;
    let mut launched = start(&arguments)?;
    let debugger = Debugger::new(&mut launched.session, Vec::new())?;
    Ok((arguments, launched, debugger))
}

#[derive(Deserialize)]
struct Stepping {
    granularity: Option<String>,
}

impl Adapter<'_> {
    pub fn is_running(&self) -> bool {
        self.debugger.is_running()
    }

    /// Puts a line of our own in the client's console.
    pub fn say(&mut self, text: &str) -> io::Result<()> {
        self.connection.event(
            "output",
            json!({ "category": "console", "output": format!("{text}\n") }),
        )
    }

    fn start_if_ready(&mut self, session: &mut Session) -> io::Result<()> {
        let is_ready = self.setup.is_configured;
        match self
            .first_step
            .take_if(|_| is_ready)
            .map(|step| self.debugger.handle(session, Request::Start(step)))
        {
            Some(Err(error)) => self.terminate(&error.to_string(), EXIT_ERROR),
            _ => Ok(()),
        }
    }

    pub fn handle(&mut self, session: &mut Session, message: Message) -> io::Result<()> {
        let mut event = None;
        let result = match self
            .setup
            .handle(&message, Some((&mut self.debugger, session)))
        {
            Some(result) => result,
            None => self.answer(session, &message, &mut event),
        };
        self.connection.respond(&message, result)?;
        self.start_if_ready(session)?;
        event.map_or(Ok(()), |event| self.report(event))
    }

    /// Gives the response's body, and any `event` to follow it.
    fn answer(
        &mut self,
        session: &mut Session,
        message: &Message,
        event: &mut Option<Event>,
    ) -> Result<Value> {
        let (debugger, counting) = (&mut self.debugger, self.setup.counting);
        match message.command.as_str() {
            "continue" | "next" | "stepIn" | "stepOut" if debugger.has_crashed() => {
                *event = Some(Event::GuestCrashed("it cannot go on".to_owned()));
            }
            command @ ("continue" | "next" | "stepIn" | "stepOut") => {
                let step = self.step_for(command, message.arguments()?);
                self.resume(session, step)?;
                return Ok(json!({ "allThreadsContinued": true }));
            }
            "stepBack" => *event = Some(debugger.go_back(session, Reverse::Over)?),
            "reverseContinue" => *event = Some(debugger.go_back(session, Reverse::Continue)?),
            "pause" => *event = debugger.pause(session),
            "disconnect" | "terminate" => self.is_disconnected = true,
            "exceptionInfo" => {
                let Some(StopReason::Crashed(fault)) = self.stop.as_ref().map(|stop| &stop.reason)
                else {
                    return Err(anyhow!("the program has not crashed"));
                };
                return Ok(
                    json!({ "exceptionId": "crash", "description": fault.to_string(), "breakMode": "unhandled" }),
                );
            }
            "stackTrace" => {
                return code::stack_trace(debugger, session, counting, message.arguments()?);
            }
            "disassemble" => {
                return code::disassemble(debugger, session, counting, message.arguments()?);
            }
            "readMemory" => return code::read_memory(debugger, session, message.arguments()?),
            "evaluate" if self.type_line(session, message)? => {
                return Ok(json!({ "result": "", "variablesReference": 0 }));
            }
            _ => return self.variables.handle(&mut self.debugger, session, message),
        }
        Ok(json!({}))
    }

    fn step_for(&self, command: &str, stepping: Stepping) -> Step {
        let by_instruction = stepping.granularity.as_deref() == Some("instruction");
        let set = self
            .stop
            .as_ref()
            .filter(|_| by_instruction)
            .map(|stop| stop.next.set);
        match (command, set) {
            ("continue", _) => Step::Continue,
            ("stepOut", _) => Step::Out,
            (_, Some(InstructionSet::Bytecode)) => Step::Bytecode,
            ("next", Some(InstructionSet::Mos6502)) => Step::OverInstruction,
            (_, Some(InstructionSet::Mos6502)) => Step::Instruction,
            ("next", None) => Step::Over,
            _ => Step::Into,
        }
    }

    fn resume(&mut self, session: &mut Session, step: Step) -> Result<(), debugger::Error> {
        self.debugger
            .handle(session, Request::Resume { step, count: 1 })?;
        self.stop = None;
        Ok(())
    }

    /// In the console, `type LINE` is the guest's keyboard. Says whether that is what this was.
    fn type_line(&mut self, session: &mut Session, message: &Message) -> Result<bool> {
        #[derive(Deserialize)]
        struct Entered {
            expression: String,
            context: Option<String>,
        }
        let Entered {
            expression,
            context,
        } = message.arguments()?;
        let Some(text) = expression
            .strip_prefix("type ")
            .filter(|_| context.as_deref() == Some("repl"))
        else {
            return Ok(false);
        };
        session.type_line(&Line::escaped(text).map_err(|cause| anyhow!(cause))?);
        if self
            .stop
            .as_ref()
            .is_some_and(|stop| matches!(stop.reason, StopReason::WaitingForKey))
        {
            self.resume(session, Step::Continue)?;
            self.connection
                .event("continued", json!({ "threadId": THREAD }))?;
        }
        Ok(true)
    }

    pub fn ran(&mut self, session: &mut HostSession, outcome: &Outcome) -> io::Result<()> {
        for notice in session.take_notices() {
            self.say(&notice)?;
        }
        let events = self.debugger.ran(session, outcome);
        events.into_iter().try_for_each(|event| self.report(event))
    }

    fn report(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Output(text) => self
                .connection
                .event("output", json!({ "category": "stdout", "output": text })),
            Event::Stopped(stop) => {
                let body = self.stopped(&stop);
                (self.stop, self.variables, self.is_entering) =
                    (Some(stop), Variables::default(), false);
                self.connection.event("stopped", body)
            }
            Event::Exited(Ending::Returned(result)) => {
                let status = if result < 0 { EXIT_ERROR } else { 0 };
                self.terminate(&format!("The program exited, returning {result}."), status)
            }
            Event::Exited(Ending::Refused(said)) => {
                self.terminate(&format!("The program did not start: {said}"), EXIT_ERROR)
            }
            Event::Exited(Ending::Failed(said)) => {
                self.terminate(&format!("The program stopped: {said}"), EXIT_ERROR)
            }
            Event::GuestCrashed(cause) => {
                self.terminate(&format!("The guest crashed: {cause}"), EXIT_CRASH)
            }
        }
    }

    fn stopped(&self, stop: &Stop) -> Value {
        let mut ids = Vec::new();
        let (reason, text) = match &stop.reason {
            StopReason::Paused => ("pause", None),
            StopReason::WaitingForKey => (
                "pause",
                Some("Waiting for a key: enter `type LINE` in the console".to_owned()),
            ),
            StopReason::Stuck => ("pause", Some("Stuck in a jump to itself".to_owned())),
            StopReason::Crashed(fault) => ("exception", Some(fault.to_string())),
            StopReason::Step { hits, .. } => {
                ids.extend(
                    hits.iter()
                        .filter_map(|hit| self.setup.breakpoints.id_of(hit.number())),
                );
                match hits.first() {
                    None if self.is_entering => ("entry", None),
                    None => ("step", None),
                    Some(BreakpointHit::Reached(_)) => ("breakpoint", None),
                    Some(BreakpointHit::Written { .. }) => ("data breakpoint", None),
                    Some(BreakpointHit::Changed {
                        expression,
                        old,
                        new,
                        ..
                    }) => {
                        let change = format!(
                            "{expression} changed from {} to {}",
                            old.format(None),
                            new.format(None)
                        );
                        ("data breakpoint", Some(change))
                    }
                    Some(BreakpointHit::OutOfScope(_)) => (
                        "data breakpoint",
                        Some("The watched variable's function has returned".to_owned()),
                    ),
                }
            }
        };
        let mut body = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true, "hitBreakpointIds": ids });
        if let Some(text) = text {
            (body["description"], body["text"]) = (json!(text), json!(text));
        }
        body
    }

    fn terminate(&mut self, cause: &str, status: u8) -> io::Result<()> {
        self.say(cause)?;
        self.connection
            .event("exited", json!({ "exitCode": status }))?;
        self.is_terminated = true;
        self.connection.event("terminated", json!({}))
    }

    /// The window was closed, or the client has left.
    pub fn finish(&mut self, session: &mut HostSession) -> io::Result<()> {
        for notice in session.take_notices() {
            self.say(&notice)?;
        }
        match self.is_terminated {
            true => Ok(()),
            false => self.connection.event("terminated", json!({})),
        }
    }
}
