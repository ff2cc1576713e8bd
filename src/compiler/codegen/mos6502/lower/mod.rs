//! Turns words into bytes. A high byte that ranges make constant, or that nothing reads, costs nothing.

mod arithmetic;
mod branch;
mod call;
mod memory;

use rustc_hash::FxHashMap;

pub use self::memory::{copy_constant_indexes, hoist_pointers};
use super::bytes::ByteOp;
use super::instruction::{Datum, Target};
use super::linkage::Interface;
use crate::compiler::codegen::ssa::call_graph::CallGraph;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Value};
use crate::compiler::codegen::ssa::op::{Function, Op};
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::codegen::ssa::ranges::Ranges;
use crate::compiler::ir::{Address, Symbol};

/// The low byte, then the high.
type Word = [Value; 2];

/// Where the two cells of a pointer are filled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pointers {
    /// Where the pointer is computed.
    Lasting,
    /// At each access, for when there are more than zero page can hold.
    Brief,
}

pub struct Context<'a> {
    pub calls: &'a CallGraph<'a>,
    pub strings: &'a [Vec<u8>],
    pub interfaces: &'a [Interface],
    /// The function's own, unless it keeps to PLASMA's convention.
    pub interface: Option<&'a Interface>,
    pub index: usize,
    /// The VM's pointer that addresses the frame.
    pub frame_pointer: u8,
    pub pointers: Pointers,
}

struct Lowering<'a> {
    context: &'a Context<'a>,
    words: &'a Graph<Op>,
    ranges: &'a Ranges<'a>,
    graph: Graph<ByteOp>,
    data: Vec<Datum>,
    data_indexes: FxHashMap<Datum, u16>,
    bytes: Vec<Option<Word>>,
    /// All the results of each call or division.
    results: FxHashMap<Value, Vec<Word>>,
    pointers: FxHashMap<Value, Word>,
    /// The block of words. Its bytes begin in the block with the same number.
    source: BlockId,
    block: BlockId,
}

pub fn function(
    function: &Function,
    cfg: &Cfg,
    ranges: &Ranges,
    context: &Context,
) -> (Graph<ByteOp>, Vec<Datum>) {
    let words = &function.graph;
    let mut lowering = Lowering {
        context,
        words,
        ranges,
        graph: Graph::default(),
        data: Vec::new(),
        data_indexes: FxHashMap::default(),
        bytes: words.table(None),
        results: FxHashMap::default(),
        pointers: FxHashMap::default(),
        source: BlockId::ENTRY,
        block: BlockId::ENTRY,
    };
    lowering
        .graph
        .blocks
        .resize(words.blocks.len(), Default::default());
    for &block in &cfg.order {
        for &phi in &words.blocks[block].phis {
            let bytes = [(); 2].map(|()| lowering.graph.phi(block, &[]));
            lowering.define(phi, bytes);
        }
    }
    let is_pointer = lowering.find_pointers();
    for &block in &cfg.order {
        (lowering.source, lowering.block) = (block, block);
        let mut waiting = Vec::new();
        for value in words.blocks[block].values() {
            // The results of a call stay together.
            if !matches!(words[value].op, Op::Phi | Op::Result(_)) {
                waiting
                    .drain(..)
                    .for_each(|pointer| lowering.make_pointer(pointer));
            }
            lowering.instruction(value);
            waiting.extend(is_pointer[value].then_some(value));
        }
    }
    (lowering.graph, lowering.data)
}

