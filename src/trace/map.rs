//! What is known of a program before it runs: its functions, and the source line of each address.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::opcodes::JSR;
use crate::bytecode::debug::{DebugInfo, FunctionInfo, Scope, Variable, ViewKind};
use crate::bytecode::module::{self, FixupKind, Module};
use crate::bytecode::opcode::Opcode;
use crate::source::{Sources, Span};
use crate::system::Program;

pub const MAIN: &str = "<main>";

#[derive(Default)]
pub struct Map {
    /// The program's own is last.
    pub modules: Vec<ModuleMap>,
    pub routines: Vec<Routine>,
    pub files: Vec<SourceFile>,
}

pub struct ModuleMap {
    pub name: String,
    pub module: Module,
    /// Missing if it came without its source.
    pub debug: Option<DebugInfo>,
    /// One for each address from [`module::BASE`].
    sites: Vec<AddressInfo>,
}

/// An address of the program, wherever that is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleAddress {
    pub module: usize,
    /// A module address.
    pub address: u16,
}

#[derive(Clone, Copy, Default)]
pub struct AddressInfo {
    pub routine: Option<usize>,
    /// Which of the routine's inlined calls the code is for.
    pub scope: Scope,
    pub line: Option<Line>,
    /// False in a function's prologue.
    pub in_statement: bool,
    /// A run of a statement's code starts here.
    pub starts_statement: bool,
    /// This is the last byte of a call in bytecode.
    pub ends_call: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Line {
    pub file: usize,
    pub number: usize,
}

#[derive(PartialEq, Eq)]
pub struct SourceFile {
    pub name: String,
    text: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bytecode,
    Native,
    /// An `asm` function, which counts as one line.
    Assembly,
}

pub struct Routine {
    pub name: String,
    pub kind: Kind,
    pub module: usize,
    pub code: Range<u16>,
    /// The line that defines it.
    pub line: Option<Line>,
    /// Missing for an `asm` function, and in a module that came without its source.
    pub info: Option<FunctionInfo>,
    pub native: NativeLines,
}

/// The spans of a native function's debug information, as lines.
#[derive(Default)]
pub struct NativeLines {
    /// One for each view.
    pub views: Vec<Line>,
    /// For each inlined call: the routine, and the line that calls it.
    pub inlined: Vec<(usize, Line)>,
    /// Its own statements, wherever they were inlined.
    statements: Vec<Line>,
}

impl Routine {
    /// The routine that a scope of this one's code is for, unless that is this one.
    pub fn inlined(&self, scope: Scope) -> Option<(usize, Line)> {
        self.native
            .inlined
            .get(usize::from(scope.0.checked_sub(1)?))
            .copied()
    }

    pub fn start(&self) -> ModuleAddress {
        ModuleAddress {
            module: self.module,
            address: self.code.start,
        }
    }
}

/// A function, variable or label, and the distance past it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolOffset {
    pub name: String,
    pub offset: u16,
}

impl SymbolOffset {
    pub fn new(name: &str, offset: u16) -> Self {
        Self {
            name: name.to_owned(),
            offset,
        }
    }
}

/// `name`, or `name+3`.
impl fmt::Display for SymbolOffset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.offset {
            0 => f.write_str(&self.name),
            offset => write!(f, "{}+{offset}", self.name),
        }
    }
}

impl SourceFile {
    pub fn line(&self, number: usize) -> Option<&str> {
        self.text.lines().nth(number.checked_sub(1)?)
    }

    /// Whether `name` is its path, or the end of that.
    pub fn is_called(&self, name: &str) -> bool {
        Path::new(&self.name.to_lowercase()).ends_with(name.trim_start_matches("./").to_lowercase())
    }
}

impl Map {
    pub fn new(program: &Program) -> Self {
        let mut map = Self::default();
        for part in &program.modules {
            let module = match &part.compiled {
                Some(compiled) => compiled.module.clone(),
                // `Program::load` has vetted it.
                None => Module::parse_preferring(&part.bytes, program.dialect).unwrap_or_default(),
            };
            let debug = part
                .compiled
                .as_ref()
                .map(|compiled| compiled.debug.clone());
            map.add_module(part.name.clone(), module, debug);
        }
        map
    }

