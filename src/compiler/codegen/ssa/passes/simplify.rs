//! Constant folding, algebra and global value numbering.

use rustc_hash::FxHashMap;

use super::conditions::is_truth;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Instruction, Role, Value, Values};
use crate::compiler::codegen::ssa::op::{Comparison, Op};
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::ir::{Address, BinaryOp, Program, TRUE, Width};

pub fn run(graph: &mut Graph<Op>, program: &Program) {
    let cfg = graph.cfg();
    let mut simplifier = Simplifier {
        program,
        cfg: &cfg,
        uses: graph.use_counts(),
        graph,
        numbered: FxHashMap::default(),
        block: BlockId::ENTRY,
        code: Vec::new(),
    };
    cfg.order.iter().for_each(|&block| simplifier.block(block));
    graph.apply_replacements();
}

struct Simplifier<'a> {
    program: &'a Program,
    cfg: &'a Cfg,
    graph: &'a mut Graph<Op>,
    uses: Vec<u32>,
    numbered: FxHashMap<Instruction<Op>, (Value, BlockId)>,
    block: BlockId,
    code: Vec<Value>,
}

impl Simplifier<'_> {
    fn block(&mut self, block: BlockId) {
        self.block = block;
        for value in std::mem::take(&mut self.graph.blocks[block].body) {
            self.graph.resolve_operands(value);
            if self.graph.role(value) == Role::Pure {
                let same = self.simplest(value);
                if same != value {
                    self.graph.replace(value, same);
                }
                continue;
            }
            if let Op::Store(access) = self.graph[value].op
                && access.width == Width::Byte
                && let Some((whole, 0xFF)) = self
                    .graph
                    .as_binary_with_number(self.graph[value].args[2], BinaryOp::And)
            {
                self.graph[value].args[2] = whole;
            }
            self.code.push(value);
        }
        self.graph.blocks[block].body = std::mem::take(&mut self.code);
        let exit = self.graph.blocks[block].exit();
        match self.graph[exit].op {
            Op::Branch(comparison) => match self.comparison(comparison, exit) {
                Ok(holds) => self.graph.keep_only_successor(block, (!holds).into()),
                Err((comparison, args)) => self.graph.set(exit, Op::Branch(comparison), &args),
            },
            Op::Dispatch(ref table) => {
                let index = self.graph.as_number(self.graph[exit].args[0]);
                if let Some(&way) = index.and_then(|index| table.get(index as usize)) {
                    self.graph.keep_only_successor(block, way.into());
                }
            }
            _ => {}
        }
    }

    /// An equal value, which is this one, put in the block, if there is no better.
    fn simplest(&mut self, value: Value) -> Value {
        if let Some(simpler) = self.folded(value) {
            return simpler;
        }
        match self.numbered.get(&self.graph[value]) {
            Some(&(same, home)) if self.cfg.dominates(home, self.block) => {
                let (from, to) = (value.0 as usize, same.0 as usize);
                self.uses.resize(self.graph.instructions.len(), 1);
                self.uses[to] += self.uses[from];
                same
            }
            _ => {
                self.numbered
                    .insert(self.graph[value].clone(), (value, self.block));
                self.code.push(value);
                value
            }
        }
    }

    fn make(&mut self, op: Op, args: &[Value]) -> Value {
        let value = self.graph.make(op, args);
        self.simplest(value)
    }

    fn with_number(&mut self, op: BinaryOp, x: Value, number: i16) -> Value {
        let y = self.graph.number(number);
        self.make(Op::Binary(op), &[x, y])
    }

    fn is_used_once(&self, value: Value) -> bool {
        self.uses
            .get(value.0 as usize)
            .is_none_or(|&count| count <= 1)
    }

    fn folded(&mut self, value: Value) -> Option<Value> {
        let args = Values::from_slice(&self.graph[value].args);
        let number = |index: usize| self.graph.as_number(args[index]);
        match self.graph[value].op {
            Op::Binary(op) => self.binary(value, op, args[0], args[1]),
            Op::Remainder => {
                let division = &self.graph[args[0]].args;
                let (x, y) = (
                    self.graph.as_number(division[0])?,
                    self.graph.as_number(division[1])?,
                );
                Some(self.graph.number(BinaryOp::Mod.apply(x, y)))
            }
            Op::LogicalShift(count) => {
                number(0).map(|x| self.graph.number((x as u16 >> count) as i16))
            }
            Op::Join => number(0)
                .zip(number(1))
                .map(|(low, high)| self.graph.number(low & 0xFF | high & !0xFF)),
            Op::Compare(comparison) => match self.comparison(comparison, value) {
                Ok(holds) => Some(self.graph.number(if holds { TRUE } else { 0 })),
                Err((Comparison::NotEqual, [x, y]))
                    if self.graph.as_number(y) == Some(0) && is_truth(self.graph, x, 0) =>
                {
                    Some(x)
                }
                Err((comparison, args)) => {
                    self.graph.set(value, Op::Compare(comparison), &args);
                    None
                }
            },
            _ => None,
        }
    }

    /// The outcome, or else the simplest form.
    fn comparison(
        &self,
        comparison: Comparison,
        value: Value,
    ) -> Result<bool, (Comparison, [Value; 2])> {
        let (mut x, mut y) = (self.graph[value].args[0], self.graph[value].args[1]);
        let range = |value| self.graph.as_number(value).map_or(Range::ANY, Range::only);
        let (a, b) = if x == y {
            (Range::only(0), Range::only(0))
        } else {
            (range(x), range(y))
        };
        if let Some(holds) = comparison.decide(a, b) {
            return Ok(holds);
        }
        if comparison.is_equality() && a != Range::ANY {
            (x, y) = (y, x);
        }
        match self.graph[x].op {
            Op::Compare(inner)
                if comparison.is_equality() && self.graph.as_number(y) == Some(0) =>
            {
                let inner = if comparison == Comparison::Equal {
                    inner.inverse()
                } else {
                    inner
                };
                Err((inner, [self.graph[x].args[0], self.graph[x].args[1]]))
            }
            _ => Err((comparison, [x, y])),
        }
    }

    fn binary(&mut self, value: Value, op: BinaryOp, mut x: Value, mut y: Value) -> Option<Value> {
        use BinaryOp::*;
        // Tests stay in the order of the source, since the first may save making the second.
        let rank = |value| {
            (
                self.graph.as_number(value).is_some(),
                (!matches!(op, And | Or)).then_some(value),
            )
        };
        if op.mirrored() == Some(op) && rank(x) > rank(y) {
            (x, y) = (y, x);
            self.graph[value].args.swap(0, 1);
        }
        match (self.graph.as_number(x), self.graph.as_number(y)) {
            // A remainder needs its division.
            _ if op == Div => None,
            (Some(x), Some(y)) => Some(self.graph.number(op.apply(x, y))),
            (_, Some(number)) => self.with_constant(op, x, number),
            _ if x == y => match op {
                Sub | Xor => Some(self.graph.number(0)),
                And | Or => Some(x),
                Add => Some(self.with_number(Shl, x, 1)),
                _ => None,
            },
            _ => None,
        }
    }

    fn with_constant(&mut self, op: BinaryOp, x: Value, number: i16) -> Option<Value> {
        use BinaryOp::*;
        match (op, number) {
            (Add | Sub | Or | Xor | Shl | Shr, 0) | (Mul, 1) | (And, -1) => return Some(x),
            (Mul | And, 0) | (Or, -1) => return Some(self.graph.number(number)),
            (Sub, _) => return Some(self.with_number(Add, x, number.wrapping_neg())),
            (Mul, _) if number.count_ones() == 1 => {
                return Some(self.with_number(Shl, x, number.trailing_zeros() as i16));
            }
            (Shl | Shr, ..0 | 256..) => return Some(self.with_number(op, x, number & 0xFF)),
            (Shl, 16..) => return Some(self.graph.number(0)),
            (Shr, 16..) => return Some(self.with_number(Shr, x, 15)),
            _ => {}
        }
        if let (Add, &Op::Address(Address { symbol, offset })) = (op, &self.graph[x].op) {
            let offset = offset.wrapping_add(number);
            let is_legal = self.program.can_offset(symbol, offset);
            return is_legal.then(|| self.graph.constant(Op::Address(Address { symbol, offset })));
        }
        if let Some((inner, first)) = self.graph.as_binary_with_number(x, op) {
            let both = match op {
                // A value that is needed anyway is the nearer one to count from.
                Add if !self.is_used_once(x) && first.wrapping_add(number) != 0 => return None,
                Add | Mul | And | Or | Xor => op.apply(first, number),
                _ if self.is_used_once(x) => first + number,
                _ => return None,
            };
            return Some(self.with_number(op, inner, both));
        }
        let (whole, count) = self
            .graph
            .as_binary_with_number(x, Shr)
            .filter(|_| op == And)?;
        // The mask drops the copies of the sign, and perhaps all that came from the high byte.
        let reach = u32::from(number as u16) << count;
        if reach > 0xFFFF || !self.is_used_once(x) {
            return None;
        }
        let whole = if reach <= 0xFF {
            self.with_number(And, whole, 0xFF)
        } else {
            whole
        };
        let shifted = self.make(Op::LogicalShift(count as u8), &[whole]);
        Some(self.with_number(And, shifted, number))
    }
}
