//! The names of addresses in our firmware, VM and shell.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::machine::Bank;
use crate::session::{Error, Session};
use crate::system::{self, Family};
use crate::system::{family, firmware};
use crate::trace::map::SymbolOffset;

/// An address further than this past a label goes unnamed.
const REACH: u16 = 0xFF;
/// Elsewhere in the zero page, an address cannot be told from a constant.
const VM_ZERO_PAGE: [&str; 14] = [
    "SRC", "DST", "ESTKH", "ESTKL", "IFP", "IP", "PP", "IPY", "ESP", "JMPTMP", "TMP", "NEXTOP",
    "FETCHOP", "OPCODE",
];
const SWITCHES: RangeInclusive<u16> = 0xC000..=0xC0FF;

/// The labels of one program, for the addresses where it can be.
struct Table {
    addresses: RangeInclusive<u16>,
    /// `None` for any bank but the ROM.
    bank: Option<Bank>,
    reach: u16,
    labels: BTreeMap<u16, String>,
}

#[derive(Default)]
pub struct Symbols {
    tables: Vec<Table>,
    /// Every name, in upper case.
    by_name: BTreeMap<String, u16>,
}

impl Symbols {
    pub fn new(session: &Session) -> Result<Self, Error> {
        let model = session.machine().model();
        let (family, rom) = (family(model), firmware(model)[0].source());
        let mut symbols = Self::default();
        // Only the documented entries, which are in capitals, hold for a genuine ROM.
        let is_valid = |name: &str, _| !session.has_genuine_roms() || is_documented(name);
        let any = |_: &str, _| true;
        symbols.add(rom, 0xC100..=0xFFFF, Some(Bank::Rom), REACH, is_valid)?;
        let shell = family.shell_source();
        if family == Family::Apple1 {
            symbols.add(rom, 0xD010..=0xD013, Some(Bank::Io), 0, any)?;
            symbols.add(
                firmware(model)[1].source(),
                0x9000..=0xAFFF,
                Some(Bank::Rom),
                REACH,
                is_valid,
            )?;
        } else {
            symbols.add(rom, SWITCHES, Some(Bank::Io), 0, any)?;
        }
        if session.boots_a_disk() {
            return Ok(symbols);
        }

        symbols.add(shell, 0..=0xFF, None, 1, |name, _| {
            VM_ZERO_PAGE.contains(&name)
        })?;
        let assembly = system::assemble(shell)?;
        let label = |name| assembly.address(name).unwrap_or_default();
        let is_label = |name: &str, _| !is_documented(name) && !name.ends_with("_free");
        if family == Family::Apple3 {
            // The overlay holds the VM while a program runs, and the loader otherwise.
            let in_vm = |name: &str, address| {
                is_label(name, address) && (address < label("OVERLAY") || name.starts_with("op"))
            };
            symbols.add(
                shell,
                label("FRAMES_TOP")..=label("INTERP_END") - 1,
                None,
                REACH,
                in_vm,
            )?;
            symbols.add(
                system::SOS_SOURCE,
                label("INTERP_END")..=0xFFFF,
                Some(Bank::Main),
                REACH,
                is_label,
            )?;
        } else {
            symbols.add(
                shell,
                assembly.origin..=label("HEAP_START") - 1,
                None,
                REACH,
                is_label,
            )?;
        }
        if family == Family::Apple2 {
            symbols.add(shell, SWITCHES, Some(Bank::Io), 0, any)?;
            symbols.add(
                system::APPLE2_VM_SOURCE,
                label("VM_START")..=label("VM_END") - 1,
                Some(Bank::Main),
                REACH,
                is_label,
            )?;
        }
        Ok(symbols)
    }

    fn add(
        &mut self,
        source: &str,
        addresses: RangeInclusive<u16>,
        bank: Option<Bank>,
        reach: u16,
        keep: impl Fn(&str, u16) -> bool,
    ) -> Result<(), Error> {
        let mut labels = BTreeMap::new();
        for (name, &value) in &system::assemble(source)?.symbols {
            if let Some(address) = u16::try_from(value)
                .ok()
                .filter(|address| addresses.contains(address) && keep(name, *address))
            {
                // Capitals sort first, so a documented name wins.
                labels.entry(address).or_insert_with(|| name.clone());
                self.by_name
                    .entry(name.to_ascii_uppercase())
                    .or_insert(address);
            }
        }
        self.tables.push(Table {
            addresses,
            bank,
            reach,
            labels,
        });
        Ok(())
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
            .filter(|table| table.addresses.contains(&address));
        tables.find_map(|table| {
            let (start, name) = table.labels.range(..=address).next_back()?;
            let is_there = table
                .bank
                .map_or(bank != Bank::Rom, |wanted| wanted == bank);
            (is_there && address - start <= table.reach)
                .then(|| SymbolOffset::new(name, address - start))
        })
    }
}

fn is_documented(name: &str) -> bool {
    !name.contains(|c: char| c.is_ascii_lowercase())
}
