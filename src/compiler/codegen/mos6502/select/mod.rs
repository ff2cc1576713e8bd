//! Instruction selection. Each result goes by way of the accumulator to its cell, and later passes
//! take out what is not needed.

mod call;

use smallvec::SmallVec;

use super::bytes::{ByteOp, Carry, Memory, Mode};
use super::cell::Cell;
use super::instruction::{
    Block, Code, Condition, Exit, Index, Instruction, Op, Operand, Step, Target,
};
use super::saves::Saves;
use crate::bytecode::zero_page::Stack;
use crate::compiler::codegen::ssa::cfg::{BlockId, Cfg};
use crate::compiler::codegen::ssa::graph::{Graph, Role, Value};

pub struct Selector<'a> {
    pub graph: &'a Graph<ByteOp>,
    pub cfg: &'a Cfg,
    pub cells: &'a [Cell],
    pub saves: &'a Saves,
    pub stack: Stack,
    /// A frame that only native code sees needs no link, and is addressed by `PP`.
    pub frame_pointer: u8,
}

struct Writer<'a> {
    from: &'a Selector<'a>,
    uses: &'a [u32],
    is_carry_used: &'a [bool],
    code: Vec<Instruction>,
    /// The cell whose value is in the accumulator.
    held: Option<Cell>,
    /// A load that the next instruction makes itself.
    folded: Option<Value>,
}

impl Selector<'_> {
    pub fn select(&self, code: &mut Code) {
        let uses = self.graph.use_counts();
        let mut is_carry_used = self.graph.table(false);
        for instruction in self
            .graph
            .values()
            .filter(|&value| self.graph.role(value) != Role::Note)
            .map(|value| &self.graph[value])
        {
            instruction.args[instruction.inputs().len()..]
                .iter()
                .for_each(|&maker| is_carry_used[maker] = true);
        }
        let writer = || Writer {
            from: self,
            uses: &uses,
            is_carry_used: &is_carry_used,
            code: Vec::new(),
            held: None,
            folded: None,
        };
        code.blocks = vec![Block::default(); self.graph.blocks.len()];
        for &block in &self.cfg.order {
            let mut writer = writer();
            let exit = writer.block(block);
            let successors = self.graph.blocks[block].successors.clone();
            code.blocks[block] = Block {
                code: writer.code,
                exit,
                successors,
                holds: None,
            };
        }
        for &block in self
            .cfg
            .order
            .iter()
            .filter(|&&block| self.has_frame(block))
        {
            for (way, &next) in self.graph.blocks[block].successors.iter().enumerate() {
                if !self.has_frame(next) {
                    let mut writer = writer();
                    writer.leave_frame();
                    code.blocks[block].successors[way] = BlockId(code.blocks.len() as u32);
                    code.blocks.push(Block {
                        code: writer.code,
                        successors: [next].into_iter().collect(),
                        ..Block::default()
                    });
                }
            }
        }
    }

    fn has_frame(&self, block: BlockId) -> bool {
        self.saves
            .frame_start
            .is_some_and(|start| self.cfg.dominates(start, block))
    }
}

/// A byte of a list of words on the evaluation stack, whose last is at X.
pub fn stack_byte(stack: Stack, words: u8, byte: usize) -> Operand {
    let half = [stack.low, stack.high][byte % 2];
    Operand::Stack(half.wrapping_add(words).wrapping_sub((byte / 2 + 1) as u8))
}

