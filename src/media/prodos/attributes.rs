//! What a directory says about a file besides its name and place.

use std::fmt;

/// A ProDOS file type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileType(pub u8);

impl FileType {
    pub const PASCAL_TEXT: Self = Self(0x03);
    pub const TEXT: Self = Self(0x04);
    pub const BINARY: Self = Self(0x06);
    pub const DIRECTORY: Self = Self(0x0F);
    pub const ARCHIVE: Self = Self(0xE0);
    pub const INTEGER_BASIC: Self = Self(0xFA);
    pub const APPLESOFT: Self = Self(0xFC);
    pub const RELOCATABLE: Self = Self(0xFE);
    pub const SYSTEM: Self = Self(0xFF);
}

impl fmt::Display for FileType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::TEXT => "TXT",
            Self::BINARY => "BIN",
            Self::DIRECTORY => "DIR",
            Self::RELOCATABLE => "REL",
            Self::SYSTEM => "SYS",
            Self(0x0C) => "SOS",
            Self(0x02) => "PCD",
            Self::PASCAL_TEXT => "PTX",
            Self(0x05) => "PDA",
            Self::INTEGER_BASIC => "INT",
            Self::APPLESOFT => "BAS",
            Self(other) => return write!(f, "${other:02X}"),
        })
    }
}

/// The access bits: destroy, rename, needs backup, and at the bottom write and read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Access(pub u8);

impl Access {
    pub const UNLOCKED: Self = Self(0b1100_0011);
    pub const LOCKED: Self = Self(0b0000_0001);
    /// Set by the operating system whenever it finishes changing a file.
    pub(super) const BACKUP_BIT: u8 = 0b0010_0000;

    pub fn needs_backup(self) -> bool {
        self.0 & Self::BACKUP_BIT != 0
    }

    /// Whether the file may not be written, or may not be destroyed.
    pub fn is_locked(self) -> bool {
        self.0 & 0b1000_0010 != 0b1000_0010
    }
}

/// A date and time to the minute, as a directory stores it. Years run from 1940 to 2039.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timestamp(pub(super) [u8; 4]);

impl Timestamp {
    /// No date.
    pub const NONE: Self = Self([0; 4]);

    pub const fn new(year: u16, month: u8, day: u8, hour: u8, minute: u8) -> Self {
        let date = (year % 100) << 9 | (month as u16 & 15) << 5 | day as u16 & 31;
        Self([date as u8, (date >> 8) as u8, minute, hour])
    }

    pub const fn to_bytes(self) -> [u8; 4] {
        self.0
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high, minute, hour] = self.0;
        let date = u16::from_le_bytes([low, high]);
        if date == 0 {
            return f.pad("-");
        }
        let (year, month, day) = (date >> 9, date >> 5 & 15, date & 31);
        let year = year + if year < 40 { 2000 } else { 1900 };
        let (hour, minute) = (hour & 31, minute & 63);
        f.pad(&format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}"))
    }
}

/// A file's type, protection and dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Attributes {
    pub file_type: FileType,
    pub aux_type: u16,
    pub access: Access,
    pub created: Timestamp,
    pub modified: Timestamp,
}

impl Attributes {
    /// Unlocked and without dates.
    pub const fn new(file_type: FileType, aux_type: u16) -> Self {
        Self {
            file_type,
            aux_type,
            access: Access::UNLOCKED,
            created: Timestamp::NONE,
            modified: Timestamp::NONE,
        }
    }

    pub const fn dated(mut self, time: Timestamp) -> Self {
        self.created = time;
        self.modified = time;
        self
    }

    pub const fn locked(mut self) -> Self {
        self.access = Access::LOCKED;
        self
    }

    /// As an operating system leaves a file that it has finished writing.
    pub const fn changed(mut self) -> Self {
        self.access.0 |= Access::BACKUP_BIT;
        self
    }

    /// Whether type and aux type are the same in `other`.
    pub fn same_type(&self, other: &Self) -> bool {
        (self.file_type, self.aux_type) == (other.file_type, other.aux_type)
    }

    /// Whether this is sequential text; a text file with an aux type holds fixed-length records.
    pub fn is_text(&self) -> bool {
        self.file_type == FileType::TEXT && self.aux_type == 0
    }
}
