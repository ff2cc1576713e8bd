//! The 6820 peripheral interface adapter: two ports, each with a strobe input.
//!
//! The second control lines and the interrupt outputs are left out. On an Apple 1 the one only
//! tells the terminal that port B was written, and the other is not connected.

use super::stored::stored_fields;

const STROBED: u8 = 0x80;
const WRITABLE_CONTROL: u8 = 0x3F;
/// While this control bit is clear, a port's address reaches its direction register.
const DATA_SELECTED: u8 = 0x04;

/// One half of the chip, as a reset leaves it by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Port {
    output: u8,
    /// A one for each pin that is an output.
    direction: u8,
    control: u8,
}

impl Port {
    /// The active edge on the strobe input.
    pub fn strobe(&mut self) {
        self.control |= STROBED;
    }

    pub fn is_strobed(&self) -> bool {
        self.control & STROBED != 0
    }

    pub fn control(&self) -> u8 {
        self.control
    }

    pub fn set_control(&mut self, value: u8) {
        self.control = self.control & !WRITABLE_CONTROL | value & WRITABLE_CONTROL;
    }

    /// Reads the port's address while `pins` are driven from outside. Reading the data
    /// acknowledges the strobe.
    pub fn read(&mut self, pins: u8) -> u8 {
        if self.control & DATA_SELECTED == 0 {
            return self.direction;
        }
        self.control &= !STROBED;
        self.output & self.direction | pins & !self.direction
    }

    /// Writes the port's address. If that was data, returns what the output pins now show.
    pub fn write(&mut self, value: u8) -> Option<u8> {
        if self.control & DATA_SELECTED == 0 {
            self.direction = value;
            return None;
        }
        self.output = value;
        Some(value & self.direction)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pia {
    pub a: Port,
    pub b: Port,
}

stored_fields!(Pia, |pia| {
    "a" => pia.a,
    "b" => pia.b,
});

stored_fields!(Port, |port| {
    "output" => port.output,
    "direction" => port.direction,
    "control" => port.control,
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_write_after_reset_sets_the_direction() {
        let mut port = Port::default();
        assert_eq!(port.write(0x7F), None);
        assert_eq!(port.read(0), 0x7F);
        port.set_control(0xA7);
        assert_eq!(port.write(0xC1), Some(0x41));
        assert_eq!(port.read(0x80), 0xC1);
    }

    #[test]
    fn only_reading_the_data_clears_the_strobe() {
        let mut port = Port::default();
        port.strobe();
        port.read(0);
        port.set_control(DATA_SELECTED);
        assert_eq!(port.control(), STROBED | DATA_SELECTED);
        port.read(0);
        assert!(!port.is_strobed());
    }
}
