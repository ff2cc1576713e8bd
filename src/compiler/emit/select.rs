//! Chooses the 1.x instruction for each operation, within the limits of upstream's 6502 VMs.

use super::{Argument, Item, Layout, Mark};
use crate::bytecode::opcode::{Opcode, Operand};
use crate::compiler::ir::{Function, Width};
use crate::compiler::object::{Location, Op, Step};

/// Upstream's VMs fetch through a base and an 8-bit index, and only some instructions refresh the
/// base. This many bytes of the others may come in a row.
const RUN: usize = 120;
/// A string restarts the index at its length, from where it must not pass this.
const RUN_AFTER_STRING: usize = 250;

fn refreshes_base(opcode: Opcode) -> bool {
    use Opcode::{Call, Ical, La, Leave, Lla, Ret, Sab, Saw, Slb, Slw};
    opcode.operand() == Operand::Branch
        || matches!(
            opcode,
            Call | Ical | La | Lla | Slb | Slw | Sab | Saw | Leave | Ret
        )
}

impl<'a> Layout<'a> {
    pub(super) fn function(&mut self, mark: Mark, function: &'a Function, steps: &[Step<'a>]) {
        self.bytecode.push(Item::Define(mark));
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
                Op::Plain(opcode) => (opcode, Argument::None),
                Op::Push(Location::Absolute(value)) => constant(value),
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

fn constant(value: u16) -> (Opcode, Argument<'static>) {
    match value.to_le_bytes() {
        [0, 0] => (Opcode::Zero, Argument::None),
        [low, 0] => (Opcode::Cb, Argument::Byte(low)),
        [low, 0xFF] => (Opcode::Cffb, Argument::Byte(low)),
        _ => (Opcode::Cw, Argument::Word(value)),
    }
}
