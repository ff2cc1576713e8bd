//! A running machine. The page keeps the time, and says how many cycles to run.

use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use super::disks::PageDisks;
use super::launch::Launch;
use super::{Result, debug, error};
use crate::audio::{CYCLES_PER_SECOND, Clip, Synth};
use crate::console::EditingKey;
use crate::debugger::Debugger;
use crate::debugger::reply::{Event, StopReason};
use crate::debugger::request::Request;
use crate::machine::Pointer;
use crate::session::{Outcome, Session};
use crate::snapshot::State;
use crate::trace::breakpoints::RunUntil;
use crate::trace::shell::Ending;
use crate::video::{Frame, Monitor};

/// A session, with its picture, sound and debugger.
#[wasm_bindgen]
pub struct Emulator {
    session: Session,
    disks: PageDisks,
    debugger: Option<Debugger>,
    frame: Frame,
    synth: Option<Synth>,
    samples: Vec<[i16; 2]>,
    /// What the last run reported, so that a crash is announced once.
    outcome: Outcome,
    events: Vec<Value>,
}

#[wasm_bindgen]
impl Emulator {
    /// Compiles any program, and switches on.
    #[wasm_bindgen(constructor)]
    pub fn new(launch: Launch) -> Result<Emulator> {
        let (setup, mut disks) = launch.into_parts()?;
        Ok(Self {
            session: Session::new(setup, &mut disks)?,
            disks,
            debugger: None,
            frame: Frame::new(Monitor::default()),
            synth: None,
            samples: Vec::new(),
            outcome: Outcome::Running,
            events: Vec::new(),
        })
    }

