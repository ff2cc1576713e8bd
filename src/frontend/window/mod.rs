//! The window. Each frame it takes the input, runs the machine, and redraws if anything changed.

mod bindings;
mod canvas;
mod commands;
mod dead_keys;
mod dialog;
mod display;
#[cfg(target_os = "linux")]
mod icon;
#[cfg(target_os = "linux")]
mod input_method;
mod joystick;
mod key_events;
mod keyboard;
mod layout;
mod platform;
mod scale;
mod sound;
mod status;

use std::ops::ControlFlow;

use self::bindings::Command;
use self::dialog::Dialog;
use self::display::Display;
#[cfg(target_os = "linux")]
pub use self::input_method::choose_input_method;
use self::joystick::JoystickSource;
use self::keyboard::{Input, Keyboard};
use self::layout::Overlay;
use self::sound::Sound;
use self::status::{Message, Meter};
use super::devices::Gamepads;
use super::pace::{self, Pacer};
use crate::audio::Clip;
use crate::host::{self, HostSession, Speed};
use crate::session::Outcome;
use crate::video::{Frame, Monitor};

/// Outside these multiples of the real speed the sound is a rumble or a squeak, and is left out.
const AUDIBLE: std::ops::RangeInclusive<f64> = 0.25..=4.0;
/// Rewinding goes back one remembered moment in this many frames.
const FRAMES_PER_REWIND: u32 = 3;

/// Hears how each frame's run came out, and may close the window.
pub type Onlooker<'a> =
    &'a mut dyn FnMut(&mut HostSession, &Outcome) -> anyhow::Result<ControlFlow<()>>;

