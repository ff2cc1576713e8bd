//! What to start or to ship.

use std::path::Path;
use std::sync::Arc;

use wasm_bindgen::prelude::*;

use super::disks::PageDisks;
use super::files::Files;
use super::{Result, error};
use crate::bytecode::opcode::Dialect;
use crate::compiler::{self, Native};
use crate::machine::{DateTime, Model};
use crate::media::Image;
use crate::session::{Boot, Setup};
use crate::source::builtin::Headers;
use crate::source::{Chain, FileProvider};
use crate::system::ship::Shipment;
use crate::system::{self, Program, Search, System};

#[derive(serde::Deserialize)]
struct Options {
    machine: String,
    plasma: Option<u8>,
    native: bool,
    /// The file to run.
    main: Option<String>,
    /// The year, month, day, hour, minute and second.
    time: (u16, u8, u8, u8, u8, u8),
}

/// A machine and what to put in it.
#[wasm_bindgen]
pub struct Launch {
    options: Options,
    files: Files,
    disks: PageDisks,
}

#[wasm_bindgen]
impl Launch {
    /// Takes the options as JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(options: &str) -> Result<Launch> {
        Ok(Self {
            options: serde_json::from_str(options)?,
            files: Files::default(),
            disks: PageDisks::default(),
        })
    }

    /// Adds a source, header or module.
    pub fn add_file(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// Puts an image in the next drive. The first is booted, unless there is a program.
    pub fn add_disk(&mut self, name: String, bytes: &[u8]) -> Result {
        self.disks.add(name, bytes)
    }

    /// Gives `/WORK`, as `Emulator::changed_disk` last gave it.
    pub fn set_work(&mut self, bytes: &[u8]) -> Result {
        self.disks.set_work(bytes)
    }

    /// The image that `plasmabox ship` would write to a file so named.
    pub fn ship(&self, name: &str, blocks: u32) -> Result<Vec<u8>> {
        let program = self.program()?;
        let program = program.ok_or_else(|| error("there is no program to ship"))?;
        let system = System {
            family: system::family(self.model()?),
            dialect: program.dialect,
        };
        let shipment = Shipment {
            program: &program,
            helpers: &[],
            data: Vec::new(),
        };
        let volume = shipment.volume(system, blocks)?;
        let mut file = std::io::Cursor::new(Vec::new());
        Image::create(Path::new(name), volume.into_blocks())?.write_to(&mut file)?;
        Ok(file.into_inner())
    }
}

impl Launch {
    pub(super) fn into_parts(self) -> Result<(Setup, PageDisks)> {
        let program = self.program()?;
        let (year, month, day, hour, minute, second) = self.options.time;
        let setup = Setup {
            model: Some(self.model()?),
            dialect: self.dialect()?.unwrap_or_default(),
            boot: if program.is_none() && self.disks.has_images() {
                Boot::FirstImage
            } else {
                Boot::System
            },
            program: program.map(Arc::new),
            start: DateTime {
                year,
                month,
                day,
                hour,
                minute,
                second,
            },
            ..Setup::default()
        };
        Ok((setup, self.disks))
    }

    fn model(&self) -> Result<Model> {
        Ok(self.options.machine.parse()?)
    }

    fn dialect(&self) -> Result<Option<Dialect>> {
        let dialect = self.options.plasma.map(|number| number.to_string().parse());
        dialect.transpose().map_err(error)
    }

    fn program(&self) -> Result<Option<Program>> {
        let Some(main) = &self.options.main else {
            return Ok(None);
        };
        let options = compiler::Options {
            native: if self.options.native {
                Native::All
            } else {
                Native::None
            },
            dialect: self.dialect()?,
            ..compiler::Options::default()
        };
        let search = Search {
            imports: &self.files,
            includes: &Chain(self.files.clone(), Headers),
        };
        let file = self.files.read(main)?;
        Ok(Some(Program::load(
            file,
            search,
            &options,
            &mut Vec::new(),
        )?))
    }
}
