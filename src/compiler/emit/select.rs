//! Chooses the instruction for each operation, within the limits of upstream's 6502 VMs.

use super::{Argument, Item, Layout, Mark};
use crate::bytecode::opcode::{Dialect, Opcode};
use crate::compiler::ir::{Function, Width};
use crate::compiler::object::{Location, Op, Step};

/// Upstream's VMs fetch through a base and an 8-bit index, and only some instructions refresh the
/// base. This many bytes of the others may come in a row.
const RUN: usize = 120;
/// A string restarts the index at its length, from where it must not pass this.
const RUN_AFTER_STRING: usize = 250;

fn refreshes_base(opcode: Opcode) -> bool {
    use Opcode::*;
    let is_branch = matches!(opcode, Brnch | Brfls | Brtru | Breq | Brne | Brgt | Brlt);
    is_branch
        || matches!(
            opcode,
            Call | Ical | La | Lla | Slb | Slw | Sab | Saw | Leave | Ret
        )
}

impl<'a> Layout<'a> {
    pub(super) fn function(&mut self, mark: Mark, function: &'a Function, steps: &[Step<'a>]) {
        self.bytecode.push(Item::Define(mark));
        let dialect = self.program.dialect;
        let mut line = None;
        let mut labels = 0;
        let mut room = RUN;
        for &Step { op, span } in steps {
            let (opcode, argument) = match op {
                Op::Label(label) => {
                    labels = labels.max(label.0 + 1);
                    self.bytecode.push(Item::Define(self.branch_mark(label)));
                    continue;
                }
                Op::CaseTable(count) => {
                    self.bytecode.push(Item::CaseTable(count));
                    continue;
                }
                Op::Case(value, label) => {
                    self.bytecode
                        .push(Item::Case(value, self.branch_mark(label)));
                    continue;
                }
                Op::Immediate(opcode, value) => (opcode, Argument::Byte(value)),
                Op::Add(Width::Byte, location) => {
                    self.addressed(location, Opcode::Addlb, Opcode::Addab)
                }
                Op::Add(Width::Word, location) => {
                    self.addressed(location, Opcode::Addlw, Opcode::Addaw)
                }
                Op::Index(Width::Byte, location) => {
                    self.addressed(location, Opcode::Idxlb, Opcode::Idxab)
                }
                Op::Index(Width::Word, location) => {
                    self.addressed(location, Opcode::Idxlw, Opcode::Idxaw)
                }
                Op::Plain(opcode) => (opcode, Argument::None),
                Op::Push(Location::Absolute(value)) => constant(dialect, value),
                Op::Push(location) => self.addressed(location, Opcode::Lla, Opcode::La),
                Op::String(text) => (Opcode::Cs, Argument::Text(text)),
                Op::Load(Width::Byte, location) => {
                    self.addressed(location, Opcode::Llb, Opcode::Lab)
                }
                Op::Load(Width::Word, location) => {
                    self.addressed(location, Opcode::Llw, Opcode::Law)
                }
                Op::Store(Width::Byte, location) => {
                    self.addressed(location, Opcode::Slb, Opcode::Sab)
                }
                Op::Store(Width::Word, location) => {
                    self.addressed(location, Opcode::Slw, Opcode::Saw)
                }
                Op::Copy(Width::Byte, location) if dialect == Dialect::V2 => {
                    self.addressed(location, Opcode::DlbCut, Opcode::DabCut)
                }
                Op::Copy(Width::Byte, location) => {
                    self.addressed(location, Opcode::Dlb, Opcode::Dab)
                }
                Op::Copy(Width::Word, location) => {
                    self.addressed(location, Opcode::Dlw, Opcode::Daw)
                }
                Op::Branch(opcode, label) => (opcode, Argument::Branch(self.branch_mark(label))),
                Op::Call(location) => self.addressed(location, Opcode::Call, Opcode::Call),
                Op::Enter => (
                    Opcode::Enter,
                    Argument::Pair(function.frame_size, function.parameters),
                ),
                Op::Return if function.frame_size == 0 => (Opcode::Ret, Argument::None),
                Op::Return => (Opcode::Leave, Argument::Byte(function.frame_size)),
            };
            if line.replace(span) != Some(span) {
                self.bytecode.push(Item::Line(span));
            }

            let size = 1 + opcode.operand().size();
            if size > room && !refreshes_base(opcode) {
                // A branch to the next instruction, which needs no room on the stack.
                self.bytecode
                    .push(Item::Instruction(Opcode::Brnch, Argument::Word(2)));
                room = RUN;
            }
            room = match argument {
                Argument::Text(text) => RUN.min(RUN_AFTER_STRING - text.len()),
                _ if refreshes_base(opcode) => RUN,
                _ => room - size,
            };
            self.bytecode.push(Item::Instruction(opcode, argument));
        }
        self.labels += labels;
        self.bytecode.push(Item::End(mark, function, None));
    }

    fn addressed(
        &mut self,
        location: Location,
        in_frame: Opcode,
        absolute: Opcode,
    ) -> (Opcode, Argument<'a>) {
        match location {
            Location::Frame(offset) => (in_frame, Argument::Byte(offset)),
            Location::Symbol(address) => (absolute, Argument::Address(self.reference(address))),
            Location::Absolute(address) => (absolute, Argument::Word(address)),
        }
    }
}

fn constant(dialect: Dialect, value: u16) -> (Opcode, Argument<'static>) {
    match value.to_le_bytes() {
        [low @ ..=15, 0] if dialect == Dialect::V2 => (Opcode::Cn, Argument::Small(low)),
        [0xFF, 0xFF] if dialect == Dialect::V2 => (Opcode::Minus1, Argument::None),
        [0, 0] => (Opcode::Zero, Argument::None),
        [low, 0] => (Opcode::Cb, Argument::Byte(low)),
        [low, 0xFF] => (Opcode::Cffb, Argument::Byte(low)),
        _ => (Opcode::Cw, Argument::Word(value)),
    }
}
