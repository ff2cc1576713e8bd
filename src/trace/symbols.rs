//! The names of addresses in the firmware, the VM and the shell.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::map::SymbolOffset;
use crate::asm::Assembly;
use crate::machine::{Bank, Model};
use crate::system::{self, Error, Family, System, family, firmware};

/// An address further than this past a label goes unnamed.
const MAX_OFFSET: u16 = 0xFF;
/// Elsewhere in the zero page, an address cannot be told from a constant.
const VM_ZERO_PAGE: [&str; 14] = [
    "SRC", "DST", "ESTKH", "ESTKL", "IFP", "IP", "PP", "IPY", "ESP", "JMPTMP", "TMP", "NEXTOP",
    "FETCHOP", "OPCODE",
];
const SWITCHES: RangeInclusive<u16> = 0xC000..=0xC0FF;

/// The labels of one program, for the addresses where it can be.
pub struct SymbolTable {
    pub addresses: RangeInclusive<u16>,
    /// `None` for any bank but the ROM.
    pub bank: Option<Bank>,
    /// How far past a label an address is still named by it.
    pub max_offset: u16,
    pub names: BTreeMap<String, u16>,
}

/// Which of our ROMs' labels hold for the ROMs in a machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RomLabels {
    All,
    /// The entries that every ROM has, which are in capitals.
    Documented,
}

#[derive(Default)]
pub struct Symbols {
    /// Each with its names by address.
    tables: Vec<(SymbolTable, BTreeMap<u16, String>)>,
    /// Every name, in upper case.
    by_name: BTreeMap<String, u16>,
}

impl Symbols {
    pub fn new(tables: impl IntoIterator<Item = SymbolTable>) -> Self {
        let mut symbols = Self::default();
        tables.into_iter().for_each(|table| symbols.push(table));
        symbols
    }

    pub fn of_roms(model: Model, labels: RomLabels) -> Result<Self, Error> {
        let rom = &*system::assemble(firmware(model)[0].source())?;
        let mut symbols = Self::default();
        let is_valid = |name: &str, _| labels == RomLabels::All || is_documented(name);
        let any = |_: &str, _| true;
        symbols.add(rom, 0xC100..=0xFFFF, Some(Bank::Rom), MAX_OFFSET, is_valid);
        if family(model) == Family::Apple1 {
            symbols.add(rom, 0xD010..=0xD013, Some(Bank::Io), 0, any);
            let card = &*system::assemble(firmware(model)[1].source())?;
            symbols.add(card, 0x9000..=0xAFFF, Some(Bank::Rom), MAX_OFFSET, is_valid);
        } else {
            symbols.add(rom, SWITCHES, Some(Bank::Io), 0, any);
        }
        Ok(symbols)
    }

    /// Adds those of today's VM, shell and kernel.
    pub fn add_system(&mut self, system: System) -> Result<(), Error> {
        let family = system.family;
        let shell = &*system.assemble(family.shell_source())?;
        self.add(shell, 0..=0xFF, None, 1, |name, _| {
            VM_ZERO_PAGE.contains(&name)
        });
        let label = |name| shell.address(name).unwrap_or_default();
        let is_label = |name: &str, _| !is_documented(name) && !name.ends_with("_free");
        if family == Family::Apple3 {
            // The overlay holds the VM while a program runs, and the loader otherwise.
            let in_vm = |name: &str, address| {
                is_label(name, address) && (address < label("OVERLAY") || name.starts_with("op"))
            };
            self.add(
                shell,
                label("FRAMES_TOP")..=label("INTERP_END") - 1,
                None,
                MAX_OFFSET,
                in_vm,
            );
            self.add(
                &*system.assemble(system::SOS_SOURCE)?,
                label("INTERP_END")..=0xFFFF,
                Some(Bank::Main),
                MAX_OFFSET,
                is_label,
            );
        } else {
            self.add(
                shell,
                shell.origin..=label("HEAP_START") - 1,
                None,
                MAX_OFFSET,
                is_label,
            );
        }
        if family == Family::Apple2 {
            self.add(shell, SWITCHES, Some(Bank::Io), 0, |_, _| true);
            self.add(
                &*system.assemble(system::APPLE2_VM_SOURCE)?,
                label("VM_START")..=label("VM_END") - 1,
                Some(Bank::Main),
                MAX_OFFSET,
                is_label,
            );
        }
        Ok(())
    }

    fn add(
        &mut self,
        assembly: &Assembly,
        addresses: RangeInclusive<u16>,
        bank: Option<Bank>,
        max_offset: u16,
        keep: impl Fn(&str, u16) -> bool,
    ) {
        let names = assembly
            .symbols
            .iter()
            .filter_map(|(name, &value)| Some((name, u16::try_from(value).ok()?)))
            .filter(|(name, address)| addresses.contains(address) && keep(name, *address))
            .map(|(name, address)| (name.clone(), address))
            .collect();
        self.push(SymbolTable {
            addresses,
            bank,
            max_offset,
            names,
        });
    }

    fn push(&mut self, table: SymbolTable) {
        let mut labels = BTreeMap::new();
        for (name, &address) in &table.names {
            // Capitals sort first, so a documented name wins.
            labels.entry(address).or_insert_with(|| name.clone());
            self.by_name
                .entry(name.to_ascii_uppercase())
                .or_insert(address);
        }
        self.tables.push((table, labels));
    }

    pub fn tables(&self) -> impl Iterator<Item = &SymbolTable> {
        self.tables.iter().map(|(table, _)| table)
    }

    pub fn address(&self, name: &str) -> Option<u16> {
        // The Apple 1's sources mark its entries, to keep them apart from the II's.
        let name = name.to_ascii_uppercase();
        self.by_name
            .get(&name)
            .or_else(|| self.by_name.get(&format!("A1_{name}")))
            .copied()
    }

    /// `COUT` or `COUT+3`.
    pub fn label(&self, bank: Bank, address: u16) -> Option<SymbolOffset> {
        let mut tables = self
            .tables
            .iter()
            .filter(|(table, _)| table.addresses.contains(&address));
        tables.find_map(|(table, labels)| {
            let (start, name) = labels.range(..=address).next_back()?;
            let is_there = table
                .bank
                .map_or(bank != Bank::Rom, |wanted| wanted == bank);
            (is_there && address - start <= table.max_offset)
                .then(|| SymbolOffset::new(name, address - start))
        })
    }
}

fn is_documented(name: &str) -> bool {
    !name.contains(|c: char| c.is_ascii_lowercase())
}
