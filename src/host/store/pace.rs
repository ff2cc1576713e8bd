//! When to save: not after every block, yet within a second of any.

use std::time::{Duration, Instant};

use super::{GuestActivity, WriteState};

/// How long a guest that writes without a pause may go unsaved.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
/// How long to leave a host that has refused a write.
const RETRY_WAIT: Duration = Duration::from_secs(1);

/// Why it is time to save.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// The guest has stopped writing.
    Settled,
    /// The guest is still writing, and the disk may be caught half-changed.
    Overdue,
}

/// Follows a disk's write counter.
#[derive(Debug)]
pub struct Pace {
    seen: u64,
    unsaved_since: Option<Instant>,
    failed_at: Option<Instant>,
}

impl Pace {
    pub fn new(changes: u64) -> Self {
        Self {
            seen: changes,
            unsaved_since: None,
            failed_at: None,
        }
    }

    /// Looks at the counter, and says whether to save now.
    pub fn due(&mut self, changes: u64, guest: GuestActivity) -> Option<Due> {
        let is_writing = std::mem::replace(&mut self.seen, changes) != changes;
        if is_writing {
            self.unsaved_since.get_or_insert_with(Instant::now);
        }
        let waited = self.unsaved_since?.elapsed();
        match guest {
            GuestActivity::Stopped => Some(Due::Settled),
            _ if self
                .failed_at
                .is_some_and(|time| time.elapsed() < RETRY_WAIT) =>
            {
                None
            }
            GuestActivity::Busy if is_writing => (waited >= LONGEST_WAIT).then_some(Due::Overdue),
            GuestActivity::Busy | GuestActivity::Idle => Some(Due::Settled),
        }
    }

    /// How long the oldest unsaved write has waited.
    pub fn waited(&self) -> Duration {
        self.unsaved_since
            .map_or(Duration::ZERO, |time| time.elapsed())
    }

    /// Notes how a save went, with a notice if the host has begun or ceased to refuse.
    pub fn record(
        &mut self,
        result: Result<(), impl std::fmt::Display>,
        notices: &mut Vec<String>,
    ) {
        match (&result, self.failed_at) {
            (Ok(()), Some(_)) => notices.push("saved after all; the disk works again".into()),
            (Err(cause), None) => notices.push(format!("cannot be saved: {cause}")),
            _ => {}
        }
        self.failed_at = result.is_err().then(Instant::now);
        self.unsaved_since = self.failed_at;
    }

    pub fn state(&self) -> WriteState {
        if self.failed_at.is_some() {
            WriteState::Failing
        } else {
            WriteState::Writable
        }
    }

    pub fn has_unsaved(&self) -> bool {
        self.unsaved_since.is_some()
    }
}
