//! The built-in Disk II controller, and how it chooses among four drives.

use super::memory::NOTHING;
use crate::device::disk2::Controller;
use crate::device::drive_state::DriveState;
use crate::device::stored::stored_fields;

/// The controller answers where a card in this slot would.
pub const SLOT: u8 = 6;
pub const DRIVES: u8 = 4;

const PHASE_1_ON: u8 = 0x3;
const INTERNAL: u8 = 0xA;
const EXTERNAL: u8 = 0xB;

#[derive(Clone)]
pub struct Floppies {
    controller: Controller,
    /// Whether the controller talks to the external chain.
    external: bool,
    /// The switches at $C0D0-$C0D5: an external drive's number, and a bit that stops the internal one.
    selects: u8,
    /// One bit for each of the stepper's phases.
    phases: u8,
    /// A drive whose disk has been changed stays silent until phase 1 is pulsed.
    switched: [bool; DRIVES as usize],
    connected: Option<usize>,
}

impl Default for Floppies {
    fn default() -> Self {
        Self {
            controller: Controller::new(DRIVES.into()),
            external: false,
            selects: 0,
            phases: 0,
            switched: Default::default(),
            connected: None,
        }
    }
}

impl Floppies {
    pub fn reset(&mut self, now: u64) {
        self.controller.reset(now);
        (self.external, self.selects, self.phases) = (false, 0, 0);
        self.connected = Some(0);
    }

    pub fn drive_state(&self, unit: u8) -> Option<&DriveState> {
        Some(&self.controller.drives.get(usize::from(unit))?.state)
    }

    pub fn drive_state_mut(&mut self, unit: u8) -> Option<&mut DriveState> {
        Some(&mut self.controller.drives.get_mut(usize::from(unit))?.state)
    }

    pub fn note_removal(&mut self, unit: u8) {
        if let Some(switched) = self.switched.get_mut(usize::from(unit)) {
            *switched = true;
        }
    }

    /// The video borrows the first three phases as its fine scroll.
    pub fn scroll(&self) -> u8 {
        self.phases & 7
    }

    /// Throws one of the switches at $C0D0-$C0D5.
    pub fn select(&mut self, switch: u8, now: u64) {
        set_bit(&mut self.selects, switch);
        self.connect(now);
    }

    /// With no disk to read, the latch holds still.
    pub fn read(&mut self, switch: u8, now: u64) -> u8 {
        let latch = match self.route(switch, now) {
            true => self.controller.read(switch, now),
            false => None,
        };
        latch
            .filter(|_| self.connected.is_some())
            .unwrap_or(NOTHING)
    }

    pub fn write(&mut self, switch: u8, value: u8, now: u64) {
        if self.route(switch, now) {
            self.controller.write(switch, value, now);
        }
    }

    /// Does the ///'s part of a controller switch. Returns whether the controller has a part too.
    fn route(&mut self, switch: u8, now: u64) -> bool {
        match switch {
            INTERNAL | EXTERNAL => self.external = switch == EXTERNAL,
            ..8 => set_bit(&mut self.phases, switch),
            _ => {}
        }
        if let (PHASE_1_ON, Some(unit)) = (switch, self.chosen()) {
            self.switched[usize::from(unit)] = false;
        }
        self.connect(now);
        !matches!(switch, INTERNAL | EXTERNAL)
    }

    fn chosen(&self) -> Option<u8> {
        match self.external {
            true => Some(self.selects & 3).filter(|&number| number != 0),
            false => (self.selects & 4 == 0).then_some(0),
        }
    }

    fn connect(&mut self, now: u64) {
        let readable = |&unit: &u8| {
            !self.switched[usize::from(unit)]
                && self
                    .drive_state(unit)
                    .is_some_and(|state| state.disk.is_some())
        };
        let drive = self.chosen().filter(readable).map(usize::from);
        if drive != self.connected {
            self.connected = drive;
            self.controller.select(drive, now);
        }
    }
}

/// Each pair of switches clears and sets one bit.
fn set_bit(bits: &mut u8, switch: u8) {
    let bit = switch >> 1;
    *bits = (*bits & !(1 << bit)) | ((switch & 1) << bit);
}

stored_fields!(Floppies, |floppies| {
    "controller" => floppies.controller,
    "external" => floppies.external,
    "selects" => floppies.selects,
    "phases" => floppies.phases,
    "switched" => floppies.switched,
    "connected" => floppies.connected,
} valid if floppies.connected.is_none_or(|drive| drive < DRIVES.into()));
