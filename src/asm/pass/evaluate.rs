//! The values of expressions.

use super::{Assembler, MAX_MESSAGES, Outcome, Stop, Unknowns};
use crate::asm::syntax::{Expression, ExpressionKind, Symbol, Visibility};
use crate::asm::value::{BinaryOp, Number, Numeric, Value};
use crate::source::{Diagnostic, Span};

impl Assembler<'_> {
    pub(super) fn evaluate(&mut self, Expression { kind, span }: &Expression) -> Outcome<Value> {
        let result = match kind {
            ExpressionKind::Literal(value) => Ok(value.clone()),
            ExpressionKind::Symbol(symbol) => Ok(self.read(*symbol)),
            ExpressionKind::Character(code) => Ok(self.character(*code)),
            ExpressionKind::ProgramCounter => Ok(self.here(*span)?.into()),
            ExpressionKind::Unrelocated(symbol) => {
                let relocation = self.symbols.read(*symbol).relocation;
                self.read(*symbol)
                    .binary(BinaryOp::Subtract, relocation.into())
            }
            ExpressionKind::List(items) => Value::list(
                items
                    .iter()
                    .map(|item| self.evaluate(item))
                    .collect::<Outcome<_>>()?,
            ),
            ExpressionKind::Unary(op, operand) => self.evaluate(operand)?.unary(*op),
            ExpressionKind::Binary(op, operands) => self
                .evaluate(&operands[0])?
                .binary(*op, self.evaluate(&operands[1])?),
            ExpressionKind::Index(operands) => {
                let (whole, index) = (self.evaluate(&operands[0])?, self.number(&operands[1])?);
                self.item(&whole, index)
            }
        };
        let value = result.map_err(|cause| Diagnostic::error(*span, cause))?;
        self.count_steps(1 + value.size() / 16, *span)?;
        Ok(value)
    }

    pub(super) fn character(&self, code: u8) -> Value {
        i64::from(self.pass.encoding.convert(code)).into()
    }

    /// A negative index counts from the end.
    fn item(&self, whole: &Value, index: Number) -> Result<Value, String> {
        let Some(index) = index.integer() else {
            return Ok(Value::UNKNOWN);
        };
        let place = |length: usize| {
            let place = usize::try_from(if index < 0 {
                index + length as i64
            } else {
                index
            })
            .ok();
            place
                .filter(|&place| place < length)
                .ok_or_else(|| format!("there is no item {index} among {length}"))
        };
        match whole {
            Value::Text(text) => Ok(self.character(text[place(text.len())?])),
            Value::List(items) => Ok(items[place(items.len())?].clone()),
            _ if whole.is_known() => Err("only a string or a list has items".into()),
            _ => Ok(Value::UNKNOWN),
        }
    }

    fn read(&mut self, symbol: Symbol) -> Value {
        let entry = self.symbols.read(symbol);
        let (value, is_defined) = (entry.value.clone(), entry.defined_at.is_some());
        if !value.is_known() {
            self.pass.unknown_reads += 1;
            match self.unknowns {
                Unknowns::ReportMissing if !is_defined => self.report_missing(symbol),
                Unknowns::ReportCircular => {
                    let message = format!(
                        "`{}` has no value: its definition goes round in a circle",
                        self.names.text(symbol.name)
                    );
                    self.report(Diagnostic::error(symbol.span, message));
                }
                _ => {}
            }
        }
        value
    }

    fn report_missing(&mut self, symbol: Symbol) {
        let name = self.names.text(symbol.name);
        let error = |message| Diagnostic::error(symbol.span, message);
        let undefined = error(format!("`{name}` is not defined"));
        let error = match symbol.visibility {
            Visibility::Forward => error(format!("no `{name}` label follows in this zone")),
            Visibility::Backward => {
                error(format!("no `{name}` label comes before this in its zone"))
            }
            _ if name.eq_ignore_ascii_case("a") => undefined
                .with_help("an instruction on the accumulator takes no operand, as in `ASL`"),
            _ if self.messages.len() >= MAX_MESSAGES => undefined,
            _ => undefined.with_nearest(
                name,
                self.symbols.visible().map(|other| self.names.text(other)),
            ),
        };
        self.steps += MAX_MESSAGES;
        self.report(error);
    }

    /// A number, or a string of one character.
    pub(super) fn as_number(&self, value: &Value, span: Span) -> Outcome<Number> {
        match value {
            Value::Number(number) => Ok(*number),
            Value::Text(text) if text.len() == 1 => Ok(Number::new(Numeric::Integer(
                self.pass.encoding.convert(text[0]).into(),
            ))),
            Value::Text(_) => Err(Diagnostic::error(span, "expected a number, found a string")
                .with_help("`!text` takes strings")
                .into()),
            Value::List(_) => {
                Err(Diagnostic::error(span, "expected a number, found a list").into())
            }
        }
    }

    pub(super) fn number(&mut self, expression: &Expression) -> Outcome<Number> {
        let value = self.evaluate(expression)?;
        self.as_number(&value, expression.span)
    }

    /// A value that decides the layout, and so cannot wait for a later pass.
    pub(super) fn integer_now(&mut self, expression: &Expression) -> Outcome<i64> {
        self.number(expression)?
            .integer()
            .ok_or_else(|| self.needed_now(expression))
    }

    pub(super) fn needed_now(&mut self, expression: &Expression) -> Stop {
        let error = Diagnostic::error(expression.span, "this value is needed in the first pass");
        let Some(symbol) = self.first_unknown(expression) else {
            return Stop::Fatal(error);
        };
        let name = self.names.text(symbol.name);
        let error = Diagnostic::error(
            symbol.span,
            format!("`{name}` has no value yet, and one is needed here"),
        );
        let error = error.with_nearest(
            name,
            self.symbols.visible().map(|other| self.names.text(other)),
        );
        Stop::Fatal(
            error.with_help(
                "conditions, counts and origins may use only what is defined above them",
            ),
        )
    }

    fn first_unknown(&self, expression: &Expression) -> Option<Symbol> {
        let parts: &[Expression] = match &expression.kind {
            ExpressionKind::Symbol(symbol) | ExpressionKind::Unrelocated(symbol) => {
                return Some(*symbol).filter(|&symbol| !self.symbols.is_defined(symbol));
            }
            ExpressionKind::List(items) => items,
            ExpressionKind::Unary(_, operand) => std::slice::from_ref(operand),
            ExpressionKind::Binary(_, operands) | ExpressionKind::Index(operands) => &operands[..],
            _ => &[],
        };
        parts.iter().find_map(|part| self.first_unknown(part))
    }

    /// The bytes of a signed or unsigned number, low first. If it does not fit, that is reported
    /// here, so that the statement still takes its room and the labels after it stay right.
    pub(super) fn fitted(&mut self, number: Number, size: usize, span: Span) -> [u8; 8] {
        let value = number.integer().unwrap_or(0);
        let bits = 8 * size;
        if !(-1 << (bits - 1)..1 << bits).contains(&value) {
            let error = Diagnostic::error(
                span,
                format!("{} does not fit in {bits} bits", Value::from(value)),
            );
            self.report(if size == 1 {
                error.with_help("`<` gives the low byte and `>` the high byte")
            } else {
                error
            });
        }
        value.to_le_bytes()
    }

    pub(super) fn byte(&mut self, expression: &Expression) -> Outcome<u8> {
        let number = self.number(expression)?;
        Ok(self.fitted(number, 1, expression.span)[0])
    }
}
