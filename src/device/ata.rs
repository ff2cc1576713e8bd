//! Two ATA drives on one cable, addressed by block number.
//!
//! A drive is never busy: a command is done by the time its status can be read.

use super::drive_state::{DriveKind, DriveState};
use super::ram::Ram;
use super::stored::{stored_fields, stored_names};
use crate::media::{BLOCK_SIZE, Blocks};

// Registers.
pub const DATA: u8 = 0;
const ERROR_OR_FEATURE: u8 = 1;
const COUNT: u8 = 2;
const BLOCK_LOW: u8 = 3;
const DRIVE_AND_BLOCK_TOP: u8 = 6;

const SECOND_DRIVE: u8 = 0x10;
const BLOCK_NUMBER_BITS: u32 = 0x0FFF_FFFF;

// Status.
const READY: u8 = 0x50;
const DATA_WANTED: u8 = 0x08;
const FAILED: u8 = 0x01;

// Errors.
const ABORTED: u8 = 0x04;
const NO_SUCH_BLOCK: u8 = 0x10;
const WRITE_PROTECTED: u8 = 0x40;

// Commands.
const READ: u8 = 0x20;
const WRITE: u8 = 0x30;
const IDENTIFY: u8 = 0xEC;
const SET_FEATURE: u8 = 0xEF;

// Features.
const EIGHT_BIT_DATA: u8 = 0x01;
const SIXTEEN_BIT_DATA: u8 = 0x81;

/// Long enough for a command to be seen in a frame or two.
const LIGHT_CYCLES: u64 = 30_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Transfer {
    #[default]
    None,
    Reading,
    Writing,
}

/// What a reset clears.
#[derive(Clone, Debug, Default)]
struct Task {
    /// The block number, low byte first; the last byte also selects the drive.
    address: [u8; 4],
    /// Blocks still to move; 0 asks for 256.
    count: u8,
    feature: u8,
    error: u8,
    eight_bit: bool,
    transfer: Transfer,
    position: u16,
}

#[derive(Clone, Debug)]
pub struct Ata {
    pub drives: [DriveState; 2],
    task: Task,
    buffer: Ram<BLOCK_SIZE>,
}

impl Default for Ata {
    fn default() -> Self {
        Self {
            drives: [DriveKind::Block; 2].map(DriveState::new),
            task: Task::default(),
            buffer: Ram::default(),
        }
    }
}

impl Ata {
    pub fn reset(&mut self) {
        self.task = Task::default();
    }

    /// Registers are numbered 0 to 7. Only the data register is wider than a byte.
    pub fn read(&mut self, register: u8) -> u16 {
        match register {
            DATA => self.read_data(),
            ERROR_OR_FEATURE => self.task.error.into(),
            COUNT => self.task.count.into(),
            BLOCK_LOW..=DRIVE_AND_BLOCK_TOP => {
                self.task.address[usize::from(register - BLOCK_LOW)].into()
            }
            _ => self.status().into(),
        }
    }

    pub fn write(&mut self, register: u8, value: u16, now: u64) {
        let byte = value as u8;
        match register {
            DATA => self.write_data(value),
            ERROR_OR_FEATURE => self.task.feature = byte,
            COUNT => self.task.count = byte,
            BLOCK_LOW..=DRIVE_AND_BLOCK_TOP => {
                self.task.address[usize::from(register - BLOCK_LOW)] = byte
            }
            _ => self.command(byte, now),
        }
    }

    /// An absent drive never shows ready.
    pub fn status(&self) -> u8 {
        match (self.drive_state().blocks(), self.task.transfer) {
            (None, _) => 0,
            _ if self.task.error != 0 => READY | FAILED,
            (_, Transfer::None) => READY,
            _ => READY | DATA_WANTED,
        }
    }

    fn unit(&self) -> usize {
        usize::from(self.task.address[3] & SECOND_DRIVE != 0)
    }

    fn drive_state(&self) -> &DriveState {
        &self.drives[self.unit()]
    }

    fn block(&self) -> u32 {
        u32::from_le_bytes(self.task.address) & BLOCK_NUMBER_BITS
    }

