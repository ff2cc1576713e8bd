//! What to switch on.

use std::sync::Arc;

use crate::bytecode::opcode::Dialect;
use crate::machine::{DateTime, Model};
use crate::system::roms::RomFile;
use crate::system::slots::CardChoice;
use crate::system::{self, Executable, Program, System};

/// A machine and its software. Its disks come from a [`Disks`](super::Disks).
#[derive(Clone, Default)]
pub struct Setup {
    /// `None` leaves the choice to the ROMs, and then to the default.
    pub model: Option<Model>,
    pub memory_kb: Option<u32>,
    /// The system to boot, unless there is a program, which brings its own.
    pub dialect: Dialect,
    pub cards: Vec<CardChoice>,
    /// A program to run at the prompt.
    pub program: Option<Arc<Program>>,
    /// Or one that is not PLASMA's.
    pub executable: Option<Arc<Executable>>,
    /// Modules to put beside the system's own, by name.
    pub modules: Vec<(String, Vec<u8>)>,
    pub boot: Boot,
    /// Genuine ROM dumps to use in place of ours.
    pub roms: Vec<RomFile>,
    /// What the guest's clock reads at first.
    pub start: DateTime,
}

impl Setup {
    /// Whether the PLASMA system is what will be in memory.
    pub(super) fn keeps_shell(&self) -> bool {
        self.boot == Boot::System && self.executable.is_none()
    }

    pub(super) fn system(&self, model: Model) -> System {
        System {
            family: system::family(model),
            dialect: self
                .program
                .as_ref()
                .map_or(self.dialect, |program| program.dialect),
        }
    }
}

/// What the machine starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Boot {
    /// Our `/PLASMA`.
    #[default]
    System,
    /// The first of the user's images.
    FirstImage,
    /// The ROM's BASIC, with no disk system.
    Basic,
}
