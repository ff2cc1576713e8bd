//! Instructions to bytes.

use std::sync::LazyLock;

use super::cell::Cell;
use super::instruction::{
    Code, Condition, Datum, Exit, Index, Instruction, Op, Operand, Step, Target,
};
use super::layout::{Layout, is_entry};
use crate::asm::{Cpu, Mnemonic, Mode};
use crate::bytecode::zero_page;
use crate::compiler::codegen::ssa::cfg::BlockId;
use crate::compiler::ir::{Address, Symbol};
use crate::compiler::object::{NativeCode, NativeTarget};

const JSR: u8 = 0x20;
const JMP: u8 = 0x4C;
const JMP_INDIRECT: u8 = 0x6C;
const RTS: u8 = 0x60;
const JMP_SIZE: u8 = 3;

/// A word that is filled in once all has its place.
#[derive(Clone, Copy)]
enum Reference {
    Target(Target),
    Block(BlockId),
    Spilled(Cell),
    Own(usize),
}

pub struct Encoded {
    pub code: NativeCode,
    /// For each block, the offset of each instruction, of its exit, and of its end.
    pub offsets: Vec<Vec<usize>>,
    /// Where the first spilled cell is.
    pub spills: usize,
    /// Each fixup that is for a function's body, and is still to be moved past any adapter.
    pub calls: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Encoder {
    bytes: Vec<u8>,
    references: Vec<(usize, Reference)>,
    /// Where each short branch's distance goes, with its number and its target.
    branches: Vec<(usize, usize, BlockId)>,
    /// By number.
    is_far: Vec<bool>,
    transfers: usize,
}

/// `prefix` comes first, and may call the body as [`Target::Body`].
pub fn run(code: &Code, layout: &Layout, prefix: &[Instruction]) -> Encoded {
    let (mut encoder, mut offsets) = (Encoder::default(), vec![Vec::new(); code.blocks.len()]);
    // Blocks move as branches grow. None ever shrinks, so this ends.
    loop {
        encoder = Encoder {
            is_far: encoder.is_far,
            ..Encoder::default()
        };
        prefix
            .iter()
            .for_each(|instruction| encoder.instruction(instruction));
        encoder.bytes.extend((!prefix.is_empty()).then_some(RTS));
        for (at, &block) in layout.order.iter().enumerate() {
            offsets[block].clear();
            encoder.block(
                code,
                layout,
                block,
                layout.order.get(at + 1).copied(),
                &mut offsets[block],
            );
        }
        let mut do_all_fit = true;
        for &(site, number, block) in &encoder.branches {
            match i8::try_from(offsets[block][0] as isize - site as isize - 1) {
                Ok(distance) => encoder.bytes[site] = distance as u8,
                Err(_) => (encoder.is_far[number], do_all_fit) = (true, false),
            }
        }
        if do_all_fit {
            return encoder.finish(code, offsets);
        }
    }
}

/// The bytes that some instructions and an `RTS` take.
pub fn prefix_size(prefix: &[Instruction]) -> usize {
    let mut encoder = Encoder::default();
    prefix
        .iter()
        .for_each(|instruction| encoder.instruction(instruction));
    encoder.bytes.len() + usize::from(!prefix.is_empty())
}

fn branch_opcode(condition: Condition) -> u8 {
    match condition {
        Condition::Plus => 0x10,
        Condition::Minus => 0x30,
        Condition::NoOverflow => 0x50,
        Condition::Overflow => 0x70,
        Condition::NoCarry => 0x90,
        Condition::Carry => 0xB0,
        Condition::NotZero => 0xD0,
        Condition::Zero => 0xF0,
    }
}

fn opcode(op: Op, mode: Mode) -> u8 {
    static MNEMONICS: LazyLock<[Option<&Mnemonic>; Op::ALL.len()]> =
        LazyLock::new(|| Op::ALL.map(|op| Mnemonic::named(&format!("{op:?}"))));
    let opcode = MNEMONICS[op as usize].and_then(|mnemonic| mnemonic.opcode(mode, Cpu::Nmos6502));
    opcode.expect("selection uses only the modes that an instruction has")
}

impl Encoder {
    fn word(&mut self, reference: Reference) {
        match reference {
            Reference::Target(Target::Fixed(address)) => self.bytes.extend(address.to_le_bytes()),
            _ => {
                self.references.push((self.bytes.len(), reference));
                self.bytes.extend([0, 0]);
            }
        }
    }

