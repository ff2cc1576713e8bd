//! The bus cycles of each addressing mode, and of the jumps, stack operations and interrupts.
//!
//! Inlining is forced in release builds only: it keeps the registers out of memory, but would
//! multiply the time of a development build.

use super::{Bus, Chip, Next, Registers, State};

const STACK: u16 = 0x0100;
const NMI_VECTOR: u16 = 0xFFFA;
const RESET_VECTOR: u16 = 0xFFFC;
const IRQ_VECTOR: u16 = 0xFFFE;

/// Set in the flags that BRK and PHP push, clear in those that an interrupt pushes.
pub(super) const BREAK: u8 = 0x10;

/// The processor at work: its state unpacked, and its bus.
pub(super) struct Core<'a, B> {
    pub bus: &'a mut B,
    pub cmos: bool,
    pub pc: u16,
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub s: u8,
    /// N is bit 7 or bit 15 and Z is "the low byte is zero", so most results are simply stored.
    pub nz: u16,
    pub carry: bool,
    pub overflow: bool,
    pub decimal: bool,
    pub irq_masked: bool,
    pub next: Next,
    nmi_level: bool,
    nmi_latched: bool,
}

/// When indexing spends a cycle on the carry into the high byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fix {
    IfCrossed,
    /// A write cannot be taken back, so it always waits.
    Always,
}

