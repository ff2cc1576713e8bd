//! The debugger's replies, events and errors as lines of text.

use crate::bytecode::debug::Width;
use crate::cpu::Registers;
use crate::debugger::Error;
use crate::debugger::reply::{
    BreakpointHit, BreakpointInfo, BreakpointKind, CodeAddress, Frame, Instruction, InstructionSet,
    Processor, Reply, Returned, SourceLine, Stop, StopReason, Variable,
};
use crate::debugger::request::Step;
use crate::trace::expression::{self, Format, format_number, format_string};
use crate::trace::shell::Ending;

pub const BYTES_IN_A_ROW: usize = 16;

/// What the letters after a command's `/` ask for.
#[derive(Clone, Copy)]
pub struct Style {
    pub format: Option<Format>,
    /// The unit of a memory dump.
    pub width: Width,
}

impl Style {
    pub const PLAIN: Self = Self {
        format: None,
        width: Width::Byte,
    };
}

pub fn reply(reply: &Reply, style: Style) -> Vec<String> {
    let assignment =
        |variable: &Variable| format!("{} = {}", variable.name, value(variable, style.format));
    match reply {
        Reply::Done => Vec::new(),
        Reply::BreakpointSet(info) => vec![breakpoint(info)],
        Reply::Breakpoints(list) => rows_or(
            list.iter().map(breakpoint),
            "No breakpoints or watchpoints.",
        ),
        Reply::Backtrace(frames) => frames.iter().map(numbered_call).collect(),
        Reply::MachineBacktrace(calls) => {
            let calls = calls.iter().enumerate();
            calls
                .map(|(number, call)| format!("#{number:<2} {}", address(call)))
                .collect()
        }
        Reply::Frame(frame) => std::iter::once(numbered_call(frame))
            .chain(frame.line.as_ref().map(source))
            .collect(),
        Reply::Value(variable) => vec![assignment(variable)],
        Reply::String { expression, bytes } => {
            let text = bytes
                .as_deref()
                .map_or_else(expression_error, format_string);
            vec![format!("{expression} = {text}")]
        }
        Reply::Variables(variables) => rows_or(variables.iter().map(assignment), "None."),
        Reply::Source(lines) => lines.iter().map(source).collect(),
        Reply::Registers(processor) => vec![registers(processor)],
        Reply::EvaluationStack(values) if values.is_empty() => {
            vec!["The evaluation stack is empty.".to_owned()]
        }
        Reply::EvaluationStack(values) => {
            let row = |(depth, value): (usize, &u16)| {
                format!("{depth:2}: ${value:04X} {:6}", value.cast_signed())
            };
            std::iter::once("The evaluation stack, from the top:".to_owned())
                .chain(values.iter().enumerate().map(row))
                .collect()
        }
        Reply::Switches(switches) => {
            let rows = switches.iter().map(|(name, value)| match value {
                0 | 1 => format!("{name:12}{value}"),
                _ => format!("{name:12}${value:02X}"),
            });
            rows_or(rows, "This machine has no soft switches.")
        }
        Reply::Screen(rows) => vec![rows.join("\n").trim_end().to_owned()],
        Reply::Memory { start, bytes } => dump(*start, bytes, style),
        Reply::Strings(strings) => strings
            .iter()
            .map(|(address, bytes)| format!("${address:04X}: {}", format_string(bytes)))
            .collect(),
        Reply::Disassembly(instructions) => disassembly(instructions),
    }
}

pub fn ending(ending: &Ending) -> String {
    match ending {
        Ending::Returned(result) => format!("The program exited, returning {result}."),
        Ending::Refused(said) => format!("The program did not start: {said}"),
        Ending::Failed(said) => format!("The program stopped: {said}"),
    }
}

