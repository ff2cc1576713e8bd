//! The bytecode interpreter.

use super::host::Gate;
use super::memory::{EvaluationStack, View, layout};
use super::native::{STACK_RESERVE, STUB_START};
use super::{Control, Fault, Vm};
use crate::plasma::arithmetic::{divide, shift_left, shift_right};
use crate::plasma::opcode::{Instruction, Opcode};

/// The state that the inner loop works on, apart from the VM so that it can live in registers.
struct Interpreter<'a> {
    memory: View<'a>,
    slots: &'a mut [u16; 256],
    top: u8,
    pc: u16,
    frame: u16,
    heap: u16,
    stack_pointer: u8,
}

/// Why the inner loop ends.
enum Exit {
    /// A call that is not simply from bytecode to bytecode.
    Call(u16),
    /// A return to something other than bytecode.
    Return(u16),
    Fault(Fault),
}

fn truth(condition: bool) -> i16 {
    -i16::from(condition)
}

impl Vm<'_> {
    /// Runs bytecode until it needs another kind of code.
    pub(super) fn interpret<const TRACE: bool>(&mut self, pc: u16) -> Result<Control, Fault> {
        let mut interpreter = Interpreter {
            memory: self.memory.view(),
            slots: &mut self.stack.slots,
            top: self.stack.top,
            pc,
            frame: self.frame,
            heap: self.heap,
            stack_pointer: self.registers.s,
        };
        let exit = loop {
            if TRACE {
                interpreter.trace();
            }
            if let Err(exit) = interpreter.step() {
                break exit;
            }
        };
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
            Exit::Return(address) => Ok(Control::Native(address)),
            Exit::Fault(fault) => Err(fault),
        }
    }
}

