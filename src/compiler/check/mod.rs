//! Resolves names, counts values and lays out data and frames, turning the syntax tree into the IR.

mod constant;
mod data;
mod endless;
mod expression;
mod function;
mod import;
mod scope;
mod stack;
mod statement;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::import::module_name;
use self::scope::{Entry, Lookup, Meaning, Scope, Usage, declared_twice};
use super::ir::{Function, Program, Symbol};
use super::limits;
use super::report::{Report, Reported, Result};
use super::syntax::ast::{self, Linkage, Name, StatementKind};
use super::syntax::token::Keyword;
use crate::bytecode::module::MARKS;
use crate::bytecode::opcode::Dialect;
use crate::source::{Diagnostic, SourceId, Span, nearest_name};

/// Whether every include was read. If not, an unknown name needs no message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Includes {
    Complete,
    Incomplete,
}

/// What the checker learnt of each name.
#[derive(Default)]
pub struct Resolutions {
    /// A use, and the declaration that it stands for.
    pub uses: Vec<(Span, Span)>,
    /// A declaration, and its value.
    pub constants: Vec<(Span, i16)>,
}

pub struct Outcome {
    /// Fit for a back end only if no error has been reported.
    pub program: Program,
    pub resolutions: Resolutions,
}

pub fn program<'a>(
    module: &'a ast::Module<'a>,
    file_name: &str,
    dialect: Dialect,
    includes: Includes,
    report: &mut Report,
) -> Outcome {
    let mut checker = Checker {
        report,
        program: Program {
            dialect,
            ..Program::default()
        },
        own_name: import::module_name(file_name),
        scope: Scope::default(),
        resolutions: Resolutions::default(),
        main_source: module.end.source,
        includes,
        suppressed: module.skipped_names.iter().copied().collect(),
        definitions: FxHashMap::default(),
        spellings: FxHashMap::default(),
        defined: FxHashSet::default(),
        never_defined: Vec::new(),
        exported: FxHashMap::default(),
        imports: FxHashMap::default(),
        initialiser_offsets: Vec::new(),
        context: Context::main(),
    };
    checker.number_definitions(&module.body);
    checker.module(module);
    Outcome {
        program: checker.program,
        resolutions: checker.resolutions,
    }
}

struct Checker<'a, 'r> {
    report: &'r mut Report,
    program: Program,
    /// The name by which others import this module.
    own_name: String,
    scope: Scope<'a>,
    resolutions: Resolutions,
    main_source: SourceId,
    includes: Includes,
    /// Unknown names that need no message, or no second one.
    suppressed: FxHashSet<&'a str>,
    /// Every `def` and `asm` in the module, so that a `predef` knows what it stands for.
    definitions: FxHashMap<&'a str, (Symbol, &'a ast::Signature<'a>)>,
    /// The names of the definitions, by their lower-case forms.
    spellings: FxHashMap<String, Vec<&'a str>>,
    defined: FxHashSet<Symbol>,
    /// The `predef`s that have no definition, and no use so far.
    never_defined: Vec<Name<'a>>,
    exported: FxHashMap<String, Span>,
    imports: FxHashMap<String, Symbol>,
    /// Where each of `Program::data_addresses` was written.
    initialiser_offsets: Vec<Span>,
    context: Context<'a>,
}

/// The function being checked.
struct Context<'a> {
    /// Absent in the main routine.
    name: Option<Name<'a>>,
    results: u8,
    loops: usize,
    /// Open loops and `when`s, which `break` can leave.
    breakable: usize,
    /// Entries of the evaluation stack held by open `for`s and `when`s.
    held: usize,
}

impl<'a> Context<'a> {
    fn new(name: Option<Name<'a>>, results: u8) -> Self {
        Self {
            name,
            results,
            loops: 0,
            breakable: 0,
            held: 0,
        }
    }

    fn main() -> Self {
        Self::new(None, 1)
    }
}

/// The parts of a module, in the order that they must come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Data,
    Assembly,
    Definitions,
    Main,
}

impl Part {
    fn of(statement: &ast::Statement) -> Option<Self> {
        use StatementKind::{Asm, Const, Def, Import, Predef, Struc, Sysflags, Variables};
        match statement.kind {
            Import(..) | Sysflags(_) | Const(..) | Struc(..) | Predef(_) => None,
            Variables(..) => Some(Self::Data),
            Asm(..) => Some(Self::Assembly),
            Def(..) => Some(Self::Definitions),
            _ => Some(Self::Main),
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Data => "global data",
            Self::Assembly => "`asm` functions",
            Self::Definitions => "`def` functions",
            Self::Main => "the main routine",
        }
    }
}

/// A name as the loader sees it.
pub fn link_name(name: &str) -> String {
    name[..name.len().min(limits::LINK_NAME)].to_ascii_uppercase()
}

