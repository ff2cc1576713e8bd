//! The guest's keyboard and printed text, as a script or a terminal uses them.

mod idle;
mod key_queue;
mod keymap;
mod transcript;

pub use idle::{Patience, Wait};
pub use key_queue::{KeyQueue, Line, LineCycles, seems_to_wait};
pub use keymap::EditingKey;
pub use transcript::Transcript;
