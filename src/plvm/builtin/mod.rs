//! Routines written in Rust, which programs call as if they were 6502 code.

mod cmdsys;
mod cmdsys_table;
mod conio;
mod fileio;
mod libraries;
mod prodos;

use super::gate::Gate;
use super::memory::layout;
use super::native::JMP;
use super::{Control, Error, Fault, Stop, Vm};

/// A function that takes its arguments from the evaluation stack and leaves its results there.
type Function = fn(&mut Vm) -> Result<(), Stop>;
type Functions = &'static [(&'static str, Function)];

/// Each set of functions has a page of addresses, from `FIRST_PAGE` on.
const SETS: [Functions; 8] = [
    cmdsys::EXPORTS,
    cmdsys::REPLACEABLE,
    cmdsys_table::FUNCTIONS,
    libraries::ARGS,
    fileio::FILEIO,
    conio::V1,
    conio::V2,
    libraries::LONGJMP,
];
const FIRST_PAGE: u8 = 0xD1;

/// The index of each of [`SETS`].
#[derive(Clone, Copy)]
enum Set {
    Cmdsys,
    Replaceable,
    CmdsysTable,
    Args,
    Fileio,
    Conio1,
    Conio2,
    Longjmp,
}

impl Set {
    fn functions(self) -> impl Iterator<Item = (&'static str, u16)> {
        let page = FIRST_PAGE + self as u8;
        (0..)
            .zip(SETS[self as usize])
            .map(move |(index, &(name, _))| (name, u16::from_be_bytes([page, index])))
    }

    /// Their addresses, as a module's table holds them.
    fn table(self) -> Vec<u8> {
        let addresses = self.functions().map(|(_, address)| address);
        addresses.flat_map(u16::to_le_bytes).collect()
    }
}

/// The monitor's entries that need no Apple.
mod monitor {
    pub const HOME: u16 = 0xFC58;
    pub const RDKEY: u16 = 0xFD0C;
    pub const CROUT: u16 = 0xFD8E;
    pub const PRBYTE: u16 = 0xFDDA;
    pub const COUT: u16 = 0xFDED;
    pub const COUT1: u16 = 0xFDF0;
    /// Known to hold an `RTS`, which code calls to learn its own address.
    pub const IORTS: u16 = 0xFF58;
}

impl Vm<'_> {
    /// Sets up the vectors and CMDSYS for the program `name`.
    pub(super) fn install_system(&mut self, name: &str) -> Result<(), Error> {
        for (vector, gate) in [
            (layout::INTERPRET_INLINE, Gate::InlineBytecode),
            (layout::INTERPRET_INDIRECT, Gate::IndirectBytecode),
            (layout::MLI, Gate::Mli),
        ] {
            self.memory.set_byte(vector, JMP);
            self.memory.set_word(vector + 1, gate.address());
        }
        self.memory.set_byte(layout::JMPTMP, JMP);
        self.memory
            .set_word(layout::BRK_VECTOR, Gate::Break.address());
        self.install_cmdsys(name)
    }

    /// Puts a built-in module's data on the heap and makes its name known.
    fn install_data(&mut self, module: &str, data: &[u8]) -> Result<u16, Error> {
        let address = self
            .allocate(data.len())
            .ok_or_else(|| Error::OutOfMemory(module.into()))?;
        self.memory.write(address, data);
        self.linker.define(module, address);
        Ok(address)
    }

    fn export(&mut self, set: Set) {
        set.functions()
            .for_each(|(name, address)| self.linker.define(name, address));
    }

    pub(super) fn run_builtin(&mut self, address: u16) -> Result<Control, Stop> {
        if let Some(gate) = Gate::at(address) {
            return self.pass_gate(gate);
        }
        let [page, index] = address.to_be_bytes();
        match SETS
            .get(usize::from(page.wrapping_sub(FIRST_PAGE)))
            .and_then(|set| set.get(usize::from(index)))
        {
            Some((_, function)) => {
                self.check_stack()?;
                function(self)?;
                self.pass_on_file_warnings();
                self.check_stack()?;
            }
            None => self.run_monitor(address)?,
        }
        Ok(self.return_to_native())
    }

    fn check_stack(&self) -> Result<(), Fault> {
        match self.stack.top {
            top if top <= self.stack.depth() => Ok(()),
            0x80.. => Err(Fault::StackOverflow(self.stack.depth())),
            _ => Err(Fault::StackUnderflow),
        }
    }

    fn pass_gate(&mut self, gate: Gate) -> Result<Control, Stop> {
        Ok(match gate {
            Gate::Finish => Control::Finished,
            Gate::ReturnToBytecode => {
                self.check_stack()?;
                Control::Bytecode(self.pop_return())
            }
            Gate::ReturnToNative => self.return_to_native(),
            Gate::PreviousStackPage => self.previous_stack_page()?,
            Gate::InlineBytecode | Gate::IndirectBytecode => {
                self.check_stack()?;
                let after_call = self.pop_return().wrapping_add(1);
                let pc = if matches!(gate, Gate::InlineBytecode) {
                    after_call
                } else {
                    self.memory.word(after_call)
                };
                self.note_place(pc);
                self.enter_bytecode(pc)?
            }
            Gate::Mli => self.inline_prodos_call()?,
            Gate::Break => {
                // BRK pushed the flags, and before them its own address plus two.
                self.registers.s = self.registers.s.wrapping_add(1);
                let address = self.pop_return().wrapping_sub(2);
                self.note_place(address);
                if self.place != address {
                    self.note_native_caller();
                }
                return Err(Fault::Break(address).into());
            }
        })
    }

    /// Records the caller as the place of a bad call.
    fn note_native_caller(&mut self) {
        let caller = match self.pop_return() {
            gate if gate == Gate::ReturnToBytecode.address() - 1 => {
                self.pop_return().wrapping_sub(1)
            }
            caller => caller,
        };
        self.note_place(caller);
    }

    fn run_monitor(&mut self, address: u16) -> Result<(), Stop> {
        let a = self.registers.a;
        match address {
            monitor::HOME => self.console.clear()?,
            monitor::RDKEY => self.registers.a = self.console.key()? | 0x80,
            monitor::CROUT => self.console.print(b"\r")?,
            monitor::PRBYTE => self.console.print(format!("{a:02X}").as_bytes())?,
            monitor::COUT | monitor::COUT1 => self.console.print(&[a])?,
            monitor::IORTS => {}
            _ => {
                self.note_native_caller();
                return Err(Fault::NoFirmware(address).into());
            }
        }
        Ok(())
    }

    /// Makes a function of one that computes a word from `N` arguments.
    fn returning<const N: usize>(
        &mut self,
        function: impl FnOnce(&mut Self, [u16; N]) -> Result<u16, Stop>,
    ) -> Result<(), Stop> {
        let arguments = self.stack.pop();
        self.check_stack()?;
        let result = function(self, arguments)?;
        self.stack.push(result);
        Ok(())
    }

    /// The same for one with no result.
    fn doing<const N: usize>(
        &mut self,
        function: impl FnOnce(&mut Self, [u16; N]) -> std::io::Result<()>,
    ) -> Result<(), Stop> {
        let arguments = self.stack.pop();
        self.check_stack()?;
        Ok(function(self, arguments)?)
    }
}
