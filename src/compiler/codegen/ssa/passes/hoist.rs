//! Loop-invariant code motion.

use super::loads::Writes;
use crate::compiler::codegen::ssa::graph::{Graph, Role};
use crate::compiler::codegen::ssa::op::{Op, Region};
use crate::compiler::ir::BinaryOp;

/// `clobbers_all` says of a call whether what outlasts it must be saved.
pub fn run(graph: &mut Graph<Op>, callees: &[Writes], clobbers_all: impl Fn(&Op) -> bool) {
    let cfg = graph.cfg();
    let mut homes = graph.homes();
    for (index, around) in cfg.loops.iter().enumerate() {
        let writes = Writes::of(graph, around.blocks.iter().copied(), callees);
        let mut values = around
            .blocks
            .iter()
            .flat_map(|&block| &graph.blocks[block].body);
        let must_save = values.any(|&value| clobbers_all(&graph[value].op));
        let mut hoisted = Vec::new();
        for &block in &around.blocks {
            if cfg.loop_of[block] != Some(index)
                || cfg.frequency[block] < cfg.frequency[around.preheader]
            {
                continue;
            }
            let mut body = std::mem::take(&mut graph.blocks[block].body);
            body.retain(|&value| {
                let instruction = &graph[value];
                let is_movable = match instruction.op {
                    Op::Binary(BinaryOp::Mul | BinaryOp::Div) | Op::Remainder => true,
                    _ if must_save => false,
                    // The loop might not have made the load, so its address must surely be RAM.
                    Op::Load(access) => {
                        let is_near = matches!(access.region, Region::Data(first, last) | Region::Frame(first, last) if last - first <= 1);
                        is_near && writes.spares(access) && graph.role(instruction.args[0]) == Role::Constant
                    }
                    Op::Compare(_) => false,
                    _ => graph.role(value) == Role::Pure,
                };
                let stays = !is_movable || instruction.args.iter().any(|&arg| cfg.is_in_loop(homes[arg], index));
                if !stays {
                    homes[value] = around.preheader;
                    hoisted.push(value);
                }
                stays
            });
            graph.blocks[block].body = body;
        }
        hoisted
            .into_iter()
            .for_each(|value| graph.place_before_exit(around.preheader, value));
    }
}
