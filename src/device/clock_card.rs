//! The clock card: a ThunderClock's one register, and beside it the time in BCD.
//!
//! A ThunderClock's register leads to a uPD1990, which shifts the time out bit by bit and divides
//! its crystal for the interrupts. Its calendar has no year.

use super::clock::{Calendar, bcd};
use super::stored::stored_fields;
use super::{CLOCK_HZ, NEVER};

/// Until it is first written, this reads as [`YEAR`] does.
const CONTROL: u8 = 0;
/// Reading this latches the month, day, weekday, hour, minute and second in registers 1 to 6.
const YEAR: u8 = 7;
const ACKNOWLEDGE: u8 = 8;

// Bits written to the control register.
const DATA_IN: u8 = 0x01;
const SHIFT_CLOCK: u8 = 0x02;
const STROBE: u8 = 0x04;
const COMMAND: u8 = 0x38;
const INTERRUPTS_ON: u8 = 0x40;
// Bits read from it.
const INTERRUPTING: u8 = 0x20;
const DATA_OUT: u8 = 0x80;

// Commands, which the strobe's rise carries out.
const HOLD: u8 = 0x00;
const SHIFT: u8 = 0x08;
const READ_TIME: u8 = 0x18;
const RATE_64: u8 = 0x20;
const RATE_256: u8 = 0x28;
const RATE_2048: u8 = 0x30;

const SHIFTER_BITS: u32 = 40;

#[derive(Clone, Debug)]
pub struct ClockCard {
    /// The year of the century, month, day, weekday (0 is Sunday), hour, minute and second.
    latched: [u8; 7],
    control: Option<u8>,
    shifter: u64,
    shifting: bool,
    ticks_per_second: u16,
    irq_at: u64,
}

impl Default for ClockCard {
    fn default() -> Self {
        Self {
            latched: [0; 7],
            control: None,
            shifter: 0,
            shifting: false,
            ticks_per_second: 64,
            irq_at: NEVER,
        }
    }
}

impl ClockCard {
    pub fn reset(&mut self) {
        (self.control, self.irq_at) = (None, NEVER);
    }

    /// The cycle from which it pulls the IRQ line, if it is left alone.
    pub fn irq_at(&self) -> u64 {
        self.irq_at
    }

    pub fn read(&mut self, register: u8, calendar: &Calendar, now: u64) -> Option<u8> {
        match register {
            CONTROL if self.control.is_some() => Some(
                (u8::from(self.shifter & 1 != 0) * DATA_OUT)
                    | (u8::from(now >= self.irq_at) * INTERRUPTING),
            ),
            CONTROL | YEAR => {
                self.latched = fields(calendar, now);
                Some(self.latched[0])
            }
            ACKNOWLEDGE => {
                self.irq_at = self.next_interrupt(now);
                None
            }
            _ => self.latched.get(usize::from(register)).copied(),
        }
    }

    pub fn write(&mut self, register: u8, value: u8, calendar: &Calendar, now: u64) {
        if register != CONTROL {
            return;
        }
        let risen = value & !self.control.replace(value).unwrap_or(0);
        if risen & STROBE != 0 {
            self.execute(value & COMMAND, calendar, now);
        }
        if risen & SHIFT_CLOCK != 0 && self.shifting {
            self.shifter = (self.shifter >> 1) | (u64::from(value & DATA_IN) << (SHIFTER_BITS - 1));
        }
        if now < self.irq_at || value & INTERRUPTS_ON == 0 {
            self.irq_at = self.next_interrupt(now);
        }
    }

    fn execute(&mut self, command: u8, calendar: &Calendar, now: u64) {
        match command {
            HOLD | SHIFT => self.shifting = command == SHIFT,
            READ_TIME => {
                let [_, _, day, weekday, hour, minute, second] = fields(calendar, now);
                let month = calendar.time(now).month() as u8;
                let bytes = [second, minute, hour, day, (month << 4) | weekday, 0, 0, 0];
                (self.shifter, self.shifting) = (u64::from_le_bytes(bytes), false);
            }
            RATE_64 => self.ticks_per_second = 64,
            RATE_256 => self.ticks_per_second = 256,
            RATE_2048 => self.ticks_per_second = 2048,
            _ => {}
        }
    }

