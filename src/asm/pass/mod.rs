//! Running the statements, pass after pass, until every value is known.

mod control;
mod data;
mod evaluate;
mod instruction;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::isa::Cpu;
use super::output::{Output, OutputError};
use super::symbols::{Conflict, Scope, Symbols};
use super::syntax::{
    Binding, Block, Encoding, Expression, Instruction, Macro, Name, Names, Setting, Statement,
    StatementKind, Symbol, Visibility,
};
use super::value::{Value, Width};
use super::{Assembly, Options, parse};
use crate::source::{Diagnostic, Diagnostics, File, FileProvider, SourceId, Sources, Span};

/// How deep blocks, macro calls and included files may nest, all counted together.
const MAX_DEPTH: usize = 200;
/// Bounds the work of all passes, so that an endless loop or a macro bomb is an error.
const MAX_STEPS: usize = 10_000_000;
const MAX_MESSAGES: usize = 200;

/// Why statements stop being run.
enum Stop {
    /// This statement is bad. The next one is run.
    Error(Diagnostic),
    /// Nothing that follows would make sense.
    Fatal(Diagnostic),
    EndOfFile,
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

/// What a pass does about a symbol that has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unknowns {
    Count,
    ReportMissing,
    /// Every symbol has a definition, so some definitions depend on each other.
    ReportCircular,
}

struct Included {
    file: File,
    /// Parsed when first used as a source.
    statements: std::cell::OnceCell<Block>,
}

pub struct Assembler<'a> {
    files: &'a dyn FileProvider,
    sources: Sources,
    names: Names,
    symbols: Symbols,
    /// Macros of one name differ in their parameters.
    macros: FxHashMap<(Name, Scope), Vec<Rc<Macro>>>,
    included: FxHashMap<(SourceId, String), Rc<Included>>,
    messages: Vec<Diagnostic>,
    steps: usize,
    unknowns: Unknowns,
    pass: Pass,
}

/// What starts afresh in each pass.
struct Pass {
    output: Output,
    cpu: Cpu,
    encoding: Encoding,
    /// The value of `*`: the address at which the statement began.
    here: Option<i64>,
    unknown_reads: usize,
    depth: usize,
    macro_calls: Vec<Span>,
    open_files: Vec<Rc<Included>>,
}

impl Pass {
    fn new() -> Self {
        Self {
            output: Output::default(),
            cpu: Cpu::Nmos6502,
            encoding: Encoding::Raw,
            here: None,
            unknown_reads: 0,
            depth: 0,
            macro_calls: Vec::new(),
            open_files: Vec::new(),
        }
    }
}

impl<'a> Assembler<'a> {
    pub fn new(sources: Sources, files: &'a dyn FileProvider) -> Self {
        Self {
            files,
            sources,
            names: Names::default(),
            symbols: Symbols::default(),
            macros: FxHashMap::default(),
            included: FxHashMap::default(),
            messages: Vec::new(),
            steps: 0,
            unknowns: Unknowns::Count,
            pass: Pass::new(),
        }
    }

    pub fn assemble(mut self, parts: &[Span], options: &Options) -> Result<Assembly, Diagnostics> {
        let definitions: String = options
            .defines
            .iter()
            .map(|(name, value)| format!("{name} = {value}\n"))
            .collect();
        let definitions = Span::new(
            self.sources.add_text("<command line>", &definitions),
            0..definitions.len(),
        );
        let program = parse::parse(
            &self.sources,
            &[&[definitions], parts].concat(),
            &mut self.names,
        );
        if let Err(fatal) = self.run_passes(&program, options.setpc) {
            self.report(fatal);
        }
        if self.has_errors() {
            return Err(Diagnostics::new(self.sources, self.messages));
        }
        let image = self.pass.output.image();
        if let (Some(address), Some(&first)) = (image.overlap, parts.first()) {
            let warning = Diagnostic::warning(
                first,
                format!("segments of this program overlap, first at ${address:04X}"),
            );
            self.report(warning.with_help("if that is meant, write `* = ADDRESS, overlay`"));
        }
        let integers = self
            .symbols
            .globals()
            .filter_map(|(name, value)| match value {
                Value::Number(number) => {
                    Some((self.names.text(name).to_string(), number.integer()?))
                }
                _ => None,
            });
        let symbols = integers.collect();
        Ok(Assembly {
            origin: image.origin,
            bytes: image.bytes,
            symbols,
            warnings: Diagnostics::new(self.sources, self.messages),
        })
    }

