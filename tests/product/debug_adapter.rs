//! `plasmabox dap`.

use std::collections::VecDeque;
use std::io::{BufReader, Write};
use std::process::{ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::debugger::{assert_in_order, run_debugger};
use crate::support::{Process, folder, read_message};

/// The folder adds a first line.
const SUMS: &str = "word total, squares[4]
word i
export def add(n)
    word before
    before = total
    total = before + n
    puti(total); putc(' ')
    return before
end
for i = 0 to 3
    squares[i] = i * i
    add(squares[i])
next";

struct Client {
    folder: TempDir,
    process: Process,
    replies: BufReader<ChildStdout>,
    events: VecDeque<Value>,
    printed: String,
}

impl Client {
    fn new(source: &str) -> Self {
        let mut child = Command::new(env!("CARGO_BIN_EXE_plasmabox"))
            .arg("dap")
            .env_remove("DISPLAY")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut client = Self {
            folder: folder(&[("p.pla", source)]),
            replies: BufReader::new(child.stdout.take().unwrap()),
            process: Process(child),
            events: VecDeque::new(),
            printed: String::new(),
        };
        client.ask("initialize", json!({ "adapterID": "plasma" }));
        client.event("initialized");
        client
    }

    fn launched(source: &str, mut options: Value) -> Self {
        let mut client = Self::new(source);
        (options["program"], options["headless"]) = (client.path(), json!(true));
        client.ask("launch", options);
        client
    }

    fn path(&self) -> Value {
        json!(self.folder.path().join("p.pla"))
    }

    fn send(&mut self, body: &str) -> Value {
        let input = self.process.0.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        loop {
            match read_message(&mut self.replies) {
                message if message["type"] == "response" => return message,
                event => self.events.push_back(event),
            }
        }
    }

    fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.send(
            &json!({ "seq": 1, "type": "request", "command": command, "arguments": arguments })
                .to_string(),
        )
    }

    /// The body of a response, which must be a success.
    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].clone()
    }

    /// The body of the next event of this name. The run must not stop or end before it.
    fn event(&mut self, name: &str) -> Value {
        loop {
            let event = self
                .events
                .pop_front()
                .unwrap_or_else(|| read_message(&mut self.replies));
            if event["body"]["category"] == "stdout" {
                self.printed += event["body"]["output"].as_str().unwrap();
            }
            if event["event"] == name {
                return event["body"].clone();
            }
            assert!(
                event["event"] != "stopped" && event["event"] != "terminated",
                "{event} before {name}"
            );
        }
    }

    fn set_breakpoints(&mut self, breakpoints: Value) -> Value {
        let arguments = json!({ "source": { "path": self.path() }, "breakpoints": breakpoints });
        self.ask("setBreakpoints", arguments)["breakpoints"].clone()
    }

    /// Runs on, and gives the reason for the stop and each frame's function and line.
    fn run(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        let reason = self.event("stopped")["reason"].clone();
        let frames = self.ask("stackTrace", json!({ "threadId": 1 }))["stackFrames"].clone();
        let frame =
            |frame: &Value| format!(" {}:{}", frame["name"].as_str().unwrap(), frame["line"]);
        let frames: String = frames.as_array().unwrap().iter().map(frame).collect();
        format!("{}{frames}", reason.as_str().unwrap())
    }

    fn value(&mut self, expression: &str) -> Value {
        self.ask(
            "evaluate",
            json!({ "expression": expression, "frameId": 1 }),
        )["result"]
            .clone()
    }

    fn scope(&mut self, index: usize) -> Value {
        self.ask("scopes", json!({ "frameId": 1 }))["scopes"][index]["variablesReference"].clone()
    }

    fn variables(&mut self, reference: &Value) -> Vec<Value> {
        let listed = self.ask("variables", json!({ "variablesReference": reference }));
        listed["variables"].as_array().unwrap().clone()
    }
}

fn shown(variables: &[Value]) -> String {
    let one = |one: &Value| {
        format!(
            "{}={} ",
            one["name"].as_str().unwrap(),
            one["value"].as_str().unwrap()
        )
    };
    variables.iter().map(one).collect()
}

