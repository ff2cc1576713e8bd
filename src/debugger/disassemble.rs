//! Bytecode and 6502 code, with the names that they refer to.

use super::reply::{CodeAddress, Instruction, InstructionSet, SymbolOffset};
use super::request::CodeRange;
use super::{Debugger, Error, Result, source_line};
use crate::asm;
use crate::bytecode::module::Code;
use crate::bytecode::opcode::{self, CaseTable};
use crate::machine::{Bank, Model};
use crate::session::Session;
use crate::trace::expression::{Scope, number};
use crate::trace::map::{Kind, ModuleAddress};

impl Debugger {
    pub(super) fn disassemble(
        &self,
        session: &Session,
        range: CodeRange,
    ) -> Result<Vec<Instruction>> {
        let scope = self.scope(session);
        let (start, count) = match range {
            CodeRange::Function {
                name: Some(name),
                count,
            } => match scope.target.map.routine_named(&name) {
                Some(routine) => return self.routine(scope, routine),
                None => (self.code_address(session, &name)?, count),
            },
            CodeRange::Function { name: None, count } => match scope.frame() {
                Some(frame) if scope.calls.boundary.is_some() || self.selected > 0 => {
                    return self.routine(scope, frame.routine);
                }
                _ => (scope.machine.registers().pc, count),
            },
            CodeRange::From { start, count } => (self.address(session, &start)?, count),
            CodeRange::Between(start, end) => {
                let (start, end) = (
                    self.code_address(session, &start)?,
                    self.code_address(session, &end)?,
                );
                if end <= start {
                    return Err(Error::EmptyRange);
                }
                let mut passed = 0;
                let is_inside = |instruction: &Instruction| {
                    let offset = passed;
                    passed += instruction.bytes.len();
                    offset < usize::from(end - start)
                };
                return Ok(self
                    .machine_code(scope, start)
                    .take_while(is_inside)
                    .collect());
            }
        };
        Ok(self.machine_code(scope, start).take(count).collect())
    }

    /// The VM's if it is about to start one of the program's, and otherwise the 6502's.
    pub(super) fn next_instruction(&self, scope: Scope) -> Instruction {
        scope
            .frame()
            .filter(|_| scope.calls.dispatches && scope.calls.boundary.is_some())
            .and_then(|frame| bytecode_instruction(scope, frame.place))
            .unwrap_or_else(|| self.machine_instruction(scope, scope.machine.registers().pc))
    }

    fn machine_code(&self, scope: Scope, mut address: u16) -> impl Iterator<Item = Instruction> {
        std::iter::repeat_with(move || {
            let instruction = self.machine_instruction(scope, address);
            address = address.wrapping_add(instruction.bytes.len() as u16);
            instruction
        })
    }

    fn routine(&self, scope: Scope, index: usize) -> Result<Vec<Instruction>> {
        let map = &scope.target.map;
        let routine = &map.routines[index];
        let (mut place, mut instructions) = (routine.start(), Vec::new());
        let module = &map.modules[routine.module].module;
        let mut tables = (module.code().flatten())
            .filter_map(|code| match code {
                Code::Cases(table) if routine.code.contains(&table.address) => Some(table),
                _ => None,
            })
            .peekable();
        while place.address < routine.code.end {
            if let Some(table) = tables.next_if(|table| table.address == place.address) {
                instructions.extend(case_table(scope, place, table));
                place.address += table.size() as u16;
                continue;
            }
            let mut instruction = match routine.kind {
                Kind::Bytecode => {
                    bytecode_instruction(scope, place).ok_or(Error::DamagedBytecode)?
                }
                Kind::Native | Kind::Assembly => {
                    let address = scope.target.address_of(place).ok_or(Error::CodeNotLoaded)?;
                    self.machine_instruction(scope, address)
                }
            };
            instruction.line = map.site(place).line.map(|line| source_line(map, line));
            place.address = place.address.saturating_add(instruction.bytes.len() as u16);
            instructions.push(instruction);
        }
        Ok(instructions)
    }

