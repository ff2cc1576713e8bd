//! `disk get`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::read::Container;
use super::{file_path, named};
use crate::basic;
use crate::host::write::Output;
use crate::media::listing::{self, Listed};
use crate::media::prodos::{Attributes, FileType, host};
use crate::media::{FileKind, FileSystem, pascal};
use crate::source::without_file_type;

/// In what form to take a file out.
#[derive(clap::Args, Clone, Copy)]
pub struct Form {
    /// Convert: a BASIC program to its listing, a text file to this computer's text
    #[arg(long, visible_alias = "basic", alias = "listing")]
    text: bool,
    /// Take every sector of a DOS 3.3 file, with its address and length
    #[arg(long, conflicts_with = "text")]
    raw: bool,
}

/// A file, taken out.
struct Taken {
    /// A name for it on the host.
    name: String,
    attributes: Attributes,
    bytes: Vec<u8>,
}

impl Taken {
    /// Old names may hold anything, but this one stays in its folder and is not hidden.
    fn new(name: &str, attributes: Attributes, bytes: Vec<u8>) -> Self {
        let name = name.replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "_");
        let guard = if name.is_empty() || name.starts_with('.') {
            "_"
        } else {
            ""
        };
        Self {
            name: format!("{guard}{name}"),
            attributes,
            bytes,
        }
    }

    /// The host's name for the file's exact bytes, and those.
    fn exact(self) -> (String, Vec<u8>) {
        (host::host_name(&self.name, &self.attributes), self.bytes)
    }

    fn converted(self) -> Result<(String, Vec<u8>)> {
        let listed = |listing: basic::Listing| {
            // DOS and BASIC.SYSTEM save a byte or two more than the program.
            if listing.bytes_after > 2 {
                let count = listing.bytes_after;
                eprintln!(
                    "note: the {count} bytes that follow the last line are not in the listing"
                );
            }
            ("bas", listing.text.into_bytes())
        };
        let (extension, text) = match self.attributes.file_type {
            FileType::APPLESOFT => listed(basic::list(&self.bytes)?),
            FileType::INTEGER_BASIC => listed(basic::list_integer(&self.bytes)?),
            FileType::PASCAL_TEXT => ("txt", pascal::plain_text(&self.bytes)),
            FileType::TEXT if std::str::from_utf8(&self.bytes).is_ok() => ("txt", self.bytes),
            FileType::TEXT => ("txt", self.bytes.iter().map(|it| it & 0x7F).collect()),
            other => bail!(
                "{} has type {other}, which is neither BASIC nor text",
                self.name
            ),
        };
        let has_extension = host::parse_name(&self.name).1.is_text() && extension == "txt"
            || self
                .name
                .to_ascii_lowercase()
                .ends_with(&format!(".{extension}"));
        let name = match has_extension {
            true => self.name,
            false => format!("{}.{extension}", self.name),
        };
        Ok((name, host::text_to_host(&text, b"")))
    }
}

fn find<'a, T>(files: &'a [T], path: &str, listed: fn(&T) -> &Listed) -> Result<&'a T> {
    let plain = without_file_type(path).trim_start_matches('/');
    let mut found = [path, plain]
        .into_iter()
        .filter_map(|path| listing::find(files, path, listed));
    found
        .next()
        .with_context(|| format!("{} not found", plain.to_ascii_uppercase()))
}

fn take(image: &Path, path: &str, form: Form) -> Result<(String, Vec<u8>)> {
    let taken = match Container::open(image)? {
        Container::Volume(FileSystem::Prodos(volume)) => {
            let entry = volume.find(file_path(&volume, path))?;
            Taken::new(entry.name(), entry.attributes, volume.contents(&entry)?)
        }
        Container::Volume(FileSystem::Dos33(volume)) => {
            let scan = volume.scan();
            let damage = || {
                scan.problems
                    .iter()
                    .find(|it| it.text.starts_with("the catalog"))
            };
            let file = match (find(&scan.files, path, |file| &file.file), damage()) {
                (Err(_), Some(damage)) => bail!("the volume is damaged: {}", damage.text),
                (file, _) => file?,
            };
            let (name, attributes) = (&file.file.path, file.file.attributes);
            let sectors = volume.raw_contents(file).with_context(|| name.clone())?;
            match volume.contents(file) {
                _ if form.raw => {
                    return Ok((Taken::new(name, attributes, vec![]).name + ".raw", sectors));
                }
                Ok(bytes) => Taken::new(name, attributes, bytes),
                Err(cause) => bail!("{cause}; --raw takes what there is"),
            }
        }
        Container::Volume(FileSystem::Pascal(volume)) => {
            let files = volume.files()?;
            let file = find(&files, path, |file| &file.file)?;
            Taken::new(
                &file.file.path,
                file.file.attributes,
                volume.contents(file)?,
            )
        }
        Container::Archive(archive) => {
            let record = find(archive.records(), path, |record| &record.file)?;
            let name = record.file.path.rsplit('/').next().unwrap_or_default();
            let taken = Taken::new(name, record.file.attributes, archive.contents(record)?);
            if record.is_disk && !form.text {
                return Ok((taken.name + ".po", taken.bytes));
            }
            taken
        }
    };
    match form.text {
        true => taken.converted(),
        false => Ok(taken.exact()),
    }
}

pub fn get(
    image: &Path,
    path: &str,
    form: Form,
    output: Option<PathBuf>,
    force: bool,
) -> Result<()> {
    let (name, bytes) = take(image, path, form).with_context(named(image))?;
    let output = match output {
        Some(output) if output == Path::new("-") => return Ok(io::stdout().write_all(&bytes)?),
        Some(output) if !output.is_dir() => output,
        folder => folder.unwrap_or_default().join(host::escape(&name)),
    };
    // Only its new name can tell a source from other text.
    let kind = match FileKind::of(Path::new(&name), &bytes) {
        kind if kind.is_text() => FileKind::of(&output, &bytes),
        kind => kind,
    };
    let output = Output::new(output, kind).of_any_apple_kind().force(force);
    crate::cli::write_keeping_old(output, &bytes)
}
