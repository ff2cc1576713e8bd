//! 6502 code, and the stack on which every kind of code keeps its return addresses.

use super::gate::Gate;
use super::memory::{View, layout};
use super::{Control, Fault, Vm};
use crate::cpu::{Bus, Chip, Cpu, Registers};

pub const JSR: u8 = 0x20;
pub const JMP: u8 = 0x4C;
/// How a function's stub begins. The address of its bytecode follows.
pub const STUB_START: [u8; 3] = [
    JSR,
    layout::INTERPRET_INDIRECT as u8,
    (layout::INTERPRET_INDIRECT >> 8) as u8,
];
/// Bytecode leaves this much of the stack page to 6502 code.
pub const STACK_RESERVE: u8 = 0x60;
/// About 14,000 nested calls.
const MAX_STACK_PAGES: usize = 200;

/// The stack page as it was when it filled up.
pub struct StackPage {
    bytes: Vec<u8>,
    pointer: u8,
}

struct Ram<'a> {
    memory: View<'a>,
    /// The lowest byte of the stack page was written.
    is_stack_full: bool,
}

impl Bus for Ram<'_> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.memory.byte(address) as u8
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.is_stack_full |= address == layout::STACK_PAGE;
        self.memory.set_byte(address, value.into());
    }

    fn can_interrupt(&self) -> bool {
        false
    }
}

impl Vm<'_> {
    /// Runs 6502 code until it reaches the built-in routines' addresses.
    pub(super) fn run_6502(&mut self, pc: u16) -> Result<Control, Fault> {
        self.note_place(pc);
        self.store_zero_page();
        let mut cpu = Cpu::with_registers(
            Chip::Cmos,
            Registers {
                pc,
                x: self.stack.top,
                ..self.registers
            },
        );
        let mut ram = Ram {
            memory: self.memory.view(),
            is_stack_full: false,
        };
        cpu.run(&mut ram, |ram, pc| {
            pc >= layout::BUILTIN_START || ram.is_stack_full
        });
        self.registers = cpu.registers();
        // Code may also just store there, as it does to restore a saved stack.
        if ram.is_stack_full && self.registers.s > layout::EMPTY_STACK_POINTER {
            self.note_place(self.registers.pc);
            return Err(Fault::CallsTooDeep);
        }
        self.stack.top = self.registers.x;
        self.load_zero_page();
        Ok(Control::Native(self.registers.pc))
    }

    pub(super) fn store_zero_page(&mut self) {
        self.stack.store(&mut self.memory);
        self.memory.set_word(layout::IFP, self.frame);
        // Strings are used where they lie in the code, so the pool is always empty.
        self.memory.set_word(layout::PP, self.frame);
    }

    pub(super) fn load_zero_page(&mut self) {
        self.stack.load(&self.memory);
        self.frame = self.memory.word(layout::IFP);
    }

    pub(super) fn note_place(&mut self, address: u16) {
        if (layout::HEAP_START..self.heap).contains(&address) {
            self.place = address;
        }
    }

    pub(super) fn push_return(&mut self, address: u16) -> Result<(), Fault> {
        self.registers.s = self.registers.s.checked_sub(2).ok_or(Fault::CallsTooDeep)?;
        self.memory.set_word(
            layout::STACK_PAGE + 1 + u16::from(self.registers.s),
            address,
        );
        Ok(())
    }

    pub(super) fn pop_return(&mut self) -> u16 {
        let address = self
            .memory
            .word(layout::STACK_PAGE + 1 + u16::from(self.registers.s));
        self.registers.s = self.registers.s.wrapping_add(2);
        address
    }

    /// Returns as `RTS` does.
    pub(super) fn return_to_native(&mut self) -> Control {
        Control::Native(self.pop_return().wrapping_add(1))
    }

    /// Starts a function's bytecode, on a fresh stack page if this one is nearly full.
    pub(super) fn enter_bytecode(&mut self, pc: u16) -> Result<Control, Fault> {
        if self.registers.s < STACK_RESERVE {
            let number = self.stack_pages.len();
            if number == MAX_STACK_PAGES {
                return Err(Fault::CallsTooDeep);
            }
            // An Apple's whole stack holds fewer calls than two of these pages.
            if number == 1 {
                self.console
                    .warn("calls nest too deeply for an Apple, whose stack holds about 110");
            }
            let bytes = self.memory.bytes(layout::STACK_PAGE, 255).to_vec();
            let pointer = std::mem::replace(&mut self.registers.s, layout::EMPTY_STACK_POINTER);
            self.stack_pages.push(StackPage { bytes, pointer });
            // The number lets a stack that is restored from a copy find its way back.
            self.push_return(number as u16)?;
            self.push_return(Gate::PreviousStackPage.address() - 1)?;
        }
        self.push_return(Gate::ReturnToNative.address())?;
        Ok(Control::Bytecode(pc))
    }

    /// Goes on with a bytecode function as 6502 code, whose `RTS` must reach the function's caller.
    pub(super) fn leave_bytecode(&mut self, pc: u16) -> Result<Control, Fault> {
        let caller = self.pop_return();
        if caller != Gate::ReturnToNative.address() {
            self.push_return(caller)?;
            self.push_return(Gate::ReturnToBytecode.address() - 1)?;
        }
        Ok(Control::Native(pc))
    }

    pub(super) fn previous_stack_page(&mut self) -> Result<Control, Fault> {
        let number = usize::from(self.pop_return());
        let page = self.stack_pages.get(number).ok_or(Fault::CallsTooDeep)?;
        self.memory.write(layout::STACK_PAGE, &page.bytes);
        self.registers.s = page.pointer;
        self.stack_pages.truncate(number);
        Ok(self.return_to_native())
    }
}
