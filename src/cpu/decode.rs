//! The instruction set: each opcode as an operation and an addressing mode.

use super::Bus;
use super::sequence::{BREAK, Core, Fix};

/// Spends the cycles that find an operand's address.
#[rustfmt::skip]
macro_rules! address {
    ($cpu:ident, $fix:expr, "#")      => { $cpu.immediate() };
    ($cpu:ident, $fix:expr, "zp")     => { $cpu.zero_page() };
    ($cpu:ident, $fix:expr, "zp,x")   => { $cpu.zero_page_indexed($cpu.x) };
    ($cpu:ident, $fix:expr, "zp,y")   => { $cpu.zero_page_indexed($cpu.y) };
    ($cpu:ident, $fix:expr, "abs")    => { $cpu.absolute() };
    ($cpu:ident, $fix:expr, "abs,x")  => { $cpu.absolute_indexed($cpu.x, $fix) };
    ($cpu:ident, $fix:expr, "abs,y")  => { $cpu.absolute_indexed($cpu.y, $fix) };
    ($cpu:ident, $fix:expr, "(zp)")   => { $cpu.indirect() };
    ($cpu:ident, $fix:expr, "(zp,x)") => { $cpu.indirect_x() };
    ($cpu:ident, $fix:expr, "(zp),y") => { $cpu.indirect_y($fix) };
}

macro_rules! load {
    ($cpu:ident, $operation:ident, $mode:tt) => {{
        let address = address!($cpu, Fix::IfCrossed, $mode);
        let value = $cpu.read(address);
        $cpu.$operation(value);
    }};
}

/// ADC and SBC. In decimal mode the 65C02 spends a cycle on getting the flags right.
macro_rules! add {
    ($cpu:ident, $operation:ident, $mode:tt) => {{
        let address = address!($cpu, Fix::IfCrossed, $mode);
        let value = $cpu.read(address);
        if $cpu.decimal && $cpu.cmos {
            $cpu.read(address);
        }
        $cpu.$operation(value);
    }};
}

macro_rules! store {
    ($cpu:ident, $value:expr, $mode:tt) => {{
        let address = address!($cpu, Fix::Always, $mode);
        $cpu.write(address, $value);
    }};
}

macro_rules! modify {
    ($cpu:ident, $operation:ident, $mode:tt) => {
        modify!($cpu, $operation, $mode, Fix::Always)
    };
    ($cpu:ident, $operation:ident, $mode:tt, $fix:expr) => {{
        let address = address!($cpu, $fix, $mode);
        let old = $cpu.read_to_modify(address);
        let new = $cpu.$operation(old);
        $cpu.write(address, new);
    }};
}

/// A shift of `abs,X`, which the 65C02 does a cycle sooner within a page.
macro_rules! shift_indexed {
    ($cpu:ident, $operation:ident) => {{
        let fix = if $cpu.cmos {
            Fix::IfCrossed
        } else {
            Fix::Always
        };
        modify!($cpu, $operation, "abs,x", fix)
    }};
}

macro_rules! implied {
    ($cpu:ident, $register:ident = $value:expr) => {{
        $cpu.idle();
        $cpu.$register = $value;
    }};
}

macro_rules! pull {
    ($cpu:ident, $operation:ident) => {{
        let value = $cpu.pull_register();
        $cpu.$operation(value);
    }};
}

