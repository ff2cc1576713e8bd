//! The order of the passes, and what one function's analysis tells another's.

use super::call_graph::CallGraph;
use super::dump::Dump;
use super::graph::{Graph, Role, Value};
use super::op::{Callee, Function, Op};
use super::passes::loads::Writes;
use super::passes::{
    addressing, conditions, expand, hoist, induction, inline, loads, narrow, simplify,
};
use super::range::Range;
use super::ranges::Ranges;
use super::{build, cleanup, points_to};

/// In bytes of code: what a call costs besides its arguments, and what each of those does.
const CALL_SIZE: usize = 8;
const ARGUMENT_SIZE: usize = 6;
/// How much a function that is called often may add to each caller.
const BUSY_GROWTH: usize = 20;
/// A function takes in no more than this, so that its variables go on fitting in zero page.
const MOST_INLINED: usize = 2500;
/// Calls that come to no code still have scopes and variables, which must not double at each level.
const MOST_NOTES: usize = 1000;

/// A module's native functions, ready for instruction selection.
pub struct Module {
    /// `None` for one that is bytecode, or that nothing calls any more.
    pub functions: Vec<Option<Function>>,
    pub strings: Vec<Vec<u8>>,
}

/// What the callers of a function pass for one parameter.
#[derive(Clone)]
struct Argument {
    range: Range,
    /// If it is always the same.
    constant: Option<Op>,
}

struct Pipeline<'a> {
    calls: &'a CallGraph<'a>,
    optimises: bool,
    dump: &'a mut Dump,
    writes: Vec<Writes>,
    results: Vec<Vec<Range>>,
    /// `None` until a call has been seen.
    arguments: Vec<Option<Vec<Argument>>>,
}

pub fn run(calls: &CallGraph, optimises: bool, dump: &mut Dump) -> Module {
    let count = calls.nodes.len();
    let mut module = Module {
        functions: vec![None; count],
        strings: Vec::new(),
    };
    let mut pipeline = Pipeline {
        calls,
        optimises,
        dump,
        writes: vec![Writes::everything(); count],
        results: vec![Vec::new(); count],
        arguments: vec![None; count],
    };
    let mut sizes = vec![0; count];
    for &index in calls.components.iter().flatten() {
        let mut function = build::function(calls, index, &mut module.strings);
        pipeline.pass("build", index, &mut function, |_| {});
        let absorbed = pipeline.inline(index, &mut function, &module.functions, &sizes);
        absorbed
            .into_iter()
            .for_each(|callee| module.functions[callee] = None);
        pipeline.simplify(index, &mut function);
        pipeline.summarise(index, &function);
        sizes[index] = inline::size(&function.graph);
        module.functions[index] = Some(function);
    }
    if optimises {
        points_to::run(calls, &mut module.functions);
    }
    for members in calls.components.iter().rev() {
        let is_used = members.iter().any(|&index| {
            calls.nodes[index].has_stack_entry || pipeline.arguments[index].is_some()
        });
        for &index in members {
            module.functions[index] = module.functions[index].take().filter(|_| is_used);
            if let Some(function) = &mut module.functions[index] {
                if members.len() == 1 && optimises {
                    pipeline.assume_arguments(index, function);
                }
                pipeline.finish(index, function);
            }
        }
    }
    module
}

/// Each parameter that is used, with its number.
pub fn parameters(graph: &Graph<Op>) -> impl Iterator<Item = (usize, Value)> {
    results_of(graph, &graph.blocks[0].body)
}

/// The results of the call or entry with which `code` begins.
fn results_of<'a>(
    graph: &'a Graph<Op>,
    code: &'a [Value],
) -> impl Iterator<Item = (usize, Value)> + 'a {
    code[1..].iter().map_while(|&value| match graph[value].op {
        Op::Result(index) => Some((index.into(), value)),
        _ => None,
    })
}

/// Each direct call, with its block, its callee and the instructions from it on.
fn direct_calls(graph: &Graph<Op>) -> impl Iterator<Item = (super::cfg::BlockId, usize, &[Value])> {
    graph.block_ids().flat_map(move |block| {
        let body = &graph.blocks[block].body;
        (0..body.len()).filter_map(move |at| match graph[body[at]].op {
            Op::Call(Callee::Direct(callee), _) => Some((block, callee, &body[at..])),
            _ => None,
        })
    })
}

