//! What the window's own keys do.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::App;
use super::bindings::Command;
use super::dialog::{Answer, Dialog, Purpose};
use super::joystick::JoystickSource;
use crate::host;
use crate::host::write::{self, Output};
use crate::machine::Model;
use crate::media::FileKind;

/// What to tell the user about a command that worked, if it is not plain to see.
type Report = anyhow::Result<Option<String>>;

impl App<'_> {
    /// Carries out a command, and says how it went.
    pub(super) fn handle_command(&mut self, command: Command) {
        let report = self.execute(command);
        self.announce(report);
    }

    /// Acts on the file dialog, once it has been answered.
    pub(super) fn check_dialog(&mut self) {
        if let Some(answer) = self.dialog.as_ref().and_then(Dialog::answer) {
            self.dialog = None;
            // On a Mac it was the dialog that heard its key come up.
            self.keyboard.release_all();
            let report = self.use_file(answer);
            self.announce(report);
        }
    }

    fn announce(&mut self, report: Report) {
        match report {
            Ok(Some(notice)) => self.message.notice(notice),
            Ok(None) => {}
            Err(error) => self.message.problem(format!("{error:#}")),
        }
    }

    fn execute(&mut self, command: Command) -> Report {
        match command {
            Command::Help => self.help = !self.help,
            Command::Quit => self.display.close(),
            Command::Pause => self.paused = !self.paused,
            Command::FastForward => self.fast_forward = false,
            Command::LockFastForward => self.fast_forward = !self.fast_forward,
            Command::Reset => self.session.reset(),
            Command::PowerCycle => self.session.power_cycle(),
            Command::ClearScreen => self.session.machine_mut().clear_screen(),
            Command::Open => self.ask_for_file(Purpose::Open),
            Command::Insert(drive) => self.ask_for_file(Purpose::Insert(drive)),
            Command::Eject(drive) => return self.eject(drive),
            Command::SwapDisks => return self.swap_disks(),
            Command::Rewind => return Ok(self.rewind()),
            Command::SaveState => return self.save_state(),
            Command::LoadState => return self.load_state(),
            Command::FastDisk => return Ok(self.switch_fast_disk()),
            Command::NextMonitor => return Ok(self.next_monitor()),
            Command::NextJoystick => return Ok(self.next_joystick()),
            Command::NextMachine => return self.next_machine(),
            Command::Screenshot => return self.screenshot(),
            Command::Paste => return self.paste(),
            Command::Copy => return self.copy(),
        }
        Ok(None)
    }

    fn ask_for_file(&mut self, purpose: Purpose) {
        self.dialog.get_or_insert_with(|| Dialog::show(purpose));
    }

    fn use_file(&mut self, answer: Answer) -> Report {
        match answer {
            Answer::Chosen(Purpose::Open, path) => self.session.open(&path)?,
            Answer::Chosen(Purpose::Insert(drive), path) => {
                self.session.insert(drive, &path)?;
                let name = path.file_name().unwrap_or_default();
                return Ok(Some(format!("Drive {}: {}", drive + 1, name.display())));
            }
            Answer::Cancelled => {}
            Answer::Unavailable => bail!(
                "No file dialog is available. Install xdg-desktop-portal or zenity, \
                 or name the file on the command line."
            ),
        }
        Ok(None)
    }

    fn eject(&mut self, drive: usize) -> Report {
        self.session.eject(drive)?;
        Ok(Some(format!("Drive {} is empty", drive + 1)))
    }

    fn swap_disks(&mut self) -> Report {
        self.session.swap_floppies()?;
        Ok(Some("Floppies swapped".to_owned()))
    }

    fn rewind(&mut self) -> Option<String> {
        (!self.session.rewind()).then(|| "Nothing earlier to rewind to".to_owned())
    }

    fn save_state(&mut self) -> Report {
        let folder = host::data_dir();
        write::create_folders(&folder)
            .with_context(|| format!("cannot make {}", folder.display()))?;
        let output = Output::new(quick_snapshot(), FileKind::Snapshot);
        // The name is ours, so a damaged file under it must not block the key for good.
        self.session.save_state(&output.updating().force(true))?;
        Ok(Some("Snapshot saved; Shift+F5 restores it".to_owned()))
    }

    fn load_state(&mut self) -> Report {
        let path = quick_snapshot();
        if !path.exists() {
            return Ok(Some("No snapshot yet; F5 saves one".to_owned()));
        }
        self.session.load_state(&path)?;
        Ok(Some("Snapshot restored".to_owned()))
    }

    fn switch_fast_disk(&mut self) -> Option<String> {
        let on = !self.session.fast_disk();
        self.session.set_fast_disk(on);
        Some(format!("Fast disks: {}", if on { "on" } else { "off" }))
    }

    fn next_monitor(&mut self) -> Option<String> {
        let monitor = self.frame.monitor().next();
        self.frame.set_monitor(monitor);
        Some(format!("Monitor: {monitor}"))
    }

    fn next_joystick(&mut self) -> Option<String> {
        self.joystick_source = self.joystick_source.next();
        self.keyboard
            .set_keypad_is_joystick(self.joystick_source == JoystickSource::Keypad);
        Some(format!("Joystick: {}", self.joystick_source))
    }

    /// A model that cannot take the disks or the program is passed over, with the reason.
    fn next_machine(&mut self) -> Report {
        let current = self.session.machine().model();
        let round = Model::ALL
            .into_iter()
            .cycle()
            .skip_while(|&model| model != current);
        let mut refusals = Vec::new();
        for model in round.skip(1).take(Model::ALL.len() - 1) {
            match self.session.change_model(model) {
                Ok(()) => break,
                Err(error) => refusals.push(format!("{}: {error}", model.title())),
            }
        }
        if refusals.is_empty() {
            Ok(None)
        } else {
            bail!(refusals.join("\n"))
        }
    }

    /// Saves the picture in the working folder, under the first name that is free.
    fn screenshot(&self) -> Report {
        let (png, mut number) = (self.frame.to_png(), 0);
        loop {
            number += 1;
            let name = format!("plasmabox-{number:03}.png");
            match write::create(Path::new(&name), &png) {
                Ok(()) => return Ok(Some(format!("Saved {name}"))),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => bail!("cannot save {name}: {error}"),
            }
        }
    }

    fn clipboard(&mut self) -> anyhow::Result<&mut arboard::Clipboard> {
        let clipboard = self
            .clipboard
            .take()
            .map_or_else(arboard::Clipboard::new, Ok);
        Ok(self
            .clipboard
            .insert(clipboard.context("cannot reach the clipboard")?))
    }

    fn paste(&mut self) -> Report {
        match self.clipboard()?.get_text() {
            Ok(text) => self.session.paste(&text),
            Err(arboard::Error::ContentNotAvailable) => {
                return Ok(Some("The clipboard holds no text".to_owned()));
            }
            Err(error) => bail!("cannot paste: {error}"),
        }
        Ok(None)
    }

    fn copy(&mut self) -> Report {
        let text = self.session.machine().text_screen().join("\n");
        self.clipboard()?
            .set_text(format!("{}\n", text.trim_end()))
            .context("cannot copy")?;
        Ok(Some("Copied the screen's text".to_owned()))
    }
}

fn quick_snapshot() -> PathBuf {
    host::data_dir().join("quick.state")
}
