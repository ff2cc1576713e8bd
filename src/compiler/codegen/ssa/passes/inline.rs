//! Inlining.

use crate::bytecode::debug::{InlinedCall, Scope, ViewKind};
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value, Values};
use crate::compiler::codegen::ssa::op::{Callee, Function, Note, Op};
use crate::compiler::ir::BinaryOp;
use crate::source::Span;

/// A guess at the bytes of a function's code.
pub fn size(graph: &Graph<Op>) -> usize {
    let of = |value: Value| match graph[value].op {
        Op::Load(access) | Op::Store(access) => 3 * usize::from(access.width.bytes()),
        Op::Binary(BinaryOp::Mul | BinaryOp::Div) => 16,
        Op::Binary(_) | Op::LogicalShift(_) | Op::Branch(_) => 8,
        Op::Call(..) => 3 + 8 * graph[value].args.len(),
        Op::Dispatch(ref table) => 16 + 2 * table.len(),
        Op::Phi | Op::Compare(_) => 4,
        _ => 0,
    };
    graph.values().map(of).sum()
}

/// Puts in the caller the body of each function that `choose` gives, which is told whether the
/// call is in a loop. The callee must have no frame.
pub fn run<'a>(caller: &mut Function, mut choose: impl FnMut(usize, bool) -> Option<&'a Function>) {
    let cfg = caller.graph.cfg();
    let mut last_spans = vec![Span::default(); caller.graph.blocks.len()];
    for &first in &cfg.order {
        let (mut block, mut at) = (first, 0);
        let mut span = cfg.predecessors[first]
            .first()
            .map(|&from| last_spans[from])
            .unwrap_or_default();
        while let Some(&value) = caller.graph.blocks[block].body.get(at) {
            at += 1;
            match caller.graph[value].op {
                Op::Note(Note::View(_, _, statement)) => span = statement,
                Op::Call(Callee::Direct(index), _) => {
                    if let Some(callee) = choose(index, cfg.depth(first) > 0) {
                        (block, at) = (expand(caller, block, at - 1, (index, callee), span), 0);
                    }
                }
                _ => {}
            }
        }
        last_spans[first] = span;
    }
    caller.graph.apply_replacements();
}

/// Gives the block that has what followed the call.
fn expand(
    caller: &mut Function,
    block: BlockId,
    at: usize,
    (index, callee): (usize, &Function),
    span: Span,
) -> BlockId {
    let (first_scope, first_variable) = (
        caller.inlined.len() as u16 + 1,
        caller.variables.len() as u16,
    );
    let moved = |scope: Scope| Scope(scope.0 + first_scope);
    caller.inlined.push(InlinedCall {
        function: index,
        caller: Scope::OWN,
        span,
        first_variable,
    });
    caller
        .inlined
        .extend(callee.inlined.iter().map(|call| InlinedCall {
            caller: moved(call.caller),
            first_variable: call.first_variable + first_variable,
            ..*call
        }));
    caller.variables.extend(&callee.variables);
    let own_variables = callee
        .inlined
        .first()
        .map_or(callee.variables.len() as u16, |call| call.first_variable);

    let (graph, source) = (&mut caller.graph, &callee.graph);
    let rest = graph.split(block, at + 1);
    let call = graph.blocks[block].body.pop().expect("the call is there");
    let order = source.cfg().order;
    let mut blocks = vec![BlockId::ENTRY; source.blocks.len()];
    order
        .iter()
        .for_each(|&old| blocks[old] = graph.new_block());
    graph.jump(block, blocks[BlockId::ENTRY]);

    let (entry, mut values) = (source.blocks[BlockId::ENTRY].body[0], source.table(None));
    let (mut copies, mut returns, mut has_begun) = (Vec::new(), Vec::new(), false);
    for &old in &order {
        let new = blocks[old];
        graph.blocks[new].predecessors.extend(
            source.blocks[old]
                .predecessors
                .iter()
                .map(|&from| blocks[from]),
        );
        graph.blocks[new]
            .successors
            .extend(source.blocks[old].successors.iter().map(|&to| blocks[to]));
        for value in source.blocks[old].values() {
            let op = match source[value].op {
                Op::Entry => continue,
                Op::Result(index) if source[value].args[0] == entry => {
                    values[value] = Some(graph[call].args[usize::from(index)]);
                    continue;
                }
                Op::Return => {
                    returns.push((new, value));
                    continue;
                }
                Op::Note(Note::View(kind, scope, span)) => {
                    let kind = if std::mem::replace(&mut has_begun, true) {
                        kind
                    } else {
                        ViewKind::Entry
                    };
                    Op::Note(Note::View(kind, moved(scope), span))
                }
                Op::Note(Note::Variable(index)) => Op::Note(Note::Variable(index + first_variable)),
                ref op => op.clone(),
            };
            let copy = if op == Op::Phi {
                graph.phi(new, &[])
            } else {
                graph.push(new, op, &[])
            };
            caller
                .known
                .extend(callee.known.get(&value).map(|&range| (copy, range)));
            values[value] = Some(copy);
            copies.push((copy, value));
        }
    }
    let operands = |graph: &mut Graph<Op>, value: Value| -> Values {
        let copied = |&arg: &Value| match source.role(arg) {
            Role::Constant => graph.constant(source[arg].op.clone()),
            _ => values[arg].expect("every operand is in a block"),
        };
        source[value].args.iter().map(copied).collect()
    };
    for (copy, value) in copies {
        graph[copy].args = operands(graph, value);
    }

    let returned: Vec<Values> = returns
        .iter()
        .map(|&(_, exit)| operands(graph, exit))
        .collect();
    returns.iter().for_each(|&(from, _)| graph.jump(from, rest));
    let Op::Call(_, results) = graph[call].op else {
        unreachable!("only a call is expanded")
    };
    let mut notes = Vec::new();
    for result in 0..results {
        let args: Values = returned
            .iter()
            .map(|values| values[usize::from(result)])
            .collect();
        let phi = graph.phi(rest, &args);
        let variable = first_variable + own_variables - u16::from(results - result);
        notes.push(graph.make(Op::Note(Note::Variable(variable)), &[phi]));
        let mut following = graph.blocks[rest].body.iter().copied().take(results.into());
        if let Some(old) =
            following.find(|&old| graph[old].op == Op::Result(result) && graph[old].args[0] == call)
        {
            graph.replace(old, phi);
        }
    }
    notes.push(graph.make(
        Op::Note(Note::View(ViewKind::Resume, Scope::OWN, span)),
        &[],
    ));
    graph.blocks[rest].body.splice(0..0, notes);
    rest
}
