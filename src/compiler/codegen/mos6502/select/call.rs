//! Calls, and the ways into and out of a function.

use super::expression::calls;
use super::value::{ByteOperand, Destination, Value};
use super::{BODY, Selector};
use crate::bytecode::zero_page;
use crate::compiler::codegen::mos6502::encode::encode;
use crate::compiler::codegen::mos6502::instruction::{Call, Instruction, Op, Operand, Target};
use crate::compiler::codegen::mos6502::linkage::Convention;
use crate::compiler::codegen::mos6502::registers::{Cell, Register, Set};
use crate::compiler::ir::{self, Address, Expr, Function, Place, Width};
use crate::compiler::optimise::analysis::Range;

const STACK: ByteOperand = ByteOperand::Cell(Cell::STACK);

fn argument(index: usize) -> Destination {
    Register::ARGUMENTS[index].into()
}

/// The two bytes of the evaluation stack's entry that is `depth` below the top.
fn entry(depth: usize) -> [Operand; 2] {
    [zero_page::ESTKL, zero_page::ESTKH].map(|half| Operand::Stack(half.wrapping_add(depth as u8)))
}

/// Puts in front of a function's body the adapter that its convention calls for.
pub fn adapted(
    function: &Function,
    convention: Convention,
    body: Vec<Instruction>,
) -> Vec<Instruction> {
    if convention != Convention::Adapted {
        return body;
    }
    [adapter(function), body].concat()
}

fn adapter(function: &Function) -> Vec<Instruction> {
    use Instruction::Do;
    let cells = |index: u8| {
        let register = Register::ARGUMENTS[usize::from(index)];
        [register.low(), register.high()]
            .map(Operand::Cell)
            .into_iter()
            .zip(entry(0))
    };
    let mut code = vec![Instruction::Line(function.span)];
    for index in (0..function.parameters).rev() {
        code.extend(cells(index).flat_map(|(cell, stack)| [Do(Op::Lda, stack), Do(Op::Sta, cell)]));
        code.push(Do(Op::Inx, Operand::Implied));
    }
    let call = Call {
        target: Target::Own(BODY, 0),
        reads: Set::ALL_CELLS,
        results: Set::EMPTY,
        clobbers: Set::EMPTY,
        weight: 1,
        saved: Vec::new(),
    };
    code.extend([
        Do(Op::Stx, Operand::Cell(Cell::STACK)),
        Instruction::Call(Box::new(call)),
        Do(Op::Ldx, Operand::Cell(Cell::STACK)),
    ]);
    for index in 0..function.results {
        code.push(Do(Op::Dex, Operand::Implied));
        code.extend(cells(index).flat_map(|(cell, stack)| [Do(Op::Lda, cell), Do(Op::Sta, stack)]));
    }
    code.extend([Instruction::Return(Set::X), Instruction::Label(BODY)]);
    code
}

