//! The chunk that holds a program's modules, debug information and source text.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::chunks::Chunks;
use super::error::Error;
use super::native::{self, StoredLocation, StoredNativeInfo, StoredSpan};
use crate::bytecode::debug::{DebugInfo, FunctionInfo, Variable, Width};
use crate::bytecode::module::{Evidence, Module};
use crate::bytecode::opcode::Dialect;
use crate::device::stored::ChunkKind;
use crate::source::{SourceId, Sources, Span};
use crate::trace::map::{Map, ModuleMap};

const KIND: ChunkKind = ChunkKind::optional("program");
/// No more fit on the evaluation stack.
const MAX_RESULTS: u8 = 32;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredProgram {
    modules: Vec<StoredModule>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredModule {
    name: String,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    debug: Option<StoredDebugInfo>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredDebugInfo {
    /// Each one's name and text.
    files: Vec<(String, String)>,
    functions: Vec<StoredFunction>,
    assembly: Vec<(u16, String)>,
    assembly_spans: Vec<StoredSpan>,
    globals: Vec<StoredVariable>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredFunction {
    name: String,
    span: StoredSpan,
    code: Range<u16>,
    lines: Vec<(u16, StoredSpan)>,
    parameters: u8,
    results: u8,
    variables: Vec<StoredVariable>,
    /// Older files have these two in place of `native`.
    locations: Vec<(u16, Vec<Option<StoredLocation>>)>,
    uses_registers: bool,
    native: StoredNativeInfo,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredVariable {
    name: String,
    span: StoredSpan,
    is_word: bool,
    offset: u16,
    size: u16,
}

pub fn save(map: &Map, chunks: &mut Chunks) {
    let module = |module: &ModuleMap| StoredModule {
        name: module.name.clone(),
        bytes: module_bytes(&module.module),
        debug: module.debug.as_ref().map(Writer::debug_info),
    };
    if !map.modules.is_empty() {
        let modules = map.modules.iter().map(module).collect();
        chunks.put_serialized(KIND, &StoredProgram { modules });
    }
}

/// A module that makes sense in both dialects is read back as 1.x, unless it is marked.
fn module_bytes(module: &Module) -> Vec<u8> {
    let mut module = module.clone();
    if module.dialect != Dialect::V1 {
        module.evidence = Evidence::Mark;
    }
    module.to_bytes()
}

/// An empty map if there is no such chunk.
pub fn load(chunks: &mut Chunks) -> Result<Map, Error> {
    let stored: StoredProgram = chunks.take_deserialized(KIND)?.unwrap_or_default();
    let mut map = Map::default();
    for StoredModule { name, bytes, debug } in stored.modules {
        let module =
            Module::parse(&bytes).map_err(|cause| Error::damaged(format!("program: {cause}")))?;
        let invalid = || Error::damaged("program: the debug information does not fit its module");
        let debug = debug
            .map(|debug| Reader::debug_info(debug, &module).ok_or_else(invalid))
            .transpose()?;
        map.add_module(name, module, debug);
    }
    Ok(map)
}

/// The files that spans have pointed into so far. No others are stored.
#[derive(Default)]
struct Writer(Vec<SourceId>);

impl Writer {
    fn debug_info(debug: &DebugInfo) -> StoredDebugInfo {
        let mut writer = Self::default();
        let file = |&id| {
            (
                debug.sources.name(id).to_owned(),
                debug.sources.text(id).to_owned(),
            )
        };
        StoredDebugInfo {
            functions: debug
                .functions
                .iter()
                .map(|function| writer.function(function))
                .collect(),
            assembly: debug.assembly.clone(),
            assembly_spans: debug
                .assembly_spans
                .iter()
                .map(|&span| writer.span(span))
                .collect(),
            globals: writer.variables(&debug.globals),
            files: writer.0.iter().map(file).collect(),
        }
    }

    fn span(&mut self, span: Span) -> StoredSpan {
        let file = self
            .0
            .iter()
            .position(|&id| id == span.source)
            .unwrap_or_else(|| {
                self.0.push(span.source);
                self.0.len() - 1
            });
        StoredSpan(file, span.start, span.end)
    }

    fn function(&mut self, function: &FunctionInfo) -> StoredFunction {
        let mut stored = StoredFunction {
            name: function.name.clone(),
            span: self.span(function.span),
            code: function.code.clone(),
            lines: function
                .lines
                .iter()
                .map(|&(address, span)| (address, self.span(span)))
                .collect(),
            parameters: function.parameters,
            results: function.results,
            variables: self.variables(&function.variables),
            ..StoredFunction::default()
        };
        // What came from an older file has no views, and goes back in the form that it had.
        if function.native.views.is_empty() {
            stored.locations = native::older_list(&function.native);
            stored.uses_registers = !function.native.results.is_empty();
        } else {
            stored.native = StoredNativeInfo::new(&function.native, |span| self.span(span));
        }
        stored
    }

    fn variables(&mut self, variables: &[Variable]) -> Vec<StoredVariable> {
        let variable = |variable: &Variable| StoredVariable {
            name: variable.name.clone(),
            span: self.span(variable.span),
            is_word: variable.width == Width::Word,
            offset: variable.offset,
            size: variable.size,
        };
        variables.iter().map(variable).collect()
    }
}

/// The stored files, as they are now known. Each method gives `None` for what is out of range.
struct Reader(Vec<SourceId>);

impl Reader {
    fn debug_info(stored: StoredDebugInfo, module: &Module) -> Option<DebugInfo> {
        let mut sources = Sources::new();
        let reader = Self(
            stored
                .files
                .iter()
                .map(|(name, text)| sources.add_text(name, text))
                .collect(),
        );
        let is_valid = stored
            .globals
            .iter()
            .all(|global| module.data_start().checked_add(global.offset).is_some())
            && stored.functions.iter().all(|function| {
                function.results <= MAX_RESULTS
                    && function.native.calls_only(stored.functions.len())
            });
        is_valid.then_some(DebugInfo {
            sources,
            functions: stored
                .functions
                .into_iter()
                .map(|function| reader.function(function))
                .collect::<Option<_>>()?,
            assembly: stored.assembly,
            assembly_spans: stored
                .assembly_spans
                .into_iter()
                .map(|span| reader.span(span))
                .collect::<Option<_>>()?,
            globals: reader.variables(stored.globals)?,
        })
    }

    fn span(&self, StoredSpan(file, start, end): StoredSpan) -> Option<Span> {
        Some(Span {
            source: *self.0.get(file)?,
            start,
            end,
        })
    }

    fn function(&self, stored: StoredFunction) -> Option<FunctionInfo> {
        let mut native = stored.native.restored(|span| self.span(span))?;
        native::add_older(
            &mut native,
            stored.locations,
            if stored.uses_registers {
                stored.results
            } else {
                0
            },
        );
        let line = |(address, span)| Some((address, self.span(span)?));
        Some(FunctionInfo {
            name: stored.name,
            span: self.span(stored.span)?,
            code: stored.code,
            lines: stored.lines.into_iter().map(line).collect::<Option<_>>()?,
            parameters: stored.parameters,
            results: stored.results,
            variables: self.variables(stored.variables)?,
            native,
        })
    }

    fn variables(&self, stored: Vec<StoredVariable>) -> Option<Vec<Variable>> {
        let variable = |stored: StoredVariable| {
            Some(Variable {
                name: stored.name,
                span: self.span(stored.span)?,
                width: if stored.is_word {
                    Width::Word
                } else {
                    Width::Byte
                },
                offset: stored.offset,
                size: stored.size,
            })
        };
        stored.into_iter().map(variable).collect()
    }
}
