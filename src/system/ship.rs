//! A disk that boots straight into a program.

use super::program::ProgramModule;
use super::volume::{MODULE, System, boot_volume, system_module};
use super::{Error, Program};
use crate::bytecode::module::Module;
use crate::media::BLOCK_SIZE;
use crate::media::prodos::{self, Attributes, FileType, Volume};

/// The file whose line the shell runs first.
pub const AUTORUN: &str = "AUTORUN";
const LARGEST_VOLUME: u32 = 0xFFFF;
const FILES_NAMED: usize = 5;

/// A file of the disk.
pub struct ShippedFile {
    pub path: String,
    pub attributes: Attributes,
    pub bytes: Vec<u8>,
}

/// What goes on the disk, besides the system.
pub struct Shipment<'a> {
    pub program: &'a Program,
    /// Others, which it runs with `modexec`.
    pub helpers: &'a [Program],
    pub data: Vec<ShippedFile>,
}

impl Shipment<'_> {
    /// Builds the volume, which is named after the program.
    pub fn volume(self, system: System, blocks: u32) -> Result<Volume, Error> {
        let name = self.program.module_name().to_owned();
        let files = self.files(system)?;
        let fill = |blocks| {
            let mut volume = boot_volume(system, &name, blocks)?;
            for ShippedFile {
                path,
                attributes,
                bytes,
            } in &files
            {
                if volume.find(path).is_ok() {
                    return Err(Error::Ship(format!(
                        "two of the disk's files would be called {path}"
                    )));
                }
                volume
                    .put(path, bytes, *attributes)
                    .map_err(|cause| Error::Put {
                        path: path.clone(),
                        cause,
                    })?;
            }
            Ok(volume)
        };
        match fill(blocks) {
            Err(Error::Put {
                cause: prodos::Error::VolumeFull { .. },
                ..
            }) => Err(Error::Ship(shortfall(
                &fill(LARGEST_VOLUME)?,
                &name,
                blocks,
            )?)),
            filled => filled,
        }
    }

    fn files(self, system: System) -> Result<Vec<ShippedFile>, Error> {
        let module = |path: String, bytes: Vec<u8>| ShippedFile {
            path,
            attributes: MODULE,
            bytes,
        };
        let mut files = vec![ShippedFile {
            path: AUTORUN.to_owned(),
            attributes: Attributes::new(FileType::TEXT, 0),
            bytes: format!("+{}\r", self.program.module_name()).into(),
        }];
        let mut present = vec!["CMDSYS".to_owned()];
        let mut imports = Vec::new();
        let note_imports = |name: &str, bytes: &[u8], imports: &mut Vec<_>| {
            let dependencies = Module::parse_container(bytes).map(|module| module.dependencies);
            imports.extend(
                dependencies
                    .into_iter()
                    .flatten()
                    .map(|import| (import, name.to_owned())),
            );
        };
        let programs = std::iter::once(self.program).chain(self.helpers);
        for ProgramModule { name, bytes, .. } in programs.flat_map(|program| &program.modules) {
            if !files
                .iter()
                .any(|file| file.path == *name && file.bytes == *bytes)
            {
                note_imports(name, bytes, &mut imports);
                present.push(name.clone());
                files.push(module(name.clone(), bytes.clone()));
            }
        }
        while let Some((name, importer)) = imports.pop() {
            if present.contains(&name) {
                continue;
            }
            let missing = || {
                Error::Ship(format!(
                    "{importer} imports {name}, which is neither beside it nor one of the system's"
                ))
            };
            let bytes = system_module(&name, system.dialect)?.ok_or_else(missing)?;
            note_imports(&name, &bytes, &mut imports);
            files.push(module(format!("SYS/{name}"), bytes));
            present.push(name);
        }
        files.extend(self.data);
        Ok(files)
    }
}

/// Says by how much the files of `roomy` overfill a volume of `blocks`.
fn shortfall(roomy: &Volume, name: &str, blocks: u32) -> Result<String, Error> {
    let used = Volume::format(name, roomy.total_blocks())?.free_blocks() - roomy.free_blocks();
    let over = used.saturating_sub(Volume::format(name, blocks)?.free_blocks());
    let kilobytes = |blocks: u32| (blocks * BLOCK_SIZE as u32).div_ceil(1024);
    let mut files = roomy.list()?;
    files.sort_by_key(|file| std::cmp::Reverse(file.blocks_used));
    let line = |file: &prodos::Entry| {
        format!("\n{:7}K  {}", kilobytes(file.blocks_used.into()), file.path)
    };
    let largest: String = files.iter().take(FILES_NAMED).map(line).collect();
    Ok(format!(
        "the files are {}K ({over} blocks) too much for a disk of {}K; give a larger --size, or leave something out. \
         The largest are:{largest}",
        kilobytes(over),
        kilobytes(blocks)
    ))
}
