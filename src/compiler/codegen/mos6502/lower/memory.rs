//! Loads and stores, and the pairs of cells that pointers need.

use super::{Lowering, Pointers, Word};
use crate::compiler::codegen::mos6502::bytes::{ByteOp, Memory, Mode};
use crate::compiler::codegen::mos6502::cell::Cells;
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value, Values};
use crate::compiler::codegen::ssa::op::{Access, Op, Region};
use crate::compiler::ir::{Address, Symbol, Width};

/// Each ties up two cells for the whole of a loop.
const MOST_HOISTED: usize = 8;

/// An index needs a cell, even one that has turned out to be constant.
pub fn copy_constant_indexes(graph: &mut Graph<ByteOp>) {
    for block in graph.block_ids() {
        for at in (0..graph.blocks[block].body.len()).rev() {
            let value = graph.blocks[block].body[at];
            if let Some(&index) = graph[value].address().last()
                && graph.role(index) == Role::Constant
            {
                let (copy, last) = (
                    graph.make(ByteOp::Copy, &[index]),
                    graph[value].args.len() - 1,
                );
                graph[value].args[last] = copy;
                graph.blocks[block].body.insert(at, copy);
            }
        }
    }
}

/// Fills before a loop each byte of a pointer that is the same throughout it.
pub fn hoist_pointers(graph: &mut Graph<ByteOp>) {
    let (cfg, mut homes) = (graph.cfg(), graph.homes());
    for (index, around) in cfg.loops.iter().enumerate() {
        let values = || {
            around
                .blocks
                .iter()
                .flat_map(|&block| &graph.blocks[block].body)
                .copied()
        };
        if values().any(|value| matches!(&graph[value].op, ByteOp::Call(call) if call.clobbers == Cells::VARIABLES)) {
            continue;
        }
        let is_steady = |&value: &Value| {
            let is_often = cfg.frequency[homes[value]] >= cfg.frequency[around.preheader];
            graph[value].op == ByteOp::Copy
                && is_often
                && cfg.loop_of[homes[value]] == Some(index)
                && !cfg.is_in_loop(homes[graph[value].args[0]], index)
        };
        for copy in values()
            .filter(is_steady)
            .take(MOST_HOISTED)
            .collect::<Vec<_>>()
        {
            graph.blocks[homes[copy]]
                .body
                .retain(|&value| value != copy);
            graph.place_before_exit(around.preheader, copy);
            homes[copy] = around.preheader;
        }
    }
}

impl Lowering<'_> {
    pub(super) fn find_pointers(&self) -> Vec<bool> {
        let mut is_pointer = self.words.table(false);
        for value in self
            .words
            .values()
            .filter(|&value| self.words.access(value).is_some())
        {
            is_pointer[self.words[value].args[0]] = self.context.pointers == Pointers::Lasting;
        }
        is_pointer
    }

    /// Copies a value's bytes, so that they can be given neighbouring cells.
    pub(super) fn make_pointer(&mut self, value: Value) {
        let pointer = self
            .defined(value)
            .map(|byte| self.emit(ByteOp::Copy, &[byte]));
        self.pointers.insert(value, pointer);
    }

    /// The first byte's mode, and the operands of the address.
    fn memory(&mut self, access: Access, args: &[Value], is_store: bool) -> (Memory, Values) {
        let (pointer, index) = (args[0], self.word(args[1])[0]);
        // The loader cannot add to the address of a bytecode function.
        let is_function = matches!(
            self.words[pointer].op,
            Op::Address(Address {
                symbol: Symbol::Function(_),
                ..
            })
        );
        let (mode, mut operands) = match self.target(pointer).filter(|_| !is_function) {
            Some(target) => (Mode::Absolute(target), Values::new()),
            None if self.words[pointer].op == Op::Frame => {
                (Mode::Frame(self.context.frame_pointer), Values::new())
            }
            None => {
                let known = self.pointers.get(&pointer).copied();
                let cells = known.unwrap_or_else(|| {
                    self.defined(pointer)
                        .map(|byte| self.emit(ByteOp::Copy, &[byte]))
                });
                let is_exact = is_store && access.region == Region::Unknown;
                (
                    if is_exact { Mode::Exact } else { Mode::Pointer },
                    Values::from_slice(&cells),
                )
            }
        };
        let offset = self
            .as_byte(index)
            .filter(|&offset| offset == 0 || !matches!(mode, Mode::Absolute(_)));
        operands.extend(offset.is_none().then_some(index));
        (
            Memory {
                mode,
                offset: offset.unwrap_or(0),
                region: access.region,
            },
            operands,
        )
    }

    pub(super) fn load(&mut self, access: Access, args: &[Value]) -> Word {
        let (memory, operands) = self.memory(access, args, false);
        let low = self.emit(ByteOp::Load(memory), &operands);
        match access.width {
            Width::Byte => [low, self.byte(0)],
            Width::Word => [low, self.emit(ByteOp::Load(next(memory)), &operands)],
        }
    }

    pub(super) fn store(&mut self, access: Access, args: &[Value]) {
        let (word, (memory, mut operands)) = (self.word(args[2]), self.memory(access, args, true));
        operands.insert(0, word[0]);
        self.emit(ByteOp::Store(memory), &operands);
        if access.width == Width::Word {
            operands[0] = word[1];
            self.emit(ByteOp::Store(next(memory)), &operands);
        }
    }
}

fn next(memory: Memory) -> Memory {
    Memory {
        offset: memory.offset.wrapping_add(1),
        ..memory
    }
}
