//! The file calls, with the parameter lists of whichever kernel is running.

use super::rig::{Code, Kernel, LIST, Rig};

const PATH: u16 = 0x2200;
const SECOND_PATH: u16 = 0x2300;
/// For an option list or a result.
pub const RECORD: u16 = 0x2400;
pub const DATA: u16 = 0x3000;
pub const DATA_SIZE: usize = 0x6000;
/// The first of the 1K buffers lent to ProDOS.
pub const BUFFERS: u16 = 0x9000;
const PRODOS_BUFFER_TABLE: u16 = 0xBF70;

pub const IO_ERROR: Code = 0x27;
pub const NO_DEVICE: Code = 0x28;
pub const PROTECTED: Code = 0x2B;
pub const SWITCHED: Code = 0x2E;
pub const BAD_PATH: Code = 0x40;
pub const TOO_MANY_OPEN: Code = 0x42;
pub const BAD_REF: Code = 0x43;
pub const NO_DIRECTORY: Code = 0x44;
pub const NO_VOLUME: Code = 0x45;
pub const NO_FILE: Code = 0x46;
pub const DUPLICATE: Code = 0x47;
pub const DISK_FULL: Code = 0x48;
pub const ROOT_FULL: Code = 0x49;
pub const END_OF_FILE: Code = 0x4C;
pub const POSITION: Code = 0x4D;
pub const ACCESS: Code = 0x4E;
pub const FILE_OPEN: Code = 0x50;

pub const UNLOCKED: u8 = 0xC3;

/// A parameter list made of bytes, words and arrays.
macro_rules! list {
    ($($part:expr),*) => {
        &[$(super::calls::Parameter::bytes($part)),*].concat()
    };
}
pub(super) use list;

pub trait Parameter {
    fn bytes(self) -> Vec<u8>;
}

impl Parameter for u8 {
    fn bytes(self) -> Vec<u8> {
        vec![self]
    }
}

impl Parameter for u16 {
    fn bytes(self) -> Vec<u8> {
        self.to_le_bytes().into()
    }
}

impl<const N: usize> Parameter for [u8; N] {
    fn bytes(self) -> Vec<u8> {
        self.into()
    }
}

/// The value of some bytes, low first.
pub fn number(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .rev()
        .fold(0, |value, &byte| value << 8 | usize::from(byte))
}

