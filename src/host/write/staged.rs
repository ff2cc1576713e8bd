//! A file that is written under a hidden name, and takes its place only when it is complete.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::folder_of;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// New contents for a path. Dropping them unfinished changes nothing.
pub struct Staged {
    file: NamedTempFile,
    destination: Destination,
}

enum Destination {
    /// Free of links.
    File(PathBuf),
    /// A device, a pipe or one of our own descriptors, which has no contents to lose.
    Stream(PathBuf),
}

impl Staged {
    pub(super) fn begin(path: &Path) -> io::Result<Self> {
        let destination = destination(path)?;
        let file = match &destination {
            Destination::File(target) => {
                refuse_read_only(target)?;
                file_in(folder_of(target))?
            }
            Destination::Stream(_) => file_in(&std::env::temp_dir())?,
        };
        Ok(Self { file, destination })
    }

    /// Puts the new contents in place.
    pub fn commit(self) -> io::Result<()> {
        self.commit_after(|_| Ok(()))
    }

    /// The same, with a last look at a file that is about to be replaced.
    pub(super) fn commit_after<T>(
        mut self,
        displace: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<T>
    where
        T: Default,
    {
        match self.destination {
            Destination::File(target) => {
                finish(self.file.as_file(), &target)?;
                let kept = target.exists().then(|| displace(&target)).transpose()?;
                self.file.persist(&target)?;
                Ok(kept.unwrap_or_default())
            }
            Destination::Stream(path) => {
                self.file.rewind()?;
                io::copy(
                    &mut self.file,
                    &mut File::options().append(true).open(path)?,
                )?;
                Ok(T::default())
            }
        }
    }
}

// Through the bare file, so that an error does not name the hidden one.
impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_file_mut().flush()
    }
}

impl Seek for Staged {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.as_file_mut().seek(position)
    }
}

/// Whether writing to `path` replaces nothing.
pub(super) fn is_stream(path: &Path) -> bool {
    matches!(destination(path), Ok(Destination::Stream(_)))
}

/// Follows links by hand, since the last may lead to a file that is yet to be made.
fn destination(path: &Path) -> io::Result<Destination> {
    match fs::metadata(path) {
        Ok(about) if about.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(about) if !about.is_file() => return Ok(Destination::Stream(path.to_owned())),
        _ => {}
    }
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        if target.starts_with("/dev/fd") || target.starts_with("/proc") {
            return Ok(Destination::Stream(path.to_owned()));
        }
        match fs::read_link(&target) {
            Ok(next) => target = folder_of(&target).join(next),
            Err(_) => return Ok(Destination::File(target)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// A hidden, temporary file, with a new file's usual permissions.
pub(super) fn file_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".plasmabox-")
        .make_in(folder, |path: &Path| File::create_new(path))
}

fn refuse_read_only(target: &Path) -> io::Result<()> {
    match fs::metadata(target) {
        Ok(old) if old.permissions().readonly() => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "the file is read-only",
        )),
        _ => Ok(()),
    }
}

/// Readies `new` to be renamed over `target`.
pub(super) fn finish(new: &File, target: &Path) -> io::Result<()> {
    refuse_read_only(target)?;
    if let Ok(old) = fs::metadata(target) {
        // Some file systems have no permissions to set.
        new.set_permissions(old.permissions()).ok();
    }
    new.sync_all()
}
