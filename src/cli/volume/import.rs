//! `disk put` and `disk rm`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::change::{Target, Writable};
use super::{file_path, from_root};
use crate::basic;
use crate::host::clock;
use crate::host::write::inputs;
use crate::media::apple_single::AppleSingle;
use crate::media::prodos::{self, Attributes, FileType, MAX_FILE_LEN, Timestamp, host};
use crate::media::{FileKind, dos33};
use crate::source::without_file_type;
use crate::system::ship::ShippedFile;

/// How to convert files on their way in.
#[derive(clap::Args, Clone, Copy)]
pub struct Conversion {
    /// Tokenise each file as an Applesoft listing; hello.bas becomes HELLO
    #[arg(long, aliases = ["tokenise", "tokenize"])]
    basic: bool,
}

/// A host file as an Apple would hold it.
struct Incoming {
    host_name: String,
    /// The name to give it, if the volume can.
    stem: String,
    attributes: Attributes,
    data: Vec<u8>,
    /// It is host text that now has CR line ends, and not exact bytes.
    is_converted_text: bool,
}

/// `name` without one of `extensions`, if it has one.
fn without_extension<'a>(name: &'a str, extensions: &[&str]) -> &'a str {
    let split = name.rsplit_once('.');
    let split = split.filter(|(_, end)| extensions.iter().any(|it| it.eq_ignore_ascii_case(end)));
    split.map_or(name, |(stem, _)| stem)
}

impl Incoming {
    fn read(path: &Path, conversion: Conversion) -> Result<Self> {
        let source = inputs::open(path)?;
        let modified = source.metadata()?.modified();
        let mut bytes = Vec::new();
        source
            .take(MAX_FILE_LEN as u64 + 1)
            .read_to_end(&mut bytes)?;
        ensure!(
            bytes.len() <= MAX_FILE_LEN,
            "a file holds at most 16,777,215 bytes"
        );
        let host_name = path.file_name().unwrap_or_default().to_string_lossy();
        let (stem, attributes) = host::parse_name(&host_name);
        let mut file = Self {
            host_name: host_name.to_string(),
            stem: stem.to_owned(),
            attributes,
            data: Vec::new(),
            is_converted_text: false,
        };
        let is_wrapped = FileKind::by_signature(&bytes) == Some(FileKind::AppleSingle);
        if conversion.basic {
            file.data = basic::tokenise(&bytes, basic::ADDRESS).map_err(|error| match error {
                basic::Error::Line { .. } => anyhow!("{}:{error}", path.display()),
                _ => error.into(),
            })?;
            file.stem = without_extension(stem, &["bas", "txt"]).to_owned();
            file.attributes = Attributes::new(FileType::APPLESOFT, basic::ADDRESS);
        } else if is_wrapped && attributes.file_type != FileType::ARCHIVE {
            file.unwrap(AppleSingle::parse(&bytes)?);
        } else {
            file.is_converted_text = host::is_host_text(&host_name);
            file.data = match file.is_converted_text {
                true => host::text_to_prodos(&bytes),
                false => bytes,
            };
        }
        file.attributes = file
            .attributes
            .dated(modified.map_or(Timestamp::NONE, clock::timestamp));
        Ok(file)
    }

    /// A `#TTAAAA` counts before the wrapper's type, and the wrapper's name only before a `.as`.
    fn unwrap(&mut self, wrapper: AppleSingle) {
        if self.stem == self.host_name {
            self.attributes = wrapper.attributes.unwrap_or(self.attributes);
        }
        let bare = without_extension(&self.stem, &["as"]);
        let name = wrapper.name.and_then(|name| std::str::from_utf8(name).ok());
        let name = name.filter(|name| bare != self.stem && prodos::is_valid_name(name));
        self.stem = name.unwrap_or(bare).to_owned();
        self.data = wrapper.data.to_vec();
        if !wrapper.resources.is_empty() {
            eprintln!("note: the resource fork of {} is left out", self.host_name);
        }
    }

    /// Writes the file, and gives its name on the volume.
    fn put(mut self, volume: &mut Writable, dir: &str) -> Result<String> {
        match volume {
            Writable::Prodos(volume) => {
                let name = name_on_prodos(&self.stem, &self.host_name);
                let path = prodos::join(from_root(volume, dir), &name);
                volume.put(&path, &self.data, self.attributes)?;
                Ok(name)
            }
            Writable::Dos33(volume) => {
                ensure!(
                    dir.trim_matches('/').is_empty(),
                    "DOS 3.3 has no directories"
                );
                if self.is_converted_text {
                    self.data.iter_mut().for_each(|byte| *byte |= 0x80);
                }
                volume.put(&self.stem, &self.data, self.attributes)?;
                Ok(dos33::file_name(&self.stem)?)
            }
        }
    }
}

/// `stem`, or with a note the nearest name that ProDOS can hold.
pub fn name_on_prodos(stem: &str, host_name: &str) -> String {
    let name = host::prodos_name(stem, host_name, |_| false);
    if !name.eq_ignore_ascii_case(stem) {
        eprintln!("note: ProDOS cannot hold the name {host_name}, so the file is {name}");
    }
    name
}

/// A host file as `disk put` would put it on a ProDOS volume.
pub fn data_file(path: &Path) -> Result<ShippedFile> {
    let file = Incoming::read(path, Conversion { basic: false })?;
    Ok(ShippedFile {
        path: name_on_prodos(&file.stem, &file.host_name),
        attributes: file.attributes,
        bytes: file.data,
    })
}

pub fn put(target: &Target, files: &[PathBuf], dir: &str, conversion: Conversion) -> Result<()> {
    target.change(|volume| {
        let mut names = Vec::new();
        for file in files {
            let name = Incoming::read(file, conversion)
                .and_then(|incoming| incoming.put(volume, dir))
                .with_context(|| format!("cannot put {}", file.display()))?;
            ensure!(
                !names.contains(&name),
                "two of the files would both be {name}"
            );
            names.push(name);
        }
        Ok(())
    })
}

pub fn remove(target: &Target, paths: &[String]) -> Result<()> {
    target.change(|volume| {
        for path in paths {
            match volume {
                Writable::Prodos(volume) => volume.remove(file_path(volume, path))?,
                Writable::Dos33(volume) => volume.remove(without_file_type(path))?,
            }
        }
        Ok(())
    })
}