    fn machine_instruction(&self, scope: Scope, address: u16) -> Instruction {
        let Scope {
            machine, target, ..
        } = scope;
        let fetch = |address| match target.data_place(address) {
            Some(_) => target.byte(machine, address),
            None if target.bank(machine, address) == Bank::Rom => {
                machine.peek_bank(Bank::Rom, address)
            }
            None => machine.peek(address),
        };
        let bytes = [0, 1, 2].map(|offset| fetch(address.wrapping_add(offset)));
        let cpu = match machine.model() {
            Model::Apple2eEnhanced => asm::Cpu::Cmos65C02,
            _ => asm::Cpu::Nmos6502,
        };
        let decoded = asm::disassemble(&bytes, address, cpu);
        let (length, text) = (decoded.length, decoded.text);
        let digits = text
            .split_once('$')
            .filter(|(before, _)| length > 1 && !before.ends_with('#'));
        let operand = digits
            .and_then(|(_, digits)| number(&format!("${}", digits.split([',', ')']).next()?)));
        let import = target
            .data_place(address)
            .filter(|_| length == 3)
            .and_then(|place| target.map.import_at(place))
            .map(|name| SymbolOffset::new(&name.to_lowercase(), 0));
        Instruction {
            set: InstructionSet::Mos6502,
            at: self.symbolise(scope, address),
            bytes: bytes[..length].to_vec(),
            text,
            operand: import.or_else(|| self.symbolise(scope, operand?).symbol),
            line: None,
            is_next: address == machine.registers().pc,
        }
    }
}

/// It is read from the module, since the loader fuses the opcodes in memory.
fn bytecode_instruction(scope: Scope, place: ModuleAddress) -> Option<Instruction> {
    let map = &scope.target.map;
    let address = scope.target.address_of(place).unwrap_or(place.address);
    let bytes = map.modules[place.module].bytes_from(place.address);
    let instruction =
        opcode::Instruction::decode(map.modules[place.module].module.dialect, bytes, address)
            .ok()?;
    let operand = map.reference_at(place).filter(|_| instruction.size() == 3);
    Some(Instruction {
        set: InstructionSet::Bytecode,
        at: CodeAddress {
            address,
            symbol: map.label(place),
        },
        bytes: bytes[..instruction.size()].to_vec(),
        // The file's operand means nothing until the loader has adjusted it.
        text: match &operand {
            Some(symbol) => format!("{:6} {symbol}", instruction.opcode.name()),
            None => instruction.to_string(),
        },
        operand,
        line: None,
        is_next: scope.frame().is_some_and(|frame| frame.place == place),
    })
}

/// A row for the count of the table at `place`, and one for each case.
fn case_table(scope: Scope, place: ModuleAddress, table: CaseTable) -> Vec<Instruction> {
    let map = &scope.target.map;
    let loaded = |address| {
        scope
            .target
            .address_of(ModuleAddress { address, ..place })
            .unwrap_or(address)
    };
    let row = |address, size: usize, text| {
        let place = ModuleAddress { address, ..place };
        Instruction {
            set: InstructionSet::Bytecode,
            at: CodeAddress {
                address: loaded(address),
                symbol: map.label(place),
            },
            bytes: map.modules[place.module].bytes_from(address)[..size].to_vec(),
            text,
            operand: None,
            line: map.site(place).line.map(|line| source_line(map, line)),
            is_next: false,
        }
    };
    let count = row(
        table.address,
        1,
        format!("CASES  {}", table.cases().count()),
    );
    let cases = table.cases().map(|case| {
        let text = format!(
            "CASE   {}: ${:04X}",
            case.value.cast_signed(),
            loaded(case.target)
        );
        row(case.address, 4, text)
    });
    std::iter::once(count).chain(cases).collect()
}
