//! Keeps the machine in step with the host's clock, a video frame at a time.

use std::thread;
use std::time::{Duration, Instant};

use crate::host::{HostSession, Speed};
use crate::session::Outcome;
use crate::video::beam::CYCLES_PER_FRAME;

/// A host that falls further behind than this lets the time go.
const MOST_FRAMES_OWED: u32 = 6;
/// Cycles between looks at the host's clock.
const SLICE: u64 = 2 * CYCLES_PER_FRAME;

/// A clock that ticks at the machine's frame rate.
pub struct Pacer {
    /// When the next frame should start.
    due: Instant,
    /// The part of a cycle, or the end of an instruction, carried over from the last frame.
    credit: f64,
}

impl Pacer {
    /// A clock whose first frame is due now.
    pub fn new() -> Self {
        Self {
            due: Instant::now(),
            credit: 0.0,
        }
    }

    /// Sleeps until the next frame is due.
    pub fn wait(&self) {
        thread::sleep(self.due.saturating_duration_since(Instant::now()));
    }

    /// Lets a frame go by with the machine stopped.
    pub fn skip(&mut self, session: &HostSession) {
        self.due = Instant::now() + period(session);
    }

    /// Runs the frames that are due, at a multiple of the real speed.
    pub fn run(&mut self, session: &mut HostSession, times: f64) -> Outcome {
        let (now, period) = (Instant::now(), period(session));
        let late = now.saturating_duration_since(self.due);
        let mut frames = 1 + late.div_duration_f64(period) as u32;
        if frames > MOST_FRAMES_OWED {
            (frames, self.due) = (1, now);
        }
        self.due += period * frames;
        self.credit += f64::from(frames) * CYCLES_PER_FRAME as f64 * times;

        let before = session.cycles_run();
        let mut outcome = Outcome::Running;
        let mut spent = 0;
        while (spent as f64) < self.credit && outcome == Outcome::Running {
            // The host may be unable to give what was asked. It must still answer the user.
            if session.out_of_cycles() || (spent > 0 && now.elapsed() > period * MOST_FRAMES_OWED) {
                break;
            }
            outcome = session.run_for((self.credit.ceil() as u64 - spent).min(SLICE));
            spent = session.cycles_run() - before;
        }
        self.credit = (self.credit - spent as f64).min(0.0);
        outcome
    }

    /// Runs flat out for one frame of the host's time, or until `keep_on` says to stop.
    pub fn fast_forward(
        &mut self,
        session: &mut HostSession,
        keep_on: impl Fn(&HostSession) -> bool,
    ) -> Outcome {
        self.skip(session);
        loop {
            let outcome = session.run_for(SLICE);
            let stopped = outcome != Outcome::Running || session.out_of_cycles();
            if stopped || !keep_on(session) || Instant::now() >= self.due {
                return outcome;
            }
        }
    }
}

/// Whether to run flat out. Even at `max`, a guest that only waits for a key is not fast-forwarded.
pub fn should_fast_forward(session: &HostSession, speed: Speed) -> bool {
    session.should_fast_forward() || (speed == Speed::Max && !session.is_waiting())
}

/// The multiple of the real speed when not fast-forwarding.
pub fn steady_multiple(speed: Speed) -> f64 {
    match speed {
        Speed::Times(times) => times,
        Speed::Max => 1.0,
    }
}

fn period(session: &HostSession) -> Duration {
    Duration::from_secs(CYCLES_PER_FRAME) / session.machine().model().clock_hz()
}