impl<'a, B: Bus> Core<'a, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(state: State, bus: &'a mut B) -> Self {
        let Registers { pc, a, x, y, s, p } = state.registers;
        let mut core = Self {
            bus,
            pc,
            a,
            x,
            y,
            s,
            cmos: state.chip == Chip::Cmos,
            nz: 0,
            carry: false,
            overflow: false,
            decimal: false,
            irq_masked: false,
            next: state.next,
            nmi_level: state.nmi_level,
            nmi_latched: state.nmi_latched,
        };
        core.set_flags(p);
        core
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn state(&self) -> State {
        let Self { pc, a, x, y, s, .. } = *self;
        State {
            chip: if self.cmos { Chip::Cmos } else { Chip::Nmos },
            registers: Registers {
                pc,
                a,
                x,
                y,
                s,
                p: self.flags(),
            },
            next: self.next,
            nmi_level: self.nmi_level,
            nmi_latched: self.nmi_latched,
        }
    }

    /// Whatever is due at an instruction boundary.
    pub fn step(&mut self) {
        match self.next {
            Next::Instruction => self.instruction(),
            Next::Interrupt => {
                self.bus_fetch();
                self.idle();
                self.interrupt(0);
            }
            Next::Reset => self.reset(),
            Next::Jammed => _ = self.bus.read(0xFFFF),
        }
    }

    /// Runs before every cycle, so the poll that counts sees the lines and the I flag as they were
    /// before an instruction's last cycle. That is why CLI, SEI and PLP act one instruction late.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn poll(&mut self) {
        if self.bus.can_interrupt() {
            let lines = self.bus.lines();
            self.nmi_latched |= lines.nmi && !self.nmi_level;
            self.nmi_level = lines.nmi;
            let wanted = self.nmi_latched || (lines.irq && !self.irq_masked);
            self.next = if wanted {
                Next::Interrupt
            } else {
                Next::Instruction
            };
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, address: u16) -> u8 {
        self.poll();
        self.bus.read(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(&mut self, address: u16, value: u8) {
        self.poll();
        self.bus.write(address, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bus_fetch(&mut self) -> u8 {
        self.poll();
        self.bus.fetch(self.pc)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn opcode(&mut self) -> u8 {
        let opcode = self.bus_fetch();
        self.pc = self.pc.wrapping_add(1);
        opcode
    }

    /// A cycle spent inside the chip, which still reads the next byte of the program.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn idle(&mut self) {
        self.read(self.pc);
    }

    /// The 65C02's way to spend a cycle: it reads the last byte of the instruction again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reread_operand(&mut self) {
        self.read(self.pc.wrapping_sub(1));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(&mut self) -> u8 {
        let address = self.immediate();
        self.read(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_word(&mut self, low: u16, high: u16) -> u16 {
        u16::from_le_bytes([self.read(low), self.read(high)])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn immediate(&mut self) -> u16 {
        let address = self.pc;
        self.pc = address.wrapping_add(1);
        address
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zero_page(&mut self) -> u16 {
        self.operand().into()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zero_page_indexed(&mut self, index: u8) -> u16 {
        let base = self.operand();
        self.read(base.into());
        base.wrapping_add(index).into()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absolute(&mut self) -> u16 {
        u16::from_le_bytes([self.operand(), self.operand()])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indexed(&mut self, base: u16, index: u8, fix: Fix) -> u16 {
        let address = base.wrapping_add(index.into());
        if fix == Fix::Always || (base ^ address) > 0xFF {
            let unfixed = same_page(base, address);
            self.read(if self.cmos {
                self.pc.wrapping_sub(1)
            } else {
                unfixed
            });
        }
        address
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn absolute_indexed(&mut self, index: u8, fix: Fix) -> u16 {
        let base = self.absolute();
        self.indexed(base, index, fix)
    }

    /// `(zp)`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indirect(&mut self) -> u16 {
        let pointer = self.zero_page();
        self.read_word(pointer, (pointer + 1) & 0xFF)
    }

    /// `(zp,X)`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indirect_x(&mut self) -> u16 {
        let pointer = self.zero_page_indexed(self.x);
        self.read_word(pointer, (pointer + 1) & 0xFF)
    }

    /// `(zp),Y`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indirect_y(&mut self, fix: Fix) -> u16 {
        let base = self.indirect();
        self.indexed(base, self.y, fix)
    }

    /// The first two data cycles of a read-modify-write. While it computes, the NMOS chip writes
    /// the old value back and the 65C02 reads it again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_to_modify(&mut self, address: u16) -> u8 {
        let value = self.read(address);
        if self.cmos {
            self.read(address);
        } else {
            self.write(address, value);
        }
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stack_top(&self) -> u16 {
        STACK | u16::from(self.s)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, value: u8) {
        self.write(self.stack_top(), value);
        self.s = self.s.wrapping_sub(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_pc(&mut self) {
        let [low, high] = self.pc.to_le_bytes();
        self.push(high);
        self.push(low);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pull(&mut self) -> u8 {
        self.s = self.s.wrapping_add(1);
        self.read(self.stack_top())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_register(&mut self, value: u8) {
        self.idle();
        self.push(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pull_register(&mut self) -> u8 {
        self.idle();
        self.read(self.stack_top());
        self.pull()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn branch(&mut self, taken: bool) {
        let offset = self.operand() as i8;
        if taken {
            let polled = self.next;
            let target = self.pc.wrapping_add_signed(offset.into());
            self.idle();
            if (self.pc ^ target) > 0xFF {
                self.read(same_page(self.pc, target));
            } else {
                // A branch within its page does not poll again, so an interrupt waits.
                self.next = polled;
            }
            self.pc = target;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jump_indirect(&mut self) {
        let pointer = self.absolute();
        let following = pointer.wrapping_add(1);
        self.pc = self.read_word(pointer, same_page(pointer, following));
        if self.cmos {
            // The 65C02 spends a cycle on the carry that the NMOS chip forgets.
            self.pc = u16::from_le_bytes([self.pc as u8, self.read(following)]);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jump_indirect_x(&mut self) {
        let first_operand = self.pc;
        let pointer = self.absolute().wrapping_add(self.x.into());
        self.read(first_operand);
        self.pc = self.read_word(pointer, pointer.wrapping_add(1));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jsr(&mut self) {
        let low = self.operand();
        self.read(self.stack_top());
        self.push_pc();
        self.pc = u16::from_le_bytes([low, self.read(self.pc)]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rts(&mut self) {
        self.pc = u16::from_le_bytes([self.pull_register(), self.pull()]);
        self.operand();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rti(&mut self) {
        let flags = self.pull_register();
        self.set_flags(flags);
        self.pc = u16::from_le_bytes([self.pull(), self.pull()]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn brk(&mut self) {
        self.operand();
        self.interrupt(BREAK);
    }

    /// The last five cycles of BRK, IRQ and NMI. The vector is chosen late, so an NMI can take
    /// over an IRQ or, on the NMOS chip, a BRK.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interrupt(&mut self, break_flag: u8) {
        self.push_pc();
        self.push(self.flags() | break_flag);
        let nmi = self.nmi_latched && !(self.cmos && break_flag != 0);
        self.nmi_latched &= !nmi;
        self.enter(if nmi { NMI_VECTOR } else { IRQ_VECTOR });
    }

    /// An interrupt whose three pushes are turned into reads.
    fn reset(&mut self) {
        self.bus_fetch();
        self.idle();
        for _ in 0..3 {
            self.read(self.stack_top());
            self.s = self.s.wrapping_sub(1);
        }
        self.enter(RESET_VECTOR);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, vector: u16) {
        self.irq_masked = true;
        self.decimal &= !self.cmos;
        self.pc = self.read_word(vector, vector + 1);
        // A handler's first instruction always runs.
        self.next = Next::Instruction;
    }

    /// Leaves the program counter at the opcode, for whoever reports it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jam(&mut self) {
        self.idle();
        self.pc = self.pc.wrapping_sub(1);
        self.next = Next::Jammed;
    }
}

/// The low byte of `address` in the page of `base`: an address before its carry is added.
#[inline(always)]
fn same_page(base: u16, address: u16) -> u16 {
    (base & 0xFF00) | (address & 0x00FF)
}
