//! Below the source: registers, memory, switches and disassembly.

use anyhow::{Context, bail};

use super::source::{format, split_format};
use super::{Debugger, Outcome, count, has_program};
use crate::asm;
use crate::bytecode::debug::{NATIVE_STACK_INDEX, Width};
use crate::bytecode::opcode::Instruction;
use crate::cpu::Registers;
use crate::machine::{Bank, Model};
use crate::session::Session;
use crate::trace::calls::{JSR, JSR_SIZE};
use crate::trace::expression::{Format, Scope, number, show_number};
use crate::trace::map::{Kind, Place};
use crate::trace::target::STACK_PAGE;

const LISTED_INSTRUCTIONS: usize = 12;
const BYTES_IN_A_ROW: usize = 16;
const MOST_UNITS: usize = 0x1_0000;

/// One line of disassembly, and the length of its instruction.
struct Row {
    text: String,
    length: u16,
}

fn row(is_next: bool, address: u16, label: &str, bytes: &[u8], text: &str) -> Row {
    let hex: Vec<_> = bytes
        .iter()
        .take(3)
        .map(|byte| format!("{byte:02X}"))
        .collect();
    let mark = if is_next { "=>" } else { "  " };
    let text = format!(
        "{mark} ${address:04X} {label:18} {:8}  {text}",
        hex.join(" ")
    );
    Row {
        text,
        length: bytes.len() as u16,
    }
}

impl Debugger {
    /// The function, variable or label that an address is in, as `name+3`.
    fn label(&self, scope: Scope, address: u16) -> Option<String> {
        match scope.guest.native_place(scope.machine, address) {
            Some(place) => scope.guest.map.label(place),
            None => self
                .symbols
                .label(scope.guest.bank(scope.machine, address), address),
        }
    }

    /// `$FDED <COUT>`.
    pub(super) fn describe(&self, scope: Scope, address: u16) -> String {
        let label = self
            .label(scope, address)
            .map(|label| format!(" <{label}>"));
        format!("${address:04X}{}", label.unwrap_or_default())
    }

    fn machine_row(&self, scope: Scope, address: u16) -> Row {
        let machine = scope.machine;
        let fetch = |address| match scope.guest.data_place(address) {
            Some(_) => scope.guest.byte(machine, address),
            None if scope.guest.bank(machine, address) == Bank::Rom => {
                machine.peek_bank(Bank::Rom, address)
            }
            None => machine.peek(address),
        };
        let bytes = [0, 1, 2].map(|offset| fetch(address.wrapping_add(offset)));
        let cpu = if machine.model() == Model::Apple2eEnhanced {
            asm::Cpu::Cmos65C02
        } else {
            asm::Cpu::Nmos6502
        };
        let instruction = asm::disassemble(&bytes, address, cpu);
        let (length, mut text) = (instruction.length, instruction.text);
        let digits = text
            .split_once('$')
            .filter(|(before, _)| length > 1 && !before.ends_with('#'));
        let operand = digits
            .and_then(|(_, digits)| number(&format!("${}", digits.split([',', ')']).next()?)));
        let import = scope
            .guest
            .data_place(address)
            .filter(|_| length == 3)
            .and_then(|place| scope.guest.map.import_at(place));
        if let Some(name) = import
            .map(str::to_lowercase)
            .or_else(|| self.label(scope, operand?))
        {
            text = format!("{text:14}; {name}");
        }
        let label = self.label(scope, address).unwrap_or_default();
        row(
            address == machine.registers().pc,
            address,
            &label,
            &bytes[..length],
            &text,
        )
    }

    /// It is read from the module, since the loader fuses the opcodes in memory.
    fn bytecode_row(&self, scope: Scope, place: Place) -> Option<Row> {
        let (map, address) = (
            &scope.guest.map,
            scope.guest.address_of(place).unwrap_or(place.address),
        );
        let bytes = map.modules[place.module].bytes_from(place.address);
        let instruction = Instruction::decode(bytes, address).ok()?;
        let text = match map.reference_at(place).filter(|_| instruction.size() == 3) {
            Some(name) => format!("{:6} {name}", instruction.opcode.name()),
            None => instruction.to_string(),
        };
        let is_next = scope.frame().is_some_and(|frame| frame.place == place);
        Some(row(
            is_next,
            address,
            &map.label(place).unwrap_or_default(),
            &bytes[..instruction.size()],
            &text,
        ))
    }

