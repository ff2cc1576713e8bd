//! What to start: the command line as data.

use std::path::PathBuf;
use std::str::FromStr;

use crate::compiler;
use crate::host::store::Protection;
use crate::machine::{DateTime, Model};

/// A machine and what to put in it.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// `None` leaves the choice to the ROMs, and then to the default.
    pub model: Option<Model>,
    pub memory_kb: Option<u32>,
    /// A source or module to run at the prompt.
    pub program: Option<PathBuf>,
    pub compiler: compiler::Options,
    /// Modules to put beside the system's own, by name.
    pub modules: Vec<(String, Vec<u8>)>,
    /// Run the program again whenever one of its files changes.
    pub watch: bool,
    /// Disk images, the first of which is booted.
    pub boot_disks: Vec<PathBuf>,
    pub other_disks: Vec<PathBuf>,
    /// Write-protect those images.
    pub read_only: bool,
    /// An image or folder for `/WORK`; `None` is a throw-away volume.
    pub work: Option<PathBuf>,
    /// Genuine ROM dumps to use in place of ours.
    pub roms: Vec<PathBuf>,
    pub clock: Clock,
}

impl Setup {
    pub(super) fn protection(&self) -> Protection {
        if self.read_only {
            Protection::ReadOnly
        } else {
            Protection::Writable
        }
    }
}

/// Where the guest's clock starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    /// Always on the same date, so that runs repeat.
    #[default]
    Fixed,
    /// At the host's local time.
    Host,
}

impl Clock {
    pub(super) fn now(self) -> DateTime {
        match self {
            Self::Fixed => DateTime::default(),
            Self::Host => {
                let now = jiff::ZonedDateTime::now();
                DateTime {
                    year: now.year().unsigned_abs(),
                    month: now.month().unsigned_abs(),
                    day: now.day().unsigned_abs(),
                    hour: now.hour().unsigned_abs(),
                    minute: now.minute().unsigned_abs(),
                    second: now.second().unsigned_abs(),
                }
            }
        }
    }
}

/// How fast to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// A multiple of the real machine's speed.
    Times(f64),
    Max,
}

impl FromStr for Speed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            _ if text.eq_ignore_ascii_case("max") => Ok(Self::Max),
            Ok(times) if (0.001..=10_000.0).contains(&times) => Ok(Self::Times(times)),
            _ => Err("expected `max`, or a number from 0.001 to 10000"),
        }
    }
}

/// The user's folder for the default `/WORK` and for quick snapshots.
pub fn data_dir() -> PathBuf {
    directories::ProjectDirs::from("", "", "plasmabox").map_or_else(
        || PathBuf::from(".plasmabox"),
        |dirs| dirs.data_dir().to_owned(),
    )
}
