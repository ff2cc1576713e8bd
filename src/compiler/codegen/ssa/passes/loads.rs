//! Alias analysis, and what follows from knowing which value each place in memory holds.

use rustc_hash::FxHashMap;

use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};
use crate::compiler::codegen::ssa::linear::Linear;
use crate::compiler::codegen::ssa::op::{Access, Callee, Function, Op, Region};
use crate::compiler::codegen::ssa::ranges::Ranges;
use crate::compiler::ir::{BinaryOp, Width};

/// So that long functions do not cost their square.
const MOST_FACTS: usize = 24;
const MOST_REGIONS: usize = 12;

/// The regions that some code may write.
#[derive(Clone, Default)]
pub struct Writes(Vec<Region>);

impl Writes {
    pub fn everything() -> Self {
        Self(vec![Region::Unknown])
    }

    /// `callees` has an entry for each function.
    pub fn of(
        graph: &Graph<Op>,
        blocks: impl IntoIterator<Item = BlockId>,
        callees: &[Self],
    ) -> Self {
        let mut writes = Self::default();
        for block in blocks {
            for &value in &graph.blocks[block].body {
                match graph[value].op {
                    Op::Store(access) => writes.add(access.region),
                    Op::Call(Callee::Direct(index), _) => callees[index]
                        .0
                        .iter()
                        .for_each(|&region| writes.add(region)),
                    Op::Call(..) => return Self::everything(),
                    _ => {}
                }
            }
        }
        writes
    }

    fn add(&mut self, region: Region) {
        if self.0.len() == MOST_REGIONS {
            *self = Self::everything();
        } else if !self.0.contains(&region) {
            self.0.push(region);
        }
    }

    /// Whether a place is the same on each pass of a loop that writes these regions.
    pub fn spares(&self, access: Access) -> bool {
        access.is_private && !self.reaches(access.region)
    }

    fn reaches(&self, region: Region) -> bool {
        self.0.iter().any(|written| written.may_overlap(region))
    }
}

#[derive(Clone, Copy)]
struct Place {
    /// Two addresses with the same number differ by their offsets.
    origin: usize,
    offset: i16,
    access: Access,
}

impl Place {
    fn is(self, other: Self) -> bool {
        (self.origin, self.offset, self.access.width)
            == (other.origin, other.offset, other.access.width)
    }

    fn may_overlap(self, other: Self) -> bool {
        let reaches =
            |a: Self, b: Self| (b.offset.wrapping_sub(a.offset) as u16) < a.access.width.bytes();
        match self.origin == other.origin {
            true => reaches(self, other) || reaches(other, self),
            false => self.access.region.may_overlap(other.access.region),
        }
    }
}

/// A place holds what this load or store loaded or stored.
type Fact = (Place, Value);

/// Shows `visit` each instruction, with its place if it has one, and what is known before it.
fn walk(
    graph: &Graph<Op>,
    cfg: &Cfg,
    callees: &[Writes],
    mut visit: impl FnMut(BlockId, Value, Option<Place>, &[Fact]),
) {
    let mut origins = FxHashMap::default();
    let mut at_end: Vec<Vec<Fact>> = vec![Vec::new(); graph.blocks.len()];
    for &block in &cfg.order {
        let mut before = cfg.predecessors[block]
            .iter()
            .filter(|&&from| !cfg.is_back_edge(from, block));
        let mut facts = before
            .next()
            .map(|&from| at_end[from].clone())
            .unwrap_or_default();
        for &from in before {
            facts.retain(|fact| at_end[from].iter().any(|other| other.1 == fact.1));
        }
        if let Some(index) = cfg.loop_headed_by(block).filter(|_| !facts.is_empty()) {
            let writes = Writes::of(graph, cfg.loops[index].blocks.iter().copied(), callees);
            facts.retain(|(place, _)| writes.spares(place.access));
        }
        for &value in &graph.blocks[block].body {
            let place = graph.access(value).map(|access| {
                let mut address = Linear::of(graph, graph[value].args[0], |_| true);
                let (offset, count) = (std::mem::take(&mut address.constant), origins.len());
                let origin = *origins
                    .entry((address, graph[value].args[1]))
                    .or_insert(count);
                Place {
                    origin,
                    offset,
                    access,
                }
            });
            visit(block, value, place, &facts);
            match (&graph[value].op, place) {
                (Op::Store(_), Some(place)) => facts.retain(|(known, _)| !known.may_overlap(place)),
                (&Op::Call(Callee::Direct(index), _), _) => {
                    facts.retain(|(place, _)| !callees[index].reaches(place.access.region))
                }
                (Op::Call(..), _) => facts.clear(),
                _ => {}
            }
            if let Some(place) = place.filter(|place| !place.access.region.is_volatile())
                && !facts.iter().any(|(known, _)| known.is(place))
            {
                facts.drain(..facts.len() / MOST_FACTS);
                facts.push((place, value));
            }
        }
        at_end[block] = facts;
    }
}

