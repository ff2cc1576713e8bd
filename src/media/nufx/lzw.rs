//! ShrinkIt's compression: each 4K chunk has its runs packed, and then goes through LZW. Either
//! step is left out of a chunk that it would not shorten.

use super::{BAD_CRC, CUT_SHORT, Error, crc, number, part};

const CHUNK_LEN: usize = 4096;
const CLEAR: usize = 0x100;
const FIRST_STRING: usize = 0x101;
const MOST_CODES: usize = 0x1000;
/// In the length word of a version 2 chunk.
const USES_LZW: usize = 0x8000;

const GARBLED: Error = Error::Damaged("a file's packed data is garbled");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    /// Each chunk starts with an empty table, and the stream has a CRC.
    One,
    /// The table lasts until it is full, or a chunk does without it.
    Two,
}

/// The strings that codes stand for. Each is an earlier one and the next byte that was decoded,
/// so each is a range of all that has been decoded.
#[derive(Default)]
struct Table {
    decoded: Vec<u8>,
    /// Where each code's output starts. That and the first byte of the next make a string.
    starts: Vec<usize>,
}

impl Table {
    /// Decodes `length` bytes, and takes their codes off `packed`.
    fn decode(&mut self, packed: &mut &[u8], length: usize) -> Result<Vec<u8>, Error> {
        let (mut output, mut bit) = (Vec::with_capacity(length), 0);
        while output.len() < length {
            // The packer is a string ahead of us, and widens its codes a string early.
            let codes = FIRST_STRING + self.starts.len();
            let width = (codes.min(MOST_CODES - 1).ilog2() + 1) as usize;
            let window = part(packed, bit / 8, (bit % 8 + width).div_ceil(8))?;
            let window = window
                .iter()
                .rfold(0, |sum, &it| sum << 8 | usize::from(it));
            bit += width;
            let code = window >> ((bit - width) % 8) & ((1 << width) - 1);
            if code == CLEAR {
                *self = Self::default();
            } else {
                output.extend(self.expand(code)?);
            }
        }
        *packed = &packed[bit.div_ceil(8)..];
        (output.len() == length).then_some(output).ok_or(GARBLED)
    }

    fn expand(&mut self, code: usize) -> Result<&[u8], Error> {
        let start = self.decoded.len();
        self.starts.push(start);
        match code.checked_sub(FIRST_STRING) {
            None => self.decoded.push(code as u8),
            Some(string) => {
                let Some(&[first, last]) = self.starts.get(string..string + 2) else {
                    return Err(GARBLED);
                };
                // Byte by byte, since the newest string ends with its own first byte.
                for at in first..=last {
                    self.decoded.push(self.decoded[at]);
                }
            }
        }
        Ok(&self.decoded[start..])
    }
}

/// A run is the `escape`, a byte, and one less than its count.
fn expand_runs(mut packed: &[u8], escape: u8) -> Result<Vec<u8>, Error> {
    let mut chunk = Vec::with_capacity(CHUNK_LEN);
    while chunk.len() < CHUNK_LEN {
        packed = match *packed {
            [first, byte, count, ref rest @ ..] if first == escape => {
                chunk.resize(chunk.len() + usize::from(count) + 1, byte);
                rest
            }
            [byte, ref rest @ ..] if byte != escape => {
                chunk.push(byte);
                rest
            }
            _ => return Err(GARBLED),
        };
    }
    (chunk.len() == CHUNK_LEN).then_some(chunk).ok_or(GARBLED)
}

pub fn expand(stream: &[u8], length: usize, version: Version) -> Result<Vec<u8>, Error> {
    let mut packed = stream;
    let take = |packed: &mut &[u8], count: usize| {
        let bytes = packed.split_off(..count).ok_or(CUT_SHORT)?;
        Ok::<_, Error>(bytes.to_vec())
    };
    // Before the escape come the CRC, if any, and a floppy's volume number.
    let header_len = if version == Version::One { 4 } else { 2 };
    let escape = take(&mut packed, header_len)?[header_len - 1];
    let (mut table, mut bytes) = (Table::default(), Vec::new());
    while bytes.len() < length {
        let word = number::<2>(&take(&mut packed, 2)?, 0)?;
        let uses_lzw = match version {
            Version::One => take(&mut packed, 1)? != [0],
            // The packed length that follows is wrong in some archives, and is not needed.
            Version::Two => word & USES_LZW != 0 && take(&mut packed, 2).map(|_| true)?,
        };
        if version == Version::One || !uses_lzw {
            table = Table::default();
        }
        let runs = match word & !USES_LZW {
            runs_len if runs_len > CHUNK_LEN => return Err(GARBLED),
            runs_len if uses_lzw => table.decode(&mut packed, runs_len)?,
            runs_len => take(&mut packed, runs_len)?,
        };
        match runs.len() {
            CHUNK_LEN => bytes.extend(runs),
            _ => bytes.extend(expand_runs(&runs, escape)?),
        }
    }
    if version == Version::One && usize::from(crc(0, &bytes)) != number::<2>(stream, 0)? {
        return Err(BAD_CRC);
    }
    bytes.truncate(length);
    Ok(bytes)
}
