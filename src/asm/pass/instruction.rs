//! Choosing an addressing mode and writing the instruction.

use super::{Assembler, Outcome};
use crate::asm::isa::{Cpu, Mnemonic, Mode};
use crate::asm::syntax::{Form, Instruction};
use crate::asm::value::{Number, Value, Width};
use crate::source::{Diagnostic, Span};

/// The modes that a form can mean: with a byte for an operand, and with a word.
fn modes(form: Form) -> [Option<Mode>; 2] {
    match form {
        Form::Immediate => [Some(Mode::Immediate), None],
        Form::Direct => [Some(Mode::ZeroPage), Some(Mode::Absolute)],
        Form::DirectX => [Some(Mode::ZeroPageX), Some(Mode::AbsoluteX)],
        Form::DirectY => [Some(Mode::ZeroPageY), Some(Mode::AbsoluteY)],
        Form::Indirect => [Some(Mode::IndirectZeroPage), Some(Mode::Indirect)],
        Form::IndirectX => [Some(Mode::IndirectX), Some(Mode::IndirectAbsoluteX)],
        Form::IndirectY => [Some(Mode::IndirectY), None],
    }
}

fn opcodes(mnemonic: &Mnemonic, form: Form, cpu: Cpu) -> [Option<u8>; 2] {
    modes(form).map(|mode| mnemonic.opcode(mode?, cpu))
}

impl Assembler<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction, span: Span) -> Outcome {
        let (mnemonic, cpu) = (instruction.mnemonic, self.pass.cpu);
        let Some((form, operand)) = &instruction.operand else {
            let opcode = mnemonic
                .opcode(Mode::Implied, cpu)
                .ok_or_else(|| self.no_such_mode(instruction, span))?;
            return self.write(&[opcode], span);
        };
        let number = self.number(operand)?;
        if let (Form::Direct | Form::Indirect, Some(opcode)) =
            (form, mnemonic.opcode(Mode::Relative, cpu))
        {
            return self.branch(opcode, number, operand.span);
        }
        let is_in_zero_page = number.integer().is_some_and(|address| address < 0x100);
        let (opcode, size) = match (
            opcodes(mnemonic, *form, cpu),
            instruction.width.or(number.width),
        ) {
            ([None, None], _) => return Err(self.no_such_mode(instruction, span).into()),
            ([Some(short), _], Some(Width::Byte)) | ([Some(short), None], None) => (short, 1),
            ([_, Some(long)], Some(Width::Word)) | ([None, Some(long)], None) => (long, 2),
            ([Some(short), _], None) if number.fits_byte || is_in_zero_page && !number.late => {
                (short, 1)
            }
            ([_, Some(long)], None) => {
                if is_in_zero_page {
                    let warning = Diagnostic::warning(
                        operand.span,
                        "this zero-page address gets a 16-bit operand",
                    );
                    self.report(warning.with_help("define its symbols before their first use"));
                }
                (long, 2)
            }
            (_, Some(_)) => {
                let error = Diagnostic::error(
                    operand.span,
                    format!(
                        "`{}` cannot take an operand of the size asked for",
                        mnemonic.name
                    ),
                );
                return Err(error
                    .with_help(
                        "leading zeros, as in `$00FF`, ask for 16 bits; `<` gives the low byte",
                    )
                    .into());
            }
        };
        if *form != Form::Immediate && number.integer().is_some_and(|address| address < 0) {
            self.report(Diagnostic::error(
                operand.span,
                format!("{} is not an address", Value::Number(number)),
            ));
        }
        let [low, high, ..] = self.fitted(number, size, operand.span);
        self.write(&[opcode, low, high][..=size], span)
    }

    fn branch(&mut self, opcode: u8, target: Number, span: Span) -> Outcome {
        let next = self.here(span)? + 2;
        let target = target.integer().unwrap_or(next & 0xFFFF);
        // The program counter wraps, so a branch can reach from $FFxx to page zero.
        let distance = target.wrapping_sub(next) as i16;
        if u16::try_from(target).is_err() {
            self.report(Diagnostic::error(
                span,
                format!("{} is not an address", Value::from(target)),
            ));
        } else if i8::try_from(distance).is_err() {
            let excess = i32::from(distance) - i32::from(distance.clamp(-128, 127));
            let error = Diagnostic::error(
                span,
                format!("the branch is too long by {} bytes", excess.abs()),
            );
            self.report(error.with_help("branch on the opposite condition around a `JMP`"));
        }
        self.write(&[opcode, distance as u8], span)
    }

    fn no_such_mode(
        &self,
        Instruction {
            mnemonic, operand, ..
        }: &Instruction,
        span: Span,
    ) -> Diagnostic {
        let name = mnemonic.name;
        let is_on_65c02 = match operand {
            _ if !mnemonic.exists_on(self.pass.cpu) => true,
            Some((form, _)) => opcodes(mnemonic, *form, Cpu::Cmos65C02) != [None, None],
            None => mnemonic.opcode(Mode::Implied, Cpu::Cmos65C02).is_some(),
        };
        if is_on_65c02 {
            return Diagnostic::error(span, format!("the 6502 has no such `{name}` instruction"))
                .with_help("the 65C02 has: select it with `!cpu 65c02`");
        }
        let examples = mnemonic.modes(self.pass.cpu).map(|(mode, _)| {
            let (before, after) = mode.punctuation();
            let value = match mode {
                Mode::Implied => return "no operand".to_string(),
                Mode::Relative => "label",
                _ if mode.operand_bytes() == 1 => "$12",
                _ => "$1234",
            };
            format!("`{before}{value}{after}`")
        });
        let message = if operand.is_some() {
            "does not have this addressing mode"
        } else {
            "needs an operand"
        };
        Diagnostic::error(span, format!("`{name}` {message}")).with_help(format!(
            "it takes {}",
            examples.collect::<Vec<_>>().join(", ")
        ))
    }
}