impl Pipeline<'_> {
    fn pass(
        &mut self,
        name: &str,
        index: usize,
        function: &mut Function,
        run: impl FnOnce(&mut Function),
    ) {
        run(function);
        cleanup::run(&mut function.graph);
        self.dump
            .record(name, &self.calls.functions[index].name, &function.graph);
    }

    /// Gives the callees that nothing else calls.
    fn inline(
        &mut self,
        index: usize,
        function: &mut Function,
        functions: &[Option<Function>],
        sizes: &[usize],
    ) -> Vec<usize> {
        let (calls, mut absorbed) = (self.calls, Vec::new());
        let caller = &calls.nodes[index];
        if !self.optimises
            || caller.sites + usize::from(caller.has_stack_entry) == 0
            || direct_calls(&function.graph).next().is_none()
        {
            return absorbed;
        }
        let (mut added, mut notes) = (0, 0);
        let choose = |callee: usize, is_in_loop: bool| {
            let (node, size) = (&calls.nodes[callee], sizes[callee]);
            let body = functions[callee]
                .as_ref()
                .filter(|body| body.frame_size == 0 && !node.is_recursive && !node.may_resume)?;
            let call_size =
                CALL_SIZE + ARGUMENT_SIZE * usize::from(calls.functions[callee].parameters);
            let growth = if is_in_loop || caller.is_busy {
                BUSY_GROWTH
            } else {
                0
            };
            let is_only_call = node.sites == 1 && !node.has_stack_entry;
            let more_notes = 1 + body.inlined.len() + body.variables.len();
            if added + size > MOST_INLINED
                || notes + more_notes > MOST_NOTES
                || !(is_only_call || size <= call_size + growth)
            {
                return None;
            }
            (added, notes) = (added + size, notes + more_notes);
            absorbed.extend(is_only_call.then_some(callee));
            Some(body)
        };
        self.pass("inline", index, function, |function| {
            inline::run(function, choose)
        });
        absorbed
    }

    fn simplify(&mut self, index: usize, function: &mut Function) {
        let program = self.calls.program;
        let known: Vec<_> = direct_calls(&function.graph)
            .flat_map(|(_, callee, code)| {
                results_of(&function.graph, code)
                    .map(move |(result, value)| (callee, result, value))
            })
            .filter_map(|(callee, result, value)| Some((value, *self.results[callee].get(result)?)))
            .collect();
        function.known.extend(known);
        self.pass("simplify", index, function, |function| {
            simplify::run(&mut function.graph, program)
        });
        if self.optimises {
            self.pass("thread", index, function, |function| {
                conditions::thread_jumps(&mut function.graph)
            });
        }
        self.pass("narrow", index, function, |function| {
            narrow::run(function, program)
        });
        if self.optimises {
            let writes = std::mem::take(&mut self.writes);
            self.pass("loads", index, function, |function| {
                loads::eliminate(&mut function.graph, &writes);
                simplify::run(&mut function.graph, program);
            });
            self.writes = writes;
            self.pass("conditions", index, function, |function| {
                conditions::split(&mut function.graph)
            });
        }
    }

    fn summarise(&mut self, index: usize, function: &Function) {
        if !self.optimises {
            return;
        }
        let (graph, cfg) = (&function.graph, function.graph.cfg());
        self.writes[index] = Writes::of(graph, cfg.order.iter().copied(), &self.writes);
        if self.calls.functions[index].results > 0 && self.calls.nodes[index].sites > 1 {
            self.results[index] = result_ranges(graph, &cfg.order, &Ranges::new(function, &cfg));
        }
    }

    /// Gives a function that only this module's native code calls what is known of its arguments.
    fn assume_arguments(&mut self, index: usize, function: &mut Function) {
        if self.calls.nodes[index].has_stack_entry {
            return;
        }
        let parameters: Vec<_> = parameters(&function.graph).collect();
        let mut arguments = self.arguments[index].clone().unwrap_or_default();
        let cfg = function.graph.cfg();
        loop {
            function.known.extend(
                parameters
                    .iter()
                    .map(|&(number, value)| (value, arguments[number].range)),
            );
            if !self.calls.nodes[index].is_recursive {
                break;
            }
            let (graph, ranges, mut has_changed) =
                (&function.graph, Ranges::new(function, &cfg), false);
            for (block, _, code) in direct_calls(graph).filter(|&(_, callee, _)| callee == index) {
                for &(number, parameter) in &parameters {
                    let (argument, passed) = (&mut arguments[number], graph[code[0]].args[number]);
                    let wider = argument
                        .range
                        .widened(ranges.at(passed, block), ranges.stop(parameter));
                    has_changed |= std::mem::replace(&mut argument.range, wider) != wider;
                    argument
                        .constant
                        .take_if(|constant| passed != parameter && *constant != graph[passed].op);
                }
            }
            if !has_changed {
                break;
            }
        }
        for (number, value) in parameters {
            if let Some(constant) = arguments[number].constant.take() {
                let constant = function.graph.constant(constant);
                function.graph.replace(value, constant);
            }
        }
        function.graph.apply_replacements();
    }

    fn note_arguments(&mut self, function: &Function) {
        let graph = &function.graph;
        if direct_calls(graph).next().is_none() {
            return;
        }
        let cfg = graph.cfg();
        let ranges = Ranges::new(function, &cfg);
        for (block, callee, code) in direct_calls(graph) {
            let passed = graph[code[0]].args.iter().map(|&arg| Argument {
                range: ranges.at(arg, block),
                constant: Some(graph[arg].op.clone())
                    .filter(|op| graph.role(arg) == Role::Constant && *op != Op::Frame),
            });
            match &mut self.arguments[callee] {
                None => self.arguments[callee] = Some(passed.collect()),
                Some(known) => {
                    for (known, passed) in known.iter_mut().zip(passed) {
                        known.range = known.range.union(passed.range);
                        known
                            .constant
                            .take_if(|constant| Some(&*constant) != passed.constant.as_ref());
                    }
                }
            }
        }
    }

    fn finish(&mut self, index: usize, function: &mut Function) {
        let (calls, program) = (self.calls, self.calls.program);
        self.simplify(index, function);
        if self.optimises {
            self.pass("conditions", index, function, |function| {
                conditions::branch_for_values(&mut function.graph);
                conditions::split(&mut function.graph);
            });
        }
        let writes = std::mem::take(&mut self.writes);
        let clobbers_all = |op: &Op| match *op {
            Op::Call(Callee::Direct(callee), _) => {
                calls.nodes[callee].calls_unknown || calls.nodes[callee].is_recursive
            }
            Op::Call(..) => calls.nodes[index].calls_unknown,
            _ => false,
        };
        let moves_code = self.optimises
            && !calls.nodes[index].may_resume
            && !function.graph.cfg().loops.is_empty();
        let tidy = |function: &mut Function| {
            simplify::run(&mut function.graph, program);
            if moves_code {
                cleanup::run(&mut function.graph);
                hoist::run(&mut function.graph, &writes, clobbers_all);
            }
        };
        if moves_code {
            self.pass("hoist", index, function, |function| {
                hoist::run(&mut function.graph, &writes, clobbers_all);
                simplify::run(&mut function.graph, program);
            });
            self.pass("narrow", index, function, |function| {
                narrow::run(function, program)
            });
        }
        self.note_arguments(function);
        self.pass("addressing", index, function, |function| {
            addressing::run(function, program);
            tidy(function);
        });
        if moves_code {
            self.pass("exits", index, function, induction::simplify_exit_tests);
            self.pass("strength", index, function, |function| {
                induction::reduce_strength(function, clobbers_all)
            });
            self.pass("pages", index, function, |function| {
                induction::step_by_pages(function);
                simplify::run(&mut function.graph, program);
            });
        }
        self.pass("expand", index, function, |function| {
            expand::run(function);
            tidy(function);
        });
        if self.optimises {
            let is_movable = |op: &Op| {
                matches!(
                    op,
                    Op::Load(_)
                        | Op::Binary(_)
                        | Op::LogicalShift(_)
                        | Op::Compare(_)
                        | Op::Remainder
                )
            };
            self.pass("sink", index, function, |function| {
                conditions::sink(&mut function.graph, is_movable)
            });
            self.pass("rematerialise", index, function, |function| {
                loads::rematerialise(function, &writes)
            });
        }
        self.writes = writes;
    }
}

/// Empty if the function never returns.
pub fn result_ranges(
    graph: &Graph<Op>,
    blocks: &[super::cfg::BlockId],
    ranges: &Ranges,
) -> Vec<Range> {
    let mut results: Vec<Range> = Vec::new();
    for &block in blocks {
        let exit = &graph[graph.blocks[block].exit()];
        if exit.op == Op::Return {
            results.resize(exit.args.len(), Range::EMPTY);
            results
                .iter_mut()
                .zip(&exit.args)
                .for_each(|(range, &arg)| *range = range.union(ranges.at(arg, block)));
        }
    }
    results
}
