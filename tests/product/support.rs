//! Helpers for running the programs.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

/// Far more than any test needs; it turns a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// A process that does not outlive the test.
pub struct Process(pub std::process::Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Settings for a property test that tries the same `cases` every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A path from the repository's root.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The `plasmabox` program.
pub fn plasmabox() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plasmabox"));
    command.timeout(PATIENCE);
    command
}

/// `plasmabox --headless` with `options`, typing `lines`.
pub fn headless(options: &[&str], lines: &[&str]) -> Command {
    let mut command = plasmabox();
    command.arg("--headless").args(options);
    for line in lines {
        command.arg(format!("--type={line}"));
    }
    command
}

/// What a command prints. It must succeed.
pub fn output(command: &mut Command) -> String {
    String::from_utf8_lossy(&command.assert().success().get_output().stdout).into_owned()
}

/// The transcript of typing `lines` at the prompt.
pub fn transcript(options: &[&str], lines: &[&str]) -> String {
    output(&mut headless(options, lines))
}

/// Each conformance program, with what it must print.
pub fn conformance_programs() -> Vec<(PathBuf, String)> {
    let mut programs: Vec<_> = fs::read_dir(repository("tests/conformance/run"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some(OsStr::new("out")))
        .map(|path| {
            (
                path.with_extension("pla"),
                fs::read_to_string(&path).unwrap(),
            )
        })
        .collect();
    assert!(!programs.is_empty());
    programs.sort();
    programs
}

/// The conformance programs as they run in 2.x: the files in `v2` add to the others, or replace them.
pub fn conformance_programs_v2() -> Vec<(PathBuf, String)> {
    let (shared, own) = (
        repository("tests/conformance/run"),
        repository("tests/conformance/run/v2"),
    );
    let choose = |name: PathBuf| match own.join(&name) {
        path if path.exists() => path,
        _ => shared.join(name),
    };
    let names: BTreeSet<PathBuf> = files_under(&shared, "out")
        .iter()
        .map(|path| path.file_name().unwrap().into())
        .collect();
    let program = |name: PathBuf| {
        (
            choose(name.with_extension("pla")),
            fs::read_to_string(choose(name)).unwrap(),
        )
    };
    names.into_iter().map(program).collect()
}

/// The `plvm` program.
pub fn plvm() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plvm"));
    command.timeout(PATIENCE);
    command
}

/// The `plasm` program.
pub fn plasm() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plasm"));
    command.timeout(PATIENCE);
    command
}

/// The files with an extension, at any depth.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path, extension)
            } else {
                vec![path]
            }
        })
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect()
}

/// A folder with these files; each `.pla` gets CMDSYS's header and its `done`.
pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        write(&folder, name, text);
    }
    folder
}

pub fn write(folder: &TempDir, name: &str, text: &str) {
    let whole = if name.ends_with(".pla") {
        format!("include \"inc/cmdsys.plh\"\n{text}\ndone\n")
    } else {
        text.to_owned()
    };
    fs::write(folder.path().join(name), whole).unwrap();
}

pub fn headless_in(folder: &TempDir, options: &[&str], lines: &[&str]) -> Command {
    let mut command = headless(options, lines);
    command.current_dir(folder.path());
    command
}

/// The standard error of a command that ends with `status`.
pub fn failure(command: &mut Command, status: i32) -> String {
    String::from_utf8_lossy(&command.assert().code(status).get_output().stderr).into_owned()
}

pub fn stats(folder: &TempDir) -> Value {
    serde_json::from_slice(&fs::read(folder.path().join("stats.json")).unwrap()).unwrap()
}

/// The next message of the language server or the debug adapter.
pub fn read_message(input: &mut impl std::io::BufRead) -> Value {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        assert_ne!(input.read_line(&mut header).unwrap(), 0, "it has stopped");
    }
    let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
    input.read_exact(&mut body).unwrap();
    serde_json::from_slice(&body).unwrap()
}
