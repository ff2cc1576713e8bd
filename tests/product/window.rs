//! The real window, on a virtual display, with keys from xdotool.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

use crate::support::{self, Process};

/// Looks at the screen this many times, a tenth of a second apart, before giving up.
const LOOKS: usize = 600;

/// An X server with Plasmabox on it.
struct Desktop {
    plasmabox: Option<Process>,
    _server: Process,
    display: String,
    home: TempDir,
}

impl Desktop {
    fn new(layout: &str) -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
            "1024x768x24",
        ]);
        let mut server = Process(
            xvfb.stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap())
            .read_line(&mut number)
            .unwrap();
        let desktop = Self {
            plasmabox: None,
            _server: server,
            display: format!(":{}", number.trim()),
            home: TempDir::new().unwrap(),
        };
        // The first fake key makes the server switch keyboards, which would undo the layout.
        desktop.xdotool(&["key", "shift"]);
        assert!(
            desktop
                .command("setxkbmap")
                .args(layout.split(' '))
                .status()
                .unwrap()
                .success()
        );
        desktop
    }

    /// Starts Plasmabox, and waits until it shows `greeting`.
    fn start(mut self, arguments: &[&str], greeting: &str) -> Self {
        let mut plasmabox = self.command(env!("CARGO_BIN_EXE_plasmabox"));
        self.plasmabox = Some(Process(plasmabox.args(arguments).spawn().unwrap()));
        self.await_window();
        self.wait_for(greeting);
        self
    }

    /// A window that opens in the middle of a chord takes the rest of it for another key.
    fn await_window(&self) {
        self.xdotool(&["search", "--sync", "--onlyvisible", "--name", "Plasmabox"]);
    }

    fn at_the_prompt() -> Self {
        Self::new("us").start(&[], "/WORK")
    }

    fn running_the_tally(layout: &str) -> Self {
        let desktop = Self::new(layout);
        fs::write(desktop.home.path().join("tally.pla"), TALLY).unwrap();
        desktop.start(&["tally.pla"], "READY")
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .env("DISPLAY", &self.display)
            // An input method that is not running.
            .env("XMODIFIERS", "@im=ibus")
            .env_remove("WAYLAND_DISPLAY");
        command
            .env("XDG_DATA_HOME", self.home.path())
            .current_dir(self.home.path());
        command
    }

    /// With no window manager, keys go to the window under the pointer, which starts in the middle.
    fn xdotool(&self, arguments: &[&str]) {
        assert!(
            self.command("xdotool")
                .args(arguments)
                .status()
                .unwrap()
                .success()
        );
    }

    fn type_line(&self, line: &str) {
        self.xdotool(&["type", "--delay", "0", &format!("{line}\r")]);
    }

    fn paste(&self, text: &str) {
        let mut xclip = self.command("xclip");
        xclip
            .args(["-selection", "clipboard"])
            .stdin(Stdio::piped())
            .stderr(Stdio::null());
        let mut xclip = xclip.stdout(Stdio::null()).spawn().unwrap();
        xclip
            .stdin
            .take()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
        xclip.wait().unwrap();
        while self.clipboard() != text {
            thread::yield_now();
        }
        self.xdotool(&["key", "ctrl+shift+v"]);
    }

    fn clipboard(&self) -> String {
        let pasted = self
            .command("xclip")
            .args(["-o", "-selection", "clipboard"])
            .output()
            .unwrap();
        String::from_utf8(pasted.stdout).unwrap()
    }

    /// Copies the screen's text, as a user would, until `wanted` is in it.
    fn wait_for(&self, wanted: &str) -> String {
        let mut screen = String::new();
        for _ in 0..LOOKS {
            self.xdotool(&["key", "ctrl+shift+c"]);
            thread::sleep(Duration::from_millis(100));
            screen = self.clipboard();
            if screen.contains(wanted) {
                return screen;
            }
        }
        panic!("never saw {wanted:?} in:\n{screen}");
    }
}

