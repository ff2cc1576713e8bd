//! Follows the beam lazily: nothing is scanned until something on the screen is about to change.

use super::{View, dots};
use crate::video::beam::{self, BLANK_CYCLES, CYCLES_PER_FRAME, CYCLES_PER_LINE};
use crate::video::{CELLS, Frame, HEIGHT, Signal};

/// Makes the picture. Nothing in it affects the machine, so it need not be saved.
#[derive(Clone, Default)]
pub struct Scanner {
    trace: Option<Box<Trace>>,
}

/// What the beam has drawn.
#[derive(Clone)]
struct Trace {
    /// The first cycle not yet scanned.
    next_cycle: u64,
    scanning: Vec<Signal>,
    finished: Vec<Signal>,
    /// Whether `finished` holds a frame yet.
    has_frame: bool,
}

impl Scanner {
    /// Starts or stops following the beam. Without that, changes in mid-frame do not show.
    pub fn set_tracking(&mut self, on: bool) {
        if on != self.is_tracking() {
            self.trace = on.then(|| Box::new(Trace::new()));
        }
    }

    /// Whether [`Self::catch_up`] has anything to do.
    #[inline]
    pub fn is_tracking(&self) -> bool {
        self.trace.is_some()
    }

    /// Call this before the CPU changes the mode, or memory that the mode shows, during `cycle`.
    #[inline]
    pub fn catch_up(&mut self, cycle: u64, view: &View) {
        if let Some(trace) = &mut self.trace {
            // Video has the first half of each cycle, so it has made this cycle's fetch already.
            trace.scan_until(cycle + 1, view);
        }
    }

    /// Draws the last whole frame that the beam made or, failing that, memory as it is now.
    pub fn draw(&mut self, cycle: u64, view: &View, frame: &mut Frame) {
        self.catch_up(cycle, view);
        if let Some(trace) = self.trace.as_ref().filter(|trace| trace.has_frame) {
            for (y, signal) in trace.finished.iter().enumerate() {
                frame.draw_signal(y, signal);
            }
        } else {
            let mut signal = Signal::BLANK;
            for y in 0..HEIGHT {
                dots::scan(view, beam::flash(cycle), y, 0..CELLS, &mut signal);
                frame.draw_signal(y, &signal);
            }
        }
    }
}

impl Trace {
    fn new() -> Self {
        let blank = vec![Signal::BLANK; HEIGHT];
        Self {
            next_cycle: 0,
            scanning: blank.clone(),
            finished: blank,
            has_frame: false,
        }
    }

    fn scan_until(&mut self, end: u64, view: &View) {
        // Frames before the last whole one will never be seen.
        let visible_cycles = HEIGHT as u64 * CYCLES_PER_LINE;
        let last_whole = end.saturating_sub(visible_cycles) / CYCLES_PER_FRAME * CYCLES_PER_FRAME;
        let mut cycle = self.next_cycle.max(last_whole);

        while cycle < end {
            let (y, step) = beam::position(cycle);
            if y >= HEIGHT {
                cycle = cycle.next_multiple_of(CYCLES_PER_FRAME);
                continue;
            }
            let count = (CYCLES_PER_LINE - step as u64).min(end - cycle);
            let cell_at = |step: usize| step.saturating_sub(BLANK_CYCLES);
            let cells = cell_at(step)..cell_at(step + count as usize);
            let ends_frame = y == HEIGHT - 1 && cells.end == CELLS;
            dots::scan(view, beam::flash(cycle), y, cells, &mut self.scanning[y]);
            if ends_frame {
                std::mem::swap(&mut self.scanning, &mut self.finished);
                self.has_frame = true;
            }
            cycle += count;
        }
        self.next_cycle = cycle;
    }
}
