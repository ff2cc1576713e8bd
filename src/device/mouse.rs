//! The mouse card. Like Apple's, it has a controller that keeps the position and raises the
//! interrupts. Programs call its firmware, so the registers between the two are our own.

use super::NEVER;
use super::stored::stored_fields;
use crate::video::{FRAME_WIDTH, HEIGHT, WIDTH, beam};

// Registers. The first four hold the low bytes of two words, and then their high bytes.
const LAST_DATA: u8 = 3;
const COMMAND: u8 = 4;
/// Writing this carries out the command.
const ARGUMENT: u8 = 5;
const RESULT: u8 = 6;
const STATUS: u8 = 7;
const MODE: u8 = 8;

// Commands, as `roms/mouse/mouse.s` numbers them.
const SET_MODE: u8 = 1;
const SERVE: u8 = 2;
const READ: u8 = 3;
const CLEAR: u8 = 4;
const POSITION: u8 = 5;
const HOME: u8 = 6;
const INIT: u8 = 7;
const CLAMP: u8 = 8;
const GET_CLAMP: u8 = 9;

// Bits of the result: that the command failed, or what it has for the firmware to store.
const FAILED: u8 = 0x01;
const HAS_POSITION: u8 = 0x02;
const HAS_STATUS: u8 = 0x04;
const HAS_MODE: u8 = 0x08;
const HAS_BYTE: u8 = 0x10;

// Bits of the mode. The last three also give an interrupt's causes in the status.
const ON: u8 = 0x01;
const MOVEMENT: u8 = 0x02;
const BUTTON: u8 = 0x04;
const BLANKING: u8 = 0x08;
const CAUSES: u8 = MOVEMENT | BUTTON | BLANKING;

// The other bits of the status.
const MOVED: u8 = 0x20;
const WAS_DOWN: u8 = 0x40;
const DOWN: u8 = 0x80;

/// Where Apple's controller keeps the first of the clamps' bytes.
const CLAMPS_ADDRESS: u8 = 0x47;
/// A program that has set the position after this many reads in a row wants only the motion.
const RECENTRINGS: u8 = 3;
/// The picture's last column and row.
const SPANS: [u16; 2] = [WIDTH as u16 - 1, HEIGHT as u16 - 1];
/// A row is about as tall as two columns are wide.
const COUNTS_PER_DOT: [i32; 2] = [1, 2];

/// The host's pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pointer {
    /// The column and row of the frame.
    pub at: [u16; 2],
    pub down: bool,
}

impl Pointer {
    /// A place outside the frame counts as the nearest one in it.
    pub fn new(x: usize, y: usize, down: bool) -> Self {
        let at = [x.min(FRAME_WIDTH - 1), y.min(HEIGHT - 1)].map(|at| at as u16);
        Self { at, down }
    }

    /// The same place, in a picture that starts at column `left` of the frame.
    pub fn within(mut self, left: usize) -> Self {
        self.at[0] = self.at[0].saturating_sub(left as u16);
        self
    }
}

#[derive(Clone, Copy, Debug)]
struct Axis {
    position: i16,
    least: i16,
    most: i16,
}

impl Default for Axis {
    fn default() -> Self {
        Self {
            position: 0,
            least: 0,
            most: 1023,
        }
    }
}

impl Axis {
    fn move_to(&mut self, position: i32) {
        self.position = position.min(self.most.into()).max(self.least.into()) as i16;
    }

    /// The position that lies as far between the clamps as `at` does along `span`.
    fn scaled(self, at: u16, span: u16) -> i32 {
        let (range, span) = (i32::from(self.most) - i32::from(self.least), span.into());
        i32::from(self.least) + (range * i32::from(at).min(span) + span / 2) / span
    }
}

