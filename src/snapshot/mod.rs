//! The whole state of a run: as a file, and as the history that rewinding steps back through.
//!
//! A file is [`MAGIC`], a version word (low byte first), and a gzip stream of chunks. See
//! `docs/internals/snapshots.md`.

mod chunks;
mod error;
mod native;
mod program;
mod rewind;
mod shell;
#[cfg(test)]
mod tests;
mod trace;
mod v1;

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

pub use rewind::{Checkpoint, History};
pub use trace::unrecorded_trace;

use crate::console::{KeyQueue, Transcript};
use crate::device::stored::{Visitor, stored_fields};
use crate::machine::Machine;
use crate::trace::TraceState;
use crate::trace::shell::ShellWatch;
use chunks::Chunks;
use error::Error;

const MAGIC: &[u8] = b"PLASMABOX STATE\x1A";
const VERSION: u16 = 2;
/// More than a machine with a full 32 MB volume in every drive.
const LARGEST_STATE: u64 = 320 << 20;
/// The chunks for which no default makes sense.
const REQUIRED: [&str; 3] = ["machine", "cpu", "memory"];

#[derive(Clone)]
pub struct State {
    pub machine: Machine,
    /// What must be typed after power-on to reach the prompt.
    pub start_up_keys: String,
    pub keys: KeyQueue,
    pub transcript: Transcript,
    pub shell: Option<ShellWatch>,
    /// Only on its way to or from a file; while it runs, the session's observer has this.
    pub trace: Option<TraceState>,
}

stored_fields!(State, |state| {
    "keys" => state.start_up_keys,
});

impl State {
    pub fn encode(&self) -> std::io::Result<Vec<u8>> {
        let mut stream = GzEncoder::new(
            [MAGIC, &VERSION.to_le_bytes()].concat(),
            Compression::fast(),
        );
        stream.write_all(&self.to_body()?)?;
        stream.finish()
    }

    /// Reads a file of any version so far.
    pub fn decode(file: impl Read) -> Result<Self, String> {
        read_chunks(file)
            .and_then(Self::from_chunks)
            .map_err(|error| error.to_string())
    }

    /// What a file holds, before it is compressed.
    pub fn to_body(&self) -> std::io::Result<Vec<u8>> {
        let body = self.to_chunks().to_bytes()?;
        if body.len() as u64 > LARGEST_STATE {
            return Err(std::io::Error::other("too much state for a snapshot"));
        }
        Ok(body)
    }

    /// The reverse of [`Self::to_body`], for fuzzing past the checksum.
    #[cfg(feature = "testing")]
    pub fn from_body(body: &[u8]) -> Result<Self, String> {
        Chunks::parse(body)
            .and_then(Self::from_chunks)
            .map_err(|error| error.to_string())
    }

    fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        self.machine.visit_parts(visitor);
        visitor.optional("start_up", self);
        self.keys.visit_parts(visitor);
        visitor.optional("transcript", &mut self.transcript);
    }

    fn to_chunks(&self) -> Chunks {
        let mut chunks = Chunks::default();
        chunks.save(|visitor| self.clone().visit_parts(visitor));
        if let Some(watch) = &self.shell {
            shell::save(watch, &mut chunks);
        }
        if let Some(state) = &self.trace {
            trace::save(state, &mut chunks);
        }
        chunks
    }

    fn from_chunks(mut chunks: Chunks) -> Result<Self, Error> {
        if let Some(tag) = REQUIRED.into_iter().find(|tag| !chunks.has(tag)) {
            return Err(Error::damaged(format!("it has no chunk {tag:?}")));
        }
        let mut state = Self {
            machine: Machine::blank(),
            start_up_keys: String::new(),
            keys: KeyQueue::default(),
            transcript: Transcript::default(),
            shell: shell::load(&mut chunks)?,
            trace: None,
        };
        chunks.load(|visitor| state.visit_parts(visitor))?;
        state.keys.resume_timing();
        state.trace = Some(trace::load(&mut chunks, &state.machine)?);
        chunks.finish()?;
        Ok(state)
    }
}

fn read_chunks(mut file: impl Read) -> Result<Chunks, Error> {
    let mut header = [0; MAGIC.len() + 2];
    if file.read_exact(&mut header).is_err() || !header.starts_with(MAGIC) {
        return Err(Error::NotASnapshot);
    }
    let parse = match u16::from_le_bytes([header[MAGIC.len()], header[MAGIC.len() + 1]]) {
        0 => return Err(Error::NotASnapshot),
        1 => v1::read,
        VERSION => Chunks::parse,
        version => return Err(Error::Newer(format!("a snapshot of version {version}"))),
    };
    let mut body = Vec::new();
    let mut stream = GzDecoder::new(file).take(LARGEST_STATE + 1);
    if stream.read_to_end(&mut body).map_err(Error::damaged)? as u64 > LARGEST_STATE {
        return Err(Error::damaged("it is too large"));
    }
    parse(&body)
}
