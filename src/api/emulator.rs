//! Driving a machine.

use std::collections::BTreeMap;
use std::fmt;

use super::Error;
use super::disks::Disk;
use crate::audio::{CYCLES_PER_SECOND, Clip, Synth};
use crate::console::Line;
#[cfg(not(target_family = "wasm"))]
use crate::host::{SYNC_INTERVAL, clock::Timer};
use crate::machine::{DriveId, Pointer};
use crate::session::{Outcome, SLICE, Session};
use crate::snapshot::State;
use crate::video::{self, Frame, Monitor};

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
pub struct Emulator {
    session: Session,
    /// The images that were given in memory, as they were then.
    disks: BTreeMap<DriveId, Disk>,
    frame: Option<Frame>,
    sound: Option<(Synth, Vec<[i16; 2]>)>,
    #[cfg(not(target_family = "wasm"))]
    sync_timer: Timer,
}

impl Emulator {
    /// The pixels in a row of [`Emulator::frame`]. A line has 560 dots, and only a IIe's 80-column
    /// modes start in the first seven pixels.
    pub const FRAME_WIDTH: usize = video::FRAME_WIDTH;
    /// The rows of [`Emulator::frame`]. Each is best shown twice, since dots are tall and thin.
    pub const FRAME_HEIGHT: usize = video::HEIGHT;

    pub(super) fn new(session: Session, disks: BTreeMap<DriveId, Disk>) -> Self {
        Self {
            session,
            disks,
            frame: None,
            sound: None,
            #[cfg(not(target_family = "wasm"))]
            sync_timer: Timer::new(SYNC_INTERVAL),
        }
    }

    /// Queues a line and Return, to be typed once the guest waits for a key.
    pub fn type_line(&mut self, line: &str) {
        self.session.type_line(&Line::plain(line));
    }

    /// Queues keys, to be typed as the guest reads them. `\n` is Return.
    pub fn type_keys(&mut self, keys: &str) {
        self.session.paste(keys);
    }

    /// Presses the key with this ASCII code, as a person would, and holds it down.
    pub fn press_key(&mut self, ascii: u8) {
        self.session.press(ascii & 0x7F);
        self.session.machine_mut().set_key_held(true);
    }

    /// Lets go of every key, which a IIe or /// can sense.
    pub fn release_keys(&mut self) {
        self.session.machine_mut().set_key_held(false);
    }

    /// Turns paddle 0 to 3. The joystick is paddles 0 and 1, from its top left corner.
    pub fn set_paddle(&mut self, paddle: usize, position: u8) {
        self.session.machine_mut().set_paddle(paddle, position);
    }

    /// Presses or releases button 0 to 2. The first two are also the Apple keys.
    pub fn set_button(&mut self, button: usize, down: bool) {
        self.session.machine_mut().set_button(button, down);
    }

    /// Puts the mouse over a pixel of [`Emulator::frame`], with its button up or down.
    pub fn set_mouse(&mut self, x: usize, y: usize, down: bool) {
        let machine = self.session.machine_mut();
        machine.set_pointer(Pointer::new(x, y, down));
    }

    /// Presses Reset, which stops a PLASMA program.
    pub fn reset(&mut self) {
        self.session.reset();
    }

    /// Runs until the guest waits for a key that is not queued, or for about `most_cycles`.
    pub fn run(&mut self, most_cycles: u64) -> Status {
        self.run_slices(most_cycles, Session::run)
    }

    /// Runs for about `cycles`, whether or not the guest waits for a key. A front end calls this for
    /// each frame: a second is about 1,020,484 cycles, and a frame is 17,030.
    pub fn run_for(&mut self, cycles: u64) -> Status {
        self.run_slices(cycles, Session::run_for)
    }

