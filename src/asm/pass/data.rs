//! Directives that make bytes.

use super::{Assembler, Outcome, fatal};
use crate::asm::syntax::{ByteOrder, Data, Encoding, Expression};
use crate::asm::value::Value;
use crate::source::{Diagnostic, Span};

const NOP: u8 = 0xEA;

/// How the items of a data directive are written.
struct Layout {
    size: usize,
    order: ByteOrder,
    /// The table and the mask for strings, where they are allowed.
    text: Option<(Encoding, u8)>,
}

impl Assembler<'_> {
    pub(super) fn data(&mut self, data: &Data, span: Span) -> Outcome {
        match data {
            Data::Integers {
                size,
                order,
                values,
            } => self.items(
                values,
                &Layout {
                    size: *size,
                    order: *order,
                    text: None,
                },
            ),
            Data::Text {
                encoding,
                xor,
                values,
            } => {
                let encoding = encoding.as_ref().unwrap_or(&self.pass.encoding).clone();
                let text = Some((encoding.clone(), self.byte_or(xor, 0)?));
                // Single characters among the values are converted by the same table.
                let outer = std::mem::replace(&mut self.pass.encoding, encoding);
                let outcome = self.items(
                    values,
                    &Layout {
                        size: 1,
                        order: ByteOrder::LowFirst,
                        text,
                    },
                );
                self.pass.encoding = outer;
                outcome
            }
            Data::Hex(bytes) => self.write(bytes, span),
            Data::Fill { count, value } => {
                let (count, byte) = (self.count(count)?, self.byte_or(value, 0)?);
                self.fill(count, Some(byte), span)
            }
            Data::Skip(count) => self
                .count(count)
                .and_then(|count| self.fill(count, None, span)),
            Data::Align {
                mask,
                remainder,
                value,
            } => {
                let count = self.integer_now(remainder)?.wrapping_sub(self.here(span)?)
                    & self.integer_now(mask)?;
                let byte = self.byte_or(value, NOP)?;
                self.fill(
                    usize::try_from(count).unwrap_or(usize::MAX),
                    Some(byte),
                    span,
                )
            }
            Data::Binary { path, size, skip } => {
                let included = self.find(path, span)?;
                let skip = skip.as_ref().map_or(Ok(0), |skip| self.count(skip))?;
                let bytes = included.file.bytes.get(skip..).unwrap_or_default();
                let size = size
                    .as_ref()
                    .map_or(Ok(bytes.len()), |size| self.count(size))?;
                self.write(&bytes[..size.min(bytes.len())], span)?;
                self.fill(size.saturating_sub(bytes.len()), Some(0), span)
            }
            Data::InitialMemory(value) => self
                .byte(value)
                .map(|byte| self.pass.output.background = byte),
        }
    }

    fn byte_or(&mut self, expression: &Option<Expression>, default: u8) -> Outcome<u8> {
        expression
            .as_ref()
            .map_or(Ok(default), |expression| self.byte(expression))
    }

    fn count(&mut self, expression: &Expression) -> Outcome<usize> {
        let count = self.integer_now(expression)?;
        Ok(usize::try_from(count).map_err(|_| {
            Diagnostic::error(expression.span, format!("the count is negative: {count}"))
        })?)
    }

    fn fill(&mut self, count: usize, byte: Option<u8>, span: Span) -> Outcome {
        self.pass
            .output
            .fill(count, byte)
            .map_err(|cause| fatal(span, cause))?;
        self.count_steps(count / 4, span)
    }

    fn items(&mut self, expressions: &[Expression], layout: &Layout) -> Outcome {
        expressions.iter().try_for_each(|expression| {
            let value = self.evaluate(expression)?;
            self.item_bytes(&value, layout, expression.span)
        })
    }

    fn item_bytes(&mut self, value: &Value, layout: &Layout, span: Span) -> Outcome {
        match (value, &layout.text) {
            (Value::List(items), _) => items
                .iter()
                .try_for_each(|item| self.item_bytes(item, layout, span)),
            (Value::Text(text), Some((encoding, mask))) => self.write(
                &text
                    .iter()
                    .map(|&code| encoding.convert(code) ^ mask)
                    .collect::<Vec<_>>(),
                span,
            ),
            _ => {
                let number = self.as_number(value, span)?;
                let bytes = &mut self.fitted(number, layout.size, span)[..layout.size];
                if layout.order == ByteOrder::HighFirst {
                    bytes.reverse();
                }
                self.write(bytes, span)
            }
        }
    }
}