impl<'a> Checker<'a, '_> {
    fn module(&mut self, module: &'a ast::Module<'a>) {
        let mut reached = (Part::Data, module.end);
        let mut main = Vec::new();
        for statement in &module.body {
            if self.report.is_full() {
                return;
            }
            match Part::of(statement) {
                Some(part) if part < reached.0 => {
                    let (early, late) = (part.describe(), reached.0.describe());
                    let error = Diagnostic::error(
                        statement.span,
                        format!("{early} must come before {late}"),
                    );
                    self.report
                        .add(error.with_related(reached.1, "move it above this"));
                    // One stray statement must not condemn everything after it.
                    reached = (part, statement.span);
                }
                Some(part) if part > reached.0 => reached = (part, statement.span),
                _ => {}
            }
            match &statement.kind {
                StatementKind::Import(name, body) => self.import(*name, body),
                StatementKind::Sysflags(value) => self.sysflags(value),
                StatementKind::Predef(signatures) => signatures
                    .iter()
                    .for_each(|signature| self.predef(signature)),
                StatementKind::Variables(linkage, variables) => self.globals(*linkage, variables),
                StatementKind::Asm(linkage, signature, _) => _ = self.define(*linkage, signature),
                StatementKind::Def(linkage, def) => self.def(*linkage, def),
                _ => main.extend(self.statement(statement).ok().flatten()),
            }
        }
        // From 2.20, a module without a main routine would stay in memory for good.
        if !main.is_empty() || self.program.dialect == Dialect::V2 {
            let end = module.end;
            let span = main.first().map_or(end, |first| first.span);
            let body = self.ending_in_return(main, end);
            self.program.main = Some(Function {
                name: "<main>".into(),
                span,
                end,
                results: 1,
                body,
                ..Function::default()
            });
        }
        self.check_initialiser_offsets();
        for name in std::mem::take(&mut self.never_defined) {
            self.report_never_defined(name, Diagnostic::warning);
        }
        for warning in self
            .scope
            .globals
            .entries()
            .iter()
            .filter_map(Entry::unused_warning)
        {
            self.report.add(warning);
        }
    }

    fn sysflags(&mut self, value: &'a ast::Expr<'a>) {
        let flags = self.number(value).unwrap_or(0) as u16;
        if flags & MARKS != 0 {
            let message =
                "the sysflags $2000 and $4000 hold the module's dialect, and are left out";
            self.report.add(Diagnostic::warning(value.span, message));
        }
        self.program.sysflags |= flags & !MARKS;
    }

    fn resolve(&mut self, name: Name<'a>) -> Result<Entry<'a>> {
        let Name { text, span } = name;
        let entry = match self.scope.look_up(text) {
            Lookup::Found(entry) => entry,
            Lookup::CaseMismatch(entry, local) => {
                let message = format!(
                    "`{text}` here is the global, not the local `{}`",
                    local.text
                );
                let warning = Diagnostic::warning(span, message)
                    .with_related(local.span, "this differs only in case");
                self.report.add(
                    warning.with_help("upstream PLASMA ignores case and would choose the local"),
                );
                entry
            }
            Lookup::Ambiguous(first, second) => {
                let message = format!("`{text}` could be `{}` or `{}`", first.text, second.text);
                let error = Diagnostic::error(span, message)
                    .with_related(first.span, "this")
                    .with_related(second.span, "or this");
                return self
                    .report
                    .fail(error.with_help("spell it as it was declared"));
            }
            Lookup::Missing => return self.undeclared(name),
        };
        self.resolutions.uses.push((span, entry.name.span));
        if entry.meaning == Meaning::Unknown {
            Err(Reported)
        } else {
            Ok(entry)
        }
    }

    fn undeclared<T>(&mut self, Name { text, span }: Name<'a>) -> Result<T> {
        if self.includes == Includes::Incomplete
            || self.report.is_full()
            || !self.suppressed.insert(text)
        {
            return Err(Reported);
        }
        let is_it = |predef: &&Name| predef.text.eq_ignore_ascii_case(text);
        if let Some(&predef) = self.never_defined.iter().find(is_it) {
            self.report_never_defined(predef, Diagnostic::error);
            return Err(Reported);
        }
        let error = Diagnostic::error(span, format!("`{text}` is not declared"));
        self.report
            .fail(if let Some((_, later)) = self.definitions.get(text) {
                Diagnostic::error(span, format!("`{text}` is used before it is defined"))
                    .with_related(later.name.span, "defined here")
                    .with_help(format!(
                        "declare it earlier with `predef {text}`, or move the definition up"
                    ))
                    .with_fix_at_top(&format!("predef {text}"))
            } else if let Some(local) = self.scope.enclosing_locals.get(text) {
                Diagnostic::error(span, format!("a lambda cannot use the local `{text}`"))
                    .with_related(local.name.span, "declared here")
                    .with_help("a lambda sees only its own parameters and the globals")
            } else if import::is_in_cmdsys(text)
                && !self
                    .program
                    .dependencies
                    .iter()
                    .any(|name| name == import::CMDSYS)
            {
                error
                    .with_help("add `include \"inc/cmdsys.plh\"` at the top")
                    .with_fix_at_top("include \"inc/cmdsys.plh\"")
            } else if let Some(keyword) = foreign_keyword(text) {
                error
                    .with_help(format!("did you mean `{keyword}`?"))
                    .with_fix(span, keyword)
            } else if let Some(keyword) = nearest_name(text, Keyword::SPELLINGS)
                && nearest_name(text, self.scope.names()).is_none()
                && text.len() > 3
            {
                error
                    .with_help(format!("did you mean `{keyword}`?"))
                    .with_fix(span, keyword)
            } else {
                error.with_nearest(text, self.scope.names())
            })
    }

    fn declare_global(&mut self, name: Name<'a>, meaning: Meaning, usage: Usage) {
        match self.scope.globals.get(name.text) {
            // Headers may repeat each other, and may be included twice.
            Some(old) if old.meaning == meaning && old.name.span.source != name.span.source => {}
            Some(old) if old.meaning == Meaning::Unknown || meaning == Meaning::Unknown => {}
            Some(old) if matches!(old.meaning, Meaning::Constant(_)) && is_imported(meaning) => {
                let message = format!("the constant `{}` hides an imported name", name.text);
                let warning = Diagnostic::warning(old.name.span, message);
                self.report
                    .add(warning.with_related(name.span, "imported here"));
            }
            Some(old) if is_benign_redeclaration(old, name, meaning) => {
                let message = format!("`{}` is declared again", name.text);
                let warning = Diagnostic::warning(name.span, message);
                self.report
                    .add(warning.with_related(old.name.span, "this is replaced from here on"));
                self.scope.globals.insert(name, meaning, Usage::Used);
            }
            Some(old) => self.report.add(declared_twice(name, old.name.span)),
            None => self.scope.globals.insert(name, meaning, usage),
        }
    }

    /// Declares a name that any other declaration hides: a module's own name, one of our additions
    /// to CMDSYS, or a constant that outlives the function it was declared in.
    fn declare_fallback(&mut self, name: Name<'a>, meaning: Meaning) {
        self.scope.fallbacks.insert(name, meaning, Usage::Used);
    }

    /// A name as the module file has it. Upstream's 2.x loaders match more of it than ours do.
    fn stored_name(&self, name: &str) -> String {
        match self.program.dialect {
            Dialect::V1 => link_name(name),
            Dialect::V2 => name[..name.len().min(limits::STORED_NAME_V2)].to_ascii_uppercase(),
        }
    }

    /// Exports a symbol if it is to be, and says whether it still needs a use.
    fn link(&mut self, linkage: Linkage, name: Name, symbol: Symbol) -> Usage {
        if linkage == Linkage::Private {
            return Usage::Unused;
        }
        let exported = link_name(name.text);
        if let Some(first) = self.exported.insert(exported.clone(), name.span) {
            let error =
                Diagnostic::error(name.span, format!("two names are exported as `{exported}`"));
            let help = format!(
                "the loader ignores case and sees only {} characters",
                limits::LINK_NAME
            );
            self.report
                .add(error.with_related(first, "the other one").with_help(help));
        }
        self.program
            .exports
            .push((self.stored_name(name.text), symbol));
        Usage::Used
    }
}

/// Whether a second declaration leaves no doubt: it repeats a constant, or it is the module's own
/// function or constant in place of a name that a header happens to bring.
fn is_benign_redeclaration(old: &Entry, name: Name, new: Meaning) -> bool {
    match (old.meaning, new) {
        (Meaning::Constant(first), Meaning::Constant(second)) => {
            first == second || old.name.span.source != name.span.source
        }
        (Meaning::Function(Symbol::Import(_), _), Meaning::Function(own, _)) => {
            !matches!(own, Symbol::Import(_))
        }
        (old, Meaning::Constant(_)) => is_imported(old),
        _ => false,
    }
}

fn is_imported(meaning: Meaning) -> bool {
    matches!(
        meaning,
        Meaning::Global(Symbol::Import(_), _) | Meaning::Function(Symbol::Import(_), _)
    )
}

/// PLASMA's word for one that another language uses.
fn foreign_keyword(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "endif" | "fi" => "fin",
        "elif" | "elseif" => "elsif",
        "endwhile" => "loop",
        "endfor" => "next",
        "default" => "otherwise",
        "print" | "printf" | "println" => "puts",
        _ => return None,
    })
}

/// "1 value", "2 values".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
