//! What the guest writes reaches the host, whatever becomes of the process.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::disks::{disk, get, listing};
use crate::support::{Process, folder, headless_in, output};

const PROGRAM: &str = env!("CARGO_BIN_EXE_plasmabox");

/// A machine that is typed at while it runs. It ends when this is dropped, by SIGKILL.
struct Running {
    process: Process,
    printed: Lines<BufReader<ChildStdout>>,
}

impl Running {
    fn start(folder: &Path, options: &[&str]) -> Self {
        let mut command = Command::new(PROGRAM);
        // The limit ends a guest that has gone astray.
        command
            .current_dir(folder)
            .args(["--headless", "--max-cycles", "2000000000"])
            .args(options);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let printed = BufReader::new(child.stdout.take().unwrap()).lines();
        Self {
            process: Process(child),
            printed,
        }
    }

    fn type_line(&mut self, line: &str) {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// Runs a command and returns what it printed. Its files are saved before the next is typed.
    fn run(&mut self, line: &str) -> String {
        const MARK: &str = "P /WORK";
        self.type_line(line);
        self.type_line(MARK);
        let lines = self.printed.by_ref().map(Result::unwrap);
        lines.take_while(|line| !line.ends_with(MARK)).collect()
    }
}

/// Kills a machine that is copying files, and checks the image that it leaves.
fn kill_while_writing(here: &Path, round: u64, data: &[u8]) {
    let mut machine = Running::start(here, &["--work", "work.po"]);
    let copy = |number| format!("+COPY DATA R{round}/F{number}");
    machine.run(&format!("+NEWDIR R{round}"));
    machine.run(&copy(0));
    (1..100).for_each(|number| machine.type_line(&copy(number)));
    let moment = (round + 6502).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    thread::sleep(Duration::from_micros(moment % 40_000));
    machine.process.0.kill().unwrap();
    let typed = machine
        .printed
        .map_while(Result::ok)
        .filter(|line| line.contains("+COPY"))
        .count();

    output(&mut disk(here, &["check", "work.po"]));
    for number in 0..typed.max(1) {
        assert!(get(here, "work.po", &format!("R{round}/F{number}")) == data);
    }
}

#[test]
#[ignore = "starts 200 machines"]
fn a_kill_at_any_moment_leaves_a_sound_image_with_every_saved_file() {
    let data: String = (0..700).map(|number| format!("{number} ")).collect();
    thread::scope(|scope| {
        for first in (0..200).step_by(50) {
            let data = &data;
            scope.spawn(move || {
                let folder = folder(&[("data", data)]);
                let here = folder.path();
                output(&mut disk(
                    here,
                    &["new", "work.po", "--name", "WORK", "--size", "32m"],
                ));
                output(&mut disk(here, &["put", "work.po", "data"]));
                let mut earlier = Vec::new();
                for round in first..first + 50 {
                    kill_while_writing(here, round, data.as_bytes());
                    let files = listing(here, "work.po");
                    assert!(files.starts_with(&earlier));
                    earlier = files;
                }
            });
        }
    });
}

#[test]
fn a_floppy_in_each_format_takes_one_save_after_another() {
    let data: String = (0..2000).map(|number| format!("{number} ")).collect();
    for (image, rounds) in [("f.dsk", 2), ("f.woz", 2), ("f.nib", 8)] {
        let folder = folder(&[("data", &data)]);
        let here = folder.path();
        output(&mut disk(here, &["new", image, "--name", "F"]));
        for round in 0..rounds {
            let lines = ["+DEL /F/DATA", "+COPY DATA /F/DATA"];
            let lines = &lines[usize::from(round == 0)..];
            let options = ["--work", ".", "--disk", image];
            let ended = headless_in(&folder, &options, lines).assert().success();
            assert!(
                !String::from_utf8_lossy(&ended.stderr("").get_output().stdout).contains("error")
            );
            assert!(get(here, image, "DATA") == data.as_bytes(), "{image}");
        }
    }
}

#[test]
fn a_second_instance_cannot_write_and_says_so() {
    let folder = folder(&[("x", "")]);
    let mut first = Running::start(folder.path(), &["--work", "work.po"]);
    first.run("+COPY HELLO.PLA FIRST");

    let second = headless_in(&folder, &["--work", "work.po"], &["+COPY HELLO.PLA SECOND"])
        .output()
        .unwrap();
    let put = disk(folder.path(), &["put", "work.po", "x"])
        .output()
        .unwrap();
    for refused in [second, put] {
        assert!(String::from_utf8_lossy(&refused.stderr).contains("in use by another Plasmabox"));
    }
    let names: Vec<_> = listing(folder.path(), "work.po")
        .into_iter()
        .map(|file| file.0)
        .collect();
    assert_eq!(names, ["HELLO.PLA", "FIRST"]);
}

#[cfg(unix)]
#[test]
fn a_full_host_disk_is_an_io_error_and_a_message() {
    let folder = folder(&[]);
    output(&mut headless_in(&folder, &["--work", "work.po"], &[]));
    let before = fs::read(folder.path().join("work.po")).unwrap();

    // With a limit on the size of files, a write fails as it does on a full disk.
    let script = "ulimit -f 16; exec \"$0\" --headless --work work.po";
    let mut shell = assert_cmd::Command::new("sh");
    shell
        .args(["-c", script, PROGRAM])
        .current_dir(folder.path());
    let ended = shell
        .write_stdin("+COPY HELLO.PLA A\n+COPY HELLO.PLA B\n")
        .assert()
        .failure();
    let [printed, told] = [&ended.get_output().stdout, &ended.get_output().stderr]
        .map(|bytes| String::from_utf8_lossy(bytes));
    assert!(printed.contains("I/O error"), "{printed}");
    assert!(told.contains("work.po: cannot be saved"), "{told}");
    assert!(fs::read(folder.path().join("work.po")).unwrap() == before);
}

#[test]
fn a_read_only_image_is_write_protected() {
    let folder = folder(&[]);
    let image = folder.path().join("work.po");
    output(&mut headless_in(&folder, &["--work", "work.po"], &[]));
    let mut permissions = fs::metadata(&image).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&image, permissions).unwrap();
    let ended = headless_in(&folder, &["--work", "work.po"], &["+COPY HELLO.PLA A"])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&ended.stdout).contains("protected"));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("read-only"));
}

#[test]
fn a_folder_is_live_in_both_directions() {
    for model in ["apple2ee", "apple3"] {
        let folder = folder(&[]);
        let path = |name| folder.path().join(name);
        let mut machine = Running::start(folder.path(), &["--machine", model, "--work", "."]);
        machine.run("+NEWDIR SUB");
        for text in ["FIRST\n", "SECOND\n"] {
            fs::write(path("notes.txt"), text).unwrap();
            assert!(
                machine.run("+MORE NOTES.TXT").contains(text.trim()),
                "{model}"
            );
        }
        machine.run("+COPY NOTES.TXT SUB/COPY.TXT");
        machine.run("+REN SUB DIR");
        machine.run("+DEL NOTES.TXT");
        for name in ["DIR/COPY.TXT", ".plasmabox-trash/notes.txt"] {
            assert_eq!(fs::read_to_string(path(name)).unwrap().trim_end(), "SECOND");
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
