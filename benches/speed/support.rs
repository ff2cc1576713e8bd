//! Running and timing the programs.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde::Deserialize;
use tempfile::TempDir;

/// This build's `plasmabox`.
pub const OURS: &str = env!("CARGO_BIN_EXE_plasmabox");

/// The benchmark programs, in the order of the tables.
pub const PROGRAMS: [&str; 6] = ["sieve", "fib", "sort", "muldiv", "strings", "interp"];

/// What `--stats` writes.
#[derive(Deserialize)]
pub struct Stats {
    pub cycles: u64,
    pub boot_cycles: u64,
    lines: Vec<Line>,
}

#[derive(Deserialize)]
struct Line {
    cycles: u64,
}

impl Stats {
    pub fn last_line(&self) -> u64 {
        self.lines.last().expect("a line was typed").cycles
    }
}

pub fn source(program: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{program}.pla"))
}

pub fn expected_output(program: &str) -> String {
    fs::read_to_string(source(program).with_extension("out")).unwrap()
}

/// A folder to work in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("XDG_DATA_HOME", self.0.path())
            .stdin(Stdio::null());
        command
    }

    pub fn plasmabox(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(OURS);
        command.args(arguments);
        command
    }

    /// A headless run's output and figures.
    pub fn emulate(&self, arguments: &[&str]) -> (String, Stats) {
        self.emulate_with(Path::new(OURS), arguments)
    }

    /// The same for any build of `plasmabox`.
    pub fn emulate_with(&self, program: &Path, arguments: &[&str]) -> (String, Stats) {
        let printed = output(
            self.command(program)
                .args(["--headless", "--stats", "stats.json"])
                .args(arguments),
        );
        (
            printed,
            serde_json::from_slice(&fs::read(self.path("stats.json")).unwrap()).unwrap(),
        )
    }

    /// Compiles a benchmark to a module file, and gives that file's name.
    pub fn build(&self, program: &str, options: &[&str]) -> String {
        let module = format!("{}#FE1000", program.to_uppercase());
        output(
            self.plasmabox(&["build", "-o", &module])
                .arg(source(program))
                .args(options),
        );
        module
    }
}

/// What a command prints. It must succeed.
pub fn output(command: &mut Command) -> String {
    let done = command.output().unwrap();
    assert!(
        done.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&done.stderr)
    );
    String::from_utf8_lossy(&done.stdout).into_owned()
}

/// The least wall-clock seconds of `runs` tries, since noise only ever adds time.
pub fn best_of<T>(runs: usize, mut job: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let started = Instant::now();
        job();
        started.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

pub fn is_installed(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file());
    if !found {
        println!("({program} is not installed, so its figure is left out)");
    }
    found
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    values
        .iter()
        .product::<f64>()
        .powf(1.0 / values.len() as f64)
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
