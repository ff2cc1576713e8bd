//! Address decoding and wiring for each model.
//!
//! A [`Machine`] is a processor and a board. It is plain data that reads no clock and touches no
//! file: build it from a [`Config`], insert disks, then alternate [`Machine::run`] with pressing
//! keys and collecting output.

mod apple1;
mod apple2;
mod apple3;
mod board;
mod config;
mod drives;
mod probes;
mod slots;
mod stored;
mod stuck;
#[cfg(test)]
mod tests;

pub use crate::device::clock::DateTime;
pub use crate::device::drive_state::DriveKind;
pub use crate::device::mixer::Step;
pub use crate::device::mouse::Pointer;
pub use apple1::CFFA1_DRIVE;
pub use config::{Card, Config, ConfigError, Model};
pub use drives::{DriveError, DriveId};
pub use probes::{ActivitySample, ConsoleByte, KeyPolls};

use crate::cpu::{Chip, Cpu, Registers};
use crate::device::mixer::{Pan, mix};
use crate::video::Frame;
use apple1::Apple1;
use apple2::Apple2;
use apple3::Apple3;
use board::{Board, Common};

/// Why [`Machine::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The cycles asked for have passed.
    Budget,
    /// The instruction at this address is next.
    Breakpoint(u16),
    /// The last instruction wrote here.
    Watchpoint { address: u16, value: u8 },
    /// The opcode at this address has locked the processor up until the next reset.
    Jam(u16),
    /// See [`Machine::stop_on_key_poll`].
    KeyPoll,
}

/// What can answer at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bank {
    /// With the language card's bank 2 at $D000.
    Main,
    Aux,
    /// With the language card's bank 1 at $D000.
    MainBank1,
    AuxBank1,
    Rom,
    /// A device, a card's ROM, or nothing.
    Io,
    /// One of the Apple ///'s 32K banks.
    Numbered(u8),
}

/// The keys and controls at one moment, for giving a clone the same at the same cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {
    keys: (u32, u8),
    key_held: bool,
    buttons: [bool; 3],
    paddles: [u8; 4],
    pointer: Pointer,
}

#[derive(Clone)]
enum Boards {
    Apple1(Box<Apple1>),
    Apple2(Box<Apple2>),
    Apple3(Box<Apple3>),
}

impl Boards {
    fn get(&self) -> &dyn Board {
        match self {
            Self::Apple1(board) => &**board,
            Self::Apple2(board) => &**board,
            Self::Apple3(board) => &**board,
        }
    }

    fn get_mut(&mut self) -> &mut dyn Board {
        match self {
            Self::Apple1(board) => &mut **board,
            Self::Apple2(board) => &mut **board,
            Self::Apple3(board) => &mut **board,
        }
    }
}

/// A whole computer. A clone has everything; a snapshot lacks only the host's settings
/// (breakpoints, watchpoints, stopping on polls, following the beam, recording sound).
#[derive(Clone)]
pub struct Machine {
    model: Model,
    memory_kb: u32,
    cpu: Cpu,
    board: Boards,
}

