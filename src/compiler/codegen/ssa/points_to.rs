//! Points-to analysis over a whole module, to find the accesses that surely reach RAM.
//!
//! It trusts an index to stay in its array, unless that is no longer than a word. So it never
//! decides what may alias what: an index that strays changes no result.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::call_graph::{CallGraph, self_contained};
use super::congruence::{Offsets, congruence};
use super::graph::{Graph, Role, Value};
use super::op::{Callee, Function, Op, Region};
use crate::compiler::ir::{Address, BinaryOp, Symbol, Width};

/// After so many passes over the module, nothing is concluded.
const MOST_PASSES: usize = 40;
const MOST_TARGETS: usize = 12;
const MOST_FIELDS: usize = 4;
/// Strings, and whatever can no longer be told apart. It has always escaped.
const ANY_OBJECT: usize = 0;
/// A null pointer plus this is still in RAM.
const LARGEST_FIELD: i16 = 0xFF;

/// What a value can be besides an address in one of its targets.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Number {
    #[default]
    Never,
    Null,
    Any,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Fact {
    targets: SmallVec<[(usize, Offsets); 1]>,
    number: Number,
}

impl Fact {
    fn number(number: Number) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    fn pointer(object: usize, offset: i32) -> Self {
        Self {
            targets: [(object, Offsets::new(offset, 0))].into(),
            number: Number::Never,
        }
    }

    /// Says whether it has changed.
    fn include(&mut self, other: &Self) -> bool {
        let mut has_changed = other.number > self.number;
        self.number = self.number.max(other.number);
        for &(object, offsets) in &other.targets {
            let known = || {
                self.targets
                    .iter()
                    .filter(|target| target.0 == object)
                    .map(|target| target.1)
            };
            if known().any(|known| known.union(offsets) == known) {
                continue;
            }
            // A few fields of an array's elements are told apart.
            let is_field = offsets.stride > 1
                && known().all(|known| known.stride == offsets.stride)
                && known().count() < MOST_FIELDS;
            let offsets = if is_field {
                offsets
            } else {
                known().fold(offsets, Offsets::union)
            };
            self.targets.retain(|target| is_field || target.0 != object);
            self.targets.push((object, offsets));
            has_changed = true;
        }
        has_changed
    }
}

/// A global, a function's frame, or all that one call of `heapalloc` gives.
#[derive(Default)]
struct Object {
    /// Whether code that we cannot see may know its address.
    has_escaped: bool,
    stores: Vec<(Offsets, Width, Fact)>,
}

struct Solver<'a> {
    calls: &'a CallGraph<'a>,
    /// [`ANY_OBJECT`], the globals, the frames, and then the heap's.
    objects: Vec<Object>,
    allocations: FxHashMap<(usize, Value), usize>,
    /// By function.
    values: Vec<Vec<Fact>>,
    parameters: Vec<Vec<Fact>>,
    results: Vec<Vec<Fact>>,
    /// Numbers are followed only once all the targets are known.
    follows_numbers: bool,
    has_changed: bool,
}

/// Improves the region of each access, and says which are private.
pub fn run(calls: &CallGraph, functions: &mut [Option<Function>]) {
    let each = |count: fn(&crate::compiler::ir::Function) -> u8| {
        calls
            .functions
            .iter()
            .map(|&function| vec![Fact::default(); count(function).into()])
            .collect()
    };
    let mut solver = Solver {
        calls,
        objects: (0..=calls.program.globals.len() + functions.len())
            .map(|_| Object::default())
            .collect(),
        allocations: FxHashMap::default(),
        values: functions
            .iter()
            .map(|function| {
                function
                    .as_ref()
                    .map_or(Vec::new(), |function| function.graph.table(Fact::default()))
            })
            .collect(),
        parameters: each(|function| function.parameters),
        results: each(|function| function.results),
        follows_numbers: false,
        has_changed: false,
    };
    if !solver.solve(functions) {
        return;
    }
    for (index, function) in functions.iter_mut().enumerate() {
        let Some(Function { graph, .. }) = function else {
            continue;
        };
        for value in graph
            .values()
            .filter(|&value| graph.access(value).is_some())
            .collect::<Vec<_>>()
        {
            let address = solver.fact(index, graph, graph[value].args[0]);
            if let Op::Load(access) | Op::Store(access) = &mut graph[value].op
                && address.number != Number::Any
                && !address.targets.is_empty()
            {
                access.region = access.region.refined(Region::Ram);
                access.is_private |= address
                    .targets
                    .iter()
                    .all(|&(object, _)| !solver.objects[object].has_escaped);
            }
        }
    }
}

