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
        (Ok(()), Ok(())) => {
            (stack_layout(&module.data) == Some(Stack::LONG)).then_some(Dialect::V2)
        }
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

/// The evaluation stack that some 6502 code seems to use.
///
/// Code moves a word as its low half and soon after its high half. Data seldom looks like that.
pub fn stack_layout(code: &[u8]) -> Option<Stack> {
    /// `LDA`, `STA`, `LDY` and `STY zp,X`.
    const INDEXED: [u8; 4] = [0xB5, 0x95, 0xB4, 0x94];
    const ENTRIES: u8 = 4;
    const DISTANCE: usize = 8;
    let entry = |pair: &[u8], half: u8| {
        Some(pair[1].wrapping_sub(half))
            .filter(|&entry| entry < ENTRIES && INDEXED.contains(&pair[0]))
    };
    let [short, long] = [Stack::SHORT, Stack::LONG].map(|stack| {
        let moves_word = |&(at, pair): &(usize, &[u8])| {
            let low = entry(pair, stack.low);
            low.is_some()
                && code[at + 2..]
                    .windows(2)
                    .take(DISTANCE)
                    .any(|pair| entry(pair, stack.high) == low)
        };
        code.windows(2).enumerate().filter(moves_word).count()
    });
    (short != long).then_some(if short > long {
        Stack::SHORT
    } else {
        Stack::LONG
    })
}
