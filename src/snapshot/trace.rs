//! The chunks that let a restored run be followed: the system's addresses, and its symbols.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::chunks::Chunks;
use super::error::Error;
use super::{program, v1};
use crate::device::stored::ChunkKind;
use crate::machine::{Bank, Machine};
use crate::system;
use crate::trace::symbols::{SymbolTable, Symbols};
use crate::trace::target::{Label, Relocation, Target, Vm};
use crate::trace::{Crash, Fault, TraceState};

const TARGET: ChunkKind = ChunkKind::optional("target");
const SYMBOLS: ChunkKind = ChunkKind::optional("symbols");

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredTarget {
    vm: StoredVm,
    labels: Vec<(u16, StoredLabel)>,
    /// For each module of the program.
    relocations: Vec<Option<StoredRelocation>>,
    heap_bank: StoredBank,
    has_unmapped_program: bool,
    crash: Option<StoredCrash>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredVm {
    dispatch: u16,
    frame_pointer: u16,
    pool_pointer: u16,
    heap: u16,
    stack_low: u16,
    stack_high: u16,
    stack_size: u8,
    interpreter: Range<u16>,
    instruction_pointer: u16,
    running_bank: u16,
    module_name: u16,
    data_shift: u16,
    code_shift: u16,
    code_bank: u16,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredRelocation {
    data: Range<u16>,
    data_shift: u16,
    code_shift: u16,
    code_bank: u8,
}

#[derive(Serialize, Deserialize)]
struct StoredCrash {
    cause: StoredFault,
    report: String,
    is_fatal: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredSymbols {
    tables: Vec<StoredTable>,
}

#[derive(Serialize, Deserialize)]
struct StoredTable {
    addresses: RangeInclusive<u16>,
    bank: Option<StoredBank>,
    max_offset: u16,
    names: BTreeMap<String, u16>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredLabel {
    ModuleLoaded,
    MainReturned,
    HeapReleased,
    Crashed,
    BadCall,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredBank {
    #[default]
    Main,
    Aux,
    MainBank1,
    AuxBank1,
    Rom,
    Io,
    Numbered(u8),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredFault {
    Evaluation(u8),
    Call,
    Frame(u16),
    Break(u16),
    Undefined(u16),
    Jam(u16),
}

/// `From` both ways between a live type and a stored one, while their parts have the same names.
macro_rules! convert {
    (enum $live:ident, $stored:ident: $($variant:ident $(($value:ident))?),+) => {
        impl From<$live> for $stored {
            fn from(live: $live) -> Self {
                match live { $($live::$variant $(($value))? => Self::$variant $(($value))?),+ }
            }
        }
        impl From<$stored> for $live {
            fn from(stored: $stored) -> Self {
                match stored { $($stored::$variant $(($value))? => Self::$variant $(($value))?),+ }
            }
        }
    };
    (struct $live:ident, $stored:ident: $($field:ident),+) => {
        impl From<$live> for $stored {
            fn from($live { $($field),+ }: $live) -> Self {
                Self { $($field: $field.into()),+ }
            }
        }
        impl From<$stored> for $live {
            fn from($stored { $($field),+ }: $stored) -> Self {
                Self { $($field: $field.into()),+ }
            }
        }
    };
}

convert!(enum Label, StoredLabel: ModuleLoaded, MainReturned, HeapReleased, Crashed, BadCall);
convert!(enum Bank, StoredBank: Main, Aux, MainBank1, AuxBank1, Rom, Io, Numbered(number));
convert!(enum Fault, StoredFault:
    Evaluation(size), Call, Frame(heap), Break(pc), Undefined(pc), Jam(pc));
convert!(struct Crash, StoredCrash: cause, report, is_fatal);
convert!(struct Relocation, StoredRelocation: data, data_shift, code_shift, code_bank);
convert!(struct Vm, StoredVm:
    dispatch, frame_pointer, pool_pointer, heap, stack_low, stack_high, stack_size, interpreter,
    instruction_pointer, running_bank, module_name, data_shift, code_shift, code_bank);

pub fn save(
    TraceState {
        target,
        symbols,
        crash,
    }: &TraceState,
    chunks: &mut Chunks,
) {
    program::save(&target.map, chunks);
    let relocations = target.relocations.iter().cloned();
    let stored = StoredTarget {
        vm: target.vm.clone().into(),
        labels: target
            .labels
            .iter()
            .map(|&(address, label)| (address, label.into()))
            .collect(),
        relocations: relocations
            .map(|relocation| relocation.map(Into::into))
            .collect(),
        heap_bank: target.heap_bank.into(),
        has_unmapped_program: target.has_unmapped_program,
        crash: crash.clone().map(Into::into),
    };
    chunks.put_serialized(TARGET, &stored);
    if let Some(symbols) = symbols {
        let table = |table: &SymbolTable| StoredTable {
            addresses: table.addresses.clone(),
            bank: table.bank.map(Into::into),
            max_offset: table.max_offset,
            names: table.names.clone(),
        };
        let tables = symbols.tables().map(table).collect();
        chunks.put_serialized(SYMBOLS, &StoredSymbols { tables });
    }
}

/// What can be told from the machine alone. A file of version 1 has none of these chunks.
pub fn unrecorded_trace(machine: &Machine) -> TraceState {
    TraceState {
        target: v1::target(machine),
        symbols: None,
        crash: None,
    }
}

pub fn load(chunks: &mut Chunks, machine: &Machine) -> Result<TraceState, Error> {
    let symbols = chunks
        .take_deserialized(SYMBOLS)?
        .map(|stored: StoredSymbols| {
            Arc::new(Symbols::new(stored.tables.into_iter().map(|table| {
                SymbolTable {
                    addresses: table.addresses,
                    bank: table.bank.map(Into::into),
                    max_offset: table.max_offset,
                    names: table.names,
                }
            })))
        });
    let Some(stored) = chunks.take_deserialized::<StoredTarget>(TARGET)? else {
        return Ok(TraceState {
            symbols,
            ..unrecorded_trace(machine)
        });
    };
    let map = program::load(chunks)?;
    let is_in_zero_page = |address| (1..=0xFF).contains(address);
    if stored.relocations.len() != map.modules.len()
        || ![stored.vm.stack_low, stored.vm.stack_high]
            .iter()
            .all(is_in_zero_page)
    {
        return Err(Error::damaged(
            "target: it does not fit the program or the VM",
        ));
    }
    let labels = stored
        .labels
        .into_iter()
        .map(|(address, label)| (address, label.into()))
        .collect();
    let mut target = Target::with_addresses(
        system::family(machine.model()),
        stored.vm.into(),
        labels,
        map,
    );
    target.relocations = stored
        .relocations
        .into_iter()
        .map(|relocation| relocation.map(Into::into))
        .collect();
    target.heap_bank = stored.heap_bank.into();
    target.has_unmapped_program = stored.has_unmapped_program;
    Ok(TraceState {
        target,
        symbols,
        crash: stored.crash.map(Into::into),
    })
}
