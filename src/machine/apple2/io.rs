//! The full address decoding, and the soft switches of page $C0.

use super::Apple2;
use crate::machine::Bank;
use crate::video::apple2::Mode;
use crate::video::beam;

pub const STROBE: u8 = 0x80;

impl Apple2 {
    #[cold]
    #[inline(never)]
    pub(super) fn read_at(&mut self, address: u16, now: u64) -> u8 {
        let driven = match address {
            0xC000..0xC100 => self.read_io(address, now),
            0xC100..0xD000 => self.read_card_space(address, now),
            _ => self.read_memory(address),
        };
        driven.unwrap_or_else(|| self.floating_bus(now))
    }

    /// The switches that PLASMA throws for most loads and stores come first.
    #[cold]
    #[inline(never)]
    pub(super) fn write_at(&mut self, address: u16, value: u8, now: u64) {
        self.common.probes.note_write(address, value);
        let on = address & 1 != 0;
        match address {
            0xC002 | 0xC003 if self.memory.is_iie() => {
                self.memory.switches.read_aux = on;
                self.pages.reads.choose(on);
            }
            0xC004 | 0xC005 if self.memory.is_iie() => {
                self.memory.switches.write_aux = on;
                self.pages.writes.choose(on);
            }
            0xC000..0xC100 => self.write_io(address, value, now),
            0xC100..0xD000 => self.write_card_space(address, value, now),
            _ => self.store(address, value, now),
        }
    }

    #[inline(never)]
    pub(super) fn store(&mut self, address: u16, value: u8, now: u64) {
        if let Some(index) = self.memory.locate_write(address) {
            if self.mode.shows(address) {
                self.catch_up_beam(now);
            }
            self.memory.bytes[index] = value;
        }
    }

    /// With nothing driving the bus, it still holds the byte that the video has just fetched.
    fn floating_bus(&self, now: u64) -> u8 {
        super::view(self.generation, self.mode, &self.memory).floating_bus(now)
    }

    fn read_memory(&self, address: u16) -> Option<u8> {
        Some(self.memory.bytes[self.memory.locate_read(address)?])
    }

    /// The IIe's own ROM hides the cards, except that they always see $CFFF.
    fn reaches_cards(&self, address: u16) -> bool {
        address == 0xCFFF || self.memory.read_bank(address, false) == Bank::Io
    }

    fn read_card_space(&mut self, address: u16, now: u64) -> Option<u8> {
        let mut value = self.read_memory(address);
        if self.reaches_cards(address) {
            value = self.slots.read_space(address, now).or(value);
            self.stop_before_interrupt();
        }
        self.touch_card_space(address);
        value
    }

    #[inline(never)]
    fn write_card_space(&mut self, address: u16, value: u8, now: u64) {
        if self.reaches_cards(address) {
            self.slots.write_space(address, value, now);
            self.stop_before_interrupt();
        }
        self.touch_card_space(address);
    }

    fn touch_card_space(&mut self, address: u16) {
        if self.memory.touch_card_space(address) {
            self.map_card_space();
        }
    }

    fn read_io(&mut self, address: u16, now: u64) -> Option<u8> {
        match address {
            0xC000..0xC010 => {
                self.common
                    .probes
                    .note_key_read(self.key & STROBE != 0, now);
                Some(self.key)
            }
            0xC010..0xC020 if self.memory.is_iie() => {
                if address == 0xC010 {
                    self.key &= !STROBE;
                }
                Some((u8::from(self.status(address, now)) << 7) | (self.key & !STROBE))
            }
            0xC060..0xC070 => Some(
                (u8::from(self.game_input(address, now)) << 7) | (self.floating_bus(now) & 0x7F),
            ),
            0xC090.. => self.slots.read(address, &self.common, now),
            _ => {
                self.touch(address, true, now);
                None
            }
        }
    }

    #[inline(never)]
    fn write_io(&mut self, address: u16, value: u8, now: u64) {
        match address {
            0xC000..0xC010 if self.memory.is_iie() => self.set_iie_switch(address, now),
            0xC090.. => {
                self.slots.write(address, value, &self.common, now);
                self.stop_before_interrupt();
            }
            _ => self.touch(address, false, now),
        }
    }

