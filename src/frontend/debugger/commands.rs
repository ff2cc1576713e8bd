//! The table of commands.

use anyhow::{Result, anyhow, bail};

use super::arguments;
use super::interpreter::Interpreter;
use crate::console::Line;
use crate::debugger::request::{Request, Reverse, Step, VariableGroup};
use crate::session::Session;
use crate::source::nearest_name;

type Action = fn(&mut Interpreter, &mut Session, &str) -> Result<()>;

struct Command {
    /// The name, and then its short forms.
    names: &'static [&'static str],
    arguments: &'static str,
    help: &'static str,
    action: Action,
}

const fn command(
    names: &'static [&'static str],
    arguments: &'static str,
    help: &'static str,
    action: Action,
) -> Command {
    Command {
        names,
        arguments,
        help,
        action,
    }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    command(&["run", "r"], "", "start from the beginning", |d, s, _| d.send(s, Request::Start(Step::Continue))),
    command(&["start"], "", "the same, and stop at the first line", |d, s, _| d.send(s, Request::Start(Step::Into))),
    command(&["continue", "c"], "[N]", "run on to the next stop", |d, s, a| d.resume(s, Step::Continue, a)),
    command(&["step", "s"], "[N]", "run to the next line, into calls", |d, s, a| d.resume(s, Step::Into, a)),
    command(&["next", "n"], "[N]", "run to the next line, over calls", |d, s, a| d.resume(s, Step::Over, a)),
    command(&["finish", "fin"], "", "run until this function returns", |d, s, _| d.resume(s, Step::Out, "")),
    command(&["reverse-step", "rs"], "", "go back a line, into calls", |d, s, _| d.go_back(s, Reverse::Into)),
    command(&["reverse-next", "rn"], "", "go back a line, over calls", |d, s, _| d.go_back(s, Reverse::Over)),
    command(&["reverse-continue", "rc"], "", "go back to the last stop at a breakpoint", |d, s, _| d.go_back(s, Reverse::Continue)),
    command(&["break", "b"], "[WHERE] [if EXPR]", "stop at FILE:LINE, LINE, a function, a label or $ADDRESS", |d, s, a| d.send(s, arguments::breakpoint(a, false))),
    command(&["tbreak", "tb"], "[WHERE] [if EXPR]", "the same, once", |d, s, a| d.send(s, arguments::breakpoint(a, true))),
    command(&["watch", "w"], "EXPR", "stop when a value changes, or $ADDRESS is written", |d, s, a| d.send(s, Request::SetWatchpoint(a.to_owned()))),
    command(&["delete", "d"], "[N...]", "remove these breakpoints and watchpoints, or all", |d, s, a| d.send(s, arguments::delete(a)?)),
    command(&["backtrace", "bt", "where"], "[N]", "the calls under way", |d, s, a| d.send(s, arguments::backtrace(a)?)),
    command(&["frame", "f"], "[N]", "look at one of them", |d, s, a| d.frame(s, a)),
    command(&["up"], "[N]", "look at its caller", |d, s, a| d.move_frame(s, a, usize::checked_add)),
    command(&["down"], "[N]", "look at its callee", |d, s, a| d.move_frame(s, a, usize::checked_sub)),
    command(&["print", "p"], "[/FORMAT] EXPR", "show n, a[i], p=>2, ^p or @a; formats: x d u t c s", |d, s, a| d.send_styled(s, arguments::print(a)?).map(drop)),
    command(&["set"], "PLACE = EXPR", "change a variable, an element, ^ADDRESS or a register", |d, s, a| d.send(s, arguments::assignment(a)?)),
    command(&["list", "l"], "[WHERE[,LINE]]", "show the source", |d, s, a| d.list(s, a)),
    command(&["info", "i"], "TOPIC", "breakpoints, locals, args, globals, registers, stack or switches", |d, s, a| d.info(s, a)),
    command(&["stepb", "sb"], "[N]", "run one bytecode instruction", |d, s, a| d.resume(s, Step::Bytecode, a)),
    command(&["stepi", "si"], "[N]", "run one 6502 instruction", |d, s, a| d.resume(s, Step::Instruction, a)),
    command(&["nexti", "ni"], "[N]", "the same, over a JSR", |d, s, a| d.resume(s, Step::OverInstruction, a)),
    command(&["cycle", "tick"], "[N]", "run one clock cycle", |d, s, a| d.resume(s, Step::Cycle, a)),
    command(&["registers", "regs", "re"], "", "the 6502's registers and the clock", |d, s, _| d.send(s, Request::Registers)),
    command(&["stack"], "", "the evaluation stack", |d, s, _| d.send(s, Request::EvaluationStack)),
    command(&["switches"], "", "the soft switches", |d, s, _| d.send(s, Request::Switches)),
    command(&["x", "memory"], "[/NFU] ADDRESS", "show N bytes (b) or words (w); formats: x d u t c s i", |d, s, a| d.examine(s, a)),
    command(&["disassemble", "disas"], "[WHAT]", "show the bytecode or 6502 code of a function, or of FROM[,TO]", |d, s, a| d.send(s, arguments::disassemble(a))),
    command(&["screen"], "", "show the text screen", |d, s, _| d.send(s, Request::Screen)),
    command(&["type"], "LINE", "type a line when the guest next waits for a key", |d, s, a| d.type_line(s, a)),
    command(&["help", "h", "?"], "[COMMAND]", "this list", |d, _, a| d.help(a)),
    command(&["quit", "q", "exit"], "", "leave", |d, _, _| d.quit()),
];

