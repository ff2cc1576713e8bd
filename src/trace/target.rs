//! Where the guest keeps the program and the VM's state, by the labels in its sources.

use std::ops::Range;
use std::sync::Arc;

use super::map::{Map, ModuleAddress};
use crate::bytecode::opcode::Dialect;
use crate::machine::{Bank, Machine, Stop};
use crate::system::{self, Error, Family, System};

pub const STACK_PAGE: u16 = 0x100;
/// The shell's stack pointer when the 6502's stack is empty.
pub const STACK_BASE: u8 = 0xFE;
/// Above the Apple II's VM, where a program knows only of the ROM.
const APPLE2_MONITOR: u16 = 0xE000;
/// Where SOS has an interpreter's zero page, with its stack in the next.
const SOS_USER_ZERO_PAGE: u16 = 0x1A00;
/// The part of an Apple ///'s memory that is switched.
pub const BANKED: Range<u16> = 0x2000..0xA000;

/// A watched address in the shell or the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    ModuleLoaded,
    MainReturned,
    HeapReleased,
    /// The shell has caught a BRK or an undefined opcode, whose address is in Y and A.
    Crashed,
    /// SOS can make nothing of the bytes after a BRK.
    BadCall,
}

/// The addresses of the VM's and the loader's variables.
#[derive(Clone)]
pub struct Vm {
    /// Each bytecode instruction starts here.
    pub dispatch: u16,
    pub frame_pointer: u16,
    /// The lowest byte of the frames and their strings.
    pub pool_pointer: u16,
    pub heap: u16,
    /// The two halves of the evaluation stack.
    pub stack_low: u16,
    pub stack_high: u16,
    /// X when that is empty.
    pub stack_size: u8,
    /// The Apple ///'s interpreter, whose BRKs are all meant.
    pub interpreter: Range<u16>,
    pub instruction_pointer: u16,
    pub running_bank: u16,
    pub module_name: u16,
    pub data_shift: u16,
    pub code_shift: u16,
    pub code_bank: u16,
}

/// Where a module is, as distances from its module addresses.
#[derive(Clone)]
pub struct Relocation {
    pub data: Range<u16>,
    pub data_shift: u16,
    pub code_shift: u16,
    /// Zero for ordinary memory.
    pub code_bank: u8,
}

#[derive(Clone)]
pub struct Target {
    pub map: Arc<Map>,
    pub family: Family,
    pub vm: Vm,
    pub labels: Vec<(u16, Label)>,
    following: bool,
    /// For each module of the map.
    pub relocations: Vec<Option<Relocation>>,
    /// The bank that holds the heap.
    pub heap_bank: Bank,
    /// Whether a program may be running that the map knows nothing of.
    pub has_unmapped_program: bool,
}

impl Target {
    /// For the system that today's sources build.
    pub fn new(system: System, map: Map) -> Result<Self, Error> {
        let family = system.family;
        let find = |source: &str, name: &str| {
            let address = system.assemble(source)?.address(name);
            address.ok_or_else(|| Error::no_label(source, name))
        };
        let shell = |name| find(family.shell_source(), name);
        let mut labels = vec![
            (shell("watch_module_loaded")?, Label::ModuleLoaded),
            (shell("watch_main_returned")?, Label::MainReturned),
            (shell("cmd_heaprelease")?, Label::HeapReleased),
            (shell("watch_crash")?, Label::Crashed),
        ];
        let mut interpreter = 0..0;
        if family == Family::Apple3 {
            for name in ["watch_unknown_call", "watch_miscounted_call"] {
                labels.push((find(system::SOS_SOURCE, name)?, Label::BadCall));
            }
            interpreter = shell("FRAMES_TOP")?..shell("INTERP_END")?;
        }
        let vm = Vm {
            dispatch: shell("FETCHOP")?,
            frame_pointer: shell("IFP")?,
            pool_pointer: shell("PP")?,
            heap: shell("heap")?,
            stack_low: shell("ESTKL")?,
            stack_high: shell("ESTKH")?,
            stack_size: shell("STACK_EMPTY")? as u8,
            interpreter,
            instruction_pointer: shell("IP")?,
            running_bank: shell(if family == Family::Apple3 {
                "IPX"
            } else {
                "IN_AUX"
            })?,
            module_name: shell("subject")?,
            data_shift: shell("data_shift")?,
            code_shift: shell("code_shift")?,
            code_bank: shell("code_bank")?,
        };
        Ok(Self::with_addresses(family, vm, labels, map))
    }

