//! Disk-image files: plain sectors in either order, NIB and WOZ; a 2IMG or DiskCopy header before
//! them; and an archive round any of those.
//!
//! An [`Image`] remembers how its file was laid out, so it is written back in the same format with
//! its header, comments and odd bytes. The contents decide the format; the extension only breaks ties.

mod archive;
mod disk_copy;
mod flux;
mod kind;
mod nib;
mod sectors;
#[cfg(test)]
mod tests;
mod two_img;
mod woz;

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

pub use self::kind::FileKind;
use self::nib::Nib;
use self::sectors::{FLOPPY_LEN, Order, Sectors};
use self::woz::Woz;
use super::gcr::{BLOCKS_PER_TRACK, FLOPPY_BLOCKS};
use super::prodos::{self, Volume};
use super::{Blocks, FileSystem, Floppy, Medium, QUARTER_TRACKS, file_system, gcr35, nufx};

const EXTENSIONS: [&str; 13] = [
    "po", "hdv", "do", "dsk", "2mg", "2img", "nib", "woz", "img", "image", "dc", "dc42", "sdk",
];
/// How many archives may lie one within another.
const DEEPEST_ARCHIVE: usize = 3;
/// Enough to hold the whole of any floppy's sector or nibble image.
const HEAD_LEN: u64 = FileKind::HEAD_LEN as u64;
/// The most that may follow the disk's data.
const MAX_TRAILER: u64 = 1 << 20;

/// Why a file is no use as a disk image.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Volume(#[from] prodos::Error),
    #[error("not a disk image: {0}")]
    NotAnImage(&'static str),
    #[error("not a disk image: it is {0}")]
    OtherKind(FileKind),
    #[error("it is {0} with no disk image in it")]
    NoneInArchive(FileKind),
    #[error("it is {0} with several disk images in it ({1}); unpack it, and name the ones to use")]
    SeveralInArchive(FileKind, String),
    #[error("the ZIP archive cannot be read: {0}")]
    Zip(String),
    #[error(transparent)]
    ShrinkIt(#[from] nufx::Error),
    #[error(transparent)]
    FileSystem(#[from] file_system::Unknown),
    #[error("the {0} image is damaged: {1}")]
    Damaged(&'static str, &'static str),
    #[error("{0} are not supported")]
    Unsupported(&'static str),
    #[error("the image is larger than the 32 MB that ProDOS can use")]
    TooLarge,
    #[error("the name must end in .po, .hdv, .2mg, .do, .dsk, .nib or .woz")]
    UnknownExtension,
    #[error("a .{0} image can only hold a 140K floppy")]
    FloppyOnly(String),
}

/// Why an image is not to be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Protected {
    #[error("its header marks it as locked")]
    Locked,
    #[error("an image in an archive is read-only")]
    Compressed,
    #[error("some of its sectors cannot be read")]
    BadSectors,
}

#[derive(Debug, Clone)]
enum Contents {
    Sectors(Sectors),
    Nib(Nib),
    Woz(Woz),
    /// A 3.5-inch disk, with the blocks that its bits hold and the numbers of those that they lack.
    Woz35(Woz, Blocks, Vec<u32>),
}

/// A disk image in memory. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Image {
    contents: Contents,
    header: Vec<u8>,
    trailer: Vec<u8>,
    protected: Option<Protected>,
    /// Head positions whose bits the format cannot hold.
    misfits: BTreeSet<usize>,
}

/// The extension in lower case, looking through any `.gz`.
fn extension(path: &Path) -> String {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, end)| end).to_owned()
}