/// What a load loads or a store stores.
fn content(graph: &Graph<Op>, access: Value) -> Value {
    graph[access].args.get(2).copied().unwrap_or(access)
}

/// Replaces each load whose result is known already.
pub fn eliminate(graph: &mut Graph<Op>, callees: &[Writes]) {
    let mut known = Vec::new();
    walk(graph, &graph.cfg(), callees, |_, value, place, facts| {
        if let (Some(place), Role::Read) = (place, graph.role(value)) {
            known.extend(
                facts
                    .iter()
                    .find(|fact| fact.0.is(place))
                    .map(|fact| (value, place.access.width, fact.1)),
            );
        }
    });
    for (load, width, earlier) in known {
        let same = content(graph, earlier);
        if width == Width::Byte && same != earlier {
            let mask = graph.number(0xFF);
            graph.set(load, Op::Binary(BinaryOp::And), &[same, mask]);
        } else {
            graph.replace(load, same);
        }
    }
    graph.apply_replacements();
}

/// Reads a global again at each use, where that saves keeping a copy of it in zero page.
pub fn rematerialise(function: &mut Function, callees: &[Writes]) {
    let cfg = function.graph.cfg();
    let ranges = Ranges::new(function, &cfg);
    let graph = &mut function.graph;
    let homes = graph.homes();
    let mut needs_copy = graph.table(false);
    for &phi in graph.blocks.iter().flat_map(|block| &block.phis) {
        needs_copy[phi] = true;
        graph[phi]
            .args
            .iter()
            .for_each(|&arg| needs_copy[arg] = true);
    }
    let is_direct = |access: Value| {
        graph[access].args[..2]
            .iter()
            .all(|&arg| graph.role(arg) == Role::Constant)
    };
    let mut reloads = Vec::new();
    walk(graph, &cfg, callees, |block, user, place, facts| {
        let instruction = &graph[user];
        for (index, &arg) in instruction.args.iter().enumerate() {
            let holds = |&&(place, source): &&Fact| {
                let is_whole = place.access.width == Width::Word || ranges.of(arg).is_byte();
                content(graph, source) == arg
                    && is_whole
                    && matches!(place.access.region, Region::Data(..))
                    && is_direct(source)
            };
            let is_pointer = place.is_some() && index == 0;
            let is_plain_use = !is_pointer
                && !matches!(instruction.op, Op::Note(_) | Op::Result(_) | Op::Remainder);
            match facts.iter().find(holds) {
                _ if graph.role(arg) == Role::Constant => {}
                Some(&(_, source))
                    if is_plain_use
                        && cfg.loop_of[block]
                            .is_none_or(|index| cfg.is_in_loop(homes[arg], index)) =>
                {
                    reloads.push((block, user, index, source))
                }
                // This is how it gets into memory.
                None if index == 2 && place.is_some() => {}
                _ => needs_copy[arg] = true,
            }
        }
    });
    for (block, user, index, source) in reloads {
        let arg = graph[user].args[index];
        if let Some(access) = graph.access(source).filter(|_| !needs_copy[arg]) {
            let address = [graph[source].args[0], graph[source].args[1]];
            let load = graph.make(Op::Load(access), &address);
            function.known.insert(load, ranges.at(arg, block));
            graph[user].args[index] = load;
            let body = &mut graph.blocks[block].body;
            let at = body.iter().position(|&value| value == user);
            body.insert(at.unwrap_or_default(), load);
        }
    }
}