    fn run_slices(&mut self, cycles: u64, run: fn(&mut Session, u64) -> Outcome) -> Status {
        let end = self.cycles().saturating_add(cycles);
        while self.cycles() < end {
            let (start, slice) = (
                self.session.machine().cycles(),
                (end - self.cycles()).min(SLICE),
            );
            let outcome = run(&mut self.session, slice);
            if let Some((synth, samples)) = &mut self.sound {
                let machine = self.session.machine_mut();
                let clip = Clip::between(start, machine.cycles(), machine.take_sound());
                synth.render(&clip, CYCLES_PER_SECOND, samples);
            }
            #[cfg(not(target_family = "wasm"))]
            self.sync_timer.when_due(|| self.session.sync());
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
        self.session.cycles_run()
    }

    /// The text screen: 24 rows without trailing spaces, joined by `\n`.
    pub fn screen(&self) -> String {
        self.session.machine().text_screen().join("\n")
    }

    /// What the guest has printed since the last call, as ASCII with `\n` line ends.
    pub fn take_output(&mut self) -> String {
        self.session.take_transcript()
    }

    /// The picture on a colour monitor: rows from the top, as `0x00RRGGBB`.
    ///
    /// After the first call, each dot is drawn as it was when the beam passed it.
    pub fn frame(&mut self) -> &[u32] {
        let frame = self
            .frame
            .get_or_insert_with(|| Frame::new(Monitor::default()));
        let machine = self.session.machine_mut();
        machine.render(frame);
        machine.follow_beam(true);
        frame.pixels()
    }

    /// Keeps the sound from now on, for [`Emulator::take_sound`].
    ///
    /// # Errors
    ///
    /// The rate is not from 8,000 to 192,000 samples a second.
    pub fn start_sound(&mut self, sample_rate: u32) -> Result<(), Error> {
        if !(8_000..=192_000).contains(&sample_rate) {
            return Err(Error::new(format!(
                "the sample rate must be from 8000 to 192000, not {sample_rate}"
            )));
        }
        self.session.keep_sound(true);
        self.sound = Some((Synth::new(sample_rate), Vec::new()));
        Ok(())
    }

    /// The left and right samples since the last call.
    pub fn take_sound(&mut self) -> Vec<[i16; 2]> {
        let samples = self.sound.as_mut().map(|(_, samples)| samples);
        samples.map(std::mem::take).unwrap_or_default()
    }

    /// Puts an image in floppy drive 0 or 1, in place of what it held.
    ///
    /// # Errors
    ///
    /// There is no such drive, the image is not a floppy's, or the old disk could not be saved.
    pub fn insert_floppy(&mut self, drive: usize, disk: &Disk) -> Result<(), Error> {
        let id = self.session.floppy_drive(drive).map_err(Error::new)?;
        let inserted = disk
            .for_drive(self.session.machine().model())
            .map_err(Error::new)?;
        self.session.insert(drive, inserted).map_err(Error::new)?;
        self.disks.insert(id, disk.clone());
        Ok(())
    }

    /// The [`Disk`] of this name that is in a drive, with what the guest has written to it.
    pub fn disk(&self, name: &str) -> Option<Disk> {
        let (&drive, disk) = self.disks.iter().find(|(_, disk)| disk.name() == name)?;
        Some(disk.holding(self.session.machine().disk(drive)?))
    }

    /// The whole machine and its disks, as the contents of a snapshot file.
    ///
    /// # Errors
    ///
    /// The state could not be encoded.
    pub fn snapshot(&mut self) -> Result<Vec<u8>, Error> {
        self.session.snapshot().map_err(Error::new)
    }

    /// Carries on from a snapshot, of any model, made by this release or an earlier one.
    ///
    /// # Errors
    ///
    /// It is damaged, or needs a newer release. The machine is then as it was.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), Error> {
        self.session
            .load_snapshot(State::decode(snapshot).map_err(Error::new)?);
        Ok(())
    }

    /// Saves the disks and switches off. Dropping does the same, but cannot report a failure.
    ///
    /// # Errors
    ///
    /// Something that the guest wrote could not be saved.
    pub fn close(mut self) -> Result<(), Error> {
        self.session.save_disks().map_err(Error::new)
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.session.save_disks().ok();
    }
}

impl fmt::Debug for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.session.machine().model();
        f.debug_struct("Emulator")
            .field("model", &model)
            .field("cycles", &self.cycles())
            .finish_non_exhaustive()
    }
}