/// The reason, the function, its line and, below the level of the source, the next instruction.
pub fn stop(stop: &Stop) -> Vec<String> {
    let (mut rows, mut heading, mut last_row) = (Vec::new(), None, None);
    let mut is_low_level = !stop.is_in_source;
    match &stop.reason {
        StopReason::Paused => rows.push("Interrupted.".to_owned()),
        StopReason::WaitingForKey => {
            rows.push("The guest waits for a key; `type LINE` queues some.".to_owned())
        }
        StopReason::Stuck => rows.push("The guest is stuck in a jump to itself.".to_owned()),
        StopReason::Crashed(fault) => rows.push(format!("The program crashed: {fault}")),
        StopReason::Step {
            step,
            hits,
            returned,
        } => {
            is_low_level |= matches!(
                step,
                Step::Instruction | Step::OverInstruction | Step::Cycle | Step::Bytecode
            );
            for hit in hits {
                match hit {
                    BreakpointHit::Reached(number) => {
                        _ = heading.get_or_insert(format!("Breakpoint {number}, "))
                    }
                    BreakpointHit::Written {
                        number,
                        address,
                        value,
                    } => {
                        rows.push(format!(
                            "Watchpoint {number}: ${value:02X} was written to ${address:04X}"
                        ));
                        is_low_level = true;
                    }
                    BreakpointHit::Changed {
                        number,
                        expression,
                        old,
                        new,
                        by,
                    } => {
                        let by = by
                            .as_ref()
                            .map(|line| format!(", changed at {}", position(line)));
                        rows.push(format!(
                            "Watchpoint {number}: {expression}{}",
                            by.unwrap_or_default()
                        ));
                        rows.push(format!("Old value = {}", old.format(None)));
                        rows.push(format!("New value = {}", new.format(None)));
                    }
                    BreakpointHit::OutOfScope(number) => rows.push(format!(
                        "Watchpoint {number} is deleted: its function has returned."
                    )),
                }
            }
            last_row = match step {
                Step::Cycle => Some(registers(&stop.processor)),
                _ => returned.as_ref().map(results),
            };
        }
    }
    match (&stop.frame, heading) {
        (Some(frame), heading) => {
            rows.push(heading.unwrap_or_default() + &call(frame));
            rows.extend(frame.line.as_ref().map(source));
        }
        (None, heading) => rows.extend(heading.map(|heading| heading + &address(&stop.pc))),
    }
    rows.extend(is_low_level.then(|| instruction(&stop.next)));
    rows.extend(last_row);
    rows
}

/// The cause, and what to try instead.
pub fn error(error: Error) -> anyhow::Error {
    let advice = match &error {
        Error::Expression(error) => return anyhow::Error::msg(expression_error(error)),
        Error::NoSuchLabel {
            nearest: Some(nearest),
            ..
        } => &format!("did you mean `{nearest}`?"),
        Error::Ended | Error::Crashed => "`run` starts it again",
        Error::NoBytecode => "`x $100+$sp+1` shows the 6502's stack",
        Error::NoLines(_) => "try `disassemble`",
        Error::CodeNotLoaded => "`start` the program",
        _ => return error.into(),
    };
    anyhow::anyhow!("{error}; {advice}")
}

fn expression_error(error: &expression::Error) -> String {
    match error {
        expression::Error::Unknown {
            nearest: Some(nearest),
            ..
        } => format!("{error}; did you mean `{nearest}`?"),
        expression::Error::NotLoaded(_) => format!("{error}; `run` or `start` the program"),
        _ => error.to_string(),
    }
}

fn rows_or(rows: impl Iterator<Item = String>, instead: &str) -> Vec<String> {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        vec![instead.to_owned()]
    } else {
        rows
    }
}

fn value(variable: &Variable, format: Option<Format>) -> String {
    variable
        .value
        .as_ref()
        .map_or_else(expression_error, |value| value.format(format))
}

fn position(line: &SourceLine) -> String {
    format!("{}:{}", line.file_name, line.line.number)
}

fn source(line: &SourceLine) -> String {
    format!("{}\t{}", line.line.number, line.text)
}

/// `$FDED <COUT>`.
fn address(CodeAddress { address, symbol }: &CodeAddress) -> String {
    match symbol {
        Some(symbol) => format!("${address:04X} <{symbol}>"),
        None => format!("${address:04X}"),
    }
}

/// `name (argument=1) at FILE:LINE`.
fn call(frame: &Frame) -> String {
    let argument = |variable: &Variable| format!("{}={}", variable.name, value(variable, None));
    let arguments: Vec<_> = frame.arguments.iter().map(argument).collect();
    let place = match &frame.line {
        Some(line) => format!("at {}", position(line)),
        None => format!("in module {}", frame.module),
    };
    format!("{} ({}) {place}", frame.function, arguments.join(", "))
}

