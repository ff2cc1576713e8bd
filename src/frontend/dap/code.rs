//! The call stack, memory and disassembly.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use base64::Engine;
use serde::Deserialize;
use serde_json::{Value, json};

use super::protocol::Counting;
use crate::debugger::Debugger;
use crate::debugger::reply::{Instruction, Reply, SourceLine};
use crate::debugger::request::{Address, CodeRange, Request};
use crate::session::Session;

const MEMORY_SIZE: i64 = 0x1_0000;
const MOST_INSTRUCTIONS: usize = 4096;

/// An address as the protocol writes it.
pub fn reference(address: u16) -> String {
    format!("0x{address:04X}")
}

/// A reference and an offset, which may lie outside memory.
fn address(reference: &str, offset: i64) -> Result<i64> {
    let base = match reference.strip_prefix("0x").or(reference.strip_prefix('$')) {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => reference.parse(),
    };
    Ok(base
        .map_err(|_| anyhow!("`{reference}` is not an address"))?
        .saturating_add(offset))
}

fn source(line: &SourceLine) -> Value {
    let path = Path::new(&line.file_name);
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    json!({ "name": path.file_name().map(|name| name.to_string_lossy()), "path": whole.to_string_lossy() })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackRange {
    #[serde(default)]
    start_frame: usize,
    levels: Option<usize>,
}

/// The code of a frame's function. Only the innermost frame is left selected.
fn listing(debugger: &mut Debugger, session: &mut Session, frame: usize) -> Vec<Instruction> {
    let range = CodeRange::Function {
        name: None,
        count: 1,
    };
    _ = debugger.handle(session, Request::SelectFrame(frame));
    let listed = debugger.handle(session, Request::Disassemble(range));
    _ = debugger.handle(session, Request::SelectFrame(0));
    match listed {
        Ok(Reply::Disassembly(instructions)) => instructions,
        _ => Vec::new(),
    }
}

pub fn stack_trace(
    debugger: &mut Debugger,
    session: &mut Session,
    counting: Counting,
    range: StackRange,
) -> Result<Value> {
    let frames: Vec<(String, Option<SourceLine>, Option<u16>)> =
        match debugger.handle(session, Request::Backtrace { limit: usize::MAX }) {
            Ok(Reply::Backtrace(frames)) => frames
                .into_iter()
                .map(|frame| (frame.function, frame.line, None))
                .collect(),
            Ok(Reply::MachineBacktrace(calls)) => {
                let name = |call: &crate::debugger::reply::CodeAddress| {
                    call.symbol
                        .as_ref()
                        .map_or(format!("${:04X}", call.address), ToString::to_string)
                };
                calls
                    .iter()
                    .map(|call| (name(call), None, Some(call.address)))
                    .collect()
            }
            _ => Vec::new(),
        };
    let total = frames.len();
    let describe =
        |(number, (name, line, address)): (usize, (String, Option<SourceLine>, Option<u16>))| {
            let mut shown = json!({ "id": number + 1, "name": name, "line": 0, "column": 0 });
            if let Some(line) = &line {
                shown["source"] = source(line);
                shown["line"] = counting.theirs(line.line.number).into();
                shown["column"] = counting.first_column().into();
            }
            let next = || {
                listing(debugger, session, number)
                    .iter()
                    .find(|one| one.is_next)
                    .map(|one| one.at.address)
            };
            if let Some(address) = address.or_else(next) {
                shown["instructionPointerReference"] = reference(address).into();
            }
            shown
        };
    let count = range
        .levels
        .filter(|&levels| levels > 0)
        .unwrap_or(usize::MAX);
    let shown: Vec<_> = frames
        .into_iter()
        .enumerate()
        .skip(range.start_frame)
        .take(count)
        .map(describe)
        .collect();
    Ok(json!({ "stackFrames": shown, "totalFrames": total }))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MemoryRange {
    memory_reference: String,
    #[serde(default)]
    offset: i64,
    count: usize,
}

pub fn read_memory(
    debugger: &mut Debugger,
    session: &mut Session,
    range: MemoryRange,
) -> Result<Value> {
    let first = address(&range.memory_reference, range.offset)?;
    let Ok(start) = u16::try_from(first) else {
        return Ok(json!({ "address": first.to_string(), "unreadableBytes": range.count }));
    };
    let length = range.count.min((MEMORY_SIZE - first) as usize);
    let request = Request::ReadMemory {
        start: Address::Fixed(start),
        length,
    };
    let Reply::Memory { bytes, .. } = debugger.handle(session, request)? else {
        bail!("the memory cannot be read");
    };
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    Ok(
        json!({ "address": reference(start), "data": data, "unreadableBytes": range.count - length }),
    )
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct InstructionRange {
    memory_reference: String,
    #[serde(default)]
    offset: i64,
    #[serde(default)]
    instruction_offset: i64,
    instruction_count: usize,
}

/// In a function that is under way, its own code, be that bytecode or native; elsewhere 6502 code.
/// Neither can be read backwards, so what lies outside is padding.
pub fn disassemble(
    debugger: &mut Debugger,
    session: &mut Session,
    counting: Counting,
    range: InstructionRange,
) -> Result<Value> {
    let start = u16::try_from(address(&range.memory_reference, range.offset)?)
        .map_err(|_| anyhow!("that address is outside memory"))?;
    let count = range.instruction_count.min(MOST_INSTRUCTIONS);
    let offset = range.instruction_offset.clamp(-MEMORY_SIZE, MEMORY_SIZE);
    let place_in = |code: Vec<Instruction>| {
        Some((
            code.iter()
                .position(|one| one.at.address == start)
                .filter(|_| code.len() > 1)?,
            code,
        ))
    };
    let depth = session.observer().calls().frames.len();
    let (at, code) = match (0..depth).find_map(|frame| place_in(listing(debugger, session, frame)))
    {
        Some(found) => found,
        None => {
            let from = CodeRange::From {
                start: Address::Fixed(start),
                count: count + offset.max(0) as usize,
            };
            match debugger.handle(session, Request::Disassemble(from))? {
                Reply::Disassembly(code) => (0, code),
                _ => bail!("there is no code there"),
            }
        }
    };
    let first = code.first().map_or(start, |first| first.at.address);
    let end = code.last().map_or(start, |last| {
        last.at.address.wrapping_add(last.bytes.len() as u16)
    });
    let describe = |index: i64| {
        let Some(one) = usize::try_from(index)
            .ok()
            .and_then(|index| code.get(index))
        else {
            let address = if index < 0 {
                i64::from(first) + index
            } else {
                i64::from(end) + index - code.len() as i64
            };
            return json!({ "address": reference(address as u16), "instruction": "", "presentationHint": "invalid" });
        };
        let bytes: Vec<_> = one.bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        let operand = one
            .operand
            .as_ref()
            .map(|symbol| format!("  ; {symbol}"))
            .unwrap_or_default();
        let mut shown = json!({ "address": reference(one.at.address), "instructionBytes": bytes.join(" "), "instruction": format!("{}{operand}", one.text) });
        if let Some(line) = &one.line {
            (shown["location"], shown["line"]) =
                (source(line), counting.theirs(line.line.number).into());
        }
        shown
    };
    Ok(
        json!({ "instructions": (at as i64 + offset..).take(count).map(describe).collect::<Vec<_>>() }),
    )
}
