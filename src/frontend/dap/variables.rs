//! Scopes, variables and expressions.

use anyhow::{Result, anyhow, bail};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::code::reference;
use super::protocol::Message;
use crate::debugger::reply::{Reply, Variable};
use crate::debugger::request::{Request, VariableGroup};
use crate::debugger::{Debugger, Error};
use crate::session::Session;
use crate::trace::expression::{Format, Value};

/// Each register's name, and what expressions call it.
const REGISTERS: [(&str, &str); 6] = [
    ("A", "$acc"),
    ("X", "$x"),
    ("Y", "$y"),
    ("S", "$sp"),
    ("P", "$p"),
    ("PC", "$pc"),
];

/// Something with variables in it.
#[derive(Clone)]
enum Container {
    Locals,
    Globals,
    Registers,
    EvaluationStack,
    Array { expression: String, length: u16 },
}

/// The arguments of all these requests.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    /// One more than the frame's number, since 0 means none.
    frame_id: Option<usize>,
    variables_reference: Option<usize>,
    #[serde(default)]
    name: String,
    #[serde(default)]
    expression: String,
    #[serde(default)]
    value: String,
    #[serde(default)]
    start: usize,
    count: Option<usize>,
    filter: Option<String>,
    format: Option<ValueFormat>,
}

#[derive(Clone, Copy, Deserialize)]
struct ValueFormat {
    #[serde(default)]
    hex: bool,
}

/// An expression, and the frame in which its names are looked up.
pub struct Watched {
    frame: usize,
    expression: String,
}

impl Watched {
    pub fn from_id(id: &str) -> Self {
        let split = id
            .split_once(' ')
            .and_then(|(frame, rest)| Some((frame.parse().ok()?, rest)));
        let (frame, expression) = split.unwrap_or((0, id));
        let expression = expression.to_owned();
        Self { frame, expression }
    }

    fn id(&self) -> String {
        format!("{} {}", self.frame, self.expression)
    }

    /// Selects the frame, and gives the expression.
    pub fn select(self, debugger: &mut Debugger, session: &mut Session) -> Result<String> {
        select(debugger, session, self.frame).map(|()| self.expression)
    }
}