    /// Runs for about `cycles`, and gives how many it ran. The sound is kept as at `speed` times
    /// the real machine's, if that is given.
    pub fn run(&mut self, cycles: u32, speed: Option<f64>) -> u32 {
        let start = self.session.machine().cycles();
        let sound = self.synth.as_mut().zip(speed);
        self.session.keep_sound(sound.is_some());
        let outcome = self.session.run_for(cycles.into());
        let machine = self.session.machine_mut();
        let clip = Clip::between(start, machine.cycles(), machine.take_sound());
        if let Some((synth, speed)) = sound {
            synth.render(&clip, CYCLES_PER_SECOND * speed, &mut self.samples);
        }
        self.report(outcome);
        clip.cycles as u32
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> String {
        let notices = self.session.take_notices().into_iter();
        let notices = notices.map(|text| json!({ "type": "notice", "text": text }));
        Value::from_iter(self.events.drain(..).chain(notices)).to_string()
    }

    /// Whether the guest is at something that nobody wants to wait for.
    pub fn should_fast_forward(&self) -> bool {
        self.session.should_fast_forward()
    }

    /// Whether the debugger or a crash keeps it from running.
    pub fn is_held(&self) -> bool {
        self.session.is_held()
    }

    /// Whether the guest waits for a key.
    pub fn is_waiting(&self) -> bool {
        self.session.is_waiting()
    }

    /// The model's name, which a snapshot may change.
    pub fn model(&self) -> String {
        self.session.machine().model().name().to_owned()
    }

    /// The text screen.
    pub fn text(&self) -> String {
        self.session.machine().text_screen().join("\n")
    }

    /// Whether to draw each dot as it was when the beam passed it, or as it is now.
    pub fn follow_beam(&mut self, on: bool) {
        self.session.machine_mut().follow_beam(on);
    }

    /// The picture as RGBA, if it has changed.
    pub fn render(&mut self) -> Option<Vec<u8>> {
        self.session.machine_mut().render(&mut self.frame);
        self.frame.take_changed().then(|| {
            let pixels = self.frame.pixels();
            let mut bytes = vec![[0; 4]; pixels.len()];
            for (rgba, pixel) in bytes.iter_mut().zip(pixels) {
                *rgba = (pixel << 8 | 0xFF).to_be_bytes();
            }
            bytes.into_flattened()
        })
    }

    /// Takes a name of `--monitor`.
    pub fn set_monitor(&mut self, name: &str) -> Result {
        self.frame.set_monitor(match name {
            "ntsc" => Monitor::Ntsc,
            "rgb" => Monitor::Rgb,
            "white" => Monitor::White,
            "green" => Monitor::Green,
            "amber" => Monitor::Amber,
            _ => return Err(error(format!("there is no monitor `{name}`"))),
        });
        Ok(())
    }

    /// Starts or stops making samples.
    pub fn set_sample_rate(&mut self, rate: Option<u32>) {
        self.synth = rate.map(Synth::new);
    }

    /// The samples since the last call, left and right in turn.
    pub fn take_samples(&mut self) -> Vec<i16> {
        std::mem::take(&mut self.samples).into_flattened()
    }

    /// Queues the key with this ASCII code.
    pub fn press(&mut self, code: u8) {
        self.session.press(code & 0x7F);
    }

    /// Queues one of the host's editing keys.
    pub fn press_editing_key(&mut self, name: &str) -> Result {
        self.session.press_editing_key(match name {
            "Backspace" => EditingKey::Backspace,
            "Delete" => EditingKey::Delete,
            "ArrowLeft" => EditingKey::Left,
            "Home" => EditingKey::Home,
            "End" => EditingKey::End,
            "PageUp" => EditingKey::PageUp,
            "PageDown" => EditingKey::PageDown,
            "FileStart" => EditingKey::FileStart,
            "FileEnd" => EditingKey::FileEnd,
            _ => return Err(error(format!("there is no key `{name}`"))),
        });
        Ok(())
    }

    /// Queues text, to go in as fast as the guest reads it.
    pub fn paste(&mut self, text: &str) {
        self.session.paste(text);
    }

    /// Sets the paddles, the buttons, and whether a key is down.
    pub fn set_controls(&mut self, paddles: &[u8], buttons: &[u8], is_key_held: bool) {
        let machine = self.session.machine_mut();
        for (number, &position) in paddles.iter().enumerate() {
            machine.set_paddle(number, position);
        }
        for (number, &down) in buttons.iter().enumerate() {
            machine.set_button(number, down != 0);
        }
        machine.set_key_held(is_key_held);
    }

    /// Puts the mouse over a pixel of the picture.
    pub fn set_pointer(&mut self, x: usize, y: usize, down: bool) {
        let machine = self.session.machine_mut();
        machine.set_pointer(Pointer::new(x, y, down));
    }

    /// The Reset key.
    pub fn reset(&mut self) {
        self.stop_debugging();
        self.session.reset();
    }

    /// The contents of a snapshot file.
    pub fn snapshot(&mut self) -> Result<Vec<u8>> {
        Ok(self.session.snapshot()?)
    }

    /// Carries on from a snapshot. A damaged one leaves the machine as it was.
    pub fn restore(&mut self, bytes: &[u8]) -> Result {
        let state = State::decode(bytes).map_err(error)?;
        self.stop_debugging();
        self.session.load_snapshot(state);
        Ok(())
    }

    /// Puts an image in floppy drive 0 or 1. Gives its index, for `changed_disk`.
    pub fn insert(&mut self, drive: usize, name: String, bytes: &[u8]) -> Result<usize> {
        self.disks.add(name, bytes)?;
        let (index, disk) = self.disks.last(self.session.machine().model())?;
        self.session.insert(drive, disk)?;
        Ok(index)
    }

    /// Readies the disks that have changed, but for any in mid-write unless this is the last chance.
    pub fn sync(&mut self, is_last: bool) -> Result {
        if is_last {
            self.session.save_disks()?;
        } else {
            self.session.sync();
        }
        Ok(())
    }

    /// The image with this index, or else `/WORK`, if a sync has found it changed.
    pub fn changed_disk(&self, index: Option<usize>) -> Option<Vec<u8>> {
        self.disks.take_changed(index)
    }

    /// Holds a machine that has not yet run, for the debugger.
    pub fn debug(&mut self) -> Result {
        self.debugger = Some(Debugger::new(&mut self.session, Vec::new())?);
        Ok(())
    }

    /// Lets the program run on by itself.
    pub fn stop_debugging(&mut self) {
        if self.debugger.take().is_some() {
            let breakpoints = self.session.observer_mut().breakpoints();
            breakpoints.list.clear();
            breakpoints.hits.clear();
            breakpoints.run_until = Some(RunUntil::Breakpoint);
        }
    }

    /// Removes every breakpoint.
    pub fn clear_breakpoints(&mut self) -> Result {
        self.request(Request::DeleteAll)
    }

    /// Gives the line that it went to, if there is code at or after this one.
    pub fn set_breakpoint(&mut self, file: String, line: usize) -> Option<usize> {
        debug::set_breakpoint(self.debugger.as_mut()?, &mut self.session, file, line)
    }

    /// Takes `continue`, `into`, `over` or `out`.
    pub fn resume(&mut self, step: &str) -> Result {
        let step = debug::step(step)?;
        self.request(Request::Resume { step, count: 1 })
    }

    /// Stops wherever it is.
    pub fn pause(&mut self) -> Result {
        let (debugger, session) = self.debugged()?;
        if let Some(event) = debugger.pause(session) {
            self.announce(event);
        }
        Ok(())
    }

    /// The calls, and the variables of the one with this number.
    pub fn inspect(&mut self, frame: usize) -> Result<String> {
        let (debugger, session) = self.debugged()?;
        Ok(debug::inspect(debugger, session, frame).to_string())
    }

    /// An expression's value, in the call that was last inspected.
    pub fn evaluate(&mut self, expression: String) -> Result<String> {
        let (debugger, session) = self.debugged()?;
        Ok(debug::evaluate(debugger, session, expression)?.to_string())
    }
}

impl Emulator {
    fn debugged(&mut self) -> Result<(&mut Debugger, &mut Session)> {
        let debugger = self.debugger.as_mut();
        let debugger = debugger.ok_or_else(|| error("nothing is being debugged"))?;
        Ok((debugger, &mut self.session))
    }