    /// Adds a module, after those that it imports.
    pub fn add_module(&mut self, name: String, module: Module, debug: Option<DebugInfo>) {
        let mut sites =
            vec![AddressInfo::default(); module.end().saturating_sub(module::BASE).into()];
        for call in module
            .instructions()
            .flatten()
            .filter(|step| matches!(step.opcode, Opcode::Call | Opcode::Ical))
        {
            sites[usize::from(call.address - module::BASE) + call.size() - 1].ends_call = true;
        }
        let index = self.modules.len();
        self.modules.push(ModuleMap {
            name,
            module,
            debug: None,
            sites,
        });
        match &debug {
            Some(debug) => self.add_functions(debug),
            None => self.add_bare_functions(),
        }
        self.modules[index].debug = debug;
    }

    /// Whether the numbers of modules, routines and files mean the same in both.
    pub fn is_same_program(&self, other: &Self) -> bool {
        let module =
            |ModuleMap { module, .. }: &ModuleMap| (module.data.clone(), module.bytecode.clone());
        let routine = |routine: &Routine| (routine.start(), routine.line);
        self.modules
            .iter()
            .map(module)
            .eq(other.modules.iter().map(module))
            && self
                .routines
                .iter()
                .map(routine)
                .eq(other.routines.iter().map(routine))
            && self.files == other.files
    }

    fn add_functions(&mut self, debug: &DebugInfo) {
        let module = self.modules.len() - 1;
        let file = &self.modules[module].module;
        let (data, bytecode) = (file.data_start(), file.bytecode_start());
        let starts = debug.assembly.iter().map(|&(start, _)| start);
        let starts = starts.chain(debug.functions.iter().map(|function| function.code.start));
        let starts: Vec<u16> = starts
            .chain(debug.globals.iter().map(|global| data + global.offset))
            .collect();
        for (index, ((start, name), &span)) in
            debug.assembly.iter().zip(&debug.assembly_spans).enumerate()
        {
            // One that holds only equates starts where the next does.
            let next = debug.assembly.get(index + 1).map(|&(next, _)| next);
            let end = starts
                .iter()
                .copied()
                .filter(|other| other > start)
                .chain(next)
                .fold(bytecode, u16::min);
            let code = *start..end;
            let line = Some(self.line_of(&debug.sources, span));
            self.modules[module]
                .sites_mut(&code)
                .iter_mut()
                .for_each(|site| site.line = line);
            self.add(Routine {
                name: name.clone(),
                kind: Kind::Assembly,
                module,
                code,
                line,
                info: None,
                native: NativeLines::default(),
            });
        }
        for function in &debug.functions {
            let ends = function
                .lines
                .iter()
                .skip(1)
                .map(|&(start, _)| start)
                .chain([function.code.end]);
            for (&(start, span), end) in function.lines.iter().zip(ends) {
                let line = Some(self.line_of(&debug.sources, span));
                for (index, site) in self.modules[module]
                    .sites_mut(&(start..end))
                    .iter_mut()
                    .enumerate()
                {
                    site.line = line;
                    site.in_statement = span != function.span || function.name == MAIN;
                    site.starts_statement = site.in_statement && index == 0;
                }
            }
            let line = Some(self.line_of(&debug.sources, function.span));
            let kind = if function.code.start < bytecode || function.code.is_empty() {
                Kind::Native
            } else {
                Kind::Bytecode
            };
            let (name, code) = (function.name.clone(), function.code.clone());
            self.add(Routine {
                name,
                kind,
                module,
                code,
                line,
                info: Some(function.clone()),
                native: NativeLines::default(),
            });
        }
        let first = self.routines.len() - debug.functions.len();
        for (function, index) in debug.functions.iter().zip(first..) {
            self.add_views(debug, function, index, first);
        }
    }