#[derive(Clone, Debug)]
pub struct MouseCard {
    data: [u8; 4],
    command: u8,
    result: u8,
    status: u8,
    mode: u8,
    axes: [Axis; 2],
    moved: bool,
    /// Why it will interrupt, other than for the blanking.
    causes: u8,
    irq_at: u64,
    read_since_placed: bool,
    recentrings: u8,
}

impl Default for MouseCard {
    fn default() -> Self {
        Self {
            data: [0; 4],
            command: 0,
            result: 0,
            status: 0,
            mode: 0,
            axes: Default::default(),
            moved: false,
            causes: 0,
            irq_at: NEVER,
            read_since_placed: false,
            recentrings: 0,
        }
    }
}

impl MouseCard {
    /// The cycle from which it pulls the IRQ line, if it is left alone.
    pub fn irq_at(&self) -> u64 {
        self.irq_at
    }

    /// Whether moving it or pressing its button would interrupt.
    pub fn may_interrupt(&self) -> bool {
        self.is_on() && self.mode & CAUSES != 0
    }

    fn is_on(&self) -> bool {
        self.mode & ON != 0
    }

    /// The picture stands for the area between the clamps, so the guest's cursor stays under the
    /// host's pointer.
    pub fn follow(&mut self, from: Pointer, to: Pointer, now: u64) {
        if !self.is_on() {
            return;
        }
        let before = self.position();
        for (index, axis) in self.axes.iter_mut().enumerate() {
            let motion = i32::from(to.at[index]) - i32::from(from.at[index]);
            axis.move_to(match self.recentrings {
                RECENTRINGS.. => i32::from(axis.position) + motion * COUNTS_PER_DOT[index],
                _ => axis.scaled(to.at[index], SPANS[index]),
            });
        }
        if self.position() != before {
            self.moved = true;
            self.causes |= MOVEMENT;
        }
        if to.down != from.down {
            self.causes |= BUTTON;
        }
        self.schedule(now);
    }

    pub fn read(&self, register: u8) -> Option<u8> {
        match register {
            0..=LAST_DATA => Some(self.data[usize::from(register)]),
            RESULT => Some(self.result),
            STATUS => Some(self.status),
            MODE => Some(self.mode),
            _ => None,
        }
    }

    pub fn write(&mut self, register: u8, value: u8, pointer: Pointer, now: u64) {
        match register {
            0..=LAST_DATA => self.data[usize::from(register)] = value,
            COMMAND => self.command = value,
            ARGUMENT => {
                self.result = self.execute(value, pointer, now);
                self.schedule(now);
            }
            _ => {}
        }
    }

    /// Whatever the cause, an interrupt waits for the vertical blanking.
    fn schedule(&mut self, now: u64) {
        self.causes &= self.mode;
        self.irq_at = match self.causes | (self.mode & BLANKING) {
            0 => NEVER,
            _ => self.irq_at.min(beam::next_vertical_blank(now)),
        };
    }

    fn execute(&mut self, argument: u8, pointer: Pointer, now: u64) -> u8 {
        let words = [0, 1].map(|low| i16::from_le_bytes([self.data[low], self.data[low + 2]]));
        match self.command {
            SET_MODE if argument <= ON | CAUSES => {
                self.mode = argument;
                HAS_MODE
            }
            SERVE => self.serve(now),
            READ => self.sample(pointer),
            CLEAR => {
                self.place([0; 2]);
                self.report_position()
            }
            POSITION => {
                self.place(words);
                0
            }
            HOME => {
                self.place(self.axes.map(|axis| axis.least));
                0
            }
            INIT => {
                *self = Self::default();
                HAS_POSITION | HAS_STATUS | HAS_MODE
            }
            CLAMP => {
                let axis = &mut self.axes[usize::from(argument & 1)];
                [axis.least, axis.most] = words;
                axis.move_to(axis.position.into());
                0
            }
            GET_CLAMP => {
                self.data[0] = self.clamp_byte(self.data[0]).unwrap_or(0);
                HAS_BYTE
            }
            _ => FAILED,
        }
    }