fn read_up_to(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Image {
    /// Whether `path` is named like a disk image.
    pub fn is_image_name(path: &Path) -> bool {
        EXTENSIONS.contains(&extension(path).as_str())
    }

    /// Whether `path` is named like an image of a 5.25-inch floppy.
    pub fn is_floppy_name(path: &Path) -> bool {
        matches!(extension(path).as_str(), "do" | "dsk" | "nib" | "woz")
    }

    /// Whether a file that begins with `head` shows a disk's file system or tracks, whatever its name.
    pub fn is_recognisable(head: &[u8]) -> bool {
        sectors::has_file_system(head) || disk_copy::is_header(head) || nib::is_nib(head, false)
    }

    /// Reads the image in `file`, whose name is `name`.
    pub fn parse(mut file: impl Read, name: &Path) -> Result<Self, Error> {
        Self::parse_within(&mut file, name, 0)
    }

    /// The same, for a file that lies in `depth` archives.
    fn parse_within(file: &mut dyn Read, name: &Path, depth: usize) -> Result<Self, Error> {
        let head = read_up_to(&mut *file, HEAD_LEN)?;
        let file = head.chain(file);
        let inner = |file: &mut dyn Read, name: &Path| Self::parse_within(file, name, depth + 1);
        let unpacked = |(name, bytes): (String, Vec<u8>)| inner(&mut &bytes[..], Path::new(&name));
        let mut image = match FileKind::of(name, &head) {
            FileKind::DiskImage | FileKind::Binary => return Self::parse_plain(&head, file, name),
            // A boot sector may happen to start as a module does.
            FileKind::Module if Self::is_image_name(name) && head.len() >= FLOPPY_LEN => {
                return Self::parse_plain(&head, file, name);
            }
            kind if depth == DEEPEST_ARCHIVE => Err(Error::OtherKind(kind)),
            FileKind::Gzip => match inner(&mut flate2::read::GzDecoder::new(file), name) {
                Err(Error::OtherKind(_) | Error::NotAnImage(_)) => {
                    Err(Error::NoneInArchive(FileKind::Gzip))
                }
                image => image,
            },
            FileKind::Zip => unpacked(archive::from_zip(file)?),
            FileKind::ShrinkIt => unpacked(archive::from_shrinkit(file)?),
            kind => Err(Error::OtherKind(kind)),
        }?;
        image.protected = Some(Protected::Compressed);
        Ok(image)
    }

    /// Reads `file`, which begins with `head`.
    fn parse_plain(head: &[u8], mut file: impl Read, name: &Path) -> Result<Self, Error> {
        let mut image = if head.starts_with(woz::MAGIC) {
            Self::of_woz(Woz::parse(&read_up_to(&mut file, woz::MAX_LEN)?)?)
        } else if head.starts_with(two_img::MAGIC) {
            two_img::parse(head, &mut file)?
        } else if disk_copy::is_header(head) && !sectors::has_file_system(head) {
            disk_copy::parse(&mut file)?
        } else if nib::is_nib(head, extension(name) == "nib") {
            Self::bare(Contents::Nib(Nib::parse(&mut file)?))
        } else {
            let order = match extension(name).as_str() {
                "do" | "dsk" => Order::Dos,
                _ => Order::Prodos,
            };
            Self::bare(Contents::Sectors(Sectors::recognise(
                head, order, &mut file,
            )?))
        };
        image.trailer = read_up_to(file, MAX_TRAILER + 1)?;
        if image.trailer.len() as u64 > MAX_TRAILER {
            return Err(Error::TooLarge);
        }
        Ok(image)
    }

    fn of_woz(woz: Woz) -> Self {
        let mut protected = woz.is_locked().then_some(Protected::Locked);
        let contents = match woz.sides_if_three_inch() {
            None => Contents::Woz(woz),
            Some(sides) => {
                let (blocks, missed) = gcr35::read(&woz.floppy, sides);
                // A block device would take a write to such a sector, and lose it.
                protected = missed.first().map(|_| Protected::BadSectors).or(protected);
                Contents::Woz35(woz, blocks, missed)
            }
        };
        Self {
            protected,
            ..Self::bare(contents)
        }
    }

    fn bare(contents: Contents) -> Self {
        Self {
            contents,
            header: Vec::new(),
            trailer: Vec::new(),
            protected: None,
            misfits: BTreeSet::new(),
        }
    }

    /// A new image of `blocks`, in the format that the extension of `name` stands for.
    pub fn create(name: &Path, blocks: Blocks) -> Result<Self, Error> {
        let is_floppy = blocks.count() == FLOPPY_BLOCKS;
        let sectors = |blocks, order| Self::bare(Contents::Sectors(Sectors::new(blocks, order)));
        Ok(match extension(name).as_str() {
            _ if name
                .extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("gz")) =>
            {
                return Err(Error::UnknownExtension);
            }
            end @ ("do" | "nib" | "woz") if !is_floppy => {
                return Err(Error::FloppyOnly(end.into()));
            }
            "do" | "dsk" if is_floppy => sectors(blocks, Order::Dos),
            "po" | "hdv" | "dsk" | "img" => sectors(blocks, Order::Prodos),
            "2mg" | "2img" => Self {
                header: two_img::header(blocks.count()),
                ..sectors(blocks, Order::Prodos)
            },
            "nib" => Self::bare(Contents::Nib(Nib::new(&Floppy::from_blocks(&blocks)))),
            "woz" => Self::of_floppy(Floppy::from_blocks(&blocks)),
            _ => return Err(Error::UnknownExtension),
        })
    }

    /// A WOZ image, which can hold any floppy.
    pub fn of_floppy(floppy: Floppy) -> Self {
        Self::bare(Contents::Woz(Woz::new(floppy)))
    }

    /// A WOZ image of an 800K 3.5-inch disk of zeros.
    #[cfg(any(test, feature = "testing"))]
    pub fn of_three_inch_disk() -> Self {
        Self::of_woz(Woz::three_inch(gcr35::format()))
    }

    pub fn protected(&self) -> Option<Protected> {
        self.protected
    }

    /// The disk, for the kind of drive that it belongs in.
    pub fn medium(&self) -> Medium {
        match &self.contents {
            Contents::Sectors(sectors) => sectors.medium(),
            Contents::Nib(nib) => Medium::Floppy(nib.floppy()),
            Contents::Woz(woz) => Medium::Floppy(woz.floppy.clone()),
            Contents::Woz35(_, blocks, _) => Medium::Blocks(blocks.clone()),
        }
    }

    /// The disk's blocks, and the numbers of those that could not be read.
    fn decode(&self) -> (Blocks, Vec<u32>) {
        let floppy = match &self.contents {
            Contents::Sectors(sectors) => return (sectors.blocks.clone(), Vec::new()),
            Contents::Woz35(_, blocks, missed) => return (blocks.clone(), missed.clone()),
            Contents::Nib(nib) => &nib.floppy(),
            Contents::Woz(woz) => &woz.floppy,
        };
        let mut blocks = Blocks::new(QUARTER_TRACKS as u32 / 4 * BLOCKS_PER_TRACK);
        let mut missed = Vec::new();
        for track in 0..QUARTER_TRACKS / 4 {
            missed.extend(floppy.read_track_into(track, &mut blocks));
        }
        // Few disks go past track 34.
        if missed.contains(&FLOPPY_BLOCKS) {
            blocks.truncate(FLOPPY_BLOCKS);
            missed.retain(|&number| number < FLOPPY_BLOCKS);
        }
        (blocks, missed)
    }

    /// The disk's blocks. Every sector of a floppy must be readable.
    pub fn blocks(&self) -> Result<Blocks, Error> {
        match self.decode() {
            (blocks, missed) if missed.is_empty() => Ok(blocks),
            _ => Err(Error::Damaged(
                "floppy",
                "some of its sectors cannot be read",
            )),
        }
    }

    /// The ProDOS volume on the disk. A bad sector is an error only once it is needed.
    pub fn volume(&self) -> Result<Volume, Error> {
        let (blocks, missed) = self.decode();
        Ok(Volume::open(blocks)?.with_unreadable(missed))
    }

    /// The volume on the disk, of whatever kind.
    pub fn file_system(&self) -> Result<FileSystem, Error> {
        let (blocks, missed) = self.decode();
        Ok(FileSystem::open(blocks, missed)?)
    }

    /// Takes `blocks` as the disk's contents. Tracks keep their layout.
    pub fn set_blocks(&mut self, blocks: &Blocks) {
        let before = match &mut self.contents {
            Contents::Sectors(sectors) => return sectors.blocks = blocks.clone(),
            Contents::Woz35(woz, old, _) => {
                let sides = woz.sides_if_three_inch().unwrap_or(2);
                gcr35::write(&mut woz.floppy, sides, old, blocks);
                return *old = blocks.clone();
            }
            Contents::Nib(nib) => nib.floppy(),
            Contents::Woz(woz) => woz.floppy.clone(),
        };
        let mut floppy = before.clone();
        for track in 0..blocks.count() / BLOCKS_PER_TRACK {
            floppy.write_track_from(track as usize, blocks);
        }
        self.set_floppy(&floppy, &before);
    }

    /// Takes in what has been written to `floppy` since it was `before`.
    pub fn set_floppy(&mut self, floppy: &Floppy, before: &Floppy) {
        for quarter in (0..QUARTER_TRACKS).filter(|&quarter| !floppy.same_at(before, quarter)) {
            let nearest = (quarter + 1) / 4;
            let fits = match &mut self.contents {
                Contents::Woz(woz) => woz.can_hold(floppy, quarter),
                Contents::Woz35(..) => false,
                _ if quarter % 4 != 0 => {
                    floppy.track_index(quarter) == floppy.track_index(4 * nearest)
                }
                Contents::Sectors(sectors) => floppy
                    .read_track_into(nearest, &mut sectors.blocks)
                    .is_empty(),
                Contents::Nib(nib) => nib.set_track(nearest, floppy),
            };
            if fits {
                self.misfits.remove(&quarter);
            } else {
                self.misfits.insert(quarter);
            }
        }
        match &mut self.contents {
            Contents::Woz(woz) if self.misfits.is_empty() => woz.floppy = floppy.clone(),
            _ => {}
        }
    }

    /// This image with `medium` as its disk: in another format, if its own would lose something.
    pub fn holding(&self, medium: &Medium) -> Self {
        let mut image = self.clone();
        match (medium, self.medium()) {
            (Medium::Floppy(floppy), Medium::Floppy(before)) => image.set_floppy(floppy, &before),
            (Medium::Floppy(floppy), Medium::Blocks(_)) => return Self::of_floppy(floppy.clone()),
            (Medium::Blocks(blocks), _) if blocks.count() == self.decode().0.count() => {
                image.set_blocks(blocks)
            }
            (Medium::Blocks(blocks), _) => {
                return Self::bare(Contents::Sectors(Sectors::new(
                    blocks.clone(),
                    Order::Prodos,
                )));
            }
        }
        match medium {
            Medium::Floppy(floppy) if image.unstorable_track().is_some() => {
                Self::of_floppy(floppy.clone())
            }
            _ => image,
        }
    }

    /// The first track, if any, of which [`Image::set_floppy`] could not keep everything.
    pub fn unstorable_track(&self) -> Option<usize> {
        self.misfits.first().map(|quarter| (quarter + 1) / 4)
    }

    /// Writes the image to an empty file, leaving holes for long runs of zeros.
    pub fn write_to(&self, file: &mut (impl Write + Seek)) -> io::Result<()> {
        let mut file = BufWriter::with_capacity(1 << 16, file);
        match &self.contents {
            Contents::Sectors(sectors)
                if !self.header.starts_with(two_img::MAGIC) && !self.header.is_empty() =>
            {
                file.write_all(&disk_copy::header_for(&self.header, &sectors.blocks))?
            }
            _ => file.write_all(&self.header)?,
        }
        match &self.contents {
            Contents::Sectors(sectors) => sectors.write_to(&mut file, !self.header.is_empty())?,
            Contents::Nib(nib) => file.write_all(nib.bytes())?,
            Contents::Woz(woz) | Contents::Woz35(woz, ..) => file.write_all(&woz.to_bytes())?,
        }
        file.write_all(&self.trailer)?;
        file.flush()
    }
}

fn long(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}
