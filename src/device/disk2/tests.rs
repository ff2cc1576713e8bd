use super::*;
use crate::media::{Blocks, Floppy, Medium};

const MOTOR_OFF: u8 = 0x8;
const MOTOR_ON: u8 = 0x9;
const SHIFT: u8 = 0xC;
const LOAD: u8 = 0xD;
const READ_MODE: u8 = 0xE;
const WRITE_MODE: u8 = 0xF;

/// A controller driven with the timing of 6502 code.
struct Fixture {
    controller: Controller,
    now: u64,
}

impl Fixture {
    fn spinning(floppy: Floppy) -> Self {
        let mut fixture = Self {
            controller: Controller::new(2),
            now: 0,
        };
        fixture.controller.drives[0].state.disk = Some(Medium::Floppy(floppy));
        fixture.touch(0, MOTOR_ON);
        fixture
    }

    fn touch(&mut self, delay: u64, switch: u8) -> u8 {
        self.now += delay;
        self.controller.read(switch, self.now).unwrap_or(0)
    }

    fn nibbles(&mut self, count: usize) -> Vec<u8> {
        let mut nibble = || {
            self.now += 8;
            std::iter::repeat_with(|| self.touch(7, SHIFT))
                .find(|latch| latch & 0x80 != 0)
                .unwrap()
        };
        (0..count).map(|_| nibble()).collect()
    }

    fn track_in_address_field(&mut self) -> u8 {
        let nibbles = self.nibbles(1000);
        let field = nibbles
            .windows(7)
            .find(|field| field[..3] == [0xD5, 0xAA, 0x96])
            .unwrap();
        ((field[5] << 1) | 1) & field[6]
    }

    fn write(&mut self, nibbles: &[u8]) {
        self.touch(4, LOAD);
        let sync = std::iter::repeat_n((0xFF, 40), 8);
        self.touch(4, WRITE_MODE);
        for (nibble, cycles) in sync.chain(nibbles.iter().map(|&nibble| (nibble, 32))) {
            self.controller.write(LOAD, nibble, self.now);
            self.touch(4, SHIFT);
            self.now += cycles - 4;
        }
        self.touch(0, READ_MODE);
    }
}

fn formatted() -> Floppy {
    Floppy::from_blocks(&Blocks::new(280))
}

#[test]
fn the_head_steps_by_quarter_tracks_and_stops_at_track_0() {
    let mut fixture = Fixture::spinning(formatted());
    let mut visited = Vec::new();
    for switch in [7, 6, 1, 3, 0, 5, 2] {
        fixture.touch(0, switch);
        fixture.touch(3000, SHIFT);
        visited.push(fixture.controller.drives[0].quarter_track());
    }
    assert_eq!(visited, [0, 0, 0, 1, 2, 3, 4]);
    assert_eq!(fixture.track_in_address_field(), 1);
}

#[test]
fn what_is_written_on_a_blank_disk_comes_round_again() {
    let message = [0xD5, 0xAA, 0xAD, 0x96, 0xFF, 0xB5, 0xDE, 0xAA];
    let mut fixture = Fixture::spinning(Floppy::blank());
    fixture.write(&message);
    assert!(
        fixture
            .nibbles(15_000)
            .windows(message.len())
            .any(|found| found == message)
    );
}

#[test]
fn a_protected_disk_says_so_and_is_not_written() {
    let mut fixture = Fixture::spinning(formatted());
    for protected in [false, true] {
        fixture.controller.drives[0].state.protected = protected;
        fixture.touch(4, LOAD);
        assert_eq!(fixture.touch(4, READ_MODE) & 0x80 != 0, protected);
    }
    fixture.write(&[0xAA; 50]);
    assert_eq!(
        fixture.controller.drives[0].state.floppy(),
        Some(&formatted())
    );
}

#[test]
fn the_motor_runs_on_for_a_second_and_then_the_latch_holds_still() {
    let mut fixture = Fixture::spinning(formatted());
    fixture.touch(100, MOTOR_OFF);
    fixture.now += SPIN_DOWN_CYCLES * 9 / 10;
    assert_eq!(fixture.track_in_address_field(), 0);
    let latch = fixture.touch(SPIN_DOWN_CYCLES / 10, SHIFT);
    assert!((0..100).all(|_| fixture.touch(7, SHIFT) == latch));
    assert!(fixture.controller.drives[0].state.lit_until < fixture.now);
}

#[test]
fn only_a_burst_of_reads_is_a_transfer() {
    for (gap, is_transfer) in [(7, true), (32, true), (17_030, false)] {
        let mut controller = Controller::new(1);
        controller.read(0x9, 0);
        for count in 1..=100 {
            controller.read(SHIFT, count * gap);
        }
        let until = controller.drives[0].state.busy_until;
        assert_eq!(until > 100 * gap, is_transfer, "{gap}");
        assert!(until <= 100 * gap + TRANSFER_CYCLES);
    }
}
