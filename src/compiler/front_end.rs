//! From a source to the checked program, in the right dialect.

use std::path::PathBuf;

use super::check::{self, Includes};
use super::index::Index;
use super::ir::Program;
use super::report::Report;
use super::syntax::language::{self, Language};
use super::syntax::lex::{self, Tokens};
use super::syntax::{ast, parse};
use crate::bytecode::opcode::Dialect;
use crate::source::{Diagnostic, Diagnostics, FileProvider, Sources, Versioned};

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub files: &'a dyn FileProvider,
}

pub struct Checked {
    pub program: Program,
    pub warnings: Diagnostics,
    pub host_files: Vec<PathBuf>,
}

/// A source with its includes read in.
struct Lexed {
    language: Language,
    sources: Sources,
    tokens: Tokens,
    report: Report,
}

impl Source<'_> {
    pub fn stated_dialect(self) -> Option<Dialect> {
        match self.lex(None).ok()?.language {
            Language::Stated(dialect) => Some(dialect),
            Language::Assumed => None,
        }
    }

    pub fn check(self, dialect: Option<Dialect>) -> Result<Checked, Diagnostics> {
        let lexed = self.lex(dialect)?;
        let is_v1 = lexed.language.dialect() == Dialect::V1;
        self.check_lexed(lexed).map_err(|errors| match is_v1 {
            true => self.with_hint(errors),
            false => errors,
        })
    }

    fn lex(self, dialect: Option<Dialect>) -> Result<Lexed, Diagnostic> {
        let (mut sources, mut report) = (Sources::new(), Report::default());
        let main = sources.add(self.name, self.bytes)?;
        let stated = dialect.or_else(|| language::by_comment(sources.text(main)));
        let dialect = stated.unwrap_or_default();
        let files = Versioned {
            files: self.files,
            folder: dialect.folder(),
        };
        let tokens = lex::tokenize(main, dialect, &mut sources, Some(&files), &mut report);
        let language = match stated.or_else(|| language::by_header(&tokens, &sources)) {
            Some(shown) if shown != dialect => return self.lex(Some(shown)),
            Some(shown) => Language::Stated(shown),
            None => Language::Assumed,
        };
        Ok(Lexed {
            language,
            sources,
            tokens,
            report,
        })
    }

    /// Parses and checks, and hands `finish` the tree, the program and what each name stands for.
    fn analyse<T>(
        self,
        lexed: Lexed,
        finish: impl FnOnce(&ast::Module, &Tokens, check::Outcome, Diagnostics) -> T,
    ) -> T {
        let Lexed {
            language,
            sources,
            tokens,
            mut report,
        } = lexed;
        let module = parse::module(&tokens, &sources, language, &mut report);
        let includes = if tokens.incomplete {
            Includes::Incomplete
        } else {
            Includes::Complete
        };
        let outcome = check::program(
            &module,
            self.name,
            language.dialect(),
            includes,
            &mut report,
        );
        finish(&module, &tokens, outcome, report.finish(&sources))
    }

    fn check_lexed(self, lexed: Lexed) -> Result<Checked, Diagnostics> {
        self.analyse(lexed, |_, tokens, outcome, messages| {
            if messages.has_errors() {
                return Err(messages);
            }
            let host_files = tokens
                .includes
                .iter()
                .filter_map(|include| include.host_path.clone());
            Ok(Checked {
                program: outcome.program,
                warnings: messages,
                host_files: host_files.collect(),
            })
        })
    }

    /// Fails only if the file is not text.
    pub fn index(self, dialect: Option<Dialect>) -> Result<Index, Diagnostic> {
        let lexed = self.lex(dialect)?;
        let dialect = lexed.language.dialect();
        Ok(
            self.analyse(lexed, |module, tokens, outcome, mut messages| {
                if dialect == Dialect::V1 && messages.has_errors() {
                    messages = self.with_hint(messages);
                }
                Index::new(dialect, module, tokens, outcome.resolutions, messages)
            }),
        )
    }

    /// Points to 2.x at the first of these 1.x errors that it would not give.
    fn with_hint(self, errors: Diagnostics) -> Diagnostics {
        let Ok(lexed) = self.lex(Some(Dialect::V2)) else {
            return errors;
        };
        // A missing include hides the errors that would follow from it.
        let is_incomplete = lexed.tokens.incomplete;
        let others = self.check_lexed(lexed).err();
        let place = |all: &Diagnostics, error: &Diagnostic| {
            error
                .span()
                .map(|span| (all.sources().name(span.source).to_owned(), span.start))
        };
        let in_v2: Vec<_> = others
            .iter()
            .flat_map(|all| all.iter().map(|error| place(all, error)))
            .collect();
        if is_incomplete || in_v2.len() >= super::limits::ERRORS {
            return errors;
        }
        let mut list: Vec<_> = errors.iter().cloned().collect();
        if let Some(at) = list
            .iter()
            .position(|error| !in_v2.contains(&place(&errors, error)))
        {
            list[at] = list[at].clone().with_help(
                "PLASMA 2.x would accept this: use `--plasma 2`, or put `// plasma 2` at the top",
            ).with_fix_at_top("// plasma 2");
        }
        Diagnostics::new(errors.sources().clone(), list)
    }
}