/// Shows the session in a window until that is closed.
pub fn run(
    session: &mut HostSession,
    speed: Speed,
    monitor: Monitor,
    onlooker: Onlooker,
) -> anyhow::Result<()> {
    let mut app = App::open(session, speed, monitor)?;
    while app.display.is_open() && !host::interrupted() && !app.session.out_of_cycles() {
        app.pacer.wait();
        app.take_input();
        let motion = app.advance();
        app.housekeeping();
        app.show(motion)?;
        let outcome = if matches!(motion, Motion::Paused | Motion::Rewinding) {
            &Outcome::Running
        } else {
            &app.outcome
        };
        if onlooker(app.session, outcome)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// How the machine's time passed during a frame.
#[derive(Clone, Copy, PartialEq)]
enum Motion {
    Paused,
    Rewinding,
    FastForward,
    Steady(f64),
}

struct App<'a> {
    session: &'a mut HostSession,
    display: Display,
    keyboard: Keyboard,
    sound: Sound,
    gamepads: Option<Gamepads>,
    /// Made on first use, then kept: on X11 copied text lasts only as long as its owner.
    clipboard: Option<arboard::Clipboard>,
    dialog: Option<Dialog>,
    frame: Frame,
    pacer: Pacer,
    meter: Meter,
    message: Message,
    speed: Speed,
    joystick_source: JoystickSource,
    paused: bool,
    fast_forward: bool,
    help: bool,
    frames_rewinding: u32,
    /// What the last run reported, so that a crash is announced once.
    outcome: Outcome,
}

impl<'a> App<'a> {
    fn open(session: &'a mut HostSession, speed: Speed, monitor: Monitor) -> anyhow::Result<Self> {
        let (keyboard, listener) = Keyboard::new();
        let display = Display::open(listener)?;
        let sound = Sound::open();
        session.listen(sound.is_on());
        Ok(Self {
            meter: Meter::new(session.cycles_run()),
            session,
            display,
            keyboard,
            sound,
            gamepads: Gamepads::open(),
            clipboard: None,
            dialog: None,
            frame: Frame::new(monitor),
            pacer: Pacer::new(),
            message: Message::default(),
            speed,
            joystick_source: JoystickSource::default(),
            paused: false,
            fast_forward: false,
            help: false,
            frames_rewinding: 0,
            outcome: Outcome::Running,
        })
    }

    fn take_input(&mut self) {
        self.display.take_events();
        if self.display.lost_focus() {
            self.keyboard.release_all();
        }
        for input in self.keyboard.poll() {
            self.message.dismiss();
            match input {
                Input::Command(command) => self.handle_command(command),
                Input::Ascii(code) => self.type_key(code),
                Input::Editing(key) => {
                    self.help = false;
                    self.session.press_editing_key(key);
                }
                Input::Foreign(character) => {
                    let code = u32::from(character);
                    self.message
                        .notice(format!("The Apple has no key for U+{code:04X}"));
                }
            }
        }
        self.check_dialog();
        self.move_controls();
    }

    fn type_key(&mut self, code: u8) {
        // Any key puts the help away, but Escape does only that.
        if !(std::mem::take(&mut self.help) && code == super::keys::ESCAPE) {
            self.session.press(code);
        }
    }

    fn move_controls(&mut self) {
        let mut pad = self
            .gamepads
            .as_mut()
            .map(Gamepads::poll)
            .unwrap_or_default();
        if let Some(notice) = pad.notice.take() {
            self.message.notice(notice);
        }
        let [left, right] = pad.sticks.map(joystick::square);
        let (stick, clicks) = match self.joystick_source {
            JoystickSource::Gamepad => (left, [false; 2]),
            JoystickSource::Mouse => self.display.mouse(),
            JoystickSource::Keypad => (self.keyboard.direction(), [false; 2]),
        };
        let machine = self.session.machine_mut();
        for (number, deflection) in stick.into_iter().chain(right).enumerate() {
            machine.set_paddle(number, joystick::paddle(deflection));
        }
        for (number, key) in self.keyboard.buttons().into_iter().enumerate() {
            machine.set_button(number, key || clicks[number] || pad.buttons[number]);
        }
        machine.set_pointer(self.display.pointer());
        machine.set_key_held(self.keyboard.is_typing());
    }

    fn advance(&mut self) -> Motion {
        if self.keyboard.is_holding(Command::Rewind) {
            self.frames_rewinding += 1;
            if self.frames_rewinding.is_multiple_of(FRAMES_PER_REWIND) {
                self.handle_command(Command::Rewind);
            }
            self.pacer.skip(self.session);
            return Motion::Rewinding;
        }
        if self.session.is_held() {
            // Show what is in memory, even where the beam has yet to pass.
            self.session.machine_mut().follow_beam(false);
        }
        if self.paused || self.session.is_held() {
            self.pacer.skip(self.session);
            return Motion::Paused;
        }

        // The session may have put in another machine since the last frame.
        self.session.machine_mut().follow_beam(true);
        let start = self.session.machine().cycles();
        let (forced, speed) = (
            self.fast_forward || self.keyboard.is_holding(Command::FastForward),
            self.speed,
        );
        let flat_out = |session: &HostSession| forced || pace::should_fast_forward(session, speed);
        let (motion, outcome) = if flat_out(self.session) {
            (
                Motion::FastForward,
                self.pacer.fast_forward(self.session, flat_out),
            )
        } else {
            let times = pace::steady_multiple(speed);
            (Motion::Steady(times), self.pacer.run(self.session, times))
        };
        if let Outcome::Crashed(cause) = &outcome
            && outcome != self.outcome
        {
            self.message.problem(format!("The guest crashed: {cause}"));
        }
        self.outcome = outcome;
        self.play_sound(start, motion);
        self.session.remember();
        motion
    }

    fn play_sound(&mut self, start: u64, motion: Motion) {
        let steps = self.session.take_sound();
        let machine = self.session.machine();
        if let Motion::Steady(times) = motion
            && AUDIBLE.contains(&times)
        {
            let clip = Clip::between(start, machine.cycles(), steps);
            let rate = times * f64::from(machine.model().clock_hz());
            if let Err(cause) = self.sound.play(&clip, rate) {
                self.message
                    .problem(format!("The sound has stopped: {cause}"));
            }
        }
    }

    fn housekeeping(&mut self) {
        if self.sound.reconnect() {
            self.session.listen(true);
            self.message.notice("The sound is back".to_owned());
        }
        let generation = self.session.generation();
        self.session.poll_host();
        if self.session.generation() != generation {
            // `--watch` has restarted the program, so its last compile error is mended.
            self.message.dismiss();
        }
        let notices = self.session.take_notices();
        if !notices.is_empty() {
            self.message.problem(notices.join("\n"));
        }
    }

    fn show(&mut self, motion: Motion) -> anyhow::Result<()> {
        self.session.machine_mut().render(&mut self.frame);
        let machine = self.session.machine();
        let model = machine.model();
        let measured = self.meter.read(self.session.cycles_run(), model.clock_hz());
        let speed = match motion {
            Motion::Paused => "paused".to_owned(),
            Motion::Rewinding => "<<".to_owned(),
            Motion::FastForward => format!(">> {measured:.0}x"),
            Motion::Steady(times) => format!("{times}x"),
        };
        let overlay = Overlay {
            size: self.display.size(),
            summary: format!("{} {}K  {speed:7}", model.title(), machine.memory_kb()),
            drives: status::lamps(machine),
            message: self.message.text().to_owned(),
            help: self.help,
        };
        self.display
            .set_title(format!("Plasmabox - {}", model.title()));
        self.display.show(&mut self.frame, overlay)
    }
}