impl<B: Bus> Core<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn instruction(&mut self) {
        match self.opcode() {
            0x00 => self.brk(),
            0x01 => load!(self, ora, "(zp,x)"),
            0x05 => load!(self, ora, "zp"),
            0x06 => modify!(self, asl, "zp"),
            0x08 => self.push_register(self.flags() | BREAK),
            0x09 => load!(self, ora, "#"),
            0x0A => implied!(self, a = self.asl(self.a)),
            0x0D => load!(self, ora, "abs"),
            0x0E => modify!(self, asl, "abs"),
            0x10 => self.branch(!self.negative()),
            0x11 => load!(self, ora, "(zp),y"),
            0x15 => load!(self, ora, "zp,x"),
            0x16 => modify!(self, asl, "zp,x"),
            0x18 => implied!(self, carry = false),
            0x19 => load!(self, ora, "abs,y"),
            0x1D => load!(self, ora, "abs,x"),
            0x1E => shift_indexed!(self, asl),
            0x20 => self.jsr(),
            0x21 => load!(self, and, "(zp,x)"),
            0x24 => load!(self, bit, "zp"),
            0x25 => load!(self, and, "zp"),
            0x26 => modify!(self, rol, "zp"),
            0x28 => pull!(self, set_flags),
            0x29 => load!(self, and, "#"),
            0x2A => implied!(self, a = self.rol(self.a)),
            0x2C => load!(self, bit, "abs"),
            0x2D => load!(self, and, "abs"),
            0x2E => modify!(self, rol, "abs"),
            0x30 => self.branch(self.negative()),
            0x31 => load!(self, and, "(zp),y"),
            0x35 => load!(self, and, "zp,x"),
            0x36 => modify!(self, rol, "zp,x"),
            0x38 => implied!(self, carry = true),
            0x39 => load!(self, and, "abs,y"),
            0x3D => load!(self, and, "abs,x"),
            0x3E => shift_indexed!(self, rol),
            0x40 => self.rti(),
            0x41 => load!(self, eor, "(zp,x)"),
            0x45 => load!(self, eor, "zp"),
            0x46 => modify!(self, lsr, "zp"),
            0x48 => self.push_register(self.a),
            0x49 => load!(self, eor, "#"),
            0x4A => implied!(self, a = self.lsr(self.a)),
            0x4C => self.pc = self.absolute(),
            0x4D => load!(self, eor, "abs"),
            0x4E => modify!(self, lsr, "abs"),
            0x50 => self.branch(!self.overflow),
            0x51 => load!(self, eor, "(zp),y"),
            0x55 => load!(self, eor, "zp,x"),
            0x56 => modify!(self, lsr, "zp,x"),
            0x58 => implied!(self, irq_masked = false),
            0x59 => load!(self, eor, "abs,y"),
            0x5D => load!(self, eor, "abs,x"),
            0x5E => shift_indexed!(self, lsr),
            0x60 => self.rts(),
            0x61 => add!(self, adc, "(zp,x)"),
            0x65 => add!(self, adc, "zp"),
            0x66 => modify!(self, ror, "zp"),
            0x68 => pull!(self, lda),
            0x69 => add!(self, adc, "#"),
            0x6A => implied!(self, a = self.ror(self.a)),
            0x6C => self.jump_indirect(),
            0x6D => add!(self, adc, "abs"),
            0x6E => modify!(self, ror, "abs"),
            0x70 => self.branch(self.overflow),
            0x71 => add!(self, adc, "(zp),y"),
            0x75 => add!(self, adc, "zp,x"),
            0x76 => modify!(self, ror, "zp,x"),
            0x78 => implied!(self, irq_masked = true),
            0x79 => add!(self, adc, "abs,y"),
            0x7D => add!(self, adc, "abs,x"),
            0x7E => shift_indexed!(self, ror),
            0x81 => store!(self, self.a, "(zp,x)"),
            0x84 => store!(self, self.y, "zp"),
            0x85 => store!(self, self.a, "zp"),
            0x86 => store!(self, self.x, "zp"),
            0x88 => implied!(self, y = self.dec(self.y)),
            0x8A => implied!(self, a = self.result(self.x)),
            0x8C => store!(self, self.y, "abs"),
            0x8D => store!(self, self.a, "abs"),
            0x8E => store!(self, self.x, "abs"),
            0x90 => self.branch(!self.carry),
            0x91 => store!(self, self.a, "(zp),y"),
            0x94 => store!(self, self.y, "zp,x"),
            0x95 => store!(self, self.a, "zp,x"),
            0x96 => store!(self, self.x, "zp,y"),
            0x98 => implied!(self, a = self.result(self.y)),
            0x99 => store!(self, self.a, "abs,y"),
            0x9A => implied!(self, s = self.x),
            0x9D => store!(self, self.a, "abs,x"),
            0xA0 => load!(self, ldy, "#"),
            0xA1 => load!(self, lda, "(zp,x)"),
            0xA2 => load!(self, ldx, "#"),
            0xA4 => load!(self, ldy, "zp"),
            0xA5 => load!(self, lda, "zp"),
            0xA6 => load!(self, ldx, "zp"),
            0xA8 => implied!(self, y = self.result(self.a)),
            0xA9 => load!(self, lda, "#"),
            0xAA => implied!(self, x = self.result(self.a)),
            0xAC => load!(self, ldy, "abs"),
            0xAD => load!(self, lda, "abs"),
            0xAE => load!(self, ldx, "abs"),
            0xB0 => self.branch(self.carry),
            0xB1 => load!(self, lda, "(zp),y"),
            0xB4 => load!(self, ldy, "zp,x"),
            0xB5 => load!(self, lda, "zp,x"),
            0xB6 => load!(self, ldx, "zp,y"),
            0xB8 => implied!(self, overflow = false),
            0xB9 => load!(self, lda, "abs,y"),
            0xBA => implied!(self, x = self.result(self.s)),
            0xBC => load!(self, ldy, "abs,x"),
            0xBD => load!(self, lda, "abs,x"),
            0xBE => load!(self, ldx, "abs,y"),
            0xC0 => load!(self, cpy, "#"),
            0xC1 => load!(self, cmp, "(zp,x)"),
            0xC4 => load!(self, cpy, "zp"),
            0xC5 => load!(self, cmp, "zp"),
            0xC6 => modify!(self, dec, "zp"),
            0xC8 => implied!(self, y = self.inc(self.y)),
            0xC9 => load!(self, cmp, "#"),
            0xCA => implied!(self, x = self.dec(self.x)),
            0xCC => load!(self, cpy, "abs"),
            0xCD => load!(self, cmp, "abs"),
            0xCE => modify!(self, dec, "abs"),
            0xD0 => self.branch(!self.zero()),
            0xD1 => load!(self, cmp, "(zp),y"),
            0xD5 => load!(self, cmp, "zp,x"),
            0xD6 => modify!(self, dec, "zp,x"),
            0xD8 => implied!(self, decimal = false),
            0xD9 => load!(self, cmp, "abs,y"),
            0xDD => load!(self, cmp, "abs,x"),
            0xDE => modify!(self, dec, "abs,x"),
            0xE0 => load!(self, cpx, "#"),
            0xE1 => add!(self, sbc, "(zp,x)"),
            0xE4 => load!(self, cpx, "zp"),
            0xE5 => add!(self, sbc, "zp"),
            0xE6 => modify!(self, inc, "zp"),
            0xE8 => implied!(self, x = self.inc(self.x)),
            0xE9 => add!(self, sbc, "#"),
            0xEA => self.idle(),
            0xEC => load!(self, cpx, "abs"),
            0xED => add!(self, sbc, "abs"),
            0xEE => modify!(self, inc, "abs"),
            0xF0 => self.branch(self.zero()),
            0xF1 => add!(self, sbc, "(zp),y"),
            0xF5 => add!(self, sbc, "zp,x"),
            0xF6 => modify!(self, inc, "zp,x"),
            0xF8 => implied!(self, decimal = true),
            0xF9 => add!(self, sbc, "abs,y"),
            0xFD => add!(self, sbc, "abs,x"),
            0xFE => modify!(self, inc, "abs,x"),
            opcode if self.cmos => self.cmos_instruction(opcode),
            opcode => self.undocumented_instruction(opcode),
        }
    }

    /// What the 65C02 added. Its remaining opcodes do nothing, at various lengths and speeds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cmos_instruction(&mut self, opcode: u8) {
        match opcode {
            0x04 => modify!(self, tsb, "zp"),
            0x0C => modify!(self, tsb, "abs"),
            0x12 => load!(self, ora, "(zp)"),
            0x14 => modify!(self, trb, "zp"),
            0x1A => implied!(self, a = self.inc(self.a)),
            0x1C => modify!(self, trb, "abs"),
            0x32 => load!(self, and, "(zp)"),
            0x34 => load!(self, bit, "zp,x"),
            0x3A => implied!(self, a = self.dec(self.a)),
            0x3C => load!(self, bit, "abs,x"),
            0x52 => load!(self, eor, "(zp)"),
            0x5A => self.push_register(self.y),
            0x64 => store!(self, 0, "zp"),
            0x72 => add!(self, adc, "(zp)"),
            0x74 => store!(self, 0, "zp,x"),
            0x7A => pull!(self, ldy),
            0x7C => self.jump_indirect_x(),
            0x80 => self.branch(true),
            0x89 => load!(self, test_bits, "#"),
            0x92 => store!(self, self.a, "(zp)"),
            0x9C => store!(self, 0, "abs"),
            0x9E => store!(self, 0, "abs,x"),
            0xB2 => load!(self, lda, "(zp)"),
            0xD2 => load!(self, cmp, "(zp)"),
            0xDA => self.push_register(self.x),
            0xF2 => add!(self, sbc, "(zp)"),
            0xFA => pull!(self, ldx),
            0x44 => load!(self, ignore, "zp"),
            0x54 | 0xD4 | 0xF4 => load!(self, ignore, "zp,x"),
            0x5C => {
                let address = self.absolute();
                self.read(address | 0xFF00);
                for _ in 0..4 {
                    self.read(0xFFFF);
                }
            }
            0xDC | 0xFC => {
                self.absolute();
                self.reread_operand();
            }
            _ if opcode & 0x0F == 0x02 => load!(self, ignore, "#"),
            _ => {}
        }
    }

    /// The NMOS chip decodes its unassigned opcodes like their neighbours, often two at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undocumented_instruction(&mut self, opcode: u8) {
        match opcode {
            0x0B | 0x2B => load!(self, anc, "#"),
            0x4B => load!(self, alr, "#"),
            0x6B => load!(self, arr, "#"),
            0x8B => load!(self, ane, "#"),
            0xAB => load!(self, lxa, "#"),
            0xCB => load!(self, sbx, "#"),
            0xEB => load!(self, sbc, "#"),
            0xBB => load!(self, las, "abs,y"),
            0x93 | 0x9B | 0x9C | 0x9E | 0x9F => self.store_masked_by_page(opcode),
            0x80 | 0x82 | 0x89 | 0xC2 | 0xE2 => load!(self, ignore, "#"),
            _ if opcode & 0x0F == 0x02 => self.jam(),
            _ if opcode & 0x0F == 0x0A => self.idle(),
            _ => self.combined_instruction(opcode),
        }
    }

    /// The regular undocumented opcodes: bits 2-4 give the mode and bits 5-7 the operation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn combined_instruction(&mut self, opcode: u8) {
        const SAX: u8 = 4;
        const LAX: u8 = 5;
        let operation = opcode >> 5;
        let is_nop = opcode & 3 == 0;
        let uses_x = !is_nop && matches!(operation, SAX | LAX);
        let index = if uses_x { self.y } else { self.x };
        let fix = if is_nop || operation == LAX {
            Fix::IfCrossed
        } else {
            Fix::Always
        };
        let address = match (opcode >> 2) & 7 {
            0 => self.indirect_x(),
            1 => self.zero_page(),
            3 => self.absolute(),
            4 => self.indirect_y(fix),
            5 => self.zero_page_indexed(index),
            6 => self.absolute_indexed(self.y, fix),
            _ => self.absolute_indexed(index, fix),
        };
        if is_nop {
            self.read(address);
        } else if operation == SAX {
            self.write(address, self.a & self.x);
        } else if operation == LAX {
            let value = self.read(address);
            self.lax(value);
        } else {
            let old = self.read_to_modify(address);
            let new = match operation {
                0 => self.asl(old),
                1 => self.rol(old),
                2 => self.lsr(old),
                3 => self.ror(old),
                6 => self.dec(old),
                _ => self.inc(old),
            };
            self.write(address, new);
            match operation {
                0 => self.ora(new),
                1 => self.and(new),
                2 => self.eor(new),
                3 => self.adc(new),
                6 => self.cmp(new),
                _ => self.sbc(new),
            }
        }
    }

    /// SHA, SHX, SHY and TAS, whose value shares the internal bus with the page number plus one.
    /// When indexing carries, real chips also corrupt the address; this follows the test vectors.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store_masked_by_page(&mut self, opcode: u8) {
        let base = if opcode == 0x93 {
            self.indirect()
        } else {
            self.absolute()
        };
        let (register, index) = match opcode {
            0x9C => (self.y, self.x),
            0x9E => (self.x, self.y),
            _ => (self.a & self.x, self.y),
        };
        if opcode == 0x9B {
            self.s = register;
        }
        let address = self.indexed(base, index, Fix::Always);
        self.write(address, register & ((address >> 8) as u8).wrapping_add(1));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ignore(&self, _value: u8) {}
}
