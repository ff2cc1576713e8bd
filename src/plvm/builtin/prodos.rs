//! The ProDOS calls that make sense on host files, for `syscall` and `JSR $BF00`.

use crate::media::prodos::{Attributes, FileType};
use crate::plvm::files::{FileError, FileResult, Newline, VOLUME};
use crate::plvm::{Control, Stop, Vm};

/// The calls that are served.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Call {
    Quit,
    GetTime,
    Create,
    Destroy,
    Rename,
    SetFileInfo,
    GetFileInfo,
    OnLine,
    SetPrefix,
    GetPrefix,
    Open,
    Newline,
    Read,
    Write,
    Close,
    Flush,
    SetMark,
    GetMark,
    SetEof,
    GetEof,
}

impl Call {
    /// The call, and how many parameters it takes.
    fn from_number(number: u8) -> Option<(Self, u8)> {
        Some(match number {
            0x65 => (Self::Quit, 4),
            0x82 => (Self::GetTime, 0),
            0xC0 => (Self::Create, 7),
            0xC1 => (Self::Destroy, 1),
            0xC2 => (Self::Rename, 2),
            0xC3 => (Self::SetFileInfo, 7),
            0xC4 => (Self::GetFileInfo, 10),
            0xC5 => (Self::OnLine, 2),
            0xC6 => (Self::SetPrefix, 1),
            0xC7 => (Self::GetPrefix, 1),
            0xC8 => (Self::Open, 3),
            0xC9 => (Self::Newline, 3),
            0xCA => (Self::Read, 4),
            0xCB => (Self::Write, 4),
            0xCC => (Self::Close, 1),
            0xCD => (Self::Flush, 1),
            0xCE => (Self::SetMark, 2),
            0xCF => (Self::GetMark, 2),
            0xD0 => (Self::SetEof, 2),
            0xD1 => (Self::GetEof, 2),
            _ => return None,
        })
    }
}

/// Where GET_TIME leaves its answer.
const DATE: u16 = 0xBF90;
/// The volume is in slot 7, drive 2, as a machine's `/WORK` is.
const UNIT: u8 = 0xF0;
const ON_LINE_RECORD: usize = 16;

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
        let Some((call, count)) = Call::from_number(command) else {
            return Ok(FileError::BadCall as u8);
        };
        if count != 0 && self.memory.byte(list) != count {
            self.console.warn(&format!(
                "ProDOS refuses call ${command:02X} unless its list starts with the count {count}"
            ));
        }
        if call == Call::Quit {
            return Err(Stop::Quit);
        }
        let result = self.file_call(call, list);
        self.pass_on_file_warnings();
        Ok(result.map_or_else(|error| error as u8, |()| 0))
    }

    pub(super) fn pass_on_file_warnings(&mut self) {
        for warning in std::mem::take(&mut self.files.warnings) {
            self.console.warn(&warning);
        }
    }

    fn file_call(&mut self, call: Call, list: u16) -> FileResult {
        let at = |offset: u16| list.wrapping_add(offset);
        let byte = |offset| self.memory.byte(at(offset));
        let word = |offset| self.memory.word(at(offset));
        let path = |offset| self.memory.text(word(offset));
        let (file, position) = (byte(1), usize::from(word(2)) | usize::from(byte(4)) << 16);
        let attributes = Attributes::new(FileType(byte(4)), word(5));
        match call {
            Call::GetTime => self.memory.write(DATE, &self.files.now().to_bytes()),
            Call::OnLine => self.describe_volume(byte(1), word(2))?,
            Call::Create => self.files.create(&path(1), attributes)?,
            Call::SetFileInfo => self.files.set_type(&path(1), attributes)?,
            Call::Destroy => self.files.destroy(&path(1))?,
            Call::Rename => self.files.rename(&path(1), &path(3))?,
            Call::GetFileInfo => {
                let info = self.files.info(&path(1))?;
                self.memory.write(at(3), &info);
            }
            Call::SetPrefix => self.files.set_prefix(&path(1))?,
            Call::GetPrefix => {
                let buffer = word(1);
                self.memory
                    .set_string(buffer, self.files.prefix().as_bytes());
            }
            Call::Open => {
                let reference = self.files.open(&path(1))?;
                self.memory.set_byte(at(5), reference);
            }
            Call::Newline => {
                self.files.file(file)?.newline = Newline {
                    mask: byte(2),
                    character: byte(3),
                }
            }
            Call::Read | Call::Write => {
                let (buffer, size) = (word(2), word(4));
                let moved = if call == Call::Read {
                    self.read_file(file, buffer, size)
                } else {
                    self.write_file(file, buffer, size)
                };
                self.memory.set_word(at(6), moved.unwrap_or(0));
                moved?;
            }
            Call::Close => self.files.close(file)?,
            Call::Flush => self.files.flush(file)?,
            Call::SetMark => self.files.file(file)?.set_mark(position)?,
            Call::SetEof => self.files.set_length(file, position)?,
            Call::GetMark | Call::GetEof => {
                let value = if call == Call::GetMark {
                    self.files.file(file)?.mark()
                } else {
                    self.files.file(file)?.length()
                };
                self.memory
                    .write(at(2), &value.min(0xFF_FFFF).to_le_bytes()[..3]);
            }
            Call::Quit => {}
        }
        Ok(())
    }

    /// Unit 0 asks for every volume, and a list of those ends with an empty record.
    fn describe_volume(&mut self, unit: u8, buffer: u16) -> FileResult {
        let records = match unit & 0xF0 {
            0 => 16,
            UNIT => 1,
            _ => return Err(FileError::NoDevice),
        };
        self.memory
            .bytes_mut(buffer, records * ON_LINE_RECORD)
            .fill(0);
        self.memory.set_string(buffer, VOLUME.as_bytes());
        self.memory.set_byte(buffer, UNIT | VOLUME.len() as u8);
        Ok(())
    }

    pub(super) fn read_file(&mut self, file: u8, buffer: u16, size: u16) -> FileResult<u16> {
        let bytes = self.files.file(file)?.read(size.into())?;
        self.memory.write(buffer, bytes);
        Ok(bytes.len() as u16)
    }

    pub(super) fn write_file(&mut self, file: u8, buffer: u16, size: u16) -> FileResult<u16> {
        let bytes = self.memory.bytes(buffer, size.into());
        self.files.write(file, bytes).map(|()| bytes.len() as u16)
    }
}