impl Machine {
    /// Builds a machine and switches it on.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        let Config {
            model, memory_kb, ..
        } = config;
        if !model.memory_sizes().contains(&memory_kb) {
            return Err(ConfigError::Memory(model, memory_kb));
        }
        let board = match model {
            Model::Apple1 => Boards::Apple1(Box::new(Apple1::new(config)?)),
            Model::Apple3 => Boards::Apple3(Box::new(Apple3::new(config)?)),
            _ => Boards::Apple2(Box::new(Apple2::new(config)?)),
        };
        let chip = if model == Model::Apple2eEnhanced {
            Chip::Cmos
        } else {
            Chip::Nmos
        };
        Ok(Self {
            model,
            memory_kb,
            cpu: Cpu::new(chip),
            board,
        })
    }

    fn board(&self) -> &dyn Board {
        self.board.get()
    }

    fn board_mut(&mut self) -> &mut dyn Board {
        self.board.get_mut()
    }

    fn common_mut(&mut self) -> &mut Common {
        self.board_mut().common_mut()
    }

    pub fn model(&self) -> Model {
        self.model
    }

    pub fn memory_kb(&self) -> u32 {
        self.memory_kb
    }

    /// Cycles of the 1.02 MHz clock since the machine was built. Nothing sets it back.
    pub fn cycles(&self) -> u64 {
        self.board().common().cycles
    }

    /// Runs whole instructions, always at least one, until `cycles` have passed or there is another
    /// reason to stop.
    pub fn run(&mut self, cycles: u64) -> Stop {
        let end = self.cycles().saturating_add(cycles);
        loop {
            let board = self.board.get_mut();
            if self.cpu.at_instruction() {
                board.common_mut().probes.deadline = end;
                board.run(&mut self.cpu);
            } else {
                self.cpu.step(board);
            }
            if let Some(stop) = self.between_instructions() {
                return stop;
            }
            if self.cycles() >= end {
                return Stop::Budget;
            }
        }
    }

    /// Runs one instruction or interrupt sequence, or the rest of the one in progress.
    pub fn step_instruction(&mut self) -> Stop {
        self.run(0)
    }

    /// Advances the processor by one cycle.
    pub fn step_cycle(&mut self) -> Stop {
        self.cpu.tick(self.board.get_mut());
        if self.mid_instruction() {
            return Stop::Budget;
        }
        self.between_instructions().unwrap_or(Stop::Budget)
    }

    pub fn mid_instruction(&self) -> bool {
        self.cpu.mid_instruction()
    }

    /// Whether the next cycle starts an instruction, not an interrupt or a reset.
    pub fn at_instruction(&self) -> bool {
        self.cpu.at_instruction()
    }

    fn between_instructions(&mut self) -> Option<Stop> {
        let registers = self.cpu.registers();
        let about_to_execute = self.cpu.at_instruction();
        if about_to_execute {
            self.board_mut().before_instruction(registers);
        }
        let stop_reason = self
            .common_mut()
            .probes
            .stop_reason(registers.pc, about_to_execute);
        stop_reason.or(self.cpu.is_jammed().then_some(Stop::Jam(registers.pc)))
    }

    /// Control-Reset.
    pub fn reset(&mut self) {
        self.board_mut().reset();
        self.cpu.reset();
        self.common_mut().probes.note_activity();
    }

    /// Off and on again. The disks stay in their drives.
    pub fn power_cycle(&mut self) {
        self.board_mut().power_cycle();
        self.cpu = Cpu::new(self.cpu.chip());
        self.common_mut().probes.note_activity();
    }

    /// The Apple 1's Clear Screen key.
    pub fn clear_screen(&mut self) {
        self.board_mut().clear_screen();
    }

    #[cfg(feature = "testing")]
    pub fn set_time(&mut self, time: DateTime) {
        let common = self.common_mut();
        common.calendar = crate::device::clock::Calendar::new(time, common.cycles);
    }

    /// Presses a key, replacing any that the guest has not taken.
    pub fn press_key(&mut self, ascii: u8) {
        let key = ascii & 0x7F;
        let key = if self.model.has_lower_case() {
            key
        } else {
            key.to_ascii_uppercase()
        };
        self.board_mut().press_key(key);
        let probes = &mut self.common_mut().probes;
        probes.keys = (probes.keys.0.wrapping_add(1), key);
        probes.note_activity();
    }

    pub fn inputs(&self) -> Inputs {
        let common = self.board().common();
        Inputs {
            keys: common.probes.keys,
            key_held: common.key_held,
            buttons: common.game_port.buttons,
            paddles: common.game_port.paddles,
            pointer: common.pointer,
        }
    }

    pub fn set_inputs(&mut self, inputs: Inputs) {
        if inputs.keys != self.inputs().keys {
            self.press_key(inputs.keys.1);
        }
        let common = self.common_mut();
        (common.probes.keys, common.key_held) = (inputs.keys, inputs.key_held);
        (common.game_port.buttons, common.game_port.paddles) = (inputs.buttons, inputs.paddles);
        self.set_pointer(inputs.pointer);
    }

    /// Whether the guest has yet to take the last key.
    pub fn key_pending(&self) -> bool {
        self.board().key_pending()
    }

    /// Whether any key is down, which a IIe or /// can sense.
    pub fn set_key_held(&mut self, held: bool) {
        self.common_mut().key_held = held;
    }

    /// Buttons 0 and 1 are also the Open Apple and Solid Apple keys.
    pub fn set_button(&mut self, button: usize, down: bool) {
        if let Some(state) = self.common_mut().game_port.buttons.get_mut(button) {
            *state = down;
        }
    }

    pub fn set_paddle(&mut self, paddle: usize, position: u8) {
        if let Some(state) = self.common_mut().game_port.paddles.get_mut(paddle) {
            *state = position;
        }
    }

    /// Moves the host's pointer, which a mouse card follows.
    pub fn set_pointer(&mut self, pointer: Pointer) {
        let from = std::mem::replace(&mut self.common_mut().pointer, pointer);
        if from != pointer {
            self.board_mut().pointer_moved(from);
        }
    }

    /// Pulls the IRQ line, as a card would.
    #[cfg(feature = "testing")]
    pub fn set_irq(&mut self, asserted: bool) {
        self.common_mut().irq = asserted;
    }

    /// What the guest has printed since the last call.
    pub fn take_console(&mut self) -> Vec<ConsoleByte> {
        std::mem::take(&mut self.common_mut().probes.console)
    }

    /// Drops from that whatever was printed after `cycle`.
    pub fn forget_console_after(&mut self, cycle: u64) {
        self.common_mut()
            .probes
            .console
            .retain(|printed| printed.cycle <= cycle);
    }

    pub fn key_polls(&self) -> KeyPolls {
        self.board().common().probes.polls
    }

    pub fn sample_activity(&self) -> ActivitySample {
        let board = self.board();
        ActivitySample {
            cycle: self.cycles(),
            registers: self.registers(),
            ram: board.copy_ram(),
            screen: board.copy_screen(),
            sounds: (board.common().speaker.moves()).wrapping_add(board.card_sound_changes()),
        }
    }

    /// Whether the next instruction leads to itself, with no interrupt to come.
    pub fn is_stuck(&self) -> bool {
        self.cpu.at_instruction()
            && stuck::leads_to_itself(self.registers(), |address| self.peek(address))
            && (stuck::masks_interrupts(self.registers()) || !self.board().may_interrupt())
    }

    /// How often the guest has read the waiting key since it was pressed or the guest last printed.
    pub fn key_reads(&self) -> u32 {
        self.board().common().probes.key_reads
    }

    /// Stops at each read of an empty keyboard that makes a [streak](KeyPolls::streak) this long.
    pub fn stop_on_key_poll(&mut self, streak: Option<u32>) {
        self.common_mut().probes.stop_at_streak = streak;
    }

    /// Stops before any instruction at this address, whichever bank is there.
    pub fn set_breakpoint(&mut self, address: u16, on: bool) {
        self.common_mut().probes.set_breakpoint(address, on);
    }

    /// Stops after any instruction that writes to this address, whichever bank is there.
    pub fn set_watchpoint(&mut self, address: u16, on: bool) {
        let watchpoints = &mut self.common_mut().probes.watchpoints;
        let changed = if on {
            watchpoints.insert(address)
        } else {
            watchpoints.remove(&address)
        };
        if changed {
            self.board_mut().watchpoints_changed();
        }
    }

    pub fn registers(&self) -> Registers {
        self.cpu.registers()
    }

    pub fn set_registers(&mut self, registers: Registers) {
        self.cpu.set_registers(registers);
    }

    /// What the processor would read, without side effects. Device registers give 0.
    pub fn peek(&self, address: u16) -> u8 {
        self.board().peek(address)
    }

    pub fn peek_word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.peek(address), self.peek(address.wrapping_add(1))])
    }

    /// Writes to the RAM, if any, that the processor would write to.
    pub fn poke(&mut self, address: u16, value: u8) {
        self.board_mut().poke(address, value);
    }

    /// Writes to a bank of RAM whether or not it is switched in.
    pub fn poke_bank(&mut self, bank: Bank, address: u16, value: u8) {
        if !matches!(bank, Bank::Rom | Bank::Io) {
            self.board_mut().poke_bank(bank, address, value);
        }
    }

    /// What the processor would read from at this address.
    pub fn bank_at(&self, address: u16) -> Bank {
        self.board().bank_at(address)
    }

    /// Reads a bank whether or not it is switched in. Where it has nothing, this gives 0.
    pub fn peek_bank(&self, bank: Bank, address: u16) -> u8 {
        self.board().peek_bank(bank, address)
    }

    /// The soft switches and control registers, by name.
    pub fn switches(&self) -> Vec<(&'static str, u8)> {
        self.board().switches()
    }

    /// The 24 rows of text, as ASCII without trailing spaces.
    pub fn text_screen(&self) -> Vec<String> {
        self.board().text_screen()
    }

    /// Makes [`Self::render`] show each dot as it was when the beam passed, at some cost in speed.
    pub fn follow_beam(&mut self, on: bool) {
        self.board_mut().follow_beam(on);
    }

    pub fn render(&mut self, frame: &mut Frame) {
        self.board_mut().render(frame);
    }

    pub fn record_sound(&mut self, on: bool) {
        self.common_mut().speaker.record(on);
        self.board_mut().record_card_sound(on);
    }

    /// The changes of output level since the last call, each with its cycle.
    pub fn take_sound(&mut self) -> Vec<Step> {
        let mut tracks = self.board_mut().take_card_sound();
        tracks.push((Pan::Centre, self.common_mut().speaker.take()));
        mix(&tracks)
    }
}
