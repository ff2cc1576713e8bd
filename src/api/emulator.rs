//! Building and driving a machine.

use std::fmt;
use std::path::PathBuf;

use super::{Error, Module};
use crate::console::Line;
use crate::frontend::headless::SLICE;
use crate::machine;
use crate::session::{Outcome, Session, Setup};

/// A model of computer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The Apple 1, with a CFFA1 card.
    Apple1,
    /// The original Apple II.
    Apple2,
    /// The Apple II Plus.
    Apple2Plus,
    /// The Apple IIe, with an NMOS 6502.
    Apple2e,
    /// The enhanced Apple IIe, with a 65C02 and MouseText.
    Apple2eEnhanced,
    /// The Apple ///.
    Apple3,
}

impl Model {
    fn inner(self) -> machine::Model {
        match self {
            Self::Apple1 => machine::Model::Apple1,
            Self::Apple2 => machine::Model::Apple2,
            Self::Apple2Plus => machine::Model::Apple2Plus,
            Self::Apple2e => machine::Model::Apple2e,
            Self::Apple2eEnhanced => machine::Model::Apple2eEnhanced,
            Self::Apple3 => machine::Model::Apple3,
        }
    }
}

/// Why [`Emulator::run`] came back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The cycles are spent, and the guest is still at work.
    Running,
    /// Every key has been typed, and the guest waits for another.
    Waiting,
    /// The processor has jammed; this says where.
    Crashed(String),
}

/// Chooses what an [`Emulator`] is made of.
///
/// ```
/// use plasmabox::{Emulator, Model};
///
/// let mut apple = Emulator::builder(Model::Apple2Plus).memory_kb(48).build()?;
/// apple.run(10_000_000);
/// assert!(apple.screen().contains("64K"));
/// # Ok::<(), plasmabox::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder(Setup);

impl Builder {
    /// The amount of RAM, where the model has a choice.
    pub fn memory_kb(mut self, size: u32) -> Self {
        self.0.memory_kb = Some(size);
        self
    }

    /// Puts a module on the system volume, for `+NAME` and `import` to find.
    pub fn module(mut self, name: &str, module: &Module) -> Self {
        self.0
            .modules
            .push((name.to_owned(), module.bytes().to_vec()));
        self
    }

    /// An image file (created if missing) or a folder for `/WORK`, in place of a throw-away volume.
    pub fn work(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.work = Some(path.into());
        self
    }

    /// Puts an image in the next drive. The first is booted in place of PLASMA.
    pub fn boot_disk(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.boot_disks.push(path.into());
        self
    }

    /// A genuine ROM dump to use in place of ours.
    pub fn rom(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.roms.push(path.into());
        self
    }

    /// Builds the machine and switches it on.
    ///
    /// # Errors
    ///
    /// A file cannot be used, or the choices do not suit the model.
    pub fn build(self) -> Result<Emulator, Error> {
        Session::new(self.0).map(Emulator).map_err(Error::new)
    }
}

/// A machine with no window. The same calls always give the same cycles and the same screen.
///
/// ```
/// use plasmabox::{Emulator, Model};
///
/// let mut apple = Emulator::builder(Model::Apple1).build()?;
/// apple.type_line("+HELLO");
/// apple.run(50_000_000);
/// assert!(apple.take_output().contains("HELLO, WORLD.\n"));
/// apple.close()?;
/// # Ok::<(), plasmabox::Error>(())
/// ```
pub struct Emulator(Session);

impl Emulator {
    /// Starts from the model's usual memory, our ROMs and the PLASMA system.
    pub fn builder(model: Model) -> Builder {
        Builder(Setup {
            model: Some(model.inner()),
            ..Setup::default()
        })
    }

    /// Queues a line and Return, to be typed once the guest waits for a key.
    pub fn type_line(&mut self, line: &str) {
        self.0.type_line(&Line::plain(line));
    }

    /// Queues keys, to be typed as the guest reads them. `\n` is Return.
    pub fn type_keys(&mut self, keys: &str) {
        self.0.paste(keys);
    }

    /// Presses Reset, which stops a PLASMA program.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// Runs until the guest waits for a key that is not queued, or for about `most_cycles`.
    pub fn run(&mut self, most_cycles: u64) -> Status {
        let end = self.cycles().saturating_add(most_cycles);
        while self.cycles() < end {
            let outcome = self.0.run((end - self.cycles()).min(SLICE));
            self.0.poll_host();
            match outcome {
                Outcome::Running | Outcome::Held => {}
                Outcome::Waiting | Outcome::Finished(_) => return Status::Waiting,
                Outcome::Crashed(cause) => return Status::Crashed(cause),
            }
        }
        Status::Running
    }

    /// The clock cycles since power-on.
    pub fn cycles(&self) -> u64 {
        self.0.cycles_run()
    }

    /// The text screen: 24 rows without trailing spaces, joined by `\n`.
    pub fn screen(&self) -> String {
        self.0.machine().text_screen().join("\n")
    }

    /// What the guest has printed since the last call, as ASCII with `\n` line ends.
    pub fn take_output(&mut self) -> String {
        self.0.take_transcript()
    }

    /// Saves the disks and switches off. Dropping does the same, but cannot report a failure.
    ///
    /// # Errors
    ///
    /// Something that the guest wrote could not be saved.
    pub fn close(mut self) -> Result<(), Error> {
        self.0.close().map_err(Error::new)
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.0.close().ok();
    }
}

impl fmt::Debug for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.0.machine().model();
        f.debug_struct("Emulator")
            .field("model", &model)
            .field("cycles", &self.cycles())
            .finish_non_exhaustive()
    }
}