    fn run_passes(&mut self, program: &Block, origin: Option<u16>) -> Result<(), Diagnostic> {
        let mut unknown_before = usize::MAX;
        loop {
            self.symbols.begin_pass();
            self.pass = Pass::new();
            if let Some(address) = origin {
                self.pass.output.begin_segment(address, false);
            }
            if let Err(Stop::Fatal(error) | Stop::Error(error)) = self.run(program) {
                return Err(error);
            }
            self.unknowns = match self.unknowns {
                _ if self.pass.unknown_reads == 0 => return Ok(()),
                Unknowns::Count if self.pass.unknown_reads < unknown_before => Unknowns::Count,
                Unknowns::Count => Unknowns::ReportMissing,
                Unknowns::ReportMissing if !self.has_errors() => Unknowns::ReportCircular,
                _ => return Ok(()),
            };
            unknown_before = self.pass.unknown_reads;
        }
    }

    fn has_errors(&self) -> bool {
        self.messages.iter().any(Diagnostic::is_error)
    }

    /// Keeps one message for each place: the latest, which knows the most values.
    fn report(&mut self, mut message: Diagnostic) {
        if let Some(&outermost) = self.pass.macro_calls.first() {
            message = message.with_related(outermost, "in this macro call");
        }
        let is_repeat =
            |old: &Diagnostic| old.span() == message.span() && old.is_error() == message.is_error();
        match self.messages.iter().position(is_repeat) {
            Some(old) => self.messages[old] = message,
            None if self.messages.len() < MAX_MESSAGES
                || !self.has_errors() && message.is_error() =>
            {
                self.messages.push(message)
            }
            None => {}
        }
    }

    fn count_steps(&mut self, steps: usize, span: Span) -> Outcome {
        self.steps += steps;
        if self.steps > MAX_STEPS {
            let error = Diagnostic::error(
                span,
                format!("assembly takes more than the limit of {MAX_STEPS} steps"),
            );
            return Err(Stop::Fatal(error.with_help(
                "look for a loop that never ends, or a macro that multiplies",
            )));
        }
        Ok(())
    }

