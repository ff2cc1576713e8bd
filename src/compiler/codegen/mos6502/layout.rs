//! The order of the blocks, chosen so that most jumps need no instruction.

use super::instruction::{Block, Code, Exit, Instruction};
use crate::bytecode::debug::ViewKind;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::op::Note;

pub struct Layout {
    /// Without the blocks that only jump.
    pub order: Vec<BlockId>,
    /// For each block, the first with code that it leads to.
    pub destinations: Vec<BlockId>,
}

/// An inlined call must have an address, so that a breakpoint can be put on it.
pub fn is_entry(instruction: &Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Note(Note::View(ViewKind::Entry, ..), _)
    )
}

fn only_jumps(block: &Block) -> bool {
    block.exit == Exit::Jump
        && block.code.iter().all(|instruction| {
            matches!(instruction, Instruction::Note(..)) && !is_entry(instruction)
        })
}

pub fn run(code: &Code, cfg: &Cfg) -> Layout {
    let mut destinations: Vec<BlockId> = (0..code.blocks.len() as u32).map(BlockId).collect();
    let resolved = |destinations: &Vec<BlockId>, mut block: BlockId| {
        while destinations[block] != block {
            block = destinations[block];
        }
        block
    };
    for &block in cfg.order[1..]
        .iter()
        .rev()
        .filter(|&&block| only_jumps(&code.blocks[block]))
    {
        destinations[block] = resolved(&destinations, code.blocks[block].successors[0]);
    }
    for &block in &cfg.order {
        destinations[block] = resolved(&destinations, block);
    }

    let mut order = Vec::new();
    arrange(cfg, &cfg.order, None, &mut order);
    order.retain(|&block| destinations[block] == block);
    let mut layout = Layout {
        order,
        destinations,
    };
    layout.move_tests_down(code, cfg);
    layout
}

/// Keeps each loop's blocks together. `blocks` are those of the loop `around`.
fn arrange(cfg: &Cfg, blocks: &[BlockId], around: Option<usize>, order: &mut Vec<BlockId>) {
    for &block in blocks {
        match cfg.loop_headed_by(block) {
            _ if cfg.loop_of[block] == around => order.push(block),
            Some(inner) if cfg.loops[inner].parent == around => {
                arrange(cfg, &cfg.loops[inner].blocks, Some(inner), order)
            }
            _ => {}
        }
    }
}

impl Layout {
    /// A loop that tests at the top and jumps back at the bottom is entered at the bottom instead.
    fn move_tests_down(&mut self, code: &Code, cfg: &Cfg) {
        for (index, around) in cfg.loops.iter().enumerate() {
            let Some(first) = self.order.iter().position(|&block| block == around.header) else {
                continue;
            };
            let length = self.order[first..]
                .iter()
                .take_while(|&&block| cfg.is_in_loop(block, index))
                .count();
            let blocks = &mut self.order[first..first + length];
            let last = &code.blocks[blocks[length - 1]];
            if last.exit != Exit::Jump || self.destinations[last.successors[0]] != around.header {
                continue;
            }
            let leaves = |&block: &BlockId| {
                code.blocks[block]
                    .successors
                    .iter()
                    .any(|&next| !cfg.is_in_loop(next, index))
            };
            let tests = blocks
                .iter()
                .take_while(|block| cfg.loop_of[**block] == Some(index))
                .position(leaves);
            if let Some(last_test) = tests.filter(|&at| at < 2 && at + 1 < length) {
                blocks.rotate_left(last_test + 1);
            }
        }
    }
}
