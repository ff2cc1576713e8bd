//! The memory image that one pass writes.

use std::ops::Range;

const MEMORY_SIZE: usize = 0x1_0000;

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum OutputError {
    #[error("the address to assemble at is not set; begin with `* = ADDRESS` or give --setpc")]
    NoOrigin,
    #[error("the program runs past the end of memory at $FFFF")]
    Full,
}

#[derive(Default)]
pub struct Output {
    /// What is XORed into every byte.
    pub xor: u8,
    /// What `!pseudopc` adds to the place in the output.
    pub relocation: i64,
    /// The contents of gaps.
    pub background: u8,
    /// In the order written. The last one grows.
    segments: Vec<Segment>,
}

struct Segment {
    start: usize,
    /// `None` is a byte that was skipped.
    bytes: Vec<Option<u8>>,
    may_overlap: bool,
}

impl Segment {
    fn addresses(&self) -> Range<usize> {
        self.start..self.start + self.bytes.len()
    }
}

impl Output {
    pub fn begin_segment(&mut self, address: u16, may_overlap: bool) {
        self.segments.pop_if(|last| last.bytes.is_empty());
        self.segments.push(Segment {
            start: address.into(),
            bytes: Vec::new(),
            may_overlap,
        });
    }

    /// The address that the next byte will have when the program runs.
    pub fn program_counter(&self) -> Option<i64> {
        Some(self.segments.last()?.addresses().end as i64 + self.relocation)
    }

    fn room_for(&mut self, count: usize) -> Result<&mut Vec<Option<u8>>, OutputError> {
        let segment = self.segments.last_mut().ok_or(OutputError::NoOrigin)?;
        if count > MEMORY_SIZE - segment.addresses().end {
            return Err(OutputError::Full);
        }
        Ok(&mut segment.bytes)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), OutputError> {
        let xor = self.xor;
        self.room_for(bytes.len())?
            .extend(bytes.iter().map(|byte| Some(byte ^ xor)));
        Ok(())
    }

    /// Repeats a byte, or with `None` leaves a gap.
    pub fn fill(&mut self, count: usize, byte: Option<u8>) -> Result<(), OutputError> {
        let byte = byte.map(|byte| byte ^ self.xor);
        self.room_for(count)?
            .extend(std::iter::repeat_n(byte, count));
        Ok(())
    }

    /// The origin, and everything from there to the highest address used.
    pub fn image(&self) -> Image {
        let used = || {
            self.segments
                .iter()
                .filter(|segment| !segment.bytes.is_empty())
        };
        let origin = used().map(|segment| segment.start).min().unwrap_or(0);
        let end = used()
            .map(|segment| segment.addresses().end)
            .max()
            .unwrap_or(0);
        let mut written = vec![None; end - origin];
        let mut overlap = None;
        for segment in used() {
            for (address, byte) in segment.addresses().zip(&segment.bytes) {
                let was_written =
                    byte.is_some_and(|byte| written[address - origin].replace(byte).is_some());
                if was_written && !segment.may_overlap {
                    overlap.get_or_insert(address as u16);
                }
            }
        }
        let bytes = written
            .into_iter()
            .map(|byte| byte.unwrap_or(self.background))
            .collect();
        Image {
            origin: origin as u16,
            bytes,
            overlap,
        }
    }
}

pub struct Image {
    pub origin: u16,
    pub bytes: Vec<u8>,
    /// The first address that was written twice without leave.
    pub overlap: Option<u16>,
}
