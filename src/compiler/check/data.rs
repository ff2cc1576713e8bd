//! Global variables and their initial values.

use super::Checker;
use super::constant::Constant;
use super::scope::{Meaning, Usage};
use crate::compiler::ir::{Expr, Symbol, Variable, Width};
use crate::compiler::limits;
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{self, Declarator, Dimension, ExprKind, Linkage, Variables};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    /// The bytes that a declaration reserves, whatever its values take.
    pub(super) fn reserved(
        &mut self,
        variables: &'a Variables<'a>,
        declarator: &'a Declarator<'a>,
    ) -> Result<u16> {
        let mut size = u64::from(variables.width.bytes());
        for dimension in [&variables.dimension, &declarator.dimension] {
            if let Dimension::Count(count) = dimension {
                size *= u64::from(self.number(count)? as u16);
            }
        }
        if let (_, Dimension::Empty) | (Dimension::Empty, Dimension::Absent) =
            (&variables.dimension, &declarator.dimension)
        {
            size = 0;
        }
        u16::try_from(size).or_else(|_| {
            let message = format!("this needs {size} bytes, more than the 6502 can address");
            self.report
                .fail(Diagnostic::error(declarator.span, message))
        })
    }

    pub(super) fn refuse_values(&mut self, declarator: &Declarator, what: &str) {
        if let Some(first) = declarator.values.first() {
            let error =
                Diagnostic::error(first.span, format!("{what} cannot have an initial value"));
            self.report
                .add(error.with_help("only global data can; assign the value in a statement"));
        }
    }

    pub(super) fn globals(&mut self, linkage: Linkage, variables: &'a Variables<'a>) {
        let width = variables.width;
        for declarator in &variables.declarators {
            let reserved = self.reserved(variables, declarator).unwrap_or(0);
            let name = declarator.name.map_or("", |name| name.text);
            let symbol = self.begin_global(
                name,
                declarator.name.map_or(declarator.span, |name| name.span),
                width,
            );
            if let Some(name) = declarator.name {
                let usage = self.link(linkage, name, symbol);
                let usage = if name.span.source == self.main_source {
                    usage
                } else {
                    Usage::Used
                };
                self.declare_global(name, Meaning::Global(symbol, width), usage);
            } else if linkage == Linkage::Exported {
                self.report.add(Diagnostic::warning(
                    declarator.span,
                    "data without a name is not exported",
                ));
            }
            for value in &declarator.values {
                if self.initial_value(width, value).is_err() {
                    break;
                }
            }
            self.end_global(reserved);
        }
    }

    fn begin_global(&mut self, name: &str, span: Span, width: Width) -> Symbol {
        let offset = self.program.data.len() as u16;
        self.program.globals.push(Variable {
            name: name.into(),
            span,
            width,
            offset,
            size: 0,
        });
        Symbol::Global(self.program.globals.len() - 1)
    }

    fn end_global(&mut self, reserved: u16) {
        let (data, Some(global)) = (&mut self.program.data, self.program.globals.last_mut()) else {
            return;
        };
        let start = usize::from(global.offset);
        let mut end = data.len().max(start + usize::from(reserved));
        if end > limits::MODULE_SIZE {
            let message = format!(
                "this brings the data to {end} bytes, but a module's limit is {}",
                limits::MODULE_SIZE
            );
            self.report.add(
                Diagnostic::error(global.span, message)
                    .with_help("take large buffers from `heapalloc`"),
            );
            end = start;
        }
        data.resize(end, 0);
        global.size = (end - start) as u16;
    }

    fn initial_value(&mut self, width: Width, value: &'a ast::Expr<'a>) -> Result<()> {
        if let ExprKind::String(text) = value.kind {
            self.push_string(text);
            return Ok(());
        }
        match (self.constant(value)?, width) {
            (Constant::Number(number), Width::Word) => {
                self.program.data.extend(number.to_le_bytes())
            }
            (Constant::Number(number), Width::Byte) => {
                if !(-256..=255).contains(&number) {
                    let message = format!(
                        "{number} does not fit in a byte, so {} is stored",
                        number as u8
                    );
                    self.report.add(Diagnostic::warning(value.span, message));
                }
                self.program.data.push(number as u8);
            }
            (Constant::Address(address), Width::Word) => {
                self.program
                    .data_addresses
                    .push((self.program.data.len() as u16, address));
                self.initialiser_offsets.push(value.span);
                self.program.data.extend([0, 0]);
            }
            (Constant::Address(_), Width::Byte) => {
                let error = Diagnostic::error(value.span, "an address does not fit in a byte");
                return self.report.fail(error.with_help("put it in a `word` list"));
            }
        }
        Ok(())
    }

    fn push_string(&mut self, text: &[u8]) {
        self.program.data.push(text.len() as u8);
        self.program.data.extend(text);
    }

    /// A string in an expression. One too long for the bytecode becomes unnamed data.
    pub(super) fn string(&mut self, text: &[u8], span: Span) -> Expr {
        if text.len() <= limits::INLINE_STRING {
            return Expr::String(text.into());
        }
        let symbol = self.begin_global("", span, Width::Byte);
        self.push_string(text);
        self.end_global(0);
        Expr::Address(symbol.into())
    }

    /// Runs once the size of the data is known.
    pub(super) fn check_initialiser_offsets(&mut self) {
        for (&(_, address), &span) in self
            .program
            .data_addresses
            .iter()
            .zip(&self.initialiser_offsets)
        {
            if !self.program.can_offset(address.symbol, address.offset) {
                let error = Diagnostic::error(
                    span,
                    "the loader can add an offset only within the module's data",
                );
                self.report
                    .add(error.with_help("compute this address in the main routine"));
            }
        }
    }
}
