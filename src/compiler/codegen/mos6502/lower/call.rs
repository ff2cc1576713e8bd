//! Calls, and the ways into and out of a function.

use super::{Lowering, Word};
use crate::compiler::codegen::mos6502::bytes::{ByteOp, Call, Passing};
use crate::compiler::codegen::mos6502::cell::{Cell, Cells};
use crate::compiler::codegen::mos6502::instruction::Target;
use crate::compiler::codegen::mos6502::linkage::Returned;
use crate::compiler::codegen::mos6502::routines::Routine;
use crate::compiler::codegen::ssa::call_graph::self_contained;
use crate::compiler::codegen::ssa::graph::Value;
use crate::compiler::codegen::ssa::op::{Callee, Op};

impl Lowering<'_> {
    /// The words that an entry or call gives. A byte with a constant is not passed.
    fn received(
        &mut self,
        from: Value,
        constants: impl IntoIterator<Item = Option<u8>>,
    ) -> Vec<Word> {
        let mut passed = 0;
        let byte = |constant: Option<u8>| match constant {
            Some(byte) => self.byte(byte),
            None => {
                passed += 1;
                self.emit(ByteOp::Result(passed - 1), &[from])
            }
        };
        let bytes: Vec<Value> = constants.into_iter().map(byte).collect();
        bytes.as_chunks().0.to_vec()
    }

    fn all_received(&mut self, from: Value, words: usize) -> Vec<Word> {
        self.received(from, vec![None; 2 * words])
    }

    fn flattened(&mut self, words: &[Value]) -> Vec<Value> {
        words.iter().flat_map(|&word| self.word(word)).collect()
    }

    pub(super) fn entry(&mut self, value: Value) {
        let count = self.context.calls.functions[self.context.index].parameters;
        let words = match self.context.interface {
            Some(interface) => {
                let entry = self.emit(ByteOp::Entry(interface.argument_passing()), &[]);
                self.received(
                    entry,
                    interface
                        .parameters
                        .iter()
                        .map(|cell| cell.is_none().then_some(0)),
                )
            }
            None => {
                let entry = self.emit(ByteOp::Entry(Passing::Stack(count)), &[]);
                self.all_received(entry, count.into())
            }
        };
        self.results.insert(value, words);
    }

    pub(super) fn leave(&mut self, results: &[Value]) {
        let mut bytes = self.flattened(results);
        let mut passing = Passing::Stack(results.len() as u8);
        if let Some(interface) = self.context.interface {
            bytes = bytes
                .into_iter()
                .zip(&interface.results)
                .filter_map(|(byte, result)| result.cell().and(Some(byte)))
                .collect();
            passing = interface.result_passing();
        }
        self.emit(ByteOp::Return(passing), &bytes);
    }

    pub(super) fn call(&mut self, value: Value, callee: Callee, args: &[Value], results: u8) {
        let words = match callee {
            Callee::Direct(index) => {
                let interface = &self.context.interfaces[index];
                let bytes = self.flattened(args).into_iter().zip(&interface.parameters);
                let bytes: Vec<_> = bytes
                    .filter_map(|(byte, cell)| cell.and(Some(byte)))
                    .collect();
                let call = Call {
                    target: Some(Target::Body(index)),
                    arguments: interface.argument_passing(),
                    results: interface.result_passing(),
                    clobbers: interface.clobbers,
                };
                let call = self.emit(ByteOp::Call(Box::new(call)), &bytes);
                let constant = |result: &Returned| match *result {
                    Returned::Always(byte) => Some(byte),
                    Returned::In(_) => None,
                };
                self.received(call, interface.results.iter().map(constant))
            }
            Callee::Stack => {
                let (count, address) = (args.len() - 1, args[args.len() - 1]);
                let is_self_contained = matches!(self.words[address].op, Op::Address(address)
                    if address.offset == 0 && self_contained(self.context.calls.program, address.symbol).is_some());
                let target = self.target(address);
                let bytes = self.flattened(if target.is_some() {
                    &args[..count]
                } else {
                    args
                });
                let call = Call {
                    target,
                    arguments: Passing::Stack(count as u8),
                    results: Passing::Stack(results),
                    clobbers: if is_self_contained {
                        Cells::NONE
                    } else {
                        Cells::VARIABLES
                    },
                };
                let call = self.emit(ByteOp::Call(Box::new(call)), &bytes);
                self.all_received(call, results.into())
            }
        };
        self.results.insert(value, words);
    }

    pub(super) fn routine(
        &mut self,
        routine: Routine,
        operands: &[Value],
        results: &[[Cell; 2]],
    ) -> Vec<Word> {
        let cells = [Cell::LEFT, Cell::RIGHT, Cell::REST].concat();
        let call = Call {
            target: Some(Target::Routine(routine)),
            arguments: Passing::Cells(cells[..operands.len()].into()),
            results: Passing::Cells(results.concat().into()),
            clobbers: cells.into_iter().collect(),
        };
        let call = self.emit(ByteOp::Call(Box::new(call)), operands);
        self.all_received(call, results.len())
    }
}
