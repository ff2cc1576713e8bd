//! Chooses X11's input method, which minifb leaves to the environment.
//!
//! minifb crashes if `XMODIFIERS` names a server that is not running, and Xlib's own method drops
//! both keys when a dead key is followed by a letter that takes no accent. An Apple has only ASCII,
//! so we always use Xlib's method, with a table that passes each dead key on at once.

use std::env;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::fs::{MemfdFlags, memfd_create};

use super::dead_keys::MARKER;

const MODIFIERS: &str = "@im=local";
const OPEN_FILES: &str = "/proc/self/fd/";

const DEAD_KEYS: [(&str, u8); 5] = [
    ("acute", b'\''),
    ("diaeresis", b'"'),
    ("circumflex", b'^'),
    ("grave", b'`'),
    ("tilde", b'~'),
];

/// Replaces this process with one that has the right environment, unless it is that one.
///
/// A running process cannot change its own environment safely. If this fails, it goes on as it is.
pub fn choose_input_method() {
    let is_chosen = env::var("XMODIFIERS").is_ok_and(|value| value == MODIFIERS)
        && env::var("XCOMPOSEFILE").is_ok_and(|path| path.starts_with(OPEN_FILES));
    if !is_chosen
        && env::var_os("DISPLAY").is_some()
        && let Err(cause) = start_again()
    {
        eprintln!("note: cannot choose the input method, so dead keys may be lost: {cause}");
    }
}

fn start_again() -> io::Result<()> {
    // The new process inherits the table, so there is no file to clear away.
    let mut table = File::from(memfd_create("compose", MemfdFlags::empty())?);
    for (name, sign) in DEAD_KEYS {
        // minifb leaves the locale at C, whose tables are in Latin-1.
        let marker = u32::from(MARKER);
        writeln!(table, r#"<dead_{name}> : "\{marker:03o}\{sign:03o}""#)?;
    }
    let mut arguments = env::args_os();
    Err(Command::new(env::current_exe()?)
        .arg0(arguments.next().unwrap_or_default())
        .args(arguments)
        .env("XMODIFIERS", MODIFIERS)
        .env("XCOMPOSEFILE", format!("{OPEN_FILES}{}", table.as_raw_fd()))
        .exec())
}
