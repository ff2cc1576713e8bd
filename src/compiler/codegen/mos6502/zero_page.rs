//! Allocates zero page by colouring the interference graph. What finds no room, or must outlast a
//! call that needs it all, is spilled to bytes after the function's code.

use smallvec::SmallVec;

use super::cell::{Cell, Cells};
use super::instruction::{Code, Instruction, Op, Operand, Place};
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::liveness::SparseSet;

#[derive(Clone, Default)]
struct Node {
    weight: f32,
    neighbours: SmallVec<[Cell; 8]>,
    forbidden: Cells,
    /// The cells that it is copied to or from.
    wishes: SmallVec<[Cell; 2]>,
    /// The high byte, if this is a pointer's low.
    high: Option<Cell>,
    is_parameter: bool,
    colour: Option<Cell>,
}

/// Gives what each cell has become, or `None` if a pointer finds no room.
pub fn run(code: &mut Code, cfg: &Cfg) -> Option<Vec<Option<Cell>>> {
    let mut nodes = interference(code, cfg);
    let mut order: Vec<usize> = (Cell::FIRST_VIRTUAL.index()..nodes.len())
        .filter(|&cell| nodes[cell].weight > 0.0)
        .collect();
    let rank = |node: &Node| (node.high.is_none(), node.is_parameter);
    order.sort_by(|&a, &b| {
        rank(&nodes[a])
            .cmp(&rank(&nodes[b]))
            .then(nodes[b].weight.total_cmp(&nodes[a].weight))
    });
    let mut count = Cell::FIRST_VIRTUAL.0;
    for cell in order {
        let node = &nodes[cell];
        let taken = |node: &Node| {
            node.neighbours
                .iter()
                .filter_map(|other| nodes[other.index()].colour)
                .collect::<SmallVec<[Cell; 16]>>()
        };
        let free = |node: &Node| {
            Cells::VARIABLES & !node.forbidden & !taken(node).into_iter().collect::<Cells>()
        };
        let choose = |free: Cells| {
            let wishes = |node: &Node| {
                node.wishes
                    .iter()
                    .filter_map(|other| nodes[other.index()].colour)
                    .collect::<Cells>()
            };
            let waiting = node
                .neighbours
                .iter()
                .map(|other| &nodes[other.index()])
                .filter(|other| other.colour.is_none());
            let unwanted = !waiting
                .map(wishes)
                .fold(Cells::NONE, |all, some| all | some);
            let is_spare = if node.high.is_some() {
                unwanted.pairs_with(unwanted)
            } else {
                unwanted
            };
            [wishes(node), is_spare, free]
                .into_iter()
                .find_map(|preferred| (free & preferred).iter().next())
        };
        match node.high {
            _ if node.colour.is_some() => {}
            Some(high) => {
                let low = choose(free(node).pairs_with(free(&nodes[high.index()])))?;
                (nodes[cell].colour, nodes[high.index()].colour) =
                    (Some(low), Some(Cell(low.0 + 1)));
            }
            None => {
                let spilled = || {
                    let taken = taken(node);
                    (Cell::FIRST_VIRTUAL.0..)
                        .map(Cell)
                        .find(|slot| !taken.contains(slot))
                };
                let colour = choose(free(node)).or_else(spilled)?;
                (nodes[cell].colour, count) = (Some(colour), count.max(colour.0 + 1));
            }
        }
    }

    let colours: Vec<Option<Cell>> = nodes.into_iter().map(|node| node.colour).collect();
    let recolour = |cell: &mut Cell| colours[cell.index()].map(|colour| *cell = colour).is_some();
    for instruction in code.blocks.iter_mut().flat_map(|block| &mut block.code) {
        match instruction {
            Instruction::Do(step) => match &mut step.operand {
                Operand::Cell(cell) => _ = recolour(cell),
                Operand::Indirect(pointer, _) | Operand::Exact(pointer) => {
                    pointer.iter_mut().for_each(|cell| _ = recolour(cell))
                }
                _ => {}
            },
            Instruction::Note(_, halves) => {
                halves.iter_mut().for_each(|places| {
                    places.retain(|place| {
                        if let Place::Cell(cell) = place {
                            recolour(cell)
                        } else {
                            true
                        }
                    })
                });
            }
            Instruction::Call(_) => {}
        }
    }
    code.cells = count;
    Some(colours)
}

fn interference(code: &Code, cfg: &Cfg) -> Vec<Node> {
    let mut nodes = vec![Node::default(); code.cells as usize];
    (0..Cell::FIRST_VIRTUAL.0).for_each(|cell| nodes[cell as usize].colour = Some(Cell(cell)));
    let (at_ends, mut live) = (code.liveness(cfg), SparseSet::new(code.cells as usize));
    let separate = |nodes: &mut [Node], cell: Cell, live: &SparseSet| {
        for other in live
            .members()
            .iter()
            .copied()
            .map(Cell)
            .filter(|&other| other != cell)
        {
            for (a, b) in [(cell, other), (other, cell)]
                .into_iter()
                .filter(|(a, _)| a.is_virtual())
            {
                match b.is_virtual() {
                    true => nodes[a.index()].neighbours.push(b),
                    false => nodes[a.index()].forbidden = nodes[a.index()].forbidden | b.into(),
                }
            }
        }
    };
    for &id in &cfg.order {
        let block = &code.blocks[id];
        live.reset(&at_ends[id]);
        block.exit.effects().step_back(&mut live);
        for instruction in block.code.iter().rev() {
            let effects = instruction.effects();
            effects
                .result
                .into_iter()
                .for_each(|cell| separate(&mut nodes, cell, &live));
            if let Instruction::Call(call) = instruction {
                live.members().iter().for_each(|&cell| {
                    nodes[cell as usize].forbidden = nodes[cell as usize].forbidden | call.clobbers
                });
            }
            for cell in effects
                .operands
                .into_iter()
                .chain([effects.result])
                .flatten()
            {
                nodes[cell.index()].weight += cfg.frequency[id].max(f32::MIN_POSITIVE);
            }
            effects.step_back(&mut live);
        }
        if id == BlockId::ENTRY {
            for &parameter in live.members() {
                nodes[parameter as usize].is_parameter = true;
                separate(&mut nodes, Cell(parameter), &live);
            }
        }
        let mut source = None;
        for step in code.steps(id) {
            match (step.op, step.operand) {
                (Op::Lda, Operand::Cell(cell)) => source = Some(cell),
                (Op::Sta, Operand::Cell(cell)) => {
                    if let Some(source) = source.replace(cell) {
                        nodes[cell.index()].wishes.push(source);
                        nodes[source.index()].wishes.push(cell);
                    }
                }
                (Op::Sta, _) => {}
                _ => source = None,
            }
            if let Some([low, high]) = step.operand.pointer() {
                nodes[low.index()].high = Some(high);
            }
        }
    }
    nodes
}
