//! Builds a function's graph from its tree. Plain locals that nothing can point at become values.

mod expression;
mod loops;
mod statement;

use super::call_graph::CallGraph;
use super::cfg::BlockId;
use super::graph::{Graph, Value, Values};
use super::op::{Access, Function, Note, Op, Region};
use crate::bytecode::debug::{Scope, ViewKind};
use crate::compiler::ir::{self, BinaryOp, Expr, Place, Variable, Width};
use crate::source::Span;

/// `strings` gains the function's literals.
pub fn function(calls: &CallGraph, index: usize, strings: &mut Vec<Vec<u8>>) -> Function {
    let source = calls.functions[index];
    let covering = |offset: u8| {
        source
            .variables
            .iter()
            .find(|variable| covers(variable, offset.into()))
    };
    // From the address of one plain variable, programs do reach its neighbours.
    let is_shared = calls.nodes[index].may_resume
        || calls.usages[index]
            .address_taken
            .iter()
            .any(|&offset| covering(offset).is_none_or(is_plain));
    let mut builder = Builder {
        calls,
        source,
        strings,
        graph: Graph::default(),
        owners: [None; 257],
        path: None,
        open: Vec::new(),
        frame_size: 0,
    };
    let mut variables = Vec::new();
    for (index, variable) in source.variables.iter().enumerate() {
        let is_value = is_plain(variable) && !is_shared;
        variables.push((variable.width, (!is_value).then_some(variable.offset as u8)));
        match is_value {
            true => {
                builder.owners[variable.offset.into()..][..variable.size.into()].fill(Some(index))
            }
            false => {
                builder.frame_size = builder
                    .frame_size
                    .max((variable.offset + variable.size) as u8)
            }
        }
    }
    variables.extend((0..source.results).map(|_| (Width::Word, None)));
    builder.prologue();
    builder.block(&source.body);
    Function {
        graph: builder.graph,
        frame_size: builder.frame_size,
        variables,
        ..Function::default()
    }
}

fn is_plain(variable: &Variable) -> bool {
    variable.size == variable.width.bytes()
}

fn covers(variable: &Variable, offset: u16) -> bool {
    (variable.offset..variable.offset + variable.size).contains(&offset)
}

/// A block that has no exit yet.
#[derive(Clone)]
struct Path {
    block: BlockId,
    /// The variables' values, and then any that an expression carries to a join.
    values: Vec<Value>,
}

/// A loop or a `when` that is under way, and the paths that have left its body early.
#[derive(Default)]
struct Open {
    breaks: Vec<Path>,
    /// A `when` has none.
    continues: Option<Vec<Path>>,
}

struct Builder<'a> {
    calls: &'a CallGraph<'a>,
    source: &'a ir::Function,
    strings: &'a mut Vec<Vec<u8>>,
    graph: Graph<Op>,
    /// For each byte of the frame, the variable that holds it as a value.
    owners: [Option<usize>; 257],
    /// `None` where nothing can reach.
    path: Option<Path>,
    open: Vec<Open>,
    frame_size: u8,
}

