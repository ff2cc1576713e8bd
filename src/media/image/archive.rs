//! Finds the one disk image in a ZIP or ShrinkIt archive.

use std::io::{Cursor, Read};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipError;

use super::kind::FileKind;
use super::{Error, Image, read_up_to};
use crate::media::nufx::Archive;

/// The most that is read of an archive, or unpacked from it.
const MAX_LEN: u64 = 64 << 20;
/// How many files of a ZIP archive are opened to see whether they are images.
const MOST_TRIED: usize = 32;

fn read_whole(file: impl Read) -> Result<Vec<u8>, Error> {
    match read_up_to(file, MAX_LEN + 1)? {
        bytes if bytes.len() as u64 > MAX_LEN => Err(Error::TooLarge),
        bytes => Ok(bytes),
    }
}

fn only<T>(kind: FileKind, mut found: Vec<(String, T)>) -> Result<(String, T), Error> {
    match found.len() {
        0 => Err(Error::NoneInArchive(kind)),
        1 => Ok(found.remove(0)),
        _ => {
            let names: Vec<_> = found.into_iter().map(|(name, _)| name).take(8).collect();
            Err(Error::SeveralInArchive(kind, names.join(", ")))
        }
    }
}

/// The name and contents of the image in a ZIP archive.
pub fn from_zip(file: impl Read) -> Result<(String, Vec<u8>), Error> {
    let failed = |cause: ZipError| Error::Zip(cause.to_string());
    let mut zip = ZipArchive::new(Cursor::new(read_whole(file)?)).map_err(failed)?;
    let mut files: Vec<(String, usize)> = (0..zip.len())
        .filter_map(|index| Some((zip.name_for_index(index)?.to_owned(), index)))
        .collect();
    // A Mac adds a hidden twin of each file.
    let is_hidden = |name: &str| {
        name.rsplit('/')
            .next()
            .is_some_and(|it| it.starts_with('.'))
    };
    files.retain(|(name, _)| !name.ends_with('/') && !is_hidden(name));
    let is_named = |(name, _): &(String, usize)| Image::is_image_name(Path::new(name));
    if files.iter().any(is_named) {
        files.retain(is_named);
    } else {
        files.truncate(MOST_TRIED);
        files.retain(|(name, index)| {
            let head = zip.by_index(*index).map_err(failed);
            let head = head.and_then(|file| Ok(read_up_to(file, FileKind::HEAD_LEN as u64)?));
            head.is_ok_and(|head| FileKind::of(Path::new(name), &head).may_hold_disk())
        });
    }
    let (name, index) = only(FileKind::Zip, files)?;
    Ok((name, read_whole(zip.by_index(index).map_err(failed)?)?))
}

/// The same for a ShrinkIt archive, whose disks have no format but are plain blocks.
pub fn from_shrinkit(file: impl Read) -> Result<(String, Vec<u8>), Error> {
    let archive = Archive::parse(read_whole(file)?)?;
    let images = archive
        .records()
        .iter()
        .filter(|record| record.is_disk || Image::is_image_name(Path::new(&record.file.path)))
        .map(|record| (record.file.path.clone(), record));
    let (name, record) = only(FileKind::ShrinkIt, images.collect())?;
    let name = if record.is_disk { name + ".po" } else { name };
    Ok((name, archive.contents(record)?))
}
