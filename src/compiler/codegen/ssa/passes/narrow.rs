//! Uses ranges to drop masks, decide tests, and find the region of each access.

use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};
use crate::compiler::codegen::ssa::linear::{self, Base, Linear};
use crate::compiler::codegen::ssa::op::{Function, Op, Region};
use crate::compiler::codegen::ssa::range::Range;
use crate::compiler::codegen::ssa::ranges::Ranges;
use crate::compiler::ir::{BinaryOp, Program, Symbol, TRUE, Width};

/// Addresses up to this are RAM on every machine.
const LAST_OF_RAM: i16 = 0x7FFE;

pub fn run(function: &mut Function, program: &Program) {
    let cfg = function.graph.cfg();
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    let mut decided = Vec::new();
    for &block in &cfg.order {
        for value in graph.blocks[block].values().collect::<Vec<_>>() {
            let at = |index: usize| ranges.at(graph[value].args[index], block);
            match graph[value].op {
                Op::Load(access) | Op::Store(access) => {
                    let found = region(
                        graph,
                        program,
                        &ranges,
                        block,
                        graph[value].args[0],
                        access.width,
                    );
                    if let Op::Load(access) | Op::Store(access) = &mut graph[value].op {
                        access.region = access.region.refined(found);
                        access.is_private |= matches!(found, Region::Frame(..));
                    }
                }
                Op::Branch(comparison) => {
                    decided.extend(comparison.decide(at(0), at(1)).map(|holds| (block, holds)))
                }
                Op::Compare(comparison) => {
                    if let Some(holds) = comparison.decide(at(0), at(1)) {
                        let truth = graph.number(if holds { TRUE } else { 0 });
                        graph.replace(value, truth);
                    }
                }
                // A remainder needs its division.
                Op::Binary(BinaryOp::Div) => {}
                _ if let Some(number) = ranges
                    .of(value)
                    .constant()
                    .filter(|_| graph.role(value) != Role::Effect) =>
                {
                    let constant = graph.number(number);
                    graph.replace(value, constant);
                }
                Op::Binary(BinaryOp::And)
                    if at(0).is_natural()
                        && at(1)
                            .constant()
                            .is_some_and(|mask| at(0).mask() & !mask == 0) =>
                {
                    graph.replace(value, graph[value].args[0]);
                }
                _ => {}
            }
        }
    }
    for (block, holds) in decided {
        graph.keep_only_successor(block, (!holds).into());
    }
    graph.apply_replacements();
}

/// An index from an array is trusted to reach RAM, and one from a local array to stay in the frame.
fn region(
    graph: &Graph<Op>,
    program: &Program,
    ranges: &Ranges,
    block: BlockId,
    address: Value,
    width: Width,
) -> Region {
    let at = |value| ranges.at(value, block);
    let linear = Linear::of(graph, address, |value| at(value) == Range::ANY);
    let (min, max) = linear::bounds(&linear.terms, at);
    let span = |start: i64| {
        let start = start + i64::from(linear.constant);
        let (first, last) = (start + min, start + max + i64::from(width.bytes()) - 1);
        // Further than this, an address could wrap round into the data.
        (first >= -0x8000 && last < 0xC000 && program.data.len() <= 0x8000)
            .then_some((first as i32, last as i32))
    };
    match linear.base {
        Some(Base::Symbol(Symbol::Global(index))) => {
            match span(program.globals[index].offset.into()) {
                Some((first, last)) => Region::Data(first, last),
                None => Region::Ram,
            }
        }
        Some(Base::Frame) => span(0).map_or(Region::Frame(0, 0xFF), |(first, last)| {
            Region::Frame(first, last)
        }),
        Some(Base::Symbol(_)) => Region::Foreign,
        None if at(address).is_within(Range::new(0, LAST_OF_RAM)) => Region::Foreign,
        None => Region::Unknown,
    }
}
