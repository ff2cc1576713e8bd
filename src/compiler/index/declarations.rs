//! The names that a syntax tree declares.

use super::DeclarationId;
use crate::compiler::ir::Width;
use crate::compiler::syntax::ast::{
    self, Block, Dimension, Expr, ExprKind, Linkage, Name, StatementKind,
};
use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Module,
    Constant,
    Structure,
    Field(Width),
    Variable(Width),
    Parameter,
    Predef,
    Def,
    Asm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Private,
    Exported,
    /// Declared in the `import` block of this module.
    Imported(DeclarationId),
}

#[derive(Clone, Debug)]
pub struct Signature {
    /// Absent if no list is written.
    pub parameters: Option<Vec<Span>>,
    /// What follows the `#`.
    pub results: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub name: Span,
    /// All of it, with any body.
    pub extent: Span,
    /// For a local name, the function or lambda that can see it.
    pub scope: Option<Span>,
    /// The import, structure or function that it lies in.
    pub parent: Option<DeclarationId>,
    pub visibility: Visibility,
    pub signature: Option<Signature>,
    /// What stands between an array's brackets.
    pub dimension: Option<Span>,
    /// A constant's value, a field's offset or a structure's size.
    pub value: Option<i16>,
}

impl Declaration {
    pub fn is_visible_at(&self, place: Span) -> bool {
        self.scope.is_none_or(|scope| {
            scope.source == place.source && (scope.start..=scope.end).contains(&place.start)
        })
    }
}

pub fn of(module: &ast::Module, sources: &Sources) -> Vec<Declaration> {
    let mut collector = Collector {
        sources,
        list: Vec::new(),
    };
    let top = Context {
        scope: None,
        parent: None,
        visibility: Visibility::Private,
    };
    collector.block(&module.body, top);
    collector.list
}

#[derive(Clone, Copy)]
struct Context {
    scope: Option<Span>,
    parent: Option<DeclarationId>,
    visibility: Visibility,
}

impl Context {
    fn with(self, linkage: Linkage) -> Self {
        match linkage {
            Linkage::Private => self,
            Linkage::Exported => Self {
                visibility: Visibility::Exported,
                ..self
            },
        }
    }
}

struct Collector<'s> {
    sources: &'s Sources,
    list: Vec<Declaration>,
}

