//! The whole state of a run: as a file, and as the history that rewinding steps back through.
//!
//! A file is [`MAGIC`], a version word (low byte first), and a gzip stream of the [`State`] in
//! postcard's encoding. That encoding follows the types' layout, so changing any type inside
//! `State` needs a new [`VERSION`] and a reader for the old one.

use std::collections::VecDeque;
use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use crate::console::{KeyQueue, Transcript};
use crate::machine::Machine;
use crate::trace::shell::ShellWatch;

const MAGIC: &[u8] = b"PLASMABOX STATE\x1A";
const VERSION: u16 = 1;
/// More than a machine with a full 32 MB volume in every drive.
const LARGEST_STATE: u64 = 320 << 20;

const MOMENTS_A_SECOND: u64 = 5;
const MOMENTS: usize = 60 * MOMENTS_A_SECOND as usize;

#[derive(Clone, Serialize, Deserialize)]
pub struct State {
    pub machine: Machine,
    /// What must be typed after power-on to reach the prompt.
    pub start_up_keys: String,
    pub keys: KeyQueue,
    pub transcript: Transcript,
    pub shell: Option<ShellWatch>,
}

impl State {
    pub fn encode(&self) -> std::io::Result<Vec<u8>> {
        let mut stream = GzEncoder::new(
            [MAGIC, &VERSION.to_le_bytes()].concat(),
            Compression::fast(),
        );
        stream.write_all(&postcard::to_stdvec(self).map_err(std::io::Error::other)?)?;
        stream.finish()
    }

    pub fn decode(mut file: impl Read) -> Result<Self, String> {
        let mut header = [0; MAGIC.len() + 2];
        if file.read_exact(&mut header).is_err() || !header.starts_with(MAGIC) {
            return Err("not a Plasmabox snapshot".to_owned());
        }
        let version = u16::from_le_bytes([header[MAGIC.len()], header[MAGIC.len() + 1]]);
        if version != VERSION {
            return Err(format!(
                "a snapshot of version {version}, which needs a newer Plasmabox"
            ));
        }
        let mut body = Vec::new();
        GzDecoder::new(file)
            .take(LARGEST_STATE)
            .read_to_end(&mut body)
            .map_err(damaged)?;
        Self::from_body(&body)
    }

    pub fn from_body(body: &[u8]) -> Result<Self, String> {
        postcard::from_bytes(body).map_err(damaged)
    }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the snapshot is damaged: {cause}")
}

/// The last minute of the machine's time. Disks are shared until written, so a moment costs
/// little more than the machine's RAM.
#[derive(Default)]
pub struct History {
    moments: VecDeque<Machine>,
}

impl History {
    pub fn remember(&mut self, machine: &Machine) {
        let interval = u64::from(machine.model().clock_hz()) / MOMENTS_A_SECOND;
        if self
            .moments
            .back()
            .is_none_or(|last| machine.cycles().abs_diff(last.cycles()) >= interval)
        {
            if self.moments.len() == MOMENTS {
                self.moments.pop_front();
            }
            self.moments.push_back(machine.clone());
        }
    }

    pub fn step_back(&mut self) -> Option<Machine> {
        self.moments.pop_back()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::console::Line;
    use crate::machine::{Card, Config, DriveKind, Model};
    use crate::media::{Blocks, FLOPPY_BLOCKS, Floppy, Medium};

    /// A state with something in every part, and nothing that depends on the guest's sources.
    fn sample(model: Model, rom_size: usize, cards: Vec<(u8, Card)>) -> State {
        let mut machine = Machine::new(Config {
            cards,
            ..Config::new(model, vec![0; rom_size])
        })
        .unwrap();
        for drive in machine.drives() {
            let medium = match drive.kind {
                DriveKind::Block => Medium::Blocks(Blocks::from_bytes(&[1; 1024])),
                DriveKind::Floppy => {
                    Medium::Floppy(Floppy::from_blocks(&Blocks::new(FLOPPY_BLOCKS)))
                }
            };
            machine.insert(drive.id, medium, false).unwrap();
        }
        machine.step_cycle();
        let mut keys = KeyQueue::default();
        keys.type_line(&Line::plain("A"));
        State {
            machine,
            start_up_keys: String::new(),
            keys,
            transcript: Transcript::default(),
            shell: postcard::from_bytes(&[1, 1, 2, 3, 4, 5, 2, 6]).unwrap(),
        }
    }

    #[test]
    fn the_layout_is_that_of_this_version() {
        let rom = || vec![0; 256];
        let cards = vec![
            (4, Card::Clock { rom: rom() }),
            (6, Card::Disk2 { rom: rom() }),
            (7, Card::Block { rom: rom() }),
        ];
        let samples = [
            sample(
                Model::Apple1,
                256,
                vec![(1, Card::Block { rom: vec![0; 8160] })],
            ),
            sample(Model::Apple2eEnhanced, 0x4000, cards),
            sample(Model::Apple3, 0x1000, vec![(1, Card::Block { rom: rom() })]),
        ];
        let checksums = samples.map(|state| crc32fast::hash(&postcard::to_stdvec(&state).unwrap()));
        assert_eq!(
            (VERSION, checksums),
            (1, [0xFAA3_9658, 0x41E9_8852, 0x3D22_E488]),
            "users' snapshots must still open: see the top of this file"
        );
    }
}
