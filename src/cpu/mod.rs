//! The 6502 and 65C02, which know only a bus.
//!
//! Every clock cycle is one call to the [`Bus`], dummy reads and writes included. Each instruction
//! is written once, as straight-line code (`decode.rs`), and can be driven in two ways:
//! [`Cpu::run`] executes whole instructions with the registers in locals, and [`Cpu::tick`]
//! advances one cycle and can rest in mid-instruction (`replay.rs`).

mod alu;
mod decode;
mod replay;
mod sequence;
#[cfg(test)]
mod tests;

pub use replay::{History, Pins};
use sequence::Core;

/// What the processor's pins are wired to. Each `fetch`, `read` and `write` is one clock cycle.
pub trait Bus {
    fn read(&mut self, address: u16) -> u8;

    fn write(&mut self, address: u16, value: u8);

    /// A read with SYNC high: an opcode, or the first cycle of an interrupt.
    fn fetch(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    /// The interrupt inputs as the last cycle left them.
    fn lines(&self) -> Lines {
        Lines::default()
    }

    /// False promises that no interrupt is waiting or can arrive, which spares the polling.
    fn can_interrupt(&self) -> bool {
        true
    }
}

/// The interrupt inputs; true is asserted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    pub irq: bool,
    pub nmi: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    /// The original, with its undocumented opcodes.
    Nmos,
    /// The enhanced IIe's 65C02, without Rockwell's bit instructions or WDC's WAI and STP.
    Cmos,
}

/// The processor's registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    /// The program counter.
    pub pc: u16,
    /// The accumulator.
    pub a: u8,
    /// Index register X.
    pub x: u8,
    /// Index register Y.
    pub y: u8,
    /// The stack pointer.
    pub s: u8,
    /// The flags, NV-BDIZC.
    pub p: u8,
}

/// What the processor does at the next instruction boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Instruction,
    Interrupt,
    Reset,
    /// Only a reset revives it.
    Jammed,
}

/// Everything that outlasts an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    chip: Chip,
    pub registers: Registers,
    pub next: Next,
    pub nmi_level: bool,
    pub nmi_latched: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cpu {
    pub state: State,
    pub history: History,
}

impl Cpu {
    /// A processor just powered on: its first seven cycles are the reset sequence.
    pub fn new(chip: Chip) -> Self {
        let mut cpu = Self::with_registers(chip, Registers::default());
        cpu.reset();
        cpu
    }

    /// A processor about to fetch the instruction at `registers.pc`.
    pub fn with_registers(chip: Chip, registers: Registers) -> Self {
        let state = State {
            chip,
            registers,
            next: Next::Instruction,
            nmi_level: false,
            nmi_latched: false,
        };
        Self {
            state,
            history: History::default(),
        }
    }

    pub fn chip(&self) -> Chip {
        self.state.chip
    }

    /// In mid-instruction, these are the registers as the instruction found them.
    pub fn registers(&self) -> Registers {
        self.state.registers
    }

    /// Abandons any instruction in progress, and any jam or reset.
    pub fn set_registers(&mut self, registers: Registers) {
        *self = Self::with_registers(self.state.chip, registers);
    }

    pub fn reset(&mut self) {
        self.state.next = Next::Reset;
        self.state.nmi_latched = false;
        self.history = History::default();
    }

    pub fn is_jammed(&self) -> bool {
        self.state.next == Next::Jammed
    }

    pub fn mid_instruction(&self) -> bool {
        !self.history.is_empty()
    }

    /// Whether the next cycle fetches an opcode that will be executed.
    pub fn at_instruction(&self) -> bool {
        self.state.next == Next::Instruction && !self.mid_instruction()
    }

    /// Advances one clock cycle.
    pub fn tick(&mut self, bus: &mut dyn Bus) {
        replay::advance(&mut self.state, &mut self.history, bus, 1);
    }

    /// Runs one instruction or interrupt sequence, or the rest of the one in progress.
    pub fn step(&mut self, bus: &mut dyn Bus) {
        replay::advance(&mut self.state, &mut self.history, bus, usize::MAX);
    }

    /// Runs whole instructions, at least one, until `stop` says so, given the bus and the address
    /// of the next. It does nothing unless [at an instruction](Self::at_instruction), and returns
    /// as soon as that is no longer so: interrupts and resets are for [`Self::step`].
    ///
    /// Each bus type gets its own copy of the instruction set, so keep its methods small.
    #[inline(always)]
    pub fn run<B: Bus>(&mut self, bus: &mut B, stop: impl Fn(&B, u16) -> bool) {
        if !self.at_instruction() {
            return;
        }
        let mut core = Core::new(self.state, bus);
        core.next = Next::Instruction;
        loop {
            core.instruction();
            if core.next != Next::Instruction || stop(core.bus, core.pc) {
                break;
            }
        }
        self.state = core.state();
    }
}
