//! The Apple II, II Plus and IIe motherboards.

mod console;
mod fast;
mod io;
mod memory;
#[cfg(test)]
mod tests;

use super::board::{Board, Common, LONGEST_INSTRUCTION};
use super::slots::Slots;
use super::{Bank, Config, ConfigError, DriveId, Model};
use crate::cpu::{Bus, Cpu, Lines, Registers};
use crate::device::drive_state::DriveState;
use crate::device::mixer::{Pan, Track};
use crate::device::mouse::Pointer;
use crate::device::stored::{Visitor, stored_fields};
use crate::video::Frame;
use crate::video::apple2::{Generation, Mode, Scanner, View};
use console::Console;
use fast::PageTables;
use memory::{EXPANSION_ROM_SIZE, Expansion, Memory, Switches};

/// The monitor's random seed.
const SEED: std::ops::Range<usize> = 0x4E..0x50;

#[derive(Clone)]
pub struct Apple2 {
    common: Common,
    memory: Memory,
    slots: Slots,
    generation: Generation,
    mode: Mode,
    /// The last key, with the strobe in bit 7.
    key: u8,
    console: Console,
    pages: PageTables,
    scanner: Scanner,
}

impl Apple2 {
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        let generation = match config.model {
            Model::Apple2e => Generation::IIe,
            Model::Apple2eEnhanced => Generation::Enhanced,
            _ => Generation::Original,
        };
        let expansion = match (config.model.is_iie(), config.memory_kb) {
            (false, 48) => Expansion::None,
            (false, _) => Expansion::LanguageCard,
            (true, 64) => Expansion::TextCard,
            (true, _) => Expansion::ExtendedCard,
        };
        ConfigError::check_rom(
            format!("the {}", config.model.title()),
            &config.rom,
            config.model.rom_size(),
        )?;
        let mut memory = Memory::new(expansion, &config.rom);
        if let Some(rom) = &config.expansion_rom {
            ConfigError::check_rom("$C800".into(), rom, EXPANSION_ROM_SIZE)?;
            memory.install_expansion_rom(rom);
        }
        let mut slots = Slots::default();
        for (slot, card) in config.cards {
            if let Some(rom) = slots.install(slot, card)? {
                memory.install_card_rom(slot, &rom);
            }
        }
        let mut board = Self {
            common: Common::new(config.start),
            memory,
            slots,
            generation,
            mode: Mode::default(),
            key: 0,
            console: Console::default(),
            pages: PageTables::default(),
            scanner: Scanner::default(),
        };
        board.power_cycle();
        Ok(board)
    }

    /// An instruction that starts before this cycle cannot be interrupted.
    fn fast_path_deadline(&self) -> u64 {
        self.slots.irq_at().saturating_sub(LONGEST_INSTRUCTION)
    }

    /// Follows any access to a card, which may have brought its interrupt forward.
    fn stop_before_interrupt(&mut self) {
        self.common.probes.deadline = self.common.probes.deadline.min(self.fast_path_deadline());
    }
}

/// Not a method, so that the scanner can be borrowed beside it.
fn view(generation: Generation, mode: Mode, memory: &Memory) -> View<'_> {
    View {
        generation,
        mode,
        main: memory.main(),
        aux: memory.aux(),
    }
}

impl Bus for Apple2 {
    fn read(&mut self, address: u16) -> u8 {
        let value = self.read_at(address, self.common.cycles);
        self.common.cycles += 1;
        value
    }

    fn write(&mut self, address: u16, value: u8) {
        self.write_at(address, value, self.common.cycles);
        self.common.cycles += 1;
    }

    fn lines(&self) -> Lines {
        Lines {
            irq: self.common.irq || self.common.cycles >= self.slots.irq_at(),
            nmi: false,
        }
    }
}

impl Board for Apple2 {
    fn common(&self) -> &Common {
        &self.common
    }

    fn common_mut(&mut self) -> &mut Common {
        &mut self.common
    }

    fn run(&mut self, cpu: &mut Cpu) {
        self.mark_console_entries();
        self.stop_before_interrupt();
        if self.common.irq || self.common.cycles >= self.fast_path_deadline() {
            cpu.step(self);
        } else {
            self.run_fast(cpu);
        }
    }

    fn before_instruction(&mut self, registers: Registers) {
        self.watch_console(registers);
    }

    fn watchpoints_changed(&mut self) {
        self.map_all();
    }

    /// The reset line reaches the IIe's switches, except TEXT and MIXED, but none of the II's.
    fn reset(&mut self) {
        let now = self.common.cycles;
        self.slots.reset(now);
        if self.memory.is_iie() {
            let Mode { text, mixed, .. } = self.mode;
            self.set_mode(
                Mode {
                    text,
                    mixed,
                    ..Mode::default()
                },
                now,
            );
            self.memory.switches = Switches::default();
        }
        self.map_all();
    }

    fn power_cycle(&mut self) {
        self.set_mode(
            Mode {
                text: true,
                ..Mode::default()
            },
            self.common.cycles,
        );
        self.memory.power_cycle();
        (self.key, self.console) = Default::default();
        self.reset();
    }

    fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("apple2", self);
        visitor.essential("memory", &mut self.memory);
        visitor.essential("memory_switches", &mut self.memory.switches);
        visitor.essential("video", &mut self.mode);
        visitor.optional("output_watch", &mut self.console);
        self.slots.visit_parts(visitor);
        self.pages = PageTables::default();
    }

    fn press_key(&mut self, ascii: u8) {
        self.key = ascii | io::STROBE;
    }

    fn key_pending(&self) -> bool {
        self.key & io::STROBE != 0
    }

    fn pointer_moved(&mut self, from: Pointer) {
        let left = view(self.generation, self.mode, &self.memory).left_edge();
        let [from, to] = [from, self.common.pointer].map(|pointer| pointer.within(left));
        self.slots.move_mouse(from, to, self.common.cycles);
    }

    fn record_card_sound(&mut self, on: bool) {
        self.slots.record_sound(on, self.common.cycles);
    }

    fn take_card_sound(&mut self) -> Vec<(Pan, Track)> {
        self.slots.take_sound(self.common.cycles).collect()
    }

    fn card_sound_changes(&self) -> u64 {
        self.slots.sound_changes()
    }

    fn bank_at(&self, address: u16) -> Bank {
        self.memory
            .read_bank(address, self.memory.switches.read_aux)
    }

    fn peek(&self, address: u16) -> u8 {
        self.peek_bank(self.bank_at(address), address)
    }

    fn peek_bank(&self, bank: Bank, address: u16) -> u8 {
        let selected_card = (bank == Bank::Io).then(|| self.slots.peek_expansion(address));
        let stored = || Some(self.memory.bytes[self.memory.locate(bank, address)?]);
        selected_card.flatten().or_else(stored).unwrap_or(0)
    }

    fn poke_bank(&mut self, bank: Bank, address: u16, value: u8) {
        if let Some(index) = self.memory.locate(bank, address) {
            self.memory.bytes[index] = value;
        }
    }

    fn poke(&mut self, address: u16, value: u8) {
        self.store(address, value, self.common.cycles);
    }

    fn switches(&self) -> Vec<(&'static str, u8)> {
        let (switches, mode) = (&self.memory.switches, &self.mode);
        let mut list = vec![
            ("TEXT", mode.text),
            ("MIXED", mode.mixed),
            ("PAGE2", mode.page2),
            ("HIRES", mode.hires),
            ("AN3", mode.an3),
        ];
        if self.memory.expansion != Expansion::None {
            let card = switches.card;
            list.extend([
                ("LCREAD", card.read),
                ("LCWRITE", !card.write_protected),
                ("LCBANK2", !card.bank1),
            ]);
        }
        if self.memory.is_iie() {
            list.extend([
                ("RAMRD", switches.read_aux),
                ("RAMWRT", switches.write_aux),
                ("ALTZP", switches.alt_zero_page),
                ("80STORE", mode.store80),
                ("80COL", mode.col80),
                ("ALTCHARSET", mode.alt_charset),
                ("INTCXROM", switches.internal_cx),
                ("SLOTC3ROM", switches.slot_c3),
                ("INTC8ROM", switches.internal_c8),
            ]);
        }
        list.into_iter()
            .map(|(name, on)| (name, on.into()))
            .collect()
    }

    fn copy_ram(&self) -> Vec<u8> {
        let mut ram = self.memory.ram().to_vec();
        ram[SEED].fill(0);
        ram
    }

    fn copy_screen(&self) -> Vec<u8> {
        view(self.generation, self.mode, &self.memory).shown_bytes()
    }

    fn may_interrupt(&self) -> bool {
        self.common.irq || self.slots.may_interrupt()
    }

    fn text_screen(&self) -> Vec<String> {
        view(self.generation, self.mode, &self.memory)
            .text()
            .lines()
            .map(String::from)
            .collect()
    }

    fn follow_beam(&mut self, on: bool) {
        if on != self.scanner.is_tracking() {
            self.scanner.set_tracking(on);
            self.map_low();
        }
    }

    fn render(&mut self, frame: &mut Frame) {
        self.scanner.draw(
            self.common.cycles,
            &view(self.generation, self.mode, &self.memory),
            frame,
        );
    }

    fn drive_ids(&self) -> Vec<DriveId> {
        self.slots.drive_ids()
    }

    fn drive_state(&self, drive: DriveId) -> Option<&DriveState> {
        self.slots.drive_state(drive)
    }

    fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState> {
        self.slots.drive_state_mut(drive)
    }
}

stored_fields!(Apple2, |board| {
    "key" => board.key,
});

stored_fields!(Mode, |mode| {
    "text" => mode.text,
    "mixed" => mode.mixed,
    "page2" => mode.page2,
    "hires" => mode.hires,
    "store80" => mode.store80,
    "col80" => mode.col80,
    "altcharset" => mode.alt_charset,
    "an3" => mode.an3,
});
