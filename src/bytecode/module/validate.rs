//! Tells 1.x bytecode from damage and from PLASMA 2.x, which has the same magic number but other opcodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Module, ModuleError};
use crate::bytecode::opcode::{Instruction, Opcode, Operand};

fn refuse(address: u16, cause: impl ToString) -> ModuleError {
    ModuleError::Bytecode {
        address,
        cause: cause.to_string(),
    }
}

pub fn bytecode(module: &Module) -> Result<(), ModuleError> {
    let code: Vec<Instruction> = module
        .instructions()
        .collect::<Result<_, _>>()
        .map_err(|(address, error)| refuse(address, error))?;
    // No 1.x compiler emits these two, while 2.x uses their numbers all the time.
    if let Some(found) = code.iter().find(|i| !i.opcode.runs_on_6502()) {
        return Err(refuse(
            found.address,
            format!("1.x code never uses {}", found.opcode.name()),
        ));
    }

    let starts: FxHashMap<u16, Opcode> = code.iter().map(|i| (i.address, i.opcode)).collect();
    let entries: FxHashSet<u16> = module.defs.iter().copied().chain(module.init).collect();
    let targets: FxHashSet<u16> = code.iter().filter_map(Instruction::branch_target).collect();
    let astray = |address: &&u16| !starts.contains_key(address) && **address != module.end();
    if let Some(&address) = entries.iter().chain(&targets).filter(astray).min() {
        return Err(refuse(
            address,
            "a function or branch does not lead to an instruction",
        ));
    }

    for fixup in module
        .fixups
        .iter()
        .filter(|fixup| fixup.site >= module.bytecode_start())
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
    use Opcode::{Brnch, Call, Ical, Leave, Ret};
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
        if matches!(instruction.opcode, Call | Ical | Brnch | Leave | Ret) {
            depth = None;
        }
    }
    Ok(())
}
