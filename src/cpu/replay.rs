//! Stopping in mid-instruction.
//!
//! An instruction's course depends only on the registers it starts with and on what its pins see.
//! So a half-done instruction is kept as just that. To advance it, it is run again from the top:
//! past cycles are answered from the history, the new one goes to the real bus, and any after it
//! go nowhere. The registers are committed once no cycle was left over.

use super::sequence::Core;
use super::{Bus, Lines, State};

/// What the pins saw in one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub struct Pins {
    pub lines: Lines,
    pub data: u8,
}

/// The cycles so far of the instruction in progress.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History(pub Vec<Pins>);

impl History {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

struct Replay<'a> {
    bus: &'a mut dyn Bus,
    history: &'a mut Vec<Pins>,
    cycle: usize,
    /// The first cycle that must not happen yet.
    end: usize,
}

impl Replay<'_> {
    #[inline(never)]
    fn access(&mut self, perform: impl FnOnce(&mut dyn Bus) -> u8) -> u8 {
        let cycle = self.cycle;
        self.cycle += 1;
        if let Some(past) = self.history.get(cycle) {
            return past.data;
        }
        if cycle >= self.end {
            return 0;
        }
        let lines = self.bus.lines();
        let data = perform(self.bus);
        self.history.push(Pins { lines, data });
        data
    }
}

impl Bus for Replay<'_> {
    fn read(&mut self, address: u16) -> u8 {
        self.access(|bus| bus.read(address))
    }

    fn fetch(&mut self, address: u16) -> u8 {
        self.access(|bus| bus.fetch(address))
    }

    fn write(&mut self, address: u16, value: u8) {
        self.access(|bus| {
            bus.write(address, value);
            value
        });
    }

    #[inline(never)]
    fn lines(&self) -> Lines {
        self.history
            .get(self.cycle)
            .map_or_else(|| self.bus.lines(), |past| past.lines)
    }
}

/// Advances by `cycles`, or to the end of the instruction if that comes first.
pub(super) fn advance(state: &mut State, history: &mut History, bus: &mut dyn Bus, cycles: usize) {
    let end = history.0.len().saturating_add(cycles);
    let mut replay = Replay {
        bus,
        history: &mut history.0,
        cycle: 0,
        end,
    };
    let mut core = Core::new(*state, &mut replay);
    core.step();
    let after = core.state();
    if replay.cycle <= end {
        *state = after;
        history.0.clear();
    }
}
