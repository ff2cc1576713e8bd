//! CMDSYS, with the results of the Apple II's.

use super::{Functions, Set};
use crate::bytecode::arithmetic::divide;
use crate::plvm::memory::layout;
use crate::plvm::{Error, Stop, Vm};

/// A 64K IIe with 80 columns: lower case is shown, and bytecode lies in main memory.
const MACHID: u8 = 0xA2;
const MAX_COMMAND_LINE: usize = 255;

fn truth(condition: bool) -> Result<u16, Stop> {
    Ok(if condition { 0xFFFF } else { 0 })
}

pub const EXPORTS: Functions = &[
    ("PUTC", |vm| {
        vm.doing(|vm, [c]| vm.console.print(&[c as u8]))
    }),
    ("PUTLN", |vm| vm.doing(|vm, []| vm.console.print(b"\r"))),
    ("PUTS", |vm| {
        vm.doing(|vm, [string]| vm.console.print(vm.memory.string(string)))
    }),
    ("PUTI", |vm| {
        vm.doing(|vm, [i]| vm.console.print((i as i16).to_string().as_bytes()))
    }),
    ("PUTB", |vm| {
        vm.doing(|vm, [b]| vm.console.print(format!("{:02X}", b as u8).as_bytes()))
    }),
    ("PUTH", |vm| {
        vm.doing(|vm, [w]| vm.console.print(format!("{w:04X}").as_bytes()))
    }),
    ("GETC", |vm| {
        vm.returning(|vm, []| vm.console.key().map(u16::from))
    }),
    ("GETS", |vm| vm.returning(gets)),
    ("TOUPPER", |vm| {
        vm.returning(|_, [c]| Ok(c & 0xFF00 | u16::from((c as u8 & 0x7F).to_ascii_uppercase())))
    }),
    ("SEXT", |vm| vm.returning(|_, [b]| Ok(b as i8 as u16))),
    ("DIVMOD", |vm| vm.returning(divmod)),
    ("ISUGT", |vm| vm.returning(|_, [a, b]| truth(a > b))),
    ("ISUGE", |vm| vm.returning(|_, [a, b]| truth(a >= b))),
    ("ISULT", |vm| vm.returning(|_, [a, b]| truth(a < b))),
    ("ISULE", |vm| vm.returning(|_, [a, b]| truth(a <= b))),
    ("MEMSET", |vm| vm.doing(memset)),
    ("MEMCPY", |vm| vm.doing(memcpy)),
    ("STRCPY", |vm| vm.returning(strcpy)),
    ("STRCAT", |vm| vm.returning(strcat)),
    ("HEAPMARK", |vm| vm.returning(|vm, []| Ok(vm.heap))),
    ("HEAPAVAIL", |vm| vm.returning(heapavail)),
    ("HEAPALLOC", |vm| {
        vm.returning(|vm, [size]| Ok(vm.allocate(size.into()).unwrap_or(0)))
    }),
    ("HEAPALLOCALIGN", |vm| vm.returning(heapallocalign)),
    ("HEAPRELEASE", |vm| vm.returning(heaprelease)),
    ("CALL", |vm| vm.returning(call)),
    ("SYSCALL", |vm| {
        vm.returning(|vm, [command, list]| {
            Ok(command & 0xFF00 | u16::from(vm.prodos_call(command as u8, list)?))
        })
    }),
];

/// A module may export these names in place of ours.
pub const REPLACEABLE: Functions = &[
    ("HOME", |vm| vm.doing(|vm, []| vm.console.clear())),
    ("CLS", |vm| vm.doing(|vm, []| vm.console.clear())),
    ("GOTOXY", |vm| {
        vm.doing(|vm, [x, y]| vm.console.move_to(x as u8, y as u8))
    }),
];