impl Interpreter<'_> {
    #[inline(always)]
    fn step(&mut self) -> Result<(), Exit> {
        use Opcode::*;
        let byte = self.next_byte() as u8;
        let Some(opcode) = Opcode::from_byte(byte) else {
            return Err(Exit::Fault(Fault::BadOpcode(byte)));
        };
        match opcode {
            Zero => self.push(|_| 0)?,
            Cb => self.push(Self::next_byte)?,
            Cffb => self.push(|this| this.next_byte() | 0xFF00)?,
            Cw | La => self.push(Self::next_word)?,
            Cs => self.push(Self::next_string)?,
            Lla => self.push(Self::next_local)?,
            Dup => self.push(|this| this.peek())?,
            Drop => self.pop().map(drop)?,
            Nop => {}

            Add => self.binary(i16::wrapping_add)?,
            Sub => self.binary(i16::wrapping_sub)?,
            Mul => self.binary(i16::wrapping_mul)?,
            Div => self.binary(|x, y| divide(x, y).0)?,
            Mod => self.binary(|x, y| divide(x, y).1)?,
            Divmod => {
                let (y, x) = (self.pop()?, self.pop()?);
                let (quotient, remainder) = divide(x as i16, y as i16);
                self.push(|_| quotient as u16)?;
                self.push(|_| remainder as u16)?;
            }
            And => self.binary(|x, y| x & y)?,
            Ior => self.binary(|x, y| x | y)?,
            Xor => self.binary(|x, y| x ^ y)?,
            Shl => self.binary(shift_left)?,
            Shr => self.binary(shift_right)?,
            Idxw => self.binary(|x, y| x.wrapping_add(y << 1))?,
            Lor => self.binary(|x, y| truth(x != 0 || y != 0))?,
            Land => self.binary(|x, y| truth(x != 0 && y != 0))?,
            Iseq => self.binary(|x, y| truth(x == y))?,
            Isne => self.binary(|x, y| truth(x != y))?,
            Isgt => self.binary(|x, y| truth(x > y))?,
            Islt => self.binary(|x, y| truth(x < y))?,
            Isge => self.binary(|x, y| truth(x >= y))?,
            Isle => self.binary(|x, y| truth(x <= y))?,
            Incr => self.unary(|x| x.wrapping_add(1)),
            Decr => self.unary(|x| x.wrapping_sub(1)),
            Neg => self.unary(i16::wrapping_neg),
            Comp => self.unary(|x| !x),
            Not => self.unary(|x| truth(x == 0)),

            Lb => self.slots[usize::from(self.top)] = self.memory.byte(self.peek()),
            Lw => self.slots[usize::from(self.top)] = self.memory.word(self.peek()),
            Llb => self.load(Self::next_local, View::byte)?,
            Llw => self.load(Self::next_local, View::word)?,
            Lab => self.load(Self::next_word, View::byte)?,
            Law => self.load(Self::next_word, View::word)?,
            Sb => self
                .pop()
                .and_then(|address| self.store(|_| address, View::set_byte))?,
            Sw => self
                .pop()
                .and_then(|address| self.store(|_| address, View::set_word))?,
            Slb => self.store(Self::next_local, View::set_byte)?,
            Slw => self.store(Self::next_local, View::set_word)?,
            Sab => self.store(Self::next_word, View::set_byte)?,
            Saw => self.store(Self::next_word, View::set_word)?,
            Dlb => self.store_copy(Self::next_local, View::set_byte),
            Dlw => self.store_copy(Self::next_local, View::set_word),
            Dab => self.store_copy(Self::next_word, View::set_byte),
            Daw => self.store_copy(Self::next_word, View::set_word),

            Brgt => self.compare_and_branch(|x, y| x > y)?,
            Brlt => self.compare_and_branch(|x, y| x < y)?,
            Breq => self.compare_and_branch(|x, y| x == y)?,
            Brne => self.compare_and_branch(|x, y| x != y)?,
            Brfls => self.pop().map(|x| self.branch_if(x == 0))?,
            Brtru => self.pop().map(|x| self.branch_if(x != 0))?,
            Brnch => self.branch_if(true),
            Ibrnch => self.pc = self.pc.wrapping_add(self.pop()?),

            Call => {
                let address = self.next_word();
                self.call(address)?;
            }
            Ical => self.pop().and_then(|address| self.call(address))?,
            Enter => self.enter()?,
            Leave => {
                self.frame = self.frame.wrapping_add(self.next_byte());
                self.return_from_call()?;
            }
            Ret => self.return_from_call()?,
        }
        Ok(())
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

    #[inline(always)]
    fn peek(&self) -> u16 {
        self.slots[usize::from(self.top)]
    }

    #[inline(always)]
    fn push(&mut self, value: impl FnOnce(&mut Self) -> u16) -> Result<(), Exit> {
        let value = value(self);
        self.top = self
            .top
            .checked_sub(1)
            .ok_or(Exit::Fault(Fault::StackOverflow))?;
        self.slots[usize::from(self.top)] = value;
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<u16, Exit> {
        if self.top >= EvaluationStack::DEPTH {
            return Err(Exit::Fault(Fault::StackUnderflow));
        }
        let value = self.peek();
        self.top += 1;
        Ok(value)
    }

    #[inline(always)]
    fn unary(&mut self, operate: impl FnOnce(i16) -> i16) {
        self.slots[usize::from(self.top)] = operate(self.peek() as i16) as u16;
    }

    #[inline(always)]
    fn binary(&mut self, operate: impl FnOnce(i16, i16) -> i16) -> Result<(), Exit> {
        self.pop().map(|y| self.unary(|x| operate(x, y as i16)))
    }

    #[inline(always)]
    fn compare_and_branch(&mut self, test: impl FnOnce(i16, i16) -> bool) -> Result<(), Exit> {
        self.pop()
            .map(|y| self.branch_if(test(self.peek() as i16, y as i16)))
    }

    #[inline(always)]
    fn branch_if(&mut self, is_taken: bool) {
        self.pc = self.pc.wrapping_add(if is_taken {
            self.memory.word(self.pc)
        } else {
            2
        });
    }

    /// A call to a function's stub goes straight to its bytecode.
    #[inline(always)]
    fn call(&mut self, address: u16) -> Result<(), Exit> {
        if !self.memory.from(address).starts_with(&STUB_START) || self.stack_pointer < STACK_RESERVE
        {
            return Err(Exit::Call(address));
        }
        self.stack_pointer -= 2;
        self.memory.set_word(
            layout::STACK_PAGE + 1 + u16::from(self.stack_pointer),
            self.pc,
        );
        self.pc = self
            .memory
            .word(address.wrapping_add(STUB_START.len() as u16));
        Ok(())
    }

    #[inline(always)]
    fn return_from_call(&mut self) -> Result<(), Exit> {
        let address = self
            .memory
            .word(layout::STACK_PAGE + 1 + u16::from(self.stack_pointer));
        self.stack_pointer = self.stack_pointer.wrapping_add(2);
        if address >= layout::HOST_START {
            return Err(Exit::Return(address));
        }
        self.pc = address;
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self) -> Result<(), Exit> {
        let (size, arguments) = (self.next_byte(), self.next_byte());
        // A thread's frames lie inside the heap, so only crossing its end is an overflow.
        if self.frame.wrapping_sub(self.heap) < size {
            return Err(Exit::Fault(Fault::FramesOverflow));
        }
        self.frame = self.frame.wrapping_sub(size);
        for index in (0..arguments).rev() {
            let value = self.pop()?;
            self.memory
                .set_word(self.frame.wrapping_add(2 * index), value);
        }
        Ok(())
    }

    fn trace(&self) {
        if let Ok(instruction) = Instruction::decode(self.memory.from(self.pc), self.pc) {
            let values = self
                .slots
                .iter()
                .take(EvaluationStack::DEPTH.into())
                .skip(self.top.into())
                .rev();
            let stack: String = values.map(|value| format!(" {value:04X}")).collect();
            eprintln!(
                "${:04X}  {:24} [{stack} ]",
                self.pc,
                instruction.to_string()
            );
        }
    }
}

impl<'a> Interpreter<'a> {
    #[inline(always)]
    fn load(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        read: impl FnOnce(&View<'a>, u16) -> u16,
    ) -> Result<(), Exit> {
        let address = address(self);
        self.push(|this| read(&this.memory, address))
    }

    #[inline(always)]
    fn store(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        write: impl FnOnce(&mut View<'a>, u16, u16),
    ) -> Result<(), Exit> {
        let (address, value) = (address(self), self.pop()?);
        write(&mut self.memory, address, value);
        Ok(())
    }

    #[inline(always)]
    fn store_copy(
        &mut self,
        address: impl FnOnce(&mut Self) -> u16,
        write: impl FnOnce(&mut View<'a>, u16, u16),
    ) {
        let (address, value) = (address(self), self.peek());
        write(&mut self.memory, address, value);
    }
}
