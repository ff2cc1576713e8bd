//! The bytecode interpreter.

use super::gate::Gate;
use super::io::Terminal;
use super::memory::{View, layout};
use super::native::{STACK_RESERVE, STUB_START};
use super::{Control, Fault, Vm};
use crate::bytecode::arithmetic::{divide, shift_left, shift_right};
use crate::bytecode::opcode::{Dialect, Instruction, Opcode};

/// Tables, because a `match` on the byte would be a second dispatch.
static OPCODES: [[Option<Opcode>; 256]; 2] = [table(Dialect::V1), table(Dialect::V2)];

const fn table(dialect: Dialect) -> [Option<Opcode>; 256] {
    let (mut table, mut byte) = ([None; 256], 0);
    while byte < table.len() {
        table[byte] = dialect.opcode(byte as u8);
        byte += 1;
    }
    table
}

/// The state that the inner loop works on, apart from the VM so that it can live in registers.
struct Interpreter<'a, const DIALECT: usize, const TRACE: bool> {
    memory: View<'a>,
    slots: &'a mut [u16; 256],
    top: u8,
    /// The value at `top`, whose slot is out of date.
    value: u16,
    pc: u16,
    frame: u16,
    heap: u16,
    stack_pointer: u8,
    /// Takes the trace.
    terminal: &'a mut dyn Terminal,
}

/// Why the inner loop ends.
enum Exit {
    /// A call that is not simply from bytecode to bytecode.
    Call(u16),
    /// A return to something other than bytecode.
    Return(u16),
    /// The rest of the function is 6502 code.
    InlineNative,
    /// The evaluation stack's index has run off one end.
    Stack,
    Fault(Fault),
}

#[inline(always)]
fn truth(condition: bool) -> i16 {
    -i16::from(condition)
}

impl Vm<'_> {
    /// Runs bytecode until it needs another kind of code.
    pub(super) fn interpret(&mut self, pc: u16) -> Result<Control, Fault> {
        const V1: usize = Dialect::V1 as usize;
        const V2: usize = Dialect::V2 as usize;
        match (self.options.dialect, self.options.trace) {
            (Dialect::V1, false) => self.interpret_as::<V1, false>(pc),
            (Dialect::V1, true) => self.interpret_as::<V1, true>(pc),
            (Dialect::V2, false) => self.interpret_as::<V2, false>(pc),
            (Dialect::V2, true) => self.interpret_as::<V2, true>(pc),
        }
    }

    #[inline(never)]
    fn interpret_as<const DIALECT: usize, const TRACE: bool>(
        &mut self,
        pc: u16,
    ) -> Result<Control, Fault> {
        let mut interpreter = Interpreter::<DIALECT, TRACE> {
            memory: self.memory.view(),
            value: self.stack.slots[usize::from(self.stack.top)],
            slots: &mut self.stack.slots,
            top: self.stack.top,
            pc,
            frame: self.frame,
            heap: self.heap,
            stack_pointer: self.registers.s,
            terminal: self.console.terminal(),
        };
        let exit = interpreter.run();
        interpreter.spill();
        let Interpreter {
            top,
            pc,
            frame,
            stack_pointer,
            ..
        } = interpreter;
        (self.stack.top, self.frame, self.registers.s) = (top, frame, stack_pointer);
        self.note_place(pc.wrapping_sub(1));
        match exit {
            Exit::Call(address) => {
                self.push_return(pc)?;
                self.push_return(Gate::ReturnToBytecode.address() - 1)?;
                Ok(Control::Native(address))
            }
            Exit::InlineNative => self.leave_bytecode(pc),
            Exit::Return(address) => Ok(Control::Native(address)),
            Exit::Stack if top == u8::MAX => Err(Fault::StackOverflow(self.stack.depth())),
            Exit::Stack => Err(Fault::StackUnderflow),
            Exit::Fault(fault) => Err(fault),
        }
    }
}

