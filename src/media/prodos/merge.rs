//! One volume that shows the files of two, for a machine with one drive.

use super::{Entry, Error, Severity, Volume};
use crate::media::{Blocks, MAX_BLOCKS};

/// Room in the root directory for files to come.
const SPARE_ENTRIES: usize = 51;

/// A volume with the files of both `system` and `work`.
pub fn merge(system: &Volume, work: &Volume) -> Result<Blocks, Error> {
    let (system_files, work_files) = (system.list()?, work.list()?);
    let in_root = system_files
        .iter()
        .chain(&work_files)
        .filter(|entry| !entry.path.contains('/'));
    let mut merged = Volume::format_with_root(
        system.name(),
        MAX_BLOCKS - 1,
        in_root.count() + SPARE_ENTRIES,
    )?;
    for (volume, entries) in [(system, system_files), (work, work_files)] {
        entries
            .iter()
            .try_for_each(|entry| copy(volume, entry, &mut merged))?;
    }
    Ok(merged.into_blocks())
}

/// Copies a file, or makes a directory. A clash between a file and a directory leaves what is there.
pub fn copy(from: &Volume, entry: &Entry, to: &mut Volume) -> Result<(), Error> {
    let copied = if entry.is_directory() {
        to.create_dir(&entry.path, entry.attributes.created)
    } else {
        from.contents(entry)
            .and_then(|data| to.put(&entry.path, &data, entry.attributes.changed()))
    };
    use Error::{BadName, Foreign, IsDirectory, NotDirectory};
    match copied {
        Err(IsDirectory(_) | NotDirectory(_) | BadName(_) | Foreign(_)) => Ok(()),
        other => other,
    }
}

/// Does to `target` what turned `old` into `new`.
pub fn replay(old: &Volume, new: &Volume, target: &mut Volume) -> Result<(), Error> {
    let mut gone = old.list()?;
    let scan = new.scan();
    scan.require_below(Severity::Broken)?;
    let written: Vec<u32> = new.blocks().differences(old.blocks()).collect();
    let mut changed = Vec::new();
    for found in &scan.found {
        let entry = &found.entry;
        let is_same =
            |old: &Entry| old.path == entry.path && old.is_directory() == entry.is_directory();
        let before = gone.iter().position(is_same).map(|at| gone.remove(at));
        let is_written = found
            .blocks
            .iter()
            .flatten()
            .any(|&number| written.binary_search(&number.into()).is_ok());
        if before.is_none_or(|before| !entry.is_directory() && (before != *entry || is_written)) {
            changed.push(entry);
        }
    }
    for entry in gone.iter().rev() {
        match target.remove(&entry.path) {
            Err(Error::NotFound(_) | Error::NotEmpty(_)) => {}
            other => other?,
        }
    }
    changed
        .into_iter()
        .try_for_each(|entry| copy(new, entry, target))
}
