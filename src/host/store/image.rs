//! A disk kept in an image file, which is always replaced whole.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::pace::{Due, Pace};
use super::{
    Allowance, Backing, Cause, GuestActivity, HOST_OVERHEAD, Protection, WriteState, blocks_in,
};
use crate::host::files::load_image;
use crate::host::write::{self, LockedFile, inputs};
use crate::media::{self, Blocks, Floppy, Image, Medium};

/// How long to wait for a moment at which no sector is half-written.
const LONGEST_TEAR: Duration = Duration::from_secs(3);

pub struct ImageFile {
    path: PathBuf,
    image: Image,
    /// `None` if the disk is write-protected.
    file: Option<LockedFile>,
    /// The disk as `image` has it.
    known: Medium,
    /// A WOZ copy, kept while the floppy holds something that the image's format cannot.
    rescue: Option<LockedFile>,
    pace: Pace,
    /// The user knows that the host has no room to save the floppy.
    is_told_of_room: bool,
    opening_notice: Option<String>,
}

/// Makes an image and the folders that lead to it, unless someone else just has.
pub fn create(path: &Path, blocks: Blocks) -> Result<(), Cause> {
    let image = match Image::create(path, blocks.clone()) {
        Err(media::Error::UnknownExtension) => Image::create(Path::new("plain.po"), blocks),
        image => image,
    }?;
    path.parent().map_or(Ok(()), write::create_folders)?;
    match LockedFile::create(path, |file| image.write_to(file)) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
        _ => Ok(()),
    }
}

/// Takes the right to write `path`, or says why not.
fn claim(path: &Path) -> Result<LockedFile, String> {
    match fs::metadata(path) {
        Ok(about) if about.is_file() && !about.permissions().readonly() => {}
        _ => return Err("the file is read-only".into()),
    }
    let file = LockedFile::open(path).map_err(|error| error.to_string())?;
    let file = file.ok_or("it is in use by another Plasmabox")?;
    file.probe()
        .map_err(|error| format!("its folder cannot be written: {error}"))?;
    Ok(file)
}

/// Writes `image` under the first free name of the form `STEM.LABEL.EXTENSION` beside `path`.
fn create_beside(path: &Path, label: &str, image: &Image) -> io::Result<LockedFile> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let name = |number| -> PathBuf { path.with_extension(format!("{label}{number}.{extension}")) };
    let free = (1..)
        .map(name)
        .find(|name| fs::symlink_metadata(name).is_err());
    LockedFile::create(&free.ok_or(ErrorKind::AlreadyExists)?, |file| {
        image.write_to(file)
    })
}

impl ImageFile {
    /// Opens the image, and gives what `read` finds in it. As a `medium`, that is the guest's disk.
    pub fn open<T: Clone>(
        path: &Path,
        protection: Protection,
        read: fn(&Image) -> Result<T, media::Error>,
        medium: fn(T) -> Medium,
    ) -> Result<(Self, T), Cause> {
        // Lock before reading, or the last holder's final save could be missed.
        let claimed = (protection == Protection::Writable).then(|| claim(path));
        let image = load_image(path)?;
        let disk = read(&image)?;
        let known = medium(disk.clone());
        let (file, refusal) = match (claimed, image.protected()) {
            (None, _) => (None, None),
            (_, Some(why)) => (None, Some(why.to_string())),
            (Some(Err(why)), _) => (None, Some(why)),
            (Some(Ok(file)), _) => (Some(file), None),
        };
        let opened = Self {
            path: path.to_owned(),
            image,
            file,
            pace: Pace::new(known.changes()),
            known,
            rescue: None,
            is_told_of_room: false,
            opening_notice: refusal.map(|why| format!("write-protected, because {why}")),
        };
        Ok((opened, disk))
    }

