//! Formatting a volume, and adding and deleting files.

use super::file::{encode, file_name};
use super::{CONTENTS, DELETED, DOS_VERSION, ENTRY_LEN, ENTRY_NAME, ENTRY_SECTORS, ENTRY_TYPE};
use super::{Error, FIRST_PAIR, FIRST_POSITION, LAST_TRACK_USED, LINK, PAIRS, PAIRS_PER_LIST};
use super::{Place, Result, Sector, TRACK_COUNT, VOLUME_NUMBER, Volume};
use crate::media::gcr::{BLOCKS_PER_TRACK, DEFAULT_VOLUME, SECTOR_SIZE, SECTORS_PER_TRACK};
use crate::media::prodos::Attributes;
use crate::media::{Blocks, FLOPPY_BLOCKS, listing};

impl Volume {
    /// An empty 140K volume for data. It has no DOS on it, so it does not boot.
    pub fn format() -> Result<Self> {
        let (tracks, sectors) = (
            (FLOPPY_BLOCKS / BLOCKS_PER_TRACK) as u8,
            SECTORS_PER_TRACK as u8,
        );
        let mut contents = [0; SECTOR_SIZE];
        contents[LINK..][..2].copy_from_slice(&[CONTENTS.track, sectors - 1]);
        contents[DOS_VERSION] = 3;
        contents[VOLUME_NUMBER] = DEFAULT_VOLUME;
        contents[PAIRS_PER_LIST] = PAIRS as u8;
        // Then the direction in which to look for room.
        contents[LAST_TRACK_USED..][..2].copy_from_slice(&[CONTENTS.track, 1]);
        // Then the bytes in a sector.
        contents[TRACK_COUNT..][..4].copy_from_slice(&[tracks, sectors, 0, 1]);
        let mut volume = Self {
            blocks: Blocks::new(FLOPPY_BLOCKS),
            unreadable: Vec::new(),
            contents: Box::new(contents),
            tracks,
        };
        for sector in 2..sectors {
            volume.edit(Place::new(CONTENTS.track, sector), |catalog| {
                catalog[LINK..][..2].copy_from_slice(&[CONTENTS.track, sector - 1]);
            })?;
        }
        let data_tracks = (1..tracks).filter(|&track| track != CONTENTS.track);
        let places =
            data_tracks.flat_map(|track| (0..sectors).map(move |it| Place::new(track, it)));
        volume.mark(places, true)?;
        Ok(volume)
    }

    /// Writes a file, replacing any of that name. A type that DOS lacks becomes binary.
    pub fn put(&mut self, name: &str, data: &[u8], attributes: Attributes) -> Result<()> {
        let (name, (file_type, bytes)) = (file_name(name)?, encode(data, &attributes)?);
        let mut trial = self.clone();
        let (catalog, at) = match trial.remove_entry(&name) {
            Err(Error::NotFound(_)) => self.scan().vacancy.ok_or(Error::CatalogFull)?,
            slot => slot?,
        };
        let places = trial.write_sectors(&bytes)?;
        trial.edit(catalog, |sector| {
            let entry = &mut sector[at..at + ENTRY_LEN];
            entry[..2].copy_from_slice(&places[0].bytes());
            entry[ENTRY_TYPE] = file_type;
            let padded = name.bytes().chain(std::iter::repeat(b' '));
            for (place, letter) in entry[ENTRY_NAME].iter_mut().zip(padded) {
                *place = letter | 0x80;
            }
            entry[ENTRY_SECTORS..].copy_from_slice(&(places.len() as u16).to_le_bytes());
        })?;
        *self = trial;
        Ok(())
    }

    /// Deletes a file, locked or not.
    pub fn remove(&mut self, name: &str) -> Result<()> {
        self.remove_entry(name).map(drop)
    }

    /// Marks every sector that is in use as such.
    pub fn repair(&mut self) -> Result<()> {
        self.mark(self.scan().exposed, false)
    }

    fn remove_entry(&mut self, name: &str) -> Result<(Place, usize)> {
        let files = self.scan().files;
        let file = listing::find(&files, name, |file| &file.file);
        let file = file.ok_or_else(|| Error::NotFound(name.to_ascii_uppercase()))?;
        let (layout, (catalog, at)) = (self.layout(file.first_list)?, file.slot);
        self.edit(catalog, |sector| {
            // DOS keeps the track in the name's last byte, for tools that undelete.
            sector[at + ENTRY_NAME.end - 1] = std::mem::replace(&mut sector[at], DELETED);
        })?;
        self.mark(layout.places(), true)?;
        Ok(file.slot)
    }

    /// Stores `bytes` in free sectors, and gives all those used, the first list first.
    fn write_sectors(&mut self, bytes: &[u8]) -> Result<Vec<Place>> {
        let parts: Vec<&[u8]> = bytes.chunks(SECTOR_SIZE).collect();
        let needed = parts.len() + parts.len().div_ceil(PAIRS).max(1);
        let usable = self.free().filter(|&place| self.read(place).is_ok());
        let places: Vec<Place> = usable.take(needed).collect();
        if places.len() < needed {
            let free = places.len();
            return Err(Error::VolumeFull { needed, free });
        }
        self.mark(places.iter().copied(), false)?;
        // Each list is followed by its own sectors.
        for (number, group) in places.chunks(1 + PAIRS).enumerate() {
            let mut list = [0; SECTOR_SIZE];
            let next = places.get((number + 1) * (1 + PAIRS));
            list[LINK..][..2].copy_from_slice(&next.map_or([0, 0], |next| next.bytes()));
            list[FIRST_POSITION..][..2].copy_from_slice(&((number * PAIRS) as u16).to_le_bytes());
            for (pair, &place) in group[1..].iter().enumerate() {
                list[FIRST_PAIR + 2 * pair..][..2].copy_from_slice(&place.bytes());
                let part = parts[number * PAIRS + pair];
                self.edit(place, |sector| {
                    sector.fill(0);
                    sector[..part.len()].copy_from_slice(part);
                })?;
            }
            self.edit(group[0], |sector| *sector = list)?;
        }
        Ok(places)
    }

    fn mark(&mut self, places: impl IntoIterator<Item = Place>, is_free: bool) -> Result<()> {
        for (byte, bit) in places.into_iter().map(Place::in_free_map) {
            self.contents[byte] = self.contents[byte] & !bit | if is_free { bit } else { 0 };
        }
        let contents = *self.contents;
        self.edit(CONTENTS, |sector| *sector = contents)
    }

    fn edit(&mut self, place: Place, change: impl FnOnce(&mut Sector)) -> Result<()> {
        let mut sector = self.read(place)?;
        change(&mut sector);
        let (number, offset) = place.in_blocks();
        let written = self.blocks.read(number).copied().and_then(|mut block| {
            block[offset..][..SECTOR_SIZE].copy_from_slice(&sector);
            self.blocks.write(number, &block)
        });
        written.map_err(|cause| Error::Damaged(cause.to_string()))
    }
}
