//! The Apple 1's board, with a CFFA1 in its one slot.

use super::board::{Board, Common};
use super::{Bank, Card, Config, ConfigError, DriveId};
use crate::cpu::{Bus, Cpu, Registers};
use crate::device::ata::Ata;
use crate::device::drive_state::DriveState;
use crate::device::pia::Pia;
use crate::device::ram::Ram;
use crate::device::stored::{Visitor, stored_fields};
use crate::device::terminal::Terminal;
use crate::video::{self, Frame};

/// Where the card is, and its drive.
pub const CFFA1_DRIVE: DriveId = DriveId::new(1, 0);

const CARD_ROM: usize = 0x9000;
const CARD_ROM_SIZE: usize = 0x1FE0;
const MONITOR: usize = 0xFF00;
const MONITOR_SIZE: usize = 0x100;

const PIA_SELECT: u16 = 0x10;
/// The keyboard's eighth line is tied high; the display's is its busy signal.
const HIGH_BIT: u8 = 0x80;
const ALTERNATE_STATUS: u8 = 6;
const FIRST_ATA: u8 = 8;

/// What the address decoders select.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Ram,
    Rom,
    /// One of the card's sixteen registers.
    Card(u8),
    Key,
    KeyControl,
    Display,
    DisplayControl,
    Nothing,
}

#[inline(always)]
fn decode(address: u16) -> Region {
    match address {
        0x0000..=0x8FFF | 0xE000..=0xEFFF => Region::Ram,
        0x9000..=0xAFDF | 0xFF00..=0xFFFF => Region::Rom,
        0xAFE0..=0xAFFF => Region::Card(address as u8 & 0x0F),
        0xD000..=0xDFFF if address & PIA_SELECT != 0 => match address & 3 {
            0 => Region::Key,
            1 => Region::KeyControl,
            2 => Region::Display,
            _ => Region::DisplayControl,
        },
        _ => Region::Nothing,
    }
}

/// RAM and ROM, each at its own address.
type Memory = Ram<0x10000>;

#[derive(Clone)]
pub struct Apple1 {
    common: Common,
    memory: Memory,
    pia: Pia,
    key: u8,
    terminal: Terminal,
    ata: Ata,
}

impl Apple1 {
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        ConfigError::check_rom("the Apple 1".into(), &config.rom, MONITOR_SIZE)?;
        let mut memory = Ram::default();
        memory[MONITOR..].copy_from_slice(&config.rom);
        for (slot, card) in config.cards {
            let (true, Card::Block { rom }) = (slot == CFFA1_DRIVE.slot, card) else {
                return Err(ConfigError::Slot(slot));
            };
            ConfigError::check_rom("the CFFA1".into(), &rom, CARD_ROM_SIZE)?;
            memory[CARD_ROM..][..CARD_ROM_SIZE].copy_from_slice(&rom);
        }
        Ok(Self {
            common: Common::new(config.start),
            memory,
            pia: Pia::default(),
            key: 0,
            terminal: Terminal::default(),
            ata: Ata::default(),
        })
    }

    #[inline(never)]
    fn read_device(&mut self, region: Region) -> u8 {
        let now = self.common.cycles;
        match region {
            Region::Card(ALTERNATE_STATUS) => self.ata.status(),
            Region::Card(register @ FIRST_ATA..) => self.ata.read(register - FIRST_ATA) as u8,
            Region::Key => self.pia.a.read(self.key | HIGH_BIT),
            Region::KeyControl => {
                let found = self.pia.a.is_strobed();
                self.common.probes.note_key_read(found, now);
                self.pia.a.control()
            }
            Region::Display => {
                let busy = self.terminal.is_busy(now);
                self.pia.b.read(if busy { HIGH_BIT } else { 0 })
            }
            Region::DisplayControl => self.pia.b.control(),
            _ => 0,
        }
    }

    #[inline(never)]
    fn write_device(&mut self, region: Region, value: u8) {
        let now = self.common.cycles;
        match region {
            Region::Card(register @ FIRST_ATA..) => {
                self.ata.write(register - FIRST_ATA, value.into(), now);
            }
            Region::Key => _ = self.pia.a.write(value),
            Region::KeyControl => self.pia.a.set_control(value),
            Region::Display => {
                let sent = self.pia.b.write(value);
                if let Some(shown) = sent.and_then(|code| self.terminal.send(code & !HIGH_BIT, now))
                {
                    self.common.probes.note_output(shown, now);
                }
            }
            Region::DisplayControl => self.pia.b.set_control(value),
            _ => {}
        }
    }
}

