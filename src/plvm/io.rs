//! Everything that the VM needs from outside: modules, a terminal and files.

use std::io::{Result, Write};
use std::path::Path;

use crate::media::prodos::Timestamp;

/// What a run is connected to.
pub struct Io<'a> {
    pub library: &'a mut dyn Library,
    pub terminal: &'a mut dyn Terminal,
    pub files: &'a mut dyn FileSystem,
}

/// Where modules come from.
pub trait Library {
    /// The user's module of this name.
    fn find(&mut self, name: &str) -> Found;

    /// The module of this name that the machines have in `SYS`.
    fn find_system(&mut self, name: &str) -> Found;
}

/// A module, if there is one, or why it cannot be read.
pub type Found = std::result::Result<Option<ModuleFile>, Box<dyn std::error::Error + Send + Sync>>;

/// A module's file, and what else is known of it.
#[derive(Clone, Debug, Default)]
pub struct ModuleFile {
    pub bytes: Vec<u8>,
    /// Functions by module address, if it was compiled from source.
    pub functions: Vec<(u16, String)>,
}

/// The keyboard, and the screen or stream that takes what is written.
pub trait Terminal: Write {
    /// Whether the output obeys ANSI sequences.
    fn is_screen(&self) -> bool;

    /// The next input. It is not asked for again after [`Input::Ended`].
    fn input(&mut self, wait: Wait) -> Result<Input>;

    /// Takes a warning or a line of the instruction trace, which is no part of the program's output.
    fn report(&mut self, line: &str);
}

/// What the program is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// It only polls.
    No,
    ForKey,
    ForLine,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// Nothing has come yet.
    Pending,
    /// Text, whose lines end with CR, LF or both.
    Text(Vec<u8>),
    /// One key, with the Apple's code.
    Key(u8),
    /// The user wants the program stopped.
    Interrupt,
    Ended,
}

/// A tree of files. A relative path counts from the working directory, which is the empty path.
pub trait FileSystem {
    /// The names in a folder.
    fn list(&self, folder: &Path) -> Result<Vec<String>>;
    fn stat(&self, path: &Path) -> Result<Metadata>;
    fn read(&self, path: &Path) -> Result<Vec<u8>>;
    /// Makes a file or replaces it whole.
    fn write(&mut self, path: &Path, bytes: &[u8]) -> Result<()>;
    /// Fails as a write of `length` bytes would.
    fn check_room(&self, path: &Path, length: usize) -> Result<()>;
    fn create_folder(&mut self, path: &Path) -> Result<()>;
    fn remove_file(&mut self, path: &Path) -> Result<()>;
    /// Fails unless it is empty.
    fn remove_folder(&mut self, path: &Path) -> Result<()>;
    fn rename(&mut self, from: &Path, to: &Path) -> Result<()>;
    fn now(&self) -> Timestamp;
}

#[derive(Clone, Copy, Debug)]
pub struct Metadata {
    pub is_folder: bool,
    pub is_read_only: bool,
    /// In bytes.
    pub length: u64,
    pub modified: Timestamp,
}