    fn command(&mut self, command: u8, now: u64) {
        // Bit 0 of a read or write only turns retries off.
        let outcome = match (command, command & !1) {
            (_, transfer @ (READ | WRITE)) => {
                self.drives[self.unit()].lit_until = now + LIGHT_CYCLES;
                if transfer == READ {
                    self.load_block()
                } else {
                    self.check_writable()
                }
            }
            (IDENTIFY, _) => self.identify(),
            (SET_FEATURE, _) => {
                match self.task.feature {
                    EIGHT_BIT_DATA => self.task.eight_bit = true,
                    SIXTEEN_BIT_DATA => self.task.eight_bit = false,
                    _ => {}
                }
                Ok(Transfer::None)
            }
            _ => Err(ABORTED),
        };
        self.begin(outcome);
    }

    fn begin(&mut self, outcome: Result<Transfer, u8>) {
        self.task.position = 0;
        self.task.transfer = outcome.unwrap_or_default();
        self.task.error = outcome.err().unwrap_or(0);
    }

    fn load_block(&mut self) -> Result<Transfer, u8> {
        let blocks = self.drive_state().blocks().ok_or(ABORTED)?;
        *self.buffer = *blocks.read(self.block()).map_err(|_| NO_SUCH_BLOCK)?;
        Ok(Transfer::Reading)
    }

    fn check_writable(&mut self) -> Result<Transfer, u8> {
        let (block, unit) = (self.block(), self.unit());
        let state = &mut self.drives[unit];
        match state.blocks().map(Blocks::count) {
            None => Err(ABORTED),
            Some(_) if state.protected => Err(WRITE_PROTECTED),
            Some(_) if state.failing => Err(ABORTED),
            Some(count) if block >= count => Err(NO_SUCH_BLOCK),
            Some(_) if !state.quota.admit(block) => Err(ABORTED),
            Some(_) => Ok(Transfer::Writing),
        }
    }

    fn store_block(&mut self) -> Result<(), u8> {
        self.check_writable()?;
        let block = self.block();
        let blocks = self.drives[self.unit()].blocks_mut().ok_or(ABORTED)?;
        blocks.write(block, &self.buffer).map_err(|_| NO_SUCH_BLOCK)
    }

    fn identify(&mut self) -> Result<Transfer, u8> {
        const MODEL_NAME: usize = 2 * 27;
        const CAPABILITIES_HIGH: usize = 2 * 49 + 1;
        const TAKES_BLOCK_NUMBERS: u8 = 0x02;
        const SIZES: [usize; 2] = [2 * 57, 2 * 60];

        let size = self
            .drive_state()
            .blocks()
            .map(Blocks::count)
            .ok_or(ABORTED)?;
        self.buffer.fill(0);
        for (index, byte) in format!("{:40}", "PLASMABOX").bytes().enumerate() {
            // ATA puts the first of two characters in a word's high byte.
            self.buffer[MODEL_NAME + (index ^ 1)] = byte;
        }
        self.buffer[CAPABILITIES_HIGH] = TAKES_BLOCK_NUMBERS;
        for offset in SIZES {
            self.buffer[offset..offset + 4].copy_from_slice(&size.to_le_bytes());
        }
        self.task.count = 1;
        Ok(Transfer::Reading)
    }

    /// Counts off a finished block; true if another follows.
    fn next_block(&mut self) -> bool {
        self.task.count = self.task.count.wrapping_sub(1);
        let more = self.task.count != 0;
        if more {
            self.task.address = u32::from_le_bytes(self.task.address)
                .wrapping_add(1)
                .to_le_bytes();
        }
        more
    }

    /// The part of the buffer that the next data access moves, and whether it is the last.
    fn advance(&mut self) -> (&mut [u8], bool) {
        let start = usize::from(self.task.position).min(BLOCK_SIZE);
        let end = (start + if self.task.eight_bit { 1 } else { 2 }).min(BLOCK_SIZE);
        self.task.position = end as u16;
        (&mut self.buffer[start..end], end == BLOCK_SIZE)
    }

