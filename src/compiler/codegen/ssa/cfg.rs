//! What the shape of a control-flow graph says: order, dominators, loops and frequencies.

use std::fmt;
use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

/// A guess at the passes through a loop.
const PASSES: f32 = 8.0;
const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

pub type Blocks = SmallVec<[BlockId; 2]>;

impl BlockId {
    pub const ENTRY: Self = Self(0);
}

impl fmt::Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

impl<T> Index<BlockId> for Vec<T> {
    type Output = T;

    fn index(&self, block: BlockId) -> &T {
        &self[block.0 as usize]
    }
}

impl<T> IndexMut<BlockId> for Vec<T> {
    fn index_mut(&mut self, block: BlockId) -> &mut T {
        &mut self[block.0 as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: BlockId,
    /// The block before the header, outside the loop.
    pub preheader: BlockId,
    pub parent: Option<usize>,
    pub depth: u32,
    /// In order, with those of inner loops.
    pub blocks: Vec<BlockId>,
}

/// The source is structured, so the graph is reducible.
pub struct Cfg {
    /// The reachable blocks in reverse postorder.
    pub order: Vec<BlockId>,
    pub predecessors: Vec<Blocks>,
    /// Each block's immediate dominator.
    pub dominator: Vec<BlockId>,
    /// Inner ones come before those that hold them.
    pub loops: Vec<Loop>,
    /// Each block's innermost loop.
    pub loop_of: Vec<Option<usize>>,
    /// A guess at how often each block runs in one call.
    pub frequency: Vec<f32>,
    position: Vec<u32>,
    /// Each block's number in a preorder of the dominator tree, and the size of its subtree.
    subtree: Vec<(u32, u32)>,
}

/// The blocks that the entry leads to. Of two successors, the first comes first if it can.
pub fn reverse_postorder<'a>(
    count: usize,
    successors: impl Fn(BlockId) -> &'a [BlockId],
) -> Vec<BlockId> {
    let (mut order, mut seen) = (Vec::new(), vec![false; count]);
    let mut path = vec![(BlockId::ENTRY, successors(BlockId::ENTRY).iter())];
    seen[BlockId::ENTRY] = true;
    while let Some((block, rest)) = path.last_mut() {
        match rest.next_back() {
            Some(&next) if seen[next] => {}
            Some(&next) => {
                seen[next] = true;
                path.push((next, successors(next).iter()));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

impl Cfg {
    pub fn new<'a>(count: usize, successors: impl Fn(BlockId) -> &'a [BlockId]) -> Self {
        let mut cfg = Self {
            order: reverse_postorder(count, &successors),
            predecessors: vec![Blocks::new(); count],
            dominator: vec![BlockId::ENTRY; count],
            loops: Vec::new(),
            loop_of: vec![None; count],
            frequency: vec![0.0; count],
            position: vec![UNREACHED; count],
            subtree: vec![(UNREACHED, 1); count],
        };
        for (&block, position) in cfg.order.iter().zip(0..) {
            cfg.position[block] = position;
            for &next in successors(block) {
                cfg.predecessors[next].push(block);
            }
        }
        cfg.find_dominators();
        cfg.find_loops();
        cfg.guess_frequencies(successors);
        cfg
    }

    /// Back edges change no dominator in a reducible graph, so one pass is enough.
    fn find_dominators(&mut self) {
        for index in 1..self.order.len() {
            let block = self.order[index];
            let earlier = self.predecessors[block].iter().copied();
            let common = earlier
                .filter(|&from| !self.is_back_edge(from, block))
                .reduce(|a, b| self.common_dominator(a, b));
            self.dominator[block] = common.unwrap_or_default();
        }
        for &block in self.order[1..].iter().rev() {
            self.subtree[self.dominator[block]].1 += self.subtree[block].1;
        }
        let mut next_child = vec![1; self.position.len()];
        self.subtree[BlockId::ENTRY].0 = 0;
        for &block in &self.order[1..] {
            let (parent, size) = (self.dominator[block], self.subtree[block].1);
            self.subtree[block].0 = next_child[parent];
            next_child[block] = next_child[parent] + 1;
            next_child[parent] += size;
        }
    }

    fn find_loops(&mut self) {
        for &header in self.order.iter().rev() {
            let from = self.predecessors[header].iter().copied();
            let mut work: Vec<_> = from
                .filter(|&from| self.is_back_edge(from, header))
                .collect();
            if work.is_empty() {
                continue;
            }
            let this = self.loops.len();
            self.loops.push(Loop {
                header,
                preheader: self.dominator[header],
                parent: None,
                depth: 1,
                blocks: Vec::new(),
            });
            self.loop_of[header] = Some(this);
            while let Some(block) = work.pop() {
                match self.loops_around(block).last() {
                    Some(inner) if inner == this => {}
                    Some(inner) => {
                        self.loops[inner].parent = Some(this);
                        work.extend(&self.predecessors[self.loops[inner].header]);
                    }
                    None => {
                        self.loop_of[block] = Some(this);
                        work.extend(&self.predecessors[block]);
                    }
                }
            }
        }
        for index in (0..self.loops.len()).rev() {
            if let Some(parent) = self.loops[index].parent {
                self.loops[index].depth = self.loops[parent].depth + 1;
            }
        }
        for &block in &self.order {
            let mut around = self.loop_of[block];
            while let Some(index) = around {
                self.loops[index].blocks.push(block);
                around = self.loops[index].parent;
            }
        }
    }

    fn guess_frequencies<'a>(&mut self, successors: impl Fn(BlockId) -> &'a [BlockId]) {
        self.frequency[BlockId::ENTRY] = 1.0;
        for &block in &self.order {
            if self.loop_headed_by(block).is_some() {
                self.frequency[block] = (self.frequency[block] * PASSES).min(1e9);
            }
            let share = |next: BlockId| match self.leaves_loop(block, next) {
                true => 1.0,
                false => PASSES - 1.0,
            };
            let shares: SmallVec<[f32; 2]> =
                successors(block).iter().map(|&next| share(next)).collect();
            let whole: f32 = shares.iter().sum();
            for (&next, share) in successors(block).iter().zip(shares) {
                if !self.is_back_edge(block, next) {
                    self.frequency[next] += self.frequency[block] * share / whole;
                }
            }
        }
    }

    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.position[to] <= self.position[from]
    }

    pub fn leaves_loop(&self, from: BlockId, to: BlockId) -> bool {
        self.loop_of[from].is_some_and(|index| !self.is_in_loop(to, index))
    }

    pub fn dominates(&self, above: BlockId, block: BlockId) -> bool {
        let (first, size) = self.subtree[above];
        self.subtree[block].0.wrapping_sub(first) < size
    }

    pub fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            match self.position[a] > self.position[b] {
                true => a = self.dominator[a],
                false => b = self.dominator[b],
            }
        }
        a
    }

