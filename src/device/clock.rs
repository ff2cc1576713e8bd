//! Calendar time that runs with the emulated cycles.

use super::CLOCK_HZ;
use super::stored::stored_fields;
use jiff::{SignedDuration, civil};

/// A local date and time. The default is a fixed date, so that runs repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    /// In full, as 2026.
    pub year: u16,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 59.
    pub second: u8,
}

impl Default for DateTime {
    fn default() -> Self {
        Self {
            year: 2026,
            month: 1,
            day: 1,
            hour: 12,
            minute: 0,
            second: 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Calendar {
    set_to: DateTime,
    set_at: u64,
}

impl Calendar {
    pub fn new(time: DateTime, now: u64) -> Self {
        Self {
            set_to: time,
            set_at: now,
        }
    }

    /// The cycle from which its seconds are counted.
    pub fn set_at(&self) -> u64 {
        self.set_at
    }

    /// An impossible setting counts from the year 0.
    pub fn time(&self, now: u64) -> civil::DateTime {
        let DateTime {
            year,
            month,
            day,
            hour,
            minute,
            second,
        } = self.set_to;
        let [month, day, hour, minute, second] =
            [month, day, hour, minute, second].map(|n| n as i8);
        let start = civil::DateTime::new(year as i16, month, day, hour, minute, second, 0);
        let seconds = now.saturating_sub(self.set_at) / u64::from(CLOCK_HZ);
        start
            .unwrap_or_default()
            .saturating_add(SignedDuration::from_secs(seconds as i64))
    }
}

pub fn bcd(value: u8) -> u8 {
    ((value / 10) << 4) | (value % 10)
}

stored_fields!(Calendar, |calendar| {
    "year" => calendar.set_to.year,
    "month" => calendar.set_to.month,
    "day" => calendar.set_to.day,
    "hour" => calendar.set_to.hour,
    "minute" => calendar.set_to.minute,
    "second" => calendar.set_to.second,
    "set_at" => calendar.set_at,
});
