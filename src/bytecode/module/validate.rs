//! Checks that a module's bytecode makes sense in its dialect.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, Module, ModuleError};
use crate::bytecode::opcode::{Instruction, Opcode, Operand};

fn refuse(address: u16, cause: impl ToString) -> ModuleError {
    ModuleError::Bytecode {
        address,
        cause: cause.to_string(),
    }
}

pub fn bytecode(module: &Module) -> Result<(), ModuleError> {
    let (mut code, mut cases) = (Vec::new(), Vec::new());
    for item in module.code() {
        match item.map_err(|(address, error)| refuse(address, error))? {
            Code::Instruction(instruction) => code.push(instruction),
            Code::Cases(table) => cases.extend(table.cases()),
        }
    }
    // No 1.x compiler emits these two, while 2.x uses their numbers all the time.
    if let Some(found) = code.iter().find(|i| !i.opcode.runs_on_6502()) {
        return Err(refuse(
            found.address,
            format!("1.x code never uses {}", found.opcode.name()),
        ));
    }

    let starts: FxHashMap<u16, Opcode> = code.iter().map(|i| (i.address, i.opcode)).collect();
    let entries: FxHashSet<u16> = module.defs.iter().copied().chain(module.init).collect();
    let targets: FxHashSet<u16> = code
        .iter()
        .filter(|instruction| instruction.opcode != Opcode::Sel)
        .filter_map(Instruction::branch_target)
        .chain(cases.iter().map(|case| case.target))
        .collect();
    let astray = |address: &&u16| !starts.contains_key(address) && **address != module.end();
    if let Some(&address) = entries.iter().chain(&targets).filter(astray).min() {
        return Err(refuse(
            address,
            "a function or branch does not lead to an instruction",
        ));
    }

    let case_values: FxHashSet<u16> = cases.iter().map(|case| case.address).collect();
    for fixup in module
        .fixups
        .iter()
        .filter(|fixup| fixup.site >= module.bytecode_start() && !case_values.contains(&fixup.site))
    {
        if starts
            .get(&(fixup.site - 1))
            .is_none_or(|opcode| opcode.operand() != Operand::Address)
        {
            return Err(refuse(fixup.site, "a fixup is not on an address operand"));
        }
    }
    stack_depth(&code, &entries, &targets)
}

/// Follows the depth of the evaluation stack wherever it is certain.
fn stack_depth(
    code: &[Instruction],
    entries: &FxHashSet<u16>,
    targets: &FxHashSet<u16>,
) -> Result<(), ModuleError> {
    use Opcode::{Brnch, Call, Ical, Jump, Leave, Natv, Ret, Sel};
    let mut depth: Option<u32> = None;
    for instruction in code {
        if targets.contains(&instruction.address) {
            depth = None;
        } else if entries.contains(&instruction.address) {
            depth = Some(0);
        }
        if let Some(known) = depth {
            let (pops, pushes) = instruction.opcode.stack_effect();
            let left = known.checked_sub(pops.into()).ok_or_else(|| {
                refuse(
                    instruction.address,
                    format!(
                        "{} finds too few values on the stack",
                        instruction.opcode.name()
                    ),
                )
            })?;
            depth = Some(left + u32::from(pushes));
        }
        if matches!(
            instruction.opcode,
            Call | Ical | Brnch | Leave | Ret | Sel | Jump | Natv
        ) {
            depth = None;
        }
    }
    Ok(())
}
