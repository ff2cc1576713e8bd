//! The 6522 VIA: two ports, two timers, four control lines and their interrupts.
//!
//! Not modelled: handshake outputs, input latching, the timer's output on PB7, and shifting by any
//! clock but CB1.

use super::stored::stored_fields;

const SHIFT_FLAG: u8 = 0x04;
const TIMER_2_FLAG: u8 = 0x20;
const TIMER_1_FLAG: u8 = 0x40;
const ALL_FLAGS: u8 = 0x7F;

// Bits of the auxiliary control register.
const SHIFT_BY_CB1: u8 = 0x0C;
const COUNT_PULSES: u8 = 0x20;
const FREE_RUNNING: u8 = 0x40;

/// A timer loaded with n runs out this many cycles, plus n, later.
const TIMER_OVERHEAD: u64 = 2;

/// An input whose edges matter. The control lines are numbered by their interrupt flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Ca2 = 0x01,
    Ca1 = 0x02,
    Cb2 = 0x08,
    Cb1 = 0x10,
    /// What timer 2 can count.
    Pb6 = 0x80,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Port {
    output: u8,
    direction: u8,
}

impl Port {
    /// The levels on the pins, given what the outside puts on those that are inputs.
    pub fn pins(self, inputs: u8) -> u8 {
        (self.output & self.direction) | (inputs & !self.direction)
    }
}

#[derive(Clone, Copy, Debug)]
struct Timer {
    latch: u16,
    /// The cycle at which the count shows $FFFF.
    expires: u64,
    /// Whether running out will raise the flag.
    armed: bool,
}

impl Default for Timer {
    /// Programs find a card by seeing timer 1 count down, which it would not do from a latch of 0.
    fn default() -> Self {
        Self {
            latch: 0xFF00,
            expires: 0,
            armed: false,
        }
    }
}

impl Timer {
    fn start(&mut self, high: u8, now: u64) {
        self.latch = u16::from_le_bytes([self.latch as u8, high]);
        self.expires = now + u64::from(self.latch) + TIMER_OVERHEAD;
        self.armed = true;
    }

    fn set_low(&mut self, low: u8) {
        self.latch = (self.latch & 0xFF00) | u16::from(low);
    }

    fn count(self, now: u64) -> u16 {
        self.expires.wrapping_sub(now + 1) as u16
    }
}

#[derive(Clone, Debug, Default)]
pub struct Via {
    pub a: Port,
    pub b: Port,
    timer_1: Timer,
    /// When timer 1 last ran out.
    reloaded_at: u64,
    timer_2: Timer,
    /// Timer 2's count while it counts pulses.
    pulses_left: u16,
    shifter: u8,
    shifts_left: u8,
    auxiliary: u8,
    peripheral: u8,
    flags: u8,
    enabled: u8,
    /// A bit for each [`Line`] that is high.
    high_lines: u8,
}

impl Via {
    /// Makes every pin an input and turns the interrupts off. The timers count on.
    pub fn reset(&mut self) {
        let disarmed = |timer| Timer {
            armed: false,
            ..timer
        };
        *self = Self {
            timer_1: disarmed(self.timer_1),
            reloaded_at: self.reloaded_at,
            timer_2: disarmed(self.timer_2),
            shifter: self.shifter,
            high_lines: self.high_lines,
            ..Self::default()
        };
    }

    pub fn irq(&self) -> bool {
        self.flags & self.enabled != 0
    }

    /// Whether any source of interrupts is enabled.
    pub fn may_interrupt(&self) -> bool {
        self.enabled != 0
    }

    /// Whether timer 2 is waiting for pulses on PB6.
    pub fn counts_pulses(&self) -> bool {
        self.auxiliary & COUNT_PULSES != 0 && self.timer_2.armed
    }

    /// When a timer will next interrupt, if ever.
    pub fn next_interrupt(&self) -> u64 {
        let due = |timer: Timer, flag| match timer.armed && self.enabled & flag != 0 {
            true => timer.expires,
            false => u64::MAX,
        };
        let first = due(self.timer_1, TIMER_1_FLAG);
        match self.auxiliary & COUNT_PULSES {
            0 => first.min(due(self.timer_2, TIMER_2_FLAG)),
            _ => first,
        }
    }

