//! Loading and linking modules.

use std::ops::Range;

use super::io::ModuleFile;
use super::native::STUB_START;
use super::{Error, Stop, Vm};
use crate::bytecode::module::{FixupKind, Module, ModuleError};
use crate::bytecode::opcode::Dialect;
use crate::compiler::limits::LINK_NAME;

const MAX_IMPORT_DEPTH: usize = 64;
const STUB_SIZE: usize = STUB_START.len() + 2;
/// A main routine's result with this bit keeps its module loaded.
const MODKEEP: i16 = 0x2000;
/// In 2.x, one with this bit leaves its sysflags in force.
const MODFLAGKEEP: i16 = 0x1000;
/// Sysflags, and the hi-res page that each keeps the heap out of.
const RESERVATIONS: [(u16, Range<usize>); 2] = [(0x0010, 0x2000..0x4000), (0x0020, 0x4000..0x6000)];

/// A module with what is needed to name a place in it.
struct NamedModule {
    name: String,
    module: Module,
    functions: Vec<(u16, String)>,
}

impl NamedModule {
    /// Names the function that holds a module address.
    fn describe(&self, address: u16) -> String {
        let Self {
            name,
            module,
            functions,
        } = self;
        let exports = module
            .exports
            .iter()
            .map(|export| (export.address, &export.name));
        let names = functions
            .iter()
            .map(|(start, name)| (*start, name))
            .chain(exports);
        // Bytecode functions are listed; native code can only be told by the name before it.
        let starts = module
            .defs
            .iter()
            .copied()
            .chain(module.init)
            .chain(names.clone().map(|(start, _)| start));
        let Some(start) = starts.filter(|&start| start <= address).max() else {
            return format!("module {name}, at ${address:04X}");
        };
        match names.into_iter().find(|&(named, _)| named == start) {
            _ if Some(start) == module.init => format!("module {name}, main routine"),
            Some((_, function)) => format!("module {name}, function {function}"),
            None => format!("module {name}, function at ${start:04X}"),
        }
    }
}

struct Resident {
    named: NamedModule,
    /// Its data and code, which lie as in the file. Its stubs follow them.
    image: Range<u16>,
}

#[derive(Default)]
pub struct Linker {
    /// Module names and exports, oldest first.
    symbols: Vec<(String, u16)>,
    /// Names of the system's that a module's export replaces.
    defaults: Vec<(String, u16)>,
    residents: Vec<Resident>,
    /// The modules whose imports are being loaded, outermost first.
    loading: Vec<String>,
    sysflags: u16,
}

/// The part of a name that the machines' loaders match.
fn significant(name: &str) -> &str {
    name.get(..LINK_NAME).unwrap_or(name)
}

impl Linker {
    pub fn define(&mut self, name: &str, value: u16) {
        self.symbols.push((name.into(), value));
    }

    pub fn define_default(&mut self, name: &str, value: u16) {
        self.defaults.push((name.into(), value));
    }

    pub fn lookup(&self, name: &str) -> Option<u16> {
        self.symbols
            .iter()
            .chain(&self.defaults)
            .find(|(known, _)| significant(known) == significant(name))
            .map(|&(_, value)| value)
    }

    /// Names the module and function at an address in memory.
    pub fn describe(&self, address: u16) -> String {
        match self
            .residents
            .iter()
            .rfind(|resident| resident.image.contains(&address))
        {
            Some(Resident { named, image }) => named.describe(
                named
                    .module
                    .data_start()
                    .wrapping_add(address - image.start),
            ),
            None => format!("code at ${address:04X}, outside every module"),
        }
    }
}

