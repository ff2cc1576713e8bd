//! A `/WORK` volume for tests of guest software to fill and to look at afterwards.

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{self, output};

pub const IIE: &str = "apple2ee";
pub const II_PLUS: &str = "apple2p";
pub const III: &str = "apple3";
/// The machines with a screen and a full keyboard: 128K, 64K and SOS.
pub const MACHINES: [&str; 3] = [IIE, II_PLUS, III];

const IMAGE: &str = "work.po";
/// Far more cycles than any test needs; it turns a hang into a quick failure.
const PATIENCE: &str = "1000000000";

pub struct Work {
    folder: TempDir,
    machine: &'static str,
}

impl Work {
    pub fn new(machine: &'static str) -> Self {
        Self::sized(machine, "800k")
    }

    pub fn sized(machine: &'static str, size: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let work = Self { folder, machine };
        work.tool(&["disk", "new", IMAGE, "--size", size, "--name", "WORK"]);
        work
    }

    fn tool(&self, arguments: &[&str]) -> String {
        output(
            support::plasmabox()
                .args(arguments)
                .current_dir(&self.folder),
        )
    }

    /// Adds a text file with exactly these bytes.
    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        let name = format!("{name}#040000");
        fs::write(self.folder.path().join(&name), bytes).unwrap();
        self.tool(&["disk", "put", IMAGE, &name]);
        self
    }

    /// Adds a cross-compiled module. The source gets CMDSYS's header and its `done`.
    pub fn module(&self, name: &str, source: &str) -> &Self {
        crate::support::write(&self.folder, "module.pla", source);
        let name = format!("{name}#FE1000");
        self.tool(&["build", "module.pla", "-o", &name]);
        self.tool(&["disk", "put", IMAGE, &name]);
        self
    }

    pub fn get(&self, path: &str) -> String {
        self.tool(&["disk", "get", IMAGE, path, "-o", "-"])
    }

    /// The sorted paths of everything on the volume, which must be sound.
    pub fn paths(&self) -> Vec<String> {
        self.tool(&["disk", "check", IMAGE]);
        let listing = self.tool(&["disk", "ls", IMAGE]);
        let rows = listing.lines().filter(|row| row.contains(" $"));
        let mut paths: Vec<_> = rows
            .map(|row| row.split(' ').next().unwrap().to_owned())
            .collect();
        paths.sort();
        paths
    }

    fn command(&self, options: &[&str], lines: &[&str]) -> Command {
        let mut command = support::headless(options, lines);
        command.args(["--machine", self.machine, "--work", IMAGE]);
        command.current_dir(&self.folder);
        command
    }

    /// The transcript, in capitals, which are all that a II+ has.
    pub fn transcript(&self, lines: &[&str]) -> String {
        output(&mut self.command(&["--max-cycles", PATIENCE], lines)).to_uppercase()
    }

    /// The rows of the final screen, in capitals.
    pub fn screen(&self, lines: &[&str]) -> Vec<String> {
        let screen = output(&mut self.command(&["--max-cycles", PATIENCE, "--screen"], lines))
            .to_uppercase();
        screen.lines().map(|row| row.trim_end().into()).collect()
    }

    /// Types the lines, and checks that the transcript has these pieces in this order.
    #[track_caller]
    pub fn expect(&self, lines: &[&str], pieces: &[&str]) {
        let transcript = self.transcript(lines);
        let mut rest = transcript.as_str();
        for piece in pieces {
            let Some((_, after)) = rest.split_once(&piece.to_uppercase()) else {
                panic!(
                    "{}: no {piece:?} in its place in\n{transcript}",
                    self.machine
                );
            };
            rest = after;
        }
    }

    /// The picture after typing the lines, and then waiting for a key or running out of cycles.
    pub fn picture(&self, cycles: &str, lines: &[&str]) -> image::RgbImage {
        let options = ["--max-cycles", cycles, "--screenshot", "picture.png"];
        self.command(&options, lines).output().unwrap();
        let picture = image::open(self.folder.path().join("picture.png"));
        picture.unwrap().into_rgb8()
    }
}
