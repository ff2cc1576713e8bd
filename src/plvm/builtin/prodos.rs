//! The ProDOS calls that make sense on host files, for `syscall` and `JSR $BF00`.

use crate::plvm::files::{FileError, FileResult, Newline};
use crate::plvm::{Control, Stop, Vm};

const QUIT: u8 = 0x65;
const CREATE: u8 = 0xC0;
const DESTROY: u8 = 0xC1;
const RENAME: u8 = 0xC2;
const GET_FILE_INFO: u8 = 0xC4;
const SET_PREFIX: u8 = 0xC6;
const GET_PREFIX: u8 = 0xC7;
const OPEN: u8 = 0xC8;
const NEWLINE: u8 = 0xC9;
const READ: u8 = 0xCA;
const WRITE: u8 = 0xCB;
const CLOSE: u8 = 0xCC;
const FLUSH: u8 = 0xCD;
const SET_MARK: u8 = 0xCE;
const GET_MARK: u8 = 0xCF;
const SET_EOF: u8 = 0xD0;
const GET_EOF: u8 = 0xD1;

const CARRY: u8 = 0x01;
const ZERO: u8 = 0x02;
const NEGATIVE: u8 = 0x80;

impl Vm<'_> {
    /// A `JSR` followed by the call's number and the address of its parameter list.
    pub(super) fn inline_prodos_call(&mut self) -> Result<Control, Stop> {
        let after_call = self.pop_return().wrapping_add(1);
        let error = self.prodos_call(
            self.memory.byte(after_call),
            self.memory.word(after_call.wrapping_add(1)),
        )?;
        self.registers.a = error;
        self.registers.p =
            self.registers.p & !(CARRY | ZERO | NEGATIVE) | if error == 0 { ZERO } else { CARRY };
        Ok(Control::Native(after_call.wrapping_add(3)))
    }

    /// Gives the error code.
    pub(super) fn prodos_call(&mut self, command: u8, list: u16) -> Result<u8, Stop> {
        if command == QUIT {
            return Err(Stop::Quit);
        }
        Ok(self
            .file_call(command, list)
            .map_or_else(|error| error as u8, |()| 0))
    }

    fn file_call(&mut self, command: u8, list: u16) -> FileResult {
        let at = |offset: u16| list.wrapping_add(offset);
        let byte = |offset| self.memory.byte(at(offset));
        let word = |offset| self.memory.word(at(offset));
        let path = |offset| self.memory.text(word(offset));
        let (file, position) = (byte(1), u64::from(word(2)) | u64::from(byte(4)) << 16);
        match command {
            CREATE => self.files.create(&path(1), byte(4), word(5))?,
            DESTROY => self.files.destroy(&path(1))?,
            RENAME => self.files.rename(&path(1), &path(3))?,
            GET_FILE_INFO => {
                let info = self.files.info(&path(1))?;
                self.memory.write(at(3), &info);
            }
            SET_PREFIX => self.files.set_prefix(&path(1))?,
            GET_PREFIX => {
                let buffer = word(1);
                self.memory
                    .set_string(buffer, self.files.prefix().as_bytes());
            }
            OPEN => {
                let reference = self.files.open(&path(1))?;
                self.memory.set_byte(at(5), reference);
            }
            NEWLINE => self.files.set_newline(
                file,
                Newline {
                    mask: byte(2),
                    character: byte(3),
                },
            )?,
            READ | WRITE => {
                let (buffer, size) = (word(2), word(4));
                let moved = if command == READ {
                    self.read_file(file, buffer, size)
                } else {
                    self.write_file(file, buffer, size)
                };
                self.memory.set_word(at(6), moved.unwrap_or(0));
                moved?;
            }
            CLOSE => self.files.close(file)?,
            // Nothing is buffered.
            FLUSH => {}
            SET_MARK => self.files.set_position(file, position)?,
            SET_EOF => self.files.set_length(file, position)?,
            GET_MARK | GET_EOF => {
                let value = if command == GET_MARK {
                    self.files.position(file)?
                } else {
                    self.files.length(file)?
                };
                self.memory
                    .write(at(2), &value.min(0xFF_FFFF).to_le_bytes()[..3]);
            }
            _ => return Err(FileError::BadCall),
        }
        Ok(())
    }

    pub(super) fn read_file(&mut self, file: u8, buffer: u16, size: u16) -> FileResult<u16> {
        let bytes = self.files.read(file, size.into())?;
        self.memory.write(buffer, &bytes);
        Ok(bytes.len() as u16)
    }

    pub(super) fn write_file(&mut self, file: u8, buffer: u16, size: u16) -> FileResult<u16> {
        let bytes = self.memory.bytes(buffer, size.into());
        self.files.write(file, bytes).map(|()| bytes.len() as u16)
    }
}