    /// For a system that need not be today's.
    pub fn with_addresses(family: Family, vm: Vm, labels: Vec<(u16, Label)>, map: Map) -> Self {
        let relocations = vec![None; map.modules.len()];
        Self {
            map: Arc::new(map),
            family,
            vm,
            labels,
            following: false,
            relocations,
            heap_bank: Bank::Main,
            has_unmapped_program: false,
        }
    }

    /// The system's, which its evaluation stack shows even in a snapshot.
    pub fn dialect(&self) -> Dialect {
        let is_in_use = |dialect: &Dialect| u16::from(dialect.stack().high) == self.vm.stack_high;
        Dialect::ALL.into_iter().find(is_in_use).unwrap_or_default()
    }

    /// Starts or ends the watch on the labels.
    pub(super) fn follow(&mut self, machine: &mut Machine, on: bool) {
        if std::mem::replace(&mut self.following, on) != on {
            // The shell's watch owns the breakpoint for a crash.
            for &(address, _) in self
                .labels
                .iter()
                .filter(|(_, label)| *label != Label::Crashed)
            {
                machine.set_breakpoint(address, on);
            }
        }
    }

    pub(super) fn forget(&mut self) {
        self.relocations.fill(None);
        self.has_unmapped_program = false;
    }

    /// Whether the program is running, with some of it in memory.
    pub fn is_live(&self) -> bool {
        self.following
            && (self.has_unmapped_program || self.relocations.iter().any(Option::is_some))
    }

    /// The label that the machine stopped at, if it did.
    #[inline]
    pub(super) fn reached(&mut self, stop: Stop, machine: &Machine) -> Option<Label> {
        let Stop::Breakpoint(pc) = stop else {
            return None;
        };
        let &(_, label) = self
            .labels
            .iter()
            .find(|&&(address, _)| address == pc && self.following)?;
        if label == Label::ModuleLoaded {
            self.note_module(machine);
        }
        Some(label)
    }

    fn note_module(&mut self, machine: &Machine) {
        self.heap_bank = machine.bank_at(BANKED.start);
        let text = machine.peek_word(self.vm.module_name);
        let letters =
            (1..=machine.peek(text)).map(|index| machine.peek(text.wrapping_add(index.into())));
        let path: String = letters.map(|byte| char::from(byte & 0x7F)).collect();
        let name = path.rsplit('/').next().unwrap_or_default();
        if let Some(index) = self
            .map
            .modules
            .iter()
            .position(|module| module.name.eq_ignore_ascii_case(name))
        {
            let module = &self.map.modules[index].module;
            let data_shift = machine.peek_word(self.vm.data_shift);
            self.relocations[index] = Some(Relocation {
                data: module.data_start().wrapping_add(data_shift)
                    ..module.bytecode_start().wrapping_add(data_shift),
                data_shift,
                code_shift: data_shift.wrapping_add(machine.peek_word(self.vm.code_shift)),
                code_bank: machine.peek(self.vm.code_bank),
            });
        }
    }

    /// A byte as the program sees it, even while the VM or the kernel has other memory switched in.
    pub fn byte(&self, machine: &Machine, address: u16) -> u8 {
        match self.locate(machine, address) {
            Some((bank, address)) => machine.peek_bank(bank, address),
            None => machine.peek(address),
        }
    }

    /// Changes that byte, if it is RAM.
    pub fn set_byte(&self, machine: &mut Machine, address: u16, value: u8) {
        match self.locate(machine, address) {
            Some((bank, address)) => machine.poke_bank(bank, address, value),
            None => machine.poke(address, value),
        }
    }

