//! Parts each address into a pointer and an index byte, as the 6502's addressing modes want it.

use rustc_hash::FxHashMap;

use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Value};
use crate::compiler::codegen::ssa::linear::{Base, Linear, Term, Terms, bounds};
use crate::compiler::codegen::ssa::op::{Access, Function, Op, Region};
use crate::compiler::codegen::ssa::ranges::Ranges;
use crate::compiler::ir::{BinaryOp, Program, Width};

/// The mask that leaves an index's high byte for the pointer.
pub const PAGE: i16 = !0xFF;

type Origin = (Option<Base>, Terms, Option<usize>);

pub fn run(function: &mut Function, program: &Program) {
    let cfg = function.graph.cfg();
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    let mut is_carried = graph.table(false);
    for &phi in graph.blocks.iter().flat_map(|block| &block.phis) {
        graph[phi]
            .args
            .iter()
            .for_each(|&arg| is_carried[arg] = true);
    }
    let mut selector = Selector {
        program,
        cfg: &cfg,
        ranges: &ranges,
        homes: graph.homes(),
        graph,
        spreads: FxHashMap::default(),
        block: BlockId::ENTRY,
        code: Vec::new(),
    };
    let mut addresses = FxHashMap::default();
    for &block in &cfg.order {
        selector.block = block;
        for &value in &selector.graph.blocks[block].body {
            if let Some(access) = selector
                .graph
                .access(value)
                .filter(|_| !selector.needs_exact_store(value))
            {
                let address =
                    selector.decomposed(selector.graph[value].args[0], access, &is_carried);
                let (origin, offset) = (selector.origin(&address), address.constant);
                let spread = selector.spreads.entry(origin).or_insert((offset, offset));
                *spread = (spread.0.min(offset), spread.1.max(offset));
                addresses.insert(value, address);
            }
        }
    }
    for &block in &cfg.order {
        selector.block = block;
        for value in std::mem::take(&mut selector.graph.blocks[block].body) {
            match (selector.graph.access(value), addresses.remove(&value)) {
                (Some(access), Some(address)) => {
                    if let Some(parts) = selector.select(address, access) {
                        selector.graph[value].args[..2].copy_from_slice(&parts);
                    }
                    selector.code.push(value);
                }
                (Some(access), None) if access.width == Width::Word => {
                    selector.store_by_bytes(value, access)
                }
                _ => selector.code.push(value),
            }
        }
        selector.graph.blocks[block].body = std::mem::take(&mut selector.code);
    }
}

struct Selector<'a> {
    program: &'a Program,
    cfg: &'a Cfg,
    ranges: &'a Ranges<'a>,
    graph: &'a mut Graph<Op>,
    homes: Vec<BlockId>,
    /// The least and greatest constant that is added to each sum in each loop.
    spreads: FxHashMap<Origin, (i16, i16)>,
    block: BlockId,
    code: Vec<Value>,
}

