//! Machine code back to text that assembles to the same bytes.

use super::isa::{self, Cpu, Mode};

/// One disassembled instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub length: usize,
    pub text: String,
}

/// Disassembles the instruction at the start of `bytes`, which lie at `address`.
///
/// An undocumented opcode or a cut-off instruction comes out as one byte of data.
pub fn disassemble(bytes: &[u8], address: u16, cpu: Cpu) -> Instruction {
    let Some((&opcode, rest)) = bytes.split_first() else {
        return Instruction {
            length: 0,
            text: String::new(),
        };
    };
    let Some((mnemonic, mode)) =
        isa::decode(opcode, cpu).filter(|(_, mode)| mode.operand_bytes() <= rest.len())
    else {
        return Instruction {
            length: 1,
            text: format!("!BYTE ${opcode:02X}"),
        };
    };
    let (name, (before, after)) = (mnemonic.name, mode.punctuation());
    let text = match rest[..mode.operand_bytes()] {
        [offset] if mode == Mode::Relative => {
            format!(
                "{name} ${:04X}",
                address
                    .wrapping_add(2)
                    .wrapping_add_signed((offset as i8).into())
            )
        }
        [byte] => format!("{name} {before}${byte:02X}{after}"),
        [low, high] => format!("{name} {before}${high:02X}{low:02X}{after}"),
        _ => name.to_string(),
    };
    Instruction {
        length: 1 + mode.operand_bytes(),
        text,
    }
}