impl Vm<'_> {
    /// Takes memory from the heap.
    pub(super) fn allocate(&mut self, size: usize) -> Option<u16> {
        let mut start = usize::from(self.heap);
        for (flag, page) in RESERVATIONS {
            if self.linker.sysflags & flag != 0 && start < page.end && start + size > page.start {
                start = page.end;
            }
        }
        self.heap = u16::try_from(start + size)
            .ok()
            .filter(|&end| end <= self.frame)?;
        Some(start as u16)
    }

    fn set_sysflags(&mut self, flags: u16) {
        self.linker.sysflags = flags;
        self.publish_sysflags(flags);
    }

    /// Runs a module for `modexec`, and unloads it unless it asks to stay.
    pub(super) fn execute(&mut self, name: &str) -> Result<i16, Stop> {
        let Linker {
            symbols,
            residents,
            sysflags,
            ..
        } = &self.linker;
        let (heap, symbols, residents, sysflags) =
            (self.heap, symbols.len(), residents.len(), *sysflags);
        let (outer, open_files) = (
            std::mem::take(&mut self.linker.loading),
            self.files.references(),
        );
        let outcome = self.load(name);
        self.linker.loading = outer;
        let keeps_flags = matches!(outcome, Ok(result @ 1..) if result & MODFLAGKEEP != 0);
        if !keeps_flags || self.options.dialect == Dialect::V1 {
            self.set_sysflags(sysflags);
        }
        self.files.close_all_but(&open_files)?;
        match outcome {
            // The message needs the module that crashed.
            Err(Stop::Fault(_)) => {}
            Ok(result) if result > 0 && result & MODKEEP != 0 => {}
            _ => {
                self.heap = heap;
                self.linker.symbols.truncate(symbols);
                self.linker.residents.truncate(residents);
            }
        }
        outcome
    }

    /// Loads a module after those that it imports, and gives the result of its main routine.
    pub(super) fn load(&mut self, path: &str) -> Result<i16, Stop> {
        let name = path.rsplit('/').next().unwrap_or(path).to_ascii_uppercase();
        let Some(file) = self.library.find(path).map_err(Error::Library)? else {
            if self.install_library(&name)? {
                self.announce(&name)?;
                return Ok(0);
            }
            let Some(file) = self.library.find_system(&name).map_err(Error::Library)? else {
                let importer = self.linker.loading.last().cloned();
                return Err(Error::NotFound { name, importer }.into());
            };
            return self.load_file(name, file);
        };
        self.load_file(name, file)
    }

    fn load_file(&mut self, name: String, file: ModuleFile) -> Result<i16, Stop> {
        self.announce(&name)?;
        let named = parse(name, file, self.options.dialect)?;
        self.set_sysflags(self.linker.sysflags | named.module.sysflags);
        self.linker.loading.push(named.name.clone());
        for import in &named.module.dependencies {
            self.import(import)?;
        }
        self.linker.loading.pop();
        match self.link(named)? {
            Some(main) => self.call_for_result(main),
            None => Ok(0),
        }
    }

    fn announce(&mut self, name: &str) -> std::io::Result<()> {
        if self.options.quiet {
            Ok(())
        } else {
            self.console
                .print(format!("Load module {name}\r").as_bytes())
        }
    }

    fn import(&mut self, name: &str) -> Result<(), Stop> {
        let loading = &self.linker.loading;
        if self.linker.symbols.iter().any(|(known, _)| known == name) {
            return Ok(());
        }
        if let Some(first) = loading.iter().position(|open| open == name) {
            return Err(
                Error::ImportCycle(format!("{} -> {name}", loading[first..].join(" -> "))).into(),
            );
        }
        if loading.len() == MAX_IMPORT_DEPTH {
            return Err(Error::ImportsTooDeep {
                name: name.into(),
                limit: MAX_IMPORT_DEPTH,
            }
            .into());
        }
        match self.load(name)? {
            result @ ..0 => Err(Error::Refused {
                name: name.into(),
                result,
            }
            .into()),
            _ => Ok(()),
        }
    }

    /// Puts a module on the heap and gives the address of its main routine.
    fn link(&mut self, named: NamedModule) -> Result<Option<u16>, Error> {
        let module = &named.module;
        let functions: Vec<u16> = module.defs.iter().copied().chain(module.init).collect();
        let size = module.data.len() + module.bytecode.len();
        let start = self
            .allocate(size + functions.len() * STUB_SIZE)
            .ok_or_else(|| Error::OutOfMemory(named.name.clone()))?;
        let image = start..start + size as u16;
        let place = |address: u16| {
            address
                .wrapping_sub(module.data_start())
                .wrapping_add(start)
        };
        let stub = |index: usize| image.end + (index * STUB_SIZE) as u16;
        let value = |address: u16| match functions.iter().position(|&function| function == address)
        {
            Some(index) => stub(index),
            None => place(address),
        };

        self.memory.write(start, &module.data);
        self.memory
            .write(place(module.bytecode_start()), &module.bytecode);
        for (index, &function) in functions.iter().enumerate() {
            self.memory.write(stub(index), &STUB_START);
            self.memory
                .set_word(stub(index) + STUB_START.len() as u16, place(function));
        }
        for fixup in &module.fixups {
            let word = self.memory.word(place(fixup.site));
            let fixed = match fixup.kind {
                FixupKind::Internal => value(word),
                FixupKind::External(index) => {
                    let name = module.import(index).unwrap_or_default();
                    let unresolved = || Error::Unresolved {
                        name: name.into(),
                        place: named.describe(fixup.site),
                    };
                    self.linker
                        .lookup(name)
                        .ok_or_else(unresolved)?
                        .wrapping_add(word)
                }
            };
            self.memory.set_word(place(fixup.site), fixed);
        }
        self.linker.define(&named.name, start);
        for export in &module.exports {
            self.linker.define(&export.name, value(export.address));
        }
        let main = module.init.map(|_| stub(functions.len() - 1));
        self.linker.residents.push(Resident { named, image });
        Ok(main)
    }
}

fn parse(
    name: String,
    ModuleFile { bytes, functions }: ModuleFile,
    dialect: Dialect,
) -> Result<NamedModule, Error> {
    let cause = match Module::parse_for(&bytes, dialect) {
        Ok(module) => {
            return Ok(NamedModule {
                name,
                module,
                functions,
            });
        }
        Err(cause) => cause,
    };
    let place = match (&cause, Module::parse_container(&bytes)) {
        (ModuleError::Bytecode { address, .. }, Ok(module)) => NamedModule {
            name,
            module,
            functions,
        }
        .describe(*address),
        _ => format!("module {name}"),
    };
    Err(Error::Damaged { place, cause })
}
