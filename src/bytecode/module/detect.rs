//! Tells the dialects apart. Their files have the same magic number and layout.

use super::{Evidence, Module, ModuleError, validate};
use crate::bytecode::opcode::Dialect;
use crate::bytecode::zero_page::Stack;

/// Settles the dialect of a module that has just been read, and validates its bytecode.
pub fn dialect(mut module: Module, preferred: Dialect) -> Result<Module, ModuleError> {
    if module.evidence == Evidence::Mark {
        match validate::bytecode(&module) {
            Ok(()) => return Ok(module),
            // A program from before the marks may have set the bit itself.
            Err(error) if module.dialect == Dialect::V1 => return Err(error),
            Err(error) => {
                module.sysflags |= module.dialect.mark();
                (module.dialect, module.evidence) = (Dialect::V1, Evidence::Code);
                return validate::bytecode(&module).or(Err(error)).map(|()| module);
            }
        }
    }
    let [as_v2, as_v1] = [Dialect::V2, Dialect::V1].map(|dialect| {
        module.dialect = dialect;
        validate::bytecode(&module)
    });
    let shown = match (as_v1, as_v2) {
        (Ok(()), Err(_)) => Some(Dialect::V1),
        (Err(_), Ok(())) => Some(Dialect::V2),
        (Ok(()), Ok(())) if has_long_constant(&module) => Some(Dialect::V1),
        (Ok(()), Ok(())) => (stack_layout(&module) == Some(Stack::LONG)).then_some(Dialect::V2),
        // The reading that gets further is more likely the right one.
        (Err(first), Err(second)) if address(&second) > address(&first) => return Err(second),
        (Err(first), Err(_)) => return Err(first),
    };
    module.dialect = shown.unwrap_or(preferred);
    module.evidence = shown.map_or(Evidence::None, |_| Evidence::Code);
    Ok(module)
}

fn address(error: &ModuleError) -> Option<u16> {
    match error {
        ModuleError::Bytecode { address, .. } => Some(*address),
        _ => None,
    }
}

fn has_long_constant(module: &Module) -> bool {
    let mut instructions = module.instructions().flatten();
    instructions.any(|instruction| instruction.opcode.shows_v1(instruction.value()))
}

/// Counts what look like indexed loads and stores of the top few entries, in each layout.
///
/// Both have a half at $C0, and real code uses both halves. Data that happens to look like one
/// such instruction is therefore not taken for code.
pub fn stack_layout(module: &Module) -> Option<Stack> {
    /// `LDA`, `STA`, `LDY` and `STY zp,X`.
    const INDEXED: [u8; 4] = [0xB5, 0x95, 0xB4, 0x94];
    const NEAR_TOP: u8 = 8;
    // Our compilers assemble for the dialect that they mark.
    if module.evidence == Evidence::Mark {
        return None;
    }
    let uses = |half: u8| {
        let is_use =
            |pair: &&[u8]| INDEXED.contains(&pair[0]) && pair[1].wrapping_sub(half) < NEAR_TOP;
        module.data.windows(2).filter(is_use).count()
    };
    let (short, long) = (uses(Stack::SHORT.low), uses(Stack::LONG.high));
    if uses(Stack::SHORT.high) == 0 || short == long {
        return None;
    }
    Some(if short > long {
        Stack::SHORT
    } else {
        Stack::LONG
    })
}