impl Bus for Apple1 {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        let value = match decode(address) {
            Region::Ram | Region::Rom => self.memory[usize::from(address)],
            region => self.read_device(region),
        };
        self.common.cycles += 1;
        value
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        match decode(address) {
            Region::Ram => self.memory[usize::from(address)] = value,
            region => self.write_device(region, value),
        }
        self.common.probes.note_write(address, value);
        self.common.cycles += 1;
    }

    fn can_interrupt(&self) -> bool {
        false
    }
}

impl Board for Apple1 {
    fn common(&self) -> &Common {
        &self.common
    }

    fn common_mut(&mut self) -> &mut Common {
        &mut self.common
    }

    fn run(&mut self, cpu: &mut Cpu) {
        cpu.run(self, |board, pc| {
            let Common { cycles, probes, .. } = &board.common;
            *cycles >= probes.deadline || probes.is_breakpoint(pc)
        });
    }

    /// The console is watched at the terminal, not at a routine.
    fn before_instruction(&mut self, _: Registers) {}

    fn watchpoints_changed(&mut self) {}

    /// The reset line does not reach the terminal.
    fn reset(&mut self) {
        self.pia = Pia::default();
        self.ata.reset();
    }

    fn power_cycle(&mut self) {
        for address in (0..=u16::MAX).filter(|&address| decode(address) == Region::Ram) {
            self.memory[usize::from(address)] = 0;
        }
        self.terminal.clear();
        self.reset();
    }

    fn clear_screen(&mut self) {
        self.terminal.clear();
    }

    fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("apple1", self);
        visitor.essential("memory", &mut self.memory);
        visitor.essential("pia", &mut self.pia);
        visitor.essential("terminal", &mut self.terminal);
        visitor.essential("cffa1", &mut self.ata);
    }

    fn press_key(&mut self, ascii: u8) {
        self.key = ascii;
        self.pia.a.strobe();
    }

    fn key_pending(&self) -> bool {
        self.pia.a.is_strobed()
    }

    fn bank_at(&self, address: u16) -> Bank {
        match decode(address) {
            Region::Ram => Bank::Main,
            Region::Rom => Bank::Rom,
            _ => Bank::Io,
        }
    }

    fn peek(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn peek_bank(&self, bank: Bank, address: u16) -> u8 {
        if bank == self.bank_at(address) {
            self.peek(address)
        } else {
            0
        }
    }

    fn poke(&mut self, address: u16, value: u8) {
        if decode(address) == Region::Ram {
            self.memory[usize::from(address)] = value;
        }
    }

    fn switches(&self) -> Vec<(&'static str, u8)> {
        vec![
            ("KBDCR", self.pia.a.control()),
            ("DSPCR", self.pia.b.control()),
        ]
    }

    fn copy_ram(&self) -> Vec<u8> {
        self.memory.to_vec()
    }

    /// The terminal changes only by output, which is watched as it happens.
    fn copy_screen(&self) -> Vec<u8> {
        Vec::new()
    }

    fn text_screen(&self) -> Vec<String> {
        let text = |row| String::from_utf8_lossy(row).trim_end().to_owned();
        self.terminal.screen().rows().map(text).collect()
    }

    /// Nothing on this screen changes in mid-frame.
    fn follow_beam(&mut self, _: bool) {}

    fn render(&mut self, frame: &mut Frame) {
        let screen = self.terminal.screen();
        video::apple1::draw(screen.rows(), screen.cursor(), self.common.cycles, frame);
    }

    fn drive_ids(&self) -> Vec<DriveId> {
        vec![CFFA1_DRIVE]
    }

    fn drive_state(&self, drive: DriveId) -> Option<&DriveState> {
        (drive == CFFA1_DRIVE).then_some(&self.ata.drives[0])
    }

    fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState> {
        (drive == CFFA1_DRIVE).then_some(&mut self.ata.drives[0])
    }
}

stored_fields!(Apple1, |board| {
    "key" => board.key,
});

stored_fields!(Memory, |memory| {
    "address_space" => memory[..],
});

#[cfg(test)]
mod tests {
    use crate::machine::{Config, Machine, Model};

    #[test]
    fn reset_leaves_the_screen_and_clear_screen_blanks_it() {
        #[rustfmt::skip]
        let mut rom = vec![
            0xCE, 0x12, 0xD0, // dec $D012: every pin an output
            0xA9, 0x44,       // lda #'D', whose bit 2 also selects the data register
            0x8D, 0x13, 0xD0, // sta $D013
            0x8D, 0xF2, 0xD0, // sta $D0F2, a mirror of $D012
            0xD0, 0xFE,       // bne *
        ];
        rom.resize(0x100, 0);
        rom[0xFD] = 0xFF;
        let mut machine = Machine::new(Config::new(Model::Apple1, rom)).unwrap();
        machine.run(20_000);
        machine.reset();
        machine.run(20_000);
        assert_eq!(machine.text_screen()[0], "DD");
        machine.clear_screen();
        assert_eq!(machine.text_screen()[0], "");
    }
}