    /// The switches that any access throws.
    fn touch(&mut self, address: u16, is_read: bool, now: u64) {
        let on = address & 1 != 0;
        match address {
            0xC010..0xC020 => self.key &= !STROBE,
            0xC030..0xC040 => self.common.speaker.toggle(now),
            0xC050 | 0xC051 => self.set_mode(
                Mode {
                    text: on,
                    ..self.mode
                },
                now,
            ),
            0xC052 | 0xC053 => self.set_mode(
                Mode {
                    mixed: on,
                    ..self.mode
                },
                now,
            ),
            0xC054 | 0xC055 => self.set_mode(
                Mode {
                    page2: on,
                    ..self.mode
                },
                now,
            ),
            0xC056 | 0xC057 => self.set_mode(
                Mode {
                    hires: on,
                    ..self.mode
                },
                now,
            ),
            0xC05E | 0xC05F => self.set_mode(
                Mode {
                    an3: on,
                    ..self.mode
                },
                now,
            ),
            0xC070..0xC080 => self.common.game_port.trigger(now),
            0xC080..0xC090 => {
                let before = self.memory.switches.card;
                self.memory.touch_language_card(address, is_read);
                if self.memory.switches.card != before {
                    self.map_high();
                }
            }
            _ => {}
        }
    }

    fn set_iie_switch(&mut self, address: u16, now: u64) {
        let on = address & 1 != 0;
        match address & !1 {
            0xC000 => self.set_mode(
                Mode {
                    store80: on,
                    ..self.mode
                },
                now,
            ),
            0xC006 => {
                self.memory.switches.internal_cx = on;
                self.map_card_space();
            }
            0xC008 if self.memory.switches.alt_zero_page != on => {
                self.memory.switches.alt_zero_page = on;
                self.map_low();
                self.map_high();
            }
            0xC00A => self.memory.switches.slot_c3 = on,
            0xC00C => self.set_mode(
                Mode {
                    col80: on,
                    ..self.mode
                },
                now,
            ),
            0xC00E => self.set_mode(
                Mode {
                    alt_charset: on,
                    ..self.mode
                },
                now,
            ),
            _ => {}
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode, now: u64) {
        if mode == self.mode {
            return;
        }
        self.catch_up_beam(now);
        let moves_memory = mode.store80 || self.mode.store80;
        self.mode = mode;
        self.memory.switches.text_in_aux = mode.store80.then_some(mode.page2);
        self.memory.switches.hires_in_aux = (mode.store80 && mode.hires).then_some(mode.page2);
        if moves_memory || self.scanner.is_tracking() {
            self.map_low();
        }
    }

    fn catch_up_beam(&mut self, now: u64) {
        self.scanner
            .catch_up(now, &super::view(self.generation, self.mode, &self.memory));
    }

    /// The IIe's flags at $C010-$C01F.
    fn status(&self, address: u16, now: u64) -> bool {
        let (switches, mode) = (&self.memory.switches, &self.mode);
        match address {
            0xC010 => self.common.key_held,
            0xC011 => !switches.card.bank1,
            0xC012 => switches.card.read,
            0xC013 => switches.read_aux,
            0xC014 => switches.write_aux,
            0xC015 => switches.internal_cx,
            0xC016 => switches.alt_zero_page,
            0xC017 => switches.slot_c3,
            0xC018 => mode.store80,
            0xC019 => !beam::in_vertical_blank(now),
            0xC01A => mode.text,
            0xC01B => mode.mixed,
            0xC01C => mode.page2,
            0xC01D => mode.hires,
            0xC01E => mode.alt_charset,
            _ => mode.col80,
        }
    }

    /// The cassette input, which is silent, then the buttons and the paddle timers.
    fn game_input(&self, address: u16, now: u64) -> bool {
        let port = &self.common.game_port;
        match usize::from(address & 7) {
            0 => false,
            input @ 1..=3 => port.buttons[input - 1],
            input => port.is_timing(input - 4, now),
        }
    }
}
