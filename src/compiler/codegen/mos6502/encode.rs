//! Instructions to bytes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instruction::{Condition, Datum, Instruction, Op, Operand, Target};
use super::registers::Register;
use crate::asm::{Cpu, Mnemonic, Mode};
use crate::bytecode::zero_page;
use crate::compiler::object::{Label, NativeCode, NativeTarget};

const JMP_SIZE: u8 = 3;

/// The bytes, and the offset at which each instruction ends.
pub fn encode(code: &[Instruction], data: &[(Label, Datum)]) -> (NativeCode, Vec<usize>) {
    let mut encoder = Encoder::default();
    // Labels move as branches grow. None ever shrinks, so this ends.
    loop {
        let known = std::mem::take(&mut encoder.placed);
        encoder = Encoder {
            known,
            far: encoder.far,
            ..Encoder::default()
        };
        let ends = code
            .iter()
            .enumerate()
            .map(|(index, instruction)| encoder.instruction(index, instruction))
            .collect();
        data.iter()
            .for_each(|(label, datum)| encoder.datum(*label, datum));

        let is_too_far = |&&(_, from, label): &&(usize, usize, Label)| {
            i8::try_from(encoder.placed[&label.0] as isize - from as isize).is_err()
        };
        let too_far: Vec<usize> = encoder
            .near
            .iter()
            .filter(is_too_far)
            .map(|&(index, ..)| index)
            .collect();
        if too_far.is_empty() && encoder.placed == encoder.known {
            return (encoder.out, ends);
        }
        encoder.far.extend(too_far);
    }
}

#[derive(Default)]
struct Encoder {
    out: NativeCode,
    /// The labels' offsets in the last pass, and in this one.
    known: FxHashMap<usize, usize>,
    placed: FxHashMap<usize, usize>,
    /// The branches that go by way of a `JMP`.
    far: FxHashSet<usize>,
    /// Each other branch, the offset that it counts from, and its label.
    near: Vec<(usize, usize, Label)>,
}

impl Encoder {
    fn here(&self) -> usize {
        self.out.bytes.len()
    }

    fn offset(&self, label: Label) -> usize {
        self.known.get(&label.0).copied().unwrap_or_default()
    }

    fn instruction(&mut self, index: usize, instruction: &Instruction) -> usize {
        match *instruction {
            Instruction::Do(op, operand) => self.plain(op, operand),
            Instruction::Label(label) => self.place(label),
            Instruction::Line(span) => {
                let here = self.here();
                self.out.lines.pop_if(|(offset, _)| *offset == here);
                self.out.lines.push((here, span));
            }
            Instruction::Branch(condition, label) if self.far.contains(&index) => {
                self.branch(condition.inverse(), JMP_SIZE);
                self.absolute("JMP", Mode::Absolute, Target::Own(label, 0));
            }
            Instruction::Branch(condition, label) => {
                let from = self.here() + 2;
                self.near.push((index, from, label));
                self.branch(condition, self.offset(label).wrapping_sub(from) as u8);
            }
            Instruction::Jump(label) => self.absolute("JMP", Mode::Absolute, Target::Own(label, 0)),
            Instruction::Dispatch(table, ref labels) => {
                self.absolute(
                    "JMP",
                    Mode::Indirect,
                    Target::Fixed(Register::LEFT.low().address().into()),
                );
                self.place(table);
                labels
                    .iter()
                    .for_each(|&label| self.word(Target::Own(label, 0)));
            }
            Instruction::Call(ref call) => self.absolute("JSR", Mode::Absolute, call.target),
            Instruction::Return(_) => self.opcode("RTS", Mode::Implied),
            Instruction::Enter | Instruction::Leave => unreachable!("the frame is settled by now"),
        }
        self.here()
    }

    fn datum(&mut self, label: Label, datum: &Datum) {
        self.place(label);
        match datum {
            Datum::Address(target) => self.word(*target),
            Datum::Text(text) => {
                self.out.bytes.push(text.len() as u8);
                self.out.bytes.extend(text);
            }
        }
    }

    fn place(&mut self, label: Label) {
        self.placed.insert(label.0, self.here());
    }

    fn plain(&mut self, op: Op, operand: Operand) {
        let name = format!("{op:?}");
        match operand {
            Operand::Implied => self.opcode(&name, Mode::Implied),
            Operand::Immediate(byte) => self.short(&name, Mode::Immediate, byte),
            Operand::Cell(cell) => self.short(&name, Mode::ZeroPage, cell.address()),
            Operand::Vm(address) => self.short(&name, Mode::ZeroPage, address),
            Operand::Stack(address) => self.short(&name, Mode::ZeroPageX, address),
            Operand::IndirectX(pointer) => {
                self.short(&name, Mode::IndirectX, pointer.low().address())
            }
            Operand::IndirectY(pointer) => {
                self.short(&name, Mode::IndirectY, pointer.low().address())
            }
            Operand::Frame => self.short(&name, Mode::IndirectY, zero_page::IFP),
            Operand::Absolute(target) => self.absolute(&name, Mode::Absolute, target),
            Operand::AbsoluteY(target) => self.absolute(&name, Mode::AbsoluteY, target),
        }
    }

    fn branch(&mut self, condition: Condition, distance: u8) {
        let name = match condition {
            Condition::Zero => "BEQ",
            Condition::NotZero => "BNE",
            Condition::Minus => "BMI",
            Condition::Plus => "BPL",
            Condition::Carry => "BCS",
            Condition::NoCarry => "BCC",
            Condition::Overflow => "BVS",
            Condition::NoOverflow => "BVC",
        };
        self.short(name, Mode::Relative, distance);
    }

    fn opcode(&mut self, name: &str, mode: Mode) {
        let opcode =
            Mnemonic::named(name).and_then(|mnemonic| mnemonic.opcode(mode, Cpu::Nmos6502));
        self.out
            .bytes
            .push(opcode.expect("selection uses only the modes that an instruction has"));
    }

    fn short(&mut self, name: &str, mode: Mode, operand: u8) {
        self.opcode(name, mode);
        self.out.bytes.push(operand);
    }

    fn absolute(&mut self, name: &str, mode: Mode, target: Target) {
        self.opcode(name, mode);
        self.word(target);
    }

    fn word(&mut self, target: Target) {
        let fixup = match target {
            Target::Fixed(address) => return self.out.bytes.extend(address.to_le_bytes()),
            Target::Symbol(address) => NativeTarget::Address(address),
            Target::Own(label, past) => NativeTarget::Own(self.offset(label) + usize::from(past)),
            Target::Routine(routine) => routine.target(),
        };
        self.out.fixups.push((self.here(), fixup));
        self.out.bytes.extend([0, 0]);
    }
}