    /// `first` is the routine of the module's first function.
    fn add_views(
        &mut self,
        debug: &DebugInfo,
        function: &FunctionInfo,
        index: usize,
        first: usize,
    ) {
        for call in &function.native.inlined {
            let line = self.line_of(&debug.sources, call.span);
            self.routines[index]
                .native
                .inlined
                .push((first + call.function, line));
        }
        let views = &function.native.views;
        let starts = views
            .iter()
            .map(|view| function.code.start.saturating_add(view.offset));
        for ((view, start), end) in views
            .iter()
            .zip(starts.clone())
            .zip(starts.skip(1).chain([function.code.end]))
        {
            let (line, routine) = (
                self.line_of(&debug.sources, view.span),
                &mut self.routines[index],
            );
            routine.native.views.push(line);
            self.modules[routine.module]
                .sites_mut(&(start..end))
                .iter_mut()
                .for_each(|site| site.scope = view.scope);
            let owner = routine
                .inlined(view.scope)
                .map_or(index, |(owner, _)| owner);
            self.routines[owner]
                .native
                .statements
                .extend((view.kind != ViewKind::Resume).then_some(line));
        }
    }

    /// Without the source, only exports have names.
    fn add_bare_functions(&mut self) {
        let module = self.modules.len() - 1;
        let file = self.modules[module].module.clone();
        let mut starts: Vec<u16> = file.defs.iter().copied().chain(file.init).collect();
        starts.retain(|&start| start >= file.bytecode_start());
        starts.sort_unstable();
        for (index, &start) in starts.iter().enumerate() {
            let name = match file.exports.iter().find(|export| export.address == start) {
                _ if file.init == Some(start) => MAIN.to_owned(),
                Some(export) => export.name.to_lowercase(),
                None => format!("def_{start:04X}"),
            };
            let code = start..starts.get(index + 1).copied().unwrap_or(file.end());
            self.add(Routine {
                name,
                kind: Kind::Bytecode,
                module,
                code,
                line: None,
                info: None,
                native: NativeLines::default(),
            });
        }
    }

    fn add(&mut self, routine: Routine) {
        for site in self.modules[routine.module].sites_mut(&routine.code) {
            site.routine = Some(self.routines.len());
        }
        self.routines.push(routine);
    }

    fn line_of(&mut self, sources: &Sources, span: Span) -> Line {
        let name = sources.name(span.source);
        let file = self
            .files
            .iter()
            .position(|file| file.name == name)
            .unwrap_or_else(|| {
                self.files.push(SourceFile {
                    name: name.to_owned(),
                    text: sources.shared_text(span.source),
                });
                self.files.len() - 1
            });
        Line {
            file,
            number: sources.position(span).line,
        }
    }

    pub fn site(&self, place: ModuleAddress) -> AddressInfo {
        let index = usize::from(place.address.wrapping_sub(module::BASE));
        self.modules[place.module]
            .sites
            .get(index)
            .copied()
            .unwrap_or_default()
    }

    /// The routine whose source the code at a place comes from.
    pub fn source_routine(&self, place: ModuleAddress) -> Option<usize> {
        let site = self.site(place);
        let host = site.routine?;
        Some(
            self.routines[host]
                .inlined(site.scope)
                .map_or(host, |(inlined, _)| inlined),
        )
    }

    /// The lines on which a routine's statements start, in the order of their code.
    pub fn statements(&self, routine: &Routine) -> impl Iterator<Item = Line> {
        let module = routine.module;
        let sites = routine
            .code
            .clone()
            .map(move |address| self.site(ModuleAddress { module, address }));
        let has_views = !routine.native.views.is_empty();
        sites
            .filter(move |site| site.starts_statement && !has_views)
            .filter_map(|site| site.line)
            .chain(routine.native.statements.iter().copied())
    }

    /// The program's own modules come first.
    pub fn routine_named(&self, name: &str) -> Option<usize> {
        let named = |name: &str| {
            self.routines
                .iter()
                .rposition(|routine| routine.name.eq_ignore_ascii_case(name))
        };
        named(name).or_else(|| named(&format!("<{name}>")))
    }

