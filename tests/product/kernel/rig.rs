//! A machine booted into a program that does nothing, so that a test can make its system calls.

use plasmabox::testing::asm::{self, Assembly};
use plasmabox::testing::cpu::Registers;
use plasmabox::testing::machine::{Card, Config, DriveId, Machine, Model, Stop};
use plasmabox::testing::media::prodos::{Attributes, FileType, Volume};
use plasmabox::testing::media::{Blocks, FLOPPY_BLOCKS, Floppy, Medium};
use plasmabox::testing::source::builtin;
use plasmabox::testing::system::{self, Firmware};

/// Where the program starts, and where each call is put.
pub const PROGRAM: u16 = 0x2000;
pub const LIST: u16 = 0x2100;
pub const FLOPPY_1: DriveId = DriveId::new(6, 0);
pub const FLOPPY_2: DriveId = DriveId::new(6, 1);
/// A jump to itself.
pub const IDLE: [u8; 3] = [0x4C, 0x00, 0x20];
/// More cycles than any call takes.
const PATIENCE: u64 = 100_000_000;

/// A kernel's error code.
pub type Code = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    Prodos,
    Sos,
}

impl Kernel {
    fn of(model: Model) -> Self {
        match model {
            Model::Apple3 => Self::Sos,
            _ => Self::Prodos,
        }
    }

    /// A drive of the block card.
    pub fn card(self, unit: u8) -> DriveId {
        match self {
            Self::Prodos => DriveId::new(7, unit),
            Self::Sos => DriveId::new(1, unit),
        }
    }

    /// A floppy-sized volume, `/BOOT`, with the kernel and a program that loops.
    pub fn boot_volume(self) -> Volume {
        let (boot, kernel, program) = match self {
            Self::Prodos => (
                "prodos/boot.s",
                ("PRODOS", "prodos/prodos.s"),
                ("IDLE.SYSTEM", IDLE.to_vec()),
            ),
            Self::Sos => (
                "sos/boot.s",
                ("SOS.KERNEL", "sos/sos.s"),
                (
                    "SOS.INTERP",
                    [&b"SOS NTRP\x02\0hi\0\x20\x03\0"[..], &IDLE].concat(),
                ),
            ),
        };
        let part = |name| image(&format!("sysfiles/kernel/{name}"));
        let system = Attributes::new(FileType::SYSTEM, PROGRAM);
        let mut volume = Volume::format("BOOT", FLOPPY_BLOCKS).unwrap();
        volume.set_boot(&part(boot)).unwrap();
        volume.put(kernel.0, &part(kernel.1), system).unwrap();
        volume.put(program.0, &program.1, system).unwrap();
        volume
    }
}

fn image(path: &str) -> Vec<u8> {
    system::assemble(path).unwrap().bytes.clone()
}

pub fn floppy_of(volume: &Volume) -> Medium {
    Medium::Floppy(Floppy::from_blocks(volume.blocks()))
}

#[derive(Clone)]
pub struct Rig {
    pub machine: Machine,
    pub kernel: Kernel,
}

impl Rig {
    /// A machine just switched on, with empty drives.
    pub fn new(model: Model, memory_kb: u32) -> Self {
        let kernel = Kernel::of(model);
        let [block, disk2, clock] = [Firmware::BlockCard, Firmware::Disk2, Firmware::ClockCard]
            .map(|rom| rom.image().unwrap());
        let config = match kernel {
            Kernel::Prodos => Config::new(model, image(&format!("roms/apple2/{model}.s")))
                .with_card(6, Card::Disk2 { rom: disk2 })
                .with_card(4, Card::Clock { rom: clock }),
            Kernel::Sos => Config::new(model, Firmware::Apple3.image().unwrap()),
        };
        let config = Config {
            memory_kb,
            ..config.with_card(kernel.card(0).slot, Card::Block { rom: block })
        };
        Self {
            machine: Machine::new(config).unwrap(),
            kernel,
        }
    }

    /// Booted from the block card's first drive.
    pub fn booted(model: Model) -> Self {
        let mut rig = Self::new(model, model.default_memory());
        rig.mount(0, rig.kernel.boot_volume());
        rig.boot();
        rig
    }

    /// Runs until the program starts. ProDOS itself passes through the same address first.
    pub fn boot(&mut self) {
        while self.machine.registers().pc != PROGRAM || self.peek(PROGRAM, IDLE.len()) != IDLE {
            self.run_to(PROGRAM);
        }
    }

    /// Booted, with an empty `/WORK` of that many blocks as the second drive and the prefix.
    pub fn with_work(model: Model, blocks: u32) -> Self {
        let mut rig = Self::booted(model);
        rig.mount(1, Volume::format("WORK", blocks).unwrap());
        rig.set_prefix("/WORK").unwrap();
        rig
    }

