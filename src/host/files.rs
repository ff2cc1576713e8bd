//! Reading images, ROMs and snapshots.

use std::fs;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::write::inputs;
use crate::media::{self, Image};
use crate::snapshot::State;
use crate::system::roms::RomFile;

pub fn load_image(path: &Path) -> Result<Image, media::Error> {
    if !fs::metadata(path)?.is_file() {
        return Err(media::Error::NotAnImage("it is not an ordinary file"));
    }
    Image::parse(BufReader::with_capacity(1 << 16, inputs::open(path)?), path)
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
    State::decode(inputs::open(path)?).map_err(io::Error::other)
}

/// The user's folder for the default `/WORK` and for quick snapshots.
pub fn data_dir() -> PathBuf {
    directories::ProjectDirs::from("", "", "plasmabox").map_or_else(
        || PathBuf::from(".plasmabox"),
        |dirs| dirs.data_dir().to_owned(),
    )
}
