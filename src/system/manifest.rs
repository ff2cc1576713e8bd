//! The lists in `disks/` that say what goes on a generated volume.

use serde::Deserialize;

use super::Error;
use crate::bytecode::module;
use crate::bytecode::opcode::Dialect;
use crate::compiler;
use crate::media::prodos::{Attributes, FileType, host};
use crate::source::builtin;

/// The auxiliary type of a module: the address that it is compiled for.
pub const MODULE_AUX_TYPE: u16 = module::BASE;

/// A volume's boot block and files.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub boot: Option<String>,
    /// Manifests whose files follow these. They include nothing themselves.
    #[serde(default)]
    include: Vec<String>,
    #[serde(default)]
    pub files: Vec<Entry>,
}

/// One file of a volume.
#[derive(Deserialize)]
pub struct Entry {
    pub path: String,
    #[serde(flatten)]
    content: Content,
    #[serde(rename = "type")]
    file_type: Option<u8>,
    aux: Option<u16>,
    /// Also on a 140K disk, which has room for only the essentials.
    #[serde(default)]
    pub floppy: bool,
    /// Only on the system of the dialect with this number.
    plasma: Option<u8>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Content {
    /// A `.pla` file to compile, or a `.s` file to assemble.
    Source(String),
    /// A file to copy as ProDOS text.
    Text(String),
}

impl Manifest {
    /// Reads `disks/NAME` and the manifests that it includes.
    pub fn load(name: &str) -> Result<Self, Error> {
        let mut manifest = Self::parse(name)?;
        for included in &manifest.include {
            manifest.files.extend(Self::parse(included)?.files);
        }
        Ok(manifest)
    }

    fn parse(name: &str) -> Result<Self, Error> {
        let path = format!("disks/{name}");
        let file = super::read(&path)?;
        toml::from_slice(&file.bytes).map_err(|cause| Error::Manifest {
            path,
            cause: cause.to_string(),
        })
    }
}

impl Entry {
    pub fn is_for(&self, dialect: Dialect) -> bool {
        self.plasma.is_none_or(|number| number == dialect.number())
    }

    pub fn is_module(&self) -> bool {
        matches!(&self.content, Content::Source(path) if path.ends_with(".pla"))
    }

    /// The file's bytes and types.
    pub fn build(&self, dialect: Dialect) -> Result<(Vec<u8>, Attributes), Error> {
        let (bytes, file_type, aux) = match &self.content {
            Content::Text(path) => (
                host::text_to_prodos(&super::read_for(path, dialect)?.bytes),
                FileType::TEXT,
                0,
            ),
            Content::Source(path) if self.is_module() => (
                compile(path, dialect)?,
                FileType::RELOCATABLE,
                MODULE_AUX_TYPE,
            ),
            Content::Source(path) => {
                let assembly = super::assemble_for(path, dialect)?;
                (assembly.bytes.clone(), FileType::BINARY, assembly.origin)
            }
        };
        let file_type = self.file_type.map_or(file_type, FileType);
        Ok((bytes, Attributes::new(file_type, self.aux.unwrap_or(aux))))
    }
}

fn compile(path: &str, dialect: Dialect) -> Result<Vec<u8>, Error> {
    let file = super::read_for(path, dialect)?;
    let options = compiler::Options {
        dialect: Some(dialect),
        ..compiler::Options::default()
    };
    let mut module =
        compiler::compile(&file.name, &file.bytes, &builtin::guest_files(), &options)?.module;
    // The mark spares the loader its search for 6502 code of the other dialect.
    module.evidence = module::Evidence::Mark;
    Ok(module.to_bytes())
}