impl Writer<'_> {
    fn push(&mut self, step: Step) {
        self.code.push(Instruction::Do(step));
    }

    fn emit(&mut self, op: Op, operand: Operand) {
        self.push(Step::new(op, operand));
    }

    fn cell(&self, value: Value) -> Cell {
        self.from.cells[value.0 as usize]
    }

    fn is_held(&self, value: Value) -> bool {
        self.from.graph.role(value) != Role::Constant
            && self.held == Some(self.cell(value))
            && self.folded != Some(value)
    }

    fn operand(&self, value: Value) -> Operand {
        match self.from.graph[value].op {
            ByteOp::Const(byte) => Operand::Immediate(byte),
            ByteOp::Lost => Operand::Immediate(0),
            ByteOp::Datum(index, offset) => Operand::Absolute(Target::Datum(index, offset)),
            ByteOp::Vm(address) => Operand::Vm(address),
            ByteOp::Load(memory) if self.folded == Some(value) => {
                self.memory(memory, self.from.graph[value].address())
            }
            _ => Operand::Cell(self.cell(value)),
        }
    }

    fn memory(&self, Memory { mode, offset, .. }: Memory, address: &[Value]) -> Operand {
        let pointer = || [self.cell(address[0]), self.cell(address[1])];
        let index = |at: usize| match address.get(at).map(|&index| self.cell(index)) {
            None => Index::Const(offset),
            Some(cell) if offset == 0 => Index::Cell(cell),
            Some(cell) => Index::After(cell),
        };
        match mode {
            Mode::Absolute(target) if address.is_empty() => Operand::Absolute(target.plus(offset)),
            Mode::Absolute(target) => {
                Operand::Indexed(target.plus(offset), Index::Cell(self.cell(address[0])))
            }
            Mode::Pointer => Operand::Indirect(pointer(), index(2)),
            Mode::Frame(address) => Operand::Frame(address, index(0)),
            Mode::Exact => Operand::Exact(pointer()),
        }
    }

    /// An instruction that reads a value.
    fn reading(&self, op: Op, value: Value) -> Step {
        let is_volatile = self.folded == Some(value) && self.from.graph.role(value) == Role::Effect;
        Step {
            is_volatile,
            ..Step::new(op, self.operand(value))
        }
    }

    fn load(&mut self, value: Value) {
        if !self.is_held(value) {
            let step = self.reading(Op::Lda, value);
            self.held = if let Operand::Cell(cell) = step.operand {
                Some(cell)
            } else {
                None
            };
            self.push(step);
        }
    }

    fn keep(&mut self, value: Value) {
        self.emit(Op::Sta, Operand::Cell(self.cell(value)));
        self.held = Some(self.cell(value));
    }

    fn block(&mut self, block: BlockId) -> Exit {
        let (graph, saves) = (self.from.graph, self.from.saves);
        let mut rest = &graph.blocks[block].body[..];
        if saves.frame_start == Some(block) && block != BlockId::ENTRY {
            self.enter_frame();
        }
        while let [value, after @ ..] = rest {
            rest = after;
            self.save(saves.before.get(value));
            let results = after
                .iter()
                .take_while(|&&next| matches!(graph[next].op, ByteOp::Result(_)))
                .count();
            match &graph[*value].op {
                ByteOp::Entry(passing) => {
                    self.receive(passing, &after[..results]);
                    if saves.frame_start == Some(block) {
                        self.enter_frame();
                    }
                }
                ByteOp::Call(_) => self.call(*value, &after[..results]),
                _ if after.is_empty() => return self.exit(block, *value),
                _ => self.instruction(*value, after),
            }
        }
        unreachable!("a block ends in an exit")
    }

    fn instruction(&mut self, value: Value, after: &[Value]) {
        let graph = self.from.graph;
        let args = &graph[value].args;
        match graph[value].op {
            ByteOp::Load(_) => {
                let user = &graph[after[0]];
                let is_operand = !matches!(user.op, ByteOp::Call(_) | ByteOp::Return(_))
                    && !user.address().contains(&value);
                self.folded = Some(value);
                if self.uses[value.0 as usize] == 1 && user.inputs().contains(&value) && is_operand
                {
                    return;
                }
                self.load(value);
                self.keep(value);
            }
            ByteOp::Copy if self.operand(args[0]) == Operand::Cell(self.cell(value)) => {}
            ByteOp::Copy => {
                self.load(args[0]);
                self.keep(value);
            }
            ByteOp::Store(memory) => {
                self.load(args[0]);
                if memory.mode == Mode::Exact {
                    self.emit(Op::Ldx, Operand::Immediate(0));
                }
                self.emit(Op::Sta, self.memory(memory, graph[value].address()));
            }
            ByteOp::Logic(op) => self.arithmetic(value, op, Carry::Operand),
            ByteOp::Add(carry) | ByteOp::ShortAdd(carry) => self.arithmetic(value, Op::Adc, carry),
            ByteOp::Subtract(carry) => self.arithmetic(value, Op::Sbc, carry),
            ByteOp::SignedSubtract => self.arithmetic(value, Op::Sbc, Carry::Operand),
            ByteOp::Compare => {
                self.load(args[0]);
                self.push(self.reading(Op::Cmp, args[1]));
            }
            ByteOp::Rotate(op, carry) => self.rotate(value, op, carry, after),
            ByteOp::Note(note) => {
                let places = |half: usize| {
                    let known = args.get(half).filter(|&&arg| graph[arg].op != ByteOp::Lost);
                    let held = known
                        .filter(|&&arg| self.is_held(arg))
                        .and(Operand::Cell(Cell::A).place());
                    known
                        .and_then(|&arg| self.operand(arg).place())
                        .into_iter()
                        .chain(held)
                        .collect::<SmallVec<_>>()
                };
                self.code
                    .push(Instruction::Note(note, Box::new([places(0), places(1)])));
            }
            _ => {}
        }
        self.folded = None;
    }

    fn arithmetic(&mut self, value: Value, mut op: Op, carry: Carry) {
        let graph = self.from.graph;
        let (mut x, mut y, kind) = (graph[value].args[0], graph[value].args[1], &graph[value].op);
        let is_constant = |value| matches!(graph[value].op, ByteOp::Const(_));
        if op != Op::Sbc && (self.is_held(y) || is_constant(x)) && !self.is_held(x) {
            (x, y) = (y, x);
        }
        // Taking away is adding the complement.
        if op == Op::Sbc && self.is_held(y) && !self.is_held(x) && self.uses[y.0 as usize] == 1 {
            self.emit(Op::Eor, Operand::Immediate(0xFF));
            (op, y) = (Op::Adc, x);
        } else {
            let own = Operand::Cell(self.cell(value));
            if let (Op::Adc, Carry::Clear, &ByteOp::Const(step @ (1 | 0xFF))) =
                (op, carry, &graph[y].op)
                && self.operand(x) == own
            {
                // With its load, the peephole optimiser can make an increment of a whole word.
                self.held = None;
                if !self.is_carry_used[value.0 as usize] {
                    return self.emit(if step == 1 { Op::Inc } else { Op::Dec }, own);
                }
            }
            self.load(x);
        }
        match carry {
            Carry::Clear => self.push(Step::implied(Op::Clc)),
            Carry::Set => self.push(Step::implied(Op::Sec)),
            Carry::Operand => {}
        }
        self.push(Step {
            clears_carry: matches!(kind, ByteOp::ShortAdd(_)),
            ..self.reading(op, y)
        });
        if *kind == ByteOp::SignedSubtract {
            self.push(Step::new(Op::Eor, Operand::Immediate(0x80)).when(Condition::Overflow));
        }
        self.keep(value);
    }

    fn rotate(&mut self, value: Value, op: Op, carry: Carry, after: &[Value]) {
        let op = match (op, carry) {
            (_, Carry::Operand) => op,
            (Op::Rol, _) => Op::Asl,
            _ => Op::Lsr,
        };
        let (source, cell) = (self.from.graph[value].args[0], self.cell(value));
        let is_held_for_later = self
            .held
            .is_some_and(|held| self.is_accumulated_next(held, after));
        if self.operand(source) == Operand::Cell(cell)
            && !self.is_held(source)
            && (is_held_for_later || !self.is_accumulated_next(cell, after))
        {
            return self.emit(op, Operand::Cell(cell));
        }
        self.load(source);
        self.push(Step::implied(op));
        self.keep(value);
    }

    /// Whether the next instruction that needs the accumulator wants this cell in it.
    fn is_accumulated_next(&self, cell: Cell, after: &[Value]) -> bool {
        let graph = self.from.graph;
        let is_in =
            |value: Value, cell| graph.role(value) != Role::Constant && self.cell(value) == cell;
        let needs_accumulator = |&&value: &&Value| match graph[value].op {
            ByteOp::Note(_) => false,
            ByteOp::Load(_) => self.uses[value.0 as usize] > 1,
            ByteOp::Copy => !is_in(graph[value].args[0], self.cell(value)),
            ByteOp::Rotate(..) => {
                self.cell(value) == cell || !is_in(graph[value].args[0], self.cell(value))
            }
            _ => true,
        };
        let next = after.iter().find(needs_accumulator);
        next.is_some_and(|&next| {
            graph[next]
                .accumulated()
                .iter()
                .any(|&arg| is_in(arg, cell))
        })
    }

    fn exit(&mut self, block: BlockId, value: Value) -> Exit {
        let args = &self.from.graph[value].args;
        self.save(self.from.saves.before_exit.get(&block));
        match (&self.from.graph[value].op, &args[..]) {
            (&ByteOp::Branch(condition @ (Condition::Carry | Condition::NoCarry)), _) => {
                Exit::Branch(condition)
            }
            (&ByteOp::Branch(condition), &[x, y]) => {
                let (x, y) = if self.is_held(y) { (y, x) } else { (x, y) };
                self.load(x);
                self.push(self.reading(Op::Cmp, y));
                Exit::Branch(condition)
            }
            (&ByteOp::Branch(condition), _) => {
                self.push(self.reading(Op::Lda, args[0]));
                Exit::Branch(condition)
            }
            (ByteOp::Dispatch(table), _) => {
                self.load(args[0]);
                Exit::Dispatch(table.clone())
            }
            (ByteOp::Return(passing), _) => {
                if self.from.has_frame(block) {
                    self.leave_frame();
                }
                Exit::Return(self.hand_over(passing, args))
            }
            _ => Exit::Jump,
        }
    }
}