impl Selector<'_> {
    pub(super) fn prologue(&mut self, function: &Function) {
        self.code
            .extend([Instruction::Line(function.span), Instruction::Enter]);
        let parameter = |index: u8| Place {
            width: Width::Word,
            address: Expr::Frame(index * 2),
        };
        let destinations: Vec<Destination> = (0..function.parameters)
            .filter_map(|index| self.variable(&parameter(index)))
            .collect();
        if self.convention == Convention::Stack {
            return self.pop(&destinations);
        }
        for (index, destination) in destinations.into_iter().enumerate() {
            self.assign(destination, argument(index).with_range(Range::ANY));
        }
    }

    /// Leaves the results where the caller expects them.
    pub(super) fn return_values(&mut self, results: &[Expr]) {
        if self.convention == Convention::Stack {
            let values = self.list(results);
            self.push(&values);
        } else {
            self.fill_arguments(results);
        }
        self.jump(self.exit);
    }

    pub(super) fn epilogue(&mut self, function: &Function) {
        let results = match self.convention {
            Convention::Stack => Set::X,
            _ => Set::arguments(function.results.into()) | Cell::STACK,
        };
        self.place(self.exit);
        self.code
            .extend([Instruction::Leave, Instruction::Return(results)]);
    }

    pub(super) fn call(
        &mut self,
        target: &Expr,
        arguments: &[Expr],
        results: u8,
        wanted: Option<Destination>,
    ) -> Vec<Value> {
        let count = ir::count(arguments);
        if let Expr::Address(Address { symbol, offset: 0 }) = *target
            && let Some(index) = self.linkage.by_registers(symbol, count, results)
        {
            self.with_temporaries(|this| this.fill_arguments(arguments));
            let offset = match self.linkage.conventions[index] {
                Convention::Adapted => {
                    encode(&adapter(&self.linkage.program.functions[index]), &[])
                        .0
                        .bytes
                        .len() as i16
                }
                _ => 0,
            };
            let (reads, gives) = (
                Set::arguments(count) | Cell::STACK,
                Set::arguments(results.into()),
            );
            self.jump_to_subroutine(
                Target::Symbol(Address { symbol, offset }),
                reads,
                gives,
                self.linkage.clobbers[index] - Cell::STACK,
            );
            return (0..results.into())
                .map(|index| argument(index).with_range(Range::ANY))
                .collect();
        }

        self.with_temporaries(|this| {
            let mut values = this.list(arguments);
            values
                .iter_mut()
                .for_each(|value| *value = this.preserve_across(*value, target));
            let (to, clobbers) = match *target {
                Expr::Address(address) => (
                    Target::Symbol(address),
                    this.linkage.clobbers_of(address.symbol),
                ),
                Expr::Const(address) => (Target::Fixed(address as u16), Set::ALL_CELLS),
                _ => {
                    let address = this.value(target, None);
                    this.assign(Destination::vm(zero_page::TMP), address);
                    (Target::Fixed(zero_page::JMPTMP.into()), Set::ALL_CELLS)
                }
            };
            this.push(&values);
            this.jump_to_subroutine(to, Set::X, Set::EMPTY, clobbers);
        });
        let destinations: Vec<Destination> = (0..results)
            .map(|_| self.destination(wanted, &[]))
            .collect();
        self.pop(&destinations);
        destinations
            .into_iter()
            .map(|destination| destination.with_range(Range::ANY))
            .collect()
    }

    fn jump_to_subroutine(&mut self, target: Target, reads: Set, results: Set, clobbers: Set) {
        let call = Call {
            target,
            reads,
            results,
            clobbers,
            weight: self.weight,
            saved: Vec::new(),
        };
        self.code.push(Instruction::Call(Box::new(call)));
    }

    /// Evaluates a list into the argument registers. What follows its last call goes straight there.
    fn fill_arguments(&mut self, exprs: &[Expr]) {
        let straight = if exprs.len() == 1 && exprs[0].count() == 1 {
            0
        } else {
            exprs.iter().rposition(calls).map_or(0, |last| last + 1)
        };
        let mut early = self.list(&exprs[..straight]);
        for (index, value) in early.iter_mut().enumerate() {
            if value.register() != Some(Register::ARGUMENTS[index]) {
                *value = self.copy_if(*value, Self::may_be_aliased);
            }
        }
        for (index, &value) in early.iter().enumerate() {
            self.assign(argument(index), value);
        }
        for (expr, index) in exprs[straight..].iter().zip(early.len()..) {
            let value = self.value(expr, Some(argument(index)));
            self.assign(argument(index), value);
        }
    }

    /// Leaves X at the top of the evaluation stack.
    fn push(&mut self, values: &[Value]) {
        self.with(Op::Ldx, STACK);
        for value in values {
            self.implied(Op::Dex);
            for (byte, half) in [value.low, value.high].into_iter().zip(entry(0)) {
                self.with(Op::Lda, byte);
                self.emit(Op::Sta, half);
            }
        }
    }

    /// Takes values off the evaluation stack, whose top X indexes. The last destination gets the top.
    fn pop(&mut self, destinations: &[Destination]) {
        for destination in destinations.iter().rev() {
            for (byte, half) in [destination.low, destination.high]
                .into_iter()
                .zip(entry(0))
            {
                self.emit(Op::Lda, half);
                self.with(Op::Sta, byte);
            }
            self.implied(Op::Inx);
        }
        self.with(Op::Stx, STACK);
    }
}
