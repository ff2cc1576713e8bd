//! 6502 code as text, for the dump of each pass.

use std::fmt;

use super::instruction::{Code, Exit, Index, Instruction, Operand, Step};
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::op::Note;

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", format!("{:?}", self.op).to_lowercase())?;
        match self.operand {
            Operand::Implied => {}
            Operand::Immediate(byte) => write!(f, " #${byte:02X}")?,
            Operand::Cell(cell) => write!(f, " {cell:?}")?,
            Operand::Vm(address) => write!(f, " ${address:02X}")?,
            Operand::Stack(address) => write!(f, " ${address:02X},x")?,
            Operand::Absolute(target) | Operand::Indexed(target, _) => write!(f, " {target:?}")?,
            Operand::Indirect([low, high], _) => write!(f, " ({low:?}:{high:?})")?,
            Operand::Frame(address, _) => write!(f, " (${address:02X})")?,
            Operand::Exact([low, high]) => write!(f, " ({low:?}:{high:?},x)")?,
        }
        match self.operand.index() {
            Some(Index::X) => write!(f, ",x")?,
            Some(Index::Y(_)) => write!(f, ",y")?,
            Some(index) => write!(f, ",{index:?}")?,
            None => {}
        }
        self.guard
            .map_or(Ok(()), |condition| write!(f, " if {condition:?}"))
    }
}

/// Some blocks of a function, in an order.
pub struct Listing<'a>(pub &'a Code, pub &'a [BlockId]);

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for &id in self.1 {
            let block = &self.0.blocks[id];
            writeln!(f, "{id}:")?;
            for instruction in &block.code {
                match instruction {
                    Instruction::Do(step) => writeln!(f, "    {step}")?,
                    Instruction::Call(call) => writeln!(f, "    jsr {:?}", call.target)?,
                    Instruction::Note(note @ Note::View(..), _) => writeln!(f, "    ; {note:?}")?,
                    Instruction::Note(note, places) => writeln!(f, "    ; {note:?} in {places:?}")?,
                }
            }
            match block.exit {
                Exit::Return(_) => write!(f, "    Return")?,
                ref exit => write!(f, "    {exit:?}")?,
            }
            block
                .successors
                .iter()
                .try_for_each(|next| write!(f, " {next}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