    /// Where the program's byte is, unless it is wherever the processor would find it now.
    #[inline]
    fn locate(&self, machine: &Machine, address: u16) -> Option<(Bank, u16)> {
        Some(match (self.family, address) {
            _ if self.map.modules.is_empty() && !self.is_live() => return None,
            (Family::Apple2, ..0xC000) => (Bank::Main, address),
            (Family::Apple2, APPLE2_MONITOR..) => (self.bank(machine, address), address),
            (Family::Apple3, ..0x200) => (Bank::Main, SOS_USER_ZERO_PAGE + address),
            (Family::Apple3, _) if BANKED.contains(&address) => (self.heap_bank, address),
            _ => return None,
        })
    }

    /// The bank that a user means by an address.
    pub fn bank(&self, machine: &Machine, address: u16) -> Bank {
        let is_monitor = self.family == Family::Apple2
            && !self.map.modules.is_empty()
            && address >= APPLE2_MONITOR;
        if is_monitor && machine.registers().pc < APPLE2_MONITOR {
            Bank::Rom
        } else {
            machine.bank_at(address)
        }
    }

    pub fn word(&self, machine: &Machine, address: u16) -> u16 {
        u16::from_le_bytes([
            self.byte(machine, address),
            self.byte(machine, address.wrapping_add(1)),
        ])
    }

    /// The evaluation stack's entry at index `x`.
    pub fn stack_entry(&self, machine: &Machine, x: u8) -> u16 {
        u16::from_le_bytes(
            [self.vm.stack_low, self.vm.stack_high]
                .map(|half| self.byte(machine, (half + u16::from(x)) & 0xFF)),
        )
    }

    fn loaded(&self) -> impl Iterator<Item = (usize, &Relocation)> {
        self.relocations
            .iter()
            .enumerate()
            .filter_map(|(index, relocation)| Some((index, relocation.as_ref()?)))
    }

    /// Where a place is in memory, once its module is loaded.
    pub fn address_of(&self, place: ModuleAddress) -> Option<u16> {
        let relocation = self.relocations[place.module].as_ref()?;
        let is_data = place.address < self.map.modules[place.module].module.bytecode_start();
        Some(place.address.wrapping_add(if is_data {
            relocation.data_shift
        } else {
            relocation.code_shift
        }))
    }

    /// The program's data or native code at an address.
    #[inline]
    pub fn data_place(&self, address: u16) -> Option<ModuleAddress> {
        let (module, relocation) = self
            .loaded()
            .find(|(_, relocation)| relocation.data.contains(&address))?;
        Some(ModuleAddress {
            module,
            address: address.wrapping_sub(relocation.data_shift),
        })
    }

    /// The same, if that is what the processor would fetch now.
    #[inline]
    pub fn native_place(&self, machine: &Machine, address: u16) -> Option<ModuleAddress> {
        self.data_place(address)
            .filter(|_| [self.heap_bank, Bank::Main].contains(&machine.bank_at(address)))
    }

    /// The program's bytecode at an address, in any bank.
    pub fn bytecode_places(&self, address: u16) -> impl Iterator<Item = ModuleAddress> {
        self.loaded().filter_map(move |(module, relocation)| {
            let (file, address) = (
                &self.map.modules[module].module,
                address.wrapping_sub(relocation.code_shift),
            );
            (file.bytecode_start()..file.end())
                .contains(&address)
                .then_some(ModuleAddress { module, address })
        })
    }

    /// At [`Vm::dispatch`]: the instruction that is next, if it is the program's.
    pub fn dispatched(&self, machine: &Machine) -> Option<ModuleAddress> {
        let address = machine
            .peek_word(self.vm.instruction_pointer)
            .wrapping_add(machine.registers().y.into());
        let bank = self.byte(machine, self.vm.running_bank);
        let is_running = |relocation: &Relocation| match self.family {
            Family::Apple1 => true,
            Family::Apple2 => (relocation.code_bank != 0) == (bank & 0x80 != 0),
            Family::Apple3 => relocation.code_bank == bank,
        };
        self.bytecode_places(address).find(|place| {
            self.relocations[place.module]
                .as_ref()
                .is_some_and(is_running)
        })
    }
}
