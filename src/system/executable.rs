//! A user's program that is not PLASMA's: 6502 code, or BASIC. The guest's `SYS/LAUNCH` starts it.

use std::path::Path;

use super::Error;
use super::program::{FOLDER, module_name};
use crate::basic;
use crate::media::FileKind;
use crate::media::apple_single::AppleSingle;
use crate::media::prodos::{Attributes, FileType, Volume, host};
use crate::source::{File, decode, is_plasma_source};

/// A BIN, SYS or BAS file.
pub struct Executable {
    /// What messages call its file.
    pub name: String,
    attributes: Attributes,
    bytes: Vec<u8>,
}

impl Executable {
    /// Unwraps or tokenises `file`. `None` if it is no such program.
    pub fn load(file: &File) -> Result<Option<Self>, Error> {
        let (name, path) = (&file.name, Path::new(&file.name));
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let (stem, named) = host::parse_name(&file_name);
        let has_type = stem != file_name || named.file_type == FileType::SYSTEM;
        let is_named_bas = stem.to_ascii_lowercase().ends_with(".bas");
        let basic = Attributes::new(FileType::APPLESOFT, basic::ADDRESS);
        let refuse = |cause: String| Error::Executable(format!("{name}: {cause}"));

        let kind = FileKind::of(path, &file.bytes);
        let (attributes, bytes) = match kind {
            FileKind::AppleSingle => {
                let wrapped = AppleSingle::parse(&file.bytes);
                let wrapped = wrapped.map_err(|cause| refuse(cause.to_string()))?;
                let untyped = || refuse("this AppleSingle file has no ProDOS type".to_owned());
                let attributes = wrapped.attributes.ok_or_else(untyped)?;
                (attributes, wrapped.data.to_vec())
            }
            FileKind::Source | FileKind::Text
                if is_named_bas || (!is_plasma_source(name) && starts_with_number(file)) =>
            {
                let tokens = basic::tokenise(&file.bytes, basic::ADDRESS);
                let tokens = tokens.map_err(|cause| match cause {
                    basic::Error::Line { .. } => Error::Executable(format!("{name}:{cause}")),
                    _ => refuse(cause.to_string()),
                })?;
                (basic, tokens)
            }
            FileKind::Binary if has_type => (named, file.bytes.to_vec()),
            FileKind::Binary if is_named_bas => (basic, file.bytes.to_vec()),
            _ => return Ok(None),
        };
        match attributes.file_type {
            FileType::BINARY | FileType::SYSTEM => {}
            FileType::APPLESOFT => {
                basic::list(&bytes).map_err(|cause| refuse(cause.to_string()))?;
            }
            FileType::INTEGER_BASIC => {
                let cause = "it is in Integer BASIC, which needs a DOS 3.3 disk and --rom";
                return Err(refuse(cause.to_owned()));
            }
            FileType(other) if kind == FileKind::AppleSingle => {
                return Err(refuse(format!(
                    "it holds a file of type ${other:02X}, not a BIN, SYS or BAS program"
                )));
            }
            _ => return Ok(None),
        }
        Ok(Some(Self {
            name: name.clone(),
            attributes,
            bytes,
        }))
    }

    pub fn is_basic(&self) -> bool {
        self.attributes.file_type == FileType::APPLESOFT
    }

    /// Puts it on the system volume, whose path is `root`, and gives the command that runs it.
    pub fn install(&self, volume: &mut Volume, root: &str) -> Result<String, Error> {
        let path = format!("{FOLDER}/{}", module_name(Path::new(&self.name)));
        super::volume::put(volume, &path, &self.bytes, self.attributes)?;
        Ok(format!("+{root}SYS/LAUNCH {root}{path}"))
    }
}

/// Whether a text begins as a listing does.
fn starts_with_number(file: &File) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    decode(&file.bytes).is_ok_and(|text| text.trim_start().starts_with(is_digit))
}
