//! Reading images, ROMs and snapshots.

use std::fs;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::write::inputs;
use crate::media::{self, FileKind, Image};
use crate::snapshot::State;
use crate::system::roms::RomFile;

pub fn load_image(path: &Path) -> Result<Image, media::Error> {
    if !fs::metadata(path)?.is_file() {
        return Err(media::Error::NotAnImage("it is not an ordinary file"));
    }
    Image::parse(BufReader::with_capacity(1 << 16, inputs::open(path)?), path)
}

/// What an ordinary file holds. `None` for anything else, such as a pipe, which can be read but once.
pub fn kind_of(path: &Path) -> Option<FileKind> {
    let mut head = Vec::new();
    let file = path.is_file().then(|| fs::File::open(path))?.ok()?;
    file.take(FileKind::HEAD_LEN as u64)
        .read_to_end(&mut head)
        .ok()?;
    Some(FileKind::of(path, &head))
}

/// Whether a file that the user wants run is a disk to boot, and not a program.
pub fn is_disk(path: &Path) -> bool {
    match kind_of(path) {
        Some(kind) if kind.may_hold_disk() => true,
        Some(FileKind::Module | FileKind::AppleSingle) => false,
        _ => Image::is_image_name(path),
    }
}

pub fn read_archive(path: &Path) -> io::Result<Vec<u8>> {
    const LARGEST: u64 = 256 << 20;
    let mut bytes = Vec::new();
    inputs::open(path)?.take(LARGEST).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads no further than shows that a file is too large for a ROM.
pub fn read_rom(path: &Path) -> io::Result<RomFile> {
    let mut bytes = Vec::new();
    let limit = RomFile::LARGEST as u64 + 1;
    inputs::open(path)?.take(limit).read_to_end(&mut bytes)?;
    let name = path.display().to_string();
    Ok(RomFile { name, bytes })
}

pub fn read_snapshot(path: &Path) -> io::Result<State> {
    match kind_of(path) {
        None | Some(FileKind::Snapshot) => State::decode(inputs::open(path)?),
        Some(kind) => Err(format!("not a Plasmabox snapshot: it is {kind}")),
    }
    .map_err(io::Error::other)
}

/// The user's folder for the default `/WORK` and for quick snapshots.
pub fn data_dir() -> PathBuf {
    directories::ProjectDirs::from("", "", "plasmabox").map_or_else(
        || PathBuf::from(".plasmabox"),
        |dirs| dirs.data_dir().to_owned(),
    )
}