/// Bytes that differ from block to block, with no zeros that could pass for a hole.
pub fn pattern(seed: u8, length: usize) -> Vec<u8> {
    (0..length)
        .map(|at| ((at + usize::from(seed)) % 251) as u8 + 1)
        .collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Info {
    pub access: u8,
    pub file_type: u8,
    pub aux_type: usize,
    pub storage: u8,
    pub blocks: usize,
}

impl Rig {
    fn put_string(&mut self, address: u16, text: &str) -> u16 {
        self.poke(address, &[&[text.len() as u8], text.as_bytes()].concat());
        address
    }

    /// Stores a path and returns its address.
    pub fn path(&mut self, path: &str) -> u16 {
        self.put_string(PATH, path)
    }

    pub fn string(&self, address: u16) -> String {
        String::from_utf8(self.peek(address + 1, self.machine.peek(address).into())).unwrap()
    }

    /// A call with no results.
    #[track_caller]
    pub fn order(&mut self, call: u8, list: &[u8]) -> Result<(), Code> {
        self.call(call, list).map(drop)
    }

    pub fn create(&mut self, path: &str, kind: Kind) -> Result<(), Code> {
        let path = self.path(path);
        let options = match kind {
            Kind::File => [0x06, 0x34, 0x12, 0x01],
            Kind::Directory => [0x0F, 0, 0, 0x0D],
        };
        self.poke(RECORD, &options);
        match self.kernel {
            Kernel::Prodos => self.order(0xC0, list![7u8, path, UNLOCKED, options, [0; 4]]),
            Kernel::Sos => self.order(0xC0, list![3u8, path, RECORD, 4u8]),
        }
    }

    pub fn destroy(&mut self, path: &str) -> Result<(), Code> {
        let path = self.path(path);
        self.order(0xC1, list![1u8, path])
    }

    pub fn rename(&mut self, from: &str, to: &str) -> Result<(), Code> {
        let (from, to) = (self.path(from), self.put_string(SECOND_PATH, to));
        self.order(0xC2, list![2u8, from, to])
    }

    pub fn set_info(
        &mut self,
        path: &str,
        access: u8,
        file_type: u8,
        aux_type: u16,
    ) -> Result<(), Code> {
        let path = self.path(path);
        self.poke(RECORD, list![access, file_type, aux_type]);
        match self.kernel {
            Kernel::Prodos => {
                self.order(0xC3, list![7u8, path, access, file_type, aux_type, [0; 7]])
            }
            Kernel::Sos => self.order(0xC3, list![3u8, path, RECORD, 4u8]),
        }
    }

    pub fn info(&mut self, path: &str) -> Result<Info, Code> {
        let path = self.path(path);
        let (fields, blocks_at) = match self.kernel {
            Kernel::Prodos => (self.call(0xC4, list![10u8, path, [0; 15]])?.split_off(3), 5),
            Kernel::Sos => {
                self.order(0xC4, list![3u8, path, RECORD, 15u8])?;
                (self.peek(RECORD, 15), 9)
            }
        };
        Ok(Info {
            access: fields[0],
            file_type: fields[1],
            aux_type: number(&fields[2..4]),
            storage: fields[4],
            blocks: number(&fields[blocks_at..][..2]),
        })
    }

    pub fn free_blocks(&mut self, volume: &str) -> usize {
        let info = self.info(volume).unwrap();
        info.aux_type - info.blocks
    }

    pub fn set_prefix(&mut self, path: &str) -> Result<(), Code> {
        let path = self.path(path);
        self.order(0xC6, list![1u8, path])
    }

    pub fn prefix(&mut self) -> String {
        match self.kernel {
            Kernel::Prodos => self.order(0xC7, list![1u8, RECORD]),
            Kernel::Sos => self.order(0xC7, list![2u8, RECORD, 128u8]),
        }
        .unwrap();
        self.string(RECORD)
    }

    pub fn open(&mut self, path: &str) -> Result<u8, Code> {
        let path = self.path(path);
        match self.kernel {
            Kernel::Prodos => {
                let lent = self.peek(PRODOS_BUFFER_TABLE, 16);
                let is_free = |at: &u16| lent.chunks(2).all(|word| word != at.to_le_bytes());
                let buffer = (BUFFERS..).step_by(0x400).find(is_free).unwrap();
                Ok(self.call(0xC8, list![3u8, path, buffer, 0u8])?[5])
            }
            Kernel::Sos => Ok(self.call(0xC8, list![4u8, path, [0; 4]])?[3]),
        }
    }

    /// Makes reads stop after this byte, or not at all.
    pub fn newline(&mut self, file: u8, end: Option<u8>) -> Result<(), Code> {
        self.order(0xC9, &[3, file, end.map_or(0, |_| 0xFF), end.unwrap_or(0)])
    }

    pub fn read(&mut self, file: u8, count: usize) -> Result<Vec<u8>, Code> {
        let list = self.call(0xCA, list![4u8, file, DATA, count as u16, 0u16])?;
        Ok(self.peek(DATA, number(&list[6..])))
    }

    pub fn write(&mut self, file: u8, bytes: &[u8]) -> Result<(), Code> {
        assert!(bytes.len() <= DATA_SIZE);
        self.poke(DATA, bytes);
        let count = bytes.len() as u16;
        match self.kernel {
            Kernel::Prodos => {
                self.order(0xCB, list![4u8, file, DATA, count, 0u16])?;
                assert_eq!(self.machine.peek_word(LIST + 6), count);
                Ok(())
            }
            Kernel::Sos => self.order(0xCB, list![3u8, file, DATA, count]),
        }
    }

    pub fn close(&mut self, file: u8) -> Result<(), Code> {
        self.order(0xCC, &[1, file])
    }

    pub fn flush(&mut self, file: u8) -> Result<(), Code> {
        self.order(0xCD, &[1, file])
    }

    pub fn set_mark(&mut self, file: u8, mark: usize) -> Result<(), Code> {
        self.set_position(0xCE, file, mark)
    }

    pub fn mark(&mut self, file: u8) -> Result<usize, Code> {
        Ok(number(&self.call(0xCF, &[2, file, 0, 0, 0, 0])?[2..]))
    }

    pub fn set_eof(&mut self, file: u8, length: usize) -> Result<(), Code> {
        self.set_position(0xD0, file, length)
    }

    pub fn eof(&mut self, file: u8) -> Result<usize, Code> {
        Ok(number(&self.call(0xD1, &[2, file, 0, 0, 0, 0])?[2..]))
    }

    fn set_position(&mut self, call: u8, file: u8, position: usize) -> Result<(), Code> {
        let position = (position as u32).to_le_bytes();
        match self.kernel {
            Kernel::Prodos => self.order(call, list![2u8, file, position]),
            Kernel::Sos => self.order(call, list![3u8, file, 0u8, position]),
        }
    }

    pub fn set_level(&mut self, level: u8) {
        match self.kernel {
            Kernel::Prodos => self.poke(0xBF94, &[level]),
            Kernel::Sos => self.order(0xD2, &[1, level]).unwrap(),
        }
    }

    /// Creates a file and opens it.
    pub fn new_file(&mut self, path: &str) -> u8 {
        self.create(path, Kind::File).unwrap();
        self.open(path).unwrap()
    }

    pub fn save(&mut self, path: &str, bytes: &[u8]) {
        let file = self.new_file(path);
        self.write(file, bytes).unwrap();
        self.close(file).unwrap();
    }

    pub fn load(&mut self, path: &str) -> Result<Vec<u8>, Code> {
        let file = self.open(path)?;
        let bytes = self.read(file, DATA_SIZE);
        self.close(file)?;
        bytes
    }
}
