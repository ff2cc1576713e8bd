//! Reads version 1, which was one value in postcard's encoding, and gives it as chunks.
//!
//! Nothing here follows the live types or the current chunks: it always makes version 1 of each
//! chunk, and the reader of those takes it from there.

mod layout;
mod list;
mod system;

pub use system::target;

use ciborium::{Value, cbor};
use serde::Serialize;

use super::chunks::Chunks;
use super::error::Error;
use crate::device::stored::ChunkKind;
use layout::{
    Apple1, Apple2, Apple3, Ata, Board, Common, Controller, DriveState, Medium, Slot, State,
};

/// The parts of each board's one array of memory, with their lengths.
type Regions = &'static [(&'static str, usize)];
const APPLE1_MEMORY: Regions = &[("address_space", 0x1_0000)];
const APPLE2_MEMORY: Regions = &[
    ("main", 0x1_0000),
    ("aux", 0x1_0000),
    ("main_bank1", 0x1000),
    ("aux_bank1", 0x1000),
    ("rom", 0x4000),
    ("card_roms", 0x1000),
];
const APPLE3_MEMORY: Regions = &[
    ("system_bank", 0x8000),
    ("banks", 15 * 0x8000),
    ("rom", 0x1000),
    ("card_roms", 0x500),
];
const APPLE3_FLOPPY_SLOT: usize = 6;

pub fn read(body: &[u8]) -> Result<Chunks, Error> {
    let state: State = postcard::from_bytes(body).map_err(Error::damaged)?;
    let mut upgrade = Upgrade::default();
    upgrade.state(&state)?;
    Ok(upgrade.chunks)
}

#[derive(Default)]
struct Upgrade {
    chunks: Chunks,
}

impl Upgrade {
    fn essential(&mut self, tag: &str, fields: &impl Serialize) {
        self.chunks
            .put_serialized(ChunkKind::essential(tag), fields);
    }

    fn optional(&mut self, tag: &str, fields: &impl Serialize) {
        self.chunks.put_serialized(ChunkKind::optional(tag), fields);
    }

    fn state(&mut self, state: &State) -> Result<(), Error> {
        let machine = &state.machine;
        self.essential("machine", machine);
        self.essential("cpu", &machine.cpu);
        match (&machine.board, machine.model) {
            (Board::Apple1(board), layout::Model::Apple1) => self.apple1(board)?,
            (Board::Apple3(board), layout::Model::Apple3) => self.apple3(board)?,
            (Board::Apple2(_), layout::Model::Apple1 | layout::Model::Apple3)
            | (Board::Apple1(_) | Board::Apple3(_), _) => {
                return Err(Error::damaged("its board is not that of its model"));
            }
            (Board::Apple2(board), _) => self.apple2(board)?,
        }
        self.optional(
            "start_up",
            &cbor!({ "keys" => state.start_up_keys }).map_err(Error::damaged)?,
        );
        self.optional("key_queue", &state.keys);
        self.optional("idle_detector", &state.keys.idle_detector);
        self.optional("transcript", &state.transcript);
        if let Some(shell) = &state.shell {
            self.optional("shell", shell);
        }
        Ok(())
    }

    fn apple1(&mut self, board: &Apple1) -> Result<(), Error> {
        self.common(&board.common);
        self.essential("apple1", board);
        self.essential("pia", &board.pia);
        self.essential("terminal", &board.terminal);
        self.essential("cffa1", &board.ata);
        self.drive(1, 0, &board.ata.drives[0])?;
        self.memory(&board.memory, APPLE1_MEMORY, Value::Map(Vec::new()))
    }

    fn apple2(&mut self, board: &Apple2) -> Result<(), Error> {
        self.common(&board.common);
        self.essential("apple2", board);
        self.essential("memory_switches", &board.memory.switches);
        self.essential("video", &board.mode);
        self.optional("output_watch", &board.console);
        self.slots(&board.slots)?;
        self.memory(&board.memory.bytes, APPLE2_MEMORY, &board.memory)
    }

