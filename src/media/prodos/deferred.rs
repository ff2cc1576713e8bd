//! Files whose contents are made only when something looks at their directory entry.
//!
//! An entry holds its file's length, so the files of one directory block are made together. Each such
//! batch has a run of blocks to itself, so the volume is the same in whatever order they are made.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use super::{Attributes, Error, Result, Volume};
use crate::media::{BlockSource, Blocks};

/// The blocks set aside for the 13 files of a batch.
const BATCH_BLOCKS: u16 = 256;

/// A file's bytes and types, or `None` to leave it empty.
type Contents = Option<(Vec<u8>, Attributes)>;

struct Batch {
    directory_block: u16,
    room: Range<u16>,
    /// Indices of paths.
    files: Vec<usize>,
    made: OnceLock<Volume>,
}

struct Deferred<F> {
    empty: Volume,
    paths: Vec<String>,
    make: F,
    batches: Vec<Batch>,
    whole: OnceLock<Volume>,
}

impl Volume {
    /// The same volume, in which the empty files at `paths` are filled on demand. `make` is given
    /// indices of `paths`. A file that has been given contents already is left as it is.
    pub fn with_deferred<F>(self, paths: Vec<String>, make: F) -> Result<Self>
    where
        F: Fn(&[usize]) -> Vec<Contents> + Send + Sync + 'static,
    {
        let mut by_block = BTreeMap::<u16, Vec<usize>>::new();
        for (index, path) in paths.iter().enumerate() {
            let entry = self.find(path)?;
            if entry.length == 0 {
                by_block.entry(entry.slot.block).or_default().push(index);
            }
        }
        let needed = by_block.len() * usize::from(BATCH_BLOCKS);
        let free = (0..self.total)
            .rev()
            .take_while(|&number| self.is_free(number));
        let free = free.take(needed).count();
        if free < needed {
            return Err(Error::VolumeFull { needed, free });
        }
        let starts = (self.total - needed as u16..).step_by(BATCH_BLOCKS.into());
        let batch = |((directory_block, files), start)| Batch {
            directory_block,
            room: start..start + BATCH_BLOCKS,
            files,
            made: OnceLock::new(),
        };
        let source = Deferred {
            batches: by_block.into_iter().zip(starts).map(batch).collect(),
            empty: self.clone(),
            paths,
            make,
            whole: OnceLock::new(),
        };
        Ok(Self {
            blocks: Blocks::on_demand(self.blocks.count(), source),
            ..self
        })
    }
}

impl<F: Fn(&[usize]) -> Vec<Contents>> Deferred<F> {
    /// The volume with one batch made, and the rest of that batch's room in its reserve.
    fn with_batch<'a>(&self, batch: &'a Batch) -> &'a Volume {
        batch.made.get_or_init(|| {
            let mut volume = self.empty.clone();
            volume.share(batch.room.clone().collect());
            for (&index, contents) in batch.files.iter().zip((self.make)(&batch.files)) {
                // A file that does not fit stays empty too.
                if let Some((bytes, attributes)) = contents {
                    let mut trial = volume.clone();
                    if trial.fill(&self.paths[index], &bytes, attributes).is_ok() {
                        volume = trial;
                    }
                }
            }
            volume
        })
    }

    fn merge(&self, volume: &mut Volume, batch: &Batch) -> Result<()> {
        let made = self.with_batch(batch);
        let unused = made.reserved().unwrap_or(0) as u16;
        let used = batch.room.start..batch.room.end - unused;
        for number in used.clone().chain([batch.directory_block]) {
            volume.write(number, made.read(number)?)?;
        }
        volume.mark_used(used)?;
        for path in batch.files.iter().map(|&index| &self.paths[index]) {
            let old_key = self.empty.find(path)?.key;
            if made.find(path)?.key != old_key {
                volume.mark_free([old_key].into_iter())?;
            }
        }
        Ok(())
    }
}

impl Volume {
    /// Replaces an empty file, keeping its one block out of the reserve.
    fn fill(&mut self, path: &str, bytes: &[u8], attributes: Attributes) -> Result<()> {
        let old_key = self.find(path)?.key;
        self.put(path, bytes, attributes)?;
        match self.reserve.as_mut().and_then(|reserve| reserve.pop_back()) {
            Some(last) if last == old_key => Ok(()),
            _ => Err(Error::FileTooLong(bytes.len())),
        }
    }
}

impl<F: Fn(&[usize]) -> Vec<Contents> + Send + Sync> BlockSource for Deferred<F> {
    fn part_with(&self, number: u32) -> &Blocks {
        let number = number as u16;
        let holds =
            |batch: &&Batch| batch.directory_block == number || batch.room.contains(&number);
        match self.batches.iter().find(holds) {
            Some(batch) => self.with_batch(batch).blocks(),
            None if self.empty.bitmap_blocks().contains(&number) => self.whole(),
            None => self.empty.blocks(),
        }
    }

    fn whole(&self) -> &Blocks {
        let merge_all = || {
            let mut volume = self.empty.clone();
            for batch in &self.batches {
                self.merge(&mut volume, batch)
                    .expect("a batch's blocks and files are on the volume");
            }
            volume
        };
        self.whole.get_or_init(merge_all).blocks()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::media::prodos::FileType;

    const FILES: usize = 30;
    const BINARY: Attributes = Attributes::new(FileType::BINARY, 0);

    /// The volume, and a log of the files made. The last batch has more than fits.
    fn volume() -> (Volume, Arc<Mutex<Vec<usize>>>) {
        let paths: Vec<_> = (0..FILES).map(|index| format!("D/F{index}")).collect();
        let mut volume = Volume::format("V", 1600).unwrap();
        for path in &paths {
            volume.put(path, &[], BINARY).unwrap();
        }
        volume.put("D/F3", b"mine", BINARY).unwrap();
        let made = Arc::<Mutex<Vec<usize>>>::default();
        let log = Arc::clone(&made);
        let make = move |files: &[usize]| {
            log.lock().unwrap().extend(files);
            let length = |index: usize| if index < 25 { index * 100 } else { 40_000 };
            let contents = |&index: &usize| Some((vec![index as u8; length(index)], BINARY));
            files.iter().map(contents).collect()
        };
        (volume.with_deferred(paths, make).unwrap(), made)
    }

    #[test]
    fn reading_a_directory_block_makes_only_its_files() {
        let (volume, made) = volume();
        let key = volume.find("D").unwrap().key;
        assert!(made.lock().unwrap().is_empty());
        volume.blocks().read(key.into()).unwrap();
        assert_eq!(*made.lock().unwrap(), [0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11]);
    }

    #[test]
    fn the_volume_is_sound_and_the_same_in_any_order() {
        let ((mut whole, made), (by_block, _)) = (volume(), volume());
        let bytes = whole.blocks().to_bytes();
        for number in (0..1600).rev() {
            let block = by_block.blocks().read(number).unwrap();
            assert_eq!(block[..], bytes[number as usize * 512..][..512], "{number}");
        }
        assert_eq!(whole.get("D/F3").unwrap(), b"mine");
        assert_eq!(whole.get("D/F20").unwrap(), [20; 2000]);
        assert_eq!(whole.get("D/F27").unwrap().len(), 40_000);
        assert_eq!(whole.get("D/F28").unwrap(), b"");
        whole.put("NEW", &[1; 600], BINARY).unwrap();
        assert_eq!(whole.check(), [""; 0]);
        assert_eq!(made.lock().unwrap().len(), FILES - 1);
    }
}