fn numbered_call(frame: &Frame) -> String {
    format!("#{:<2} {}", frame.number, call(frame))
}

fn results(Returned { function, results }: &Returned) -> String {
    let results: Vec<_> = results.iter().map(i16::to_string).collect();
    format!("{function} returned {}", results.join(", "))
}

fn breakpoint(info: &BreakpointInfo) -> String {
    let kind = match info.kind {
        BreakpointKind::Write(_) | BreakpointKind::Change(_) => "Watchpoint",
        _ if info.is_temporary => "Temporary breakpoint",
        _ => "Breakpoint",
    };
    let place = match &info.kind {
        BreakpointKind::Code {
            function,
            line: Some(line),
        } => format!("at {}, in {function}", position(line)),
        BreakpointKind::Code {
            function,
            line: None,
        } => format!("in {function}"),
        BreakpointKind::Address(code) => format!("at {}", address(code)),
        BreakpointKind::Write(address) => format!("on writes to ${address:04X}"),
        BreakpointKind::Change(expression) => format!("on {expression}"),
    };
    let condition = info
        .condition
        .as_ref()
        .map(|condition| format!(" if {condition}"));
    let hits = match info.hits {
        0 => String::new(),
        1 => "; hit once".to_owned(),
        hits => format!("; hit {hits} times"),
    };
    format!(
        "{kind} {} {place}{}{hits}",
        info.number,
        condition.unwrap_or_default()
    )
}

fn registers(processor: &Processor) -> String {
    let Registers { pc, a, x, y, s, p } = processor.registers;
    let flags: String = "NV--DIZC"
        .chars()
        .enumerate()
        .map(|(bit, flag)| if p << bit >= 0x80 { flag } else { '-' })
        .collect();
    let part = if processor.is_mid_instruction {
        ", in mid-instruction"
    } else {
        ""
    };
    let cycles = processor.cycles;
    format!(
        "PC=${pc:04X} A=${a:02X} X=${x:02X} Y=${y:02X} S=${s:02X} P=${p:02X} {flags}  cycle {cycles}{part}"
    )
}

fn disassembly(instructions: &[Instruction]) -> Vec<String> {
    let (mut rows, mut last_line) = (Vec::new(), None);
    for next in instructions {
        let line = next
            .line
            .as_ref()
            .filter(|line| last_line.replace(line.line) != Some(line.line));
        rows.extend(line.map(source));
        rows.push(instruction(next));
    }
    rows
}

fn instruction(instruction: &Instruction) -> String {
    let Instruction {
        at, bytes, text, ..
    } = instruction;
    let hex: Vec<_> = bytes
        .iter()
        .take(3)
        .map(|byte| format!("{byte:02X}"))
        .collect();
    let mark = if instruction.is_next { "=>" } else { "  " };
    let label = at
        .symbol
        .as_ref()
        .map(ToString::to_string)
        .unwrap_or_default();
    let text = match (instruction.set, &instruction.operand) {
        (InstructionSet::Mos6502, Some(symbol)) => &format!("{text:14}; {symbol}"),
        _ => text,
    };
    format!(
        "{mark} ${:04X} {label:18} {:8}  {text}",
        at.address,
        hex.join(" ")
    )
}

fn dump(start: u16, bytes: &[u8], Style { format, width }: Style) -> Vec<String> {
    let format = format.unwrap_or(Format::Hex);
    let unit = |unit: &[u8]| {
        let value = u16::from_le_bytes([unit[0], unit.get(1).copied().unwrap_or(0)]);
        format_number(value, width, Some(format))
    };
    let row = |(index, bytes): (usize, &[u8])| {
        let units: Vec<_> = bytes.chunks(width.bytes().into()).map(unit).collect();
        let mut text = units.join(" ");
        if (format, width) == (Format::Hex, Width::Byte) {
            let letters: String = bytes
                .iter()
                .map(|byte| char::from(byte & 0x7F))
                .map(|c| if c.is_control() { '.' } else { c })
                .collect();
            text = format!(
                "{:1$}{letters}",
                text.replace('$', ""),
                3 * BYTES_IN_A_ROW + 1
            );
        }
        format!(
            "${:04X}: {text}",
            start.wrapping_add((index * BYTES_IN_A_ROW) as u16)
        )
    };
    bytes.chunks(BYTES_IN_A_ROW).enumerate().map(row).collect()
}