    fn apple3(&mut self, board: &Apple3) -> Result<(), Error> {
        self.common(&board.common);
        self.essential("apple3", board);
        self.essential("via_d", &board.via_d);
        self.essential("via_e", &board.via_e);
        self.essential("mm58167", &board.clock);
        self.essential("keyboard", &board.keyboard);
        self.essential("joystick_adc", &board.ramp);
        self.essential("sound", &board.sound);
        self.essential("video", &board.mode);
        self.essential("floppies", &board.floppies);
        self.optional("sos_watch", &board.sos);
        self.floppy_drives(APPLE3_FLOPPY_SLOT, &board.floppies.controller)?;
        self.slots(&board.slots)?;
        self.memory(&board.memory.bytes, APPLE3_MEMORY, &board.memory)
    }

    fn common(&mut self, common: &Common) {
        self.essential("board", common);
        self.essential("calendar", &common.calendar);
        self.essential("speaker", &common.speaker);
        self.essential("game_port", &common.game_port);
        self.optional("probes", &common.probes);
    }

    fn memory(
        &mut self,
        mut bytes: &[u8],
        regions: Regions,
        registers: impl Serialize,
    ) -> Result<(), Error> {
        if bytes.len() != regions.iter().map(|(_, length)| length).sum::<usize>() {
            return Err(Error::damaged("memory of the wrong size"));
        }
        let registers = Value::serialized(&registers).map_err(Error::damaged)?;
        let mut fields = registers.into_map().unwrap_or_default();
        for &(name, length) in regions {
            let region;
            (region, bytes) = bytes.split_at(length);
            fields.push((name.into(), region.into()));
        }
        self.essential("memory", &Value::Map(fields));
        Ok(())
    }

    fn slots(&mut self, slots: &[Slot; 8]) -> Result<(), Error> {
        let cards = slots.each_ref().map(|slot| match slot {
            Slot::Empty => "empty",
            Slot::Block(_) => "block",
            Slot::Disk2(_) => "disk2",
            Slot::Clock(_) => "clock",
        });
        self.essential(
            "slots",
            &cbor!({ "cards" => cards }).map_err(Error::damaged)?,
        );
        for (number, slot) in slots.iter().enumerate() {
            let tag = format!("slot{number}/{}", cards[number]);
            match slot {
                Slot::Empty => {}
                Slot::Block(card) => {
                    self.essential(&tag, card);
                    self.block_drives(number, &card.ata)?;
                }
                Slot::Disk2(card) => {
                    self.essential(&tag, card);
                    self.floppy_drives(number, card)?;
                }
                Slot::Clock(card) => self.essential(&tag, card),
            }
        }
        Ok(())
    }

    fn block_drives(&mut self, slot: usize, ata: &Ata) -> Result<(), Error> {
        (0..)
            .zip(&ata.drives)
            .try_for_each(|(unit, drive)| self.drive(slot, unit, drive))
    }

    fn floppy_drives(&mut self, slot: usize, controller: &Controller) -> Result<(), Error> {
        (0..)
            .zip(&controller.drives.0)
            .try_for_each(|(unit, drive)| self.drive(slot, unit, &drive.state))
    }

    fn drive(&mut self, slot: usize, unit: usize, drive: &DriveState) -> Result<(), Error> {
        let (blocks, floppy) = match &drive.disk {
            None => (None, None),
            Some(Medium::Blocks(blocks)) => (Some(blocks), None),
            Some(Medium::Floppy(floppy)) => (None, Some(floppy)),
        };
        let fields = cbor!({
            "blocks" => blocks,
            "floppy" => floppy,
            "protected" => drive.protected,
            "failing" => drive.failing,
            "lit_until" => drive.lit_until,
        });
        self.essential(
            &format!("slot{slot}/drive{}", unit + 1),
            &fields.map_err(Error::damaged)?,
        );
        Ok(())
    }
}