impl Vm<'_> {
    pub(super) fn install_cmdsys(&mut self, program: &str) -> Result<(), Error> {
        let line = self
            .options
            .arguments
            .iter()
            .fold(format!("+{program}"), |line, word| line + " " + word);
        if line.len() > MAX_COMMAND_LINE {
            return Err(Error::LongCommandLine(MAX_COMMAND_LINE));
        }
        self.memory
            .set_string(layout::COMMAND_LINE, line.as_bytes());
        self.memory.set_byte(layout::MACHID, MACHID);

        self.install_cmdsys_table()?;
        self.linker.define("MACHID", layout::MACHID);
        self.export(Set::Cmdsys);
        Set::Replaceable
            .functions()
            .for_each(|(name, address)| self.linker.define_default(name, address));
        Ok(())
    }
}

fn gets(vm: &mut Vm, [prompt]: [u16; 1]) -> Result<u16, Stop> {
    // A control character stands for no prompt.
    if prompt as u8 & 0x7F >= b' ' {
        vm.console.print(&[prompt as u8])?;
    }
    let line = vm.console.line()?;
    vm.memory.set_string(layout::INPUT_LINE, &line);
    Ok(layout::INPUT_LINE)
}

fn divmod(vm: &mut Vm, [x, y]: [u16; 2]) -> Result<u16, Stop> {
    let (quotient, remainder) = divide(x as i16, y as i16);
    vm.stack.push(quotient as u16);
    Ok(remainder as u16)
}

fn memset(vm: &mut Vm, [address, pattern, size]: [u16; 3]) -> std::io::Result<()> {
    let pattern = pattern.to_le_bytes();
    let (pairs, odd) = vm.memory.bytes_mut(address, size.into()).as_chunks_mut();
    pairs.fill(pattern);
    odd.fill(pattern[0]);
    Ok(())
}

fn memcpy(vm: &mut Vm, [to, from, size]: [u16; 3]) -> std::io::Result<()> {
    vm.memory.copy(to, from, size.into());
    Ok(())
}

fn strcpy(vm: &mut Vm, [to, from]: [u16; 2]) -> Result<u16, Stop> {
    vm.memory
        .copy(to, from, usize::from(vm.memory.byte(from)) + 1);
    Ok(to)
}

fn strcat(vm: &mut Vm, [to, from]: [u16; 2]) -> Result<u16, Stop> {
    let (length, more) = (vm.memory.byte(to), vm.memory.byte(from));
    vm.memory.copy(
        to.wrapping_add(1 + u16::from(length)),
        from.wrapping_add(1),
        more.into(),
    );
    vm.memory.set_byte(to, length.wrapping_add(more));
    Ok(to)
}

fn heapavail(vm: &mut Vm, []: [u16; 0]) -> Result<u16, Stop> {
    Ok(vm.frame.wrapping_sub(vm.heap))
}

fn heaprelease(vm: &mut Vm, [mark]: [u16; 1]) -> Result<u16, Stop> {
    vm.heap = mark;
    heapavail(vm, [])
}

/// The block begins strictly above the old mark.
fn heapallocalign(vm: &mut Vm, [size, power, old_mark]: [u16; 3]) -> Result<u16, Stop> {
    if old_mark != 0 {
        vm.memory.set_word(old_mark, vm.heap);
    }
    let mask = !u16::MAX.unbounded_shl(power.into());
    let block = (vm.heap | mask)
        .checked_add(1)
        .and_then(|start| Some(start..start.checked_add(size)?));
    Ok(block
        .filter(|block| block.end <= vm.frame)
        .map_or(0, |block| {
            vm.heap = block.end;
            block.start
        }))
}

fn call(vm: &mut Vm, [address, a, x, y, p]: [u16; 5]) -> Result<u16, Stop> {
    // Outside 6502 code, X is the evaluation stack's index.
    let top = std::mem::replace(&mut vm.stack.top, x as u8);
    let flags = vm.registers.p;
    (vm.registers.a, vm.registers.y, vm.registers.p) = (a as u8, y as u8, p as u8);
    vm.call(address)?;
    vm.memory.write(
        layout::CALL_RESULTS,
        &[
            vm.registers.a,
            vm.stack.top,
            vm.registers.y,
            vm.registers.p | 0x30,
        ],
    );
    (vm.stack.top, vm.registers.p) = (top, flags);
    Ok(layout::CALL_RESULTS)
}