const TOPICS: [(&str, Request); 8] = [
    ("breakpoints", Request::Breakpoints),
    ("watchpoints", Request::Breakpoints),
    ("locals", Request::Variables(VariableGroup::Locals)),
    ("args", Request::Variables(VariableGroup::Arguments)),
    ("globals", Request::Variables(VariableGroup::Globals)),
    ("registers", Request::Registers),
    ("stack", Request::EvaluationStack),
    ("switches", Request::Switches),
];

/// Those that an empty line repeats.
const REPEATED: [&str; 14] = [
    "continue",
    "step",
    "next",
    "finish",
    "up",
    "down",
    "list",
    "stepb",
    "stepi",
    "nexti",
    "cycle",
    "x",
    "reverse-step",
    "reverse-next",
];

/// The commands' full names.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    COMMANDS.iter().map(|command| command.names[0])
}

/// A command goes by a short form, or by any start of its name that no other has.
fn find(word: &str) -> Result<&'static Command> {
    if let Some(command) = COMMANDS
        .iter()
        .find(|command| command.names.contains(&word))
    {
        return Ok(command);
    }
    let candidates: Vec<_> = COMMANDS
        .iter()
        .filter(|command| command.names[0].starts_with(word))
        .collect();
    match (&candidates[..], nearest_name(word, names())) {
        ([command], _) => Ok(command),
        ([], Some(nearest)) => bail!("unknown command `{word}`; did you mean `{nearest}`?"),
        ([], None) => bail!("unknown command `{word}`; try `help`"),
        _ => {
            let names: Vec<_> = candidates.iter().map(|command| command.names[0]).collect();
            bail!("`{word}` could be {}", names.join(", "))
        }
    }
}

impl Interpreter<'_> {
    /// Carries out one line. One that starts with `#` is a comment.
    pub fn execute(&mut self, session: &mut Session, line: &str) -> Result<()> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        self.repeat = "";
        let end = line
            .char_indices()
            .skip(1)
            .find(|&(at, c)| {
                !(c.is_alphanumeric() || c == '-' && line[..at].eq_ignore_ascii_case("reverse"))
            })
            .map_or(line.len(), |(end, _)| end);
        let (command, argument) = (find(&line[..end].to_lowercase())?, line[end..].trim());
        if command.arguments.is_empty() && !argument.is_empty() {
            bail!("`{}` takes nothing after it", command.names[0]);
        }
        (command.action)(self, session, argument)?;
        if REPEATED.contains(&command.names[0]) {
            self.repeat = command.names[0];
        }
        Ok(())
    }

    fn info(&mut self, session: &mut Session, topic: &str) -> Result<()> {
        match TOPICS
            .into_iter()
            .find(|(name, _)| !topic.is_empty() && name.starts_with(topic))
        {
            Some((_, request)) => self.send(session, request),
            None => bail!(
                "`info` takes one of: {}",
                TOPICS.map(|(name, _)| name).join(", ")
            ),
        }
    }

    fn help(&mut self, word: &str) -> Result<()> {
        let commands = if word.is_empty() {
            COMMANDS
        } else {
            std::slice::from_ref(find(word)?)
        };
        for Command {
            names,
            arguments,
            help,
            ..
        } in commands
        {
            let usage = format!("{} {arguments}", names[..names.len().min(2)].join(", "));
            self.write_rows([format!("{usage:29} {help}")]);
        }
        Ok(())
    }

    fn type_line(&mut self, session: &mut Session, text: &str) -> Result<()> {
        let line = Line::escaped(text).map_err(|cause| anyhow!(cause))?;
        self.send(session, Request::Type(line))
    }

    fn quit(&mut self) -> Result<()> {
        self.has_quit = true;
        Ok(())
    }
}