    pub fn catch_up(&mut self, now: u64) {
        if let Some(late) = now.checked_sub(self.timer_1.expires) {
            if self.timer_1.armed {
                self.flags |= TIMER_1_FLAG;
            }
            self.timer_1.armed &= self.auxiliary & FREE_RUNNING != 0;
            let period = u64::from(self.timer_1.latch) + TIMER_OVERHEAD;
            self.reloaded_at = now - late % period;
            self.timer_1.expires = self.reloaded_at + period;
        }
        if self.auxiliary & COUNT_PULSES == 0 && now >= self.timer_2.expires {
            self.timer_2_runs_out();
        }
    }

    fn timer_2_runs_out(&mut self) {
        if std::mem::take(&mut self.timer_2.armed) {
            self.flags |= TIMER_2_FLAG;
        }
    }

    pub fn is_high(&self, line: Line) -> bool {
        self.high_lines & line as u8 != 0
    }

    pub fn set_line(&mut self, line: Line, high: bool) {
        if self.is_high(line) == high {
            return;
        }
        self.high_lines ^= line as u8;
        // The peripheral control register picks each line's edge, or makes CA2 or CB2 an output.
        let (rising, output) = match line {
            Line::Ca1 => (0x01, 0),
            Line::Ca2 => (0x04, 0x08),
            Line::Cb1 => (0x10, 0),
            Line::Cb2 => (0x40, 0x80),
            Line::Pb6 => return self.count_pulse(high),
        };
        if self.peripheral & output == 0 && (self.peripheral & rising != 0) == high {
            self.flags |= line as u8;
        }
        if line == Line::Cb1 && high && self.auxiliary & SHIFT_BY_CB1 == SHIFT_BY_CB1 {
            self.shifter = (self.shifter << 1) | u8::from(self.is_high(Line::Cb2));
            if self.shifts_left == 1 {
                self.flags |= SHIFT_FLAG;
            }
            self.shifts_left = self.shifts_left.saturating_sub(1);
        }
    }

    fn count_pulse(&mut self, high: bool) {
        if !high && self.auxiliary & COUNT_PULSES != 0 {
            self.pulses_left = self.pulses_left.wrapping_sub(1);
            if self.pulses_left == u16::MAX {
                self.timer_2_runs_out();
            }
        }
    }

    /// `inputs` are the outside's levels on ports A and B.
    pub fn read(&mut self, register: u8, inputs: [u8; 2], now: u64) -> u8 {
        self.catch_up(now);
        self.acknowledge(register);
        let timer_1 = match now == self.reloaded_at {
            true => u16::MAX,
            false => self.timer_1.count(now),
        };
        let timer_2 = match self.auxiliary & COUNT_PULSES {
            0 => self.timer_2.count(now),
            _ => self.pulses_left,
        };
        match register {
            0 => self.b.pins(inputs[1]),
            2 => self.b.direction,
            3 => self.a.direction,
            4 => {
                self.flags &= !TIMER_1_FLAG;
                timer_1 as u8
            }
            5 => (timer_1 >> 8) as u8,
            6 => self.timer_1.latch as u8,
            7 => (self.timer_1.latch >> 8) as u8,
            8 => {
                self.flags &= !TIMER_2_FLAG;
                timer_2 as u8
            }
            9 => (timer_2 >> 8) as u8,
            10 => self.shifter,
            11 => self.auxiliary,
            12 => self.peripheral,
            13 => self.flags | (u8::from(self.irq()) << 7),
            14 => self.enabled | 0x80,
            _ => self.a.pins(inputs[0]),
        }
    }

    pub fn write(&mut self, register: u8, value: u8, now: u64) {
        self.catch_up(now);
        self.acknowledge(register);
        match register {
            0 => self.b.output = value,
            2 => self.b.direction = value,
            3 => self.a.direction = value,
            4 | 6 => self.timer_1.set_low(value),
            5 => {
                self.timer_1.start(value, now);
                self.flags &= !TIMER_1_FLAG;
            }
            7 => {
                self.timer_1.latch = u16::from_le_bytes([self.timer_1.latch as u8, value]);
                self.flags &= !TIMER_1_FLAG;
            }
            8 => self.timer_2.set_low(value),
            9 => {
                self.timer_2.start(value, now);
                self.pulses_left = self.timer_2.latch;
                self.flags &= !TIMER_2_FLAG;
            }
            10 => self.shifter = value,
            11 => self.auxiliary = value,
            12 => self.peripheral = value,
            13 => self.flags &= !value,
            14 if value & 0x80 != 0 => self.enabled |= value & ALL_FLAGS,
            14 => self.enabled &= !value,
            _ => self.a.output = value,
        }
    }