    pub(super) fn show_next_instruction(&mut self, scope: Scope) {
        let place = scope
            .frame()
            .filter(|_| scope.calls.dispatches && scope.calls.arrival.is_some())
            .map(|frame| frame.place);
        let row = place.and_then(|place| self.bytecode_row(scope, place));
        let row = row.unwrap_or_else(|| self.machine_row(scope, scope.machine.registers().pc));
        self.say(row.text);
    }

    pub(super) fn disassemble(&mut self, session: &mut Session, text: &str) -> Outcome {
        let scope = self.scope(session);
        let routine = match text {
            "" => scope
                .frame()
                .map(|frame| frame.routine)
                .filter(|_| scope.calls.arrival.is_some() || self.selected > 0),
            name => scope.guest.map.routine_named(name),
        };
        if let Some(routine) = routine {
            return self.disassemble_routine(scope, routine);
        }
        let (from, to) = text
            .split_once(',')
            .map_or((text, None), |(from, to)| (from, Some(to)));
        let from = self.address(session, if from.is_empty() { "$pc" } else { from })?;
        match to.map(|to| self.address(session, to)).transpose()? {
            Some(to) if to <= from => bail!("the end must come after the start"),
            Some(to) => self.machine_code(scope, from, |_, passed| passed < usize::from(to - from)),
            None => self.machine_code(scope, from, |rows, _| rows < LISTED_INSTRUCTIONS),
        };
        Ok(())
    }

    /// Goes on while `more` holds for the rows and the bytes so far, and gives the next address.
    fn machine_code(
        &mut self,
        scope: Scope,
        from: u16,
        more: impl Fn(usize, usize) -> bool,
    ) -> u16 {
        let (mut rows, mut passed) = (0, 0);
        while more(rows, passed) {
            let row = self.machine_row(scope, from.wrapping_add(passed as u16));
            (rows, passed) = (rows + 1, passed + usize::from(row.length));
            self.say(row.text);
        }
        from.wrapping_add(passed as u16)
    }

    fn disassemble_routine(&mut self, scope: Scope, index: usize) -> Outcome {
        let map = &scope.guest.map;
        let routine = &map.routines[index];
        let (mut place, mut last_line) = (routine.start(), None);
        while place.address < routine.code.end {
            let row = match routine.kind {
                Kind::Bytecode => self
                    .bytecode_row(scope, place)
                    .context("the bytecode is damaged")?,
                _ => self.machine_row(
                    scope,
                    scope
                        .guest
                        .address_of(place)
                        .context("that code is not in memory yet; `start` the program")?,
                ),
            };
            if let Some(line) = map
                .site(place)
                .line
                .filter(|&line| last_line.replace(line) != Some(line))
            {
                self.say(format_args!("{}\t{}", line.number, map.text(line)));
            }
            self.say(row.text);
            place.address += row.length;
        }
        Ok(())
    }

    /// What looks like a return address on the 6502's stack.
    pub(super) fn subroutines(&mut self, scope: Scope, most: usize) -> Outcome {
        let (machine, Registers { pc, s, .. }) = (scope.machine, scope.machine.registers());
        if !scope.guest.map.modules.is_empty() && !scope.guest.is_live() {
            bail!("the program is not running");
        }
        let calls = (u16::from(s) + 1..0xFF).map(|index| {
            machine
                .peek_word(STACK_PAGE + index)
                .wrapping_sub(JSR_SIZE - 1)
        });
        let calls = std::iter::once(pc).chain(calls.filter(|&call| machine.peek(call) == JSR));
        for (number, address) in calls.enumerate().take(most) {
            self.say(format_args!(
                "#{number:<2} {}",
                self.describe(scope, address)
            ));
        }
        Ok(())
    }

    pub(super) fn examine(&mut self, session: &mut Session, text: &str) -> Outcome {
        let scope = self.scope(session);
        let (letters, place) = split_format(text);
        let (mut address, letters) = match (place.trim(), self.examined.clone()) {
            ("", Some((next, last))) => (
                next,
                if letters.is_empty() {
                    last
                } else {
                    letters.to_owned()
                },
            ),
            (place, _) => (
                self.parse(session, place)?.pointer(&scope)?,
                letters.to_owned(),
            ),
        };
        let (digits, kinds) = letters.split_at(
            letters
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(letters.len()),
        );
        let units = if letters.is_empty() {
            BYTES_IN_A_ROW
        } else {
            count(digits)?.min(MOST_UNITS)
        };
        let width = if kinds.contains(['w', 'h']) {
            Width::Word
        } else {
            Width::Byte
        };
        let formats = kinds
            .chars()
            .filter(|letter| !"bwhi".contains(*letter))
            .map(format);
        let format = formats
            .collect::<Outcome<Vec<_>>>()?
            .pop()
            .unwrap_or(Format::Hex);
        if kinds.contains('i') {
            address = self.machine_code(scope, address, |rows, _| rows < units);
        } else if format == Format::String {
            for _ in 0..units {
                self.say(format_args!("${address:04X}: {}", scope.string(address)));
                address =
                    address.wrapping_add(1 + u16::from(scope.guest.byte(scope.machine, address)));
            }
        } else {
            address = self.dump(scope, address, units, width, format);
        }
        self.examined = Some((address, letters));
        Ok(())
    }

