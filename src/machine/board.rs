//! What each family's motherboard provides to [`Machine`](super::Machine).

use super::probes::Probes;
use super::{Bank, DriveId};
use crate::cpu::{Bus, Cpu, Registers};
use crate::device::clock::{Calendar, DateTime};
use crate::device::drive_state::DriveState;
use crate::device::game_port::GamePort;
use crate::device::mixer::{Pan, Track};
use crate::device::mouse::Pointer;
use crate::device::speaker::Speaker;
use crate::device::stored::{Visitor, stored_fields};
use crate::video::Frame;

/// The parts that the host handles in the same way on every board.
#[derive(Clone, Debug)]
pub struct Common {
    /// Cycles of the 1.02 MHz clock since the machine was built.
    pub cycles: u64,
    pub probes: Probes,
    pub calendar: Calendar,
    pub speaker: Speaker,
    pub game_port: GamePort,
    pub pointer: Pointer,
    pub key_held: bool,
    /// The IRQ line as pulled from outside the board.
    pub irq: bool,
}

/// No instruction is longer, so one that starts this far before an event ends before it.
pub const LONGEST_INSTRUCTION: u64 = 8;

/// Devices add to the time without checking, so a snapshot must leave them room.
const MOST_CYCLES: u64 = 1 << 56;

impl Common {
    pub fn new(start: DateTime) -> Self {
        Self {
            cycles: 0,
            probes: Probes::default(),
            calendar: Calendar::new(start, 0),
            speaker: Speaker::default(),
            game_port: GamePort::default(),
            pointer: Pointer::default(),
            key_held: false,
            irq: false,
        }
    }
}

/// A motherboard and its cards. As a [`Bus`] it counts its own cycles and reports to its probes.
pub trait Board: Bus {
    fn common(&self) -> &Common;
    fn common_mut(&mut self) -> &mut Common;

    /// Runs at least one instruction, and returns no later than the probes' deadline, a breakpoint
    /// or an address that [`Self::before_instruction`] cares about. `cpu.step(self)` is a correct, slow way.
    fn run(&mut self, cpu: &mut Cpu);
    /// The processor is about to execute the instruction at `registers.pc`.
    fn before_instruction(&mut self, registers: Registers);
    fn watchpoints_changed(&mut self);

    /// Shows `visitor` all but [`Common`] and the drives, and drops whatever is cached from them.
    fn visit_parts(&mut self, visitor: &mut dyn Visitor);

    fn reset(&mut self);
    /// Forgets memory and switches, and keeps disks, probes and the cycle count.
    fn power_cycle(&mut self);

    /// The Clear Screen key, which only an Apple 1 has.
    fn clear_screen(&mut self) {}

    fn press_key(&mut self, ascii: u8);
    fn key_pending(&self) -> bool;

    /// The host's pointer has moved from here to where [`Common`] has it.
    fn pointer_moved(&mut self, _from: Pointer) {}

    /// Like the speaker's `record`, `take` and `moves`, for any sound cards.
    fn record_card_sound(&mut self, _on: bool) {}
    fn take_card_sound(&mut self) -> Vec<(Pan, Track)> {
        Vec::new()
    }
    fn card_sound_changes(&self) -> u64 {
        0
    }

    fn bank_at(&self, address: u16) -> Bank;
    fn peek(&self, address: u16) -> u8;
    fn peek_bank(&self, bank: Bank, address: u16) -> u8;
    fn poke(&mut self, address: u16, value: u8);
    /// A board with one bank of RAM needs no more than this.
    fn poke_bank(&mut self, _bank: Bank, address: u16, value: u8) {
        self.poke(address, value);
    }
    fn switches(&self) -> Vec<(&'static str, u8)>;

    /// See [`ActivitySample`](super::ActivitySample).
    fn copy_ram(&self) -> Vec<u8>;
    fn copy_screen(&self) -> Vec<u8>;
    /// Whether a device may yet pull the IRQ line.
    fn may_interrupt(&self) -> bool {
        self.common().irq
    }

    fn text_screen(&self) -> Vec<String>;
    fn follow_beam(&mut self, on: bool);
    fn render(&mut self, frame: &mut Frame);

    fn drive_ids(&self) -> Vec<DriveId>;
    fn drive_state(&self, drive: DriveId) -> Option<&DriveState>;
    fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState>;
    /// A disk has left its drive, which only a /// notices.
    fn disk_removed(&mut self, _drive: DriveId) {}
}

stored_fields!(Common, |board| {
    "cycles" => board.cycles,
    "key_held" => board.key_held,
    "pointer" => board.pointer,
    "irq" => board.irq,
} valid if board.cycles < MOST_CYCLES);