    /// From the innermost out.
    pub fn loops_around(&self, block: BlockId) -> impl Iterator<Item = usize> {
        std::iter::successors(self.loop_of[block], |&index| self.loops[index].parent)
    }

    pub fn is_in_loop(&self, block: BlockId, index: usize) -> bool {
        self.loops_around(block).any(|around| around == index)
    }

    pub fn loop_headed_by(&self, block: BlockId) -> Option<usize> {
        self.loop_of[block].filter(|&index| self.loops[index].header == block)
    }

    pub fn depth(&self, block: BlockId) -> u32 {
        self.loop_of[block].map_or(0, |index| self.loops[index].depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_loops_and_their_dominators_are_found() {
        let edges: [&[u32]; 8] = [&[1], &[2, 6], &[3], &[3, 4], &[5], &[1], &[], &[6]];
        let edges: Vec<Vec<_>> = edges
            .iter()
            .map(|to| to.iter().copied().map(BlockId).collect())
            .collect();
        let cfg = Cfg::new(edges.len(), |block| &edges[block]);
        let depths: Vec<_> = (0..7).map(|block| cfg.depth(BlockId(block))).collect();
        assert_eq!(depths, [0, 1, 1, 2, 1, 1, 0]);
        assert_eq!(cfg.loops[0].preheader, BlockId(2));
        assert!(cfg.dominates(BlockId(1), BlockId(6)) && !cfg.dominates(BlockId(2), BlockId(6)));
        assert!(!cfg.order.contains(&BlockId(7)));
        assert!(cfg.frequency[BlockId(3)] > cfg.frequency[BlockId(2)]);
    }
}