    fn dump(
        &mut self,
        scope: Scope,
        mut address: u16,
        units: usize,
        width: Width,
        format: Format,
    ) -> u16 {
        let size = usize::from(width.bytes());
        let bytes: Vec<u8> = (0..units * size)
            .map(|offset| {
                scope
                    .guest
                    .byte(scope.machine, address.wrapping_add(offset as u16))
            })
            .collect();
        for bytes in bytes.chunks(BYTES_IN_A_ROW) {
            let show = |unit: &[u8]| {
                show_number(
                    u16::from_le_bytes([unit[0], unit.get(1).copied().unwrap_or(0)]),
                    width,
                    Some(format),
                )
            };
            let mut text = bytes.chunks(size).map(show).collect::<Vec<_>>().join(" ");
            if (format, width) == (Format::Hex, Width::Byte) {
                let letters = bytes
                    .iter()
                    .map(|byte| char::from(byte & 0x7F))
                    .map(|c| if c.is_control() { '.' } else { c });
                text = format!(
                    "{:1$}{2}",
                    text.replace('$', ""),
                    3 * BYTES_IN_A_ROW + 1,
                    letters.collect::<String>()
                );
            }
            self.say(format_args!("${address:04X}: {text}"));
            address = address.wrapping_add(bytes.len() as u16);
        }
        address
    }

    pub(super) fn registers(&mut self, session: &mut Session, _: &str) -> Outcome {
        self.show_registers(session);
        Ok(())
    }

    pub(super) fn show_registers(&mut self, session: &Session) {
        let machine = session.machine();
        let Registers { pc, a, x, y, s, p } = machine.registers();
        let flags: String = "NV--DIZC"
            .chars()
            .enumerate()
            .map(|(bit, flag)| if p << bit >= 0x80 { flag } else { '-' })
            .collect();
        let part = if machine.mid_instruction() {
            ", in mid-instruction"
        } else {
            ""
        };
        self.say(format_args!("PC=${pc:04X} A=${a:02X} X=${x:02X} Y=${y:02X} S=${s:02X} P=${p:02X} {flags}  cycle {}{part}", machine.cycles()));
    }

    pub(super) fn stack(&mut self, session: &mut Session, _: &str) -> Outcome {
        let Scope {
            machine,
            guest,
            calls,
            ..
        } = self.scope(session);
        let is_native = calls
            .frames
            .last()
            .is_some_and(|frame| guest.map.routines[frame.routine].kind == Kind::Native);
        let index = match calls.frames.last() {
            Some(_) if is_native => guest.byte(machine, NATIVE_STACK_INDEX.into()),
            _ if calls.dispatches => machine.registers().x,
            Some(frame) => frame.x,
            None if has_program(session) => bail!("the program is not running"),
            None => bail!("no bytecode is running; `x $100+$sp+1` shows the 6502's stack"),
        };
        // After an overflow the index is negative.
        let indexes = index.cast_signed()..guest.vm.stack_size.cast_signed();
        self.say(if indexes.is_empty() {
            "The evaluation stack is empty."
        } else {
            "The evaluation stack, from the top:"
        });
        for (depth, index) in indexes.enumerate() {
            let value = guest.stack_entry(machine, index.cast_unsigned());
            self.say(format_args!(
                "{depth:2}: ${value:04X} {:6}",
                value.cast_signed()
            ));
        }
        Ok(())
    }

    pub(super) fn switches(&mut self, session: &mut Session, _: &str) -> Outcome {
        let switches = session.machine().switches();
        if switches.is_empty() {
            self.say("This machine has no soft switches.");
        }
        for (name, value) in switches {
            self.say(format_args!(
                "{name:12}{}",
                if value > 1 {
                    format!("${value:02X}")
                } else {
                    value.to_string()
                }
            ));
        }
        Ok(())
    }

    pub(super) fn screen(&mut self, session: &mut Session, _: &str) -> Outcome {
        self.say(session.machine().text_screen().join("\n").trim_end());
        Ok(())
    }
}