#[test]
fn it_stops_steps_and_steps_back_on_every_machine() {
    for (machine, native, plasma) in [
        ("apple2ee", false, 1),
        ("apple2p", true, 1),
        ("apple3", false, 2),
        ("apple3", true, 1),
        ("apple1", false, 1),
    ] {
        let mut client = Client::launched(
            SUMS,
            json!({ "machine": machine, "native": native, "plasma": plasma }),
        );
        let set =
            client.set_breakpoints(json!([{ "line": 13, "condition": "i == 2" }, { "line": 99 }]));
        assert_eq!([&set[0]["verified"], &set[1]["verified"]], [true, false]);
        for (command, expected) in [
            ("configurationDone", "breakpoint <main>:13"),
            ("stepIn", "step add:6 <main>:13"),
            ("next", "step add:7 <main>:13"),
            ("next", "step add:8 <main>:13"),
            ("stepBack", "step add:7 <main>:13"),
            ("stepBack", "step add:6 <main>:13"),
            ("stepBack", "step <main>:13"),
            ("stepBack", "step <main>:12"),
            ("continue", "breakpoint <main>:13"),
            ("stepIn", "step add:6 <main>:13"),
        ] {
            assert_eq!(
                client.run(command),
                expected,
                "{machine} {native} {command}"
            );
        }
        assert!(client.run("stepOut").starts_with("step <main>:1"));
        assert_eq!(client.value("total"), "5");
        assert_eq!(client.run("reverseContinue"), "step <main>:13");
        assert_eq!(client.value("total"), "1");
        client.ask("continue", json!({}));
        assert_eq!(client.event("exited")["exitCode"], 0);
        assert!(
            client.printed.starts_with("0 1 ") && client.printed.ends_with("5 14 "),
            "{}",
            client.printed
        );
        client.event("terminated");
        client.ask("disconnect", Value::Null);
        assert!(client.process.0.wait().unwrap().success());
    }
}

#[test]
fn variables_are_shown_set_and_watched() {
    for machine in ["apple2ee", "apple3"] {
        let mut client = Client::launched(SUMS, json!({ "machine": machine }));
        client.set_breakpoints(json!([{ "line": 7, "condition": "n == 4" }]));
        client.run("configurationDone");
        let [locals, globals, registers] = [0, 1, 2].map(|index| client.scope(index));
        assert_eq!(shown(&client.variables(&locals)), "n=4 before=1 ");
        assert!(shown(&client.variables(&registers)).contains("PC=$"));
        let squares = client.variables(&globals)[1].clone();
        assert_eq!(
            shown(&client.variables(&squares["variablesReference"])),
            "[0]=0 [1]=1 [2]=4 [3]=0 "
        );

        let mut set = |reference: &Value, name, value| {
            client.ask(
                "setVariable",
                json!({ "variablesReference": reference, "name": name, "value": value }),
            )["value"]
                .clone()
        };
        assert_eq!(set(&locals, "n", "n * 100"), "400");
        assert_eq!(set(&squares["variablesReference"], "[0]", "$102"), "258");
        let memory = client.ask(
            "readMemory",
            json!({ "memoryReference": squares["memoryReference"], "count": 3 }),
        );
        assert_eq!(memory["data"], "AgEB");

        let info = client.ask(
            "dataBreakpointInfo",
            json!({ "variablesReference": globals, "name": "total" }),
        );
        client.ask(
            "setDataBreakpoints",
            json!({ "breakpoints": [{ "dataId": info["dataId"] }] }),
        );
        assert_eq!(client.run("continue"), "data breakpoint add:8 <main>:13");
        assert_eq!(client.value("total"), "401");
    }
}