    fn request(&mut self, request: Request) -> Result {
        let (debugger, session) = self.debugged()?;
        debugger.handle(session, request)?;
        Ok(())
    }

    fn report(&mut self, outcome: Outcome) {
        let events = match &mut self.debugger {
            Some(debugger) => debugger.ran(&mut self.session, &outcome),
            None => {
                let ending = match &outcome {
                    _ if outcome == self.outcome => None,
                    Outcome::Finished(ending) => Some(Event::Exited(ending.clone())),
                    Outcome::Crashed(cause) => Some(Event::GuestCrashed(cause.clone())),
                    _ => None,
                };
                let printed = self.session.take_settled_transcript();
                let output = (!printed.is_empty()).then_some(Event::Output(printed));
                output.into_iter().chain(ending).collect()
            }
        };
        self.outcome = outcome;
        events.into_iter().for_each(|event| self.announce(event));
    }

    fn announce(&mut self, event: Event) {
        let event = match event {
            Event::Output(text) => json!({ "type": "output", "text": text }),
            Event::GuestCrashed(text) => json!({ "type": "crashed", "text": text }),
            Event::Exited(ending) => {
                self.stop_debugging();
                let cycles = self.session.cycles().lines.first().map(|line| line.cycles);
                match ending {
                    Ending::Returned(result) => {
                        json!({ "type": "returned", "result": result, "cycles": cycles })
                    }
                    Ending::Refused(text) | Ending::Failed(text) => {
                        json!({ "type": "refused", "text": text })
                    }
                }
            }
            Event::Stopped(stop) => {
                let crash = self.session.observer().crash();
                let crash = crash.filter(|_| matches!(stop.reason, StopReason::Crashed(_)));
                json!({ "type": "stopped", "crash": crash.map(|crash| &crash.report) })
            }
        };
        self.events.push(event);
    }
}
