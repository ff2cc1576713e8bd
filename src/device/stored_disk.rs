//! A drive and its disk, as a snapshot keeps them.

use super::drive_state::{DriveKind, DriveState};
use super::stored::{Invalid, Problem, Stored, Value, in_range, loaded, stored_fields};
use crate::media::{BLOCK_SIZE, Blocks, Floppy, MAX_BLOCKS, Medium, QUARTER_TRACKS, Track};

#[derive(Default)]
struct StoredDrive {
    blocks: Option<StoredBlocks>,
    floppy: Option<StoredFloppy>,
    protected: bool,
    failing: bool,
    lit_until: u64,
}

stored_fields!(StoredDrive, |drive| {
    "blocks" => drive.blocks,
    "floppy" => drive.floppy,
    "protected" => drive.protected,
    "failing" => drive.failing,
    "lit_until" => drive.lit_until,
});

/// Only the blocks that hold something are kept.
#[derive(Default)]
struct StoredBlocks {
    count: u32,
    changes: u64,
    nonzero: Vec<(u32, Vec<u8>)>,
}

stored_fields!(StoredBlocks, |disk| {
    "count" => disk.count,
    "changes" => disk.changes,
    "nonzero" => disk.nonzero,
} valid if disk.count <= MAX_BLOCKS);

#[derive(Default)]
struct StoredFloppy {
    /// The bits of each track, and how many there are.
    tracks: Vec<(Vec<u8>, usize)>,
    map: Vec<Option<u8>>,
    bit_time: u8,
    changes: u64,
}

stored_fields!(StoredFloppy, |disk| {
    "tracks" => disk.tracks,
    "map" => disk.map,
    "bit_time" => disk.bit_time,
    "changes" => disk.changes,
} valid if disk.tracks.len() <= 256 && disk.map.len() <= QUARTER_TRACKS);

impl StoredBlocks {
    fn new(blocks: &Blocks) -> Self {
        Self {
            count: blocks.count(),
            changes: blocks.changes(),
            nonzero: blocks
                .nonzero()
                .map(|(number, block)| (number, block.to_vec()))
                .collect(),
        }
    }

    fn restore(self) -> Result<Medium, Invalid> {
        let mut blocks = Blocks::new(self.count);
        for (number, bytes) in self.nonzero {
            let block: [u8; BLOCK_SIZE] = bytes.try_into().map_err(|_| Problem::WrongLength)?;
            in_range(blocks.write(number, &block).is_ok())?;
        }
        Ok(Medium::Blocks(blocks.with_changes(self.changes)))
    }
}

impl StoredFloppy {
    fn new(floppy: &Floppy) -> Self {
        let index = |quarter| u8::try_from(floppy.track_index(quarter)?).ok();
        Self {
            tracks: floppy
                .all_tracks()
                .map(|track| (track.bytes().to_vec(), track.bit_count()))
                .collect(),
            map: (0..QUARTER_TRACKS).map(index).collect(),
            bit_time: floppy.bit_time(),
            changes: floppy.changes(),
        }
    }

    fn restore(self) -> Result<Medium, Invalid> {
        let tracks = self
            .tracks
            .iter()
            .map(|(bytes, bits)| Track::new(bytes, *bits));
        let tracks = tracks.collect::<Option<_>>().ok_or(Problem::WrongLength)?;
        let floppy = Floppy::from_parts(tracks, &self.map, self.bit_time);
        Ok(Medium::Floppy(floppy.with_changes(self.changes)))
    }
}

impl Stored for DriveState {
    fn save(&self) -> Value {
        let stored = StoredDrive {
            blocks: self.blocks().map(StoredBlocks::new),
            floppy: self.floppy().map(StoredFloppy::new),
            protected: self.protected,
            failing: self.failing,
            lit_until: self.lit_until,
        };
        stored.save()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        let stored: StoredDrive = loaded(value)?;
        self.disk = match (self.kind, stored.blocks, stored.floppy) {
            (_, None, None) => None,
            (DriveKind::Block, Some(blocks), None) => Some(blocks.restore()?),
            (DriveKind::Floppy, None, Some(floppy)) => Some(floppy.restore()?),
            _ => return Err(Problem::WrongType.into()),
        };
        (self.protected, self.failing) = (stored.protected, stored.failing);
        self.lit_until = stored.lit_until;
        Ok(())
    }
}
