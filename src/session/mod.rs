//! A running machine, with everything that the host keeps beside it.

mod advance;
mod disks;
mod error;
mod power_on;
mod setup;
mod snapshots;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::console::{self, Line, LineCycles};
use crate::host::mounts::Mounts;
use crate::host::recorder::Recorder;
use crate::host::store::GuestActivity;
use crate::host::watch::Watched;
use crate::machine::{Machine, Model};
use crate::media::Image;
use crate::snapshot::{History, State};
use crate::system::Program;
use crate::trace::Observer;
use crate::trace::map::Map;
use crate::trace::target::Target;

pub use advance::Outcome;
pub use error::Error;
pub use power_on::power_on;
pub use setup::{Clock, Setup, Speed, data_dir};

/// How often the disks are saved and the watched files looked at.
const TEND_INTERVAL: Duration = Duration::from_millis(100);
const WATCH_INTERVAL: Duration = Duration::from_millis(15);

pub struct Session {
    setup: Setup,
    program: Option<Arc<Program>>,
    state: State,
    observer: Observer,
    mounts: Mounts,
    watched: Watched,
    history: History,
    notices: Vec<String>,
    /// Counts the times that the machine was replaced.
    generation: u32,
    cycles_run: u64,
    cycle_limit: Option<u64>,
    time_emulating: Duration,
    last_tended: Instant,
    last_watched: Instant,
    recorder: Option<Recorder>,
    /// Sound that a listener has yet to take.
    heard: Option<Vec<(u64, i16)>>,
}

/// The figures of `--stats`.
#[derive(serde::Serialize)]
pub struct Stats<'a> {
    pub cycles: u64,
    pub seconds: f64,
    pub boot_cycles: u64,
    pub lines: &'a [LineCycles],
}

