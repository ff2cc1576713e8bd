//! FILEIO, with the results of the Apple II's.

use super::Functions;
use crate::media::prodos::{Attributes, FileType};
use crate::plvm::files::{FileError, FileResult, Newline};
use crate::plvm::{Stop, Vm};

const MAX_BUFFERS: usize = 4;
const BUFFER_SIZE: usize = 0x400;

/// In the order of the table.
pub const FILEIO: Functions = &[
    ("getpfx", |vm| {
        vm.returning(|vm, [buffer]| {
            vm.memory.set_string(buffer, vm.files.prefix().as_bytes());
            status(vm, Ok(())).and(Ok(buffer))
        })
    }),
    ("setpfx", |vm| {
        vm.returning(|vm, [path]| {
            let result = vm.files.set_prefix(&vm.memory.text(path));
            status(vm, result).and(Ok(path))
        })
    }),
    ("getfileinfo", |vm| {
        vm.returning(|vm, [path, buffer]| {
            let result = vm
                .files
                .info(&vm.memory.text(path))
                .map(|info| vm.memory.write(buffer, &info));
            status(vm, result)
        })
    }),
    ("geteof", |vm| {
        vm.returning(|vm, [file]| {
            Ok(vm.files.file(file as u8).map_or(0, |file| file.length()) as u16)
        })
    }),
    ("iobufalloc", |vm| vm.returning(iobufalloc)),
    ("open", |vm| vm.returning(open)),
    ("close", |vm| vm.returning(close)),
    ("read", |vm| {
        vm.returning(|vm, [file, buffer, size]| {
            let result = vm.read_file(file as u8, buffer, size);
            value(vm, result)
        })
    }),
    ("write", |vm| {
        vm.returning(|vm, [file, buffer, size]| {
            let result = vm.write_file(file as u8, buffer, size);
            value(vm, result)
        })
    }),
    ("create", |vm| {
        vm.returning(|vm, [path, kind, aux]| {
            let attributes = Attributes::new(FileType(kind as u8), aux);
            let result = vm.files.create(&vm.memory.text(path), attributes);
            status(vm, result)
        })
    }),
    ("destroy", |vm| {
        vm.returning(|vm, [path]| {
            let result = vm.files.destroy(&vm.memory.text(path));
            status(vm, result)
        })
    }),
    ("newline", |vm| {
        vm.returning(|vm, [file, mask, character]| {
            let (mask, character) = (mask as u8, character as u8);
            let result = vm
                .files
                .file(file as u8)
                .map(|file| file.newline = Newline { mask, character });
            status(vm, result)
        })
    }),
    ("readblock", |vm| {
        vm.returning(|vm, [_unit, _buffer, _block]| status(vm, Err(FileError::Io)))
    }),
    ("writeblock", |vm| {
        vm.returning(|vm, [_unit, _buffer, _block]| status(vm, Err(FileError::Io)))
    }),
];

/// Host files need no buffers, but the program may release the mark or count the memory.
fn iobufalloc(vm: &mut Vm, [count]: [u16; 1]) -> Result<u16, Stop> {
    let mark = vm.heap;
    vm.file_buffers = 1;
    for _ in 1..(count as i16).min(MAX_BUFFERS as i16) {
        vm.allocate((vm.heap.wrapping_neg() & 0xFF).into());
        vm.file_buffers += usize::from(vm.allocate(BUFFER_SIZE).is_some());
    }
    Ok(if vm.heap == mark { 0 } else { mark })
}

fn open(vm: &mut Vm, [path]: [u16; 1]) -> Result<u16, Stop> {
    let result = vm.files.open(&vm.memory.text(path));
    let count = vm.files.references().len();
    if result.is_ok() && count > vm.file_buffers {
        vm.console.warn(&match count {
            ..=MAX_BUFFERS => {
                format!("an Apple II opens {count} files at once only after `fileio:iobufalloc({count})`")
            }
            _ => format!("an Apple opens at most {MAX_BUFFERS} files at once"),
        });
    }
    value(vm, result.map(u16::from))
}

/// Reference 0, which a failed `open` gives, leaves the other files usable.
fn close(vm: &mut Vm, [file]: [u16; 1]) -> Result<u16, Stop> {
    let result = match file as u8 {
        0 => vm.files.release_all().and(Err(FileError::BadReference)),
        file => vm.files.close(file),
    };
    // FILEIO has ProDOS's code for a missing volume as its own for a bad reference.
    let result = result.map_err(|error| match error {
        FileError::BadReference => FileError::NoVolume,
        other => other,
    });
    status(vm, result)
}

/// Sets `perr` and gives the error code.
fn status(vm: &mut Vm, result: FileResult) -> Result<u16, Stop> {
    let code = result.map_or_else(|error| error as u8, |()| 0);
    if let Some(perr) = vm.linker.lookup("PERR") {
        vm.memory.set_byte(perr, code);
    }
    Ok(code.into())
}

/// Sets `perr` and gives the value, or 0.
fn value(vm: &mut Vm, result: FileResult<u16>) -> Result<u16, Stop> {
    status(vm, result.map(drop)).and(Ok(result.unwrap_or(0)))
}
