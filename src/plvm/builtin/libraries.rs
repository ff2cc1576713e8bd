//! ARGS and LONGJMP, and the choice of the libraries that are built in.

use super::{Functions, Set};
use crate::bytecode::opcode::Dialect;
use crate::plvm::memory::layout;
use crate::plvm::{Error, Stop, Vm};

/// A LONGJMP environment holds the zero page from the evaluation stack up, then the stack page.
const SAVED_END: u16 = 0x200;
/// Scratch bytes of the zero page, in which X and S are saved with it.
const SAVED_X: u16 = 0xE4;
const SAVED_S: u16 = 0xE5;

pub const ARGS: Functions = &[
    ("ARGFIRST", |vm| vm.returning(|vm, []| Ok(first_word(vm)))),
    ("ARGNEXT", |vm| {
        vm.returning(|vm, [word]| Ok(next_word(vm, word)))
    }),
];

pub const LONGJMP: Functions = &[
    ("EXCEPT", |vm| vm.returning(except)),
    ("THROW", |vm| vm.returning(throw)),
];

impl Vm<'_> {
    /// Loads a library that is part of this VM, if there is one of that name.
    pub(in super::super) fn install_library(&mut self, name: &str) -> Result<bool, Error> {
        match name {
            "ARGS" | "LONGJMP" => {
                self.install_data(name, &[0])?;
                self.export(if name == "ARGS" {
                    Set::Args
                } else {
                    Set::Longjmp
                });
            }
            // 2.x's is the machines' own module.
            "FILEIO" if self.options.dialect == Dialect::V1 => {
                self.install_data(name, &Set::Fileio.table())?;
                self.install_data("PERR", &[0])?;
            }
            "CONIO" => self.install_conio()?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Cuts a copy of the command line into strings that follow each other and end with an empty one.
fn first_word(vm: &mut Vm) -> u16 {
    let line = vm.memory.text(layout::COMMAND_LINE);
    let mut address = layout::ARGUMENTS;
    for word in line.split(' ').filter(|word| !word.is_empty()).chain([""]) {
        vm.memory.set_string(address, word.as_bytes());
        address += 1 + word.len() as u16;
    }
    layout::ARGUMENTS
}

fn next_word(vm: &Vm, word: u16) -> u16 {
    match vm.memory.byte(word) {
        0 => word,
        length => word.wrapping_add(1 + u16::from(length)),
    }
}

fn except(vm: &mut Vm, [environment]: [u16; 1]) -> Result<u16, Stop> {
    vm.store_zero_page();
    vm.memory.set_byte(SAVED_X, vm.stack.top);
    vm.memory.set_byte(SAVED_S, vm.registers.s);
    let start = u16::from(vm.stack.layout.high);
    vm.memory
        .copy(environment, start, (SAVED_END - start).into());
    Ok(0)
}

/// Returns `value` from the call of `except` that filled the environment.
fn throw(vm: &mut Vm, [environment, value]: [u16; 2]) -> Result<u16, Stop> {
    // The last byte of the stack page is the length of the input line.
    let start = u16::from(vm.stack.layout.high);
    vm.memory
        .copy(start, environment, (SAVED_END - 1 - start).into());
    (vm.stack.top, vm.registers.s) = (vm.memory.byte(SAVED_X), vm.memory.byte(SAVED_S));
    vm.load_zero_page();
    Ok(value)
}
