//! The addresses that crash detection needs in the system of commit fe13d6b, which wrote version 1
//! and stored none of them.

use std::ops::Range;

use crate::machine::{Bank, Machine};
use crate::system::{self, Family};
use crate::trace::map::Map;
use crate::trace::target::{BANKED, Label, Target, Vm};

struct Release {
    /// Code of the loader and the shell, and its CRC-32.
    code: Range<u16>,
    checksum: u32,
    heap: u16,
    running_bank: u16,
    interpreter: Range<u16>,
    labels: &'static [(u16, Label)],
}

const APPLE1: Release = Release {
    code: 0x1073..0x13F9,
    checksum: 0x3EE0_2C92,
    heap: 0x198C,
    running_bank: 0xEA,
    interpreter: 0..0,
    labels: &[
        (0x10FB, Label::ModuleLoaded),
        (0x1110, Label::MainReturned),
        (0x0C91, Label::HeapReleased),
        (0x13F9, Label::Crashed),
    ],
};

const APPLE2: Release = Release {
    code: 0x125B..0x15E1,
    checksum: 0xE3BE_52C2,
    heap: 0x1BD2,
    running_bank: 0xEA,
    interpreter: 0..0,
    labels: &[
        (0x12E3, Label::ModuleLoaded),
        (0x12F8, Label::MainReturned),
        (0x0E4C, Label::HeapReleased),
        (0x15E1, Label::Crashed),
    ],
};

const APPLE3: Release = Release {
    code: 0xA525..0xA8A8,
    checksum: 0xA441_CCE8,
    heap: 0xA8D8,
    running_bank: 0x16F3,
    interpreter: 0x9F00..0xB800,
    labels: &[
        (0xA5AD, Label::ModuleLoaded),
        (0xA5C2, Label::MainReturned),
        (0xA143, Label::HeapReleased),
        (0xA8A8, Label::Crashed),
        (0xD33A, Label::BadCall),
        (0xD350, Label::BadCall),
    ],
};

/// It watches nothing unless that system is in the machine's memory.
pub fn target(machine: &Machine) -> Target {
    let family = system::family(machine.model());
    let release = match family {
        Family::Apple1 => APPLE1,
        Family::Apple2 => APPLE2,
        Family::Apple3 => APPLE3,
    };
    let code: Vec<u8> = release
        .code
        .map(|address| machine.peek_bank(Bank::Main, address))
        .collect();
    let is_release = crc32fast::hash(&code) == release.checksum;
    let vm = Vm {
        dispatch: 0xF1,
        frame_pointer: 0xE0,
        pool_pointer: 0xE2,
        heap: release.heap,
        stack_low: 0xD0,
        stack_high: 0xC0,
        stack_size: 16,
        interpreter: release.interpreter,
        instruction_pointer: 0xF2,
        running_bank: release.running_bank,
        module_name: 0xBA,
        data_shift: 0xAC,
        code_shift: 0xAE,
        code_bank: 0xBC,
    };
    let labels = if is_release { release.labels } else { &[] };
    let mut target = Target::with_addresses(family, vm, labels.to_vec(), Map::default());
    target.has_unmapped_program = is_release;
    if family == Family::Apple3 {
        target.heap_bank = machine.bank_at(BANKED.start);
    }
    target
}
