//! The processor's two speeds, and the things that happen by themselves as time passes.

use super::Apple3;
use super::memory::Environment;
use crate::device::via::Line;
use crate::machine::board::LONGEST_INSTRUCTION;
use crate::video::HEIGHT;
use crate::video::beam::{self, BLANK_CYCLES, CYCLES_PER_FRAME, CYCLES_PER_LINE};

/// A cycle of the 1.02 MHz clock is counted as 64 ticks.
pub const TICK_BITS: u32 = 6;
pub const SLOW_CYCLE: u8 = 1 << TICK_BITS;
// The 2 MHz clock loses cycles to refresh and to the video. The loss is spread evenly, which gives
// 1.8 MHz with the screen off and 1.4 with it on.
const FAST_CYCLE: u8 = 36;
const FAST_CYCLE_WITH_VIDEO: u8 = 47;

const VISIBLE_CYCLES: u64 = HEIGHT as u64 * CYCLES_PER_LINE;

/// How long a processor cycle lasts.
pub fn cycle_ticks(environment: Environment) -> u8 {
    match (
        environment.has(Environment::SLOW),
        environment.has(Environment::SCREEN),
    ) {
        (true, _) => SLOW_CYCLE,
        (false, true) => FAST_CYCLE_WITH_VIDEO,
        (false, false) => FAST_CYCLE,
    }
}

pub fn in_any_blank(cycle: u64) -> bool {
    let (line, step) = beam::position(cycle);
    line >= HEIGHT || step < BLANK_CYCLES
}

/// The next cycle that is at the start or `split` cycles into a period.
fn next_edge(now: u64, period: u64, split: u64) -> u64 {
    let within = now % period;
    now - within + if within < split { split } else { period }
}

impl Apple3 {
    pub(super) fn ticks(&self) -> u64 {
        (self.common.cycles << TICK_BITS) + u64::from(self.spare_ticks)
    }

    pub(super) fn set_ticks(&mut self, ticks: u64) {
        self.common.cycles = ticks >> TICK_BITS;
        self.spare_ticks = ticks as u8 % SLOW_CYCLE;
    }

    /// Ends a bus cycle that took this many ticks.
    pub(super) fn advance_ticks(&mut self, ticks: u8) {
        self.set_ticks(self.ticks() + u64::from(ticks));
        if self.common.cycles >= self.next_event {
            self.catch_up();
        }
    }

    /// The last cycle at which an instruction can start and meet no event.
    pub(super) fn fast_path_deadline(&self) -> u64 {
        match self.irq() {
            true => 0,
            false => self.next_event.saturating_sub(LONGEST_INSTRUCTION),
        }
    }

    fn catch_up(&mut self) {
        let now = self.common.cycles;
        self.via_d.catch_up(now);
        self.via_e.catch_up(now);
        let blank = beam::in_vertical_blank(now);
        if blank && !self.via_e.is_high(Line::Cb1) && self.loading_font {
            self.font.load(self.memory.system_bank());
        }
        self.via_e.set_line(Line::Cb2, blank);
        self.via_e.set_line(Line::Cb1, blank);
        self.via_e.set_line(Line::Pb6, in_any_blank(now));
        // Cards interrupt through one VIA input, and joystick A's button through another.
        self.via_d.set_line(Line::Ca1, !self.common.irq);
        self.via_d
            .set_line(Line::Ca2, self.common.game_port.buttons[2]);
        self.sound.catch_up(now, &mut self.common.speaker);
        self.sos
            .catch_up(self.keyboard.is_pending(), now, &mut self.common.probes);
        self.schedule();
    }

    /// Works out the next event, after anything that may have moved it.
    pub(super) fn schedule(&mut self) {
        let now = self.common.cycles;
        let beam = match self.via_e.counts_pulses() {
            true => next_edge(now, CYCLES_PER_LINE, BLANK_CYCLES as u64),
            false => next_edge(now, CYCLES_PER_FRAME, VISIBLE_CYCLES),
        };
        self.next_event = beam
            .min(self.via_d.next_interrupt())
            .min(self.via_e.next_interrupt())
            .min(self.sound.next_change())
            .min(self.sos.next_poll());
        self.common.probes.deadline = self.common.probes.deadline.min(self.fast_path_deadline());
    }
}
