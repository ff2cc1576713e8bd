//! Who calls whom in a module, and what follows from that for each function.

use super::usage::{CallSite, Usage};
use crate::compiler::ir::{Function, Program, Symbol};

/// The routines of CMDSYS that run no other module's code, and so leave our zero page alone.
/// The loader takes the oldest of any name, which is CMDSYS's.
const SELF_CONTAINED: &str = "PUTC PUTS PUTLN PUTI PUTB PUTH GETC GETS TOUPPER SEXT DIVMOD ISUGT ISUGE ISULT ISULE \
    MEMSET MEMCPY STRCPY STRCAT HEAPMARK HEAPAVAIL HEAPALLOC HEAPALLOCALIGN HEAPRELEASE";
/// LONGJMP's routine that returns a second time.
const RETURNS_TWICE: &str = "EXCEPT";
/// More arguments or results than this go by the evaluation stack.
const MOST_IN_ZERO_PAGE: usize = 8;

/// The name of a routine of CMDSYS that runs no other module's code.
pub fn self_contained(program: &Program, symbol: Symbol) -> Option<&str> {
    let Symbol::Import(index) = symbol else {
        return None;
    };
    SELF_CONTAINED
        .split_whitespace()
        .find(|name| *name == program.imports[index])
}

#[derive(Clone, Default)]
pub struct Node {
    pub is_native: bool,
    /// Whether it can be entered by PLASMA's own convention.
    pub has_stack_entry: bool,
    /// Whether native code of this module passes it arguments in zero page.
    pub takes_direct_calls: bool,
    /// How many places call it so.
    pub sites: usize,
    /// Whether one of those is in a loop, or in a function of which that is true.
    pub is_busy: bool,
    /// Whether it, or anything that it calls, uses PLASMA's convention for a call.
    pub calls_by_stack: bool,
    /// The same, for a call of code that could do anything.
    pub calls_unknown: bool,
    /// Whether it is in a cycle of calls by name.
    pub is_recursive: bool,
    /// Whether two calls of it can be under way at once.
    pub is_reentrant: bool,
    /// Whether it makes a call that may return twice.
    pub may_resume: bool,
}

pub struct CallGraph<'a> {
    pub program: &'a Program,
    /// The program's, and then the main routine.
    pub functions: Vec<&'a Function>,
    pub usages: &'a [Usage],
    pub nodes: Vec<Node>,
    /// The native functions' strongly connected components, callees first.
    pub components: Vec<Vec<usize>>,
}

impl<'a> CallGraph<'a> {
    pub fn new(program: &'a Program, usages: &'a [Usage], is_native: &[bool]) -> Self {
        let functions: Vec<_> = program.functions.iter().chain(&program.main).collect();
        let node = |(&is_native, function): (_, &&Function)| Node {
            is_native,
            takes_direct_calls: is_native
                && usize::from(function.parameters.max(function.results)) <= MOST_IN_ZERO_PAGE,
            ..Node::default()
        };
        let mut graph = Self {
            program,
            nodes: is_native.iter().zip(&functions).map(node).collect(),
            functions,
            usages,
            components: Vec::new(),
        };
        graph.analyse();
        // An adapter takes two more bytes of the 6502's stack, which recursion by a pointer cannot spare.
        let mut has_changed = false;
        for node in &mut graph.nodes[..program.functions.len()] {
            if node.has_stack_entry && node.calls_unknown {
                has_changed |= std::mem::take(&mut node.takes_direct_calls);
            }
        }
        if has_changed {
            graph.analyse();
        }
        graph
    }

    /// The function, if such a call to it from native code passes its values in zero page.
    ///
    /// A call through a bare `predef` may disagree with the definition, and then means what it does on the stack.
    pub fn direct(&self, symbol: Symbol, arguments: usize, results: u8) -> Option<usize> {
        let Symbol::Function(index) = symbol else {
            return None;
        };
        let function = self.functions[index];
        let agrees = (usize::from(function.parameters), function.results) == (arguments, results);
        (agrees && self.nodes[index].takes_direct_calls).then_some(index)
    }

    fn callee(&self, caller: usize, site: &CallSite) -> Option<usize> {
        self.direct(site.symbol, site.arguments, site.results)
            .filter(|_| self.nodes[caller].is_native)
    }

