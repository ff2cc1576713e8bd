//! Follows a 6502 or BASIC program given as FILE. It overwrites the shell, so the watch is on the
//! guest's launcher and on the ROM.

use serde::{Deserialize, Serialize};

use crate::machine::{Bank, Machine};

/// Where `sysfiles/plasma/launch/launcher.s` jumps to what it has loaded.
const START: u16 = 0x0110;
/// What is there once the program has quit: a jump into `PLASMA.SYSTEM`.
const JUMP_TO_PLASMA: [u8; 3] = [0x4C, 0x02, 0x20];
const BASIC_ERROR: u16 = 0xD412;
const BASIC_READY: u16 = 0xD43C;
/// Bit 7 is set while `ONERR` is in force.
const BASIC_TRAPPING: u16 = 0xD8;
const MONITOR_BREAK: u16 = 0xFA59;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Started,
    Ended,
    /// The ROM is about to say why the program cannot go on.
    Failed,
    Crashed,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LauncherWatch {
    /// BASIC's prompt is no end to a 6502 program, which may be a disk system.
    pub is_basic: bool,
    /// Where our ROM reports a call to something that it lacks. `None` with a genuine ROM.
    pub not_offered: Option<u16>,
}

impl LauncherWatch {
    pub fn addresses(self) -> impl Iterator<Item = u16> {
        [START, BASIC_ERROR, BASIC_READY, MONITOR_BREAK]
            .into_iter()
            .chain(self.not_offered)
    }

    /// What a breakpoint at `address` shows, if anything.
    pub fn event(self, address: u16, machine: &Machine) -> Option<Event> {
        match address {
            START if [0, 1, 2].map(|at| machine.peek(START + at)) == JUMP_TO_PLASMA => {
                Some(Event::Ended)
            }
            START => Some(Event::Started),
            _ if machine.bank_at(address) != Bank::Rom => None,
            BASIC_ERROR if self.is_basic => {
                (machine.peek(BASIC_TRAPPING) < 0x80).then_some(Event::Failed)
            }
            BASIC_READY if self.is_basic => Some(Event::Ended),
            MONITOR_BREAK => Some(Event::Crashed),
            _ => (Some(address) == self.not_offered).then_some(Event::Failed),
        }
    }
}