    /// What reading and writing a register both do.
    fn acknowledge(&mut self, register: u8) {
        // A second control line that is an "independent" input keeps its flag.
        let handshake = |first: Line, second: Line, control: u8| match control & 0x0A {
            0x02 => first as u8,
            _ => first as u8 | second as u8,
        };
        match register {
            0 => self.flags &= !handshake(Line::Cb1, Line::Cb2, self.peripheral >> 4),
            1 => self.flags &= !handshake(Line::Ca1, Line::Ca2, self.peripheral),
            10 => (self.flags, self.shifts_left) = (self.flags & !SHIFT_FLAG, 8),
            _ => {}
        }
    }
}

stored_fields!(Via, |via| {
    "a" => via.a,
    "b" => via.b,
    "timer_1" => via.timer_1,
    "reloaded_at" => via.reloaded_at,
    "timer_2" => via.timer_2,
    "pulses_left" => via.pulses_left,
    "sr" => via.shifter,
    "shifts_left" => via.shifts_left,
    "acr" => via.auxiliary,
    "pcr" => via.peripheral,
    "ifr" => via.flags,
    "ier" => via.enabled,
    "high_lines" => via.high_lines,
});

stored_fields!(Port, |port| {
    "output" => port.output,
    "direction" => port.direction,
});

stored_fields!(Timer, |timer| {
    "latch" => timer.latch,
    "expires" => timer.expires,
    "armed" => timer.armed,
});

#[cfg(test)]
mod tests {
    use super::*;

    const IDLE: [u8; 2] = [0xFF; 2];

    fn programmed(writes: &[(u8, u8)]) -> Via {
        let mut via = Via::default();
        for &(register, value) in writes {
            via.write(register, value, 100);
        }
        via
    }

    #[test]
    fn a_free_running_timer_repeats_every_latch_plus_two_cycles() {
        let mut via = programmed(&[(11, FREE_RUNNING), (14, 0xC0), (4, 10), (5, 0)]);
        assert_eq!(via.read(4, IDLE, 101), 10);
        assert_eq!(via.read(13, IDLE, 111), 0);
        assert_eq!(via.read(13, IDLE, 112), 0xC0);
        assert_eq!(via.read(4, IDLE, 112), 0xFF);
        assert!(!via.irq());
        assert_eq!(via.next_interrupt(), 124);
        via.catch_up(1313);
        assert_eq!((via.irq(), via.next_interrupt()), (true, 1324));
    }

    #[test]
    fn timer_2_interrupts_once_and_counts_on() {
        let mut via = programmed(&[(14, 0xA0), (8, 5), (9, 0)]);
        via.catch_up(107);
        assert!(via.irq());
        assert_eq!(via.read(8, IDLE, 109), 0xFD);
        via.catch_up(200_000);
        assert!(!via.irq());
    }

    #[test]
    fn a_reset_keeps_the_latches_and_stops_the_interrupts() {
        let mut via = programmed(&[(11, FREE_RUNNING), (14, 0xC0), (4, 0x34), (5, 2)]);
        via.reset();
        let read = [6, 7, 11, 13, 14].map(|register| via.read(register, IDLE, 5000));
        assert_eq!(read, [0x34, 2, 0, 0, 0x80]);
    }

    #[test]
    fn timer_2_can_count_pulses() {
        let mut via = programmed(&[(11, COUNT_PULSES), (14, 0xA0), (8, 2), (9, 0)]);
        let raised = [(); 3].map(|()| {
            via.set_line(Line::Pb6, true);
            via.set_line(Line::Pb6, false);
            via.catch_up(1000);
            via.irq()
        });
        assert_eq!(raised, [false, false, true]);
    }

    #[test]
    fn a_control_line_flags_its_chosen_edge_until_the_port_is_read() {
        let mut via = programmed(&[(12, 0x10)]);
        via.set_line(Line::Ca2, true);
        via.set_line(Line::Cb1, true);
        assert_eq!(via.read(13, IDLE, 100), Line::Cb1 as u8);
        via.set_line(Line::Ca2, false);
        via.read(0, IDLE, 100);
        via.read(15, IDLE, 100);
        assert_eq!(via.read(13, IDLE, 100), Line::Ca2 as u8);
        via.read(1, IDLE, 100);
        assert_eq!(via.read(13, IDLE, 100), 0);
    }
}
