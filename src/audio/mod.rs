//! The machine's changes of level as samples.

mod synth;

pub use synth::Synth;

use crate::machine::Step;

/// Every machine here divides the same 14.318 MHz crystal, 912 ticks to 65 cycles.
pub const CYCLES_PER_SECOND: f64 = 14_318_180.0 * 65.0 / 912.0;

/// What the sound did for a while. Times count from the clip's start, so clips can follow each
/// other across a rewind or a change of machine.
#[derive(Clone, Debug, Default)]
pub struct Clip {
    pub cycles: u64,
    pub steps: Vec<Step>,
}

impl Clip {
    /// The clip from cycle `start` to `end`, out of steps timed by the same clock.
    pub fn between(start: u64, end: u64, steps: impl IntoIterator<Item = Step>) -> Self {
        let cycles = end.saturating_sub(start);
        let rebase = |(cycle, levels): Step| (cycle.saturating_sub(start).min(cycles), levels);
        Self {
            cycles,
            steps: steps.into_iter().map(rebase).collect(),
        }
    }
}
