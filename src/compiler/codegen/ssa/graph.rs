//! A control-flow graph in SSA form, over any set of operations.
//!
//! A block with phis is reached only from blocks that have no other successor, so there is always
//! room for code on an edge.

use std::fmt::{self, Debug};
use std::hash::Hash;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cfg::{BlockId, Blocks, Cfg};

/// An instruction, and what it computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

pub type Values = SmallVec<[Value; 4]>;

impl Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl<T> Index<Value> for Vec<T> {
    type Output = T;

    fn index(&self, value: Value) -> &T {
        &self[value.0 as usize]
    }
}

impl<T> IndexMut<Value> for Vec<T> {
    fn index_mut(&mut self, value: Value) -> &mut T {
        &mut self[value.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is in no block, and is available everywhere.
    Constant,
    /// Its value depends only on its operands.
    Pure,
    /// It may be left out, but not moved freely.
    Read,
    Effect,
    /// It is for the debugger, and does not keep its operands alive.
    Note,
}

pub trait Operation: Clone + Eq + Hash + Debug {
    /// Has an operand for each predecessor of its block.
    const PHI: Self;
    const JUMP: Self;
    /// Stands in a note for a value that is no longer computed.
    const LOST: Self;

    fn role(&self) -> Role;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instruction<O> {
    pub op: O,
    pub args: Values,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub phis: Vec<Value>,
    /// The last chooses among the successors.
    pub body: Vec<Value>,
    pub predecessors: Blocks,
    pub successors: Blocks,
}

impl Block {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.phis.iter().chain(&self.body).copied()
    }

    pub fn exit(&self) -> Value {
        self.body[self.body.len() - 1]
    }

    /// Which operand of the phis comes from a predecessor.
    pub fn edge_from(&self, from: BlockId) -> usize {
        let found = self.predecessors.iter().position(|&block| block == from);
        found.expect("edges are recorded at both ends")
    }
}

#[derive(Clone)]
pub struct Graph<O> {
    /// Some are no longer in any block.
    pub instructions: Vec<Instruction<O>>,
    /// One that has been removed is empty.
    pub blocks: Vec<Block>,
    constants: FxHashMap<O, Value>,
    /// What stands for each value.
    replacements: Vec<Value>,
    has_replacements: bool,
}

impl<O> Index<Value> for Graph<O> {
    type Output = Instruction<O>;

    fn index(&self, value: Value) -> &Instruction<O> {
        &self.instructions[value]
    }
}

impl<O> IndexMut<Value> for Graph<O> {
    fn index_mut(&mut self, value: Value) -> &mut Instruction<O> {
        &mut self.instructions[value]
    }
}

impl<O: Operation> Default for Graph<O> {
    fn default() -> Self {
        Self {
            instructions: Vec::new(),
            blocks: vec![Block::default()],
            constants: FxHashMap::default(),
            replacements: Vec::new(),
            has_replacements: false,
        }
    }
}

impl<O: Operation> Graph<O> {
    /// A table with an entry for each value so far.
    pub fn table<T: Clone>(&self, initial: T) -> Vec<T> {
        vec![initial; self.instructions.len()]
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.blocks.iter().flat_map(Block::values)
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<O> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    pub fn role(&self, value: Value) -> Role {
        self[value].op.role()
    }

    pub fn cfg(&self) -> Cfg {
        Cfg::new(self.blocks.len(), |block| &self.blocks[block].successors)
    }

    /// An instruction that is not yet in a block.
    pub fn make(&mut self, op: O, args: &[Value]) -> Value {
        let value = Value(self.instructions.len() as u32);
        let args = Values::from_slice(args);
        self.instructions.push(Instruction { op, args });
        self.replacements.push(value);
        value
    }

    pub fn set(&mut self, value: Value, op: O, args: &[Value]) {
        let args = Values::from_slice(args);
        self[value] = Instruction { op, args };
    }

    pub fn constant(&mut self, op: O) -> Value {
        self.constants.get(&op).copied().unwrap_or_else(|| {
            let value = self.make(op.clone(), &[]);
            self.constants.insert(op, value);
            value
        })
    }

    pub fn push(&mut self, block: BlockId, op: O, args: &[Value]) -> Value {
        let value = self.make(op, args);
        self.blocks[block].body.push(value);
        value
    }

    pub fn phi(&mut self, block: BlockId, args: &[Value]) -> Value {
        let value = self.make(O::PHI, args);
        self.blocks[block].phis.push(value);
        value
    }

    pub fn place_before_exit(&mut self, block: BlockId, value: Value) {
        let body = &mut self.blocks[block].body;
        body.insert(body.len() - 1, value);
    }

    pub fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub fn link(&mut self, from: BlockId, to: BlockId) {
        self.blocks[from].successors.push(to);
        self.blocks[to].predecessors.push(from);
    }

    pub fn jump(&mut self, from: BlockId, to: BlockId) {
        self.push(from, O::JUMP, &[]);
        self.link(from, to);
    }

    /// Gives a block a new successor of its own.
    pub fn branch_off(&mut self, from: BlockId) -> BlockId {
        let to = self.new_block();
        self.link(from, to);
        to
    }

    pub fn unlink(&mut self, from: BlockId, to: BlockId) {
        let edge = self.blocks[to].edge_from(from);
        self.blocks[from].successors.retain(|block| *block != to);
        self.blocks[to].predecessors.remove(edge);
        for &phi in &self.blocks[to].phis {
            self.instructions[phi].args.remove(edge);
        }
    }

    /// Ends a block with a jump to one of its successors.
    pub fn keep_only_successor(&mut self, block: BlockId, kept: usize) {
        let mut others = self.blocks[block].successors.clone();
        others.remove(kept);
        others
            .into_iter()
            .for_each(|other| self.unlink(block, other));
        self.set(self.blocks[block].exit(), O::JUMP, &[]);
    }

    pub fn move_successors(&mut self, from: BlockId, to: BlockId) {
        let successors = std::mem::take(&mut self.blocks[from].successors);
        for &next in &successors {
            let edge = self.blocks[next].edge_from(from);
            self.blocks[next].predecessors[edge] = to;
        }
        self.blocks[to].successors = successors;
    }

    /// Moves a block's instructions from `at` on to a new one, and leaves it with no exit.
    pub fn split(&mut self, block: BlockId, at: usize) -> BlockId {
        let rest = self.new_block();
        self.blocks[rest].body = self.blocks[block].body.split_off(at);
        self.move_successors(block, rest);
        rest
    }

    /// Operands go on naming `old` until they are resolved.
    pub fn replace(&mut self, old: Value, new: Value) {
        self.replacements[old] = self.resolved(new);
        self.has_replacements = true;
    }

    pub fn resolved(&self, mut value: Value) -> Value {
        while self.replacements[value] != value {
            value = self.replacements[value];
        }
        value
    }

    pub fn resolve_operands(&mut self, value: Value) {
        for index in 0..self[value].args.len() {
            self[value].args[index] = self.resolved(self[value].args[index]);
        }
    }

    /// Resolves every operand, and takes out the instructions that were replaced.
    pub fn apply_replacements(&mut self) {
        if !std::mem::take(&mut self.has_replacements) {
            return;
        }
        let mut blocks = std::mem::take(&mut self.blocks);
        for block in &mut blocks {
            for list in [&mut block.phis, &mut block.body] {
                list.retain(|&value| self.replacements[value] == value);
                list.iter().for_each(|&value| self.resolve_operands(value));
            }
        }
        self.blocks = blocks;
    }

    /// Each value's block. A constant's is the entry.
    pub fn homes(&self) -> Vec<BlockId> {
        let mut homes = self.table(BlockId::ENTRY);
        for block in self.block_ids() {
            self.blocks[block]
                .values()
                .for_each(|value| homes[value] = block);
        }
        homes
    }

    /// How often each value is an operand, notes apart.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = self.table(0);
        for value in self
            .values()
            .filter(|&value| self.role(value) != Role::Note)
        {
            self[value].args.iter().for_each(|&arg| counts[arg] += 1);
        }
        counts
    }
}

impl<O: Operation> fmt::Display for Graph<O> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let list = |blocks: &Blocks| {
            blocks
                .iter()
                .map(|block| format!(" {block}"))
                .collect::<Vec<_>>()
                .concat()
        };
        for id in self.cfg().order {
            let block = &self.blocks[id];
            writeln!(
                f,
                "{id}:{}{}",
                if block.phis.is_empty() { "" } else { " from" },
                if block.phis.is_empty() {
                    String::new()
                } else {
                    list(&block.predecessors)
                }
            )?;
            for value in block.values() {
                match self.role(value) {
                    Role::Note => write!(f, "    ; {:?}", self[value].op)?,
                    _ => write!(f, "    {value:?} = {:?}", self[value].op)?,
                }
                for &arg in &self[value].args {
                    match self.role(arg) {
                        Role::Constant => write!(f, " {:?}", self[arg].op)?,
                        _ => write!(f, " {arg:?}")?,
                    }
                }
                match value == block.exit() {
                    true => writeln!(f, "{}", list(&block.successors))?,
                    false => writeln!(f)?,
                }
            }
        }
        Ok(())
    }
}