    fn run(&mut self, block: &Block) -> Outcome {
        for statement in block {
            self.count_steps(1, statement.span)?;
            self.pass.here = self.pass.output.program_counter();
            match self.statement(statement) {
                Err(Stop::Error(error)) => {
                    self.count_steps(MAX_MESSAGES, statement.span)?;
                    self.report(error);
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Runs the block, macro body or file that belongs to the statement at `span`.
    fn run_nested(&mut self, block: &Block, span: Span) -> Outcome {
        if self.pass.depth == MAX_DEPTH {
            let message = format!(
                "blocks, macro calls and included files nest deeper than the limit of {MAX_DEPTH}"
            );
            return Err(Stop::Fatal(Diagnostic::error(span, message)));
        }
        self.count_steps(1, span)?;
        self.pass.depth += 1;
        let outcome = self.run(block);
        self.pass.depth -= 1;
        outcome
    }

    fn statement(&mut self, Statement { kind, span }: &Statement) -> Outcome {
        match kind {
            StatementKind::Instruction(instruction) => self.instruction(instruction, *span),
            StatementKind::Label { symbol, width } => self.label(*symbol, *width),
            &StatementKind::InstructionOrLabel(mnemonic, _)
                if mnemonic.exists_on(self.pass.cpu) =>
            {
                self.instruction(
                    &Instruction {
                        mnemonic,
                        width: None,
                        operand: None,
                    },
                    *span,
                )
            }
            StatementKind::InstructionOrLabel(_, symbol) => self.label(*symbol, None),
            StatementKind::Assign {
                symbol,
                width,
                value,
                binding,
            } => {
                let evaluated = self.evaluate(value);
                // Defined even so, to spare a message about each use.
                self.define(
                    *symbol,
                    evaluated.as_ref().map_or(Value::UNKNOWN, Value::clone),
                    *width,
                    *binding,
                )?;
                evaluated.map(drop)
            }
            StatementKind::Origin {
                address,
                may_overlap,
            } => {
                let address = self.address_now(address)?;
                self.pass.output.relocation = 0;
                self.pass.output.begin_segment(address, *may_overlap);
                Ok(())
            }
            StatementKind::Data(data) => self.data(data, *span),
            StatementKind::Control(control) => self.control(control, *span),
            StatementKind::Setting(setting, block) => self.setting(setting, block.as_ref(), *span),
            StatementKind::Report(message) => Err(Stop::Error(message.clone())),
        }
    }

    fn address_now(&mut self, address: &Expression) -> Outcome<u16> {
        let value = self.integer_now(address)?;
        u16::try_from(value).map_err(|_| {
            Stop::Fatal(Diagnostic::error(
                address.span,
                format!("{} is not an address", Value::from(value)),
            ))
        })
    }

    fn here(&self, span: Span) -> Outcome<i64> {
        self.pass
            .here
            .ok_or_else(|| fatal(span, OutputError::NoOrigin))
    }

    fn write(&mut self, bytes: &[u8], span: Span) -> Outcome {
        self.steps += bytes.len() / 4;
        self.pass
            .output
            .write(bytes)
            .map_err(|cause| fatal(span, cause))
    }

    fn label(&mut self, symbol: Symbol, width: Option<Width>) -> Outcome {
        if symbol.visibility == Visibility::Global {
            self.symbols.scopes.cheap = self.symbols.new_scope();
        }
        self.define(
            symbol,
            self.here(symbol.span)?.into(),
            width,
            Binding::Constant,
        )
    }

    fn define(
        &mut self,
        symbol: Symbol,
        mut value: Value,
        width: Option<Width>,
        binding: Binding,
    ) -> Outcome {
        if let Value::Number(number) = &mut value {
            number.width = width.or(number.width);
        }
        let conflict = match self.symbols.define(symbol, value, binding) {
            Ok(entry) => {
                entry.relocation = self.pass.output.relocation;
                return Ok(());
            }
            Err(conflict) => conflict,
        };
        let name = self.names.text(symbol.name);
        let error = |message| Diagnostic::error(symbol.span, message);
        Err(Stop::Error(match conflict {
            Conflict::Duplicate(earlier) if earlier == symbol.span => error(format!("`{name}` is defined again, with another value, each time this line is reached")),
            Conflict::Duplicate(earlier) => error(format!("`{name}` is already defined")).with_related(earlier, "first defined here"),
            // A bad statement may well have changed its size.
            Conflict::ChangedBetweenPasses if self.has_errors() => return Ok(()),
            Conflict::ChangedBetweenPasses => error(format!("`{name}` changed its value between passes"))
                .with_help("an `!ifdef` or `!ifndef` above may see a symbol in later passes that it did not see in the first"),
        }))
    }

    fn setting(&mut self, setting: &Setting, block: Option<&Block>, span: Span) -> Outcome {
        let Pass {
            cpu,
            output: Output {
                xor, relocation, ..
            },
            ..
        } = self.pass;
        let (zone, encoding) = (self.symbols.scopes.zone, self.pass.encoding.clone());
        match setting {
            Setting::Zone => self.symbols.scopes.zone = self.symbols.new_scope(),
            Setting::Cpu(cpu) => self.pass.cpu = *cpu,
            Setting::Encoding(encoding) => self.pass.encoding = encoding.clone(),
            Setting::EncodingFile(path) => {
                let table = self.find(path, span)?.file.bytes[..].try_into();
                let table = table.map_err(|_| {
                    Diagnostic::error(span, "a conversion table must have exactly 256 bytes")
                })?;
                self.pass.encoding = Encoding::Table(Rc::new(table));
            }
            Setting::Xor(mask) => self.pass.output.xor ^= self.byte(mask)?,
            Setting::PseudoPc(address) => {
                self.pass.output.relocation +=
                    i64::from(self.address_now(address)?) - self.here(span)?
            }
            Setting::Address => {}
        }
        let Some(block) = block else { return Ok(()) };
        let outcome = self.run_nested(block, span);
        match setting {
            Setting::Zone => self.symbols.scopes.zone = zone,
            Setting::Cpu(_) => self.pass.cpu = cpu,
            Setting::Encoding(_) | Setting::EncodingFile(_) => self.pass.encoding = encoding,
            Setting::Xor(_) => self.pass.output.xor = xor,
            Setting::PseudoPc(_) => self.pass.output.relocation = relocation,
            Setting::Address => {}
        }
        outcome
    }

    /// The file that the statement at `span` names. It is read only once.
    fn find(&mut self, path: &str, span: Span) -> Outcome<Rc<Included>> {
        let key = (span.source, path.to_string());
        if let Some(included) = self.included.get(&key) {
            return Ok(included.clone());
        }
        // ACME looks only in the working directory, so a file there must win.
        let file = self
            .files
            .read(path)
            .or_else(|_| self.files.find(path, self.sources.name(span.source)));
        let file = file.map_err(|cause| fatal(span, cause))?;
        let known = self
            .included
            .values()
            .find(|included| included.file.identity() == file.identity())
            .cloned();
        let included = known.unwrap_or_else(|| {
            Rc::new(Included {
                file,
                statements: Default::default(),
            })
        });
        self.included.insert(key, included.clone());
        Ok(included)
    }
}

fn fatal(span: Span, cause: impl ToString) -> Stop {
    Stop::Fatal(Diagnostic::error(span, cause.to_string()))
}
