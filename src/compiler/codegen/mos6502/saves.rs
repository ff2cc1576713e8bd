//! Where values are kept while a call that may change all of zero page is under way, and which
//! part of a function has a frame.

use rustc_hash::FxHashMap;

use super::bytes::ByteOp;
use super::cell::Cell;
use super::coalesce::Assignment;
use crate::compiler::codegen::ssa::call_graph::Node;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Value};

/// A frame may be followed by a link to the caller's, which Y must reach.
const LARGEST_FRAME: usize = 254;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// One that will lie after the function's code.
    Cell(Cell),
    Frame(u8),
    /// The 6502's stack, which a long jump restores.
    Stack,
}

pub type Saved = Vec<(Cell, Home)>;

#[derive(Default)]
pub struct Saves {
    /// Before a call, or before the code that computes its arguments.
    pub before: FxHashMap<Value, Saved>,
    pub after_call: FxHashMap<Value, Saved>,
    /// Of values that a loop with calls does not change.
    pub before_exit: FxHashMap<BlockId, Saved>,
    pub frame_size: u8,
    /// The frame is there in the blocks that this dominates.
    pub frame_start: Option<BlockId>,
}

/// `None` if the frame would be too large. `variables` is how many of its bytes are taken.
pub fn plan(
    graph: &Graph<ByteOp>,
    cfg: &Cfg,
    assignment: &mut Assignment,
    node: &Node,
    variables: u8,
) -> Option<Saves> {
    let homes = homes(assignment, node, variables)?;
    let last_slot = homes
        .values()
        .filter_map(|&home| {
            if let Home::Frame(slot) = home {
                Some(slot + 1)
            } else {
                None
            }
        })
        .max();
    let mut saves = Saves {
        frame_size: last_slot.unwrap_or(variables),
        frame_start: (variables > 0).then_some(BlockId::ENTRY),
        ..Saves::default()
    };
    let (defined, mut saved_in) = (graph.homes(), FxHashMap::<Value, Vec<BlockId>>::default());
    for crossing in &assignment.crossings {
        let mut restored = Saved::new();
        // A cell that is saved before the arguments are computed is free for them.
        let body = &graph.blocks[crossing.block].body;
        let earlier = body
            .iter()
            .rev()
            .skip_while(|&&value| value != crossing.call)
            .skip(1);
        let statement: Vec<Value> = earlier
            .copied()
            .take_while(|&value| {
                !matches!(
                    graph[value].op,
                    ByteOp::Note(_) | ByteOp::Result(_) | ByteOp::Call(_) | ByteOp::Entry(_)
                )
            })
            .collect();
        for &value in &crossing.values {
            let cell = assignment.cells[value];
            let Some(&home) = homes
                .get(&cell)
                .filter(|_| restored.iter().all(|saved| saved.0 != cell))
            else {
                continue;
            };
            restored.push((cell, home));
            // A value never changes, so one save serves each call that it dominates.
            let earlier = saved_in.entry(value).or_default();
            if home != Home::Stack
                && earlier
                    .iter()
                    .any(|&block| cfg.dominates(block, crossing.block))
            {
                continue;
            }
            let around = cfg
                .loops_around(crossing.block)
                .take_while(|&index| home != Home::Stack && !cfg.is_in_loop(defined[value], index));
            let (block, list) = match around.last().map(|index| cfg.loops[index].preheader) {
                Some(preheader) => (preheader, saves.before_exit.entry(preheader).or_default()),
                None => {
                    let first = statement
                        .last()
                        .filter(|_| home != Home::Stack && !statement.contains(&value));
                    (
                        crossing.block,
                        saves
                            .before
                            .entry(*first.unwrap_or(&crossing.call))
                            .or_default(),
                    )
                }
            };
            list.push((cell, home));
            earlier.push(block);
            if matches!(home, Home::Frame(_)) {
                saves.frame_start = Some(
                    saves
                        .frame_start
                        .map_or(block, |start| cfg.common_dominator(start, block)),
                );
            }
        }
        saves.after_call.insert(crossing.call, restored);
    }
    if let Some(start) = &mut saves.frame_start {
        *start = cfg
            .loops_around(*start)
            .last()
            .map_or(*start, |index| cfg.loops[index].preheader);
    }
    Some(saves)
}

/// A function that is never entered twice saves only pointers. Its other values just stay out of zero page.
fn homes(assignment: &mut Assignment, node: &Node, variables: u8) -> Option<FxHashMap<Cell, Home>> {
    let mut crossed = FxHashMap::<Cell, Vec<usize>>::default();
    let mut order = Vec::new();
    for (index, crossing) in assignment.crossings.iter().enumerate() {
        for &value in crossing
            .values
            .iter()
            .filter(|&&value| node.is_reentrant || node.may_resume || assignment.is_pointer[value])
        {
            let calls = crossed.entry(assignment.cells[value]).or_default();
            order.extend(calls.is_empty().then_some(assignment.cells[value]));
            calls.push(index);
        }
    }
    let mut taken = vec![
        [false; LARGEST_FRAME];
        if node.is_reentrant {
            assignment.crossings.len()
        } else {
            0
        }
    ];
    let mut homes = FxHashMap::default();
    for cell in order {
        let home = if node.may_resume {
            Home::Stack
        } else if node.is_reentrant {
            let slot = (usize::from(variables)..LARGEST_FRAME)
                .find(|&slot| crossed[&cell].iter().all(|&call| !taken[call][slot]))?;
            crossed[&cell]
                .iter()
                .for_each(|&call| taken[call][slot] = true);
            Home::Frame(slot as u8)
        } else {
            assignment.count += 1;
            Home::Cell(Cell(assignment.count - 1))
        };
        homes.insert(cell, home);
    }
    (usize::from(variables) <= LARGEST_FRAME).then_some(homes)
}
