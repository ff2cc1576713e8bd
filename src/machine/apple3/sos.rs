//! Watching the console, for the probes.
//!
//! The /// has no ROM routine for output, and takes its keys by interrupt. What every kernel has in
//! common is the SOS calls, so those are watched as they go in and as they return.

use super::memory::{Memory, XByte};
use crate::cpu::Registers;
use crate::device::stored::{stored_fields, stored_names};
use crate::machine::probes::Probes;

const CALLER_ZERO_PAGE: u8 = 0x1A;
const BREAK_FLAG: u8 = 0x10;

const D_READ: u8 = 0x80;
const D_WRITE: u8 = 0x81;
const D_STATUS: u8 = 0x82;
const D_CONTROL: u8 = 0x83;
const GET_DEV_NUM: u8 = 0x84;
const OPEN: u8 = 0xC8;
const READ: u8 = 0xCA;
const WRITE: u8 = 0xCB;
const CLOSE: u8 = 0xCC;

// The console's status and control requests.
const KEYS_WAITING: u8 = 5;
const ECHO: u8 = 11;

const BACKSPACE: u8 = 0x08;
const CANCEL_LINE: u8 = 0x18;

/// A read that has gone on this long since it began or got a key has nothing left to do but wait.
const SETTLE_CYCLES: u64 = 900;
/// How often a waiting guest is reported as polling the keyboard.
const POLL_CYCLES: u64 = 400;

/// A call's parameter list, in the caller's memory.
#[derive(Clone, Copy)]
struct List<'a> {
    memory: &'a Memory,
    address: u16,
}

impl List<'_> {
    fn byte(self, offset: u16) -> u8 {
        self.memory
            .peek(self.address.wrapping_add(offset), XByte::NONE)
    }

    fn word(self, offset: u16) -> u16 {
        u16::from_le_bytes([self.byte(offset), self.byte(offset + 1)])
    }

    /// The bytes that a pointer leads to. One below $100 names an extended pointer in the zero page.
    fn target(self, offset: u16) -> impl Iterator<Item = u8> {
        let (start, x_byte) = match u8::try_from(self.word(offset)) {
            Ok(pointer) => (
                Self { address: 0, ..self }.word(pointer.into()),
                self.memory.x_byte(pointer.wrapping_add(1)),
            ),
            Err(_) => (self.word(offset), XByte::NONE),
        };
        (0..=u16::MAX).map(move |index| self.memory.peek(start.wrapping_add(index), x_byte))
    }

    fn names_console(self) -> bool {
        let name = b"\x08.CONSOLE";
        self.target(1)
            .zip(name)
            .all(|(found, wanted)| (found & 0x7F).eq_ignore_ascii_case(wanted))
    }

    fn flag(self, offset: u16) -> bool {
        self.target(offset)
            .next()
            .is_some_and(|byte| byte & 0x80 != 0)
    }
}

/// A call whose results matter.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Call {
    #[default]
    Open,
    GetDevice,
    Read,
    DeviceRead,
    CountKeys,
}

/// Picks the text out of what is written to the console.
#[derive(Clone, Default)]
struct Decoder {
    arguments_left: u8,
    /// Return and line feed make one line end, in either order. This is the half still to come.
    other_half: Option<u8>,
}

impl Decoder {
    fn decode(&mut self, byte: u8) -> Option<u8> {
        if self.arguments_left > 0 {
            self.arguments_left -= 1;
            return None;
        }
        let other_half = self.other_half.take();
        match byte {
            16 | 19..=21 | 23..=25 => self.arguments_left = 1,
            26 => self.arguments_left = 2,
            _ if other_half == Some(byte) => {}
            b'\r' | b'\n' => {
                self.other_half = Some(byte ^ b'\r' ^ b'\n');
                return Some(b'\r');
            }
            // The first only moves the cursor; the others are glyphs, not control codes.
            b'\t' | 0x80..0xA0 => {}
            _ => return Some(byte),
        }
        None
    }
}

#[derive(Clone, Default)]
pub struct SosWatch {
    /// The call in progress, and the address of its list.
    call: Option<(Call, u16)>,
    returns_to: u16,
    references: Vec<u8>,
    device: Option<u8>,
    decoder: Decoder,
    echo: bool,
    /// What has been reported of the line being typed.
    echoed: Vec<u8>,
    screen_reported: bool,
    next_poll: Option<u64>,
}

impl SosWatch {
    /// The address at which [`Self::before_instruction`] must be called.
    #[inline(always)]
    pub fn returns_to(&self) -> u16 {
        self.returns_to
    }

    pub fn next_poll(&self) -> u64 {
        self.next_poll.unwrap_or(u64::MAX)
    }

    /// Whether a wait for a key in the ROM should put the screen in the transcript. That is how the
    /// messages of boot code get there, which has no console to write to.
    pub fn wants_screen(&mut self) -> bool {
        self.references.is_empty() && !std::mem::replace(&mut self.screen_reported, true)
    }

    pub fn catch_up(&mut self, key_pending: bool, now: u64, probes: &mut Probes) {
        if now >= self.next_poll() {
            if !key_pending {
                probes.note_blocked(now);
            }
            self.next_poll = Some(now + POLL_CYCLES);
        }
    }

