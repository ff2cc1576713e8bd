//! Liveness of numbered variables, in time that grows only with the live ranges.

use super::cfg::{BlockId, Cfg};

/// A set of small numbers that is quick to clear and to list.
pub struct SparseSet {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl SparseSet {
    pub fn new(count: usize) -> Self {
        Self {
            members: Vec::new(),
            places: vec![0; count],
        }
    }

    pub fn contains(&self, member: u32) -> bool {
        self.members.get(self.places[member as usize] as usize) == Some(&member)
    }

    pub fn insert(&mut self, member: u32) {
        if !self.contains(member) {
            self.places[member as usize] = self.members.len() as u32;
            self.members.push(member);
        }
    }

    pub fn remove(&mut self, member: u32) {
        if self.contains(member) {
            let place = self.places[member as usize];
            self.places[self.members[self.members.len() - 1] as usize] = place;
            self.members.swap_remove(place as usize);
        }
    }

    pub fn reset(&mut self, members: &[u32]) {
        self.members.clear();
        members.iter().for_each(|&member| self.insert(member));
    }

    pub fn members(&self) -> &[u32] {
        &self.members
    }
}

/// Is told of each block's reads and writes, in their order.
pub struct Liveness {
    block: BlockId,
    /// The last block that was seen to read or write each variable, and to write it.
    touched: Vec<Option<BlockId>>,
    written: Vec<Option<BlockId>>,
    /// The reads of a value that comes from another block.
    exposed: Vec<(u32, BlockId)>,
    writes: Vec<(u32, BlockId)>,
}

impl Liveness {
    pub fn read(&mut self, variable: u32) {
        if self.touched[variable as usize].replace(self.block) != Some(self.block) {
            self.exposed.push((variable, self.block));
        }
    }

    pub fn write(&mut self, variable: u32) {
        self.touched[variable as usize] = Some(self.block);
        if self.written[variable as usize].replace(self.block) != Some(self.block) {
            self.writes.push((variable, self.block));
        }
    }

    /// The variables that are live at the end of each block.
    pub fn at_ends(
        cfg: &Cfg,
        count: usize,
        mut describe: impl FnMut(BlockId, &mut Self),
    ) -> Vec<Vec<u32>> {
        let mut this = Self {
            block: BlockId::ENTRY,
            touched: vec![None; count],
            written: vec![None; count],
            exposed: Vec::new(),
            writes: Vec::new(),
        };
        for &block in &cfg.order {
            this.block = block;
            describe(block, &mut this);
        }
        let mut is_exposed = vec![false; count];
        this.exposed
            .iter()
            .for_each(|&(variable, _)| is_exposed[variable as usize] = true);
        this.writes
            .retain(|&(variable, _)| is_exposed[variable as usize]);
        this.exposed.sort_unstable();
        this.writes.sort_unstable();

        let blocks = cfg.predecessors.len();
        let (mut live, mut written) = (vec![Vec::new(); blocks], vec![None; blocks]);
        let (mut writes, mut work) = (this.writes.into_iter().peekable(), Vec::new());
        for (variable, block) in this.exposed {
            while let Some((_, block)) = writes.next_if(|&(next, _)| next == variable) {
                written[block] = Some(variable);
            }
            work.push(block);
            while let Some(block) = work.pop() {
                for &from in &cfg.predecessors[block] {
                    if live[from].last() != Some(&variable) {
                        live[from].push(variable);
                        work.extend((written[from] != Some(variable)).then_some(from));
                    }
                }
            }
        }
        live
    }
}