impl Lowering<'_> {
    fn emit(&mut self, op: ByteOp, args: &[Value]) -> Value {
        self.graph.push(self.block, op, args)
    }

    fn byte(&mut self, byte: u8) -> Value {
        self.graph.constant(ByteOp::Const(byte))
    }

    fn as_byte(&self, value: Value) -> Option<u8> {
        match self.graph[value].op {
            ByteOp::Const(byte) => Some(byte),
            _ => None,
        }
    }

    fn number(&mut self, number: i16) -> Word {
        number.to_le_bytes().map(|byte| self.byte(byte))
    }

    fn datum(&mut self, datum: Datum) -> u16 {
        *self.data_indexes.entry(datum).or_insert_with_key(|datum| {
            self.data.push(datum.clone());
            self.data.len() as u16 - 1
        })
    }

    /// The address that a constant is.
    fn target(&mut self, value: Value) -> Option<Target> {
        Some(match self.words[value].op {
            Op::Const(address) => Target::Fixed(address as u16),
            Op::Address(Address {
                symbol: Symbol::Global(index),
                offset,
            }) => Target::Data(
                self.context.calls.program.globals[index]
                    .offset
                    .wrapping_add_signed(offset),
            ),
            Op::Address(address) => Target::Symbol(address),
            Op::String(index) => {
                let text = &self.context.strings[index];
                Target::Datum(
                    self.datum(Datum::Bytes([&[text.len() as u8], &text[..]].concat())),
                    0,
                )
            }
            _ => return None,
        })
    }

    fn range(&self, value: Value) -> Range {
        self.ranges.at(value, self.source)
    }

    fn define(&mut self, value: Value, [low, high]: Word) {
        let high = self
            .ranges
            .of(value)
            .high_byte()
            .map_or(high, |high| self.byte(high));
        self.bytes[value] = Some([low, high]);
    }

    /// A value's bytes as they were computed.
    fn defined(&mut self, value: Value) -> Word {
        match self.words[value].op {
            _ if let Some(bytes) = self.bytes[value] => bytes,
            Op::Const(number) => self.number(number),
            Op::Frame => [0, 1].map(|half| {
                self.graph
                    .constant(ByteOp::Vm(self.context.frame_pointer + half))
            }),
            _ => match self.target(value) {
                Some(target) => {
                    let index = self.datum(Datum::Address(target));
                    [0, 1].map(|half| self.graph.constant(ByteOp::Datum(index, half)))
                }
                None => [self.graph.constant(ByteOp::Lost); 2],
            },
        }
    }

    /// The same, with what is known of them here.
    fn word(&mut self, value: Value) -> Word {
        let [low, high] = self.defined(value);
        [
            low,
            self.range(value)
                .high_byte()
                .map_or(high, |high| self.byte(high)),
        ]
    }

    fn instruction(&mut self, value: Value) {
        let words = self.words;
        let args = &words[value].args;
        let bytes = match words[value].op {
            Op::Binary(op) => self.binary(value, op, args[0], args[1]),
            Op::LogicalShift(count) => self.shift_right_logically(args[0], count),
            Op::Join => [self.word(args[0])[0], self.word(args[1])[1]],
            Op::Remainder => self.results[&args[0]][1],
            Op::Result(index) => self.results[&args[0]][usize::from(index)],
            Op::Compare(comparison) => self.truth(comparison, args[0], args[1]),
            Op::Load(access) => self.load(access, args),
            Op::Store(access) => return self.store(access, args),
            Op::Entry => return self.entry(value),
            Op::Call(callee, results) => return self.call(value, callee, args, results),
            Op::Return => return self.leave(args),
            Op::Note(note) => {
                let bytes = args.first().map(|&arg| self.word(arg));
                self.emit(ByteOp::Note(note), bytes.as_slice().as_flattened());
                return;
            }
            Op::Jump => return self.jump(),
            Op::Branch(comparison) => {
                let [yes, no] = [0, 1].map(|way| words.blocks[self.source].successors[way]);
                return self.branch(comparison, args[0], args[1], [yes, no]);
            }
            Op::Dispatch(ref table) => {
                let index = self.word(args[0])[0];
                self.emit(ByteOp::Dispatch(table.clone()), &[index]);
                return words.blocks[self.source]
                    .successors
                    .iter()
                    .for_each(|&next| self.graph.link(self.block, next));
            }
            Op::Phi | Op::Const(_) | Op::Address(_) | Op::String(_) | Op::Frame | Op::Lost => {
                return;
            }
        };
        self.define(value, bytes);
    }

    fn jump(&mut self) {
        let to = self.words.blocks[self.source].successors[0];
        let next = &self.words.blocks[to];
        for (index, &phi) in next.phis.iter().enumerate() {
            let bytes = self.defined(self.words[phi].args[next.edge_from(self.source)]);
            for (half, byte) in bytes.into_iter().enumerate() {
                let phi = self.graph.blocks[to].phis[2 * index + half];
                self.graph[phi].args.push(byte);
            }
        }
        self.graph.jump(self.block, to);
    }
}