    /// Reports the echo that a key should get. The end of the read puts any wrong guess right.
    pub fn key_pressed(&mut self, key: u8, now: u64, probes: &mut Probes) {
        self.next_poll = None;
        let Some((Call::Read | Call::DeviceRead, _)) = self.call else {
            return;
        };
        self.next_poll = Some(now + SETTLE_CYCLES);
        let mut line = self.echoed.clone();
        match key {
            BACKSPACE => drop(line.pop()),
            CANCEL_LINE => line.clear(),
            _ => line.push(key),
        }
        self.show_line(line, now, probes);
    }

    fn show_line(&mut self, mut line: Vec<u8>, now: u64, probes: &mut Probes) {
        line.retain(|byte| self.echo && (b' '..=b'~').contains(byte));
        let kept = line
            .iter()
            .zip(&self.echoed)
            .take_while(|(new, old)| new == old)
            .count();
        let rubbed_out = self.echoed[kept..].iter().map(|_| &BACKSPACE);
        for &byte in rubbed_out.chain(&line[kept..]) {
            probes.note_output(byte, now);
        }
        self.echoed = line;
    }

    /// The processor has just gone through the IRQ vector, as BRK does.
    pub fn interrupt_taken(
        &mut self,
        registers: Registers,
        memory: &Memory,
        now: u64,
        probes: &mut Probes,
    ) {
        let stacked = |depth| {
            memory.peek(
                0x100 | u16::from(registers.s.wrapping_add(depth)),
                XByte::NONE,
            )
        };
        if memory.zero_page != CALLER_ZERO_PAGE || stacked(1) & BREAK_FLAG == 0 {
            return;
        }
        // BRK leaves the address of the byte after the call number.
        let address = u16::from_le_bytes([stacked(2), stacked(3)]).wrapping_sub(1);
        let inline = List { memory, address };
        let list = List {
            memory,
            address: inline.word(1),
        };
        let call = self.begin(inline.byte(0), list, now, probes);
        self.call = call.map(|call| (call, list.address));
        self.returns_to = call.map_or(0, |_| address.wrapping_add(3));
        self.next_poll = match call {
            Some(Call::Read | Call::DeviceRead) => Some(now + SETTLE_CYCLES),
            _ => None,
        };
    }

    fn begin(&mut self, number: u8, list: List, now: u64, probes: &mut Probes) -> Option<Call> {
        let target = list.byte(1);
        let is_console = match number {
            READ | WRITE => self.references.contains(&target),
            // A program can learn the console's number in other ways.
            D_STATUS | D_CONTROL => self.device.is_none_or(|device| device == target),
            _ => self.device == Some(target),
        };
        match number {
            OPEN if list.names_console() => return Some(Call::Open),
            GET_DEV_NUM if list.names_console() => return Some(Call::GetDevice),
            CLOSE => self.references.retain(|&reference| reference != target),
            _ if !is_console => {}
            READ => return Some(Call::Read),
            D_READ => return Some(Call::DeviceRead),
            D_STATUS if list.byte(2) == KEYS_WAITING => return Some(Call::CountKeys),
            D_CONTROL if list.byte(2) == ECHO => self.echo = list.flag(3),
            WRITE | D_WRITE => {
                let bytes = list.target(2).take(list.word(4).into());
                for byte in bytes.filter_map(|byte| self.decoder.decode(byte)) {
                    probes.note_output(byte, now);
                }
            }
            _ => {}
        }
        None
    }

    /// The processor is about to execute the instruction at [`Self::returns_to`].
    pub fn before_instruction(
        &mut self,
        registers: Registers,
        memory: &Memory,
        now: u64,
        probes: &mut Probes,
    ) {
        let Some((call, address)) = self.call.take_if(|_| memory.zero_page == CALLER_ZERO_PAGE)
        else {
            return;
        };
        (self.returns_to, self.next_poll) = (0, None);
        let list = List { memory, address };
        let keys = match call {
            _ if registers.a != 0 => return,
            Call::Open => {
                self.references
                    .retain(|&reference| reference != list.byte(3));
                self.references.push(list.byte(3));
                (self.decoder, self.echo) = (Decoder::default(), true);
                return;
            }
            Call::GetDevice => return self.device = Some(list.byte(3)),
            Call::CountKeys => list.target(3).next().map_or(0, u16::from),
            Call::Read | Call::DeviceRead => {
                let count_at = if call == Call::Read { 6 } else { 8 };
                let count = list.word(count_at);
                let line = list.target(2).take(count.into()).map(|byte| byte & 0x7F);
                self.show_line(line.collect(), now, probes);
                self.echoed.clear();
                count
            }
        };
        if keys == 0 {
            probes.note_key_read(false, now);
        }
    }
}

stored_fields!(SosWatch, |watch| {
    "call" => watch.call,
    "returns_to" => watch.returns_to,
    "references" => watch.references,
    "device" => watch.device,
    "arguments_left" => watch.decoder.arguments_left,
    "other_half" => watch.decoder.other_half,
    "echo" => watch.echo,
    "echoed" => watch.echoed,
    "screen_reported" => watch.screen_reported,
    "next_poll" => watch.next_poll,
} valid if watch.references.len() <= 256);

stored_names!(Call {
    "open" => Open,
    "get_device" => GetDevice,
    "read" => Read,
    "device_read" => DeviceRead,
    "count_keys" => CountKeys,
});