    fn long(&mut self, opcode: u8, reference: Reference) {
        self.bytes.push(opcode);
        self.word(reference);
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Do(
                step @ Step {
                    guard: Some(condition),
                    ..
                },
            ) => {
                self.bytes.extend([branch_opcode(condition.inverse()), 0]);
                let start = self.bytes.len();
                self.step(step);
                self.bytes[start - 1] = (self.bytes.len() - start) as u8;
            }
            Instruction::Do(step) => self.step(step),
            Instruction::Call(call) => self.long(JSR, Reference::Target(call.target)),
            Instruction::Note(..) => {}
        }
    }

    fn step(&mut self, &Step { op, operand, .. }: &Step) {
        let pointer = |cells: [Cell; 2]| cells[0].address().expect("a pointer is in zero page");
        let (mode, byte) = match operand {
            Operand::Implied => return self.bytes.push(opcode(op, Mode::Implied)),
            Operand::Immediate(byte) => (Mode::Immediate, byte),
            Operand::Cell(cell) => match cell.address() {
                Some(address) => (Mode::ZeroPage, address),
                None => return self.long(opcode(op, Mode::Absolute), Reference::Spilled(cell)),
            },
            Operand::Vm(address) => (Mode::ZeroPage, address),
            Operand::Stack(address) => (Mode::ZeroPageX, address),
            Operand::Absolute(target) => {
                return self.long(opcode(op, Mode::Absolute), Reference::Target(target));
            }
            Operand::Indexed(target, Index::X) => {
                return self.long(opcode(op, Mode::AbsoluteX), Reference::Target(target));
            }
            Operand::Indexed(target, _) => {
                return self.long(opcode(op, Mode::AbsoluteY), Reference::Target(target));
            }
            Operand::Indirect(cells, _) => (Mode::IndirectY, pointer(cells)),
            Operand::Frame(address, _) => (Mode::IndirectY, address),
            Operand::Exact(cells) => (Mode::IndirectX, pointer(cells)),
        };
        self.bytes.extend([opcode(op, mode), byte]);
    }

    fn block(
        &mut self,
        code: &Code,
        layout: &Layout,
        id: BlockId,
        next: Option<BlockId>,
        offsets: &mut Vec<usize>,
    ) {
        let block = &code.blocks[id];
        for instruction in &block.code {
            offsets.push(self.bytes.len());
            self.instruction(instruction);
        }
        let exit = self.bytes.len();
        offsets.push(exit);
        let to = |way: usize| layout.destinations[block.successors[way]];
        let jump = |this: &mut Self, to: BlockId, holds| match &code.blocks[to] {
            _ if Some(to) == next => {}
            other if other.code.is_empty() && matches!(other.exit, Exit::Return(_)) => {
                this.bytes.push(RTS)
            }
            _ => this.transfer(holds, to, true),
        };
        match block.exit {
            Exit::Branch(condition) if to(0) != to(1) => {
                let (condition, way) = if Some(to(0)) == next {
                    (condition.inverse(), 1)
                } else {
                    (condition, 0)
                };
                self.transfer(Some(condition), to(way), false);
                jump(self, to(1 - way), Some(condition.inverse()));
            }
            Exit::Branch(_) => jump(self, to(0), None),
            Exit::Jump => jump(self, to(0), block.holds),
            Exit::Dispatch(ref table) => self.dispatch(table.iter().map(|&way| to(way.into()))),
            Exit::Return(_) => self.bytes.push(RTS),
        }
        let mut trailing = block
            .code
            .iter()
            .rev()
            .take_while(|instruction| matches!(instruction, Instruction::Note(..)));
        if self.bytes.len() == exit && trailing.any(is_entry) {
            self.step(&Step::implied(Op::Nop));
        }
        offsets.push(self.bytes.len());
    }

