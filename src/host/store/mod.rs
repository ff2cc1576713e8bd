//! Keeps a disk in step with the host file or folder that it came from.

mod card;
mod folder;
mod image;
mod pace;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

use self::card::Card;
use self::folder::Folder;
use self::image::ImageFile;
use super::write;
use crate::media::prodos::Volume;
use crate::media::{self, BLOCK_SIZE, Blocks, Image, MAX_BLOCKS, Medium};
use crate::session::{Allowance, GuestActivity, Store, WriteState};

/// Why a disk could not be opened.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Image(#[from] media::Error),
    #[error(transparent)]
    Volume(#[from] media::prodos::Error),
    #[error(
        "too big for a ProDOS volume, which holds 32 MB: it has {:.1} MB ({bytes} bytes) in {files} file(s)",
        *bytes as f64 / f64::from(1 << 20)
    )]
    FolderTooBig { bytes: u64, files: u64 },
}

/// What the user asked for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Protection {
    #[default]
    Writable,
    ReadOnly,
}

/// One way of keeping a disk on the host.
trait Backing {
    /// Takes the guest's changes to the host, if it is time to.
    fn save(&mut self, medium: &Medium, guest: GuestActivity, notices: &mut Vec<String>);
    /// Brings the host's changes to the guest, if it is safe to.
    fn load(&mut self, _: &mut Medium, _: GuestActivity, _: &mut Vec<String>) {}
    fn state(&self) -> WriteState;
    fn has_unsaved(&self) -> bool;
    fn allowance(&self) -> Allowance;
    fn note_refused_write(&mut self) {}
}

/// The blocks that the guest may write, if the host has only `bytes` for them.
fn blocks_in(bytes: u64) -> Option<u32> {
    let blocks = u32::try_from(bytes / BLOCK_SIZE as u64).ok();
    blocks.filter(|&blocks| blocks < MAX_BLOCKS)
}

/// Left free for the host's own rounding to clusters, and for its directories.
const HOST_OVERHEAD: u64 = 16 << 10;

/// The host's side of one disk.
pub struct FileStore {
    path: PathBuf,
    backing: Box<dyn Backing>,
}

impl FileStore {
    /// Opens a disk image. One that cannot be written comes write-protected, with a notice.
    pub fn open_image(path: &Path, protection: Protection) -> Result<(Self, Medium), Error> {
        Self::open(path, || {
            let (file, medium) = ImageFile::open(
                path,
                protection,
                |image| Ok(image.medium()),
                |medium| medium,
            )?;
            Ok((Box::new(file), medium))
        })
    }

    /// Like [`FileStore::open_image`], but a floppy's image too becomes blocks.
    pub fn open_blocks(path: &Path, protection: Protection) -> Result<(Self, Medium), Error> {
        Self::open(path, || {
            let (file, blocks) = ImageFile::open(path, protection, Image::blocks, Medium::Blocks)?;
            Ok((Box::new(file), Medium::Blocks(blocks)))
        })
    }

    /// Opens a host folder or an image for a block device. A missing image is made from `fresh`.
    pub fn open_work(
        path: &Path,
        protection: Protection,
        fresh: impl FnOnce() -> Volume,
    ) -> Result<(Self, Blocks), Error> {
        Self::open(path, || work(path, protection, fresh))
    }

    /// Like [`FileStore::open_work`], but the volume also shows the files of `system`.
    pub fn open_card(
        path: &Path,
        protection: Protection,
        system: Volume,
        fresh: impl FnOnce() -> Volume,
    ) -> Result<(Self, Blocks), Error> {
        Self::open(path, || {
            let (backing, blocks) = work(path, protection, fresh)?;
            let (card, blocks) = Card::new(system, backing, blocks)?;
            Ok((Box::new(card), blocks))
        })
    }

    fn open<T>(path: &Path, open: impl FnOnce() -> Opened<T>) -> Result<(Self, T), Error> {
        let path = path.to_owned();
        match open() {
            Ok((backing, disk)) => Ok((Self { path, backing }, disk)),
            Err(cause) => Err(Error { path, cause }),
        }
    }
}

impl Store for FileStore {
    fn sync(&mut self, medium: &mut Medium, guest: GuestActivity) -> Vec<String> {
        let mut notices = Vec::new();
        self.backing.save(medium, guest, &mut notices);
        self.backing.load(medium, guest, &mut notices);
        let named = |notice| format!("{}: {notice}", self.path.display());
        notices.into_iter().map(named).collect()
    }

    fn state(&self) -> WriteState {
        self.backing.state()
    }

    fn has_unsaved(&self) -> bool {
        self.backing.has_unsaved()
    }

    fn allowance(&self) -> Allowance {
        self.backing.allowance()
    }

    fn note_refused_write(&mut self) {
        self.backing.note_refused_write();
    }

    fn path(&self) -> &Path {
        &self.path
    }
}

type Opened<T> = Result<(Box<dyn Backing>, T), Cause>;

fn work(path: &Path, protection: Protection, fresh: impl FnOnce() -> Volume) -> Opened<Blocks> {
    if !path.exists() && path.to_string_lossy().ends_with(std::path::is_separator) {
        write::create_folders(path)?;
    }
    if path.is_dir() {
        let (folder, blocks) = Folder::open(path, protection)?;
        return Ok((Box::new(folder), blocks));
    }
    if !path.exists() {
        image::create(path, fresh().into_blocks())?;
    }
    let (file, blocks) = ImageFile::open(path, protection, Image::blocks, Medium::Blocks)?;
    Ok((Box::new(file), blocks))
}
