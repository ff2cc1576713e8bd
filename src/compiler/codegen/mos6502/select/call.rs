//! Handing values over, saving them around calls, and making frames.

use super::{Writer, stack_byte};
use crate::bytecode::zero_page;
use crate::compiler::codegen::mos6502::bytes::{ByteOp, Passing};
use crate::compiler::codegen::mos6502::cell::{Cell, Cells};
use crate::compiler::codegen::mos6502::instruction::{
    Call, Condition, Index, Instruction, Op, Operand, Step, Target,
};
use crate::compiler::codegen::mos6502::routines::Routine;
use crate::compiler::codegen::mos6502::saves::Home;
use crate::compiler::codegen::ssa::graph::Value;

impl Writer<'_> {
    /// Gives what the other side will read.
    pub(super) fn hand_over(&mut self, passing: &Passing, bytes: &[Value]) -> Cells {
        match passing {
            Passing::Cells(cells) => {
                for (&cell, &byte) in cells.iter().zip(bytes) {
                    match cell {
                        Cell::X => self.emit(Op::Ldx, self.operand(byte)),
                        Cell::A => self.load(byte),
                        _ => {
                            self.load(byte);
                            self.emit(Op::Sta, Operand::Cell(cell));
                        }
                    }
                }
                cells.iter().copied().chain([Cell::STACK]).collect()
            }
            &Passing::Stack(words) => {
                self.emit(Op::Ldx, Operand::Cell(Cell::STACK));
                (0..words).for_each(|_| self.push(Step::implied(Op::Dex)));
                for (index, &byte) in bytes.iter().enumerate() {
                    self.load(byte);
                    self.emit(Op::Sta, stack_byte(self.from.stack, words, index));
                }
                Cell::X.into()
            }
        }
    }

    pub(super) fn receive(&mut self, passing: &Passing, results: &[Value]) {
        self.held = None;
        for &result in results {
            let ByteOp::Result(index) = self.from.graph[result].op else {
                continue;
            };
            match *passing {
                Passing::Cells(ref cells) => match cells[usize::from(index)] {
                    Cell::X => {
                        self.emit(Op::Stx, Operand::Cell(self.cell(result)));
                        continue;
                    }
                    Cell::A => {}
                    cell => self.emit(Op::Lda, Operand::Cell(cell)),
                },
                Passing::Stack(words) => {
                    self.emit(Op::Lda, stack_byte(self.from.stack, words, index.into()))
                }
            }
            self.keep(result);
        }
        if let Passing::Stack(words) = *passing {
            (0..words).for_each(|_| self.push(Step::implied(Op::Inx)));
            self.emit(Op::Stx, Operand::Cell(Cell::STACK));
        }
    }

    pub(super) fn call(&mut self, value: Value, results: &[Value]) {
        let instruction = &self.from.graph[value];
        let ByteOp::Call(call) = &instruction.op else {
            return;
        };
        let (bytes, address) = instruction
            .args
            .split_at(instruction.args.len() - if call.target.is_some() { 0 } else { 2 });
        for (&byte, half) in address.iter().zip(zero_page::TMP..) {
            self.load(byte);
            self.emit(Op::Sta, Operand::Vm(half));
        }
        let reads = self.hand_over(&call.arguments, bytes);
        self.code.push(Instruction::Call(Box::new(Call {
            target: call
                .target
                .unwrap_or(Target::Fixed(zero_page::JMPTMP.into())),
            reads,
            results: match &call.results {
                Passing::Cells(cells) => cells.iter().copied().collect(),
                Passing::Stack(_) => Cell::STACK.into(),
            },
            clobbers: call.clobbers,
        })));
        self.receive(&call.results, results);
        for &(cell, home) in self
            .from
            .saves
            .after_call
            .get(&value)
            .into_iter()
            .flatten()
            .rev()
        {
            self.push(self.home(home).map_or(Step::implied(Op::Pla), |operand| {
                Step::new(Op::Lda, operand)
            }));
            self.emit(Op::Sta, Operand::Cell(cell));
            self.held = Some(cell);
        }
    }

    fn home(&self, home: Home) -> Option<Operand> {
        match home {
            Home::Cell(cell) => Some(Operand::Cell(cell)),
            Home::Frame(slot) => Some(Operand::Frame(self.from.frame_pointer, Index::Const(slot))),
            Home::Stack => None,
        }
    }

    pub(super) fn save(&mut self, saved: Option<&Vec<(Cell, Home)>>) {
        for &(cell, home) in saved.into_iter().flatten() {
            self.emit(Op::Lda, Operand::Cell(cell));
            self.push(self.home(home).map_or(Step::implied(Op::Pha), |operand| {
                Step::new(Op::Sta, operand)
            }));
            self.held = Some(cell);
        }
    }

    pub(super) fn enter_frame(&mut self) {
        self.move_frame(
            Routine::Enter,
            [Op::Sec, Op::Sbc, Op::Dec],
            Condition::NoCarry,
        );
    }

    pub(super) fn leave_frame(&mut self) {
        self.move_frame(
            Routine::Leave,
            [Op::Clc, Op::Adc, Op::Inc],
            Condition::Carry,
        );
    }

    /// The frame goes below the caller's string pool, as a bytecode frame does.
    fn move_frame(&mut self, routine: Routine, [prepare, low, high]: [Op; 3], wraps: Condition) {
        let (size, pool) = (
            Operand::Immediate(self.from.saves.frame_size),
            Operand::Vm(zero_page::PP),
        );
        self.held = None;
        if self.from.frame_pointer == zero_page::IFP {
            self.emit(Op::Ldy, size);
            let call = Call {
                target: Target::Routine(routine),
                reads: Cell::Y.into(),
                results: Cells::NONE,
                clobbers: Cells::NONE,
            };
            return self.code.push(Instruction::Call(Box::new(call)));
        }
        self.emit(Op::Lda, pool);
        self.push(Step::implied(prepare));
        self.emit(low, size);
        self.emit(Op::Sta, pool);
        self.push(Step::new(high, Operand::Vm(zero_page::PP + 1)).when(wraps));
    }
}
