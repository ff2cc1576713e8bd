//! Follows a program given as FILE through the shell, by the `watch_` labels in the shell's source.

use super::launcher::{Event, LauncherWatch};
use crate::console::Transcript;
use crate::machine::Machine;
use crate::system::{Error, System};

/// The shell's error code for a main routine that returned a negative value.
const NEGATIVE_RESULT: u8 = 0x85;

/// How a program ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Its main routine returned this.
    Returned(i16),
    /// It could not be started; this is what the guest said.
    Refused(String),
    /// An error stopped it, such as one of BASIC's; this is what the guest said.
    Failed(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Booting,
    Running,
    /// The shell is on its way back to the prompt.
    Returned(i16),
    Refused,
    Failed,
    Crashed,
    Over,
}

/// What became of the program, once the guest is back at the prompt.
pub enum Verdict {
    Ended(Ending),
    Crashed(String),
}

/// The addresses are kept with the state, so a snapshot outlives the shell that it holds.
#[derive(Clone)]
pub struct ShellWatch {
    pub begin: u16,
    pub end: u16,
    pub crash: u16,
    pub result: u16,
    pub error: u16,
    pub phase: Phase,
    /// For a program that is not a module.
    pub launcher: Option<LauncherWatch>,
}

impl ShellWatch {
    pub fn new(system: System, launcher: Option<LauncherWatch>) -> Result<Self, Error> {
        let source = system.family.shell_source();
        let shell = system.assemble(source)?;
        let label = |name: &str| {
            shell
                .address(name)
                .ok_or_else(|| Error::no_label(source, name))
        };
        Ok(Self {
            begin: label("watch_run_begin")?,
            end: label("watch_run_end")?,
            crash: label("watch_crash")?,
            result: label("run_result")?,
            error: label("run_error")?,
            phase: Phase::Booting,
            launcher,
        })
    }

    fn labels(&self) -> impl Iterator<Item = u16> {
        let launcher = self.launcher.into_iter().flat_map(LauncherWatch::addresses);
        [self.begin, self.end, self.crash]
            .into_iter()
            .chain(launcher)
    }

    /// Set them only once the shell is loaded: other code runs at those addresses first.
    pub fn set_breakpoints(&self, machine: &mut Machine, on: bool) {
        for address in self.labels() {
            machine.set_breakpoint(address, on);
        }
    }

    /// Takes note of a breakpoint.
    pub fn reached(&mut self, address: u16, machine: &Machine, transcript: &mut Transcript) {
        let event = self
            .launcher
            .and_then(|launcher| launcher.event(address, machine));
        self.phase = match self.phase {
            _ if self.launcher.is_some() => match (self.phase, event) {
                // What the launcher prints from here on is its reason to refuse.
                (Phase::Booting, _) if address == self.begin => Phase::Booting,
                (Phase::Booting, Some(Event::Started)) => Phase::Running,
                (Phase::Running, Some(Event::Ended)) => Phase::Returned(0),
                (Phase::Running, Some(Event::Failed)) => Phase::Failed,
                (Phase::Running, Some(Event::Crashed)) => Phase::Crashed,
                _ => return,
            },
            Phase::Booting if address == self.begin => Phase::Running,
            Phase::Running if address == self.crash => Phase::Crashed,
            Phase::Running if address == self.end => {
                match machine.peek_word(self.result).cast_signed() {
                    _ if !matches!(machine.peek(self.error), 0 | NEGATIVE_RESULT) => Phase::Refused,
                    result => Phase::Returned(result),
                }
            }
            _ => return,
        };
        transcript.aside.clear();
        transcript.muted = self.phase != Phase::Running;
    }

    /// The guest waits for a key that is not coming. Says so, once, if that is the program's end.
    pub fn verdict(&mut self, transcript: &mut Transcript) -> Option<Verdict> {
        // The last line is the prompt.
        let said = transcript
            .aside
            .rsplit_once('\n')
            .map_or(&*transcript.aside, |(said, _)| said);
        let said = said.trim().to_owned();
        let verdict = match self.phase {
            Phase::Running | Phase::Over => return None,
            Phase::Returned(result) => Verdict::Ended(Ending::Returned(result)),
            Phase::Booting | Phase::Refused => Verdict::Ended(Ending::Refused(said)),
            Phase::Failed => Verdict::Ended(Ending::Failed(said)),
            Phase::Crashed => Verdict::Crashed(said),
        };
        self.phase = Phase::Over;
        Some(verdict)
    }

    pub fn is_running(&self) -> bool {
        self.phase == Phase::Running
    }

    /// Whether it runs under the shell, whose labels then mean something.
    pub fn runs_module(&self) -> bool {
        self.is_running() && self.launcher.is_none()
    }

    /// Whether the program has stopped and only the way back to the prompt is left.
    pub fn is_returning(&self) -> bool {
        matches!(
            self.phase,
            Phase::Returned(_) | Phase::Refused | Phase::Failed | Phase::Crashed
        )
    }
}