    fn analyse(&mut self) {
        let program = self.program;
        let mut callees = vec![Vec::new(); self.nodes.len()];
        let mut entered: Vec<Symbol> = program.exports.iter().map(|&(_, symbol)| symbol).collect();
        entered.extend(
            program
                .data_addresses
                .iter()
                .map(|(_, address)| address.symbol),
        );
        self.nodes.iter_mut().for_each(|node| node.sites = 0);
        for (caller, usage) in self.usages.iter().enumerate() {
            entered.extend(&usage.mentioned);
            self.nodes[caller].calls_unknown = usage.has_indirect_call;
            for site in &usage.calls {
                if let Some(callee) = self.callee(caller, site) {
                    callees[caller].push(callee);
                    self.nodes[callee].sites += 1;
                    self.nodes[callee].is_busy |= site.is_in_loop;
                } else {
                    entered.push(site.symbol);
                    self.nodes[caller].calls_by_stack = true;
                    self.nodes[caller].calls_unknown |=
                        self_contained(program, site.symbol).is_none();
                }
            }
        }
        for symbol in entered {
            if let Symbol::Function(index) = symbol {
                self.nodes[index].has_stack_entry = true;
            }
        }
        self.components = components(&callees);
        self.components
            .retain(|members| self.nodes[members[0]].is_native);
        self.propagate_up(&callees);
        self.propagate_down(&callees);
        if let Some(main) = self.nodes.get_mut(program.functions.len()) {
            (main.has_stack_entry, main.takes_direct_calls) = (true, false);
        }
    }

    fn propagate_up(&mut self, callees: &[Vec<usize>]) {
        // In a module that knows of `except`, any unknown call may be to that, by a pointer or a wrapper.
        let has_long_jumps = self
            .program
            .imports
            .iter()
            .any(|name| name == RETURNS_TWICE);
        for members in &self.components {
            let reached = || {
                members
                    .iter()
                    .flat_map(|&member| &callees[member])
                    .chain(members)
            };
            let calls_unknown = reached().any(|&index| self.nodes[index].calls_unknown);
            let calls_by_stack =
                calls_unknown || reached().any(|&index| self.nodes[index].calls_by_stack);
            for &member in members {
                let node = &mut self.nodes[member];
                (node.calls_unknown, node.calls_by_stack) = (calls_unknown, calls_by_stack);
                node.is_recursive = members.len() > 1 || callees[member].contains(&member);
                node.may_resume = has_long_jumps && calls_unknown;
            }
        }
    }

    fn propagate_down(&mut self, callees: &[Vec<usize>]) {
        let mut is_exposed: Vec<bool> =
            self.nodes.iter().map(|node| node.has_stack_entry).collect();
        is_exposed.truncate(self.program.functions.len());
        is_exposed.resize(self.nodes.len(), false);
        for &member in self.components.iter().rev().flatten() {
            let node = &mut self.nodes[member];
            node.is_reentrant = node.is_recursive || (is_exposed[member] && node.calls_unknown);
            node.is_busy |= node.is_recursive;
            let (is_busy, exposes) = (node.is_busy, is_exposed[member] || node.is_recursive);
            for &callee in &callees[member] {
                is_exposed[callee] |= exposes;
                self.nodes[callee].is_busy |= is_busy;
            }
        }
    }
}

/// Tarjan's algorithm, without recursion, since a chain of calls can be long.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    let (mut found, mut open) = (Vec::new(), Vec::new());
    // The lowest place in `open` that each node is known to reach.
    let mut reach: Vec<Option<usize>> = vec![None; edges.len()];
    for root in 0..edges.len() {
        let mut path = Vec::new();
        let mut next = reach[root].is_none().then_some(root);
        loop {
            if let Some(node) = next.take() {
                reach[node] = Some(open.len());
                path.push((node, open.len(), 0));
                open.push(node);
            }
            let Some((node, place, edge)) = path.last_mut() else {
                break;
            };
            match edges[*node].get(*edge) {
                Some(&to) if reach[to].is_none() => next = Some(to),
                Some(&to) => (reach[*node], *edge) = (reach[*node].min(reach[to]), *edge + 1),
                None => {
                    if reach[*node] == Some(*place) {
                        let members = open.split_off(*place);
                        members
                            .iter()
                            .for_each(|&member| reach[member] = Some(DONE));
                        found.push(members);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn components_come_callees_first() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![3], vec![0]];
        assert_eq!(
            super::components(&edges),
            [vec![3], vec![1, 2], vec![0], vec![4]]
        );
    }
}
