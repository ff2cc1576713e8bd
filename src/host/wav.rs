//! Writes mono 16-bit WAV files.

use std::io::{self, BufWriter, Seek, Write};

use super::write::Staged;

/// Samples a second.
pub const SAMPLE_RATE: u32 = 44_100;

const SAMPLE_BYTES: u16 = 2;
/// The header's bytes after the RIFF chunk's own length.
const OVERHEAD: u32 = 36;

/// A file being recorded.
pub struct Wav {
    file: BufWriter<Staged>,
    data_bytes: u32,
}

impl Wav {
    /// Starts an empty recording.
    pub fn new(file: Staged) -> io::Result<Self> {
        let mut wav = Self {
            file: BufWriter::new(file),
            data_bytes: 0,
        };
        wav.write_header()?;
        Ok(wav)
    }

    /// Adds samples at the end.
    pub fn append(&mut self, samples: &[i16]) -> io::Result<()> {
        let bytes: Vec<u8> = samples
            .iter()
            .flat_map(|sample| sample.to_le_bytes())
            .collect();
        let total = u64::from(self.data_bytes) + bytes.len() as u64;
        if total > u64::from(u32::MAX - OVERHEAD) {
            return Err(io::Error::other("a WAV file holds no more than 13 hours"));
        }
        self.file.write_all(&bytes)?;
        self.data_bytes = total as u32;
        Ok(())
    }

    /// Fills in the length, and puts the file in place.
    pub fn finish(mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.write_header()?;
        self.file.into_inner()?.commit()
    }

    fn write_header(&mut self) -> io::Result<()> {
        let (format_bytes, pcm, channels) = (16_u32, 1_u16, 1_u16);
        let fields: [&[u8]; 12] = [
            b"RIFF",
            &(OVERHEAD + self.data_bytes).to_le_bytes(),
            b"WAVEfmt ",
            &format_bytes.to_le_bytes(),
            &pcm.to_le_bytes(),
            &channels.to_le_bytes(),
            &SAMPLE_RATE.to_le_bytes(),
            &(SAMPLE_RATE * u32::from(SAMPLE_BYTES)).to_le_bytes(),
            &SAMPLE_BYTES.to_le_bytes(),
            &(SAMPLE_BYTES * 8).to_le_bytes(),
            b"data",
            &self.data_bytes.to_le_bytes(),
        ];
        self.file.write_all(&fields.concat())
    }
}
