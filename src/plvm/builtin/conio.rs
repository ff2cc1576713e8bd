//! CONIO's text and keys. The dialects' tables differ in five entries.

use super::{Function, Functions, Set};
use crate::bytecode::opcode::Dialect;
use crate::plvm::console::Extent;
use crate::plvm::{Error, Fault, Stop, Vm};

/// Where the monitor keeps its random seed.
const SEED: u16 = 0x4E;
const FIRST_SEED: u16 = 12345;
const TRUE: u16 = 0xFFFF;
const KEY_WAITING: u8 = 0x80;

// The codes of `clear` and `textctrl`.
const CLEAR_LINE: u16 = 1;
const CLEAR_BELOW: u16 = 2;
const CONTROL_ATTRIBUTE: u16 = 1;
const CONTROL_ECHO: u16 = 2;
const CONTROL_CURSOR: u16 = 3;

const GET_KEY: Function = |vm| vm.returning(|vm, []| vm.console.key().map(u16::from));
const GO_TO: Function = |vm| vm.returning(|vm, [x, y]| done(vm.console.move_to(x as u8, y as u8)));
const VIEWPORT: Function = |vm| vm.returning(viewport);
const GRAPHICS: Function = |_| Err(Fault::NoGraphics.into());
/// There is no speaker.
const TONE: Function = |vm| vm.returning(|_, [_duration, _delay]| Ok(0));
const RANDOM: Function = |vm| vm.returning(random);

/// In the order of the table.
pub const V1: Functions = &[
    ("keypressed", |vm| {
        vm.returning(|vm, []| Ok(vm.console.poll()?.map_or(0, |_| TRUE)))
    }),
    ("getkey", GET_KEY),
    ("echo", |vm| vm.returning(|_, [_state]| Ok(0))),
    ("home", |vm| vm.returning(|vm, []| done(vm.console.clear()))),
    ("gotoxy", GO_TO),
    ("viewport", VIEWPORT),
    ("texttype", |vm| {
        vm.returning(|vm, [mask]| done(vm.console.set_style(mask as u8)))
    }),
    ("textmode", |vm| {
        vm.returning(|vm, [_columns]| done(text_mode(vm)))
    }),
    ("grmode", GRAPHICS),
    ("grcolor", GRAPHICS),
    ("grplot", GRAPHICS),
    ("tone", TONE),
    ("rnd", RANDOM),
];

/// In the order of the table.
pub const V2: Functions = &[
    ("keypressed", |vm| {
        vm.returning(|vm, []| Ok(vm.console.poll()?.map_or(0, |key| key | KEY_WAITING).into()))
    }),
    ("getkey", GET_KEY),
    ("putchars", |vm| vm.returning(put_characters)),
    ("clear", |vm| vm.returning(clear)),
    ("gotoxy", GO_TO),
    ("viewport", VIEWPORT),
    ("textctrl", |vm| vm.returning(text_control)),
    ("textmode", |vm| {
        vm.returning(|vm, [columns]| {
            text_mode(vm)?;
            Ok(if (1..=40).contains(&columns) { 40 } else { 80 })
        })
    }),
    ("grmode", GRAPHICS),
    ("grcolor", GRAPHICS),
    ("grplot", GRAPHICS),
    ("tone", TONE),
    ("rnd", RANDOM),
];

impl Vm<'_> {
    pub(super) fn install_conio(&mut self) -> Result<(), Error> {
        let set = match self.options.dialect {
            Dialect::V1 => Set::Conio1,
            Dialect::V2 => Set::Conio2,
        };
        self.memory.set_word(SEED, FIRST_SEED);
        self.install_data("CONIO", &set.table()).map(drop)
    }
}

fn done(result: std::io::Result<()>) -> Result<u16, Stop> {
    Ok(result.map(|()| 0)?)
}

fn viewport(vm: &mut Vm, [left, top, width, height]: [u16; 4]) -> Result<u16, Stop> {
    done(match width == 0 || height == 0 {
        true => vm.console.set_window(0, 0),
        false => vm.console.set_window(left as u8, top as u8),
    })
}

fn text_mode(vm: &mut Vm) -> std::io::Result<()> {
    vm.console.set_window(0, 0)?;
    vm.console.clear()
}

fn random(vm: &mut Vm, []: [u16; 0]) -> Result<u16, Stop> {
    let old = vm.memory.word(SEED);
    let seed = match vm.options.dialect {
        Dialect::V1 => old.wrapping_mul(3).wrapping_add(123),
        Dialect::V2 => old.wrapping_mul(2).wrapping_add(125) ^ (old & 0xFF) ^ (old >> 8),
    };
    vm.memory.set_word(SEED, seed);
    Ok(seed & 0x7FFF)
}

/// An address in the zero page stands for that character, repeated.
fn put_characters(vm: &mut Vm, [count, address]: [u16; 2]) -> Result<u16, Stop> {
    let count = usize::try_from(count as i16).unwrap_or(0);
    done(match u8::try_from(address) {
        Ok(character) => vm.console.print(&vec![character; count]),
        Err(_) => vm.console.print(vm.memory.bytes(address, count)),
    })
}

fn clear(vm: &mut Vm, [what]: [u16; 1]) -> Result<u16, Stop> {
    done(match what {
        CLEAR_LINE => vm.console.erase(Extent::Line),
        CLEAR_BELOW => vm.console.erase(Extent::Screen),
        _ => vm.console.clear(),
    })
}

fn text_control(vm: &mut Vm, [code, value]: [u16; 2]) -> Result<u16, Stop> {
    match code {
        CONTROL_ATTRIBUTE => vm.console.set_style(value as u8)?,
        CONTROL_ECHO | CONTROL_CURSOR => {}
        _ => return Ok(0),
    }
    Ok(TRUE)
}