impl Selector<'_> {
    /// An indexed store first reads its target, which hardware would notice. `(zp,X)` does not.
    fn needs_exact_store(&self, value: Value) -> bool {
        matches!(self.graph[value].op, Op::Store(access) if access.region == Region::Unknown)
            && self.graph.as_number(self.graph[value].args[0]).is_none()
    }

    fn store_by_bytes(&mut self, store: Value, access: Access) {
        let op = Op::Store(Access {
            width: Width::Byte,
            ..access
        });
        let [address, zero, word] = [0, 1, 2].map(|index| self.graph[store].args[index]);
        self.code
            .push(self.graph.make(op.clone(), &[address, zero, word]));
        let next = self
            .graph
            .binary_with_number(&mut self.code, BinaryOp::Add, address, 1);
        let high = self.graph.make(Op::LogicalShift(8), &[word]);
        self.code
            .extend([high, self.graph.make(op, &[next, zero, high])]);
    }

    fn decomposed(&self, address: Value, access: Access, is_carried: &[bool]) -> Linear {
        let is_byte = |value| self.ranges.at(value, self.block).is_byte();
        // A sum that is a byte is a good index as it stands. One that goes round a loop is kept anyway.
        let opens = |value: Value| {
            !is_carried[value.0 as usize]
                && (!is_byte(value) || self.graph[value].args.iter().all(|&arg| is_byte(arg)))
        };
        let mut linear = Linear::of(self.graph, address, opens);
        linear
            .terms
            .sort_by_key(|&(value, factor)| (self.depth(value), factor < 0));
        if access.region == Region::Unknown && linear.base.is_some() {
            return Linear::of(self.graph, address, |_| false);
        }
        linear
    }

    fn origin(&self, address: &Linear) -> Origin {
        (
            address.base,
            address.terms.clone(),
            self.cfg.loop_of[self.block],
        )
    }

    /// How many of the loops around the access the value changes in.
    fn depth(&self, value: Value) -> u32 {
        let mut around = self.cfg.loops_around(self.block);
        around
            .find(|&index| self.cfg.is_in_loop(self.homes[value], index))
            .map_or(0, |index| self.cfg.loops[index].depth)
    }

    fn bounds(&self, terms: &[Term]) -> (i64, i64) {
        bounds(terms, |value| self.ranges.at(value, self.block))
    }

    fn sum(&mut self, base: Option<Base>, terms: &[Term], constant: i16) -> Value {
        Linear {
            base,
            terms: terms.into(),
            constant,
        }
        .build(self.graph, &mut self.code)
    }

    /// `None` leaves the whole address as the pointer.
    fn select(&mut self, address: Linear, access: Access) -> Option<[Value; 2]> {
        let Linear {
            base,
            ref terms,
            constant,
        } = address;
        // A word's second byte is at the next index.
        let last_index = 0x100 - i64::from(access.width.bytes());
        let (min, max) = self.bounds(terms);
        match base {
            Some(Base::Frame) => {
                return Some([
                    self.graph.constant(Op::Frame),
                    self.sum(None, terms, constant),
                ]);
            }
            _ if terms.is_empty() => return None,
            Some(Base::Symbol(symbol)) if max - min <= 0xFF => {
                for added in [0, constant.into(), -min] {
                    let offset = constant.wrapping_sub(added as i16);
                    if min + added >= 0
                        && max + added <= 0xFF
                        && self.program.can_offset(symbol, offset)
                    {
                        return Some([
                            self.sum(base, &[], offset),
                            self.sum(None, terms, added as i16),
                        ]);
                    }
                }
            }
            None if min >= 0
                && max <= 0xFF
                && (access.region != Region::Unknown
                    || i64::from(constant as u8) + max <= last_index) =>
            {
                return Some([self.graph.number(constant), self.sum(None, terms, 0)]);
            }
            // An index that crosses a page reads the wrong page first, which here could be hardware.
            None if access.region == Region::Unknown && !(-0x100..0x100).contains(&constant) => {
                return None;
            }
            _ => {}
        }

        let (least, most) = self.spreads[&self.origin(&address)];
        let is_near = |from: i16| from <= least && i64::from(most) - i64::from(from) < 0xFF;
        let is_pointer = base.is_none() && terms.len() == 1;
        if (least != most || is_pointer)
            && let Some(from) = [0, least].into_iter().find(|&from| is_near(from))
        {
            return Some([
                self.sum(base, terms, from),
                self.graph.number(constant - from),
            ]);
        }

        let deepest = self.depth(terms[terms.len() - 1].0);
        let (mut pointer, mut index) = (Terms::new(), Terms::new());
        for &term in terms.iter().rev() {
            index.insert(0, term);
            let (min, max) = self.bounds(&index);
            if min < 0 || max > last_index || (index.len() > 1 && self.depth(term.0) < deepest) {
                pointer.insert(0, index.remove(0));
            }
        }
        if !index.is_empty()
            && pointer
                .iter()
                .all(|&(value, _)| self.depth(value) <= self.depth(index[index.len() - 1].0))
        {
            return Some([
                self.sum(base, &pointer, constant),
                self.sum(None, &index, 0),
            ]);
        }
        self.by_page(&address, access)
            .or_else(|| Some([self.sum(base, terms, constant), self.graph.number(0)]))
    }

    /// Adds only the index's high byte to the pointer.
    fn by_page(&mut self, address: &Linear, access: Access) -> Option<[Value; 2]> {
        let Linear {
            base,
            ref terms,
            constant,
        } = *address;
        let deepest = self.depth(terms[terms.len() - 1].0);
        let mut steady = terms
            .iter()
            .take_while(|&&(value, _)| self.depth(value) < deepest)
            .count();
        let mut terms = terms.clone();
        if base.is_none() && steady == 0 && terms.len() > 1 {
            terms.sort_by_key(|&(_, factor)| factor != 1);
            steady = 1;
        }
        let (pointer, index) = terms.split_at(steady);
        let is_even = index.iter().all(|&(_, factor)| factor % 2 == 0);
        // A pointer that steps with the counter is quicker than scaling it.
        let is_strided =
            matches!(*index, [(value, factor)] if factor != 1 && self.is_counter(value));
        if (access.width == Width::Word && !is_even) || is_strided {
            return None;
        }
        let (start, index) = (self.sum(base, pointer, constant), self.sum(None, index, 0));
        let page = self
            .graph
            .binary_with_number(&mut self.code, BinaryOp::And, index, PAGE);
        Some([
            self.graph
                .binary(&mut self.code, BinaryOp::Add, start, page),
            index,
        ])
    }

    fn is_counter(&self, value: Value) -> bool {
        let is_stepped = |&next: &Value| {
            self.graph
                .as_binary_with_number(next, BinaryOp::Add)
                .is_some_and(|(from, _)| from == value)
        };
        self.graph[value].op == Op::Phi
            && self.cfg.loop_of[self.homes[value]] == self.cfg.loop_of[self.block]
            && self.graph[value].args.iter().any(is_stepped)
    }
}
