//! What the host watches without disturbing the guest: console output, keyboard polls,
//! breakpoints and watchpoints.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Stop;
use crate::cpu::Registers;
use crate::device::ram::Ram;
use crate::device::stored::{Invalid, Stored, Value, loaded, stored_fields};

/// Polls further apart than this belong to a program with other things to do.
const STREAK_GAP: u64 = 1000;
/// A host that never collects the console must not run out of memory.
const MOST_CONSOLE_BYTES: usize = 1 << 20;

// The marks that an address can have.
const BREAKPOINT: u8 = 1;
const CONSOLE_ENTRY: u8 = 2;

/// A character that the guest printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub struct ConsoleByte {
    pub cycle: u64,
    /// Seven-bit ASCII, control characters included.
    pub byte: u8,
}

/// Reads of the keyboard that found no key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyPolls {
    pub count: u64,
    /// When the latest was.
    pub cycle: u64,
    /// The address of the instruction after it.
    pub pc: u16,
    /// How many have come in quick succession, with no output or key between them.
    pub streak: u32,
    /// When the first of those was.
    pub streak_start: u64,
    /// When the first was since the last output or key.
    pub first: u64,
    /// Whether the latest stands for a system call that is waiting for a key.
    pub blocked: bool,
}

/// The traces that a guest at work leaves, as they were at one moment.
#[derive(Clone, Default)]
pub struct ActivitySample {
    pub cycle: u64,
    pub registers: Registers,
    /// Without the random seed, which every wait for a key stirs.
    pub ram: Vec<u8>,
    /// The memory that the picture is made from.
    pub screen: Vec<u8>,
    /// How often the speaker has moved, or a sound card been changed.
    pub sounds: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Probes {
    /// The cycle at which a board's inner loop must return. An event brings it forward.
    pub deadline: u64,
    pub console: Vec<ConsoleByte>,
    pub polls: KeyPolls,
    polled: bool,
    /// Reads of a waiting key since it was pressed or the guest last printed.
    pub key_reads: u32,
    pub stop_at_streak: Option<u32>,
    /// How many keys have been pressed, and the last of them.
    pub keys: (u32, u8),
    /// Each address's marks: a flat table, since every instruction consults it.
    marks: Arc<Ram<0x10000>>,
    pub watchpoints: BTreeSet<u16>,
    watch_hit: Option<Stop>,
}

impl Probes {
    pub fn set_breakpoint(&mut self, address: u16, on: bool) {
        // A table that is shared with a clone is copied only for a real change.
        if self.is_breakpoint(address) != on {
            Arc::make_mut(&mut self.marks)[usize::from(address)] ^= BREAKPOINT;
        }
    }

    #[inline(always)]
    pub fn is_breakpoint(&self, address: u16) -> bool {
        self.marks[usize::from(address)] & BREAKPOINT != 0
    }

    pub fn mark_console_entry(&mut self, address: u16) {
        Arc::make_mut(&mut self.marks)[usize::from(address)] |= CONSOLE_ENTRY;
    }

    pub fn is_console_entry(&self, address: u16) -> bool {
        self.marks[usize::from(address)] & CONSOLE_ENTRY != 0
    }

    /// Whether it is a breakpoint or one of the console's entries.
    #[inline(always)]
    pub fn is_marked(&self, address: u16) -> bool {
        self.marks[usize::from(address)] != 0
    }

    pub fn note_write(&mut self, address: u16, value: u8) {
        if !self.watchpoints.is_empty() && self.watchpoints.contains(&address) {
            self.watch_hit = Some(Stop::Watchpoint { address, value });
            self.deadline = 0;
        }
    }

    pub fn note_output(&mut self, byte: u8, cycle: u64) {
        self.note_activity();
        if self.console.len() < MOST_CONSOLE_BYTES {
            self.console.push(ConsoleByte {
                cycle,
                byte: byte & 0x7F,
            });
        }
    }

    /// A key, some output or a reset: whatever the guest was waiting for, it starts afresh.
    pub fn note_activity(&mut self) {
        (self.polls.streak, self.key_reads) = (0, 0);
    }

    pub fn note_key_read(&mut self, found: bool, cycle: u64) {
        if found {
            self.key_reads = self.key_reads.saturating_add(1);
            return;
        }
        let polls = &mut self.polls;
        if polls.streak == 0 {
            polls.first = cycle;
        }
        if polls.streak == 0 || cycle.wrapping_sub(polls.cycle) >= STREAK_GAP {
            (polls.streak, polls.streak_start) = (0, cycle);
        }
        polls.streak = polls.streak.saturating_add(1);
        polls.count = polls.count.wrapping_add(1);
        (polls.cycle, polls.blocked) = (cycle, false);
        self.polled = true;
        self.deadline = 0;
    }

    /// The guest is in a system call that waits for a key.
    pub fn note_blocked(&mut self, cycle: u64) {
        self.note_key_read(false, cycle);
        self.polls.blocked = true;
    }

    /// Why the machine should stop, now that an instruction has ended and left `pc`.
    pub(super) fn stop_reason(&mut self, pc: u16, about_to_execute: bool) -> Option<Stop> {
        let polled = std::mem::take(&mut self.polled);
        if polled {
            self.polls.pc = pc;
        }
        let breaks = about_to_execute && self.is_breakpoint(pc);
        let waits = polled
            && self
                .stop_at_streak
                .is_some_and(|least| self.polls.streak >= least);
        self.watch_hit
            .take()
            .or(breaks.then_some(Stop::Breakpoint(pc)))
            .or(waits.then_some(Stop::KeyPoll))
    }
}

stored_fields!(Probes, |probes| {
    "output" => probes.console,
    "polls" => probes.polls,
    "polled" => probes.polled,
    "key_reads" => probes.key_reads,
});

stored_fields!(KeyPolls, |polls| {
    "count" => polls.count,
    "cycle" => polls.cycle,
    "pc" => polls.pc,
    "streak" => polls.streak,
    "streak_start" => polls.streak_start,
    "first" => polls.first,
    "blocked" => polls.blocked,
});

stored_fields!(ActivitySample, |sample| {
    "cycle" => sample.cycle,
    "registers" => sample.registers,
    "ram" => sample.ram,
    "screen" => sample.screen,
    "sounds" => sample.sounds,
});

/// A pair, since there may be very many.
impl Stored for ConsoleByte {
    fn save(&self) -> Value {
        (self.cycle, self.byte).save()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        loaded(value).map(|pair| (self.cycle, self.byte) = pair)
    }
}
