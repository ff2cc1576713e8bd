//! The bus, one cycle at a time, with the devices of page $C0 and the two VIAs.

use super::Apple3;
use super::memory::{Access, Environment, NOTHING, Place, XByte};
use super::time::{self, SLOW_CYCLE};
use crate::cpu::{Bus, Lines};

const IRQ_VECTOR: u16 = 0xFFFE;
const VIA_E: u16 = 0xFFE0;
/// The serial port has nothing plugged in: it is always ready to send, and never receives.
const ACIA_IDLE: u8 = 0x10;
/// More reads of the empty keyboard in a row than a self-test makes.
const WAITING_POLLS: u32 = 16;

impl Bus for Apple3 {
    fn fetch(&mut self, address: u16) -> u8 {
        self.x_byte = XByte::NONE;
        let opcode = self.read(address);
        self.x_byte = XByte::NONE;
        opcode
    }

    fn read(&mut self, address: u16) -> u8 {
        let place = self.memory.locate(address, self.x_byte, Access::Read);
        if let Ok(offset) = u8::try_from(address) {
            self.x_byte = self.memory.x_byte(offset);
        }
        if address == IRQ_VECTOR {
            self.vectored = true;
            self.common.probes.deadline = 0;
        }
        let value = match place {
            Place::Byte(index) => self.memory.bytes[index],
            Place::Io(address) => self.read_io(address),
            Place::Via(address) => self.read_via(address),
            Place::Nowhere => NOTHING,
        };
        self.advance_ticks(self.ticks_at(place));
        value
    }

    fn write(&mut self, address: u16, value: u8) {
        self.common.probes.note_write(address, value);
        let place = self.memory.locate(address, self.x_byte, Access::Write);
        match place {
            Place::Byte(index) => self.memory.bytes[index] = value,
            Place::Io(address) => self.write_io(address, value),
            Place::Via(address) => self.write_via(address, value),
            Place::Nowhere => {}
        }
        self.advance_ticks(self.ticks_at(place));
    }

    fn lines(&self) -> Lines {
        Lines {
            irq: self.irq(),
            nmi: false,
        }
    }
}

impl Apple3 {
    pub(super) fn irq(&self) -> bool {
        self.via_d.irq() || self.via_e.irq()
    }

    /// The VIAs, the clock and the serial port cannot keep up with 2 MHz.
    fn ticks_at(&self, place: Place) -> u8 {
        match place {
            Place::Via(_) | Place::Io(0xC070..0xC080 | 0xC0F0..) => SLOW_CYCLE,
            _ => time::cycle_ticks(self.memory.environment),
        }
    }

    fn read_via(&mut self, address: u16) -> u8 {
        let (register, now) = (address as u8 & 0x0F, self.common.cycles);
        let value = if address < VIA_E {
            self.via_d.read(register, [0xFF; 2], now)
        } else {
            let solid_apple = self.common.game_port.buttons[1];
            let a = !((u8::from(self.irq()) << 7) | (u8::from(solid_apple) << 6));
            let b = !(u8::from(!time::in_any_blank(now)) << 6);
            self.via_e.read(register, [a, b], now)
        };
        self.schedule();
        value
    }

    fn write_via(&mut self, address: u16, value: u8) {
        let via = if address < VIA_E {
            &mut self.via_d
        } else {
            &mut self.via_e
        };
        via.write(address as u8 & 0x0F, value, self.common.cycles);
        self.follow_vias();
    }

    /// The control registers are the VIAs' pins, which float high while they are inputs.
    pub(super) fn follow_vias(&mut self) {
        self.memory.environment = Environment(self.via_d.a.pins(0xFF));
        self.memory.zero_page = self.via_d.b.pins(0xFF);
        self.memory.bank = self.via_e.a.pins(0xFF) & 0x0F;
        self.pages.update(&self.memory);
        self.sound.set_dac(
            self.via_e.b.pins(0),
            self.common.cycles,
            &mut self.common.speaker,
        );
        self.schedule();
    }

    fn read_io(&mut self, address: u16) -> u8 {
        let common = &self.common;
        let now = common.cycles;
        match address {
            0xC000..0xC008 => self.read_key(),
            0xC008..0xC010 => self.keyboard.flags(common.key_held, &common.game_port),
            0xC060..0xC070 => u8::from(self.input(address)) << 7,
            0xC070..0xC080 => self
                .clock
                .read(self.memory.zero_page, &common.calendar, now),
            0xC090..0xC0D0 => self.slots.read(address, common, now).unwrap_or(NOTHING),
            0xC0E0..0xC0F0 => self.floppies.read(address as u8 & 0x0F, now),
            0xC0F0.. => match address & 3 {
                0 => 0,
                1 => ACIA_IDLE,
                register => self.acia[usize::from(register & 1)],
            },
            _ => {
                self.touch(address);
                NOTHING
            }
        }
    }

    fn read_key(&mut self) -> u8 {
        let now = self.common.cycles;
        let waiting_in_rom = self.common.probes.polls.streak >= WAITING_POLLS
            && self.memory.environment.has(Environment::ROM);
        if waiting_in_rom && self.sos.wants_screen() {
            for line in self.view().text().iter().filter(|line| !line.is_empty()) {
                for byte in line.trim_start().bytes().chain([b'\r']) {
                    self.common.probes.note_output(byte, now);
                }
            }
        }
        self.common
            .probes
            .note_key_read(self.keyboard.is_pending(), now);
        self.keyboard.code()
    }

    fn write_io(&mut self, address: u16, value: u8) {
        let now = self.common.cycles;
        match address {
            0xC070..0xC080 => {
                self.clock
                    .write(self.memory.zero_page, value, &self.common.calendar, now)
            }
            0xC090..0xC0D0 => self.slots.write(address, value, &self.common, now),
            0xC0E0..0xC0F0 => self.floppies.write(address as u8 & 0x0F, value, now),
            0xC0F0.. => match address & 3 {
                0 => {}
                // A programmed reset keeps only the parity setting.
                1 => self.acia[0] &= 0xE0,
                register => self.acia[usize::from(register & 1)] = value,
            },
            _ => self.touch(address),
        }
    }

    /// The switches that any access throws.
    fn touch(&mut self, address: u16) {
        let (switch, on, now) = (address as u8 & 0x0F, address & 1 != 0, self.common.cycles);
        match address {
            0xC010..0xC020 => self.keyboard.clear_strobe(),
            0xC030..0xC040 => self.sound.toggle(now, &mut self.common.speaker),
            0xC040..0xC04E => {
                self.sound.beep(now);
                self.schedule();
            }
            0xC050 | 0xC051 => self.mode.colour = on,
            0xC052 | 0xC053 => self.mode.double = on,
            0xC054 | 0xC055 => self.mode.page2 = on,
            0xC056 | 0xC057 => self.mode.graphics = on,
            0xC058..0xC060 => self
                .joystick_adc
                .access_switch(switch, &self.common.game_port, now),
            0xC0D0..0xC0D6 => self.floppies.select(switch, now),
            0xC0D8 | 0xC0D9 => self.mode.fine_scroll = on,
            0xC0DA | 0xC0DB => self.loading_font = on,
            _ => {}
        }
    }

    /// The joysticks' buttons, the interrupt lines of slots 2 and 1, and the ramp.
    fn input(&self, address: u16) -> bool {
        let buttons = self.common.game_port.buttons;
        match address & 7 {
            0 => buttons[1],
            1 => buttons[2],
            2 => buttons[0],
            4 => true,
            5 => !self.common.irq,
            6 => self.joystick_adc.is_running(self.common.cycles),
            _ => false,
        }
    }
}
