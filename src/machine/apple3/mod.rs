//! The Apple /// motherboard.

mod fast;
mod floppies;
mod input;
mod io;
mod memory;
mod sos;
mod sound;
#[cfg(test)]
mod tests;
mod time;

use super::board::{Board, Common};
use super::slots::Slots;
use super::{Bank, Config, ConfigError, DriveId};
use crate::cpu::{Cpu, Registers};
use crate::device::drive_state::DriveState;
use crate::device::mm58167::Mm58167;
use crate::device::stored::{Visitor, stored_fields};
use crate::device::via::{Line, Via};
use crate::video::Frame;
use crate::video::apple3::{Font, Mode, View};
use fast::PageTables;
use floppies::Floppies;
use input::{JoystickAdc, Keyboard};
use memory::{Environment, Memory, XByte};
use sos::SosWatch;
use sound::Sound;

#[derive(Clone)]
pub struct Apple3 {
    common: Common,
    /// The part of a cycle that has passed beyond `common.cycles`.
    spare_ticks: u8,
    /// The cycle at which some device next needs to catch up.
    next_event: u64,
    memory: Memory,
    /// What the instruction's last zero-page read brought with it.
    x_byte: XByte,
    pages: PageTables,
    /// The environment and zero-page registers.
    via_d: Via,
    /// The bank register, the DAC, and the keyboard's and the video's interrupts.
    via_e: Via,
    /// The serial port's command and control registers.
    acia: [u8; 2],
    clock: Mm58167,
    keyboard: Keyboard,
    joystick_adc: JoystickAdc,
    sound: Sound,
    floppies: Floppies,
    slots: Slots,
    mode: Mode,
    font: Font,
    loading_font: bool,
    /// The instruction in progress has read the IRQ vector.
    vectored: bool,
    sos: SosWatch,
}

impl Apple3 {
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        ConfigError::check_rom(
            format!("the {}", config.model.title()),
            &config.rom,
            memory::ROM_SIZE,
        )?;
        let mut memory = Memory::new(config.memory_kb, &config.rom);
        let mut slots = Slots::default();
        for (slot, card) in config.cards {
            if slot > memory::SLOTS {
                return Err(ConfigError::Slot(slot));
            }
            if let Some(rom) = slots.install(slot, card)? {
                memory.install_card_rom(slot, &rom);
            }
        }
        let mut board = Self {
            common: Common::new(config.start),
            spare_ticks: 0,
            next_event: 0,
            memory,
            x_byte: XByte::NONE,
            pages: PageTables::default(),
            via_d: Via::default(),
            via_e: Via::default(),
            acia: [0; 2],
            clock: Mm58167::default(),
            keyboard: Keyboard::default(),
            joystick_adc: JoystickAdc::default(),
            sound: Sound::default(),
            floppies: Floppies::default(),
            slots,
            mode: Mode::default(),
            font: Font::default(),
            loading_font: false,
            vectored: false,
            sos: SosWatch::default(),
        };
        board.reset();
        Ok(board)
    }

    fn view(&self) -> View<'_> {
        View {
            mode: self.mode,
            screen_on: self.memory.environment.has(Environment::SCREEN),
            scroll: self.floppies.scroll(),
            font: &self.font,
            system: self.memory.system_bank(),
            bank_0: self.memory.bank_0(),
        }
    }
}

impl Board for Apple3 {
    fn common(&self) -> &Common {
        &self.common
    }

    fn common_mut(&mut self) -> &mut Common {
        &mut self.common
    }

    fn run(&mut self, cpu: &mut Cpu) {
        let fast_path_deadline = self.fast_path_deadline();
        let probes = &mut self.common.probes;
        if self.common.cycles < fast_path_deadline && probes.watchpoints.is_empty() {
            probes.deadline = probes.deadline.min(fast_path_deadline);
            self.run_fast(cpu);
        } else {
            cpu.step(self);
        }
    }

    fn before_instruction(&mut self, registers: Registers) {
        let Common { cycles, probes, .. } = &mut self.common;
        if std::mem::take(&mut self.vectored) {
            self.sos
                .interrupt_taken(registers, &self.memory, *cycles, probes);
        } else if registers.pc == self.sos.returns_to() {
            self.sos
                .before_instruction(registers, &self.memory, *cycles, probes);
        }
        self.next_event = self.next_event.min(self.sos.next_poll());
    }

    /// Nothing is kept for them: while there are any, every cycle goes the slow way.
    fn watchpoints_changed(&mut self) {}

    fn reset(&mut self) {
        let now = self.common.cycles;
        self.via_d.reset();
        self.via_e.reset();
        self.slots.reset(now);
        self.floppies.reset(now);
        (self.acia, self.mode, self.loading_font) = Default::default();
        (self.keyboard, self.joystick_adc, self.sos) = Default::default();
        self.x_byte = XByte::NONE;
        self.follow_vias();
    }