#[test]
fn the_disassembly_is_of_the_code_that_is_running() {
    for (native, mnemonic) in [(false, "LAW"), (true, "LD")] {
        let mut client = Client::new(SUMS);
        client.set_breakpoints(json!([{ "line": 6 }]));
        client.ask("launch", json!({ "program": client.path(), "headless": true, "native": native, "stopOnEntry": true }));
        assert_eq!(client.event("breakpoint")["breakpoint"]["verified"], true);
        assert_eq!(client.run("configurationDone"), "entry <main>:11");
        client.run("continue");
        let pointer =
            client.ask("stackTrace", json!({}))["stackFrames"][0]["instructionPointerReference"]
                .clone();
        let range =
            json!({ "memoryReference": pointer, "instructionOffset": -50, "instructionCount": 60 });
        let code = client.ask("disassemble", range)["instructions"].clone();
        assert_eq!(
            (code.as_array().unwrap().len(), &code[50]["address"]),
            (60, &pointer)
        );
        assert!(
            code[50]["instruction"]
                .as_str()
                .unwrap()
                .to_uppercase()
                .starts_with(mnemonic),
            "{}",
            code[50]
        );
    }
}

#[test]
fn a_crash_stops_on_its_line_and_can_be_stepped_back_from() {
    let mut client = Client::launched("word p\nputc('a')\np = $0300; ^p = 0\np()", json!({}));
    assert_eq!(client.run("configurationDone"), "exception <main>:5");
    assert!(
        client.ask("exceptionInfo", json!({}))["description"]
            .as_str()
            .unwrap()
            .contains("BRK")
    );
    assert_eq!(client.run("stepBack"), "step <main>:5");
    assert_eq!(client.run("continue"), "exception <main>:5");
    client.ask("continue", json!({}));
    assert_eq!(client.event("exited")["exitCode"], 3);
}

#[test]
fn a_running_program_is_paused_and_a_waiting_one_is_typed_at() {
    let mut client = Client::launched("word i\nputs(gets($BF))\nwhile TRUE; i++; loop", json!({}));
    assert_eq!(client.run("configurationDone"), "pause <main>:3");
    client.ask(
        "evaluate",
        json!({ "expression": "type yes", "context": "repl" }),
    );
    while !client.printed.ends_with("yes\nyes") {
        client.event("output");
    }
    assert!(client.run("pause").starts_with("pause <main>:"));
}

#[test]
fn bad_requests_get_error_replies() {
    let mut client = Client::new("oops");
    for body in [
        "{",
        "[]",
        r#"{"command":"next"}"#,
        r#"{"command":"launch","arguments":{"program":1}}"#,
    ] {
        assert_eq!(client.send(body)["success"], false, "{body}");
    }
    for (machine, cause) in [("apple2", "p.pla:2:1"), ("lisa", "lisa")] {
        let refused = client.request(
            "launch",
            json!({ "program": client.path(), "headless": true, "machine": machine }),
        );
        assert!(
            refused["message"].as_str().unwrap().contains(cause),
            "{refused}"
        );
    }
    let mut client = Client::launched(SUMS, json!({ "stopOnEntry": true }));
    client.run("configurationDone");
    for (command, arguments) in [
        ("launch", json!({})),
        ("stepBack", json!({})),
        ("scopes", json!({ "frameId": 99 })),
        ("variables", json!({ "variablesReference": 99 })),
        ("evaluate", json!({ "expression": "1 +" })),
        (
            "setExpression",
            json!({ "expression": "squares", "value": "1" }),
        ),
        ("readMemory", json!({ "memoryReference": "x", "count": 1 })),
        (
            "disassemble",
            json!({ "memoryReference": "0x10000", "instructionCount": 1 }),
        ),
        ("setBreakpoints", json!({ "breakpoints": 3 })),
    ] {
        assert_eq!(
            client.request(command, arguments)["success"],
            false,
            "{command}"
        );
    }
    assert_eq!(client.run("next"), "step <main>:12");
}

#[test]
fn the_terminal_debugger_sets_variables_and_goes_back_too() {
    let commands = "break 13; run; set total = 100; set ^(@total + 1) = 1; next; print total; reverse-step; set 3 = 4; set $x = $x";
    let (said, complaints, _) = run_debugger(&folder(&[("p.pla", SUMS)]), &["p.pla"], commands);
    assert_in_order(
        &said,
        &[
            "total = 100",
            "356 ",
            "total = 356",
            "return before",
            "$x = ",
        ],
    );
    assert_eq!(
        complaints,
        "error: `3` is not a byte or word in memory, so it cannot be set\n"
    );
}