    fn serve(&mut self, now: u64) -> u8 {
        self.status &= !CAUSES;
        if now < self.irq_at {
            return HAS_STATUS | FAILED;
        }
        self.status |= std::mem::take(&mut self.causes) | (self.mode & BLANKING);
        self.irq_at = NEVER;
        HAS_STATUS
    }

    fn sample(&mut self, pointer: Pointer) -> u8 {
        if std::mem::replace(&mut self.read_since_placed, true) {
            self.recentrings = 0;
        }
        let bit = |set: bool, bit: u8| if set { bit } else { 0 };
        self.status = bit(pointer.down && self.is_on(), DOWN)
            | bit(self.status & DOWN != 0, WAS_DOWN)
            | bit(std::mem::take(&mut self.moved), MOVED);
        self.report_position() | HAS_STATUS
    }

    fn place(&mut self, position: [i16; 2]) {
        if std::mem::take(&mut self.read_since_placed) {
            self.recentrings = self.recentrings.saturating_add(1);
        }
        [self.axes[0].position, self.axes[1].position] = position;
    }

    fn position(&self) -> [i16; 2] {
        self.axes.map(|axis| axis.position)
    }

    fn report_position(&mut self) -> u8 {
        let [[x_low, x_high], [y_low, y_high]] = self.position().map(i16::to_le_bytes);
        self.data = [x_low, y_low, x_high, y_high];
        HAS_POSITION
    }

    /// The least values come first, and of each pair the high bytes.
    fn clamp_byte(&self, address: u8) -> Option<u8> {
        let index = usize::from(address.checked_sub(CLAMPS_ADDRESS)?);
        let axis = self.axes[index % 2];
        let bound = [axis.least, axis.most].into_iter().nth(index / 4)?;
        Some(bound.to_be_bytes()[index / 2 % 2])
    }
}

stored_fields!(MouseCard, |card| {
    "data" => card.data,
    "command" => card.command,
    "result" => card.result,
    "status" => card.status,
    "mode" => card.mode,
    "axes" => card.axes,
    "moved" => card.moved,
    "causes" => card.causes,
    "irq_at" => card.irq_at,
    "read_since_placed" => card.read_since_placed,
    "recentrings" => card.recentrings,
});

stored_fields!(Axis, |axis| {
    "position" => axis.position,
    "least" => axis.least,
    "most" => axis.most,
});

stored_fields!(Pointer, |pointer| {
    "at" => pointer.at,
    "down" => pointer.down,
});

#[cfg(test)]
mod tests {
    use super::*;

    fn call(card: &mut MouseCard, command: u8, argument: u8, now: u64) -> u8 {
        card.write(COMMAND, command, Pointer::default(), now);
        card.write(ARGUMENT, argument, Pointer::default(), now);
        card.result
    }

    #[test]
    fn only_the_chosen_causes_interrupt_and_they_wait_for_the_blanking() {
        let (moved, pressed) = (Pointer::new(9, 9, false), Pointer::new(9, 9, true));
        let mut card = MouseCard::default();
        call(&mut card, SET_MODE, ON | BUTTON, 0);
        card.follow(Pointer::default(), moved, 100);
        assert_eq!(card.irq_at(), NEVER);
        card.follow(moved, pressed, 200);
        assert_eq!(card.irq_at(), 192 * 65);
        assert_eq!(call(&mut card, SERVE, 0, 300), HAS_STATUS | FAILED);
        assert_eq!(call(&mut card, SERVE, 0, 192 * 65), HAS_STATUS);
        assert_eq!((card.status, card.irq_at()), (BUTTON, NEVER));

        call(&mut card, SET_MODE, ON | MOVEMENT, 13_000);
        card.follow(pressed, Pointer::default(), 13_000);
        assert_eq!(card.irq_at(), (262 + 192) * 65);
        call(&mut card, SERVE, 0, 40_000);
        assert_eq!(card.status, MOVEMENT);
    }
}
