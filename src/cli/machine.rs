//! The options that describe a machine, shared by `run` and `debug`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::compiler;
use crate::console::Line;
use crate::host::{self, Error, HostSession, Launch, Protection, Speed, clock::Clock};
use crate::machine::Model;
use crate::system::slots::CardChoice;
use crate::video::Monitor;

#[derive(clap::Args)]
pub struct MachineArgs {
    /// A .pla source, a module, a .bas listing or a 6502 program to run; or disk images, the first of which is booted
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Start at BASIC's prompt
    #[arg(long, conflicts_with = "load_state")]
    basic: bool,
    /// The model to emulate [default: apple2ee]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    machine: Option<Model>,
    /// 48 or 64 on a II; 64 or 128 on a IIe; 128, 256 or 512 on a ///
    #[arg(long, value_name = "KB")]
    memory: Option<u32>,
    /// Put mockingboard, mouse, clock or empty in a slot of an Apple II [default: 4=mockingboard 2=mouse 1=clock]
    #[arg(long = "card", value_name = "SLOT=NAME")]
    cards: Vec<CardChoice>,
    /// Attach an image without booting from it
    #[arg(long = "disk", value_name = "FILE")]
    disks: Vec<PathBuf>,
    /// Write-protect the images given, and the image or folder of --work
    #[arg(long)]
    read_only: bool,
    /// The /WORK volume: an image or a host folder; created if missing, as a folder if PATH ends in /
    #[arg(long, value_name = "PATH")]
    work: Option<PathBuf>,
    /// A genuine ROM dump to use in place of ours
    #[arg(long = "rom", value_name = "FILE")]
    roms: Vec<PathBuf>,
    /// A multiple of the real machine's speed, or `max` [default: 1; headless, max]
    #[arg(long, value_name = "N")]
    speed: Option<Speed>,
    /// Keep to that speed while a disk is read, and do not fast-forward
    #[arg(long)]
    no_fast_disk: bool,
    #[command(flatten)]
    native: super::native::NativeArgs,
    #[command(flatten)]
    plasma: super::dialect::DialectArgs,
    /// The kind of display
    #[arg(long, value_name = "KIND", default_value_t)]
    pub monitor: Monitor,
    /// Type LINE and Return once the guest waits for a key (escapes: \e, \xNN, \\; a closing \c leaves out the Return)
    #[arg(long = "type", value_name = "LINE", value_parser = Line::escaped, allow_hyphen_values = true)]
    pub lines: Vec<Line>,
    /// No window: print the console's output, and take keys from --type or standard input
    #[arg(long)]
    pub headless: bool,
    /// Start from a snapshot
    #[arg(long, value_name = "FILE")]
    pub load_state: Option<PathBuf>,
    /// Stop after N cycles, with exit status 3
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
}

/// Parses a model's name, and lists the names for help and completions.
pub fn model_parser() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::ALL.map(Model::name)).try_map(|name| name.parse::<Model>())
}

impl MachineArgs {
    /// For a window this may start the process again, so call it before anything is opened.
    pub fn launch(&self) -> Result<Launch, Error> {
        #[cfg(target_os = "linux")]
        if !self.headless {
            crate::frontend::window::choose_input_method();
        }
        let (boot_disks, programs): (Vec<_>, Vec<_>) = self
            .files
            .iter()
            .cloned()
            .partition(|file| host::is_disk(file));
        if programs.len() > 1 {
            return Err(Error::usage(
                "give one program only; its imports are found beside it",
            ));
        }
        if !programs.is_empty() && self.load_state.is_some() {
            return Err(Error::usage(
                "a snapshot has its own program running; leave out FILE or --load-state",
            ));
        }
        if !programs.is_empty() && self.basic {
            return Err(Error::usage(
                "--basic starts with no program; leave it out to run FILE",
            ));
        }
        let mut launch = Launch {
            basic: self.basic,
            model: self.machine,
            memory_kb: self.memory,
            cards: self.cards.clone(),
            program: programs.into_iter().next(),
            compiler: compiler::Options {
                native: self.native.choice(),
                dialect: self.plasma.dialect,
                ..Default::default()
            },
            boot_disks,
            other_disks: self.disks.clone(),
            protection: if self.read_only {
                Protection::ReadOnly
            } else {
                Protection::Writable
            },
            work: self.work.clone(),
            roms: self.roms.clone(),
            ..Launch::default()
        };
        if launch.work.is_some() {
            launch.work_protection = launch.protection;
        }
        if launch.program.is_some() || launch.basic {
            // Both start from our volume, so that is what boots.
            launch
                .other_disks
                .splice(..0, std::mem::take(&mut launch.boot_disks));
        }
        if !self.headless {
            launch.clock = Clock::Host;
            launch.is_interactive = true;
            launch
                .work
                .get_or_insert_with(|| host::data_dir().join("work.po"));
        }
        Ok(launch)
    }

    /// The speed asked for, or else the usual one.
    pub fn speed(&self) -> Speed {
        let usual = if self.headless {
            Speed::Max
        } else {
            Speed::Times(1.0)
        };
        self.speed.unwrap_or(usual)
    }

    /// Switches the machine on, with the `--type` lines queued.
    pub fn start(&self, launch: Launch) -> Result<HostSession, Error> {
        let mut session = HostSession::start(launch, self.load_state.as_deref())?;
        session.set_fast_disk(!self.no_fast_disk);
        session.limit_cycles(self.max_cycles);
        for line in &self.lines {
            session.type_line(line);
        }
        Ok(session)
    }
}
