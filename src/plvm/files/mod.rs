//! ProDOS's file calls, on a [`FileSystem`].
//!
//! The working directory is the volume, and its files look as those of a machine's `--work` folder
//! do. A path that only the host can follow is taken with a warning, or silently if the user gave it.

mod catalog;
mod error;
mod names;
mod open;

use std::path::{Path, PathBuf};

use self::catalog::Info;
pub use self::error::{FileError, FileResult};
pub use self::names::VOLUME;
use self::names::{MAX_PATH, Parsed, Place};
pub use self::open::Newline;
use self::open::OpenFile;
use super::io::FileSystem;
use crate::media::prodos::{Attributes, FileType, Timestamp, host, is_valid_name};

const MAX_OPEN: usize = 8;

pub struct Files<'a> {
    system: &'a mut dyn FileSystem,
    /// The words of the command line.
    arguments: &'a [String],
    /// From the working directory, unless it has a root.
    prefix: PathBuf,
    open: [Option<OpenFile>; MAX_OPEN],
    /// Files that were deleted, so that one saved by making it anew keeps its host name.
    destroyed: Vec<PathBuf>,
    /// Calls that worked, but would not on a machine.
    pub warnings: Vec<String>,
}

impl<'a> Files<'a> {
    pub fn new(system: &'a mut dyn FileSystem, arguments: &'a [String]) -> Self {
        Self {
            system,
            arguments,
            prefix: PathBuf::new(),
            open: Default::default(),
            destroyed: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn now(&self) -> Timestamp {
        self.system.now()
    }

    fn is_given(&self, path: &str) -> bool {
        let mut words = self.arguments.iter();
        words.any(|word| word.eq_ignore_ascii_case(path))
    }

    /// Follows `path`, and lets `finish` take the last step.
    fn resolve<'p, T>(
        &mut self,
        path: &'p str,
        finish: impl FnOnce(&Self, Place<'p>) -> FileResult<T>,
    ) -> FileResult<T> {
        let parsed = Parsed::new(path)?;
        let place = parsed.follow(self.system, &self.prefix);
        let result = place.and_then(|place| finish(self, place));
        if self.is_given(path) {
            return result;
        }
        if result.is_ok() && (!parsed.is_portable || parsed.leaves_the_volume()) {
            self.warnings.push(format!(
                "an Apple cannot follow the path `{path}`: it must stay on the volume, and each name \
                 must be a letter, then up to 14 letters, digits or dots"
            ));
        }
        result.map_err(|error| match parsed.is_portable {
            true => error,
            false => FileError::BadPath,
        })
    }

    fn existing(&mut self, path: &str) -> FileResult<PathBuf> {
        self.resolve(path, |files, Place { folder, name }| match name {
            "" => Ok(folder),
            _ => names::find(files.system, &folder, name).ok_or(FileError::NotFound),
        })
    }

    /// A file that is neither open nor locked.
    fn changeable(&mut self, path: &str) -> FileResult<PathBuf> {
        let path = self.existing(path)?;
        self.close_released(&path);
        if self.open.iter().flatten().any(|open| open.path == path) {
            return Err(FileError::FileOpen);
        }
        if path.file_name().is_none() || self.system.stat(&path)?.is_read_only {
            return Err(FileError::Locked);
        }
        Ok(path)
    }

    /// The host's path for a new file at `path`.
    fn vacant(&mut self, path: &str, attributes: &Attributes) -> FileResult<PathBuf> {
        self.resolve(path, |files, Place { folder, name }| {
            if name.is_empty() || names::find(files.system, &folder, name).is_some() {
                return Err(FileError::Duplicate);
            }
            if let Some(former) = files.former(&folder, name, attributes) {
                return Ok(former.clone());
            }
            if (!is_valid_name(name) || path.contains("//")) && !files.is_given(path) {
                return Err(FileError::BadPath);
            }
            Ok(folder.join(match attributes.file_type {
                FileType::DIRECTORY => host::escape(name),
                _ => host::host_name(name, attributes),
            }))
        })
    }

    fn former(&self, folder: &Path, name: &str, attributes: &Attributes) -> Option<&PathBuf> {
        self.destroyed.iter().rfind(|former| {
            let host_name = names::host_name(former);
            let (stem, told) = host::parse_name(&host_name);
            let shown = host::prodos_name(stem, &host_name, |_| false);
            former.parent() == Some(folder)
                && told.same_type(attributes)
                && (stem.eq_ignore_ascii_case(name) || shown.eq_ignore_ascii_case(name))
        })
    }

    pub fn prefix(&self) -> String {
        names::shown(&self.prefix)
    }

    pub fn set_prefix(&mut self, path: &str) -> FileResult {
        let folder = match path {
            "" | "/" => PathBuf::new(),
            _ => self.existing(path)?,
        };
        if !self.system.stat(&folder)?.is_folder {
            return Err(FileError::WrongKind);
        }
        if names::shown(&folder).len() > MAX_PATH {
            return Err(FileError::BadPath);
        }
        self.prefix = folder;
        Ok(())
    }

    pub fn create(&mut self, path: &str, attributes: Attributes) -> FileResult {
        let path = self.vacant(path, &attributes)?;
        Ok(match attributes.file_type {
            FileType::DIRECTORY => self.system.create_folder(&path),
            _ => self.system.write(&path, &[]),
        }?)
    }

    pub fn destroy(&mut self, path: &str) -> FileResult {
        let path = self.changeable(path)?;
        if self.system.stat(&path)?.is_folder {
            return Ok(self.system.remove_folder(&path)?);
        }
        self.system.remove_file(&path)?;
        self.destroyed.retain(|former| *former != path);
        self.destroyed.push(path);
        Ok(())
    }

    pub fn rename(&mut self, from: &str, to: &str) -> FileResult {
        let from = self.changeable(from)?;
        let attributes = catalog::attributes(self.system, &from)?;
        let to = self.vacant(to, &attributes)?;
        if from.parent() != to.parent() {
            return Err(FileError::BadPath);
        }
        self.move_file(&from, &to)
    }

    /// Changes a file's type. The host keeps no lock or date of the guest's.
    pub fn set_type(&mut self, path: &str, attributes: Attributes) -> FileResult {
        let from = self.existing(path)?;
        let old = catalog::attributes(self.system, &from)?;
        if old.file_type == FileType::DIRECTORY || old.same_type(&attributes) {
            return Ok(());
        }
        let name = host::host_name(host::parse_name(&names::host_name(&from)).0, &attributes);
        let to = from.with_file_name(name);
        self.move_file(&from, &to)?;
        for open in self
            .open
            .iter_mut()
            .flatten()
            .filter(|open| open.path == from)
        {
            open.path.clone_from(&to);
        }
        Ok(())
    }

    /// The new name may call for other line ends on the host.
    fn move_file(&mut self, from: &Path, to: &Path) -> FileResult {
        if self.system.stat(from)?.is_folder {
            return Ok(self.system.rename(from, to)?);
        }
        let old = self.system.read(from)?;
        let data = catalog::to_guest(&names::host_name(from), &old);
        let new = catalog::to_host(&names::host_name(to), &data, &old);
        self.system.rename(from, to)?;
        if new != old {
            self.system.write(to, &new)?;
        }
        Ok(())
    }

    /// Access, type, auxiliary type, storage type, blocks used and two dates, as ProDOS gives them.
    pub fn info(&mut self, path: &str) -> FileResult<Vec<u8>> {
        let path = self.existing(path)?;
        Ok(Info::of(self.system, &path)?.to_bytes())
    }

    /// Gives the file's reference number.
    pub fn open(&mut self, path: &str) -> FileResult<u8> {
        let path = self.existing(path)?;
        self.close_released(&path);
        let mut files = self.open.iter().flatten();
        if files.any(|open| open.path == path && open.is_writable) {
            return Err(FileError::FileOpen);
        }
        let slot = self.open.iter().position(Option::is_none);
        let slot = slot.ok_or(FileError::TooManyOpen)?;
        let about = self.system.stat(&path)?;
        let data = catalog::contents(self.system, &path)?;
        let is_writable = !about.is_folder && !about.is_read_only;
        self.open[slot] = Some(OpenFile::new(path, data, is_writable));
        Ok(slot as u8 + 1)
    }

    fn with_file<'s, T>(
        &'s mut self,
        reference: u8,
        call: impl FnOnce(&'s mut OpenFile, &mut dyn FileSystem) -> FileResult<T>,
    ) -> FileResult<T> {
        let slot = self.open.get_mut(usize::from(reference).wrapping_sub(1));
        let file = slot.and_then(Option::as_mut);
        call(file.ok_or(FileError::BadReference)?, self.system)
    }

    pub fn file(&mut self, reference: u8) -> FileResult<&mut OpenFile> {
        self.with_file(reference, |file, _| Ok(file))
    }

    pub fn write(&mut self, reference: u8, bytes: &[u8]) -> FileResult {
        self.with_file(reference, |file, system| file.write(system, bytes))
    }

    pub fn set_length(&mut self, reference: u8, length: usize) -> FileResult {
        self.with_file(reference, |file, system| file.resize(system, length))
    }

    /// Reference 0 means every file.
    pub fn flush(&mut self, reference: u8) -> FileResult {
        if reference == 0 {
            return self
                .references()
                .into_iter()
                .try_for_each(|file| self.flush(file));
        }
        self.with_file(reference, |file, system| Ok(file.flush(system)?))
    }

    /// Reference 0 means every file.
    pub fn close(&mut self, reference: u8) -> FileResult {
        let closing = match reference {
            0 => self.references(),
            _ => vec![self.file(reference).map(|_| reference)?],
        };
        let mut result = Ok(());
        for reference in closing {
            result = result.and(self.flush(reference));
            self.open[usize::from(reference) - 1] = None;
        }
        result
    }

    /// Saves every open file, and lets a later call on its path close it.
    pub fn release_all(&mut self) -> FileResult {
        self.flush(0)?;
        for file in self.open.iter_mut().flatten() {
            file.is_released = true;
        }
        Ok(())
    }

    fn close_released(&mut self, path: &Path) {
        for slot in &mut self.open {
            if slot
                .take_if(|file| file.is_released && file.path == path)
                .is_some()
            {
                let warning = "on an Apple, `fileio:close(0)` closes no file";
                self.warnings.push(warning.to_owned());
            }
        }
    }

    pub fn references(&self) -> Vec<u8> {
        (1..)
            .zip(&self.open)
            .filter(|(_, open)| open.is_some())
            .map(|(reference, _)| reference)
            .collect()
    }

    /// Closes what a program left open. No program hears of a failure here, so the user must.
    pub fn close_all_but(&mut self, kept: &[u8]) -> Result<(), super::Error> {
        let mut result = Ok(());
        for (reference, slot) in (1..).zip(&mut self.open) {
            if let Some(mut file) = slot.take_if(|_| !kept.contains(&reference)) {
                let saved = file.flush(self.system);
                result = result.and(saved.map_err(|cause| super::Error::Save(file.path, cause)));
            }
        }
        result
    }
}
