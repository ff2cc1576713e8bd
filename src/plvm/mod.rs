//! The portable VM: PLASMA modules run on the host, with no Apple around them.
//!
//! There is one 64K memory, laid out as on an Apple II. Control passes between three kinds of
//! code, each of which may call the others: bytecode (`interpret`), 6502 code on the emulator's
//! processor (`native`), and routines written in Rust (`builtin`), which stand at addresses where the
//! Apple has ROM. All return addresses lie on the 6502's stack, so code that saves and restores
//! that stack and the zero page can switch threads or unwind, as it can on the real VM.
//!
//! Modules, the terminal and files are reached only through the traits of [`io`].

mod builtin;
mod console;
mod error;
mod files;
mod gate;
mod interpret;
pub mod io;
mod loader;
mod memory;
mod native;

pub use error::Error;

use crate::bytecode::opcode::Dialect;
use crate::cpu::Registers;
use console::Console;
use error::Fault;
use files::Files;
use io::{Io, Library};
use loader::Linker;
use memory::{EvaluationStack, Memory, layout};

/// How to run a program.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The system to stand in for, which every module must suit.
    pub dialect: Dialect,
    /// The words after the program's name on its command line.
    pub arguments: Vec<String>,
    /// Leaves out the `Load module` lines.
    pub quiet: bool,
    /// Gives each bytecode instruction to [`io::Terminal::report`].
    pub trace: bool,
    /// An exported function to call after the main routine.
    pub call: Option<String>,
}

/// What runs next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Control {
    Bytecode(u16),
    /// 6502 code, or a built-in routine if the address is in their range.
    Native(u16),
    /// The function that the VM itself called has returned.
    Finished,
}

/// Why everything stops.
#[derive(Debug)]
enum Stop {
    /// The program asked to, or waits for input that will never come.
    Quit,
    Fault(Fault),
    Error(Error),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<std::io::Error> for Stop {
    fn from(cause: std::io::Error) -> Self {
        Self::Error(Error::Console(cause))
    }
}

struct Vm<'a> {
    memory: Memory,
    stack: EvaluationStack,
    /// The frame of the running function, and the first free byte of the heap below it.
    frame: u16,
    heap: u16,
    /// X is kept equal to the evaluation stack's index only while 6502 code runs.
    registers: Registers,
    /// Full pages of the 6502's stack, set aside so that recursion can go deeper than on an Apple.
    stack_pages: Vec<native::StackPage>,
    /// The last address in a module at which code ran, for messages.
    place: u16,
    /// How many built-in routines are waiting for a call that they made.
    nested_calls: usize,
    linker: Linker,
    files: Files<'a>,
    /// How many files FILEIO could open at once on an Apple II.
    file_buffers: usize,
    library: &'a mut dyn Library,
    console: Console<'a>,
    options: &'a Options,
}

/// Loads the module `name` with those that it imports, runs it, and gives its main routine's result.
pub fn run<'a>(name: &str, io: Io<'a>, options: &'a Options) -> Result<i16, Error> {
    let mut vm = Vm {
        memory: Memory::new(),
        stack: EvaluationStack::new(options.dialect.stack()),
        frame: layout::FRAMES_END,
        heap: layout::HEAP_START,
        registers: Registers {
            s: layout::EMPTY_STACK_POINTER,
            ..Registers::default()
        },
        stack_pages: Vec::new(),
        place: 0,
        nested_calls: 0,
        linker: Linker::default(),
        files: Files::new(io.files, &options.arguments),
        file_buffers: 1,
        library: io.library,
        console: Console::new(io.terminal),
        options,
    };
    let outcome = vm.start(name);
    let saved = vm.files.close_all_but(&[]);
    let flushed = vm.console.finish();
    let result = match outcome {
        Ok(result) => result,
        Err(Stop::Quit) => 0,
        Err(Stop::Fault(fault)) => {
            return Err(Error::Crash {
                fault,
                place: vm.linker.describe(vm.place),
            });
        }
        Err(Stop::Error(error)) => return Err(error),
    };
    saved?;
    flushed.map(|()| result).map_err(Error::Console)
}

impl Vm<'_> {
    fn start(&mut self, name: &str) -> Result<i16, Stop> {
        self.install_system(name)?;
        let result = self.load(name)?;
        if let Some(function) = &self.options.call {
            let address = self.linker.lookup(&function.to_ascii_uppercase());
            return self
                .call_for_result(address.ok_or_else(|| Error::NoSuchExport(function.clone()))?);
        }
        Ok(result)
    }

    /// Calls a function without arguments, on an evaluation stack of its own.
    fn call_for_result(&mut self, address: u16) -> Result<i16, Stop> {
        let empty = EvaluationStack::new(self.stack.layout);
        let outer = std::mem::replace(&mut self.stack, empty);
        let outcome = self.call(address);
        let inner = std::mem::replace(&mut self.stack, outer);
        outcome.map(|()| inner.values().first().map_or(0, |&top| top as i16))
    }

    /// Runs the code at `address` until it returns.
    fn call(&mut self, address: u16) -> Result<(), Stop> {
        const MAX_NESTED_CALLS: usize = 64;
        if self.nested_calls == MAX_NESTED_CALLS {
            return Err(Fault::CallsTooDeep.into());
        }
        self.nested_calls += 1;
        self.push_return(gate::Gate::Finish.address() - 1)?;
        let mut control = Control::Native(address);
        loop {
            control = match control {
                Control::Bytecode(pc) => self.interpret(pc)?,
                Control::Native(pc @ layout::BUILTIN_START..) => self.run_builtin(pc)?,
                Control::Native(pc) => self.run_6502(pc)?,
                Control::Finished => break,
            };
        }
        self.nested_calls -= 1;
        Ok(())
    }
}