    /// Puts a volume in a drive of the block card.
    pub fn mount(&mut self, unit: u8, volume: Volume) {
        self.insert(self.kernel.card(unit), Medium::Blocks(volume.into_blocks()));
    }

    pub fn insert(&mut self, drive: DriveId, disk: Medium) {
        self.machine.insert(drive, disk, false).unwrap();
    }

    /// The volume in a drive, as it is on the disk.
    pub fn volume(&self, drive: DriveId) -> Volume {
        let blocks = match self.machine.disk(drive).unwrap() {
            Medium::Blocks(blocks) => blocks.clone(),
            Medium::Floppy(floppy) => {
                let mut blocks = Blocks::new(FLOPPY_BLOCKS);
                for track in 0..35 {
                    assert_eq!(floppy.read_track_into(track, &mut blocks), [0u32; 0]);
                }
                blocks
            }
        };
        Volume::open(blocks).unwrap()
    }

    /// The volume in the block card's second drive, which must be faultless.
    #[track_caller]
    pub fn work(&self) -> Volume {
        let volume = self.volume(self.kernel.card(1));
        assert_eq!(volume.check(), [""; 0]);
        volume
    }

    pub fn poke(&mut self, address: u16, bytes: &[u8]) {
        for (&byte, address) in bytes.iter().zip(address..=u16::MAX) {
            self.machine.poke(address, byte);
        }
    }

    pub fn peek(&self, address: u16, length: usize) -> Vec<u8> {
        (address..=u16::MAX)
            .take(length)
            .map(|at| self.machine.peek(at))
            .collect()
    }

    pub fn screen(&self) -> String {
        self.machine.text_screen().join("\n")
    }

    #[track_caller]
    pub fn run_to(&mut self, address: u16) {
        self.machine.set_breakpoint(address, true);
        let stop = self.machine.run(PATIENCE);
        self.machine.set_breakpoint(address, false);
        let registers = self.machine.registers();
        assert_eq!(
            stop,
            Stop::Breakpoint(address),
            "{registers:X?}\n{}",
            self.screen()
        );
    }

    /// Runs until the screen shows `text`.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        let end = self.machine.cycles() + PATIENCE;
        while !self.screen().contains(text) {
            assert!(
                self.machine.cycles() < end,
                "no {text:?} in\n{}",
                self.screen()
            );
            self.machine.run(50_000);
        }
    }

    pub fn type_keys(&mut self, keys: &str) {
        for key in keys.bytes() {
            self.machine.run(20_000);
            self.machine.press_key(key);
        }
    }

    /// Lets the machine idle, as it does between calls.
    pub fn idle(&mut self, cycles: u64) {
        self.start("jmp *");
        self.machine.run(cycles);
    }

    /// Makes some assembly language the next thing to run.
    pub fn start(&mut self, source: &str) -> Assembly {
        let source = format!("* = {PROGRAM}\n {source}\n");
        let (files, options) = (builtin::guest_files(), asm::Options::default());
        let program = asm::assemble("test", source.as_bytes(), &files, &options).unwrap();
        self.jump_to(&program.bytes);
        program
    }

    fn jump_to(&mut self, code: &[u8]) {
        self.poke(PROGRAM, code);
        self.machine.set_registers(Registers {
            pc: PROGRAM,
            ..self.machine.registers()
        });
    }

    /// Makes a call's code the next thing to run. Returns the address that it comes back to.
    pub fn start_call(&mut self, number: u8, list: &[u8]) -> u16 {
        let way_in: &[u8] = match self.kernel {
            Kernel::Prodos => &[0x20, 0x00, 0xBF],
            Kernel::Sos => &[0x00],
        };
        let code = [way_in, &[number], &LIST.to_le_bytes()].concat();
        self.poke(LIST, list);
        self.jump_to(&code);
        PROGRAM + code.len() as u16
    }

    /// Makes a call, checks the registers that it comes back with, and returns its list.
    #[track_caller]
    pub fn call(&mut self, number: u8, list: &[u8]) -> Result<Vec<u8>, Code> {
        let before = Registers {
            x: number,
            y: !number,
            ..self.machine.registers()
        };
        self.machine.set_registers(before);
        let end = self.start_call(number, list);
        self.run_to(end);
        let Registers { a, x, y, s, p, .. } = self.machine.registers();
        assert_eq!((x, y, s), (before.x, before.y, before.s));
        let carry = match self.kernel {
            Kernel::Prodos => u8::from(a != 0),
            Kernel::Sos => before.p & 0x01,
        };
        let flags = a & 0x80 | before.p & 0x04 | u8::from(a == 0) << 1 | carry;
        assert_eq!(
            p & 0x87,
            flags,
            "N, I, Z and C after call ${number:02X} gave ${a:02X}"
        );
        match a {
            0 => Ok(self.peek(LIST, list.len())),
            code => Err(code),
        }
    }
}
