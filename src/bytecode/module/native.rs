//! Finds the 6502 code among a module's data. The file does not mark it, so this follows the
//! branches from every address that the module mentions, and keeps what decodes as valid code.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{FixupKind, Module};
use crate::asm::{self, Cpu, Mode};
use crate::bytecode::opcode::Opcode;

/// A shorter run that nothing is seen to call is more likely a variable's value.
const FEWEST_UNCALLED: usize = 3;
/// Several times the largest module, so that only data mistaken for code can use them up.
const STEPS: usize = 500_000;
/// Where modules are loaded, so that only a relocated address can lead there.
const MODULE_MEMORY: Range<u16> = 0x0400..0xBF00;

#[derive(Default)]
pub struct NativeCode {
    /// The address of each instruction.
    pub instructions: BTreeSet<u16>,
    /// Those that something calls.
    pub functions: BTreeSet<u16>,
}

struct Tracer<'a> {
    module: &'a Module,
    fixups: &'a BTreeMap<u16, FixupKind>,
    found: NativeCode,
    steps_left: usize,
}

impl NativeCode {
    pub fn find(module: &Module, fixups: &BTreeMap<u16, FixupKind>) -> Self {
        let mut tracer = Tracer {
            module,
            fixups,
            found: Self::default(),
            steps_left: STEPS,
        };
        let calls = module
            .instructions()
            .flatten()
            .filter(|call| call.opcode == Opcode::Call);
        let called = calls
            .filter_map(|call| tracer.target(call.address + 1))
            .chain(module.init);
        for entry in called.collect::<Vec<_>>() {
            tracer.keep(entry, 1);
            tracer.found.functions.insert(entry);
        }
        let mentioned = fixups.keys().filter_map(|&site| tracer.target(site));
        let exported = module.exports.iter().map(|export| export.address);
        for entry in exported.chain(mentioned).collect::<Vec<_>>() {
            tracer.keep(entry, FEWEST_UNCALLED);
        }
        let Self {
            instructions,
            functions,
        } = tracer.found;
        Self {
            functions: &functions & &instructions,
            instructions,
        }
    }
}

impl Tracer<'_> {
    /// The address in this module that the word at `site` refers to.
    fn target(&self, site: u16) -> Option<u16> {
        let is_internal = self.fixups.get(&site) == Some(&FixupKind::Internal);
        self.module.word_at(site).filter(|_| is_internal)
    }

    /// Takes what `entry` leads to as code, if it is at least `fewest` sound instructions.
    fn keep(&mut self, entry: u16, fewest: usize) {
        let Some(run) = self.trace(entry) else { return };
        if run.code.instructions.len() >= fewest || run.joins_known_code {
            self.found.instructions.extend(run.code.instructions);
            self.found.functions.extend(run.code.functions);
        }
    }

    fn trace(&mut self, entry: u16) -> Option<Run> {
        let (mut run, mut pending) = (Run::default(), vec![entry]);
        while let Some(address) = pending.pop() {
            let is_known = self.found.instructions.contains(&address);
            run.joins_known_code |= is_known;
            if is_known || !run.code.instructions.insert(address) {
                continue;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            self.follow(address, &mut pending, &mut run.code.functions)?;
        }
        Some(run)
    }

    /// Notes where the instruction at `address` leads; `None` if it cannot be one.
    fn follow(
        &self,
        address: u16,
        pending: &mut Vec<u16>,
        functions: &mut BTreeSet<u16>,
    ) -> Option<()> {
        let offset = address.checked_sub(self.module.data_start())?;
        let (&opcode, rest) = self.module.data.get(offset.into()..)?.split_first()?;
        let (mnemonic, mode) = asm::decode(opcode, Cpu::Cmos65C02)?;
        let operand = rest.get(..mode.operand_bytes())?;
        let next = address.checked_add(1 + operand.len() as u16)?;
        let is_operand = |site| site == address + 1 && operand.len() == 2;
        let mut sites = self.fixups.range(address - 1..next);
        let overlaps = self
            .found
            .instructions
            .range(address..next)
            .next()
            .is_some();
        if mnemonic.name == "BRK" || overlaps || !sites.all(|(&site, _)| is_operand(site)) {
            return None;
        }
        match (mnemonic.name, mode) {
            (_, Mode::Relative) => {
                pending.push(next.wrapping_add_signed((operand[0] as i8).into()))
            }
            ("JMP" | "JSR", Mode::Absolute) => match self.target(address + 1) {
                Some(target) if target < self.module.bytecode_start() => {
                    functions.extend((mnemonic.name == "JSR").then_some(target));
                    pending.push(target);
                }
                _ if self.fixups.contains_key(&(address + 1)) => {}
                _ if MODULE_MEMORY.contains(&self.module.word_at(address + 1)?) => return None,
                _ => {}
            },
            _ => {}
        }
        if !matches!(mnemonic.name, "JMP" | "BRA" | "RTS" | "RTI") {
            pending.push(next);
        }
        Some(())
    }
}

#[derive(Default)]
struct Run {
    code: NativeCode,
    joins_known_code: bool,
}