impl Solver<'_> {
    fn solve(&mut self, functions: &[Option<Function>]) -> bool {
        let orders: Vec<_> = functions
            .iter()
            .map(|function| {
                function
                    .as_ref()
                    .map(|function| (&function.graph, function.graph.cfg().order))
            })
            .collect();
        [false, true].into_iter().all(|follows_numbers| {
            self.follows_numbers = follows_numbers;
            self.begin();
            (0..MOST_PASSES).any(|pass| {
                let mut indexes: Vec<usize> = (0..functions.len()).collect();
                if pass % 2 == 0 {
                    indexes.reverse();
                }
                for index in indexes {
                    let Some((graph, order)) = &orders[index] else {
                        continue;
                    };
                    order
                        .iter()
                        .flat_map(|&block| graph.blocks[block].values())
                        .for_each(|value| self.visit(index, graph, value));
                }
                !std::mem::take(&mut self.has_changed)
            })
        })
    }

    fn number(&self, number: Number) -> Fact {
        Fact::number(if self.follows_numbers {
            number
        } else {
            Number::Never
        })
    }

    /// Takes in the initial data, and what other code can reach.
    fn begin(&mut self) {
        let (calls, program) = (self.calls, self.calls.program);
        let mut data = program.data.clone();
        for &(offset, address) in &program.data_addresses {
            data[offset.into()..][..2].fill(0);
            let (place, value) = (self.in_data(offset.into()), self.address(address));
            self.store(&place, Width::Word, &value);
        }
        for (index, global) in program.globals.iter().enumerate() {
            let is_zero = data[global.offset.into()..][..global.size.into()]
                .iter()
                .all(|&byte| byte == 0);
            let initial = self.number(if is_zero { Number::Null } else { Number::Any });
            self.objects[1 + index]
                .stores
                .push((Offsets::ANY, Width::Byte, initial));
        }
        self.objects[ANY_OBJECT].has_escaped = true;
        let mut known_outside: Vec<Symbol> =
            program.exports.iter().map(|&(_, symbol)| symbol).collect();
        for (index, node) in calls.nodes.iter().enumerate() {
            known_outside.extend(
                calls.usages[index]
                    .mentioned
                    .iter()
                    .filter(|_| !node.is_native),
            );
            let any = self.number(Number::Any);
            self.parameters[index]
                .iter_mut()
                .filter(|_| node.has_stack_entry)
                .for_each(|fact| _ = fact.include(&any));
        }
        known_outside
            .into_iter()
            .for_each(|symbol| self.escape(&self.address(symbol.into())));
    }

    fn in_data(&self, offset: i32) -> Fact {
        let globals = &self.calls.program.globals;
        let index = globals
            .partition_point(|global| i32::from(global.offset) <= offset)
            .saturating_sub(1);
        Fact::pointer(1 + index, offset - i32::from(globals[index].offset))
    }

    fn address(&self, address: Address) -> Fact {
        match address.symbol {
            Symbol::Global(index) => Fact::pointer(1 + index, address.offset.into()),
            _ => self.number(Number::Any),
        }
    }

    fn fact(&self, function: usize, graph: &Graph<Op>, value: Value) -> Fact {
        match graph[value].op {
            Op::Const(0) => self.number(Number::Null),
            Op::Const(_) => self.number(Number::Any),
            Op::Address(address) => self.address(address),
            Op::String(_) => Fact::pointer(ANY_OBJECT, 0),
            Op::Frame => Fact::pointer(1 + self.calls.program.globals.len() + function, 0),
            _ => self.values[function][value].clone(),
        }
    }

    fn visit(&mut self, function: usize, graph: &Graph<Op>, value: Value) {
        if graph.role(value) == Role::Note {
            return;
        }
        let args = &graph[value].args;
        let of = |this: &Self, index: usize| this.fact(function, graph, args[index]);
        let mut fact = self.number(Number::Any);
        match graph[value].op {
            Op::Phi => {
                fact = Fact::default();
                (0..args.len()).for_each(|index| _ = fact.include(&of(self, index)));
            }
            Op::Binary(BinaryOp::Add) => {
                fact = self.sum(graph, [(of(self, 0), args[0]), (of(self, 1), args[1])], 1)
            }
            Op::Binary(BinaryOp::Sub) if of(self, 1).targets.is_empty() => {
                fact = self.sum(graph, [(of(self, 0), args[0]), (of(self, 1), args[1])], -1);
            }
            Op::Load(access) => fact = self.load(&of(self, 0), access.width),
            Op::Store(access) => return self.store(&of(self, 0), access.width, &of(self, 2)),
            Op::Call(callee, _) => return self.call(function, graph, callee, args),
            Op::Result(index) => fact = self.result(function, graph, args[0], index.into()),
            Op::Return => {
                for index in 0..args.len() {
                    let result = of(self, index);
                    self.has_changed |= self.results[function][index].include(&result);
                    if self.calls.nodes[function].has_stack_entry {
                        self.escape(&result);
                    }
                }
                return;
            }
            Op::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) | Op::Join => {
                (0..2).for_each(|index| self.escape(&of(self, index)))
            }
            Op::Binary(_) | Op::Remainder | Op::LogicalShift(_) | Op::Compare(_) => {}
            _ => return,
        }
        if fact.targets.len() > MOST_TARGETS {
            self.escape(&fact);
            fact.targets = Fact::pointer(ANY_OBJECT, 0).targets;
        }
        self.has_changed |= self.values[function][value].include(&fact);
    }

    fn sum(&self, graph: &Graph<Op>, sides: [(Fact, Value); 2], sign: i16) -> Fact {
        let mut sum = self.number(Number::Never);
        let mut number = self.number(Number::Any).number;
        for (side, other) in [(0, 1), (1, 0)] {
            let (mut fact, added) = (sides[side].0.clone(), sides[other].1);
            if fact.targets.is_empty() {
                continue;
            }
            let offsets = congruence(graph, added, 4).times(sign);
            fact.targets
                .iter_mut()
                .for_each(|target| target.1 = target.1.plus(offsets));
            if fact.number == Number::Null
                && graph
                    .as_number(added)
                    .is_some_and(|field| field.unsigned_abs() > LARGEST_FIELD as u16)
            {
                fact.number = Number::Any;
            }
            number = number.min(fact.number);
            sum.include(&fact);
        }
        Fact { number, ..sum }
    }

    fn result(&mut self, function: usize, graph: &Graph<Op>, call: Value, index: usize) -> Fact {
        match graph[call].op {
            Op::Entry => self.parameters[function][index].clone(),
            Op::Call(Callee::Direct(callee), _) => self.results[callee][index].clone(),
            _ if matches!(
                self.routine(graph, &graph[call].args),
                Some("HEAPALLOC" | "HEAPALLOCALIGN")
            ) =>
            {
                let object = *self.allocations.entry((function, call)).or_insert_with(|| {
                    self.objects.push(Object::default());
                    self.objects.len() - 1
                });
                Fact::pointer(object, 0)
            }
            _ => self.number(Number::Any),
        }
    }

    fn routine(&self, graph: &Graph<Op>, args: &[Value]) -> Option<&str> {
        match graph[*args.last()?].op {
            Op::Address(Address { symbol, offset: 0 }) => {
                self_contained(self.calls.program, symbol)
            }
            _ => None,
        }
    }

    fn call(&mut self, function: usize, graph: &Graph<Op>, callee: Callee, args: &[Value]) {
        let is_harmless = match self
            .routine(graph, args)
            .filter(|_| callee == Callee::Stack)
        {
            Some("MEMSET") => args
                .get(1)
                .is_some_and(|&word| graph.as_number(word) == Some(0)),
            Some("MEMCPY" | "STRCPY" | "STRCAT" | "HEAPALLOCALIGN") | None => false,
            Some(_) => true,
        };
        for (index, &arg) in args.iter().enumerate() {
            let fact = self.fact(function, graph, arg);
            match callee {
                Callee::Direct(callee) => {
                    self.has_changed |= self.parameters[callee][index].include(&fact)
                }
                Callee::Stack if is_harmless => {}
                Callee::Stack => self.escape(&fact),
            }
        }
    }

    fn escape(&mut self, fact: &Fact) {
        let mut work: SmallVec<[usize; 4]> = fact.targets.iter().map(|target| target.0).collect();
        while let Some(object) = work.pop() {
            if !std::mem::replace(&mut self.objects[object].has_escaped, true) {
                self.has_changed = true;
                work.extend(
                    self.objects[object]
                        .stores
                        .iter()
                        .flat_map(|store| &store.2.targets)
                        .map(|target| target.0),
                );
            }
        }
    }

    /// The target that an access falls in, unless it is meant to range over several globals.
    fn settled(&self, (object, offsets): (usize, Offsets)) -> Option<(usize, Offsets)> {
        match object
            .checked_sub(1)
            .and_then(|index| self.calls.program.globals.get(index))
        {
            Some(global) if offsets.stride == 0 => Some(
                self.in_data(i32::from(global.offset) + offsets.offset)
                    .targets[0],
            ),
            Some(global) if global.size <= 2 => None,
            _ => Some((object, offsets)),
        }
    }

    fn load(&self, address: &Fact, width: Width) -> Fact {
        let any = self.number(Number::Any);
        if width == Width::Byte {
            return any;
        }
        let mut loaded = if address.number == Number::Any || address.targets.is_empty() {
            any.clone()
        } else {
            Fact::default()
        };
        for &target in &address.targets {
            let (object, offsets) = self.settled(target).unwrap_or((ANY_OBJECT, Offsets::ANY));
            if self.objects[object].has_escaped {
                loaded.include(&any);
            }
            for (stored, width, fact) in &self.objects[object].stores {
                let is_zeros = fact.targets.is_empty() && fact.number != Number::Any;
                let is_askew = offsets.can_be_past(*stored, -1)
                    || (*width == Width::Word && offsets.can_be_past(*stored, 1));
                if offsets.can_be_past(*stored, 0) {
                    loaded.include(fact);
                }
                if is_askew && !is_zeros {
                    loaded.include(&any);
                }
            }
        }
        loaded
    }

    fn store(&mut self, address: &Fact, width: Width, value: &Fact) {
        if address.number == Number::Any || width == Width::Byte {
            self.escape(value);
        }
        let any = self.number(Number::Any);
        let value = if width == Width::Byte { &any } else { value };
        for &target in &address.targets {
            let Some((object, offsets)) = self.settled(target) else {
                (target.0..=self.calls.program.globals.len())
                    .for_each(|object| self.escape(&Fact::pointer(object, 0)));
                self.escape(value);
                continue;
            };
            if self.objects[object].has_escaped {
                self.escape(value);
            }
            let stores = &mut self.objects[object].stores;
            match stores
                .iter_mut()
                .find(|store| (store.0, store.1) == (offsets, width))
            {
                Some(store) => self.has_changed |= store.2.include(value),
                None => {
                    stores.push((offsets, width, value.clone()));
                    self.has_changed = true;
                }
            }
        }
    }
}
