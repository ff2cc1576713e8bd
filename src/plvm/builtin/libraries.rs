//! ARGS, CONIO and LONGJMP, with upstream's binary interfaces.

use super::{Functions, Set};
use crate::plvm::memory::layout;
use crate::plvm::{Error, Fault, Stop, Vm};

/// Where the monitor keeps its random seed.
const SEED: u16 = 0x4E;
const FIRST_SEED: u16 = 12345;
/// A LONGJMP environment holds the zero page from ESTKH up, then the stack page.
const SAVED_ZERO_PAGE: u16 = 0x40;
/// Scratch bytes of the zero page, in which X and S are saved with it.
const SAVED_X: u16 = 0xE4;
const SAVED_S: u16 = 0xE5;

pub const ARGS: Functions = &[
    ("ARGFIRST", |vm| vm.returning(|vm, []| Ok(first_word(vm)))),
    ("ARGNEXT", |vm| {
        vm.returning(|vm, [word]| Ok(next_word(vm, word)))
    }),
];

/// In the order of the table.
pub const CONIO: Functions = &[
    ("keypressed", |vm| {
        vm.returning(|vm, []| Ok(vm.console.poll()?.map_or(0, |_| 0xFFFF)))
    }),
    ("getkey", |vm| {
        vm.returning(|vm, []| vm.console.key().map(u16::from))
    }),
    ("echo", |vm| vm.returning(|_, [_state]| Ok(0))),
    ("home", |vm| vm.returning(|vm, []| done(vm.console.clear()))),
    ("gotoxy", |vm| {
        vm.returning(|vm, [x, y]| done(vm.console.move_to(x as u8, y as u8)))
    }),
    ("viewport", |vm| {
        vm.returning(|vm, [left, top, width, height]| {
            let (left, top) = if width == 0 || height == 0 {
                (0, 0)
            } else {
                (left as u8, top as u8)
            };
            done(vm.console.set_window(left, top))
        })
    }),
    ("texttype", |vm| {
        vm.returning(|vm, [mask]| done(vm.console.set_style(mask as u8)))
    }),
    ("textmode", |vm| {
        vm.returning(|vm, [_columns]| {
            done(
                vm.console
                    .set_window(0, 0)
                    .and_then(|()| vm.console.clear()),
            )
        })
    }),
    ("grmode", |_| Err(Fault::NoGraphics.into())),
    ("grcolor", |_| Err(Fault::NoGraphics.into())),
    ("grplot", |_| Err(Fault::NoGraphics.into())),
    // There is no speaker.
    ("tone", |vm| vm.returning(|_, [_duration, _delay]| Ok(0))),
    ("rnd", |vm| {
        vm.returning(|vm, []| {
            let seed = vm.memory.word(SEED).wrapping_mul(3).wrapping_add(123);
            vm.memory.set_word(SEED, seed);
            Ok(seed & 0x7FFF)
        })
    }),
];

pub const LONGJMP: Functions = &[
    ("EXCEPT", |vm| vm.returning(except)),
    ("THROW", |vm| vm.returning(throw)),
];

impl Vm<'_> {
    /// Loads a library that is part of this VM, if there is one of that name.
    pub(in super::super) fn install_library(&mut self, name: &str) -> Result<bool, Error> {
        let table = |set: Set| {
            set.functions()
                .flat_map(|(_, address)| address.to_le_bytes())
                .collect::<Vec<_>>()
        };
        match name {
            "ARGS" | "LONGJMP" => {
                self.install_data(name, &[0])?;
                self.export(if name == "ARGS" {
                    Set::Args
                } else {
                    Set::Longjmp
                });
            }
            "FILEIO" => {
                self.install_data(name, &table(Set::Fileio))?;
                self.install_data("PERR", &[0])?;
            }
            "CONIO" => {
                self.install_data(name, &table(Set::Conio))?;
                self.memory.set_word(SEED, FIRST_SEED);
            }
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

fn done(result: std::io::Result<()>) -> Result<u16, Stop> {
    Ok(result.map(|()| 0)?)
}

fn except(vm: &mut Vm, [environment]: [u16; 1]) -> Result<u16, Stop> {
    vm.store_zero_page();
    vm.memory.set_byte(SAVED_X, vm.stack.top);
    vm.memory.set_byte(SAVED_S, vm.registers.s);
    vm.memory.copy(
        environment,
        layout::ESTKH,
        usize::from(SAVED_ZERO_PAGE) + 0x100,
    );
    Ok(0)
}

/// Returns `value` from the call of `except` that filled the environment.
fn throw(vm: &mut Vm, [environment, value]: [u16; 2]) -> Result<u16, Stop> {
    // The last byte of the stack page is the length of the input line.
    vm.memory.copy(
        layout::ESTKH,
        environment,
        usize::from(SAVED_ZERO_PAGE) + 0xFF,
    );
    (vm.stack.top, vm.registers.s) = (vm.memory.byte(SAVED_X), vm.memory.byte(SAVED_S));
    vm.load_zero_page();
    Ok(value)
}
