//! `predef`, `def`, `asm` and lambdas, and their frames.

use std::mem::{replace, take};

use super::scope::{Arity, Entry, Meaning, Usage, declared_twice};
use super::{Checker, Context, counted};
use crate::compiler::ir::{
    self, AsmFunction, Block, Expr, Function, Statement, StatementKind, Symbol, Variable, Width,
};
use crate::compiler::limits;
use crate::compiler::report::Result;
use crate::compiler::syntax::ast::{self, Def, Linkage, Name, Signature, Variables};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    /// Gives each definition its symbol in advance.
    pub(super) fn number_definitions(&mut self, module: &'a ast::Block<'a>) {
        let program = &mut self.program;
        for statement in module {
            let (symbol, signature) = match &statement.kind {
                ast::StatementKind::Def(_, def) => {
                    program.functions.push(Function::default());
                    (
                        Symbol::Function(program.functions.len() - 1),
                        &def.signature,
                    )
                }
                ast::StatementKind::Asm(_, signature, text) => {
                    program.assembly.push(AsmFunction {
                        name: signature.name.text.into(),
                        span: signature.name.span,
                        text: text.clone(),
                    });
                    (Symbol::Asm(program.assembly.len() - 1), signature)
                }
                _ => continue,
            };
            let name = signature.name.text;
            self.definitions.entry(name).or_insert((symbol, signature));
            self.spellings
                .entry(name.to_ascii_lowercase())
                .or_default()
                .push(name);
        }
    }

    pub(super) fn arity(&mut self, signature: &'a Signature<'a>) -> Arity {
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let results = signature
            .results
            .as_ref()
            .map_or(Ok(1), |count| self.result_count(count));
        Arity {
            parameters: Some(self.parameter_count(parameters)),
            results: results.unwrap_or(1),
        }
    }

    fn parameter_count(&mut self, parameters: &[Name]) -> u8 {
        if let Some(extra) = parameters.get(self.stack_size()) {
            let message = format!(
                "a function can have at most {} parameters, the size of the evaluation stack",
                self.stack_size()
            );
            self.report.add(Diagnostic::error(extra.span, message));
        }
        parameters.len().min(u8::MAX.into()) as u8
    }

    pub(super) fn result_count(&mut self, count: &'a ast::Expr<'a>) -> Result<u8> {
        match self.number(count)? as u16 {
            results if usize::from(results) <= self.stack_size() => Ok(results as u8),
            _ => {
                let message = format!(
                    "a function can have at most {} results, the size of the evaluation stack",
                    self.stack_size()
                );
                self.report.fail(Diagnostic::error(count.span, message))
            }
        }
    }

    /// The definition that a `predef` announces, perhaps in another case.
    pub(super) fn definition(&self, name: &str) -> Option<(Symbol, &'a Signature<'a>)> {
        let only = || match self.spellings.get(&name.to_ascii_lowercase())?[..] {
            [spelling] => self.definitions.get(spelling),
            _ => None,
        };
        self.definitions.get(name).or_else(only).copied()
    }

    pub(super) fn predef(&mut self, signature: &'a Signature<'a>) {
        let name = signature.name;
        let announced = self.arity(signature);
        let Some((symbol, definition)) = self.definition(name.text) else {
            return self.never_defined.push(name);
        };
        // A count spelled as a name may not be declared yet.
        let actual = match definition.results {
            Some(ast::Expr {
                kind: ast::ExprKind::Name(_),
                ..
            }) => announced,
            _ => self.arity(definition),
        };
        let listed = signature.parameters.is_some();
        if (listed && announced.parameters != actual.parameters)
            || (signature.results.is_some() && announced.results != actual.results)
        {
            let parameters = counted(actual.parameters.unwrap_or(0).into(), "parameter");
            let label = format!(
                "defined with {parameters} and {}, which calls must match",
                counted(actual.results.into(), "result")
            );
            let warning = Diagnostic::warning(
                name.span,
                format!(
                    "this `predef` of `{}` differs from its definition",
                    name.text
                ),
            );
            self.report
                .add(warning.with_related(definition.name.span, label));
        }
        let name = Name {
            text: definition.name.text,
            ..name
        };
        if !matches!(self.scope.globals.get(name.text), Some(Entry { meaning: Meaning::Function(old, _), .. }) if *old == symbol)
        {
            let arity = Arity {
                parameters: actual.parameters.filter(|_| listed),
                ..actual
            };
            self.declare_global(name, Meaning::Function(symbol, arity), Usage::Unused);
        }
    }

    pub(super) fn report_never_defined(
        &mut self,
        name: Name,
        severity: fn(Span, String) -> Diagnostic,
    ) {
        let message = format!("`{}` is predefined but never defined", name.text);
        let report =
            severity(name.span, message).with_nearest(name.text, self.definitions.keys().copied());
        self.report.add(
            report.with_help("a function of another module is declared inside an `import` block"),
        );
    }

    /// Declares a function at its definition.
    pub(super) fn define(
        &mut self,
        linkage: Linkage,
        signature: &'a Signature<'a>,
    ) -> (Symbol, Arity) {
        let name = signature.name;
        let (symbol, first) = self.definitions[name.text];
        let arity = self.arity(signature);
        if !self.defined.insert(symbol) {
            self.report.add(declared_twice(name, first.name.span));
            return (symbol, arity);
        }
        let mut usage = self.link(linkage, name, symbol);
        // Assembly may be reached by falling into it, and nobody uses all of an included file.
        if matches!(symbol, Symbol::Asm(_)) || name.span.source != self.main_source {
            usage = Usage::Used;
        }
        let meaning = Meaning::Function(symbol, arity);
        match self.scope.globals.get(name.text) {
            Some(&mut Entry {
                meaning: Meaning::Function(old, announced),
                usage: so_far,
                name: predef,
            }) if old == symbol => {
                if announced.results != arity.results {
                    let error = Diagnostic::error(
                        name.span,
                        format!(
                            "`{}` was predefined with another number of results",
                            name.text
                        ),
                    );
                    self.report
                        .add(error.with_related(predef.span, "predefined here"));
                }
                self.scope.globals.insert(
                    name,
                    meaning,
                    if so_far == Usage::Used { so_far } else { usage },
                );
            }
            _ => self.declare_global(name, meaning, usage),
        }
        (symbol, arity)
    }

    pub(super) fn def(&mut self, linkage: Linkage, def: &'a Def<'a>) {
        let name = def.signature.name;
        let (symbol, Arity { results, .. }) = self.define(linkage, &def.signature);
        self.context = Context::new(Some(name), results);
        let mut function = Function {
            name: name.text.into(),
            span: name.span,
            end: def.end,
            results,
            ..Function::default()
        };
        self.parameters(
            &mut function,
            def.signature.parameters.as_deref().unwrap_or_default(),
        );

        let mut body = Block::new();
        for statement in &def.body {
            let ast::StatementKind::Variables(linkage, variables) = &statement.kind else {
                body.extend(self.statement(statement).ok().flatten());
                continue;
            };
            if *linkage == Linkage::Exported {
                self.report.add(Diagnostic::error(
                    statement.span,
                    "a local variable cannot be exported",
                ));
            } else if let Some(first) = body.first() {
                let error = Diagnostic::error(
                    statement.span,
                    "local variables must come before a function's statements",
                );
                self.report
                    .add(error.with_related(first.span, "move it above this"));
            }
            self.locals(&mut function, variables);
        }
        function.body = self.ending_in_return(body, def.end);

        for warning in take(&mut self.scope.locals)
            .entries()
            .iter()
            .filter_map(Entry::unused_warning)
        {
            self.report.add(warning);
        }
        self.context = Context::main();
        if let Symbol::Function(index) = symbol {
            self.program.functions[index] = function;
        }
    }

    pub(super) fn lambda(
        &mut self,
        span: Span,
        parameters: &[Name<'a>],
        results: &'a [ast::Expr<'a>],
    ) -> Result<Expr> {
        let Some(owner) = self.context.name else {
            let error = Diagnostic::error(span, "a lambda is allowed only inside a `def`");
            return self.report.fail(error.with_help(
                "the main routine is freed once it has run; define a function and use `@name`",
            ));
        };
        let name = format!("<lambda in {}>", owner.text);
        let mut function = Function {
            name,
            span,
            end: span,
            ..Function::default()
        };
        let outer = take(&mut self.scope.locals);
        let outer = replace(&mut self.scope.enclosing_locals, outer);
        self.parameter_count(parameters);
        self.parameters(&mut function, parameters);
        let values = self.list(results);
        self.scope.locals = replace(&mut self.scope.enclosing_locals, outer);

        let values = values?;
        function.results = ir::count(&values).min(u8::MAX.into()) as u8;
        function.body = vec![Statement {
            span,
            kind: StatementKind::Return(values),
        }];
        self.warn_of_overflow(&function.body[0], 0);
        self.program.functions.push(function);
        Ok(Expr::Address(
            Symbol::Function(self.program.functions.len() - 1).into(),
        ))
    }

    fn parameters(&mut self, function: &mut Function, names: &[Name<'a>]) {
        function.parameters = names.len() as u8;
        for &name in names {
            self.allocate(
                function,
                name,
                Width::Word,
                Width::Word.bytes(),
                Usage::Used,
            );
        }
    }

    fn locals(&mut self, function: &mut Function, variables: &'a Variables<'a>) {
        for declarator in &variables.declarators {
            self.refuse_values(declarator, "a local variable");
            let size = self.reserved(variables, declarator).unwrap_or(0);
            let name = declarator.name.unwrap_or(Name {
                text: "",
                span: declarator.span,
            });
            self.allocate(function, name, variables.width, size, Usage::Unused);
        }
    }

    fn allocate(
        &mut self,
        function: &mut Function,
        name: Name<'a>,
        width: Width,
        size: u16,
        usage: Usage,
    ) {
        let offset = function.frame_size;
        let end = usize::from(offset) + usize::from(size);
        if end > limits::FRAME_SIZE {
            let message = format!(
                "this brings the frame of `{}` to {end} bytes, but the limit is {}",
                function.name,
                limits::FRAME_SIZE
            );
            self.report.add(
                Diagnostic::error(name.span, message)
                    .with_help("make it global, or take it from `heapalloc`"),
            );
        } else {
            function.frame_size = end as u8;
        }
        // Upstream overlooks a second declaration of a function's first name, and programs have them.
        if let Some(first) = function
            .variables
            .first()
            .filter(|first| first.name == name.text)
        {
            let warning =
                Diagnostic::warning(name.span, format!("`{}` is declared twice", name.text));
            self.report
                .add(warning.with_related(first.span, "the name means this one"));
        } else if !name.text.is_empty() {
            self.declare_local(name, Meaning::Local(offset, width), usage);
            function.variables.push(Variable {
                name: name.text.into(),
                span: name.span,
                width,
                offset: offset.into(),
                size,
            });
        }
    }

    pub(super) fn declare_local(&mut self, name: Name<'a>, meaning: Meaning, usage: Usage) {
        if let Some(old) = self.scope.locals.get(name.text) {
            return self.report.add(declared_twice(name, old.name.span));
        }
        if let Some(Entry {
            name: constant,
            meaning: Meaning::Constant(_),
            ..
        }) = self.scope.globals.get(name.text)
        {
            let error =
                Diagnostic::error(name.span, format!("`{}` is already a constant", name.text));
            let error = error.with_related(constant.span, "declared here");
            self.report
                .add(error.with_help(
                    "a local may hide a global variable, but not a constant or a field",
                ));
        }
        self.scope.locals.insert(name, meaning, usage);
    }

    pub(super) fn ending_in_return(&self, mut body: Block, end: Span) -> Block {
        if !matches!(
            body.last(),
            Some(Statement {
                kind: StatementKind::Return(_),
                ..
            })
        ) {
            let zeros = vec![Expr::Const(0); self.context.results.into()];
            body.push(Statement {
                span: end,
                kind: StatementKind::Return(zeros),
            });
        }
        body
    }
}
