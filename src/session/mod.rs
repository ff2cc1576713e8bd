//! The run loop: a machine, with its key queue, transcript, disks and history.
//!
//! Describe what to start in a [`Setup`], make a [`Session`] of it, and call [`Session::run`] in a
//! loop and [`Session::sync`] a few times a second. A session only watches the guest; it never
//! does its work. It takes bytes and gives bytes: files are behind [`Disks`] and [`Store`].

mod advance;
mod disks;
mod error;
mod mounts;
mod power_on;
mod setup;
mod snapshots;
mod store;

use std::sync::Arc;

pub use self::advance::Outcome;
pub use self::error::Error;
use self::mounts::Mounts;
pub use self::power_on::{PoweredOn, power_on};
pub use self::setup::{Boot, Setup};
pub use self::snapshots::Moment;
pub use self::store::{
    Allowance, Disk, Disks, GuestActivity, NoDisks, OpenError, Store, WriteState,
};
use crate::console::{self, EditingKey, Line, LineCycles, Patience, Wait};
use crate::machine::{DriveId, Machine};
use crate::snapshot::{History, State};
use crate::trace::map::Map;
use crate::trace::shell::ShellWatch;
use crate::trace::symbols::{RomLabels, Symbols};
use crate::trace::target::Target;
use crate::trace::{Crash, Observer};

/// Cycles to run between looks at the host: a few milliseconds at full speed.
pub const SLICE: u64 = 1_000_000;

/// How long [`Session::be_patient`] lets a program only count: five minutes of the machine's time.
const PATIENT_CYCLES: u64 = 300_000_000;

/// Whose symbols describe what the machine is running.
enum SymbolSource {
    CurrentSources,
    Snapshot(Arc<Symbols>),
    Unknown,
}

pub struct Session {
    setup: Setup,
    state: State,
    /// The state at power-on. Its disks are shared until they are written.
    initial: State,
    /// The snapshot that it began from, if it did.
    resumed_from: Option<State>,
    observer: Observer,
    symbols: SymbolSource,
    mounts: Mounts,
    image_drives: Vec<DriveId>,
    history: History,
    notices: Vec<String>,
    /// Counts the times that the machine was replaced.
    generation: u32,
    cycles_run: u64,
    cycle_limit: Option<u64>,
    keeps_sound: bool,
    patience: Patience,
    fast_disk: bool,
}

/// Where the cycles have gone.
pub struct Cycles<'a> {
    pub in_all: u64,
    pub boot: u64,
    pub lines: &'a [LineCycles],
}

impl Session {
    /// Builds the guest's software, opens the disks and switches the machine on.
    pub fn new(setup: Setup, disks: &mut dyn Disks) -> Result<Self, Error> {
        let PoweredOn {
            state,
            mounts,
            image_drives,
        } = power_on(&setup, disks)?;
        let mut session = Self {
            observer: Observer::new(target(&state, &setup)?),
            setup,
            initial: state.clone(),
            resumed_from: None,
            symbols: SymbolSource::CurrentSources,
            state,
            mounts,
            image_drives,
            history: History::default(),
            notices: Vec::new(),
            generation: 0,
            cycles_run: 0,
            cycle_limit: None,
            keeps_sound: false,
            patience: Patience::default(),
            fast_disk: true,
        };
        session.sync_as(GuestActivity::Idle);
        Ok(session)
    }

