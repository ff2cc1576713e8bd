//! The Apple ///'s MM58167 clock chip. Its alarm and periodic interrupts are not modelled.

use super::CLOCK_HZ;
use super::clock::{Calendar, bcd};
use super::stored::stored_fields;

const THOUSANDTHS: u8 = 0;
const HUNDREDTHS: u8 = 1;
const SECONDS: u8 = 2;
const MONTH: u8 = 7;
const FIRST_LATCH: u8 = 8;
const LAST_LATCH: u8 = 15;
/// Writing here starts the minute afresh.
const GO: u8 = 21;

/// The chip knows no leap years.
const MONTH_DAYS: [u8; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/// Second, minute, hour, weekday (1 is Sunday), day and month, in binary.
type Counters = [u8; 6];

/// Until the guest sets it, it shows the calendar, as if its battery had kept it going.
#[derive(Clone, Debug, Default)]
pub struct Mm58167 {
    /// What the guest set, and at which cycle.
    setting: Option<(Counters, u64)>,
    latches: Option<[u8; 8]>,
}

impl Mm58167 {
    pub fn read(&self, register: u8, calendar: &Calendar, now: u64) -> u8 {
        let hz = u64::from(CLOCK_HZ);
        let since = self.setting.map_or(calendar.set_at(), |(_, at)| at);
        let milliseconds = now.saturating_sub(since) % hz * 1000 / hz;
        match register & 0x1F {
            THOUSANDTHS => ((milliseconds % 10) as u8) << 4,
            HUNDREDTHS => bcd((milliseconds / 10) as u8),
            counter @ SECONDS..=MONTH => {
                bcd(self.counters(calendar, now)[usize::from(counter - SECONDS)])
            }
            latch @ FIRST_LATCH..=LAST_LATCH => {
                self.latches(calendar, now)[usize::from(latch - FIRST_LATCH)]
            }
            _ => 0,
        }
    }

    pub fn write(&mut self, register: u8, value: u8, calendar: &Calendar, now: u64) {
        let mut counters = self.counters(calendar, now);
        match register & 0x1F {
            counter @ SECONDS..=MONTH => {
                counters[usize::from(counter - SECONDS)] = (value >> 4) * 10 + (value & 0x0F);
                self.setting = Some((counters, now));
            }
            latch @ FIRST_LATCH..=LAST_LATCH => {
                let mut latches = self.latches(calendar, now);
                latches[usize::from(latch - FIRST_LATCH)] = value;
                self.latches = Some(latches);
            }
            GO => {
                counters[0] = 0;
                self.setting = Some((counters, now));
            }
            _ => {}
        }
    }

    fn counters(&self, calendar: &Calendar, now: u64) -> Counters {
        if let Some((counters, at)) = self.setting {
            return advanced(counters, now.saturating_sub(at) / u64::from(CLOCK_HZ));
        }
        let time = calendar.time(now);
        let weekday = time.weekday().to_sunday_one_offset();
        [
            time.second(),
            time.minute(),
            time.hour(),
            weekday,
            time.day(),
            time.month(),
        ]
        .map(|field| field as u8)
    }

    /// The chip counts no years, so SOS keeps the year in the alarm's day and month: the low two
    /// bits of each BCD digit in the first, and the high two in the second.
    fn latches(&self, calendar: &Calendar, now: u64) -> [u8; 8] {
        self.latches.unwrap_or_else(|| {
            let year = bcd(calendar.time(now).year().rem_euclid(100) as u8);
            [0, 0, 0, 0, 0, 0, year | 0xCC, (year >> 2) | 0xCC]
        })
    }
}

fn advanced(mut counters: Counters, seconds: u64) -> Counters {
    let [clock @ .., weekday, day, month] = &mut counters;
    let mut carry = seconds;
    for (counter, limit) in clock.iter_mut().zip([60, 60, 24]) {
        let total = u64::from(*counter) + carry;
        (*counter, carry) = ((total % limit) as u8, total / limit);
    }
    // Once a year has set any impossible date right, dates and weekdays repeat every seven.
    const PERIOD: u64 = 7 * 365;
    for _ in 0..carry.min(PERIOD + carry % PERIOD) {
        *weekday = *weekday % 7 + 1;
        let last = MONTH_DAYS.get(usize::from(*month).wrapping_sub(1));
        if *day < *last.unwrap_or(&31) {
            *day += 1;
        } else {
            (*day, *month) = (1, *month % 12 + 1);
        }
    }
    counters
}

stored_fields!(Mm58167, |clock| {
    "setting" => clock.setting,
    "latches" => clock.latches,
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::clock::DateTime;

    #[test]
    fn it_shows_the_calendar_until_set_and_then_runs_on_from_there() {
        let calendar = Calendar::new(DateTime::default(), 0);
        let mut chip = Mm58167::default();
        let shown = |chip: &Mm58167, now| {
            [1, 2, 3, 4, 5, 6, 7].map(|register| chip.read(register, &calendar, now))
        };
        let later = u64::from(CLOCK_HZ) * 5 / 2;
        assert_eq!(shown(&chip, later), [0x50, 0x02, 0x00, 0x12, 5, 0x01, 0x01]);
        for (register, value) in (SECONDS..).zip([0x59, 0x59, 0x23, 7, 0x31, 0x12]) {
            chip.write(register, value, &calendar, 0);
        }
        assert_eq!(shown(&chip, later), [0x50, 0x01, 0x00, 0x00, 1, 0x01, 0x01]);
    }
}
