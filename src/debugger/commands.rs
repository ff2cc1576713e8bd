//! The table of commands.

use anyhow::{anyhow, bail};

use super::motion::Stride;
use super::{Debugger, Outcome};
use crate::console::Line;
use crate::session::Session;
use crate::source::nearest_name;

type Action = fn(&mut Debugger, &mut Session, &str) -> Outcome;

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
    command(&["run", "r"], "", "start from the beginning", |d, s, _| d.start(s, Stride::Continue)),
    command(&["start"], "", "the same, and stop at the first line", |d, s, _| d.start(s, Stride::Step)),
    command(&["continue", "c"], "[N]", "run on to the next stop", |d, s, a| d.go(s, Stride::Continue, a)),
    command(&["step", "s"], "[N]", "run to the next line, into calls", |d, s, a| d.go(s, Stride::Step, a)),
    command(&["next", "n"], "[N]", "run to the next line, over calls", |d, s, a| d.go(s, Stride::Next, a)),
    command(&["finish", "fin"], "", "run until this function returns", |d, s, _| d.go(s, Stride::Finish, "")),
    command(&["break", "b"], "[WHERE] [if EXPR]", "stop at FILE:LINE, LINE, a function, a label or $ADDRESS", |d, s, a| d.add_breakpoint(s, a, false)),
    command(&["tbreak", "tb"], "[WHERE] [if EXPR]", "the same, once", |d, s, a| d.add_breakpoint(s, a, true)),
    command(&["watch", "w"], "EXPR", "stop when a value changes, or $ADDRESS is written", Debugger::add_watchpoint),
    command(&["delete", "d"], "[N...]", "remove these breakpoints and watchpoints, or all", Debugger::delete),
    command(&["backtrace", "bt", "where"], "[N]", "the calls under way", Debugger::backtrace),
    command(&["frame", "f"], "[N]", "look at one of them", Debugger::frame),
    command(&["up"], "[N]", "look at its caller", |d, s, a| d.climb(s, a, usize::checked_add)),
    command(&["down"], "[N]", "look at its callee", |d, s, a| d.climb(s, a, usize::checked_sub)),
    command(&["print", "p"], "[/FORMAT] EXPR", "show n, a[i], p=>2, ^p or @a; formats: x d u t c s", Debugger::print),
    command(&["list", "l"], "[WHERE[,LINE]]", "show the source", Debugger::list),
    command(&["info", "i"], "TOPIC", "breakpoints, locals, args, globals, registers, stack or switches", Debugger::info),
    command(&["stepb", "sb"], "[N]", "run one bytecode instruction", |d, s, a| d.go(s, Stride::Bytecode, a)),
    command(&["stepi", "si"], "[N]", "run one 6502 instruction", |d, s, a| d.go(s, Stride::Instruction, a)),
    command(&["nexti", "ni"], "[N]", "the same, over a JSR", |d, s, a| d.go(s, Stride::OverCall, a)),
    command(&["cycle", "tick"], "[N]", "run one clock cycle", |d, s, a| d.go(s, Stride::Cycle, a)),
    command(&["registers", "regs"], "", "the 6502's registers and the clock", Debugger::registers),
    command(&["stack"], "", "the evaluation stack", Debugger::stack),
    command(&["switches"], "", "the soft switches", Debugger::switches),
    command(&["x", "memory"], "[/NFU] ADDRESS", "show N bytes (b) or words (w); formats: x d u t c s i", Debugger::examine),
    command(&["disassemble", "disas"], "[WHAT]", "show the bytecode or 6502 code of a function, or of FROM[,TO]", Debugger::disassemble),
    command(&["screen"], "", "show the text screen", Debugger::screen),
    command(&["type"], "LINE", "type a line when the guest next waits for a key", Debugger::type_line),
    command(&["help", "h", "?"], "[COMMAND]", "this list", Debugger::help),
    command(&["quit", "q", "exit"], "", "leave", Debugger::quit),
];

const TOPICS: [(&str, Action); 8] = [
    ("breakpoints", Debugger::list_traps),
    ("watchpoints", Debugger::list_traps),
    ("locals", |debugger, session, _| {
        debugger.variables(session, 1)
    }),
    ("args", |debugger, session, _| {
        debugger.variables(session, 0)
    }),
    ("globals", Debugger::globals),
    ("registers", Debugger::registers),
    ("stack", Debugger::stack),
    ("switches", Debugger::switches),
];

/// Those that an empty line repeats.
const REPEATED: [&str; 12] = [
    "continue", "step", "next", "finish", "up", "down", "list", "stepb", "stepi", "nexti", "cycle",
    "x",
];

/// The commands' full names.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    COMMANDS.iter().map(|command| command.names[0])
}

/// A command goes by a short form, or by any start of its name that no other has.
fn find(word: &str) -> Outcome<&'static Command> {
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

impl Debugger {
    /// Carries out one line. One that starts with `#` is a comment.
    pub fn obey(&mut self, session: &mut Session, line: &str) -> Outcome {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        self.repeat.clear();
        let end = line
            .char_indices()
            .skip(1)
            .find(|(_, c)| !c.is_alphanumeric())
            .map_or(line.len(), |(end, _)| end);
        let (command, argument) = (find(&line[..end].to_lowercase())?, line[end..].trim());
        if command.arguments.is_empty() && !argument.is_empty() {
            bail!("`{}` takes nothing after it", command.names[0]);
        }
        (command.action)(self, session, argument)?;
        if REPEATED.contains(&command.names[0]) {
            self.repeat = command.names[0].to_owned();
        }
        Ok(())
    }

    fn info(&mut self, session: &mut Session, topic: &str) -> Outcome {
        match TOPICS
            .iter()
            .find(|(name, _)| !topic.is_empty() && name.starts_with(topic))
        {
            Some((_, action)) => action(self, session, ""),
            None => bail!(
                "`info` takes one of: {}",
                TOPICS.map(|(name, _)| name).join(", ")
            ),
        }
    }

    fn help(&mut self, _: &mut Session, word: &str) -> Outcome {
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
            self.say(format_args!("{usage:29} {help}"));
        }
        Ok(())
    }

    fn type_line(&mut self, session: &mut Session, text: &str) -> Outcome {
        session.type_line(&Line::escaped(text).map_err(|cause| anyhow!(cause))?);
        Ok(())
    }

    fn quit(&mut self, _: &mut Session, _: &str) -> Outcome {
        self.has_quit = true;
        Ok(())
    }
}