    fn next_interrupt(&self, now: u64) -> u64 {
        if self.control.unwrap_or(0) & INTERRUPTS_ON == 0 {
            return NEVER;
        }
        let (second, rate) = (u64::from(CLOCK_HZ), u64::from(self.ticks_per_second));
        let within = now % second;
        let tick = within * rate / second + 1;
        now - within + (tick * second).div_ceil(rate)
    }
}

fn fields(calendar: &Calendar, now: u64) -> [u8; 7] {
    let time = calendar.time(now);
    [
        time.year().rem_euclid(100) as i8,
        time.month(),
        time.day(),
        time.weekday().to_sunday_zero_offset(),
        time.hour(),
        time.minute(),
        time.second(),
    ]
    .map(|field| bcd(field as u8))
}

stored_fields!(ClockCard, |card| {
    "latched" => card.latched,
    "control" => card.control,
    "shifter" => card.shifter,
    "shifting" => card.shifting,
    "ticks_per_second" => card.ticks_per_second,
    "irq_at" => card.irq_at,
} valid if card.ticks_per_second != 0);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::clock::DateTime;

    const SECOND: u64 = CLOCK_HZ as u64;

    fn leap_eve() -> Calendar {
        let eve = DateTime {
            year: 2028,
            month: 2,
            day: 28,
            hour: 23,
            minute: 59,
            second: 59,
        };
        Calendar::new(eve, 0)
    }

    fn command(card: &mut ClockCard, command: u8) {
        for value in [command, command | STROBE, command] {
            card.write(CONTROL, value, &leap_eve(), 0);
        }
    }

    #[test]
    fn the_card_runs_into_a_leap_day_and_holds_what_it_latched() {
        let mut card = ClockCard::default();
        let fields = [0, 1, 2, 3, 4, 5, 6].map(|register| {
            let now = SECOND * (13 + u64::from(register));
            card.read(register, &leap_eve(), now).unwrap()
        });
        assert_eq!(fields, [0x28, 0x02, 0x29, 2, 0x00, 0x00, 0x12]);
    }

    #[test]
    fn the_time_shifts_out_from_the_seconds_up() {
        let (mut card, calendar) = (ClockCard::default(), leap_eve());
        command(&mut card, READ_TIME);
        command(&mut card, SHIFT);
        let mut time = 0;
        for bit in 0..SHIFTER_BITS {
            time |= u64::from(card.read(CONTROL, &calendar, 0).unwrap() >> 7) << bit;
            card.write(CONTROL, SHIFT_CLOCK, &calendar, 0);
            card.write(CONTROL, 0, &calendar, 0);
        }
        assert_eq!(time, 0x21_28_23_59_59);
        assert_eq!(card.read(YEAR, &calendar, 0), Some(0x28));
    }

    #[test]
    fn it_interrupts_at_each_rate_until_acknowledged() {
        for (rate, expected) in [(RATE_64, 64), (RATE_256, 256), (RATE_2048, 2048)] {
            let (mut card, calendar) = (ClockCard::default(), leap_eve());
            command(&mut card, rate);
            card.write(CONTROL, INTERRUPTS_ON, &calendar, 0);
            let mut count = 0;
            while card.irq_at() <= SECOND {
                let now = card.irq_at();
                assert_eq!(card.read(CONTROL, &calendar, now - 1), Some(0));
                assert_eq!(card.read(CONTROL, &calendar, now), Some(INTERRUPTING));
                card.read(ACKNOWLEDGE, &calendar, now);
                count += 1;
            }
            assert_eq!(count, expected);
        }
    }
}