/// Prints how many keys came before a `$`, and a sum that depends on their order.
const TALLY: &str = "include \"inc/cmdsys.plh\"
word count, sum
byte key
puts(\"READY\\n\")
repeat
  while ^$C000 < 128; loop
  key = ^$C000 & $7F
  ^$C010
  count++
  sum = (sum * 31 + key) & $3FFF
until key == '$'
puts(\"KEYS \"); puti(count); puts(\" SUM \"); puti(sum); putln
done
";

fn tally_of(keys: &str) -> String {
    let sum = keys
        .bytes()
        .fold(0, |sum, key| (sum * 31 + u32::from(key)) & 0x3FFF);
    format!("KEYS {} SUM {sum}\n", keys.len())
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_display_it_points_to_headless() {
    let home = TempDir::new().unwrap();
    let mut plasmabox = support::plasmabox();
    let failed = plasmabox
        .env_remove("DISPLAY")
        .env("XDG_DATA_HOME", home.path())
        .assert()
        .code(1);
    assert!(String::from_utf8_lossy(&failed.get_output().stderr).contains("--headless"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn hello_is_typed_and_shown() {
    let desktop = Desktop::at_the_prompt();
    desktop.type_line("+HELLO");
    desktop.wait_for("Hello, world.");

    desktop.xdotool(&[
        "key", "F9", "F9", "F9", "sleep", "0.2", "key", "F11", "Return",
    ]);
    desktop.type_line("+NOSUCH");
    desktop.wait_for("NOT FOUND");
    let picture = image::open(desktop.home.path().join("plasmabox-001.png"))
        .unwrap()
        .into_rgb8();
    let lit: Vec<_> = picture.pixels().filter(|pixel| pixel.0 != [0; 3]).collect();
    assert!(
        lit.len() > 1000 && lit.iter().all(|pixel| pixel[1] > pixel[0]),
        "green text"
    );
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn a_burst_of_keys_arrives_whole_and_in_order() {
    let desktop = Desktop::running_the_tally("us");
    let text: String = (' '..='~')
        .filter(|&key| key != '$')
        .cycle()
        .take(600)
        .collect();
    desktop.xdotool(&["type", "--delay", "0", &text]);
    desktop.xdotool(&[
        "key",
        "ctrl+x",
        "Escape",
        "Tab",
        "BackSpace",
        "Home",
        "Delete",
        "End",
        "Left",
        "Up",
        "Right",
        "dollar",
    ]);
    desktop.wait_for(&tally_of(&format!("{text}\x18\x1B\t\x08\x7F\x08\x0B\x15$")));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn a_german_keyboard_has_alt_gr_and_dead_keys() {
    let desktop = Desktop::running_the_tally("de");
    // By key code: the key that is Y in America, AltGr with Q and 7, dead ^ with space and with A.
    desktop.xdotool(&[
        "key", "29", "108+24", "108+16", "49", "65", "49", "38", "50+13",
    ]);
    desktop.wait_for(&tally_of("z@{^^a$"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn a_long_paste_loses_nothing() {
    let desktop = Desktop::running_the_tally("us");
    let text: String = (0..1000)
        .map(|number| format!("line {number:5}\n"))
        .collect();
    desktop.paste(&format!("{text}$"));
    desktop.wait_for(&tally_of(&format!("{}$", text.replace('\n', "\r"))));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn a_snapshot_is_saved_and_restored_by_key() {
    let desktop = Desktop::running_the_tally("us");
    desktop.xdotool(&["key", "a", "sleep", "0.2", "key", "F5", "b", "dollar"]);
    desktop.wait_for(&tally_of("ab$"));
    desktop.xdotool(&["key", "shift+F5", "c", "dollar"]);
    desktop.wait_for(&tally_of("ac$"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_apple_keys_and_the_keypad_reach_the_game_port() {
    const STICK: &str = "include \"inc/cmdsys.plh\"
def paddle(number)
  return call($FB1E, 0, number, 0, 4)->2
end
puts(\"READY\\n\")
while ^$C061 < 128; loop
puts(\"OPEN\\n\")
while ^$C062 < 128; loop
puts(\"SOLID\\n\")
while paddle(0) < 255; loop
puts(\"RIGHT\\n\")
done
";
    let desktop = Desktop::new("us");
    fs::write(desktop.home.path().join("stick.pla"), STICK).unwrap();
    let desktop = desktop.start(&["stick.pla"], "READY");
    desktop.xdotool(&["key", "shift+F9", "shift+F9"]);
    for (key, answer) in [("Alt_L", "OPEN"), ("Menu", "SOLID"), ("85", "RIGHT")] {
        assert!(!desktop.wait_for("READY").contains(answer));
        desktop.xdotool(&["keydown", key, "sleep", "1", "keyup", key]);
        desktop.wait_for(answer);
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_apple_1_is_typed_at_and_cleared() {
    let desktop = Desktop::new("us").start(&["--machine", "apple1"], "HELP.");
    desktop.type_line("+hello");
    desktop.wait_for("HELLO, WORLD.\n/PLASMA/:");
    desktop.xdotool(&["key", "shift+F10"]);
    desktop.type_line("+NOSUCH");
    assert!(!desktop.wait_for("NOT FOUND").contains("WORLD"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_window_answers_while_the_debugger_waits_for_a_command() {
    let mut desktop = Desktop::new("us");
    fs::write(desktop.home.path().join("tally.pla"), TALLY).unwrap();
    let mut command = desktop.command(env!("CARGO_BIN_EXE_plasmabox"));
    command
        .args(["debug", "tally.pla"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut commands, answers) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    desktop.plasmabox = Some(Process(child));
    desktop.await_window();

    writeln!(commands, "break 6\nrun").unwrap();
    desktop.wait_for("READY");
    writeln!(
        commands,
        "delete\nbreak 12\ncontinue\nprint count\ncontinue"
    )
    .unwrap();
    desktop.xdotool(&["type", "AB$"]);
    desktop.wait_for(&tally_of("AB$"));
    drop(commands);
    assert!(
        std::io::read_to_string(answers)
            .unwrap()
            .contains("count = 3\n")
    );
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn dead_quotes_swallow_nothing() {
    let desktop = Desktop::running_the_tally("us -variant intl");
    // By key code: ' s Space, " e " Space, ' ' Return, ` a, and $.
    let keys = "key 48 39 65 50+48 26 50+48 65 48 48 36 49 38 50+13";
    desktop.xdotool(&keys.split(' ').collect::<Vec<_>>());
    desktop.wait_for(&tally_of("'s \"e\"''\r`a$"));
}

impl Desktop {
    fn press(&self, keys: &str) {
        self.xdotool(
            &["key"]
                .into_iter()
                .chain(keys.split(' '))
                .collect::<Vec<_>>(),
        );
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_editing_keys_work_at_the_prompt() {
    for machine in ["apple2ee", "apple3"] {
        let desktop = Desktop::new("us").start(&["--machine", machine], "/WORK");
        desktop.press("X E L X BackSpace O Left L Down Home Delete plus H End Prior Return");
        desktop.wait_for(":+HELLO\nHello, world.");
        desktop.press("Up space 1 Return");
        desktop.wait_for(":+HELLO 1\nHello, world.");
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_editing_keys_work_in_ed_and_not_after_it() {
    for machine in ["apple2ee", "apple2p", "apple3"] {
        let desktop = Desktop::new("us");
        let source = desktop.home.path().join("w/tally.pla");
        fs::create_dir(source.parent().unwrap()).unwrap();
        fs::write(source, TALLY).unwrap();
        let desktop = desktop.start(&["--machine", machine, "--work", "w"], "/WORK");
        desktop.type_line("+ED N");
        desktop.press("2 4 9 BackSpace Left 3 Home 1 End Return 9 5 Home Delete");
        desktop.press("ctrl+Home End Delete ctrl+End 6");
        desktop.wait_for("123456");
        if machine != "apple3" {
            desktop.press("F12");
            desktop.wait_for("/WORK");
            desktop.type_line("+PLASM TALLY.PLA\r+TALLY");
            desktop.wait_for("READY");
            desktop.press("BackSpace Home Delete Left dollar");
            desktop.wait_for(&tally_of("\x08\x7F\x08$"));
        }
    }
}