impl Collector<'_> {
    fn add(
        &mut self,
        kind: DeclarationKind,
        name: Name,
        extent: Span,
        context: Context,
    ) -> DeclarationId {
        self.list.push(Declaration {
            kind,
            name: name.span,
            extent: name.span.to(extent),
            scope: context.scope,
            parent: context.parent,
            visibility: context.visibility,
            signature: None,
            dimension: None,
            value: None,
        });
        DeclarationId(self.list.len() - 1)
    }

    fn block(&mut self, block: &Block, context: Context) {
        for statement in block {
            self.statement(statement, context);
        }
    }

    fn statement(&mut self, statement: &ast::Statement, context: Context) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Import(name, body) => {
                let id = self.add(DeclarationKind::Module, *name, span, context);
                let inside = Context {
                    scope: None,
                    parent: Some(id),
                    visibility: Visibility::Imported(id),
                };
                self.block(body, inside);
                self.extend_over_children(id);
            }
            StatementKind::Const(name, _) => {
                _ = self.add(DeclarationKind::Constant, *name, span, context)
            }
            StatementKind::Struc(name, fields) => {
                let id = self.add(DeclarationKind::Structure, *name, span, context);
                let parent = Some(id);
                for fields in fields {
                    self.variables(
                        DeclarationKind::Field(fields.width),
                        fields,
                        Context { parent, ..context },
                    );
                }
                self.extend_over_children(id);
            }
            StatementKind::Predef(signatures) => {
                for signature in signatures {
                    self.function(
                        DeclarationKind::Predef,
                        signature,
                        signature.name.span,
                        context,
                    );
                }
            }
            StatementKind::Variables(linkage, variables) => {
                self.variables(
                    DeclarationKind::Variable(variables.width),
                    variables,
                    context.with(*linkage),
                );
            }
            StatementKind::Asm(linkage, signature, text) => {
                let extent = text.last().map_or(span, |&last| span.to(last));
                self.function(
                    DeclarationKind::Asm,
                    signature,
                    extent,
                    context.with(*linkage),
                );
            }
            StatementKind::Def(linkage, def) => {
                let extent = span.to(self.end_of_body(def.end));
                let id = self.function(
                    DeclarationKind::Def,
                    &def.signature,
                    extent,
                    context.with(*linkage),
                );
                let inside = Context {
                    scope: Some(extent),
                    parent: Some(id),
                    visibility: Visibility::Private,
                };
                self.block(&def.body, inside);
            }
            StatementKind::Assign { targets, values } => self.lambdas(targets.iter().chain(values)),
            StatementKind::Adjust(value, _) | StatementKind::Evaluate(value) => {
                self.lambdas([value])
            }
            StatementKind::Return(values) => self.lambdas(values),
            StatementKind::If { arms, otherwise } => self.arms(arms, otherwise, context),
            StatementKind::When {
                selector,
                arms,
                otherwise,
            } => {
                self.lambdas([selector]);
                self.arms(arms, otherwise, context);
            }
            StatementKind::While(arm) | StatementKind::Repeat(arm) => {
                self.arms(std::slice::from_ref(arm), &Block::new(), context);
            }
            StatementKind::For(range, body) => {
                if let Some(range) = range {
                    self.lambdas([&range.start, &range.limit].into_iter().chain(&range.step));
                }
                self.block(body, context);
            }
            StatementKind::Sysflags(_) | StatementKind::Break | StatementKind::Continue => {}
        }
    }

    /// A function that is still being typed lacks its `end`, and reaches to whatever comes next.
    fn end_of_body(&self, token: Span) -> Span {
        match self.sources.slice(token) {
            "" => {
                let end = self.sources.text(token.source).len();
                Span::new(token.source, end..end)
            }
            text if text.eq_ignore_ascii_case("end") => token,
            _ => {
                let before = token.range().start.saturating_sub(1);
                Span::new(token.source, before..before)
            }
        }
    }

    fn extend_over_children(&mut self, id: DeclarationId) {
        let extent = self.list[id.0..]
            .iter()
            .map(|child| child.extent)
            .reduce(Span::to);
        self.list[id.0].extent = extent.unwrap_or_default();
    }

    fn arms(&mut self, arms: &[ast::Arm], otherwise: &Block, context: Context) {
        for arm in arms {
            self.lambdas([&arm.test]);
            self.block(&arm.body, context);
        }
        self.block(otherwise, context);
    }

    fn variables(&mut self, kind: DeclarationKind, variables: &ast::Variables, context: Context) {
        for declarator in &variables.declarators {
            let Some(name) = declarator.name else {
                continue;
            };
            let id = self.add(kind, name, declarator.span, context);
            let dimensions = [&declarator.dimension, &variables.dimension];
            self.list[id.0].dimension =
                dimensions
                    .into_iter()
                    .find_map(|dimension| match dimension {
                        Dimension::Absent => None,
                        Dimension::Empty => Some(Span {
                            start: name.span.end,
                            ..name.span
                        }),
                        Dimension::Count(count) => Some(count.span),
                    });
        }
    }

    fn function(
        &mut self,
        kind: DeclarationKind,
        signature: &ast::Signature,
        extent: Span,
        context: Context,
    ) -> DeclarationId {
        let id = self.add(kind, signature.name, extent, context);
        let names = signature.parameters.as_deref();
        self.list[id.0].signature = Some(Signature {
            parameters: names.map(|names| names.iter().map(|name| name.span).collect()),
            results: signature.results.as_ref().map(|count| count.span),
        });
        for &name in names.unwrap_or_default() {
            // Only a `def` has a body that can name its parameters.
            let scope = if kind == DeclarationKind::Def {
                extent
            } else {
                name.span
            };
            self.parameter(name, scope, Some(id));
        }
        id
    }

    fn parameter(&mut self, name: Name, scope: Span, parent: Option<DeclarationId>) {
        let context = Context {
            scope: Some(scope),
            parent,
            visibility: Visibility::Private,
        };
        self.add(DeclarationKind::Parameter, name, name.span, context);
    }

    /// Declares the parameters of any lambdas in these expressions.
    fn lambdas<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr<'e>>) {
        let mut pending: Vec<&Expr> = expressions.into_iter().collect();
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Lambda {
                    parameters,
                    results,
                } => {
                    for &name in parameters {
                        self.parameter(name, expr.span, None);
                    }
                    pending.extend(results);
                }
                ExprKind::Value(x)
                | ExprKind::Unary(_, x)
                | ExprKind::AddressOf(x)
                | ExprKind::Dereference(_, x)
                | ExprKind::Field { base: x, .. }
                | ExprKind::Arrow { base: x, .. } => pending.push(x),
                ExprKind::Binary(_, x, y) => pending.extend([&**x, y]),
                ExprKind::Choice { test, yes, no } => pending.extend([&**test, yes, no]),
                ExprKind::Index(x, list)
                | ExprKind::Call {
                    callee: x,
                    arguments: list,
                    ..
                } => {
                    pending.push(x);
                    pending.extend(list);
                }
                ExprKind::Number(_)
                | ExprKind::String(_)
                | ExprKind::Name(_)
                | ExprKind::Drop
                | ExprKind::Invalid => {}
            }
        }
    }
}
