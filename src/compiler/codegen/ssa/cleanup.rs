//! Removes unreachable blocks, needless phis and jumps, and dead code.

use super::cfg::{BlockId, reverse_postorder};
use super::graph::{Block, Graph, Operation, Role, Value};

pub fn run<O: Operation>(graph: &mut Graph<O>) {
    let order = reverse_postorder(graph.blocks.len(), |block| &graph.blocks[block].successors);
    remove_unreachable(graph, &order);
    remove_trivial_phis(graph, &order);
    graph.apply_replacements();
    merge_blocks(graph, &order);
    remove_dead(graph);
}

fn remove_unreachable<O: Operation>(graph: &mut Graph<O>, order: &[BlockId]) {
    let mut is_reached = vec![false; graph.blocks.len()];
    order.iter().for_each(|&block| is_reached[block] = true);
    for block in graph.block_ids().filter(|&block| !is_reached[block]) {
        for next in graph.blocks[block].successors.clone() {
            if is_reached[next] {
                graph.unlink(block, next);
            }
        }
        graph.blocks[block] = Block::default();
    }
}

/// A phi is trivial if it has one operand besides itself, or the same operands as another.
fn remove_trivial_phis<O: Operation>(graph: &mut Graph<O>, order: &[BlockId]) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &block in order {
            for index in 0..graph.blocks[block].phis.len() {
                let phi = graph.blocks[block].phis[index];
                if graph.resolved(phi) != phi {
                    continue;
                }
                graph.resolve_operands(phi);
                let mut others = graph[phi].args.iter().copied().filter(|&arg| arg != phi);
                let only = others
                    .next()
                    .filter(|&first| others.all(|arg| arg == first));
                let mut earlier = graph.blocks[block].phis[..index].iter().copied();
                let is_twin = |&other: &Value| {
                    graph[other].args == graph[phi].args && graph.resolved(other) == other
                };
                if let Some(same) = only.or_else(|| earlier.find(is_twin)) {
                    graph.replace(phi, same);
                    has_changed = true;
                }
            }
        }
    }
}

fn merge_blocks<O: Operation>(graph: &mut Graph<O>, order: &[BlockId]) {
    for &block in order {
        while let [next] = graph.blocks[block].successors[..]
            && graph.blocks[next].predecessors.len() == 1
        {
            graph.move_successors(next, block);
            let rest = std::mem::take(&mut graph.blocks[next]).body;
            graph.blocks[block].body.pop();
            graph.blocks[block].body.extend(rest);
        }
    }
}

fn remove_dead<O: Operation>(graph: &mut Graph<O>) {
    let lost = graph.constant(O::LOST);
    let mut is_live = graph.table(false);
    let mut work: Vec<Value> = graph
        .values()
        .filter(|&value| graph.role(value) == Role::Effect)
        .collect();
    while let Some(value) = work.pop() {
        if !std::mem::replace(&mut is_live[value], true) {
            work.extend(graph[value].args.iter().filter(|&&arg| !is_live[arg]));
        }
    }
    let mut blocks = std::mem::take(&mut graph.blocks);
    for block in &mut blocks {
        block.phis.retain(|&phi| is_live[phi]);
        block.body.retain(|&value| {
            if graph.role(value) != Role::Note {
                return is_live[value];
            }
            for index in 0..graph[value].args.len() {
                let arg = graph[value].args[index];
                if !is_live[arg] && graph.role(arg) != Role::Constant {
                    graph[value].args[index] = lost;
                }
            }
            true
        });
    }
    graph.blocks = blocks;
}
