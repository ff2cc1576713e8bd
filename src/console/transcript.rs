//! What the guest printed, as plain text.

use crate::device::stored::stored_fields;

const BACKSPACE: u8 = 0x08;
/// A front end that never reads the transcript must not fill the host's memory with it.
const MOST_UNREAD: usize = 4 << 20;

#[derive(Clone, Default)]
pub struct Transcript {
    unread: String,
    /// Off while the shell prints around a program whose output is wanted alone.
    pub muted: bool,
    /// What was printed while muted, since this was last cleared.
    pub aside: String,
    pub keep_backspaces: bool,
}

impl Transcript {
    pub fn push(&mut self, byte: u8) {
        let text = if self.muted {
            &mut self.aside
        } else {
            &mut self.unread
        };
        if text.len() >= MOST_UNREAD {
            text.drain(..MOST_UNREAD / 2);
        }
        match byte {
            b'\r' | b'\n' => text.push('\n'),
            b'\t' | b' '..=b'~' => text.push(byte.into()),
            BACKSPACE if self.keep_backspaces => text.push(byte.into()),
            BACKSPACE if !text.ends_with('\n') => drop(text.pop()),
            _ => {}
        }
    }

    /// Leaves the last line, which may yet be rubbed out.
    pub fn take_lines(&mut self) -> String {
        let end = self.unread.rfind('\n').map_or(0, |index| index + 1);
        self.unread.drain(..end).collect()
    }

    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.unread)
    }
}

stored_fields!(Transcript, |transcript| {
    "muted" => transcript.muted,
});