    fn read_data(&mut self) -> u16 {
        if self.task.transfer != Transfer::Reading {
            return 0;
        }
        let (bytes, last) = self.advance();
        let word = bytes
            .iter()
            .rfold(0, |word, &byte| (word << 8) | u16::from(byte));
        if last {
            let outcome = if self.next_block() {
                self.load_block()
            } else {
                Ok(Transfer::None)
            };
            self.begin(outcome);
        }
        word
    }

    fn write_data(&mut self, word: u16) {
        if self.task.transfer != Transfer::Writing {
            return;
        }
        let (bytes, last) = self.advance();
        for (place, byte) in bytes.iter_mut().zip(word.to_le_bytes()) {
            *place = byte;
        }
        if last {
            let outcome = self.store_block().and_then(|()| {
                if self.next_block() {
                    self.check_writable()
                } else {
                    Ok(Transfer::None)
                }
            });
            self.begin(outcome);
        }
    }
}

stored_fields!(Ata, |ata| {
    "address" => ata.task.address,
    "count" => ata.task.count,
    "feature" => ata.task.feature,
    "error" => ata.task.error,
    "eight_bit" => ata.task.eight_bit,
    "transfer" => ata.task.transfer,
    "position" => ata.task.position,
    "buffer" => ata.buffer[..],
} valid if usize::from(ata.task.position) <= BLOCK_SIZE);

stored_names!(Transfer {
    "none" => None,
    "reading" => Reading,
    "writing" => Writing,
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::Medium;

    const STATUS: u8 = 7;

    fn with_disk() -> Ata {
        let mut ata = Ata::default();
        ata.drives[0].disk = Some(Medium::Blocks(Blocks::new(300)));
        ata
    }

    fn issue(ata: &mut Ata, command: u8, block: u16, count: u8) {
        let [low, high] = block.to_le_bytes();
        for (register, value) in (COUNT..).zip([count, low, high, 0, 0xE0, command]) {
            ata.write(register, value.into(), 0);
        }
    }

    #[test]
    fn two_blocks_written_by_words_read_back_by_bytes() {
        let mut ata = with_disk();
        issue(&mut ata, WRITE, 255, 2);
        (0..512).for_each(|word| ata.write(DATA, word, 0));
        assert_eq!(ata.status(), READY);
        ata.write(ERROR_OR_FEATURE, EIGHT_BIT_DATA.into(), 0);
        ata.write(STATUS, SET_FEATURE.into(), 0);
        issue(&mut ata, READ, 256, 1);
        assert_eq!(ata.status(), READY | DATA_WANTED);
        let bytes: Vec<u8> = (0..512).map(|_| ata.read(DATA) as u8).collect();
        assert_eq!(
            bytes,
            (256..512).flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
        );
        assert_eq!(ata.status(), READY);
    }

    #[test]
    fn identify_gives_the_size() {
        let mut ata = with_disk();
        issue(&mut ata, IDENTIFY, 0, 0);
        let words: Vec<u16> = (0..256).map(|_| ata.read(DATA)).collect();
        assert_eq!((words[57], words[60], ata.status()), (300, 300, READY));
    }

    #[test]
    fn each_refusal_has_its_error_and_changes_nothing() {
        for (protected, failing, block, error) in [
            (true, false, 0, WRITE_PROTECTED),
            (false, true, 0, ABORTED),
            (false, false, 300, NO_SUCH_BLOCK),
        ] {
            let mut ata = with_disk();
            (ata.drives[0].protected, ata.drives[0].failing) = (protected, failing);
            issue(&mut ata, WRITE, block, 1);
            (0..256).for_each(|_| ata.write(DATA, 0xFFFF, 0));
            assert_eq!(
                (ata.status(), ata.read(ERROR_OR_FEATURE)),
                (READY | FAILED, error.into())
            );
            assert_eq!(ata.drives[0].blocks(), Some(&Blocks::new(300)));
        }
    }

    #[test]
    fn an_absent_drive_is_never_ready() {
        let mut ata = with_disk();
        ata.write(DRIVE_AND_BLOCK_TOP, 0xF0, 0);
        assert_eq!(ata.read(STATUS), 0);
    }
}
