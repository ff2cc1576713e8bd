//! Compiles a program and runs it on `plvm`, without starting a process.

use std::io::{Error, ErrorKind, Result, Write};
use std::path::Path;

use plasmabox::testing::bytecode::Dialect;
use plasmabox::testing::compiler::{Options, compile};
use plasmabox::testing::media::prodos::Timestamp;
use plasmabox::testing::plvm;
use plasmabox::testing::plvm::io::{
    FileSystem, Found, Input, Io, Library, Metadata, ModuleFile, Terminal, Wait,
};
use plasmabox::testing::source::builtin::guest_files;
use plasmabox::testing::system::system_module;

const NAME: &str = "MAIN";

/// What it prints, or why it does not compile or run.
pub fn run(source: &str, options: &Options) -> std::result::Result<String, String> {
    let compiled = compile("main.pla", source.as_bytes(), &guest_files(), options)
        .map_err(|errors| errors.to_string())?;
    let (dialect, mut screen) = (compiled.module.dialect, Screen(Vec::new()));
    let io = Io {
        library: &mut Modules(compiled.bytes, dialect),
        terminal: &mut screen,
        files: &mut NoFiles,
    };
    let options = plvm::Options {
        dialect,
        quiet: true,
        ..plvm::Options::default()
    };
    plvm::run(NAME, io, &options).map_err(|error| error.to_string())?;
    Ok(String::from_utf8_lossy(&screen.0).into_owned())
}

struct Modules(Vec<u8>, Dialect);

fn file(bytes: Vec<u8>) -> ModuleFile {
    ModuleFile {
        bytes,
        ..ModuleFile::default()
    }
}

impl Library for Modules {
    fn find(&mut self, name: &str) -> Found {
        Ok((name == NAME).then(|| file(self.0.clone())))
    }

    fn find_system(&mut self, name: &str) -> Found {
        Ok(system_module(name, self.1)?.map(file))
    }
}

struct Screen(Vec<u8>);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Terminal for Screen {
    fn is_screen(&self) -> bool {
        false
    }

    fn input(&mut self, _: Wait) -> Result<Input> {
        Ok(Input::Ended)
    }

    fn report(&mut self, line: &str) {
        self.0.extend(line.bytes());
    }
}

struct NoFiles;

fn missing<T>() -> Result<T> {
    Err(Error::from(ErrorKind::NotFound))
}

#[rustfmt::skip]
impl FileSystem for NoFiles {
    fn list(&self, _: &Path) -> Result<Vec<String>> { missing() }
    fn stat(&self, _: &Path) -> Result<Metadata> { missing() }
    fn read(&self, _: &Path) -> Result<Vec<u8>> { missing() }
    fn write(&mut self, _: &Path, _: &[u8]) -> Result<()> { missing() }
    fn check_room(&self, _: &Path, _: usize) -> Result<()> { missing() }
    fn create_folder(&mut self, _: &Path) -> Result<()> { missing() }
    fn remove_file(&mut self, _: &Path) -> Result<()> { missing() }
    fn remove_folder(&mut self, _: &Path) -> Result<()> { missing() }
    fn rename(&mut self, _: &Path, _: &Path) -> Result<()> { missing() }
    fn now(&self) -> Timestamp { Timestamp::NONE }
}
