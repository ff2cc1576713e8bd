//! `--watch`.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;

use crate::support::{PATIENCE, Process, folder, write};

fn forward(stream: impl Read + Send + 'static, lines: Sender<String>) {
    thread::spawn(move || {
        BufReader::new(stream)
            .lines()
            .map_while(Result::ok)
            .try_for_each(|line| lines.send(line))
    });
}

#[test]
fn a_save_to_the_source_an_include_or_an_import_runs_it_again() {
    let main = |tail: &str| {
        format!(
            "include \"base.plh\"\nimport part\n  predef extra\nend\nputi(BASE + extra{tail}); putln"
        )
    };
    let part = |value: u32| format!("export def extra\n  return {value}\nend");
    let folder = folder(&[
        ("main.pla", &main("")),
        ("base.plh", "const BASE = 100\n"),
        ("part.pla", &part(10)),
    ]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_plasmabox"));
    command
        .args(["run", "main.pla", "--watch", "--headless"])
        .current_dir(folder.path());
    let mut watcher = Process(
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let (sender, lines) = mpsc::channel();
    forward(watcher.0.stdout.take().unwrap(), sender.clone());
    forward(watcher.0.stderr.take().unwrap(), sender);
    let expect =
        |wanted: &str| while !lines.recv_timeout(PATIENCE).expect(wanted).contains(wanted) {};

    expect("110");
    write(&folder, "base.plh", "const BASE = 2000\n");
    expect("2010");
    write(&folder, "part.pla", &part(300));
    expect("2300");
    write(&folder, "main.pla", &main(" +"));
    expect("main.pla:6:");
    write(&folder, "main.pla", &main(" + 4"));
    expect("2304");
}
