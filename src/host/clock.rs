//! The host's date and time.

use std::time::{Duration, Instant, SystemTime};

use crate::machine::DateTime;
use crate::media::prodos::Timestamp;

/// Where the guest's clock starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    /// Always on the same date, so that runs repeat.
    #[default]
    Fixed,
    /// At the host's local time.
    Host,
}

impl Clock {
    pub(super) fn now(self) -> DateTime {
        match self {
            Self::Fixed => DateTime::default(),
            Self::Host => {
                let now = jiff::ZonedDateTime::now();
                DateTime {
                    year: now.year().unsigned_abs(),
                    month: now.month().unsigned_abs(),
                    day: now.day().unsigned_abs(),
                    hour: now.hour().unsigned_abs(),
                    minute: now.minute().unsigned_abs(),
                    second: now.second().unsigned_abs(),
                }
            }
        }
    }
}

/// `time` in the host's time zone, as ProDOS keeps it.
pub fn timestamp(time: SystemTime) -> Timestamp {
    let Ok(time) = jiff::ZonedDateTime::try_from(time) else {
        return Timestamp::NONE;
    };
    let (month, day) = (time.month() as u8, time.day() as u8);
    let (hour, minute) = (time.hour() as u8, time.minute() as u8);
    Timestamp::new(time.year() as u16, month, day, hour, minute)
}

/// Says when something that is done at intervals is due.
pub struct Timer {
    interval: Duration,
    last: Instant,
}

impl Timer {
    pub fn new(interval: Duration) -> Self {
        Self {
            interval,
            last: Instant::now(),
        }
    }

    /// Does `job` if it is due. The next interval starts when the job ends.
    pub fn when_due<T>(&mut self, job: impl FnOnce() -> T) -> Option<T> {
        (self.last.elapsed() >= self.interval).then(|| {
            let result = job();
            self.last = Instant::now();
            result
        })
    }
}