    /// The import that the three-byte instruction at `place` refers to.
    pub fn import_at(&self, place: ModuleAddress) -> Option<&str> {
        let module = &self.modules[place.module].module;
        match module
            .fixups
            .iter()
            .find(|fixup| fixup.site == place.address + 1)?
            .kind
        {
            FixupKind::External(index) => module.import(index),
            FixupKind::Internal => None,
        }
    }

    /// What the three-byte instruction at `place` refers to, if the loader adjusts it.
    pub fn reference_at(&self, place: ModuleAddress) -> Option<SymbolOffset> {
        let (module, site) = (&self.modules[place.module].module, place.address + 1);
        let word = module.word_at(site)?;
        match self.import_at(place) {
            Some(name) => Some(SymbolOffset::new(&name.to_lowercase(), word)),
            None if module.fixups.iter().any(|fixup| fixup.site == site) => {
                self.label(ModuleAddress {
                    address: word,
                    ..place
                })
            }
            None => None,
        }
    }

    /// The function or global that a place is in.
    pub fn label(&self, place: ModuleAddress) -> Option<SymbolOffset> {
        if let Some(routine) = self.site(place).routine.map(|index| &self.routines[index]) {
            return Some(SymbolOffset::new(
                &routine.name,
                place.address - routine.code.start,
            ));
        }
        let module = &self.modules[place.module];
        let offset = place.address.checked_sub(module.module.data_start())?;
        let global = module
            .globals()
            .iter()
            .find(|global| offset.wrapping_sub(global.offset) < global.size)?;
        Some(SymbolOffset::new(&global.name, offset - global.offset))
    }

    /// Whether the instruction at `place` calls a fixed address.
    pub fn is_call(&self, place: ModuleAddress) -> bool {
        let module = &self.modules[place.module];
        let call = if place.address < module.module.bytecode_start() {
            Some(JSR)
        } else {
            module.module.dialect.byte(Opcode::Call)
        };
        module.bytes_from(place.address).first().copied() == call
    }

    /// Whether any global or local has this name.
    pub fn has_variable(&self, name: &str) -> bool {
        let locals = self
            .routines
            .iter()
            .flat_map(|routine| &routine.info)
            .flat_map(|info| &info.variables);
        locals
            .chain(self.modules.iter().flat_map(ModuleMap::globals))
            .any(|variable| variable.name.eq_ignore_ascii_case(name))
    }

    /// `FILE:LINE`.
    pub fn position(&self, line: Line) -> impl fmt::Display {
        format!("{}:{}", self.files[line.file].name, line.number)
    }

    pub fn text(&self, line: Line) -> &str {
        self.files[line.file].line(line.number).unwrap_or_default()
    }

    /// ` at FILE:LINE`, or the module's name where there are no lines.
    pub fn position_suffix(&self, place: ModuleAddress) -> String {
        match self.site(place).line {
            Some(line) => format!(" at {}", self.position(line)),
            None => format!(" in module {}", self.modules[place.module].name),
        }
    }
}

impl ModuleMap {
    pub fn globals(&self) -> &[Variable] {
        self.debug.as_ref().map_or(&[], |debug| &debug.globals)
    }

    fn sites_mut(&mut self, code: &Range<u16>) -> &mut [AddressInfo] {
        let index = |address: u16| usize::from(address.wrapping_sub(module::BASE));
        self.sites
            .get_mut(index(code.start)..index(code.end))
            .unwrap_or_default()
    }

    /// The file's bytes from a module address to the end of its data or bytecode.
    pub fn bytes_from(&self, address: u16) -> &[u8] {
        let module = &self.module;
        let (bytes, start) = match address < module.bytecode_start() {
            true => (&module.data, module.data_start()),
            false => (&module.bytecode, module.bytecode_start()),
        };
        bytes
            .get(usize::from(address.wrapping_sub(start))..)
            .unwrap_or_default()
    }
}