    fn power_cycle(&mut self) {
        self.memory.power_cycle();
        self.font = Font::default();
        self.reset();
    }

    fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("apple3", self);
        visitor.essential("memory", &mut self.memory);
        visitor.essential("via_d", &mut self.via_d);
        visitor.essential("via_e", &mut self.via_e);
        visitor.essential("mm58167", &mut self.clock);
        visitor.essential("keyboard", &mut self.keyboard);
        visitor.essential("joystick_adc", &mut self.joystick_adc);
        visitor.essential("sound", &mut self.sound);
        visitor.essential("video", &mut self.mode);
        visitor.essential("floppies", &mut self.floppies);
        visitor.optional("sos_watch", &mut self.sos);
        self.slots.visit_parts(visitor);
        (self.pages, self.next_event) = (PageTables::default(), 0);
    }

    fn press_key(&mut self, ascii: u8) {
        self.keyboard.press(ascii);
        self.via_e.set_line(Line::Ca2, true);
        self.via_e.set_line(Line::Ca2, false);
        self.sos
            .key_pressed(ascii, self.common.cycles, &mut self.common.probes);
    }

    fn key_pending(&self) -> bool {
        self.keyboard.is_pending()
    }

    fn bank_at(&self, address: u16) -> Bank {
        self.memory.bank_at(address)
    }

    fn peek(&self, address: u16) -> u8 {
        self.memory.peek(address, XByte::NONE)
    }

    fn peek_bank(&self, bank: Bank, address: u16) -> u8 {
        self.memory.peek_bank(bank, address)
    }

    fn poke_bank(&mut self, bank: Bank, address: u16, value: u8) {
        if let memory::Place::Byte(index) = self.memory.place_in_bank(bank, address) {
            self.memory.bytes[index] = value;
        }
    }

    fn poke(&mut self, address: u16, value: u8) {
        use memory::{Access, Place};
        if let Place::Byte(index) = self.memory.locate(address, XByte::NONE, Access::Write) {
            self.memory.bytes[index] = value;
        }
    }

    fn switches(&self) -> Vec<(&'static str, u8)> {
        vec![
            ("ENVIRONMENT", self.memory.environment.0),
            ("ZEROPAGE", self.memory.zero_page),
            ("BANK", self.memory.bank),
            ("VM0", self.mode.colour.into()),
            ("VM1", self.mode.double.into()),
            ("PAGE2", self.mode.page2.into()),
            ("VM3", self.mode.graphics.into()),
        ]
    }

    fn copy_ram(&self) -> Vec<u8> {
        self.memory.bytes.to_vec()
    }

    fn copy_screen(&self) -> Vec<u8> {
        self.view().shown_bytes()
    }

    fn may_interrupt(&self) -> bool {
        self.via_d.may_interrupt() || self.via_e.may_interrupt()
    }

    fn text_screen(&self) -> Vec<String> {
        self.view().text()
    }

    /// The ///'s picture is always drawn whole, as it is at that moment.
    fn follow_beam(&mut self, _on: bool) {}

    fn render(&mut self, frame: &mut Frame) {
        self.view().draw(self.common.cycles, frame);
    }

    fn drive_ids(&self) -> Vec<DriveId> {
        let floppies = (0..floppies::DRIVES).map(|unit| DriveId::new(floppies::SLOT, unit));
        self.slots.drive_ids().into_iter().chain(floppies).collect()
    }

    fn drive_state(&self, drive: DriveId) -> Option<&DriveState> {
        match drive.slot {
            floppies::SLOT => self.floppies.drive_state(drive.unit),
            _ => self.slots.drive_state(drive),
        }
    }

    fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState> {
        match drive.slot {
            floppies::SLOT => self.floppies.drive_state_mut(drive.unit),
            _ => self.slots.drive_state_mut(drive),
        }
    }

    fn disk_removed(&mut self, drive: DriveId) {
        if drive.slot == floppies::SLOT {
            self.floppies.note_removal(drive.unit);
        }
    }
}

stored_fields!(Apple3, |board| {
    "spare_ticks" => board.spare_ticks,
    "x_byte" => board.x_byte.0,
    "acia" => board.acia,
    "font" => board.font.0[..],
    "loading_font" => board.loading_font,
    "vectored" => board.vectored,
} valid if board.spare_ticks < time::SLOW_CYCLE);

stored_fields!(Mode, |mode| {
    "vm0" => mode.colour,
    "vm1" => mode.double,
    "page2" => mode.page2,
    "vm3" => mode.graphics,
    "fine_scroll" => mode.fine_scroll,
});
