//! Conditions, loops, macros and included files.

use std::rc::Rc;

use super::{Assembler, Outcome, Stop, fatal};
use crate::asm::parse::parse;
use crate::asm::symbols::{Scopes, Slot};
use crate::asm::syntax::{
    Argument, Binding, Block, Condition, Control, Expression, Macro, Passing, Severity, Symbol,
};
use crate::asm::value::Value;
use crate::source::{Diagnostic, Span};

/// An argument, worked out in the caller's scope.
enum Passed {
    Value(Value),
    Reference(Slot),
}

impl Macro {
    fn signature(&self) -> impl Iterator<Item = Passing> {
        self.parameters.iter().map(|&(passing, _)| passing)
    }
}

impl Assembler<'_> {
    pub(super) fn control(&mut self, control: &Control, span: Span) -> Outcome {
        match control {
            Control::If {
                branches,
                otherwise,
            } => {
                for (condition, block) in branches {
                    if self.holds(condition)? {
                        return self.run_nested(block, span);
                    }
                }
                self.run_nested(otherwise, span)
            }
            Control::Count {
                symbol,
                first,
                last,
                body,
            } => self.count_loop(*symbol, first.as_ref(), last, body, span),
            Control::Each {
                symbol,
                items,
                body,
            } => self.each_loop(*symbol, items, body, span),
            Control::Loop {
                before,
                body,
                after,
            } => {
                let holds = |this: &mut Self, condition: &Option<Condition>| {
                    this.pass.here = this.pass.output.program_counter();
                    condition
                        .as_ref()
                        .map_or(Ok(true), |condition| this.holds(condition))
                };
                while holds(self, before)? {
                    self.run_nested(body, span)?;
                    if !holds(self, after)? {
                        break;
                    }
                }
                Ok(())
            }
            Control::Define(definition) => self.define_macro(definition),
            Control::Call { name, arguments } => self.call_macro(*name, arguments, span),
            Control::Source(path) => self.source(path, span),
            Control::EndOfFile => Err(Stop::EndOfFile),
            Control::Message(severity, parts) => {
                let text = parts
                    .iter()
                    .map(|part| Ok(self.evaluate(part)?.to_string()))
                    .collect::<Outcome<String>>()?;
                Err(match severity {
                    Severity::Warning => Stop::Error(Diagnostic::warning(span, text)),
                    Severity::Error => Stop::Error(Diagnostic::error(span, text)),
                    Severity::Serious => fatal(span, text),
                })
            }
        }
    }

    fn holds(&mut self, condition: &Condition) -> Outcome<bool> {
        Ok(match condition {
            Condition::True(value) => self.integer_now(value)? != 0,
            Condition::False(value) => self.integer_now(value)? == 0,
            Condition::Defined(symbol) => self.symbols.is_defined(*symbol),
            Condition::Undefined(symbol) => !self.symbols.is_defined(*symbol),
        })
    }

    fn iteration(&mut self, symbol: Symbol, value: Value, body: &Block, span: Span) -> Outcome {
        self.define(symbol, value, None, Binding::Variable)?;
        self.run_nested(body, span)
    }

    fn count_loop(
        &mut self,
        symbol: Symbol,
        first: Option<&Expression>,
        last: &Expression,
        body: &Block,
        span: Span,
    ) -> Outcome {
        let first = first.map(|first| self.integer_now(first)).transpose()?;
        let last = self.integer_now(last)?;
        let Some(mut counter) = first else {
            // The older form counts from 1, and may not run at all.
            return (1..=last)
                .try_for_each(|counter| self.iteration(symbol, counter.into(), body, span));
        };
        let step = if counter <= last { 1 } else { -1 };
        while counter != last.wrapping_add(step) {
            self.iteration(symbol, counter.into(), body, span)?;
            counter = counter.wrapping_add(step);
        }
        self.define(symbol, counter.into(), None, Binding::Variable)
    }

    fn each_loop(
        &mut self,
        symbol: Symbol,
        items: &Expression,
        body: &Block,
        span: Span,
    ) -> Outcome {
        match self.evaluate(items)? {
            Value::List(items) => items
                .iter()
                .try_for_each(|item| self.iteration(symbol, item.clone(), body, span)),
            Value::Text(text) => text
                .iter()
                .try_for_each(|&code| self.iteration(symbol, self.character(code), body, span)),
            number if number.is_known() => {
                Err(Diagnostic::error(items.span, "`in` needs a string or a list").into())
            }
            _ => Err(self.needed_now(items)),
        }
    }

    fn define_macro(&mut self, definition: &Rc<Macro>) -> Outcome {
        let name = definition.name;
        let namesakes = self
            .macros
            .entry((name.name, self.symbols.scope_of(name.visibility)))
            .or_default();
        match namesakes
            .iter()
            .find(|other| other.signature().eq(definition.signature()))
        {
            None => namesakes.push(definition.clone()),
            Some(same) if Rc::ptr_eq(same, definition) => {}
            Some(other) => {
                let error = Diagnostic::error(
                    name.span,
                    format!(
                        "the macro `{}` is already defined",
                        self.names.text(name.name)
                    ),
                );
                return Err(error
                    .with_related(other.name.span, "first defined here")
                    .into());
            }
        }
        Ok(())
    }

    fn macro_for(&self, name: Symbol, arguments: &[Argument]) -> Result<Rc<Macro>, Diagnostic> {
        let text = self.names.text(name.name);
        let Some(namesakes) = self
            .macros
            .get(&(name.name, self.symbols.scope_of(name.visibility)))
        else {
            let error = Diagnostic::error(name.span, format!("no macro `{text}` is defined above"));
            return Err(error.with_nearest(
                text,
                self.macros.keys().map(|&(other, _)| self.names.text(other)),
            ));
        };
        let matching = namesakes.iter().find(|other| {
            other
                .signature()
                .eq(arguments.iter().map(Argument::passing))
        });
        matching.cloned().ok_or_else(|| {
            let error = Diagnostic::error(
                name.span,
                format!("the arguments do not match the parameters of the macro `{text}`"),
            );
            namesakes.iter().fold(error, |error, other| {
                error.with_related(other.name.span, "defined here")
            })
        })
    }

    fn call_macro(&mut self, name: Symbol, arguments: &[Argument], span: Span) -> Outcome {
        let definition = self.macro_for(name, arguments)?;
        let passed = arguments.iter().map(|argument| match argument {
            Argument::Value(value) => self.evaluate(value).map(Passed::Value),
            Argument::Reference(symbol) => Ok(Passed::Reference(self.symbols.slot(*symbol))),
        });
        let passed: Vec<_> = passed.collect::<Outcome<_>>()?;
        let inner = Scopes {
            zone: self.symbols.new_scope(),
            cheap: self.symbols.new_scope(),
        };
        let outer = std::mem::replace(&mut self.symbols.scopes, inner);
        for (&(_, parameter), argument) in definition.parameters.iter().zip(passed) {
            match argument {
                Passed::Value(value) => self.define(parameter, value, None, Binding::Variable)?,
                Passed::Reference(slot) => self.symbols.alias(parameter, slot),
            }
        }
        self.pass.macro_calls.push(span);
        let outcome = self.run_nested(&definition.body, span);
        // After a fatal error the calls stay, for its message.
        if !matches!(outcome, Err(Stop::Fatal(_))) {
            self.pass.macro_calls.pop();
        }
        self.symbols.scopes = outer;
        outcome
    }

    fn source(&mut self, path: &str, span: Span) -> Outcome {
        let included = self.find(path, span)?;
        // Once inside itself is allowed: a guard such as `!ifdef SEEN !eof` may end it there.
        if self
            .pass
            .open_files
            .iter()
            .filter(|open| Rc::ptr_eq(open, &included))
            .count()
            > 1
        {
            return Err(fatal(
                span,
                format!(
                    "`{}` includes itself, directly or through other files",
                    included.file.name
                ),
            ));
        }
        let statements = match included.statements.get() {
            Some(statements) => statements,
            None => {
                let id = self
                    .sources
                    .add(&included.file.name, &included.file.bytes)
                    .map_err(|error| Stop::Fatal(error.at(span)))?;
                let whole = Span::new(id, 0..self.sources.text(id).len());
                included
                    .statements
                    .get_or_init(|| parse(&self.sources, &[whole], &mut self.names))
            }
        };
        self.pass.open_files.push(included.clone());
        let outcome = self.run_nested(statements, span);
        self.pass.open_files.pop();
        match outcome {
            Err(Stop::EndOfFile) => Ok(()),
            _ => outcome,
        }
    }
}