    /// A branch where it reaches, and otherwise a jump. With `always`, the condition is known to hold.
    fn transfer(&mut self, condition: Option<Condition>, to: BlockId, always: bool) {
        let number = self.transfers;
        self.transfers += 1;
        self.is_far
            .resize(self.is_far.len().max(self.transfers), false);
        match condition {
            Some(condition) if !self.is_far[number] => {
                self.bytes.extend([branch_opcode(condition), 0]);
                return self.branches.push((self.bytes.len() - 1, number, to));
            }
            Some(condition) if !always => self
                .bytes
                .extend([branch_opcode(condition.inverse()), JMP_SIZE]),
            _ => {}
        }
        self.long(JMP, Reference::Block(to));
    }

    fn dispatch(&mut self, table: impl Iterator<Item = BlockId>) {
        [Op::Asl, Op::Tax]
            .into_iter()
            .for_each(|op| self.step(&Step::implied(op)));
        let first = self.references.len();
        for half in [zero_page::TMP, zero_page::TMP + 1] {
            self.long(opcode(Op::Lda, Mode::AbsoluteX), Reference::Own(0));
            self.step(&Step::new(Op::Sta, Operand::Vm(half)));
        }
        self.long(
            JMP_INDIRECT,
            Reference::Target(Target::Fixed(zero_page::TMP.into())),
        );
        (0..2).for_each(|half| {
            self.references[first + half].1 = Reference::Own(self.bytes.len() + half)
        });
        table.for_each(|block| self.word(Reference::Block(block)));
    }

    /// Adds the constants that are used and the spilled cells, and resolves the references.
    fn finish(mut self, code: &Code, offsets: Vec<Vec<usize>>) -> Encoded {
        let (mut data, mut next) = (vec![None; code.data.len()], 0);
        while let Some(&(_, reference)) = self.references.get(next) {
            next += 1;
            if let Reference::Target(Target::Datum(index, _)) = reference
                && data[usize::from(index)].is_none()
            {
                data[usize::from(index)] = Some(self.bytes.len());
                match &code.data[usize::from(index)] {
                    Datum::Bytes(bytes) => self.bytes.extend(bytes),
                    Datum::Address(target) => self.word(Reference::Target(*target)),
                }
            }
        }
        let (spills, mut calls) = (self.bytes.len(), Vec::new());
        let slot = |cell: Cell| spills + cell.index() - Cell::FIRST_VIRTUAL.index();
        self.bytes.resize(slot(Cell(code.cells)), 0);
        let resolve = |(index, &(site, reference)): (usize, &(usize, Reference))| {
            let target = match reference {
                Reference::Own(offset) => NativeTarget::Own(offset),
                Reference::Block(block) => NativeTarget::Own(offsets[block][0]),
                Reference::Spilled(cell) => NativeTarget::Own(slot(cell)),
                Reference::Target(Target::Datum(index, offset)) => NativeTarget::Own(
                    data[usize::from(index)].unwrap_or_default() + usize::from(offset),
                ),
                Reference::Target(Target::Data(offset)) => NativeTarget::Address(Address {
                    symbol: Symbol::Global(0),
                    offset: offset as i16,
                }),
                Reference::Target(Target::Symbol(address)) => NativeTarget::Address(address),
                Reference::Target(Target::Routine(routine)) => routine.target(),
                Reference::Target(Target::Body(function)) => {
                    calls.push((index, function));
                    NativeTarget::Address(Symbol::Function(function).into())
                }
                Reference::Target(Target::Fixed(_)) => {
                    unreachable!("a fixed address is written at once")
                }
            };
            (site, target)
        };
        let fixups = self.references.iter().enumerate().map(resolve).collect();
        Encoded {
            code: NativeCode {
                bytes: self.bytes,
                fixups,
                ..NativeCode::default()
            },
            offsets,
            spills,
            calls,
        }
    }
}
