//! A session whose program, disks and snapshots are the host's files.

use std::io;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::time::{Duration, Instant};

use super::clock::Timer;
use super::error::Error;
use super::files::{is_disk, load_image, read_snapshot};
use super::launch::{Launch, Loaded, open_image};
use super::recorder::Recorder;
use super::watch::Watched;
use super::write::{Output, inputs};
use crate::console::LineCycles;
use crate::machine::{Model, Step};
use crate::session::{self, Outcome, Session};
use crate::system;

/// How often the disks are saved.
pub const SYNC_INTERVAL: Duration = Duration::from_millis(100);
/// How often the watched files are looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(15);
const RECORDING: &str = "the sound recording";

/// A [`Session`], and what the host keeps beside it. Call [`HostSession::poll_host`] often.
pub struct HostSession {
    session: Session,
    launch: Launch,
    program: Option<Loaded>,
    watched: Watched,
    sync_timer: Timer,
    watch_timer: Timer,
    time_emulating: Duration,
    /// The recording, or what stopped it.
    recorder: Option<io::Result<Recorder>>,
    /// Sound that a listener has yet to take.
    heard: Option<Vec<Step>>,
}

/// The figures of `--stats`.
#[derive(serde::Serialize)]
pub struct Stats<'a> {
    pub cycles: u64,
    pub seconds: f64,
    pub boot_cycles: u64,
    pub lines: &'a [LineCycles],
}

impl Deref for HostSession {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}

impl DerefMut for HostSession {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.session
    }
}

impl HostSession {
    /// Switches a machine on, or carries on from a `snapshot` with the disks of `launch`.
    pub fn start(mut launch: Launch, snapshot: Option<&Path>) -> Result<Self, Error> {
        let state = snapshot
            .map(|path| read_snapshot(path).map_err(Error::io(path)))
            .transpose()?;
        let mut watched = Watched::default();
        let (program, notices) = match load_program(&launch, &mut watched) {
            // The next save may mend it.
            Err(error @ (system::Error::Source(_) | system::Error::Executable(_)))
                if launch.watch =>
            {
                (None, vec![error.to_string()])
            }
            loaded => loaded?,
        };
        let setup = launch.setup(program.clone())?;
        let mut session = match state {
            Some(state) => {
                launch.model = Some(state.machine.model());
                launch.memory_kb = Some(state.machine.memory_kb());
                Session::resume(setup, &mut launch, state)?
            }
            None => Session::new(setup, &mut launch)?,
        };
        session.notify(notices);
        Ok(Self {
            session,
            launch,
            program,
            watched,
            sync_timer: Timer::new(SYNC_INTERVAL),
            watch_timer: Timer::new(WATCH_INTERVAL),
            time_emulating: Duration::ZERO,
            recorder: None,
            heard: None,
        })
    }

    /// [`Session::run`], timed and recorded.
    pub fn run(&mut self, cycles: u64) -> Outcome {
        self.timed(|session| session.run(cycles))
    }

    /// [`Session::run_for`], timed and recorded.
    pub fn run_for(&mut self, cycles: u64) -> Outcome {
        self.timed(|session| session.run_for(cycles))
    }

    fn timed(&mut self, run: impl FnOnce(&mut Session) -> Outcome) -> Outcome {
        let started = Instant::now();
        let (first, cycles_before) = (self.machine().cycles(), self.cycles_run());
        let had_crashed = self.observer().crash().is_some();
        self.session
            .keep_sound(self.recorder.is_some() || self.heard.is_some());
        let outcome = run(&mut self.session);
        if let Some(crash) = self
            .observer()
            .crash()
            .filter(|_| self.launch.watch && !had_crashed)
        {
            // The run goes on, so nobody else will say it.
            let notice = format!("The guest crashed: {}", crash.report);
            self.notify([notice]);
        }
        if self.launch.is_interactive && matches!(outcome, Outcome::Finished(_)) {
            // What the program did is settled. From the prompt, the user may edit its sources.
            self.session.sync();
            self.watched.paths().for_each(inputs::release);
        }
        self.pass_sound(first, cycles_before);
        self.time_emulating += started.elapsed();
        outcome
    }

    fn pass_sound(&mut self, first: u64, cycles_before: u64) {
        let levels = self.machine_mut().take_sound();
        if let Some(Ok(recorder)) = &mut self.recorder {
            // The recording's time is the session's, which no snapshot turns back.
            let steps = levels
                .iter()
                .map(|&(cycle, level)| (cycle.saturating_sub(first) + cycles_before, level));
            if let Err(cause) = recorder.record(steps, self.session.cycles_run()) {
                self.notify([format!("the sound recording has stopped: {cause}")]);
                self.recorder = Some(Err(cause));
            }
        }
        if let Some(heard) = &mut self.heard {
            heard.extend(levels);
        }
    }

    /// Records the sound from now until [`HostSession::close`].
    pub fn record_wav(&mut self, output: &Output) -> Result<(), Error> {
        let recorder = Recorder::new(output.begin()?, self.cycles_run());
        self.recorder = Some(Ok(recorder.map_err(Error::io(RECORDING))?));
        Ok(())
    }

    /// Keeps the sound for [`HostSession::take_sound`].
    pub fn listen(&mut self, on: bool) {
        self.heard = on.then(|| self.heard.take().unwrap_or_default());
    }