    pub fn machine(&self) -> &Machine {
        &self.state.machine
    }

    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.state.machine
    }

    /// The names of addresses in the ROMs and the system that are running. They are gathered anew.
    pub fn symbols(&self) -> Result<Arc<Symbols>, Error> {
        let model = self.machine().model();
        let mut symbols = match &self.symbols {
            SymbolSource::Snapshot(symbols) => return Ok(Arc::clone(symbols)),
            SymbolSource::CurrentSources if self.setup.roms.is_empty() => {
                Symbols::of_roms(model, RomLabels::All)?
            }
            _ => Symbols::of_roms(model, RomLabels::Documented)?,
        };
        if matches!(self.symbols, SymbolSource::CurrentSources) && self.setup.keeps_shell() {
            symbols.add_system(self.setup.system(model))?;
        }
        Ok(Arc::new(symbols))
    }

    /// Whether the PLASMA program given as FILE has begun, and not ended.
    pub fn program_runs(&self) -> bool {
        self.state
            .shell
            .as_ref()
            .is_some_and(ShellWatch::runs_module)
    }

    /// Reads the program's calls off the stack, if none of it has been traced yet.
    pub fn recover_calls(&mut self) {
        if self.program_runs() {
            self.observer.recover_calls(&self.state.machine);
        }
    }

    pub fn observer(&self) -> &Observer {
        &self.observer
    }

    pub fn observer_mut(&mut self) -> &mut Observer {
        &mut self.observer
    }

    /// Whether the debugger, or a crash, keeps the machine from running.
    pub fn is_held(&self) -> bool {
        self.observer.is_held() || self.observer.has_fatal_crash()
    }

    /// Counts cycles by function and line from now on.
    pub fn start_profile(&mut self) {
        self.observer.start_profile(self.state.machine.cycles());
    }

    pub fn profile(&mut self) -> Option<String> {
        self.observer
            .profile_report(&self.state.keys, self.state.machine.cycles())
    }

    /// Changes whenever the machine is replaced, and its cycle count with it.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// Queues a key that a person pressed.
    pub fn press(&mut self, key: u8) {
        self.state.keys.press(key);
    }

    /// Queues one of the host's editing keys, as whatever means the same to the guest.
    pub fn press_editing_key(&mut self, key: EditingKey) {
        self.state.keys.press_editing_key(key);
    }

    /// Queues text, to go in as fast as the guest reads it.
    pub fn paste(&mut self, text: &str) {
        self.state.keys.paste(text);
    }

    /// Queues a line, to be typed once the guest waits for a key.
    pub fn type_line(&mut self, line: &Line) {
        // A command must find the files that the host saved just before it.
        if self.is_waiting() {
            self.sync_as(GuestActivity::Idle);
        }
        self.state.keys.type_line(line);
    }

    /// Whether the guest is waiting for a key, or seems to be.
    pub fn is_waiting(&self) -> bool {
        console::seems_to_wait(self.machine()) || self.state.keys.is_awaited(self.machine())
    }

    /// What shows that the guest is waiting for a key, if it is.
    pub fn wait(&self) -> Option<Wait> {
        self.state.keys.wait(self.machine())
    }

    /// For a run that a wait would end: gives a computation that polls the keyboard time to finish.
    pub fn be_patient(&mut self) {
        self.patience = Patience {
            cycles: self.cycle_limit.map_or(PATIENT_CYCLES, |_| u64::MAX),
            trusts_tight_loops: self.boots_a_disk(),
        };
    }

    /// Whether a guest that never waits would take a line now.
    pub fn wants_line(&self) -> bool {
        !self.state.keys.has_keys() && self.state.keys.is_overdue(self.machine())
    }

    /// With no cycles left to make sure: whether the guest has its keys, and has long been idle.
    pub fn ended_idle(&mut self) -> bool {
        let State { machine, keys, .. } = &mut self.state;
        !keys.has_keys() && keys.give_up(machine)
    }

    /// Whether the guest is at something that nobody wants to wait for.
    pub fn should_fast_forward(&self) -> bool {
        self.state.keys.should_fast_forward(self.machine())
            || (self.fast_disk && self.machine().is_moving_data())
    }

    /// Whether reading or writing a disk is a reason to fast-forward.
    pub fn fast_disk(&self) -> bool {
        self.fast_disk
    }

    pub fn set_fast_disk(&mut self, on: bool) {
        self.fast_disk = on;
    }

    /// Whether the machine was started from one of the user's disks.
    pub fn boots_a_disk(&self) -> bool {
        self.setup.boot == Boot::FirstImage
    }

    /// What the guest has printed since the last call.
    pub fn take_transcript(&mut self) -> String {
        self.state.transcript.take()
    }

    /// The same, but for a line that queued keys may still be editing.
    pub fn take_settled_transcript(&mut self) -> String {
        if self.state.keys.has_keys() {
            self.state.transcript.take_lines()
        } else {
            self.take_transcript()
        }
    }

    /// Leaves backspaces in the transcript, for a terminal to act on.
    pub fn keep_backspaces(&mut self) {
        self.state.transcript.keep_backspaces = true;
    }

    pub fn notify(&mut self, notices: impl IntoIterator<Item = String>) {
        self.notices.extend(notices);
    }

    /// Messages for the user.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    /// Stops the run after this many cycles in all.
    pub fn limit_cycles(&mut self, limit: Option<u64>) {
        self.cycle_limit = limit;
    }

    pub fn out_of_cycles(&self) -> bool {
        self.cycle_limit
            .is_some_and(|limit| self.cycles_run >= limit)
    }

    pub fn cycles_run(&self) -> u64 {
        self.cycles_run
    }

    /// The figures so far. A line that is still running counts up to now.
    pub fn cycles(&mut self) -> Cycles<'_> {
        let State { machine, keys, .. } = &mut self.state;
        keys.settle(machine.cycles());
        Cycles {
            in_all: self.cycles_run,
            boot: keys.boot_cycles().unwrap_or(self.cycles_run),
            lines: keys.lines(),
        }
    }

    /// Has the machine keep its sound, for [`Machine::take_sound`].
    pub fn keep_sound(&mut self, on: bool) {
        self.keeps_sound = on;
    }

    /// The Reset key. After an overflow nothing in memory can be trusted, so it switches on afresh.
    pub fn reset(&mut self) {
        if self.observer.has_fatal_crash() {
            return self.power_cycle();
        }
        self.observer.forget();
        self.state.keys.cancel();
        self.state.keys.forget_reader(&self.state.machine);
        self.mounts.reinsert(&mut self.state.machine);
        self.state.machine.reset();
    }

    pub fn power_cycle(&mut self) {
        self.state.keys.cancel();
        self.state.keys.start_up(&self.state.start_up_keys);
        self.mounts.reinsert(&mut self.state.machine);
        self.state.machine.power_cycle();
        self.state.keys.forget_reader(&self.state.machine);
        self.observer.forget();
        self.state.forget_program();
    }

    /// Starts again as at power-on, but for what the stored disks now hold, or from the
    /// snapshot that it began from.
    pub fn start_again(&mut self) -> Result<(), Error> {
        self.save_disks()?;
        if let Some(state) = self.resumed_from.clone() {
            self.load_snapshot(state);
            return Ok(());
        }
        let mut state = self.initial.clone();
        self.mounts
            .move_disks(&mut self.state.machine, &mut state.machine);
        self.start(state)
    }

    /// Switches another machine on in this one's place, after [`Session::release_disks`].
    pub fn switch_on(&mut self, setup: Setup, disks: &mut dyn Disks) -> Result<(), Error> {
        let PoweredOn {
            state,
            mounts,
            image_drives,
        } = power_on(&setup, disks)?;
        (self.setup, self.mounts, self.image_drives) = (setup, mounts, image_drives);
        (self.initial, self.resumed_from) = (state.clone(), None);
        self.start(state)
    }

    fn start(&mut self, state: State) -> Result<(), Error> {
        self.history = History::default();
        let target = target(&state, &self.setup)?;
        self.symbols = SymbolSource::CurrentSources;
        self.replace(state, target, None);
        self.sync_as(GuestActivity::Idle);
        Ok(())
    }

    fn replace(&mut self, state: State, target: Target, crash: Option<Crash>) {
        self.state = state;
        self.observer
            .restart(target, crash, self.state.machine.cycles());
        self.generation += 1;
    }
}

fn target(state: &State, setup: &Setup) -> Result<Target, Error> {
    let map = setup.program.as_deref().map(Map::new).unwrap_or_default();
    Ok(Target::new(setup.system(state.machine.model()), map)?)
}