    fn write(&mut self, medium: &Medium, notices: &mut Vec<String>) -> io::Result<()> {
        if *medium == self.known && self.pace.state() != WriteState::Failing {
            return Ok(());
        }
        match (medium, &self.known) {
            (Medium::Floppy(floppy), Medium::Floppy(before)) => {
                self.image.set_floppy(floppy, before)
            }
            (Medium::Blocks(blocks), Medium::Blocks(_)) => self.image.set_blocks(blocks),
            _ => return Err(io::Error::other("the drive holds another kind of disk")),
        }
        self.known = medium.clone();
        self.write_image(notices)?;
        match medium {
            Medium::Floppy(floppy) => self.write_rescue(floppy, notices),
            Medium::Blocks(_) => Ok(()),
        }
    }

    fn write_image(&mut self, notices: &mut Vec<String>) -> io::Result<()> {
        let Some(file) = &mut self.file else {
            return Ok(());
        };
        if !file.was_changed() || !file.path().exists() {
            return file.replace(|file| self.image.write_to(file));
        }
        *file = create_beside(file.path(), "conflict", &self.image)?;
        notices.push(format!(
            "changed by another program, so the disk in the drive is now saved as {}",
            file.path().display()
        ));
        Ok(())
    }

    fn write_rescue(&mut self, floppy: &Floppy, notices: &mut Vec<String>) -> io::Result<()> {
        let (Some(track), Some(file)) = (self.image.unstorable_track(), &self.file) else {
            // The image holds everything again.
            return self.rescue.take().map_or(Ok(()), |rescue| {
                notices.push(format!(
                    "every track fits again; {} is removed",
                    rescue.path().display()
                ));
                rescue.remove().or(Ok(()))
            });
        };
        let woz = Image::of_floppy(floppy.clone());
        if let Some(rescue) = &mut self.rescue {
            return rescue.replace(|file| woz.write_to(file));
        }
        let rescue = create_beside(&file.path().with_extension("woz"), "rescue", &woz)?;
        notices.push(format!(
            "track {track} no longer fits this kind of image; the whole disk is saved as {}",
            rescue.path().display()
        ));
        self.rescue = Some(rescue);
        Ok(())
    }

    /// The bytes that the image may grow by, less a margin. `None` if it cannot be saved at all.
    fn room(&self) -> Option<u64> {
        let room = self.file.as_ref()?.room_to_grow()?;
        room.checked_sub(HOST_OVERHEAD)
    }

    /// A Disk II cannot fail a single write, so it must refuse them all beforehand.
    fn is_floppy_without_room(&self) -> bool {
        matches!(self.known, Medium::Floppy(_)) && self.room().is_none()
    }

    /// Whether the guest seems to be half-way through writing a sector.
    fn is_torn(&self, medium: &Medium) -> bool {
        match (medium, &self.known) {
            (Medium::Floppy(now), Medium::Floppy(before)) => now.has_lost_sectors(before),
            _ => false,
        }
    }
}

impl Backing for ImageFile {
    fn save(&mut self, medium: &Medium, guest: GuestActivity, notices: &mut Vec<String>) {
        notices.extend(self.opening_notice.take());
        if self.file.is_none() {
            return;
        }
        let is_short = self.is_floppy_without_room();
        if !std::mem::replace(&mut self.is_told_of_room, is_short) && is_short {
            notices
                .push("cannot be saved, so it is write-protected: the host's disk is full".into());
        }
        match self.pace.due(medium.changes(), guest) {
            None => {}
            Some(Due::Overdue) if self.pace.waited() < LONGEST_TEAR && self.is_torn(medium) => {}
            Some(_) => {
                let result = self.write(medium, notices);
                self.pace.record(result, notices);
            }
        }
    }

    fn state(&self) -> WriteState {
        match self.file {
            None => WriteState::Protected,
            Some(_) if self.is_floppy_without_room() => WriteState::Failing,
            Some(_) => self.pace.state(),
        }
    }

    fn has_unsaved(&self) -> bool {
        self.pace.has_unsaved()
    }

    fn allowance(&self) -> Allowance {
        Allowance {
            blocks: blocks_in(self.room().unwrap_or(0)),
            is_renewed: !self.has_unsaved(),
        }
    }
}

impl Drop for ImageFile {
    fn drop(&mut self) {
        inputs::release(&self.path);
    }
}
