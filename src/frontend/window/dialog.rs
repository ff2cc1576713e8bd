//! The host's file dialog, on a thread of its own so that the machine and its disks carry on.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

const IMAGES: &[&str] = &[
    "dsk", "do", "po", "2mg", "hdv", "nib", "woz", "img", "image", "dc", "dc42", "gz", "zip", "sdk",
];

/// A missing dialog looks just like a cancelled one, except that no person answers this quickly.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

/// What the file is wanted for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Open,
    Insert(usize),
}

/// How a dialog ended.
pub enum Answer {
    Chosen(Purpose, PathBuf),
    Cancelled,
    Unavailable,
}

/// A dialog that is on show.
pub struct Dialog(Receiver<Answer>);

impl Dialog {
    /// Asks for a file.
    pub fn show(purpose: Purpose) -> Self {
        let (sender, receiver) = mpsc::channel();
        let ask = move || drop(sender.send(ask(purpose)));
        if cfg!(target_os = "macos") {
            // A Mac's dialogs belong to the main thread.
            ask();
        } else {
            thread::spawn(ask);
        }
        Self(receiver)
    }

    /// The answer, once there is one.
    pub fn answer(&self) -> Option<Answer> {
        match self.0.try_recv() {
            Ok(answer) => Some(answer),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Answer::Unavailable),
        }
    }
}

fn ask(purpose: Purpose) -> Answer {
    let (title, kind, sources): (_, _, &[_]) = match purpose {
        Purpose::Open => (
            "Open a program or boot a disk".to_owned(),
            "Programs and disks",
            &["pla", "bas"],
        ),
        Purpose::Insert(drive) => (format!("Insert in drive {}", drive + 1), "Disks", &[]),
    };
    // Old files often have their names in capitals.
    let extensions: Vec<String> = (IMAGES.iter().chain(sources))
        .flat_map(|extension| [extension.to_string(), extension.to_uppercase()])
        .collect();
    let dialog = rfd::FileDialog::new()
        .set_title(title)
        .add_filter(kind, &extensions)
        .add_filter("All files", &["*"]);
    let asked = Instant::now();
    match dialog.pick_file() {
        Some(path) => Answer::Chosen(purpose, path),
        None if asked.elapsed() < QUICKEST_CANCEL => Answer::Unavailable,
        None => Answer::Cancelled,
    }
}