fn select(debugger: &mut Debugger, session: &mut Session, frame: usize) -> Result<()> {
    match debugger.handle(session, Request::SelectFrame(frame)) {
        Ok(_) | Err(Error::NoFrames) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// The containers that the client has been told of since the last stop, each with its frame.
#[derive(Default)]
pub struct Variables(Vec<(usize, Container)>);

/// A frame, as a request looks at it.
struct Inspector<'a> {
    known: &'a mut Variables,
    debugger: &'a mut Debugger,
    session: &'a mut Session,
    frame: usize,
    format: Option<Format>,
}

impl Variables {
    pub fn handle(
        &mut self,
        debugger: &mut Debugger,
        session: &mut Session,
        message: &Message,
    ) -> Result<Json> {
        type Handler = fn(&mut Inspector, Option<Container>, Arguments) -> Result<Json>;
        let handler: Handler = match message.command.as_str() {
            "scopes" => |inspector, _, _| Ok(inspector.scopes()),
            "variables" => {
                |inspector, container, arguments| inspector.variables(container, arguments)
            }
            "evaluate" => |inspector, _, arguments| inspector.evaluate(arguments.expression),
            "setExpression" => {
                |inspector, _, arguments| inspector.assign(arguments.expression, arguments.value)
            }
            "setVariable" => |inspector, container, arguments| {
                inspector.assign(member(container, &arguments.name), arguments.value)
            },
            "dataBreakpointInfo" => |inspector, container, arguments| {
                Ok(inspector.watch_info(member(container, &arguments.name)))
            },
            _ => return Err(message.refusal("is not a request that this adapter takes")),
        };
        let arguments: Arguments = message.arguments()?;
        let (frame, container) = match arguments
            .variables_reference
            .and_then(|number| number.checked_sub(1))
        {
            None => (arguments.frame_id.unwrap_or(0).saturating_sub(1), None),
            Some(index) => {
                let known = self.0.get(index).cloned();
                let (frame, container) =
                    known.ok_or_else(|| anyhow!("that variable is from an earlier stop"))?;
                (frame, Some(container))
            }
        };
        select(debugger, session, frame)?;
        let format = arguments
            .format
            .filter(|format| format.hex)
            .map(|_| Format::Hex);
        let mut inspector = Inspector {
            known: self,
            debugger,
            session,
            frame,
            format,
        };
        let result = handler(&mut inspector, container, arguments);
        // Steps are from the innermost frame, whichever the editor shows.
        select(debugger, session, 0).and(result)
    }
}

/// The expression for a variable that is shown as `name`.
fn member(container: Option<Container>, name: &str) -> String {
    match container {
        Some(Container::Array { expression, .. }) => {
            format!("{expression}[{}]", name.trim_matches(['[', ']']))
        }
        Some(Container::Registers) => REGISTERS
            .iter()
            .find(|(own, _)| *own == name)
            .map_or(name, |(_, text)| text)
            .to_owned(),
        _ => name.to_owned(),
    }
}

impl Inspector<'_> {
    fn ask(&mut self, request: Request) -> Result<Reply, Error> {
        self.debugger.handle(self.session, request)
    }

    fn refer_to(&mut self, container: Container) -> usize {
        self.known.0.push((self.frame, container));
        self.known.0.len()
    }

    fn scopes(&mut self) -> Json {
        let scopes = [
            ("Locals", "locals", Container::Locals),
            ("Globals", "globals", Container::Globals),
            ("Registers", "registers", Container::Registers),
            ("Evaluation stack", "registers", Container::EvaluationStack),
        ];
        let scopes = scopes.map(|(name, hint, container)| {
            json!({ "name": name, "presentationHint": hint, "variablesReference": self.refer_to(container), "expensive": false })
        });
        json!({ "scopes": scopes })
    }

    fn read(&mut self, expression: String) -> Result<Variable> {
        match self.ask(Request::Evaluate(expression))? {
            Reply::Value(variable) => Ok(variable),
            _ => bail!("this has no value"),
        }
    }

    /// The fields that a variable and an expression's result share; the value goes under `key`.
    fn describe(&mut self, Variable { name, value }: Variable, key: &str) -> Json {
        let mut shown = json!({ "variablesReference": 0 });
        shown[key] = match &value {
            Ok(value) => value.format(self.format),
            Err(cause) => cause.to_string(),
        }
        .into();
        let address = match value {
            Ok(Value::Array { length, .. }) => {
                let address = self
                    .read(format!("@{name}"))
                    .ok()
                    .and_then(|found| found.value.ok());
                shown["indexedVariables"] = length.into();
                shown["variablesReference"] = self
                    .refer_to(Container::Array {
                        expression: name,
                        length,
                    })
                    .into();
                address
            }
            // Any word may be a pointer.
            value => value.ok(),
        };
        if let Some(Value::Address(address) | Value::Number(address, _)) = address {
            shown["memoryReference"] = reference(address).into();
        }
        shown
    }

    fn variables(&mut self, container: Option<Container>, arguments: Arguments) -> Result<Json> {
        let mut listed: Vec<(String, Variable)> = Vec::new();
        let mut groups: &[VariableGroup] = &[];
        match container.ok_or_else(|| anyhow!("say whose variables"))? {
            Container::Locals => groups = &[VariableGroup::Arguments, VariableGroup::Locals],
            Container::Globals => groups = &[VariableGroup::Globals],
            Container::Registers => return self.registers(),
            Container::EvaluationStack => return Ok(self.evaluation_stack()),
            Container::Array { .. } if arguments.filter.as_deref() == Some("named") => {}
            Container::Array { expression, length } => {
                let count = arguments
                    .count
                    .filter(|&count| count > 0)
                    .unwrap_or(usize::MAX);
                for index in (0..length).skip(arguments.start).take(count) {
                    listed.push((
                        format!("[{index}]"),
                        self.read(format!("{expression}[{index}]"))?,
                    ));
                }
            }
        }
        for &group in groups {
            if let Ok(Reply::Variables(variables)) = self.ask(Request::Variables(group)) {
                listed.extend(
                    variables
                        .into_iter()
                        .map(|variable| (variable.name.clone(), variable)),
                );
            }
        }
        let describe = |(name, variable): (String, Variable)| {
            let expression = variable.name.clone();
            let mut shown = self.describe(variable, "value");
            (shown["name"], shown["evaluateName"]) = (name.into(), expression.into());
            shown
        };
        Ok(json!({ "variables": listed.into_iter().map(describe).collect::<Vec<_>>() }))
    }

    fn registers(&mut self) -> Result<Json> {
        let Reply::Registers(processor) = self.ask(Request::Registers)? else {
            bail!("there are no registers");
        };
        let registers = processor.registers;
        let bytes = [
            registers.a,
            registers.x,
            registers.y,
            registers.s,
            registers.p,
        ];
        let values = bytes
            .map(|byte| format!("${byte:02X}"))
            .into_iter()
            .chain([format!("${:04X}", registers.pc)]);
        let named = REGISTERS
            .map(|(name, _)| name.to_owned())
            .into_iter()
            .zip(values);
        Ok(plain(named.chain([(
            "cycles".to_owned(),
            processor.cycles.to_string(),
        )])))
    }

    fn evaluation_stack(&mut self) -> Json {
        let entries = match self.ask(Request::EvaluationStack) {
            Ok(Reply::EvaluationStack(entries)) => entries,
            _ => Vec::new(),
        };
        plain(
            (0..)
                .zip(entries)
                .map(|(index, entry)| (format!("#{index}"), entry.cast_signed().to_string())),
        )
    }

    fn evaluate(&mut self, expression: String) -> Result<Json> {
        let variable = self.read(expression)?;
        Ok(self.describe(variable, "result"))
    }

    fn assign(&mut self, target: String, value: String) -> Result<Json> {
        match self.ask(Request::Assign { target, value })? {
            Reply::Value(variable) => Ok(self.describe(variable, "value")),
            _ => bail!("nothing was set"),
        }
    }

    fn watch_info(&mut self, expression: String) -> Json {
        match self.read(expression.clone()) {
            Ok(_)
                if !REGISTERS
                    .iter()
                    .any(|(_, register)| *register == expression) =>
            {
                let watched = Watched {
                    frame: self.frame,
                    expression,
                };
                json!({ "dataId": watched.id(), "description": watched.expression, "accessTypes": ["write"] })
            }
            Ok(_) => json!({ "dataId": null, "description": "a register cannot be watched" }),
            Err(cause) => json!({ "dataId": null, "description": cause.to_string() }),
        }
    }
}

/// Variables that are only a name and a value.
fn plain(pairs: impl Iterator<Item = (String, String)>) -> Json {
    let variables =
        pairs.map(|(name, value)| json!({ "name": name, "value": value, "variablesReference": 0 }));
    json!({ "variables": variables.collect::<Vec<_>>() })
}
