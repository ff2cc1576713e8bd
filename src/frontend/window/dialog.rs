//! The host's file dialog, on a thread of its own so that the machine and its disks carry on.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use super::platform::Platform;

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
        if Platform::HOST == Platform::Mac {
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

/// The kinds of file to offer, each with its extensions.
///
/// A module such as `HELLO#FE1000` has no extension. Only Windows' "All files" shows those: a Mac
/// merges all the filters into one, and zenity is given `*.*`.
fn filters(platform: Platform, purpose: Purpose) -> Vec<(&'static str, Vec<String>)> {
    let (kind, sources): (_, &[_]) = match (platform, purpose) {
        (Platform::Mac, _) | (Platform::X11, Purpose::Open) => return Vec::new(),
        (_, Purpose::Open) => ("Programs and disks", &["pla", "bas"]),
        (_, Purpose::Insert(_)) => ("Disks", &[]),
    };
    // Old files often have their names in capitals.
    let extensions = (IMAGES.iter().chain(sources))
        .flat_map(|extension| [extension.to_string(), extension.to_uppercase()])
        .collect();
    vec![(kind, extensions), ("All files", vec!["*".to_owned()])]
}

fn ask(purpose: Purpose) -> Answer {
    let mut dialog = rfd::FileDialog::new().set_title(match purpose {
        Purpose::Open => "Open a program or boot a disk".to_owned(),
        Purpose::Insert(drive) => format!("Insert in drive {}", drive + 1),
    });
    for (kind, extensions) in filters(Platform::HOST, purpose) {
        dialog = dialog.add_filter(kind, &extensions);
    }
    let asked = Instant::now();
    match dialog.pick_file() {
        Some(path) => Answer::Chosen(purpose, path),
        None if asked.elapsed() < QUICKEST_CANCEL => Answer::Unavailable,
        None => Answer::Cancelled,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_can_be_chosen_on_every_system() {
        assert!(filters(Platform::Mac, Purpose::Open).is_empty());
        assert!(filters(Platform::X11, Purpose::Open).is_empty());
        assert_eq!(filters(Platform::Windows, Purpose::Open)[1].1, ["*"]);
    }
}
