//! The `cmdsys` table, which 2.x makes longer.

use super::{Functions, Set};
use crate::bytecode::opcode::Dialect;
use crate::media::prodos::is_valid_name;
use crate::plvm::files::FileResult;
use crate::plvm::memory::layout;
use crate::plvm::{Error, Fault, Stop, Vm};

/// The table is the first thing on the heap.
const TABLE: u16 = layout::HEAP_START;
const SYSERR: u16 = TABLE + 16;
const SYSFLAGS: u16 = TABLE + 23;
/// The longest name that a module exports.
const MAX_SYMBOL: usize = 16;

/// The loader's error codes, which `modexec` negates.
mod code {
    pub const EMPTY_NAME: i16 = 0x01;
    pub const BAD_NAME: i16 = 0x40;
    pub const NOT_FOUND: i16 = 0x46;
    pub const UNDEFINED: i16 = 0x81;
    pub const DAMAGED: i16 = 0x82;
    pub const OUT_OF_MEMORY: i16 = 0x83;
    pub const IMPORT_LOOP: i16 = 0x84;
}

/// In the order of the table. 1.x has only the first.
pub const FUNCTIONS: Functions = &[
    ("modexec", |vm| vm.returning(modexec)),
    ("sysopen", |vm| {
        vm.returning(|vm, [path]| {
            let result = vm.files.open(&vm.memory.text(path));
            Ok(noting_error(vm, result).map_or(0, u16::from))
        })
    }),
    ("sysclose", |vm| {
        vm.returning(|vm, [file]| {
            let result = vm.files.close(file as u8);
            Ok(noting_error(vm, result).map_or_else(|error| error as u16, |()| 0))
        })
    }),
    ("sysread", |vm| {
        vm.returning(|vm, [file, buffer, size]| {
            let result = vm.read_file(file as u8, buffer, size);
            Ok(noting_error(vm, result).unwrap_or(0))
        })
    }),
    ("syswrite", |vm| {
        vm.returning(|vm, [file, buffer, size]| {
            let result = vm.write_file(file as u8, buffer, size);
            Ok(noting_error(vm, result).unwrap_or(0))
        })
    }),
    ("sysexec", |_| Err(Fault::NoSystemPrograms.into())),
    ("lookupsym", |vm| vm.returning(lookupsym)),
];

impl Vm<'_> {
    pub(super) fn install_cmdsys_table(&mut self) -> Result<(), Error> {
        let functions: Vec<u8> = Set::CmdsysTable.table();
        let (version, rest): (u16, _) = match self.options.dialect {
            // It ends with the two console bytes of the Apple ///.
            Dialect::V1 => (0x0120, [&functions[..2], &[0; 2]].concat()),
            // `syserr` and the JIT's two bytes come before `sysexec`, and the sysflags last.
            Dialect::V2 => (
                0x0220,
                [&functions[..10], &[0; 3], &functions[10..], &[0; 2]].concat(),
            ),
        };
        let syspath = TABLE + 6 + rest.len() as u16;
        let head = [version, syspath, layout::COMMAND_LINE].map(u16::to_le_bytes);
        let empty_path = [0; 2];
        self.install_data(
            "CMDSYS",
            &[head.as_flattened(), &rest, &empty_path].concat(),
        )
        .map(|address| debug_assert_eq!(address, TABLE))
    }

    pub(in super::super) fn publish_sysflags(&mut self, flags: u16) {
        if self.options.dialect == Dialect::V2 {
            self.memory.set_word(SYSFLAGS, flags);
        }
    }
}

fn noting_error<T>(vm: &mut Vm, result: FileResult<T>) -> FileResult<T> {
    let code = result.as_ref().map_or_else(|&error| error as u8, |_| 0);
    vm.memory.set_byte(SYSERR, code);
    result
}

/// The name is a DCI string: every character but the last has its high bit set.
fn lookupsym(vm: &mut Vm, [name]: [u16; 1]) -> Result<u16, Stop> {
    let bytes = vm.memory.bytes(name, MAX_SYMBOL);
    let length = bytes
        .iter()
        .position(u8::is_ascii)
        .map_or(bytes.len(), |last| last + 1);
    let name: String = bytes[..length]
        .iter()
        .map(|byte| char::from(byte & 0x7F))
        .collect();
    Ok(vm.linker.lookup(&name).unwrap_or(0))
}

fn modexec(vm: &mut Vm, [name]: [u16; 1]) -> Result<u16, Stop> {
    let name = vm.memory.text(name);
    if name.is_empty() {
        return Ok(-code::EMPTY_NAME as u16);
    }
    let result = match vm.execute(&name) {
        Ok(result) => result.min(0),
        Err(Stop::Error(error)) => match error {
            Error::NotFound { name, .. } if !is_valid_name(&name) => -code::BAD_NAME,
            Error::NotFound { .. } => -code::NOT_FOUND,
            Error::Refused { result, .. } => result,
            Error::Damaged { .. } => -code::DAMAGED,
            Error::OutOfMemory(_) => -code::OUT_OF_MEMORY,
            Error::ImportCycle(_) | Error::ImportsTooDeep { .. } => -code::IMPORT_LOOP,
            Error::Unresolved { name, .. } => {
                vm.console
                    .print(format!("UNDEFINED: {name}\r").as_bytes())?;
                -code::UNDEFINED
            }
            other => return Err(other.into()),
        },
        Err(stop) => return Err(stop),
    };
    Ok(result as u16)
}