impl Builder<'_> {
    fn prologue(&mut self) {
        let values = vec![self.graph.number(0); self.source.variables.len()];
        self.path = Some(Path {
            block: BlockId::ENTRY,
            values,
        });
        let entry = self.emit(Op::Entry, &[]);
        let parameters: Values = (0..self.source.parameters)
            .map(|index| self.emit(Op::Result(index), &[entry]))
            .collect();
        for (value, index) in parameters.into_iter().zip(0..) {
            self.store_local(index * 2, Width::Word, value);
        }
    }

    /// Code that nothing reaches goes in a block of its own.
    fn here(&mut self) -> &mut Path {
        self.path.get_or_insert_with(|| Path {
            block: self.graph.new_block(),
            values: vec![self.graph.number(0); self.source.variables.len()],
        })
    }

    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        let block = self.here().block;
        self.graph.push(block, op, args)
    }

    fn binary(&mut self, op: BinaryOp, x: Value, y: Value) -> Value {
        self.emit(Op::Binary(op), &[x, y])
    }

    fn with_number(&mut self, op: BinaryOp, x: Value, number: i16) -> Value {
        let y = self.graph.number(number);
        self.binary(op, x, y)
    }

    fn line(&mut self, span: Span) {
        self.emit(
            Op::Note(Note::View(ViewKind::Statement, Scope::OWN, span)),
            &[],
        );
    }

    fn note_variable(&mut self, index: usize, value: Value) {
        self.emit(Op::Note(Note::Variable(index as u16)), &[value]);
    }

    /// Ends the block with a choice among so many new ones.
    fn fork(&mut self, op: Op, args: &[Value], ways: usize) -> Vec<Path> {
        self.emit(op, args);
        let Some(Path { block, values }) = self.path.take() else {
            return Vec::new();
        };
        (0..ways)
            .map(|_| Path {
                block: self.graph.branch_off(block),
                values: values.clone(),
            })
            .collect()
    }

    /// Goes on from where some paths and the present one meet.
    fn join(&mut self, mut paths: Vec<Path>) {
        paths.extend(self.path.take());
        if paths.len() < 2 {
            self.path = paths.pop();
            return;
        }
        let block = self.graph.new_block();
        paths
            .iter()
            .for_each(|path| self.graph.jump(path.block, block));
        let values = paths[0].values.clone();
        self.path = Some(Path { block, values });
        for index in 0..paths[0].values.len() {
            if paths
                .iter()
                .any(|path| path.values[index] != paths[0].values[index])
            {
                let args: Values = paths.iter().map(|path| path.values[index]).collect();
                let phi = self.graph.phi(block, &args);
                self.here().values[index] = phi;
                if index < self.source.variables.len() {
                    self.note_variable(index, phi);
                }
            }
        }
    }

    /// The variable that is exactly this part of the frame, if that is a value.
    fn whole_variable(&self, offset: u16, width: Width) -> Option<usize> {
        self.owners[usize::from(offset)].filter(|&index| {
            let variable = &self.source.variables[index];
            (variable.offset, variable.width) == (offset, width)
        })
    }

    fn is_partly_value(&self, offset: u16, width: Width) -> bool {
        self.owners[offset.into()..]
            .iter()
            .take(width.bytes().into())
            .any(Option::is_some)
    }

    fn frame_address(&mut self, offset: u16) -> Value {
        self.frame_size = self.frame_size.max(1);
        let frame = self.graph.constant(Op::Frame);
        self.with_number(BinaryOp::Add, frame, offset as i16)
    }

    fn load(&mut self, place: &Place) -> Value {
        if let Expr::Frame(offset) = place.address {
            return self.load_local(offset.into(), place.width);
        }
        let address = self.value(&place.address);
        self.access(Op::Load, place.width, address, None)
    }

    fn store(&mut self, place: &Place, value: Value) {
        if let Expr::Frame(offset) = place.address {
            return self.store_local(offset.into(), place.width, value);
        }
        let address = self.value(&place.address);
        self.access(Op::Store, place.width, address, Some(value));
    }

    fn access(
        &mut self,
        op: fn(Access) -> Op,
        width: Width,
        address: Value,
        stored: Option<Value>,
    ) -> Value {
        let access = Access {
            width,
            region: Region::Unknown,
            is_private: false,
        };
        let args: Values = [address, self.graph.number(0)]
            .into_iter()
            .chain(stored)
            .collect();
        self.emit(op(access), &args)
    }

    fn load_local(&mut self, offset: u16, width: Width) -> Value {
        if let Some(index) = self.whole_variable(offset, width) {
            return self.here().values[index];
        }
        match self.owners[usize::from(offset)] {
            _ if width == Width::Word && self.is_partly_value(offset, width) => {
                let [low, high] =
                    [offset, offset + 1].map(|offset| self.load_local(offset, Width::Byte));
                let high = self.with_number(BinaryOp::Shl, high, 8);
                self.emit(Op::Join, &[low, high])
            }
            Some(index) => {
                let word = self.here().values[index];
                match self.source.variables[index].offset == offset {
                    true => self.with_number(BinaryOp::And, word, 0xFF),
                    false => self.emit(Op::LogicalShift(8), &[word]),
                }
            }
            None => {
                let address = self.frame_address(offset);
                self.access(Op::Load, width, address, None)
            }
        }
    }

    fn store_local(&mut self, offset: u16, width: Width, value: Value) {
        if let Some(index) = self.whole_variable(offset, width) {
            self.here().values[index] = match width {
                Width::Byte => self.with_number(BinaryOp::And, value, 0xFF),
                Width::Word => value,
            };
            return self.note_variable(index, value);
        }
        match self.owners[usize::from(offset)] {
            _ if width == Width::Word && self.is_partly_value(offset, width) => {
                let high = self.emit(Op::LogicalShift(8), &[value]);
                self.store_local(offset, Width::Byte, value);
                self.store_local(offset + 1, Width::Byte, high);
            }
            Some(index) => {
                let (word, first) = (
                    self.here().values[index],
                    self.source.variables[index].offset,
                );
                let halves = match first == offset {
                    true => [value, word],
                    false => [word, self.with_number(BinaryOp::Shl, value, 8)],
                };
                let word = self.emit(Op::Join, &halves);
                self.store_local(first, Width::Word, word);
            }
            None => {
                let address = self.frame_address(offset);
                self.access(Op::Store, width, address, Some(value));
            }
        }
    }
}