    pub fn take_sound(&mut self) -> Vec<Step> {
        self.heard.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The figures so far. A line that is still running counts up to now.
    pub fn stats(&mut self) -> Stats<'_> {
        let cycles = self.session.cycles();
        Stats {
            cycles: cycles.in_all,
            seconds: self.time_emulating.as_secs_f64(),
            boot_cycles: cycles.boot,
            lines: cycles.lines,
        }
    }

    pub fn is_watching(&self) -> bool {
        self.launch.watch
    }

    /// Saves the disks, and restarts a watched program that has changed, when those are due.
    pub fn poll_host(&mut self) {
        self.sync_timer.when_due(|| self.session.sync());
        if self.launch.watch
            && self.watch_timer.when_due(|| self.watched.changed()) == Some(true)
            && let Err(error) = self.restart(self.launch.clone())
        {
            self.notify([error.to_string()]);
        }
    }

    /// Puts an image in floppy drive 0 or 1, in place of what it held.
    pub fn insert(&mut self, number: usize, path: &Path) -> Result<(), Error> {
        let held = self.disk_path(self.floppy_drive(number)?);
        if held.is_some_and(|held| held.canonicalize().ok() == path.canonicalize().ok()) {
            // Our own lock on it would make it look in use.
            self.eject(number)?;
        }
        let disk = open_image(path, self.launch.protection, self.machine().model())?;
        Ok(self.session.insert(number, disk)?)
    }

    pub fn save_state(&mut self, output: &Output) -> Result<(), Error> {
        output.write(&self.snapshot().map_err(Error::io("the snapshot"))?)?;
        Ok(())
    }

    pub fn load_state(&mut self, path: &Path) -> Result<(), Error> {
        self.load_snapshot(read_snapshot(path).map_err(Error::io(path))?);
        Ok(())
    }

    /// Starts again on another model, with its usual memory and our ROMs.
    pub fn change_model(&mut self, model: Model) -> Result<(), Error> {
        self.restart(Launch {
            model: Some(model),
            memory_kb: None,
            cards: match system::family(model) {
                system::Family::Apple2 => self.launch.cards.clone(),
                _ => Vec::new(),
            },
            roms: Vec::new(),
            ..self.launch.clone()
        })
    }

    /// Starts again to run a program, or to boot a disk image.
    pub fn open(&mut self, path: &Path) -> Result<(), Error> {
        let mut launch = Launch {
            program: None,
            boot_disks: Vec::new(),
            ..self.launch.clone()
        };
        launch.other_disks.retain(|other| other != path);
        if is_disk(path) {
            load_image(path).map_err(|cause| Error::bad_file(path, cause))?;
            launch.boot_disks.push(path.to_owned());
        } else {
            launch.program = Some(path.to_owned());
        }
        self.restart(launch)
    }

    /// Switches on afresh. A bad program leaves the running machine alone, and a bad image starts
    /// it again.
    fn restart(&mut self, mut launch: Launch) -> Result<(), Error> {
        let (program, warnings) = load_program(&launch, &mut self.watched)?;
        self.notify(warnings);
        let setup = launch.setup(program.clone())?;
        self.release_disks()?;
        if let Err(error) = self.switch_on(setup, &mut launch) {
            let setup = self.launch.setup(self.program.clone())?;
            self.session.switch_on(setup, &mut self.launch)?;
            return Err(error.into());
        }
        (self.launch, self.program) = (launch, program);
        Ok(())
    }

    /// Saves the disks and finishes the recording.
    pub fn close(&mut self) -> Result<(), Error> {
        let saved = self.save_disks();
        if let Some(recorder) = self.recorder.take() {
            recorder
                .and_then(Recorder::finish)
                .map_err(Error::io(RECORDING))?;
        }
        saved?;
        match self.refused_disk() {
            Some(path) => Err(session::Error::Unsaved(path.to_owned()).into()),
            None => Ok(()),
        }
    }
}

/// The program, if there is one, and its warnings.
fn load_program(
    launch: &Launch,
    watched: &mut Watched,
) -> Result<(Option<Loaded>, Vec<String>), system::Error> {
    let mut files = Vec::new();
    let program = launch.load_program(&mut files);
    watched.add(files);
    let program = program?;
    let warnings = match &program {
        Some(Loaded::Plasma(program)) => program.warnings().collect(),
        _ => Vec::new(),
    };
    Ok((program, warnings))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::DriveKind;
    use crate::media::{Blocks, FLOPPY_BLOCKS, Image};

    #[test]
    fn floppies_are_inserted_again_swapped_and_ejected() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("disk.po");
        let image = Image::create(&path, Blocks::new(FLOPPY_BLOCKS)).unwrap();
        image
            .write_to(&mut std::fs::File::create(&path).unwrap())
            .unwrap();
        let mut session = HostSession::start(Launch::default(), None).unwrap();
        let writable = |session: &Session| {
            let drives = session
                .machine()
                .drives()
                .into_iter()
                .filter(|drive| drive.kind == DriveKind::Floppy);
            drives
                .map(|drive| drive.loaded && !drive.protected)
                .collect::<Vec<_>>()
        };
        for _ in 0..2 {
            session.insert(0, &path).unwrap();
            assert_eq!(writable(&session), [true, false]);
        }
        assert!(
            session
                .insert(0, &folder.path().join("missing.po"))
                .is_err()
        );
        session.swap_floppies().unwrap();
        assert_eq!(writable(&session), [false, true]);
        session.eject(1).unwrap();
        assert_eq!(writable(&session), [false, false]);
    }
}
