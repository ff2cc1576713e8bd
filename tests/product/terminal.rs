//! `--headless` at a terminal, which tmux plays.

use std::process::Command;
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

/// A tmux server of our own, with one pane.
struct Terminal(TempDir);

impl Terminal {
    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-f", "/dev/null", "-S"])
            .arg(self.0.path().join("socket"))
            .args(arguments);
        String::from_utf8_lossy(&tmux.output().unwrap().stdout).into_owned()
    }

    fn wait_for(&self, wanted: &str) {
        let mut pane = String::new();
        for _ in 0..600 {
            pane = self.tmux(&["capture-pane", "-p"]);
            if pane.contains(wanted) {
                return;
            }
            thread::sleep(Duration::from_millis(100));
        }
        panic!("never saw {wanted:?} in:\n{pane}");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn keys_go_through_at_once_and_the_terminal_is_restored() {
    let terminal = Terminal(TempDir::new().unwrap());
    let script = r#"before=$(stty -g); "$0" --headless; status=$?
        [ "$before" = "$(stty -g)" ] && echo "restored, status $status"; read line"#;
    terminal.tmux(&[
        "new-session",
        "-d",
        "sh",
        "-c",
        script,
        env!("CARGO_BIN_EXE_plasmabox"),
    ]);
    terminal.wait_for("/WORK");
    terminal.tmux(&["send-keys", "+HELX"]);
    terminal.wait_for("+HELX");
    terminal.tmux(&["send-keys", "BSpace", "LO", "Enter"]);
    terminal.wait_for("+HELLO\n");
    terminal.wait_for("Hello, world.");
    terminal.tmux(&[
        "send-keys",
        "Up",
        "Home",
        "DC",
        "C",
        "Space",
        "End",
        "X",
        "Enter",
    ]);
    terminal.wait_for(":C HELLOX\nFILE NOT FOUND");
    terminal.tmux(&["send-keys", "C-c"]);
    terminal.wait_for("restored, status 0");
}

#[test]
#[ignore = "needs tmux"]
fn closing_the_terminal_ends_the_run() {
    let terminal = Terminal(TempDir::new().unwrap());
    let stats = terminal.0.path().join("stats.json");
    let program = env!("CARGO_BIN_EXE_plasmabox");
    let path = stats.to_str().unwrap();
    terminal.tmux(&["new-session", "-d", program, "--headless", "--stats", path]);
    terminal.wait_for("/WORK");
    terminal.tmux(&["kill-server"]);
    let ended = (0..300).any(|_| {
        thread::sleep(Duration::from_millis(100));
        stats.exists()
    });
    assert!(ended);
}