impl Session {
    /// Builds the guest's software, opens the disks and switches the machine on.
    pub fn new(setup: Setup) -> Result<Self, Error> {
        let mut watched = Watched::default();
        let mut notices = Vec::new();
        let program = match load_program(&setup, &mut watched, &mut notices) {
            // The next save may mend it.
            Err(Error::Build(error @ crate::system::Error::Source(_))) if setup.watch => {
                notices.push(error.to_string());
                None
            }
            loaded => loaded?,
        };
        let (state, mounts) = power_on(&setup, program.as_ref())?;
        let observer = Observer::new(follow(&state, program.as_ref())?);
        let mut session = Self {
            observer,
            setup,
            program: program.map(Arc::new),
            state,
            mounts,
            watched,
            history: History::default(),
            notices,
            generation: 0,
            cycles_run: 0,
            cycle_limit: None,
            time_emulating: Duration::ZERO,
            last_tended: Instant::now(),
            last_watched: Instant::now(),
            recorder: None,
            heard: None,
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

    pub fn setup(&self) -> &Setup {
        &self.setup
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
        self.observer.start_profile();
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
            || self
                .machine()
                .drives()
                .iter()
                .any(|drive| drive.active && drive.loaded)
    }

    /// Whether the machine was started from one of the user's disks.
    pub fn boots_a_disk(&self) -> bool {
        !self.setup.boot_disks.is_empty()
    }

    pub fn is_watching(&self) -> bool {
        self.setup.watch
    }

    /// What the guest has printed since the last call.
    pub fn take_transcript(&mut self) -> String {
        self.state.transcript.take()
    }

    /// Leaves backspaces in the transcript, for a terminal to act on.
    pub fn keep_backspaces(&mut self) {
        self.state.transcript.keep_backspaces = true;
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
    pub fn stats(&mut self) -> Stats<'_> {
        let State { machine, keys, .. } = &mut self.state;
        keys.settle(machine.cycles());
        Stats {
            cycles: self.cycles_run,
            seconds: self.time_emulating.as_secs_f64(),
            boot_cycles: keys.boot_cycles().unwrap_or(self.cycles_run),
            lines: keys.lines(),
        }
    }

    /// Records the sound from now until [`Session::close`].
    pub fn record_wav(&mut self, path: &Path) -> Result<(), Error> {
        self.recorder = Some(Recorder::create(path, self.cycles_run).map_err(Error::io(path))?);
        Ok(())
    }

    /// Keeps the sound for [`Session::take_sound`].
    pub fn listen(&mut self, on: bool) {
        self.heard = on.then(|| self.heard.take().unwrap_or_default());
    }

    pub fn take_sound(&mut self) -> Vec<(u64, i16)> {
        self.heard.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Does the host's chores when they are due. Call it often.
    pub fn poll_host(&mut self) {
        if self.last_tended.elapsed() >= TEND_INTERVAL {
            self.sync();
        }
        if self.setup.watch && self.last_watched.elapsed() >= WATCH_INTERVAL {
            self.last_watched = Instant::now();
            if self.watched.changed()
                && let Err(error) = self.restart(self.setup.clone())
            {
                self.notices.push(error.to_string());
            }
        }
    }

    /// The Reset key. After an overflow nothing in memory can be trusted, so it switches on afresh.
    pub fn reset(&mut self) {
        if self.observer.has_fatal_crash() {
            return self.power_cycle();
        }
        self.observer.forget();
        self.state.keys.cancel();
        self.mounts.bring_back(&mut self.state.machine);
        self.state.machine.reset();
    }

    pub fn power_cycle(&mut self) {
        self.state.keys.cancel();
        self.state.keys.start_up(&self.state.start_up_keys);
        self.mounts.bring_back(&mut self.state.machine);
        self.state.machine.power_cycle();
        self.observer.forget();
        self.state.forget_program();
    }

    /// Starts again on another model, with its usual memory and our ROMs.
    pub fn change_model(&mut self, model: Model) -> Result<(), Error> {
        self.restart(Setup {
            model: Some(model),
            memory_kb: None,
            roms: Vec::new(),
            ..self.setup.clone()
        })
    }

    /// Starts again to run a program, or to boot a disk image.
    pub fn open(&mut self, path: &Path) -> Result<(), Error> {
        let mut setup = Setup {
            program: None,
            boot_disks: Vec::new(),
            ..self.setup.clone()
        };
        setup.other_disks.retain(|other| other != path);
        if Image::is_image_name(path) {
            Image::load(path).map_err(|cause| Error::bad_file(path, cause))?;
            setup.boot_disks.push(path.to_owned());
        } else {
            setup.program = Some(path.to_owned());
        }
        self.restart(setup)
    }

    /// Starts again with the program as it was compiled.
    pub fn start_again(&mut self) -> Result<(), Error> {
        self.switch_on(self.setup.clone(), self.program.clone())
    }

    /// Switches on afresh. A bad program or image leaves the running machine alone.
    fn restart(&mut self, setup: Setup) -> Result<(), Error> {
        let program = load_program(&setup, &mut self.watched, &mut self.notices)?;
        self.switch_on(setup, program.map(Arc::new))
    }

    fn switch_on(&mut self, setup: Setup, program: Option<Arc<Program>>) -> Result<(), Error> {
        // The new machine opens the same images, so their locks must go first.
        self.save_disks()?;
        self.mounts = Mounts::default();
        for drive in self.machine().drives() {
            self.state.machine.set_protected(drive.id, true);
        }
        let ((state, mounts), result) = match power_on(&setup, program.as_deref()) {
            Ok(started) => {
                (self.setup, self.program) = (setup, program);
                (started, Ok(()))
            }
            Err(error) => (power_on(&self.setup, self.program.as_deref())?, Err(error)),
        };
        self.mounts = mounts;
        self.history = History::default();
        self.observer
            .restart(follow(&state, self.program.as_deref())?);
        self.replace(state);
        self.sync_as(GuestActivity::Idle);
        result
    }

    fn replace(&mut self, state: State) {
        self.state = state;
        self.observer.forget();
        self.generation += 1;
    }

    /// Saves the disks and finishes the recording.
    pub fn close(&mut self) -> Result<(), Error> {
        let saved = self.save_disks();
        if let Some(recorder) = self.recorder.take() {
            recorder
                .finish()
                .map_err(Error::io("the sound recording"))?;
        }
        saved
    }
}

fn follow(state: &State, program: Option<&Program>) -> Result<Target, Error> {
    Ok(Target::new(
        crate::system::family(state.machine.model()),
        program.map(Map::new).unwrap_or_default(),
    )?)
}

fn load_program(
    setup: &Setup,
    watched: &mut Watched,
    notices: &mut Vec<String>,
) -> Result<Option<Program>, Error> {
    let Some(path) = &setup.program else {
        return Ok(None);
    };
    let mut files = Vec::new();
    let program = Program::load(path, &setup.compiler, &mut files);
    watched.add(files);
    let program = program?;
    notices.extend(program.warnings());
    Ok(Some(program))
}