impl<const DIALECT: usize, const TRACE: bool> Interpreter<'_, DIALECT, TRACE> {
    const DIALECT: Dialect = Dialect::ALL[DIALECT];
    const DEPTH: u8 = Self::DIALECT.stack().entries;

    #[inline(always)]
    fn run(&mut self) -> Exit {
        use Opcode::*;
        // Pops are not checked: an underflow shows at the next push or return.
        macro_rules! push {
            ($value:expr) => {{
                let value = $value;
                self.spill();
                (self.top, self.value) = (self.top.wrapping_sub(1), value);
                if self.top >= Self::DEPTH {
                    return Exit::Stack;
                }
            }};
        }
        macro_rules! unless_exit {
            ($outcome:expr) => {
                if let Some(exit) = $outcome {
                    return exit;
                }
            };
        }
        // Most statements and operands start with a local.
        macro_rules! then_local {
            ($($first:expr)?) => {{
                $($first;)?
                if self.takes(Llw) {
                    push!(self.load(Self::next_local, View::word));
                } else if self.takes(Llb) {
                    push!(self.load(Self::next_local, View::byte));
                }
            }};
        }
        // A sum is most often an address, or is stored.
        macro_rules! add {
            () => {{
                self.binary(i16::wrapping_add);
                if self.takes(Lb) {
                    self.value = self.memory.byte(self.value);
                } else if self.takes(Sb) {
                    then_local!(self.store(Self::pop, View::set_byte));
                } else if self.takes(Slw) {
                    then_local!(self.store(Self::next_local, View::set_word));
                }
            }};
        }
        loop {
            if TRACE {
                self.trace();
            }
            let byte = self.next_byte();
            let Some(opcode) = OPCODES[DIALECT][usize::from(byte)] else {
                return Exit::Fault(Fault::BadOpcode(byte as u8));
            };
            match opcode {
                Zero => push!(0),
                Cb => {
                    push!(self.next_byte());
                    if self.takes(Breq) {
                        self.branch_on(|y, x| x == y);
                    } else if self.takes(Brne) {
                        self.branch_on(|y, x| x != y);
                    }
                }
                Cffb => push!(self.next_byte() | 0xFF00),
                Cw | La => then_local!(push!(self.next_word())),
                Cs => push!(self.next_string()),
                Lla => push!(self.next_local()),
                Dup => push!(self.value),
                Drop => _ = self.pop(),
                Nop => {}

                Add => add!(),
                Sub => self.binary(i16::wrapping_sub),
                Mul => self.binary(i16::wrapping_mul),
                Div => self.binary(|x, y| divide(x, y).0),
                Mod => self.binary(|x, y| divide(x, y).1),
                Divmod => {
                    let y = self.pop();
                    let (quotient, remainder) = divide(self.value as i16, y as i16);
                    self.value = quotient as u16;
                    push!(remainder as u16);
                }
                And => self.binary(|x, y| x & y),
                Ior => self.binary(|x, y| x | y),
                Xor => self.binary(|x, y| x ^ y),
                Shl => self.binary(shift_left),
                Shr => self.binary(shift_right),
                Idxw => {
                    self.binary(|x, y| x.wrapping_add(y << 1));
                    if self.takes(Lw) {
                        self.value = self.memory.word(self.value);
                    }
                }
                Lor => self.binary(|x, y| truth(x != 0 || y != 0)),
                Land => self.binary(|x, y| truth(x != 0 && y != 0)),
                Iseq => self.compare(|x, y| x == y),
                Isne => self.compare(|x, y| x != y),
                Isgt => self.compare(|x, y| x > y),
                Islt => self.compare(|x, y| x < y),
                Isge => self.compare(|x, y| x >= y),
                Isle => self.compare(|x, y| x <= y),
                Incr => self.value = self.value.wrapping_add(1),
                Decr => self.value = self.value.wrapping_sub(1),
                Neg => self.value = self.value.wrapping_neg(),
                Comp => self.value = !self.value,
                Not => self.value = truth(self.value == 0) as u16,

                Lb => self.value = self.memory.byte(self.value),
                Lw => self.value = self.memory.word(self.value),
                Llb => push!(self.load(Self::next_local, View::byte)),
                Llw => {
                    push!(self.load(Self::next_local, View::word));
                    then_local!();
                    if self.takes(Add) {
                        add!();
                    }
                }
                Lab => push!(self.load(Self::next_word, View::byte)),
                Law => {
                    then_local!(push!(self.load(Self::next_word, View::word)));
                    if self.takes(Add) {
                        add!();
                    }
                }
                Sb => self.store(Self::pop, View::set_byte),
                Sw => self.store(Self::pop, View::set_word),
                Slb => then_local!(self.store(Self::next_local, View::set_byte)),
                Slw => then_local!(self.store(Self::next_local, View::set_word)),
                Sab => self.store(Self::next_word, View::set_byte),
                Saw => self.store(Self::next_word, View::set_word),
                Dlb => self.store_copy(Self::next_local, View::set_byte),
                Dlw => self.store_copy(Self::next_local, View::set_word),
                Dab => self.store_copy(Self::next_word, View::set_byte),
                Daw => self.store_copy(Self::next_word, View::set_word),

                Brgt => self.branch_on(|y, x| x > y),
                Brlt => self.branch_on(|y, x| x < y),
                Breq => self.branch_on(|y, x| x == y),
                Brne => self.branch_on(|y, x| x != y),
                Brfls => self.branch_on(|y, _| y == 0),
                Brtru => self.branch_on(|y, _| y != 0),
                Brnch => self.jump(),
                Ibrnch => self.pc = self.pc.wrapping_add(self.pop()),

                Call => unless_exit!(self.call(Self::next_word)),
                Ical => unless_exit!(self.call(Self::pop)),
                Enter => then_local!(unless_exit!(self.enter())),
                Leave => {
                    self.frame = self.frame.wrapping_add(self.next_byte());
                    unless_exit!(self.return_from_call());
                }
                Ret => unless_exit!(self.return_from_call()),

                Cn => push!(byte / 2),
                Minus1 => push!(u16::MAX),
                Drop2 => _ = [self.pop(), self.pop()],
                Addi => self.value = self.value.wrapping_add(self.next_byte()),
                Subi => self.value = self.value.wrapping_sub(self.next_byte()),
                Andi => self.value &= self.next_byte(),
                Ori => self.value |= self.next_byte(),
                Addlb => self.add_variable(Self::next_local, View::byte, 1),
                Addlw => self.add_variable(Self::next_local, View::word, 1),
                Addab => self.add_variable(Self::next_word, View::byte, 1),
                Addaw => self.add_variable(Self::next_word, View::word, 1),
                Idxlb => self.add_variable(Self::next_local, View::byte, 2),
                Idxlw => self.add_variable(Self::next_local, View::word, 2),
                Idxab => self.add_variable(Self::next_word, View::byte, 2),
                Idxaw => self.add_variable(Self::next_word, View::word, 2),
                DlbCut | DabCut => {
                    self.value &= 0xFF;
                    match opcode {
                        DlbCut => self.store_copy(Self::next_local, View::set_byte),
                        _ => self.store_copy(Self::next_word, View::set_byte),
                    }
                }
                BreqPop | BrnePop => {
                    let is_equal = self.pop() == self.pop();
                    self.branch_if(is_equal == (opcode == BreqPop));
                }
                BrgtFor => self.count(0, |count, limit| count > limit),
                BrltFor => self.count(0, |count, limit| count < limit),
                Incbrle => self.count(1, |count, limit| count <= limit),
                Decbrge => self.count(u16::MAX, |count, limit| count >= limit),
                Addbrle => {
                    let step = self.pop();
                    self.count(step, |count, limit| count <= limit);
                }
                Subbrge => {
                    let step = self.pop().wrapping_neg();
                    self.count(step, |count, limit| count >= limit);
                }
                Brand | Bror => {
                    let decides = (self.value == 0) == (opcode == Brand);
                    self.branch_if(decides);
                    if !decides {
                        self.pop();
                    }
                }
                Sel => self.select(),
                Jump => self.pc = self.next_word(),
                Jumpz => {
                    let target = self.next_word();
                    if self.pop() == 0 {
                        self.pc = target;
                    }
                }
                Natv => return Exit::InlineNative,
            }
        }
    }

    #[inline(always)]
    fn next_byte(&mut self) -> u16 {
        let byte = self.memory.byte(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    fn next_word(&mut self) -> u16 {
        let word = self.memory.word(self.pc);
        self.pc = self.pc.wrapping_add(2);
        word
    }

    #[inline(always)]
    fn next_local(&mut self) -> u16 {
        self.frame.wrapping_add(self.next_byte())
    }

    #[inline(always)]
    fn next_string(&mut self) -> u16 {
        let address = self.pc;
        self.pc = address.wrapping_add(1 + self.memory.byte(address));
        address
    }

    /// Brings the top's slot up to date.
    #[inline(always)]
    fn spill(&mut self) {
        self.slots[usize::from(self.top)] = self.value;
    }

    #[inline(always)]
    fn pop(&mut self) -> u16 {
        self.top = self.top.wrapping_add(1);
        std::mem::replace(&mut self.value, self.slots[usize::from(self.top)])
    }

    #[inline(always)]
    fn binary(&mut self, operate: impl FnOnce(i16, i16) -> i16) {
        let y = self.pop();
        self.value = operate(self.value as i16, y as i16) as u16;
    }

    #[inline(always)]
    fn compare(&mut self, test: impl FnOnce(i16, i16) -> bool) {
        self.binary(|x, y| truth(test(x, y)));
        if self.takes(Opcode::Brfls) {
            self.branch_on(|y, _| y == 0);
        } else if self.takes(Opcode::Brtru) {
            self.branch_on(|y, _| y != 0);
        }
    }

    /// Steps over the next opcode if it is this likely one. Doing it at once spares a dispatch.
    #[inline(always)]
    fn takes(&mut self, opcode: Opcode) -> bool {
        let is_next = !TRACE && Some(self.memory.byte(self.pc) as u8) == Self::DIALECT.byte(opcode);
        if is_next {
            self.pc = self.pc.wrapping_add(1);
        }
        is_next
    }

    /// The test is given the top, which is popped, and the value below it.
    #[inline(always)]
    fn branch_on(&mut self, test: impl FnOnce(i16, i16) -> bool) {
        let is_taken = test(self.pop() as i16, self.value as i16);
        self.branch_if(is_taken);
    }

    #[inline(always)]
    fn branch_if(&mut self, is_taken: bool) {
        if is_taken {
            self.jump();
        } else {
            self.pc = self.pc.wrapping_add(2);
        }
    }

    /// Steps a loop's count, and branches on how it stands to the limit below it.
    #[inline(always)]
    fn count(&mut self, step: u16, test: impl FnOnce(i16, i16) -> bool) {
        self.value = self.value.wrapping_add(step);
        let limit = self.slots[usize::from(self.top.wrapping_add(1))];
        self.branch_if(test(self.value as i16, limit as i16));
    }

    /// Goes to the case for the top of the stack, or past the table if it has none.
    fn select(&mut self) {
        let selector = self.pop();
        self.jump();
        for _ in 0..self.next_byte() {
            if self.next_word() == selector {
                return self.jump();
            }
            self.pc = self.pc.wrapping_add(2);
        }
    }

    #[inline(always)]
    fn jump(&mut self) {
        self.pc = self.pc.wrapping_add(self.memory.word(self.pc));
    }

    /// A call to a function's stub goes straight to its bytecode.
    #[inline(always)]
    fn call(&mut self, address: impl FnOnce(&mut Self) -> u16) -> Option<Exit> {
        let address = address(self);
        if !self.memory.from(address).starts_with(&STUB_START) || self.stack_pointer < STACK_RESERVE
        {
            return Some(Exit::Call(address));
        }
        self.stack_pointer -= 2;
        self.memory.set_word(
            layout::STACK_PAGE + 1 + u16::from(self.stack_pointer),
            self.pc,
        );
        self.pc = self
            .memory
            .word(address.wrapping_add(STUB_START.len() as u16));
        None
    }

    #[inline(always)]
    fn return_from_call(&mut self) -> Option<Exit> {
        if self.top > Self::DEPTH {
            return Some(Exit::Stack);
        }
        let address = self
            .memory
            .word(layout::STACK_PAGE + 1 + u16::from(self.stack_pointer));
        self.stack_pointer = self.stack_pointer.wrapping_add(2);
        if address >= layout::BUILTIN_START {
            return Some(Exit::Return(address));
        }
        self.pc = address;
        None
    }

    #[inline(always)]
    fn enter(&mut self) -> Option<Exit> {
        let (size, arguments) = (self.next_byte(), self.next_byte());
        // A thread's frames lie inside the heap, so only crossing its end is an overflow.
        if self.frame.wrapping_sub(self.heap) < size {
            return Some(Exit::Fault(Fault::FramesOverflow));
        }
        self.frame = self.frame.wrapping_sub(size);
        for index in (0..arguments).rev() {
            let value = self.pop();
            self.memory
                .set_word(self.frame.wrapping_add(2 * index), value);
        }
        None
    }

    fn trace(&mut self) {
        self.spill();
        if let Ok(instruction) =
            Instruction::decode(Self::DIALECT, self.memory.from(self.pc), self.pc)
        {
            let values = self
                .slots
                .iter()
                .take(Self::DEPTH.into())
                .skip(self.top.into())
                .rev();
            let stack: String = values.map(|value| format!(" {value:04X}")).collect();
            self.terminal.report(&format!(
                "${:04X}  {:24} [{stack} ]",
                self.pc,
                instruction.to_string()
            ));
        }
    }
}

impl<'a, const DIALECT: usize, const TRACE: bool> Interpreter<'a, DIALECT, TRACE> {
    #[inline(always)]
    fn load(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        read: impl FnOnce(&View<'a>, u16) -> u16,
    ) -> u16 {
        let address = address(self);
        read(&self.memory, address)
    }

    #[inline(always)]
    fn add_variable(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        read: impl FnOnce(&View<'a>, u16) -> u16,
        scale: u16,
    ) {
        let offset = self.load(address, read).wrapping_mul(scale);
        self.value = self.value.wrapping_add(offset);
    }

    #[inline(always)]
    fn store(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        write: impl FnOnce(&mut View<'a>, u16, u16),
    ) {
        self.store_copy(address, write);
        self.pop();
    }

    #[inline(always)]
    fn store_copy(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        write: impl FnOnce(&mut View<'a>, u16, u16),
    ) {
        let address = address(self);
        write(&mut self.memory, address, self.value);
    }
}
